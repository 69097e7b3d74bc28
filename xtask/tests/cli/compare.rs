//! `compare`: what each curve needs for an error rate, and its gain over the first.

use std::collections::HashMap;

use crate::lab::{Lab, UNCODED};

/// A row of the output, by column.
struct Entry(HashMap<String, String>);

impl Entry {
    #[track_caller]
    fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }

    fn half_width(&self, column: &str) -> f64 {
        self.number(&format!("{column}_high")) - self.number(column)
    }

    /// Asserts that `truth` is within twice the interval, which is no wider than `widest`.
    #[track_caller]
    fn agrees(&self, column: &str, truth: f64, widest: f64) {
        let (error, half_width) = (self.number(column) - truth, self.half_width(column));
        assert!(error.abs() < 2.0 * half_width && half_width < widest, "{:?}", self.0);
    }
}

#[track_caller]
fn compare(lab: &Lab, arguments: &str) -> Vec<Entry> {
    let text = lab.ok(&format!("compare {arguments} --format csv"));
    let rows = csv::Reader::from_reader(text.as_bytes()).into_deserialize();
    rows.map(|row| Entry(row.unwrap())).collect()
}

fn column<'a>(entries: &'a [Entry], name: &str) -> Vec<&'a str> {
    entries.iter().map(|entry| entry.0[name].as_str()).collect()
}

#[test]
fn the_cost_of_fading_is_that_of_the_closed_forms() {
    let lab = Lab::new();
    let family = "--channel rayleigh,awgn --ebn0 4,4.5,13.5,14";
    lab.ok(&format!("{UNCODED} {family} --frames 4000 --out both.csv"));
    // Q(2.3263) = 0.01 with 2.3263 = sqrt(2 g), and (1 - sqrt(g / (1 + g))) / 2 = 0.01.
    let awgn_db = 10.0 * (2.3263f64.powi(2) / 2.0).log10();
    let rayleigh_db = 10.0 * (0.98f64.powi(2) / (1.0 - 0.98f64.powi(2))).log10();
    let entries = compare(&lab, "both.csv --at 1e-2");
    assert_eq!(column(&entries, "gain")[0], "0.0000");
    entries[0].agrees("x", rayleigh_db, 0.15);
    entries[1].agrees("x", awgn_db, 0.05);
    entries[1].agrees("gain", rayleigh_db - awgn_db, 0.15);
}

#[test]
fn a_gain_on_shared_frames_is_known_better_than_on_others() {
    let lab = Lab::new();
    let run = "sim lp-ofdm --iterations 3 --ebn0 2.5,3.5 --frames 128";
    lab.ok(&format!("{run} --out a.csv"));
    lab.ok(&format!("{run} --seed 2 --out b.json"));
    let entries = compare(&lab, "a.csv b.json --at 6e-3 --passes 3");
    let apart = |pair: &[Entry]| pair[0].half_width("x").hypot(pair[1].half_width("x"));
    assert!((entries[1].half_width("gain") - apart(&entries)).abs() < 1e-3);
    entries[1].agrees("gain", 0.0, 0.2);

    let entries = compare(&lab, "a.csv a.csv --at 6e-3");
    assert_eq!(column(&entries, "gain_high"), ["0.0000", "0.0000"]);
    let entries = compare(&lab, "a.csv --at 1e-2 --passes 2,3");
    assert_eq!(column(&entries, "curve"), ["lp-ofdm, pass 2", "lp-ofdm, pass 3"]);
    assert!(entries[1].number("gain_low") > 0.0);
    assert!(entries[1].half_width("gain") < 0.9 * apart(&entries));
}

