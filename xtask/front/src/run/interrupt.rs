//! Ctrl-C, and the SIGTERM that a scheduler sends at its time limit.
//!
//! SIGHUP is left alone, so that `nohup` keeps working.

use std::io::{IsTerminal, stderr, stdin, stdout};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use crate::console::note;
use crate::failure::{Failure, INTERRUPTED, Result};

/// Signals within this time of the first count as one: `timeout` and Slurm send theirs twice.
const ECHO: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_millis(50);

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// Whether a SIGINT has come, which is what Ctrl-C sends.
static IS_CTRL_C: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static DEFERRED: AtomicBool = AtomicBool::new(false);

/// From now on a signal ends the process with status 130.
pub(crate) fn listen() -> Result<()> {
    let signalled = Arc::new(AtomicBool::new(false));
    let failed = |error| Failure::Run(format!("cannot listen for Ctrl-C: {error}"));
    #[cfg(not(target_arch = "wasm32"))]
    for signal in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM] {
        let ctrl_c = (signal == signal_hook::consts::SIGINT).then_some(&*IS_CTRL_C);
        for flag in ctrl_c.into_iter().chain([&*REQUESTED, &signalled]) {
            signal_hook::flag::register(signal, flag.clone()).map_err(failed)?;
        }
    }
    thread::Builder::new().spawn(move || supervise(&signalled)).map(drop).map_err(failed)
}

/// From now on the first signal only sets [`is_requested`], so that the run can save its work.
pub(crate) fn defer() {
    DEFERRED.store(true, SeqCst);
}

/// Whether a signal has asked the run to stop.
pub(crate) fn is_requested() -> bool {
    REQUESTED.load(SeqCst)
}

/// Fails once a signal has asked the run to stop.
pub(crate) fn stop_if_asked() -> Result<()> {
    if is_requested() { Err(Failure::Interrupted) } else { Ok(()) }
}

fn supervise(signalled: &AtomicBool) {
    let wait = || {
        while !signalled.load(SeqCst) {
            thread::sleep(POLL);
        }
    };
    wait();
    if DEFERRED.load(SeqCst) {
        thread::sleep(ECHO);
        signalled.store(false, SeqCst);
        note!("stopping in a moment; Ctrl-C again quits at once");
        wait();
    }
    pass_on_ctrl_c();
    std::process::exit(INTERRUPTED.into());
}

/// After a Ctrl-C at a terminal, lets that signal end the process. Call it when all is saved.
///
/// A Unix shell stops a loop only if its command has died of the signal, and then shows the status
/// 130 all the same. A program that has signalled us without a terminal expects that status itself.
pub(crate) fn pass_on_ctrl_c() {
    let has_terminal = stdin().is_terminal() || stdout().is_terminal() || stderr().is_terminal();
    if IS_CTRL_C.load(SeqCst) && has_terminal {
        #[cfg(unix)]
        let _ = signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGINT);
    }
}
