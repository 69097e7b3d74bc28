//! Equations (7), (30) and (32): one matrix to solve for every symbol of every stage.
//!
//! The noise covariance R_nn is Λ, so the bracket of (32) and λ_i = Λe_i both begin with a factor
//! Λ. It is cancelled here, and likewise in (7): as printed, both are singular as soon as one
//! subcarrier is zero. The tests hold the result to the printed equations.

use shared::{Complex, Matrix};

use super::reliability::{self, Reliability};
use crate::Params;
use crate::air::Frame;
use crate::detectors::{Pass, diagonal, unbiased};

/// The two equalisers of Fig. 7.
struct Stage {
    g1: Matrix,
    g2: Matrix,
}

impl Stage {
    /// (7): there are no decisions yet.
    fn linear(lambda: &Matrix) -> Self {
        let identity = Matrix::identity(lambda.rows());
        Self { g1: (lambda.adjoint() + &identity).inverse(), g2: identity * 0.0 }
    }

    fn new(lambda: &Matrix, reliabilities: &[Reliability]) -> Self {
        let n = lambda.rows();
        let identity = Matrix::identity(n);

        // (32). Entry i of D_Pe is nulled, so entry i of I - D_Pe² is 1.
        let g1_column = |i: usize| {
            let v = Vec::from_iter((0..n).map(|j| if j == i { 1.0 } else { reliabilities[j].v }));
            (Matrix::diagonal(&v) * lambda.adjoint() + &identity).solve(&identity.column(i))
        };
        let columns: Vec<Matrix> = (0..n).map(g1_column).collect();
        let g1 = Matrix::from_fn(n, n, |j, i| columns[i][(j, 0)]); // (10)

        // (22) and (30)
        let d_pe = Matrix::diagonal(&Vec::from_iter(reliabilities.iter().map(|told| told.rho)));
        let product = d_pe * lambda.adjoint() * &g1;
        let g2 =
            Matrix::from_fn(n, n, |j, i| if j == i { Complex::ZERO } else { -product[(j, i)] });
        Self { g1, g2 }
    }

    /// The share of each symbol that reaches its own output.
    fn gains(&self, lambda: &Matrix) -> Vec<f64> {
        diagonal(&(self.g1.adjoint() * lambda))
    }

    /// Gain over mean squared error. The latter is 1 less the gain, which is the diagonal of G1.
    fn sinrs(&self, lambda: &Matrix) -> Vec<f64> {
        let ratio = |(gain, mse): (&f64, f64)| (gain / mse).abs();
        self.gains(lambda).iter().zip(diagonal(&self.g1)).map(ratio).collect()
    }

    /// The input of the threshold detector in (14), with its gain removed.
    fn estimate(&self, lambda: &Matrix, r: &Matrix, s_hat: &Matrix) -> Matrix {
        unbiased(&(self.g1.adjoint() * r + self.g2.adjoint() * s_hat), &self.gains(lambda))
    }
}

/// Fig. 6.
pub(crate) fn literal(params: &Params, frame: &Frame) -> Vec<Pass> {
    let (lambda, r) = (frame.lambda(), frame.r());
    let mut reliabilities = vec![Reliability::NONE; params.block_length];
    let mut s_hat = &r * 0.0;
    let mut passes = Vec::new();
    for pass in 1..=params.passes() {
        let stage =
            if pass == 1 { Stage::linear(&lambda) } else { Stage::new(&lambda, &reliabilities) };
        let (z, sinrs) = (stage.estimate(&lambda, &r, &s_hat), stage.sinrs(&lambda));
        s_hat = frame.slice(&z);
        reliability::update(params, pass, &sinrs, &mut reliabilities);
        passes.push(Pass { z, sinrs: Some(sinrs) });
    }
    passes
}

