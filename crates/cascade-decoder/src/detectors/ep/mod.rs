//! Our addition: expectation propagation, with one variance a block.
//!
//! Where the cascade feeds back hard decisions and a predicted error rate, this feeds back each
//! symbol's posterior mean μ and the block's mean posterior variance ω. From that Gaussian it
//! divides out the one that the filter itself supplied, of mean z and variance τ:
//!
//! m = (τμ - ωz)/(τ - ω) and v = ωτ/(τ - ω).
//!
//! If ω is not below τ the quotient is no Gaussian, and m and v stay as they were.

mod fast;
mod literal;

pub(super) use fast::fast;
pub(super) use literal::literal;

/// ω is held above this.
const LEAST_VARIANCE: f64 = 1e-12;
