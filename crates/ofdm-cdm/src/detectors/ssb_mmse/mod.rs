//! The soft symbol based MMSE detector of Section 3.2: the best linear estimate of each symbol,
//! given the means and variances of the others.

mod fast;
mod literal;

pub(super) use fast::Fast;
pub(super) use literal::literal;
