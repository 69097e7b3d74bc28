//! Both references, straight from r = Λs + n of (5).

use shared::Matrix;
use shared::probe::{self, name};

use crate::air::Matched;
use crate::detectors::{Pass, diagonal, unbiased};
use crate::{Params, Receiver};

pub(crate) fn literal(params: &Params, frame: &Matched) -> Vec<Pass> {
    let (lambda, r) = (frame.lambda(), frame.r());
    let is_genie = params.receiver == Receiver::Genie;
    let z = if is_genie { genie(&lambda, &r, &frame.sent) } else { lambda.solve(&r) };
    vec![z.into()]
}

/// Cancels the interference, which is all of Λs that does not come from the diagonal of Λ.
fn genie(lambda: &Matrix, r: &Matrix, s: &Matrix) -> Matrix {
    probe::set(name::SOFT_INPUTS, || s.to_vec());
    let gains = diagonal(lambda);
    let interference = (lambda - Matrix::diagonal(&gains)) * s;
    unbiased(&(r - interference), &gains)
}
