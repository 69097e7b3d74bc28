//! The union bound of the genie, which chooses between two points of one symbol.

use std::collections::BTreeMap;

use shared::Result;
use shared::theory::{Diversity, transfer_bound};

use super::statistics::{correlation, patterns};
use crate::Params;
use crate::transmitter::{code, constellation};

/// The bound on the genie's bit error rate, if each coded bit fades on its own. `None` where its
/// sum diverges.
pub(super) fn of_genie(params: &Params) -> Result<Option<f64>> {
    let (copies, distances) = (Copies::new(params)?, distances(params));
    let laplace = |s: f64| {
        let of_distance =
            |&(squared, share): &(f64, f64)| share * copies.laplace(s * squared / 4.0);
        distances.iter().map(of_distance).sum()
    };
    Ok(transfer_bound(&code()?, params.puncturing, laplace))
}

/// The squared distances between points whose labels differ in one bit, each with its share.
fn distances(params: &Params) -> Vec<(f64, f64)> {
    let alphabet = constellation(params);
    let (points, bits) = (alphabet.points(), alphabet.bits());
    let share = 1.0 / (points.len() * bits) as f64;
    let mut distances: Vec<(f64, f64)> = Vec::new();
    for (label, point) in points.iter().enumerate() {
        for squared in (0..bits).map(|bit| (point - points[label ^ 1 << bit]).norm_sqr()) {
            match distances.iter_mut().find(|known| (known.0 - squared).abs() < 1e-9) {
                Some(known) => known.1 += share,
                None => distances.push((squared, share)),
            }
        }
    }
    distances
}

/// The copies of one symbol. An antenna sends one of them, or with G3 two.
struct Copies<'a> {
    params: &'a Params,
    /// How many antennas have none, one and two of their copies hit, and how often that happens.
    cases: BTreeMap<[i32; 3], f64>,
    /// The squared correlation of the gains of an antenna's two copies, if it sends two.
    likeness: Option<f64>,
}

impl<'a> Copies<'a> {
    fn new(params: &'a Params) -> Result<Self> {
        let (design, mut cases) = (params.design(), BTreeMap::new());
        let slots = |symbol, antenna| {
            let entries = design.entries().iter();
            let own = entries.filter(|entry| (entry.symbol, entry.antenna) == (symbol, antenna));
            Vec::from_iter(own.map(|entry| entry.slot))
        };
        let (patterns, symbols) = (patterns(params), design.symbols());
        for symbol in 0..symbols {
            let antennas = (0..design.antennas()).map(|antenna| slots(symbol, antenna));
            let antennas = Vec::from_iter(antennas.filter(|slots| !slots.is_empty()));
            for pattern in &patterns {
                let mut case = [0; 3];
                for slots in &antennas {
                    case[slots.iter().filter(|&&slot| pattern.hits(slot)).count()] += 1;
                }
                *cases.entry(case).or_default() += pattern.probability / symbols as f64;
            }
        }
        let likeness = match slots(0, 0)[..] {
            [first, last] => Some(correlation(params, &params.profile()?, last - first).norm_sqr()),
            _ => None,
        };
        Ok(Self { params, cases, likeness })
    }

    /// The mean of exp(-sq), where q is the SNR of all copies at all receive antennas together.
    ///
    /// The interferer's gain is taken to be the same on all of a block's subcarriers. That is the
    /// worst case, so the bound remains one.
    fn laplace(&self, s: f64) -> f64 {
        let params = self.params;
        let (noise, tone, rx) = (params.noise_variance(), params.tone_power(), params.rx_antennas);
        let snr = |tone_power: f64| s * params.entry_energy() / (noise + tone_power);
        let clean = snr(0.0);
        let of_case = |(&case, probability): (&[i32; 3], &f64)| {
            let receive_antenna = |hit: f64| -> f64 {
                let kinds = [(clean, clean), (hit, clean), (hit, hit)].into_iter().zip(case);
                kinds.map(|((a, b), antennas)| self.of_antenna(a, b).powi(antennas)).product()
            };
            let jammed = |gain: f64| receive_antenna(snr(tone * gain));
            let all = if params.shares_tone() {
                // One direction gets the tone of all antennas, and the others get none.
                let along = Diversity::Rayleigh(rx).mean(|gain| jammed(rx as f64 * gain));
                along * receive_antenna(clean).powi(rx as i32 - 1)
            } else {
                Diversity::Rayleigh(1).mean(jammed).powi(rx as i32)
            };
            probability * all
        };
        self.cases.iter().map(of_case).sum()
    }

    /// The mean of exp(-a|h₁|² - b|h₂|²) over the gains of one link's copies.
    fn of_antenna(&self, a: f64, b: f64) -> f64 {
        let second = self.likeness.map_or(0.0, |likeness| b + a * b * (1.0 - likeness).max(0.0));
        (1.0 + a + second).recip()
    }
}
