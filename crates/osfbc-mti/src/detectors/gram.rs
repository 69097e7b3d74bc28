//! All that the fast forms need of a block: A = HᴴC⁻¹H and u = HᴴC⁻¹y, whatever the antennas.
//!
//! C ties no two subcarriers together, so each is whitened alone and adds its own terms to A and
//! u. Which symbols they belong to, and with what sign, is read from the code matrix.

use shared::simd::*;
use shared::space_time::Entry;

use super::DEEPEST_NULL;
use crate::link::JammedAir;
use crate::parameters::MAX_ANTENNAS;
use crate::{Knowledge, Params};

/// The most that the trace of A, which is the SNR of a whole block, may be. In single precision
/// larger terms would swallow those of the hit subcarriers, and turn rounding into certainty.
const MAX_BLOCK_SNR: f32 = 3e5;

/// A and u of every block of a frame.
pub(super) struct Grams {
    /// K.
    pub(super) size: usize,
    /// By block: u, then the lower triangle of A row by row.
    sums: Vec<ComplexLanes>,
}

/// A and u of one block.
#[derive(Clone, Copy)]
pub(super) struct Gram<'a> {
    pub(super) matched: &'a [ComplexLanes],
    triangle: &'a [ComplexLanes],
}

impl Gram<'_> {
    /// Whether the SNR of all its subcarriers was held down to their share of the most.
    #[inline(always)]
    pub(super) fn is_limited<S: Simd>(&self, simd: S) -> Mask<S> {
        let mut trace = splat(simd, 0.0);
        for k in 0..self.matched.len() {
            trace += self.triangle[place(k, k)].re.load(simd);
        }
        trace.simd_gt(0.99 * MAX_BLOCK_SNR)
    }

    /// A_kl.
    #[inline(always)]
    pub(super) fn entry<S: Simd>(&self, simd: S, k: usize, l: usize) -> C<S> {
        if l <= k {
            self.triangle[place(k, l)].load(simd)
        } else {
            self.triangle[place(l, k)].load(simd).conj()
        }
    }
}

/// Where a lower triangle keeps its entry (k, l).
#[inline(always)]
const fn place(k: usize, l: usize) -> usize {
    k * (k + 1) / 2 + l
}

#[inline(always)]
const fn sums_of_block(size: usize) -> usize {
    size + place(size, 0)
}

impl Grams {
    pub(super) fn new(params: &Params) -> Self {
        let size = params.design().symbols();
        Self { size, sums: vec![ComplexLanes::ZERO; params.blocks() * sums_of_block(size)] }
    }

    /// Block number `p`.
    #[inline(always)]
    pub(super) fn block(&self, p: usize) -> Gram<'_> {
        let length = sums_of_block(self.size);
        let (matched, triangle) = self.sums[p * length..][..length].split_at(self.size);
        Gram { matched, triangle }
    }

    /// Takes the batch that `air` has just received.
    pub(super) fn fill(&mut self, air: &JammedAir) {
        match air.params.tx_antennas {
            1 => vectorized!(simd => self.add_up::<_, 1>(simd, air)),
            2 => vectorized!(simd => self.add_up::<_, 2>(simd, air)),
            3 => vectorized!(simd => self.add_up::<_, 3>(simd, air)),
            _ => vectorized!(simd => self.add_up::<_, MAX_ANTENNAS>(simd, air)),
        }
    }

    #[simd]
    fn add_up<S: Simd, const TX: usize>(&mut self, simd: S, air: &JammedAir) {
        let (rows, subcarriers) = (&air.encoder.rows, air.params.subcarriers);
        let whitener = Whitener::new(air);
        let length = sums_of_block(self.size);
        let mut seen = [Seen::<S, TX>::zero(simd); MAX_ANTENNAS];
        let seen = &mut seen[..air.params.rx_antennas];
        for (symbol, sums) in self.sums.chunks_mut(subcarriers / rows.len() * length).enumerate() {
            let views = View::of_antennas(air, symbol);
            let hits = &air.medium.interferer.hits[symbol * subcarriers..][..subcarriers];
            for (block, sums) in sums.chunks_mut(length).enumerate() {
                sums.fill(ComplexLanes::ZERO);
                let (matched, triangle) = sums.split_at_mut(self.size);
                for (slot, row) in rows.iter().enumerate() {
                    let n = block * rows.len() + slot;
                    for (seen, view) in seen.iter_mut().zip(&views) {
                        *seen = view.at(simd, n, air.encoder.amplitude as f32);
                    }
                    whitener.apply(simd, mask(simd, hits[n]), seen);
                    add_subcarrier(simd, row, seen, matched, triangle);
                }
            }
        }
    }
}

