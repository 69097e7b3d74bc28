//! Equations (5) to (13) as they stand.
//!
//! Symbols have the energy σ_x² = 1. The `variance` of a soft symbol is the paper's σ_x² - σ_x̂²:
//! the power that is left of the symbol once its `mean` x̂ is cancelled.

use shared::modulation::{Constellation, SoftSymbol};
use shared::probe::{self, Value, name};
use shared::turbo::Detector;
use shared::{Complex, Matrix};

use super::{Filter, has_priors, options};
use crate::{Frame, Params, views};

/// What is known of a symbol in the first iteration: x̂ = 0 and σ_x̂² = 0.
const UNKNOWN: SoftSymbol = SoftSymbol { mean: Complex::ZERO, variance: 1.0 };

/// The LP decoder of Fig. 2.
#[derive(Clone, Debug)]
pub(crate) struct Literal {
    params: Params,
    /// The output of the last pass.
    equalised: Vec<Equalised>,
}

impl Literal {
    pub(crate) fn new(params: &Params) -> Self {
        Self { params: params.clone(), equalised: Vec::new() }
    }
}

impl Detector<Frame> for Literal {
    fn detect(&mut self, frame: &Frame, pass: usize, lambda_dec: &[f64], lambda_eq: &mut [f64]) {
        let (params, alphabet) = (&self.params, &frame.constellation);
        let (l, q) = (params.precoder_size, alphabet.bits());

        // The soft mapper.
        let mut soft = vec![UNKNOWN; frame.received.len()];
        if has_priors(params, pass) {
            soft = lambda_dec.chunks(q).map(|llrs| alphabet.soft_map(llrs)).collect(); // (13)
            let sent = Vec::from_iter(self.equalised.iter().map(Equalised::unbiased));
            options::apply(params, &sent, &mut soft);
        }
        probe::set(name::SOFT_SYMBOLS, || Value::from_iter(soft.iter().map(|x| x.mean)));

        // The deprecoder.
        self.equalised.clear();
        for (block, soft) in Block::all(frame).zip(soft.chunks(l)) {
            let output = match Filter::of(params, pass) {
                _ if !has_priors(params, pass) => block.first_iteration(),
                Filter::Exact => block.ic_exact(soft),
                Filter::Approximate => block.ic_approx(soft),
            };
            self.equalised.extend(block.gains_and_variances(&output, soft));
        }

        // The demapper.
        options::share_variance(params, self.equalised.iter_mut().map(|x| &mut x.variance));
        for (symbol, lambda_eq) in self.equalised.iter().zip(lambda_eq.chunks_mut(q)) {
            probe::equalised(|| (symbol.unbiased().mean, symbol.unbiased().variance));
            for i in 0..q {
                lambda_eq[i] = symbol.llr(alphabet, i);
            }
        }
    }
}

/// r = Cx + n of (3) and (4).
struct Block<'a> {
    r: Matrix,
    h: Matrix,
    theta: &'a Matrix,
    /// HΘ.
    c: Matrix,
    sigma2_n: f64,
}

/// What an equaliser makes of a block.
struct Output {
    x_tilde: Matrix,
    /// Row k is w_kᴴ.
    w_h: Matrix,
}

impl<'a> Block<'a> {
    fn new(r: &[Complex], h: &[Complex], theta: &'a Matrix, sigma2_n: f64) -> Self {
        let (r, h) = (Matrix::vector(r), Matrix::diagonal(h));
        Self { c: &h * theta, r, h, theta, sigma2_n }
    }

    fn all(frame: &'a Frame) -> impl Iterator<Item = Self> {
        let l = frame.precoder.rows();
        let blocks = frame.received.chunks(l).zip(frame.gains.chunks(l));
        blocks.map(|(r, h)| Self::new(r, h, &frame.precoder, frame.noise_variance))
    }

    /// (σ_n²/σ_x²) I.
    fn noise(&self) -> Matrix {
        Matrix::identity(self.r.rows()) * self.sigma2_n
    }

    /// The linear MMSE equaliser.
    fn first_iteration(&self) -> Output {
        let Self { r, h, theta, .. } = self;
        let w_h = theta.adjoint() * (h.adjoint() * h + self.noise()).inverse() * h.adjoint();
        let x_tilde = &w_h * r; // (11)
        Output { x_tilde, w_h }
    }

    /// IC exact: one system of equations for every symbol.
    fn ic_exact(&self, soft: &[SoftSymbol]) -> Output {
        let (Self { r, c, .. }, l) = (self, soft.len());
        let (mut x_tilde, mut w) = (Vec::new(), Vec::new());
        for k in 0..l {
            // Symbol k is not cancelled, so its own soft symbol is not used.
            let mut known = soft.to_vec();
            known[k] = UNKNOWN;
            let a_hat_k = means(&known);
            let v_k = Matrix::diagonal(&Vec::from_iter(known.iter().map(|x| x.variance)));

            let w_k = (c * v_k * c.adjoint() + self.noise()).solve(&c.column(k)); // (7)
            x_tilde.push(w_k.dot(&(r - c * a_hat_k))); // (5)
            w.push(w_k);
        }
        let w_h = Matrix::from_fn(l, l, |k, n| w[k][(n, 0)].conj());
        Output { x_tilde: Matrix::vector(&x_tilde), w_h }
    }

