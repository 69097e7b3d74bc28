//! From the mapper to what the receiver knows of a frame.

use shared::channel::multiply;
use shared::modulation::Constellation;
use shared::outside::{Arrays, Batched};
use shared::probe::name;
use shared::simd::*;
use shared::simulation::Batch;
use shared::turbo::{OneTapAir, Path};
use shared::{Complex, Matrix};

use crate::Params;
use crate::channel::Medium;
use crate::transmitter::{constellation, spread, walsh_matrix};

shared::signals! {
    /// What the receiver knows of one frame. Each N consecutive values are a block y = HWz + n
    /// of (31).
    pub struct Frame from |air: &SpreadAir| {
        /// y.
        #[signal(name::RECEIVED)]
        received: Vec<Complex> = Batched::vector(&air.received),
        /// The diagonal of H, or with a channel error its estimate.
        #[signal(name::CHANNEL)]
        gains: Vec<Complex> = Batched::vector(&air.gains),
        /// W, of size N × N.
        #[signal("spreader")]
        spreader: Matrix = walsh_matrix(air.path.spreading),
        /// N0, the variance of n, which includes what a channel error adds.
        #[signal(name::NOISE_VARIANCE)]
        noise_variance: f64 = air.noise_variance,
        /// The points that z is taken from.
        #[signal(name::CONSTELLATION)]
        constellation: Constellation = air.constellation.clone(),
    }
}

/// The link of Fig. 1 from the mapper to the detector's input.
pub(crate) type SpreadAir = OneTapAir<Spread>;

pub(crate) fn new(params: &Params) -> SpreadAir {
    let path = Spread { spreading: params.spreading, medium: Medium::new(params) };
    let (chips, n0) = (params.chips(), params.noise_variance());
    OneTapAir::new(constellation(params), path, chips, n0, params.csi())
}

pub(crate) struct Spread {
    pub(crate) spreading: usize,
    medium: Medium,
}

impl Path for Spread {
    type Frame = Frame;

    fn send(&mut self, batch: &Batch, signal: &mut [ComplexLanes], gains: &mut [ComplexLanes]) {
        vectorized!(simd => spread(simd, signal, self.spreading)); // (5)
        self.medium.draw(batch, gains);
        multiply(gains, signal); // (10)
    }

    fn frame(air: &SpreadAir, lane: usize) -> Frame {
        Frame::of(air, lane)
    }

    fn export(air: &SpreadAir, arrays: &mut Arrays) {
        Frame::export(air, arrays);
        air.path.medium.export(arrays);
    }
}
