//! `plot` on a paper's figure, with chosen curves and ranges.

use crate::lab::Lab;

/// The curves that stand out in the picture, by their line's colour and width.
fn bold_lines(lab: &Lab) -> usize {
    let svg = lab.read("out.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let is_bold = |node: &roxmltree::Node| {
        (node.attribute("stroke"), node.attribute("stroke-width")) == (Some("#000000"), Some("3.6"))
    };
    document.descendants().filter(is_bold).count()
}

fn lab_with(sim: &str) -> Lab {
    let lab = Lab::new();
    lab.ok(&format!("{sim} --frames 16 --label mine --out mine.csv"));
    lab
}

#[test]
fn a_curve_joins_all_that_the_committed_figure_shows() {
    let lab = lab_with("sim lp-ofdm --ebn0 1,2");
    let outcome = lab.run("plot --onto lp-ofdm/fig05 mine.csv --out out.svg").ends(0, "");
    assert_eq!(outcome.stderr, "");
    let Some(root) = crate::lab::checkout() else { return };
    lab.write("paper.svg", std::fs::read(root.join("figures/lp-ofdm/fig05.svg")).unwrap());
    let mut texts = lab.texts("out.svg");
    texts.retain(|text| text != "mine, pass 4" && !text.starts_with("rough"));
    let mut theirs = lab.texts("paper.svg");
    theirs.retain(|text| !text.starts_with("rough"));
    assert_eq!(texts.join(" "), theirs.join(" "));
    assert!(bold_lines(&lab) > 0);
}

#[test]
fn a_curve_goes_into_the_panel_with_its_settings() {
    let lab = lab_with("sim lp-ofdm --channel bran-e --precoder-size 4 --ebn0 2,4");
    let plot = |flags: &str| {
        let line = format!("plot --onto lp-ofdm/fig06 mine.csv --out out.svg {flags}");
        (lab.run(&line).ends(0, "").stderr, bold_lines(&lab))
    };
    let (own, other) = (plot(""), plot("--panel 64"));
    assert_eq!(own, (String::new(), other.1));
    assert!(other.0.contains("it has --precoder-size 4"), "{other:?}");
    assert!(!lab.texts("out.svg").contains(&"L = 4".into()));
}

#[test]
fn a_curve_takes_the_figures_metric_and_ratio() {
    let lab = lab_with("sim cascade-decoder --ebn0 3,6");
    let line = "plot --onto cascade-decoder/fig10 mine.csv --out out.svg";
    lab.run(line).ends(0, "esn0 = ebn0 +3.01 dB");
    let converted = lab.read("out.svg");
    lab.ok("sim cascade-decoder --esn0 3,6 --frames 16 --label mine --out mine.csv --force");
    lab.ok(line);
    assert_ne!(lab.read("out.svg"), converted);
    lab.refuses(&format!("{line} --metric ber"), "shows ber over esn0, but");
    lab.run(&format!("{line} --x-range 20:30")).ends(0, "no point lies within the axes");

    let lab = lab_with("sim mliqsft --scheme mlstbc --snr 10,15");
    lab.ok("plot --onto mliqsft/fig05 mine.csv --out out.svg");
    lab.write("digitised.csv", "10,0.5\n15,0.1\n");
    lab.ok("plot --onto mliqsft/fig05 digitised.csv --out out.svg");
    lab.shows("out.svg", &["digitised"]);
}

#[test]
fn an_exit_curve_goes_onto_an_exit_chart() {
    let lab = lab_with("exit osfbc-mti --ia 0,1");
    lab.ok("plot --onto osfbc-mti/exit mine.csv --out out.svg");
    assert!(bold_lines(&lab) > 0);
    lab.refuses("plot --onto osfbc-mti/fig02 mine.csv --out out.svg", "holds no ber");
    let line = "plot --onto osfbc-mti/exit --panel gray mine.csv --out out.svg";
    lab.run(line).ends(0, "--labelling natural");
}

#[test]
fn curves_and_ranges_can_be_chosen() {
    let lab = lab_with("sim lp-ofdm --precoder-size 4,16 --ebn0 1,2");
    let labels = |flags: &str| {
        lab.ok(&format!("plot mine.csv --out out.svg {flags}"));
        let texts = lab.texts("out.svg").join("\n");
        ["size 4", "size 16", "no LP", "AWGN"].map(|label| texts.contains(label))
    };
    assert_eq!(labels("--only 16"), [false, true, false, false]);
    assert_eq!(labels("--without 16"), [true, false, false, false]);
    assert_eq!(labels("--onto lp-ofdm/fig05 --only awgn"), [true, true, false, true]);
    assert_eq!(labels("--onto lp-ofdm/fig05 --only awgn --only 16"), [false, true, false, true]);
    assert_eq!(labels("--onto lp-ofdm/fig05 --without awgn"), [true, true, true, false]);
    assert_eq!(lab.ok("plot mine.csv --dry-run --only 16").lines().count(), 3);
    labels("--x-range -20:40 --y-range 1e-9:1");
    lab.shows("out.svg", &["−20", "40", "−9"]);
}

