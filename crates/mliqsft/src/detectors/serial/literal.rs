//! Fresh null spaces at every stage.

use shared::Complex;
use shared::probe::{self, name};

use crate::channel::Carrier;
use crate::decoder::literal::{Decision, Decoder, Estimate};
use crate::{Norm, Ordering, Params};

/// The decision on each layer.
pub(crate) fn literal(params: &Params, decoder: &Decoder, carriers: Vec<Carrier>) -> Vec<Decision> {
    match params.ordering {
        Ordering::PerCarrier => carrier_by_carrier(params, decoder, carriers),
        _ => codeword_by_codeword(params, decoder, carriers),
    }
}

/// Each stage takes one layer's whole codeword, so what it cancels has passed the decoder.
fn codeword_by_codeword(
    params: &Params,
    decoder: &Decoder,
    mut carriers: Vec<Carrier>,
) -> Vec<Decision> {
    let loading = params.loading();
    let mut undetected = Vec::from_iter(0..params.layer_count());
    let mut decided = vec![Decision::default(); undetected.len()];
    while !undetected.is_empty() {
        // Ordering.
        let k = best(&undetected, |k| criterion(params, &carriers, k, &undetected));
        probe::push("order", || k);

        // Nulling and combining, (9) and (10).
        let nulled = |carrier: &Carrier| carrier.separate(k, &undetected, loading);
        let seen = Vec::from_iter(carriers.iter().map(nulled).map(|e| e.recorded(k)));

        // Decoding.
        decided[k] = decoder.decode(k, &seen);

        // Cancelling.
        let x_hat_k = decoder.regenerate(k, &decided[k].data);
        for (carrier, symbols) in carriers.iter_mut().zip(x_hat_k) {
            probe::push_to(name::SOFT_INPUTS, k, || symbols);
            carrier.cancel(k, symbols);
        }
        undetected.retain(|&j| j != k);
    }
    decided
}

/// "Post-nulling ordering with hard detection": the decoder has no say in what is cancelled.
fn carrier_by_carrier(params: &Params, decoder: &Decoder, carriers: Vec<Carrier>) -> Vec<Decision> {
    let (qam, loading) = (&decoder.code.constellation, params.loading());
    // A NaN is kept, so that the frame counts as lost.
    let slice = |r: Complex| if r.is_nan() { r } else { qam.points()[qam.nearest(r)] };
    let mut seen = vec![Vec::new(); params.layer_count()];
    for mut carrier in carriers {
        let mut undetected = Vec::from_iter(0..params.layer_count());
        while !undetected.is_empty() {
            let k = best(&undetected, |k| norm(params.norm, &carrier, k, &undetected, loading));
            let nulled = carrier.separate(k, &undetected, loading); // (10)
            let Estimate { r, g } = nulled.recorded(k);
            let x_hat_k = r.map(slice);
            probe::push_to(name::SOFT_INPUTS, k, || x_hat_k);
            carrier.cancel(k, x_hat_k);
            seen[k].push(Estimate { r: x_hat_k, g });
            undetected.retain(|&j| j != k);
        }
    }
    seen.iter().enumerate().map(|(k, seen)| decoder.decode(k, seen)).collect()
}

/// How strong layer k is over all `carriers`.
fn criterion(params: &Params, carriers: &[Carrier], k: usize, undetected: &[usize]) -> f64 {
    let loading = params.loading();
    let norms = carriers.iter().map(|carrier| norm(params.norm, carrier, k, undetected, loading));
    match params.ordering {
        Ordering::MaxMin => norms.fold(f64::INFINITY, f64::min),
        Ordering::MaxAverage => norms.sum::<f64>() / carriers.len() as f64,
        // A tie, which the first layer wins.
        Ordering::None | Ordering::PerCarrier => 0.0,
    }
}

/// FN of layer k on one carrier, before nulling or after.
fn norm(kind: Norm, carrier: &Carrier, k: usize, undetected: &[usize], loading: f64) -> f64 {
    match kind {
        Norm::Pre => carrier.combine(k).g,
        Norm::Post => carrier.separate(k, undetected, loading).g,
    }
}

/// The first of `layers` with the largest `score`.
fn best(layers: &[usize], score: impl Fn(usize) -> f64) -> usize {
    let scored = layers.iter().map(|&k| (k, score(k)));
    let winner = scored.reduce(|best, next| if next.1 > best.1 { next } else { best });
    winner.expect("a layer is left").0
}
