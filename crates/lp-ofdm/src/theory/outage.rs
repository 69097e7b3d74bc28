//! How often one draw of BRAN E cannot carry the link's rate.
//!
//! Divide each tap by its deviation, and the n taps are a vector of standard Gaussians. Its squared
//! length has the gamma law of order n, whatever its direction. So only directions are drawn, and
//! for each the probability that the vector is too short is known exactly.

use shared::channel::{Profile, Tap};
use shared::modulation::Modulation;
use shared::simulation::Random;
use shared::spreading::Cache;
use shared::theory::{Diversity, capacity};
use shared::transforms::Ofdm;
use shared::{Complex, Result};

use crate::Params;
use crate::channel::{FFT_SIZE, bran_e};
use crate::parameters::CARRIERS;

const DIRECTIONS: usize = 2048;
/// Neighbours have nearly the same gain, so one carrier stands for so many.
const CARRIER_STEP: usize = 12;
/// In a deep fade the strong taps have fallen most. Every second direction is drawn like that:
/// a tap of the power p gets p/(1 + p `TILT`).
const TILT: f64 = 40.0;
/// Information is tabulated at SNRs whose natural logarithms are these.
const LOWEST_LOG_SNR: f64 = -8.0;
const LOG_STEP: f64 = 0.125;
const SNRS: usize = 160;

/// One direction of the taps.
struct Direction {
    probability: f64,
    /// The least product of Es/N0 and the squared length at which it carries the rate.
    least_energy: f64,
}

/// The outage rate of these parameters. With a precoder it is a lower bound on that.
pub(super) fn rate(params: &Params) -> Result<f64> {
    static KNOWN: Cache<(Modulation, f64, bool), Vec<Direction>> = Cache::empty();
    let (profile, ofdm) = (bran_e()?, Ofdm::new(FFT_SIZE, 0)?.centred(CARRIERS)?);
    let (bits, is_precoded) = (params.data_bits_per_symbol(), params.precoder_size > 1);
    let directions = KNOWN.get((params.modulation, bits, is_precoded), || {
        let alone = Table::new(|snr| capacity(params.modulation, Diversity::Awgn, snr));
        let gaussian = Table::new(|snr| (1.0 + snr).log2());
        directions(&profile, &ofdm, |gains| {
            if !is_precoded {
                return alone.least_snr(gains, bits);
            }
            // No chip carries more than a Gaussian one, and no symbol more than it would alone at
            // the mean gain.
            let mean = gains.iter().sum::<f64>() / gains.len() as f64;
            gaussian.least_snr(gains, bits).max(alone.least_snr(&[mean], bits))
        })
    });
    let (order, n0) = (profile.taps().len(), params.noise_variance());
    let too_short = |energy: f64| Diversity::Rayleigh(order).below(energy * n0 / order as f64);
    let share = |one: &Direction| one.probability * too_short(one.least_energy);
    Ok(directions.iter().map(share).sum())
}

/// `least_snr` gives the Es/N0 that carriers with these power gains need.
fn directions(profile: &Profile, ofdm: &Ofdm, least_snr: impl Fn(&[f64]) -> f64) -> Vec<Direction> {
    let taps = profile.taps();
    let paths = |carrier| {
        let path = |tap: &Tap| ofdm.delay_phase(carrier, tap.delay_samples);
        Vec::from_iter(taps.iter().map(|tap| path(tap) * tap.power.sqrt()))
    };
    let carriers = Vec::from_iter((CARRIER_STEP / 2..CARRIERS).step_by(CARRIER_STEP).map(paths));
    let tilts = Vec::from_iter(taps.iter().map(|tap| 1.0 + TILT * tap.power));
    let mut random = Random::from_seed(1);
    let mut directions = Vec::from_iter((0..DIRECTIONS).map(|i| {
        let draw = |tilt: &f64| random.gaussian(if i % 2 == 0 { 1.0 } else { 1.0 / tilt });
        let vector = Vec::from_iter(tilts.iter().map(draw));
        let length2: f64 = vector.iter().map(Complex::norm_sqr).sum();
        let gain = |paths: &Vec<Complex>| {
            paths.iter().zip(&vector).map(|(path, z)| path * z).sum::<Complex>().norm_sqr()
        };
        // How much likelier the tilt makes this direction, which its weight must undo.
        let tilted2: f64 = vector.iter().zip(&tilts).map(|(z, tilt)| tilt * z.norm_sqr()).sum();
        let odds: f64 = tilts.iter().map(|tilt| tilt * length2 / tilted2).product();
        let least_energy = length2 * least_snr(&Vec::from_iter(carriers.iter().map(gain)));
        Direction { probability: 1.0 / (1.0 + odds), least_energy }
    }));
    let total: f64 = directions.iter().map(|direction| direction.probability).sum();
    directions.iter_mut().for_each(|direction| direction.probability /= total);
    directions
}

/// The information of one carrier, in bit, by the logarithm of its SNR.
struct Table([f64; SNRS]);

impl Table {
    fn new(information: impl Fn(f64) -> f64) -> Self {
        Self(std::array::from_fn(|i| information((LOWEST_LOG_SNR + i as f64 * LOG_STEP).exp())))
    }

    /// The Es/N0 at which carriers of these power `gains` carry `bits` on average.
    fn least_snr(&self, gains: &[f64], bits: f64) -> f64 {
        let places = Vec::from_iter(gains.iter().map(|g| (g.ln() - LOWEST_LOG_SNR) / LOG_STEP));
        let at = |place: f64| {
            let place = place.clamp(0.0, SNRS as f64 - 1.001);
            let below = place as usize;
            self.0[below] + (place - below as f64) * (self.0[below + 1] - self.0[below])
        };
        let (mut low, mut high) = (-8.0 / LOG_STEP, 12.0 / LOG_STEP);
        for _ in 0..13 {
            let middle = (low + high) / 2.0;
            let carried = places.iter().map(|place| at(place + middle)).sum::<f64>();
            *(if carried < bits * gains.len() as f64 { &mut low } else { &mut high }) = middle;
        }
        ((low + high) / 2.0 * LOG_STEP).exp()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use shared::testing::parse;

    #[test]
    fn the_rate_is_the_share_of_plainly_drawn_channels_that_carry_too_little() {
        const DRAWS: usize = 3000;
        let ofdm = Ofdm::new(FFT_SIZE, 0).unwrap().centred(CARRIERS).unwrap();
        let (profile, mut random) = (bran_e().unwrap(), Random::from_seed(7));
        let phases = Vec::from_iter((0..CARRIERS).step_by(4).map(|carrier| {
            Vec::from_iter(
                profile.taps().iter().map(|t| ofdm.delay_phase(carrier, t.delay_samples)),
            )
        }));
        // At this Eb/N0 a QPSK symbol has the SNR 2, and must carry 1 bit.
        let params: Params = parse("channel=bran-e ebn0=3.0103");
        let outages = (0..DRAWS).filter(|_| {
            let taps = Vec::from_iter(profile.taps().iter().map(|tap| random.gaussian(tap.power)));
            let bits = phases.iter().map(|phases| {
                let gain: Complex = phases.iter().zip(&taps).map(|(phase, h)| phase * h).sum();
                (1.0 + 2.0 * gain.norm_sqr()).log2()
            });
            bits.sum::<f64>() < phases.len() as f64
        });
        let counted = outages.count() as f64;
        let expected = rate(&params).unwrap() * DRAWS as f64;
        assert!(counted > 200.0 && (counted - expected).abs() < 3.0 * counted.sqrt(), "{expected}");
    }
}
