//! The baseline's formulas, which `docs/theory.md` derives.

use super::{Channel, Code, Params};
use crate::Result;
use crate::simulation::{Metric, Nature, Theory};
use crate::theory::{Diversity, capacity, gray_ber_given, transfer_bound};

impl Params {
    fn diversity(&self) -> Diversity {
        if self.channel == Channel::Awgn { Diversity::Awgn } else { Diversity::Rayleigh(1) }
    }

    /// The mean SNR of a symbol of this `energy`, for each unit of squared distance. What the
    /// receiver does not know of the gain acts as Gaussian noise, in proportion to that energy.
    fn snr(&self, energy: f64) -> f64 {
        let error = self.csi().error_variance();
        (1.0 - error) / (self.noise_variance() + error * energy)
    }

    pub(super) fn add_formulas(&self, theory: &mut Theory) -> Result<()> {
        let diversity = self.diversity();
        let Some(code) = self.code.build()? else {
            let passes =
                |margin2: f64, energy| diversity.pairwise_error(margin2 * self.snr(energy));
            let rate = gray_ber_given(self.modulation, passes);
            theory.add(Nature::Exact, "closed form", 1, Metric::Ber, rate);
            return Ok(());
        };
        if self.modulation.bits_per_axis() > 1 {
            theory
                .note("the union bound needs --modulation bpsk or qpsk, whose bits are all alike");
            return Ok(());
        }
        let bit_snr = self.snr(1.0) / self.modulation.bits() as f64;
        match transfer_bound(&code, self.puncturing, |s| diversity.laplace(s * bit_snr)) {
            Some(rate) => theory.add(Nature::Bound, "union bound", 1, Metric::Ber, rate),
            None => theory.note("the union bound is left out where its sum diverges"),
        }
        if diversity != Diversity::Awgn && self.modulation.bits() > 1 {
            theory.note(
                "the union bound takes each bit to fade on its own: in a short frame, two bits of \
                 an error event may share a symbol, and the rate can then lie above it",
            );
        }
        Ok(())
    }

    /// A channel error is left out, as it can only lower this.
    pub(super) fn carried_per_bit(&self) -> Option<f64> {
        let has_redundancy = self.code != Code::None && self.puncturing.rate() < 1.0;
        let carried = || capacity(self.modulation, self.diversity(), 1.0 / self.noise_variance());
        has_redundancy.then(|| carried() / self.data_bits_per_symbol())
    }
}
