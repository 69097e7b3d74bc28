//! S. Al-Ghadhban, "Performance Evaluation of Multi-Layered Space Frequency Time Codes for
//! MIMO-OFDM Systems".
//!
//! K layers share the band, each with a trellis code across the carriers and Alamouti's code on
//! two antennas. The receiver separates them by nulling, decodes them, and cancels what it has
//! decoded, one layer after another or all at once. Equation numbers are the paper's.
//!
//! The modules follow the signal: `parameters`, `transmitter`, `channel`, `detectors` and their
//! `decoder`, the `link` that joins them, its `theory`, then `figures`, `claims` and `regression`.
//! The fast forms compute with the `quaternion`s that Alamouti's blocks are, and mark in a
//! `selection` which layer each frame is at.
//!
//! ```
//! use mliqsft::{Params, Receiver};
//! use shared::simulation::{StopRule, Sweep};
//!
//! let mut params = Params::default();
//! (params.receiver, params.iterations) = (Receiver::Parallel, 4);
//! let passes = Sweep::over_snr(params, [14.0]).until(StopRule::frames(256)).run(1)?;
//! assert!(passes[3].value < passes[0].value / 4.0);
//! # Ok::<(), shared::Error>(())
//! ```

mod channel;
mod claims;
mod decoder;
mod detectors;
mod figures;
mod lesson;
mod link;
mod parameters;
mod quaternion;
mod regression;
mod selection;
mod theory;
mod transmitter;
mod views;

pub use channel::Frame;
pub use decoder::literal::Estimate;
pub use parameters::{
    Feedback, Interleaving, Norm, Nulling, Ordering, Params, Receiver, Scheme, Stbc, Weighting,
};

use shared::Result;
use shared::report::lesson::Lesson;
use shared::report::{Claim, Figure, Paper, Quality, Regression};
use shared::simulation::Setting;

/// The paper, with its figures, claims and regression check.
#[derive(Clone, Copy, Debug)]
pub struct Mliqsft;

impl Paper for Mliqsft {
    fn defaults(&self) -> Setting {
        Params::default().into()
    }

    fn citation(&self) -> &'static str {
        "S. Al-Ghadhban, \"Performance Evaluation of Multi-Layered Space Frequency Time Codes for \
         MIMO-OFDM Systems\" (venue and year unconfirmed)"
    }

    fn caveats(&self) -> &'static str {
        "The paper's \"four iterations\" are our pass 5, as it calls the nulling pass \"no \
         iterations\". It gives no generators, no interleaver, and no antenna counts for Figs 4, 6 \
         and 7, so these are our choice. We fitted the antennas to the five gains that it quotes: \
         of the sizes tried, 4 layers on 4 receive antennas come closest. For Fig. 5 we fitted the \
         detector, and the error rate at which its gains are read, to the quoted 27 dB."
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
