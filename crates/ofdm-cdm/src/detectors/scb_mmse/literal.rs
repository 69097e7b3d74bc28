//! Equations (50) to (69) as they stand: all chips are equalised anew for every symbol.

use shared::Complex;
use shared::modulation::SoftSymbol;

use crate::detectors::literal::{Block, Equalised, forgetting};

pub(in crate::detectors) fn literal(block: &Block, llrs: &mut [f64]) {
    let Block { h, n0, .. } = *block;
    let soft = block.soft_symbols();
    let h_eq = |xi| -> Vec<_> {
        let q = chip_variances(block, &forgetting(&soft, xi)); // (58)
        (0..h.len()).map(|k| q[k] * h[k].conj() / (q[k] * h[k].norm_sqr() + n0)).collect() // (54)
    };
    block.demap(|xi| equalise(block, &soft, &h_eq(xi), xi).log_likelihood(), llrs);
}

/// Our addition: the same without the exception that (58) makes for symbol ξ.
pub(in crate::detectors) fn literal_common(block: &Block, llrs: &mut [f64]) {
    let Block { h, n0, .. } = *block;
    let soft = block.soft_symbols();
    let q = chip_variances(block, &soft);
    // (54) without its factor Q, which can now vanish. A factor of all chips changes no LLR.
    let h_eq: Vec<_> = (0..h.len()).map(|k| h[k].conj() / (q[k] * h[k].norm_sqr() + n0)).collect();
    block.demap(|xi| equalise(block, &soft, &h_eq, xi).log_likelihood(), llrs);
}

/// Q_k of (57).
fn chip_variances(block: &Block, assumed: &[SoftSymbol]) -> Vec<f64> {
    let n = assumed.len();
    (0..n).map(|k| (0..n).map(|p| assumed[p].variance * block.w[(p, k)].norm_sqr()).sum()).collect()
}

fn equalise(block: &Block, soft: &[SoftSymbol], h_eq: &[Complex], xi: usize) -> Equalised {
    let Block { y, h, w, n0, .. } = *block;
    let n = soft.len();
    let others = || (0..n).filter(|&p| p != xi);

    let e_x = |k: usize| others().map(|p| soft[p].mean * w[(p, k)]).sum::<Complex>(); // (52), (53)
    let s = |k: usize| {
        let e_x = e_x(k);
        e_x + h_eq[k] * (y[k] - h[k] * e_x) // (50)
    };
    let d = (0..n).map(|k| s(k) * w[(k, xi)]).sum(); // (64)

    let v: Vec<_> = (0..n).map(|k| h_eq[k] * h[k]).collect(); // (60)
    let g = |p: usize| (0..n).map(|k| v[k] * w[(p, k)] * w[(xi, k)]).sum::<Complex>(); // (66)

    // (69)
    let interference: f64 = others().map(|p| soft[p].variance * g(p).norm_sqr()).sum();
    let noise = n0 * (0..n).map(|k| (h_eq[k] * w[(xi, k)]).norm_sqr()).sum::<f64>();
    Equalised { d, g: g(xi), variance: interference + noise } // (67)
}
