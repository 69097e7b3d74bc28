//! The example paper in `docs/sixth-paper`, built as a project of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::lab::{Lab, finish};

const FILES: [&str; 5] =
    ["Cargo.toml", "reference.csv", "verdicts.csv", "src/main.rs", "src/link.rs"];

/// Copies the example into `lab`, builds it there and gives its program.
fn build(lab: &Lab) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let read = |name: &str| fs::read_to_string(root.join(name)).unwrap();
    for name in FILES {
        lab.write(name, read(&format!("docs/sixth-paper/{name}")));
    }
    // With the workspace's versions, profile and build folder, only our own crates are built again.
    let absolute = format!("\"{}/", root.display().to_string().replace('\\', "/"));
    let workspace = read("Cargo.toml");
    let profile = &workspace[workspace.find("[profile.dev]").unwrap()..];
    let profile = profile.replace("ofdm-lab-shared = {", "ofdm-lab-shared = { opt-level = 0,");
    lab.write("Cargo.toml", lab.read("Cargo.toml").replace("\"../../", &absolute) + &profile);
    lab.write("Cargo.lock", read("Cargo.lock"));
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--offline", "--target-dir"]).arg(target).current_dir(lab.path("."));
    finish(&mut cargo).ends(0, "");
    target.join("debug").join("repetition").with_extension(std::env::consts::EXE_EXTENSION)
}

#[test]
fn a_paper_from_outside_gets_every_command() {
    let lab = Lab::new();
    let program = build(&lab);
    let run = |line: &str| finish(&mut lab.command_of(&program, line));
    let ok = |line: &str| run(line).ends(0, "").stdout;

    let commands = |help: String| -> Vec<String> {
        let lines = help.lines().filter_map(|line| line.strip_prefix("  "));
        lines.filter_map(|line| line.split(' ').next()).map(String::from).collect()
    };
    assert_eq!(commands(ok("--help")), commands(lab.ok("--help")));
    assert!(ok("list").contains("repetition/fig01") && !ok("list").contains("lp-ofdm"));
    assert!(ok("sim repetition --help").contains("--copies"));
    assert!(ok("completions bash").contains("repetition"));

    let sim = "sim repetition --copies 1,2 --ebn0 0,3,6 --frames 64 --format csv";
    for shard in 0..2 {
        ok(&format!("{sim} --shard {shard}/2 --out {shard}.csv"));
    }
    assert_eq!(ok("merge 0.csv 1.csv --out all.csv --format csv"), ok(sim));
    ok("plot all.csv --out all.svg");
    lab.shows("all.svg", &["copies 1", "copies 2"]);
    assert_eq!(ok("compare all.csv --at 3e-2 --format csv").lines().count(), 3);
    assert!(ok("exit repetition --ia 0,1 --frames 16").contains("mi"));
    assert!(ok("inspect repetition --format json --plot frame.svg").contains("bit_errors"));

    ok("figures");
    lab.shows("figures/repetition/fig01.svg", &["two carriers"]);
    assert!(ok("check").contains("ok      reproduced      Two carriers gain more than 1 dB"));
    lab.write("verdicts.csv", "");
    ok("check --bless");
    assert!(lab.read("verdicts.csv").contains("Two carriers gain more than 1 dB,reproduced"));
}
