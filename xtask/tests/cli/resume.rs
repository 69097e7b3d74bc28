//! Nothing is lost: interrupts, kills, full disks and files that are in the way.

use std::fs;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;
use shared::simulation::{Row, Stop};

use crate::lab::{Lab, Outcome, PROGRAM, UNCODED, finish};
use crate::running::{Running, Stream};

const RUN: &str = "sim baseline --ebn0 1,2 --frames 200 --threads 1 --out run.csv";
/// Never ends by itself.
const ENDLESS: &str = "sim baseline --frames 1e12 --threads 1 --out run.csv";
const PROGRESS: &str = "run.csv.checkpoint/progress.json";

static UNBROKEN: LazyLock<String> = LazyLock::new(|| {
    let lab = Lab::new();
    lab.ok(RUN);
    lab.read("run.csv")
});

/// A run that has saved some progress, and cannot get past its first point until it is finished.
fn start(lab: &Lab, line: &str) -> Running {
    Running::held_at(Stream::Stdout, lab.command(line)).until(|| lab.path(PROGRESS).exists())
}

/// The frames of the first point in the checkpoint.
fn saved_frames(lab: &Lab) -> u64 {
    let saved: Value = serde_json::from_str(&lab.read(PROGRESS)).unwrap();
    let first = |map: &Value| map.as_object().unwrap().values().next().unwrap().clone();
    first(&first(&saved["builds"]))["tallies"][0]["frames"].as_u64().unwrap()
}

/// `line` under a shell, after `setup`.
fn under_shell(lab: &Lab, setup: &str, line: &str) -> Command {
    let mut shell = lab.command_of("sh", "-c");
    shell.arg(format!("{setup}; exec \"$0\" {line}")).arg(PROGRAM);
    shell
}

/// Writes fail once a file has `blocks` of 512 bytes, as they do on a full disk.
fn on_full_disk(lab: &Lab, blocks: usize, line: &str) -> Outcome {
    finish(&mut under_shell(lab, &format!("trap '' XFSZ; ulimit -f {blocks}"), line))
}

#[test]
fn an_interrupt_leaves_usable_results_and_the_run_resumes() {
    let lab = Lab::new();
    start(&lab, RUN).stop("INT").ends(130, "the same command resumes");
    let partial = Row::from_csv(&lab.read("run.csv")).unwrap();
    assert!(partial.len() == 1 && partial[0].errors > 0, "{partial:?}");
    lab.ok("plot run.csv --out partial.svg");

    lab.run(&RUN.replace("--threads 1", "--threads 3")).ends(0, "resuming");
    assert_eq!(lab.read("run.csv"), *UNBROKEN);
    assert_eq!(lab.files("."), ["partial.svg", "run.csv"]);
}

#[test]
fn a_killed_run_resumes() {
    let lab = Lab::new();
    assert_eq!(start(&lab, RUN).stop("KILL").status, None);
    assert!(!lab.path("run.csv").exists());
    lab.run(RUN).ends(0, "resuming");
    assert_eq!(lab.read("run.csv"), *UNBROKEN);
    assert_eq!(lab.files("."), ["run.csv"]);
}

#[test]
fn a_point_that_was_broken_off_ends_with_the_bytes_of_an_unbroken_one() {
    let lab = Lab::new();
    assert!(start(&lab, ENDLESS).stop("INT").ends(130, "").stdout.contains("interrupted"));
    let partial = Row::from_csv(&lab.read("run.csv")).unwrap().remove(0);
    assert_eq!((partial.stop, partial.frames), (Stop::Interrupted, saved_frames(&lab)));

    // However far it got, it becomes the progress of a run that is a little longer.
    let frames = (partial.frames + 100).to_string();
    lab.write(PROGRESS, lab.read(PROGRESS).replace("1000000000000", &frames));
    fs::remove_file(lab.path("run.csv")).unwrap();
    let resumed = format!("which holds {} frames", partial.frames);
    lab.run(&ENDLESS.replace("1e12", &frames)).ends(0, &resumed);
    assert_eq!(
        lab.read("run.csv"),
        lab.ok(&format!("sim baseline --frames {frames} --format csv"))
    );
}

