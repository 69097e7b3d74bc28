//! The schedule of the vectorised BCJR.
//!
//! The forward pass keeps alpha only at the start of each window of steps, and the backward pass
//! computes a window's alphas again. So the working set stays in the first-level cache however
//! long the frame is.

use std::ops::Range;

use super::arithmetic::Arithmetic;
use super::butterflies::{Keep, Sums, backward, forward};
use super::classes::{ByClass, Class, Sixteen, classes, sixteen};
use super::labels::{Generators, Small, Table, table};
use super::port::Port;
use crate::primitives::coding::{ConvolutionalCode, Termination};
use crate::simd::*;

/// Steps in a window: an even number, so that its last alpha takes the place of its first.
pub(super) const WINDOW: usize = 16;

fn windows(steps: usize) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator {
    (0..steps.div_ceil(WINDOW)).map(move |w| w * WINDOW..steps.min((w + 1) * WINDOW))
}

/// Calls a kernel on the code's trellis. The generators of the papers' codes are constants, which
/// saves looking them up.
macro_rules! on_trellis {
    ($self:ident, $kernel:ident($simd:ident, $($rest:expr),+)) => {
        if const { A::UNROLLED } {
            match ($self.code.generators(), $self.code.states(), $self.sixteen) {
                ([0o23, 0o35], ..) => $kernel::<S, A>($simd, Generators::<0o23, 0o35>, $($rest),+),
                ([0o37, 0o23], ..) => $kernel::<S, A>($simd, Generators::<0o37, 0o23>, $($rest),+),
                (_, 2, _) => $kernel::<S, A>($simd, Small::<2>(&$self.table), $($rest),+),
                (_, 4, _) => $kernel::<S, A>($simd, Small::<4>(&$self.table), $($rest),+),
                (_, 8, _) => $kernel::<S, A>($simd, Small::<8>(&$self.table), $($rest),+),
                (.., Some(sixteen)) => $kernel::<S, A>($simd, ByClass(sixteen), $($rest),+),
                _ => $kernel::<S, A>($simd, ByClass(&$self.classes[..]), $($rest),+),
            }
        } else {
            $kernel::<S, A>($simd, ByClass(&$self.classes[..]), $($rest),+)
        }
    };
}

/// What a decoder returns for the data bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DataOutput {
    /// Their posterior LLRs.
    Llrs,
    /// Numbers with the signs of those LLRs, which spares a logarithm.
    Signs,
}

/// The trellis with the buffers of its recursions.
#[derive(Clone, Debug)]
pub(super) struct Recursion {
    pub(super) code: ConvolutionalCode,
    pub(super) termination: Termination,
    table: Table,
    classes: Vec<Class>,
    sixteen: Option<Sixteen>,
    /// Alpha at the start of each window.
    checkpoints: Vec<Lanes>,
    /// Alpha before each step of one window, and after the last.
    history: Vec<Lanes>,
    betas: Vec<Lanes>,
    gammas: Vec<[Lanes; 4]>,
    sums: Vec<Sums>,
    /// The weight of all paths through each label of a step.
    posteriors: Vec<[Lanes; 4]>,
    /// The same through each value of its data bit.
    decisions: Vec<[Lanes; 2]>,
    /// The least that the likelier value has weighed at any step since the start.
    pub(super) lightest: Lanes,
}

impl Recursion {
    pub(super) fn new(code: ConvolutionalCode, termination: Termination) -> Self {
        let classes = classes(code);
        Self {
            code,
            termination,
            table: table(code),
            sixteen: sixteen(&classes),
            classes,
            checkpoints: Vec::new(),
            history: vec![Lanes::ZERO; (WINDOW + 1) * code.states()],
            betas: vec![Lanes::ZERO; 2 * code.states()],
            gammas: vec![Default::default(); WINDOW],
            sums: vec![Sums::default(); WINDOW],
            posteriors: vec![Default::default(); WINDOW],
            decisions: vec![Default::default(); WINDOW],
            lightest: Lanes::ZERO,
        }
    }

    /// Decodes a batch. Returns false, with the outputs undefined, if `A` runs out of range.
    pub(super) fn run<A: Arithmetic, P: Port>(
        &mut self,
        port: &mut P,
        data: &mut [Lanes],
        output: DataOutput,
    ) -> bool {
        self.start::<A>(port.steps());
        self.forward_pass::<A, P>(port);
        self.backward_pass::<A, P>(port, data, output, A::least_trusted(P::CONTRADICTION))
    }

    /// Sets alpha before the first of so many `steps`, and beta after the last.
    pub(super) fn start<A: Arithmetic>(&mut self, steps: usize) {
        self.alpha().fill(Lanes::splat(A::IMPOSSIBLE));
        self.alpha()[0] = Lanes::splat(A::CERTAIN);
        let elsewhere =
            if self.termination == Termination::Zero { A::IMPOSSIBLE } else { A::CERTAIN };
        self.betas.fill(Lanes::splat(elsewhere));
        self.betas[steps % 2 * self.code.states()] = Lanes::splat(A::CERTAIN);
        self.lightest = Lanes::splat(f32::MAX);
    }

    /// The alpha from which a forward pass sets out.
    pub(super) fn alpha(&mut self) -> &mut [Lanes] {
        &mut self.history[..self.code.states()]
    }

