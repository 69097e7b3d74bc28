//! The channels of Section 2.2, as the gains H of Y = H X + N in (10).

use std::f64::consts::TAU;

use shared::coding::Interleaver;
use shared::outside::Arrays;
use shared::probe::name;
use shared::simd::fearless_simd::prelude::*;
use shared::simd::fearless_simd::u32x16;
use shared::simd::*;
use shared::simulation::{Batch, Random, Stream};

use crate::{Channel, InnerInterleaver, Params};

/// The delay profile ends where it has fallen to this.
const PROFILE_END: f64 = 1e-3;
/// OFDM symbols whose Doppler phases are held at a time.
const SYMBOL_RUN: usize = 32;
/// A whole turn, in the units of a [`Phase`].
const TURN: f64 = (1u64 << 32) as f64;

/// Where the gains come from.
pub(crate) enum Medium {
    Awgn,
    /// Independent gains need no inner interleaver.
    Rayleigh,
    Wssus(Box<Multipath>),
}

impl Medium {
    pub(crate) fn new(params: &Params) -> Self {
        match params.channel {
            Channel::Awgn => Self::Awgn,
            Channel::Rayleigh => Self::Rayleigh,
            Channel::Wssus => Self::Wssus(Box::new(Multipath::new(params))),
        }
    }

    /// Draws the gain of each chip. `gains` start out as ones.
    pub(crate) fn draw(&mut self, batch: &Batch, gains: &mut [ComplexLanes]) {
        match self {
            Self::Awgn => {}
            Self::Rayleigh => batch.random(Stream::Channel).gaussians(1.0, gains), // (11)
            Self::Wssus(multipath) => multipath.draw(batch, gains),
        }
    }

    /// Adds the inner interleaver, if there is one.
    pub(crate) fn export(&self, arrays: &mut Arrays) {
        if let Self::Wssus(multipath) = self {
            arrays.interleaver(name::SYMBOL_INTERLEAVER, &multipath.interleaver);
        }
    }
}

/// An angle of each frame. Integers wrap as angles do, so far multiples lose no precision.
type Phase = [u32; LANES];

/// One term of (6).
#[derive(Clone, Copy, Default)]
struct Path {
    /// φ.
    start: Phase,
    /// 2π f_D T_s.
    per_symbol: Phase,
    /// -2π Δf τ.
    per_carrier: Phase,
}

impl Path {
    /// A uniform phase, a Doppler shift from Jakes's spectrum and an exponential delay.
    fn draw(params: &Params, random: &mut Random) -> Self {
        let symbol_s = 1.0 / (params.spacing_hz * params.guard_rate);
        let wrapped = |turns: f64| (turns.rem_euclid(1.0) * TURN) as u32;
        let mut path = Self::default();
        for lane in 0..LANES {
            path.start[lane] = wrapped(random.uniform());
            let doppler_hz = params.doppler_hz * libm::cos(TAU * random.uniform());
            path.per_symbol[lane] = wrapped(doppler_hz * symbol_s);
            let share =
                libm::log(1.0 - (1.0 - PROFILE_END) * random.uniform()) / libm::log(PROFILE_END);
            path.per_carrier[lane] =
                wrapped(-params.spacing_hz * share * params.max_delay_us * 1e-6);
        }
        path
    }
}

/// The WSSUS channel and the inner interleaver.
pub(crate) struct Multipath {
    params: Params,
    paths: Vec<Path>,
    /// The factor of each term that depends on time, by OFDM symbol of the run and path.
    in_time: Vec<ComplexLanes>,
    /// The factor that depends on frequency, by path.
    in_frequency: Vec<ComplexLanes>,
    /// The gains in the order of transmission, (9).
    slots: Vec<ComplexLanes>,
    interleaver: Interleaver,
}

impl Multipath {
    fn new(params: &Params) -> Self {
        Self {
            params: params.clone(),
            paths: vec![Path::default(); params.paths],
            in_time: vec![ComplexLanes::ZERO; SYMBOL_RUN * params.paths],
            in_frequency: vec![ComplexLanes::ZERO; params.paths],
            slots: vec![ComplexLanes::ZERO; params.chips()],
            interleaver: Interleaver::identity(params.chips()),
        }
    }

    /// The noise is white, so interleaving the chips comes to deinterleaving their gains.
    fn draw(&mut self, batch: &Batch, gains: &mut [ComplexLanes]) {
        let mut random = batch.random(Stream::Channel);
        self.paths.fill_with(|| Path::draw(&self.params, &mut random));
        vectorized!(simd => self.sample(simd));
        if self.params.inner_interleaver == InnerInterleaver::Random {
            self.interleaver.redraw(&mut batch.random(Stream::SymbolInterleaver));
        }
        self.interleaver.deinterleave(&self.slots, gains);
    }

