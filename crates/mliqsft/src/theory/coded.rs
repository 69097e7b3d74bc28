//! The coded layers: a lower bound, the genie's union of error events, and the outage rate.

use shared::Result;
use shared::coding::Termination;
use shared::simulation::{Metric, Nature, Theory};
use shared::theory::{Diversity, mean_error};

use super::events::{self, Event};
use super::{Layer, Separation, pivots};
use crate::transmitter::{LEVELS, Trellis, interleaver, powers};
use crate::{Interleaving, Params, Weighting};

/// The union takes so many events in all, each at so many places in the codeword.
const EVENTS: usize = 120;
const PLACES: usize = 4;
/// It stops early at an event on more carriers than this, as a code of few states soon has.
const MOST_CARRIERS: usize = 16;
/// With a lower diversity or at a higher rate, the events overlap too much for their sum to be
/// near the rate.
const LEAST_DIVERSITY: usize = 8;
const HIGHEST_RATE: f64 = 1e-2;

pub(super) fn add_formulas(params: &Params, theory: &mut Theory) -> Result<()> {
    let (trellis, last) = (Trellis::new(params)?, params.iterations);
    if params.taps <= params.subcarriers {
        theory.add(Nature::Limit, "outage of a layer", last, Metric::Fer, outage(params, &trellis));
    } else {
        theory.note("the outage rate needs no more --taps than --subcarriers");
    }
    if params.csi().error_variance() > 0.0 {
        theory.note("with a channel error, the coded layers have no formula but the outage rate");
        return Ok(());
    }
    let mut add_bound = |name, pass, separation| {
        theory.add(Nature::Bound, name, pass, Metric::Ber, one_bit(params, &trellis, separation));
    };
    if let Some(nulled @ (Separation::Nulled | Separation::Serial)) = params.first_separation() {
        add_bound("lower bound after nulling", 1, nulled);
    }
    add_bound("lower bound of the genie", last, Separation::Genie);

    let length = trellis.code.distances(LEVELS).effective_length;
    let applies = 2 * params.receive_antennas * params.taps.min(length) >= LEAST_DIVERSITY
        && params.interleaver != Interleaving::Random
        && params.termination == Termination::Zero
        && params.weighting == Weighting::Csi;
    let union = if applies { Some(genie_union(params, &trellis)?) } else { None };
    match union.filter(|&rate| rate <= HIGHEST_RATE) {
        Some(rate) => theory.add(
            Nature::Prediction,
            "genie, by its likeliest error events",
            last,
            Metric::Ber,
            rate,
        ),
        None if applies => theory.note("the genie's sum of error events is left out at high rates"),
        None => theory.note(
            "the genie's sum of error events needs a high diversity, a tail, --weighting csi and \
             an interleaver that is not random",
        ),
    }
    Ok(())
}

/// The error rate of a receiver that is told all data bits but one, on carriers that fade
/// independently. Knowing less, or correlated fading, can only add errors.
fn one_bit(params: &Params, trellis: &Trellis, separation: Separation) -> f64 {
    let flipped = trellis.code.codeword(&[1usize], Termination::Zero);
    let largest = |pair: &[usize]| events::distances(2 * pair[0] + pair[1])[0];
    let distances = Vec::from_iter(flipped.chunks(2).map(largest));
    let of_layer = |layer: &Layer| {
        mean_error(|s| distances.iter().map(|d2| layer.laplace(s * d2 / 4.0)).product())
    };
    params.separated(separation).iter().map(of_layer).sum::<f64>() / params.layers as f64
}

/// The sum over the likeliest error events of their probability, times the bits that they get wrong.
fn genie_union(params: &Params, trellis: &Trellis) -> Result<f64> {
    let mut layers = params.separated(Separation::Genie);
    layers.dedup();
    let (n, correlations) = (params.subcarriers, params.correlations());
    let carriers = interleaver(params)?.deinterleaved(&Vec::from_iter(0..n));
    // With R the correlation of the event's carriers and D its squared distances, each pair of
    // antennas gives the Laplace transform 1/det(I + s snr √D R √D/4).
    let probability = |layer: Layer, event: &Event, start: usize| {
        let mut form = Vec::new();
        for (a, da) in &event.differences {
            form.extend(event.differences.iter().map(|(b, db)| {
                let gap = (n + carriers[start + a] - carriers[start + b]) % n;
                correlations[gap] * (da * db).sqrt() * layer.snr / 4.0
            }));
        }
        let size = event.differences.len();
        mean_error(|s| {
            let mut matrix = Vec::from_iter(form.iter().map(|entry| entry * s));
            matrix.iter_mut().step_by(size + 1).for_each(|entry| *entry += 1.0);
            pivots(&mut matrix, size)
                .map(|pivot| pivot.max(1.0))
                .product::<f64>()
                .powi(-layer.branches)
        })
    };
    let mut total = 0.0;
    for &layer in &layers {
        let cost = |d2: f64| (layer.snr * d2 / 4.0).ln_1p();
        let events = events::cheapest(&trellis.code, cost).take(EVENTS / layers.len());
        for event in events.take_while(|event| event.differences.len() <= MOST_CARRIERS) {
            let starts = (n + 1).saturating_sub(event.steps);
            let places = 0..starts.min(PLACES);
            let count = f64::from(event.wrong_bits) * event.share * starts as f64
                / places.len().max(1) as f64;
            total += count * places.map(|start| probability(layer, &event, start)).sum::<f64>();
        }
    }
    Ok(total / (layers.len() * trellis.data_bits) as f64)
}

/// The share of frames in which some layer cannot carry its data, even with the others cancelled
/// and its power spread evenly over the carriers. A channel error could only raise it.
fn outage(params: &Params, trellis: &Trellis) -> f64 {
    let bits = 2.0 * trellis.data_bits as f64 / params.subcarriers as f64;
    let gains = 2 * params.receive_antennas * params.taps;
    let fails = |power: f64| {
        let needed = (bits.exp2() - 1.0) * params.noise_variance() * 2.0 / power;
        Diversity::Rayleigh(gains).below(needed * params.taps as f64 / gains as f64)
    };
    -powers(params).into_iter().map(|power| (-fails(power)).ln_1p()).sum::<f64>().exp_m1()
}
