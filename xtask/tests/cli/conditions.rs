//! The flags that all links share: both units of the SNR, and imperfect channel knowledge.

use shared::from_db;
use shared::simulation::{Metric, Row, Stop};

use crate::lab::Lab;

/// Each link at a small size, with its own SNR flag and the data bits that Es carries.
const LINKS: [(&str, &str, f64); 11] = [
    ("baseline --channel rayleigh --modulation 16qam --puncture 111001", "ebn0", 3.0),
    ("lp-ofdm --modulation 64qam --precoder-size 4 --iterations 2", "ebn0", 3.0),
    ("ofdm-cdm --coded-bits 512 --spreading 4", "ebn0", 0.4),
    ("osfbc-mti --ofdm-symbols 2 --iterations 2", "snr", 0.5),
    ("osfbc-mti --ofdm-symbols 2 --iterations 2 --scheme sm --power per-antenna", "snr", 1.0),
    ("mliqsft --nulling mmse", "snr", 8.0),
    ("mliqsft --receiver soft-pic --iterations 2 --layers 3", "snr", 6.0),
    ("mliqsft --scheme vblast --layers 2", "snr", 4.0),
    ("mliqsft --scheme stbc --stbc h4 --modulation 16qam --rx 1", "snr", 3.0),
    ("cascade-decoder --modulation 16qam", "esn0", 4.0),
    ("cascade-decoder --receiver ep --channel multipath", "esn0", 2.0),
];

/// The bit errors after the last pass.
fn ber(lab: &Lab, flags: &str) -> Row {
    lab.rows(&format!("sim {flags}")).into_iter().rfind(|row| row.metric == Metric::Ber).unwrap()
}

fn counts(rows: &[Row]) -> Vec<u64> {
    rows.iter().map(|row| row.errors).collect()
}

#[test]
fn both_units_give_the_same_rate_at_the_same_noise() {
    let lab = Lab::new();
    for (link, _, data_bits) in LINKS {
        let ebn0_db = 1.0 - 10.0 * data_bits.log10();
        let [a, b] = [format!("--ebn0 {ebn0_db}"), "--esn0 1".into()]
            .map(|snr| ber(&lab, &format!("{link} {snr} --frames 320")));
        let error = a.tally().standard_error().hypot(b.tally().standard_error());
        assert!(a.errors > 0 && (a.value - b.value).abs() < 4.0 * error, "{a:?} against {b:?}");
    }
}

#[test]
fn the_conversion_is_that_of_the_manual() {
    use shared::testing::parse;
    // At an Eb/N0 of 0 dB, 1/N0 is the data bits that Es carries.
    for (noise_variance, data_bits) in [
        (parse::<shared::baseline::Params>("puncture=111001 ebn0=0").noise_variance(), 1.5),
        (parse::<lp_ofdm::Params>("modulation=64qam esn0=10").noise_variance(), 10.0),
        (parse::<ofdm_cdm::Params>("esn0=10").noise_variance(), 10.0),
        (parse::<osfbc_mti::Params>("ebn0=0").noise_variance(), 0.5),
        (parse::<osfbc_mti::Params>("ebn0=0 power=per-symbol").noise_variance(), 1.0),
        (parse::<osfbc_mti::Params>("ebn0=0 scheme=sm").noise_variance(), 3.0),
        (parse::<mliqsft::Params>("ebn0=0").noise_variance(), 8.0),
        (parse::<mliqsft::Params>("ebn0=0 scheme=mlstbc layers=3").noise_variance(), 6.0),
        (parse::<mliqsft::Params>("ebn0=0 scheme=stbc stbc=h4").noise_variance(), 1.5),
        (parse::<cascade_decoder::Params>("ebn0=0 modulation=16qam").noise_variance(), 4.0),
    ] {
        assert!((noise_variance * data_bits - 1.0).abs() < 1e-12, "{noise_variance} {data_bits}");
    }
}

#[test]
fn equal_ratios_see_the_same_frames_and_defaults_leave_no_trace() {
    let lab = Lab::new();
    for (link, own, other) in [("lp-ofdm", "ebn0", "esn0"), ("mliqsft", "snr", "esn0")] {
        let run = |flags: String| lab.rows(&format!("sim {link} {flags} --frames 16"));
        let rows = run(format!("--{own} 1,2"));
        assert_eq!(rows[0].params, format!("--{own} 1"));
        assert_eq!(rows, run(format!("--{own} 1,2 --csi-error 0")));
        let same = run(format!("--{other} 1,2"));
        assert_eq!(
            (counts(&same), same[0].params.clone()),
            (counts(&rows), format!("--{other} 1"))
        );
    }
}