    /// (6) at the points (9).
    #[simd]
    fn sample<S: Simd>(&mut self, simd: S) {
        let (carriers, count) = (self.params.subcarriers, self.paths.len());
        let amplitude = 1.0 / (count as f32).sqrt();
        for (run, slots) in self.slots.chunks_mut(SYMBOL_RUN * carriers).enumerate() {
            for (i, factors) in self.in_time.chunks_mut(count).enumerate() {
                for (factor, path) in factors.iter_mut().beside(&self.paths) {
                    factor.store(
                        phasor(simd, &path.start, &path.per_symbol, run * SYMBOL_RUN + i)
                            * amplitude,
                    );
                }
            }
            for carrier in 0..carriers.min(slots.len()) {
                shared::halt::check();
                for (factor, path) in self.in_frequency.iter_mut().beside(&self.paths) {
                    factor.store(phasor(simd, &[0; LANES], &path.per_carrier, carrier));
                }
                for (slot, in_time) in
                    slots[carrier..].iter_mut().step_by(carriers).beside(self.in_time.chunks(count))
                {
                    slot.store(sum_of_products(simd, in_time, &self.in_frequency));
                }
            }
        }
    }
}

/// exp(j(`start` + `count` · `step`)).
#[inline(always)]
fn phasor<S: Simd>(simd: S, start: &Phase, step: &Phase, count: usize) -> C<S> {
    let phase =
        u32x16::load_array_ref(simd, start) + u32x16::load_array_ref(simd, step) * count as u32;
    unit_phasor(phase.to_float::<V<S>>() * (1.0 / TURN) as f32)
}

#[inline(always)]
fn sum_of_products<S: Simd>(simd: S, a: &[ComplexLanes], b: &[ComplexLanes]) -> C<S> {
    let mut sum = C::zero(simd);
    for (a, b) in a.iter().beside(b) {
        sum += a.load(simd) * b.load(simd);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use shared::Complex;
    use shared::batch::{PerFrame, frame};

    fn multipath(
        subcarriers: usize,
        coded_bits: usize,
        inner_interleaver: InnerInterleaver,
    ) -> (Multipath, Vec<ComplexLanes>) {
        let params = Params { subcarriers, coded_bits, inner_interleaver, ..Params::default() };
        (Multipath::new(&params), vec![ComplexLanes::ZERO; coded_bits])
    }

    #[test]
    fn the_gains_equal_equation_6_also_in_a_last_partial_symbol() {
        at_each_level(|level| {
            let (mut channel, mut gains) = multipath(7, 500, InnerInterleaver::None);
            channel.draw(&Batch::new(1, 0, 0), &mut gains);
            for (slot, gain) in frame(&gains, 5).iter().enumerate() {
                let term = |path: &Path| {
                    let [start, per_symbol, per_carrier] =
                        [path.start, path.per_symbol, path.per_carrier]
                            .map(|phase| f64::from(phase[5]) / TURN);
                    Complex::cis(
                        TAU * (start
                            + per_symbol * (slot / 7) as f64
                            + per_carrier * (slot % 7) as f64),
                    )
                };
                let expected = channel.paths.iter().map(term).sum::<Complex>() / 10.0;
                assert!((gain - expected).norm() < 1e-5, "slot {slot} at {level}");
            }
        });
    }

    /// The mean of gain `lag` times the conjugate of gain 0, with 32 carriers a symbol.
    fn correlations<const N: usize>(
        inner_interleaver: InnerInterleaver,
        lags: [usize; N],
    ) -> [Complex; N] {
        let (mut channel, mut gains) = multipath(32, 512, inner_interleaver);
        let mut sums = [Complex::ZERO; N];
        for index in 0..500 {
            channel.draw(&Batch::new(1, 0, index), &mut gains);
            for (sum, lag) in sums.iter_mut().zip(lags) {
                *sum += (0..LANES)
                    .map(|lane| gains[lag].get(lane) * gains[0].get(lane).conj())
                    .sum::<Complex>();
            }
        }
        sums.map(|sum| sum / (500 * LANES) as f64)
    }

    #[test]
    fn the_correlations_are_those_of_jakes_and_of_the_exponential_profile() {
        let [power, in_frequency, in_time] = correlations(InnerInterleaver::None, [0, 20, 8 * 32]);
        // The transform of a profile that decays by ln 1000 over 20 µs, at 80 kHz.
        let decay = 1000f64.ln();
        let rate = Complex::new(decay, TAU * 80e3 * 20e-6);
        assert!((power - 1.0).norm() < 0.04, "{power}");
        assert!(
            (in_frequency - decay / rate * (1.0 - (-rate).exp()) / 0.999).norm() < 0.04,
            "{in_frequency}"
        );
        assert!((in_time - libm::j0(TAU * 100.0 * 8.0 * 312.5e-6)).norm() < 0.04, "{in_time}");
    }

    #[test]
    fn the_inner_interleaver_parts_neighbours() {
        assert!(correlations(InnerInterleaver::None, [1])[0].norm() > 0.9);
        assert!(correlations(InnerInterleaver::Random, [1])[0].norm() < 0.5);
    }
}
