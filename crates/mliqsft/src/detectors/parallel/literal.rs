//! Null spaces in the first pass, and subtraction from y in the others.

use crate::Params;
use crate::channel::Carrier;
use crate::decoder::literal::{Decision, Decoder, Estimate, Symbols};

/// The decisions: by pass, then layer.
pub(crate) fn literal(
    params: &Params,
    decoder: &Decoder,
    carriers: &[Carrier],
) -> Vec<Vec<Decision>> {
    let layers: Vec<usize> = (0..params.layer_count()).collect();
    let null = |&k: &usize| {
        let seen = carriers.iter().map(|carrier| carrier.separate(k, &layers, params.loading()));
        decoder.decode(k, &seen.collect::<Vec<Estimate>>())
    };
    let mut passes: Vec<Vec<Decision>> = vec![layers.iter().map(null).collect()];
    for pass in 1..params.iterations {
        let regenerate = |&k: &usize| decoder.regenerate(k, &passes[pass - 1][k].data);
        let symbols: Vec<_> = layers.iter().map(regenerate).collect();
        passes.push(cancel(decoder, carriers, &symbols));
    }
    passes
}

/// Decodes each layer with the others' `symbols` (by layer, then carrier) cancelled.
pub(crate) fn cancel(
    decoder: &Decoder,
    carriers: &[Carrier],
    symbols: &[Vec<Symbols>],
) -> Vec<Decision> {
    let decode = |k: usize| {
        let combine = |c: usize| carriers[c].without_others(k, |j| symbols[j][c]).null(k, &[]);
        decoder.decode(k, &(0..carriers.len()).map(combine).collect::<Vec<Estimate>>())
    };
    (0..symbols.len()).map(decode).collect()
}