#[test]
fn a_family_resumes() {
    let lab = Lab::new();
    // The first curve soon has its precision. The second has no errors, and so never ends.
    let run = "sim baseline --channel rayleigh,awgn --code none --ebn0 20 --max-frames 1e12";
    let run = format!("{run} --threads 1 --out run.csv");
    let second_curve = || {
        let saved = fs::read_to_string(lab.path(PROGRESS)).unwrap_or_default();
        let saved: Value = serde_json::from_str(&saved).ok()?;
        let mut points = saved["builds"].as_object()?.values().next()?.as_object()?.iter();
        points.find(|(id, _)| !id.contains("rayleigh"))?.1["tallies"][0]["frames"].as_u64()
    };
    let run_past = |frames| {
        let running =
            Running::start(&mut lab.command(&run)).until(|| second_curve() > Some(frames));
        (running.stop("INT").ends(130, ""), Row::from_csv(&lab.read("run.csv")).unwrap())
    };
    let (_, before) = run_past(0);
    let (outcome, after) = run_past(before[1].frames);
    outcome.ends(130, &format!("which holds {} frames", before[0].frames + before[1].frames));
    assert_eq!((&after[0], after[0].stop), (&before[0], Stop::Precision));
    assert!(after[1].frames > before[1].frames);
}

#[test]
fn slow_frames_show_that_they_run_and_do_not_hold_up_a_signal() {
    let lab = Lab::new();
    // A batch of the second curve takes a minute, even at full speed.
    let link = "sim lp-ofdm --receiver map --precoder-size 8 --iterations 100 --ebn0 1";
    let run = format!("{link} --ofdm-symbols 1,512 --frames 1 --threads 1");
    let mut command = lab.command(&format!("{run} --out run.csv"));
    command.stderr(fs::File::create(lab.path("log")).unwrap());
    let has_said = |text| lab.read("log").contains(text);
    let mut running = Running::start(&mut command).until(|| has_said("after 1 frames"));
    running.slowly_until(|| has_said("512: ebn0 1 (1/1): 0 frames, working"));
    running.send("TERM");
    running.slowly_until(|| has_said("progress is saved"));
    running.finish().ends(130, "");
    assert_eq!(saved_frames(&lab), 1);
    assert_eq!(Row::from_csv(&lab.read("run.csv")).unwrap().len(), 100, "the first curve alone");
}

#[test]
fn a_point_is_saved_as_it_goes_and_goes_on_from_there() {
    let lab = Lab::new();
    let running = start(&lab, ENDLESS);
    let first = saved_frames(&lab);
    running.until(|| saved_frames(&lab) > first).stop("KILL");

    // No run gets this far by itself, so only a resumed one can report so many frames.
    let frames = saved_frames(&lab);
    let far =
        lab.read(PROGRESS).replace(&format!("\"frames\":{frames},"), "\"frames\":1000000000,");
    let far = far.replace(&format!("\"trials\":{},", frames * 1024), "\"trials\":1024000000000,");
    lab.write(PROGRESS, far);
    let running = start(&lab, ENDLESS);
    running.until(|| saved_frames(&lab) > 1_000_000_000).stop("TERM").ends(130, "resuming");
    assert!(Row::from_csv(&lab.read("run.csv")).unwrap()[0].frames > 1_000_000_000);
}

#[test]
fn a_full_disk_spares_the_old_files_and_the_run_resumes() {
    let lab = Lab::new();
    let run = format!("{UNCODED} --ebn0 0:1:19 --frames 50");
    let (expected, run) = (lab.ok(&format!("{run} --format csv")), format!("{run} --out run.csv"));
    on_full_disk(&lab, 2, &run).ends(1, "cannot write");
    assert!(saved_frames(&lab) > 0);
    lab.run(&run).ends(0, "resuming");
    assert_eq!(lab.read("run.csv"), expected);

    on_full_disk(&lab, 2, &run).ends(1, "cannot write");
    assert_eq!(lab.read("run.csv"), expected, "the old file is whole");
    lab.ok(&run);
    assert_eq!(lab.files("."), ["run.csv"]);
}

#[test]
fn an_interrupted_repeat_keeps_the_complete_result() {
    let lab = Lab::new();
    lab.write("run.csv", &*UNBROKEN);
    start(&lab, RUN).stop("INT").ends(130, "");
    assert_eq!(lab.read("run.csv"), *UNBROKEN);
}

