//! Mutual information: that of Gaussian LLRs, and that which a constellation can carry.

use std::f64::consts::{LN_2, TAU};

use super::Diversity;
use crate::primitives::modulation::Modulation;

/// Beyond this deviation J is 1 to double precision.
const LARGEST_SIGMA: f64 = 20.0;

/// The information, in bit, between a bit and an LLR that is Gaussian with deviation `sigma` and
/// mean ±`sigma`²/2.
///
/// Source: [ten Brink 2001](crate#sources).
///
/// ```
/// // BPSK carries half a bit at Es/N0 = -2.82 dB, where sigma² = 8 Es/N0.
/// let sigma = (8.0 * shared::from_db(-2.82)).sqrt();
/// assert!((shared::theory::j_function(sigma) - 0.5).abs() < 1e-3);
/// ```
pub fn j_function(sigma: f64) -> f64 {
    // The trapezoid rule converges geometrically on a smooth integrand with Gaussian tails.
    const STEP: f64 = 0.02;
    let loss = |x: f64| {
        let llr = sigma * (sigma / 2.0 + x);
        libm::exp(-x * x / 2.0) * libm::log1p(libm::exp(-llr))
    };
    let integral: f64 = (-600..=600).map(|i| loss(f64::from(i) * STEP)).sum();
    (1.0 - integral * STEP / TAU.sqrt() / LN_2).max(0.0)
}

/// The deviation at which [`j_function`] gives `information`, from 0 to 1.
///
/// ```
/// assert!((shared::theory::j_inverse(0.5) - 2.04).abs() < 0.01);
/// ```
pub fn j_inverse(information: f64) -> f64 {
    if information <= 0.0 {
        return 0.0;
    }
    let (mut low, mut high) = (0.0, LARGEST_SIGMA);
    for _ in 0..40 {
        let middle = (low + high) / 2.0;
        *(if j_function(middle) < information { &mut low } else { &mut high }) = middle;
    }
    high
}

/// The most bits that a symbol of `modulation` can carry at a mean Es/N0 of `esn0`, if all points
/// are equally likely, the receiver knows the gain, and a codeword meets many independent gains.
///
/// ```
/// use shared::{modulation::Modulation, theory::{Diversity, capacity}};
///
/// // A code of rate 1/2 on QPSK needs an Eb/N0 of 0.19 dB.
/// let bits = capacity(Modulation::Qpsk, Diversity::Awgn, shared::from_db(0.19));
/// assert!((bits - 1.0).abs() < 1e-3);
/// ```
pub fn capacity(modulation: Modulation, diversity: Diversity, esn0: f64) -> f64 {
    const STEP: f64 = 0.4;
    let levels = modulation.levels();
    // On one axis, in noise n of variance 1: what is left unknown of a level x is the logarithm
    // of the sum over all levels x' of p(y | x')/p(y | x). The levels are symmetric.
    let unknown = |gain: f64| {
        let (amplitude, mut total) = ((2.0 * gain * esn0).sqrt(), 0.0);
        for x in &levels[levels.len() / 2..] {
            for n in (-13..=13).map(|i| f64::from(i) * STEP) {
                let gaps = levels.iter().map(|other| amplitude * (x - other));
                let exponents = gaps.map(|gap| -gap * (n + gap / 2.0)).filter(|&e| e > -20.0);
                total += libm::exp(-n * n / 2.0) * libm::log2(exponents.map(libm::exp).sum());
            }
        }
        total * STEP / TAU.sqrt() / (levels.len() / 2) as f64
    };
    (modulation.bits() as f64 - modulation.axes() as f64 * diversity.mean(unknown)).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inverse_undoes_the_function() {
        for information in [0.0, 0.01, 0.5, 0.999] {
            assert!((j_function(j_inverse(information)) - information).abs() < 1e-9);
        }
    }
}
