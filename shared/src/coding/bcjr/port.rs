//! The inputs and outputs of the vectorised BCJR: bits, or whole labels.

use super::arithmetic::Arithmetic;
use crate::simd::*;

/// What a decoder returns for the coded bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CodedOutput {
    /// Nothing, which saves time after the last pass.
    None,
    /// What the rest of the codeword says: the posterior less the input.
    Extrinsic,
    /// The posterior.
    Posterior,
}

/// Where the recursion gets each step's label weights, and leaves the labels' posteriors.
pub(super) trait Port {
    /// How far, in nats, the inputs may contradict the code while probabilities stay exact.
    const CONTRADICTION: f32;

    fn steps(&self) -> usize;

    /// The weights of the four labels at step `t`, of which the largest is one.
    fn weights<S: Simd, A: Arithmetic>(&mut self, simd: S, t: usize) -> [V<S>; 4];

    /// Takes the weight of all paths through each label at step `t`.
    fn emit<S: Simd, A: Arithmetic>(&mut self, simd: S, t: usize, posterior: [V<S>; 4]);

    /// The frames whose input held a NaN.
    fn poisoned(&self) -> Bits;
}

/// An LLR for each coded bit, in and out.
pub(super) struct BitPort<'a> {
    pub(super) input: &'a [[Lanes; 2]],
    pub(super) output: &'a mut [[Lanes; 2]],
    pub(super) wanted: CodedOutput,
    pub(super) clip: f32,
    pub(super) poisoned: Bits,
}

impl BitPort<'_> {
    #[inline(always)]
    fn clipped<S: Simd>(&self, llr: V<S>) -> V<S> {
        llr.max(-self.clip).min(self.clip)
    }

    /// The weights of a bit's 0 and 1.
    #[inline(always)]
    fn bit_weights<S: Simd, A: Arithmetic>(&self, simd: S, llr: V<S>) -> [V<S>; 2] {
        let likely = A::from_log(splat(simd, 0.0));
        let unlikely = A::from_log(llr.copysign(-1.0).max(-self.clip));
        let is_one = llr.simd_gt(0.0);
        [is_one.select(unlikely, likely), is_one.select(likely, unlikely)]
    }
}

impl Port for BitPort<'_> {
    /// An input and an extrinsic LLR of 30 each take 60 of the 124 nats, and some are margin.
    const CONTRADICTION: f32 = 56.0;

    fn steps(&self) -> usize {
        self.input.len()
    }

    #[inline(always)]
    fn weights<S: Simd, A: Arithmetic>(&mut self, simd: S, t: usize) -> [V<S>; 4] {
        let (l0, l1) = (self.input[t][0].load(simd), self.input[t][1].load(simd));
        self.poisoned |= bits(l0.is_nan() | l1.is_nan());
        let (c0, c1) = (self.bit_weights::<S, A>(simd, l0), self.bit_weights::<S, A>(simd, l1));
        [
            A::times(c0[0], c1[0]),
            A::times(c0[0], c1[1]),
            A::times(c0[1], c1[0]),
            A::times(c0[1], c1[1]),
        ]
    }

    #[inline(always)]
    fn emit<S: Simd, A: Arithmetic>(&mut self, simd: S, t: usize, [p00, p01, p10, p11]: [V<S>; 4]) {
        if self.wanted == CodedOutput::None {
            return;
        }
        let posterior = [
            A::log_ratio(A::plus(p10, p11), A::plus(p00, p01)),
            A::log_ratio(A::plus(p01, p11), A::plus(p00, p10)),
        ];
        for bit in 0..2 {
            let llr = match self.wanted {
                CodedOutput::Extrinsic => {
                    posterior[bit] - self.clipped(self.input[t][bit].load(simd))
                }
                _ => posterior[bit],
            };
            let llr = self.clipped(llr);
            self.output[t][bit].store(llr);
        }
    }

    fn poisoned(&self) -> Bits {
        self.poisoned
    }
}

/// A logarithm for each label, in and out.
pub(super) struct LabelPort<'a> {
    pub(super) input: &'a [[Lanes; 4]],
    pub(super) output: &'a mut [[Lanes; 4]],
    pub(super) wanted: CodedOutput,
    pub(super) poisoned: Bits,
}

impl LabelPort<'_> {
    /// The log-likelihoods of step `t`, relative to the best of them.
    #[inline(always)]
    fn logs<S: Simd, A: Arithmetic>(&self, simd: S, t: usize) -> [V<S>; 4] {
        let [a, b, c, d] = &self.input[t];
        let mut logs = [a.load(simd), b.load(simd), c.load(simd), d.load(simd)];
        let best = logs[0].max(logs[1]).max(logs[2].max(logs[3]));
        for log in &mut logs {
            *log = (*log - best).max(A::LOWEST_LOG);
        }
        logs
    }
}

impl Port for LabelPort<'_> {
    /// Weights end at e^-87, of which an output of 30 and a margin must remain.
    const CONTRADICTION: f32 = 45.0;

    fn steps(&self) -> usize {
        self.input.len()
    }

    #[inline(always)]
    fn weights<S: Simd, A: Arithmetic>(&mut self, simd: S, t: usize) -> [V<S>; 4] {
        let mut weights = self.logs::<S, A>(simd, t);
        for label in 0..4 {
            self.poisoned |= bits(self.input[t][label].load(simd).is_nan());
            weights[label] = A::from_log(weights[label]);
        }
        weights
    }

    #[inline(always)]
    fn emit<S: Simd, A: Arithmetic>(&mut self, simd: S, t: usize, posterior: [V<S>; 4]) {
        if self.wanted == CodedOutput::None {
            return;
        }
        let own = self.logs::<S, A>(simd, t);
        let total =
            A::plus(A::plus(posterior[0], posterior[1]), A::plus(posterior[2], posterior[3]));
        for label in 0..4 {
            let log = A::log_ratio(posterior[label], total);
            self.output[t][label].store(if self.wanted == CodedOutput::Extrinsic {
                log - own[label]
            } else {
                log
            });
        }
    }

    fn poisoned(&self) -> Bits {
        self.poisoned
    }
}
