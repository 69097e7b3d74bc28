//! A search of each axis in place of one of the whole block.
//!
//! The Gram matrix W |H|² W is real, so it couples no I bit with a Q bit. For 16-QAM at N = 8 that
//! leaves 2 · 2¹⁶ words of 2³².

use shared::equaliser::{WalshMap, walsh};
use shared::simd::*;
use shared::turbo::BatchDetector;

use crate::Params;
use crate::air::SpreadAir;
use crate::detectors::block::fast::Block;
use crate::transmitter::constellation;

pub(in crate::detectors) struct Fast {
    search: WalshMap,
    gram: Vec<Lanes>,
    matched: Vec<ComplexLanes>,
    /// For each axis, where its bits stand among those of the block.
    places: Vec<Vec<usize>>,
    axis_matched: Vec<Lanes>,
    axis_priors: Vec<Lanes>,
    axis_llrs: Vec<Lanes>,
}

impl Fast {
    pub(in crate::detectors) fn new(params: &Params) -> Self {
        let (size, axes, bits) =
            (params.spreading, params.modulation.axes(), params.modulation.bits_per_axis());
        // The I bits are the upper ones of a label, and both axes are labelled alike.
        let points = constellation(params);
        let levels = points
            .points()
            .iter()
            .step_by(1 << (points.bits() - bits))
            .map(|point| point.re as f32);
        let on_axis = |axis| (0..params.block_bits()).filter(|i| i / bits % axes == axis).collect();
        Self {
            search: WalshMap::new(levels.collect(), size, params.llr_clip),
            gram: vec![Lanes::ZERO; size],
            matched: vec![ComplexLanes::ZERO; size],
            places: (0..axes).map(on_axis).collect(),
            axis_matched: vec![Lanes::ZERO; size],
            axis_priors: vec![Lanes::ZERO; size * bits],
            axis_llrs: vec![Lanes::ZERO; size * bits],
        }
    }

    #[simd]
    fn search_block<S: Simd>(
        &mut self,
        simd: S,
        block: Block,
        priors: &[Lanes],
        llrs: &mut [Lanes],
    ) {
        walsh::gram_row(simd, block.h, 1.0 / block.n0, &mut self.gram);
        block.matched(simd, &mut self.matched);
        for (axis, places) in self.places.iter().enumerate() {
            for (part, matched) in self.axis_matched.iter_mut().beside(&self.matched) {
                *part = if axis == 0 { matched.re } else { matched.im };
            }
            for (prior, &place) in self.axis_priors.iter_mut().beside(places) {
                *prior = priors[place];
            }
            self.search.detect(
                &self.gram,
                &self.axis_matched,
                &self.axis_priors,
                &mut self.axis_llrs,
            );
            for (llr, &place) in self.axis_llrs.iter().beside(places) {
                llrs[place] = *llr;
            }
        }
    }
}

impl BatchDetector<SpreadAir> for Fast {
    fn start(&mut self, _: &SpreadAir, _: usize) {}

    fn detect(&mut self, air: &SpreadAir, _: usize, priors: &[Lanes], llrs: &mut [Lanes]) {
        let bits = air.path.spreading * air.constellation.bits();
        for (index, (priors, llrs)) in priors.chunks(bits).zip(llrs.chunks_mut(bits)).enumerate() {
            shared::halt::check();
            let block = Block::at(air, index * air.path.spreading);
            vectorized!(simd => self.search_block(simd, block, priors, llrs));
        }
    }
}
