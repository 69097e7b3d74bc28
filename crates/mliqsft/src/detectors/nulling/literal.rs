//! Equations (8) to (10) as they stand: a null space for every layer and carrier.

use shared::Matrix;

use crate::channel::{Carrier, SLOTS};
use crate::decoder::literal::{Estimate, Symbols};

/// N_G, the antennas of a group. Each has a column of H.
pub(super) const GROUP: usize = 2;

impl Carrier {
    /// K, the layers that are sent.
    pub(crate) fn layers(&self) -> usize {
        self.h.columns() / GROUP
    }

    /// The matrices H_k of (8) of these `layers`, side by side.
    pub(super) fn channel_of(&self, layers: &[usize]) -> Matrix {
        let columns = layers.iter().flat_map(|k| GROUP * k..GROUP * (k + 1));
        self.h.select_columns(&Vec::from_iter(columns))
    }

    /// Group interference nulling: layer k with the `others` nulled.
    pub(super) fn null(&self, k: usize, others: &[usize]) -> Estimate {
        let interferers = self.channel_of(others); // (9)
        let n = null_space(&interferers);
        let y_tilde = n.adjoint() * &self.y; // (10)
        let h_tilde = n.adjoint() * self.channel_of(&[k]);
        stbc_combiner(&h_tilde, &y_tilde)
    }

    /// Layer k with nothing nulled, as if it were alone.
    pub(crate) fn combine(&self, k: usize) -> Estimate {
        stbc_combiner(&self.channel_of(&[k]), &self.y)
    }

    /// Subtracts from y what layer k adds to it when it sends the symbols `x_k`.
    pub(crate) fn cancel(&mut self, k: usize, x_k: Symbols) {
        self.y = &self.y - self.channel_of(&[k]) * Matrix::vector(&x_k);
    }

    /// The carrier with all layers but k cancelled, given the `symbols` of each.
    pub(crate) fn without_others(&self, k: usize, symbols: impl Fn(usize) -> Symbols) -> Self {
        let mut rest = self.clone();
        for j in (0..self.layers()).filter(|&j| j != k) {
            rest.cancel(j, symbols(j));
        }
        rest
    }
}

/// 𝒩: an orthonormal basis of all that is orthogonal to the columns of `interferers`.
pub(crate) fn null_space(interferers: &Matrix) -> Matrix {
    // The first columns of this basis span the interferers, so the rest is what is wanted.
    let basis = interferers.orthonormal_basis();
    basis.select_columns(&Vec::from_iter(interferers.columns()..basis.columns()))
}

/// Alamouti's code makes HᴴH = FN · I, before nulling and after. So a matched filter uncouples
/// the two symbols.
fn stbc_combiner(h: &Matrix, y: &Matrix) -> Estimate {
    let g = h.norm_sqr() / SLOTS as f64; // FN, below (10)
    let matched = h.adjoint() * y;
    Estimate { r: [matched[(0, 0)] / g, matched[(1, 0)] / g], g }
}
