//! `sim`: a link's error rates.

use shared::simulation::{Setting, StopRule};

use super::experiment;
use super::request::{Measurement, Request};
use crate::failure::Result;
use crate::results::Comparison;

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
    let sweep = sweep.until(request.flags.rule(StopRule::default())?);
    experiment::run(sweep, &request.flags, |rows, _| Comparison::of(rows).draw())
}