#[test]
fn the_new_flags_are_axes_and_families_whose_rows_replay() {
    let lab = Lab::new();
    for (flags, x_name) in [
        ("--esn0 3", "esn0"),
        ("--esn0 2:1:3", "esn0"),
        ("--esn0 3 --csi-error 0,0.1", "csi-error"),
        ("--pilot-db -3,3", "pilot-db"),
        ("--esn0 2,3 --csi-error 0,0.1 --puncture none,1110", "esn0"),
        ("--esn0 2,3 --pilot-db 0,6 --x pilot-db", "pilot-db"),
    ] {
        for row in lab.rows(&format!("sim baseline --channel rayleigh {flags} --frames 16")) {
            assert_eq!(row.x_name, x_name, "{flags}");
            assert_eq!(
                ber(&lab, &format!("baseline {} --frames 16", row.params)).errors,
                row.errors
            );
        }
    }
}

#[test]
fn the_other_unit_ends_at_the_floor_labels_its_axis_and_draws_an_exit_chart() {
    let lab = Lab::new();
    let rows = lab.rows("sim baseline --esn0 0:2:20 --floor 1e-3 --plot rate.svg");
    assert!(rows.len() < 5 && rows[0].stop == Stop::Precision, "{rows:?}");
    lab.shows("rate.svg", &["Es/N0"]);
    lab.ok("exit lp-ofdm --esn0 3 --csi-error 0.1 --frames 4 --plot chart.svg");
    lab.shows("chart.svg", &["decoder", "trajectory"]);
    assert_eq!(lab.rows("exit lp-ofdm --esn0 3 --side trajectory --frames 4")[0].x_name, "esn0");
}

/// Gray QPSK with `branches` Rayleigh branches of this mean `snr` each, combined by maximal ratio.
fn qpsk_ber(branches: i32, snr: f64) -> f64 {
    let p = (1.0 - (snr / (2.0 + snr)).sqrt()) / 2.0;
    let binomial =
        |k: i32| (1..=k).map(|i| f64::from(branches - 1 + i) / f64::from(i)).product::<f64>();
    p.powi(branches) * (0..branches).map(|k| binomial(k) * (1.0 - p).powi(k)).sum::<f64>()
}

#[test]
fn uncoded_qpsk_has_the_effective_snr() {
    let lab = Lab::new();
    let n0 = from_db(-8.0);
    // The link, its branches, and the share of Es that each gets.
    for (link, branches, share) in [
        ("baseline --code none --channel rayleigh --info-bits 128", 1, 1.0),
        ("cascade-decoder --code identity --receiver mmse --blocks 2", 1, 1.0),
        ("mliqsft --scheme vblast --layers 1 --rx 1 --subcarriers 16", 1, 1.0),
        ("mliqsft --scheme mlstbc --layers 1 --rx 1 --subcarriers 16", 2, 0.5),
        ("mliqsft --scheme stbc --rx 1 --subcarriers 16", 4, 0.5),
    ] {
        for (flags, v) in [
            ("--csi-error 0.2 --frames 8000", 0.2),
            ("--pilot-db -3 --frames 8000", 1.0 / (1.0 + from_db(-3.0) / n0)),
            ("--csi-error 0.5 --form literal --frames 400", 0.5),
        ] {
            let row = ber(&lab, &format!("{link} --esn0 8 {flags}"));
            let expected = qpsk_ber(branches, share * (1.0 - v) / (v + n0));
            let sigmas = (row.value - expected) / row.tally().standard_error();
            assert!(sigmas.abs() < 4.0, "{}: {} against {expected}", row.params, row.value);
        }
    }
}

/// With symbols of constant energy, a channel error is exactly a loss of SNR. A receiver that did
/// not count it as noise would have overconfident LLRs, which tell less.
#[test]
fn coded_links_behave_as_at_the_effective_snr() {
    let lab = Lab::new();
    let (v, n0) = (0.4, from_db(-10.0));
    let effective_db = 10.0 * f64::log10((1.0 - v) / (v + n0));
    for link in [
        "baseline --channel rayleigh",
        "lp-ofdm --precoder-size 1 --receiver mmse",
        "ofdm-cdm --spreading 1 --modulation qpsk --coded-bits 2048 --iterations 1",
        "osfbc-mti --scheme sm --tx 1 --rho 0 --ofdm-symbols 8 --iterations 1",
    ] {
        for (command, tail) in [("sim", ""), ("exit", "--ia 0 --mi-estimator average")] {
            let [a, b] = [format!("--esn0 10 --csi-error {v}"), format!("--esn0 {effective_db}")]
                .map(|flags| lab.rows(&format!("{command} {link} {flags} {tail} --frames 160")));
            let allowed = (a[0].high - a[0].low).hypot(b[0].high - b[0].low);
            assert!((a[0].value - b[0].value).abs() < allowed, "{a:?} against {b:?}");
        }
    }
}

