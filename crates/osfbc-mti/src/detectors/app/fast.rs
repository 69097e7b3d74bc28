//! The same search on the metric 2 Re(aᴴu) - aᴴAa, with one exponential a candidate.
//!
//! Candidates grow symbol by symbol, so those that begin alike share their first terms. The priors
//! go in before the exponential, which keeps every LLR below the clip exact in single precision.

use shared::Complex;
use shared::simd::*;
use shared::turbo::BatchDetector;

use crate::Params;
use crate::detectors::gram::{Gram, Grams};
use crate::link::JammedAir;
use crate::transmitter::constellation;

pub(crate) struct Fast {
    grams: Grams,
    search: Search,
}

impl Fast {
    pub(crate) fn new(params: &Params) -> Self {
        let grams = Grams::new(params);
        Self { search: Search::new(constellation(params).points(), grams.size), grams }
    }

    #[simd]
    fn search_blocks<S: Simd, const POINTS: usize>(
        &mut self,
        simd: S,
        priors: &[Lanes],
        llrs: &mut [Lanes],
    ) {
        align_stack();
        let bits = self.grams.size * POINTS.ilog2() as usize;
        for (p, (priors, llrs)) in priors.chunks(bits).zip(llrs.chunks_mut(bits)).enumerate() {
            let best = self.search.weigh::<S, POINTS>(simd, self.grams.block(p), priors);
            self.search.marginalise::<S, POINTS>(simd, best, priors, llrs);
        }
    }
}

impl BatchDetector<JammedAir> for Fast {
    fn start(&mut self, air: &JammedAir, _: usize) {
        self.grams.fill(air);
    }

    fn detect(&mut self, _: &JammedAir, _: usize, priors: &[Lanes], llrs: &mut [Lanes]) {
        match self.search.points.len() {
            2 => vectorized!(simd => self.search_blocks::<_, 2>(simd, priors, llrs)),
            4 => vectorized!(simd => self.search_blocks::<_, 4>(simd, priors, llrs)),
            _ => vectorized!(simd => self.search_blocks::<_, 16>(simd, priors, llrs)),
        }
    }
}

/// The tables of one block. A word is the labels of its symbols, the first one's on top.
struct Search {
    points: Vec<Complex32>,
    /// By word.
    weights: Vec<Lanes>,
    /// By word of the symbols before symbol k: the sum of A_kl a_l over them.
    pulls: Vec<ComplexLanes>,
}

impl Search {
    fn new(points: &[Complex], symbols: usize) -> Self {
        let words = points.len().pow(symbols as u32);
        Self {
            points: points.iter().copied().map(single).collect(),
            weights: vec![Lanes::ZERO; words],
            pulls: vec![ComplexLanes::ZERO; words / points.len()],
        }
    }

    /// Tabulates every word's metric plus the priors of its ones, and returns the largest.
    #[inline(always)]
    fn weigh<S: Simd, const POINTS: usize>(
        &mut self,
        simd: S,
        gram: Gram,
        priors: &[Lanes],
    ) -> V<S> {
        self.weights[0] = Lanes::ZERO;
        let mut best = splat(simd, 0.0);
        for (k, priors) in priors.chunks_exact(POINTS.ilog2() as usize).enumerate() {
            self.pull_on::<S, POINTS>(simd, gram, k);
            let own = self.own_terms::<S, POINTS>(simd, gram, k, priors);
            best = self.append(simd, POINTS.pow(k as u32), own);
        }
        best
    }

    #[inline(always)]
    fn pull_on<S: Simd, const POINTS: usize>(&mut self, simd: S, gram: Gram, k: usize) {
        self.pulls[0] = ComplexLanes::ZERO;
        for l in 0..k {
            let mut terms = [gram.entry(simd, k, l); POINTS];
            for label in 0..POINTS {
                terms[label] = terms[label] * C::splat(simd, self.points[label]);
            }
            for word in (0..POINTS.pow(l as u32)).rev() {
                let pull = self.pulls[word].load(simd);
                let longer = &mut self.pulls[word * POINTS..][..POINTS];
                for label in 0..POINTS {
                    longer[label].store(pull + terms[label]);
                }
            }
        }
    }

    /// The terms that depend on symbol k alone, by label.
    #[inline(always)]
    fn own_terms<S: Simd, const POINTS: usize>(
        &self,
        simd: S,
        gram: Gram,
        k: usize,
        priors: &[Lanes],
    ) -> [V<S>; POINTS] {
        let (gain, matched) = (gram.entry(simd, k, k).re, gram.matched[k].load(simd));
        let mut own = [gain; POINTS];
        for label in 0..POINTS {
            let point = self.points[label];
            own[label] = gain.mul_add(-point.norm_sqr(), matched.dot(C::splat(simd, point * 2.0)));
            for (place, prior) in priors.iter().rev().enumerate() {
                if label >> place & 1 == 1 {
                    own[label] += prior.load(simd);
                }
            }
        }
        own
    }

    /// Appends a symbol to each of the `words`, and returns the largest new weight.
    #[inline(always)]
    fn append<S: Simd, const POINTS: usize>(
        &mut self,
        simd: S,
        words: usize,
        own: [V<S>; POINTS],
    ) -> V<S> {
        let mut factors = [C::zero(simd); POINTS];
        for label in 0..POINTS {
            factors[label] = C::splat(simd, self.points[label] * -2.0);
        }
        let mut best = [splat(simd, f32::MIN); POINTS];
        for word in (0..words).rev() {
            let (weight, pull) = (self.weights[word].load(simd), self.pulls[word].load(simd));
            let longer = &mut self.weights[word * POINTS..][..POINTS];
            for label in 0..POINTS {
                let C { re, im } = factors[label];
                let weight = pull.re.mul_add(re, pull.im.mul_add(im, weight + own[label]));
                longer[label].store(weight);
                best[label] = best[label].max(weight);
            }
        }
        for label in 1..POINTS {
            best[0] = best[0].max(best[label]);
        }
        best[0]
    }

    /// (6). Summing out the last symbol gives its bits, and leaves the table of the others.
    #[inline(always)]
    fn marginalise<S: Simd, const POINTS: usize>(
        &mut self,
        simd: S,
        best: V<S>,
        priors: &[Lanes],
        llrs: &mut [Lanes],
    ) {
        for weight in &mut self.weights {
            weight.store(exp(weight.load(simd) - best));
        }
        let bits = POINTS.ilog2() as usize;
        for k in (0..llrs.len() / bits).rev() {
            let by_label = self.sum_out::<S, POINTS>(simd, POINTS.pow(k as u32));
            for bit in 0..bits {
                let mut sums = [splat(simd, 0.0); 2];
                for label in 0..POINTS {
                    sums[label >> (bits - 1 - bit) & 1] += by_label[label];
                }
                // (5)
                let place = k * bits + bit;
                llrs[place].store(ln_ratio(sums[1], sums[0]) - priors[place].load(simd));
            }
        }
    }

    /// Shortens the table to `words` words, and returns the weight of each label that it drops.
    #[inline(always)]
    fn sum_out<S: Simd, const POINTS: usize>(&mut self, simd: S, words: usize) -> [V<S>; POINTS] {
        let mut by_label = [splat(simd, 0.0); POINTS];
        for word in 0..words {
            let longer = &self.weights[word * POINTS..][..POINTS];
            let mut sum = longer[0].load(simd);
            by_label[0] += sum;
            for label in 1..POINTS {
                by_label[label] += longer[label].load(simd);
                sum += longer[label].load(simd);
            }
            self.weights[word].store(sum);
        }
        by_label
    }
}
