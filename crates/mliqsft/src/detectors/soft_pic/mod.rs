//! Our addition: soft parallel interference cancellation.
//!
//! Each pass cancels the other layers' expected symbols, filters what is left with regard to how
//! sure they are, and runs BCJR on each rail. Its level probabilities give the next pass's means,
//! and one variance for a layer and carrier: half the sum over the four rails. With that one
//! variance, s₁ and s₂ stay orthogonal.

mod fast;
mod literal;

pub(super) use fast::Fast;
pub(super) use literal::literal;

/// No symbol counts as surer than this, as the filter divides by the variance.
const LEAST_VARIANCE: f64 = 1e-6;
