//! The two number systems that the vectorised BCJR runs in.

use fearless_simd::prelude::Bytes;
use fearless_simd::u32x16;

use crate::simd::*;

/// Sums and products of path weights.
pub(super) trait Arithmetic {
    /// The weight of a path that cannot be.
    const IMPOSSIBLE: f32;
    /// The weight that a set of state metrics is scaled to.
    const CERTAIN: f32;
    /// The lowest log-likelihood that a label may have, relative to the best of its step.
    const LOWEST_LOG: f32;
    /// A step whose paths weigh less than this together cannot be trusted.
    const TRUSTED: f32;

    fn from_log<S: Simd>(log: V<S>) -> V<S>;
    fn log_ratio<S: Simd>(a: V<S>, b: V<S>) -> V<S>;
    fn plus<S: Simd>(a: V<S>, b: V<S>) -> V<S>;
    fn times<S: Simd>(a: V<S>, b: V<S>) -> V<S>;
    /// A product that starts a sum, and so must not underflow.
    fn first_term<S: Simd>(a: V<S>, b: V<S>) -> V<S>;
    /// `sum` plus a product.
    fn add_term<S: Simd>(sum: V<S>, a: V<S>, b: V<S>) -> V<S>;
    /// The factor that brings `largest` to about [`CERTAIN`](Self::CERTAIN).
    fn rescaling<S: Simd>(largest: V<S>) -> V<S>;
}

/// Probabilities: one fused multiply-add a branch.
///
/// State metrics are scaled to 2^58 and every sum starts from a floor of 2^-60, so no result is
/// ever denormal and the product of two metrics still fits. The floor invents paths that weigh
/// 2^-118 = e^-82 of the best metric. They matter only where the forward and backward recursions
/// contradict each other; [`TRUSTED`](Arithmetic::TRUSTED) allows e^-20 of contradiction, which
/// leaves them near e^-60 of the posterior.
pub(super) struct Probabilities;

impl Arithmetic for Probabilities {
    const IMPOSSIBLE: f32 = 1.0 / (1u64 << 60) as f32;
    const CERTAIN: f32 = (1u64 << 58) as f32;
    const LOWEST_LOG: f32 = -60.0;
    const TRUSTED: f32 = Self::CERTAIN * Self::CERTAIN * 2e-9;

    #[inline(always)]
    fn from_log<S: Simd>(log: V<S>) -> V<S> {
        exp(log)
    }

    #[inline(always)]
    fn log_ratio<S: Simd>(a: V<S>, b: V<S>) -> V<S> {
        ln_ratio(a, b)
    }

    #[inline(always)]
    fn plus<S: Simd>(a: V<S>, b: V<S>) -> V<S> {
        a + b
    }

    #[inline(always)]
    fn times<S: Simd>(a: V<S>, b: V<S>) -> V<S> {
        a * b
    }

    #[inline(always)]
    fn first_term<S: Simd>(a: V<S>, b: V<S>) -> V<S> {
        a.mul_add(b, Self::IMPOSSIBLE)
    }

    #[inline(always)]
    fn add_term<S: Simd>(sum: V<S>, a: V<S>, b: V<S>) -> V<S> {
        a.mul_add(b, sum)
    }

    #[inline(always)]
    fn rescaling<S: Simd>(largest: V<S>) -> V<S> {
        // A power of two, by arithmetic on the exponent field: exact, and no division.
        let exponent = largest.bitcast::<u32x16<S>>() & 0x7f80_0000;
        (u32x16::splat(largest.simd, Self::CERTAIN.to_bits() + 1f32.to_bits()) - exponent).bitcast()
    }
}

/// Logarithms, with the exact max*: several times slower, but never out of range.
pub(super) struct Logarithms;

impl Arithmetic for Logarithms {
    const IMPOSSIBLE: f32 = -1e30;
    const CERTAIN: f32 = 0.0;
    const LOWEST_LOG: f32 = -1e20;
    const TRUSTED: f32 = f32::MIN;

    #[inline(always)]
    fn from_log<S: Simd>(log: V<S>) -> V<S> {
        log
    }

    #[inline(always)]
    fn log_ratio<S: Simd>(a: V<S>, b: V<S>) -> V<S> {
        a - b
    }

    #[inline(always)]
    fn plus<S: Simd>(a: V<S>, b: V<S>) -> V<S> {
        a.max(b) + ln(exp(-(a - b).abs()) + 1.0)
    }

    #[inline(always)]
    fn times<S: Simd>(a: V<S>, b: V<S>) -> V<S> {
        a + b
    }

    #[inline(always)]
    fn first_term<S: Simd>(a: V<S>, b: V<S>) -> V<S> {
        a + b
    }

    #[inline(always)]
    fn add_term<S: Simd>(sum: V<S>, a: V<S>, b: V<S>) -> V<S> {
        Self::plus(sum, a + b)
    }

    #[inline(always)]
    fn rescaling<S: Simd>(largest: V<S>) -> V<S> {
        -largest
    }
}
