//! The fast detector: takes a batch through the soft mapper, the method and the soft demapper.

use shared::modulation::{Demapping, Observation, SoftSymbols};
use shared::simd::*;
use shared::turbo::BatchDetector;

use super::{Method, map, scb_mmse, sic, ssb_mmse};
use crate::Params;
use crate::air::SpreadAir;
use crate::transmitter::spread;

/// Short blocks are mapped and demapped this many symbols at a time, which stay in the cache.
const RUN: usize = 64;
/// No chip's |h|² counts as less, so that a complete fade divides nothing by zero.
const LEAST_POWER: f32 = 1e-15;

pub(crate) struct Fast {
    params: Params,
    /// The methods that the receiver uses: one, or the hybrid's two.
    stages: Vec<(Method, Box<Stage>)>,
}

type Stage = dyn BatchDetector<SpreadAir>;

impl Fast {
    pub(crate) fn new(params: &Params) -> Self {
        let size = params.spreading;
        let stage = |method| -> Box<Stage> {
            match method {
                Method::Map => Box::new(map::Fast::new(params)),
                Method::SsbMmse => Box::new(Chain::new(size, ssb_mmse::Fast::new(size))),
                Method::ScbMmse => Box::new(Chain::new(size, scb_mmse::Fast::new(size))),
                Method::ScbCommon => Box::new(Chain::new(size, scb_mmse::FastCommon::new(size))),
                Method::Sic => Box::new(Chain::new(size, sic::Fast::new(size))),
            }
        };
        let mut methods: Vec<_> =
            (1..=params.passes()).map(|pass| Method::of(params, pass)).collect();
        methods.dedup();
        Self {
            params: params.clone(),
            stages: methods.into_iter().map(|method| (method, stage(method))).collect(),
        }
    }
}

impl BatchDetector<SpreadAir> for Fast {
    fn start(&mut self, _: &SpreadAir, _: usize) {}

    fn detect(&mut self, air: &SpreadAir, pass: usize, priors: &[Lanes], llrs: &mut [Lanes]) {
        let wanted = Method::of(&self.params, pass);
        if let Some((_, stage)) = self.stages.iter_mut().find(|(method, _)| *method == wanted) {
            stage.detect(air, pass, priors, llrs);
        }
    }
}

/// One block y = HWz + n of (31) in each frame.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub(super) y: &'a [ComplexLanes],
    /// The diagonal of H.
    pub(super) h: &'a [ComplexLanes],
    pub(super) n0: f32,
}

impl<'a> Block<'a> {
    /// The block that begins at chip `first`.
    #[inline(always)]
    pub(super) fn at(air: &'a SpreadAir, first: usize) -> Self {
        let size = air.spreading;
        Self {
            y: &air.received[first..][..size],
            h: &air.gains[first..][..size],
            n0: air.noise_variance as f32,
        }
    }

    /// The matched filter's output W Hᴴ y / N0.
    #[inline(always)]
    pub(super) fn matched<S: Simd>(&self, simd: S, matched: &mut [ComplexLanes]) {
        let precision = 1.0 / self.n0;
        for ((matched, h), y) in matched.iter_mut().beside(self.h).beside(self.y) {
            matched.store(h.load(simd).conj() * y.load(simd) * precision);
        }
        spread(simd, matched, self.y.len());
    }
}

/// The middle box of Figs 3 and 5.
pub(super) trait Equaliser: Send + 'static {
    /// Estimates each symbol of `block`, with the help of the `soft` symbols of the others.
    fn equalise<S: Simd>(
        &mut self,
        simd: S,
        block: Block,
        soft: &[SoftSymbols],
        seen: &mut [Observation],
    );
}

/// Soft mapper, equaliser and soft demapper.
struct Chain<E> {
    soft: Vec<SoftSymbols>,
    equaliser: E,
    seen: Vec<Observation>,
}

impl<E: Equaliser> Chain<E> {
    fn new(size: usize, equaliser: E) -> Self {
        let run = size.max(RUN);
        Self {
            soft: vec![SoftSymbols::default(); run],
            equaliser,
            seen: vec![Observation::default(); run],
        }
    }

    /// The blocks in the `count` symbols from `first` on.
    #[simd]
    fn equalise_run<S: Simd>(&mut self, simd: S, air: &SpreadAir, first: usize, count: usize) {
        let size = air.spreading;
        for start in (0..count).step_by(size) {
            let (soft, seen) = (&self.soft[start..][..size], &mut self.seen[start..][..size]);
            self.equaliser.equalise(simd, Block::at(air, first + start), soft, seen);
        }
    }
}

impl<E: Equaliser> BatchDetector<SpreadAir> for Chain<E> {
    fn start(&mut self, _: &SpreadAir, _: usize) {}

    fn detect(&mut self, air: &SpreadAir, _: usize, priors: &[Lanes], llrs: &mut [Lanes]) {
        let (run, m) = (self.soft.len(), air.constellation.bits());
        for (index, (priors, llrs)) in
            priors.chunks(run * m).zip(llrs.chunks_mut(run * m)).enumerate()
        {
            let count = priors.len() / m;
            air.constellation.soft_map_batch(priors, &mut self.soft[..count]); // (27), (30)
            vectorized!(simd => self.equalise_run(simd, air, index * run, count));
            air.constellation.demap_batch(
                &self.seen[..count],
                Some(priors),
                Demapping::Exact,
                llrs,
            ); // (45)
        }
    }
}

/// A block's chips once all soft symbols are cancelled: where the chip-based methods start.
pub(super) struct Chips {
    /// a = |h|².
    pub(super) powers: Vec<Lanes>,
    /// ρ = h* (y - h W ẑ).
    pub(super) residuals: Vec<ComplexLanes>,
}

impl Chips {
    pub(super) fn new(size: usize) -> Self {
        Self { powers: vec![Lanes::ZERO; size], residuals: vec![ComplexLanes::ZERO; size] }
    }

    /// Takes a block, and returns E, the sum of the soft symbols' variances.
    #[inline(always)]
    pub(super) fn cancel<S: Simd>(&mut self, simd: S, block: Block, soft: &[SoftSymbols]) -> V<S> {
        let mut total_variance = splat(simd, 0.0);
        for (residual, soft) in self.residuals.iter_mut().beside(soft) {
            *residual = soft.mean;
            total_variance += soft.variance.load(simd);
        }
        spread(simd, &mut self.residuals, soft.len());
        for k in 0..soft.len() {
            let (h, expected) = (block.h[k].load(simd), self.residuals[k].load(simd));
            self.powers[k].store(h.norm_sqr().max(LEAST_POWER));
            self.residuals[k].store(h.conj() * (block.y[k].load(simd) - h * expected));
        }
        total_variance
    }
}
