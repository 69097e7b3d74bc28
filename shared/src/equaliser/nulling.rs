//! Ordered nulling and cancelling (V-BLAST) from one inverse.
//!
//! With P = G⁻¹, or (G + I)⁻¹ for MMSE nulling, the estimates are x = Pu and P_kk is the error
//! variance of x_k. Once symbol k is decided, the same quantities for the others are
//!
//! x - P_·k (x_k - decision)/P_kk and P - P_·k P_k·/P_kk.
//!
//! Each lane has its own k, so a symbol is named by a *choice*: one [`Bits`] a symbol, with each
//! lane's bit set in exactly one of them. Only the lower triangle of P is read and kept up.

use super::{Element, Entry};
use crate::simd::*;

/// Variances this close, relatively, are equal as far as single precision can tell.
const TIE: f32 = 1e-5;

/// Chooses the `undecided` symbol of least variance, the first among ties, and strikes it off.
#[simd]
pub fn choose_most_reliable<S: Simd, T: Entry>(
    simd: S,
    inverse: &[T],
    undecided: &mut [Bits],
    choice: &mut [Bits],
) {
    let n = choice.len();
    assert!(inverse.len() == n * n && undecided.len() == n);
    let mut least = splat(simd, f32::MAX);
    for k in 0..n {
        let variance = T::re::<S>(inverse[k * n + k].load(simd));
        least = mask(simd, undecided[k]).select(least.min(variance), least);
    }
    let limit = least.abs().mul_add(TIE, least);
    let mut waiting = Bits::MAX;
    for k in 0..n {
        let worse = bits(T::re::<S>(inverse[k * n + k].load(simd)).simd_gt(limit));
        choice[k] = waiting & undecided[k] & !worse;
        waiting &= !choice[k];
        undecided[k] &= !choice[k];
    }
}

/// Each lane's chosen one of `values`.
#[inline(always)]
pub fn chosen<S: Simd>(simd: S, choice: &[Bits], values: &[ComplexLanes]) -> C<S> {
    let mut found = C::zero(simd);
    for (&lanes, value) in choice.iter().zip(values) {
        found = C::select(mask(simd, lanes), value.load(simd), found);
    }
    found
}

/// Takes the chosen symbol out of `inverse`, and returns its variance P_kk.
///
/// That is held at or above `least_variance`, so that rounding cannot make it zero or negative.
/// `column` becomes P_·k/P_kk, for [`cancel`].
#[simd]
pub fn downdate<S: Simd, T: Entry>(
    simd: S,
    inverse: &mut [T],
    choice: &[Bits],
    least_variance: V<S>,
    column: &mut [T],
) -> V<S> {
    let n = choice.len();
    assert!(inverse.len() == n * n && column.len() == n);
    column.fill(T::default());
    let mut variance = least_variance;
    for k in 0..n {
        if choice[k] == 0 {
            continue;
        }
        let weight = mask(simd, choice[k]).select(splat(simd, 1.0), splat(simd, 0.0));
        variance = variance.max(T::re::<S>(inverse[k * n + k].load(simd)) * weight);
        for i in 0..n {
            let entry = if i < k {
                T::conj::<S>(inverse[k * n + i].load(simd))
            } else {
                inverse[i * n + k].load(simd)
            };
            let sum = column[i].load(simd) + T::scale::<S>(entry, weight);
            column[i].store::<S>(sum);
        }
    }
    let reciprocal = splat(simd, 1.0) / variance;
    // From the last row up, so that the entries of `column` still to be read are unscaled.
    for i in (0..n).rev() {
        let factor = T::scale::<S>(column[i].load(simd), -reciprocal);
        for (entry, other) in inverse[i * n..][..=i].iter_mut().zip(&*column) {
            entry.store::<S>(T::mul_conj_add::<S>(factor, other.load(simd), entry.load(simd)));
        }
        column[i].store::<S>(T::scale::<S>(factor, splat(simd, -1.0)));
    }
    variance
}

