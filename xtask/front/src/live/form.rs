//! A link's form, made from the declarations of its parameters.

use serde::Serialize;
use serde_json::{Value, json};
use shared::parameters::Declaration;
use shared::report::{Role, Source};
use shared::simulation::{Metric, Setting, Sweep};

use super::figures::{self, LIVE_TRIALS, Start};
use super::fit::{fit_change, list, usual_snrs};
use super::query::{CommandLine, Query, RunFlag};
use super::{slider, words};
use crate::failure::Result;
use crate::family::{self, Quantity};
use crate::papers;

/// Where a control stands: in view, among the folded parameters, or among the folded run flags.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Group {
    Main,
    More,
    Run,
}

#[derive(Serialize)]
struct Control {
    flag: &'static str,
    name: String,
    group: Group,
    help: String,
    allowed: String,
    default: String,
    /// Each value with the text for it; empty if it is no menu.
    choices: Vec<[String; 2]>,
    /// Where its slider rests; empty if it has none.
    stops: Vec<f64>,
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

/// The form of the link and the command that `query` names, with its flags made to fit the last
/// change. Without flags it gets the opening ones, unless it asks for the `defaults`.
pub(super) fn form(mut query: Query, command_line: &CommandLine) -> Result<Value> {
    let papers::Model { defaults, about } = query.model()?;
    let link = defaults.paper();
    query.set("link", Some(link));
    let starts = figures::starts(link)?;
    let is_opening = query.flags().next().is_none() && query.get("defaults").is_none();
    let main = query.get("figure").map(|name| figures::find(link, name)).transpose()?;
    let main = main.and_then(|start| figure(start, link).curves.into_iter().next());
    // A figure opens with the measure of its main curve.
    if is_opening && main.as_ref().is_some_and(|main| main.is_exit) {
        query.set("command", Some("exit"));
    }
    let (setting, is_exit) = (query.setting()?, query.quantity()? == Quantity::Information);
    let opening = match main.filter(|main| main.is_exit == is_exit) {
        Some(main) => main.flags,
        None => usual_flags(&defaults, is_exit)?,
    };
    if is_opening {
        opening.iter().for_each(|(flag, text)| query.set_flag(flag, Some(text)));
    }
    let dropped = fit_change(&mut query, &opening, command_line)?;
    let refusal = query.run(command_line).err().map(|failure| failure.to_string());

    let declarations = setting.declarations();
    let usual_x = query.usual_x()?;
    let mut controls: Vec<Control> =
        declarations.iter().map(|one| parameter(one, usual_x)).collect();
    controls.sort_by_key(|control| control.flag != usual_x);
    controls.extend(command_line.run_flags.iter().map(|flag| run_flag(flag, &declarations)));
    let entry = |model: &papers::Model| json!({ "value": model.defaults.paper(), "text": words::link(model.defaults.paper()) });
    let back = |flag: &String| {
        words::named(&format!("--{flag} is back at its default, to fit the change."), &setting)
    };
    Ok(json!({
        "links": Vec::from_iter(papers::models().iter().map(entry)),
        "link": link,
        "is_exit": is_exit,
        "about": about,
        "caveats": papers::find(link).map_or("", |paper| paper.caveats()),
        "has_exit": Quantity::Information.setting(&opening_setting(&defaults)?).link().is_ok(),
        "controls": controls,
        "flags": Vec::from_iter(query.flags()),
        "dropped": Vec::from_iter(dropped.iter().map(back)),
        "refusal": refusal.unwrap_or_default(),
        "figures": Vec::from_iter(starts.iter().map(|start| figure(start, link))),
    }))
}

/// What the form opens with, unless a figure says otherwise.
fn usual_flags(link: &Setting, is_exit: bool) -> Result<Flags> {
    let mut flags = quick_flags(link);
    if !is_exit {
        flags.extend([(link.snr_flag(), list(&usual_snrs(link)?)), live_limit()]);
    }
    Ok(flags)
}

fn quick_flags(link: &Setting) -> Flags {
    let flags = papers::find(link.paper()).map_or(&[][..], |paper| paper.quick_flags());
    flags.iter().map(|&(flag, text)| (flag, text.into())).collect()
}

fn opening_setting(link: &Setting) -> Result<Setting> {
    Ok(quick_flags(link)
        .iter()
        .try_fold(link.clone(), |link, (flag, text)| link.with(flag, text))?)
}

fn parameter(declared: &Declaration, usual_x: &str) -> Control {
    let stops = slider::stops(declared);
    let Declaration { flag, name, is_main, help, allowed, default, choices, meanings, .. } =
        declared.clone();
    let help =
        meanings.iter().fold(help, |help, (word, meaning)| format!("{help} {word}: {meaning}"));
    let default = if flag == "ia" { family::IA_RANGE.into() } else { default };
    let is_listed = choices.is_empty() || choices.contains(&default.as_str());
    let words = (!is_listed)
        .then(|| default.clone())
        .into_iter()
        .chain(choices.iter().map(|&word| word.into()));
    let choices = words.map(|word: String| [word.clone(), word]).collect();
    let group = if is_main || flag == usual_x { Group::Main } else { Group::More };
    Control { flag, name, group, help, allowed, default, choices, stops }
}

fn run_flag(RunFlag { flag, name, help }: &RunFlag, parameters: &[Declaration]) -> Control {
    let usual = std::iter::once([String::new(), "the usual one".into()]);
    let (group, choices) = match *flag {
        "x" => {
            let numeric = parameters.iter().filter(|one| family::is_numeric(one));
            (
                Group::Main,
                usual.chain(numeric.map(|one| [one.flag.into(), one.name.clone()])).collect(),
            )
        }
        "watch" => {
            let words = <Metric as shared::parameters::Value>::words().into_iter();
            (Group::Run, usual.chain(words.map(|word| [word.into(), word.into()])).collect())
        }
        _ => (Group::Run, Vec::new()),
    };
    let (allowed, default, stops) = Default::default();
    Control {
        flag,
        name: (*name).into(),
        group,
        help: help.clone(),
        allowed,
        default,
        choices,
        stops,
    }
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
    let caption = format!("{}: {}", start.number.trim_start_matches("our "), start.title);
    Figure { name: start.name.clone(), caption, curves: curves.collect() }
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
