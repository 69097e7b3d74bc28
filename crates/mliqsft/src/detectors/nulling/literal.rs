//! A null space for every layer and carrier.

use shared::Matrix;

use crate::channel::{Carrier, SLOTS};
use crate::decoder::literal::{Estimate, Symbols};

impl Carrier {
    /// The layers that are sent.
    pub(crate) fn layers(&self) -> usize {
        self.h.columns() / 2
    }

    /// The columns of H that belong to these `layers`.
    fn columns(&self, layers: &[usize]) -> Matrix {
        self.h.select_columns(&layers.iter().flat_map(|k| [2 * k, 2 * k + 1]).collect::<Vec<_>>())
    }

    /// Layer k, freed from the others of the `undetected` layers. With a `loading` of zero that
    /// is the paper's nulling; with N0 it is the MMSE filter.
    pub(crate) fn separate(&self, k: usize, undetected: &[usize], loading: f64) -> Estimate {
        let others: Vec<usize> = undetected.iter().copied().filter(|&j| j != k).collect();
        if loading == 0.0 {
            return self.null(k, &others);
        }
        let variance = |j| if others.contains(&j) { 1.0 } else { 0.0 };
        self.mmse(k, &(0..self.layers()).map(variance).collect::<Vec<_>>(), loading)
    }

    /// Layer k with the `others` nulled. With none, this is the plain combiner.
    pub(crate) fn null(&self, k: usize, others: &[usize]) -> Estimate {
        // (9)
        let interferers = self.columns(others);
        let beyond: Vec<usize> = (interferers.columns()..interferers.rows()).collect();
        let null_space = interferers.orthonormal_basis().select_columns(&beyond);

        // (10)
        let y_tilde = null_space.adjoint() * &self.y;
        let h_tilde = null_space.adjoint() * self.columns(&[k]);

        // The columns are still orthogonal, so the combiner is a matched filter.
        let g = h_tilde.norm_sqr() / SLOTS as f64;
        let matched = h_tilde.adjoint() * y_tilde;
        Estimate { r: [0, 1].map(|i| matched[(i, 0)] / g), g }
    }

    /// Our addition: layer k through the unbiased MMSE filter, when the symbols of the other
    /// layers have these `variances`.
    pub(crate) fn mmse(&self, k: usize, variances: &[f64], n0: f64) -> Estimate {
        let variance = |column: usize| if column / 2 == k { 0.0 } else { variances[column / 2] };
        let v = Matrix::diagonal(&(0..self.h.columns()).map(variance).collect::<Vec<_>>());
        let covariance = &self.h * v * self.h.adjoint() + Matrix::identity(self.h.rows()) * n0;
        let h_k = self.columns(&[k]);
        let w = covariance.solve(&h_k);
        let sinr = (w.adjoint() * h_k)[(0, 0)].re;
        let filtered = w.adjoint() * &self.y;
        Estimate { r: [0, 1].map(|i| filtered[(i, 0)] / sinr), g: sinr * n0 }
    }

    /// Subtracts from y what layer k adds to it when it sends `symbols`.
    pub(crate) fn cancel(&mut self, k: usize, symbols: Symbols) {
        self.y = &self.y - self.columns(&[k]) * Matrix::vector(&symbols);
    }

    /// The carrier with all layers but k cancelled, given their `symbols`.
    pub(crate) fn without_others(&self, k: usize, symbols: impl Fn(usize) -> Symbols) -> Self {
        let mut rest = self.clone();
        (0..self.layers()).filter(|&j| j != k).for_each(|j| rest.cancel(j, symbols(j)));
        rest
    }
}
