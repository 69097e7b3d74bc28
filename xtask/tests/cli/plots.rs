//! `plot`, and files as people save them.

use crate::lab::{Lab, UNCODED, finish};

const POINTS: &str = "-1.5,0.125\n2,3.5e-2\n4.25,0.0102\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The same table in other forms. Its text cells must hold no comma or point.
fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let tabs = text.replace(',', "\t");
    let quoted: String =
        text.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect();
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16", utf16(&tabs, u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last line end", text.trim_end().into()),
        ("semicolons and decimal commas", text.replace(',', ";").replace('.', ",").into()),
        ("quoted decimal commas", quoted.replace('.', ",").into()),
        ("tabs", tabs.into()),
        ("spaces after commas", text.replace(',', ", ").into()),
        ("title", format!("Figure 3, digitised in 2026\n\n{text}").into()),
        ("title in a code page", [b"Fig. 3 (H\xe9lard)\n", text.as_bytes()].concat()),
        ("empty rows", text.replace('\n', "\n\n,,\n").into()),
        ("empty columns", text.replace('\n', ",,\n").into()),
        ("capitals", text.to_uppercase().replace("BASELINE,BASELINE", "BASELINE,baseline").into()),
    ]
}

#[test]
fn result_files_are_read_as_people_save_them() {
    let lab = Lab::new();
    let text = lab.ok(&format!("{UNCODED} --ebn0 0,4,30 --frames 20 --format csv"));
    let reversed: String = text
        .lines()
        .map(|line| line.rsplit(',').collect::<Vec<_>>().join(",") + ",remark\n")
        .collect();
    for (name, bytes) in variants(&text).into_iter().chain([("other columns", reversed.into())]) {
        lab.write("run.csv", bytes);
        assert_eq!(lab.ok("merge run.csv"), text, "{name}");
    }
}

#[test]
fn digitised_curves_are_read_as_people_save_them() {
    let lab = Lab::new();
    lab.ok(&format!("{UNCODED} --ebn0 0,4 --frames 20 --out run.csv"));
    let picture = |bytes: &[u8]| {
        lab.write("paper.csv", bytes);
        lab.ok("plot run.csv paper.csv --out both.svg");
        lab.read("both.svg")
    };
    let expected = picture(POINTS.as_bytes());
    lab.shows("both.svg", &["baseline", "paper"]);
    assert_ne!(picture(POINTS.replace("0.125", "0.25").as_bytes()), expected);
    for text in [POINTS.into(), format!("Eb/N0 (dB),BER\n{POINTS}")] {
        for (name, bytes) in variants(&text) {
            assert!(picture(&bytes) == expected, "{name} of {text}");
        }
        assert!(picture(text.replace(',', "   ").as_bytes()) == expected);
        assert!(picture(text.replace('\n', ",remark\n# comment\n").as_bytes()) == expected);
    }
    assert!(picture(b"BER,Eb/N0 (dB)\n0.125,-1.5\n3.5e-2,2\n0.0102,4.25\n") == expected);
}

#[test]
fn a_faulty_file_gets_its_line_and_the_cause() {
    let lab = Lab::new();
    let results = lab.ok(&format!("{UNCODED} --ebn0 0,4 --frames 20 --format csv"));
    let headless = results.split_once('\n').unwrap().1;
    for (text, message) in [
        ("x,y\n1,0.1\n\n\n2,oops\n", "line 5: 'oops' is not a finite number"),
        ("1,O.1\n2,0.01\n", "line 1: 'O.1'"),
        ("l,0.1\n2,0.01\n", "line 1: 'l'"),
        ("1,0.1\n2,NaN\n", "line 2: 'NaN'"),
        ("1,0.1\n2\n", "line 2: expected the 2 cells x and y but found 1"),
        ("1,5,0,1\n", "line 1: expected the 2 cells x and y but found 4"),
        ("1,0.1\n#DIV/0!,0.01\n", "line 2: '#DIV/0!'"),
        ("1.5;0.1\n1,250;0.01\n", "line 2: '1,250' has another decimal mark"),
        ("", "no line holds two numbers"),
        ("PK\u{3}\u{4}", "save it as CSV"),
        ("[]", "no results"),
        (headless, "header row"),
        (&results.replace(",5120,", ",5.12E+03,"), "line 2: column trials"),
        (&results.replace(",5120,", ",5,"), "line 2: its counts contradict"),
        (&results.replace(",ber,", ",fer,"), "line 2: 'fer' is not one of ber"),
        (&results.replace(",low,", ",lower,"), "missing column `low`"),
        (&results[..results.len() - 60], "line 3"),
    ] {
        lab.write("bad.csv", text);
        lab.refuses("plot bad.csv --out bad.svg", message);
    }
    lab.refuses("plot absent.csv --out bad.svg", "absent.csv");
    std::fs::File::create(lab.path("huge.csv")).unwrap().set_len(129 << 20).unwrap();
    lab.refuses("plot huge.csv --out bad.svg", "limit of 128 MiB");
    assert!(!lab.path("bad.svg").exists());
}

#[test]
fn a_rate_of_zero_is_left_out_aloud() {
    let lab = Lab::new();
    lab.ok(&format!("{UNCODED} --frames 20 --out run.csv"));
    lab.write("paper.csv", "1,0.1\n2,0\n");
    lab.run("plot run.csv paper.csv --out both.svg").ends(0, "line 2: y must be above 0");
    lab.write("paper.csv", "1,-1\n2,-2\n");
    lab.refuses("plot run.csv paper.csv --out both.svg", "not its logarithm");
}

#[test]
fn labels_stay_text() {
    let lab = Lab::new();
    let label = "=A1 <b>&\"x\", y";
    let run = format!("{UNCODED} --frames 20 --out run.csv --plot direct.svg");
    finish(lab.command(&run).args(["--label", label])).ends(0, "");
    assert!(lab.read("run.csv").contains(",\"'=A1 <b>&\"\"x\"\", y\", --"));
    lab.ok("plot run.csv --out later.svg");
    lab.shows("later.svg", &[label]);
    assert_eq!(lab.read("direct.svg"), lab.read("later.svg"));
}

#[test]
fn any_results_are_drawn_together_and_told_apart() {
    let lab = Lab::new();
    lab.ok(&format!("{UNCODED} --ebn0 0,4,60 --frames 20 --out a.csv"));
    lab.ok(&format!("{UNCODED} --ebn0 0,4 --frames 20 --channel rayleigh --out b.json"));
    lab.ok("sim lp-ofdm --ebn0 1,2 --frames 4 --out c.csv");
    lab.ok("exit baseline --frames 4 --out d.csv");
    lab.ok("plot a.csv b.json c.csv --out rates.svg --passes 1,4 --title Overnight");
    lab.shows(
        "rates.svg",
        &["Overnight", "baseline --channel rayleigh", "lp-ofdm, pass 1", "lp-ofdm, pass 4"],
    );
    lab.ok("plot a.csv d.csv --out panels.svg");
    lab.shows("panels.svg", &["BER", "detector to decoder"]);
    lab.refuses("plot c.csv --out none.svg --passes 9", "holds no ber of pass 9");
    lab.refuses("plot a.csv --out none.svg --metric mi", "holds no mi");
    lab.refuses(&format!("plot {} --out none.svg", "a.csv ".repeat(101)), "at most 100");
}
