//! The formulas against simulations, and against values that were found another way.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use cascade_decoder::Params;
use shared::simulation::{Nature, Row, Sweep, Theory};
use shared::{from_db, testing};

fn theory(flags: &str) -> Theory {
    let params: Params = testing::parse(flags);
    Sweep::over_snr(params.clone(), [params.esn0_db]).theory().unwrap()
}

/// Each formula of this `nature`, with the simulated row of its pass and metric.
fn beside_simulation(flags: &str, nature: Nature) -> Vec<(f64, Row)> {
    let simulated = testing::rows(testing::parse::<Params>(&format!("blocks=2 {flags}")), 8000);
    let formulas = theory(flags).rows.into_iter().filter(|row| row.theory == Some(nature));
    let pairs = Vec::from_iter(formulas.map(|formula| {
        let is_same =
            |row: &&Row| (row.iteration, row.metric) == (formula.iteration, formula.metric);
        (formula.value, simulated.iter().find(is_same).unwrap().clone())
    }));
    assert!(pairs.len() >= 2, "{flags} has no formula that is {nature}");
    pairs
}

fn assert_met(flags: &str, nature: Nature, share: f64) {
    for (formula, row) in beside_simulation(flags, nature) {
        let allowed = 3.5 * row.tally().standard_error() + share * formula;
        assert!((row.value - formula).abs() < allowed, "{flags}: {} against {formula}", row.value);
    }
}

#[test]
fn the_exact_rates_are_those_of_the_simulation() {
    for flags in [
        "receiver=genie esn0=7",
        "receiver=genie esn0=4 modulation=bpsk code=random block-length=8",
        "receiver=genie modulation=16qam noise-tilt=20 nulls=3 block-length=8",
        "receiver=genie esn0=8 channel=multipath taps=5 chirp-rate=0.1 noise-tilt=9 block-length=8",
        "receiver=genie esn0=8 channel=multipath taps=3 waveform=time",
        "receiver=genie esn0=8 channel=awgn nulls=9",
        "receiver=genie esn0=6 channel=normalized code=dft",
        "code=identity modulation=16qam csi-error=0.1 nulls=2 esn0=25",
        "receiver=vblast-mmse chirp-rate=0 channel=multipath pilot-db=0 noise-tilt=10",
        "channel=multipath taps=1 modulation=16qam",
        "receiver=zf channel=awgn noise-tilt=15 esn0=8 chirp-rate=0.1",
    ] {
        assert_met(flags, Nature::Exact, 0.0);
    }
}

#[test]
fn the_predictions_lie_within_a_tenth_of_the_simulation() {
    for flags in [
        "receiver=zf",
        "receiver=mmse",
        "receiver=mmse modulation=16qam esn0=18 channel=multipath",
        "receiver=genie channel=normalized esn0=8",
        "receiver=genie pilot-db=0 esn0=10",
    ] {
        assert_met(flags, Nature::Prediction, 0.1);
    }
}

#[test]
fn no_receiver_beats_the_genie() {
    for receiver in ["cascade", "ep", "vblast-mmse"] {
        for (bound, row) in beside_simulation(&format!("receiver={receiver} esn0=8"), Nature::Bound)
        {
            assert!(bound < row.low && row.value < 8.0 * bound, "{} against {bound}", row.value);
        }
    }
}

#[test]
fn the_genie_meets_a_separate_implementation_and_the_textbook() {
    assert_relative_eq!(theory("receiver=genie").rows[0].value, 2.0438e-4, max_relative = 1e-4);
    for esn0_db in [0.0, 10.0, 24.0] {
        let mu = (from_db(esn0_db) / (2.0 + from_db(esn0_db))).sqrt();
        let ours = theory(&format!("code=identity esn0={esn0_db}")).rows[0].value;
        assert_relative_eq!(ours, 0.75 - mu + mu * (1.0 / mu).atan() / PI, max_relative = 2e-4);
    }
}

#[test]
fn what_no_formula_covers_gets_a_note() {
    for (flags, rows, cause) in [
        ("channel=multipath waveform=time cyclic-prefix=6", 0, "too short"),
        ("code=random block-length=128", 0, "too long"),
        ("receiver=zf esn0=40 block-length=4", 2, "too few"),
        ("channel=multipath csi-error=0.1", 0, "multipath makes alike"),
        ("code=hadamard modulation=bpsk", 2, "this is real"),
        ("receiver=vblast-zf", 2, "clusters"),
    ] {
        let found = theory(flags);
        assert_eq!(found.rows.len(), rows, "{flags}");
        assert!(found.notes[0].contains(cause), "{flags}: {:?}", found.notes);
    }
}