/// G2 of the first stage, as in Fig. 9.
pub(crate) fn first_feedback_filter(params: &Params, lambda: &Matrix) -> Matrix {
    let mut reliabilities = vec![Reliability::NONE; params.block_length];
    reliability::update(params, 1, &Stage::linear(lambda).sinrs(lambda), &mut reliabilities);
    Stage::new(lambda, &reliabilities).g2
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Receiver;
    use crate::air::Air;
    use crate::detectors::linear;
    use crate::transmitter::{code_matrix, constellation};
    use shared::simulation::Batch;

    const N: usize = 8;

    fn air(nulls: usize) -> Air {
        let params = Params { block_length: N, esn0_db: 6.0, nulls, ..Params::default() };
        let mut air = Air::new(&params).unwrap();
        air.transmit(&Batch::new(1, 0, 0));
        air
    }

    fn uneven() -> Vec<Reliability> {
        (0..N)
            .map(|i| 1.0 - 0.1 * i as f64)
            .map(|rho| Reliability { rho, v: 1.0 - rho * rho })
            .collect()
    }

    /// D_Pe of (22), with its entry i nulled.
    fn d_pe(i: usize) -> Matrix {
        Matrix::diagonal(&Vec::from_iter(
            (0..N).map(|j| if j == i { 0.0 } else { uneven()[j].rho }),
        ))
    }

    #[test]
    fn g1_is_equation_32_as_printed() {
        let lambda = air(0).frame(0).lambda();
        let stage = Stage::new(&lambda, &uneven());
        for i in 0..N {
            let bracket =
                &lambda * (Matrix::identity(N) - d_pe(i) * d_pe(i)) * lambda.adjoint() + &lambda;
            assert!((bracket.solve(&lambda.column(i)) - stage.g1.column(i)).norm_sqr() < 1e-22);
        }
    }

    #[test]
    fn the_orthogonality_conditions_hold_with_zeroed_subcarriers() {
        let lambda = air(3).frame(0).lambda();
        let stage = Stage::new(&lambda, &uneven());
        for i in 0..N {
            let (g1, g2) = (stage.g1.column(i), stage.g2.column(i));
            let r_rr = &lambda * lambda.adjoint() + &lambda; // (18)
            assert!((r_rr * &g1 + &lambda * d_pe(i) * &g2 - lambda.column(i)).norm_sqr() < 1e-22); // (25)
            assert!((d_pe(i) * lambda.adjoint() * g1 + g2).norm_sqr() < 1e-22); // (28)
        }
    }

    #[test]
    fn a_stage_that_trusts_nothing_is_equation_7_as_printed() {
        let lambda = air(0).frame(0).lambda();
        let g = (&lambda * lambda.adjoint() + &lambda).solve(&lambda);
        for stage in [Stage::linear(&lambda), Stage::new(&lambda, &[Reliability::NONE; N])] {
            assert!((stage.g1 - &g).norm_sqr() < 1e-22 && stage.g2.norm_sqr() == 0.0);
        }
    }

    #[test]
    fn a_stage_that_rightly_trusts_everything_is_the_genie() {
        let air = air(1);
        let (frame, lambda) = (air.frame(0), air.frame(0).lambda());
        let stage = Stage::new(&lambda, &[Reliability { rho: 1.0, v: 0.0 }; N]);
        let genie =
            linear::literal(&Params { receiver: Receiver::Genie, ..Params::default() }, &frame);
        assert!(
            (stage.estimate(&lambda, &frame.r(), &frame.sent) - &genie[0].z).norm_sqr() < 1e-22
        );
    }

    #[test]
    fn the_sinrs_meet_the_worked_example_of_a_separate_implementation() {
        let params = Params { block_length: 4, ..Params::default() };
        let frame = Frame {
            code: &code_matrix(&params),
            snrs: vec![8.0, 0.0, 2.0, 4.0],
            matched: Matrix::identity(4),
            sent: Matrix::identity(4),
            constellation: &constellation(&params),
        };
        let passes = literal(&params, &frame);
        for (pass, expected) in [
            (&passes[0], [3.217_864, 1.978_694, 0.471_497, 1.550_629]),
            (&passes[2], [3.766_329, 2.984_588, 1.085_082, 2.082_054]),
        ] {
            approx::assert_abs_diff_eq!(
                pass.sinrs.as_deref().unwrap(),
                &expected[..],
                epsilon = 1e-6
            );
        }
    }
}
