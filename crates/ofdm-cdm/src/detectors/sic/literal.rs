//! Equations (70) to (81), with ξ for the symbol and k for the chip, which the print runs together.

use shared::Complex;
use shared::modulation::SoftSymbol;

use crate::detectors::literal::Block;

pub(in crate::detectors) fn literal(block: &Block, llrs: &mut [f64]) {
    let soft = block.soft_symbols();
    block.demap(|xi| log_likelihood(block, &soft, xi), llrs); // (81)
}

/// The log-likelihood of each value of symbol ξ.
fn log_likelihood(block: &Block, soft: &[SoftSymbol], xi: usize) -> impl Fn(Complex) -> f64 {
    let Block { y, h, w, n0, .. } = *block;
    let n = soft.len();
    let others = || (0..n).filter(|&p| p != xi);

    let v = |k: usize| y[k] - h[k] * others().map(|p| soft[p].mean * w[(p, k)]).sum::<Complex>(); // (71)
    let variance = |k: usize| {
        h[k].norm_sqr() * others().map(|p| soft[p].variance * w[(p, k)].norm_sqr()).sum::<f64>()
            + n0
    }; // (74)
    let (v, variance): (Vec<_>, Vec<_>) = (0..n).map(|k| (v(k), variance(k))).unzip();

    // (79), (80)
    move |z| (0..n).map(|k| -(v[k] - h[k] * z * w[(xi, k)]).norm_sqr() / variance[k]).sum()
}
