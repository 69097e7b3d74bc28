//! The schedule of the vectorised BCJR.
//!
//! The forward pass keeps alpha only at the start of each window of steps, and the backward pass
//! computes a window's alphas again. So the working set stays in the first-level cache however
//! long the frame is.

use super::arithmetic::Arithmetic;
use super::butterflies::{Generators, Sums, backward, forward};
use super::port::Port;
use crate::coding::{ConvolutionalCode, Termination};
use crate::simd::*;

/// Steps in a window.
const WINDOW: usize = 16;

/// Calls a kernel with the number of states as a constant. The generators of the papers' codes are
/// constants too, which saves looking up labels; every other code runs the same source on a table.
macro_rules! on_trellis {
    ($code:expr, $table:expr, $kernel:ident($simd:expr, $($rest:expr),+)) => {
        match ($code.generators(), $code.states()) {
            ([0o23, 0o35], _) if A::UNROLLED => $kernel::<S, A, 16>($simd, Generators::<0o23, 0o35>, $($rest),+),
            ([0o37, 0o23], _) if A::UNROLLED => $kernel::<S, A, 16>($simd, Generators::<0o37, 0o23>, $($rest),+),
            (_, 2) => $kernel::<S, A, 2>($simd, $table, $($rest),+),
            (_, 4) => $kernel::<S, A, 4>($simd, $table, $($rest),+),
            (_, 8) => $kernel::<S, A, 8>($simd, $table, $($rest),+),
            (_, 16) => $kernel::<S, A, 16>($simd, $table, $($rest),+),
            (_, 32) => $kernel::<S, A, 32>($simd, $table, $($rest),+),
            (_, 64) => $kernel::<S, A, 64>($simd, $table, $($rest),+),
            (_, 128) => $kernel::<S, A, 128>($simd, $table, $($rest),+),
            _ => $kernel::<S, A, 256>($simd, $table, $($rest),+),
        }
    };
}

/// The trellis with the buffers of its recursions.
#[derive(Clone, Debug)]
pub(super) struct Recursion {
    pub(super) code: ConvolutionalCode,
    pub(super) termination: Termination,
    /// The label of each branch, by the register's content.
    labels: [u8; 512],
    /// Alpha at the start of each window.
    checkpoints: Vec<Lanes>,
    /// Alpha before each step of one window.
    history: Vec<Lanes>,
    /// The running alpha, and later the running beta.
    metrics: Vec<Lanes>,
    gammas: Vec<[Lanes; 4]>,
    sums: Vec<Sums>,
}

impl Recursion {
    pub(super) fn new(code: ConvolutionalCode, termination: Termination) -> Self {
        Self {
            code,
            termination,
            labels: std::array::from_fn(|register| code.branch(register).label as u8),
            checkpoints: Vec::new(),
            history: vec![Lanes::ZERO; WINDOW * code.states()],
            metrics: vec![Lanes::ZERO; code.states()],
            gammas: vec![Default::default(); WINDOW],
            sums: vec![Sums::default(); WINDOW],
        }
    }

    /// Decodes a batch. Returns false, with the outputs undefined, if `A` runs out of range.
    #[simd]
    pub(super) fn run<S: Simd, A: Arithmetic, P: Port>(
        &mut self,
        simd: S,
        port: &mut P,
        data: &mut [Lanes],
    ) -> bool {
        align_stack();
        let Self { labels, checkpoints, history, metrics, gammas, sums, .. } = self;
        let (states, steps) = (self.code.states(), port.steps());
        checkpoints.resize(steps.div_ceil(WINDOW) * states, Lanes::ZERO);

        metrics.fill(Lanes::splat(A::IMPOSSIBLE));
        metrics[0] = Lanes::splat(A::CERTAIN);
        for (window, checkpoint) in checkpoints.chunks_exact_mut(states).enumerate() {
            checkpoint.copy_from_slice(metrics);
            let gammas = weigh::<S, A>(simd, port, window * WINDOW, gammas);
            on_trellis!(self.code, &*labels, forward(simd, gammas, metrics, &mut []));
        }

        let least_trusted = A::least_trusted(P::CONTRADICTION);
        let elsewhere =
            if self.termination == Termination::Zero { A::IMPOSSIBLE } else { A::CERTAIN };
        metrics.fill(Lanes::splat(elsewhere));
        metrics[0] = Lanes::splat(A::CERTAIN);
        for (window, checkpoint) in checkpoints.chunks_exact_mut(states).enumerate().rev() {
            let gammas = weigh::<S, A>(simd, port, window * WINDOW, gammas);
            on_trellis!(self.code, &*labels, forward(simd, gammas, checkpoint, history));
            on_trellis!(self.code, &*labels, backward(simd, gammas, metrics, history, sums));

            let mut lightest = splat(simd, f32::MAX);
            for (t, (gamma, sums)) in (window * WINDOW..).zip(gammas.iter().zip(&*sums)) {
                let (by_label, [zero, one]) =
                    posteriors::<S, A>(simd, gamma, sums, self.code.is_recursive());
                lightest = lightest.min(zero.max(one));
                port.emit::<S, A>(simd, t, by_label);
                if let Some(llr) = data.get_mut(t) {
                    llr.store(A::log_ratio(one, zero));
                }
            }
            if lightest.simd_lt(least_trusted).any_true() {
                return false;
            }
        }
        true
    }
}

/// The label weights of the window that begins at step `first`.
#[inline(always)]
fn weigh<'a, S: Simd, A: Arithmetic>(
    simd: S,
    port: &mut impl Port,
    first: usize,
    gammas: &'a mut [[Lanes; 4]],
) -> &'a [[Lanes; 4]] {
    let gammas = &mut gammas[..WINDOW.min(port.steps() - first)];
    for (t, gamma) in (first..).zip(gammas.iter_mut()) {
        let weights = port.weights::<S, A>(simd, t);
        for label in 0..4 {
            gamma[label].store(weights[label]);
        }
    }
    gammas
}

/// The weight of all paths through each label of a step, and through each value of its data bit.
#[inline(always)]
fn posteriors<S: Simd, A: Arithmetic>(
    simd: S,
    gamma: &[Lanes; 4],
    sums: &Sums,
    recursive: bool,
) -> ([V<S>; 4], [V<S>; 2]) {
    let mut labels = [splat(simd, 0.0); 4];
    let mut inputs = [splat(simd, A::IMPOSSIBLE); 2];
    for label in 0..4 {
        let gamma = gamma[label].load(simd);
        let (zero, one) = (sums[0][label].load(simd), sums[1][label].load(simd));
        labels[label] = A::first_term(A::plus(zero, one), gamma);
        inputs = [A::add_term(inputs[0], zero, gamma), A::add_term(inputs[1], one, gamma)];
    }
    // A recursive code's data bit is its first coded bit, not the register's input.
    let data = if recursive {
        [A::plus(labels[0], labels[1]), A::plus(labels[2], labels[3])]
    } else {
        inputs
    };
    (labels, data)
}
