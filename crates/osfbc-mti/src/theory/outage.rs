//! How often the few channels of a frame carry less than its data.

use std::f64::consts::TAU;

use shared::channel::Profile;
use shared::simulation::Random;
use shared::theory::{Diversity, capacity};
use shared::{Complex, Result, from_db};

use super::statistics::{Whitening, patterns};
use crate::Params;
use crate::parameters::MAX_ANTENNAS;

/// The work that a point may take, in products of a tap and a phasor. The rest of the work on a
/// gain counts as so many more taps.
const WORK: usize = 2_400_000;
const OVERHEAD_TAPS: usize = 8;
/// The fewest and the most frames to average over.
const FRAMES: [usize; 2] = [40, 1000];
/// The frames that tell how far the signal must fade for an outage.
const TRIAL_FRAMES: usize = 8;
/// A rate whose standard error is a larger share of it is not given.
const LARGEST_ERROR: f64 = 0.15;
/// A symbol's information is tabulated from minus to plus so many dB, in steps of `STEP_DB`.
const TABLE_DB: f64 = 40.0;
const STEP_DB: f64 = 0.25;

/// The share of frames that carry less than their data even if each symbol is given the others of
/// its block. `None` if the frames that we can afford do not fix it.
pub(super) fn of_genie(params: &Params) -> Result<Option<f64>> {
    let links = params.rx_antennas * params.channels();
    let gains = params.subcarriers * links * (params.tx_antennas + 1);
    let frames = (WORK / gains / (params.taps + OVERHEAD_TAPS)).min(FRAMES[1]);
    if frames < FRAMES[0] {
        return Ok(None);
    }
    let needed = params.outer()?.data_bits as f64 / params.symbols() as f64;
    let (channels, table) = (Channels::new(params)?, Table::new(params));
    let mut random = Random::from_seed(1);
    // The Gaussians behind the signal's taps have an energy that is independent of their
    // proportions. So draw the proportions alone, and ask how often the energy is too low for
    // them. That reaches far rarer outages than counting does.
    let count = links * params.tx_antennas * params.taps;
    let mut frame = |variances: &[f64]| {
        let (mut snrs, mut energies) = (Vec::new(), vec![0.0; params.taps]);
        for _ in 0..params.channels() {
            channels.draw(variances, &mut random, &mut snrs, &mut energies);
        }
        (table.shortfall_db(&snrs, needed), energies)
    };
    let even = vec![1.0; params.taps];
    let typical_db = (0..TRIAL_FRAMES).map(|_| frame(&even).0).sum::<f64>() / TRIAL_FRAMES as f64;
    let variances = variances_in_a_fade(&params.profile()?, typical_db);
    let draws = Vec::from_iter((0..frames).map(|_| {
        let (shortfall_db, energies) = frame(&variances);
        let energy: f64 = energies.iter().sum();
        // How much likelier these proportions are in truth than with the variances drawn from.
        let stretch = energies.iter().zip(&variances).map(|(e, v)| e / v).sum::<f64>() / energy;
        let mean_log = variances.iter().map(|v| v.ln()).sum::<f64>() / params.taps as f64;
        let weight = (count as f64 * (stretch.ln() + mean_log)).exp();
        weight * Diversity::Rayleigh(count).below(energy / count as f64 * from_db(shortfall_db))
    }));
    let rate = draws.iter().sum::<f64>() / frames as f64;
    let scatter = draws.iter().map(|draw| (draw / rate - 1.0).powi(2)).sum::<f64>();
    Ok((scatter.sqrt() <= LARGEST_ERROR * frames as f64).then_some(rate))
}

/// The variance that the Gaussian behind each tap tends to have in an outage, if a usual frame has
/// a shortfall of `db`. The strong taps have then faded most, and a stronger interferer does part
/// of the harm. Drawing from these, and weighting each draw, is importance sampling: other
/// variances would give the same mean, with another scatter.
fn variances_in_a_fade(profile: &Profile, db: f64) -> Vec<f64> {
    let powers = profile.taps().iter().map(|tap| tap.power);
    let depth = (from_db(-0.7 * db) - 1.0).max(0.0) / powers.clone().map(|p| p * p).sum::<f64>();
    powers.map(|power| (1.0 + depth * power).recip()).collect()
}

/// An SNR that a symbol can have, and the share of a frame's symbols that have it.
struct Snr {
    db: f64,
    share: f64,
}

