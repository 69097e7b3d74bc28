//! Alpha and beta over a few steps of the trellis, for a batch.
//!
//! The trellis of a shift register falls into butterflies: states 2j and 2j+1 both lead to states
//! j and j + N/2. The number of states N is a constant here, so that the butterflies unroll and the
//! metrics stay in registers.

use super::arithmetic::Arithmetic;
use crate::simd::*;

/// The metrics are rescaled once in this many steps.
const RESCALE_STEPS: usize = 4;

/// The sum of alpha·beta over the branches of a step, by the register's input and then by label.
pub(super) type Sums = [[Lanes; 4]; 2];

/// The labels of a trellis's branches.
pub(super) trait Labels: Copy {
    /// The label sent when the register holds `register`: its input on top of the old state.
    fn of(self, register: usize) -> usize;
}

/// Any code's labels, from a table.
impl Labels for &[u8; 512] {
    #[inline(always)]
    fn of(self, register: usize) -> usize {
        // The mask changes no label, but spares a bounds check.
        usize::from(self[register] & 3)
    }
}

/// The labels of generators that are known when compiling. The same code then needs no table.
#[derive(Clone, Copy)]
pub(super) struct Generators<const FIRST: usize, const SECOND: usize>;

impl<const FIRST: usize, const SECOND: usize> Labels for Generators<FIRST, SECOND> {
    #[inline(always)]
    fn of(self, register: usize) -> usize {
        (2 * ((register & FIRST).count_ones() & 1) + ((register & SECOND).count_ones() & 1))
            as usize
    }
}

/// A `for` loop over the butterflies, written out eight times where that pays. The compiler
/// would not unroll so long a body by itself.
macro_rules! each_butterfly {
    (|$j:ident| $body:block) => {
        if A::UNROLLED && N <= 16 {
            each_butterfly!(@ $j $body 0 1 2 3 4 5 6 7);
        } else {
            for $j in 0..N / 2 $body
        }
    };
    (@ $j:ident $body:block $($number:literal)+) => {$(
        let $j: usize = $number;
        if $j < N / 2 $body
    )+};
}

/// Advances `alpha` through `gammas`. Fills `history`, which may be empty, with the alpha before
/// each step.
#[simd]
pub(super) fn forward<S: Simd, A: Arithmetic, const N: usize>(
    simd: S,
    labels: impl Labels,
    gammas: &[[Lanes; 4]],
    alpha: &mut [Lanes],
    history: &mut [Lanes],
) {
    align_stack();
    let mut history = history.as_chunks_mut::<N>().0.iter_mut();
    let mut now = load::<S, N>(simd, alpha);
    for (t, gamma) in gammas.iter().enumerate() {
        if t % RESCALE_STEPS == 0 {
            rescale::<S, A, N>(&mut now);
        }
        if let Some(slot) = history.next() {
            store(&now, slot);
        }
        let before = now;
        each_butterfly!(|j| {
            for to in [j, j + N / 2] {
                let (even, odd) =
                    (gamma[labels.of(2 * to)].load(simd), gamma[labels.of(2 * to + 1)].load(simd));
                now[to] = A::add_term(A::first_term(before[2 * j], even), before[2 * j + 1], odd);
            }
        });
    }
    store(&now, alpha);
}

/// Takes `beta` back through `gammas`, and joins it with the `history` of alpha into `sums`.
#[simd]
pub(super) fn backward<S: Simd, A: Arithmetic, const N: usize>(
    simd: S,
    labels: impl Labels,
    gammas: &[[Lanes; 4]],
    beta: &mut [Lanes],
    history: &[Lanes],
    sums: &mut [Sums],
) {
    align_stack();
    let mut now = load::<S, N>(simd, beta);
    let steps = gammas.iter().zip(history.as_chunks::<N>().0).zip(sums);
    for (t, ((gamma, alpha), sums)) in steps.rev().enumerate() {
        if t % RESCALE_STEPS == 0 {
            rescale::<S, A, N>(&mut now);
        }
        let after = now;
        let mut joined = [[splat(simd, A::IMPOSSIBLE); 4]; 2];
        each_butterfly!(|j| {
            let (low, high) = (after[j], after[j + N / 2]);
            for from in [2 * j, 2 * j + 1] {
                let (zero, one) = (labels.of(from), labels.of(from + N));
                now[from] = A::add_term(
                    A::first_term(low, gamma[zero].load(simd)),
                    high,
                    gamma[one].load(simd),
                );
                joined[0][zero] = A::add_term(joined[0][zero], alpha[from].load(simd), low);
                joined[1][one] = A::add_term(joined[1][one], alpha[from].load(simd), high);
            }
        });
        store(&joined[0], &mut sums[0]);
        store(&joined[1], &mut sums[1]);
    }
    store(&now, beta);
}

/// Brings the largest metric back to the top of the range.
#[inline(always)]
fn rescale<S: Simd, A: Arithmetic, const N: usize>(metrics: &mut [V<S>; N]) {
    // Four short chains of comparisons end sooner than one long one.
    let mut largest = [metrics[0], metrics[1], metrics[2 % N], metrics[3 % N]];
    for state in 4..N {
        largest[state % 4] = largest[state % 4].max(metrics[state]);
    }
    let factor = A::rescaling(largest[0].max(largest[1]).max(largest[2].max(largest[3])));
    for metric in metrics {
        *metric = A::first_term(*metric, factor);
    }
}

#[inline(always)]
fn load<S: Simd, const N: usize>(simd: S, stored: &[Lanes]) -> [V<S>; N] {
    let (stored, mut metrics) = (&stored[..N], [splat(simd, 0.0); N]);
    for state in 0..N {
        metrics[state] = stored[state].load(simd);
    }
    metrics
}

#[inline(always)]
fn store<S: Simd, const N: usize>(metrics: &[V<S>; N], stored: &mut [Lanes]) {
    let stored = &mut stored[..N];
    for state in 0..N {
        stored[state].store(metrics[state]);
    }
}
