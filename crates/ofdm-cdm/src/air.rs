//! From the mapper to what the receiver knows of a frame.

use shared::batch::frame;
use shared::channel::{Csi, multiply};
use shared::modulation::Constellation;
use shared::probe;
use shared::simd::*;
use shared::simulation::{Batch, Stream};
use shared::turbo::Air;
use shared::{Complex, Matrix};

use crate::Params;
use crate::channel::Medium;
use crate::transmitter::{constellation, spread, walsh_matrix};

/// What the receiver knows of one frame. Each N consecutive values are a block y = HWz + n of (31).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// y.
    pub received: Vec<Complex>,
    /// The diagonal of H, or with a channel error its estimate.
    pub gains: Vec<Complex>,
    /// W, of size N × N.
    pub spreader: Matrix,
    /// N0, the variance of n, which includes what a channel error adds.
    pub noise_variance: f64,
    /// The points that z is taken from.
    pub constellation: Constellation,
}

/// The link of Fig. 1 from the mapper to the detector's input.
pub(crate) struct SpreadAir {
    pub(crate) constellation: Constellation,
    pub(crate) spreading: usize,
    /// What the receiver reckons with: N0 + V.
    pub(crate) noise_variance: f64,
    pub(crate) received: Vec<ComplexLanes>,
    pub(crate) gains: Vec<ComplexLanes>,
    medium: Medium,
    /// N0.
    thermal_variance: f64,
    csi: Csi,
}

impl SpreadAir {
    pub(crate) fn new(params: &Params) -> Self {
        Self {
            constellation: constellation(params),
            spreading: params.spreading,
            noise_variance: params.noise_variance() + params.csi().error_variance(),
            thermal_variance: params.noise_variance(),
            csi: params.csi(),
            received: vec![ComplexLanes::ZERO; params.chips()],
            gains: vec![ComplexLanes::ONE; params.chips()],
            medium: Medium::new(params),
        }
    }
}

impl Air for SpreadAir {
    type Frame = Frame;

    fn transmit(&mut self, batch: &Batch, bits: &[Bits]) {
        let signal = &mut self.received;
        self.constellation.map_batch(bits, signal); // (1)
        probe::mapper(self.constellation.points(), signal);
        vectorized!(simd => spread(simd, signal, self.spreading)); // (5)
        self.medium.draw(batch, &mut self.gains);
        multiply(&self.gains, signal); // (10)
        batch.random(Stream::Noise).add_gaussians(self.thermal_variance, signal);
        self.csi.estimate(&mut batch.random(Stream::ChannelEstimate), &mut self.gains);
        probe::receiver(&self.gains, || self.noise_variance, signal);
    }

    fn frame(&self, lane: usize) -> Frame {
        Frame {
            received: frame(&self.received, lane),
            gains: frame(&self.gains, lane),
            spreader: walsh_matrix(self.spreading),
            noise_variance: self.noise_variance,
            constellation: self.constellation.clone(),
        }
    }
}
