//! The formulas against simulations and closed forms, and the settings that get none.

use osfbc_mti::Params;
use shared::channel::Profile;
use shared::exit::ExitParams;
use shared::modulation::Modulation;
use shared::simulation::{Metric, Model, Nature, Random, Setting, StopRule, Sweep, Theory};
use shared::testing;
use shared::theory::{Diversity, capacity, transfer_bound};
use shared::{Complex, from_db};

fn params(flags: &str) -> Params {
    testing::parse(flags)
}

fn theory(flags: &str) -> Theory {
    let (params, mut theory) = (params(flags), Theory::default());
    params.validate().unwrap();
    params.theory(&mut theory).unwrap();
    theory
}

fn formula(flags: &str) -> f64 {
    theory(flags).rows.first().unwrap_or_else(|| panic!("no formula for {flags}")).value
}

/// For each coded bit.
fn information(flags: &str) -> f64 {
    params(flags).information_per_bit().unwrap() / 2.0
}

#[test]
fn the_defaults_have_a_bound_beside_the_last_pass_and_a_limit() {
    let rows = Sweep::over_snr(Params::default(), [10.0]).theory().unwrap().rows;
    assert_eq!((rows[0].theory, rows[0].iteration), (Some(Nature::Bound), 5));
    assert!(rows[1].is_threshold() && rows[1].x < 5.0, "{:?}", rows[1]);
}

#[test]
fn on_a_flat_clean_channel_the_bound_is_that_of_maximal_ratio_combining() {
    // A symbol collects twice the energy of a subcarrier, over six branches, and has two bits.
    let code = shared::coding::ConvolutionalCode::feed_forward(0o23, 0o35).unwrap();
    let laplace = |s: f64| Diversity::Rayleigh(6).laplace(s * 2.0 * from_db(1.0));
    let known = transfer_bound(&code, shared::coding::Puncturing::NONE, laplace).unwrap();
    let ours = formula("taps=1 rho=0 rx=2 labelling=gray snr=1");
    approx::assert_relative_eq!(ours, known, max_relative = 1e-3);
}

#[test]
fn the_genie_lies_just_below_its_bound() {
    for flags in [
        "snr=8",
        "snr=10 labelling=gray",
        "snr=1 rx=2 sir=-3 hits=bernoulli",
        "snr=7 rho=0.1 hits=contiguous puncture=111001",
        "snr=-1 rx=2 tone-source=common knowledge=spatial",
        "snr=14 scheme=sm tx=2 rx=2 sir=9 modulation=16qam",
    ] {
        let flags = format!("receiver=genie iterations=1 ofdm-symbols=128 {flags}");
        let (bound, genie) = (formula(&flags), testing::rows(params(&flags), 320).remove(0));
        assert!(genie.low < bound && bound < 2.0 * genie.high, "{flags}: {bound}, {genie:?}");
    }
}

#[test]
fn without_tones_the_information_is_that_of_maximal_ratio_combining() {
    for (flags, modulation, branches, snr) in [
        ("taps=1 snr=-3", Modulation::Qpsk, 3, 2.0 * from_db(-3.0)),
        ("taps=1 snr=2 modulation=16qam", Modulation::Qam16, 3, 2.0 * from_db(2.0)),
        ("scheme=sm tx=1 rx=2 snr=-5 modulation=bpsk", Modulation::Bpsk, 2, 2.0 * from_db(-5.0)),
    ] {
        let known = capacity(modulation, Diversity::Rayleigh(branches), snr);
        let ours = information(&format!("rho=0 {flags}"));
        approx::assert_abs_diff_eq!(ours, known / modulation.bits() as f64, epsilon = 0.015);
    }
}

