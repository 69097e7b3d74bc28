//! Files of format 1 must open for ever: the fixtures are never regenerated.

use shared::simulation::{Kind, Row};

use crate::lab::{Lab, UNCODED};

const RESULT_CSV: &str = include_str!("../fixtures/format-1.csv");
const RESULT_JSON: &str = include_str!("../fixtures/format-1.json");
const CHECKPOINT: &str = include_str!("../fixtures/format-1-progress.json");
/// The run that was interrupted to leave that checkpoint.
const CHECKPOINT_RUN: &str = "sim baseline --ebn0 2 --frames 4000 --out run.csv";
const PROGRESS: &str = "run.csv.checkpoint/progress.json";

#[test]
fn results_of_format_1_open() {
    let lab = Lab::new();
    for (name, text) in [("old.csv", RESULT_CSV), ("old.json", RESULT_JSON)] {
        lab.write(name, text);
        let rows = lab.rows(&format!("merge {name}"));
        let read = |row: &Row| (row.x, row.errors, row.frames, row.kind);
        let expected = [(-1.0, 1305, 50, Kind::Measured), (30.0, 0, 50, Kind::UpperBound)];
        assert_eq!(rows.iter().map(read).collect::<Vec<_>>(), expected);
        lab.ok(&format!("plot {name} --out old.svg"));
        lab.shows("old.svg", &["=old, <1>"]);
    }
}

#[test]
fn todays_results_keep_every_column_of_format_1() {
    let today = Lab::new().ok(&format!("{UNCODED} --frames 1 --format csv"));
    let columns =
        |text: &str| text.lines().next().unwrap().split(',').map(String::from).collect::<Vec<_>>();
    assert!(columns(RESULT_CSV).iter().all(|column| columns(&today).contains(column)));
}

#[test]
fn a_checkpoint_of_format_1_opens() {
    let lab = Lab::new();
    lab.write(PROGRESS, CHECKPOINT);
    lab.run(CHECKPOINT_RUN).ends(0, "from another build");
    assert_eq!(lab.files("."), ["run.csv"]);
}

#[test]
fn a_later_format_is_refused_by_its_number() {
    let lab = Lab::new();
    lab.write("new.csv", RESULT_CSV.replace("\n1,", "\n2,"));
    lab.refuses("plot new.csv --out new.svg", "it has format 2");
    lab.write("new.json", RESULT_JSON.replace("\"format\":1", "\"format\":2"));
    lab.refuses("merge new.json", "it has format 2");
    lab.write(PROGRESS, r#"{"format": 2}"#);
    lab.refuses(CHECKPOINT_RUN, "it has format 2");
}