#[test]
fn curves_without_intervals_are_interpolated_in_decades_and_get_none() {
    let lab = Lab::new();
    lab.write("z.csv", "x,slow,fast\n4,1e-3,1e-5\n0,1e-1,1e-1\n");
    lab.write("ends.csv", "0,0.1\n1.25,0.01\n");
    lab.write("bars.csv", "x,y,low,high\n0,0.1,0.09,0.11\n2,0.001,0.0009,0.0011\n");
    let entries = compare(&lab, "z.csv ends.csv bars.csv --at 0.01");
    assert_eq!(column(&entries, "curve"), ["slow", "fast", "ends", "bars"]);
    assert_eq!(column(&entries, "x"), ["2.0000", "1.0000", "1.2500", "1.0000"]);
    assert_eq!(column(&entries, "gain"), ["0.0000", "1.0000", "0.7500", "1.0000"]);
    assert_eq!(column(&entries, "gain_low")[..3], ["", "", ""]);
    // Two errors of 10 % count half each, on a slope of ln 10 for each dB.
    assert!((entries[3].half_width("gain") - 0.1 / 2f64.sqrt() / 10f64.ln()).abs() < 1e-4);
    assert!(column(&entries, "remark")[3].contains("takes the first curve as exact"));
    let table = lab.ok("compare z.csv --at 0.01");
    assert_eq!(table.lines().nth(2), Some("fast          1.00  -              1.00  -"), "{table}");
}

#[test]
fn a_curve_that_does_not_reach_the_rate_says_so() {
    let lab = Lab::new();
    lab.ok(&format!("{UNCODED} --ebn0 0,30 --frames 20 --out bound.csv"));
    lab.write(
        "more.csv",
        "x,floor,below,rising,bumpy\n0,0.1,1e-3,1e-3,0.1\n2,0.02,1e-4,0.1,1e-3\n4,,,,0.02\n",
    );
    let entries = compare(&lab, "more.csv bound.csv --at 1e-2");
    assert_eq!(column(&entries, "x"), ["", "", "", "1.0000", ""]);
    assert_eq!(column(&entries, "gain"), [""; 5]);
    let remarks = [
        "does not reach 1e-2: its lowest is 2.00e-2 at 2",
        "below that from its first point",
        "rises through",
        "above 1e-2 again at 4; no gain, as the first curve has no x",
        "at 30 it has no errors",
    ];
    for (remark, expected) in column(&entries, "remark").iter().zip(remarks) {
        assert!(remark.contains(expected), "{remark}");
    }
}

#[test]
fn unlike_curves_and_impossible_rates_are_refused() {
    let lab = Lab::new();
    for header in ["ebn0,ber", "esn0,ber", "snr,ber", "ebn0,ser", "ia,mi"] {
        lab.write(&header.replace(',', "-"), format!("{header}\n0,0.1\n1,0.001\n"));
    }
    lab.refuses(
        "compare snr-ber ebn0-ber esn0-ber --at 0.01",
        "over ebn0, but 'esn0-ber' over esn0",
    );
    lab.refuses("compare ebn0-ber ebn0-ser --at 0.01", "shows ber, but 'ebn0-ser' ser");
    lab.refuses("compare ia-mi --at 0.01", "no error rate");
    lab.run("compare ebn0-ber snr-ber --at 0.01").ends(0, "called snr, and is taken to be ebn0");
    for rate in ["0", "1", "-1e-2", "NaN", "1%"] {
        lab.refuses(&format!("compare ebn0-ber --at {rate}"), "above 0 and below 1");
    }
    lab.refuses("compare ebn0-ber", "--at");
}

#[test]
fn a_link_gains_nothing_over_itself_in_another_unit() {
    // Es/Eb is 8 for four layers of two bits, 1 for coded QPSK, and so on.
    for (link, [own, other], rate) in [
        ("mliqsft", ["--snr 10:2:20", "--ebn0 1:2:11"], 1e-1),
        ("osfbc-mti --iterations 1", ["--snr 0:2:10", "--ebn0 3:2:13"], 1e-1),
        ("cascade-decoder --receiver mmse", ["--esn0 4:2:16", "--ebn0 1:2:13"], 1e-1),
        ("lp-ofdm --modulation 16qam --iterations 1", ["--ebn0 2:1:8", "--esn0 5:1:11"], 5e-2),
        ("ofdm-cdm --coded-bits 512 --iterations 1", ["--ebn0 0:1:6", "--esn0 -1:1:5"], 5e-2),
        ("baseline --code none", ["--ebn0 0:1:6", "--esn0 3:1:9"], 1e-2),
    ] {
        let lab = Lab::new();
        lab.ok(&format!("sim {link} {own} --frames 128 --out own.csv"));
        lab.ok(&format!("sim {link} {other} --frames 128 --out other.csv"));
        let files = format!("own.csv other.csv --at {rate}");
        lab.run(&format!("compare {files}")).ends(0, "its flags make");
        compare(&lab, &files)[1].agrees("gain", 0.0, 1.2);
    }
}

