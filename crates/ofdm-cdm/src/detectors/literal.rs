//! The literal detector: cuts a frame into blocks, and hands each to the method of the pass.

use shared::turbo::Detector;

use super::block::literal::Block;
use super::{Method, map, scb_mmse, sic, ssb_mmse};
use crate::{Frame, Params};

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
            shared::halt::check();
            let (w, n0, alphabet) = (&frame.spreader, frame.noise_variance, &frame.constellation);
            method(&Block { y, h, w, n0, alphabet, l_a }, l_e);
        }
    }
}
