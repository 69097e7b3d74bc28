//! Equations (8) to (13) as they stand: one matrix inverse for every symbol.

use shared::modulation::{Demapping, SoftSymbol};
use shared::{Complex, Matrix};

use crate::Frame;
use crate::detectors::block::Block;

/// Keeps 1 - μ positive where it is lost to rounding.
const LEAST_ERROR: f64 = 1e-15;

pub(crate) fn literal(frame: &Frame, _pass: usize, priors: &[f64], llrs: &mut [f64]) {
    let (constellation, m) = (&frame.constellation, frame.constellation.bits());
    let bits = frame.design.symbols() * m;
    for (p, (priors, llrs)) in priors.chunks(bits).zip(llrs.chunks_mut(bits)).enumerate() {
        let block = Block::new(frame, p);
        let soft: Vec<_> = priors.chunks(m).map(|llrs| constellation.soft_map(llrs)).collect();
        for (k, (priors, llrs)) in priors.chunks(m).zip(llrs.chunks_mut(m)).enumerate() {
            // (13): z = μa + η.
            let (z, mu) = combine(&block, &soft, k);
            let variance = mu * (1.0 - mu).max(LEAST_ERROR);
            constellation.demap(
                |a| -(z - mu * a).norm_sqr() / variance,
                priors,
                Demapping::Exact,
                llrs,
            );
        }
    }
}

/// The combiner's output z for symbol k, and its gain μ.
fn combine(Block { y, h, c }: &Block, soft: &[SoftSymbol], k: usize) -> (Complex, f64) {
    // (8) and (9)
    let others =
        Matrix::from_fn(soft.len(), 1, |l, _| if l == k { Complex::ZERO } else { soft[l].mean });
    let y_k = y - h * others;

    // The minimum of (10), with R_a of (11). Symbol k is not cancelled, so it keeps its power of 1.
    let variances: Vec<f64> =
        (0..soft.len()).map(|l| if l == k { 1.0 } else { soft[l].variance }).collect();
    let h_k = h.column(k);
    let w = (c + h * Matrix::diagonal(&variances) * h.adjoint()).solve(&h_k);

    // (12)
    (w.dot(&y_k), w.dot(&h_k).re)
}
