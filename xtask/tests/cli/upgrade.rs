//! A run outlives its program. The first release wrote these fixtures: never regenerate them.

use serde_json::{Value, json};
use shared::simulation::{Builds, Row};

use crate::lab::{Lab, UNCODED};

/// The first release's name for the build that wrote them.
const OLD_BUILD: &str = "5dbad810b6a97750";
/// One point is finished, one is under way and one is not begun.
const SIM: &str = include_str!("../fixtures/released-sim.json");
const SIM_RUN: &str = "sim baseline --ebn0 1,2,3 --frames 8000";
/// Counted with the estimator of information that has been corrected since.
const EXIT: &str = include_str!("../fixtures/released-exit.json");
const EXIT_RUN: &str = "exit baseline --ia 0,0.5 --frames 4000 --out run.csv";
const EXIT_RESULT: &str = include_str!("../fixtures/released-exit.csv");
/// Of `figures --quick lp-ofdm/fig03`.
const FIGURES: &str = include_str!("../fixtures/released-figures.json");
const PROGRESS: &str = "run.csv.checkpoint/progress.json";

fn holding(progress: &str) -> Lab {
    let lab = Lab::new();
    lab.write(PROGRESS, progress);
    lab
}

fn builds(rows: &[Row]) -> Vec<String> {
    rows.iter().map(|row| row.builds.to_string()).collect()
}

#[test]
fn resume_takes_over_all_that_the_first_release_saved() {
    let lab = holding(SIM);
    let said = format!("took over 10560 frames of 2 points from build {OLD_BUILD}");
    lab.run(&format!("{SIM_RUN} --out run.csv --resume")).ends(0, &said);
    let (resumed, unbroken) = (Row::from_csv(&lab.read("run.csv")).unwrap(), lab.rows(SIM_RUN));
    let own = unbroken[0].builds.to_string();
    assert!(own.starts_with(&format!("{}+", Builds::RELEASE)), "{own}");
    assert_eq!(builds(&resumed), [OLD_BUILD.into(), format!("{own} {OLD_BUILD}"), own]);
    assert_eq!(resumed[0].errors, 353_612);
    for (resumed, unbroken) in resumed.iter().zip(&unbroken) {
        // Another processor may round a few decisions the other way.
        assert!(resumed.frames == 8000 && resumed.errors.abs_diff(unbroken.errors) < 100);
    }
    assert_eq!(lab.files("."), ["run.csv"]);
}

#[test]
fn without_resume_the_run_starts_afresh_with_a_hint() {
    let lab = holding(SIM);
    lab.run(&format!("{SIM_RUN} --out run.csv")).ends(0, "starting afresh").ends(0, "add --resume");
    assert!(!lab.read("run.csv").contains(OLD_BUILD));
    lab.refuses(&format!("{SIM_RUN} --resume"), "--out");
}

#[test]
fn of_several_builds_the_furthest_counts() {
    let mut saved: Value = serde_json::from_str(SIM).unwrap();
    let mut behind = saved["builds"][OLD_BUILD].clone();
    let points = behind.as_object_mut().unwrap();
    let unfinished = points.values().next_back().unwrap().clone();
    points.values_mut().for_each(|point| *point = unfinished.clone());
    saved["builds"]["1111"] = behind.clone();
    saved["builds"]["ffff"] = behind;
    let lab = holding(&saved.to_string());
    lab.run(&format!("{SIM_RUN} --out run.csv --resume")).ends(0, "10560 frames");
    assert_eq!(builds(&Row::from_csv(&lab.read("run.csv")).unwrap())[0], OLD_BUILD);
}

#[test]
fn counts_from_before_a_correction_are_kept_but_not_mixed_in() {
    let lab = holding(EXIT);
    lab.refuses(&format!("{EXIT_RUN} --resume"), "has been corrected");
    assert_eq!(lab.read(PROGRESS), EXIT);

    let short = |text: &str| text.replace("4000", "16");
    lab.write(PROGRESS, short(EXIT));
    lab.run(&format!("{} --resume --force", short(EXIT_RUN))).ends(0, "simulated anew");
    assert_eq!(lab.read("run.csv"), lab.ok("exit baseline --ia 0,0.5 --frames 16 --format csv"));
}

