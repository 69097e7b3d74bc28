//! The constellation, and the code C as a matrix and as a fast transform.

use std::f64::consts::TAU;
use std::sync::Arc;

use shared::batch::PerFrame;
use shared::modulation::{Constellation, Labelling};
use shared::simd::*;
use shared::simulation::Random;
use shared::transforms::{FourierLanes, hadamard_lanes};
use shared::{Complex, Matrix};

use crate::{Code, Params};

/// The random code belongs to the link, so it does not follow the run's seed.
const RANDOM_CODE_SEED: u64 = 1;
/// A transform in single precision cannot tell less than this share of its input from nothing.
const RESOLUTION: f32 = 1e-7;
/// An entry of C below this is what rounding left of a zero.
const DUST: f64 = 1e-12;

pub(crate) fn constellation(params: &Params) -> Constellation {
    Constellation::new(params.modulation, Labelling::Gray)
}

/// exp(j2π `steps`/n).
fn phasor(steps: f64, n: usize) -> Complex {
    Complex::cis(TAU * (steps / n as f64).fract())
}

/// The eigenvalues of the chirp code.
fn chirp(params: &Params) -> Vec<Complex> {
    let n = params.block_length;
    (0..n).map(|m| phasor(params.chirp_rate * (m * m) as f64, n)).collect()
}

/// The inverse DFT, with its factor 1/N.
fn inverse_dft(values: &[Complex]) -> Vec<Complex> {
    let n = values.len();
    let roots: Vec<_> = (0..n).map(|i| phasor(i as f64, n) / n as f64).collect();
    (0..n).map(|i| (0..n).map(|m| values[m] * roots[m * i % n]).sum()).collect()
}

/// C, whose column i spreads symbol i over the subcarriers.
pub(crate) fn code_matrix(params: &Params) -> Matrix {
    let n = params.block_length;
    let scale = 1.0 / (n as f64).sqrt();
    match params.code {
        Code::Chirp => {
            let c = inverse_dft(&chirp(params));
            Matrix::from_fn(n, n, |k, i| c[(k + n - i) % n])
        }
        Code::Dft => Matrix::from_fn(n, n, |k, i| phasor(-((k * i) as f64), n) * scale),
        Code::Hadamard => {
            Matrix::from_fn(n, n, |k, i| [scale, -scale][(k & i).count_ones() as usize % 2].into())
        }
        Code::Random => {
            let mut draws = vec![ComplexLanes::ZERO; (n * n).div_ceil(LANES)];
            Random::from_seed(RANDOM_CODE_SEED).gaussians(1.0, &mut draws);
            let draw = |place: usize| draws[place / LANES].get(place % LANES);
            Matrix::from_fn(n, n, |k, i| draw(k * n + i)).orthonormal_basis()
        }
        Code::Identity => Matrix::identity(n),
    }
}

/// |C_k0|²: how the first symbol's energy is shared among the subcarriers. In every code but the
/// random one, the other symbols' shares are cyclic shifts of these.
pub(crate) fn shares(params: &Params) -> Vec<f64> {
    let n = params.block_length;
    let column = match params.code {
        Code::Dft | Code::Hadamard => return vec![1.0 / n as f64; n],
        Code::Identity => return (0..n).map(|k| f64::from(k == 0)).collect(),
        Code::Chirp => inverse_dft(&chirp(params)),
        Code::Random => code_matrix(params).column(0).to_vec(),
    };
    column.iter().map(|entry| if entry.norm() < DUST { 0.0 } else { entry.norm_sqr() }).collect()
}

/// How a product with C is computed.
#[derive(Clone, Debug)]
enum Transform {
    /// C = IFFT diag(chirp) FFT, and likewise for the matrix of its squared magnitudes. That is
    /// left out if some of them vanish: its rounding would lend a dead symbol a gain.
    Chirp {
        fourier: FourierLanes,
        spectrum: Vec<Complex32>,
        power_spectrum: Option<Vec<Complex32>>,
    },
    Dft(FourierLanes),
    Hadamard,
    Dense,
    Identity,
}

/// C for the fast forms: it works on one block of each frame, in place.
#[derive(Clone, Debug)]
pub(crate) struct Encoder {
    transform: Transform,
    /// C, column by column.
    columns: Arc<[Complex32]>,
    scratch: Vec<ComplexLanes>,
}