    /// Lets the next forward pass go on from the last one, which was of whole windows.
    pub(super) fn carry_alpha(&mut self) {
        self.history.copy_within(WINDOW * self.code.states().., 0);
    }

    /// Takes alpha through the steps of `port`.
    pub(super) fn forward_pass<A: Arithmetic, P: Port>(&mut self, port: &mut P) {
        let (states, steps) = (self.code.states(), port.steps());
        self.checkpoints.clear();
        self.checkpoints.reserve_exact(windows(steps).len() * states);
        for window in windows(steps) {
            self.checkpoints.extend_from_slice(&self.history[..states]);
            let gammas = &mut self.gammas[..window.len()];
            vectorized!(simd => port.prepare::<_, A>(simd, window.clone()));
            vectorized!(simd => port.weigh::<_, A>(simd, window.start, gammas));
            let keep = if window.end < steps { Keep::Latest } else { Keep::All };
            vectorized!(simd => self.advance::<_, A>(simd, window.len(), keep));
        }
    }

    /// Takes beta back through the steps of the last forward pass, and writes their outputs.
    /// Gives up, and returns false, at a step whose paths weigh less than `least_trusted`.
    pub(super) fn backward_pass<A: Arithmetic, P: Port>(
        &mut self,
        port: &mut P,
        data: &mut [Lanes],
        output: DataOutput,
        least_trusted: f32,
    ) -> bool {
        let (states, steps) = (self.code.states(), port.steps());
        for (number, window) in windows(steps).enumerate().rev() {
            let (first, length) = (window.start, window.len());
            // The last window's alphas are still there.
            if window.end < steps {
                self.history[..states]
                    .copy_from_slice(&self.checkpoints[number * states..][..states]);
                vectorized!(simd => port.weigh::<_, A>(simd, first, &mut self.gammas));
                vectorized!(simd => self.advance::<_, A>(simd, WINDOW - 1, Keep::All));
            }
            vectorized!(simd => self.retreat::<_, A>(simd, length));
            if !vectorized!(simd => self.join::<_, A>(simd, length, least_trusted)) {
                return false;
            }
            vectorized!(simd => port.emit::<_, A>(simd, first, &self.posteriors[..length]));
            let bits = first.min(data.len())..window.end.min(data.len());
            vectorized!(simd => self.decide::<_, A>(simd, output, &mut data[bits]));
        }
        true
    }

    /// Runs the forward recursion, alpha, through the window's first `steps` steps.
    fn advance<S: Simd, A: Arithmetic>(&mut self, simd: S, steps: usize, keep: Keep) {
        on_trellis!(self, forward(simd, &self.gammas[..steps], keep, &mut self.history));
    }

    /// Runs the backward recursion, beta, through the same steps.
    fn retreat<S: Simd, A: Arithmetic>(&mut self, simd: S, steps: usize) {
        let gammas = &self.gammas[..steps];
        on_trellis!(self, backward(simd, gammas, &mut self.betas, &self.history, &mut self.sums));
    }

    /// Weighs the sums into `posteriors` and `decisions`. Returns whether the paths of every step
    /// weigh `least_trusted` or more.
    #[simd]
    fn join<S: Simd, A: Arithmetic>(&mut self, simd: S, steps: usize, least_trusted: f32) -> bool {
        let recursive = self.code.is_recursive();
        let (gammas, sums) = (&self.gammas[..steps], &self.sums[..steps]);
        let (posteriors, decisions) = (&mut self.posteriors[..steps], &mut self.decisions[..steps]);
        for strip in Strip::<S>::all(simd) {
            let mut lightest = strip.load(&self.lightest);
            for t in 0..steps {
                let gamma = strip.load_all(&gammas[t]);
                let (zero, one) = (strip.load_all(&sums[t][0]), strip.load_all(&sums[t][1]));
                let mut labels = gamma;
                for label in 0..4 {
                    labels[label] = A::first_term(A::plus(zero[label], one[label]), gamma[label]);
                    strip.store(&mut posteriors[t][label], labels[label]);
                }
                let mut bit = [strip.splat(A::IMPOSSIBLE); 2];
                // A recursive code's data bit is its first coded bit, not the register's input.
                if recursive {
                    bit = [A::plus(labels[0], labels[1]), A::plus(labels[2], labels[3])];
                } else {
                    for label in 0..4 {
                        bit[0] = A::add_term(bit[0], zero[label], gamma[label]);
                        bit[1] = A::add_term(bit[1], one[label], gamma[label]);
                    }
                }
                lightest = lightest.min(bit[0].max(bit[1]));
                strip.store(&mut decisions[t][0], bit[0]);
                strip.store(&mut decisions[t][1], bit[1]);
            }
            strip.store(&mut self.lightest, lightest);
        }
        !self.lightest.load(simd).simd_lt(least_trusted).any_true()
    }

    /// The window's `data` bits.
    #[simd]
    fn decide<S: Simd, A: Arithmetic>(&self, simd: S, output: DataOutput, data: &mut [Lanes]) {
        align_stack();
        for (llr, [zero, one]) in data.iter_mut().zip(&self.decisions).rev() {
            let (zero, one) = (zero.load(simd), one.load(simd));
            llr.store(match output {
                DataOutput::Llrs => A::log_ratio(one, zero),
                DataOutput::Signs => one.simd_gt(zero).select(splat(simd, 1.0), splat(simd, -1.0)),
            });
        }
    }
}
