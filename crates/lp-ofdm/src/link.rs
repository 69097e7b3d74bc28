//! Joins transmitter, channel and detector in the turbo loop of Fig. 2.

use shared::Result;
use shared::outside::Outside;
use shared::parameters::{Form, Review};
use shared::probe::{Recording, View};
use shared::simulation::{Model, Theory};
use shared::turbo::{self, Detector, Outer, TurboLink};

use crate::air::{self, Frame};
use crate::detectors::{map, mmse_ic};
use crate::transmitter::code;
use crate::{Feedback, Params, Receiver, views};

impl Params {
    /// The link with a detector of your own. `receiver` still decides the number of passes and,
    /// with `feedback`, what the priors are.
    pub fn link_with(&self, detector: impl Detector<Frame>) -> Result<TurboLink> {
        self.review(&mut Review::around(self))?;
        TurboLink::new(self.outer()?, air::new(self)?, detector)
    }

    pub(crate) fn outer(&self) -> Result<Outer> {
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

    fn data_bits(&self) -> Option<f64> {
        Some(self.data_bits_per_symbol())
    }

    fn review(&self, review: &mut Review) -> Result<()> {
        self.examine(review)?;
        self.puncturing.review(review, &code()?, self.conditions.esn0_db.is_none());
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
        TurboLink::around(self.outer()?, air::new(self)?, outside)
    }

    fn turbo_link(&self) -> Result<TurboLink> {
        self.validate()?;
        let (outer, air) = (self.outer()?, air::new(self)?);
        match (self.receiver, self.form) {
            (Receiver::Map, Form::Literal) => TurboLink::new(outer, air, map::literal),
            (Receiver::Map, _) => TurboLink::batched(outer, air, map::Fast::new(self)),
            (_, Form::Literal) => TurboLink::new(outer, air, mmse_ic::Literal::new(self)),
            _ => TurboLink::batched(outer, air, mmse_ic::Fast::new(self)),
        }
    }
}
