//! Serial nulling, decoding and cancellation, with the ordering criteria of Section VI.

mod fast;
mod literal;

pub(super) use fast::Fast;
pub(super) use literal::literal;
