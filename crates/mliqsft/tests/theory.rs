//! The formulas against simulations.

use mliqsft::Params;
use shared::simulation::{Metric, Row, StopRule, Sweep};
use shared::testing;

fn sweep(flags: &str) -> Sweep {
    let params: Params = testing::parse(flags);
    Sweep::over_snr(params.clone(), [params.snr_db])
}

/// Each formula whose curve starts with `name` lies between these `shares` of the simulated rate,
/// as far as so many `frames` can tell.
fn assert_between(flags: &str, frames: u64, formulas: &[(&str, [f64; 2])]) {
    let theory = sweep(flags).theory().unwrap().rows;
    let simulated =
        sweep(flags).until(StopRule::frames(frames)).watching(Metric::Fer).run(1).unwrap();
    for (name, [least, most]) in formulas {
        let formula = theory.iter().find(|row| row.curve.starts_with(name));
        let formula = formula.unwrap_or_else(|| panic!("{flags} has no {name}"));
        let is_same =
            |row: &&Row| (row.iteration, row.metric) == (formula.iteration, formula.metric);
        let row = simulated.iter().find(is_same).unwrap();
        let error = 3.5 * row.tally().standard_error();
        assert!(error < 0.5 * row.value, "{flags} makes too few errors");
        let allowed = least * (row.value - error)..most * (row.value + error);
        assert!(
            allowed.contains(&formula.value),
            "{flags}, {name}: {} in {allowed:?}",
            formula.value
        );
    }
}

#[test]
fn the_exact_rates_are_those_of_the_simulation() {
    for flags in [
        "scheme=mlstbc receiver=genie layers=3 rx=2 power-step=3 modulation=16qam",
        "scheme=mlstbc receiver=parallel iterations=2 csi-error=0.05 power-step=-2",
        "scheme=mlstbc layers=1 rx=1 nulling=mmse modulation=64qam",
        "scheme=vblast receiver=parallel layers=3 modulation=bpsk pilot-db=0 waveform=time",
        "scheme=stbc stbc=h4 rx=1 modulation=16qam pilot-db=3",
    ] {
        assert_between(flags, 4000, &[("exact", [1.0, 1.0])]);
    }
    let flags = "scheme=mlstbc receiver=parallel modulation=16qam csi-error=0.01 snr=25";
    assert_between(flags, 2000, &[("prediction: nulling", [0.95, 1.05])]);
}

#[test]
fn the_uncoded_serial_receivers_lie_between_their_bounds() {
    for flags in [
        "scheme=mlstbc layers=2 snr=12",
        "scheme=mlstbc layers=2 modulation=256qam snr=31",
        "scheme=vblast modulation=bpsk snr=30",
        "scheme=vblast modulation=16qam snr=44",
    ] {
        let bounds = [
            ("bound: lower bound without error propagation", [0.3, 1.0]),
            ("bound: lower bound from one layer", [0.7, 1.0]),
            ("bound: union bound", [1.0, 1.5]),
        ];
        assert_between(flags, 16_000, &bounds);
    }
}

#[test]
fn the_coded_genie_lies_near_its_sum_of_error_events() {
    for flags in ["snr=9", "snr=10 taps=2", "snr=10 states=2", "snr=6.5 rx=2 layers=1"] {
        let formulas =
            [("prediction", [0.8, 1.4]), ("bound: lower bound of the genie", [1e-3, 1.0])];
        assert_between(&format!("receiver=genie {flags}"), 4000, &formulas);
    }
}

#[test]
fn the_coded_link_lies_above_its_bound_and_its_outage_rate() {
    let bound = ("bound: lower bound after nulling", [0.01, 1.0]);
    assert_between("layers=2 rx=2 taps=16 states=2 snr=14", 4000, &[bound]);
    assert_between("layers=1 rx=1 taps=1 states=64 snr=8", 2000, &[("limit", [0.3, 1.0])]);
}

#[test]
fn in_the_end_the_coded_formulas_fall_by_their_diversity_in_ten_decibels() {
    let [before, after] = [60, 70].map(|db| sweep(&format!("snr={db}")).theory().unwrap().rows);
    let decades = before.iter().zip(&after).map(|(a, b)| (a.value / b.value).log10().round());
    // The outage rate, the first of four layers, and the genie's bound and prediction.
    assert_eq!(Vec::from_iter(decades), [32.0, 8.0, 32.0, 32.0]);
}

#[test]
fn the_outage_rate_of_two_gains_has_its_textbook_form() {
    for snr_db in [-3.0, 10.0, 30.0] {
        let flags = format!("layers=1 rx=1 taps=1 termination=none snr={snr_db}");
        // Two bits need an SNR of 3, and each antenna has half the power.
        let x = 6.0 / shared::from_db(snr_db);
        let ours = sweep(&flags).theory().unwrap().rows[0].value;
        assert!((ours / (1.0 - (1.0 + x) * (-x).exp()) - 1.0).abs() < 1e-4, "{snr_db} dB");
    }
}

#[test]
fn what_no_formula_covers_gets_a_note() {
    for (flags, rows, cause) in [
        ("waveform=time cyclic-prefix=2", 0, "too short"),
        ("csi-error=0.1", 1, "but the outage rate"),
        ("receiver=genie termination=none", 2, "a tail"),
        ("receiver=genie rx=1 taps=1 snr=30", 2, "a high diversity"),
        ("receiver=genie snr=6", 2, "at high rates"),
        ("scheme=vblast ordering=per-carrier", 1, "behind an ordering"),
    ] {
        let theory = sweep(flags).theory().unwrap();
        assert_eq!(theory.rows.len(), rows, "{flags}");
        assert!(
            theory.notes.iter().any(|note| note.contains(cause)),
            "{flags}: {:?}",
            theory.notes
        );
    }
}
