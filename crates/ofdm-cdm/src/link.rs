//! Joins transmitter, channel and detector in the turbo loop of Fig. 2.

use shared::batch::frame;
use shared::channel::{Csi, multiply};
use shared::modulation::Constellation;
use shared::parameters::{Form, Review};
use shared::probe::{self, Recording, View};
use shared::simd::*;
use shared::simulation::{Batch, Model, Stream};
use shared::turbo::{Air, Detector, Feedback, Outer, TurboLink};
use shared::{Complex, Matrix, Result};

use crate::channel::Medium;
use crate::transmitter::{code, constellation, spread, walsh_matrix};
use crate::{Params, Receiver, detectors, views};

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

impl Params {
    /// The link with a detector of your own. `receiver` matters only if it is the genie, which
    /// makes one pass on the bits that were sent.
    pub fn link_with(&self, detector: impl Detector<Frame>) -> Result<TurboLink> {
        TurboLink::new(self.outer()?, SpreadAir::new(self), detector)
    }

    fn outer(&self) -> Result<Outer> {
        self.check()?;
        self.check_work()?;
        let code = code(self)?;
        let mut outer =
            Outer::filling(code, self.puncturing, self.coded_bits, self.passes(), self.form)?;
        outer.llr_clip = self.llr_clip;
        if self.receiver == Receiver::Genie {
            outer.feedback = Feedback::Genie;
        }
        Ok(outer)
    }
}

impl Model for Params {
    fn name(&self) -> &'static str {
        "ofdm-cdm"
    }

    fn snr_flag(&self) -> &'static str {
        "ebn0"
    }

    fn review(&self, review: &mut Review) -> Result<()> {
        self.examine(review)?;
        self.puncturing.review(review, &code(self)?, self.conditions.esn0_db.is_none());
        Ok(())
    }

    fn decisions(&self) -> usize {
        self.outer().map_or(0, |outer| outer.data_bits * outer.passes)
    }

    fn views(&self, recording: &Recording, passes: &[usize]) -> Vec<View> {
        views::all(self, recording, passes)
    }

    fn validate(&self) -> Result<()> {
        self.outer()?.validate()
    }

    fn turbo_link(&self) -> Result<TurboLink> {
        match self.form {
            Form::Literal => self.link_with(detectors::Literal::new(self)),
            _ => {
                TurboLink::batched(self.outer()?, SpreadAir::new(self), detectors::Fast::new(self))
            }
        }
    }
}
