//! V-BLAST, the paper's "decoder according to \[1\]": decide the most reliable symbol, cancel it,
//! and go on with the rest.

mod fast;
mod literal;

pub(super) use fast::fast;
pub(super) use literal::literal;

use crate::{Params, Receiver};

/// The a of P = (Λ + aI)⁻¹: 0 forces zeros, and 1 minimises the mean squared error.
fn loading(params: &Params) -> f64 {
    f64::from(params.receiver == Receiver::VblastMmse)
}

/// The place of the least of `variances`: the first, where symmetry of the code makes them tie.
fn most_reliable(variances: &[f64]) -> usize {
    let least = variances.iter().copied().fold(f64::INFINITY, f64::min);
    variances.iter().position(|variance| variance - least <= 1e-9 * least.abs()).unwrap_or(0)
}
