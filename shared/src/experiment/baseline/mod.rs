//! The textbook link that every paper departs from: a convolutional code, a random bit
//! interleaver, Gray QAM, a flat channel, an exact demapper and one pass of BCJR.

mod link;
mod parameters;
mod theory;

pub use link::Frame;
pub use parameters::{Channel, Code, Params};
