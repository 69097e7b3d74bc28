//! The literal detector: cuts a frame into blocks, and holds the soft mapper and soft demapper.

use shared::modulation::{Constellation, Demapping, SoftSymbol};
use shared::turbo::Detector;
use shared::{Complex, Matrix};

use super::{Method, map, scb_mmse, sic, ssb_mmse};
use crate::{Frame, Params};

/// The symbol energy.
pub(super) const E_S: f64 = 1.0;

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    params: Params,
}

impl Literal {
    pub(crate) fn new(params: &Params) -> Self {
        Self { params: params.clone() }
    }
}

impl Detector<Frame> for Literal {
    fn detect(&mut self, frame: &Frame, pass: usize, priors: &[f64], llrs: &mut [f64]) {
        let method = match Method::of(&self.params, pass) {
            Method::Map => map::literal,
            Method::SsbMmse => ssb_mmse::literal,
            Method::ScbMmse => scb_mmse::literal,
            Method::ScbCommon => scb_mmse::literal_common,
            Method::Sic => sic::literal,
        };
        let (n, bits) = (self.params.spreading, self.params.block_bits());
        for (index, (priors, llrs)) in priors.chunks(bits).zip(llrs.chunks_mut(bits)).enumerate() {
            let block = Block {
                y: &frame.received[index * n..][..n],
                h: &frame.gains[index * n..][..n],
                w: &frame.spreader,
                n0: frame.noise_variance,
                constellation: &frame.constellation,
                priors,
            };
            method(&block, llrs);
        }
    }
}

/// One block y = HWz + n of (31), with the priors of its bits.
pub(super) struct Block<'a> {
    pub(super) y: &'a [Complex],
    /// The diagonal of H.
    pub(super) h: &'a [Complex],
    pub(super) w: &'a Matrix,
    pub(super) n0: f64,
    pub(super) constellation: &'a Constellation,
    pub(super) priors: &'a [f64],
}

/// D = G Z + noise, as in (42) and (67).
pub(super) struct Equalised {
    pub(super) d: Complex,
    pub(super) g: Complex,
    /// 2σ².
    pub(super) variance: f64,
}

impl Equalised {
    /// The exponent of (48).
    pub(super) fn log_likelihood(self) -> impl Fn(Complex) -> f64 {
        move |z| -(self.d - self.g * z).norm_sqr() / self.variance
    }
}

impl Block<'_> {
    /// The soft mapper, (24) to (30). The sum (27) runs over all 2^M points.
    pub(super) fn soft_symbols(&self) -> Vec<SoftSymbol> {
        self.priors
            .chunks(self.constellation.bits())
            .map(|llrs| self.constellation.soft_map(llrs))
            .collect()
    }

    /// The soft demapper, (45) and (76), given the log-likelihood of each symbol ξ. A bit's own
    /// prior is left out of the sums, so the `llrs` are extrinsic.
    pub(super) fn demap<L: Fn(Complex) -> f64>(
        &self,
        log_likelihood: impl Fn(usize) -> L,
        llrs: &mut [f64],
    ) {
        let m = self.constellation.bits();
        for (xi, (priors, llrs)) in self.priors.chunks(m).zip(llrs.chunks_mut(m)).enumerate() {
            self.constellation.demap(log_likelihood(xi), priors, Demapping::Exact, llrs);
        }
    }
}

/// The soft symbols as the filter for symbol ξ takes them, with its own prior forgotten: (36) and
/// (38), or (53) and (58).
pub(super) fn forgetting(soft: &[SoftSymbol], xi: usize) -> Vec<SoftSymbol> {
    let mut assumed = soft.to_vec();
    assumed[xi] = SoftSymbol { mean: Complex::ZERO, variance: E_S };
    assumed
}
