//! What each control can be moved to from the present setting, found by trying.

use serde_json::{Value, json};
use shared::parameters::{Declaration, Value as _};
use shared::simulation::{Metric, Shard, StopRule};

use super::fit::{fit, move_axis, says_idle};
use super::query::{CommandLine, Messages, Query};
use super::{slider, words};
use crate::failure::Result;
use crate::family::{self, Family};

/// Of a slider with up to so many stops each is tried, as a size may have to divide another. What
/// fits of a finer one, or within the page's limits, is one stretch, so only its ends are sought.
const MOST_TRIED: usize = 40;

/// A message for each control that can lose a choice.
pub(super) fn offers(query: Query, command_line: &CommandLine) -> Result<Messages> {
    let run = query.run(command_line)?;
    let sweep = &run.family.curves[0].sweep;
    let mut search = Search { ends: query.clone(), x_flag: sweep.x_flag, query };
    // What fits both ends of a sweep fits all of it, and they are tried much sooner.
    if let [first, _, .., last] = sweep.xs[..] {
        search.ends.set_flag(sweep.x_flag, Some(&format!("{first},{last}")));
    }
    let declarations = search.query.setting()?.declarations();
    let controls =
        declarations.into_iter().map(Control::Parameter).chain([Control::Axis, Control::Metric]);
    Ok(Box::new(controls.map(move |control| search.offer(&control))))
}

enum Control {
    Parameter(Declaration),
    /// `--x`.
    Axis,
    /// `--watch`.
    Metric,
}

struct Search {
    query: Query,
    /// The same with only the ends of its sweep.
    ends: Query,
    x_flag: &'static str,
}

impl Search {
    fn offer(&self, control: &Control) -> Result<Value> {
        let setting = self.query.setting()?;
        let (flag, choices, mut stops) = match control {
            Control::Parameter(declared) => {
                (declared.flag, declared.choices.clone(), slider::stops(declared))
            }
            Control::Axis => {
                let numeric = setting.declarations().into_iter().filter(family::is_numeric);
                ("x", numeric.map(|declared| declared.flag).collect(), Vec::new())
            }
            Control::Metric => ("watch", Metric::words(), Vec::new()),
        };
        let (given, default) = (self.query.flag(flag), setting.value(flag).unwrap_or_default());
        let now = given.unwrap_or(&default);
        let others = choices.iter().filter(|choice| **choice != now && **choice != self.x_flag);
        let mut outcomes: Vec<(String, Option<String>)> = others
            .map(|&choice| (choice.into(), self.objection(flag, choice, Query::family)))
            .collect();
        if flag != self.x_flag {
            outcomes.extend(self.trim(&mut stops, flag, now.parse().ok()));
        }
        if outcomes.is_empty() && given.is_none() && flag != self.x_flag {
            outcomes.push((default.clone(), self.objection(flag, &default, Query::family)));
        }
        let reason = |message: &str| {
            let needs = message
                .split_once("has no effect here: it needs")
                .map(|(_, needs)| format!("Needs{needs}"));
            words::named(&needs.unwrap_or(message.into()), &setting) + "."
        };
        // A receiver without a loop takes one pass too, but that is no choice.
        let mut objections = outcomes.iter().filter_map(|(_, objection)| objection.as_deref());
        let fitting = outcomes.len() - objections.clone().count();
        let first = objections.next();
        let is_idle = choices.is_empty() && first.is_some_and(|it| says_idle(it, flag));
        // A control that is off its default must stay within reach, to be put back.
        let is_stuck = given.is_none() && fitting <= usize::from(is_idle);
        let refused = outcomes
            .iter()
            .filter(|(value, _)| *value != default)
            .filter_map(|(value, objection)| Some([value.clone(), reason(objection.as_ref()?)]));
        Ok(json!({
            "flag": flag,
            "reason": first.filter(|_| is_stuck).map(reason).unwrap_or_default(),
            "refused": Vec::from_iter(refused),
            "stops": stops,
            "is_last": matches!(control, Control::Metric),
        }))
    }

    /// Takes from `stops` those that do not fit, but for the value `now`, and gives what was tried.
    fn trim(
        &self,
        stops: &mut Vec<f64>,
        flag: &str,
        now: Option<f64>,
    ) -> Vec<(String, Option<String>)> {
        // A slider whose flag has no number yet rests at the stop nearest to zero.
        let nearest = stops.iter().copied().min_by(|a, b| a.abs().total_cmp(&b.abs()));
        let Some(centre) = now.or(nearest) else { return Vec::new() };
        let below: Vec<f64> = stops.iter().copied().filter(|&stop| stop < centre).rev().collect();
        let above: Vec<f64> = stops.iter().copied().filter(|&stop| stop > centre).collect();
        let mut outcomes = Vec::new();
        *stops = vec![centre];
        let is_fine = below.len() + above.len() > MOST_TRIED;
        let mut fits = |stop: &f64, check: fn(&Query) -> Result<Family>| {
            let objection = self.objection(flag, &stop.to_string(), check);
            let fits = objection.is_none();
            outcomes.retain(|(value, _)| *value != stop.to_string());
            outcomes.push((stop.to_string(), objection));
            fits
        };
        for mut side in [below, above] {
            if !is_fine {
                side.retain(|stop| fits(stop, Query::family_of_any_size));
            }
            while side.pop_if(|last| !fits(last, Query::family)).is_some() {}
            stops.extend(side);
        }
        stops.sort_by(f64::total_cmp);
        outcomes
    }

    /// Why `--flag` cannot be set to `text`, or would then do nothing.
    fn objection(
        &self,
        flag: &str,
        text: &str,
        check: fn(&Query) -> Result<Family>,
    ) -> Option<String> {
        let mut trial = self.ends.clone();
        trial.set_flag(flag, Some(text));
        let mut attempt = || {
            if flag == "x" {
                move_axis(&mut trial, self.x_flag)?;
            }
            let x_flag = if flag == "x" { text } else { self.x_flag };
            let (_, family) = fit(&mut trial, &[flag], x_flag, check)?;
            if flag == "watch" {
                // This share of one frame is empty, so the link is built and nothing is simulated.
                let mut probe = family.curves[0].sweep.clone().until(StopRule::frames(1));
                probe.rule.shard = Shard::new(1, 2)?;
                probe.xs.truncate(1);
                probe.run(0)?;
            }
            let is_own = |note: &&String| note.starts_with("--") && says_idle(note, flag);
            Result::Ok(family.notes.iter().find(is_own).cloned())
        };
        attempt().unwrap_or_else(|failure| Some(failure.to_string()))
    }
}
