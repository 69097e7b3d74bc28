//! From typed flags to sweeps: a list in any parameter runs every combination.
//!
//! Nothing here knows of clap or the terminal, so every way of asking reads flags alike.

mod curve;
mod list;
mod notes;
mod rule;
mod theory;

use std::collections::HashSet;

use shared::exit::{ExitParams, Side};
use shared::parameters::Value;
use shared::simulation::{Setting, Shard, StopRule, Sweep};

pub(crate) use curve::Curve;
use list::List;
pub(crate) use list::is_numeric;
pub(crate) use rule::Effort;
pub(crate) use theory::Formulas;

use crate::failure::{Failure, Result};

/// Most curves of a family: as many as a picture holds.
pub(crate) const MAX_CURVES: usize = 100;
/// The points of an EXIT curve, unless `--ia` is given.
pub(crate) const IA_RANGE: &str = "0:0.1:1";

/// What is measured on a link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    /// Error rates, as by `sim`.
    Errors,
    /// Mutual information, as by `exit`.
    Information,
}

impl Quantity {
    /// `link`, with the parameters that measuring this adds.
    pub(crate) fn setting(self, link: &Setting) -> Setting {
        match self {
            Self::Errors => link.clone(),
            Self::Information => link.exit(ExitParams::default()),
        }
    }

    /// The flags that x is chosen from, the first choice first.
    fn usual_axes(self, setting: &Setting) -> Vec<&'static str> {
        if self == Self::Information && !is_side(setting, Side::Trajectory) {
            return vec!["ia", setting.snr_flag()];
        }
        vec![setting.snr_flag()]
    }
}

/// Whether `setting` measures that side of an EXIT chart.
pub(crate) fn is_side(setting: &Setting, side: Side) -> bool {
    setting.value("side") == Some(side.show())
}

/// A run, as it was typed.
pub(crate) struct Question<'a> {
    /// The link at its defaults.
    pub(crate) link: &'a Setting,
    pub(crate) quantity: Quantity,
    /// Flags without their dashes, each with the text that was typed for it.
    pub(crate) given: Vec<(&'a str, &'a str)>,
    /// The parameter of the x axis, if the usual choice is not wanted.
    pub(crate) x: Option<&'a str>,
    pub(crate) effort: Effort,
}

/// The curves that answer a [`Question`].
#[derive(Clone)]
pub(crate) struct Family {
    /// One at least, in the order of the declarations and then of the lists. A curve whose stop
    /// rule changes along x is several in a row, under one label.
    pub(crate) curves: Vec<Curve>,
    /// What the user should know, each thing once.
    pub(crate) notes: Vec<String>,
}

impl Family {
    /// Reads and checks the question. Nothing is simulated.
    pub(crate) fn new(question: &Question) -> Result<Self> {
        let mut notes = Vec::new();
        let combinations = question.curves(&mut notes)?;
        notes.extend(notes::of(&combinations, question.x.is_some())?);
        let (mut curves, effort) = (Vec::new(), &question.effort);
        for Curve { differences, sweep } in combinations {
            let sweeps = match question.quantity {
                Quantity::Errors => vec![effort.for_errors(sweep, &mut notes)?],
                Quantity::Information => effort.for_information(&sweep)?,
            };
            for mut sweep in sweeps {
                sweep.metric = effort.watch;
                curves.push(Curve { differences: differences.clone(), sweep });
            }
        }
        let mut seen = HashSet::new();
        notes.retain(|note| seen.insert(note.clone()));
        Ok(Self { curves, notes })
    }

    /// Builds the link of each curve's first point, and sees that it measures what is to be
    /// watched. A curve that cannot run should say so now, not after hours of the others.
    pub(crate) fn try_links(&self) -> Result<()> {
        for curve in &self.curves {
            // This share of one frame is empty, so nothing is simulated.
            let mut probe = curve.sweep.clone().until(StopRule::frames(1));
            probe.rule.shard = Shard::new(1, 2)?;
            probe.xs.truncate(1);
            probe.run(0).map_err(|error| curve.blame(error))?;
        }
        Ok(())
    }
}

impl Question<'_> {
    /// Every combination, under the default stop rule.
    fn curves(&self, notes: &mut Vec<String>) -> Result<Vec<Curve>> {
        let Self { link, quantity, ref given, x, .. } = *self;
        let defaults = quantity.setting(link);
        let x = x.map(|flag| numeric_flag(&defaults, flag)).transpose()?;
        let lists = read_lists(&defaults, given)?;
        notes.extend(lists.iter().filter_map(|list| list.note.clone()));

        // The other parameters are settled first, because `--side` has a say in the choice of x.
        let (axes, others): (Vec<&List>, Vec<&List>) = lists.iter().partition(|list| match x {
            Some(x) => list.is_plural && list.flag() == x,
            None => list.is_plural && list.declared.range.is_sweepable(),
        });
        check_size(&others, MAX_CURVES, "curves")?;
        let stems = Draft { setting: defaults, differences: Vec::new() }.times(&others)?;
        let mut curves = Vec::new();
        for stem in &stems {
            let x = x.map_or_else(|| stem.usual_x(quantity, &axes), Ok)?;
            let rest: Vec<&List> = axes.iter().copied().filter(|list| list.flag() != x).collect();
            check_size(&[&others[..], &rest].concat(), MAX_CURVES, "curves")?;
            let typed = lists.iter().find(|list| list.flag() == x);
            for draft in stem.times(&rest)? {
                curves.push(draft.along(x, typed, quantity)?);
            }
        }
        Ok(curves)
    }
}