impl Encoder {
    /// `c` is the [`code_matrix`] of `params`.
    pub(crate) fn new(params: &Params, c: &Matrix) -> Self {
        let n = params.block_length;
        let transform = match params.code {
            Code::Chirp => {
                let powers: Vec<Complex> = (0..n).map(|k| c[(k, 0)].norm_sqr().into()).collect();
                let is_full = powers.iter().all(|power| power.re * n as f64 > RESOLUTION.into());
                Transform::Chirp {
                    fourier: FourierLanes::new(n),
                    spectrum: chirp(params).iter().map(|q| single(q / n as f64)).collect(),
                    power_spectrum: is_full
                        .then(|| inverse_dft(&powers).into_iter().map(single).collect()),
                }
            }
            Code::Dft => Transform::Dft(FourierLanes::new(n)),
            Code::Hadamard => Transform::Hadamard,
            Code::Random => Transform::Dense,
            Code::Identity => Transform::Identity,
        };
        let clean =
            |entry: Complex| if entry.norm() < DUST { Complex32::ZERO } else { single(entry) };
        let columns = c.to_vec().into_iter().map(clean).collect();
        Self { transform, columns, scratch: vec![ComplexLanes::ZERO; n] }
    }

    /// Multiplies `block` by C.
    #[inline(always)]
    pub(crate) fn encode<S: Simd>(&mut self, simd: S, block: &mut [ComplexLanes]) {
        self.multiply::<S, false>(simd, block);
    }

    /// Multiplies `block` by Cᴴ.
    #[inline(always)]
    pub(crate) fn decode<S: Simd>(&mut self, simd: S, block: &mut [ComplexLanes]) {
        self.multiply::<S, true>(simd, block);
    }

    #[simd]
    fn multiply<S: Simd, const ADJOINT: bool>(&mut self, simd: S, block: &mut [ComplexLanes]) {
        let n = block.len();
        match &self.transform {
            Transform::Chirp { fourier, spectrum, .. } => {
                convolve::<S, ADJOINT>(simd, fourier, spectrum, block);
            }
            Transform::Dft(fourier) => {
                if ADJOINT {
                    fourier.backward(simd, block)
                } else {
                    fourier.forward(simd, block)
                }
                make_unitary(simd, block);
            }
            Transform::Hadamard => {
                hadamard_lanes(simd, block, n);
                make_unitary(simd, block);
            }
            Transform::Dense => {
                self.scratch.copy_from_slice(block);
                for (row, output) in block.iter_mut().enumerate() {
                    let mut sum = C::zero(simd);
                    for (i, input) in self.scratch.iter().enumerate() {
                        let entry = if ADJOINT {
                            self.columns[row * n + i].conj()
                        } else {
                            self.columns[i * n + row]
                        };
                        sum += C::splat(simd, entry) * input.load(simd);
                    }
                    output.store(sum);
                }
            }
            Transform::Identity => {}
        }
    }

    /// Cᴴ diag(`weights`) C, row by row. With the subcarriers' SNRs as weights this is (4).
    #[simd]
    pub(crate) fn gram<S: Simd>(&mut self, simd: S, weights: &[Lanes], gram: &mut [ComplexLanes]) {
        let n = weights.len();
        for (i, row) in gram.chunks_exact_mut(n).enumerate() {
            for k in 0..n {
                row[k].store(C::splat(simd, self.columns[i * n + k]) * weights[k].load(simd));
            }
            // That gives column i, of which row i is the conjugate.
            self.decode(simd, row);
            for entry in row {
                entry.store(entry.load(simd).conj());
            }
        }
    }

    /// Replaces `weights` by the diagonal of that matrix: for each symbol, their mean over the
    /// subcarriers that it is spread on.
    #[simd]
    pub(crate) fn gram_diagonal<S: Simd>(&mut self, simd: S, weights: &mut [Lanes]) {
        let (n, mean) = (weights.len(), mean(simd, weights));
        for (value, &re) in self.scratch.iter_mut().beside(&*weights) {
            *value = ComplexLanes { re, im: Lanes::ZERO };
        }
        match &self.transform {
            Transform::Chirp { fourier, power_spectrum: Some(power_spectrum), .. } => {
                convolve::<S, false>(simd, fourier, power_spectrum, &mut self.scratch);
                for (weight, value) in weights.iter_mut().beside(&self.scratch) {
                    weight.store(value.re.load(simd).max(mean * RESOLUTION));
                }
            }
            Transform::Dft(_) | Transform::Hadamard => {
                for weight in weights {
                    weight.store(mean);
                }
            }
            Transform::Dense | Transform::Chirp { .. } => {
                for (weight, column) in weights.iter_mut().beside(self.columns.chunks_exact(n)) {
                    let mut sum = splat(simd, 0.0);
                    for (value, entry) in self.scratch.iter().beside(column) {
                        sum += value.re.load(simd) * entry.norm_sqr();
                    }
                    weight.store(sum);
                }
            }
            Transform::Identity => {}
        }
    }
}

