//! Both references, straight from r = Λs + n.

use shared::Matrix;

use crate::air::Frame;
use crate::detectors::{Pass, diagonal, unbiased};
use crate::{Params, Receiver};

pub(crate) fn literal(params: &Params, frame: &Frame) -> Vec<Pass> {
    let (lambda, r) = (frame.lambda(), frame.r());
    let z = if params.receiver == Receiver::Genie {
        let n = r - &lambda * &frame.sent;
        let gains = diagonal(&lambda);
        unbiased(&(Matrix::diagonal(&gains) * &frame.sent + n), &gains)
    } else {
        lambda.solve(&r)
    };
    vec![z.into()]
}
