//! Which formulas hold for which parameters. `docs/ofdm-cdm.md` lists them.

use shared::Result;
use shared::coding::LLR_CLIP;
use shared::simulation::Theory;
use shared::spreading::{Filter, SpreadLink};

use crate::detectors::Method;
use crate::{Channel, Params, Receiver};

/// LLRs are wrong by more than this so rarely that a clip here changes no rate that can be counted.
const LEAST_HARMLESS_CLIP: f64 = 20.0;

impl Params {
    fn spread_link(&self) -> Result<SpreadLink> {
        Ok(SpreadLink {
            outer: self.outer()?,
            modulation: self.modulation,
            labelling: self.labelling,
            demaps_with_priors: true,
            symbols_per_variance: 1,
            block_size: self.spreading,
            fades: self.channel != Channel::Awgn,
            noise_variance: self.noise_variance(),
            error_variance: self.csi().error_variance(),
        })
    }

    pub(crate) fn add_formulas(&self, theory: &mut Theory) -> Result<()> {
        if self.channel == Channel::Wssus {
            theory.note(
                "wssus has no formulas: a frame on it meets neither one channel nor independent \
                 gains",
            );
            return Ok(());
        }
        if self.llr_clip < LEAST_HARMLESS_CLIP {
            theory.note("the union bound and the prediction need an --llr-clip of 20 or more");
            return Ok(());
        }
        let link = self.spread_link()?;
        // SIC reckons with interference even where there is none.
        let ends_with_sic = Method::of(self, self.passes()) == Method::Sic && self.spreading > 1;
        let is_ideal = self.receiver == Receiver::Genie || !(link.interferes() || ends_with_sic);
        link.add_union_bound(theory, is_ideal);
        if self.receiver == Receiver::Map && link.interferes() {
            theory.note("--receiver map has no prediction, as it is no linear filter");
        } else if self.llr_clip > LLR_CLIP && link.interferes() {
            theory.note(
                "the prediction needs an --llr-clip of 30 at most, as a higher one lets wrong soft \
                 symbols do more harm",
            );
        } else {
            link.add_prediction(theory, |pass| match Method::of(self, pass) {
                Method::SsbMmse => Filter::PerSymbol,
                Method::ScbMmse => Filter::PerCarrier,
                Method::ScbCommon | Method::Map => Filter::Mmse,
                Method::Sic => Filter::Unfiltered,
            });
        }
        Ok(())
    }

    pub(crate) fn carried_per_bit(&self) -> Option<f64> {
        self.spread_link().ok().filter(|_| self.channel != Channel::Wssus)?.information_per_bit()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use shared::simulation::Nature;
    use shared::testing::{assert_prediction_holds, formulas, parse, rows};

    #[test]
    fn every_pass_lies_within_0_15_db_of_its_prediction() {
        for (flags, ebn0_db) in [
            ("receiver=hybrid", 4.0),
            ("receiver=ssb-mmse modulation=16qam", 7.0),
            ("receiver=scb-mmse modulation=16qam", 7.5),
            ("receiver=genie modulation=16qam", 6.0),
        ] {
            assert_prediction_holds(parse::<Params>(flags), ebn0_db, 16);
        }
    }

    #[test]
    fn the_prediction_follows_what_natural_labels_gain_from_priors() {
        let flags = "receiver=scb-mmse modulation=16qam labelling=natural iterations=3";
        let counted = rows(parse::<Params>(&format!("{flags} ebn0=8")), 16)[2].value;
        let [high, low] =
            [7.85, 8.15].map(|db| formulas::<Params>(flags, Nature::Prediction, db)[2].value);
        assert!((low..high).contains(&counted), "{low} {counted} {high}");
    }

    #[test]
    fn the_union_bound_lies_just_above_the_genie() {
        let bound = formulas::<Params>("", Nature::Bound, 5.0).remove(0);
        assert_eq!((bound.curve.as_str(), bound.iteration), ("bound: union bound of the genie", 4));
        let counted = rows(parse::<Params>("receiver=genie ebn0=5"), 64)[0].value;
        assert!((1.0..2.0).contains(&(bound.value / counted)), "{bound:?} {counted}");
    }

    #[test]
    fn the_limit_charges_for_the_guard_interval() {
        // Rate 1/2 on BPSK needs 0.19 dB, and a fifth of the energy is lost: 0.97 dB.
        assert!((formulas::<Params>("channel=awgn", Nature::Limit, 4.0)[0].x - 1.16).abs() < 0.02);
    }

    #[test]
    fn where_the_prediction_fails_it_is_left_out() {
        for (flags, passes) in [
            ("modulation=16qam", 3),
            ("modulation=16qam receiver=sic", 0),
            ("receiver=map", 0),
            ("coded-bits=512", 0),
            ("llr-clip=3", 0),
            ("puncture=111001", 0),
            ("channel=wssus", 0),
        ] {
            assert_eq!(formulas::<Params>(flags, Nature::Prediction, 6.0).len(), passes, "{flags}");
        }
    }
}
