//! The whole link: the two forms against each other, spot values, identities and extremes.

use std::sync::{Arc, Mutex};

use osfbc_mti::{Frame, OsfbcMti, Params};
use proptest::prelude::*;
use shared::from_db;
use shared::simulation::{Batch, FrameCounts, Model, Row};
use shared::testing;
use shared::theory::Diversity;

fn params(flags: &str) -> Params {
    testing::parse(flags)
}

/// The last pass.
fn simulate(flags: &str, frames: u64) -> Row {
    testing::rows(params(flags), frames).pop().unwrap()
}

/// The errors of each frame of one batch, pass by pass. The batch does not depend on the flags.
fn errors(flags: &str) -> Vec<FrameCounts> {
    let mut errors = Vec::new();
    params(flags)
        .turbo_link()
        .unwrap()
        .trace(&Batch::new(1, 0, 0), |pass| errors.push(pass.decoder_errors()));
    errors
}

fn total(errors: &FrameCounts) -> u32 {
    errors.iter().sum()
}

const RECEIVERS: [&str; 3] = ["receiver=mmse", "receiver=app", "receiver=genie iterations=1"];
const KNOWLEDGE: [&str; 5] = [
    "knowledge=full",
    "knowledge=hits",
    "knowledge=average",
    "knowledge=none",
    "knowledge=spatial tone-source=common",
];

proptest! {
    #![proptest_config(shared::seeded_cases!(30))]

    #[test]
    fn fast_equals_literal(
        scheme in prop::sample::select(vec![
            "modulation=qpsk", "modulation=bpsk", "scheme=sm tx=1 modulation=16qam",
            "scheme=sm tx=2 modulation=16qam", "scheme=sm tx=3", "scheme=sm tx=4 modulation=bpsk",
        ]),
        labelling in prop::sample::select(vec!["natural", "gray"]),
        fading in prop::sample::select(vec!["per-symbol", "per-frame"]),
        rx in 1..=4,
        snr_db in -5.0..15.0,
        sir_db in -15.0..10.0,
        rho in 0.0..=1.0,
        seed: u64,
    ) {
        let link = format!("subcarriers=24 ofdm-symbols=3 iterations=3 labelling={labelling} fading={fading}");
        let point = format!("rx={rx} snr={snr_db} sir={sir_db} rho={rho}");
        for receiver in RECEIVERS {
            for knowledge in KNOWLEDGE {
                // A receiver that ignores the tones is so sure of nonsense that its loop amplifies rounding.
                let passes = if knowledge == "knowledge=none" { "iterations=1" } else { "" };
                testing::assert_forms_agree::<Params>(&format!("{link} {scheme} {point} {receiver} {knowledge} {passes}"), seed);
            }
        }
    }
}

#[test]
fn fast_equals_literal_at_the_defaults_and_the_corner_sizes() {
    for flags in [
        "receiver=mmse",
        "receiver=app ofdm-symbols=8",
        "receiver=mmse feedback=posterior ofdm-symbols=4 sir=-13",
        "receiver=app feedback=posterior ofdm-symbols=4 sir=-13",
        "modulation=16qam rx=4 snr=0 ofdm-symbols=1",
        "receiver=genie modulation=16qam ofdm-symbols=1",
        "receiver=app scheme=sm tx=2 rx=2 ofdm-symbols=1",
        "receiver=app scheme=sm tx=3 rx=2 modulation=bpsk ofdm-symbols=1",
        // The factors of a candidate's weight are far beyond the range of an f32.
        "receiver=app snr=30 sir=-20 ofdm-symbols=1",
        "receiver=app scheme=sm modulation=16qam rx=2 snr=15 subcarriers=9 ofdm-symbols=1",
    ] {
        testing::assert_forms_agree::<Params>(flags, 1);
    }
}

