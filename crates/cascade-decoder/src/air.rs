//! Fig. 3 from the symbols to the matched filter, for a batch and for one frame.

use shared::batch::{PerFrame, frame};
use shared::modulation::Constellation;
use shared::outside::{Arrays, Batched};
use shared::probe::name;
use shared::simd::*;
use shared::simulation::{Batch, Stream};
use shared::{Complex, Matrix, Result};

use crate::Params;
use crate::channel::Medium;
use crate::transmitter::{Encoder, code_matrix, constellation};

shared::signals! {
    /// What the receiver knows of one frame. Each N consecutive values are a block
    /// y = diag(H) C s + w of (1), and all blocks meet the same gains.
    pub struct Frame from |air: &Air| {
        /// y.
        #[signal(name::RECEIVED)]
        received: Vec<Complex> = Batched::vector(&air.received),
        /// H_k for each of the N subcarriers, or with a channel error its estimate.
        #[signal(name::CHANNEL)]
        gains: Vec<Complex> = Batched::vector(&air.medium.gains),
        /// σ_k², the variance of w on each subcarrier, which includes what a channel error adds.
        #[signal(name::NOISE_VARIANCE)]
        noise_variances: Vec<f64> = air.medium.noise_variances.clone(),
        /// C, of size N × N.
        #[signal("code_matrix")]
        code: Matrix = air.code.clone(),
        /// The points that s is taken from.
        #[signal(name::CONSTELLATION)]
        constellation: Constellation = air.constellation.clone(),
    }
}

/// One frame behind the matched filter, in double precision. Each block is a column.
pub(crate) struct Matched<'a> {
    /// C.
    pub(crate) code: &'a Matrix,
    /// d_k = |H_k|²/σ_k², the diagonal of D_|Hc|² D_|Hw|² in (4).
    pub(crate) snrs: Vec<f64>,
    /// ỹ_k = H_k* y_k/σ_k²: the subcarriers after whitening and the matched filter.
    pub(crate) matched: Matrix,
    /// s, which only the genie looks at.
    pub(crate) sent: Matrix,
    pub(crate) constellation: &'a Constellation,
}

impl Matched<'_> {
    /// Cᴴ diag(`weight`(d_k)) `right`.
    pub(crate) fn despread(&self, weight: impl Fn(f64) -> f64, right: &Matrix) -> Matrix {
        let weighted = |k, i| right[(k, i)] * weight(self.snrs[k]);
        self.code.adjoint() * Matrix::from_fn(right.rows(), right.columns(), weighted)
    }

    /// Λ of (4). It is also R_nn, the covariance of the noise (6).
    pub(crate) fn lambda(&self) -> Matrix {
        self.despread(|d| d, self.code)
    }

    /// r = Λs + n of (5).
    pub(crate) fn r(&self) -> Matrix {
        self.code.adjoint() * &self.matched
    }

    /// The threshold detector: the points nearest to `z`.
    pub(crate) fn slice(&self, z: &Matrix) -> Matrix {
        let nearest = |z: Complex| self.constellation.points()[self.constellation.nearest(z)];
        Matrix::from_fn(z.rows(), z.columns(), |i, block| nearest(z[(i, block)]))
    }
}

/// One frame's `symbols`, with each block of `length` in a column.
pub(crate) fn blocks_of(symbols: &[ComplexLanes], length: usize, lane: usize) -> Matrix {
    Matrix::from_fn(length, symbols.len() / length, |i, block| {
        symbols[block * length + i].get(lane)
    })
}

/// A batch of frames. Symbols and subcarriers are stored block after block.
pub(crate) struct Air {
    pub(crate) constellation: Constellation,
    pub(crate) encoder: Encoder,
    pub(crate) bits: Vec<Bits>,
    /// s.
    pub(crate) sent: Vec<ComplexLanes>,
    /// d_k, as in [`Matched`].
    pub(crate) snrs: Vec<Lanes>,
    /// ỹ, as in [`Matched`].
    pub(crate) matched: Vec<ComplexLanes>,
    /// How many frames are wanted.
    pub(crate) frames: usize,
    code: Matrix,
    medium: Medium,
    /// y.
    received: Vec<ComplexLanes>,
}

