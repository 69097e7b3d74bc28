//! Equations (5) to (13) as they stand: one matrix inverse for every symbol.

use shared::modulation::{Demapping, SoftSymbol};
use shared::turbo::Detector;
use shared::{Complex, Matrix};

use super::{Filter, MAX_EP_SHARE, has_priors};
use crate::{Feedback, Frame, Params, Variance};

/// An equalised symbol: x̃ = β x + noise.
#[derive(Clone, Copy, Debug)]
struct Equalised {
    x_tilde: Complex,
    beta: f64,
    /// σ_N² + σ_IEI².
    variance: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    params: Params,
    /// The last pass's output, which expectation propagation needs.
    equalised: Vec<Equalised>,
}

impl Literal {
    pub(crate) fn new(params: &Params) -> Self {
        Self { params: params.clone(), equalised: Vec::new() }
    }

    fn soft_symbols(&self, frame: &Frame, pass: usize, priors: &[f64]) -> Vec<SoftSymbol> {
        if !has_priors(&self.params, pass) {
            return vec![SoftSymbol { mean: Complex::ZERO, variance: 1.0 }; frame.received.len()];
        }
        // (13)
        let bits = frame.constellation.bits();
        let mut soft: Vec<_> =
            priors.chunks(bits).map(|llrs| frame.constellation.soft_map(llrs)).collect();
        let span = match self.params.variance {
            Variance::Frame => soft.len(),
            Variance::Block => self.params.precoder_size,
            Variance::Symbol => 1,
        };
        for group in soft.chunks_mut(span) {
            let mean = group.iter().map(|symbol| symbol.variance).sum::<f64>() / span as f64;
            group.iter_mut().for_each(|symbol| symbol.variance = mean);
        }
        if self.params.feedback == Feedback::Ep {
            // Divide the posterior Gaussian by the one that this detector sent.
            for (symbol, own) in soft.iter_mut().zip(&self.equalised) {
                let (z, rho) = (own.x_tilde / own.beta, own.variance / own.beta.powi(2));
                let share = (symbol.variance / rho).min(MAX_EP_SHARE);
                symbol.mean = (symbol.mean - share * z) / (1.0 - share);
                symbol.variance /= 1.0 - share;
            }
        }
        soft
    }
}

impl Detector<Frame> for Literal {
    fn detect(&mut self, frame: &Frame, pass: usize, priors: &[f64], llrs: &mut [f64]) {
        let (size, filter) = (self.params.precoder_size, Filter::of(&self.params, pass));
        let soft = self.soft_symbols(frame, pass, priors);
        self.equalised.clear();
        for (block, soft) in soft.chunks(size).enumerate() {
            let (r, c) = frame.block(block);
            self.equalised
                .extend((0..size).map(|k| equalise(&r, &c, frame.noise_variance, soft, filter, k)));
        }

        // (12): max-log, and without priors.
        let no_priors = vec![0.0; frame.constellation.bits()];
        for (symbol, llrs) in self.equalised.iter().zip(llrs.chunks_mut(no_priors.len())) {
            let log_likelihood =
                |x: Complex| -(symbol.x_tilde - symbol.beta * x).norm_sqr() / symbol.variance;
            frame.constellation.demap(log_likelihood, &no_priors, Demapping::MaxLog, llrs);
        }
    }
}

/// Symbol k of one block.
fn equalise(
    r: &Matrix,
    c: &Matrix,
    sigma2: f64,
    soft: &[SoftSymbol],
    filter: Filter,
    k: usize,
) -> Equalised {
    let size = soft.len();

    // (7), or (8) where the other symbols count as known.
    let assumed = |n: usize| match filter {
        _ if n == k => 1.0,
        Filter::Exact => soft[n].variance,
        Filter::Approximate => 0.0,
    };
    let v_k = Matrix::diagonal(&(0..size).map(assumed).collect::<Vec<_>>());
    let w = (c * v_k * c.adjoint() + Matrix::identity(size) * sigma2).solve(&c.column(k));

    // (5)
    let a_hat = Matrix::from_fn(size, 1, |n, _| if n == k { Complex::ZERO } else { soft[n].mean });
    let x_tilde = w.dot(&(r - c * a_hat));

    // The two variances below (12).
    let gains = (w.adjoint() * c).to_vec();
    let noise = w.norm_sqr() * sigma2;
    let interference: f64 =
        (0..size).filter(|&n| n != k).map(|n| gains[n].norm_sqr() * soft[n].variance).sum();
    Equalised { x_tilde, beta: gains[k].re, variance: noise + interference }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transmitter::precoding_matrix;
    use shared::simulation::Random;

    const SIZE: usize = 8;
    const SIGMA2: f64 = 0.3;

    fn draws(seed: u64) -> Vec<Complex> {
        let mut random = Random::from_seed(seed);
        (0..SIZE)
            .map(|_| Complex::new(random.uniform() - 0.5, random.uniform() - 0.5) * 3.0)
            .collect()
    }

    fn equalised(means: &[Complex], variance: f64, filter: Filter) -> Matrix {
        let soft: Vec<_> = means.iter().map(|&mean| SoftSymbol { mean, variance }).collect();
        let (r, c) =
            (Matrix::vector(&draws(1)), Matrix::diagonal(&draws(2)) * precoding_matrix(SIZE));
        Matrix::from_fn(SIZE, 1, |k, _| equalise(&r, &c, SIGMA2, &soft, filter, k).x_tilde)
    }

    #[test]
    fn without_priors_the_exact_filter_is_equation_11() {
        let (r, h) = (Matrix::vector(&draws(1)), Matrix::diagonal(&draws(2)));
        let linear = precoding_matrix(SIZE).adjoint()
            * (h.adjoint() * &h + Matrix::identity(SIZE) * SIGMA2).solve(&(h.adjoint() * r));
        assert!(
            (equalised(&[Complex::ZERO; SIZE], 1.0, Filter::Exact) - linear).norm_sqr() < 1e-24
        );
    }

    #[test]
    fn the_approximate_filter_is_equation_9_and_the_exact_one_at_zero_variance() {
        let (r, c) =
            (Matrix::vector(&draws(1)), Matrix::diagonal(&draws(2)) * precoding_matrix(SIZE));
        let gram = c.adjoint() * &c;
        let d = Matrix::diagonal(&(0..SIZE).map(|k| gram[(k, k)]).collect::<Vec<_>>());
        let cancelled = c.adjoint() * r - (gram - &d) * Matrix::vector(&draws(3));
        let expected = (d + Matrix::identity(SIZE) * SIGMA2).solve(&cancelled);
        assert!((equalised(&draws(3), 0.4, Filter::Approximate) - &expected).norm_sqr() < 1e-24);
        assert!((equalised(&draws(3), 0.0, Filter::Exact) - expected).norm_sqr() < 1e-24);
    }
}
