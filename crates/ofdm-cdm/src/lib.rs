//! F. Sanzi, "Comparison of bit error rate and convergence of four different iterative receivers
//! for wireless OFDM-CDM".
//!
//! Walsh codes spread each symbol over N chips that fade independently, which gains diversity but
//! costs the codes their orthogonality. Four detectors of unlike cost take turns with the decoder
//! to undo the interference, and EXIT charts show how far each gets. Equation numbers are the
//! paper's. Its iteration i is pass i + 1 here.
//!
//! The modules follow the signal: `parameters`, `transmitter`, `channel`, `air`, `detectors`, the
//! `link` that joins them, then `figures`, `claims` and `regression`.
//!
//! ```
//! use shared::simulation::{StopRule, Sweep};
//!
//! let sweep = Sweep::over_snr(ofdm_cdm::Params::default(), [5.0]).until(StopRule::frames(16));
//! let passes = sweep.run(1)?;
//! assert!(passes[3].value < passes[0].value / 10.0);
//! # Ok::<(), shared::Error>(())
//! ```

mod air;
mod channel;
mod claims;
mod detectors;
mod figures;
mod lesson;
mod limits;
mod link;
mod parameters;
mod regression;
mod theory;
mod transmitter;
mod views;

pub use air::Frame;
pub use parameters::{Channel, Encoder, InnerInterleaver, Params, Receiver};

use shared::Result;
use shared::report::lesson::Lesson;
use shared::report::{Claim, Figure, Paper, Quality, Regression};
use shared::simulation::Setting;

/// The paper, with its figures, claims and regression check.
#[derive(Clone, Copy, Debug)]
pub struct OfdmCdm;

impl Paper for OfdmCdm {
    fn defaults(&self) -> Setting {
        Params::default().into()
    }

    fn citation(&self) -> &'static str {
        "F. Sanzi, \"Comparison of bit error rate and convergence of four different iterative \
         receivers for wireless OFDM-CDM\", AEU International Journal of Electronics and \
         Communications, © 2004 (volume and pages unconfirmed)"
    }

    fn caveats(&self) -> &'static str {
        "The paper's iteration i is pass i + 1 here. Eb/N0 charges 0.97 dB for the guard interval, \
         as (82) does. The text gives neither the Eb/N0 of Fig. 6 nor the passes drawn in Figs 8 \
         and 9, so those are our choice. SCB-MMSE equals SSB-MMSE in pass 1, and the hybrid until \
         SIC takes over, so those curves share one simulation. MAP for 16-QAM has few frames: \
         where it lies below the genie, that is chance."
    }

    fn figures(&self, quality: Quality) -> Result<Vec<Figure>> {
        figures::all(quality)
    }

    fn claims(&self) -> Result<Vec<Claim>> {
        claims::all()
    }

    fn committed_curves(&self) -> &'static str {
        include_str!("../curves.jsonl")
    }

    fn quick_flags(&self) -> &'static [(&'static str, &'static str)] {
        &[("coded-bits", "12288")]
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
