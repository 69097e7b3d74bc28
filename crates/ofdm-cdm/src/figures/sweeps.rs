//! The simulations behind the curves. Figures draw them, and claims read them.

use shared::Result;
use shared::exit::{self, ExitParams};
use shared::modulation::Modulation;
use shared::report::Quality;
use shared::simulation::{Limit, Setting, StopRule, Sweep};

use crate::Receiver::{self, Hybrid, Map, ScbCommon, ScbMmse, SsbMmse};
use crate::{Encoder, Params};

/// The bottom of the plots.
const FLOOR: f64 = 1e-5;
/// A point ends at this relative half-width, or after so many data bits.
const PRECISION: f64 = 0.1;
const MAX_BITS: u64 = 16_000_000;
/// The BPSK receivers end so close together, and share their noise, that the error of one point
/// would show as a kink in all of them.
const MAX_BPSK_BITS: u64 = 64_000_000;
/// The frame of a quick look: an eighth of the paper's.
const QUICK_CODED_BITS: usize = 12_288;
/// Frames of each point of an EXIT chart, which give it to about 0.001 bit.
const EXIT_FRAMES: u64 = 32;

/// A modulation on which receivers are compared.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    pub(crate) name: &'static str,
    pub(crate) modulation: Modulation,
    /// Where its EXIT curves are measured.
    pub(crate) exit_ebn0_db: f64,
    /// The ends of its error rate curves.
    pub(crate) ebn0_range_db: [f64; 2],
    pub(crate) quality: Quality,
}

impl Case {
    pub(crate) const BPSK: Self = Self {
        name: "BPSK",
        modulation: Modulation::Bpsk,
        exit_ebn0_db: 4.0,
        ebn0_range_db: [1.0, 7.0],
        quality: Quality::Full,
    };
    pub(crate) const QAM16: Self = Self {
        name: "16-QAM",
        modulation: Modulation::Qam16,
        exit_ebn0_db: 8.0,
        ebn0_range_db: [4.0, 10.5],
        quality: Quality::Full,
    };

    pub(crate) fn params(self, receiver: Receiver) -> Params {
        let mut params = Params { receiver, modulation: self.modulation, ..Params::default() };
        if self.quality == Quality::Quick {
            params.coded_bits = QUICK_CODED_BITS;
        }
        params
    }

    /// The passes that the paper gives this modulation.
    pub(crate) fn passes(self) -> usize {
        self.params(Hybrid).usual_passes()
    }

    /// The error rate of `receiver` after its last pass.
    pub(crate) fn last_pass(self, receiver: Receiver) -> Sweep {
        self.sweep(receiver, self.params(receiver).passes())
    }

    /// The error rate of `receiver` after `passes` passes.
    pub(crate) fn sweep(self, receiver: Receiver, passes: usize) -> Sweep {
        // Receivers that have done the same so far are simulated once.
        let receiver = match receiver {
            SsbMmse if passes == 1 => ScbMmse,
            Hybrid if passes <= self.params(Hybrid).passes_before_sic() => ScbMmse,
            _ => receiver,
        };
        let mut params = self.params(receiver);
        params.iterations = (passes != params.passes()).then_some(passes);
        if self.is_costly(receiver) {
            return Sweep::over_snr(params, [5.0, 6.0, 7.0, 8.0, 9.0]).until(rule(0.15, 3_000_000));
        }
        let bits = if self.modulation == Modulation::Bpsk { MAX_BPSK_BITS } else { MAX_BITS };
        Sweep::over_snr(params, grid(self.ebn0_range_db, 0.5))
            .until(rule(PRECISION, bits))
            .ending_near_floor()
    }

    /// Plain coded OFDM, in which BPSK has nothing to gain from a second pass.
    pub(crate) fn without_spreading(self) -> Sweep {
        let iterations = (self.modulation == Modulation::Bpsk).then_some(1);
        let params = Params { spreading: 1, iterations, ..self.params(ScbCommon) };
        let [first, last] = self.ebn0_range_db;
        Sweep::over_snr(params, grid([first, last + 4.0], 1.0))
            .until(rule(PRECISION, MAX_BITS))
            .ending_near_floor()
    }

    /// The hybrid behind a feed-forward encoder, at the points around 1e-4.
    pub(crate) fn feed_forward(self) -> Sweep {
        let params = Params { encoder: Encoder::FeedForward, ..self.params(Hybrid) };
        let around = if self.modulation == Modulation::Bpsk { [5.0, 6.0] } else { [8.0, 9.0] };
        Sweep::over_snr(params, grid(around, 0.5)).until(rule(PRECISION, MAX_BITS))
    }

    /// The transfer characteristic of `receiver`'s detector.
    pub(crate) fn transfer(self, receiver: Receiver) -> Sweep {
        let step = match self.modulation {
            _ if self.is_costly(receiver) => 0.25,
            // The inset of Fig. 7 needs a finer grid.
            Modulation::Qam16 => 0.05,
            _ => 0.1,
        };
        let params = Params { ebn0_db: self.exit_ebn0_db, ..self.params(receiver) };
        let setting = Setting::from(params).exit(ExitParams::default());
        Sweep::new(setting, "ia", grid([0.0, 1.0], step)).until(StopRule::frames(EXIT_FRAMES))
    }

    /// The decoder's characteristic, which is the same under every receiver.
    pub(crate) fn decoder(self) -> Result<Sweep> {
        exit::decoder_sweep(&self.transfer(ScbMmse))
    }

    /// The information that passes both ways in the running loop.
    pub(crate) fn trajectory(self, receiver: Receiver) -> Result<Sweep> {
        exit::trajectory_sweep(&self.transfer(receiver))
    }

    /// The trajectory of SCB-MMSE over twice the paper's passes.
    pub(crate) fn long_trajectory(self) -> Result<Sweep> {
        let mut sweep = self.trajectory(ScbMmse)?;
        sweep.setting = sweep.setting.with("iterations", &(2 * self.passes()).to_string())?;
        Ok(sweep)
    }

    /// Whether this is the search over 2¹⁶ words an axis, which gets few points.
    fn is_costly(self, receiver: Receiver) -> bool {
        receiver == Map && self.modulation == Modulation::Qam16
    }
}

fn rule(precision: f64, bits: u64) -> StopRule {
    StopRule::precision(precision, Limit::Trials(bits)).down_to(FLOOR)
}

/// Dividing keeps the values free of rounding dust.
fn grid([first, last]: [f64; 2], step: f64) -> impl Iterator<Item = f64> {
    let per_unit = step.recip().round();
    (0..=((last - first) * per_unit) as u32).map(move |i| first + f64::from(i) / per_unit)
}
