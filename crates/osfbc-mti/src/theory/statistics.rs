//! How the hits and the gains of a block's subcarriers are distributed.

use std::f64::consts::TAU;

use shared::Complex;
use shared::channel::Profile;

use crate::{Hits, Params};

/// Which of a block's subcarriers are hit, and how often that happens.
#[derive(Clone, Copy)]
pub(super) struct Pattern {
    mask: usize,
    pub(super) probability: f64,
}

impl Pattern {
    pub(super) fn hits(self, slot: usize) -> bool {
        self.mask >> slot & 1 == 1
    }

    pub(super) fn count(self) -> usize {
        self.mask.count_ones() as usize
    }
}

/// All patterns that can occur, those with the fewest hits first.
pub(super) fn patterns(params: &Params) -> Vec<Pattern> {
    let (slots, all) = (params.design().slots(), params.subcarriers);
    let hit = (params.rho * all as f64).round() as usize;
    let mut patterns =
        Vec::from_iter((0..1 << slots).map(|mask| Pattern { mask, probability: 0.0 }));
    if params.hits == Hits::Contiguous {
        for start in 0..all {
            let in_run = (0..slots).filter(|slot| (start + slot) % all < hit);
            patterns[in_run.map(|slot| 1 << slot).sum::<usize>()].probability += 1.0 / all as f64;
        }
    } else {
        for pattern in &mut patterns {
            let (mut left, mut probability) = (hit, 1.0);
            for slot in 0..slots {
                let share = left as f64 / (all - slot) as f64;
                let chance = if params.hits == Hits::Bernoulli { params.rho } else { share };
                probability *= if pattern.hits(slot) { chance } else { 1.0 - chance };
                left = left.saturating_sub(pattern.hits(slot).into());
            }
            pattern.probability = probability;
        }
    }
    patterns.retain(|pattern| pattern.probability > 0.0);
    patterns.sort_by_key(|pattern| pattern.count());
    patterns
}

/// The correlation of a link's gains on two subcarriers that lie so far `apart`.
pub(super) fn correlation(params: &Params, profile: &Profile, apart: usize) -> Complex {
    let turn = -TAU * apart as f64 / params.subcarriers as f64;
    let taps = profile.taps().iter();
    taps.map(|tap| Complex::from_polar(tap.power, turn * tap.delay_samples as f64)).sum()
}

/// Turns the gains `h` from one transmit antenna to all receive antennas into those that would
/// give the same information in white noise of variance 1. That is C^(-1/2) α h, on a subcarrier
/// where the interferer has the gains `g`.
pub(super) struct Whitening {
    /// α/σ.
    amplitude: f64,
    /// r_b/σ².
    tone: f64,
    is_common: bool,
}

impl Whitening {
    pub(super) fn new(params: &Params) -> Self {
        let noise = params.noise_variance();
        Self {
            amplitude: (params.entry_energy() / noise).sqrt(),
            tone: params.tone_power() / noise,
            is_common: params.shares_tone(),
        }
    }

    pub(super) fn apply(&self, is_hit: bool, g: &[Complex], h: &mut [Complex]) {
        let left = |power: f64| (1.0 + self.tone * power).sqrt().recip();
        if is_hit && self.is_common {
            // A common tone weakens only the part of h that lies along g.
            let power: f64 = g.iter().map(Complex::norm_sqr).sum();
            let along: Complex = g.iter().zip(&*h).map(|(g, h)| g.conj() * h).sum();
            let lost = along * ((1.0 - left(power)) / power);
            h.iter_mut().zip(g).for_each(|(h, g)| *h -= lost * g);
        } else if is_hit {
            h.iter_mut().zip(g).for_each(|(h, g)| *h *= left(g.norm_sqr()));
        }
        h.iter_mut().for_each(|h| *h *= self.amplitude);
    }
}
