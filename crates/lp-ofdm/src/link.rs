//! Joins transmitter, channel and detector in the turbo loop of Fig. 2.

use shared::batch::frame;
use shared::channel::Csi;
use shared::modulation::Constellation;
use shared::parameters::{Form, Review};
use shared::probe::{self, Recording, View};
use shared::simd::*;
use shared::simulation::{Batch, Model, Stream};
use shared::turbo::{self, Air, Detector, Outer, TurboLink};
use shared::{Complex, Matrix, Result};

use crate::channel::Medium;
use crate::detectors::{map, mmse_ic};
use crate::transmitter::{Precoder, code, constellation, precoding_matrix};
use crate::{Feedback, Params, Receiver, views};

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

impl Params {
    /// The link with a detector of your own. `receiver` still decides the number of passes and,
    /// with `feedback`, what the priors are.
    pub fn link_with(&self, detector: impl Detector<Frame>) -> Result<TurboLink> {
        TurboLink::new(self.outer()?, PrecodedAir::new(self)?, detector)
    }

    fn outer(&self) -> Result<Outer> {
        self.check()?;
        let bits = self.symbols() * self.modulation.bits();
        let mut outer = Outer::filling(code()?, self.puncturing, bits, self.passes(), self.form)?;
        outer.feedback = match (self.receiver, self.feedback) {
            (Receiver::Genie, _) => turbo::Feedback::Genie,
            (Receiver::Map, _) | (_, Feedback::Extrinsic) => turbo::Feedback::Extrinsic,
            (_, Feedback::Posterior | Feedback::Ep) => turbo::Feedback::Posterior,
        };
        Ok(outer)
    }
}

impl Model for Params {
    fn name(&self) -> &'static str {
        "lp-ofdm"
    }

    fn snr_flag(&self) -> &'static str {
        "ebn0"
    }

    fn review(&self, review: &mut Review) -> Result<()> {
        self.examine(review)?;
        self.puncturing.review(review, &code()?, self.conditions.esn0_db.is_none());
        Ok(())
    }

    fn views(&self, recording: &Recording, passes: &[usize]) -> Vec<View> {
        views::all(self, recording, passes)
    }

    fn validate(&self) -> Result<()> {
        self.outer()?.validate()
    }

    fn turbo_link(&self) -> Result<TurboLink> {
        let (outer, air) = (self.outer()?, PrecodedAir::new(self)?);
        match (self.receiver, self.form) {
            (Receiver::Map, Form::Literal) => TurboLink::new(outer, air, map::literal),
            (Receiver::Map, _) => TurboLink::batched(outer, air, map::Fast::new(self)),
            (_, Form::Literal) => TurboLink::new(outer, air, mmse_ic::Literal::new(self)),
            _ => TurboLink::batched(outer, air, mmse_ic::Fast::new(self)),
        }
    }
}
