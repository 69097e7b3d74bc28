//! Joins transmitter, channel and detector in the turbo loop of Fig. 1.

use shared::Result;
use shared::outside::Outside;
use shared::parameters::{Form, Review};
use shared::probe::{Recording, View};
use shared::simulation::{Model, Theory};
use shared::turbo::{self, Detector, Outer, TurboLink};

use crate::air::{Frame, JammedAir};
use crate::detectors::{Checked, app, genie, mmse};
use crate::transmitter::code;
use crate::{Feedback, Params, Receiver, Scheme, views};

impl Params {
    /// The link with a detector of your own. With the `receiver` genie it makes one pass, and its
    /// priors are the bits that were sent.
    pub fn link_with(&self, detector: impl Detector<Frame>) -> Result<TurboLink> {
        self.review(&mut Review::around(self))?;
        TurboLink::new(self.outer()?, JammedAir::new(self)?, detector)
    }

    pub(crate) fn outer(&self) -> Result<Outer> {
        let code = code()?;
        let mut outer =
            Outer::filling(code, self.puncturing, self.coded_bits(), self.passes(), self.form)?;
        outer.feedback = match (self.receiver, self.feedback) {
            (Receiver::Genie, _) => turbo::Feedback::Genie,
            (_, Feedback::Extrinsic) => turbo::Feedback::Extrinsic,
            (_, Feedback::Posterior) => turbo::Feedback::Posterior,
        };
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

    fn data_bits(&self) -> Option<f64> {
        Some(self.data_bits_per_symbol())
    }

    fn review(&self, review: &mut Review) -> Result<()> {
        self.examine(review)?;
        self.puncturing.review(review, &code()?, self.conditions.ebn0_db.is_some());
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

    fn views(&self, recording: &Recording, _: &[usize]) -> Vec<View> {
        views::all(self, recording)
    }

    fn validate(&self) -> Result<()> {
        self.review(&mut Review::new(self))
    }

    /// The fast forms were corrected where they take a second look, and where their limit on the
    /// SNR must keep the weights of a block's subcarriers in proportion.
    fn revision(&self) -> u32 {
        u32::from(match self.scheme {
            Scheme::G3 => self.limits_a_wrong_model(),
            Scheme::Sm => {
                self.form == Form::Fast && self.may_outrun_precision() && self.affords_second_look()
            }
        })
    }

    fn turbo_link_around(&self, outside: Outside) -> Result<TurboLink> {
        TurboLink::around(self.outer()?, JammedAir::new(self)?, outside)
    }

    fn turbo_link(&self) -> Result<TurboLink> {
        self.validate()?;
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
                Checked::new(self, app::Fast::new(self, outer.llr_clip), app::literal),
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