/// That area is the information if the priors are erasures, and nearly so if they are Gaussian.
#[test]
fn the_information_is_the_area_under_the_exit_curve_of_the_search() {
    for flags in [
        "snr=4",
        "snr=6 taps=32 decay=20 hits=contiguous",
        "scheme=sm rx=3 rho=0.8 sir=-5 snr=20",
        "scheme=sm rx=3 rho=0.8 sir=-5 snr=3 tone-source=common knowledge=spatial",
    ] {
        let setting = Setting::from(params(&format!("receiver=app {flags}")));
        let priors = [0.125, 0.375, 0.625, 0.875];
        let sweep = Sweep::new(setting.exit(ExitParams::default()), "ia", priors);
        let curve = sweep.until(StopRule::frames(16)).run(1).unwrap();
        let area = curve.iter().map(|row| row.value).sum::<f64>() / priors.len() as f64;
        approx::assert_abs_diff_eq!(information(flags), area, epsilon = 0.015);
    }
}

#[test]
fn on_one_flat_channel_the_outage_rate_has_its_closed_form() {
    // QPSK carries one bit from 0.19 dB, and a Rayleigh gain has an exponential power.
    let known = 1.0 - (-from_db(0.19 - 20.0)).exp();
    let ours = formula("scheme=sm tx=1 taps=1 rho=0 fading=per-frame snr=20");
    approx::assert_relative_eq!(ours, known, max_relative = 0.01);
}

#[test]
fn an_outage_of_unequal_taps_equals_a_count_over_channels() {
    // Two subcarriers have the sum and the difference of the two taps as their gains.
    let flags = "scheme=sm tx=1 subcarriers=2 taps=2 ofdm-symbols=1024 fading=per-frame rho=0";
    let (profile, mut random) = (Profile::exponential(2, 1.0).unwrap(), Random::from_seed(7));
    let bits = |gain: Complex| capacity(Modulation::Qpsk, Diversity::Awgn, 10.0 * gain.norm_sqr());
    let draws = (0..100_000).map(|_| profile.draw(&mut random));
    let weak = draws.filter(|h| h[0].norm_sqr() < 1.0);
    let outages = weak.filter(|h| bits(h[0] + h[1]) + bits(h[0] - h[1]) < 2.0).count();
    approx::assert_relative_eq!(formula(flags), outages as f64 / 1e5, max_relative = 0.1);
}

#[test]
fn frames_fail_more_often_than_the_outage_rate_but_not_6_db_later() {
    for flags in ["fading=per-frame ofdm-symbols=8", "ofdm-symbols=2 rx=2 sir=-12"] {
        let fer = |snr_db: f64| {
            let sweep = Sweep::over_snr(params(&format!("receiver=app {flags}")), [snr_db]);
            let rows = sweep.watching(Metric::Fer).until(StopRule::frames(320)).run(1).unwrap();
            rows.into_iter().rfind(|row| row.metric == Metric::Fer).unwrap()
        };
        let outage = formula(&format!("{flags} snr=0"));
        assert!(fer(6.0).high < outage && outage < fer(0.0).low, "{flags}: {outage}");
    }
}

#[test]
fn a_setting_without_a_formula_gets_a_note() {
    for (flags, why, has_limit) in [
        ("knowledge=hits", "--knowledge", true),
        ("knowledge=average", "--knowledge", true),
        ("knowledge=none", "--knowledge", true),
        ("rx=2 tone-source=common", "--knowledge", true),
        ("csi-error=0.1", "channel error", true),
        ("snr=-5", "diverges", true),
        ("tone=constant", "--tone", false),
        ("waveform=time cyclic-prefix=4", "prefix", false),
        ("fading=per-frame snr=40 sir=20", "outage", false),
        ("ofdm-symbols=8 subcarriers=8192", "outage", false),
    ] {
        let theory = theory(flags);
        assert!(theory.rows.is_empty(), "{flags}: {:?}", theory.rows);
        assert!(theory.notes.iter().any(|note| note.contains(why)), "{flags}: {:?}", theory.notes);
        assert_eq!(params(flags).information_per_bit().is_some(), has_limit, "{flags}");
    }
}