#[test]
fn spot_values_of_a_separate_implementation_are_met() {
    for (flags, frames, expected, relative_error) in [
        ("iterations=1", 4000, 6.63e-2, 0.004),
        ("iterations=2", 4000, 4.76e-3, 0.015),
        ("receiver=app snr=7", 1600, 9.66e-4, 0.05),
        ("receiver=app labelling=gray iterations=1", 3200, 3.99e-3, 0.019),
        ("rx=3 snr=-3 sir=-5 rho=0.8 iterations=2", 800, 8.27e-3, 0.035),
        ("scheme=sm rx=3 snr=5 sir=6 rho=0.8 iterations=3", 320, 1.15e-1, 0.025),
        // These are known to about 10 %.
        ("receiver=genie", 8000, 6.0e-5, 0.05),
        ("iterations=1 fading=per-frame", 1600, 1.0e-1, 0.05),
        ("iterations=1 power=per-antenna", 800, 1.4e-3, 0.05),
        ("power=per-symbol", 320, 7.7e-2, 0.05),
        ("hits=contiguous", 320, 0.15, 0.05),
        ("hits=bernoulli iterations=1", 320, 6.8e-2, 0.05),
        ("tone=constant iterations=1", 320, 6.5e-2, 0.05),
        ("knowledge=hits", 800, 3.8e-3, 0.05),
        ("knowledge=average", 32, 0.45, 0.02),
        ("knowledge=none", 32, 0.47, 0.02),
    ] {
        assert_meets(&simulate(flags, frames), expected, relative_error);
    }
}

#[test]
fn posterior_feedback_meets_the_values_of_a_separate_implementation() {
    for (receiver, first, last) in [("mmse", 0.188, 2.28e-2), ("app", 6.88e-2, 8.28e-3)] {
        let flags = format!("receiver={receiver} feedback=posterior ofdm-symbols=4 sir=-13.23");
        let passes = testing::rows(params(&flags), 6400);
        assert_meets(&passes[0], first, 0.025);
        assert_meets(&passes[4], last, 0.025);
    }
}

/// Requires `row` within three standard errors, its own and those of `expected` together.
fn assert_meets(row: &Row, expected: f64, relative_error: f64) {
    let error = row.tally().standard_error().hypot(expected * relative_error);
    let Row { params, iteration, value, .. } = row;
    assert!(
        (value - expected).abs() < 3.0 * error,
        "{params}, pass {iteration}: {value} against {expected}"
    );
}

const ORTHOGONAL: &str = "rho=0 taps=1 labelling=gray";

#[test]
fn on_a_flat_channel_without_tones_all_detectors_and_passes_make_the_same_errors() {
    let genie = errors(&format!("{ORTHOGONAL} snr=0 receiver=genie"))[0];
    assert!(total(&genie) > 100);
    for receiver in ["mmse", "app"] {
        assert_eq!(errors(&format!("{ORTHOGONAL} snr=0 receiver={receiver}")), [genie; 5]);
    }
}

#[test]
fn there_the_detector_is_a_combiner_of_three_branches_an_antenna() {
    let combining =
        |rx: usize, snr_db| Diversity::Rayleigh(3 * rx).pairwise_error(rx as f64 * from_db(snr_db));
    approx::assert_relative_eq!(combining(1, 6.0), 1.514e-2, max_relative = 1e-3);
    for (rx, snr_db) in [(1, 6.0), (2, 0.0), (4, -4.0)] {
        let flags = format!(
            "{ORTHOGONAL} rx={rx} snr={snr_db} subcarriers=8 ofdm-symbols=128 iterations=1"
        );
        let (mut link, mut wrong) = (params(&flags).turbo_link().unwrap(), 0);
        for index in 0..200 {
            link.trace(&Batch::new(1, 0, index), |pass| wrong += total(&pass.detector_errors()));
        }
        approx::assert_relative_eq!(
            f64::from(wrong) / (3200.0 * 1024.0),
            combining(rx, snr_db),
            max_relative = 0.02
        );
    }
}

#[test]
fn power_per_antenna_is_total_power_with_snr_and_sir_raised() {
    for (link, antennas) in
        [("receiver=mmse", 3.0), ("receiver=app", 3.0), ("scheme=sm tx=2 rx=3 rho=0.2", 2.0)]
    {
        let shift_db = 10.0 * f64::log10(antennas);
        let per_antenna = errors(&format!("{link} power=per-antenna snr=2 sir=-12"));
        assert!(total(&per_antenna[0]) > 100);
        assert_eq!(
            per_antenna,
            errors(&format!("{link} snr={} sir={}", 2.0 + shift_db, shift_db - 12.0)),
            "{link}"
        );
    }
}

