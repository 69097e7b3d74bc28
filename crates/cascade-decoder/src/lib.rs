//! D. Benyoucef and A. Wittneben, "A New Cascade Decoder for Linear Block Codes OFDM-System".
//!
//! A unitary code matrix spreads a block of symbols over all subcarriers, which gains diversity but
//! lets fading mix the symbols. The receiver is a cascade of MMSE stages, each of which weighs the
//! received block against the last stage's decisions by how likely those are to be wrong. Equation
//! numbers are the paper's.
//!
//! The modules follow the signal: `parameters`, `transmitter`, `channel`, the `air` that takes it
//! through both to the matched filter, `detectors`, the `link` that joins them, its `theory`, then
//! `figures`, `claims` and `regression`.
//!
//! ```
//! use shared::simulation::{Metric, StopRule, Sweep};
//!
//! let sweep = Sweep::over_snr(cascade_decoder::Params::default(), [12.0]);
//! let mut passes = sweep.until(StopRule::frames(256)).run(1)?;
//! passes.retain(|row| row.metric == Metric::Ser);
//! assert!(passes[2].value < passes[0].value / 4.0);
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
pub use parameters::{Channel, Code, Params, PeEstimate, PeRule, Receiver};

use shared::Result;
use shared::report::lesson::Lesson;
use shared::report::{Claim, Figure, Paper, Quality, Regression};
use shared::simulation::Setting;

/// The paper, with its figures, claims and regression check.
#[derive(Clone, Copy, Debug)]
pub struct CascadeDecoder;

impl Paper for CascadeDecoder {
    fn defaults(&self) -> Setting {
        Params::default().into()
    }

    fn citation(&self) -> &'static str {
        "D. Benyoucef and A. Wittneben, \"A New Cascade Decoder for Linear Block Codes \
         OFDM-System\" (venue and year unconfirmed)"
    }

    fn caveats(&self) -> &'static str {
        "The code matrix is our choice. The paper takes it from a reference that we did not have, \
         so we use a chirp code, whose α = 0.4 fits the description of Fig. 4. How the error \
         probabilities follow from the SNR is our choice too. The text gives no numbers, so the \
         thresholds of the claims are our reading of its words. Stage k is pass k + 1."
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
}
