//! `exit`: a link's EXIT curves.

use shared::exit::{self, Side};
use shared::report::{Content, Figure};
use shared::simulation::Sweep;

use super::experiment;
use super::request::{Measurement, Request};
use crate::draw::Heading;
use crate::failure::Result;
use crate::family::{Curve, Quantity, is_side};
use crate::gallery;
use crate::results::Comparison;
use crate::run::Runner;

pub(super) struct Exit;

impl Measurement for Exit {
    const QUANTITY: Quantity = Quantity::Information;
    const NOTES: &str = "Here x is --ia by default; if x is another parameter, --ia is 0 by default. \
        Unless a run flag says otherwise, a point runs a million bits, and 16 frames at least. \
        To a lone detector's curve, --plot adds the decoder's and the measured trajectory.";
}

pub(super) fn run(request: &Request<Exit>) -> Result<()> {
    let flags = &request.flags;
    let family = request.family()?;
    let charted = match &family.curves[..] {
        [Curve { sweep, .. }]
            if is_side(&sweep.setting, Side::Detector) && sweep.x_flag == "ia" =>
        {
            Some(sweep.clone())
        }
        _ => None,
    };
    experiment::run(&family, flags, |rows, runner| match charted {
        Some(sweep) if runner.status().is_ok() => whole_chart(&sweep, flags.seed, runner),
        _ => Comparison::of(rows).draw(),
    })
}

/// The runner still holds the detector's points, so only the other two curves cost time.
fn whole_chart(detector: &Sweep, seed: u64, runner: &mut Runner) -> Result<String> {
    let panel = exit::panel(exit::chart_curves(detector)?);
    let figure = Figure::new("exit", "", "", Content::Chart(vec![panel]));
    let rows = gallery::simulate(&figure, seed, runner)?;
    let heading = Heading {
        title: format!("{}: EXIT chart", detector.setting.paper()),
        settings: detector.setting.without_exit().flags(),
    };
    Ok(gallery::picture(&heading, &figure, &rows)?.unwrap_or_default())
}
