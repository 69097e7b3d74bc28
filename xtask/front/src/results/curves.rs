//! The curves that a list of files holds, each with its label.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use shared::exit::Side;
use shared::simulation::{Metric, Row};

use super::Source;
use super::axis::XAxis;
use super::legend::{self, Group};
use crate::console::{listed, note};
use crate::failure::{Failure, Result};
use crate::files::{self, Contents, Overlay, Point, Wanted};

/// A lone curve can show this many passes before its last.
const EARLY_PASSES: usize = 5;

/// Results and curve files, and which of their curves are wanted.
#[derive(Default)]
pub(crate) struct Inputs {
    pub(super) sources: Vec<Source>,
    overlays: Vec<Placed>,
    /// `None` for each curve's first.
    metric: Option<Metric>,
    /// Empty for the default choice.
    passes: Vec<usize>,
}

/// A curve of a curve file.
struct Placed {
    overlay: Overlay,
    file: PathBuf,
    /// How many result files were named before its own.
    after: usize,
}

/// One line of a picture, or one row of a table of gains.
pub(super) struct Curve<'a> {
    pub(super) label: String,
    /// The number of its colour, which the passes of one run share.
    pub(super) family: usize,
    /// Its x axis, if that is known.
    pub(super) x: Option<XAxis<'a>>,
    /// What it shows, if that is known.
    pub(super) metric: Option<Metric>,
    pub(super) points: Points<'a>,
}

