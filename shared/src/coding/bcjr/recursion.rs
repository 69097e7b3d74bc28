//! The forward and backward recursions over a batch.
//!
//! The trellis of a shift register falls into butterflies: states 2j and 2j+1 both lead to states
//! j and j + half. The forward pass keeps alpha only at the start of each window of steps, and
//! the backward pass computes a window's alphas again. So the working set stays in the first-level
//! cache however long the frame is.

use super::arithmetic::Arithmetic;
use super::port::Port;
use crate::coding::{ConvolutionalCode, Termination};
use crate::simd::*;

/// Steps in a window.
const WINDOW: usize = 16;

/// Butterflies whose branches have the same labels.
#[derive(Clone, Debug)]
struct Group {
    /// The labels, by [register input][parity of the state left].
    labels: [[u8; 2]; 2],
    butterflies: Vec<u8>,
}

/// The trellis with the buffers of its recursions.
#[derive(Clone, Debug)]
pub(super) struct Recursion {
    pub(super) code: ConvolutionalCode,
    pub(super) termination: Termination,
    groups: Vec<Group>,
    /// Alpha at the start of each window.
    checkpoints: Vec<Lanes>,
    /// Alpha before each step of one window, and after its last.
    alphas: Vec<Lanes>,
    betas: Vec<Lanes>,
}

impl Recursion {
    pub(super) fn new(code: ConvolutionalCode, termination: Termination) -> Self {
        let states = code.states();
        let mut groups: Vec<Group> = Vec::new();
        for j in 0..states / 2 {
            let labels = [0, states]
                .map(|input| [0, 1].map(|odd| code.branch(input + 2 * j + odd).label as u8));
            match groups.iter_mut().find(|group| group.labels == labels) {
                Some(group) => group.butterflies.push(j as u8),
                None => groups.push(Group { labels, butterflies: vec![j as u8] }),
            }
        }
        let (alphas, betas) =
            (vec![Lanes::ZERO; (WINDOW + 1) * states], vec![Lanes::ZERO; 2 * states]);
        Self { code, termination, groups, checkpoints: Vec::new(), alphas, betas }
    }

    /// Decodes a batch. Returns false, with the outputs undefined, if `A` runs out of range.
    #[simd]
    pub(super) fn run<S: Simd, A: Arithmetic>(
        &mut self,
        simd: S,
        port: &mut impl Port,
        data: &mut [Lanes],
    ) -> bool {
        let (states, steps) = (self.code.states(), port.steps());
        let windows = steps.div_ceil(WINDOW);
        let mut gammas = [[Lanes::ZERO; 4]; WINDOW];
        self.checkpoints.resize((windows + 1) * states, Lanes::ZERO);
        self.checkpoints[..states].fill(Lanes::splat(A::IMPOSSIBLE));
        self.checkpoints[0] = Lanes::splat(A::CERTAIN);
        for window in 0..windows.saturating_sub(1) {
            self.forward::<S, A>(simd, port, window, &mut gammas);
            self.checkpoints[(window + 1) * states..][..states]
                .copy_from_slice(&self.alphas[WINDOW * states..]);
        }

        let end = if self.termination == Termination::Zero { A::IMPOSSIBLE } else { A::CERTAIN };
        self.betas[..states].fill(Lanes::splat(end));
        self.betas[0] = Lanes::splat(A::CERTAIN);
        for window in (0..windows).rev() {
            self.forward::<S, A>(simd, port, window, &mut gammas);
            if !self.backward::<S, A>(simd, port, window, &gammas, data) {
                return false;
            }
        }
        true
    }

    /// Computes one window's gammas and alphas from its checkpoint.
    #[simd]
    fn forward<S: Simd, A: Arithmetic>(
        &mut self,
        simd: S,
        port: &mut impl Port,
        window: usize,
        gammas: &mut [[Lanes; 4]; WINDOW],
    ) {
        let (states, first) = (self.code.states(), window * WINDOW);
        let length = WINDOW.min(port.steps() - first);
        for i in 0..length {
            let weights = port.weights::<S, A>(simd, first + i);
            for label in 0..4 {
                gammas[i][label].store(weights[label]);
            }
        }
        self.alphas[..states].copy_from_slice(&self.checkpoints[window * states..][..states]);
        let mut scale = rescaling::<S, A>(simd, &self.alphas[..states]);
        for i in 0..length {
            let (alpha, next) = self.alphas[i * states..][..2 * states].split_at_mut(states);
            scale = forward_step::<S, A>(simd, &self.groups, &gammas[i], scale, alpha, next);
        }
    }

