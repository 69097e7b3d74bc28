//! The same detector from one inverse of size K a block, in place of K of size T·Nr.

use shared::equaliser::soft_mmse_small;
use shared::modulation::{Demapping, Observation, SoftSymbols};
use shared::simd::*;
use shared::turbo::BatchDetector;

use crate::Params;
use crate::air::JammedAir;
use crate::detectors::gram::Grams;

/// Blocks that are mapped, combined and demapped together, few enough to stay in the cache.
const RUN: usize = 8;

pub(crate) struct Fast {
    grams: Grams,
    soft: Vec<SoftSymbols>,
    seen: Vec<Observation>,
}

impl Fast {
    pub(crate) fn new(params: &Params) -> Self {
        let grams = Grams::new(params);
        let size = grams.size;
        Self {
            grams,
            soft: vec![SoftSymbols::default(); RUN * size],
            seen: vec![Observation::default(); RUN * size],
        }
    }

    /// (8) to (13) for so many `symbols`, from block number `first` on.
    #[simd]
    fn combine<S: Simd, const K: usize>(&mut self, simd: S, first: usize, symbols: usize) {
        align_stack();
        let blocks = self.soft[..symbols].as_chunks().0.iter().beside(self.seen.as_chunks_mut().0);
        for (p, (soft, seen)) in blocks.enumerate() {
            let block = self.grams.block(first + p);
            for strip in Strip::all(simd) {
                soft_mmse_small::<S, K>(strip, block.triangle, block.matched, soft, seen);
            }
        }
    }
}

impl BatchDetector<JammedAir> for Fast {
    fn start(&mut self, air: &JammedAir, _: usize) {
        self.grams.fill(air);
    }

    fn detect(&mut self, air: &JammedAir, _: usize, priors: &[Lanes], llrs: &mut [Lanes]) {
        let constellation = &air.constellation;
        let bits = self.soft.len() * constellation.bits();
        for (run, (priors, llrs)) in priors.chunks(bits).zip(llrs.chunks_mut(bits)).enumerate() {
            let symbols = priors.len() / constellation.bits();
            constellation.soft_map_batch(priors, &mut self.soft[..symbols]);
            match self.grams.size {
                1 => vectorized!(simd => self.combine::<_, 1>(simd, run * RUN, symbols)),
                2 => vectorized!(simd => self.combine::<_, 2>(simd, run * RUN, symbols)),
                3 => vectorized!(simd => self.combine::<_, 3>(simd, run * RUN, symbols)),
                _ => vectorized!(simd => self.combine::<_, 4>(simd, run * RUN, symbols)),
            }
            constellation.demap_batch(&self.seen[..symbols], Some(priors), Demapping::Exact, llrs);
        }
    }
}
