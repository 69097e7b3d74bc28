//! What the fast canceller needs besides when every symbol keeps its own variance.

use shared::equaliser::SoftMmse;
use shared::modulation::{Observation, SoftSymbols};
use shared::simd::*;
use shared::transforms::hadamard_lanes;

use crate::detectors::TurnedBlock;
use crate::link::PrecodedAir;

pub(super) struct PerSymbol {
    block: TurnedBlock,
    mmse: SoftMmse<Lanes>,
    gram: Vec<Lanes>,
    turned: Vec<SoftSymbols>,
    interference: Vec<Lanes>,
}

impl PerSymbol {
    pub(super) fn new(size: usize) -> Self {
        Self {
            block: TurnedBlock::new(size),
            mmse: SoftMmse::new(size),
            gram: vec![Lanes::ZERO; size * size],
            turned: vec![SoftSymbols::default(); size],
            interference: vec![Lanes::ZERO; size],
        }
    }

    /// The filter (7), which now does need an inverse: a real one for each block.
    #[simd]
    pub(super) fn equalise<S: Simd>(
        &mut self,
        simd: S,
        air: &PrecodedAir,
        soft: &[SoftSymbols],
        seen: &mut [Observation],
    ) {
        let size = air.precoder.size;
        for (block, (soft, seen)) in soft.chunks(size).zip(seen.chunks_mut(size)).enumerate() {
            self.block.fill(simd, air, block * size);
            for k in 0..size {
                for n in 0..size {
                    self.gram[k * size + n] = self.block.gram[k ^ n];
                }
                self.turned[k]
                    .mean
                    .store(soft[k].mean.load(simd) * C::splat(simd, air.precoder.phase(k)));
                self.turned[k].variance = soft[k].variance;
            }
            self.mmse.design(simd, &self.gram, &self.turned);
            self.mmse.equalise(simd, &self.gram, &self.block.matched, &self.turned, seen);
            for (k, seen) in seen.iter_mut().enumerate() {
                seen.matched
                    .store(seen.matched.load(simd) * C::splat(simd, air.precoder.phase(k).conj()));
            }
        }
    }

    /// Gives each estimate of the filter (8) its own precision. The interference on symbol k is
    /// the sum over n ≠ k of v_n G²_(k xor n): a convolution, which the Hadamard transform makes a
    /// product.
    #[simd]
    pub(super) fn reweigh<S: Simd>(
        &mut self,
        simd: S,
        air: &PrecodedAir,
        soft: &[SoftSymbols],
        seen: &mut [Observation],
    ) {
        let size = air.precoder.size;
        for (block, (soft, seen)) in soft.chunks(size).zip(seen.chunks_mut(size)).enumerate() {
            self.block.fill(simd, air, block * size);
            let leaks = &mut self.block.gram;
            let noise = splat(simd, 1.0) / leaks[0].load(simd).max(1e-20);
            for (k, leak) in leaks.iter_mut().enumerate() {
                let relative = leak.load(simd) * noise;
                leak.store(if k == 0 { splat(simd, 0.0) } else { relative * relative });
                self.interference[k] = soft[k].variance;
            }
            hadamard_lanes(simd, leaks, size);
            hadamard_lanes(simd, &mut self.interference, size);
            for (interference, leak) in self.interference.iter_mut().zip(&*leaks) {
                interference.store(interference.load(simd) * leak.load(simd) * (1.0 / size as f32));
            }
            hadamard_lanes(simd, &mut self.interference, size);
            for (seen, interference) in seen.iter_mut().zip(&self.interference) {
                let precision = splat(simd, 1.0) / (noise + interference.load(simd).max(0.0));
                seen.matched
                    .store(seen.matched.load(simd) * (precision / seen.precision.load(simd)));
                seen.precision.store(precision);
            }
        }
    }
}
