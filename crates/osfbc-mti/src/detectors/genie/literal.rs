//! The metric (4) of the two blocks that differ in one bit alone: all that is left of (7) when
//! the other bits are certain.

use crate::Frame;
use crate::detectors::block::Block;

pub(crate) fn literal(frame: &Frame, _pass: usize, lambda_a: &[f64], lambda_e: &mut [f64]) {
    let alphabet = &frame.constellation;
    let bits = frame.design.symbols() * alphabet.bits();
    let llrs = lambda_a.chunks(bits).zip(lambda_e.chunks_mut(bits));
    for (block, (lambda_a, lambda_e)) in Block::all(frame).zip(llrs) {
        let metric = block.metric();
        let sent = Vec::from_iter(lambda_a.iter().map(|&llr| llr > 0.0));
        for bit in 0..bits {
            let a_with = |value: bool| {
                let mut d = sent.clone();
                d[bit] = value;
                Vec::from_iter(d.chunks(alphabet.bits()).map(|label| alphabet.map(label)))
            };
            lambda_e[bit] = metric(&a_with(true)) - metric(&a_with(false));
        }
    }
}
