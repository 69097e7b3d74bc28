//! Equations (7), (30) and (32) as they stand: one system of equations for every symbol of every
//! stage.

use shared::probe::{self, name};
use shared::{Complex, Matrix};

use super::reliability::{self, Reliability};
use super::singular;
use crate::Params;
use crate::air::Matched;
use crate::detectors::{Pass, diagonal, unbiased};

/// Fig. 6. Each column of r and ŝ is a block.
pub(crate) fn literal(params: &Params, frame: &Matched) -> Vec<Pass> {
    let system = System::new(frame.lambda(), singular::is_invertible(&frame.snrs));
    let r = frame.r();
    let mut reliabilities = vec![Reliability::NONE; params.block_length];
    let mut s_hat = &r * 0.0;
    let mut passes = Vec::new();
    for pass in 1..=params.passes() {
        probe::pass(pass);
        probe::set(name::SOFT_INPUTS, || s_hat.to_vec());
        let stage =
            if pass == 1 { Stage::linear(&system) } else { Stage::new(&system, &reliabilities) };
        let z = stage.estimate(&r, &s_hat);
        s_hat = frame.slice(&z);

        // Section IV: the next stage's Pe comes from the signal-to-noise ratio.
        let sinrs = stage.sinrs();
        reliability::update(params, pass, &sinrs, &mut reliabilities);
        passes.push(Pass { z, sinrs: Some(sinrs) });
    }
    passes
}

/// The matrices of r = Λs + n, (5).
struct System {
    lambda: Matrix,
    r_nn: Matrix,
    /// Whether (7) and (32) can be evaluated as printed.
    is_invertible: bool,
}

impl System {
    fn new(lambda: Matrix, is_invertible: bool) -> Self {
        // The noise (6) has the covariance Λ.
        Self { r_nn: lambda.clone(), lambda, is_invertible }
    }

    /// The linear MMSE equaliser.
    fn g(&self) -> Matrix {
        let Self { lambda, r_nn, is_invertible } = self;
        if !is_invertible {
            return singular::g(lambda);
        }
        (lambda * lambda.adjoint() + r_nn).solve(lambda) // (7)
    }

    /// The equaliser of the received block for symbol i.
    fn g_1i(&self, reliabilities: &[Reliability], i: usize) -> Matrix {
        let Self { lambda, r_nn, is_invertible } = self;

        // The diagonal of I - D²_Pe0,i. It holds v = 1 - (1 - 2Pe)², but (22) nulls entry i of D_Pe0,i.
        let mut i_minus_d2 = Vec::from_iter(reliabilities.iter().map(|s| s.v));
        i_minus_d2[i] = 1.0;
        if !is_invertible {
            return singular::g_1i(lambda, &i_minus_d2, i);
        }
        let lambda_i = lambda.column(i); // (24)
        (times_diagonal(lambda, &i_minus_d2) * lambda.adjoint() + r_nn).solve(&lambda_i) // (32)
    }
}

/// `matrix` · diag(`entries`), without multiplying by the zeros.
fn times_diagonal(matrix: &Matrix, entries: &[f64]) -> Matrix {
    Matrix::from_fn(matrix.rows(), matrix.columns(), |j, k| matrix[(j, k)] * entries[k])
}

/// The two equalisers of Fig. 7.
struct Stage {
    g1: Matrix,
    g2: Matrix,
    /// g_1,iᴴ λ_i: the share of each symbol that reaches its own output.
    gains: Vec<f64>,
}

impl Stage {
    /// The first estimate, for which there are no decisions yet.
    fn linear(system: &System) -> Self {
        Self::with(system, system.g(), &system.lambda * 0.0)
    }

    /// The stage for decisions of these `reliabilities`.
    fn new(system: &System, reliabilities: &[Reliability]) -> Self {
        let (lambda, n) = (&system.lambda, reliabilities.len());
        let columns = Vec::from_iter((0..n).map(|i| system.g_1i(reliabilities, i))); // (32)
        let g1 = Matrix::from_fn(n, n, |j, i| columns[i][(j, 0)]); // (10)

        let d_pe = Matrix::diagonal(&Vec::from_iter(reliabilities.iter().map(|s| s.rho))); // (22)
        let mut g2 = d_pe * lambda.adjoint() * &g1 * -1.0; // (30)
        (0..n).for_each(|i| g2[(i, i)] = Complex::ZERO); // Its nulling matrix.
        Self::with(system, g1, g2)
    }

