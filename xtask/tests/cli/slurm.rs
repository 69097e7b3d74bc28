//! The Slurm scripts, against stand-ins for Slurm's commands.
//! `scripts/slurm/try-locally.sh` runs them on a real one.

use std::process::Command;

use crate::lab::{Lab, Outcome, PROGRAM, UNCODED, finish};
use crate::running::Running;

const SCRIPTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../scripts/slurm");

/// Shell functions, which bash prefers to any real Slurm. They note their calls in `calls`.
const STAND_INS: &str = r#"
scontrol() { echo "${CONFIG:?}"; }
scancel() { echo "scancel $*" >>calls; return "${SCANCEL_STATUS:-0}"; }
sbatch() {
    echo "sbatch $* ${SBATCH_ARRAY_INX:-}${SLURM_CPUS_PER_TASK:-}" >>calls
    if [[ $* == *--array* ]]; then echo "${ARRAY_ID:-41}"; else echo 42; return "${MERGE_STATUS:-0}"; fi
}
"#;

fn script(lab: &Lab, name: &str, line: &str, variables: &[(&str, &str)]) -> Command {
    lab.write("stand-ins.sh", STAND_INS);
    let mut command = lab.command_of("bash", "");
    command.arg(format!("{SCRIPTS}/{name}"));
    if name != "submit.sh" {
        command.arg(PROGRAM);
    }
    command.args(line.split(' ')).env_clear().env("PATH", "/usr/bin:/bin");
    command.env("BASH_ENV", "./stand-ins.sh").env("OFDM_LAB", PROGRAM);
    command.env("SLURM_ARRAY_TASK_ID", "0").envs(variables.iter().copied());
    command
}

fn submit(lab: &Lab, shards: u32, variables: &[(&str, &str)]) -> Outcome {
    lab.write("calls", "");
    let line = format!("{shards} run.csv {UNCODED} --frames 40");
    finish(&mut script(lab, "submit.sh", &line, variables))
}

/// What shard 0 of 1 prints, with `flags` beside those of a short run.
fn shard(lab: &Lab, flags: &str, variables: &[(&str, &str)]) -> String {
    let line = format!("1 . {UNCODED} --frames 40{flags}");
    finish(&mut script(lab, "shard.sbatch", &line, variables)).ends(0, "").stdout
}

#[test]
fn more_shards_than_an_array_holds_are_refused_before_any_is_submitted() {
    let Some(_) = crate::lab::checkout() else { return };
    let lab = Lab::new();
    let lower = "MaxArraySize = 5001\nSchedulerParameters = bf_continue,max_array_tasks=300";
    for (config, limit) in [("", 1001), ("MaxArraySize            = 5001", 5001), (lower, 300)] {
        submit(&lab, limit + 1, &[("CONFIG", config)]).ends(2, &format!("at most {limit} tasks"));
        assert_eq!(lab.read("calls"), "");
        submit(&lab, limit, &[("CONFIG", config)]).ends(0, "");
        assert!(lab.read("calls").contains(&format!("--array=0-{} ", limit - 1)));
    }
}

#[test]
fn a_shard_uses_the_cpus_that_it_was_given() {
    let Some(_) = crate::lab::checkout() else { return };
    let (node, task) = (("SLURM_CPUS_ON_NODE", "6"), ("SLURM_CPUS_PER_TASK", "3"));
    assert!(shard(&Lab::new(), "", &[node]).contains("on 6 threads"));
    assert!(shard(&Lab::new(), "", &[node, task]).contains("on 3 threads"));
}

#[test]
fn a_refused_merge_job_takes_the_shards_out_of_the_queue_or_says_how() {
    let Some(_) = crate::lab::checkout() else { return };
    let lab = Lab::new();
    submit(&lab, 2, &[("MERGE_STATUS", "1")]).ends(1, "(job 41) were cancelled");
    assert!(lab.read("calls").ends_with("scancel 41\n"));
    let stuck = [("MERGE_STATUS", "1"), ("SCANCEL_STATUS", "1"), ("ARRAY_ID", "41;far")];
    submit(&lab, 2, &stuck).ends(1, "end them with 'scancel --clusters=far 41'");
}

#[test]
fn the_merge_follows_the_shards_to_their_cluster_with_whole_paths() {
    let Some(_) = crate::lab::checkout() else { return };
    let lab = Lab::new();
    let stale = [("SBATCH_ARRAY_INX", "stale"), ("SLURM_CPUS_PER_TASK", "stale")];
    submit(&lab, 2, &[("ARRAY_ID", "41;far"), stale[0], stale[1]]).ends(0, "");
    let calls = lab.read("calls");
    assert!(calls.contains("--clusters=far --dependency=afterok:41 "), "{calls}");
    assert!(calls.contains("/run.csv.shards sim ") && !calls.contains("stale"), "{calls}");
}

#[test]
fn what_would_fail_in_every_shard_is_refused_at_once() {
    let Some(_) = crate::lab::checkout() else { return };
    let lab = Lab::new();
    for (line, message) in [
        ("run.csv sim baseline --frames 9 --threads 2", "leave out --threads"),
        ("run.csv sim baseline --frames 9 --out=a.csv", "leave out --out"),
        ("run.csv sim baseline --frames 9 --plot a.svg", "leave out --plot"),
        ("run.csv sim baseline", "--shard needs --frames"),
        ("a\\b.csv sim baseline --frames 9", "cannot name a log"),
    ] {
        finish(&mut script(&lab, "submit.sh", &format!("2 {line}"), &[])).ends(2, message);
    }
    assert_eq!(lab.files("."), ["stand-ins.sh"]);
}

#[test]
fn a_signal_to_the_script_alone_reaches_the_program() {
    let Some(_) = crate::lab::checkout() else { return };
    let lab = Lab::new();
    let mut command = script(&lab, "shard.sbatch", "1 . sim baseline --frames 1e12", &[]);
    let running =
        Running::start(&mut command).until(|| lab.path("0.csv.checkpoint/progress.json").exists());
    running.stop("TERM").ends(130, "progress is saved");
    assert!(!lab.path("0.done").exists());
}

#[test]
fn a_finished_shard_of_another_build_stands_only_with_resume() {
    let Some(_) = crate::lab::checkout() else { return };
    let lab = Lab::new();
    shard(&lab, "", &[]);
    assert!(shard(&lab, "", &[]).contains("already done"));
    lab.write("0.done", format!("1{}", lab.read("0.done")));
    assert!(shard(&lab, " --resume", &[]).contains("already done"));
    assert!(!shard(&lab, "", &[]).contains("already done"));
    finish(&mut script(&lab, "merge.sbatch", "1 . run.csv", &[])).ends(0, "");
    assert_eq!(lab.read("run.csv"), lab.ok(&format!("{UNCODED} --frames 40 --format csv")));
}
