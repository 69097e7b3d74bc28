//! Results to stdout and messages to stderr. Unlike `println!`, neither panics on a closed pipe.

use std::cell::RefCell;
use std::io::{ErrorKind, Write};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::MultiProgress;

use crate::failure::{Failure, Result};

/// The progress bars on the terminal, which make way for anything that is printed.
pub(crate) static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

static CLOSED: AtomicBool = AtomicBool::new(false);

/// Takes each line that would go to stderr.
type Listener = Box<dyn Fn(&str)>;

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

/// Does `work`, and gives its notes to `listener` in the place of stderr. That holds for this
/// thread alone, so several requests can run at once.
pub fn with_notes<T>(listener: impl Fn(&str) + 'static, work: impl FnOnce() -> T) -> T {
    let before = LISTENER.replace(Some(Box::new(listener)));
    let done = work();
    LISTENER.set(before);
    done
}

/// Writes `text` to stdout. A reader that has gone away is no error: see [`is_closed`].
pub(crate) fn print(text: &str) -> Result<()> {
    if cfg!(test) {
        // The test harness captures only what the macro prints.
        print!("{text}");
        return Ok(());
    }
    let mut stdout = std::io::stdout();
    match BARS.suspend(|| stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush())) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            CLOSED.store(true, Ordering::Relaxed)
        }
        Err(error) => return Err(Failure::Run(format!("cannot write to stdout: {error}"))),
        Ok(()) => {}
    }
    Ok(())
}

/// Whether [`print()`] has found that nobody reads stdout any more.
pub(crate) fn is_closed() -> bool {
    CLOSED.load(Ordering::Relaxed)
}

/// Writes a line to stderr. If that fails there is nowhere left to say so.
pub(crate) fn write_note(line: &str) {
    if LISTENER.with_borrow(|listener| listener.as_ref().map(|listener| listener(line))).is_some() {
        return;
    }
    if cfg!(test) {
        return eprintln!("{line}");
    }
    let _ = BARS.suspend(|| std::io::stderr().write_all(format!("{line}\n").as_bytes()));
}

/// Writes a formatted line to stderr.
macro_rules! note {
    ($($message:tt)+) => { $crate::console::write_note(&format!($($message)+)) };
}
pub(crate) use note;

/// The items with commas between them; of many, only the first few and the last.
pub(crate) fn listed(items: &[impl ToString]) -> String {
    const MOST: usize = 20;
    let mut words: Vec<String> = items.iter().take(MOST).map(ToString::to_string).collect();
    if let Some(last) = items.last().filter(|_| items.len() > MOST) {
        words.push(format!("... {} ({} in all)", last.to_string(), items.len()));
    }
    words.join(", ")
}
