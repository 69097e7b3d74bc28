//! Plain descriptions of a paper: its figures, its claims and its regression check.
//!
//! Nothing here draws or touches a file; the command line does that from these descriptions.

mod chart;
mod check;
mod claim;
mod crossing;
mod csi;
mod diagram;
mod evidence;
mod figure;
mod floors;
#[doc(hidden)]
pub mod lesson;
mod primer;
mod reading;
mod record;
mod trace;
mod verdict;

pub use chart::{Axis, Curve, Inset, Overtaking, Panel, Role, Scale, Source, Style, Weight};
pub use check::{CheckPoint, Comparison, Regression, Requirement};
pub use claim::{Claim, Finding, Mark, Test};
pub use diagram::{Arrow, Block, Diagram, Route, Shape};
pub use evidence::{evidence, lead, ratio};
#[doc(hidden)]
pub use figure::FramePart;
pub use figure::{Content, Figure, HeatMap, Quality, Table};
#[doc(hidden)]
pub use floors::Floor;
#[doc(hidden)]
pub use primer::primer;
pub use reading::Reading;
#[doc(hidden)]
pub use record::Record;
pub use trace::{Data, Trace};
pub use verdict::{Expect, Verdict};

use crate::Result;
use crate::simulation::Setting;

/// Everything that the command line needs to know of one paper.
pub trait Paper: Sync {
    /// The default parameters. Their model's name is the paper's.
    fn defaults(&self) -> Setting;

    /// Authors and title, as far as they are confirmed.
    fn citation(&self) -> &'static str;

    /// What to bear in mind wherever the results are shown, such as parameters that were fitted.
    fn caveats(&self) -> &'static str;

    /// The paper's figures and tables, then our extras.
    ///
    /// For [`Quality::Quick`] the runner also takes each sweep's
    /// [`draft`](crate::simulation::Sweep::draft); a paper need only shorten what that leaves slow.
    fn figures(&self, quality: Quality) -> Result<Vec<Figure>>;

    /// The statements of the paper's text, to be read from the figures at full quality.
    fn claims(&self) -> Result<Vec<Claim>>;

    /// The points of the regression check, with the built-in reference.
    fn regression(&self) -> Regression;

    /// The curves of its committed figures: the text of `curves.jsonl`, which `check --bless`
    /// rewrites if the crate has such a file. Without them the live page simulates the figures.
    #[doc(hidden)]
    fn committed_curves(&self) -> &'static str {
        ""
    }

    /// Flags that the live page opens with, if a frame at the defaults is too long for it.
    #[doc(hidden)]
    fn quick_flags(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }

    /// The paper's lesson, if it has one.
    #[doc(hidden)]
    fn lesson(&self) -> Option<lesson::Lesson> {
        None
    }

    /// Tables that compare run times. They differ from run to run, so they are no figures.
    ///
    /// `seconds` runs the work it is given repeatedly and returns the CPU time of one run.
    fn timing_tables(
        &self,
        seconds: &mut dyn FnMut(&mut dyn FnMut()) -> f64,
    ) -> Result<Vec<Figure>> {
        let _ = seconds;
        Ok(Vec::new())
    }

    /// The name on the command line.
    fn name(&self) -> &'static str {
        self.defaults().paper()
    }
}