#[test]
fn the_time_waveform_equals_the_flat_model_until_the_prefix_is_too_short() {
    for link in
        ["snr=6", "scheme=sm rx=3 snr=4 sir=10", "rx=2 snr=0 fading=per-frame tone-source=common"]
    {
        let last =
            |waveform| total(&errors(&format!("{link} ofdm-symbols=4 waveform={waveform}"))[4]);
        let flat = last("frequency");
        assert!(flat > 50 && flat.abs_diff(last("time")) <= flat / 100, "{link}: {flat}");
    }
    // Without its prefix a strong tone leaks into the clean subcarriers.
    let with_prefix = |samples| {
        simulate(
            &format!("snr=30 sir=-40 rho=0.3 ofdm-symbols=4 waveform=time cyclic-prefix={samples}"),
            16,
        )
        .errors
    };
    assert_eq!(with_prefix(5), 0);
    assert!(with_prefix(0) > 100);
}

#[test]
fn nulling_needs_a_second_antenna_and_then_removes_any_common_tone() {
    let common = "tone-source=common ofdm-symbols=8";
    assert_eq!(errors(&format!("{common} knowledge=spatial")), errors(common));
    for sir_db in [-20, -60, -100] {
        let at = |knowledge| {
            simulate(&format!("{common} rx=2 snr=20 rho=1 sir={sir_db} knowledge={knowledge}"), 16)
                .value
        };
        assert!(at("spatial") == 0.0 && at("full") > 0.1, "{sir_db} dB");
    }
}

#[test]
fn a_detector_of_ones_own_sees_a_frame_that_obeys_equation_1() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let notes = seen.clone();
    // With the genie's priors, what is left of y has the variance N0 + r_b γ|g|².
    let detector = move |frame: &Frame, _: usize, priors: &[f64], _: &mut [f64]| {
        let bits: Vec<bool> = priors.iter().map(|&prior| prior > 0.0).collect();
        let symbols: Vec<_> = bits.chunks(2).map(|label| frame.constellation.map(label)).collect();
        for n in 0..frame.hits.len() {
            let x = frame.design.encode(&symbols[n / 8 * 4..][..4]) * frame.amplitude;
            let e =
                (0..3).fold(frame.received[1][n], |y, i| y - frame.gains[1][i][n] * x[(n % 8, i)]);
            let tone = f64::from(frame.hits[n])
                * frame.tone_power
                * frame.interferer_gains[1][n].norm_sqr();
            notes.lock().unwrap().push(e.norm_sqr() / (frame.noise_variance + tone));
        }
    };
    params("receiver=genie rx=2").link_with(detector).unwrap().trace(&Batch::new(1, 0, 0), |_| {});
    let powers = seen.lock().unwrap();
    approx::assert_relative_eq!(
        powers.iter().sum::<f64>() / powers.len() as f64,
        1.0,
        max_relative = 0.015
    );
}

#[test]
fn no_extreme_gives_an_llr_that_is_not_finite() {
    let links = [
        "rx=1",
        "rx=3 tone=constant",
        "scheme=sm rx=2 hits=bernoulli",
        "scheme=sm tx=2 rx=4 modulation=16qam",
    ];
    let levels =
        [(-120, -120), (-120, 120), (120, -120), (120, 120), (100, -60), (10, -60), (100, -8)];
    for (link, receiver) in links.iter().flat_map(|link| RECEIVERS.map(|receiver| (link, receiver)))
    {
        for (knowledge, form) in
            KNOWLEDGE.iter().flat_map(|knowledge| ["fast", "literal"].map(|form| (knowledge, form)))
        {
            for ((snr_db, sir_db), rho) in
                levels.iter().flat_map(|level| [0.0, 1e-300, 0.5, 1.0].map(|rho| (level, rho)))
            {
                let small = format!("subcarriers=8 ofdm-symbols=2 iterations=2 form={form}");
                let flags = format!(
                    "{small} {link} {receiver} {knowledge} snr={snr_db} sir={sir_db} rho={rho:e}"
                );
                let batch = Batch::new(1, 0, 0).first_frames(1);
                params(&flags).turbo_link().unwrap().trace(&batch, |pass| {
                    assert!(
                        pass.detected.iter().flat_map(|llrs| llrs.0).all(f32::is_finite),
                        "{flags}"
                    );
                });
            }
        }
    }
}

#[test]
fn extremes_give_a_coin_toss_or_no_error() {
    for receiver in RECEIVERS {
        let at = |flags| simulate(&format!("{receiver} {flags}"), 16);
        for drowned in ["snr=-120", "snr=-120 rho=0", "sir=-60 rho=1", "snr=120 sir=-120 rho=1"] {
            assert!((at(drowned).value - 0.5).abs() < 0.02, "{receiver} {drowned}");
        }
        for clear in [
            "snr=100 rho=0",
            "snr=120 sir=120 rho=1",
            "snr=100",
            "snr=100 sir=-60 rho=0.5",
            "snr=120 sir=-120 rho=0.5",
        ] {
            assert_eq!(at(clear).errors, 0, "{receiver} {clear}");
        }
    }
}

