//! The code, the constellation and the spreader of Section 2.1.

use shared::coding::ConvolutionalCode;
use shared::modulation::Constellation;
use shared::simd::*;
use shared::transforms::hadamard_lanes;
use shared::{Matrix, Result};

use crate::{Encoder, Params};

/// The recursive systematic code of Section 4, or its feed-forward form.
pub(crate) fn code(params: &Params) -> Result<ConvolutionalCode> {
    let (feedback, forward) = (params.feedback_poly.0, params.forward_poly.0);
    match params.encoder {
        Encoder::Recursive => ConvolutionalCode::recursive(feedback, forward),
        Encoder::FeedForward => ConvolutionalCode::feed_forward(feedback, forward),
    }
}

/// The mapper (1).
pub(crate) fn constellation(params: &Params) -> Constellation {
    Constellation::new(params.modulation, params.labelling)
}

/// W_N by the recursion (4), with 1/√2 at each level. The printed 1/√N is not orthonormal.
pub(crate) fn walsh_matrix(size: usize) -> Matrix {
    if size == 1 {
        return Matrix::identity(1);
    }
    let (half, inner) = (size / 2, walsh_matrix(size / 2));
    let sign = |p: usize, q: usize| if p >= half && q >= half { -1.0 } else { 1.0 };
    Matrix::from_fn(size, size, |p, q| inner[(p % half, q % half)] * sign(p, q) / 2f64.sqrt())
}

/// The sign of w_pq.
#[inline(always)]
pub(crate) fn walsh_sign(p: usize, q: usize) -> f32 {
    [1.0, -1.0][(p & q).count_ones() as usize % 2]
}

/// Multiplies each block of `values` by W, as in (5). W is its own inverse, so this despreads too.
#[simd]
pub(crate) fn spread<S: Simd>(simd: S, values: &mut [ComplexLanes], size: usize) {
    hadamard_lanes(simd, values, size);
    let scale = 1.0 / (size as f32).sqrt();
    for value in values {
        value.store(value.load(simd) * scale);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use shared::batch::frame;
    use shared::coding::Termination;
    use shared::simulation::Random;

    #[test]
    fn the_matrix_is_its_own_inverse_and_the_transform_equals_it() {
        for size in (0..9).map(|stages| 1 << stages) {
            let w = walsh_matrix(size);
            assert!((&w * &w - Matrix::identity(size)).norm_sqr() < 1e-24);

            let mut values = vec![ComplexLanes::ZERO; size];
            Random::from_seed(1).gaussians(1.0, &mut values);
            let z = Matrix::vector(&frame(&values, 0));
            vectorized!(simd => spread(simd, &mut values, size));
            assert!((w * z - Matrix::vector(&frame(&values, 0))).norm_sqr() < 1e-9);
        }
    }

    #[test]
    fn both_encoders_have_the_same_codewords() {
        let codewords = |encoder| {
            let code = code(&Params { encoder, ..Params::default() }).unwrap();
            Vec::from_iter((0..=u8::MAX).map(|word| {
                let (data, mut coded) = (Vec::from_iter((0..8).map(|i| word >> i & 1)), [0; 24]);
                code.encode(&data, Termination::Zero, &mut coded);
                coded
            }))
        };
        let [recursive, plain] = [Encoder::Recursive, Encoder::FeedForward].map(codewords);
        assert!(recursive != plain && plain.iter().all(|word| recursive.contains(word)));
    }

    #[test]
    fn the_code_has_its_known_impulse_response_and_free_distance() {
        let code = code(&Params::default()).unwrap();
        let (mut data, mut coded) = ([0u8; 16], [0; 32]);
        data[0] = 1;
        code.encode(&data, Termination::None, &mut coded);
        let parity: String = coded.chunks(2).map(|pair| pair[1].to_string()).collect();
        assert_eq!(parity, "1101001010010100");
        assert_eq!(code.spectrum(1).unwrap()[0].distance, 6);
    }
}
