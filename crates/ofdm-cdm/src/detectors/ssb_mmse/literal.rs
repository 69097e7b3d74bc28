//! Equations (31) to (49) as they stand: one matrix inverse for every symbol.

use shared::Matrix;
use shared::modulation::SoftSymbol;

use crate::detectors::literal::{Block, Equalised, forgetting};

pub(in crate::detectors) fn literal(block: &Block, llrs: &mut [f64]) {
    let soft = block.soft_symbols();
    let v = Matrix::diagonal(block.h) * block.w; // (33)
    block.demap(|xi| equalise(block, &v, &soft, xi).log_likelihood(), llrs);
}

fn equalise(block: &Block, v: &Matrix, soft: &[SoftSymbol], xi: usize) -> Equalised {
    let (n, n0, y) = (soft.len(), block.n0, Matrix::vector(block.y));
    let assumed = forgetting(soft, xi);
    let e_z = Matrix::from_fn(n, 1, |k, _| assumed[k].mean); // (36)
    let q = Matrix::diagonal(&assumed.iter().map(|z| z.variance).collect::<Vec<_>>()); // (38)

    let q_vh = q * v.adjoint();
    let v_eq = &q_vh * (v * &q_vh + Matrix::identity(n) * n0).inverse(); // (37)
    let d = &e_z + &v_eq * (y - v * &e_z); // (35)
    let g = &v_eq * v; // (40)

    // (44)
    let interference: f64 =
        (0..n).filter(|&k| k != xi).map(|k| g[(xi, k)].norm_sqr() * soft[k].variance).sum();
    let noise = n0 * (0..n).map(|k| v_eq[(xi, k)].norm_sqr()).sum::<f64>();
    Equalised { d: d[(xi, 0)], g: g[(xi, xi)], variance: interference + noise } // (34), (42)
}
