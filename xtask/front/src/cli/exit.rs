//! `exit`: a link's EXIT curves.

use shared::exit::{self, ExitParams, Side};
use shared::report::{Content, Figure};
use shared::simulation::{Limit, Setting, StopRule, Sweep, steps};

use super::experiment;
use super::request::{Measurement, Request};
use super::run_flags::RunFlags;
use crate::draw::Heading;
use crate::failure::Result;
use crate::gallery;
use crate::results::Comparison;
use crate::run::Runner;

/// Information bits of a point by default.
const DEFAULT_BITS: u64 = 1_000_000;
/// Fewest frames of a point by default: enough for an interval.
const MIN_FRAMES: u64 = 16;
/// With `--precision`, a point may take this many times the default frames.
const PRECISION_ALLOWANCE: u64 = 30;

pub(super) struct Exit;

impl Measurement for Exit {
    const NOTES: &str = "If another parameter is swept, --ia is 0 by default. \
        Unless a run flag says otherwise, a point runs a million bits, and 16 frames at least. \
        --plot adds the decoder's curve and the measured trajectory to the detector's curve.";

    fn setting(defaults: Setting) -> Setting {
        defaults.exit(ExitParams::default())
    }

    fn default_sweep(flag: &str) -> Option<&'static str> {
        (flag == "ia").then_some("0:0.1:1")
    }
}

pub(super) fn run(request: &Request<Exit>) -> Result<()> {
    let setting = request.setting()?;
    let is_side = |side: Side| setting.value("side") == Some(side.to_string());
    let sweep = if is_side(Side::Trajectory) {
        request.sweep(setting.snr_flag())?
    } else if request.sweeps() || request.gives("ia") {
        request.sweep("ia")?
    } else {
        Sweep::new(setting.clone(), "ia", steps(0.0, 0.1, 1.0)?)
    };
    let rule = rule(&sweep, &request.flags)?;
    let sweep = sweep.until(rule);
    let has_chart = is_side(Side::Detector) && sweep.x_flag == "ia";
    experiment::run(sweep.clone(), &request.flags, |rows, runner| {
        if has_chart && runner.status().is_ok() {
            whole_chart(&sweep, request.flags.seed, runner)
        } else {
            Comparison::of(rows).draw()
        }
    })
}

fn rule(sweep: &Sweep, flags: &RunFlags) -> Result<StopRule> {
    sweep.validate()?;
    let measures = sweep.at(sweep.xs[0])?.without_exit().link()?.measures();
    let bits = measures.iter().map(|measure| measure.trials_per_frame).max().unwrap_or(1);
    let frames = DEFAULT_BITS.div_ceil(bits).next_multiple_of(MIN_FRAMES);
    let mut rule = StopRule::frames(frames);
    if flags.asks_for_precision() {
        rule = StopRule::default();
        rule.limit = Limit::Frames(PRECISION_ALLOWANCE * frames);
    }
    let mut rule = flags.rule(rule)?;
    // A trial of mutual information is not a bit, so the limit in bits becomes one in frames.
    if let Limit::Trials(trials) = rule.limit {
        rule.limit = Limit::Frames(trials.div_ceil(bits));
    }
    Ok(rule)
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
