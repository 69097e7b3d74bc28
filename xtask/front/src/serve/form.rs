//! A link's form, made from the declarations of its parameters.

use serde::Serialize;
use shared::parameters::Declaration;
use shared::report::{Role, Source};
use shared::simulation::{Metric, Setting, Sweep, steps};

use super::command::{CommandLine, Query, RunFlag};
use super::figures::{self, LIVE_TRIALS, Start};
use super::http::Connection;
use super::slider;
use crate::failure::Result;
use crate::family::{self, Quantity};
use crate::papers;

#[derive(Serialize)]
struct Form {
    program: &'static str,
    links: Vec<&'static str>,
    link: &'static str,
    about: &'static str,
    caveats: &'static str,
    /// Whether `exit` can measure it.
    has_exit: bool,
    parameters: Vec<Control>,
    run_flags: Vec<Control>,
    /// The flags to open with.
    opening: Flags,
    /// The flag of the x axis, unless `--x` names another.
    x: &'static str,
    figures: Vec<Figure>,
}

#[derive(Default, Serialize)]
struct Control {
    flag: &'static str,
    help: String,
    allowed: String,
    default: String,
    choices: Vec<&'static str>,
    /// Where its slider rests; empty if it has none.
    stops: Vec<f64>,
    /// What to type in when it becomes the x axis.
    sweep: String,
}

#[derive(Serialize)]
struct Figure {
    name: String,
    caption: String,
    /// The curves that the form can take over; the first is the one to open with.
    curves: Vec<FigureCurve>,
}

#[derive(Serialize)]
struct FigureCurve {
    label: String,
    is_exit: bool,
    flags: Flags,
}

/// Flags without their dashes, each with its text.
type Flags = Vec<(&'static str, String)>;

/// Answers with the form of the link and the command that `query` names.
pub(super) fn send(
    query: &Query,
    command_line: &CommandLine,
    connection: &mut Connection,
) -> Result<()> {
    let papers::Model { defaults, about } = query.model()?;
    let (link, quantity) = (defaults.paper(), query.quantity()?);
    let starts = figures::starts(link)?;
    let parameters: Vec<Control> =
        quantity.setting(&defaults).declarations().into_iter().map(parameter).collect();
    let (x, opening) = match quantity {
        Quantity::Errors => {
            let (snr, xs) = (defaults.snr_flag(), usual_snrs(&defaults, &starts));
            (snr, vec![(snr, list(&xs)), live_limit()])
        }
        Quantity::Information => ("ia", vec![("ia", family::IA_RANGE.into())]),
    };
    connection.send_json(&Form {
        program: papers::program(),
        links: papers::models().iter().map(|model| model.defaults.paper()).collect(),
        link,
        about,
        caveats: papers::find(link).map_or("", |paper| paper.caveats()),
        has_exit: Quantity::Information.setting(&defaults).link().is_ok(),
        run_flags: command_line.run_flags.iter().map(|flag| run_flag(flag, &parameters)).collect(),
        parameters,
        opening,
        x,
        figures: starts.iter().map(|start| figure(start, link)).collect(),
    });
    Ok(())
}

fn parameter(declared: Declaration) -> Control {
    let stops = slider::stops(&declared);
    let sweep = list(&slider::sweep(&declared, &stops));
    let Declaration { flag, help, allowed, default, choices, .. } = declared;
    let default = if flag == "ia" { family::IA_RANGE.into() } else { default };
    Control { flag, help, allowed, default, choices, stops, sweep }
}

fn run_flag(RunFlag { flag, help }: &RunFlag, parameters: &[Control]) -> Control {
    let choices = match *flag {
        "x" => parameters.iter().filter(|one| !one.stops.is_empty()).map(|one| one.flag).collect(),
        "watch" => <Metric as shared::parameters::Value>::words(),
        _ => Vec::new(),
    };
    Control { flag, help: help.clone(), choices, ..Control::default() }
}

fn figure(start: &Start, link: &str) -> Figure {
    // A sweep under another name has a detector that no flag gives.
    let mut sweeps: Vec<_> =
        start.sweeps().filter(|(_, sweep)| sweep.setting.paper() == link).collect();
    let main = sweeps.iter().rposition(|(curve, _)| {
        curve.style.role == Role::Paper && matches!(curve.source, Source::Sweep(_))
    });
    if let Some(main) = main {
        sweeps[..=main].rotate_right(1);
    }
    let curves = sweeps.into_iter().map(|(curve, sweep)| FigureCurve {
        label: curve.label.clone(),
        is_exit: is_exit(&sweep.setting),
        flags: flags(sweep),
    });
    Figure { name: start.name.clone(), caption: start.caption.clone(), curves: curves.collect() }
}

fn is_exit(setting: &Setting) -> bool {
    setting.declarations().len() > setting.without_exit().declarations().len()
}

/// The flags that give `sweep`.
fn flags(sweep: &Sweep) -> Flags {
    let mut flags = changed(sweep);
    flags.push((sweep.x_flag, list(&sweep.xs)));
    let is_usual = ["ia", sweep.setting.snr_flag()].contains(&sweep.x_flag);
    flags.extend((!is_usual).then(|| ("x", sweep.x_flag.into())));
    if !is_exit(&sweep.setting) {
        flags.push(live_limit());
        flags.extend(sweep.metric.map(|metric| ("watch", metric.to_string())));
    }
    flags
}

/// The fixed parameters of `sweep` that are off their defaults.
fn changed(sweep: &Sweep) -> Flags {
    let changed = |Declaration { flag, default, .. }| {
        Some((
            flag,
            sweep.setting.value(flag).filter(|value| *value != default && flag != sweep.x_flag)?,
        ))
    };
    sweep.setting.declarations().into_iter().filter_map(changed).collect()
}

fn live_limit() -> (&'static str, String) {
    ("max-trials", format!("{LIVE_TRIALS:e}"))
}

/// Those of the paper's curve that is nearest to the defaults; without one, 9 around the default.
fn usual_snrs(defaults: &Setting, starts: &[Start]) -> Vec<f64> {
    let sweeps = starts.iter().flat_map(Start::sweeps).map(|(_, sweep)| sweep);
    let over_snr = sweeps.filter(|sweep| sweep.x_flag == defaults.snr_flag() && sweep.xs.len() > 3);
    if let Some(nearest) = over_snr.min_by_key(|sweep| sweep.setting.flags().len()) {
        return nearest.xs.clone();
    }
    let default_db = defaults.value(defaults.snr_flag()).and_then(|text| text.parse().ok());
    (-4..=4).map(|step| default_db.unwrap_or(0.0) + f64::from(step)).collect()
}

/// `xs` as it would be typed: a range if one gives exactly these.
fn list(xs: &[f64]) -> String {
    if let [start, second, .., stop] = *xs {
        let step = ((second - start) * 1e9).round() / 1e9;
        if steps(start, step, stop).is_ok_and(|range| range == xs) {
            return format!("{start}:{step}:{stop}");
        }
    }
    xs.iter().map(f64::to_string).collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_even_steps_become_a_range() {
        assert_eq!(list(&[0.1, 0.2, 0.3]), "0.1:0.1:0.3");
        assert_eq!(list(&[1.0, 2.0, 4.0]), "1,2,4");
    }
}
