//! The metric (4) of the two blocks that differ in one bit alone.

use crate::Frame;
use crate::detectors::block::Block;

pub(crate) fn literal(frame: &Frame, _pass: usize, priors: &[f64], llrs: &mut [f64]) {
    let m = frame.constellation.bits();
    let bits = frame.design.symbols() * m;
    for (p, (priors, llrs)) in priors.chunks(bits).zip(llrs.chunks_mut(bits)).enumerate() {
        let block = Block::new(frame, p);
        let log_likelihood = block.log_likelihood();
        for (bit, llr) in llrs.iter_mut().enumerate() {
            let with = |value: bool| {
                let mut word: Vec<bool> = priors.iter().map(|&prior| prior > 0.0).collect();
                word[bit] = value;
                let a: Vec<_> =
                    word.chunks(m).map(|label| frame.constellation.map(label)).collect();
                log_likelihood(&a)
            };
            *llr = with(true) - with(false);
        }
    }
}
