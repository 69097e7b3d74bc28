//! V-BLAST in O(N³): P = Cᴴ diag(1/(d + a)) C needs no inversion, and is downdated after each
//! decision by [`Shrinking`].

use shared::batch::{PerFrame, lanes_of};
use shared::equaliser::nulling::Shrinking;
use shared::simd::*;
use shared::{Complex, Matrix};

use super::{loading, most_reliable};
use crate::Params;
use crate::air::{Air, Matched};
use crate::detectors::precision::{MAX_LANE_LENGTH, needing_double};
use crate::detectors::{Detector, Output};
use crate::transmitter::Encoder;

/// The gain 1 - aP_kk is held above this, where rounding would make it zero.
const LEAST_GAIN: f32 = 1e-12;

struct Fast {
    loading: f64,
    /// `None` if the blocks are too long.
    in_lanes: Option<InLanes>,
}

pub(crate) fn fast(params: &Params, air: &Air) -> Box<dyn Detector> {
    let fits = params.block_length <= MAX_LANE_LENGTH;
    Box::new(Fast { loading: loading(params), in_lanes: fits.then(|| InLanes::new(params, air)) })
}

impl Detector for Fast {
    fn estimate(&mut self, air: &Air, _: usize, output: &mut Output) {
        let a = self.loading as f32;
        if let Some(in_lanes) = &mut self.in_lanes {
            vectorized!(simd => in_lanes.detect(simd, air, a, &mut output.estimates));
        }
        for lane in lanes_of(needing_double(air, &Lanes::splat(a)), air.frames) {
            output.set_frame(lane, &in_double(&air.matched(lane), self.loading).into());
        }
    }
}

/// One frame. What is decided leaves `p` and `x`, so that they shrink as it goes.
fn in_double(frame: &Matched, a: f64) -> Matrix {
    let columns = |matrix: Matrix| -> Vec<Vec<Complex>> {
        matrix.to_vec().chunks(matrix.rows()).map(<[_]>::to_vec).collect()
    };
    let mut p = columns(frame.despread(|d| 1.0 / (d + a), frame.code));
    let mut x = columns(frame.despread(|d| 1.0 / (d + a), &frame.matched));
    let least_variance = frame.snrs.iter().map(|d| 1.0 / (d + a)).fold(f64::MAX, f64::min);
    let (mut z, mut undecided) = (&frame.matched * 0.0, Vec::from_iter(0..p.len()));
    while !undecided.is_empty() {
        let best = most_reliable(&Vec::from_iter((0..p.len()).map(|i| p[i][i].re)));
        let (k, mut column) = (undecided.remove(best), p.remove(best));
        let variance = column.remove(best).re.max(least_variance);
        let add_column = |factor: Complex, values: &mut [Complex]| {
            values.iter_mut().zip(&column).for_each(|(value, entry)| *value += entry * factor);
        };
        for (block, x) in x.iter_mut().enumerate() {
            let x_k = x.remove(best);
            z[(k, block)] = x_k / (1.0 - a * variance).max(LEAST_GAIN.into());
            let decision = frame.constellation.points()[frame.constellation.nearest(z[(k, block)])];
            add_column((decision - x_k) / variance, x);
        }
        for other in &mut p {
            add_column(-other.remove(best) / variance, other);
        }
    }
    z
}

/// All frames at once in single precision, each in its own order.
struct InLanes {
    encoder: Encoder,
    weights: Vec<Lanes>,
    /// P, and x = Pr less what has been cancelled.
    left: Shrinking,
    /// Of each block, the chosen symbol: its estimate, then its decision.
    symbols: Vec<ComplexLanes>,
    labels: Vec<Bits>,
}

impl InLanes {
    fn new(params: &Params, air: &Air) -> Self {
        let n = params.block_length;
        Self {
            encoder: air.encoder.clone(),
            weights: vec![Lanes::ZERO; n],
            left: Shrinking::new(n, params.blocks),
            symbols: vec![ComplexLanes::ZERO; params.blocks],
            labels: vec![0; params.blocks * params.modulation.bits()],
        }
    }

    /// Sets P and x, and returns the least eigenvalue of P, which no variance can fall below.
    #[inline(always)]
    fn start<S: Simd>(&mut self, simd: S, air: &Air, a: f32) -> V<S> {
        let (n, mut least) = (air.block_length(), splat(simd, f32::MAX));
        for (weight, d) in self.weights.iter_mut().beside(&air.snrs) {
            weight.store(splat(simd, 1.0) / (d.load(simd) + a));
            least = least.min(weight.load(simd));
        }
        self.encoder.gram(simd, &self.weights, &mut self.left.inverse);
        for (x, matched) in
            self.left.estimates.chunks_exact_mut(n).beside(air.matched.chunks_exact(n))
        {
            for k in 0..n {
                x[k].store(matched[k].load(simd) * self.weights[k].load(simd));
            }
            self.encoder.decode(simd, x);
        }
        least
    }

    #[simd]
    fn detect<S: Simd>(&mut self, simd: S, air: &Air, a: f32, z: &mut [ComplexLanes]) {
        let (n, least_variance) = (air.block_length(), self.start(simd, air, a));
        for last in (0..n).rev() {
            let variance = self.left.choose(simd, last).max(least_variance);
            let unbias = splat(simd, 1.0) / variance.mul_add(-a, 1.0).max(LEAST_GAIN);
            for (block, symbol) in self.symbols.iter_mut().enumerate() {
                symbol.store(self.left.estimates[block * n + last].load(simd) * unbias);
                for (lane, k) in self.left.symbols[last].0.into_iter().enumerate() {
                    z[block * n + k as usize].set(lane, symbol.get(lane));
                }
            }
            air.constellation.slice_batch(&self.symbols, &mut self.labels);
            air.constellation.map_batch(&self.labels, &mut self.symbols);
            self.left.cancel(simd, last, variance, &self.symbols);
        }
    }
}
