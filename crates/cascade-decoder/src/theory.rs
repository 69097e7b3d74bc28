//! The link's error rates from formulas, which `docs/cascade-decoder.md` derives.

use std::f64::consts::TAU;

use shared::channel::Waveform;
use shared::modulation::Modulation;
use shared::simd::{ComplexLanes, LANES};
use shared::simulation::{Batch, Metric, Nature, Theory};
use shared::theory::{Diversity, gray_ber, gray_ber_given, mean_error};
use shared::{Complex, Result};

use crate::channel::{Medium, noise_variances};
use crate::transmitter::{code_matrix, shares};
use crate::{Channel, Code, Params, Receiver};

/// The most terms in one value of a Laplace transform, which keeps a point to milliseconds.
const MAX_TERMS: usize = 1 << 14;
/// The longest random code, whose matrix has to be drawn and orthonormalised for every point.
const MAX_RANDOM_LENGTH: usize = 64;
/// A sum over channels may cost as much as so many gains. It has a seed of its own.
const SUMMED_GAINS: usize = 1 << 19;
const LEAST_DRAWS: usize = 256;
const SUM_SEED: u64 = 0x7468_656f_7279;
/// It is left out where its standard error is a larger share of it than this.
const MAX_SUM_ERROR: f64 = 0.05;

/// A symbol error rate, and the bit error rate that goes with it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rates {
    pub(crate) ser: f64,
    ber: f64,
}

impl Rates {
    /// In Gaussian noise, where `laplace(s, energy)` is the mean of exp(-sγ) over the SNR γ. The
    /// noise may depend on the `energy` of the symbol that is sent.
    fn in_fading(modulation: Modulation, laplace: impl Fn(f64, f64) -> f64) -> Self {
        let passes = |margin2: f64, energy| mean_error(|s| laplace(s * margin2, energy));
        let ser = mean_over_points(modulation, |margin2, energy, [a, b]| {
            // Craig's integral gives Q² if it stops at π/4, where s = 1/sin²θ is 2.
            mean_error(|s| {
                laplace(s * margin2, energy) * if s > 2.0 { a + b - a * b } else { a + b }
            })
        });
        Self { ser, ber: gray_ber_given(modulation, passes) }
    }

    fn add_to(self, theory: &mut Theory, nature: Nature, name: &str, pass: usize) {
        theory.add(nature, name, pass, Metric::Ser, self.ser);
        theory.add(nature, name, pass, Metric::Ber, self.ber);
    }
}

/// The mean of `f(margin², energy, thresholds)` over the points of a constellation. A point lies a
/// margin away from so many `thresholds` on each of its axes.
fn mean_over_points(modulation: Modulation, f: impl Fn(f64, f64, [f64; 2]) -> f64) -> f64 {
    let levels = modulation.levels();
    let (sizes, margin) = (&levels[levels.len() / 2..], (levels[1] - levels[0]) / 2.0);
    let thresholds = |i: usize| if i + 1 == sizes.len() { 1.0 } else { 2.0 };
    let axis = Vec::from_iter((0..sizes.len()).map(|i| (sizes[i].powi(2), thresholds(i))));
    let other = if modulation.axes() == 1 { &[(0.0, 0.0)] } else { &axis[..] };
    let points = axis.iter().flat_map(|re| other.iter().map(move |im| (re, im)));
    let total: f64 = points.map(|(re, im)| f(margin * margin, re.0 + im.0, [re.1, im.1])).sum();
    total / (axis.len() * other.len()) as f64
}

/// The symbol error rate at a steady `snr`: a symbol is right if both of its axes are.
fn steady_ser(modulation: Modulation, snr: f64) -> f64 {
    mean_over_points(modulation, |margin2, _, [a, b]| {
        let q = Diversity::Awgn.pairwise_error(margin2 * snr);
        (a + b) * q - a * b * q * q
    })
}

/// How the symbols are spread over the subcarriers.
pub(crate) struct Spreading {
    /// |C_ki|² over k, for each symbol i. One stands for all if their error rates are the same.
    symbols: Vec<Vec<f64>>,
}

impl Spreading {
    pub(crate) fn new(params: &Params) -> Self {
        let n = params.block_length;
        if params.code == Code::Random {
            let c = code_matrix(params);
            let of_symbol = |i| (0..n).map(|k| c[(k, i)].norm_sqr()).collect();
            return Self { symbols: (0..n).map(of_symbol).collect() };
        }
        // A cyclic shift of the subcarriers changes the statistics of the noise, if it is tilted,
        // but not those of the gains.
        let first = shares(params);
        let shifts = if params.noise_tilt_db == 0.0 || params.spreads_evenly() { 1 } else { n };
        Self { symbols: (0..shifts).map(|i| [&first[n - i..], &first[..n - i]].concat()).collect() }
    }

