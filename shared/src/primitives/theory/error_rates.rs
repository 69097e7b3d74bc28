//! Error rates in closed form.

use crate::primitives::coding::SpectralLine;
use crate::primitives::modulation::Modulation;

/// The probability that a standard Gaussian exceeds `x`.
///
/// ```
/// assert!((shared::theory::q_function(1.96) - 0.025).abs() < 1e-5);
/// ```
pub fn q_function(x: f64) -> f64 {
    0.5 * libm::erfc(x / std::f64::consts::SQRT_2)
}

/// How the energy of a symbol fades.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diversity {
    /// It does not.
    Awgn,
    /// It is split evenly over this many independent Rayleigh branches, combined at maximal ratio.
    Rayleigh(usize),
}

impl Diversity {
    /// The mean of Q(√(2γ)) when the combined SNR γ has the mean `snr`: the error rate of BPSK.
    ///
    /// ```
    /// // One branch gives (1 - √(γ/(1+γ)))/2.
    /// let ber = shared::theory::Diversity::Rayleigh(1).pairwise_error(1.0 / 3.0);
    /// assert!((ber - 0.25).abs() < 1e-12);
    /// ```
    pub fn pairwise_error(self, snr: f64) -> f64 {
        let Self::Rayleigh(branches) = self else {
            return q_function((2.0 * snr).sqrt());
        };
        if branches == 0 {
            return 0.5;
        }
        let (n, branch_snr) = (branches as f64, snr / branches as f64);
        let mu = (branch_snr / (1.0 + branch_snr)).sqrt();
        // This is (1 - mu)/2 without its cancellation at high SNR.
        let p = 0.5 / ((1.0 + branch_snr) * (1.0 + mu));
        // The sum of C(n-1+k, k) p^n (1-p)^k, in logarithms so that many branches do not underflow.
        let log_binomial = |k: f64| libm::lgamma(n + k) - libm::lgamma(n) - libm::lgamma(k + 1.0);
        (0..branches)
            .map(|k| k as f64)
            .map(|k| (log_binomial(k) + n * p.ln() + k * (-p).ln_1p()).exp())
            .sum()
    }

    /// The mean of exp(-γ) when γ has the mean `snr`, for [`mean_error`](super::mean_error).
    ///
    /// ```
    /// assert_eq!(shared::theory::Diversity::Rayleigh(1).laplace(3.0), 0.25);
    /// ```
    pub fn laplace(self, snr: f64) -> f64 {
        match self {
            Self::Awgn => libm::exp(-snr),
            Self::Rayleigh(branches) => (1.0 + snr / branches as f64).powi(-(branches as i32)),
        }
    }

    /// The probability that the power gain, whose mean is 1, lies below `gain`.
    ///
    /// ```
    /// // The 1 % and 95 % points of chi-squared with 34 degrees of freedom, as tables give them.
    /// let law = shared::theory::Diversity::Rayleigh(17);
    /// assert!((law.below(17.789 / 34.0) - 0.01).abs() < 1e-5);
    /// assert!((law.below(48.602 / 34.0) - 0.95).abs() < 1e-4);
    /// ```
    pub fn below(self, gain: f64) -> f64 {
        let Self::Rayleigh(branches) = self else { return f64::from(gain > 1.0) };
        // It is that of n or more events in a Poisson process with the mean x.
        let n = branches.max(1) as f64;
        let x = n * gain.max(0.0);
        if x > n + 8.0 * n.sqrt() + 30.0 {
            return 1.0;
        }
        let mut term = libm::exp(n * libm::log(x) - x - libm::lgamma(n + 1.0));
        let (mut sum, mut events) = (0.0, n);
        while term > 1e-12 * sum {
            (sum, events) = (sum + term, events + 1.0);
            term *= x / events;
        }
        sum.min(1.0)
    }

    /// The mean of `f(g)` over the power gain g, whose mean is 1. `f` must be smooth in ln g.
    ///
    /// ```
    /// let mean_square = shared::theory::Diversity::Rayleigh(4).mean(|g| g * g);
    /// assert!((mean_square - 1.25).abs() < 1e-3);
    /// ```
    pub fn mean(self, f: impl Fn(f64) -> f64) -> f64 {
        self.nodes().iter().map(|&(probability, gain)| probability * f(gain)).sum()
    }

    /// The probabilities and the gains of the terms of that mean.
    pub(crate) fn nodes(self) -> Vec<(f64, f64)> {
        let Self::Rayleigh(branches) = self else { return vec![(1.0, 1.0)] };
        // The trapezoid rule over u = ln g, whose density is in proportion to exp(n (u - e^u)).
        let n = branches.max(1) as f64;
        let nodes = (-60..=12).map(|i| f64::from(i) * 0.5 / n.sqrt());
        let weighted = nodes.map(|u| (libm::exp(n * (1.0 + u - libm::exp(u))), libm::exp(u)));
        let weighted = Vec::from_iter(weighted.filter(|&(weight, _)| weight > 1e-9));
        let total: f64 = weighted.iter().map(|(weight, _)| weight).sum();
        weighted.iter().map(|&(weight, gain)| (weight / total, gain)).collect()
    }
}

