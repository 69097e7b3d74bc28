//! The two forms of every receiver against each other, estimate by estimate.

use proptest::prelude::*;
use shared::batch::frame;
use shared::parameters::Form;
use shared::simd::at_each_level;
use shared::simulation::Batch;
use shared::testing::{self, LANE_OF_EACH_STRIP};
use shared::{Complex, Matrix};

use super::{Output, diagonal, unbiased};
use crate::air::{Air, blocks_of};
use crate::{Params, Receiver};

fn params(flags: &str) -> Params {
    testing::parse(flags)
}

fn transmitted(params: &Params, batch: &Batch) -> Air {
    let mut air = Air::new(params).unwrap();
    air.transmit(batch);
    air
}

/// The estimates and the predicted SINRs of all passes, for the frames in these `lanes`.
fn detect(params: &Params, air: &Air, lanes: &[usize]) -> (Vec<Complex>, Vec<f64>) {
    let (mut detector, mut output) = (super::new(params, air), Output::new(params));
    let (mut estimates, mut sinrs) = (vec![Vec::new(); lanes.len()], vec![Vec::new(); lanes.len()]);
    for pass in 1..=params.passes() {
        detector.pass(air, pass, &mut output);
        for (i, &lane) in lanes.iter().enumerate() {
            estimates[i].extend(frame(&output.estimates, lane));
            sinrs[i].extend(frame(&output.sinrs, lane));
        }
    }
    (estimates.concat(), sinrs.concat())
}

fn assert_forms_agree(flags: &str, seed: u64, lanes: &[usize], tolerance: f64) {
    let params = params(flags);
    let air = transmitted(&params, &Batch::new(seed, 0, 0));
    let literal = Params { form: Form::Literal, ..params.clone() };
    let in_lane = |&lane: &usize| testing::only_in_lane(lane, || detect(&literal, &air, &[lane]));
    let (estimates, sinrs): (Vec<_>, Vec<_>) = lanes.iter().map(in_lane).unzip();
    let literal = (estimates.concat(), sinrs.concat());
    at_each_level(|level| {
        let fast = detect(&params, &air, lanes);
        for (i, (fast, literal)) in fast.0.iter().zip(&literal.0).enumerate() {
            let is_close = (fast - literal).norm() < tolerance * (1.0 + literal.norm());
            assert!(is_close, "{flags} at {level}, estimate {i}: {fast} against {literal}");
        }
        for (i, (fast, literal)) in fast.1.iter().zip(&literal.1).enumerate() {
            // Above 20 dB a SINR predicts no errors, whatever its digits.
            let is_close =
                (fast.min(100.0) - literal.min(100.0)).abs() < tolerance * (1.0 + literal);
            assert!(is_close, "{flags} at {level}, SINR {i}: {fast} against {literal}");
        }
    });
}

const RECEIVERS: [&str; 14] = [
    "receiver=mmse",
    "receiver=zf",
    "receiver=genie",
    "receiver=vblast-zf",
    "receiver=vblast-mmse",
    "receiver=ep iterations=4",
    "receiver=ep damping=0.5",
    "iterations=4",
    "pe-rule=symbol",
    "pe-estimate=mean",
    "pe-estimate=frozen iterations=4",
    "pe-estimate=snr",
    "pe-estimate=fading",
    "pe-estimate=zero",
];

proptest! {
    #![proptest_config(shared::seeded_cases!(60))]

    #[test]
    fn fast_equals_literal(
        length in prop::sample::select(vec![2, 4, 8, 16]),
        modulation in prop::sample::select(vec!["bpsk", "qpsk", "16qam"]),
        code in prop::sample::select(vec!["chirp", "dft", "hadamard", "random", "identity"]),
        channel in prop::sample::select(vec!["rayleigh", "normalized", "multipath taps=2", "awgn"]),
        nulls in 0..2,
        tilt_db in prop::sample::select(vec![0, 10]),
        esn0_db in -2.0..22.0,
        seed: u64,
    ) {
        let link = format!(
            "block-length={length} blocks=3 modulation={modulation} code={code} channel={channel} \
             nulls={nulls} noise-tilt={tilt_db} esn0={esn0_db}"
        );
        for receiver in RECEIVERS {
            let flags = format!("{link} {receiver}");
            if shared::simulation::Model::validate(&params(&flags)).is_ok() {
                assert_forms_agree(&flags, seed, &LANE_OF_EACH_STRIP, 2e-3);
            }
        }
    }
}

#[test]
fn fast_equals_literal_at_the_sizes_of_the_paper() {
    for receiver in RECEIVERS {
        assert_forms_agree(receiver, 1, &LANE_OF_EACH_STRIP, 1e-3);
    }
    assert_forms_agree("block-length=128 iterations=2", 1, &[15], 1e-3);
}

#[test]
fn fast_equals_literal_with_zeroed_subcarriers_at_any_snr() {
    for receiver in
        ["receiver=cascade", "pe-estimate=frozen", "pe-estimate=mean", "receiver=vblast-mmse"]
    {
        for esn0_db in [30, 45, 60, 100] {
            // The chirp's symmetry gives V-BLAST ties, which rounding would break at 100 dB.
            let flags = format!("{receiver} code=random block-length=16 nulls=4 esn0={esn0_db}");
            assert_forms_agree(&flags, 1, &Vec::from_iter(0..16), 0.03);
        }
    }
}

/// Blocks beyond the reach of the literal form are checked where the answer is known.
#[test]
fn long_blocks_reach_the_genie_once_all_decisions_are_right() {
    let params = params("block-length=512 blocks=2 esn0=26 iterations=2");
    let air = transmitted(&params, &Batch::new(1, 0, 0).first_frames(1));
    let (cascade, _) = detect(&params, &air, &[0]);
    let (genie, _) = detect(&Params { receiver: Receiver::Genie, ..params }, &air, &[0]);
    assert!(cascade[1024..].iter().zip(&genie).all(|(a, b)| (a - b).norm() < 1e-3));
    assert!(cascade[..1024].iter().zip(&genie).any(|(a, b)| (a - b).norm() > 0.05));
}

#[test]
fn mmse_is_the_textbook_equaliser_without_its_bias() {
    let params = params("receiver=mmse modulation=16qam noise-tilt=-6");
    let air = transmitted(&params, &Batch::new(1, 0, 0));
    let mut output = Output::new(&params);
    super::new(&params, &air).pass(&air, 1, &mut output);

    let frame = air.matched(5);
    let system = frame.lambda() + Matrix::identity(32);
    let expected = unbiased(&system.solve(&frame.r()), &diagonal(&system.solve(&frame.lambda())));
    assert!((blocks_of(&output.estimates, 32, 5) - expected).norm_sqr() < 1e-8);
}
