//! How good the LLRs of a constellation's bits are, and how good the soft symbols made of LLRs.

use std::f64::consts::{LN_2, TAU};
use std::sync::Arc;

use super::Cache;
use super::canceller::Weighted;
use crate::batch::{ComplexLanes, LANES, Lanes};
use crate::from_db;
use crate::modulation::{Constellation, Labelling, Modulation, SoftSymbols};
use crate::simulation::Random;

/// The table's SINRs.
const LOWEST_DB: f64 = -25.0;
const STEP_DB: f64 = 0.5;
const SINRS: usize = 131;
/// The received value is integrated in these steps, so far beyond the levels, both in deviations
/// of the noise.
const STEP: f64 = 0.4;
const REACH: f64 = 6.0;
/// Levels that lie so many deviations apart are never confused.
const CERTAIN_GAP: f64 = 20.0;
/// A density below this adds nothing, and a ratio to it could overflow.
const LEAST_DENSITY: f64 = 1e-100;
/// The soft symbols that stand for all. Blocks do not divide their number, so each meets many.
const SYMBOLS: usize = 131 * LANES;

/// Three means over the LLRs λ of the coded bits, signed so that a wrong one is negative.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Quality {
    /// Of log2(1 + e^-λ): what is missing from one bit of mutual information.
    pub(super) equivocation: f64,
    /// Of e^(-λ/2), the Bhattacharyya parameter.
    pub(super) bhattacharyya: f64,
    /// Of λ² e^(-λ/2).
    pub(super) curvature: f64,
}

impl Quality {
    fn add(&mut self, weight: f64, other: Self) {
        self.equivocation += weight * other.equivocation;
        self.bhattacharyya += weight * other.bhattacharyya;
        self.curvature += weight * other.curvature;
    }

    /// The terms of a received value that has these densities together with a 0 and with a 1.
    fn of_densities([zero, one]: [f64; 2]) -> Self {
        if zero.min(one) < LEAST_DENSITY {
            return Self::default();
        }
        let (llr, overlap) = (libm::log(one / zero), 2.0 * (zero * one).sqrt());
        let nats =
            (zero + one) * libm::log1p(zero.min(one) / zero.max(one)) + zero.min(one) * llr.abs();
        Self { equivocation: nats / LN_2, bhattacharyya: overlap, curvature: overlap * llr * llr }
    }

    /// That of a bit sent as ±1 with this SNR, whose LLR is Gaussian.
    pub(super) fn of_bpsk(snr: f64) -> Self {
        Self::of_axis(&[-1.0, 1.0], snr)[0]
    }

    /// The sum over all ways in which 0, 1, ... of the other bits of an axis can be known, and the
    /// mean over its bits. `levels` go by label.
    fn of_axis(levels: &[f64], sinr: f64) -> Vec<Self> {
        let (count, bits) = (levels.len(), levels.len().ilog2() as usize);
        let mut sums = vec![Self::default(); bits];
        let amplitude = (2.0 * sinr).sqrt();
        let outermost = amplitude * levels.iter().copied().fold(0.0, f64::max);
        if 2.0 * outermost / (count - 1) as f64 > CERTAIN_GAP {
            return sums;
        }
        // The labels are symmetric, so positive values stand for the negative ones too.
        let weight = 2.0 * STEP / TAU.sqrt() / (count * bits) as f64;
        for y in (0..((outermost + REACH) / STEP) as usize).map(|i| (i as f64 + 0.5) * STEP) {
            let density = |level: &f64| libm::exp(-(y - amplitude * level).powi(2) / 2.0);
            let densities = Vec::from_iter(levels.iter().map(density));
            for bit in (0..bits).map(|place| 1 << place) {
                for known in (0..count).filter(|known| known & bit == 0) {
                    let mut pairs = vec![[0.0; 2]; count];
                    for (label, density) in densities.iter().enumerate() {
                        pairs[label & known][usize::from(label & bit != 0)] += density;
                    }
                    for pair in pairs {
                        sums[known.count_ones() as usize].add(weight, Self::of_densities(pair));
                    }
                }
            }
        }
        sums
    }
}

/// One constellation. Its axes are alike, so one stands for both.
pub(super) struct Demapper {
    constellation: Constellation,
    /// Those of one axis, by label.
    levels: Vec<f64>,
    /// [`Quality::of_axis`] at each SINR.
    table: Vec<Vec<Quality>>,
    /// The bits of some typical symbols as ±1, and a standard Gaussian for each.
    draws: Vec<[Lanes; 2]>,
}

