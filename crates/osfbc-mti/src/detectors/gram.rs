//! All that the fast forms need of a block: A = HᴴC⁻¹H and u = HᴴC⁻¹y, whatever the antennas.
//!
//! C ties no two subcarriers together, so each is whitened alone and adds its own terms to A and
//! u. Which symbols they belong to, and with what sign, is read from the code matrix.

use std::ops::Range;

use shared::simd::*;

use super::DEEPEST_NULL;
use crate::air::JammedAir;
use crate::limits::MAX_BLOCK_SNR;
use crate::parameters::MAX_ANTENNAS;
use crate::{Knowledge, Params};

/// A and u of every block of a frame.
pub(super) struct Grams {
    /// K.
    pub(super) size: usize,
    /// By block: u, then the lower triangle of A row by row.
    sums: Vec<ComplexLanes>,
    /// By slot: for each antenna its term of u, then its terms of A with those up to itself.
    terms: Vec<Term>,
}

/// Where in a block's sums a product belongs, and the signs of its real and imaginary part there.
#[derive(Clone, Copy)]
struct Term {
    place: usize,
    signs: [f32; 2],
}

impl Term {
    fn new(place: usize, negated: bool, conjugated: bool) -> Self {
        let sign = |negated| if negated { -1.0 } else { 1.0 };
        Self { place, signs: [sign(negated), sign(negated != conjugated)] }
    }

    #[inline(always)]
    fn add<S: Simd>(self, strip: Strip<S>, product: NarrowComplex<S>, sums: &mut [ComplexLanes]) {
        let sum = &mut sums[self.place];
        let re = product.re.mul_add(self.signs[0], strip.load(&sum.re));
        let im = product.im.mul_add(self.signs[1], strip.load(&sum.im));
        strip.store_complex(sum, SplitComplex { re, im });
    }
}

/// A and u of one block.
#[derive(Clone, Copy)]
pub(super) struct Gram<'a> {
    pub(super) matched: &'a [ComplexLanes],
    /// The lower triangle of A, row by row.
    pub(super) triangle: &'a [ComplexLanes],
}

