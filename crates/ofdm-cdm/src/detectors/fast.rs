//! The fast detector: takes a batch through the soft mapper, the method and the soft demapper.

use shared::modulation::{Demapping, Observation, SoftSymbols};
use shared::simd::*;
use shared::turbo::BatchDetector;

use super::block::fast::{Block, Equaliser};
use super::{Method, map, scb_mmse, sic, ssb_mmse};
use crate::Params;
use crate::air::SpreadAir;

/// Short blocks are mapped and demapped this many symbols at a time, which stay in the cache.
const RUN: usize = 64;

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
        let size = air.path.spreading;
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
            shared::halt::check();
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
