//! The curves that a list of files holds, each with its label.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use shared::exit::Side;
use shared::report::Style;
use shared::simulation::{Kind, Metric};

use super::axis::XAxis;
use super::curve::{Curve, Passes, Points, lone_pass};
use super::legend::{self, Group};
use super::{Input, Source};
use crate::console::{listed, note};
use crate::failure::{Failure, Result};
use crate::files::{self, Contents, Overlay, Wanted};

/// A lone curve can show this many passes before its last.
const EARLY_PASSES: usize = 5;

/// Results and curve files, and which of their curves are wanted.
#[derive(Default)]
pub(crate) struct Inputs {
    pub(super) sources: Vec<Source>,
    overlays: Vec<Placed>,
    /// `None` for each curve's first.
    pub(super) metric: Option<Metric>,
    /// Empty for the default choice.
    pub(super) passes: Vec<usize>,
}

/// A curve of a curve file.
struct Placed {
    overlay: Overlay,
    file: PathBuf,
    /// How many result files were named before its own.
    after: usize,
}

impl Inputs {
    /// Rows that come from no file.
    pub(super) fn of(sources: Vec<Source>) -> Self {
        Self { sources, ..Self::default() }
    }

    /// Reads what is `given`. `columns` has one entry for all curve files, or one for each.
    pub(crate) fn read(
        given: Vec<Input>,
        columns: &[String],
        metric: Option<Metric>,
        passes: &[usize],
    ) -> Result<Self> {
        let mut inputs = Self { metric, passes: passes.to_vec(), ..Self::default() };
        let mut texts = Vec::new();
        for input in given {
            let path = match input {
                Input::File(path) => path,
                Input::Rows(source) => {
                    inputs.sources.push(source);
                    continue;
                }
            };
            match files::read(&path)? {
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
            let found = files::read_overlays(&path, &text, &wanted)?.into_iter();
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
        // A figure's file has a curve for each pass, so only together can they lack one.
        let has_lone = groups.iter().any(|group| lone_pass(&group.label, &group.rows).is_some());
        let mut missing = self.passes.clone();
        missing.retain(|pass| !groups.iter().any(|group| held(group).contains(pass)));
        if has_lone && !missing.is_empty() {
            note!("no curve has pass {}", listed(&missing));
        }
        for group in groups
            .iter()
            .filter(|group| !group.is_side(Side::Trajectory) && group.first().theory.is_none())
        {
            let held = held(group);
            let missing = Vec::from_iter(self.passes.iter().filter(|pass| !held.contains(pass)));
            if !missing.is_empty() && (held.len() > 1 || !(any_iterates || has_lone)) {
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
        let is_run = |group: &&Group| group.first().theory.is_none();
        let runs = Vec::from_iter(groups.iter().filter(is_run));
        let usual = runs.first().copied().or(groups.first()).map(metric_of);
        let are_mixed = runs.iter().any(|run| Some(metric_of(run)) != usual);
        let mut placed = Vec::new();
        for group in groups {
            let (first, mut metric) = (group.first(), metric_of(group));
            let holds = |metric| group.rows.iter().any(|row| row.metric == metric);
            if !is_run(&group) {
                metric = usual.filter(|&usual| holds(usual)).unwrap_or(first.metric);
            }
            let mixed = !first.is_threshold() && (are_mixed || Some(metric) != usual);
            // A formula has the colour of its run, whose name begins its own.
            let owns = |run: &&Group| {
                let rest = first.curve.strip_prefix(&run.first().curve);
                std::ptr::eq(*run, group)
                    || (!is_run(&group)
                        && run.source == group.source
                        && rest.is_some_and(|rest| rest.starts_with(", ")))
            };
            let family = runs.iter().position(owns).unwrap_or(runs.len());
            let name =
                if mixed { format!("{}, {metric}", group.label) } else { group.label.clone() };
            let side = [Side::Decoder, Side::Trajectory].into_iter().find(|&s| group.is_side(s));
            let side = side.filter(|&side| side == Side::Decoder || metric.is_information());
            let mut rows = group.rows.clone();
            rows.retain(|row| row.metric == metric || side == Some(Side::Trajectory));
            let passes = match self.passes[..] {
                [] if early_passes && runs.len() <= 1 => Passes::FirstAndLast(EARLY_PASSES),
                [] => Passes::FirstAndLast(0),
                _ => Passes::Listed(&self.passes),
            };
            let lacks =
                |what| Failure::Usage(format!("the curve '{}' holds no {what}", group.label));
            let style = match rows.first().ok_or_else(|| lacks(metric.to_string()))?.kind {
                Kind::Formula => Style::bound(family),
                _ => Style::paper(family),
            };
            let curves = Curve::of_run(&name, style, side, rows, passes);
            if curves.is_empty() && is_run(&group) {
                return Err(lacks(format!("{metric} of pass {}", listed(&self.passes))));
            }
            placed.extend(curves.into_iter().map(|curve| (2 * group.source + 1, curve)));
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
            let style = Style::paper(runs.len() + index);
            let (x, metric) = (overlay.x_name.map(XAxis::of_header), overlay.metric);
            let curve = Curve::new(label, style, Points::Overlay(overlay));
            placed.push((2 * after, Curve { x, metric, ..curve }));
        }
        if !self.passes.is_empty() && !placed.is_empty() {
            placed.retain(|(_, curve)| curve.is_among(&self.passes));
            if placed.is_empty() {
                let passes = listed(&self.passes);
                return Err(Failure::Usage(format!("--passes {passes} leaves no curve")));
            }
        }
        legend::check_count(placed.len())?;
        placed.sort_by_key(|(place, _)| *place);
        Ok(placed.into_iter().map(|(_, curve)| curve).collect())
    }
}

/// The shortest end of `path` that none of `others` has.
fn own_end(path: &Path, others: &[&Path]) -> PathBuf {
    let parts: Vec<_> = path.components().collect();
    let mut ends = (0..parts.len()).rev().map(|start| PathBuf::from_iter(&parts[start..]));
    ends.find(|end| !others.iter().any(|other| other.ends_with(end))).unwrap_or(path.into())
}