#[test]
fn progress_of_other_parameters_is_neither_used_nor_dropped_unasked() {
    let lab = Lab::new();
    start(&lab, ENDLESS).stop("KILL");
    let saved = lab.read(PROGRESS);
    let other = "sim baseline --frames 40 --out run.csv";
    lab.refuses(other, "progress of another run");
    assert_eq!(lab.read(PROGRESS), saved);
    assert_eq!(lab.rows(&format!("{other} --force")), lab.rows("sim baseline --frames 40"));

    lab.write(PROGRESS, &saved[..saved.len() / 2]);
    lab.refuses(other, "damaged");
}

#[cfg(target_os = "linux")]
#[test]
fn progress_of_another_build_is_not_mixed_in() {
    let lab = Lab::new();
    start(&lab, RUN).stop("KILL");
    lab.write(PROGRESS, lab.read(PROGRESS).replace("\"errors\":", "\"errors\":1"));
    // A shell writes the copy: a file that this process had open could be busy when it is run.
    let copy =
        finish(lab.command_of("sh", "-c").arg("cp \"$0\" other && echo >> other").arg(PROGRAM));
    copy.ends(0, "");
    finish(&mut lab.command_of(lab.path("other"), RUN)).ends(0, "from another build");
    let build = |text: &str| Row::from_csv(text).unwrap()[0].builds.to_string();
    let (theirs, ours) = (build(&lab.read("run.csv")), build(&UNBROKEN));
    assert_ne!(theirs, ours);
    assert_eq!(lab.read("run.csv").replace(&theirs, &ours), *UNBROKEN);
}

#[test]
fn a_running_job_keeps_its_file_outlives_nohup_and_hides_from_git() {
    let lab = Lab::new();
    let has_saved = || lab.path(PROGRESS).exists();
    let mut running =
        Running::start(&mut under_shell(&lab, "trap '' HUP", ENDLESS)).until(has_saved);
    lab.run(ENDLESS).ends(1, "still going");
    assert_eq!(lab.read("run.csv.checkpoint/.gitignore"), "*\n");
    running.send("HUP");
    running.stop("TERM").ends(130, "progress is saved");
}

#[test]
fn the_result_of_another_run_is_not_replaced_unasked() {
    let lab = Lab::new();
    let run = format!("{UNCODED} --out run.csv");
    lab.ok(&format!("{run} --ebn0 1,2 --frames 40"));
    let first = lab.read("run.csv");
    for other in [
        "--ebn0 1,2 --frames 41",
        "--ebn0 1,2",
        "--ebn0 1 --frames 40",
        "--ebn0 1,2 --frames 40 --seed 2",
        "--ebn0 1,2 --frames 40 --shard 0/2",
        "--ebn0 1,2 --frames 40 --channel rayleigh",
    ] {
        lab.refuses(&format!("{run} {other}"), "--force");
    }
    lab.ok(&format!("{run} --ebn0 1,2 --frames 40"));
    assert_eq!(lab.read("run.csv"), first);
    lab.ok(&format!("{run} --ebn0 1,2,3 --frames 40"));
    assert!(lab.read("run.csv").starts_with(&first), "a longer sweep loses nothing");

    lab.write("run.csv", "my notes");
    lab.refuses(&run, "--force");
    lab.ok(&format!("{run} --ebn0 1,2 --frames 40 --force"));
    assert_eq!(lab.read("run.csv"), first);
}

