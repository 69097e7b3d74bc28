//! Fresh null spaces at every stage.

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

fn codeword_by_codeword(
    params: &Params,
    decoder: &Decoder,
    mut carriers: Vec<Carrier>,
) -> Vec<Decision> {
    let mut left: Vec<usize> = (0..params.layer_count()).collect();
    let mut decided = vec![Decision::default(); left.len()];
    while !left.is_empty() {
        let k = best(&left, |k| {
            let norms = carriers.iter().map(|carrier| norm(params, carrier, k, &left));
            match params.ordering {
                Ordering::MaxMin => norms.fold(f64::INFINITY, f64::min),
                Ordering::MaxAverage => norms.sum::<f64>() / carriers.len() as f64,
                // A tie, which the first layer wins.
                Ordering::None | Ordering::PerCarrier => 0.0,
            }
        });
        let seen: Vec<Estimate> =
            carriers.iter().map(|carrier| carrier.separate(k, &left, params.loading())).collect();
        decided[k] = decoder.decode(k, &seen);
        for (carrier, symbols) in carriers.iter_mut().zip(decoder.regenerate(k, &decided[k].data)) {
            carrier.cancel(k, symbols);
        }
        left.retain(|&j| j != k);
    }
    decided
}

/// "Post-nulling ordering with hard detection": the decoder has no say in what is cancelled.
fn carrier_by_carrier(params: &Params, decoder: &Decoder, carriers: Vec<Carrier>) -> Vec<Decision> {
    let qam = &decoder.code.constellation;
    let mut seen = vec![Vec::new(); params.layer_count()];
    for mut carrier in carriers {
        let mut left: Vec<usize> = (0..seen.len()).collect();
        while !left.is_empty() {
            let k = best(&left, |k| norm(params, &carrier, k, &left));
            let Estimate { r, g } = carrier.separate(k, &left, params.loading());
            let sliced = r.map(|r| if r.is_nan() { r } else { qam.points()[qam.nearest(r)] });
            carrier.cancel(k, sliced);
            seen[k].push(Estimate { r: sliced, g });
            left.retain(|&j| j != k);
        }
    }
    seen.iter().enumerate().map(|(k, seen)| decoder.decode(k, seen)).collect()
}

/// FN of layer k, as defined below (10), when these layers are `left`.
fn norm(params: &Params, carrier: &Carrier, k: usize, left: &[usize]) -> f64 {
    match params.norm {
        Norm::Pre => carrier.null(k, &[]).g,
        Norm::Post => carrier.separate(k, left, params.loading()).g,
    }
}

/// The first of `layers` with the largest `score`.
fn best(layers: &[usize], score: impl Fn(usize) -> f64) -> usize {
    let scores: Vec<f64> = layers.iter().map(|&k| score(k)).collect();
    layers[(1..layers.len()).fold(0, |best, i| if scores[i] > scores[best] { i } else { best })]
}
