//! `--theory`: the baseline's formulas against its simulation, and their rows in every command.

use shared::coding::ConvolutionalCode;
use shared::from_db;
use shared::simulation::{Kind, Metric, Nature, Row};
use shared::theory::{Diversity, q_function, union_bound};

use crate::lab::Lab;

/// The simulated rows of `flags`, and those of the formulas with this `nature`.
fn run(flags: &str, nature: Nature) -> (Vec<Row>, Vec<Row>) {
    let rows = Lab::new().rows(&format!("sim baseline --theory {flags}"));
    let (mut formulas, simulated): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|row| row.kind == Kind::Formula);
    formulas.retain(|row| row.theory == Some(nature));
    (simulated, formulas)
}

#[test]
fn the_exact_rate_lies_on_the_simulation_with_any_constellation_and_channel_error() {
    for modulation in ["bpsk", "qpsk", "16qam", "64qam", "256qam"] {
        for channel in ["awgn", "rayleigh", "rayleigh --csi-error 0.03", "rayleigh --pilot-db 0"] {
            let link = format!("--code none --modulation {modulation} --channel {channel}");
            let (simulated, exact) = run(&format!("{link} --ebn0 0,5 --frames 400"), Nature::Exact);
            assert_eq!(exact.len(), 2);
            for (counted, exact) in simulated.iter().zip(&exact) {
                // The whole width of a 95 % interval is four standard deviations.
                let is_near = (counted.value - exact.value).abs() < counted.high - counted.low;
                assert!(is_near, "{link}: {} and {}", counted.value, exact.value);
            }
        }
    }
}

#[test]
fn the_union_bound_lies_just_above_the_simulation_for_any_code_and_puncturing() {
    for link in [
        "--code 7,5 --ebn0 4.5",
        "--code rsc:23,33 --ebn0 4.2",
        "--code 7,5 --puncture 111001 --ebn0 5.5",
        "--code 23,35 --puncture 1110 --ebn0 4.8",
        "--code 7,5 --modulation bpsk --channel rayleigh --csi-error 0.05 --ebn0 11",
    ] {
        let (simulated, bound) = run(&format!("{link} --precision 0.1"), Nature::Bound);
        let (counted, bound) = (&simulated[0], bound[0].value);
        assert!(counted.low < bound && bound < 1.6 * counted.high, "{link}: {bound} {counted:?}");
    }
}

/// Against sums of Q over the spectrum, which is counted in integers. Those of the punctured code
/// are the published ones for the rate 3/4 of IEEE 802.11a.
#[test]
fn the_union_bound_is_the_sum_over_all_events() {
    let bound = |flags: &str| run(&format!("{flags} --frames 1"), Nature::Bound).1[0].value;
    for (first, second) in [(0o7, 0o5), (0o23, 0o35), (0o561, 0o753)] {
        let spectrum =
            ConvolutionalCode::feed_forward(first, second).unwrap().spectrum(24).unwrap();
        for (channel, diversity, db) in
            [("awgn", Diversity::Awgn, 5.0), ("rayleigh", Diversity::Rayleigh(1), 12.0)]
        {
            let found =
                bound(&format!("--code {first:o},{second:o} --channel {channel} --ebn0 {db}"));
            let sum = union_bound(&spectrum, diversity, from_db(db) / 2.0);
            assert!((found / sum - 1.0).abs() < 1e-3, "{first:o} on {channel}: {found} and {sum}");
        }
    }
    let q = |distance: f64| q_function((1.5 * distance * from_db(7.0)).sqrt());
    let weights = [42.0, 201.0, 1492.0, 10_469.0, 62_935.0];
    let sum: f64 = (5..).zip(weights).map(|(d, weight)| weight / 3.0 * q(f64::from(d))).sum();
    assert!((bound("--code 133,171 --puncture 111001 --ebn0 7") / sum - 1.0).abs() < 1e-3);
}

#[test]
fn the_limit_is_the_known_one() {
    // The least Eb/N0 for rate 1/2 with binary inputs, in noise alone and in known Rayleigh fading.
    for (channel, known_db) in [("awgn", 0.19), ("rayleigh", 1.83)] {
        let (_, limit) = run(&format!("--channel {channel} --frames 1"), Nature::Limit);
        assert!((limit[0].x - known_db).abs() < 0.015, "{channel}: {}", limit[0].x);
    }
}

#[test]
fn a_setting_without_a_formula_gets_a_note_and_no_row() {
    let lab = Lab::new();
    for (line, note) in [
        ("sim baseline --modulation 16qam", "the union bound needs"),
        ("sim baseline --ebn0 0", "its sum diverges"),
        ("sim baseline --code 7,5 --puncture 1110 --channel rayleigh --ebn0 3", "its sum diverges"),
        ("exit baseline --ia 0", "EXIT curves have no formulas"),
    ] {
        let outcome = lab.run(&format!("{line} --frames 1 --theory")).ends(0, note);
        assert!(!outcome.stdout.contains("bound:"), "{}", outcome.stdout);
    }
}

#[test]
fn every_link_has_theory_at_its_defaults_and_it_changes_no_count() {
    let lab = Lab::new();
    for link in ["baseline", "lp-ofdm", "ofdm-cdm", "osfbc-mti", "mliqsft", "cascade-decoder"] {
        let plain = lab.rows(&format!("sim {link} --frames 1"));
        let all = lab.rows(&format!("sim {link} --frames 1 --theory"));
        let (counted, formulas) = all.split_at(plain.len());
        assert_eq!(counted, plain);
        assert!(!formulas.is_empty(), "{link}");
        for row in formulas {
            let name = format!("{link}, {}: ", row.theory.unwrap());
            assert!(row.kind == Kind::Formula && row.curve.starts_with(&name), "{row:?}");
            assert!((0.0..1.0).contains(&row.value) && row.metric != Metric::Mi, "{row:?}");
        }
    }
}

#[test]
fn formulas_are_named_in_tables_pictures_and_gains_and_survive_a_merge() {
    let lab = Lab::new();
    let run = "sim baseline --code 7,5/23,35 --ebn0 3,4,5 --frames 128";
    let table = lab.ok(&format!("{run} --theory --out all.csv --plot all.svg"));
    assert_eq!(table.matches("limit: capacity").count(), 1, "all curves share it: {table}");
    lab.write("all.txt", &table);
    let names = ["baseline --code 7,5, bound: union bound", "baseline, limit: capacity"];
    lab.shows("all.svg", &names[1..]);
    for file in ["all.csv", "all.txt"] {
        let gains = lab.ok(&format!("compare {file} --at 1e-3"));
        assert!(names.iter().all(|name| gains.contains(name)) && gains.contains("0.19"), "{gains}");
    }

    // The file is this command's, with or without its formulas.
    lab.ok(&format!("{run} --theory --out all.csv"));
    lab.ok(&format!("{run} --shard 0/2 --out 0.csv --theory"));
    lab.ok(&format!("{run} --shard 1/2 --out 1.csv"));
    assert_eq!(lab.ok("merge 0.csv 1.csv --format csv"), lab.read("all.csv"));
}

#[test]
fn a_name_says_what_a_formula_is_for() {
    for (line, name) in [
        ("baseline --channel rayleigh --csi-error 0.5", "limit: capacity with a known channel"),
        ("lp-ofdm", "prediction: variance evolution, pass 1"),
        ("lp-ofdm --iterations 1", "prediction: variance evolution"),
    ] {
        let rows = Lab::new().rows(&format!("sim {line} --frames 1 --theory"));
        assert!(rows.iter().any(|row| row.curve.ends_with(name)), "{line}: {rows:?}");
    }
}