    /// IC approx: the filters (8), which take the soft symbols to be right.
    fn ic_approx(&self, soft: &[SoftSymbol]) -> Output {
        let (Self { r, c, .. }, x_hat) = (self, means(soft));
        let gram = c.adjoint() * c;
        let d = Matrix::diagonal(&Vec::from_iter((0..soft.len()).map(|k| gram[(k, k)])));
        let j = gram - &d;

        let inverse = (d + self.noise()).inverse();
        let x_tilde = &inverse * (c.adjoint() * r - j * x_hat); // (9)
        let w_h = inverse * c.adjoint(); // (8)
        Output { x_tilde, w_h }
    }

    /// What the demapper must know of each x̃_k: the lines below (12).
    fn gains_and_variances(&self, output: &Output, soft: &[SoftSymbol]) -> Vec<Equalised> {
        let (Output { x_tilde, w_h }, l) = (output, soft.len());
        // Entry (k, n) is w_kᴴ C e_n, the share of symbol n in x̃_k.
        let gain = w_h * &self.c;
        let symbol = |k: usize| {
            let others = (0..l).filter(|&n| n != k);
            let sigma2_noise = (0..l).map(|n| w_h[(k, n)].norm_sqr()).sum::<f64>() * self.sigma2_n;
            let sigma2_iei: f64 = others.map(|n| gain[(k, n)].norm_sqr() * soft[n].variance).sum();
            probe::push(views::RESIDUAL, || sigma2_iei / gain[(k, k)].re.powi(2));
            let variance = sigma2_noise + sigma2_iei;
            Equalised { x_tilde: x_tilde[(k, 0)], beta: gain[(k, k)].re, variance }
        };
        (0..l).map(symbol).collect()
    }
}

/// The vector x̂.
fn means(soft: &[SoftSymbol]) -> Matrix {
    Matrix::from_fn(soft.len(), 1, |n, _| soft[n].mean)
}

/// An equalised symbol: x̃ = β x + noise.
#[derive(Clone, Copy, Debug)]
struct Equalised {
    x_tilde: Complex,
    /// w_kᴴ C e_k.
    beta: f64,
    /// σ_N² + σ_IEI².
    variance: f64,
}

impl Equalised {
    /// Λ^eq of bit i.
    fn llr(&self, alphabet: &Constellation, i: usize) -> f64 {
        let least_distance = |b: bool| {
            let labelled = alphabet.points().iter().enumerate();
            let subset = labelled.filter(|&(label, _)| alphabet.bit(label, i) == b);
            let distances = subset.map(|(_, x)| (self.x_tilde - self.beta * x).norm_sqr());
            distances.fold(f64::INFINITY, f64::min)
        };
        (least_distance(false) - least_distance(true)) / self.variance // (12)
    }

    /// x̃/β, and the variance of its error.
    fn unbiased(&self) -> SoftSymbol {
        SoftSymbol { mean: self.x_tilde / self.beta, variance: self.variance / self.beta.powi(2) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transmitter::precoding_matrix;
    use shared::simulation::Random;

    const SIZE: usize = 8;

    fn draws(seed: u64) -> Vec<Complex> {
        let mut random = Random::from_seed(seed);
        (0..SIZE)
            .map(|_| Complex::new(random.uniform() - 0.5, random.uniform() - 0.5) * 3.0)
            .collect()
    }

    fn assert_same(a: Output, b: Output) {
        assert!((a.x_tilde - b.x_tilde).norm_sqr() < 1e-24 && (a.w_h - b.w_h).norm_sqr() < 1e-24);
    }

    #[test]
    fn without_priors_the_exact_filter_is_equation_11() {
        let theta = precoding_matrix(SIZE);
        let block = Block::new(&draws(1), &draws(2), &theta, 0.3);
        assert_same(block.ic_exact(&[UNKNOWN; SIZE]), block.first_iteration());
    }

    #[test]
    fn the_approximate_filter_is_equation_9_and_the_exact_one_at_zero_variance() {
        let theta = precoding_matrix(SIZE);
        let block = Block::new(&draws(1), &draws(2), &theta, 0.3);
        let soft =
            |variance| Vec::from_iter(draws(3).iter().map(|&mean| SoftSymbol { mean, variance }));
        assert_same(block.ic_exact(&soft(0.0)), block.ic_approx(&soft(0.4)));
    }
}
