//! What `inspect` draws of this paper: the channel, and what the precoder leaves to cancel.

use shared::probe::{Recording, Stroke, Trace, View, name};

use crate::parameters::CARRIERS;
use crate::{Channel, Params, Variance};

/// σ_IEI²/β²: the power of the other symbols of the block that the receiver expects in each x̃/β.
pub(crate) const RESIDUAL: &str = "residual_interference";

pub(crate) fn all(params: &Params, recording: &Recording, passes: &[usize]) -> Vec<View> {
    let mut channel = View::channel(&recording.frame);
    if params.channel == Channel::BranE {
        channel = channel.showing(CARRIERS);
    }

    let residual = |pass| recording.of_pass(pass, RESIDUAL).reals();
    let of_pass = |(i, &pass)| Trace::db(format!("pass {pass}"), Stroke::Line(i), residual(pass));
    // A variance that was averaged over the frame is no longer the sum of the two.
    let noise = passes.last().filter(|_| params.llr_variance == Variance::Symbol).map(|&pass| {
        let total = recording.of_pass(pass, name::EQUALISED_VARIANCE).reals();
        let noise = total.into_iter().zip(residual(pass)).map(|(total, others)| total - others);
        Trace::db(format!("noise in pass {pass}"), Stroke::Reference, noise)
    });
    let traces = passes.iter().enumerate().map(of_pass).chain(noise);
    let title = "Residual interference from the other symbols of the block";
    let own = View::new(title, ["Symbol", "Power (dB)"], traces);
    vec![channel, own.showing((32 * params.precoder_size).min(CARRIERS))]
}
