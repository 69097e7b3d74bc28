//! A fresh inverse for every symbol. Each column of r is a block.

use shared::Matrix;
use shared::probe::{self, name};

use super::{loading, most_reliable};
use crate::Params;
use crate::air::Matched;
use crate::detectors::{Pass, diagonal, unbiased};

pub(crate) fn literal(params: &Params, frame: &Matched) -> Vec<Pass> {
    let (a, lambda, mut r) = (loading(params), frame.lambda(), frame.r());
    let (identity, mut z) = (Matrix::identity(lambda.rows()), &r * 0.0);
    let mut undecided = Vec::from_iter(0..lambda.rows());
    while !undecided.is_empty() {
        // Nulling: r = Λs + n of (5) is solved for the undecided symbols.
        let lambda_u = select_rows(&lambda.select_columns(&undecided), &undecided);
        let system = lambda_u + Matrix::identity(undecided.len()) * a;
        let estimates = system.solve(&select_rows(&r, &undecided));

        // Ordering: the diagonal of the inverse holds their mean squared errors.
        let errors = diagonal(&system.inverse());
        let best = most_reliable(&errors);
        let k = undecided.remove(best);
        probe::push("order", || k);

        // Deciding.
        let gain = 1.0 - a * errors[best];
        let z_k = unbiased(&select_rows(&estimates, &[best]), &[gain]);
        let s_hat_k = frame.slice(&z_k);
        z = z + identity.column(k) * z_k;

        // Cancelling.
        r = r - lambda.column(k) * s_hat_k;
    }
    probe::set(name::SOFT_INPUTS, || frame.slice(&z).to_vec());
    vec![z.into()]
}

/// The matrix of these `rows`, in this order.
fn select_rows(matrix: &Matrix, rows: &[usize]) -> Matrix {
    Matrix::from_fn(rows.len(), matrix.columns(), |i, k| matrix[(rows[i], k)])
}
