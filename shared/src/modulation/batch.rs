//! Mapping and demapping a batch, one axis at a time where the axes are separate.

use super::constellation::Part;
use super::{Constellation, Demapping};
use crate::simd::*;

/// The soft mapper treats LLRs beyond this as certain, to 2e-16.
const CERTAIN_LLR: f32 = 36.0;
/// No point's probability falls below this, which keeps products normal.
const LEAST_PROBABILITY: f32 = 1e-18;

/// One symbol of each frame as seen in Gaussian noise: the log-likelihood of the point x is
/// 2 Re(x* `matched`) - `precision` |x|².
///
/// For an estimate z of variance v that is z/v and 1/v; for r = h x + n it is h* r/N0 and
/// |h|²/N0. Unlike z and v, both stay finite in a complete fade.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Observation {
    /// The estimate over its variance.
    pub matched: ComplexLanes,
    /// One over its variance.
    pub precision: Lanes,
}

/// The [`SoftSymbol`](super::SoftSymbol) of each frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SoftSymbols {
    /// The expected values.
    pub mean: ComplexLanes,
    /// The variances.
    pub variance: Lanes,
}

/// Calls a kernel with a part's number of bits and points as constants, so that its loops unroll.
macro_rules! sized {
    ($part:expr, $kernel:ident($($argument:expr),*)) => {
        match $part.bits {
            1 => $kernel::<_, 1, 2>($($argument),*),
            2 => $kernel::<_, 2, 4>($($argument),*),
            3 => $kernel::<_, 3, 8>($($argument),*),
            _ => $kernel::<_, 4, 16>($($argument),*),
        }
    };
}

/// Where a part's bits stand among those of each symbol.
#[derive(Clone, Copy)]
struct Place<'a> {
    part: &'a Part,
    offset: usize,
    stride: usize,
}

impl Constellation {
    fn places(&self, bits: usize, symbols: usize) -> impl Iterator<Item = Place<'_>> {
        let stride = self.bits();
        assert_eq!(bits, symbols * stride, "{stride} bits a symbol");
        self.parts.iter().enumerate().map(move |(i, part)| Place {
            part,
            offset: i * part.bits,
            stride,
        })
    }

    /// [`map`](Self::map) for all `symbols` of a batch.
    pub fn map_batch(&self, bits: &[Bits], symbols: &mut [ComplexLanes]) {
        for place in self.places(bits.len(), symbols.len()) {
            vectorized!(simd => sized!(place.part, map(simd, place, bits, symbols)));
        }
    }

    /// The bits of the points [`nearest`](Self::nearest) to all `estimates` of a batch.
    pub fn slice_batch(&self, estimates: &[ComplexLanes], bits: &mut [Bits]) {
        for place in self.places(bits.len(), estimates.len()) {
            vectorized!(simd => sized!(place.part, slice(simd, place, estimates, bits)));
        }
    }

    /// [`soft_map`](Self::soft_map) for all `symbols` of a batch.
    pub fn soft_map_batch(&self, llrs: &[Lanes], symbols: &mut [SoftSymbols]) {
        for place in self.places(llrs.len(), symbols.len()) {
            vectorized!(simd => sized!(place.part, soft_map(simd, place, llrs, symbols)));
        }
    }

    /// [`demap`](Self::demap) for all symbols of a batch. `None` stands for priors of zero.
    pub fn demap_batch(
        &self,
        seen: &[Observation],
        priors: Option<&[Lanes]>,
        rule: Demapping,
        llrs: &mut [Lanes],
    ) {
        assert!(priors.is_none_or(|priors| priors.len() == llrs.len()), "a prior for each bit");
        for place in self.places(llrs.len(), seen.len()) {
            vectorized!(simd => sized!(place.part, demap(simd, place, seen, priors, rule, llrs)));
        }
    }
}

#[inline(always)]
const fn is_one<const BITS: usize>(label: usize, bit: usize) -> bool {
    label >> (BITS - 1 - bit) & 1 == 1
}

#[simd]
fn map<S: Simd, const BITS: usize, const POINTS: usize>(
    simd: S,
    place: Place,
    bits: &[Bits],
    symbols: &mut [ComplexLanes],
) {
    let points = &place.part.points[..POINTS];
    for (symbol, bits) in symbols.iter_mut().zip(bits.chunks_exact(place.stride)) {
        let mut candidates = [C::zero(simd); POINTS];
        for label in 0..POINTS {
            candidates[label] = C::splat(simd, points[label]);
        }
        // Each bit halves the candidates.
        for bit in 0..BITS {
            let (set, half) = (mask(simd, bits[place.offset + bit]), POINTS >> (bit + 1));
            for label in 0..half {
                candidates[label] = C::select(set, candidates[label + half], candidates[label]);
            }
        }
        symbol.store(if place.offset == 0 {
            candidates[0]
        } else {
            symbol.load(simd) + candidates[0]
        });
    }
}