/// The labels of lp-ofdm's Fig. 5 that `plot` draws with these `arguments`, and its notes.
fn thinned(lab: &Lab, arguments: &str) -> (Vec<String>, String) {
    let notes = lab.run(&format!("plot {arguments} --out out.svg")).ends(0, "").stderr;
    let mut labels = lab.texts("out.svg");
    labels.retain(|text| ["IC ", "AWGN", "no LP", "genie"].iter().any(|it| text.starts_with(it)));
    (labels, notes)
}

#[test]
fn a_figure_is_thinned_with_or_without_its_file() {
    let lab = lab_with("sim lp-ofdm --iterations 6 --ebn0 1,2");
    let mut figures = vec!["--onto lp-ofdm/fig05", "--onto lp-ofdm/fig05 --slide"];
    if let Some(root) = crate::lab::checkout() {
        lab.write("fig05.csv", std::fs::read(root.join("figures/lp-ofdm/fig05.csv")).unwrap());
        figures.push("fig05.csv");
    }
    for figure in figures {
        let (labels, notes) = thinned(&lab, &format!("{figure} --without exact --passes 1,4"));
        let expected = ["AWGN", "no LP", "IC approx, pass 1", "IC approx, pass 4", "genie (opt)"];
        assert_eq!((labels, notes.as_str()), (expected.map(String::from).into(), ""));
        assert_eq!(lab.read("out.svg").contains(r#"width="1920""#), figure.contains("--slide"));

        let (labels, notes) = thinned(&lab, &format!("{figure} --only approx --passes 2,7"));
        assert_eq!(labels, ["IC approx, pass 2"]);
        assert!(notes.contains("pass 7") && notes.lines().count() == 1, "{notes}");
    }
    assert_eq!(thinned(&lab, "--onto lp-ofdm/fig05 mine.csv --passes 2").0.len(), 5);
    assert_eq!(thinned(&lab, "--onto lp-ofdm/fig05 mine.csv --passes 6").0.len(), 11);
    for (flags, cause) in [
        ("", "FILE"),
        ("--onto lp-ofdm/fig05 --passes 6", "no pass 6, only 1, 2, 3, 4"),
        ("--onto lp-ofdm/fig05 --metric fer", "shows ber over ebn0, not fer"),
        ("--onto lp-ofdm/fig06 --only 4 --passes 1", "leaves none"),
    ] {
        lab.refuses(format!("plot --out none.svg {flags}").trim(), cause);
    }
}

#[test]
fn a_crossing_is_marked_where_its_claim_reads_it() {
    let lab = Lab::new();
    let marks = |flags: &str| {
        lab.ok(&format!("plot --onto lp-ofdm/fig03 --out out.svg {flags}"));
        Vec::from_iter(lab.texts("out.svg").into_iter().filter(|text| text.contains("overtakes")))
    };
    let [mark] = &marks("--without 64")[..] else { panic!("there must be one mark") };
    let reading = mark.strip_prefix("MMSE, L = 4 overtakes no LP at ").unwrap();
    // The claim's own reading, from all the frames, is 7.71 ± 0.28 dB.
    assert!((reading[..3].parse::<f64>().unwrap() - 7.71).abs() < 0.28, "{mark}");
    assert_eq!(marks("--slide").len(), 2);
    assert!(marks("--without LP").is_empty() && marks("--x-range 0:7").is_empty());
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let lab = lab_with("sim osfbc-mti --sir -12,-9");
    for (flags, cause) in [
        ("--onto osfbc-mti", "choose from fig02"),
        ("--onto osfbc-mti/fig01", "there is no osfbc-mti chart 'fig01'"),
        ("--onto osfbc/fig02", "did you mean 'osfbc-mti'"),
        ("--onto osfbc-mti/fig02", "shows ber over sir, but osfbc-mti/fig02 shows ber over snr"),
        ("--onto osfbc-mti/fig03 --panel third", "'Gray labels'"),
        ("--only theirs", "no curve has 'theirs' in its label: the curves are 'mine, pass 1'"),
        ("--without mine", "leave no curve"),
        ("--x-range 3:1", "the lower one first"),
        ("--x-range nan:1", "two numbers"),
        ("--y-range 0:1", "above 0"),
    ] {
        lab.refuses(&format!("plot mine.csv --out out.svg {flags}"), cause);
    }
    assert!(!lab.path("out.svg").exists());
}
