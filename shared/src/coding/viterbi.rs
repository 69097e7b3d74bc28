//! The most likely codeword: Viterbi's search, plain and for a batch.

use super::{Branch, ConvolutionalCode, Termination};
use crate::simd::*;

/// The data bits of the path whose labels have the largest sum of `log_likelihoods`.
///
/// ```
/// use shared::coding::{ConvolutionalCode, Termination, viterbi};
///
/// // The data bit 1 sends 11 10 11; here the first bit arrived wrong.
/// let score = |seen: u32| [0, 1, 2, 3].map(|label: u32| -f64::from((label ^ seen).count_ones()));
/// let code = ConvolutionalCode::feed_forward(0o7, 0o5)?;
/// assert_eq!(viterbi(&code, &[0b01, 0b10, 0b11].map(score), Termination::Zero), [true]);
/// # Ok::<(), shared::Error>(())
/// ```
pub fn viterbi(
    code: &ConvolutionalCode,
    log_likelihoods: &[[f64; 4]],
    termination: Termination,
) -> Vec<bool> {
    let mut scores = vec![f64::NEG_INFINITY; code.states()];
    scores[0] = 0.0;
    let mut survivors: Vec<Vec<Branch>> = Vec::new();
    for step in log_likelihoods {
        let score = |branch: &Branch| scores[branch.from] + step[branch.label];
        let best_into = |state: usize| {
            let [even, odd] = [2 * state, 2 * state + 1].map(|register| code.branch(register));
            if score(&odd) > score(&even) { odd } else { even }
        };
        let best: Vec<Branch> = (0..code.states()).map(best_into).collect();
        scores = best.iter().map(score).collect();
        survivors.push(best);
    }

    let mut state = match termination {
        Termination::Zero => 0,
        Termination::None => {
            (1..code.states()).fold(0, |best, s| if scores[s] > scores[best] { s } else { best })
        }
    };
    let mut data = vec![false; survivors.len()];
    for t in (0..survivors.len()).rev() {
        data[t] = survivors[t][state].data;
        state = survivors[t][state].from;
    }
    data.truncate(data.len().saturating_sub(code.tail(termination)));
    data
}

/// [`viterbi`] for a batch.
#[derive(Clone, Debug)]
pub struct Viterbi {
    code: ConvolutionalCode,
    termination: Termination,
    /// The two branches into each state.
    incoming: Vec<[Branch; 2]>,
    scores: [Vec<Lanes>; 2],
    /// For each step and state, the frames whose survivor is the second branch.
    decisions: Vec<Bits>,
    /// For each state, the frames whose best path is in it.
    occupied: [Vec<Bits>; 2],
}

impl Viterbi {
    /// A decoder for codewords of any length.
    pub fn new(code: ConvolutionalCode, termination: Termination) -> Self {
        let states = code.states();
        Self {
            code,
            termination,
            incoming: (0..states).map(|s| [code.branch(2 * s), code.branch(2 * s + 1)]).collect(),
            scores: [vec![Lanes::ZERO; states], vec![Lanes::ZERO; states]],
            decisions: Vec::new(),
            occupied: [vec![0; states], vec![0; states]],
        }
    }

    /// Decodes finite `log_likelihoods`, four a step, into the bits of `data`.
    pub fn decode(&mut self, log_likelihoods: &[[Lanes; 4]], data: &mut [Bits]) {
        assert_eq!(log_likelihoods.len(), self.code.steps(data.len(), self.termination));
        self.decisions.resize(log_likelihoods.len() * self.code.states(), 0);
        vectorized!(simd => self.search(simd, log_likelihoods));
        self.trace_back(data);
    }

    #[simd]
    fn search<S: Simd>(&mut self, simd: S, log_likelihoods: &[[Lanes; 4]]) {
        let states = self.incoming.len();
        let [now, next] = &mut self.scores;
        let (mut now, mut next) = (&mut now[..states], &mut next[..states]);
        now.fill(Lanes::splat(-1e30));
        now[0] = Lanes::ZERO;
        let mut best = splat(simd, 0.0);
        for (step, decisions) in log_likelihoods.iter().zip(self.decisions.chunks_exact_mut(states))
        {
            // Scores are kept relative to the best, where an f32 is finest.
            let offset = std::mem::replace(&mut best, splat(simd, f32::MIN));
            for (state, [even, odd]) in self.incoming.iter().enumerate() {
                let even = now[even.from].load(simd) + step[even.label & 3].load(simd);
                let odd = now[odd.from].load(simd) + step[odd.label & 3].load(simd);
                decisions[state] = bits(odd.simd_gt(even));
                let score = even.max(odd) - offset;
                best = best.max(score);
                next[state].store(score);
            }
            std::mem::swap(&mut now, &mut next);
        }

        let mut unplaced = Bits::MAX;
        for (state, frames) in self.occupied[0].iter_mut().enumerate() {
            *frames = match self.termination {
                Termination::Zero => unplaced,
                Termination::None => unplaced & bits(now[state].load(simd).simd_eq(best)),
            };
            unplaced &= !*frames;
        }
    }

    /// Follows all frames back at once, each as a bit that moves from state to state.
    fn trace_back(&mut self, data: &mut [Bits]) {
        let [now, before] = &mut self.occupied;
        let (mut now, mut before) = (&mut now[..], &mut before[..]);
        for (t, decisions) in self.decisions.chunks_exact(now.len()).enumerate().rev() {
            before.fill(0);
            let mut ones = 0;
            for (([even, odd], &here), &second) in self.incoming.iter().zip(&*now).zip(decisions) {
                for (branch, frames) in [(even, here & !second), (odd, here & second)] {
                    before[branch.from] |= frames;
                    ones |= if branch.data { frames } else { 0 };
                }
            }
            if let Some(bit) = data.get_mut(t) {
                *bit = ones;
            }
            std::mem::swap(&mut now, &mut before);
        }
    }
}
