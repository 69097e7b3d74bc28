//! Equations (13) to (23): tries all 2^(NM) blocks.

use shared::Complex;
use shared::modulation::Demapping;

use crate::detectors::literal::Block;

pub(in crate::detectors) fn literal(block: &Block, llrs: &mut [f64]) {
    let Block { y, h, w, n0, .. } = *block;
    let n = y.len();
    let log_likelihood = |z: &[Complex]| {
        let x = |k: usize| (0..n).map(|p| z[p] * w[(p, k)]).sum::<Complex>(); // (19)
        (0..n).map(|k| -(y[k] - h[k] * x(k)).norm_sqr() / n0).sum() // (21), (22)
    };
    block.constellation.demap_block(log_likelihood, block.priors, Demapping::Exact, llrs); // (23)
}
