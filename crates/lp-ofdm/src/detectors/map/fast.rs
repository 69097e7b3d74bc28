//! Two searches of 2^L in place of one of 4^L.
//!
//! The precoder turns odd symbols by -j against even ones, which maps QPSK onto itself. So the
//! real Gram matrix couples the I bits of even symbols with the Q bits of odd ones, and the other
//! way round, and the two sets are searched apart.

use shared::coding::LLR_CLIP;
use shared::equaliser::WalshMap;
use shared::simd::*;
use shared::turbo::BatchDetector;

use crate::Params;
use crate::air::PrecodedAir;
use crate::detectors::TurnedBlock;

pub(crate) struct Fast {
    block: TurnedBlock,
    search: WalshMap,
    matched: Vec<Lanes>,
    priors: Vec<Lanes>,
    llrs: Vec<Lanes>,
}

impl Fast {
    pub(crate) fn new(params: &Params) -> Self {
        let size = params.precoder_size;
        let levels = params.modulation.levels().iter().map(|&level| level as f32).collect();
        let axis = vec![Lanes::ZERO; size];
        Self {
            block: TurnedBlock::new(size),
            search: WalshMap::new(levels, size, LLR_CLIP),
            matched: axis.clone(),
            priors: axis.clone(),
            llrs: axis,
        }
    }

    #[simd]
    fn search_blocks<S: Simd>(
        &mut self,
        simd: S,
        air: &PrecodedAir,
        priors: &[Lanes],
        llrs: &mut [Lanes],
    ) {
        let size = air.path.precoder.size;
        let back = C::splat(simd, air.path.precoder.phase(0).conj());
        for (block, (priors, llrs)) in
            priors.chunks(2 * size).beside(llrs.chunks_mut(2 * size)).enumerate()
        {
            shared::halt::check();
            self.block.fill(simd, air, block * size);
            for axis in 0..2 {
                for k in 0..size {
                    let matched = self.block.matched[k].load(simd) * back;
                    self.matched[k].store(if axis == 0 { matched.re } else { matched.im });
                    let (bit, sign) = bit_on(axis, k);
                    self.priors[k].store(priors[bit].load(simd) * sign);
                }
                self.search.detect(&self.block.gram, &self.matched, &self.priors, &mut self.llrs);
                for k in 0..size {
                    let (bit, sign) = bit_on(axis, k);
                    llrs[bit].store(self.llrs[k].load(simd) * sign);
                }
            }
        }
    }
}

/// Which of the block's bits symbol `k` puts on `axis`, and with what sign: -j(I + jQ) = Q - jI.
#[inline]
fn bit_on(axis: usize, k: usize) -> (usize, f32) {
    match (k % 2, axis) {
        (0, _) => (2 * k + axis, 1.0),
        (_, 0) => (2 * k + 1, 1.0),
        _ => (2 * k, -1.0),
    }
}

impl BatchDetector<PrecodedAir> for Fast {
    fn start(&mut self, _: &PrecodedAir, _: usize) {}

    fn detect(&mut self, air: &PrecodedAir, _: usize, priors: &[Lanes], llrs: &mut [Lanes]) {
        vectorized!(simd => self.search_blocks(simd, air, priors, llrs));
    }
}