/// One receive antenna during one OFDM symbol.
#[derive(Clone, Copy)]
struct View<'a, const TX: usize> {
    y: &'a [ComplexLanes],
    h: [&'a [ComplexLanes]; TX],
    g: &'a [ComplexLanes],
}

impl<'a, const TX: usize> View<'a, TX> {
    fn of_antennas(air: &'a JammedAir, symbol: usize) -> [Self; MAX_ANTENNAS] {
        let mut views = [Self { y: &[], h: [&[]; TX], g: &[] }; MAX_ANTENNAS];
        for (view, antenna) in views.iter_mut().zip(&air.medium.antennas) {
            view.y = &antenna.received[symbol * air.params.subcarriers..];
            view.h = std::array::from_fn(|i| antenna.links[i].response(symbol));
            view.g = antenna.interferer_link.response(symbol);
        }
        views
    }

    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, n: usize, amplitude: f32) -> Seen<S, TX> {
        let mut h = [C::zero(simd); TX];
        for i in 0..TX {
            h[i] = self.h[i][n].load(simd) * amplitude;
        }
        Seen { y: self.y[n].load(simd), h, g: self.g[n].load(simd) }
    }
}

/// One subcarrier of one receive antenna. The gains `h` include α.
#[derive(Clone, Copy)]
struct Seen<S: Simd, const TX: usize> {
    y: C<S>,
    h: [C<S>; TX],
    g: C<S>,
}

impl<S: Simd, const TX: usize> Seen<S, TX> {
    #[inline(always)]
    fn zero(simd: S) -> Self {
        Self { y: C::zero(simd), h: [C::zero(simd); TX], g: C::zero(simd) }
    }

    /// Adds `factor` times the y and h of `other`.
    #[inline(always)]
    fn add(&mut self, factor: C<S>, other: &Self) {
        self.y = factor.mul_add(other.y, self.y);
        for i in 0..TX {
            self.h[i] = factor.mul_add(other.h[i], self.h[i]);
        }
    }

    /// Divides y and h by the root of `variance`.
    #[inline(always)]
    fn normalise(&mut self, simd: S, variance: V<S>) {
        let factor = splat(simd, 1.0) / variance.sqrt();
        self.y = self.y * factor;
        for i in 0..TX {
            self.h[i] = self.h[i] * factor;
        }
    }
}

/// Multiplies the y and h of one subcarrier by C^(-1/2).
struct Whitener {
    knowledge: Knowledge,
    noise_variance: f32,
    /// The least noise to assume, as a share of the signal that arrives on the subcarrier. A fixed
    /// least noise would drown deep fades at any SNR, and so make an error floor.
    least_noise_share: f32,
    tone_power: f32,
    interference_power: f32,
}

impl Whitener {
    fn new(air: &JammedAir) -> Self {
        let params = &air.params;
        Self {
            knowledge: params.knowledge,
            noise_variance: params.assumed_noise_variance() as f32,
            least_noise_share: air.encoder.design.slots() as f32 / MAX_BLOCK_SNR,
            tone_power: params.tone_power() as f32,
            interference_power: params.interference_power() as f32,
        }
    }

