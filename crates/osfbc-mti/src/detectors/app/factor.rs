//! Positive numbers of any size, in single precision.

use shared::simd::fearless_simd::Bytes;
use shared::simd::*;

/// Adding this to the bits of an `f32` doubles it.
const OCTAVE: f32 = (1 << 23) as f32;
/// No number is scaled down by more octaves, so that it stays normal times two more mantissas.
pub(super) const DEPTH: f32 = 124.0;

/// The `mantissa`, which is near 1, times 2 to the power of a whole number of `octaves`.
#[derive(Clone, Copy)]
pub(super) struct Factor<S: Simd> {
    pub(super) octaves: Narrow<S>,
    pub(super) mantissa: Narrow<S>,
}

impl<S: Simd> Factor<S> {
    /// 2^x.
    #[inline(always)]
    pub(super) fn exp2(x: Narrow<S>) -> Self {
        Self::exp2_both_ways(x)[0]
    }

    /// 2^x and 2^-x.
    #[inline(always)]
    pub(super) fn exp2_both_ways(x: Narrow<S>) -> [Self; 2] {
        let octaves = x.round_ties_even();
        let [up, down] = exp2_both_ways(x - octaves);
        [Self { octaves, mantissa: up }, Self { octaves: -octaves, mantissa: down }]
    }

    /// As a plain number, after a `shift` that takes its octaves to zero or below.
    #[inline(always)]
    pub(super) fn shifted(self, shift: Shift<S>) -> Narrow<S> {
        let exponent = self.octaves.mul_add(OCTAVE, shift.0).max(-DEPTH * OCTAVE);
        (self.mantissa.bitcast::<S::i32s>() + exponent.to_int::<S::i32s>()).bitcast()
    }
}

/// A whole number of octaves, as the bits of an `f32` count them.
#[derive(Clone, Copy)]
pub(super) struct Shift<S: Simd>(Narrow<S>);

impl<S: Simd> Shift<S> {
    #[inline(always)]
    pub(super) fn by(octaves: Narrow<S>) -> Self {
        Self(octaves * OCTAVE)
    }
}
