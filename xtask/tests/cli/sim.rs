//! `sim` and `exit`: sweeps, output and repeatability.

use shared::simulation::{Kind, Metric, Row, Stop};

use crate::lab::{Lab, UNCODED, finish};

fn xs(rows: &[Row]) -> Vec<f64> {
    rows.iter().map(|row| row.x).collect()
}

#[test]
fn threads_do_not_change_a_byte() {
    let lab = Lab::new();
    for link in ["sim baseline --ebn0 1,2", "sim lp-ofdm --ebn0 3", "exit baseline --ia 0,0.5"] {
        for rule in ["--frames 1", "--frames 37", "--precision 0.3 --max-frames 200"] {
            let on = |threads| lab.ok(&format!("{link} {rule} --format csv --threads {threads}"));
            let one = on(1);
            assert_eq!([&on(2), &on(7)], [&one, &one], "{link} {rule}");
        }
    }
    assert_eq!(lab.rows("sim baseline --frames 37 --threads 7")[0].frames, 37);
}

#[test]
fn a_point_depends_on_its_seed_and_not_on_its_neighbours() {
    let lab = Lab::new();
    let rows = |flags| lab.rows(&format!("{UNCODED} --frames 100 {flags}"));
    assert_eq!(rows("--ebn0 0:1:3")[2], rows("--ebn0 2")[0]);
    assert_ne!(rows("--ebn0 2 --seed 2")[0].tally(), rows("--ebn0 2")[0].tally());
}

#[test]
fn a_row_holds_the_flags_that_replay_it() {
    let lab = Lab::new();
    let row = &lab.rows(&format!("{UNCODED} --ebn0 -1,5 --seed 9 --precision 0.2 --floor 1e-4"))[1];
    let replay = format!("sim {} {} {} --seed {}", row.paper, row.params, row.stop_rule, row.seed);
    assert_eq!(&lab.rows(&replay)[0], row);
}

#[test]
fn lists_and_ranges_take_negative_values_and_give_clean_ones() {
    let lab = Lab::new();
    let sweep = |values| xs(&lab.rows(&format!("{UNCODED} --frames 1 --ebn0 {values}")));
    assert_eq!(sweep("-0.3:0.1:0.3"), [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3]);
    assert_eq!(sweep("-8,-6"), [-8.0, -6.0]);
    assert_eq!(sweep("5,-2:1:0"), [5.0, -2.0, -1.0, 0.0]);
}

#[test]
fn a_default_sweep_to_40_db_ends_by_itself_and_says_so() {
    let outcome =
        Lab::new().run("sim baseline --ebn0 0:2:40 --format csv").ends(0, "had no error in");
    let rows = Row::from_csv(&outcome.stdout).unwrap();
    let last = rows.last().unwrap();
    assert!(last.x <= 10.0 && last.kind == Kind::UpperBound, "{last:?}");
    assert!(outcome.stderr.contains(&format!("left out --ebn0 {}, ", last.x + 2.0)));
}

#[test]
fn the_floor_ends_a_sweep() {
    // Uncoded QPSK has 1.25e-2 at 4 dB and 2.4e-3 at 6 dB.
    let outcome = Lab::new().run(&format!("{UNCODED} --ebn0 0:2:10 --floor 5e-3"));
    outcome.ends(0, "left out --ebn0 8, 10, because 6 fell below the floor");
}

#[test]
fn a_point_without_errors_shows_as_a_bound() {
    let table = Lab::new().ok(&format!("{UNCODED} --ebn0 60 --frames 1000"));
    assert!(table.contains("< 3.68e-3") && !table.contains("0.00e0"), "{table}");
}

#[test]
fn json_holds_what_csv_holds() {
    let lab = Lab::new();
    let run = format!("{UNCODED} --ebn0 0,60 --frames 20");
    let json = lab.ok(&format!("{run} --format json"));
    assert_eq!(serde_json::from_str::<Vec<Row>>(&json).unwrap(), lab.rows(&run));
    lab.ok(&format!("{run} --out run.json"));
    assert_eq!(lab.read("run.json"), json);
}

#[test]
fn a_log_gets_plain_lines() {
    let log = Lab::new().run(&format!("{UNCODED} --ebn0 0,1 --frames 20")).ends(0, "ebn0 1");
    assert_eq!(log.notes().len(), 2);
    assert!(!log.stderr.contains(['\r', '\u{1b}']));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let lab = Lab::new();
    let into_closed_pipe = |line: &str| {
        let (_, writer) = std::io::pipe().unwrap();
        finish(lab.command(line).stdout(writer)).ends(0, "")
    };
    for line in ["list", "completions bash", "--help"] {
        assert_eq!(into_closed_pipe(line).stderr, "");
    }
    let sweep = format!("{UNCODED} --ebn0 0:1:9 --frames 20");
    assert!(into_closed_pipe(&sweep).notes().len() < 10, "nobody reads, so the sweep ends");
    into_closed_pipe(&format!("{sweep} --out run.csv"));
    assert_eq!(Row::from_csv(&lab.read("run.csv")).unwrap().len(), 10, "the file is still wanted");

    let (_, writer) = std::io::pipe().unwrap();
    finish(lab.command(&sweep).stderr(writer)).ends(0, "");
}

#[test]
fn exit_sweeps_ia_and_draws_the_whole_chart() {
    let lab = Lab::new();
    let rows = lab.rows("exit baseline");
    assert_eq!(xs(&rows), [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]);
    assert!(rows.iter().all(|row| row.metric == Metric::Mi && row.stop == Stop::Frames));
    assert!((1_000_000..1_100_000).contains(&(rows[0].frames * 1024)));

    assert_eq!(lab.rows("exit baseline --ia 0 --max-trials 10240")[0].frames, 10);

    let rows = lab.rows("exit lp-ofdm --frames 4 --plot chart.svg");
    assert!(rows[10].value > rows[0].value);
    lab.shows("chart.svg", &["lp-ofdm: EXIT chart", "detector", "decoder", "trajectory"]);
    assert_eq!(lab.rows("exit lp-ofdm --frames 4 --ebn0 1,2")[0].x_name, "ebn0");
    let trajectory =
        lab.rows("exit lp-ofdm --frames 4 --side trajectory --ebn0 1,2 --plot stairs.svg");
    lab.shows("stairs.svg", &["lp-ofdm --ebn0 1", "lp-ofdm --ebn0 2"]);
    assert!(trajectory.iter().any(|row| row.metric == Metric::MiFeedback));
}
