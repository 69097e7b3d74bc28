//! Lists in any parameter, and `--x`: every curve is the run that it would be alone.

use shared::simulation::Row;

use crate::lab::{Lab, UNCODED};

/// Four curves of two points that cost next to nothing.
const FAMILY: &str = "sim baseline --code none --info-bits 64,256 --channel awgn,rayleigh";

/// Asserts that `common` with `lists` gives the curves `names`, and that each is `common` with
/// the flags of its name.
#[track_caller]
fn is_its_runs_alone(common: &str, lists: &str, names: &[&str]) {
    let lab = Lab::new();
    let paper = common.split(' ').nth(1).unwrap();
    let alone = |name: &&str| {
        let mut rows = lab.rows(&format!("{common} {name}"));
        rows.iter_mut().for_each(|row| row.curve = format!("{paper} {name}"));
        rows
    };
    assert_eq!(
        lab.rows(&format!("{common} {lists}")),
        Vec::from_iter(names.iter().flat_map(alone))
    );
}

/// Asserts that `common` with `--flag` along x holds the counts of a run at each of `values`.
#[track_caller]
fn has_its_points_alone(common: &str, flag: &str, values: &[&str]) {
    let lab = Lab::new();
    let alone = |value: &&str| {
        let mut rows = lab.rows(&format!("{common} --{flag} {value}"));
        rows.iter_mut().for_each(|row| (row.x_name, row.x) = (flag.into(), value.parse().unwrap()));
        rows
    };
    let swept = lab.rows(&format!("{common} --x {flag} --{flag} {}", values.join(",")));
    assert_eq!(swept, Vec::from_iter(values.iter().flat_map(alone)));
}

#[test]
fn every_combination_is_its_run_alone() {
    is_its_runs_alone(
        "sim lp-ofdm --ebn0 2,3 --frames 16",
        "--precoder-size 4,16 --receiver IC-Approx,ic-exact",
        &[
            "--receiver ic-approx --precoder-size 4",
            "--receiver ic-approx --precoder-size 16",
            "--receiver ic-exact --precoder-size 4",
            "--receiver ic-exact --precoder-size 16",
        ],
    );
}

#[test]
fn each_curve_has_the_stop_rule_and_the_end_that_it_has_alone() {
    let sweep = format!("{UNCODED} --ebn0 0:10:30 --floor 1e-3 --precision 0.3");
    is_its_runs_alone(&sweep, "--channel awgn,rayleigh", &["--channel awgn", "--channel rayleigh"]);
    is_its_runs_alone(UNCODED, "--form fast,literal", &["--form fast", "--form literal"]);
    let outcome = Lab::new().run(&format!("{FAMILY} --form fast,literal")).ends(0, "");
    assert_eq!(outcome.stderr.matches("the literal form is slow").count(), 1);
}

#[test]
fn of_two_lists_in_db_the_snr_is_x_unless_x_names_the_other() {
    let run = "sim osfbc-mti --ofdm-symbols 8 --iterations 1 --frames 3";
    let names = ["--sir -8", "--sir -2"];
    is_its_runs_alone(&format!("{run} --snr 4,9"), "--sir -8,-2", &names);
    is_its_runs_alone(&format!("{run} --sir -8,-2"), "--snr 4,9 --x sir", &["--snr 4", "--snr 9"]);
}

#[test]
fn any_number_can_be_x() {
    has_its_points_alone("sim lp-ofdm --frames 16", "precoder-size", &["1", "64", "8"]);
    has_its_points_alone("sim cascade-decoder --frames 16", "chirp-rate", &["-0.5", "0.4"]);
    // The default number of frames follows their length.
    has_its_points_alone("exit baseline --ia 0.5", "info-bits", &["1000", "4000"]);
    let rows = Lab::new().rows("sim baseline --frames 1 --x info-bits --info-bits 10:10:30,5");
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row.trials)), [10, 20, 30, 5]);
}

#[test]
fn values_that_hold_commas_keep_them() {
    let lab = Lab::new();
    let run = "sim baseline --ebn0 1 --frames 16";
    assert_eq!(lab.rows(&format!("{run} --code 133,171"))[0].curve, "baseline");
    let names = ["--code 133,171", "--code none", "--code rsc:23,33"];
    is_its_runs_alone(run, "--code 133,171/none/rsc:23,33", &names);
    // Four generators are no two codes.
    lab.refuses(&format!("{run} --code 133,171,165,117"), "put / between them");
    lab.refuses(&format!("{run} --code 5,7/5,9"), "cannot be '5,9'");
    let names = ["--forward-poly 23", "--forward-poly 21"];
    is_its_runs_alone("sim ofdm-cdm --coded-bits 1024 --frames 2", "--forward-poly 23,21", &names);
}

#[test]
fn exit_takes_families() {
    let run = "exit baseline --modulation 16qam --frames 2";
    is_its_runs_alone(run, "--ebn0 1,4 --x ia", &["--ebn0 1", "--ebn0 4"]);
    is_its_runs_alone(&format!("{run} --ia 0,1"), "--ebn0 1,4", &["--ebn0 1", "--ebn0 4"]);
    let names = ["--side detector", "--side decoder", "--side trajectory"];
    is_its_runs_alone(run, "--side detector,decoder,trajectory", &names);
}