/// Draws the channels of an OFDM symbol.
struct Channels<'a> {
    params: &'a Params,
    whitening: Whitening,
    /// The root of each tap's power times its phasor, by subcarrier and tap.
    weights: Vec<Vec<Complex>>,
    /// The probability that a block has 0, 1, ... hits.
    hit_counts: Vec<f64>,
    block_symbols: usize,
}

impl<'a> Channels<'a> {
    fn new(params: &'a Params) -> Result<Self> {
        let (design, profile) = (params.design(), params.profile()?);
        let weights =
            Vec::from_iter((0..params.subcarriers).map(|n| {
                let turn = -TAU * n as f64 / params.subcarriers as f64;
                let taps = profile.taps().iter();
                Vec::from_iter(taps.map(|tap| {
                    Complex::from_polar(tap.power.sqrt(), turn * tap.delay_samples as f64)
                }))
            }));
        let mut hit_counts = vec![0.0; design.slots() + 1];
        for pattern in patterns(params) {
            hit_counts[pattern.count()] += pattern.probability;
        }
        let whitening = Whitening::new(params);
        Ok(Self { params, whitening, weights, hit_counts, block_symbols: design.symbols() })
    }

    /// Adds each block's mean SNR for each number of hits to `snrs`. Information is concave in the
    /// SNR, so that mean can only overrate it. The signal's Gaussians have `variances`, and add
    /// to `energies`, both by tap.
    fn draw(
        &self,
        variances: &[f64],
        random: &mut Random,
        snrs: &mut Vec<Snr>,
        energies: &mut [f64],
    ) {
        let Params { rx_antennas: rx, tx_antennas: tx, taps, .. } = *self.params;
        let interferer = Vec::from_iter((0..rx * taps).map(|_| random.gaussian(1.0)));
        let signal =
            Vec::from_iter((0..tx * rx * taps).map(|i| random.gaussian(variances[i % taps])));
        signal.iter().enumerate().for_each(|(i, z)| energies[i % taps] += z.norm_sqr());
        let gains = |links: &[Complex], weights: &[Complex]| {
            let mut gains = [Complex::ZERO; MAX_ANTENNAS];
            for (gain, link) in gains.iter_mut().zip(links.chunks(taps)) {
                *gain = link.iter().zip(weights).map(|(z, weight)| z * weight).sum();
            }
            gains
        };
        let slots = self.hit_counts.len() - 1;
        let blocks = (self.weights.len() / slots * self.params.channels()) as f64;
        for block in self.weights.chunks(slots) {
            let (mut clean, mut hit) = (0.0, 0.0);
            for weights in block {
                let g = gains(&interferer, weights);
                for gains in signal.chunks(rx * taps).map(|links| gains(links, weights)) {
                    for (is_hit, sum) in [(false, &mut clean), (true, &mut hit)] {
                        let mut h = gains;
                        self.whitening.apply(is_hit, &g[..rx], &mut h[..rx]);
                        *sum += h.iter().map(Complex::norm_sqr).sum::<f64>();
                    }
                }
            }
            for (hits, chance) in self.hit_counts.iter().enumerate().filter(|it| *it.1 > 0.0) {
                let sum = (slots - hits) as f64 * clean + hits as f64 * hit;
                let snr = sum / (slots * self.block_symbols) as f64;
                snrs.push(Snr { db: 10.0 * snr.log10(), share: chance / blocks });
            }
        }
    }
}

/// The bits that a symbol carries in white noise, at each step of the SNR.
struct Table(Vec<f64>);

impl Table {
    fn new(params: &Params) -> Self {
        let steps = 0..=(2.0 * TABLE_DB / STEP_DB) as usize + 1;
        let snrs = steps.map(|step| from_db(step as f64 * STEP_DB - TABLE_DB));
        Self(snrs.map(|snr| capacity(params.modulation, Diversity::Awgn, snr)).collect())
    }

    fn at(&self, db: f64) -> f64 {
        let place = (db.clamp(-TABLE_DB, TABLE_DB) + TABLE_DB) / STEP_DB;
        let step = place as usize;
        self.0[step] + (place - step as f64) * (self.0[step + 1] - self.0[step])
    }

    /// By how much all `snrs` must rise for a symbol to carry the `needed` bits on average.
    fn shortfall_db(&self, snrs: &[Snr], needed: f64) -> f64 {
        let (mut db, mut step) = (0.0, 64.0);
        while step > 0.005 {
            let carried: f64 = snrs.iter().map(|snr| snr.share * self.at(snr.db + db)).sum();
            db += if carried < needed { step } else { -step };
            step /= 2.0;
        }
        db
    }
}