/// The mean of `values` in each frame.
#[inline(always)]
pub(crate) fn mean<S: Simd>(simd: S, values: &[Lanes]) -> V<S> {
    let mut sum = splat(simd, 0.0);
    for value in values {
        sum += value.load(simd);
    }
    sum * (1.0 / values.len() as f32)
}

/// A cyclic convolution. Its `spectrum` includes the factor 1/N.
#[inline(always)]
fn convolve<S: Simd, const CONJUGATE: bool>(
    simd: S,
    fourier: &FourierLanes,
    spectrum: &[Complex32],
    block: &mut [ComplexLanes],
) {
    fourier.forward(simd, block);
    for (value, factor) in block.iter_mut().beside(spectrum) {
        let factor = if CONJUGATE { factor.conj() } else { *factor };
        value.store(value.load(simd) * C::splat(simd, factor));
    }
    fourier.backward(simd, block);
}

#[inline(always)]
fn make_unitary<S: Simd>(simd: S, block: &mut [ComplexLanes]) {
    let scale = 1.0 / (block.len() as f32).sqrt();
    for value in block {
        value.store(value.load(simd) * scale);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use shared::batch::frame;

    fn every_code() -> impl Iterator<Item = (Params, Matrix)> {
        let codes = [Code::Chirp, Code::Dft, Code::Hadamard, Code::Random, Code::Identity];
        let sizes = |code| {
            [2, 8, 64].map(|block_length| Params { code, block_length, ..Params::default() })
        };
        codes.into_iter().flat_map(sizes).map(|params| (params.clone(), code_matrix(&params)))
    }

    #[test]
    fn the_chirp_meets_the_values_of_a_separate_implementation() {
        let c = code_matrix(&Params::default());
        assert!((c[(0, 0)] - Complex::new(0.101_245_88, 0.089_117_60)).norm() < 1e-8);
        assert!((c[(6, 5)] - Complex::new(0.075_063_68, 0.082_954_30)).norm() < 1e-8);
    }

    #[test]
    fn every_matrix_is_unitary_and_its_transform_equals_it() {
        for (params, c) in every_code() {
            let n = params.block_length;
            assert!((c.adjoint() * &c - Matrix::identity(n)).norm_sqr() < 1e-24);

            let (mut encoder, mut block) = (Encoder::new(&params, &c), vec![ComplexLanes::ZERO; n]);
            Random::from_seed(1).gaussians(1.0, &mut block);
            let s = Matrix::vector(&frame(&block, 0));
            vectorized!(simd => encoder.encode(simd, &mut block));
            assert!((&c * &s - Matrix::vector(&frame(&block, 0))).norm_sqr() < 1e-10);
            vectorized!(simd => encoder.decode(simd, &mut block));
            assert!((s - Matrix::vector(&frame(&block, 0))).norm_sqr() < 1e-10);
        }
    }

    #[test]
    fn the_gram_matrix_and_its_diagonal_equal_the_product() {
        for (params, c) in every_code() {
            let n = params.block_length;
            let (mut weights, mut gram) = (vec![Lanes::ZERO; n], vec![ComplexLanes::ZERO; n * n]);
            Random::from_seed(1).uniforms(&mut weights);
            let expected = c.adjoint() * Matrix::diagonal(&frame(&weights, 0)) * &c;
            let mut encoder = Encoder::new(&params, &c);
            vectorized!(simd => encoder.gram(simd, &weights, &mut gram));
            vectorized!(simd => encoder.gram_diagonal(simd, &mut weights));
            assert!((0..n).all(|i| (weights[i].get(0) - expected[(i, i)].re).abs() < 1e-6));
            assert!(
                (Matrix::from_fn(n, n, |i, k| gram[i * n + k].get(0)) - expected).norm_sqr()
                    < 1e-10
            );
        }
    }
}
