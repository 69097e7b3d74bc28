//! Equations (8) to (13) as they stand: one system of equations for every symbol.

use shared::modulation::{Demapping, SoftSymbol};
use shared::probe::{self, Value, name};
use shared::{Complex, Matrix};

use crate::Frame;
use crate::detectors::block::Block;

/// r_a, the mean power of a symbol.
const SYMBOL_POWER: f64 = 1.0;
/// Keeps 1 - μ positive where it is lost to rounding.
const LEAST_ERROR: f64 = 1e-15;

pub(crate) fn literal(frame: &Frame, _pass: usize, lambda_a: &[f64], lambda_e: &mut [f64]) {
    let (alphabet, m_b) = (&frame.constellation, frame.constellation.bits());

    // The expectation ā and the variance of each symbol.
    let soft = Vec::from_iter(lambda_a.chunks(m_b).map(|llrs| alphabet.soft_map(llrs)));
    probe::set(name::SOFT_SYMBOLS, || Value::from_iter(soft.iter().map(|a| a.mean)));

    let mut combined = Vec::new();
    for (block, soft) in Block::all(frame).zip(soft.chunks(frame.design.symbols())) {
        combined.extend((0..soft.len()).map(|k| combine(&block, soft, k)));
    }

    // The probability mapper below (13): the sums of (6) over one symbol, with this metric.
    let llrs = lambda_a.chunks(m_b).zip(lambda_e.chunks_mut(m_b));
    for (Combined { z, mu, sigma2 }, (lambda_a, lambda_e)) in combined.into_iter().zip(llrs) {
        probe::equalised(|| (z / mu, sigma2 / (mu * mu)));
        let metric = |a: Complex| -(z - mu * a).norm_sqr() / sigma2;
        alphabet.demap(metric, lambda_a, Demapping::Exact, lambda_e);
    }
}

/// z = μa + η of (13), where η has the variance σ².
struct Combined {
    z: Complex,
    mu: f64,
    sigma2: f64,
}

/// The canceller and the combiner for symbol k.
fn combine(Block { y, h, c }: &Block, soft: &[SoftSymbol], k: usize) -> Combined {
    let a_bar = Matrix::from_fn(soft.len(), 1, |l, _| soft[l].mean);
    let e_k = Matrix::identity(soft.len()).column(k);
    let h_k = h.column(k);

    let y_bar_k = h * (a_bar - e_k * soft[k].mean); // (8)
    let y_k = y - y_bar_k; // (9)

    let mut r_a = Matrix::diagonal(&Vec::from_iter(soft.iter().map(|a| a.variance))); // (11)
    // Symbol k is not cancelled and keeps its whole power: the last term of the filter below (10).
    r_a[(k, k)] = SYMBOL_POWER.into();
    let w_k = (c + h * r_a * h.adjoint()).solve(&h_k) * SYMBOL_POWER; // The minimum of (10).

    let z = w_k.dot(&y_k); // (12)
    let mu = w_k.dot(&h_k).re;
    let sigma2 = mu * (1.0 - mu).max(LEAST_ERROR) * SYMBOL_POWER;
    Combined { z, mu, sigma2 }
}