#[simd]
fn slice<S: Simd, const BITS: usize, const POINTS: usize>(
    simd: S,
    place: Place,
    estimates: &[ComplexLanes],
    decided: &mut [Bits],
) {
    let points = &place.part.points[..POINTS];
    for (z, decided) in estimates.iter().zip(decided.chunks_exact_mut(place.stride)) {
        let z = z.load(simd);
        let mut best = [[splat(simd, f32::MIN); 2]; BITS];
        for label in 0..POINTS {
            let closeness = z.dot(C::splat(simd, points[label])) - points[label].norm_sqr() / 2.0;
            for bit in 0..BITS {
                let side = &mut best[bit][usize::from(is_one::<BITS>(label, bit))];
                *side = side.max(closeness);
            }
        }
        for bit in 0..BITS {
            decided[place.offset + bit] = bits(best[bit][1].simd_gt(best[bit][0]));
        }
    }
}

#[simd]
fn soft_map<S: Simd, const BITS: usize, const POINTS: usize>(
    simd: S,
    place: Place,
    llrs: &[Lanes],
    symbols: &mut [SoftSymbols],
) {
    align_stack();
    let points = &place.part.points[..POINTS];
    for (symbol, llrs) in symbols.iter_mut().zip(llrs.chunks_exact(place.stride)) {
        let mut probabilities = [splat(simd, 1.0); POINTS];
        for bit in 0..BITS {
            // Neither probability is taken as 1 minus the other, which would round to zero.
            let llr = llrs[place.offset + bit].load(simd);
            let odds = exp(-llr.abs().min(CERTAIN_LLR));
            let likely = splat(simd, 1.0) / (odds + 1.0);
            let (positive, unlikely) = (llr.simd_gt(0.0), odds * likely);
            let p = [positive.select(unlikely, likely), positive.select(likely, unlikely)];
            for label in 0..POINTS {
                let p = p[usize::from(is_one::<BITS>(label, bit))];
                probabilities[label] =
                    if bit == 0 { p } else { probabilities[label].mul_add(p, LEAST_PROBABILITY) };
            }
        }
        let mut mean = C::zero(simd);
        for label in 0..POINTS {
            mean = C::splat(simd, points[label]).scale_add(probabilities[label], mean);
        }
        let mut variance =
            if place.offset == 0 { splat(simd, 0.0) } else { symbol.variance.load(simd) };
        for label in 0..POINTS {
            variance = (C::splat(simd, points[label]) - mean)
                .norm_sqr()
                .mul_add(probabilities[label], variance);
        }
        symbol.variance.store(variance);
        symbol.mean.store(if place.offset == 0 { mean } else { symbol.mean.load(simd) + mean });
    }
}

#[simd]
fn demap<S: Simd, const BITS: usize, const POINTS: usize>(
    simd: S,
    place: Place,
    seen: &[Observation],
    priors: Option<&[Lanes]>,
    rule: Demapping,
    llrs: &mut [Lanes],
) {
    let points = &place.part.points[..POINTS];
    // Only differences in energy matter, and leaving the rest out spares a cancellation.
    let mut energies = [0.0; POINTS];
    for label in 0..POINTS {
        energies[label] = points[label].norm_sqr() - points[0].norm_sqr();
    }
    for (k, seen) in seen.iter().enumerate() {
        let first = k * place.stride + place.offset;
        let (matched, precision) = (seen.matched.load(simd), seen.precision.load(simd));
        let mut likelihoods = [precision; POINTS];
        for label in 0..POINTS {
            likelihoods[label] = precision
                .mul_add(-energies[label], matched.dot(C::splat(simd, points[label] * 2.0)));
        }
        for bit in 0..BITS {
            let mut terms = likelihoods;
            for other in 0..BITS {
                if let Some(priors) = priors
                    && other != bit
                {
                    add_prior::<S, BITS, POINTS>(
                        &mut terms,
                        other,
                        priors[first + other].load(simd),
                    );
                }
            }
            llrs[first + bit].store(marginal::<S, BITS, POINTS>(simd, &terms, bit, rule));
        }
    }
}

#[inline(always)]
fn add_prior<S: Simd, const BITS: usize, const POINTS: usize>(
    terms: &mut [V<S>; POINTS],
    bit: usize,
    prior: V<S>,
) {
    for label in 0..POINTS {
        if is_one::<BITS>(label, bit) {
            terms[label] += prior;
        }
    }
}

/// The LLR of one bit from the logarithms of all labels' weights.
#[inline(always)]
fn marginal<S: Simd, const BITS: usize, const POINTS: usize>(
    simd: S,
    terms: &[V<S>; POINTS],
    bit: usize,
    rule: Demapping,
) -> V<S> {
    let mut best = [terms[0], terms[POINTS - 1]];
    for label in 1..POINTS - 1 {
        let side = usize::from(is_one::<BITS>(label, bit));
        best[side] = best[side].max(terms[label]);
    }
    if BITS == 1 || rule == Demapping::MaxLog {
        return best[1] - best[0];
    }
    if BITS == 2 {
        // Of the two terms on each side the better one is 1, which saves its exponential.
        let (other, one) = (1 << bit, 2 >> bit);
        let zeros = exp(-(terms[0] - terms[other]).abs()) + 1.0;
        let ones = exp(-(terms[one] - terms[one + other]).abs()) + 1.0;
        return best[1] - best[0] + ln_ratio(ones, zeros);
    }
    let mut sums = [splat(simd, 0.0); 2];
    for label in 0..POINTS {
        let side = usize::from(is_one::<BITS>(label, bit));
        sums[side] += exp(terms[label] - best[side]);
    }
    best[1] - best[0] + ln_ratio(sums[1], sums[0])
}