/// A curve that lacks its x axis, and perhaps more of its flags.
#[derive(Clone)]
struct Draft {
    setting: Setting,
    differences: Vec<String>,
}

impl Draft {
    /// A copy for each combination of the values of `lists`. The last list varies fastest.
    fn times(&self, lists: &[&List]) -> Result<Vec<Self>> {
        let Some((list, rest)) = lists.split_first() else { return Ok(vec![self.clone()]) };
        let mut drafts = Vec::new();
        for value in &list.values {
            let mut differences = self.differences.clone();
            differences
                .extend((list.values.len() > 1).then(|| format!("--{} {value}", list.flag())));
            let setting = self.setting.with(list.flag(), value)?;
            drafts.extend(Self { setting, differences }.times(rest)?);
        }
        Ok(drafts)
    }

    /// A usual axis if it is among `axes`, else the first of them, else the most usual one.
    fn usual_x(&self, quantity: Quantity, axes: &[&List]) -> Result<&'static str> {
        // Which ratio the link goes by depends on which one is given.
        let first_point = axes.iter().try_fold(self.setting.clone(), |setting, list| {
            setting.with(list.flag(), &list.values[0])
        })?;
        let usual = quantity.usual_axes(&first_point);
        let listed: Vec<&'static str> = axes.iter().map(|list| list.flag()).collect();
        let both = usual.iter().find(|flag| listed.contains(flag));
        Ok(both.or(listed.first()).unwrap_or(&usual[0]))
    }

    /// The curve over `--x`, for which `typed` was given.
    fn along(self, x: &'static str, typed: Option<&List>, quantity: Quantity) -> Result<Curve> {
        let Self { setting, differences } = self;
        let values = match typed {
            Some(list) => list.values.clone(),
            None if x == "ia" && quantity.usual_axes(&setting)[0] == x => {
                List::parse(&setting, x, IA_RANGE)?.values
            }
            None => Vec::from_iter(setting.value(x)),
        };
        let number = |value: &String| {
            f64::parse(value).ok_or_else(|| {
                Failure::Usage(format!("--{x} is the x axis, so it needs numbers, not '{value}'"))
            })
        };
        let xs = values.iter().map(number).collect::<Result<Vec<f64>>>()?;
        let curve = Curve { differences, sweep: Sweep::new(setting, x, xs) };
        curve.sweep.validate().map_err(|error| curve.blame(error))?;
        Ok(curve)
    }
}

/// In the order of the declarations, so that the order of typing makes no difference.
fn read_lists(defaults: &Setting, given: &[(&str, &str)]) -> Result<Vec<List>> {
    let mut lists: Vec<List> = Vec::new();
    for (flag, text) in given {
        if lists.iter().any(|list| list.flag() == *flag) {
            return Err(Failure::Usage(format!("--{flag} is given twice: list its values once")));
        }
        lists.push(List::parse(defaults, flag, text)?);
        check_size(&Vec::from_iter(&lists), Sweep::MAX_POINTS, "points")?;
    }
    let declarations = defaults.declarations();
    lists.sort_by_key(|list| declarations.iter().position(|declared| declared.flag == list.flag()));
    Ok(lists)
}

fn numeric_flag(defaults: &Setting, name: &str) -> Result<&'static str> {
    let numeric = defaults.declarations().into_iter().filter(is_numeric);
    let flags: Vec<&'static str> = numeric.map(|declared| declared.flag).collect();
    let found = flags.iter().find(|flag| **flag == name.trim_start_matches('-'));
    let allowed = format!("a parameter that is a number: {}", flags.join(", "));
    Ok(found.ok_or_else(|| shared::Error::value("--x", name, allowed))?)
}

/// Refuses more than `limit` combinations, before any is made.
fn check_size(lists: &[&List], limit: usize, things: &str) -> Result<()> {
    if lists.iter().map(|list| list.values.len()).fold(1, usize::saturating_mul) <= limit {
        return Ok(());
    }
    let long = lists.iter().filter(|list| list.values.len() > 1);
    let factors: Vec<String> =
        long.map(|list| format!("{} values of --{}", list.values.len(), list.flag())).collect();
    Err(Failure::Usage(format!(
        "the family is too large: {} are more than the {limit} {things} that are allowed",
        factors.join(" times ")
    )))
}
