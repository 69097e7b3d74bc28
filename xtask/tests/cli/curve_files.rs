//! Files that users bring to `compare`, and results that they have pasted into other text.

use crate::lab::{Lab, UNCODED};

/// What `compare` says of `text` at a rate of 1e-2: each curve with its x or else its remark, and
/// the notes.
fn crossings(text: &str) -> (String, String) {
    let lab = Lab::new();
    lab.write("f", text);
    let outcome = lab.run("compare f --at 1e-2 --format csv").ends(0, "");
    let entry = |row: csv::StringRecord| match row[1].parse::<f64>() {
        Ok(x) => format!("{} {x:.2}", &row[0]),
        Err(_) => format!("{} {}", &row[0], &row[row.len() - 1]),
    };
    let rows = csv::Reader::from_reader(outcome.stdout.as_bytes()).into_records();
    (Vec::from_iter(rows.map(Result::unwrap).map(entry)).join("; "), outcome.stderr)
}

#[test]
fn each_curve_crosses_where_its_own_points_do() {
    for (text, curves, note) in [
        (
            include_str!("curve_files/json-x-after.json"),
            "4, 1 2.86; 4, 2 1.68; 16, 1 9.13; 16, 2 7.88",
            "4 curves",
        ),
        (include_str!("curve_files/json-group-names.json"), "qpsk 4.75; qam16 13.87", "2 curves"),
        (
            include_str!("curve_files/json-metric-groups.json"),
            "ber: bits 3.62; fer: frames does not reach 1e-2: its lowest is 2.00e-2 at 6; \
             undetected: missed by the check 3.33",
            "took errors / trials over ebn0_db",
        ),
        (include_str!("curve_files/decorated-column.md"), "Linear 5.99; Proposed 3.48", "2 curves"),
        (include_str!("curve_files/code-rate-column.csv"), "f 3.35", "left out code_rate"),
        (include_str!("curve_files/second-snr.csv"), "f 5.41", "measured_snr_db, phase_offset"),
        (
            include_str!("curve_files/error-free-curve.csv"),
            "ber_uncoded 4.28; ber_coded does not reach 1e-2: no point has errors",
            "ber_coded: line 2, 3, 4",
        ),
        (include_str!("curve_files/printed-numbers.md"), "f 4.17", "line 6: BER is only a bound"),
    ] {
        let (found, notes) = crossings(text);
        assert_eq!(found, curves);
        assert!(notes.contains(note), "{notes}");
    }
}

#[test]
fn pairs_on_one_line_are_refused_with_advice() {
    let lab = Lab::new();
    lab.write("f", include_str!("curve_files/bare-pairs.txt"));
    lab.refuses("compare f --at 1e-2", "is part of a list: give each point a line of its own");
}

#[test]
fn a_curve_without_errors_does_not_keep_the_others_from_being_drawn() {
    let lab = Lab::new();
    lab.write("f", include_str!("curve_files/error-free-curve.csv"));
    lab.run("plot f --out f.svg").ends(0, "ber_coded: line 2, 3, 4");
    lab.shows("f.svg", &["ber_uncoded"]);
}

#[test]
fn results_in_a_fence_or_after_a_comment_are_still_results() {
    let lab = Lab::new();
    lab.ok(&format!("{UNCODED} --esn0 0,4 --frames 20 --out run.json"));
    let csv = lab.ok("merge run.json");
    let json = lab.read("run.json");
    for text in [
        format!("# Run 3\n\nFrom Monday:\n\n```sh\nls\n```\n\n```json\n{json}```\nThat is all.\n"),
        format!("```csv\n{csv}```\n"),
        format!("# seed 1\n{json}"),
        format!("// run 3\n/* on\n two lines */\n{json}"),
        format!("<!-- run 3 -->\n~~~\n{json}~~~\n"),
        format!("Results of Monday:\n{json}\nThat is all.\n"),
    ] {
        lab.write("pasted.md", &text);
        assert_eq!(lab.ok("merge pasted.md"), csv, "{text}");
        assert_eq!(lab.ok("compare pasted.md --at 0.05"), lab.ok("compare run.json --at 0.05"));
    }
}
