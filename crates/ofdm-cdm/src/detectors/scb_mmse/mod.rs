//! The soft chip based MMSE detector of Section 3.3: each chip is equalised alone, then the block
//! is despread.
//!
//! The paper's chip variance Q counts the wanted symbol as unknown, so it differs from symbol to
//! symbol and never falls below E_S/N. Our `scb-common` takes the variance that the chips really
//! have. One filter then serves the block, and becomes the matched filter as the priors improve.

mod fast;
mod literal;

pub(super) use fast::{Fast, FastCommon};
pub(super) use literal::{literal, literal_common};
