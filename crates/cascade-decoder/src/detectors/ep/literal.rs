//! Expectation propagation with the matrix Λ, and sums over the whole constellation.

use shared::modulation::SoftSymbol;
use shared::probe::{self, name};
use shared::{Complex, Matrix};

use super::{LEAST_VARIANCE, MAX_SHARE};
use crate::Params;
use crate::air::Matched;
use crate::detectors::{Pass, diagonal};

pub(crate) fn literal(params: &Params, frame: &Matched) -> Vec<Pass> {
    let (lambda, r, points) = (frame.lambda(), frame.r(), frame.constellation.points());
    let of_block = |block| estimates(params, points, &lambda, &r.column(block));
    let blocks: Vec<Vec<Matrix>> = (0..r.columns()).map(of_block).collect();
    let of_pass =
        |pass: usize| Matrix::from_fn(r.rows(), r.columns(), |i, b| blocks[b][pass][(i, 0)]);
    (0..params.passes()).map(|pass| of_pass(pass).into()).collect()
}

/// One block's z in each pass.
fn estimates(params: &Params, points: &[Complex], lambda: &Matrix, r: &Matrix) -> Vec<Matrix> {
    let (n, beta) = (r.rows(), params.damping);
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / n as f64;
    let (mut m, mut v, mut passes) = (r * 0.0, 1.0, Vec::new());
    for pass in 1..=params.passes() {
        probe::pass(pass);
        (0..n).for_each(|i| probe::push(name::SOFT_INPUTS, || m[(i, 0)]));
        let system = Matrix::identity(n) + lambda * v;
        let b = mean(diagonal(&system.solve(lambda)));
        let z = &m + system.solve(&(r - lambda * &m)) * (1.0 / b);
        // This is 1/b - v, without the subtraction.
        let predicted = mean(diagonal(&system.inverse())) / b;
        let scatter = mean(z.to_vec().into_iter().map(|z| least_distance(points, z)).collect());
        let tau = predicted.max(scatter);

        let soft = Vec::from_iter(z.to_vec().into_iter().map(|z| posterior(points, z, tau)));
        let mu = Matrix::from_fn(n, 1, |i, _| soft[i].mean);
        let omega = mean(soft.iter().map(|symbol| symbol.variance).collect());
        let omega = omega.max(LEAST_VARIANCE).min(MAX_SHARE * tau);
        m = (mu * tau - &z * omega) * (beta / (tau - omega)) + m * (1.0 - beta);
        v = beta * omega * tau / (tau - omega) + (1.0 - beta) * v;
        passes.push(z);
    }
    passes
}

/// |z - ŝ|².
fn least_distance(points: &[Complex], z: Complex) -> f64 {
    points.iter().map(|s| (z - s).norm_sqr()).fold(f64::INFINITY, f64::min)
}

/// Mean and variance of a symbol that is seen as `z` in CN(0, `tau`) noise.
fn posterior(points: &[Complex], z: Complex, tau: f64) -> SoftSymbol {
    let nearest = least_distance(points, z);
    let weight = |s: &Complex| ((nearest - (z - s).norm_sqr()) / tau).exp();
    let total: f64 = points.iter().map(weight).sum();
    let mean = points.iter().map(|s| s * weight(s)).sum::<Complex>() / total;
    let variance = points.iter().map(|s| (s - mean).norm_sqr() * weight(s)).sum::<f64>() / total;
    SoftSymbol { mean, variance }
}