#[test]
fn an_unwritable_path_is_reported_before_the_simulation() {
    let lab = Lab::new();
    lab.write("folder/locked.csv", "");
    fs::set_permissions(lab.path("folder/locked.csv"), fs::Permissions::from_mode(0o444)).unwrap();
    finish(&mut lab.command_of("mkfifo", "pipe")).ends(0, "");
    for (flags, message) in [
        ("--out absent/run.csv", "its folder does not exist"),
        ("--out folder", "it is a folder"),
        ("--out folder/locked.csv", "read-only"),
        ("--out folder/locked.csv/run.csv", "cannot write"),
        ("--out pipe --force", "not a regular file"),
        (&format!("--out {}", "n".repeat(300)), "too long"),
        (&format!("--out {}", "n".repeat(250)), "n.checkpoint: File name too long"),
        (&format!("--plot {}.svg", "n".repeat(300)), "too long"),
        ("--out run.csv --plot absent/run.svg", "absent/run.svg"),
    ] {
        lab.run(&format!("sim baseline --frames 1e12 {flags}")).ends(1, message);
    }
    lab.run("figures --out folder/locked.csv").ends(1, "cannot write");
    lab.refuses("sim baseline --frames 1e12 --out a.svg --plot folder/../a.svg", "the same file");
    for flags in ["--out run.csv", "--plot run.svg"] {
        on_full_disk(&lab, 0, &format!("sim baseline --frames 1e12 {flags}"))
            .ends(1, "cannot write");
    }
    assert_eq!(lab.files("."), ["folder", "pipe"]);
    assert!(fs::metadata(lab.path("pipe")).unwrap().file_type().is_fifo());
}

#[test]
fn progress_that_could_never_be_saved_is_reported_before_the_simulation() {
    let lab = Lab::new();
    fs::create_dir_all(lab.path(PROGRESS)).unwrap();
    lab.run(&format!("{ENDLESS} --force")).ends(1, "progress.json: it is a folder");
}

#[test]
fn a_link_and_a_file_mode_outlast_a_replacement() {
    let lab = Lab::new();
    lab.write("store/run.csv", "");
    fs::set_permissions(lab.path("store/run.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("store/run.csv", lab.path("link.csv")).unwrap();
    let printed = lab.ok(&format!("{UNCODED} --frames 1 --out link.csv --format csv"));
    assert_eq!(lab.read("store/run.csv"), printed);
    assert!(lab.path("link.csv").is_symlink());
    assert_eq!(fs::metadata(lab.path("link.csv")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn saves_that_fail_for_a_while_end_no_run() {
    let lab = Lab::new();
    let log = fs::File::create(lab.path("log")).unwrap();
    let running = Running::start(lab.command(ENDLESS).stderr(log));
    // No file can take the place of a folder, just as none replaces an open file on Windows.
    let running = running.until(|| {
        fs::remove_file(lab.path(PROGRESS)).is_ok() && fs::create_dir(lab.path(PROGRESS)).is_ok()
    });
    let running = running.until(|| lab.read("log").contains("keeps trying to save"));
    fs::remove_dir(lab.path(PROGRESS)).unwrap();
    let running = running.until(|| lab.read("log").contains("saved again"));
    assert_eq!(running.stop("TERM").status, Some(130));
    assert!(saved_frames(&lab) > 0);
}

#[test]
fn a_result_that_cannot_be_written_at_the_end_is_kept_in_the_checkpoint() {
    let lab = Lab::new();
    let running = start(&lab, RUN);
    fs::create_dir(lab.path("run.csv")).unwrap();
    running.finish().ends(1, "the same command resumes");
    fs::remove_dir(lab.path("run.csv")).unwrap();
    lab.run(RUN).ends(0, "which holds 400 frames");
    assert_eq!(lab.read("run.csv"), *UNBROKEN);
}

/// util-linux's `script` gives a shell a terminal, and types there what comes on its stdin.
#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_at_a_terminal_saves_and_stops_a_loop_of_runs() {
    use std::io::Write;

    let lab = Lab::new();
    // A job in the background of a script inherits SIGINT as ignored, and a shell cannot undo that.
    let script = "--default-signal=INT script --quiet";
    if finish(&mut lab.command_of("env", &format!("{script} --version"))).status != Some(0) {
        return;
    }
    let mut terminal = lab.command_of("env", &format!("{script} /dev/null --command"));
    terminal.arg(format!("for _ in 1; do \"$LAB\" {ENDLESS}; touch went-on; done"));
    terminal.env("LAB", PROGRAM).env("SHELL", "/bin/bash").stdin(std::process::Stdio::piped());
    let mut running = Running::start(&mut terminal).until(|| lab.path(PROGRESS).exists());
    let mut keyboard = running.child().stdin.take().unwrap();
    keyboard.write_all(b"\x03").unwrap();
    let outcome = running.finish();
    assert!(outcome.stdout.contains("the same command resumes"), "{outcome:?}");
    assert_eq!(lab.files("."), ["run.csv", "run.csv.checkpoint"]);
}
