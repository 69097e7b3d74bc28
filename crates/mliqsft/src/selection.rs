//! A choice of layers for each frame of a batch.
//!
//! Every frame has its own channel, and so its own order of detection. A stage of the serial
//! receiver may then decode layer 2 in one frame and layer 0 in the next. A bit mask of frames for
//! each layer says which, so that all frames still run side by side.

use shared::simd::*;

use crate::parameters::MAX_LAYERS;

/// For each layer, the frames in which it is selected.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Selection([Bits; MAX_LAYERS]);

impl Selection {
    /// The first `layers` layers, in every frame.
    pub(crate) fn all(layers: usize) -> Self {
        Self(std::array::from_fn(|k| if k < layers { Bits::MAX } else { 0 }))
    }

    /// One layer, in every frame.
    pub(crate) fn only(layer: usize) -> Self {
        Self(std::array::from_fn(|k| if k == layer { Bits::MAX } else { 0 }))
    }

    /// What is left when `other` is taken away.
    #[inline(always)]
    pub(crate) fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|k| self.0[k] & !other.0[k]))
    }

    /// The masks of the first `layers` layers.
    #[inline(always)]
    pub(crate) fn frames(&self, layers: usize) -> &[Bits] {
        &self.0[..layers]
    }

    /// The layers that are selected in some frame, each with those frames.
    #[inline(always)]
    pub(crate) fn layers(&self) -> impl Iterator<Item = (usize, Bits)> {
        let mut k = 0;
        std::iter::from_fn(move || {
            while *self.0.get(k)? == 0 {
                k += 1;
            }
            k += 1;
            Some((k - 1, self.0[k - 1]))
        })
    }

    /// In each frame, the first selected layer with the largest of `scores`.
    #[inline(always)]
    pub(crate) fn best<S: Simd>(&self, simd: S, scores: &[Lanes]) -> Self {
        let (mut chosen, mut served) = (Self([0; MAX_LAYERS]), 0);
        let mut best = splat(simd, 0.0);
        for (k, frames) in self.layers() {
            let score = scores[k].load(simd);
            let ahead = frames & (!served | bits(score.simd_gt(best)));
            best = mask(simd, ahead).select(score, best);
            chosen.0[k] = ahead;
            served |= ahead;
        }
        // Whichever layer came ahead last has won.
        let mut won = 0;
        for frames in chosen.0.iter_mut().rev() {
            *frames &= !won;
            won |= *frames;
        }
        chosen
    }
}
