//! Mean error probabilities from the Laplace transform of an SNR, and with them the union bound
//! over all error events of a code.

use std::f64::consts::FRAC_PI_2;

use crate::primitives::coding::{ConvolutionalCode, Puncturing};

/// Angles in Craig's integral. Its integrand is smooth and periodic, so few of them will do.
const ANGLES: usize = 24;
/// A transfer function that has not settled after so many trellis steps is taken to diverge.
const MAX_STEPS: usize = 1500;
/// It has settled once a period of the puncturing adds less than this share to any sum.
const SETTLED: f64 = 1e-5;

/// 1/sin²θ at the middle of each of the equal parts of the angles from 0 to π/2.
fn scales() -> [f64; ANGLES] {
    std::array::from_fn(|i| libm::sin((i as f64 + 0.5) * FRAC_PI_2 / ANGLES as f64).powi(-2))
}

/// The mean of Q(√(2γ)) over a random SNR γ, where `laplace(s)` is the mean of exp(-sγ).
///
/// By Craig's form, Q(√(2γ)) is 1/π times the integral of exp(-γ/sin²θ) from 0 to π/2. The
/// transforms of independent SNRs multiply, so this serves any sum of fading branches. It is good
/// to 0.1 % where the mean SNR is above -15 dB.
///
/// ```
/// // Two Rayleigh branches of mean SNR 5 each.
/// use shared::theory::{Diversity, mean_error};
/// let rate = mean_error(|s| (1.0 + 5.0 * s).powi(-2));
/// assert!((rate / Diversity::Rayleigh(2).pairwise_error(10.0) - 1.0).abs() < 1e-6);
/// ```
pub fn mean_error(laplace: impl Fn(f64) -> f64) -> f64 {
    scales().map(laplace).iter().sum::<f64>() / (2 * ANGLES) as f64
}

/// The union bound on the bit error rate of `code` under `puncturing`, over all its error events.
/// `None` where that sum diverges: at a low SNR, or for a catastrophic code.
///
/// Each coded bit is sent as BPSK with an SNR γ of its own, and `laplace(s)` is the mean of
/// exp(-sγ). An event with d wrong bits then has the transform D^d, where D = `laplace(s)`. So the
/// sum over all events is the code's transfer function at D, put into [`mean_error`].
///
/// ```
/// use shared::coding::{ConvolutionalCode, Puncturing};
/// use shared::theory::{mean_error, transfer_bound};
///
/// // The events of (7, 5) get D⁵/(1 - 2D)² data bits wrong.
/// let (code, laplace) = (ConvolutionalCode::feed_forward(0o7, 0o5)?, |s: f64| (-2.0 * s).exp());
/// let known = mean_error(|s| laplace(s).powi(5) / (1.0 - 2.0 * laplace(s)).powi(2));
/// assert!((transfer_bound(&code, Puncturing::NONE, laplace).unwrap() / known - 1.0).abs() < 1e-4);
/// # Ok::<(), shared::Error>(())
/// ```
pub fn transfer_bound(
    code: &ConvolutionalCode,
    puncturing: Puncturing,
    laplace: impl Fn(f64) -> f64,
) -> Option<f64> {
    if puncturing.is_catastrophic_for(code) {
        return None;
    }
    let d = scales().map(laplace);
    let powers = [[1.0; ANGLES], d, d.map(|d| d * d)];
    let (branches, masks) = (Vec::from_iter(code.branches()), puncturing.masks());
    // The paths that have left the all-zero path, at any earlier step, and have not yet returned.
    let mut open = vec![Paths::NONE; code.states()];
    let mut before = Paths::NONE;
    for period in 0..MAX_STEPS.div_ceil(masks.len()) {
        let mut closed = Paths::NONE;
        for &sent in &masks {
            let mut next = vec![Paths::NONE; code.states()];
            open[0] = Paths { events: [1.0; ANGLES], ..Paths::NONE };
            for branch in branches.iter().filter(|branch| branch.from != 0 || branch.to != 0) {
                let ends = if branch.to == 0 { &mut closed } else { &mut next[branch.to] };
                let factor = &powers[(branch.label & sent).count_ones() as usize];
                ends.extend(&open[branch.from], factor, branch.data);
            }
            open = next;
        }
        // `closed` has the events that end within one period, which holds a data bit for each step.
        let [now, then] = [&closed, &before].map(|paths| paths.data_weight.iter().sum::<f64>());
        let rate = now / (2 * ANGLES * masks.len()) as f64;
        if rate >= 0.5 {
            return None;
        }
        // Short events end first, and the nearest ones may be a few times as long as the memory.
        if period * masks.len() > 8 * (code.memory() + 1) && now - then <= SETTLED * now {
            return Some(rate);
        }
        before = closed;
    }
    None
}

/// Sums over a set of paths, at each angle.
#[derive(Clone, Copy)]
struct Paths {
    /// Of D^d, where d is a path's distance from the all-zero codeword.
    events: [f64; ANGLES],
    /// Of the same times its wrong data bits.
    data_weight: [f64; ANGLES],
}

impl Paths {
    const NONE: Self = Self { events: [0.0; ANGLES], data_weight: [0.0; ANGLES] };

    /// Adds the paths `from`, each taken along a branch with this `factor` and this `data` bit.
    fn extend(&mut self, from: &Self, factor: &[f64; ANGLES], data: bool) {
        let bit = f64::from(u8::from(data));
        for i in 0..ANGLES {
            self.events[i] += factor[i] * from.events[i];
            self.data_weight[i] += factor[i] * (from.data_weight[i] + bit * from.events[i]);
        }
    }
}
