//! The literal detector: cuts a frame into blocks, and holds the soft mapper and soft demapper.

use shared::modulation::{Constellation, Demapping};
use shared::probe::{self, name};
use shared::turbo::Detector;
use shared::{Complex, Matrix};

use super::{Method, map, scb_mmse, sic, ssb_mmse};
use crate::{Frame, Params};

/// The symbol energy.
const E_S: f64 = 1.0;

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
    fn detect(&mut self, frame: &Frame, pass: usize, l_a: &[f64], l_e: &mut [f64]) {
        let method = match Method::of(&self.params, pass) {
            Method::Map => map::literal,
            Method::SsbMmse => ssb_mmse::literal,
            Method::ScbMmse => scb_mmse::literal,
            Method::ScbCommon => scb_mmse::literal_common,
            Method::Sic => sic::literal,
        };
        let (n, n_ov) = (self.params.spreading, self.params.block_bits());
        let chips = frame.received.chunks(n).zip(frame.gains.chunks(n));
        for ((y, h), (l_a, l_e)) in chips.zip(l_a.chunks(n_ov).zip(l_e.chunks_mut(n_ov))) {
            let (w, n0, alphabet) = (&frame.spreader, frame.noise_variance, &frame.constellation);
            method(&Block { y, h, w, n0, alphabet, l_a }, l_e);
        }
    }
}

/// One block y = HWz + n of (31), with the a priori L-values of its bits.
pub(super) struct Block<'a> {
    pub(super) y: &'a [Complex],
    /// The diagonal of H.
    pub(super) h: &'a [Complex],
    pub(super) w: &'a Matrix,
    pub(super) n0: f64,
    pub(super) alphabet: &'a Constellation,
    pub(super) l_a: &'a [f64],
}

/// The soft mapper's output for a block.
#[derive(Clone, Debug)]
pub(super) struct Soft {
    /// Ẑ of (27).
    pub(super) z_hat: Vec<Complex>,
    /// e² of (30).
    pub(super) e2: Vec<f64>,
}

impl Soft {
    /// What the filter for symbol ξ assumes: all but the prior of ξ itself. These are (36) and
    /// (38), or (53) and (58).
    pub(super) fn forgetting(&self, xi: usize) -> Self {
        let mut assumed = self.clone();
        assumed.z_hat[xi] = Complex::ZERO;
        assumed.e2[xi] = E_S;
        assumed
    }
}

/// D = G Z + N̂ of (42), (67) and (72).
pub(super) struct Equalised {
    pub(super) d: Complex,
    pub(super) g: Complex,
    /// 2σ², the power of N̂.
    pub(super) variance: f64,
}

impl Equalised {
    /// The exponent of (48) and (80).
    pub(super) fn exponent(&self, z: Complex) -> f64 {
        -(self.d - self.g * z).norm_sqr() / self.variance
    }

    /// D/G, and the variance of its error.
    pub(super) fn unbiased(&self) -> (Complex, f64) {
        (self.d / self.g, self.variance / self.g.norm_sqr())
    }

    /// The one estimate of Z that says as much as all of `looks` at it, and its error's variance.
    pub(super) fn combined(looks: &[Self]) -> (Complex, f64) {
        let precision: f64 = looks.iter().map(|look| look.g.norm_sqr() / look.variance).sum();
        let matched: Complex =
            looks.iter().map(|look| look.g.conj() * look.d / look.variance).sum();
        (matched / precision, 1.0 / precision)
    }
}

impl Block<'_> {
    /// The soft mapper, (24) to (30). The sum (27) runs over all 2^M points.
    pub(super) fn soft_map(&self) -> Soft {
        let symbols = self.l_a.chunks(self.alphabet.bits()).map(|l_a| self.alphabet.soft_map(l_a));
        let (z_hat, e2): (Vec<_>, _) = symbols.map(|symbol| (symbol.mean, symbol.variance)).unzip();
        z_hat.iter().for_each(|&mean| probe::push(name::SOFT_SYMBOLS, || mean));
        Soft { z_hat, e2 }
    }

    /// The soft demapper, (45) and (76), for symbol ξ, whose value Z has a density with this
    /// `exponent`. It writes L_e = L_d - L_a of the symbol's bits into the block's `l_e`.
    pub(super) fn demap(&self, xi: usize, exponent: impl Fn(Complex) -> f64, l_e: &mut [f64]) {
        let m = self.alphabet.bits();
        let bits = m * xi..m * (xi + 1); // (1)
        self.alphabet.demap(exponent, &self.l_a[bits.clone()], Demapping::Exact, &mut l_e[bits]);
    }
}
