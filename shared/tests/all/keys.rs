//! Which parameters decide a point's random draws.

use shared::batch::LANES;
use shared::parameters::Range;
use shared::simulation::*;

/// Counts random bits as errors, so that equal counts mean equal draws.
struct Coins;

impl Link for Coins {
    fn measures(&self) -> Vec<Measure> {
        vec![Measure::new(1, Metric::Ber, 4096)]
    }

    fn run(&mut self, batch: &Batch, counts: &mut [FrameCounts]) {
        let mut bits = [0; 4096];
        batch.random(Stream::Data).bits(&mut bits);
        count_flags(bits, &mut counts[0]);
    }
}

macro_rules! toy {
    ($name:ident $(, $keyed:ident)?) => {
        shared::parameters! {
            /// A link that does not look at its parameters.
            pub struct $name {
                /// Its ratio.
                #[flag("snr", Range::Decibels $(, $keyed)?)]
                snr_db: f64 = 4.0,
                /// A receiver's option.
                #[flag("damping", Range::Fraction)]
                damping: f64 = 0.5,
            }
        }

        impl Model for $name {
            fn name(&self) -> &'static str {
                "toy"
            }

            fn snr_flag(&self) -> &'static str {
                "snr"
            }

            fn link(&self) -> shared::Result<Box<dyn Link>> {
                Ok(Box::new(Coins))
            }
        }
    };
}
toy!(Marked, keyed);
toy!(Unmarked);

fn row(setting: &Setting, snr_db: f64) -> Row {
    let sweep = Sweep::over_snr(setting.clone(), [snr_db]).until(StopRule::frames(LANES as u64));
    sweep.run(1).unwrap().remove(0)
}

/// The errors of the first batch under the key of these values, by the definition of FNV-1a.
fn errors_under(values: &str) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(1099511628211);
    let mut counts = [[0; LANES]];
    Coins.run(&Batch::new(1, values.bytes().fold(14695981039346656037, step), 0), &mut counts);
    counts[0].iter().map(|&count| u64::from(count)).sum()
}

#[test]
fn a_parameter_that_does_not_ask_stays_out_of_the_key() {
    let usual = Setting::from(Marked::default());
    let other = usual.with("damping", "0.9").unwrap();
    assert_eq!([&usual, &other].map(|one| row(one, 4.0).errors), [errors_under("4 "); 2]);
    assert_eq!(row(&usual, 5.0).errors, errors_under("5 "));
    assert_eq!((row(&usual, 4.0).params, other.notes().unwrap()), ("--snr 4".into(), vec![]));
}

#[test]
fn a_struct_that_marks_nothing_keeps_all_its_ratios_and_fractions_in_it() {
    let usual = Setting::from(Unmarked::default());
    let other = usual.with("damping", "0.9").unwrap();
    assert_eq!(row(&usual, 4.0).errors, errors_under("4 0.5 "));
    assert_eq!(row(&other, 4.0).errors, errors_under("4 0.9 "));
    assert_eq!(row(&usual, 4.0).params, "--snr 4 --damping 0.5");
    assert!(other.notes().unwrap()[0].to_string().contains("not paired"));
}
