//! What one chart shows: the form's curves, the pinned ones and a figure of the paper.

mod exit_chart;
mod gains;
mod heading;
mod member;
mod pins;
mod plots;

use std::sync::OnceLock;

use serde_json::Value;
use shared::simulation::Row;

pub(super) use member::Owner;
use member::{Member, members};

use super::figures::{self, Start};
use super::query::{CommandLine, Query, Run};
use super::track::Track;
use super::words;
use crate::draw::{Heading, Plot};
use crate::failure::Result;
use crate::family::{Family, Formulas};
use crate::gallery;
use crate::results::Sheet;

/// The colours of the form's curves. That of the first pin is not among them.
const OWN_COLOURS: [usize; 8] = [0, 1, 2, 7, 6, 3, 5, 4];

pub(super) struct Scene {
    /// Those of the form come first.
    pub(super) members: Vec<Member>,
    figure: Option<&'static Start>,
    pin_refusal: Option<String>,
    /// The form's curves, if their formulas are wanted.
    family: Option<Family>,
    /// They are worked out when first drawn, which spares the site's other workers.
    formulas: OnceLock<Result<Formulas>>,
}

/// A scene as it stands.
pub(super) struct Picture {
    pub(super) heading: Heading,
    /// The heading in one line, for a page that shows the controls too.
    pub(super) caption: String,
    pub(super) plots: Vec<Plot>,
}

impl Scene {
    pub(super) fn new(run: Run, query: &Query, command_line: &CommandLine) -> Result<Self> {
        let link = run.family.curves[0].sweep.setting.paper();
        let figure = query.get("figure").map(|name| figures::find(link, name)).transpose()?;
        let family = query.has_theory().then(|| run.family.clone());
        let mut members = members(run, Owner::Form, &OWN_COLOURS);
        match figure {
            Some(figure) => members.iter_mut().for_each(|own| set_apart(own, figure)),
            None => exit_chart::complete(&mut members)?,
        }
        let pin_refusal = pins::add(&mut members, query, command_line)?;
        for (curve, sweep) in figure.into_iter().filter(|it| !it.has_rows()).flat_map(Start::sweeps)
        {
            let track = Track::new(sweep.clone(), gallery::SEED);
            members.push(Member::new(Owner::Figure, track, curve.label.clone(), curve.style));
        }
        Ok(Self { members, figure, pin_refusal, family, formulas: OnceLock::new() })
    }

    /// What `--theory` adds to the form's command. Nothing, unless the address asks for it.
    pub(super) fn formulas(&self) -> Result<&Formulas> {
        let stem = self.members[0].track.sweep.setting.paper();
        let work = || self.family.as_ref().map_or(Ok(Formulas::default()), |it| it.formulas(stem));
        self.formulas.get_or_init(work).as_ref().map_err(Clone::clone)
    }

    /// Why the form's curves cannot be pinned, in a sentence or two.
    pub(super) fn pin_refusal(&self) -> Option<String> {
        self.pin_refusal.clone()
    }

    fn of(&self, owner: Owner) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(move |member| member.owner == owner)
    }

    /// Those of the form's curves, as far as they have come.
    pub(super) fn rows(&self) -> Vec<Row> {
        self.of(Owner::Form).flat_map(|own| labelled(own.track.rows(), &own.row_label)).collect()
    }

    /// The curves called `hidden` keep their place in the legend, and have no points.
    pub(super) fn picture(&self, hidden: &[&str]) -> Result<Picture> {
        let formulas = &self.formulas()?.rows;
        let plots =
            plots::plots(&self.members, formulas, self.figure_sheet(&self.figure_rows()), hidden)?;
        let form = Vec::from_iter(self.of(Owner::Form));
        let (heading, caption) = heading::of(&form, self.figure, &plots[0]);
        Ok(Picture { heading, caption, plots })
    }

    /// The table of what the curves that are not `hidden` need for `rate`, and of their gains.
    pub(super) fn gains(&self, hidden: &[&str], rate: f64) -> Option<Value> {
        gains::table(&self.members, self.figure_sheet(&self.figure_rows()), hidden, rate)
    }

    /// Those that the figure's paper carries, or else those that are simulated here.
    fn figure_rows(&self) -> Vec<Row> {
        let mut rows = self.figure.map_or(Vec::new(), |figure| figure.rows.clone());
        for member in self.of(Owner::Figure) {
            let all = member.track.rows();
            let drawn = member.curves(&all).pop().map(|curve| curve.points.rows().to_vec());
            rows.extend(labelled(drawn.into_iter().flatten().cloned().collect(), &member.label));
        }
        rows
    }

    fn figure_sheet<'a>(&self, rows: &'a [Row]) -> Option<Sheet<'a>> {
        self.figure.map(|figure| Sheet::of_panel(&figure.panel, rows))
    }
}

fn labelled(mut rows: Vec<Row>, label: &str) -> Vec<Row> {
    rows.iter_mut().for_each(|row| row.curve = label.into());
    rows
}

/// Labels a curve of the form by what sets it apart from the nearest curve of `figure`.
fn set_apart(Member { track, label, .. }: &mut Member, figure: &Start) {
    let apart = figure.sweeps().map(|(_, theirs)| words::differences(&track.sweep, &[theirs]));
    let mut phrases = apart.min_by_key(Vec::len).unwrap_or_default();
    phrases.retain(|phrase| !label.contains(phrase));
    phrases.extend((!label.is_empty()).then(|| label.clone()));
    *label =
        if phrases.is_empty() { "yours".into() } else { format!("yours: {}", phrases.join(", ")) };
}
