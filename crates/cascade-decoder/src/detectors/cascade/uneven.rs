//! A stage in which each symbol has its own Pe, from one factorisation instead of N.
//!
//! The N matrices of (32) differ from one another by changes of rank one. So with
//! A = (I + Λ diag(v))⁻¹ and b_i = (AΛ)_ii, the unbiased estimates and their SINRs are
//!
//! z_i = m_i + (A(r - Λm))_i/b_i and γ_i = b_i/(1 - v_i b_i).

use shared::Matrix;
use shared::batch::{frame, lanes_of};
use shared::equaliser::SoftMmse;
use shared::modulation::{Observation, SoftSymbols};
use shared::simd::*;

use crate::air::{Air, Matched, blocks_of};
use crate::detectors::precision::{MAX_LANE_LENGTH, needing_double};
use crate::detectors::{Output, Pass, diagonal, unbiased};
use crate::transmitter::Encoder;

pub(super) struct UnevenStage {
    /// `None` if the blocks are too long.
    in_lanes: Option<InLanes>,
    /// The frames that are taken one at a time.
    in_double: Bits,
}

impl UnevenStage {
    pub(super) fn new(air: &Air) -> Self {
        let fits = air.block_length() <= MAX_LANE_LENGTH;
        Self { in_lanes: fits.then(|| InLanes::new(air)), in_double: 0 }
    }

    /// Takes a new batch.
    pub(super) fn start(&mut self, air: &Air) {
        if let Some(in_lanes) = &mut self.in_lanes {
            vectorized!(simd => in_lanes.start(simd, air));
        }
    }

    /// Computes the filters, which serve all blocks of a frame.
    pub(super) fn design(&mut self, air: &Air, variances: &[Lanes]) {
        // Λ + diag(1/v) is as well conditioned as Λ + I/max(v), once its rows are scaled.
        let least_loading =
            |lane| variances.iter().map(|v| 1.0 / v.0[lane]).fold(f32::MAX, f32::min);
        self.in_double = needing_double(air, &Lanes(std::array::from_fn(least_loading)));
        if let Some(InLanes { mmse, lambda, priors, .. }) = &mut self.in_lanes {
            for (prior, &variance) in priors.iter_mut().zip(variances) {
                prior.variance = variance;
            }
            vectorized!(simd => mmse.design(simd, lambda, priors));
        }
    }

    /// Turns the estimates from m into z, and predicts their SINRs.
    pub(super) fn equalise(&mut self, air: &Air, variances: &[Lanes], output: &mut Output) {
        let one_frame = |lane| {
            let m = blocks_of(&output.estimates, air.block_length(), lane);
            (lane, in_double(&air.matched(lane), &m, &frame(variances, lane)))
        };
        let apart: Vec<(usize, Pass)> =
            lanes_of(self.in_double, air.frames).map(one_frame).collect();
        if let Some(in_lanes) = &mut self.in_lanes {
            vectorized!(simd => in_lanes.equalise(simd, output));
        }
        for (lane, pass) in &apart {
            output.set_frame(*lane, pass);
        }
    }
}

/// The formulas above for one frame.
fn in_double(frame: &Matched, m: &Matrix, v: &[f64]) -> Pass {
    let (n, lambda) = (v.len(), frame.lambda());
    let residual = frame.r() - &lambda * m;
    // Solving keeps the digits that a product with the inverse would cancel at high SNR.
    let system = Matrix::from_fn(n, n, |i, j| lambda[(i, j)] * v[j] + f64::from(i == j));
    let right = Matrix::from_fn(n, n + m.columns(), |i, j| {
        if j < n { lambda[(i, j)] } else { residual[(i, j - n)] }
    });
    drop(lambda);
    let solved = system.solve(&right);
    let b = diagonal(&solved);
    let u = solved.select_columns(&Vec::from_iter(n..solved.columns()));
    let sinr = |i: usize| b[i].max(0.0) / (1.0 - v[i] * b[i]).max(f64::EPSILON);
    Pass { z: m + unbiased(&u, &b), sinrs: Some((0..n).map(sinr).collect()) }
}

/// The same for all frames at once, in single precision.
struct InLanes {
    encoder: Encoder,
    mmse: SoftMmse<ComplexLanes>,
    lambda: Vec<ComplexLanes>,
    r: Vec<ComplexLanes>,
    priors: Vec<SoftSymbols>,
    seen: Vec<Observation>,
}

impl InLanes {
    fn new(air: &Air) -> Self {
        let n = air.block_length();
        Self {
            encoder: air.encoder.clone(),
            mmse: SoftMmse::new(n),
            lambda: vec![ComplexLanes::ZERO; n * n],
            r: air.matched.clone(),
            priors: vec![SoftSymbols::default(); n],
            seen: vec![Observation::default(); n],
        }
    }

    #[simd]
    fn start<S: Simd>(&mut self, simd: S, air: &Air) {
        self.encoder.gram(simd, &air.snrs, &mut self.lambda); // (4)
        self.r.copy_from_slice(&air.matched);
        for block in self.r.chunks_exact_mut(air.block_length()) {
            self.encoder.decode(simd, block);
        }
    }

    #[simd]
    fn equalise<S: Simd>(&mut self, simd: S, output: &mut Output) {
        let n = self.priors.len();
        for (values, r) in output.estimates.chunks_exact_mut(n).beside(self.r.chunks_exact(n)) {
            for (prior, &m) in self.priors.iter_mut().beside(&*values) {
                prior.mean = m;
            }
            self.mmse.equalise(simd, &self.lambda, r, &self.priors, &mut self.seen);
            for (value, seen) in values.iter_mut().beside(&self.seen) {
                value.store(
                    seen.matched.load(simd) * (splat(simd, 1.0) / seen.precision.load(simd)),
                );
            }
        }
        output.sinrs.copy_from_slice(self.mmse.precisions());
    }
}
