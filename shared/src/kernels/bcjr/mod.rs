//! The BCJR algorithm for a batch. The textbook form is `primitives/coding/bcjr.rs`.
//!
//! `batch` is the decoder. Its `recursion` runs the `butterflies` in either `arithmetic`: one by one
//! on the `labels` of a small code, or by the `classes` of a large one. It reads its inputs and
//! writes its outputs through a `port`. `rows` runs it on codewords that are not laid out as a batch.

mod arithmetic;
mod batch;
mod butterflies;
mod classes;
mod labels;
mod port;
mod recursion;
mod rows;

pub use batch::Bcjr;
pub use port::CodedOutput;
pub(crate) use recursion::DataOutput;
