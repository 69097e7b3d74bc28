//! The same search on the metric 2 Re(aᴴu) - aᴴAa, with no exponential for a candidate.
//!
//! Cut a block into two halves. A candidate's weight is then a product of three factors: one for the
//! word of each half, with its priors, and one for the terms of aᴴAa between the halves. That one
//! stays the same when both words are turned by a right angle, and becomes its reciprocal when one is
//! negated. So QPSK under G3 takes 64 exponentials for its 256 candidates.
//!
//! A factor can be far beyond the range of an `f32`, so it keeps its exponent apart. The sums
//! are plain numbers, so an LLR is exact, for the A and u of `gram`, only up to [`MAX_LLR_CLIP`].

use shared::modulation::{Demapping, Observation};
use shared::simd::*;
use shared::turbo::BatchDetector;

use super::factor::{DEPTH, Factor, Shift};
use super::half::Half;
use crate::Params;
use crate::air::JammedAir;
use crate::detectors::gram::{Gram, Grams};
use crate::limits::MAX_APP_BITS;

/// Blocks that are taken together, few enough to stay in the cache.
const RUN: usize = 8;
/// From so many bits in a block on, it pays to fetch the blocks ahead.
const LONG_SEARCH_BITS: usize = 6;
/// A candidate counts as [`DEPTH`] octaves below the best at most. That span must hold a prior and
/// an LLR, once the number of candidates and ten octaves for precision are taken off.
const MAX_LLR_CLIP: f64 =
    (DEPTH as f64 - MAX_APP_BITS as f64 - 10.0) * std::f64::consts::LN_2 / 2.0;

pub(crate) struct Fast {
    grams: Grams,
}

impl Fast {
    /// For a loop that holds its LLRs to ±`llr_clip`.
    pub(crate) fn new(params: &Params, llr_clip: f64) -> Self {
        assert!(llr_clip <= MAX_LLR_CLIP, "the fast APP search cannot hold LLRs of {llr_clip}");
        Self { grams: Grams::new(params) }
    }

    /// For a constellation that looks the same after each of so many `TURNS` of a whole circle.
    #[simd]
    fn search_blocks<S: Simd, const POINTS: usize, const TURNS: usize>(
        &self,
        simd: S,
        points: &[shared::Complex],
        priors: &[Lanes],
        llrs: &mut [Lanes],
    ) {
        align_stack();
        let mut search = Search::<S, POINTS, TURNS>::new(simd, points, self.grams.size);
        let bits = self.grams.size * POINTS.ilog2() as usize;
        for (p, (priors, llrs)) in priors.chunks(bits).beside(llrs.chunks_mut(bits)).enumerate() {
            if bits >= LONG_SEARCH_BITS && p % RUN == 0 {
                shared::halt::check();
                self.grams.fetch(p, RUN);
            }
            for strip in Strip::all(simd) {
                for half in &mut search.halves {
                    half.set_factors(strip, self.grams.block(p), priors);
                }
                let top = search.set_cross_factors(strip, self.grams.block(p));
                search.add_weights(strip, top);
                for half in &search.halves {
                    half.read_llrs(strip, priors, llrs);
                }
            }
        }
    }

    /// The search of a block of one symbol is the demapper.
    fn demap(&self, air: &JammedAir, priors: &[Lanes], llrs: &mut [Lanes]) {
        let (mut seen, bits) = ([Observation::default(); RUN], air.constellation.bits());
        let runs = priors.chunks(RUN * bits).zip(llrs.chunks_mut(RUN * bits));
        for (run, (priors, llrs)) in runs.enumerate() {
            let seen = &mut seen[..priors.len() / bits];
            for (p, seen) in (run * RUN..).zip(seen.iter_mut()) {
                let Gram { matched, triangle } = self.grams.block(p);
                *seen = Observation { matched: matched[0], precision: triangle[0].re };
            }
            air.constellation.demap_batch(seen, Some(priors), Demapping::Exact, llrs);
        }
    }
}

impl BatchDetector<JammedAir> for Fast {
    fn start(&mut self, air: &JammedAir, _: usize) {
        self.grams.fill(air);
    }

    fn detect(&mut self, air: &JammedAir, _: usize, priors: &[Lanes], llrs: &mut [Lanes]) {
        let points = air.constellation.points();
        match points.len() {
            _ if self.grams.size == 1 => self.demap(air, priors, llrs),
            2 => vectorized!(simd => self.search_blocks::<_, 2, 2>(simd, points, priors, llrs)),
            4 => vectorized!(simd => self.search_blocks::<_, 4, 4>(simd, points, priors, llrs)),
            _ => vectorized!(simd => self.search_blocks::<_, 16, 4>(simd, points, priors, llrs)),
        }
    }
}

