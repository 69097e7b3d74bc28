//! A paper's figure as it is committed, thinned or with a user's curves on top.

use std::collections::BTreeSet;

use shared::report::{Content, Panel, Quality, Source, Weight};
use shared::simulation::{Metric, Row};

use super::axis::{XAxis, setting_of};
use super::choice::{Choice, names, quoted};
use super::comparison::Comparison;
use super::curve::{Curve, Points};
use super::legend;
use super::sheet::Sheet;
use crate::console::{listed, note};
use crate::draw::{Heading, Plot};
use crate::failure::{Failure, Result};
use crate::{gallery, papers};

/// A curve may differ from a figure's in these flags, and still be a fair rival.
const FREE_FLAGS: [&str; 4] = ["receiver", "iterations", "form", "side"];

/// A figure to draw on.
pub(crate) struct Backdrop {
    name: String,
    heading: Heading,
    /// Those that are drawn, each with its rows.
    panels: Vec<(Panel, Vec<Row>)>,
}

impl Backdrop {
    /// The figure called `PAPER/FIGURE`: all its panels, or those whose titles hold `panel`.
    pub(crate) fn find(name: &str, panel: Option<&str>) -> Result<Self> {
        let (paper, wanted) = name.split_once('/').unwrap_or((name, ""));
        let paper = papers::find(paper)?;
        let figures = paper.figures(Quality::Full)?;
        let charts = Vec::from_iter(figures.iter().filter_map(|figure| match &figure.content {
            Content::Chart(panels) => Some((figure, panels)),
            _ => None,
        }));
        let &(figure, panels) =
            charts.iter().find(|(figure, _)| figure.name == wanted).ok_or_else(|| {
                let known = Vec::from_iter(charts.iter().map(|(figure, _)| figure.name));
                papers::unknown(&format!("{} chart", paper.name()), wanted, &known)
            })?;
        let rows = gallery::committed::rows(paper, figure)?;
        if paper.committed_curves().is_empty() {
            return Err(Failure::Usage(format!("{} carries no curves to draw on", paper.name())));
        }
        let chosen = panels.iter().filter(|one| panel.is_none_or(|text| names(text, &one.title)));
        let with_rows = |one: &Panel| (one.clone(), gallery::panel_rows(panels, one, &rows));
        let chosen = Vec::from_iter(chosen.map(with_rows));
        if chosen.is_empty() {
            let titles = quoted(&Vec::from_iter(panels.iter().map(|one| one.title.as_str())));
            return Err(Failure::Usage(match panels.len() {
                1 => format!("{name} has only one panel: leave out --panel"),
                _ => format!("--panel names none of the panels of {name}: they are {titles}"),
            }));
        }
        Ok(Self { name: name.into(), heading: gallery::heading(paper, figure), panels: chosen })
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        self.panels.iter().map(|(panel, rows)| Sheet::of_panel(panel, rows)).collect()
    }

    /// The metric that it shows, if that is only one.
    pub(crate) fn metric(&self) -> Option<Metric> {
        let metrics = BTreeSet::from_iter(self.sheets().into_iter().flat_map(|it| it.metrics));
        metrics.first().copied().filter(|_| metrics.len() == 1)
    }

    /// The figure with the curves of `own` on top, each in the panels that suit it best.
    pub(crate) fn plots(&self, own: &Comparison) -> Result<(Heading, Vec<Plot>)> {
        let groups = legend::groups(&own.inputs.sources)?;
        let (mut sheets, mut curves) = (self.sheets(), own.inputs.curves(&groups, false)?);
        let is_alone = curves.is_empty();
        if let Some(metric) = own.inputs.metric.filter(|_| is_alone)
            && !sheets.iter().any(|sheet| sheet.metrics.contains(&metric))
        {
            let cause = format!("{} shows {}, not {metric}", self.name, axes(&sheets[0]));
            return Err(Failure::Usage(cause));
        }
        let count = |sheets: &[Sheet]| sheets.iter().map(|sheet| sheet.curves.len()).sum::<usize>();
        let all = count(&sheets);
        let passes = self.passes(&sheets, &own.inputs.passes, is_alone)?;
        pick(&own.choice, &mut sheets, &mut curves)?;
        if let Some(passes) = passes {
            sheets.iter_mut().for_each(|sheet| sheet.curves.retain(|curve| curve.is_among(passes)));
        }
        if is_alone && count(&sheets) == 0 {
            return Err(Failure::Usage("--passes leaves none of the chosen curves".into()));
        }
        // What is left of a thinned figure was chosen, and is to be seen.
        if count(&sheets) < all {
            for Curve { style, .. } in sheets.iter_mut().flat_map(|sheet| &mut sheet.curves) {
                style.weight = style.weight.max(Weight::Normal);
            }
        }
        for curve in curves {
            for (place, offset_db) in self.places(&sheets, &curve)? {
                sheets[place].curves.push(Curve { stands_out: true, offset_db, ..curve.clone() });
            }
        }
        let plots = sheets.iter().map(Sheet::plot).collect::<Result<_>>()?;
        let title = own.title.as_ref().unwrap_or(&self.heading.title).clone();
        Ok((Heading { title, ..self.heading.clone() }, plots))
    }