impl Demapper {
    pub(super) fn of(modulation: Modulation, labelling: Labelling) -> Arc<Self> {
        static KNOWN: Cache<(Modulation, Labelling), Demapper> = Cache::empty();
        KNOWN.get((modulation, labelling), || {
            let constellation = Constellation::new(modulation, labelling);
            let per_level = 1 << (modulation.bits() - modulation.bits_per_axis());
            let points = constellation.points().iter().step_by(per_level);
            let levels = Vec::from_iter(points.map(|point| point.re));
            let row = |i: usize| Quality::of_axis(&levels, from_db(LOWEST_DB + i as f64 * STEP_DB));
            let mut noise = vec![ComplexLanes::ZERO; SYMBOLS / LANES * modulation.bits()];
            Random::from_seed(1).gaussians(2.0, &mut noise);
            let draws = noise.iter().map(|z| [Lanes(z.re.0.map(f32::signum)), z.im]).collect();
            Self { table: (0..SINRS).map(row).collect(), constellation, levels, draws }
        })
    }

    /// The mean quality at these `sinrs`. Soft priors are taken as if each of a symbol's other
    /// bits were certain with the probability `known`, and else unknown.
    pub(super) fn quality(&self, sinrs: Vec<Weighted>, known: f64) -> Quality {
        let mut histogram = [0.0; SINRS];
        for Weighted { probability, sinr } in sinrs {
            let place = (10.0 * libm::log10(sinr) - LOWEST_DB) / STEP_DB;
            let place = place.clamp(0.0, SINRS as f64 - 1.001);
            histogram[place as usize] += probability * (1.0 - place.fract());
            histogram[place as usize + 1] += probability * place.fract();
        }
        let mut mean = Quality::default();
        for (row, probability) in self.table.iter().zip(histogram) {
            for (count, &quality) in (0..).zip(row) {
                let chance = known.powi(count) * (1.0 - known).powi(row.len() as i32 - 1 - count);
                mean.add(probability * chance, quality);
            }
        }
        mean
    }

    /// The mean variance of a soft symbol whose bits, as ±1, have the mean variance `bit_variance`.
    ///
    /// A level is a weighted sum of products of its bits. Those are uncorrelated, and a product
    /// of k soft bits has the power (1 - `bit_variance`)^k.
    pub(super) fn symbol_variance(&self, bit_variance: f64) -> f64 {
        let (mut variance, mut energy) = (0.0, 0.0);
        for product in 0..self.levels.len() {
            let sign = |label: usize| [1.0, -1.0][(label & product).count_ones() as usize % 2];
            let weight: f64 = (0..).zip(&self.levels).map(|(label, x)| sign(label) * x).sum();
            let power = (1.0 - bit_variance).powi(product.count_ones() as i32);
            variance += weight * weight * (1.0 - power);
            energy += weight * weight;
        }
        variance / energy
    }

    /// The variances of some typical soft symbols, which have that mean. Their LLRs are Gaussian.
    pub(super) fn symbol_variances(&self, bit_variance: f64) -> Vec<f64> {
        let sigma = deviation_for(bit_variance) as f32;
        let llrs = |[bits, noise]: &[Lanes; 2]| {
            Lanes(std::array::from_fn(|i| sigma * (sigma / 2.0 * bits.0[i] + noise.0[i])))
        };
        let mut soft = vec![SoftSymbols::default(); SYMBOLS / LANES];
        self.constellation.soft_map_batch(&Vec::from_iter(self.draws.iter().map(llrs)), &mut soft);
        let variances = soft.iter().flat_map(|symbols| symbols.variance.0).map(f64::from);
        let mean = variances.clone().sum::<f64>() / SYMBOLS as f64;
        let scale = self.symbol_variance(bit_variance) / mean;
        variances.map(|variance| variance * scale).collect()
    }
}

/// The deviation σ of Gaussian LLRs λ of the mean σ²/2, at which the mean of 1 - tanh²(λ/2) is
/// `bit_variance`.
fn deviation_for(bit_variance: f64) -> f64 {
    let variance_at = |sigma: f64| {
        let term =
            |x: f64| libm::exp(-x * x / 2.0) / libm::cosh(sigma * (sigma / 2.0 + x) / 2.0).powi(2);
        (-15..=15).map(|i| term(f64::from(i) * STEP)).sum::<f64>() * STEP / TAU.sqrt()
    };
    let (mut low, mut high) = (0.0, 8.0);
    for _ in 0..12 {
        let middle = (low + high) / 2.0;
        *(if variance_at(middle) > bit_variance { &mut low } else { &mut high }) = middle;
    }
    low
}
