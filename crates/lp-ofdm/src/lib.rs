//! P.-J. Bouvet, M. Hélard and V. Le Nir, "Low complexity iterative receiver for Linear Precoded
//! OFDM".
//!
//! A unitary precoder spreads each symbol over L carriers, which gains diversity but lets fading
//! mix the symbols. The receiver cancels that interference with the decoder's soft symbols and
//! filters what is left. Equation numbers are the paper's.
//!
//! The modules follow the signal: `parameters`, `transmitter`, `channel`, `air`, `detectors`, the
//! `link` that joins them, then its `theory`, `figures`, `claims` and `regression`.
//!
//! ```
//! use shared::simulation::{StopRule, Sweep};
//!
//! let sweep = Sweep::over_snr(lp_ofdm::Params::default(), [3.0]).until(StopRule::frames(64));
//! let passes = sweep.run(1)?;
//! assert!(passes[3].value < passes[0].value / 4.0);
//! # Ok::<(), shared::Error>(())
//! ```

mod air;
mod channel;
mod claims;
mod detectors;
mod figures;
mod lesson;
mod link;
mod parameters;
mod regression;
mod theory;
mod transmitter;
mod views;

pub use air::Frame;
pub use parameters::{Channel, ChannelNorm, Feedback, Params, Receiver, Variance};

use shared::Result;
use shared::report::lesson::Lesson;
use shared::report::{Claim, Figure, Paper, Quality, Regression};
use shared::simulation::Setting;

/// The paper, with its figures, claims and regression check.
#[derive(Clone, Copy, Debug)]
pub struct LpOfdm;

impl Paper for LpOfdm {
    fn defaults(&self) -> Setting {
        Params::default().into()
    }

    fn citation(&self) -> &'static str {
        "P.-J. Bouvet, M. Hélard and V. Le Nir, \"Low complexity iterative receiver for Linear \
         Precoded OFDM\" (venue and year unconfirmed)"
    }

    fn caveats(&self) -> &'static str {
        "The paper does not say which LLRs the decoder feeds back. We take the a-posteriori ones, \
         under which the exact and the approximate canceller meet at 1e-3 as it reports. Each \
         symbol has its own variances in (12). A frame is one OFDM symbol of 1536 coded bits, \
         where Table I has 1432."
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