#[test]
fn both_forms_agree_with_a_channel_error_and_no_knowledge_is_a_coin_toss() {
    let lab = Lab::new();
    for (link, ..) in LINKS {
        let errors = |flags: &str| ber(&lab, &format!("{link} --esn0 3 --frames 3 {flags}")).errors;
        let [fast, literal] =
            ["fast", "literal"].map(|f| errors(&format!("--csi-error 0.4 --form {f}")));
        assert!(
            fast > errors("") && fast.abs_diff(literal) <= fast / 50,
            "{link}: {fast} {literal}"
        );
        for flags in ["--csi-error 1 --esn0 120", "--pilot-db -120 --esn0 -120"] {
            let row = ber(&lab, &format!("{link} {flags} --frames 160"));
            assert!((row.value - 0.5).abs() < 0.04, "{row:?}");
        }
    }
}

#[test]
fn without_their_own_schemes_the_punctured_papers_are_the_punctured_baseline() {
    let lab = Lab::new();
    let run = |link: &str| ber(&lab, &format!("{link} --puncture 111001 --ebn0 2.5 --frames 320"));
    // Three quarters of 1536 bits, less the tail.
    let baseline = run("baseline --info-bits 1148");
    let recursive = run("baseline --info-bits 1148 --code rsc:37,23");
    let unspread = "--coded-bits 1536 --spreading 1 --iterations 1 --guard-rate 1";
    for (row, expected) in [
        (run("lp-ofdm --channel awgn --receiver mmse"), baseline),
        (run(&format!("ofdm-cdm --channel awgn {unspread}")), recursive),
    ] {
        let error = row.tally().standard_error().hypot(expected.tally().standard_error());
        assert_eq!(row.trials, expected.trials);
        assert!((row.value - expected.value).abs() < 4.0 * error, "{row:?} against {expected:?}");
    }
    let jammed = "osfbc-mti --ofdm-symbols 3 --puncture 111001 --frames 2 --snr 0 --form";
    let [fast, literal] = ["fast", "literal"].map(|form| ber(&lab, &format!("{jammed} {form}")));
    assert_eq!(fast.trials, 2 * (384 * 3 / 4 - 4));
    assert!(fast.errors.abs_diff(literal.errors) <= fast.errors / 50);
}

#[test]
fn bad_values_are_refused_with_what_is_allowed() {
    let lab = Lab::new();
    for (link, own, _) in LINKS {
        let other = if own == "ebn0" { "esn0" } else { "ebn0" };
        lab.refuses(&format!("sim {link} --{own} 1 --{other} 1"), "give only one of them");
        lab.refuses(&format!("sim {link} --csi-error 1.1"), "a number from 0 to 1");
    }
    for (command, cause) in [
        // 4 and 10 dB are the defaults.
        ("sim baseline --ebn0 4 --esn0 3", "--ebn0 and --esn0 both set the noise"),
        ("sim mliqsft --snr 10 --esn0 1:1:3", "--snr and --esn0 both set the noise"),
        ("sim mliqsft --ebn0 1 --esn0 1", "--ebn0 and --esn0 both set the noise"),
        ("exit lp-ofdm --ebn0 4 --esn0 4", "--ebn0 and --esn0 both set the noise"),
        ("sim lp-ofdm --csi-error 0 --pilot-db 3", "--csi-error and --pilot-db both set"),
        ("sim lp-ofdm --csi-error -0.1", "a number from 0 to 1"),
        ("sim lp-ofdm --csi-error nan", "a number from 0 to 1"),
        ("sim lp-ofdm --esn0 121", "from -120 to 120"),
        ("sim baseline --puncture 0000", "at least half of them ones"),
        ("sim ofdm-cdm --coded-bits 496 --puncture 111110", "cannot fill a frame of 496 bits"),
        ("sim baseline --puncture 1a", "ones and zeros"),
        ("sim baseline --code 3,1 --info-bits 1 --puncture 00001111", "sends 0 bits"),
    ] {
        lab.refuses(command, cause);
    }
}
