//! What the decoder makes of LLRs of a given quality. No formula gives that where errors are
//! frequent, so it is measured there, once for each code, on Gaussian LLRs.

use std::sync::Arc;

use super::Cache;
use super::demapper::Quality;
use crate::batch::{ComplexLanes, LANES, Lanes};
use crate::coding::{Bcjr, CodedOutput, ConvolutionalCode, LLR_CLIP, Puncturing, Termination};
use crate::from_db;
use crate::modulation::{Constellation, Labelling, Modulation, SoftSymbols};
use crate::simulation::Random;
use crate::theory::transfer_bound;

/// The table's values of Eb/N0.
const LOWEST_DB: f64 = -6.0;
const STEP_DB: f64 = 0.75;
const POINTS: usize = 28;
/// Trellis steps of a measured codeword.
const STEPS: usize = 2048;
/// A point is measured in so many batches, and between the two until it has enough bit errors.
const MIN_BATCHES: usize = 2;
const MAX_BATCHES: usize = 12;
const ENOUGH_ERRORS: f64 = 3000.0;
/// After the first point below this rate, the union bound is better than a measurement.
const LEAST_MEASURED: f64 = 2e-3;

/// The decoder on a channel without fading.
#[derive(Clone, Copy)]
struct Point {
    /// Of a coded bit.
    snr: f64,
    /// Of a coded bit, before decoding.
    equivocation: f64,
    /// Of a coded bit as ±1, given its extrinsic LLR.
    bit_variance: f64,
    /// Of the data bits.
    error_rate: f64,
}

/// The decoder's points, by rising SNR.
pub(super) struct Response(Vec<Point>);

impl Response {
    /// `None` for a code whose union bound never converges.
    pub(super) fn of(code: ConvolutionalCode, puncturing: Puncturing) -> Arc<Option<Self>> {
        static KNOWN: Cache<(ConvolutionalCode, Puncturing), Option<Response>> = Cache::empty();
        KNOWN.get((code, puncturing), || Self::find(code, puncturing))
    }

    fn find(code: ConvolutionalCode, puncturing: Puncturing) -> Option<Self> {
        let bound = |snr: f64| transfer_bound(&code, puncturing, |s| libm::exp(-s * snr));
        let snr_at = |i: usize| puncturing.rate() * from_db(LOWEST_DB + i as f64 * STEP_DB);
        bound(snr_at(POINTS - 1))?;
        let mut meter = Meter::new(code, puncturing);
        let mut points =
            vec![Point { snr: 0.0, equivocation: 1.0, bit_variance: 1.0, error_rate: 0.5 }];
        // The last measured point, and the union bound there.
        let mut anchor: Option<(Point, f64)> = None;
        for snr in (0..POINTS).map(snr_at) {
            let Some((last, last_bound)) = anchor else {
                let point = meter.measure(snr);
                if point.error_rate < LEAST_MEASURED {
                    anchor = bound(snr).map(|bound| (point, bound));
                }
                points.push(point);
                continue;
            };
            // The bound's excess comes from events that overlap, and fades as they get rare.
            let bound = bound(snr)?;
            let excess = (last_bound / last.error_rate).max(1.0);
            let error_rate = bound / libm::pow(excess, (bound / last_bound).sqrt());
            // An extrinsic LLR has the same error events, less the bit's own share e^-snr.
            let fall = error_rate / last.error_rate * libm::exp(snr - last.snr);
            let (equivocation, bit_variance) =
                (Quality::of_bpsk(snr).equivocation, last.bit_variance * fall.min(1.0));
            points.push(Point { snr, equivocation, bit_variance, error_rate });
        }
        Some(Self(points))
    }

    /// `y` where the rising `x` has this value. Its logarithm is nearly a straight line.
    fn at(&self, x: impl Fn(&Point) -> f64, value: f64, y: impl Fn(&Point) -> f64) -> f64 {
        let above = self.0.partition_point(|point| x(point) < value).clamp(1, self.0.len() - 1);
        let (low, high) = (&self.0[above - 1], &self.0[above]);
        let share = ((value - x(low)) / (x(high) - x(low))).clamp(0.0, 1.0);
        libm::pow(y(low), 1.0 - share) * libm::pow(y(high), share)
    }

    /// `y` for Gaussian LLRs with the same mutual information as those of this `quality`.
    fn at_information(&self, quality: Quality, y: impl Fn(&Point) -> f64) -> f64 {
        let rising = |equivocation: f64| -libm::log(equivocation.max(f64::MIN_POSITIVE));
        self.at(|point| rising(point.equivocation), rising(quality.equivocation), y)
    }

