//! `figures`, `check` and `list`.

use shared::simulation::{Kind, Row};

use crate::lab::{Lab, finish};

const QUICK: &str = "figures --quick lp-ofdm/fig03";

/// Makes the lab look like a checkout.
fn checkout() -> Lab {
    let lab = Lab::new();
    lab.write("xtask/Cargo.toml", "[package]\nname = \"ofdm-lab\"\n");
    lab
}

#[test]
fn quick_figures_say_so_and_replot_from_their_data() {
    let lab = Lab::new();
    let outcome = lab.run(&format!("{QUICK} lp-ofdm/fig01 lp-ofdm/table1"));
    assert_eq!(outcome.stderr.lines().count(), 3, "a line for each figure: {}", outcome.stderr);
    outcome.ends(0, "figure 3/3, lp-ofdm/table1: ");
    assert_eq!(lab.files("."), ["quick-figures"]);
    assert_eq!(lab.files("quick-figures"), ["README.md", "lp-ofdm"]);
    let files = ["fig01.svg", "fig03.csv", "fig03.svg", "table1.csv", "table1.svg"];
    assert_eq!(lab.files("quick-figures/lp-ofdm"), files);
    let (svg, csv) = ("quick-figures/lp-ofdm/fig03.svg", "quick-figures/lp-ofdm/fig03.csv");
    lab.shows(svg, &["Fig. 3 in P.-J. Bouvet", "quick look", "MMSE, L = 64"]);
    let index = lab.read("quick-figures/README.md");
    assert!(
        index.contains("(lp-ofdm/fig03.svg)") && index.contains("`lp-ofdm/fig04`: not generated")
    );
    assert!(!index.contains("reproduced"));

    let picture = lab.read(svg);
    std::fs::remove_file(lab.path(svg)).unwrap();
    lab.ok(&format!("{QUICK} --replot"));
    assert!(lab.read(svg) == picture);

    let mut rows = Row::from_csv(&lab.read(csv)).unwrap();
    rows[0].kind = Kind::UpperBound;
    lab.write(csv, Row::to_csv(&rows).unwrap());
    lab.ok(&format!("{QUICK} --replot"));
    assert!(lab.read(svg) != picture && !lab.read(svg).contains("upper bound"));

    lab.run("figures --quick --replot lp-ofdm/fig04").ends(1, "lp-ofdm/fig04 has no CSV file");
    lab.run("figures --replot lp-ofdm/fig03 --out quick-figures").ends(1, "out of date");
}

#[test]
fn curves_that_share_their_passes_are_what_each_gives_alone() {
    let lab = Lab::new();
    let figures = [
        "lp-ofdm/fig04",
        "mliqsft/fig06",
        "ofdm-cdm/fig09",
        "osfbc-mti/fig04",
        "cascade-decoder/predicted-errors",
    ];
    for figure in figures {
        lab.ok(&format!("figures --quick {figure}"));
        let rows = Row::from_csv(&lab.read(&format!("quick-figures/{figure}.csv"))).unwrap();
        // The second point of each curve.
        for curve in rows.chunk_by(|a, b| a.curve == b.curve) {
            let row @ Row { paper, params, stop_rule, .. } = &curve[1.min(curve.len() - 1)];
            let alone = lab.rows(&format!("sim {paper} {params} {stop_rule}"));
            let alone = alone.iter().rfind(|alone| alone.metric == row.metric).unwrap();
            assert_eq!((alone.tally(), alone.stop), (row.tally(), row.stop), "{row:?}");
        }
    }
}

#[test]
fn a_checkout_gets_its_figures_from_any_subfolder() {
    let lab = checkout();
    let in_subfolder = |line| finish(lab.command(line).current_dir(lab.path("xtask"))).ends(0, "");
    lab.write("figures/lp-ofdm/table-run-time.svg", "");
    in_subfolder("figures lp-ofdm/fig01");
    in_subfolder("figures lp-ofdm/table1");
    in_subfolder("figures lp-ofdm/fig02 --quick");
    assert_eq!(lab.files("target/quick-figures/lp-ofdm"), ["fig02.svg"]);
    assert_eq!(lab.files("xtask"), ["Cargo.toml"]);
    let index = lab.read("figures/README.md");
    for part in [
        "(lp-ofdm/fig01.svg)",
        "(lp-ofdm/table1.csv)",
        "(lp-ofdm/table-run-time.svg)",
        "No verdict: its figures are not generated.",
    ] {
        assert!(index.contains(part), "no {part} in {index}");
    }
}

