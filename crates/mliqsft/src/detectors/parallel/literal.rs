//! Null spaces in the first pass, and subtraction from y in the others.

use shared::probe::{self, name};

use crate::Params;
use crate::channel::Carrier;
use crate::decoder::literal::{Decision, Decoder, Symbols};

/// The decisions: by pass, then layer.
pub(crate) fn literal(
    params: &Params,
    decoder: &Decoder,
    carriers: &[Carrier],
) -> Vec<Vec<Decision>> {
    let mut decided = null(params, decoder, carriers);
    let mut passes = vec![decided.clone()];
    for pass in 2..=params.iterations {
        probe::pass(pass);
        let regenerate = |k: usize| decoder.regenerate(k, &decided[k].data);
        let x_hat = Vec::from_iter((0..decided.len()).map(regenerate));
        decided = cancel(decoder, carriers, &x_hat);
        passes.push(decided.clone());
    }
    passes
}

/// Decodes each layer with all the others nulled.
fn null(params: &Params, decoder: &Decoder, carriers: &[Carrier]) -> Vec<Decision> {
    let (layers, loading) = (Vec::from_iter(0..params.layer_count()), params.loading());
    let mut decided = Vec::new();
    for &k in &layers {
        let nulled = |carrier: &Carrier| carrier.separate(k, &layers, loading); // (10)
        let seen = Vec::from_iter(carriers.iter().map(nulled).map(|e| e.recorded(k)));
        decided.push(decoder.decode(k, &seen));
    }
    decided
}

/// Decodes each layer with all the others cancelled. `x_hat[j][i]` is what layer j is taken to
/// have sent on carrier i.
pub(crate) fn cancel(
    decoder: &Decoder,
    carriers: &[Carrier],
    x_hat: &[Vec<Symbols>],
) -> Vec<Decision> {
    probe::set(name::SOFT_INPUTS, || x_hat.to_vec());
    let mut decided = Vec::new();
    for k in 0..x_hat.len() {
        let cancelled = |i: usize| carriers[i].without_others(k, |j| x_hat[j][i]);
        let seen = Vec::from_iter((0..carriers.len()).map(|i| cancelled(i).combine(k).recorded(k)));
        decided.push(decoder.decode(k, &seen));
    }
    decided
}
