//! `sim`: a link's error rates.

use shared::parameters::Form;
use shared::simulation::{Limit, Setting, StopRule};

use super::experiment;
use super::request::{Measurement, Request};
use crate::console::note;
use crate::failure::Result;
use crate::results::Comparison;

/// The limit of the literal form if no run flag is given: the usual one could take hours.
const LITERAL_FRAMES: u64 = 32;

pub(super) struct Sim;

impl Measurement for Sim {
    const NOTES: &str = "One parameter can be swept at a time, over at most 10000 points. \
        A range includes its end.";

    fn setting(defaults: Setting) -> Setting {
        defaults
    }
}

pub(super) fn run(request: &Request<Sim>) -> Result<()> {
    let sweep = request.sweep(request.setting()?.snr_flag())?;
    let flags = &request.flags;
    let mut rule = StopRule::default();
    let is_literal = sweep.setting.value("form") == Some(Form::Literal.to_string());
    if is_literal && flags.frames.is_none() && !flags.asks_for_precision() {
        note!("the literal form is slow, so a point gets {LITERAL_FRAMES} frames: see --frames");
        rule.limit = Limit::Frames(LITERAL_FRAMES);
    }
    let sweep = sweep.until(flags.rule(rule)?);
    experiment::run(sweep, &request.flags, |rows, _| Comparison::of(rows).draw())
}