    /// The genie's rates, if the SNR Σ_k |C_ki|² d_k that it collects has a Laplace transform of
    /// few enough terms. A channel error counts as Gaussian noise.
    pub(crate) fn genie(&self, params: &Params) -> Option<Rates> {
        let Params { block_length: n, nulls, taps, .. } = *params;
        let (error, noise) = (params.csi().error_variance(), noise_variances(params));
        let is_white = params.noise_tilt_db == 0.0 && nulls == 0 && error == 0.0;
        let channel = match params.channel {
            // One subcarrier is Rayleigh, whatever its neighbours do.
            Channel::Multipath if !params.spreads() => Channel::Rayleigh,
            Channel::Multipath if nulls > 0 => return None,
            // An even spread collects the mean power, which is 1.
            Channel::Normalized if params.spreads_evenly() && is_white => Channel::Awgn,
            Channel::Normalized => return None,
            channel => channel,
        };
        let terms = n * if channel == Channel::Multipath { 2 * taps } else { nulls + 1 };
        let cost =
            params.modulation.bits_per_axis().pow(2) * if channel == Channel::Awgn { 4 } else { 1 };
        if terms * cost * self.symbols.len() > MAX_TERMS {
            return None;
        }
        let roots = Vec::from_iter((0..n).map(|k| Complex::cis(TAU * k as f64 / n as f64)));
        let laplace = |s: f64, energy: f64| {
            // Without a code, a subcarrier sends the energy of this very symbol into the error.
            let leak = error * if params.spreads() { 1.0 } else { energy };
            let of_symbol = |shares: &Vec<f64>| {
                let snrs = (0..n).map(|k| s * shares[k] * (1.0 - error) / (noise[k] + leak));
                match channel {
                    Channel::Multipath => over_taps(&Vec::from_iter(snrs), &roots, taps),
                    Channel::Awgn => {
                        with_nulls(snrs.map(|snr| Diversity::Awgn.laplace(snr)), nulls)
                    }
                    _ => with_nulls(snrs.map(|snr| 1.0 / (1.0 + snr)), nulls),
                }
            };
            self.symbols.iter().map(of_symbol).sum::<f64>() / self.symbols.len() as f64
        };
        Some(Rates::in_fading(params.modulation, laplace))
    }

    /// The rates of zf, mmse or the genie in Gaussian noise at a symbol's SINR, as a mean over
    /// channels that are drawn. `None` where it cannot afford enough of them.
    fn summed(&self, params: &Params, receiver: Receiver) -> Result<Option<Rates>> {
        let Params { block_length: n, modulation, .. } = *params;
        let taps = if params.channel == Channel::Multipath { params.taps } else { 0 };
        let cost = n + n * taps / 16 + 8 * params.nulls + 16 * modulation.bits_per_axis().pow(3);
        // A channel that is always the same needs one draw for each symbol.
        let is_fixed = params.channel == Channel::Awgn && params.nulls == 0;
        let wanted = if is_fixed { self.symbols.len() } else { SUMMED_GAINS / cost };
        let draws = wanted.next_multiple_of(LANES);
        if !is_fixed && draws < LEAST_DRAWS {
            return Ok(None);
        }
        let one_block = Params { blocks: 1, waveform: Waveform::Frequency, ..params.clone() };
        let mut medium = Medium::new(&one_block)?;
        let (mut mean, mut mean_square) = (Rates::default(), 0.0);
        for batch in 0..draws / LANES {
            medium.send(&Batch::new(SUM_SEED, 0, batch as u64), &mut vec![ComplexLanes::ZERO; n]);
            for lane in 0..LANES {
                let shares = &self.symbols[(batch * LANES + lane) % self.symbols.len()];
                let power =
                    |h: &ComplexLanes| f64::from(h.re.0[lane].powi(2) + h.im.0[lane].powi(2));
                let snrs =
                    medium.gains.iter().zip(&medium.noise_variances).map(|(h, n)| power(h) / n);
                let sinr = sinr(receiver, shares.iter().copied().zip(snrs));
                let ser = steady_ser(modulation, sinr);
                mean.ser += ser / draws as f64;
                mean.ber += gray_ber(modulation, Diversity::Awgn, sinr) / draws as f64;
                mean_square += ser * ser / draws as f64;
            }
        }
        let variance = (mean_square / mean.ser.powi(2) - 1.0) / draws as f64;
        Ok((is_fixed || variance <= MAX_SUM_ERROR.powi(2)).then_some(mean))
    }
}

/// The SINR of a symbol, from its share of each subcarrier and that subcarrier's SNR d.
fn sinr(receiver: Receiver, subcarriers: impl Iterator<Item = (f64, f64)>) -> f64 {
    match receiver {
        Receiver::Genie => subcarriers.map(|(share, d)| share * d).sum(),
        Receiver::Zf => 1.0 / subcarriers.map(|(share, d)| share / d).sum::<f64>(),
        _ => (1.0 / subcarriers.map(|(share, d)| share / (1.0 + d)).sum::<f64>() - 1.0).max(0.0),
    }
}

/// The product of `factors` without so many of them, as a mean over which those are.
fn with_nulls(factors: impl Iterator<Item = f64>, nulls: usize) -> f64 {
    // The same for the factors so far, without none of them, without one, and so on.
    let mut means = vec![1.0; nulls + 1];
    for (count, factor) in (1..).zip(factors) {
        for left_out in (1..=nulls.min(count)).rev() {
            let is_out = left_out as f64 / count as f64;
            means[left_out] =
                is_out * means[left_out - 1] + (1.0 - is_out) * factor * means[left_out];
        }
        means[0] *= factor;
    }
    means[nulls]
}

