//! A fresh inverse for every symbol.

use shared::Matrix;

use super::{loading, most_reliable};
use crate::Params;
use crate::air::Frame;
use crate::detectors::{Pass, diagonal, unbiased};

pub(crate) fn literal(params: &Params, frame: &Frame) -> Vec<Pass> {
    let (a, lambda, mut r) = (loading(params), frame.lambda(), frame.r());
    let (blocks, mut z) = (r.columns(), &r * 0.0);
    let mut undecided = Vec::from_iter(0..lambda.rows());
    while !undecided.is_empty() {
        // Nulling, among the undecided symbols.
        let size = undecided.len();
        let system = Matrix::from_fn(size, size, |i, j| lambda[(undecided[i], undecided[j])])
            + Matrix::identity(size) * a;
        let x = system.solve(&Matrix::from_fn(size, blocks, |i, block| r[(undecided[i], block)]));
        let variances = diagonal(&system.inverse());

        // Ordering.
        let best = most_reliable(&variances);
        let k = undecided.remove(best);
        let x_k = Matrix::from_fn(1, blocks, |_, block| x[(best, block)]);
        let z_k = unbiased(&x_k, &[1.0 - a * variances[best]]);
        (0..blocks).for_each(|block| z[(k, block)] = z_k[(0, block)]);

        // Cancelling.
        r = r - lambda.column(k) * frame.slice(&z_k);
    }
    vec![z.into()]
}