    /// The `wanted` passes, if they are to thin the figure. Unless it `is_alone`, they may be meant
    /// for the user's curves only.
    fn passes<'a>(
        &self,
        sheets: &[Sheet],
        wanted: &'a [usize],
        is_alone: bool,
    ) -> Result<Option<&'a [usize]>> {
        let curves = sheets.iter().flat_map(|sheet| &sheet.curves);
        let mut held = BTreeSet::from_iter(curves.filter_map(Curve::pass));
        held.extend(held.is_empty().then_some(1));
        let missing = Vec::from_iter(wanted.iter().filter(|pass| !held.contains(pass)));
        let has_some = missing.len() < wanted.len();
        if is_alone && !missing.is_empty() {
            let (missing, held) = (listed(&missing), listed(&Vec::from_iter(held)));
            let cause = format!("{} has no pass {missing}, only {held}", self.name);
            if !has_some {
                return Err(Failure::Usage(cause));
            }
            note!("{cause}");
        }
        Ok(has_some.then_some(wanted))
    }

    /// The panels for `curve`, each with the decibels that put it on that x axis. Of the panels
    /// with its axes, these are the ones with the nearest settings.
    fn places(&self, sheets: &[Sheet], curve: &Curve) -> Result<Vec<(usize, f64)>> {
        let (name, label) = (&self.name, &curve.label);
        let fitting = sheets.iter().zip(&self.panels).enumerate();
        let mut fitting = Vec::from_iter(fitting.filter_map(|(place, (sheet, (panel, _)))| {
            let shows_it = curve.metric.is_none_or(|metric| sheet.metrics.contains(&metric));
            let shift_db = curve.shift_db(sheet.x?).filter(|_| shows_it)?;
            Some((place, shift_db, differences(panel, x_name(sheet), curve)))
        }));
        let Some((place, shift_db, fewest)) = fitting.iter().min_by_key(|fit| fit.2.len()).cloned()
        else {
            let metric = curve.metric.map_or("y".into(), |metric| metric.to_string());
            let over = curve.x.map_or("x", |x| x.name);
            let axes = listed(&Vec::from_iter(BTreeSet::from_iter(sheets.iter().map(axes))));
            return Err(Failure::Usage(format!(
                "'{label}' shows {metric} over {over}, but {name} shows {axes}"
            )));
        };
        let to = x_name(&sheets[place]);
        match curve.x {
            Some(x) if x.is_vague() && x.name != to => {
                note!("{label}: its x is called {}, and is taken to be {to}", x.name);
            }
            Some(XAxis { name: from, .. }) if shift_db != 0.0 => {
                note!(
                    "{label}: its x is {from}, and its flags make {to} = {from} {shift_db:+.2} dB"
                );
            }
            _ => {}
        }
        if !fewest.is_empty() {
            note!("{label}: unlike the curves of {name}, it has {}", fewest.join(" "));
        }
        fitting.retain(|fit| fit.2.len() == fewest.len());
        Ok(fitting.into_iter().map(|(place, shift_db, _)| (place, shift_db)).collect())
    }
}

/// Leaves the chosen curves. The user's stay unless `--only` picks among them.
fn pick(choice: &Choice, sheets: &mut [Sheet], own: &mut Vec<Curve>) -> Result<()> {
    let theirs = sheets.iter().flat_map(|sheet| &sheet.curves).map(|curve| curve.label.as_str());
    choice.check(&Vec::from_iter(theirs.chain(own.iter().map(|curve| curve.label.as_str()))))?;
    sheets.iter_mut().for_each(|sheet| sheet.curves.retain(|curve| choice.keeps(&curve.label)));
    let mut choice = choice.clone();
    choice.only.retain(|text| own.iter().any(|curve| names(text, &curve.label)));
    own.retain(|curve| choice.keeps(&curve.label));
    Ok(())
}

fn x_name<'a>(sheet: &Sheet<'a>) -> &'a str {
    sheet.x.map_or("x", |x| x.name)
}

fn axes(sheet: &Sheet) -> String {
    let metrics = Vec::from_iter(sheet.metrics.iter().map(Metric::to_string));
    format!("{} over {}", metrics.join(" and "), x_name(sheet))
}

/// The flags of `curve` whose values no curve of `panel` has, which is over `--x_name`.
fn differences(panel: &Panel, x_name: &str, curve: &Curve) -> Vec<String> {
    let (Points::Rows(rows) | Points::Staircase(rows)) = &curve.points else {
        return Vec::new();
    };
    let Some(own) = setting_of(rows[0]) else { return Vec::new() };
    // An EXIT chart's other curves have other axes, or do not depend on the link's settings.
    let sweeps = panel.curves.iter().filter(|curve| matches!(curve.source, Source::Sweep(_)));
    let mut rivals = Vec::from_iter(sweeps.filter_map(|curve| Some(&curve.sweep()?.setting)));
    rivals.retain(|setting| setting.model().name() == own.model().name());
    if rivals.is_empty() {
        return vec![format!("the link {}", own.paper())];
    }
    let snrs = own.snr_flags();
    let swept = if snrs.contains(&x_name) { snrs } else { vec![x_name] };
    let flags = own.declarations().into_iter().map(|declared| declared.flag);
    let fixed = flags.filter(|flag| !FREE_FLAGS.contains(flag) && !swept.contains(flag));
    let differing = fixed.filter(|flag| rivals.iter().all(|s| s.value(flag) != own.value(flag)));
    differing.map(|flag| format!("--{flag} {}", own.value(flag).unwrap_or_default())).collect()
}
