//! The code, the constellation and the precoder of Section II.

use shared::coding::ConvolutionalCode;
use shared::modulation::{Constellation, Labelling};
use shared::simd::*;
use shared::transforms::hadamard_lanes;
use shared::{Complex, Matrix, Result};

use crate::Params;

/// The (23, 35) code of Table I.
pub(crate) fn code() -> Result<ConvolutionalCode> {
    ConvolutionalCode::feed_forward(0o23, 0o35)
}

pub(crate) fn constellation(params: &Params) -> Constellation {
    Constellation::new(params.modulation, Labelling::Gray)
}

/// Θ_L by the recursion (1). Both of its misprints are mended, without which it is not unitary.
pub(crate) fn precoding_matrix(size: usize) -> Matrix {
    let j = Complex::I;
    match size {
        1 => Matrix::identity(1),
        2 => Matrix::from_fn(2, 2, |i, k| [[-1.0 - j, -1.0 + j], [1.0 + j, -1.0 + j]][i][k] / 2.0),
        _ => {
            let (half, inner) = (size / 2, precoding_matrix(size / 2));
            let sign = |i: usize, k: usize| if i >= half && k >= half { -1.0 } else { 1.0 };
            Matrix::from_fn(size, size, |i, k| {
                inner[(i % half, k % half)] * sign(i, k) / 2f64.sqrt()
            })
        }
    }
}

/// Θ_L as a fast transform: each symbol is turned by a phase, neighbours swap places, and a
/// Walsh-Hadamard transform follows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precoder {
    pub(crate) size: usize,
    /// The first row of Θ_L begins with these two, and repeats them.
    phases: [Complex32; 2],
}

impl Precoder {
    pub(crate) fn new(size: usize) -> Self {
        let scale = (2.0 * size as f64).sqrt();
        Self { size, phases: [-1.0, 1.0].map(|im| single(Complex::new(-1.0, im) / scale)) }
    }

    /// s = Θx for each block of `values`.
    #[simd]
    pub(crate) fn precode<S: Simd>(&self, simd: S, values: &mut [ComplexLanes]) {
        if self.size > 1 {
            turn_and_swap(simd, values, self.phases);
            hadamard_lanes(simd, values, self.size);
        }
    }

    /// x = Θᴴs for each block of `values`.
    #[simd]
    pub(crate) fn deprecode<S: Simd>(&self, simd: S, values: &mut [ComplexLanes]) {
        if self.size > 1 {
            hadamard_lanes(simd, values, self.size);
            turn_and_swap(simd, values, [self.phases[1].conj(), self.phases[0].conj()]);
        }
    }

    /// The unit phase that Θ gives to symbol `k` of a block.
    #[inline]
    pub(crate) fn phase(&self, k: usize) -> Complex32 {
        if self.size > 1 { self.phases[k % 2] * (self.size as f32).sqrt() } else { Complex32::ONE }
    }
}

#[inline(always)]
fn turn_and_swap<S: Simd>(simd: S, values: &mut [ComplexLanes], phases: [Complex32; 2]) {
    for [even, odd] in values.as_chunks_mut().0 {
        let turned = even.load(simd) * C::splat(simd, phases[0]);
        even.store(odd.load(simd) * C::splat(simd, phases[1]));
        odd.store(turned);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use shared::batch::frame;
    use shared::simulation::Random;

    #[test]
    fn the_matrix_is_unitary_and_the_transform_equals_it() {
        for size in (0..9).map(|stages| 1 << stages) {
            let theta = precoding_matrix(size);
            assert!((theta.adjoint() * &theta - Matrix::identity(size)).norm_sqr() < 1e-24);

            let mut values = vec![ComplexLanes::ZERO; size];
            Random::from_seed(1).gaussians(1.0, &mut values);
            let x = Matrix::vector(&frame(&values, 0));
            vectorized!(simd => Precoder::new(size).precode(simd, &mut values));
            assert!((&theta * &x - Matrix::vector(&frame(&values, 0))).norm_sqr() < 1e-9);
            vectorized!(simd => Precoder::new(size).deprecode(simd, &mut values));
            assert!((x - Matrix::vector(&frame(&values, 0))).norm_sqr() < 1e-9);
        }
    }
}
