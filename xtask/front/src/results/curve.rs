//! One line of a picture, or one row of a table of gains, and how its rows become points.

use std::collections::{BTreeSet, HashMap};

use shared::exit::Side;
use shared::report::Style;
use shared::simulation::{Kind, Metric, Nature, Row};

use super::axis::XAxis;
use crate::console::{listed, note};
use crate::draw::{Interval, Line, Mark, Series};
use crate::failure::{Failure, Result};
use crate::files::{Overlay, Point};

/// A curve of a figure, of a run or of a file.
#[derive(Clone)]
pub(crate) struct Curve<'a> {
    pub(crate) label: String,
    pub(crate) style: Style,
    /// Its x axis, if that is known.
    pub(crate) x: Option<XAxis<'a>>,
    /// What it shows, if that is known.
    pub(crate) metric: Option<Metric>,
    pub(crate) points: Points<'a>,
    /// Whether it is one of several lines of a run, whose colours lead up to that of the last.
    pub(crate) is_in_ramp: bool,
    /// Whether it is a user's curve on a paper's figure.
    pub(crate) stands_out: bool,
    /// What is added to its x, to draw it over another signal-to-noise ratio.
    pub(super) offset_db: f64,
}

/// What a curve is made of.
#[derive(Clone)]
pub(crate) enum Points<'a> {
    /// Rows of one metric.
    Rows(Vec<&'a Row>),
    /// Those of the decoder in an EXIT chart, which has its axes swapped.
    Mirrored(Vec<&'a Row>),
    /// All rows of an EXIT trajectory.
    Staircase(Vec<&'a Row>),
    /// The points of a curve file.
    Overlay(&'a Overlay),
}

/// Which passes of a run get a line.
#[derive(Clone, Copy)]
pub(crate) enum Passes<'a> {
    /// The last, under the name of the run.
    Last,
    /// So many from the first on, and the last.
    FirstAndLast(usize),
    /// These. A receiver of one pass stands beside any pass of those that iterate.
    Listed(&'a [usize]),
}

impl<'a> Curve<'a> {
    pub(crate) fn new(label: String, style: Style, points: Points<'a>) -> Self {
        let first = points.rows().first().copied();
        let x_name = match points {
            Points::Staircase(_) => Some("ia"),
            _ => first.map(|row| row.x_name.as_str()),
        };
        // A threshold holds for every error rate.
        let metric = first.filter(|row| !row.is_threshold()).map(|row| row.metric);
        let x = x_name.map(XAxis::of_flag);
        Self {
            label,
            style,
            x,
            metric,
            points,
            is_in_ramp: false,
            stands_out: false,
            offset_db: 0.0,
        }
    }

    /// A curve for each of these `passes` that the `rows` of one run hold. They are of one metric,
    /// unless the run is the trajectory of an EXIT chart, which is one curve through all passes.
    pub(crate) fn of_run(
        name: &str,
        style: Style,
        side: Option<Side>,
        rows: Vec<&'a Row>,
        passes: Passes,
    ) -> Vec<Self> {
        let curve = |label, rows| match side {
            Some(Side::Trajectory) => Self::new(label, style, Points::Staircase(rows)),
            Some(Side::Decoder) => Self::new(label, style, Points::Mirrored(rows)),
            _ => Self::new(label, style, Points::Rows(rows)),
        };
        let held = BTreeSet::from_iter(rows.iter().map(|row| row.iteration));
        if held.len() <= 1 || side == Some(Side::Trajectory) {
            return vec![curve(name.into(), rows)];
        }
        let mut last = HashMap::new();
        for row in &rows {
            let pass = last.entry(row.x.to_bits()).or_insert(row.iteration);
            *pass = row.iteration.max(*pass);
        }
        // Where x is the number of passes, each point has another last one.
        let ends_alike = last.values().all(|pass| Some(pass) == held.last());
        let is_wanted: &dyn Fn(&usize) -> bool = match passes {
            Passes::Listed(listed) => &|pass| listed.contains(pass),
            Passes::FirstAndLast(first) if ends_alike => {
                let last = held.last();
                &move |pass| *pass <= first || Some(pass) == last
            }
            _ => {
                let lasts = rows.into_iter().filter(|row| last[&row.x.to_bits()] == row.iteration);
                return vec![curve(name.into(), lasts.collect())];
            }
        };
        let of_pass = |pass| {
            let own = rows.iter().copied().filter(|row| row.iteration == pass).collect();
            let comma = if name.is_empty() { "" } else { ", " };
            Self { is_in_ramp: true, ..curve(format!("{name}{comma}pass {pass}"), own) }
        };
        held.iter().copied().filter(is_wanted).map(of_pass).collect()
    }

    /// Which pass of an iterating receiver it shows, if it is one such pass.
    pub(super) fn pass(&self) -> Option<usize> {
        let Points::Rows(rows) = &self.points else { return None };
        lone_pass(&self.label, rows)
    }

    /// Whether it stays when only these `passes` are wanted.
    pub(super) fn is_among(&self, passes: &[usize]) -> bool {
        self.pass().is_none_or(|pass| passes.contains(&pass))
    }

    /// What kind of formula it is, if it is part of a link's theory.
    pub(crate) fn nature(&self) -> Option<Nature> {
        self.points.rows().first()?.theory
    }

    /// Whether it is the simulated pass that `formula` is for, among several of its run.
    pub(super) fn is_pass_of(&self, formula: &Self) -> bool {
        let pass = |curve: &Self| {
            let row = curve.points.rows().first().filter(|row| !row.is_threshold())?;
            Some((curve.style.family, row.iteration))
        };
        self.is_in_ramp && self.nature().is_none() && pass(self) == pass(formula)
    }

    /// The x below which no code can work, if that is what it shows.
    pub(crate) fn threshold(&self) -> Option<f64> {
        self.points.rows().first().filter(|row| row.is_threshold()).map(|row| row.x)
    }

    /// The decibels that put it on `axis`, if it can stand there.
    pub(super) fn shift_db(&self, axis: XAxis) -> Option<f64> {
        match &self.points {
            Points::Rows(rows) => axis.shift_db(rows.first()?),
            _ => self.x.is_none_or(|own| own.may_be(axis)).then_some(0.0),
        }
    }

    /// Its line, on axes that may show error rates alone.
    pub(super) fn series(&self, holds_rates: bool) -> Result<Series> {
        let of_point = |point: &Point| Mark {
            interval: point.ends.map(|[low, high]| Interval { low, high, is_rough: false }),
            ..plain(point.x, point.y)
        };
        let mut points = match &self.points {
            // A threshold is a wall, which the axes cut to size.
            Points::Rows(rows) if self.threshold().is_some() => {
                [1.0, f64::MIN_POSITIVE].map(|y| plain(rows[0].x, y)).into()
            }
            Points::Rows(rows) => marks(rows),
            Points::Mirrored(rows) => {
                let measured = marks(rows).into_iter().filter(|mark| !mark.upper_bound);
                measured.map(|mark| plain(mark.y, mark.x)).collect()
            }
            Points::Staircase(rows) => corners(rows),
            Points::Overlay(overlay) if holds_rates => {
                rates(&self.label, overlay)?.into_iter().map(of_point).collect()
            }
            Points::Overlay(overlay) => overlay.points.iter().map(of_point).collect(),
        };
        points.iter_mut().for_each(|mark| mark.x += self.offset_db);
        let line = match &self.points {
            Points::Staircase(_) => Line::Staircase,
            Points::Overlay(_) => Line::Points,
            _ if let Some(nature) = self.nature() => Line::Hollow(nature),
            points if points.rows().iter().any(|row| row.kind == Kind::Formula) => Line::Smooth,
            _ => Line::Marked,
        };
        let (label, &Self { style, stands_out, .. }) = (self.label.clone(), self);
        Ok(Series { label, style, line, points, ramp: None, stands_out })
    }
}

impl<'a> Points<'a> {
    /// A curve file has none.
    pub(crate) fn rows(&self) -> &[&'a Row] {
        match self {
            Self::Rows(rows) | Self::Mirrored(rows) | Self::Staircase(rows) => rows,
            Self::Overlay(_) => &[],
        }
    }
}

/// The one pass of an iterating receiver that `rows` hold, as a figure's curves do. A first pass is
/// often simulated as a linear receiver, so only its `label` tells it from one that never iterates.
pub(super) fn lone_pass(label: &str, rows: &[&Row]) -> Option<usize> {
    let pass = rows.first()?.iteration;
    let is_lone = rows.iter().all(|row| row.iteration == pass);
    (is_lone && (pass > 1 || label.contains("pass 1"))).then_some(pass)
}

fn plain(x: f64, y: f64) -> Mark {
    Mark { x, y, interval: None, upper_bound: false }
}

/// Value against x, by rising x. A point without errors stands at its bound.
fn marks(rows: &[&Row]) -> Vec<Mark> {
    let mark = |row: &&Row| match row.kind {
        Kind::UpperBound => Mark { upper_bound: true, ..plain(row.x, row.high) },
        Kind::Measured => Mark {
            interval: Some(Interval { low: row.low, high: row.high, is_rough: row.rough }),
            ..plain(row.x, row.value)
        },
        _ => plain(row.x, row.value),
    };
    let mut marks: Vec<Mark> = rows.iter().map(mark).collect();
    marks.sort_by(|a, b| a.x.total_cmp(&b.x));
    marks
}

/// The corners of a trajectory: from the origin, the detector goes up and the decoder right.
fn corners(rows: &[&Row]) -> Vec<Mark> {
    let mut rows = rows.to_vec();
    rows.sort_by_key(|row| (row.iteration, row.metric == Metric::MiFeedback));
    let (mut x, mut y) = (0.0, 0.0);
    let mut corners = vec![plain(x, y)];
    for row in rows {
        *(if row.metric == Metric::MiFeedback { &mut x } else { &mut y }) = row.value;
        corners.push(plain(x, y));
    }
    corners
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_staircase_goes_up_first() {
        let row = |iteration, metric, value| {
            let mut row = Row::formula("toy", "snr", 0.0, metric, value);
            row.iteration = iteration;
            row
        };
        let rows =
            [row(2, Metric::Mi, 0.7), row(1, Metric::MiFeedback, 0.2), row(1, Metric::Mi, 0.5)];
        let places: Vec<_> =
            corners(&rows.each_ref()).iter().map(|mark| (mark.x, mark.y)).collect();
        assert_eq!(places, [(0.0, 0.0), (0.0, 0.5), (0.2, 0.5), (0.2, 0.7)]);
    }
}