    /// Carries beta back through one window, and emits the posteriors on the way.
    #[simd]
    fn backward<S: Simd, A: Arithmetic>(
        &mut self,
        simd: S,
        port: &mut impl Port,
        window: usize,
        gammas: &[[Lanes; 4]; WINDOW],
        data: &mut [Lanes],
    ) -> bool {
        let (states, first) = (self.code.states(), window * WINDOW);
        let length = WINDOW.min(port.steps() - first);
        let mut sums = [[[Lanes::splat(A::IMPOSSIBLE); 4]; 2]; WINDOW];
        let (mut beta, mut earlier) = self.betas.split_at_mut(states);
        let mut scale = rescaling::<S, A>(simd, beta);
        for i in (0..length).rev() {
            let step =
                Step { gamma: &gammas[i], alpha: &self.alphas[i * states..][..states], beta };
            scale = backward_step::<S, A>(simd, &self.groups, step, scale, earlier, &mut sums[i]);
            std::mem::swap(&mut beta, &mut earlier);
        }
        if length % 2 == 1 {
            earlier.copy_from_slice(beta);
        }

        let mut lightest = splat(simd, f32::MAX);
        for i in 0..length {
            let (labels, [zero, one]) =
                posteriors::<S, A>(simd, &gammas[i], &sums[i], self.code.is_recursive());
            lightest = lightest.min(zero.max(one));
            port.emit::<S, A>(simd, first + i, labels);
            if let Some(llr) = data.get_mut(first + i) {
                llr.store(A::log_ratio(one, zero));
            }
        }
        lightest.simd_lt(A::TRUSTED).all_false()
    }
}

/// The factor that keeps the next step of `metrics` in range.
#[inline(always)]
fn rescaling<S: Simd, A: Arithmetic>(simd: S, metrics: &[Lanes]) -> V<S> {
    let mut largest = splat(simd, A::IMPOSSIBLE);
    for metric in metrics {
        largest = largest.max(metric.load(simd));
    }
    A::rescaling(largest)
}

/// The weights of a group's four branches, times `scale`.
#[inline(always)]
fn branch_weights<S: Simd, A: Arithmetic>(
    simd: S,
    group: &Group,
    gamma: &[Lanes; 4],
    scale: V<S>,
) -> [[V<S>; 2]; 2] {
    let mut weights = [[scale; 2]; 2];
    for input in 0..2 {
        for odd in 0..2 {
            weights[input][odd] =
                A::times(gamma[usize::from(group.labels[input][odd] & 3)].load(simd), scale);
        }
    }
    weights
}

/// One step of alpha. Returns the scale for the next.
#[inline(always)]
fn forward_step<S: Simd, A: Arithmetic>(
    simd: S,
    groups: &[Group],
    gamma: &[Lanes; 4],
    scale: V<S>,
    alpha: &[Lanes],
    next: &mut [Lanes],
) -> V<S> {
    let half = alpha.len() / 2;
    let mut largest = splat(simd, A::IMPOSSIBLE);
    for group in groups {
        let g = branch_weights::<S, A>(simd, group, gamma, scale);
        for &j in &group.butterflies {
            let j = usize::from(j);
            let (even, odd) = (alpha[2 * j].load(simd), alpha[2 * j + 1].load(simd));
            let low = A::add_term(A::first_term(even, g[0][0]), odd, g[0][1]);
            let high = A::add_term(A::first_term(even, g[1][0]), odd, g[1][1]);
            next[j].store(low);
            next[j + half].store(high);
            largest = largest.max(low.max(high));
        }
    }
    A::rescaling(largest)
}

/// What is known around one step: alpha before it, its gamma, and beta after it.
struct Step<'a> {
    alpha: &'a [Lanes],
    gamma: &'a [Lanes; 4],
    beta: &'a [Lanes],
}

/// One step of beta, into `earlier`. Adds each branch's alpha·beta to `sums[input][label]`, and
/// returns the scale for the next step.
#[inline(always)]
fn backward_step<S: Simd, A: Arithmetic>(
    simd: S,
    groups: &[Group],
    Step { alpha, gamma, beta }: Step,
    scale: V<S>,
    earlier: &mut [Lanes],
    sums: &mut [[Lanes; 4]; 2],
) -> V<S> {
    let half = alpha.len() / 2;
    let mut largest = splat(simd, A::IMPOSSIBLE);
    for group in groups {
        let g = branch_weights::<S, A>(simd, group, gamma, scale);
        let mut through = [[splat(simd, A::IMPOSSIBLE); 2]; 2];
        for &j in &group.butterflies {
            let j = usize::from(j);
            let (low, high) = (beta[j].load(simd), beta[j + half].load(simd));
            for odd in 0..2 {
                let before = A::add_term(A::first_term(low, g[0][odd]), high, g[1][odd]);
                earlier[2 * j + odd].store(before);
                largest = largest.max(before);
                let from = alpha[2 * j + odd].load(simd);
                through[0][odd] = A::add_term(through[0][odd], from, low);
                through[1][odd] = A::add_term(through[1][odd], from, high);
            }
        }
        for input in 0..2 {
            for odd in 0..2 {
                let sum = &mut sums[input][usize::from(group.labels[input][odd] & 3)];
                sum.store(A::plus(sum.load(simd), through[input][odd]));
            }
        }
    }
    A::rescaling(largest)
}

/// The weight of all paths through each label of a step, and through each value of its data bit.
#[inline(always)]
fn posteriors<S: Simd, A: Arithmetic>(
    simd: S,
    gamma: &[Lanes; 4],
    sums: &[[Lanes; 4]; 2],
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