impl Gram<'_> {
    /// Whether the limit on a block's SNR has lowered that of all its subcarriers.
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
    pub(super) fn entry<S: Simd>(&self, strip: Strip<S>, k: usize, l: usize) -> NarrowComplex<S> {
        if l <= k {
            strip.load_complex(&self.triangle[place(k, l)])
        } else {
            strip.load_complex(&self.triangle[place(l, k)]).conj()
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
        let design = params.design();
        let (size, mut terms) = (design.symbols(), Vec::new());
        for row in design.entries().chunks(design.antennas()) {
            for (i, own) in row.iter().enumerate() {
                let k = own.symbol;
                terms.push(Term::new(k, own.negated, own.conjugated));
                for other in &row[..=i] {
                    let (l, negated) = (other.symbol, own.negated != other.negated);
                    let place = size + place(k.max(l), k.min(l));
                    terms.push(Term::new(place, negated, own.conjugated != (l > k)));
                }
            }
        }
        Self { size, sums: vec![ComplexLanes::ZERO; params.blocks() * sums_of_block(size)], terms }
    }

    /// Block number `p`.
    #[inline(always)]
    pub(super) fn block(&self, p: usize) -> Gram<'_> {
        let length = sums_of_block(self.size);
        let (matched, triangle) = self.sums[p * length..][..length].split_at(self.size);
        Gram { matched, triangle }
    }

    /// Reads so many `blocks` from `first` on into the cache. The loads of a long search are too far
    /// apart for the processor to wait for them all at once.
    pub(super) fn fetch(&self, first: usize, blocks: usize) {
        let length = sums_of_block(self.size);
        let (sums, mut any) = (&self.sums[first * length..], 0);
        for sum in &sums[..sums.len().min(blocks * length)] {
            any |= sum.re.0[0].to_bits() | sum.im.0[0].to_bits();
        }
        std::hint::black_box(any);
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
        align_stack();
        let (slots, subcarriers) = (air.encoder.rows.len(), air.params.subcarriers);
        let whitener = Whitener::new(air);
        let length = sums_of_block(self.size);
        for (symbol, sums) in self.sums.chunks_mut(subcarriers / slots * length).enumerate() {
            let views = &View::<TX>::of_antennas(air, symbol)[..air.params.rx_antennas];
            let hits = &air.medium.interferer.hits[symbol * subcarriers..][..subcarriers];
            for (block, sums) in sums.chunks_mut(length).enumerate() {
                sums.fill(ComplexLanes::ZERO);
                let n0 = whitener.noise_variance(simd, views, block * slots..(block + 1) * slots);
                let rows = self.terms.chunks_exact(sums_of_block(TX));
                for (n, terms) in (block * slots..).beside(rows) {
                    for strip in Strip::all(simd) {
                        let products = whitener.products(strip, views, n, hits[n], &n0);
                        for i in 0..TX {
                            terms[sums_of_block(i)].add(strip, products[i].y, sums);
                            for other in 0..TX {
                                if other <= i {
                                    let term = terms[sums_of_block(i) + 1 + other];
                                    term.add(strip, products[i].h[other], sums);
                                }
                            }
                        }
                    }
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
    fn at<S: Simd>(&self, strip: Strip<S>, n: usize, amplitude: f32) -> Seen<S, TX> {
        let mut h = [SplitComplex::zero(strip.simd); TX];
        for i in 0..TX {
            h[i] = strip.load_complex(&self.h[i][n]) * strip.splat(amplitude);
        }
        Seen { y: strip.load_complex(&self.y[n]), h, g: strip.load_complex(&self.g[n]) }
    }
}

/// One subcarrier of one receive antenna. The gains `h` include α.
#[derive(Clone, Copy)]
struct Seen<S: Simd, const TX: usize> {
    y: NarrowComplex<S>,
    h: [NarrowComplex<S>; TX],
    g: NarrowComplex<S>,
}

impl<S: Simd, const TX: usize> Seen<S, TX> {
    #[inline(always)]
    fn zero(simd: S) -> Self {
        Self {
            y: SplitComplex::zero(simd),
            h: [SplitComplex::zero(simd); TX],
            g: SplitComplex::zero(simd),
        }
    }

    /// Adds `factor` times the y and h of `other`.
    #[inline(always)]
    fn add(&mut self, factor: NarrowComplex<S>, other: &Self) {
        self.y = factor.mul_add(other.y, self.y);
        for i in 0..TX {
            self.h[i] = factor.mul_add(other.h[i], self.h[i]);
        }
    }
}

/// Weighs the y and h of one subcarrier by C⁻¹.
struct Whitener {
    amplitude: f32,
    knowledge: Knowledge,
    noise_variance: f32,
    /// Whether any block can reach the limit on the SNR.
    is_near_limit: bool,
    tone_power: f32,
    interference_power: f32,
}

impl Whitener {
    fn new(air: &JammedAir) -> Self {
        let params = &air.params;
        Self {
            amplitude: air.encoder.amplitude as f32,
            knowledge: params.knowledge,
            noise_variance: params.assumed_noise_variance() as f32,
            // One fading gain in 10¹³ has 30 times the mean power.
            is_near_limit: params.reaches_snr_limit(30.0),
            tone_power: params.tone_power() as f32,
            interference_power: params.interference_power() as f32,
        }
    }

    /// The N0 to assume in the block on these `subcarriers`: enough to keep its SNR to the limit.
    ///
    /// They all get the same, which keeps their weights in proportion. Where there is more
    /// disturbance than the receiver assumes, those weights decide which candidate wins. A fixed
    /// least N0 would do that too, but would drown deep fades and so make an error floor.
    #[inline(always)]
    fn noise_variance<S: Simd, const TX: usize>(
        &self,
        simd: S,
        views: &[View<TX>],
        subcarriers: Range<usize>,
    ) -> Lanes {
        if !self.is_near_limit {
            return Lanes::splat(self.noise_variance);
        }
        let (mut n0, share) = (Lanes::ZERO, self.amplitude * self.amplitude / MAX_BLOCK_SNR);
        for strip in Strip::<S>::all(simd) {
            let mut signal = strip.splat(0.0);
            for view in views {
                for n in subcarriers.clone() {
                    let mut own = strip.load_complex(&view.h[0][n]).norm_sqr();
                    for i in 1..TX {
                        own += strip.load_complex(&view.h[i][n]).norm_sqr();
                    }
                    signal += own;
                }
            }
            strip.store(&mut n0, (signal * share).max(self.noise_variance));
        }
        n0
    }

    /// h_iᴴC⁻¹ times y and times each h, for each transmit antenna i on subcarrier `n`.
    #[inline(always)]
    fn products<S: Simd, const TX: usize>(
        &self,
        strip: Strip<S>,
        views: &[View<TX>],
        n: usize,
        hit: Bits,
        n0: &Lanes,
    ) -> [Seen<S, TX>; TX] {
        let tone = strip.mask(hit).select(strip.splat(self.tone_power), strip.splat(0.0));
        let (mut n0, mut null) = (strip.load(n0), None);
        if self.knowledge == Knowledge::Spatial {
            n0 = n0.max(tone * DEEPEST_NULL as f32);
            null = Some(self.null(strip, views, n, tone / n0));
        }
        let mut products = [Seen::<S, TX>::zero(strip.simd); TX];
        for view in views {
            let mut seen = view.at(strip, n, self.amplitude);
            if let Some(null) = &null {
                seen.add(seen.g, null);
            }
            let variance = match self.knowledge {
                Knowledge::Full => tone.mul_add(seen.g.norm_sqr(), n0),
                Knowledge::Hits => n0 + tone,
                Knowledge::Average => n0 + self.interference_power,
                Knowledge::None | Knowledge::Spatial => n0,
            };
            let weight = variance.recip();
            for i in 0..TX {
                products[i].add(seen.h[i].conj() * weight, &seen);
            }
        }
        products
    }

    /// What, times an antenna's g, shrinks the direction of g until a tone of `ratio` times the
    /// noise power is lost in the noise: (I + r ggᴴ)^(-1/2) = I - ggᴴ r/(s + s²), s² = 1 + r‖g‖².
    #[inline(always)]
    fn null<S: Simd, const TX: usize>(
        &self,
        strip: Strip<S>,
        views: &[View<TX>],
        n: usize,
        ratio: Narrow<S>,
    ) -> Seen<S, TX> {
        let (mut along, mut s_squared) = (Seen::zero(strip.simd), strip.splat(1.0));
        for view in views {
            let seen = view.at(strip, n, self.amplitude);
            along.add(seen.g.conj(), &seen);
            s_squared = ratio.mul_add(seen.g.norm_sqr(), s_squared);
        }
        let factor = -ratio / (s_squared.sqrt() + s_squared);
        along.y = along.y * factor;
        for i in 0..TX {
            along.h[i] = along.h[i] * factor;
        }
        along
    }
}
