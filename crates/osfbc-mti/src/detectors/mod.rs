//! The space-frequency detectors, each in a literal and a fast form.
//!
//! The literal forms see a block as the matrices of `block`, the fast ones as the sums of `gram`.

pub(crate) mod app;
mod block;
mod checked;
pub(crate) mod genie;
mod gram;
pub(crate) mod mmse;

pub(crate) use checked::Checked;

/// Samples are rounded to single precision, so a tone cannot be nulled to less than this share of
/// its power. Both forms allow for that much noise where they null one.
const DEEPEST_NULL: f64 = 1e-12;