    /// The mean variance of a coded bit, as ±1, given its extrinsic LLR.
    pub(super) fn bit_variance(&self, quality: Quality) -> f64 {
        self.at_information(quality, |point| point.bit_variance)
    }

    /// The error rate of the data bits.
    ///
    /// Rare errors are single events. One of d bits has about the probability B^d/√(π d C/2B), for
    /// the Bhattacharyya parameter B and the curvature C. Gaussian LLRs of the SNR -ln B have the
    /// same B, and C/B = -8 ln B. So their rate is off by one factor, whatever d is. Where errors
    /// are frequent, events overlap, and the mutual information tells more.
    pub(super) fn error_rate(&self, quality: Quality) -> f64 {
        let Quality { bhattacharyya, curvature, .. } = quality;
        if curvature == 0.0 {
            return 0.0;
        }
        let frequent = self.at_information(quality, |point| point.error_rate);
        let snr = -libm::log(bhattacharyya);
        let factor = (8.0 * snr * bhattacharyya / curvature).sqrt();
        let rare = factor * self.at(|point| point.snr, snr, |point| point.error_rate);
        // This blend is not derived: it was chosen to fit simulations of small blocks.
        let share = libm::cbrt(10.0 * frequent).min(1.0);
        libm::pow(frequent, share) * libm::pow(rare, 1.0 - share)
    }
}

/// Decodes noisy copies of the all-zero codeword, which stands for all as the code is linear.
struct Meter {
    decoder: Bcjr,
    data_bits: usize,
    /// The places of the coded bits that are sent.
    sent: Vec<usize>,
    /// Standard Gaussians for each batch. All points share them, which makes the curves smooth.
    noise: Vec<ComplexLanes>,
}

impl Meter {
    fn new(code: ConvolutionalCode, puncturing: Puncturing) -> Self {
        let mut noise = vec![ComplexLanes::ZERO; MAX_BATCHES * STEPS];
        Random::from_seed(1).gaussians(2.0, &mut noise);
        let sent = puncturing.kept(&Vec::from_iter(0..2 * STEPS));
        let decoder = Bcjr::new(code, Termination::Zero);
        Self { decoder, data_bits: STEPS - code.memory(), sent, noise }
    }

    /// True LLRs tell how likely each bit is to be wrong, which scatters less than a count.
    fn measure(&mut self, snr: f64) -> Point {
        let bpsk = Constellation::new(Modulation::Bpsk, Labelling::Gray);
        let (mean, deviation) = (-4.0 * snr as f32, (8.0 * snr as f32).sqrt());
        let [mut llrs, mut coded] = [(); 2].map(|()| vec![Lanes::ZERO; 2 * STEPS]);
        let mut data = vec![Lanes::ZERO; self.data_bits];
        let mut soft = vec![SoftSymbols::default(); 2 * STEPS];
        let (mut variance, mut errors, mut batches) = (0.0, 0.0, 0);
        for noise in self.noise.chunks(STEPS) {
            for &place in &self.sent {
                let pair = &noise[place / 2];
                let draws = if place % 2 == 0 { &pair.re } else { &pair.im };
                llrs[place] = Lanes(draws.0.map(|draw| mean + deviation * draw));
            }
            self.decoder.decode(&llrs, LLR_CLIP, CodedOutput::Extrinsic, &mut coded, &mut data);
            bpsk.soft_map_batch(&coded, &mut soft);
            variance += total(self.sent.iter().map(|&place| soft[place].variance.0));
            let soft = &mut soft[..data.len()];
            bpsk.soft_map_batch(&data, soft);
            errors += total(soft.iter().map(|bit| bit.mean.re.0.map(|m| (1.0 - m.abs()) / 2.0)));
            batches += 1;
            if batches >= MIN_BATCHES && errors >= ENOUGH_ERRORS {
                break;
            }
        }
        Point {
            snr,
            equivocation: Quality::of_bpsk(snr).equivocation,
            bit_variance: variance / (batches * LANES * self.sent.len()) as f64,
            error_rate: errors / (batches * LANES * self.data_bits) as f64,
        }
    }
}

/// The sum over all lanes of all `values`.
fn total(values: impl Iterator<Item = [f32; LANES]>) -> f64 {
    let sums = values.fold([0.0; LANES], |sums, value| std::array::from_fn(|i| sums[i] + value[i]));
    sums.into_iter().map(f64::from).sum()
}
