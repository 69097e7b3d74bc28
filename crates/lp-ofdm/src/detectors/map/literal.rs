//! Tries all 4^L blocks.

use shared::modulation::Demapping;
use shared::{Complex, Matrix};

use crate::Frame;

pub(crate) fn literal(frame: &Frame, _pass: usize, priors: &[f64], llrs: &mut [f64]) {
    let bits = frame.precoder.rows() * frame.constellation.bits();
    for (block, (priors, llrs)) in priors.chunks(bits).zip(llrs.chunks_mut(bits)).enumerate() {
        let (r, c) = frame.block(block);
        // The density of the noise in (3).
        let log_likelihood =
            |x: &[Complex]| -(&r - &c * Matrix::vector(x)).norm_sqr() / frame.noise_variance;
        frame.constellation.demap_block(log_likelihood, priors, Demapping::Exact, llrs);
    }
}