/// The tables of one block of two symbols or more.
struct Search<S: Simd, const POINTS: usize, const TURNS: usize> {
    /// The words of the first are called rows, and those of the second columns.
    halves: [Half<S, POINTS, TURNS>; 2],
    /// The factor between the halves: by orbit of rows, by orbit of columns, and by how many turns
    /// the row is ahead of the column.
    cross: Vec<Vec<[Factor<S>; TURNS]>>,
}

impl<S: Simd, const POINTS: usize, const TURNS: usize> Search<S, POINTS, TURNS> {
    fn new(simd: S, points: &[shared::Complex], symbols: usize) -> Self {
        let halves = [0..symbols / 2, symbols / 2..symbols].map(|own| Half::new(simd, points, own));
        let [rows, columns] = [&halves[0].orbits, &halves[1].orbits];
        Self { cross: vec![vec![rows[0].factors; columns.len()]; rows.len()], halves }
    }

    /// Takes the terms -2 Re(a_l* A_lk a_k) with k in the first half and l in the second, and finds
    /// the peak of each row. Returns the most octaves that any candidate has.
    #[inline(always)]
    fn set_cross_factors(&mut self, strip: Strip<S>, gram: Gram) -> Narrow<S> {
        let [rows, columns] = &mut self.halves;
        let ([k0, k1], [l0, l1]) = (rows.symbols, columns.symbols);
        let scale = strip.splat(-2.0 * std::f32::consts::LOG2_E);
        // A symbol that is lacking is zero, so its couplings may be anything.
        let mut couplings = [[gram.entry(strip, l0, k0) * scale; 2]; 2];
        if l0 != l1 {
            couplings[0][1] = gram.entry(strip, l0, k1) * scale;
            couplings[1] = [gram.entry(strip, l1, k0) * scale, gram.entry(strip, l1, k1) * scale];
        }
        let mut top = strip.splat(f32::MIN);
        for (row, cross) in rows.orbits.iter_mut().beside(&mut self.cross) {
            let by_symbol =
                [row.dot(strip, couplings[0]).conj(), row.dot(strip, couplings[1]).conj()];
            let mut peaks = [strip.splat(f32::MIN); TURNS];
            for (stored, column) in cross.iter_mut().beside(&columns.orbits) {
                // This is the sum's conjugate, and a quarter turn of the row multiplies the sum by j.
                let sum = column.dot(strip, by_symbol);
                let mut cross = *stored;
                for turn in 0..TURNS / 2 {
                    let term = if turn == 0 { sum.re } else { sum.im };
                    [cross[turn], cross[turn + TURNS / 2]] = Factor::exp2_both_ways(term);
                }
                for b in 0..TURNS {
                    for a in 0..TURNS {
                        let cross = cross[(TURNS + a - b) % TURNS];
                        peaks[a] = peaks[a].max(column.factors[b].octaves + cross.octaves);
                    }
                }
                *stored = cross;
            }
            for a in 0..TURNS {
                top = top.max(peaks[a] + row.factors[a].octaves);
            }
            row.peaks = peaks;
        }
        top
    }

    /// The sums of (6) by word, in units of 2 to the power of `top`.
    #[inline(always)]
    fn add_weights(&mut self, strip: Strip<S>, top: Narrow<S>) {
        let [rows, columns] = &mut self.halves;
        for (row, cross) in rows.orbits.iter_mut().beside(&self.cross) {
            let (mut shifts, mut sums) = ([Shift::by(top); TURNS], [strip.splat(0.0); TURNS]);
            for a in 0..TURNS {
                // The peak cancels, but keeps rounding from lifting a candidate above the top.
                shifts[a] = Shift::by(row.peaks[a] + row.factors[a].octaves - top - row.peaks[a]);
            }
            for (cross, column) in cross.iter().beside(&mut columns.orbits) {
                for b in 0..TURNS {
                    let (own, mut sum) = (column.factors[b], column.sums[b]);
                    for a in 0..TURNS {
                        let mut cross = cross[(TURNS + a - b) % TURNS];
                        cross.octaves += own.octaves;
                        let weight = cross.shifted(shifts[a]);
                        sums[a] = weight.mul_add(own.mantissa, sums[a]);
                        sum = weight.mul_add(row.factors[a].mantissa, sum);
                    }
                    column.sums[b] = sum;
                }
            }
            row.sums = sums;
        }
    }
}
