//! What our flags do in the literal form to the soft symbols of (13) and the variances of (12).

use shared::modulation::SoftSymbol;

use super::MAX_EP_SHARE;
use crate::{Feedback, Params, Variance};

/// Applies `--variance` and `--feedback ep`. `sent` is what the canceller said of each symbol in
/// the pass before, and is empty if there was none.
pub(super) fn apply(params: &Params, sent: &[SoftSymbol], soft: &mut [SoftSymbol]) {
    match params.variance {
        Variance::Frame => average_variance(soft),
        Variance::Block => soft.chunks_mut(params.precoder_size).for_each(average_variance),
        Variance::Symbol => {}
    }
    if params.feedback == Feedback::Ep {
        soft.iter_mut().zip(sent).for_each(|(symbol, own)| remove_own_message(symbol, own));
    }
}

/// Applies `--llr-variance` to the σ_N² + σ_IEI² of a frame's symbols.
pub(super) fn share_variance<'a>(params: &Params, variances: impl Iterator<Item = &'a mut f64>) {
    if params.llr_variance == Variance::Frame {
        let variances = Vec::from_iter(variances);
        let mean =
            variances.iter().map(|variance| **variance).sum::<f64>() / variances.len() as f64;
        variances.into_iter().for_each(|variance| *variance = mean);
    }
}

fn average_variance(soft: &mut [SoftSymbol]) {
    let mean = soft.iter().map(|symbol| symbol.variance).sum::<f64>() / soft.len() as f64;
    soft.iter_mut().for_each(|symbol| symbol.variance = mean);
}

/// Expectation propagation: divides the posterior Gaussian by the one that the canceller sent.
fn remove_own_message(symbol: &mut SoftSymbol, own: &SoftSymbol) {
    let share = (symbol.variance / own.variance).min(MAX_EP_SHARE);
    symbol.mean = (symbol.mean - share * own.mean) / (1.0 - share);
    symbol.variance /= 1.0 - share;
}