    fn with(system: &System, g1: Matrix, g2: Matrix) -> Self {
        Self { gains: diagonal(&(g1.adjoint() * &system.lambda)), g1, g2 }
    }

    /// The input of the threshold detector, with its gain divided out.
    fn estimate(&self, r: &Matrix, s_hat: &Matrix) -> Matrix {
        let s_tilde = self.g1.adjoint() * r + self.g2.adjoint() * s_hat; // (14)
        unbiased(&s_tilde, &self.gains)
    }

    /// The SINR of each estimate, if the decisions are as reliable as assumed.
    fn sinrs(&self) -> Vec<f64> {
        // The mean squared error (9) is 1 less the gain. The diagonal of G1 is the same number,
        // and keeps its digits when the gain is nearly 1.
        let errors = diagonal(&self.g1);
        self.gains.iter().zip(errors).map(|(gain, error)| (gain / error).abs()).collect()
    }
}

/// G2 of the first stage, as in Fig. 9.
pub(crate) fn first_feedback_filter(params: &Params, lambda: &Matrix) -> Matrix {
    let system = System::new(lambda.clone(), false);
    let mut reliabilities = vec![Reliability::NONE; params.block_length];
    reliability::update(params, 1, &Stage::linear(&system).sinrs(), &mut reliabilities);
    Stage::new(&system, &reliabilities).g2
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

    /// The system as printed, and with the common factor cancelled.
    fn both_ways(lambda: &Matrix) -> [System; 2] {
        [true, false].map(|is_invertible| System::new(lambda.clone(), is_invertible))
    }

    #[test]
    fn g1_is_equation_32_as_printed() {
        let lambda = air(0).matched(0).lambda();
        for system in both_ways(&lambda) {
            let g1 = Stage::new(&system, &uneven()).g1;
            for i in 0..N {
                let i_minus_d2 = Matrix::identity(N) - d_pe(i) * d_pe(i);
                let bracket = &lambda * i_minus_d2 * lambda.adjoint() + &lambda;
                assert!((bracket.solve(&lambda.column(i)) - g1.column(i)).norm_sqr() < 1e-22);
            }
        }
    }

    #[test]
    fn the_orthogonality_conditions_hold_with_zeroed_subcarriers() {
        assert!(singular::is_invertible(&air(0).matched(0).snrs));
        assert!(!singular::is_invertible(&air(3).matched(0).snrs));
        let lambda = air(3).matched(0).lambda();
        let stage = Stage::new(&System::new(lambda.clone(), false), &uneven());
        for i in 0..N {
            let (g1, g2) = (stage.g1.column(i), stage.g2.column(i));
            let r_rr = &lambda * lambda.adjoint() + &lambda; // (18)
            assert!((r_rr * &g1 + &lambda * d_pe(i) * &g2 - lambda.column(i)).norm_sqr() < 1e-22); // (25)
            assert!((d_pe(i) * lambda.adjoint() * g1 + g2).norm_sqr() < 1e-22); // (28)
        }
    }

    #[test]
    fn a_stage_that_trusts_nothing_is_equation_7_as_printed() {
        let lambda = air(0).matched(0).lambda();
        let g = (&lambda * lambda.adjoint() + &lambda).solve(&lambda);
        for system in both_ways(&lambda) {
            for stage in [Stage::linear(&system), Stage::new(&system, &[Reliability::NONE; N])] {
                assert!((stage.g1 - &g).norm_sqr() < 1e-22 && stage.g2.norm_sqr() == 0.0);
            }
        }
    }

    #[test]
    fn a_stage_that_rightly_trusts_everything_is_the_genie() {
        let air = air(1);
        let (frame, lambda) = (air.matched(0), air.matched(0).lambda());
        let stage =
            Stage::new(&System::new(lambda.clone(), false), &[Reliability { rho: 1.0, v: 0.0 }; N]);
        let genie =
            linear::literal(&Params { receiver: Receiver::Genie, ..Params::default() }, &frame);
        assert!((stage.estimate(&frame.r(), &frame.sent) - &genie[0].z).norm_sqr() < 1e-22);
    }

    #[test]
    fn the_sinrs_meet_the_worked_example_of_a_separate_implementation() {
        let params = Params { block_length: 4, ..Params::default() };
        let frame = Matched {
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
