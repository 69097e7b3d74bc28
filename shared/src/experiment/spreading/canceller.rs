//! The SINR that a soft canceller leaves, and how it is spread over the blocks.

use std::sync::Arc;

use super::{Cache, SpreadLink};
use crate::simulation::Random;

/// The blocks that stand for all have so many carriers together, unless they would be too many.
const CARRIERS: usize = 1024;
const MAX_BLOCKS: usize = 128;

/// What follows the cancellation. Each weighs a carrier of gain h with h*/(q|h|² + N0), and they
/// differ in the variance q that they assume. The soft symbols have the variance v.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter {
    /// The MMSE filter: q = v.
    Mmse,
    /// The MMSE filter that knows each symbol's own variance, and so needs a matrix inverse.
    PerSymbol,
    /// The MMSE filter of single carriers, in which the wanted symbol has the variance 1.
    PerCarrier,
    /// The sum of the carriers, whose interference is taken to be independent. That gives nearly
    /// q = v, but LLRs that are too small.
    Unfiltered,
    /// The matched filter: q = 0.
    Matched,
}

/// The power gains of some typical blocks, each scaled to a mean of 1.
///
/// Of independent exponential gains, the mean is independent of these shapes. So the deep fades
/// of a whole block, which decide low error rates, are integrated over and need not be drawn.
pub(super) struct Blocks(Vec<Vec<f64>>);

impl Blocks {
    pub(super) fn of(link: &SpreadLink) -> Arc<Self> {
        static KNOWN: Cache<usize, Blocks> = Cache::empty();
        let size = if link.fades { link.block_size } else { 1 };
        KNOWN.get(size, || Self::draw(size))
    }

    /// Evenly spaced quantiles in a random order are more typical than independent draws.
    fn draw(size: usize) -> Self {
        let count = size * (CARRIERS / size).clamp(1, MAX_BLOCKS);
        let quantile = |i: usize| -libm::log((i as f64 + 0.5) / count as f64);
        let mut gains = Vec::from_iter((0..count).map(quantile));
        Random::from_seed(1).shuffle(&mut gains);
        let scaled = |block: &[f64]| {
            let mean = block.iter().sum::<f64>() / size as f64;
            block.iter().map(|gain| gain / mean).collect()
        };
        Self(gains.chunks(size).map(scaled).collect())
    }

    /// The SINRs of the blocks with their probabilities. `variances` are those of some typical
    /// soft symbols, from which each block takes its own.
    pub(super) fn sinrs(
        &self,
        link: &SpreadLink,
        filter: Filter,
        variances: &[f64],
    ) -> Vec<Weighted> {
        let mut variances = variances.iter().copied().cycle();
        let (mut sinrs, mut others) = (Vec::new(), vec![0.0; (link.block_size - 1).max(1)]);
        for (probability, mean_gain) in link.diversity(link.block_size).nodes() {
            for gains in &self.0 {
                others.fill_with(|| variances.next().unwrap_or(0.0));
                let block = Block { gains, snr: mean_gain * link.snr() };
                let (assumed, left) = block.variances(filter, &others);
                // BPSK's interference all falls on its one axis, but only half of the noise does.
                let sinr = block.sinr(assumed, left * 2.0 / link.modulation.axes() as f64);
                sinrs.push(Weighted { probability: probability / self.0.len() as f64, sinr });
            }
        }
        sinrs
    }
}

/// One value of the SINR.
pub(super) struct Weighted {
    pub(super) probability: f64,
    pub(super) sinr: f64,
}

/// Carriers whose SNRs are `snr` times `gains`.
struct Block<'a> {
    gains: &'a [f64],
    snr: f64,
}

impl Block<'_> {
    /// The q and the v of `filter`, if the wanted symbol's neighbours have the variances `others`.
    fn variances(&self, filter: Filter, others: &[f64]) -> (f64, f64) {
        let v = others.iter().sum::<f64>() / others.len() as f64;
        match filter {
            Filter::Mmse | Filter::Unfiltered => (v, v),
            Filter::PerCarrier => (v + (1.0 - v) / self.gains.len() as f64, v),
            Filter::Matched => (0.0, v),
            Filter::PerSymbol => {
                // The filter learns most about the least certain symbols, and so they count less.
                // The weights depend little on the SINR, for which a first guess will do.
                let sinr = self.sinr(v, v);
                let weight = |variance: &f64| 1.0 / (1.0 + variance * sinr);
                let weighted: f64 = others.iter().map(|variance| variance * weight(variance)).sum();
                let v = weighted / others.iter().map(weight).sum::<f64>();
                (v, v)
            }
        }
    }

    /// With the SNRs g, the weights f = 1/(q g + 1) and the mean ⟨·⟩ over the block, a symbol has
    /// the gain ⟨f g⟩ and the noise ⟨f² g⟩. The others get through with the variance of f g.
    fn sinr(&self, q: f64, v: f64) -> f64 {
        let [mut gain, mut noise, mut power] = [0.0; 3];
        for g in self.gains.iter().map(|gain| gain * self.snr) {
            let f = 1.0 / (q * g + 1.0);
            gain += f * g;
            noise += f * f * g;
            power += f * f * g * g;
        }
        let [gain, noise, power] = [gain, noise, power].map(|sum| sum / self.gains.len() as f64);
        gain * gain / (noise + v * (power - gain * gain).max(0.0)).max(f64::MIN_POSITIVE)
    }
}
