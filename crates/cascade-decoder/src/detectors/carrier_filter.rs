//! Cancellation and MMSE filter by transforms alone, in O(N log N).
//!
//! If all symbols have the same residual variance v, then I + vΛ is diagonal on the subcarriers.
//! With the weights f_k = 1/(1 + v d_k), the prior means m become the unbiased estimates
//!
//! z_i = m_i + u_i/b_i, where u = Cᴴ(f ⊙ (ỹ - d ⊙ Cm)) and b_i = Σ_k |C_ki|² f_k d_k.

use shared::simd::*;

use crate::air::Air;
use crate::transmitter::{Encoder, mean};

/// Stands in for a zero that would be divided by.
const TINY: f32 = 1e-24;

pub(super) struct CarrierFilter {
    encoder: Encoder,
    /// f_k.
    weights: Vec<Lanes>,
    /// b_i.
    gains: Vec<Lanes>,
    work: Vec<ComplexLanes>,
}

impl CarrierFilter {
    pub(super) fn new(air: &Air) -> Self {
        let n = air.block_length();
        Self {
            encoder: air.encoder.clone(),
            weights: vec![Lanes::ZERO; n],
            gains: vec![Lanes::ZERO; n],
            work: vec![ComplexLanes::ZERO; n],
        }
    }

    /// Sets f_k = 1/(`noise` + v d_k), and the gains of the subcarriers to f_k d_k.
    #[inline(always)]
    fn weigh<S: Simd>(&mut self, simd: S, air: &Air, noise: f32, v: V<S>) {
        for ((weight, gain), d) in self.weights.iter_mut().beside(&mut self.gains).beside(&air.snrs)
        {
            let d = d.load(simd);
            let f = splat(simd, 1.0) / v.mul_add(d, noise).max(TINY);
            weight.store(f);
            gain.store(f * d);
        }
    }

    /// The filter for the variance `v`. `noise` is 1, or 0 to force zeros.
    #[simd]
    pub(super) fn design<S: Simd>(&mut self, simd: S, air: &Air, noise: f32, v: Lanes) {
        self.weigh(simd, air, noise, v.load(simd));
        self.encoder.gram_diagonal(simd, &mut self.gains);
    }

    /// γ_i = b_i/A_ii of that filter, where A_ii = Σ_k |C_ki|² f_k.
    #[simd]
    pub(super) fn predict<S: Simd>(&mut self, simd: S, sinrs: &mut [Lanes]) {
        sinrs.copy_from_slice(&self.weights);
        self.encoder.gram_diagonal(simd, sinrs);
        for (sinr, gain) in sinrs.iter_mut().beside(&self.gains) {
            sinr.store(gain.load(simd) / sinr.load(simd));
        }
    }

    /// The filter that gives all symbols the mean b of the b_i. Returns the variance of z, which is
    /// 1/b - v, here without the subtraction.
    #[simd]
    pub(super) fn design_for_mean<S: Simd>(&mut self, simd: S, air: &Air, v: V<S>) -> V<S> {
        self.weigh(simd, air, 1.0, v);
        let b = mean(simd, &self.gains).max(TINY);
        for gain in &mut self.gains {
            gain.store(b);
        }
        mean(simd, &self.weights) / b
    }

    /// Turns `values` from m into z, for the blocks whose subcarriers are `matched`.
    #[simd]
    pub(super) fn equalise<S: Simd>(
        &mut self,
        simd: S,
        air: &Air,
        matched: &[ComplexLanes],
        values: &mut [ComplexLanes],
    ) {
        let n = self.work.len();
        for (values, matched) in values.chunks_exact_mut(n).beside(matched.chunks_exact(n)) {
            self.work.copy_from_slice(values);
            self.encoder.encode(simd, &mut self.work);
            for k in 0..n {
                let expected = self.work[k].load(simd) * air.snrs[k].load(simd);
                self.work[k].store((matched[k].load(simd) - expected) * self.weights[k].load(simd));
            }
            self.encoder.decode(simd, &mut self.work);
            for ((value, u), b) in values.iter_mut().beside(&self.work).beside(&self.gains) {
                let unbias = splat(simd, 1.0) / b.load(simd).max(TINY);
                let z = u.load(simd).scale_add(unbias, value.load(simd));
                // A symbol of which nothing arrives is estimated as 0.
                value.store(C::select(b.load(simd).simd_eq(0.0), C::zero(simd), z));
            }
        }
    }
}
