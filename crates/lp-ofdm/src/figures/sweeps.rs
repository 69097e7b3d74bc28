//! The simulations behind the curves. Figures draw them, and claims read them.

use shared::exit::ExitParams;
use shared::simulation::{Limit, Setting, StopRule, Sweep};

use crate::{Channel, ChannelNorm, Feedback, Params, Receiver, Variance};

/// The bottom of the plots.
const FLOOR: f64 = 1e-5;

/// The SNR in dB that stands for the linear receiver's asymptote.
pub(crate) const HIGHEST_DB: f64 = 10.0;

/// A channel on which receivers are compared, under one reading of the paper.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    channel: Channel,
    norm: ChannelNorm,
    feedback: Feedback,
    llr_variance: Variance,
}

impl Case {
    pub(crate) const RAYLEIGH: Self = Self {
        channel: Channel::Rayleigh,
        norm: ChannelNorm::Average,
        feedback: Feedback::Posterior,
        llr_variance: Variance::Symbol,
    };
    pub(crate) const AWGN: Self = Self { channel: Channel::Awgn, ..Self::RAYLEIGH };
    pub(crate) const BRAN_E: Self = Self { channel: Channel::BranE, ..Self::RAYLEIGH };
    pub(crate) const SCALED: Self = Self { norm: ChannelNorm::Frame, ..Self::BRAN_E };
    pub(crate) const AVERAGED: Self = Self { llr_variance: Variance::Frame, ..Self::RAYLEIGH };
    pub(crate) const EXTRINSIC: Self = Self { feedback: Feedback::Extrinsic, ..Self::RAYLEIGH };

    /// The receiver that the paper proposes.
    pub(crate) fn proposed(self, size: usize) -> Sweep {
        self.sweep(Receiver::IcApprox, size, 4)
    }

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
            feedback: if iterations > 1 { self.feedback } else { Feedback::Posterior },
            llr_variance: self.llr_variance,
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
            .ending_near_floor()
    }
}

/// The linear receiver at [`HIGHEST_DB`] alone.
pub(crate) fn far_out(size: usize) -> Sweep {
    Sweep::over_snr(Case::RAYLEIGH.params(Receiver::Mmse, size, 1), [HIGHEST_DB])
}

/// The information in an LLR of the linear receiver, around the paper's thresholds.
pub(crate) fn information(size: usize) -> Sweep {
    let setting = Setting::from(Case::RAYLEIGH.params(Receiver::Mmse, size, 1));
    Sweep::new(setting.exit(ExitParams::default()), "ebn0", [5.0, 5.5, 6.0, 6.5, 7.0])
        .until(StopRule::frames(8000))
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
