//! Our addition to the literal form: an MMSE filter in place of the null space.

use shared::Matrix;

use super::literal::GROUP;
use crate::channel::Carrier;
use crate::decoder::literal::Estimate;

impl Carrier {
    /// Layer k, freed from the others of the `undetected` layers. With a `loading` of zero that
    /// is the paper's nulling; with N0 it is the MMSE filter.
    pub(crate) fn separate(&self, k: usize, undetected: &[usize], loading: f64) -> Estimate {
        let others = Vec::from_iter(undetected.iter().copied().filter(|&j| j != k));
        if loading == 0.0 {
            return self.null(k, &others);
        }
        let variance = |j| if others.contains(&j) { 1.0 } else { 0.0 };
        self.mmse(k, &Vec::from_iter((0..self.layers()).map(variance)), loading)
    }

    /// Layer k through the unbiased MMSE filter, when the symbols of the other layers have these
    /// `variances`.
    pub(crate) fn mmse(&self, k: usize, variances: &[f64], n0: f64) -> Estimate {
        let Self { y, h } = self;
        let of_layer = |j: usize| [if j == k { 0.0 } else { variances[j] }; GROUP];
        let v = Matrix::diagonal(&Vec::from_iter((0..self.layers()).flat_map(of_layer)));
        let covariance = h * v * h.adjoint() + Matrix::identity(h.rows()) * n0;
        let h_k = self.channel_of(&[k]);
        let w = covariance.solve(&h_k);
        // WᴴH_k is this number times I.
        let sinr = (w.adjoint() * h_k)[(0, 0)].re;
        let filtered = w.adjoint() * y;
        Estimate { r: [filtered[(0, 0)] / sinr, filtered[(1, 0)] / sinr], g: sinr * n0 }
    }
}
