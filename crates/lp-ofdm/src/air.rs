//! From the mapper to what the receiver knows of a frame.

use shared::modulation::Constellation;
use shared::outside::{Arrays, Batched};
use shared::probe::name;
use shared::simd::*;
use shared::simulation::Batch;
use shared::turbo::{OneTapAir, Path};
use shared::{Complex, Matrix, Result};

use crate::Params;
use crate::channel::Medium;
use crate::transmitter::{Precoder, constellation, precoding_matrix};

shared::signals! {
    /// What the receiver knows of one frame. Each L consecutive values are a block r = HΘx + n
    /// of (3).
    pub struct Frame from |air: &PrecodedAir| {
        /// r.
        #[signal(name::RECEIVED)]
        received: Vec<Complex> = Batched::vector(&air.received),
        /// The diagonal of H, or with a channel error its estimate.
        #[signal(name::CHANNEL)]
        gains: Vec<Complex> = Batched::vector(&air.gains),
        /// Θ, of size L × L.
        #[signal("precoder")]
        precoder: Matrix = precoding_matrix(air.path.precoder.size),
        /// σ², the variance of n, which includes what a channel error adds.
        #[signal(name::NOISE_VARIANCE)]
        noise_variance: f64 = air.noise_variance,
        /// The points that x is taken from.
        #[signal(name::CONSTELLATION)]
        constellation: Constellation = air.constellation.clone(),
    }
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
pub(crate) type PrecodedAir = OneTapAir<Precoded>;

pub(crate) fn new(params: &Params) -> Result<PrecodedAir> {
    let path =
        Precoded { precoder: Precoder::new(params.precoder_size), medium: Medium::new(params)? };
    let (symbols, n0) = (params.symbols(), params.noise_variance());
    Ok(OneTapAir::new(constellation(params), path, symbols, n0, params.csi()))
}

pub(crate) struct Precoded {
    pub(crate) precoder: Precoder,
    medium: Medium,
}

impl Path for Precoded {
    type Frame = Frame;

    fn send(&mut self, batch: &Batch, signal: &mut [ComplexLanes], gains: &mut [ComplexLanes]) {
        vectorized!(simd => self.precoder.precode(simd, signal));
        self.medium.send(batch, signal, gains);
    }

    fn frame(air: &PrecodedAir, lane: usize) -> Frame {
        Frame::of(air, lane)
    }

    fn export(air: &PrecodedAir, arrays: &mut Arrays) {
        Frame::export(air, arrays);
        air.path.medium.export(arrays);
    }
}