/// What a curve is made of.
pub(super) enum Points<'a> {
    /// Rows of one pass and metric.
    Rows(Vec<&'a Row>),
    /// Those of the decoder in an EXIT chart, which has its axes swapped.
    Mirrored(Vec<&'a Row>),
    /// All rows of an EXIT trajectory.
    Staircase(Vec<&'a Row>),
    /// The points of a curve file.
    Overlay(&'a Overlay),
}

impl Curve<'_> {
    /// The decibels that put it on `axis`, if it can stand there.
    pub(super) fn shift_db(&self, axis: XAxis) -> Option<f64> {
        match &self.points {
            Points::Rows(rows) => axis.shift_db(rows[0]),
            _ => self.x.is_none_or(|own| own.may_be(axis)).then_some(0.0),
        }
    }
}

impl Inputs {
    /// Rows that come from no file.
    pub(super) fn of(sources: Vec<Source>) -> Self {
        Self { sources, ..Self::default() }
    }

    /// Reads the files at `paths`. `columns` has one entry for all curve files, or one for each.
    pub(crate) fn read(
        paths: &[PathBuf],
        columns: &[String],
        metric: Option<Metric>,
        passes: &[usize],
    ) -> Result<Self> {
        let mut inputs = Self { metric, passes: passes.to_vec(), ..Self::default() };
        let mut texts = Vec::new();
        for path in paths {
            match files::read(path)? {
                Contents::Results(rows) => {
                    inputs.sources.push(Source { name: path.display().to_string(), rows });
                }
                Contents::Curves(text) => texts.push((path, text, inputs.sources.len())),
            }
        }
        if columns.len() > texts.len() || (1 < columns.len() && columns.len() < texts.len()) {
            return Err(Failure::Usage(format!(
                "--columns is for files that are not our results, and there are {}: \
                 give it once for all of them, or once for each",
                texts.len()
            )));
        }
        // Curve files come second, so that they can offer the columns that suit the results.
        let firsts = || inputs.sources.iter().map(|source| &source.rows[0]);
        let x_names: Vec<String> = firsts().map(|row| row.x_name.clone()).collect();
        let metrics: Vec<Metric> = firsts().map(|row| row.metric).collect();
        for (index, (path, text, after)) in texts.into_iter().enumerate() {
            let columns = columns.get(index).or(columns.first()).map(String::as_str);
            let columns = columns.filter(|list| !list.eq_ignore_ascii_case("auto"));
            let wanted = Wanted { columns, metric, x_names: &x_names, metrics: &metrics };
            let found = files::read_overlays(path, &text, &wanted)?.into_iter();
            inputs.overlays.extend(found.map(|overlay| Placed {
                overlay,
                file: path.clone(),
                after,
            }));
        }
        inputs.note_missing_passes()?;
        Ok(inputs)
    }

    /// Says which of the passes that were asked for a curve lacks.
    fn note_missing_passes(&self) -> Result<()> {
        if self.passes.is_empty() {
            return Ok(());
        }
        let groups = legend::groups(&self.sources)?;
        let held = |group: &Group| BTreeSet::from_iter(group.rows.iter().map(|row| row.iteration));
        // A receiver of one pass stands beside any pass of those that iterate.
        let any_iterates = groups.iter().any(|group| held(group).len() > 1);
        for group in groups.iter().filter(|group| !group.is_side(Side::Trajectory)) {
            let held = held(group);
            let missing = Vec::from_iter(self.passes.iter().filter(|pass| !held.contains(pass)));
            if !missing.is_empty() && (held.len() > 1 || !any_iterates) {
                let (missing, held) = (listed(&missing), listed(&Vec::from_iter(held)));
                note!("{}: it has no pass {missing}, only {held}", group.label);
            }
        }
        Ok(())
    }

    /// The chosen curves in the order of the files. `groups` are those of the sources. With
    /// `early_passes`, a lone run shows its first passes too.
    pub(super) fn curves<'a>(
        &'a self,
        groups: &[Group<'a>],
        early_passes: bool,
    ) -> Result<Vec<Curve<'a>>> {
        legend::check_count(groups.len() + self.overlays.len())?;
        let metric_of = |group: &Group| self.metric.unwrap_or(group.first().metric);
        let mixed = groups.iter().any(|group| metric_of(group) != metric_of(&groups[0]));
        let mut placed = Vec::new();
        for (family, group) in groups.iter().enumerate() {
            let metric = metric_of(group);
            let name =
                if mixed { format!("{}, {metric}", group.label) } else { group.label.clone() };
            let is_trajectory = group.is_side(Side::Trajectory);
            let x = Some(XAxis::of_flag(if is_trajectory { "ia" } else { &group.first().x_name }));
            let mut add = |label, points| {
                let curve = Curve { label, family, x, metric: Some(metric), points };
                placed.push((2 * group.source + 1, curve));
            };
            if is_trajectory && metric.is_information() {
                add(name, Points::Staircase(group.rows.clone()));
                continue;
            }
            for (pass, rows) in self.passes(group, metric, early_passes && groups.len() == 1)? {
                let label = pass.map_or(name.clone(), |pass| format!("{name}, pass {pass}"));
                let is_mirrored = group.is_side(Side::Decoder);
                add(label, if is_mirrored { Points::Mirrored(rows) } else { Points::Rows(rows) });
            }
        }
        for (index, Placed { overlay, file, after }) in self.overlays.iter().enumerate() {
            let namesakes =
                self.overlays.iter().filter(|other| other.overlay.label == overlay.label);
            let others: Vec<&Path> =
                namesakes.map(|other| other.file.as_path()).filter(|other| other != file).collect();
            let mut label = overlay.label.clone();
            if !others.is_empty() || groups.iter().any(|group| group.label == label) {
                label = format!("{label} ({})", own_end(file, &others).display());
            }
            let (family, metric) = (groups.len() + index, overlay.metric);
            let x = overlay.x_name.map(XAxis::of_header);
            let points = Points::Overlay(overlay);
            placed.push((2 * after, Curve { label, family, x, metric, points }));
        }
        legend::check_count(placed.len())?;
        placed.sort_by_key(|(place, _)| *place);
        Ok(placed.into_iter().map(|(_, curve)| curve).collect())
    }

    /// The rows of each chosen pass, with its number if the label needs it.
    fn passes<'a>(
        &self,
        group: &Group<'a>,
        metric: Metric,
        early_passes: bool,
    ) -> Result<Vec<(Option<usize>, Vec<&'a Row>)>> {
        let rows = group.rows.iter().copied().filter(|row| row.metric == metric);
        let held: BTreeSet<usize> = rows.clone().map(|row| row.iteration).collect();
        let mut last = HashMap::new();
        for row in rows.clone() {
            let pass = last.entry(row.x.to_bits()).or_insert(row.iteration);
            *pass = row.iteration.max(*pass);
        }
        // Where x is the number of passes, each point has another last one.
        if self.passes.is_empty() && last.values().any(|pass| Some(pass) != held.last()) {
            let rows = rows.filter(|row| last[&row.x.to_bits()] == row.iteration);
            return Ok(vec![(None, rows.collect())]);
        }
        let mut passes = held.clone();
        passes.retain(|pass| match self.passes[..] {
            [] => held.last() == Some(pass) || (early_passes && *pass <= EARLY_PASSES),
            _ => held.len() == 1 || self.passes.contains(pass),
        });
        if passes.is_empty() {
            let which = format!(" of pass {}", listed(&self.passes));
            let (label, which) = (&group.label, if held.is_empty() { "" } else { &which });
            return Err(Failure::Usage(format!("the curve '{label}' holds no {metric}{which}")));
        }
        let of_pass = |pass| rows.clone().filter(|row| row.iteration == pass).collect();
        Ok(passes
            .into_iter()
            .map(|pass| ((held.len() > 1).then_some(pass), of_pass(pass)))
            .collect())
    }
}

/// The shortest end of `path` that none of `others` has.
fn own_end(path: &Path, others: &[&Path]) -> PathBuf {
    let parts: Vec<_> = path.components().collect();
    let mut ends = (0..parts.len()).rev().map(|start| PathBuf::from_iter(&parts[start..]));
    ends.find(|end| !others.iter().any(|other| other.ends_with(end))).unwrap_or(path.into())
}

/// The points of a curve file that can be error rates, one at least unless all are 0. A note names
/// the others.
pub(super) fn rates<'a>(label: &str, overlay: &'a Overlay) -> Result<Vec<&'a Point>> {
    let (rates, others): (Vec<_>, Vec<_>) =
        overlay.points.iter().partition(|point| point.y > 0.0 && point.y <= 1.0);
    if !others.is_empty() {
        let lines = listed(&Vec::from_iter(others.iter().map(|point| point.line)));
        let cause = format!("{label}: line {lines}: y must be above 0 and at most 1 to be a rate");
        if rates.is_empty() && others.iter().any(|point| point.y != 0.0) {
            let advice = "give the rate, not its logarithm, or pick it with --columns";
            return Err(Failure::Usage(format!("{cause}; {advice}")));
        }
        note!("{cause}, so it is left out");
    }
    Ok(rates)
}
