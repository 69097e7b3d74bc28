//! `bench`: what it prints and writes. How fast anything is, no test asks.

use crate::lab::{Lab, finish};

const BRIEF: &str = "bench --seconds 0.001";

#[test]
fn it_prints_the_speeds_and_writes_only_where_asked() {
    let lab = Lab::new();
    lab.write("figures/lp-ofdm/table-run-time.csv", "committed");
    let text = finish(lab.command(BRIEF).env("OFDM_LAB_SIMD", "baseline")).ends(0, "").stdout;
    assert!(text.contains("vector level baseline") && text.contains("Two threads"), "{text}");
    for work in ["BCJR (23,35), 49152 bits", "baseline --channel rayleigh", "lp-ofdm"] {
        let line = text.lines().find(|line| line.starts_with(&format!("| {work}"))).unwrap();
        let speeds = line.split('|').filter_map(|cell| cell.trim().parse::<f64>().ok());
        assert_eq!(speeds.filter(|speed| speed.is_finite() && *speed > 0.0).count(), 2, "{line}");
    }
    assert_eq!([lab.files("."), lab.files("figures")], [["figures"], ["lp-ofdm"]]);
    assert_eq!(lab.read("figures/lp-ofdm/table-run-time.csv"), "committed");

    lab.ok(&format!("{BRIEF} --out times"));
    assert_eq!(lab.files("times/lp-ofdm"), ["table-run-time.csv", "table-run-time.svg"]);
    lab.shows("times/lp-ofdm/table-run-time.svg", &["Measured on"]);
}

#[test]
fn a_missing_compiler_is_named() {
    let lab = Lab::new();
    let outcome = finish(lab.command("bench --peer").env("CXX", lab.path("no-compiler")));
    assert_eq!(outcome.ends(1, "needs a C++ compiler").stdout, "");
}

#[cfg(unix)]
#[test]
fn a_failed_compilation_names_the_package() {
    finish(Lab::new().command("bench --peer").env("CXX", "false")).ends(1, "libitpp-dev");
}

#[test]
fn bad_input_is_refused_before_any_work() {
    let lab = Lab::new();
    for seconds in ["0", "-1", "nan", "1e9"] {
        lab.refuses(&format!("bench --seconds {seconds}"), "from 0.001 to 10");
    }
    finish(lab.command(BRIEF).env("OFDM_LAB_SIMD", "mmx")).ends(2, "OFDM_LAB_SIMD");
    lab.write("taken", "");
    assert_eq!(lab.run("bench --out taken").ends(1, "cannot write taken").stdout, "");
}
