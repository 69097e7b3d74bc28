//! One MMSE filter for every layer, carrier and pass.

use shared::Complex;
use shared::coding::bcjr;
use shared::probe::{self, name};

use super::LEAST_VARIANCE;
use crate::channel::Carrier;
use crate::decoder::literal::{Decision, Decoder, Estimate, Symbols, join_rails};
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
    let (count, n0) = (carriers.len(), params.assumed_noise_variance());
    let unknown = Soft { means: vec![[Complex::ZERO; 2]; count], variances: vec![1.0; count] };
    let mut soft = vec![unknown; params.layer_count()];
    let mut passes = Vec::new();
    for pass in 1..=params.iterations {
        probe::pass(pass);
        let (mut decided, mut updated) = (Vec::new(), Vec::new());
        for k in 0..soft.len() {
            probe::push(name::SOFT_INPUTS, || soft[k].means.clone());
            probe::push("soft_input_variances", || soft[k].variances.clone());
            let filtered = |i: usize| {
                let rest = carriers[i].without_others(k, |j| soft[j].means[i]);
                let variances = Vec::from_iter(soft.iter().map(|layer| layer.variances[i]));
                rest.mmse(k, &variances, n0).recorded(k)
            };
            let seen = Vec::from_iter((0..count).map(filtered));
            let (decision, soft_k) = decode(params, decoder, k, &seen);
            decided.push(decision);
            updated.push(soft_k);
        }
        soft = updated;
        passes.push(decided);
    }
    passes
}

/// Runs BCJR on each rail of layer k.
fn decode(params: &Params, decoder: &Decoder, k: usize, seen: &[Estimate]) -> (Decision, Soft) {
    let trellis = decoder.code.trellis.expect("soft-pic is refused without a code");
    let (mut data, mut means) = (Vec::new(), [const { Vec::new() }; RAILS]);
    let (n0, mut variances) = (params.assumed_noise_variance(), vec![0.0; seen.len()]);
    for rail in 0..RAILS {
        let metrics = decoder.metrics(k, seen, rail);
        let likelihoods = Vec::from_iter(metrics.iter().map(|step| step.map(|metric| metric / n0)));
        let found = bcjr(&trellis.code, &likelihoods, trellis.termination);
        data.extend(found.data.iter().map(|&llr| llr > 0.0));
        for (t, posterior) in found.labels.iter().enumerate() {
            let (mean, variance) = moments(match params.feedback {
                Feedback::Posterior => *posterior,
                Feedback::Extrinsic => std::array::from_fn(|i| posterior[i] - likelihoods[t][i]),
            });
            means[rail].push(mean);
            // The four rails make two symbols, which get one variance.
            variances[t] += variance / 2.0;
        }
    }
    let variances = Vec::from_iter(variances.iter().map(|v| v.max(LEAST_VARIANCE)));
    let soft = Soft {
        means: decoder.interleave(k, &join_rails(&means)),
        variances: decoder.interleave(k, &variances),
    };
    (Decision::new(data, seen), soft)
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
