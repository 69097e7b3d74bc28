//! The BCJR algorithm: the exact posterior of every bit of a codeword.
//!
//! `plain` is the textbook form. `batch` is its vectorised twin, whose `recursion` runs the
//! `butterflies` on a code's `labels` in either `arithmetic`, and meets its inputs and outputs
//! through a `port`.

mod arithmetic;
mod batch;
mod butterflies;
mod labels;
mod plain;
mod port;
mod recursion;

pub use batch::Bcjr;
pub use plain::{BitPosteriors, LabelPosteriors, bcjr, bcjr_bits};
pub use port::CodedOutput;
pub(crate) use recursion::DataOutput;
