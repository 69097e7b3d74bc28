//! The MAP detector of Section 3.1, which weighs every block that could have been sent.

mod fast;
mod literal;

pub(super) use fast::Fast;
pub(super) use literal::literal;