/// The exact bit error rate of uncoded Gray-labelled `modulation` at a mean Es/N0 of `esn0`.
///
/// Source: [Proakis 1995](crate#sources).
///
/// ```
/// use shared::modulation::Modulation;
/// use shared::theory::{Diversity, gray_ber, q_function};
///
/// // QPSK in noise alone has Q(√(Es/N0)).
/// assert!((gray_ber(Modulation::Qpsk, Diversity::Awgn, 9.0) - q_function(3.0)).abs() < 1e-12);
/// ```
pub fn gray_ber(modulation: Modulation, diversity: Diversity, esn0: f64) -> f64 {
    gray_ber_given(modulation, |margin2, _| diversity.pairwise_error(margin2 * esn0))
}

/// The same in any noise. `passes(margin², energy)` is the probability that the noise carries a
/// symbol of that energy past a threshold, which lies `margin` away along one axis.
///
/// ```
/// use shared::{modulation::Modulation, theory::gray_ber_given};
///
/// // BPSK has one threshold, at a distance of 1.
/// assert_eq!(gray_ber_given(Modulation::Bpsk, |margin2, _| 0.25 * margin2), 0.25);
/// ```
pub fn gray_ber_given(modulation: Modulation, passes: impl Fn(f64, f64) -> f64) -> f64 {
    let levels = modulation.levels();
    // The sizes that the symbol's other axis can have.
    let others = if modulation.axes() == 1 { &[0.0] } else { &levels[levels.len() / 2..] };
    let half_gap = (levels[1] - levels[0]) / 2.0;
    let wrong_bits = |sent: usize, decided: usize| {
        f64::from((sent ^ sent >> 1 ^ decided ^ decided >> 1).count_ones())
    };
    // By symmetry only upward errors need be summed: each threshold passed changes the count.
    let mut total = 0.0;
    for sent in 0..levels.len() {
        for decided in sent + 1..levels.len() {
            let distance = (2 * (decided - sent) - 1) as f64 * half_gap;
            let change = wrong_bits(sent, decided) - wrong_bits(sent, decided - 1);
            for other in others {
                let energy = levels[sent].powi(2) + other.powi(2);
                total += 2.0 * change * passes(distance * distance, energy);
            }
        }
    }
    total / (levels.len() * others.len() * modulation.bits_per_axis()) as f64
}

/// The union bound, over `spectrum`, on the bit error rate of a convolutional code with BPSK or
/// Gray QPSK. Each coded bit has the mean SNR `ecn0` and fades on its own.
///
/// It adds up the probabilities of all error events, each times the data bits that it gets wrong.
///
/// Source: [Proakis 1995](crate#sources).
///
/// ```
/// use shared::theory::{Diversity, q_function, union_bound};
///
/// // The nearest event of (7, 5) has 5 wrong coded bits and one wrong data bit.
/// let nearest = shared::coding::ConvolutionalCode::feed_forward(0o7, 0o5)?.spectrum(1)?;
/// assert!((union_bound(&nearest, Diversity::Awgn, 0.9) - q_function(3.0)).abs() < 1e-12);
/// # Ok::<(), shared::Error>(())
/// ```
pub fn union_bound(spectrum: &[SpectralLine], diversity: Diversity, ecn0: f64) -> f64 {
    let term = |line: &SpectralLine| {
        let event = match diversity {
            Diversity::Awgn => Diversity::Awgn,
            Diversity::Rayleigh(branches) => Diversity::Rayleigh(branches * line.distance),
        };
        line.data_weight as f64 * event.pairwise_error(ecn0 * line.distance as f64)
    };
    spectrum.iter().map(term).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn sixteen_qam_equals_its_textbook_form() {
        let q = |k: f64| q_function(k * (12.0f64 / 5.0).sqrt());
        let expected = (3.0 * q(1.0) + 2.0 * q(3.0) - q(5.0)) / 4.0;
        assert_relative_eq!(
            gray_ber(Modulation::Qam16, Diversity::Awgn, 12.0),
            expected,
            max_relative = 1e-12
        );
    }

    #[test]
    fn many_branches_approach_awgn() {
        let awgn = Diversity::Awgn.pairwise_error(4.0);
        assert_relative_eq!(
            Diversity::Rayleigh(4000).pairwise_error(4.0),
            awgn,
            max_relative = 0.01
        );
    }

    #[test]
    fn combining_meets_the_spot_values() {
        let ecn0 = crate::from_db(4.0) / 2.0;
        assert_relative_eq!(
            Diversity::Rayleigh(4).pairwise_error(ecn0),
            0.0758,
            max_relative = 1e-3
        );
        assert_relative_eq!(
            Diversity::Rayleigh(8).pairwise_error(0.8 * ecn0),
            0.08775,
            max_relative = 1e-4
        );
    }
}
