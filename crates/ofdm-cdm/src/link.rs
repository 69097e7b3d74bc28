//! Joins transmitter, channel and detector in the turbo loop of Fig. 2.

use shared::Result;
use shared::outside::Outside;
use shared::parameters::{Form, Review};
use shared::probe::{Recording, View};
use shared::simulation::{Model, Theory};
use shared::turbo::{Detector, Feedback, Outer, TurboLink};

use crate::air::{self, Frame};
use crate::transmitter::code;
use crate::{Params, Receiver, detectors, views};

impl Params {
    /// The link with a detector of your own. `receiver` matters only if it is the genie, which
    /// makes one pass on the bits that were sent.
    pub fn link_with(&self, detector: impl Detector<Frame>) -> Result<TurboLink> {
        self.review(&mut Review::around(self))?;
        TurboLink::new(self.outer()?, air::new(self), detector)
    }

    pub(crate) fn outer(&self) -> Result<Outer> {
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

    fn data_bits(&self) -> Option<f64> {
        Some(self.data_bits_per_symbol())
    }

    fn review(&self, review: &mut Review) -> Result<()> {
        self.examine(review)?;
        self.puncturing.review(review, &code(self)?, self.conditions.esn0_db.is_none());
        self.outer()?.validate()
    }

    fn decisions(&self) -> usize {
        self.validate()
            .and_then(|()| self.outer())
            .map_or(0, |outer| outer.data_bits * outer.passes)
    }

    fn theory(&self, theory: &mut Theory) -> Result<()> {
        self.add_formulas(theory)
    }

    fn information_per_bit(&self) -> Option<f64> {
        self.carried_per_bit()
    }

    fn views(&self, recording: &Recording, passes: &[usize]) -> Vec<View> {
        views::all(self, recording, passes)
    }

    fn validate(&self) -> Result<()> {
        self.review(&mut Review::new(self))
    }

    fn turbo_link_around(&self, outside: Outside) -> Result<TurboLink> {
        TurboLink::around(self.outer()?, air::new(self), outside)
    }

    fn turbo_link(&self) -> Result<TurboLink> {
        self.validate()?;
        match self.form {
            Form::Literal => self.link_with(detectors::Literal::new(self)),
            _ => TurboLink::batched(self.outer()?, air::new(self), detectors::Fast::new(self)),
        }
    }
}
