//! Curves that share a pair of axes. The gallery, `plot` and the page all get their plots here.

use std::collections::BTreeSet;

use shared::exit;
use shared::report::{Axis, Overtaking, Panel, Reading, Scale, Source, Trace};
use shared::simulation::{Kind, Metric, Row};

use super::axis::XAxis;
use super::curve::{Curve, Points};
use crate::draw::{Crossing, Line, Plot, Series};
use crate::failure::Result;
use crate::files::Overlay;

/// One panel of a picture, before it is drawn.
#[derive(Default)]
pub(crate) struct Sheet<'a> {
    /// `None` if no curve says what its x is.
    pub(crate) x: Option<XAxis<'a>>,
    /// Empty if no curve says what it shows.
    pub(super) metrics: BTreeSet<Metric>,
    /// Its title, axes and inset, without series. With `None` the axes follow from the curves.
    pub(crate) frame: Option<Plot>,
    pub(crate) curves: Vec<Curve<'a>>,
    crossings: Vec<Overtaking>,
}

impl<'a> Sheet<'a> {
    /// No curves yet, on these axes.
    pub(crate) fn on(x: Axis, y: Axis) -> Self {
        Self { frame: Some(Plot::empty(x, y)), ..Self::default() }
    }

    /// A figure's `panel`, whose `rows` go by the labels of its curves.
    pub(crate) fn of_panel(panel: &Panel, rows: &'a [Row]) -> Self {
        let Panel { title, x, y, inset, crossings, .. } = panel.clone();
        let frame = Some(Plot { title, inset, ..Plot::empty(x, y) });
        let x = panel.curves.iter().find_map(|curve| Some(XAxis::of_sweep(curve.sweep()?)));
        let mut sheet = Self { x, frame, crossings, ..Self::default() };
        for curve in &panel.curves {
            // Points without errors stay in the CSV file: their bounds lie far above the curve.
            let is_drawn = |row: &&Row| row.curve == curve.label && row.kind != Kind::UpperBound;
            let points = match curve.source {
                Source::Mirrored(_) => Points::Mirrored,
                Source::Staircase(_) => Points::Staircase,
                _ => Points::Rows,
            }(rows.iter().filter(is_drawn).collect());
            let curve = Curve::new(curve.label.clone(), curve.style, points);
            // An EXIT chart's other curves have other axes.
            if matches!(curve.points, Points::Rows(_)) {
                sheet.make_room(&curve);
            }
            sheet.curves.push(curve);
        }
        sheet
    }

    /// Whether its axes are those of `curve`.
    pub(crate) fn takes(&self, curve: &Curve) -> bool {
        self.can_show(curve.metric)
            && match (self.x, curve.x) {
                (Some(a), Some(b)) => a.is(b) || a.name == b.name,
                (a, b) => a.is_none() && b.is_none(),
            }
    }

    /// Whether its y axis suits `metric`. Different error rates share one unless it has its title.
    pub(super) fn can_show(&self, metric: Option<Metric>) -> bool {
        let is_information = metric.is_some_and(Metric::is_information);
        let is_open = self.metrics.is_empty() || metric.is_none();
        match &self.frame {
            None => is_open || is_information == self.is_information(),
            Some(frame) if frame.y.scale == Scale::Linear => is_information,
            Some(_) => {
                !is_information && (is_open || self.metrics.iter().any(|m| Some(*m) == metric))
            }
        }
    }

    /// Makes its axes stand for those of `curve` too.
    pub(crate) fn make_room(&mut self, curve: &Curve<'a>) {
        self.x = self.x.into_iter().chain(curve.x).reduce(XAxis::shared_with);
        self.metrics.extend(curve.metric);
    }

    fn is_information(&self) -> bool {
        self.metrics.iter().any(|metric| metric.is_information())
    }

    fn is_exit_chart(&self) -> bool {
        self.x.is_some_and(|x| x.name == "ia")
    }

    /// Whether its y axis is one of error rates.
    fn holds_rates(&self) -> bool {
        // No rate can be such a y, and a log axis cannot show zeros alone.
        let has_other_values = |curve: &Curve| match curve.points {
            Points::Overlay(Overlay { points, .. }) => {
                points.iter().any(|point| !(0.0..=1.0).contains(&point.y))
                    || points.iter().all(|point| point.y == 0.0)
            }
            _ => false,
        };
        if self.metrics.is_empty() {
            !self.curves.iter().any(has_other_values) && !self.is_exit_chart()
        } else {
            !self.is_information()
        }
    }

