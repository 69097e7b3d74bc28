//! Equations (4) to (7) as they stand: the metric of every block, in every pass.

use shared::modulation::Demapping;

use crate::Frame;
use crate::detectors::block::Block;

pub(crate) fn literal(frame: &Frame, _pass: usize, priors: &[f64], llrs: &mut [f64]) {
    let bits = frame.design.symbols() * frame.constellation.bits();
    for (p, (priors, llrs)) in priors.chunks(bits).zip(llrs.chunks_mut(bits)).enumerate() {
        let block = Block::new(frame, p);
        // (7), with the metric (4).
        frame.constellation.demap_block(block.log_likelihood(), priors, Demapping::Exact, llrs);
    }
}
