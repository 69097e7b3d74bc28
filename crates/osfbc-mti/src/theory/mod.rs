//! The link's formulas, and the settings in which each holds. `docs/osfbc-mti.md` derives them.

mod information;
mod outage;
mod statistics;
mod union_bound;

pub(crate) use information::block_information;

use shared::Result;
use shared::channel::Waveform;
use shared::simulation::{Metric, Nature, Theory};

use crate::{Fading, Knowledge, Params, Receiver, Tone, ToneSource};

/// A frame that meets so many channels is taken to see their mean.
const MANY_CHANNELS: usize = 16;
/// The subcarriers over whose blocks the capacity limit is averaged. They fix it to about 0.3 dB
/// of SNR. Multiplexing has a block to sum over on each, so it takes half as many.
const LIMIT_SUBCARRIERS: usize = 12_288;

impl Params {
    pub(crate) fn add_formulas(&self, theory: &mut Theory) -> Result<()> {
        if let Some(why) = self.why_not_gaussian() {
            theory.note(why);
            return Ok(());
        }
        if self.channels() < MANY_CHANNELS {
            theory.note("a frame meets too few channels for a union bound or a capacity limit");
            return self.add_outage(theory);
        }
        let is_cut = self.design().symbols() * self.modulation.bits() > information::MOST_BITS;
        theory.note(match (self.puncturing.rate() < 1.0, is_cut) {
            (false, _) => "a code without redundancy has no capacity limit",
            (_, true) => {
                "the capacity limit takes half a block as known, so the true one is higher"
            }
            _ => "the capacity limit is a mean over drawn blocks, good to about 0.3 dB of SNR",
        });
        if let Some(why) = self.why_mismatched() {
            theory.note(why);
            return Ok(());
        }
        let Some(rate) = union_bound::of_genie(self)? else {
            theory.note("the union bound is left out where its sum diverges");
            return Ok(());
        };
        let name = "union bound of the genie in a long frame";
        theory.add(Nature::Bound, name, self.passes(), Metric::Ber, rate);
        if self.receiver != Receiver::Genie {
            theory.note("the union bound holds for the genie, and this receiver may lie above it");
        }
        theory.note(
            "the union bound takes each bit to fade on its own: bits that share an OFDM symbol do \
             not, which can lift the genie above it, most of all at very low rates",
        );
        Ok(())
    }

    fn add_outage(&self, theory: &mut Theory) -> Result<()> {
        match outage::of_genie(self)? {
            Some(rate) => {
                theory.note("the outage rate is a mean over drawn channels, good to about 30 %");
                let name = "outage rate with a block's other symbols known";
                theory.add(Nature::Limit, name, self.passes(), Metric::Fer, rate);
            }
            None => theory.note("the outage rate is left out where it needs too many channels"),
        }
        Ok(())
    }

    /// A channel error and a lack of knowledge are left out, as they can only lower this.
    pub(crate) fn carried_per_bit(&self) -> Option<f64> {
        let rate = self.puncturing.rate();
        if rate >= 1.0 || self.channels() < MANY_CHANNELS || self.why_not_gaussian().is_some() {
            return None;
        }
        let over = |blocks| block_information(self, blocks).ok().map(|bits| bits / rate);
        // Only near the limit is it worth the time to be precise.
        let blocks = LIMIT_SUBCARRIERS / self.design().slots().max(2);
        let rough = over(blocks / 12)?;
        if (rough - 1.0).abs() > 0.15 { Some(rough) } else { over(blocks) }
    }

    /// How often the channels are drawn in a frame.
    fn channels(&self) -> usize {
        if self.fading == Fading::PerFrame { 1 } else { self.ofdm_symbols }
    }

    /// Whether several antennas get the same tone, so that a receiver can null it.
    fn shares_tone(&self) -> bool {
        self.tone_source == ToneSource::Common && self.rx_antennas > 1
    }

    /// What disturbs a subcarrier besides Gaussian noise and tones, if anything does.
    fn why_not_gaussian(&self) -> Option<&'static str> {
        if self.waveform == Waveform::Time && self.cyclic_prefix_samples + 1 < self.taps {
            Some("the formulas need a prefix that is as long as the echoes")
        } else if self.is_jammed() && self.tone == Tone::Constant {
            Some("the formulas need --tone gaussian")
        } else {
            None
        }
    }

    /// Why the genie's LLRs are not true ones, if they are not.
    fn why_mismatched(&self) -> Option<&'static str> {
        let knows_tones = match self.knowledge {
            Knowledge::Spatial => true,
            Knowledge::Full => !(self.is_jammed() && self.shares_tone()),
            Knowledge::Average => self.rho == 0.0,
            Knowledge::Hits | Knowledge::None => !self.is_jammed(),
        };
        if self.csi().error_variance() > 0.0 {
            Some("the union bound needs a receiver without a channel error")
        } else if !knows_tones {
            Some(
                "the union bound needs --knowledge full, or spatial if several antennas get a \
                 common tone",
            )
        } else {
            None
        }
    }
}