#[test]
fn without_noise_the_fast_form_still_finds_the_floor_that_the_tones_leave() {
    for receiver in ["receiver=mmse sir=-12", "receiver=app sir=-12"] {
        let first = |form| {
            total(
                &errors(&format!(
                    "{receiver} snr=100 rho=0.9 ofdm-symbols=8 iterations=1 form={form}"
                ))[0],
            )
        };
        let (fast, literal) = (first("fast"), first("literal"));
        assert!(
            literal > 100 && fast.abs_diff(literal) <= literal / 10,
            "{receiver}: {fast} against {literal}"
        );
    }
}

/// The limit on the SNR may shrink an LLR, but must not change which candidate wins.
#[test]
fn beyond_its_limit_on_the_snr_the_fast_form_of_a_wrong_model_decides_as_the_literal_one() {
    let link = "subcarriers=16 ofdm-symbols=4 rho=0.5 iterations=1";
    for wrong in [
        "knowledge=none",
        "knowledge=none rx=3 labelling=gray",
        "knowledge=none scheme=sm tx=2 rx=2",
        "rho=0 waveform=time cyclic-prefix=0 taps=12 decay=100",
    ] {
        for (receiver, snr_db) in RECEIVERS.iter().flat_map(|name| [(name, 50), (name, 110)]) {
            let flags = format!("{link} {wrong} {receiver} snr={snr_db}");
            let [fast, literal] = ["fast", "literal"].map(|form| {
                let lanes = Vec::from_iter(0..16);
                testing::detector_llrs(&params(&format!("{flags} form={form}")), 1, &lanes)
            });
            let unlike = fast.iter().zip(&literal).filter(|(a, b)| *a * *b < 0.0).count();
            assert!(unlike <= fast.len() / 1000, "{flags}: {unlike} of {}", fast.len());
        }
    }
}

#[test]
fn a_frame_in_a_deep_fade_is_decoded_when_the_noise_vanishes() {
    let flat = "scheme=sm tx=1 modulation=16qam fading=per-frame taps=1 rho=0 subcarriers=8 \
                ofdm-symbols=1 iterations=1 snr=100";
    assert_eq!(simulate(flat, 400_000).errors, 0);
}

#[test]
fn what_cannot_be_honoured_is_refused_with_the_cause() {
    for (flags, cause) in [
        ("subcarriers=100", "multiple of 8"),
        ("tx=2", "g3 has 3 antennas"),
        ("receiver=app modulation=16qam", "16 bits in one: the limit is 12"),
        ("receiver=app scheme=sm tx=4 modulation=16qam", "the limit is 12"),
        ("scheme=sm modulation=bpsk subcarriers=5 ofdm-symbols=1", "15 coded bits"),
        ("subcarriers=8 ofdm-symbols=1", "8 coded bits"),
        ("subcarriers=8192 ofdm-symbols=4096", "the limit is 524288"),
        ("subcarriers=8192 ofdm-symbols=64 rx=4", "channel gains"),
        ("ofdm-symbols=2048 taps=256 waveform=time", "echoes"),
        ("receiver=app form=literal iterations=20", "too slow"),
        ("form=literal ofdm-symbols=2048", "too slow"),
        ("receiver=app scheme=sm modulation=16qam ofdm-symbols=256 iterations=100", "too slow"),
        ("knowledge=spatial", "--tone-source common"),
        ("receiver=genie iterations=3", "--iterations"),
        ("receiver=genie feedback=posterior", "--receiver mmse or app"),
        ("cyclic-prefix=10", "--waveform time"),
    ] {
        let message = params(flags).validate().unwrap_err().to_string();
        assert!(message.contains(cause), "{flags}: {message}");
    }
    for flags in [
        "receiver=genie iterations=5 tx=3 cyclic-prefix=7",
        "scheme=sm subcarriers=100",
        "receiver=app scheme=sm form=literal",
    ] {
        assert_eq!(params(flags).validate(), Ok(()), "{flags}");
    }
}

shared::regression_tests!(OsfbcMti);
