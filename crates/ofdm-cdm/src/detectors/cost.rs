//! Operation counts: the paper's for the claims on complexity, and this code's for its limits.

use shared::batch::LANES;
use shared::parameters::Form;

use super::Method;
use crate::Params;

/// The complex products in one block by the equations as printed, in their leading terms, if
/// the likelihood (48) or (80) of one point takes `likelihood` of them.
pub(crate) fn printed_products(method: Method, params: &Params, likelihood: f64) -> f64 {
    let (n, points) = (params.spreading as f64, f64::from(1 << params.modulation.bits()));
    match method {
        // (19) and (22), for each block that could have been sent.
        Method::Map => points.powf(n) * (n * n + n),
        // For each symbol: two matrix products and an inverse in (37), a product in (40), and (48).
        Method::SsbMmse => n * (4.0 * n.powi(3) + likelihood * points),
        // For each symbol: (52), (66) and (48).
        Method::ScbMmse | Method::ScbCommon => n * (2.0 * n * n + likelihood * points),
        // For each symbol: (71), and (80) for each chip and point.
        Method::Sic => n * (n * n + n * likelihood * points),
    }
}

/// The work in one batch at worst, in steps of about a nanosecond. The factors are measured.
pub(crate) fn batch_steps(params: &Params) -> f64 {
    let blocks = (params.chips() / params.spreading) as f64;
    let pass_steps = |pass| {
        let method = Method::of(params, pass);
        match params.form {
            Form::Literal => LANES as f64 * literal_steps(method, params),
            _ => fast_steps(method, params),
        }
    };
    blocks * (1..=params.passes()).map(pass_steps).sum::<f64>()
}

/// One pass over one block of a batch, its share of the decoder included.
fn fast_steps(method: Method, params: &Params) -> f64 {
    let (n, bits) = (params.spreading as f64, params.block_bits() as f64);
    let axes = params.modulation.axes() as f64;
    let detector = match method {
        Method::Map => 20.0 * axes * (bits / axes).exp2(),
        Method::SsbMmse => 1.7 * n.powi(3),
        Method::ScbMmse | Method::Sic => 12.0 * n * n,
        Method::ScbCommon => 30.0 * n,
    };
    detector + 300.0 * bits
}

/// The same for one frame in the literal form.
fn literal_steps(method: Method, params: &Params) -> f64 {
    let (n, bits) = (params.spreading as f64, params.block_bits() as f64);
    let detector = match method {
        Method::Map => 14.0 * printed_products(method, params, 1.0),
        // Small matrices cost mostly their allocation.
        Method::SsbMmse => n * (6000.0 + 1.5 * n.powi(3)),
        _ => 6.0 * printed_products(method, params, 1.0),
    };
    let demapper = 50.0 * f64::from(1 << params.modulation.bits());
    detector + (demapper + 1500.0) * bits
}
