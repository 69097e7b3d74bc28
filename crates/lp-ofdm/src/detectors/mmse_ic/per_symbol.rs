//! What the fast canceller needs besides when every symbol keeps its own variance.

use shared::equaliser::{SoftMmse, walsh};
use shared::modulation::{Observation, SoftSymbols};
use shared::simd::*;

use crate::air::PrecodedAir;
use crate::detectors::TurnedBlock;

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
        let size = air.path.precoder.size;
        for (block, (soft, seen)) in soft.chunks(size).beside(seen.chunks_mut(size)).enumerate() {
            shared::halt::check();
            self.block.fill(simd, air, block * size);
            walsh::expand(&self.block.gram, &mut self.gram);
            for k in 0..size {
                self.turned[k]
                    .mean
                    .store(soft[k].mean.load(simd) * C::splat(simd, air.path.precoder.phase(k)));
                self.turned[k].variance = soft[k].variance;
            }
            self.mmse.design(simd, &self.gram, &self.turned);
            self.mmse.equalise(simd, &self.gram, &self.block.matched, &self.turned, seen);
            for (k, seen) in seen.iter_mut().enumerate() {
                seen.matched.store(
                    seen.matched.load(simd) * C::splat(simd, air.path.precoder.phase(k).conj()),
                );
            }
        }
    }

    /// Gives each estimate of the filter (8) its own precision.
    #[simd]
    pub(super) fn reweigh<S: Simd>(
        &mut self,
        simd: S,
        air: &PrecodedAir,
        soft: &[SoftSymbols],
        seen: &mut [Observation],
    ) {
        let size = air.path.precoder.size;
        for (block, (soft, seen)) in soft.chunks(size).beside(seen.chunks_mut(size)).enumerate() {
            self.block.fill(simd, air, block * size);
            for (variance, soft) in self.interference.iter_mut().beside(soft) {
                *variance = soft.variance;
            }
            let noise = walsh::interference(simd, &mut self.block.gram, &mut self.interference);
            for (seen, interference) in seen.iter_mut().beside(&self.interference) {
                let precision = splat(simd, 1.0) / (noise + interference.load(simd));
                seen.matched
                    .store(seen.matched.load(simd) * (precision / seen.precision.load(simd)));
                seen.precision.store(precision);
            }
        }
    }
}
