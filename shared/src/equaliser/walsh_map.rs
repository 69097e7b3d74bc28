//! The exact MAP detector for one axis of a Walsh-spread block.

use crate::simd::*;

/// Weighs every vector of levels that one axis of a block can hold.
///
/// Under Walsh spreading the Gram matrix is real, with G_pq = `gram[p ^ q]`, so the two axes are
/// independent. LLRs are exact while a bit's prior and its LLR add up to less than 80.
#[derive(Clone, Debug)]
pub struct WalshMap {
    /// By label.
    levels: Vec<f32>,
    /// By word, the first symbol's first bit on top.
    weights: Vec<Lanes>,
    /// By word of the earlier symbols: their pull on the next one.
    pulls: Vec<Lanes>,
}

impl WalshMap {
    /// For blocks of `symbols` symbols, whose axis has these `levels`, by label.
    pub fn new(levels: Vec<f32>, symbols: usize) -> Self {
        let words = levels.len().pow(symbols as u32);
        Self {
            weights: vec![Lanes::ZERO; words],
            pulls: vec![Lanes::ZERO; words / levels.len()],
            levels,
        }
    }

    /// The extrinsic `llrs` of the axis's bits, symbol by symbol.
    #[simd]
    pub fn detect<S: Simd>(
        &mut self,
        simd: S,
        gram: &[Lanes],
        matched: &[Lanes],
        priors: &[Lanes],
        llrs: &mut [Lanes],
    ) {
        self.weights[0] = Lanes::ZERO;
        for (p, priors) in priors.chunks(priors.len() / matched.len()).enumerate() {
            self.pull_on(simd, p, gram);
            self.extend(simd, p, gram[0].load(simd), matched[p].load(simd), priors);
        }
        let mut best = splat(simd, f32::MIN);
        for weight in &self.weights {
            best = best.max(weight.load(simd));
        }
        for weight in &mut self.weights {
            weight.store(exp(weight.load(simd) - best));
        }
        // Reading off the top bit and summing it out leaves the table of the other bits.
        let mut table = &mut self.weights[..];
        for (llr, prior) in llrs.iter_mut().zip(priors) {
            let (zeros, ones) = table.split_at_mut(table.len() / 2);
            let (mut zero_sum, mut one_sum) = (splat(simd, 0.0), splat(simd, 0.0));
            for (zero, one) in zeros.iter_mut().zip(ones) {
                zero_sum += zero.load(simd);
                one_sum += one.load(simd);
                zero.store(zero.load(simd) + one.load(simd));
            }
            llr.store(ln_ratio(one_sum, zero_sum) - prior.load(simd));
            table = zeros;
        }
    }

    /// Tabulates the sum over q < p of G_pq x_q.
    #[inline(always)]
    fn pull_on<S: Simd>(&mut self, simd: S, p: usize, gram: &[Lanes]) {
        let count = self.levels.len();
        self.pulls[0] = Lanes::ZERO;
        for q in 0..p {
            let coupling = gram[p ^ q].load(simd);
            for word in (0..count.pow(q as u32)).rev() {
                let pull = self.pulls[word].load(simd);
                for (longer, &level) in self.pulls[word * count..].iter_mut().zip(&self.levels) {
                    longer.store(coupling.mul_add(level, pull));
                }
            }
        }
    }

    /// Appends symbol p to every word, with its terms of the log-likelihood and of the prior.
    #[inline(always)]
    fn extend<S: Simd>(&mut self, simd: S, p: usize, gain: V<S>, matched: V<S>, priors: &[Lanes]) {
        let count = self.levels.len();
        let mut own = [Lanes::ZERO; 16];
        for (label, &level) in self.levels.iter().enumerate() {
            let mut term = matched * (2.0 * level) - gain * (level * level);
            for (place, prior) in priors.iter().rev().enumerate() {
                if label >> place & 1 == 1 {
                    term += prior.load(simd);
                }
            }
            own[label].store(term);
        }
        for word in (0..count.pow(p as u32)).rev() {
            let (weight, pull) = (self.weights[word].load(simd), self.pulls[word].load(simd));
            for ((longer, &level), own) in
                self.weights[word * count..].iter_mut().zip(&self.levels).zip(&own)
            {
                longer.store(pull.mul_add(-2.0 * level, weight + own.load(simd)));
            }
        }
    }
}
