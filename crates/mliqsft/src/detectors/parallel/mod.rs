//! Parallel nulling, decoding and cancellation (Section VI). The genie is one pass of its
//! cancellation, given the true symbols.

mod fast;
mod literal;

pub(super) use fast::Fast;
pub(super) use literal::{cancel, literal};
