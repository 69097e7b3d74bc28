//! One MMSE filter for every layer, carrier and pass.

use shared::Complex;
use shared::coding::bcjr;

use super::LEAST_VARIANCE;
use crate::channel::Carrier;
use crate::decoder::literal::{Decision, Decoder, Estimate, Symbols};
use crate::transmitter::{RAILS, levels};
use crate::{Feedback, Params};

/// What is known of one layer's symbols, by carrier.
#[derive(Clone, Debug)]
struct Soft {
    means: Vec<Symbols>,
    variances: Vec<f64>,
}

/// The decisions: by pass, then layer.
pub(crate) fn literal(
    params: &Params,
    decoder: &Decoder,
    carriers: &[Carrier],
) -> Vec<Vec<Decision>> {
    let count = carriers.len();
    let unknown = Soft { means: vec![[Complex::ZERO; 2]; count], variances: vec![1.0; count] };
    let mut soft = vec![unknown; params.layer_count()];
    let mut passes = Vec::new();
    for _ in 0..params.iterations {
        let layer = |k: usize| {
            let filter = |c: usize| {
                let variances: Vec<f64> = soft.iter().map(|layer| layer.variances[c]).collect();
                let rest = carriers[c].without_others(k, |j| soft[j].means[c]);
                rest.mmse(k, &variances, params.noise_variance())
            };
            decode(params, decoder, k, &(0..count).map(filter).collect::<Vec<_>>())
        };
        let decided: Vec<Decision>;
        (decided, soft) = (0..soft.len()).map(layer).unzip();
        passes.push(decided);
    }
    passes
}

fn decode(params: &Params, decoder: &Decoder, k: usize, seen: &[Estimate]) -> (Decision, Soft) {
    let trellis = decoder.code.trellis.expect("soft-pic is refused without a code");
    let (mut data, mut means) = (Vec::new(), vec![Vec::new(); RAILS]);
    let mut variances = vec![0.0; seen.len()];
    for rail in 0..RAILS {
        let mut likelihoods = decoder.metrics(k, seen, rail);
        likelihoods.as_flattened_mut().iter_mut().for_each(|l| *l /= params.noise_variance());
        let found = bcjr(&trellis.code, &likelihoods, trellis.termination);
        data.extend(found.data.iter().map(|&llr| llr > 0.0));
        for (t, posterior) in found.labels.iter().enumerate() {
            let (mean, variance) = moments(match params.feedback {
                Feedback::Posterior => *posterior,
                Feedback::Extrinsic => std::array::from_fn(|i| posterior[i] - likelihoods[t][i]),
            });
            means[rail].push(mean);
            variances[t] += variance / 2.0;
        }
    }
    let steps = decoder.interleavers[k].sources().iter();
    let variances = steps.map(|&t| variances[t].max(LEAST_VARIANCE)).collect();
    (Decision::new(data, seen), Soft { means: decoder.symbols(k, &means), variances })
}

/// The mean and variance of a level, from the logarithms of the labels' weights.
fn moments(logs: [f64; 4]) -> (f64, f64) {
    let largest = logs.into_iter().fold(f64::NEG_INFINITY, f64::max);
    let weights = logs.map(|log| (log - largest).exp());
    let expected = |value: &dyn Fn(f64) -> f64| {
        let sum: f64 = weights.iter().zip(levels()).map(|(w, level)| w * value(level)).sum();
        sum / weights.iter().sum::<f64>()
    };
    let mean = expected(&|level| level);
    (mean, expected(&|level| (level - mean).powi(2)))
}