    #[inline(always)]
    fn apply<S: Simd, const TX: usize>(&self, simd: S, hit: Mask<S>, seen: &mut [Seen<S, TX>]) {
        let tone = hit.select(splat(simd, self.tone_power), splat(simd, 0.0));
        let mut signal = splat(simd, 0.0);
        for seen in seen.iter() {
            for i in 0..TX {
                signal += seen.h[i].norm_sqr();
            }
        }
        let mut n0 = (signal * self.least_noise_share).max(splat(simd, self.noise_variance));
        if self.knowledge == Knowledge::Spatial {
            n0 = n0.max(tone * DEEPEST_NULL as f32);
            null(simd, tone / n0, seen);
        }
        for seen in seen {
            let variance = match self.knowledge {
                Knowledge::Full => tone.mul_add(seen.g.norm_sqr(), n0),
                Knowledge::Hits => n0 + tone,
                Knowledge::Average => n0 + self.interference_power,
                Knowledge::None | Knowledge::Spatial => n0,
            };
            seen.normalise(simd, variance);
        }
    }
}

/// Shrinks the direction of g until a tone of `ratio` times the noise power is lost in the noise:
/// (I + r ggᴴ)^(-1/2) = I - ggᴴ r/(s + s²), with s² = 1 + r‖g‖².
#[inline(always)]
fn null<S: Simd, const TX: usize>(simd: S, ratio: V<S>, seen: &mut [Seen<S, TX>]) {
    let (mut along, mut s_squared) = (Seen::zero(simd), splat(simd, 1.0));
    for seen in seen.iter() {
        along.add(seen.g.conj(), seen);
        s_squared = ratio.mul_add(seen.g.norm_sqr(), s_squared);
    }
    let factor = -ratio / (s_squared.sqrt() + s_squared);
    for seen in seen {
        seen.add(seen.g * factor, &along);
    }
}

/// Adds the terms of a whitened subcarrier on which the antennas sent the entries of `row`.
#[inline(always)]
fn add_subcarrier<S: Simd, const TX: usize>(
    simd: S,
    row: &[Entry],
    seen: &[Seen<S, TX>],
    matched: &mut [ComplexLanes],
    triangle: &mut [ComplexLanes],
) {
    let mut products = [Seen::<S, TX>::zero(simd); TX];
    for seen in seen {
        for i in 0..TX {
            products[i].add(seen.h[i].conj(), seen);
        }
    }
    for i in 0..TX {
        let (k, conjugated) = (row[i].symbol, row[i].conjugated);
        add_term(simd, &mut matched[k], products[i].y, row[i].negated, conjugated);
        for other in 0..=i {
            let (l, negated) = (row[other].symbol, row[i].negated != row[other].negated);
            let sum = &mut triangle[place(k.max(l), k.min(l))];
            add_term(simd, sum, products[i].h[other], negated, conjugated != (l > k));
        }
    }
}

#[inline(always)]
fn add_term<S: Simd>(simd: S, sum: &mut ComplexLanes, term: C<S>, negated: bool, conjugated: bool) {
    const SIGNS: [f32; 2] = [1.0, -1.0];
    sum.re.store(term.re.mul_add(SIGNS[usize::from(negated)], sum.re.load(simd)));
    sum.im.store(term.im.mul_add(SIGNS[usize::from(negated != conjugated)], sum.im.load(simd)));
}

#[cfg(test)]
mod tests {
    use shared::modulation::Modulation;
    use shared::simulation::{StopRule, Sweep};

    use crate::{Fading, Params, Scheme};

    #[test]
    fn a_frame_in_a_deep_fade_is_decoded_when_the_noise_vanishes() {
        let flat = Params {
            scheme: Scheme::Sm,
            tx_antennas: 1,
            modulation: Modulation::Qam16,
            fading: Fading::PerFrame,
            taps: 1,
            rho: 0.0,
            subcarriers: 8,
            ofdm_symbols: 1,
            iterations: 1,
            ..Params::default()
        };
        let sweep = Sweep::over_snr(flat, [100.0]).until(StopRule::frames(400_000));
        assert_eq!(sweep.run(1).unwrap()[0].errors, 0);
    }
}