#[test]
fn our_snr_is_esn0_in_plot_compare_and_merge() {
    let lab = Lab::new();
    let run = "sim mliqsft --frames 64";
    lab.ok(&format!("{run} --snr 0,8,14 --out snr.csv"));
    lab.ok(&format!("{run} --esn0 0,8,14 --out esn0.csv"));
    lab.ok(&format!("{run} --esn0 0,8,14 --seed 2 --out second.csv"));
    assert_eq!(column(&compare(&lab, "snr.csv esn0.csv --at 0.1"), "gain_high"), ["0.0000"; 2]);
    lab.ok("plot snr.csv esn0.csv --out both.svg");
    assert_eq!(lab.texts("both.svg").iter().filter(|text| text.ends_with("(dB)")).count(), 1);
    let frames =
        lab.rows("merge snr.csv second.csv").into_iter().map(|row| (row.x_name, row.frames));
    assert!(frames.into_iter().all(|row| row == ("snr".into(), 128)));
    lab.refuses("merge snr.csv esn0.csv", "given twice");
    // A file over Eb/N0 cannot be converted, so our rows are.
    lab.write("theirs.csv", "ebn0,ser\n0,0.5\n9,0.01\n");
    lab.write("sinr.csv", "sinr,ser\n0,0.5\n9,0.01\n");
    let metric = lab.rows("merge snr.csv")[0].metric.to_string();
    for file in ["theirs.csv", "sinr.csv"] {
        lab.write(file, lab.read(file).replace("ser", &metric));
    }
    lab.run("compare snr.csv theirs.csv --at 0.1").ends(0, "ebn0 = snr -9.03 dB");
    lab.refuses("compare snr.csv sinr.csv --at 0.1", "over sinr");
}

#[test]
fn a_level_under_the_floor_gets_no_number() {
    let lab = Lab::new();
    let link = "sim baseline --code none --channel rayleigh --csi-error 0.02";
    lab.ok(&format!("{link} --esn0 20:5:50 --out floor.csv"));
    let entries = compare(&lab, "floor.csv --at 9.5e-3");
    assert_eq!([column(&entries, "x"), column(&entries, "x_high")], [[""], [""]]);
    assert!(column(&entries, "remark")[0].starts_with("cannot be shown to fall through"));
}

#[test]
fn few_bad_frames_and_none_are_marked_wherever_they_are_shown() {
    let lab = Lab::new();
    let run = format!("{UNCODED} --ebn0 4,8,30 --frames 200");
    let table = lab.ok(&format!("{run} --plot run.svg"));
    let lines: Vec<&str> = table.lines().skip(1).collect();
    assert!(!lines[0].contains("rough") && lines[1].contains("(rough: "), "{table}");
    assert!(lines[2].contains("no errors  < 1.83e-2"), "{table}");
    lab.shows("run.svg", &["rough interval", "no error seen"]);
    let csv = lab.ok(&format!("{run} --format csv"));
    assert!(
        csv.lines()
            .map(|line| line.rsplit(',').nth(2).unwrap())
            .eq(["rough", "false", "true", "false"])
    );
    lab.write("run.txt", table);
    lab.write("run.csv", csv);
    for file in ["run.txt", "run.csv"] {
        assert!(
            column(&compare(&lab, &format!("{file} --at 2e-3")), "remark")[0].contains("rough")
        );
    }
}

#[test]
fn what_a_user_cannot_have_meant_gets_a_note() {
    let lab = Lab::new();
    lab.run("sim mliqsft --receiver parallel --frames 16").ends(0, "give --iterations 2 or more");
    lab.run(&format!("{UNCODED} --ebn0 0:10:2 --frames 16")).ends(0, "type 0:2:10");
    assert!(!lab.run(&format!("{UNCODED} --ebn0 0:2:10 --frames 16")).stderr.contains("STEP"));
    lab.ok("sim lp-ofdm --iterations 4 --ebn0 2,4 --frames 16 --out four.csv");
    for command in ["compare --at 1e-2", "plot --dry-run"] {
        lab.run(&format!("{command} four.csv --passes 1,4,7"))
            .ends(0, "no pass 7, only 1, 2, 3, 4");
    }
}
