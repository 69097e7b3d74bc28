//! The simulations behind the curves. Figures draw them, and claims read them.

use shared::simulation::{Limit, StopRule, Sweep};

use crate::{Channel, ChannelNorm, Feedback, Params, Receiver};

/// The bottom of the plots.
const FLOOR: f64 = 1e-5;

/// A channel on which receivers are compared.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    pub(crate) channel: Channel,
    pub(crate) norm: ChannelNorm,
}

impl Case {
    pub(crate) const AWGN: Self = Self { channel: Channel::Awgn, norm: ChannelNorm::Average };
    pub(crate) const RAYLEIGH: Self = Self { channel: Channel::Rayleigh, ..Self::AWGN };
    pub(crate) const BRAN_E: Self = Self { channel: Channel::BranE, ..Self::AWGN };

    /// The paper's "no LP".
    pub(crate) fn without_precoder(self) -> Sweep {
        self.sweep(Receiver::Mmse, 1, 1)
    }

    /// `receiver` after `passes` passes, with a precoder of this `size`.
    pub(crate) fn sweep(self, receiver: Receiver, size: usize, passes: usize) -> Sweep {
        self.sweep_of(self.params(receiver, size, passes))
    }

    fn params(self, receiver: Receiver, precoder_size: usize, iterations: usize) -> Params {
        // The first pass of both cancellers is the linear receiver, so it is simulated once.
        let cancels = matches!(receiver, Receiver::IcExact | Receiver::IcApprox);
        let receiver = if cancels && iterations == 1 { Receiver::Mmse } else { receiver };
        Params {
            receiver,
            precoder_size,
            iterations,
            channel: self.channel,
            channel_norm: self.norm,
            ..Params::default()
        }
    }

    fn sweep_of(self, params: Params) -> Sweep {
        let whole_db = |last: u8| (0..=last).map(f64::from).collect::<Vec<_>>();
        let half_db = (0..=18).map(|i| f64::from(i) / 2.0).collect();
        let (ebn0s_db, precision, bits, floor) = match (self.channel, self.norm, params.receiver) {
            // Rare frames in a deep fade make most errors, so these points need the most bits.
            (Channel::BranE, ChannelNorm::Average, _) => (whole_db(11), 0.15, 120_000_000, FLOOR),
            (Channel::BranE, ..) => (whole_db(10), 0.12, 50_000_000, FLOOR),
            // These curves are nearly parallel where a claim reads their crossing.
            (Channel::Rayleigh, _, Receiver::Mmse) => (whole_db(9), 0.04, 250_000_000, 0.0),
            _ => (half_db, 0.08, 40_000_000, FLOOR),
        };
        Sweep::over_snr(params, ebn0s_db)
            .until(StopRule::precision(precision, Limit::Trials(bits)).down_to(floor))
    }
}

pub(crate) fn expectation_propagation() -> Sweep {
    Case::RAYLEIGH.sweep_of(Params {
        feedback: Feedback::Ep,
        ..Case::RAYLEIGH.params(Receiver::IcExact, 64, 4)
    })
}

/// BRAN E with a codeword of 128 OFDM symbols, down to just below 1e-3.
pub(crate) fn long_frames(size: usize) -> Sweep {
    let passes = if size == 1 { 1 } else { 4 };
    let params =
        Params { ofdm_symbols: 128, ..Case::BRAN_E.params(Receiver::IcApprox, size, passes) };
    Sweep::over_snr(params, (4..=8).map(f64::from))
        .until(StopRule::precision(0.2, Limit::Trials(80_000_000)).down_to(8e-4))
}