/// The mean of exp(-Σ_k `snrs[k]` |H_k|²) over equally strong `taps`. The sum is a quadratic form
/// of the taps with a Toeplitz matrix A, so this is 1/det(I + A), here by Levinson's recursion.
fn over_taps(snrs: &[f64], roots: &[Complex], taps: usize) -> f64 {
    let at_lag = |lag: usize| -> Complex {
        snrs.iter().enumerate().map(|(k, snr)| roots[k * lag % roots.len()] * snr).sum()
    };
    let row = Vec::from_iter((0..taps).map(|lag| at_lag(lag) / taps as f64));
    let (mut filter, mut pivot) = (vec![Complex::ONE], 1.0 + row[0].re);
    let mut mean = 1.0 / pivot;
    for order in 1..taps {
        let reflection = -(0..order).map(|i| filter[i] * row[order - i]).sum::<Complex>() / pivot;
        filter.push(Complex::ZERO);
        filter = (0..=order).map(|i| filter[i] + reflection * filter[order - i].conj()).collect();
        // No pivot of I + A is below 1, though rounding could make it so.
        pivot = (pivot * (1.0 - reflection.norm_sqr())).max(1.0);
        mean /= pivot;
    }
    mean
}

impl Params {
    /// Whether Λ is diagonal in every frame, so that there is nothing to cancel.
    fn is_free_of_interference(&self) -> bool {
        let is_flat =
            self.channel == Channel::Awgn || (self.channel == Channel::Multipath && self.taps == 1);
        let is_even = self.nulls == 0 && self.noise_tilt_db == 0.0;
        !self.spreads() || (is_flat && is_even && self.csi().error_variance() == 0.0)
    }

    pub(crate) fn add_formulas(&self, theory: &mut Theory) -> Result<()> {
        if self.waveform == Waveform::Time && self.prefix_samples() + 1 < self.taps {
            theory.note("no formula allows for the interference of a prefix that is too short");
            return Ok(());
        }
        if self.code == Code::Random && self.block_length > MAX_RANDOM_LENGTH {
            theory.note(&format!(
                "the formulas take too long for --code random above --block-length \
                 {MAX_RANDOM_LENGTH}"
            ));
            return Ok(());
        }
        let spreading = Spreading::new(self);
        let is_gaussian = !self.spreads() || self.csi().error_variance() == 0.0;
        if !is_gaussian && self.channel == Channel::Multipath {
            theory
                .note("no formula allows for channel errors that multipath makes alike in a block");
            return Ok(());
        }
        if !is_gaussian {
            theory.note("the predictions take what a channel error lets through as Gaussian noise");
        }
        let add_sum = |theory: &mut Theory, receiver, nature, name, pass| -> Result<()> {
            match spreading.summed(self, receiver)? {
                Some(rates) => rates.add_to(theory, nature, name, pass),
                None => theory.note("a rate that is a mean over drawn channels is left out where they are too few to fix it"),
            }
            Ok(())
        };

        // Expectation propagation scales all symbols alike, so it is no genie even without a code.
        let is_genie = self.receiver == Receiver::Genie
            || (self.is_free_of_interference() && self.receiver != Receiver::Ep);
        match self.receiver {
            _ if is_genie => {}
            Receiver::Zf if self.channel == Channel::Awgn => {
                add_sum(theory, Receiver::Zf, Nature::Exact, "closed form", 1)?;
            }
            Receiver::Zf => {
                add_sum(theory, Receiver::Zf, Nature::Prediction, "sum over channels", 1)?;
            }
            Receiver::Mmse | Receiver::Cascade
                if self.code == Code::Hadamard && self.modulation == Modulation::Bpsk =>
            {
                theory.note("the prediction for mmse needs complex interference, and this is real");
            }
            Receiver::Mmse | Receiver::Cascade => {
                add_sum(theory, Receiver::Mmse, Nature::Prediction, "Gaussian interference", 1)?;
            }
            _ => {}
        }
        let is_linear = self.receiver == Receiver::Zf
            || (matches!(self.receiver, Receiver::Mmse | Receiver::Cascade) && self.passes() == 1);
        if !is_genie && !is_linear {
            theory.note("errors that are fed back come in clusters, whose rate no formula gives");
        }

        let last = self.passes();
        match spreading.genie(self) {
            Some(rates) if !is_gaussian => rates.add_to(theory, Nature::Prediction, "genie", last),
            Some(rates) if is_genie => {
                (1..=last)
                    .for_each(|pass| rates.add_to(theory, Nature::Exact, "closed form", pass));
            }
            Some(rates) => rates.add_to(theory, Nature::Bound, "lower bound of the genie", last),
            None => add_sum(theory, Receiver::Genie, Nature::Prediction, "genie", last)?,
        }
        Ok(())
    }
}
