//! Joins transmitter, channel and detector in the turbo loop of Fig. 1.

use shared::batch::frame;
use shared::channel::Realisation;
use shared::modulation::Constellation;
use shared::parameters::{Form, Review};
use shared::probe::{self, Recording, View, name};
use shared::simd::*;
use shared::simulation::{Batch, Model};
use shared::space_time::Design;
use shared::turbo::{Air, Detector, Feedback, Outer, TurboLink};
use shared::{Complex, Result};

use crate::channel::Medium;
use crate::detectors::{Checked, app, genie, mmse};
use crate::transmitter::{Encoder, code, constellation};
use crate::{Knowledge, Params, Receiver, views};

/// What the receiver knows of one frame: y = α Σ h x + γ g b + v of (1), without x, b and v.
///
/// The innermost index counts subcarriers through all OFDM symbols. Each run of `design.slots()`
/// of them is a block.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// y, by receive antenna.
    pub received: Vec<Vec<Complex>>,
    /// h, by receive and then transmit antenna. With a channel error, its estimate.
    pub gains: Vec<Vec<Vec<Complex>>>,
    /// g, by receive antenna.
    pub interferer_gains: Vec<Vec<Complex>>,
    /// γ.
    pub hits: Vec<bool>,
    /// N0, the variance of v, which includes what a channel error adds.
    pub noise_variance: f64,
    /// r_b, the power of b.
    pub tone_power: f64,
    /// N_I = ρ r_b.
    pub interference_power: f64,
    /// How much of this knowledge of the interferer a detector is meant to use.
    pub knowledge: Knowledge,
    /// The code matrix, which makes x from a block's symbols.
    pub design: Design,
    /// α.
    pub amplitude: f64,
    /// The points that the symbols are taken from.
    pub constellation: Constellation,
}

impl Frame {
    fn record(&self) {
        probe::set(views::AMPLITUDE, || self.amplitude);
        probe::set(name::CHANNEL, || self.gains.clone());
        probe::set(views::INTERFERER_CHANNEL, || self.interferer_gains.clone());
        probe::set("hits", || self.hits.clone());
        probe::set("tone_power", || self.tone_power);
        probe::set(name::NOISE_VARIANCE, || self.noise_variance);
        probe::set(name::RECEIVED, || self.received.clone());
    }
}

/// The link from the mapper to the outputs of the OFDM demodulators.
pub(crate) struct JammedAir {
    pub(crate) params: Params,
    pub(crate) constellation: Constellation,
    pub(crate) encoder: Encoder,
    pub(crate) medium: Medium,
    symbols: Vec<ComplexLanes>,
}

impl JammedAir {
    pub(crate) fn new(params: &Params) -> Result<Self> {
        Ok(Self {
            params: params.clone(),
            constellation: constellation(params),
            encoder: Encoder::new(params),
            medium: Medium::new(params)?,
            symbols: vec![ComplexLanes::ZERO; params.symbols()],
        })
    }
}

impl Air for JammedAir {
    type Frame = Frame;

    fn transmit(&mut self, batch: &Batch, bits: &[Bits]) {
        self.constellation.map_batch(bits, &mut self.symbols);
        probe::mapper(self.constellation.points(), &self.symbols);
        self.medium.send(batch, &self.encoder, &self.symbols);
    }

    fn frame(&self, lane: usize) -> Frame {
        let (params, antennas) = (&self.params, &self.medium.antennas);
        let gains = |link: &Realisation| -> Vec<Complex> {
            (0..params.ofdm_symbols).flat_map(|symbol| frame(link.response(symbol), lane)).collect()
        };
        let frame = Frame {
            received: antennas.iter().map(|antenna| frame(&antenna.received, lane)).collect(),
            gains: antennas
                .iter()
                .map(|antenna| antenna.links.iter().map(gains).collect())
                .collect(),
            interferer_gains: antennas
                .iter()
                .map(|antenna| gains(&antenna.interferer_link))
                .collect(),
            hits: frame(&self.medium.interferer.hits, lane),
            noise_variance: params.assumed_noise_variance(),
            tone_power: params.tone_power(),
            interference_power: params.interference_power(),
            knowledge: params.knowledge,
            design: self.encoder.design.clone(),
            amplitude: self.encoder.amplitude,
            constellation: self.constellation.clone(),
        };
        frame.record();
        frame
    }
}

impl Params {
    /// The link with a detector of your own. With the `receiver` genie it makes one pass, and its
    /// priors are the bits that were sent.
    pub fn link_with(&self, detector: impl Detector<Frame>) -> Result<TurboLink> {
        TurboLink::new(self.outer()?, JammedAir::new(self)?, detector)
    }

    fn outer(&self) -> Result<Outer> {
        self.check()?;
        let code = code()?;
        let mut outer =
            Outer::filling(code, self.puncturing, self.coded_bits(), self.passes(), self.form)?;
        if self.receiver == Receiver::Genie {
            outer.feedback = Feedback::Genie;
        }
        Ok(outer)
    }
}

impl Model for Params {
    fn name(&self) -> &'static str {
        "osfbc-mti"
    }

    fn snr_flag(&self) -> &'static str {
        "snr"
    }

    fn review(&self, review: &mut Review) -> Result<()> {
        self.examine(review)?;
        self.puncturing.review(review, &code()?, self.conditions.ebn0_db.is_some());
        Ok(())
    }

    fn views(&self, recording: &Recording, _: &[usize]) -> Vec<View> {
        views::all(self, recording)
    }

    fn validate(&self) -> Result<()> {
        self.outer()?.validate()
    }

    /// The fast forms had an error floor where they now take a second look.
    fn revision(&self) -> u32 {
        u32::from(
            self.form == Form::Fast && self.may_outrun_precision() && self.affords_second_look(),
        )
    }

    fn turbo_link(&self) -> Result<TurboLink> {
        let (outer, air) = (self.outer()?, JammedAir::new(self)?);
        match (self.receiver, self.form) {
            (Receiver::Mmse, Form::Literal) => TurboLink::new(outer, air, mmse::literal),
            (Receiver::Mmse, _) => TurboLink::batched(
                outer,
                air,
                Checked::new(self, mmse::Fast::new(self), mmse::literal),
            ),
            (Receiver::App, Form::Literal) => TurboLink::new(outer, air, app::literal),
            (Receiver::App, _) => TurboLink::batched(
                outer,
                air,
                Checked::new(self, app::Fast::new(self), app::literal),
            ),
            (Receiver::Genie, Form::Literal) => TurboLink::new(outer, air, genie::literal),
            (Receiver::Genie, _) => TurboLink::batched(
                outer,
                air,
                Checked::new(self, genie::Fast::new(self), genie::literal),
            ),
        }
    }
}
