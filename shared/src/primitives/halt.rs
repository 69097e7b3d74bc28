//! Ends the frames under way when their run is given up. For this workspace only.
//!
//! One batch can take a minute. A program that goes on after Ctrl-C, as Python does, should neither
//! wait so long nor be left with threads that still compute. So slow loops call [`check`], which
//! unwinds to the engine, and the engine drops the batch.

use std::cell::OnceCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static IS_ASKED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// What unwinds in the place of a panic's message.
struct Halted;

/// From now on, [`check`] ends this thread's batch once `is_asked` is set.
pub fn on(is_asked: Arc<AtomicBool>) {
    IS_ASKED.with(|flag| _ = flag.set(is_asked));
}

/// Ends this thread's batch if its run has been given up.
pub fn check() {
    if IS_ASKED.with(|flag| flag.get().is_some_and(|flag| flag.load(Ordering::Relaxed))) {
        now();
    }
}

/// Ends this thread's batch.
pub(crate) fn now() -> ! {
    // Unlike `panic!`, this prints nothing.
    panic::resume_unwind(Box::new(Halted))
}

/// What `work` gives, or `None` if it was ended. What it was changing must then be dropped.
pub(crate) fn unless_ended<T>(work: impl FnOnce() -> T) -> Option<T> {
    match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(found) => Some(found),
        Err(cause) if cause.is::<Halted>() => None,
        Err(cause) => panic::resume_unwind(cause),
    }
}