#[test]
fn better_files_are_not_replaced_unasked() {
    let lab = Lab::new();
    lab.ok("figures lp-ofdm/fig01");
    let (full, quick) =
        (lab.read("figures/lp-ofdm/fig01.svg"), "figures lp-ofdm/fig01 --quick --out figures");
    lab.refuses(quick, "--force");
    std::fs::remove_file(lab.path("figures/README.md")).unwrap();
    lab.refuses(quick, "fig01.svg exists and is of full quality");
    assert!(lab.read("figures/lp-ofdm/fig01.svg") == full);
    lab.ok(&format!("{quick} --force"));
    lab.ok(quick);
    lab.ok("figures lp-ofdm/fig01");
    assert!(lab.read("figures/lp-ofdm/fig01.svg") == full);

    lab.write("README.md", "my project");
    lab.refuses("figures lp-ofdm/fig01 --out .", "--force");
    assert_eq!(lab.read("README.md"), "my project");
}

#[cfg(unix)]
#[test]
fn a_figure_that_cannot_be_written_holds_up_no_other() {
    let lab = Lab::new();
    let run = "figures --quick lp-ofdm/fig03 lp-ofdm/fig04 lp-ofdm/fig05 --threads 1 --out out";
    let has_begun = || lab.files("out").iter().any(|name| name.ends_with(".checkpoint"));
    let running = crate::resume::Running::until(&mut lab.command(run), has_begun);
    let in_the_way = lab.path("out/lp-ofdm/fig04.csv");
    std::fs::create_dir(&in_the_way).unwrap();
    running.finish().ends(1, "could not write lp-ofdm/fig04");
    assert!(lab.path("out/lp-ofdm/fig05.svg").exists());
    std::fs::remove_dir(in_the_way).unwrap();
    lab.run(run).ends(0, "resuming");
}

#[cfg(unix)]
#[test]
fn interrupted_figures_resume_to_the_same_bytes() {
    let lab = Lab::new();
    let run = "figures --quick lp-ofdm/fig03 lp-ofdm/fig04 --threads 1 --out";
    lab.ok(&format!("{run} unbroken"));
    let has_saved = || {
        lab.files("broken")
            .iter()
            .any(|name| lab.path(&format!("broken/{name}/progress.json")).exists())
    };
    let start =
        || crate::resume::Running::until(&mut lab.command(&format!("{run} broken")), has_saved);
    start().stop("INT").ends(130, "the same command resumes");
    assert!(!lab.path("broken/lp-ofdm/fig04.csv").exists());
    lab.run(&format!("{run} broken")).ends(0, "resuming");
    assert_eq!(lab.files("broken"), lab.files("unbroken"));
    for file in ["README.md", "lp-ofdm/fig03.csv", "lp-ofdm/fig04.csv", "lp-ofdm/fig04.svg"] {
        assert!(
            lab.read(&format!("broken/{file}")) == lab.read(&format!("unbroken/{file}")),
            "{file}"
        );
    }
}

#[test]
fn check_works_outside_a_checkout_and_fails_on_unfit_figure_data() {
    let lab = Lab::new();
    lab.refuses("check lp-ofdm --bless", "in a checkout");
    lab.write("figures/lp-ofdm/fig03.csv", lab.ok("sim baseline --frames 1 --format csv"));
    let report = lab.run("check lp-ofdm").ends(1, "the check failed").stdout;
    let failed: Vec<&str> = report.lines().filter(|line| line.contains("FAILED")).collect();
    assert!(matches!(failed[..], [line] if line.contains("fig03.csv is out of date")), "{report}");
    assert!(report.lines().any(|line| line.starts_with("  ok") && line.contains("reference")));
}

#[test]
fn list_names_what_the_other_commands_take() {
    let list = Lab::new().ok("list");
    assert!(
        ["lp-ofdm/fig03", "Claims", "baseline"].iter().all(|part| list.contains(part)),
        "{list}"
    );
}

#[test]
fn the_committed_pictures_can_be_read_on_a_slide() {
    /// A slide of 16:9, in points.
    const SLIDE: [f64; 2] = [960.0, 540.0];
    let Some(root) = crate::lab::checkout() else { return };
    let gallery = root.join("figures");
    let entries = |folder| std::fs::read_dir(folder).into_iter().flatten().flatten();
    for file in entries(gallery).flat_map(|paper| entries(paper.path())).map(|file| file.path()) {
        if file.extension().is_some_and(|ending| ending == "svg") {
            let text = std::fs::read_to_string(&file).unwrap();
            let svg = roxmltree::Document::parse(&text).unwrap();
            let number = |node: roxmltree::Node, name| node.attribute(name)?.parse::<f64>().ok();
            let size = |name| number(svg.root_element(), name).unwrap();
            let scale = f64::min(SLIDE[0] / size("width"), SLIDE[1] / size("height"));
            let lines = svg.descendants().filter(|node| node.has_tag_name("text"));
            let smallest = lines.filter_map(|line| number(line, "font-size")).fold(99.0, f64::min);
            assert!(smallest * scale >= 9.5, "{} points in {}", smallest * scale, file.display());
            assert!(text.contains(">Our version of ") || text.contains(">Our addition to "));
        }
    }
}