/// Moves `estimates` by what the decision reveals: `correction` is the decision less the chosen
/// estimate, and `column` is from [`downdate`].
#[inline(always)]
pub fn cancel<S: Simd, T: Element>(
    simd: S,
    column: &[T],
    correction: C<S>,
    estimates: &mut [ComplexLanes],
) {
    for (estimate, share) in estimates.iter_mut().zip(column) {
        estimate.store(T::apply(share.load(simd), correction, estimate.load(simd)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::batch::{PerFrame, frame, set_frame};
    use crate::random::Random;
    use crate::{Complex, Matrix};

    const N: usize = 6;

    /// One step, in which every decision is 1. Returns the chosen estimate and its variance.
    fn step<S: Simd>(
        simd: S,
        inverse: &mut [ComplexLanes],
        choice: &[Bits],
        estimates: &mut [ComplexLanes],
    ) -> (ComplexLanes, Lanes) {
        let (mut column, mut seen) = ([ComplexLanes::ZERO; N], (ComplexLanes::ZERO, Lanes::ZERO));
        seen.0.store(chosen(simd, choice, estimates));
        seen.1.store(downdate(simd, inverse, choice, splat(simd, 1e-9), &mut column));
        cancel(simd, &column, ComplexLanes::ONE.load(simd) - seen.0.load(simd), estimates);
        seen
    }

    #[test]
    fn it_equals_a_fresh_inverse_at_every_step() {
        let mut draws = vec![ComplexLanes::ZERO; (N + 2) * (N + 1)];
        Random::from_seed(1).gaussians(1.0, &mut draws);
        let system = |lane| {
            let values = frame(&draws, lane);
            let all = Matrix::from_fn(N + 2, N + 1, |i, k| values[i * (N + 1) + k]);
            (all.select_columns(&Vec::from_iter(0..N)), all.column(N))
        };
        at_each_level(|_| {
            let (mut inverse, mut x) = ([ComplexLanes::ZERO; N * N], [ComplexLanes::ZERO; N]);
            for lane in 0..LANES {
                let (h, y) = system(lane);
                let p = (h.adjoint() * &h).inverse();
                set_frame(
                    &mut inverse,
                    lane,
                    &Vec::from_iter(p.to_vec().iter().map(Complex::conj)),
                );
                set_frame(&mut x, lane, &(p * h.adjoint() * y).to_vec());
            }
            let (mut undecided, mut choice) = ([Bits::MAX; N], [0; N]);
            for _ in 0..N {
                let before = undecided;
                vectorized!(simd => choose_most_reliable(simd, &inverse, &mut undecided, &mut choice));
                let (estimate, variance) =
                    vectorized!(simd => step(simd, &mut inverse, &choice, &mut x));
                for lane in 0..LANES {
                    let (h, y) = system(lane);
                    let left = Vec::from_iter((0..N).filter(|&k| before[k].get(lane)));
                    let known =
                        Matrix::from_fn(N, 1, |k, _| f64::from(!before[k].get(lane)).into());
                    let (y, h) = (y - &h * known, h.select_columns(&left));
                    let p = (h.adjoint() * &h).inverse();
                    let by_variance =
                        |&a: &usize, &b: &usize| p[(a, a)].re.total_cmp(&p[(b, b)].re);
                    let best = (0..left.len()).min_by(by_variance).unwrap();
                    assert!((0..N).all(|k| choice[k].get(lane) == (k == left[best])));
                    assert!((variance.get(lane) - p[(best, best)].re).abs() < 1e-5);
                    assert!((estimate.get(lane) - (p * h.adjoint() * y)[(best, 0)]).norm() < 1e-4);
                }
            }
        });
    }

    #[test]
    fn a_tie_goes_to_the_first_undecided_symbol() {
        let mut inverse = [Lanes::ZERO; 9];
        [inverse[0], inverse[4], inverse[8]] = [1.0, 1.0, 0.999_999].map(Lanes::splat);
        let (mut undecided, mut choice) = ([0x00ff, Bits::MAX, Bits::MAX], [0; 3]);
        vectorized!(simd => choose_most_reliable(simd, &inverse, &mut undecided, &mut choice));
        assert_eq!((choice, undecided), ([0x00ff, 0xff00, 0], [0, 0x00ff, Bits::MAX]));
    }
}
