//! The block model (2), for the literal forms.

use shared::{Complex, Matrix};

use super::DEEPEST_NULL;
use crate::{Frame, Knowledge};

/// y = Ha + e, with the rows of one receive antenna after the other.
pub(super) struct Block {
    pub(super) y: Matrix,
    pub(super) h: Matrix,
    /// The covariance of e = ΓGb + v that the receiver assumes.
    pub(super) c: Matrix,
}

impl Block {
    /// Block number `p` of `frame`.
    pub(super) fn new(frame: &Frame, p: usize) -> Self {
        let (design, slots) = (&frame.design, frame.design.slots());
        let (first, rows) = (p * slots, frame.received.len() * slots);
        // Where conjugates were sent, only the conjugate of y is linear in a. The paper omits this.
        let stack = |by_antenna: &[Vec<Complex>]| {
            Matrix::from_fn(rows, 1, |row, _| {
                let value = by_antenna[row / slots][first + row % slots];
                if design.is_conjugated(row % slots) { value.conj() } else { value }
            })
        };
        let of_antenna = |gains: &Vec<Vec<Complex>>| {
            let h = design.equivalent_channel(|slot, i| frame.amplitude * gains[i][first + slot]);
            h.expect("neither scheme mixes symbols and conjugates in a slot")
        };
        let h: Vec<Matrix> = frame.gains.iter().map(of_antenna).collect();
        Self {
            y: stack(&frame.received),
            h: Matrix::from_fn(rows, design.symbols(), |row, k| h[row / slots][(row % slots, k)]),
            c: covariance(
                frame,
                &frame.hits[first..][..slots],
                &stack(&frame.interferer_gains).to_vec(),
            ),
        }
    }

    /// K(a) of (4), without the factor 1/2, which a complex Gaussian does not have.
    pub(super) fn log_likelihood(&self) -> impl Fn(&[Complex]) -> f64 {
        let inverse = self.c.inverse();
        move |a| {
            let e = &self.y - &self.h * Matrix::vector(a);
            -e.dot(&(&inverse * &e)).re
        }
    }
}

/// σ²I + r_b GΓGᴴ of (4), which is printed without r_b, or what stands in for it.
fn covariance(frame: &Frame, hits: &[bool], g: &[Complex]) -> Matrix {
    let (n0, slots) = (frame.noise_variance, hits.len());
    Matrix::from_fn(g.len(), g.len(), |row, column| {
        let tone = if hits[row % slots] { frame.tone_power } else { 0.0 };
        let identity = Complex::from(f64::from(row == column));
        match frame.knowledge {
            Knowledge::Full => identity * (n0 + tone * g[row].norm_sqr()),
            Knowledge::Hits => identity * (n0 + tone),
            Knowledge::Average => identity * (n0 + frame.interference_power),
            Knowledge::None => identity * n0,
            Knowledge::Spatial if row % slots != column % slots => Complex::ZERO,
            Knowledge::Spatial => {
                identity * n0.max(DEEPEST_NULL * tone) + tone * g[row] * g[column].conj()
            }
        }
    })
}
