//! Our addition: expectation propagation, with one variance a block.
//!
//! Where the cascade feeds back hard decisions and a predicted error rate, this feeds back each
//! symbol's posterior mean μ and the block's mean posterior variance ω. From that Gaussian it
//! divides out the one that the filter itself supplied, of mean z and variance τ:
//!
//! m = (τμ - ωz)/(τ - ω) and v = ωτ/(τ - ω).
//!
//! The filter predicts τ as a mean over all blocks. At a high SNR what is left in z comes from the
//! few weakest subcarriers, so a single block can have several times as much. With the predicted τ
//! such a block would be certain of its wrong decisions, and keep them. Hence τ is never taken
//! below the scatter that the block shows: the mean of |z - ŝ|², with ŝ the nearest point.

mod fast;
mod literal;

pub(super) use fast::fast;
pub(super) use literal::literal;

/// ω is held above this, far below any noise, so that v stays a normal number.
const LEAST_VARIANCE: f64 = 1e-20;
/// ω is held below this share of τ, without which the quotient might be no Gaussian.
const MAX_SHARE: f64 = 0.9;