impl Air {
    pub(crate) fn new(params: &Params) -> Result<Self> {
        let (code, symbols) = (code_matrix(params), vec![ComplexLanes::ZERO; params.symbols()]);
        Ok(Self {
            constellation: constellation(params),
            encoder: Encoder::new(params, &code),
            bits: vec![0; params.symbols() * params.modulation.bits()],
            sent: symbols.clone(),
            snrs: vec![Lanes::ZERO; params.block_length],
            matched: symbols.clone(),
            frames: 0,
            code,
            medium: Medium::new(params)?,
            received: symbols,
        })
    }

    /// N.
    #[inline]
    pub(crate) fn block_length(&self) -> usize {
        self.snrs.len()
    }

    /// Draws and sends the frames of `batch`.
    pub(crate) fn transmit(&mut self, batch: &Batch) {
        self.frames = batch.frames();
        batch.random(Stream::Data).bits(&mut self.bits);
        self.constellation.map_batch(&self.bits, &mut self.sent);
        self.received.copy_from_slice(&self.sent);
        for block in self.received.chunks_mut(self.snrs.len()) {
            vectorized!(simd => self.encoder.encode(simd, block));
        }
        self.medium.send(batch, &mut self.received); // (1)
        Arrays::record(|arrays| self.export(arrays));
        vectorized!(simd => self.match_channel(simd));
    }

    #[simd]
    fn match_channel<S: Simd>(&mut self, simd: S) {
        let n = self.block_length();
        for k in 0..n {
            let h = self.medium.gains[k].load(simd);
            let precision = (1.0 / self.medium.noise_variances[k]) as f32;
            self.snrs[k].store(h.norm_sqr() * precision);
            for place in (k..self.received.len()).step_by(n) {
                self.matched[place].store(h.conj() * self.received[place].load(simd) * precision);
            }
        }
    }

    /// Adds the signals of the batch to `arrays`.
    pub(crate) fn export(&self, arrays: &mut Arrays) {
        if arrays.wants_sent() {
            arrays.vector(name::BITS, &self.bits);
            arrays.vector(name::SYMBOLS, &self.sent);
        }
        Frame::export(self, arrays);
    }

    /// The frame in `lane`, through a front end of its own in double precision.
    pub(crate) fn matched(&self, lane: usize) -> Matched<'_> {
        let (n, sigma2) = (self.block_length(), &self.medium.noise_variances);
        let (h, y) = (frame(&self.medium.gains, lane), blocks_of(&self.received, n, lane));
        Matched {
            code: &self.code,
            snrs: (0..n).map(|k| h[k].norm_sqr() / sigma2[k]).collect(),
            // (2) and (3), with the whitening gain 1/σ_k.
            matched: Matrix::from_fn(n, y.columns(), |k, b| h[k].conj() * y[(k, b)] / sigma2[k]),
            sent: blocks_of(&self.sent, n, lane),
            constellation: &self.constellation,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_covariance_of_the_noise_is_lambda() {
        let sizes = Params { block_length: 4, blocks: 4096, ..Params::default() };
        let mut air = Air::new(&Params { noise_tilt_db: 15.0, nulls: 1, ..sizes }).unwrap();
        air.transmit(&Batch::new(1, 0, 0));
        for frame in (0..4).map(|lane| air.matched(lane)) {
            let lambda = frame.lambda();
            let noise = frame.r() - &lambda * &frame.sent;
            let covariance = &noise * noise.adjoint() * (1.0 / 4096.0);
            assert!((covariance - &lambda).norm_sqr() < 0.05f64.powi(2) * lambda.norm_sqr());
        }
    }
}