#[test]
fn a_correction_touches_only_the_settings_that_it_changed() {
    let lab = Lab::new();
    for (family, expected) in [
        ("sim cascade-decoder --receiver cascade,ep --iterations 1,2", &[0, 0, 0, 1][..]),
        ("sim osfbc-mti --scheme sm --tx 2 --rx 2 --snr 10,80 --form fast,literal", &[0, 1, 0, 0]),
        ("sim osfbc-mti --knowledge full,none --snr 30,60", &[0, 0, 0, 1]),
        ("sim osfbc-mti --waveform time --cyclic-prefix 4,5 --snr 60", &[1, 0]),
        ("exit baseline --ia 0 --mi-estimator auto,histogram", &[1, 0]),
    ] {
        // This share has no frames.
        let mut rows = lab.rows(&format!("{family} --frames 1 --shard 1/2"));
        rows.dedup_by(|a, b| a.params == b.params);
        assert_eq!(Vec::from_iter(rows.iter().map(|row| row.revision)), expected, "{family}");
    }
}

#[test]
fn merge_refuses_counts_from_before_a_correction_and_keeps_the_names_of_builds() {
    let lab = Lab::new();
    lab.write("old.csv", EXIT_RESULT);
    lab.ok("exit baseline --ia 0 --frames 16 --out same.csv");
    lab.ok("exit baseline --ia 1 --frames 16 --out other.csv");
    for new in ["same.csv", "other.csv"] {
        lab.refuses(&format!("merge old.csv {new} --out old.csv --force"), "has been corrected");
    }
    assert_eq!(lab.read("old.csv"), EXIT_RESULT);

    let own = lab.rows(&format!("{UNCODED} --frames 9 --out 1.csv"))[0].builds.to_string();
    for (seed, name) in [(2, "9.0.0+beef"), (3, "")] {
        let rows = lab.ok(&format!("{UNCODED} --frames 9 --seed {seed} --format csv"));
        lab.write(&format!("{seed}.csv"), rows.replace(&own, name));
    }
    assert_eq!(builds(&lab.rows("merge 2.csv 1.csv")), [format!("{own} 9.0.0+beef")]);
    assert_eq!(builds(&lab.rows("merge 3.csv 1.csv")), [format!("{own} unknown")]);
}

#[test]
fn figures_take_over_the_checkpoint_of_a_shorter_list() {
    let lab = Lab::new();
    let old = "out/run-0123456789abcdef.checkpoint/progress.json";
    lab.write(old, FIGURES);
    lab.run("figures --quick lp-ofdm/fig04 --out out --resume").ends(0, "starting afresh");
    let run = "figures --quick lp-ofdm/fig03 lp-ofdm/fig04 --out out";
    lab.run(run).ends(0, "--resume takes it over");
    assert_eq!(lab.read(old), FIGURES);
    let made_by = || builds(&Row::from_csv(&lab.read("out/lp-ofdm/fig03.csv")).unwrap());
    assert!(made_by().iter().all(|name| name.is_empty() || name == Builds::RELEASE));

    lab.run(&format!("{run} --resume")).ends(0, &format!("from build {OLD_BUILD}"));
    assert!(made_by().iter().any(|name| name == OLD_BUILD));
    assert!(lab.files("out").iter().all(|name| !name.ends_with(".checkpoint")));
}

#[test]
fn a_damaged_checkpoint_names_its_file_and_the_key() {
    let saved: Value = serde_json::from_str(SIM).unwrap();
    let id = saved["builds"][OLD_BUILD].as_object().unwrap().keys().next().unwrap().clone();
    for (place, value, key) in [
        ("/batches", json!(-1), "None.batches'"),
        ("/batches", json!(u64::MAX), "batches"),
        ("/tallies/0/errors", json!("many"), "tallies[0].errors'"),
        ("/tallies/0/errors", json!(9_000_000), "tallies[0]: "),
        ("/tallies/0/trials", json!(8_192_001), "tallies[0]: trials"),
        ("/tallies", json!([]), "tallies"),
        ("/measures/0/metric", json!("luck"), "measures[0].metric'"),
        ("/measures/0", json!({"iteration": 1}), "missing field `metric`"),
        ("/watched", json!(1), "watched"),
    ] {
        let mut damaged = saved.clone();
        *damaged["builds"][OLD_BUILD][&id].pointer_mut(place).unwrap() = value;
        let lab = holding(&damaged.to_string());
        let outcome = lab.run(&format!("{SIM_RUN} --out run.csv --resume")).ends(2, key);
        outcome
            .ends(2, &format!("progress.json: it is damaged at the key 'builds.{OLD_BUILD}.{id}"));
        assert_eq!(lab.read(PROGRESS), damaged.to_string());
    }
}
