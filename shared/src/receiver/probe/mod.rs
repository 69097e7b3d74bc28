//! Records the inner signals of one frame, for the command `inspect`.
//!
//! Call these functions where a signal arises. Outside `inspect` they do nothing, and leave their
//! closures uncalled. A [turbo loop](crate::turbo) records its bits and LLRs by itself. With
//! [`transmitted`], [`received`] and [`equalised`] the picture also shows the channel and the
//! symbols, and [`set`] and [`push`] add signals of your own to the test vectors.
//!
//! ```
//! use shared::{Complex, probe};
//!
//! fn zero_forcing(r: Complex, h: Complex, n0: f64) -> Complex {
//!     probe::equalised(|| (r / h, n0 / h.norm_sqr()));
//!     probe::push("gain_db", || 10.0 * h.norm_sqr().log10());
//!     r / h
//! }
//! # assert_eq!(zero_forcing(Complex::I, Complex::I, 0.1), Complex::ONE);
//! ```

#[doc(hidden)]
pub mod name;
mod recording;
mod value;
mod view;

use std::cell::{Cell, RefCell};
use std::ops::Range;

#[doc(hidden)]
pub use recording::{Recording, Signals};
#[doc(hidden)]
pub use value::Value;
#[doc(hidden)]
pub use view::{Stroke, Trace, View};

use crate::Complex;
use crate::batch::{PerFrame, frame};
use crate::primitives::modulation::Constellation;

thread_local! {
    /// The lane of the batch that is being listened to.
    static LANE: Cell<Option<usize>> = const { Cell::new(None) };
    /// The pass to which signals belong; 0 before the first.
    static PASS: Cell<usize> = const { Cell::new(0) };
    static RECORDING: RefCell<Recording> = RefCell::default();
}

/// Does `work`, and returns what it recorded of the frame in `lane`.
pub(crate) fn listen(lane: usize, work: impl FnOnce()) -> Recording {
    /// Ends the listening even if `work` panics, or the thread would skip frames from then on.
    struct Listening;
    impl Drop for Listening {
        fn drop(&mut self) {
            LANE.set(None);
        }
    }
    let _listening = Listening;
    LANE.set(Some(lane));
    PASS.set(0);
    RECORDING.take();
    work();
    RECORDING.take()
}

/// The lane that is being listened to, if one is.
#[doc(hidden)]
pub fn lane() -> Option<usize> {
    LANE.get()
}

/// The lanes that a [`Link`](crate::simulation::Link) which works frame by frame must go through:
/// the first `frames`, or under `inspect` the one that is recorded. A turbo loop sees to this
/// itself.
pub fn lanes(frames: usize) -> Range<usize> {
    lane().map_or(0..frames, |lane| lane..lane + 1)
}

/// Signals belong to pass `number` from here on. Until the first call they belong to the frame.
/// A turbo loop sees to this itself.
pub fn pass(number: usize) {
    PASS.set(number);
}

/// Records a whole signal: a `bool`, `usize`, `f64` or [`Complex`], or vectors of them to any
/// depth.
pub fn set<T: Into<Value>>(name: &'static str, value: impl FnOnce() -> T) {
    store(name, value, |signal, value| *signal = value);
}

/// Records a whole signal from a buffer of the batch.
#[doc(hidden)]
pub fn tap<T: PerFrame<Value: Into<Value>>>(name: &'static str, batch: &[T]) {
    if let Some(lane) = lane() {
        set(name, || frame(batch, lane));
    }
}

/// Records the `symbols` that the mapper sends, and the `constellation` that they come from.
pub fn transmitted(constellation: &Constellation, symbols: &[Complex]) {
    set(name::CONSTELLATION, || constellation.points().to_vec());
    set(name::SYMBOLS, || symbols.to_vec());
}

/// Records what the receiver knows: the `gains`, the variance of the noise, and what `arrived`.
pub fn received(gains: &[Complex], noise_variance: f64, arrived: &[Complex]) {
    set(name::CHANNEL, || gains.to_vec());
    set(name::NOISE_VARIANCE, || noise_variance);
    set(name::RECEIVED, || arrived.to_vec());
}

/// Adds the unbiased `estimate` of the next symbol, and the variance of its error.
pub fn equalised(estimate: impl FnOnce() -> (Complex, f64)) {
    if lane().is_some() {
        let (z, variance) = estimate();
        push(name::EQUALISED, || z);
        push(name::EQUALISED_VARIANCE, || variance);
    }
}

/// Adds an entry, of a type that [`set`] takes, to the end of a signal.
pub fn push<T: Into<Value>>(name: &'static str, entry: impl FnOnce() -> T) {
    store(name, entry, |signal, entry| signal.list().push(entry));
}

/// Adds an entry to the end of one row of a signal.
#[doc(hidden)]
pub fn push_to<T: Into<Value>>(name: &'static str, row: usize, entry: impl FnOnce() -> T) {
    store(name, entry, |signal, entry| {
        let rows = signal.list();
        rows.resize(rows.len().max(row + 1), Value::EMPTY.clone());
        rows[row].list().push(entry);
    });
}

#[inline]
fn store<T: Into<Value>>(
    name: &'static str,
    value: impl FnOnce() -> T,
    put: impl FnOnce(&mut Value, Value),
) {
    if lane().is_some() {
        let value = value().into();
        RECORDING.with_borrow_mut(|all| put(all.part(PASS.get()).entry(name), value));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_computed_or_skipped_unless_someone_listens() {
        let crashed = std::panic::catch_unwind(|| listen(3, || panic!("a faulty detector")));
        assert!(crashed.is_err());
        set("unheard", || -> f64 { unreachable!() });
        assert_eq!(lanes(16), 0..16);
    }

    #[test]
    fn signals_land_in_their_pass_and_row() {
        let recording = listen(5, || {
            assert_eq!(lanes(16), 5..6);
            tap("bits", &[1u16 << 5, 1 << 4]);
            for (number, row, entry) in [(2, 1, 1.0), (1, 0, 2.0), (2, 0, 3.0), (2, 1, 4.0)] {
                pass(number);
                push_to("rows", row, || entry);
            }
        });
        assert_eq!(recording.frame.get("bits").to_string(), "[1,0]");
        let rows = recording.passes.iter().map(|signals| signals.get("rows").to_string());
        assert_eq!(Vec::from_iter(rows), ["[[2.0]]", "[[3.0],[1.0,4.0]]"]);
    }
}