#[test]
fn tables_and_pictures_name_each_curve() {
    let lab = Lab::new();
    let table = lab.ok(&format!("{FAMILY} --ebn0 1,2 --frames 9 --label mine --plot run.svg"));
    let last = "mine --info-bits 256 --channel rayleigh";
    let alone = lab.ok(&format!("{UNCODED} --channel rayleigh --ebn0 1,2 --frames 9"));
    assert!(table.ends_with(&format!("\n\n{last}\n{alone}")), "{table}");
    lab.shows("run.svg", &["mine --info-bits 64 --channel awgn", last]);
}

#[test]
fn the_shards_of_a_family_merge_into_it() {
    let lab = Lab::new();
    let run = format!("{FAMILY} --ebn0 1,2 --frames 50");
    for shard in 0..2 {
        lab.ok(&format!("{run} --shard {shard}/2 --out {shard}.csv"));
    }
    assert_eq!(lab.ok("merge 1.csv 0.csv"), lab.ok(&format!("{run} --format csv")));
    assert_eq!(lab.ok("merge 1.csv 0.csv --out all.csv"), lab.ok(&run));

    for x in [1, 2] {
        lab.ok(&format!("{FAMILY} --ebn0 {x} --frames 50 --out at{x}.csv"));
    }
    assert_eq!(lab.ok("merge at2.csv at1.csv"), lab.read("all.csv"));
}

#[test]
fn a_family_may_grow_in_its_file_but_not_shrink() {
    let lab = Lab::new();
    let run = |bits| format!("sim baseline --info-bits {bits} --frames 9 --out run.csv");
    lab.ok(&run("64,128"));
    lab.ok(&run("32,64,128"));
    assert_eq!(Row::from_csv(&lab.read("run.csv")).unwrap().len(), 3);
    lab.refuses(&run("32,64"), "--force");
}

#[test]
fn a_family_that_is_too_large_is_refused_before_it_is_built() {
    let lab = Lab::new();
    lab.ok("sim baseline --info-bits 1:1:100 --dry-run");
    lab.refuses("sim baseline --info-bits 1:1:101", "more than the 100 curves");
    lab.refuses("sim osfbc-mti --snr 0,1 --sir 0:1:50 --rx 1,2", "more than the 100 curves");
    lab.refuses("sim baseline --info-bits 1:1:50 --ebn0 0:0.1:20", "more than the 10000 points");
    // The product of these does not fit 64 bits.
    let flags = ["subcarriers", "spacing-hz", "paths", "max-delay-us", "doppler-hz"];
    let lists = flags.map(|flag| format!("--{flag} 1:1:8192")).join(" ");
    lab.refuses(&format!("sim ofdm-cdm {lists}"), "8192 values of --subcarriers times 8192");
}

#[test]
fn a_fault_in_any_curve_is_found_before_the_first_runs() {
    let lab = Lab::new();
    for (flags, message) in [
        ("--receiver mmse,nonsense", "cannot be 'nonsense'"),
        ("--receiver mmse,MMSE", "lists mmse twice"),
        ("--receiver mmse,", "cannot be ''"),
        ("--precoder-size 4:4:16", "cannot be '12'"),
        ("--iterations 1:0.5:2", "cannot be '1.5'"),
        ("--speed 1/2", "cannot be '1/2'"),
        ("--receiver ic-exact,mmse --feedback ep", "the curve --receiver mmse: --feedback"),
        ("--iterations 1,2 --watch mi", "does not measure mi"),
        ("--x receiver", "a parameter that is a number: precoder-size"),
        ("--x nonsense", "--x cannot be 'nonsense'"),
    ] {
        lab.refuses(&format!("sim lp-ofdm --frames 1e12 {flags}"), message);
    }
    lab.refuses("sim ofdm-cdm --x iterations --iterations 2,auto", "needs numbers, not 'auto'");
}

#[test]
fn the_flags_of_all_links_make_families() {
    let run = format!("{UNCODED} --channel rayleigh --esn0 3,9 --frames 16");
    is_its_runs_alone(&run, "--csi-error 0,0.1", &["--csi-error 0", "--csi-error 0.1"]);
    is_its_runs_alone(&run, "--pilot-db auto,-3", &["--pilot-db auto", "--pilot-db -3"]);
    has_its_points_alone(&run.replace("3,9", "3"), "pilot-db", &["-3", "6"]);
    Lab::new().refuses(&format!("{run} --ebn0 4,5"), "give only one of them");
}

#[test]
fn a_note_comes_once_and_a_list_that_changes_nothing_is_refused() {
    let lab = Lab::new();
    let idle = "--ebn0 has no effect here";
    let run = "exit baseline --ia 0.5 --frames 1";
    let notes = |flags| lab.run(&format!("{run} {flags}")).ends(0, idle).stderr;
    assert_eq!(notes("--side decoder --ebn0 3 --info-bits 64,128").matches(idle).count(), 1);
    assert_eq!(notes("--side decoder --ebn0 3,4").matches(idle).count(), 1);
    let partly = notes("--side detector,decoder --ebn0 3,4 --x ia");
    assert!(partly.contains(&format!("in 2 of the 4 curves, {idle}")), "{partly}");
    for flags in ["--x ia", "--x ebn0", "--info-bits 64,128"] {
        lab.refuses(&format!("{run} --side decoder --ebn0 3,4 {flags}"), idle);
    }
}
