//! The multi-tone interferer: γ and b of (1).

use shared::batch::PerFrame;
use shared::simd::*;
use shared::simulation::Random;

use crate::{Hits, Params, Tone};

/// The values that a uniform draw can take.
const UNIFORM_STEPS: f64 = (1 << 24) as f64;

pub(crate) struct Interferer {
    pattern: Hits,
    tone: Tone,
    rho: f64,
    tone_power: f64,
    /// γ, for every subcarrier of a frame.
    pub(crate) hits: Vec<Bits>,
    /// Scratch for one OFDM symbol.
    uniforms: Vec<Lanes>,
}

impl Interferer {
    pub(crate) fn new(params: &Params) -> Self {
        Self {
            pattern: params.hits,
            tone: params.tone,
            rho: params.rho,
            tone_power: params.tone_power(),
            hits: vec![0; params.slots()],
            uniforms: vec![Lanes::ZERO; params.subcarriers],
        }
    }

    pub(crate) fn is_on(&self) -> bool {
        self.rho > 0.0
    }

    /// Chooses the subcarriers to hit, for each OFDM symbol afresh.
    pub(crate) fn aim(&mut self, random: &mut Random) {
        let count = (self.rho * self.uniforms.len() as f64).round() as usize;
        let chance = ((self.rho * UNIFORM_STEPS).round() / UNIFORM_STEPS) as f32;
        for hits in self.hits.chunks_mut(self.uniforms.len()) {
            match self.pattern {
                Hits::Random => {
                    random.uniforms(&mut self.uniforms);
                    vectorized!(simd => hit_subset(simd, &self.uniforms, count, hits));
                }
                Hits::Contiguous => hit_run(random, count, hits),
                Hits::Bernoulli => {
                    random.uniforms(&mut self.uniforms);
                    vectorized!(simd => hit_by_chance(simd, &self.uniforms, chance, hits));
                }
            }
        }
    }

    /// Draws γb for every subcarrier of a frame.
    pub(crate) fn draw_tones(&mut self, random: &mut Random, tones: &mut [ComplexLanes]) {
        let subcarriers = self.uniforms.len();
        for (tones, hits) in tones.chunks_mut(subcarriers).zip(self.hits.chunks(subcarriers)) {
            match self.tone {
                Tone::Gaussian => random.gaussians(self.tone_power, tones),
                Tone::Constant => {
                    random.uniforms(&mut self.uniforms);
                    let modulus = self.tone_power.sqrt() as f32;
                    vectorized!(simd => turn(simd, modulus, &self.uniforms, tones));
                }
            }
            vectorized!(simd => keep_hits(simd, hits, tones));
        }
    }
}

/// Selection sampling: a subcarrier's chance is the hits left over the subcarriers left, which
/// makes every set of `count` equally likely.
#[simd]
fn hit_subset<S: Simd>(simd: S, uniforms: &[Lanes], count: usize, hits: &mut [Bits]) {
    let mut left = splat(simd, count as f32);
    for (n, (hit, uniform)) in hits.iter_mut().beside(uniforms).enumerate() {
        let chosen = (uniform.load(simd) * (uniforms.len() - n) as f32).simd_lt(left);
        left = chosen.select(left - 1.0, left);
        *hit = bits(chosen);
    }
}

fn hit_run(random: &mut Random, count: usize, hits: &mut [Bits]) {
    hits.fill(0);
    for lane in 0..LANES {
        let start = random.below(hits.len());
        for n in start..start + count {
            hits[n % hits.len()].set(lane, true);
        }
    }
}

#[simd]
fn hit_by_chance<S: Simd>(simd: S, uniforms: &[Lanes], chance: f32, hits: &mut [Bits]) {
    for (hit, uniform) in hits.iter_mut().beside(uniforms) {
        *hit = bits(uniform.load(simd).simd_lt(chance));
    }
}

#[simd]
fn turn<S: Simd>(simd: S, modulus: f32, turns: &[Lanes], tones: &mut [ComplexLanes]) {
    for (tone, turns) in tones.iter_mut().beside(turns) {
        tone.store(unit_phasor(turns.load(simd)) * modulus);
    }
}

#[simd]
fn keep_hits<S: Simd>(simd: S, hits: &[Bits], tones: &mut [ComplexLanes]) {
    for (tone, &hit) in tones.iter_mut().beside(hits) {
        tone.store(C::select(mask(simd, hit), tone.load(simd), C::zero(simd)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use shared::batch::frame;

    const SUBCARRIERS: usize = 16;

    fn aimed(hits: Hits, tone: Tone, rho: f64) -> Interferer {
        let params = Params {
            hits,
            tone,
            rho,
            subcarriers: SUBCARRIERS,
            ofdm_symbols: 1000,
            ..Params::default()
        };
        let mut interferer = Interferer::new(&params);
        interferer.aim(&mut Random::from_seed(1));
        interferer
    }

    /// The hits of 16 000 OFDM symbols.
    fn patterns(hits: Hits, rho: f64) -> Vec<Vec<bool>> {
        let interferer = aimed(hits, Tone::Gaussian, rho);
        let of_lanes = |symbol| (0..LANES).map(move |lane| frame(symbol, lane));
        interferer.hits.chunks(SUBCARRIERS).flat_map(of_lanes).collect()
    }

    #[test]
    fn random_and_contiguous_hit_exactly_the_rounded_share() {
        for hits in [Hits::Random, Hits::Contiguous] {
            for (rho, count) in [(0.01, 0), (0.3, 5), (0.75, 12), (1.0, 16)] {
                for pattern in patterns(hits, rho) {
                    assert_eq!(pattern.iter().filter(|&&hit| hit).count(), count);
                }
            }
        }
    }

    #[test]
    fn every_subcarrier_and_pair_of_neighbours_is_hit_as_often_as_it_should() {
        for (hits, both) in [
            (Hits::Random, 4.0 / 16.0 * 3.0 / 15.0),
            (Hits::Contiguous, 3.0 / 16.0),
            (Hits::Bernoulli, 1.0 / 16.0),
        ] {
            let patterns = patterns(hits, 0.25);
            let assert_share = |a: usize, b: usize, expected: f64| {
                let count = patterns.iter().filter(|hit| hit[a] && hit[b]).count() as f64;
                let mean = expected * patterns.len() as f64;
                assert!((count - mean).abs() < 4.0 * mean.sqrt(), "{hits} at {a}, {b}: {count}");
            };
            for n in 0..SUBCARRIERS {
                assert_share(n, n, 0.25);
                assert_share(n, (n + 1) % SUBCARRIERS, both);
            }
        }
    }

    #[test]
    fn the_tones_lie_on_the_hits_and_have_the_power_that_the_sir_states() {
        for (tone, kurtosis) in [(Tone::Gaussian, 2.0), (Tone::Constant, 1.0)] {
            let mut interferer = aimed(Hits::Random, tone, 0.25);
            let mut tones = vec![ComplexLanes::ZERO; interferer.hits.len()];
            interferer.draw_tones(&mut Random::from_seed(2), &mut tones);
            let powers: Vec<f64> = frame(&tones, 0).iter().map(|b| b.norm_sqr()).collect();
            assert!(powers.iter().map(|&power| power > 0.0).eq(frame(&interferer.hits, 0)));
            let moment =
                |n| powers.iter().map(|power| power.powi(n)).sum::<f64>() / powers.len() as f64;
            approx::assert_relative_eq!(moment(1), shared::from_db(8.0), max_relative = 0.05);
            approx::assert_relative_eq!(
                0.25 * moment(2) / moment(1).powi(2),
                kurtosis,
                max_relative = 0.06
            );
        }
    }
}
