//! Turbo receivers for space-frequency coded OFDM under multi-tone interference, after a paper of
//! EUSIPCO 2007 of which M. Koca is an author. Its title and other authors are unconfirmed.
//!
//! An orthogonal code spreads four symbols over eight subcarriers, each over six of them, so an
//! interferer must hit all six to drown it. A receiver that trusts the clean subcarriers more loses
//! the code's orthogonality, and wins it back by iterating with the decoder. Equation numbers are
//! the paper's.
//!
//! The modules follow the signal: `parameters` with their `limits`, `transmitter`, `channel` with
//! its `interferer`, `air`, `detectors`, the `link` that joins them, then its `theory`, `figures`,
//! `claims` and `regression`.
//!
//! ```
//! use shared::simulation::{StopRule, Sweep};
//!
//! let sweep = Sweep::over_snr(osfbc_mti::Params::default(), [10.0]).until(StopRule::frames(32));
//! let passes = sweep.run(1)?;
//! assert!(passes[4].value < passes[0].value / 100.0);
//! # Ok::<(), shared::Error>(())
//! ```

mod air;
mod channel;
mod claims;
mod detectors;
mod figures;
mod interferer;
mod lesson;
mod limits;
mod link;
mod parameters;
mod regression;
mod theory;
mod transmitter;
mod views;

pub use air::Frame;
pub use parameters::{
    Fading, Feedback, Hits, Knowledge, Params, Power, Receiver, Scheme, Tone, ToneSource,
};

use shared::Result;
use shared::report::lesson::Lesson;
use shared::report::{Claim, Figure, Paper, Quality, Regression};
use shared::simulation::Setting;

/// The paper, with its figures, claims and regression check.
#[derive(Clone, Copy, Debug)]
pub struct OsfbcMti;

impl Paper for OsfbcMti {
    fn defaults(&self) -> Setting {
        Params::default().into()
    }

    fn citation(&self) -> &'static str {
        "M. Koca and others, on turbo receivers for space-frequency coded OFDM under multi-tone \
         interference, Proc. EUSIPCO 2007 (title, other authors and pages unconfirmed)"
    }

    fn caveats(&self) -> &'static str {
        "All figures use QPSK, the (23, 35) code, 128 subcarriers and 6 taps. The paper states \
         neither its labels nor its frame length. We fitted both to its gains and gaps (natural \
         labels, 32 OFDM symbols), so agreement with those is no confirmation. Nor is that of the \
         model with a-posteriori feedback, which is fitted more closely still. Our copy of the \
         text is damaged in Tables 1 and 2, and ends inside the discussion of Fig. 5: whatever it \
         says of Figs 5 and 6 is unknown. The antenna and the curves of Fig. 4 and the SNR of \
         Fig. 6 are our guess."
    }

    fn figures(&self, quality: Quality) -> Result<Vec<Figure>> {
        figures::all(quality)
    }

    fn claims(&self) -> Result<Vec<Claim>> {
        Ok(claims::all())
    }

    fn committed_curves(&self) -> &'static str {
        include_str!("../curves.jsonl")
    }

    fn lesson(&self) -> Option<Lesson> {
        Some(lesson::lesson())
    }

    fn regression(&self) -> Regression {
        regression::check()
    }

    fn timing_tables(
        &self,
        seconds: &mut dyn FnMut(&mut dyn FnMut()) -> f64,
    ) -> Result<Vec<Figure>> {
        Ok(vec![figures::run_times(seconds)?])
    }
}