    /// What is drawn.
    pub(crate) fn plot(&self) -> Result<Plot> {
        let (mut series, holds_rates) = (Vec::new(), self.holds_rates());
        for ramp in self.curves.chunk_by(|a, b| a.is_in_ramp && b.is_in_ramp && a.style == b.style)
        {
            for (index, curve) in ramp.iter().enumerate() {
                let mut line = curve.series(holds_rates)?;
                line.set_pass(index, ramp.len());
                series.push(line);
            }
        }
        // A formula takes the colour of the pass that it is for.
        for (place, formula) in self.curves.iter().enumerate().filter(|it| it.1.nature().is_some())
        {
            let pass = self.curves.iter().position(|curve| curve.is_pass_of(formula));
            series[place].ramp = pass.map_or(series[place].ramp, |pass| series[pass].ramp);
        }
        let frame = self.frame.clone().unwrap_or_else(|| self.frame_around(&series));
        let crossings =
            self.crossings.iter().filter_map(|it| self.crossing(it, &frame.x)).collect();
        Ok(Plot { series, crossings, ..frame })
    }

    /// Where the one curve overtakes the other, read as a claim reads it, if the points show that.
    /// The rows that a paper's crate carries lack their frames, and give a rougher reading.
    fn crossing(&self, Overtaking { curve, rival, .. }: &Overtaking, x: &Axis) -> Option<Crossing> {
        let trace = |label: &String| {
            let rows = self.curves.iter().find(|curve| curve.label == *label)?.points.rows();
            Some(Trace::new(label, rows.iter().copied().cloned().collect()))
        };
        let Reading { value, half_width, .. } = trace(curve)?.overtakes(&trace(rival)?).ok()?;
        let unit = if x.label.ends_with("(dB)") { " dB" } else { "" };
        let label = format!("{curve} overtakes {rival} at {value:.1} ± {half_width:.1}{unit}");
        Some(Crossing { curves: [curve.clone(), rival.clone()], x: value, label })
    }

    fn frame_around(&self, series: &[Series]) -> Plot {
        let points = series.iter().flat_map(|series| &series.points);
        // A formula goes on far below the simulations, which would then be squeezed.
        let is_simulated = |series: &&Series| !matches!(series.line, Line::Hollow(_));
        let has_simulated = series.iter().any(|series| is_simulated(&series));
        let framed = series.iter().filter(|series| !has_simulated || is_simulated(series));
        let ys = framed.flat_map(|series| &series.points).map(|mark| mark.y);
        let ys = ys.filter(|&y| y != f64::MIN_POSITIVE);
        // A threshold on the edge could be taken for the frame.
        let walls = self.curves.iter().filter_map(Curve::threshold).map(|x| (x - 0.2).floor());
        let xs = points.map(|mark| mark.x).chain(walls);
        let names: Vec<String> =
            self.metrics.iter().map(|metric| metric.to_string().to_uppercase()).collect();
        let chart = exit::panel(Vec::new());
        let is_chart = self.is_exit_chart();
        let x = if is_chart { chart.x } else { linear_axis(self.x.map_or("x", XAxis::title), xs) };
        let y = if is_chart {
            chart.y
        } else if self.is_information() {
            Axis::linear("Mutual information (bit)", 0.0..=1.0)
        } else if !names.is_empty() {
            log_axis(&names.join(", "), ys)
        } else if ys.clone().all(|y| y > 0.0) {
            log_axis("y", ys)
        } else {
            linear_axis("y", ys)
        };
        Plot::empty(x, y)
    }
}

fn linear_axis(label: &str, values: impl Iterator<Item = f64> + Clone) -> Axis {
    let low = values.clone().reduce(f64::min).unwrap_or(0.0);
    let high = values.reduce(f64::max).unwrap_or(0.0);
    let margin = if low == high { 1.0 } else { 0.0 };
    Axis::linear(label, low - margin..=high + margin)
}

/// Whole decades, one at least.
fn log_axis(label: &str, values: impl Iterator<Item = f64> + Clone) -> Axis {
    let exponents = values.filter(|value| *value > 0.0).map(f64::log10);
    let top = exponents.clone().reduce(f64::max).unwrap_or(0.0).ceil();
    let bottom = exponents.fold(top - 1.0, f64::min).floor();
    Axis::log(label, 10f64.powf(bottom)..=10f64.powf(top))
}
