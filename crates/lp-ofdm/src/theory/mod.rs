//! Which formulas hold for which parameters. `docs/lp-ofdm.md` derives them.

pub(crate) mod bounds;
mod outage;

use shared::Result;
use shared::channel::Waveform;
use shared::modulation::Labelling;
use shared::simulation::{Metric, Nature, Theory};
use shared::spreading::{Filter, SpreadLink};

use crate::parameters::LAST_ECHO_SAMPLES;
use crate::{Channel, ChannelNorm, Params, Receiver, Variance};

/// Below this the outage rate's sum over channels is too rough.
const LEAST_OUTAGE: f64 = 1e-8;

impl Params {
    fn spread_link(&self) -> Result<SpreadLink> {
        Ok(SpreadLink {
            outer: self.outer()?,
            modulation: self.modulation,
            labelling: Labelling::Gray,
            demaps_with_priors: false,
            symbols_per_variance: match self.variance {
                Variance::Frame => self.symbols(),
                Variance::Block => self.precoder_size,
                Variance::Symbol => 1,
            },
            block_size: self.precoder_size,
            fades: self.channel != Channel::Awgn,
            noise_variance: self.noise_variance(),
            error_variance: self.csi().error_variance(),
        })
    }

    pub(crate) fn add_formulas(&self, theory: &mut Theory) -> Result<()> {
        if self.channel == Channel::BranE {
            theory.note(
                "on bran-e a frame meets too few independent gains for a union bound, a capacity \
                 or a prediction",
            );
            return self.add_outage(theory);
        }
        let link = self.spread_link()?;
        if link.fades && self.llr_variance == Variance::Frame {
            theory.note("the union bound and the prediction need true LLRs: --llr-variance symbol");
            return Ok(());
        }
        link.add_union_bound(theory, self.receiver == Receiver::Genie || !link.interferes());
        if self.receiver == Receiver::Map && link.interferes() {
            theory.note("--receiver map has no prediction, as it is no linear filter");
            return Ok(());
        }
        link.add_prediction(theory, |pass| match self.receiver {
            Receiver::IcApprox if pass > 1 => Filter::Matched,
            Receiver::IcExact if self.variance == Variance::Symbol => Filter::PerSymbol,
            _ => Filter::Mmse,
        });
        let is_qam = self.modulation.bits_per_axis() > 1;
        if self.receiver == Receiver::IcApprox && is_qam && link.interferes() && self.passes() > 2 {
            theory.note(
                "from 16qam up, ic-approx diverges in some frames before it does in all: after \
                 pass 2 its prediction is too hopeful, by about 0.3 dB",
            );
        }
        Ok(())
    }

    pub(crate) fn carried_per_bit(&self) -> Option<f64> {
        self.spread_link().ok().filter(|_| self.channel != Channel::BranE)?.information_per_bit()
    }

    /// A channel error is left out, as it can only raise the outage rate.
    fn add_outage(&self, theory: &mut Theory) -> Result<()> {
        if self.ofdm_symbols > 1 && self.speed_m_per_s > 0.0 {
            theory.note("the outage rate needs one channel a frame: --ofdm-symbols 1 or --speed 0");
        } else if self.channel_norm == ChannelNorm::Frame {
            theory.note("the outage rate is computed only for --channel-norm average");
        } else if self.waveform == Waveform::Time && self.cyclic_prefix_samples < LAST_ECHO_SAMPLES
        {
            theory.note("the outage rate needs a --cyclic-prefix that covers the last echo");
        } else if self.puncturing.rate() >= 1.0 {
            theory.note("the outage rate needs a code rate below 1");
        } else {
            match outage::rate(self)? {
                rate if rate < LEAST_OUTAGE => {
                    theory.note("the outage rate is left out below 1e-8")
                }
                rate => theory.add(Nature::Limit, "outage rate", self.passes(), Metric::Fer, rate),
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use shared::testing::{assert_prediction_holds, formulas, parse, rows};

    #[test]
    fn every_pass_lies_within_0_15_db_of_its_prediction() {
        for (flags, ebn0_db) in [
            ("receiver=ic-exact", 3.0),
            ("receiver=ic-exact precoder-size=4", 3.5),
            ("receiver=ic-exact modulation=16qam", 7.0),
            ("receiver=ic-exact csi-error=0.1", 4.5),
            ("receiver=ic-exact puncture=111001", 5.0),
            ("receiver=ic-approx", 3.5),
        ] {
            let params: Params = parse(&format!("{flags} feedback=extrinsic ofdm-symbols=16"));
            assert_prediction_holds(params, ebn0_db, 64);
        }
    }

    #[test]
    fn the_union_bound_lies_just_above_the_genie_and_the_plain_link() {
        for (flags, ebn0_db) in [("precoder-size=4", 4.0), ("precoder-size=1", 6.5)] {
            let flags = format!("{flags} receiver=genie ofdm-symbols=16");
            let bound = formulas::<Params>(&flags, Nature::Bound, ebn0_db)[0].value;
            let counted = rows(parse::<Params>(&format!("{flags} ebn0={ebn0_db}")), 256)[0].value;
            assert!((1.0..2.0).contains(&(bound / counted)), "{flags}: {bound} {counted}");
        }
    }

    #[test]
    fn a_long_precoder_has_the_limit_of_gaussian_inputs() {
        // Rate 1/2 on QPSK needs 0.19 and 1.83 dB. Gaussian inputs carry 1 bit in Rayleigh fading
        // where e^x E1(x) = ln 2 for x = N0/Es, which is at 0.99 dB.
        for (flags, expected) in [("channel=awgn", 0.19), ("precoder-size=1", 1.83), ("", 0.99)] {
            let found = formulas::<Params>(flags, Nature::Limit, 4.0)[0].x;
            assert!((found - expected).abs() < 0.02, "{flags}: {found}");
        }
    }

    #[test]
    fn more_frames_fail_than_are_in_outage() {
        let outage = |flags: &str| formulas::<Params>(flags, Nature::Limit, 4.0)[0].value;
        let (plain, precoded) = ("channel=bran-e precoder-size=1", "channel=bran-e");
        assert!(outage(plain) > 1.5 * outage(precoded));
        for flags in [plain, precoded] {
            let counted = rows(parse::<Params>(flags), 512).pop().unwrap();
            assert!(counted.error_frames as f64 > 512.0 * outage(flags), "{counted:?}");
        }
    }

    #[test]
    fn where_the_prediction_fails_it_is_left_out() {
        let coupled = "feedback=extrinsic modulation=16qam precoder-size=4";
        for (flags, ebn0_db, passes) in [
            ("feedback=extrinsic", 3.0, 4),
            ("feedback=posterior", 3.0, 1),
            (coupled, 9.0, 1),
            ("llr-variance=frame", 3.0, 0),
            ("receiver=map precoder-size=4", 3.0, 0),
            ("channel=bran-e", 3.0, 0),
        ] {
            assert_eq!(
                formulas::<Params>(flags, Nature::Prediction, ebn0_db).len(),
                passes,
                "{flags}"
            );
        }
    }
}
