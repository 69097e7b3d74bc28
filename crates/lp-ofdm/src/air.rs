//! From the mapper to what the receiver knows of a frame.

use shared::batch::frame;
use shared::channel::Csi;
use shared::modulation::Constellation;
use shared::probe;
use shared::simd::*;
use shared::simulation::{Batch, Stream};
use shared::turbo::Air;
use shared::{Complex, Matrix, Result};

use crate::Params;
use crate::channel::Medium;
use crate::transmitter::{Precoder, constellation, precoding_matrix};

/// What the receiver knows of one frame. Each L consecutive values are a block r = HΘx + n of (3).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// r.
    pub received: Vec<Complex>,
    /// The diagonal of H, or with a channel error its estimate.
    pub gains: Vec<Complex>,
    /// Θ, of size L × L.
    pub precoder: Matrix,
    /// σ², the variance of n, which includes what a channel error adds.
    pub noise_variance: f64,
    /// The points that x is taken from.
    pub constellation: Constellation,
}

impl Frame {
    /// r and C = HΘ of block number `block`, as in (4).
    pub fn block(&self, block: usize) -> (Matrix, Matrix) {
        let size = self.precoder.rows();
        let place = block * size..(block + 1) * size;
        (
            Matrix::vector(&self.received[place.clone()]),
            Matrix::diagonal(&self.gains[place]) * &self.precoder,
        )
    }
}

/// The link of Fig. 1 from the mapper to the deprecoder's input.
pub(crate) struct PrecodedAir {
    pub(crate) constellation: Constellation,
    pub(crate) precoder: Precoder,
    /// What the receiver reckons with: σ² + V.
    pub(crate) noise_variance: f64,
    pub(crate) received: Vec<ComplexLanes>,
    pub(crate) gains: Vec<ComplexLanes>,
    medium: Medium,
    /// σ².
    thermal_variance: f64,
    csi: Csi,
}

impl PrecodedAir {
    pub(crate) fn new(params: &Params) -> Result<Self> {
        Ok(Self {
            constellation: constellation(params),
            precoder: Precoder::new(params.precoder_size),
            noise_variance: params.noise_variance() + params.csi().error_variance(),
            thermal_variance: params.noise_variance(),
            csi: params.csi(),
            received: vec![ComplexLanes::ZERO; params.symbols()],
            gains: vec![ComplexLanes::ONE; params.symbols()],
            medium: Medium::new(params)?,
        })
    }
}

impl Air for PrecodedAir {
    type Frame = Frame;

    fn transmit(&mut self, batch: &Batch, bits: &[Bits]) {
        let signal = &mut self.received;
        self.constellation.map_batch(bits, signal);
        probe::mapper(self.constellation.points(), signal);
        vectorized!(simd => self.precoder.precode(simd, signal));
        self.medium.send(batch, signal, &mut self.gains);
        batch.random(Stream::Noise).add_gaussians(self.thermal_variance, signal);
        self.csi.estimate(&mut batch.random(Stream::ChannelEstimate), &mut self.gains);
        probe::receiver(&self.gains, || self.noise_variance, signal);
    }

    fn frame(&self, lane: usize) -> Frame {
        Frame {
            received: frame(&self.received, lane),
            gains: frame(&self.gains, lane),
            precoder: precoding_matrix(self.precoder.size),
            noise_variance: self.noise_variance,
            constellation: self.constellation.clone(),
        }
    }
}
