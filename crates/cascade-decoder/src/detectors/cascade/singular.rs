//! Equations (7) and (32) where they cannot be evaluated as printed.
//!
//! One subcarrier at zero makes their brackets singular, and a very high SNR nearly so. But
//! R_nn = Λ and λ_i = Λe_i, so both sides of each system begin with a factor Λ. Without it the
//! solution is the same, and always exists.

use shared::Matrix;

/// The condition number up to which a bracket leaves half the digits of double precision.
const MAX_CONDITION: f64 = 1e8;

/// Whether every bracket is safe to invert, if the subcarriers have these `snrs`.
///
/// They are the eigenvalues d of Λ. Those of a bracket lie between the least d and the largest
/// d(d + 1).
pub(super) fn is_invertible(snrs: &[f64]) -> bool {
    let least = snrs.iter().copied().fold(f64::INFINITY, f64::min);
    snrs.iter().all(|d| d * (d + 1.0) < MAX_CONDITION * least)
}

/// G = (Λᴴ + I)⁻¹ in place of (7).
pub(super) fn g(lambda: &Matrix) -> Matrix {
    (lambda.adjoint() + Matrix::identity(lambda.rows())).inverse()
}

/// g_1,i = [(I - D²_Pe0,i) Λᴴ + I]⁻¹ e_i in place of (32).
pub(super) fn g_1i(lambda: &Matrix, i_minus_d2: &[f64], i: usize) -> Matrix {
    let identity = Matrix::identity(lambda.rows());
    (Matrix::diagonal(i_minus_d2) * lambda.adjoint() + &identity).solve(&identity.column(i))
}
