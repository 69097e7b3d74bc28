//! A picture of any results, with axes and legend worked out from the rows.

use std::collections::BTreeSet;

use shared::exit::{self, Side};
use shared::report::{Axis, Style};
use shared::simulation::{Kind, Metric, Row};

use super::legend::{self, Group};
use super::{Source, marks};
use crate::console::{listed, note};
use crate::draw::{self, Heading, Line, Mark, Plot, Series};
use crate::failure::{Failure, Result};
use crate::files::Overlay;

/// A lone curve shows this many passes before its last.
const EARLY_PASSES: usize = 5;

/// What to draw together.
#[derive(Default)]
pub(crate) struct Comparison {
    pub(crate) sources: Vec<Source>,
    /// Drawn on the first panel.
    pub(crate) overlays: Vec<Overlay>,
    /// `None` for each curve's first.
    pub(crate) metric: Option<Metric>,
    /// Empty for the default choice.
    pub(crate) passes: Vec<usize>,
    pub(crate) title: Option<String>,
}

/// The curves that can share a pair of axes.
struct Sheet {
    x_name: String,
    /// Empty if there are only overlays.
    metrics: BTreeSet<Metric>,
    series: Vec<Series>,
}

impl Comparison {
    /// The picture of one run.
    pub(crate) fn of(rows: &[Row]) -> Self {
        Self {
            sources: vec![Source { name: "the run".into(), rows: rows.to_vec() }],
            ..Self::default()
        }
    }

    /// The picture as SVG: a panel for each swept parameter.
    pub(crate) fn draw(&self) -> Result<String> {
        let groups = legend::groups(&self.sources)?;
        let metric_of = |group: &Group| self.metric.unwrap_or(group.first().metric);
        let mixed = groups.iter().any(|group| metric_of(group) != metric_of(&groups[0]));
        let mut sheets: Vec<Sheet> = Vec::new();
        for (family, group) in groups.iter().enumerate() {
            let metric = metric_of(group);
            let label =
                if mixed { format!("{}, {metric}", group.label) } else { group.label.clone() };
            let series = self.series(group, &label, metric, family, groups.len() == 1)?;
            let x_name = if group.is_side(Side::Trajectory) { "ia" } else { &group.first().x_name };
            let fits = |sheet: &Sheet| {
                sheet.x_name == x_name && sheet.is_information() == metric.is_information()
            };
            let index = sheets.iter().position(fits).unwrap_or_else(|| {
                sheets.push(Sheet::new(x_name));
                sheets.len() - 1
            });
            sheets[index].metrics.insert(metric);
            sheets[index].series.extend(series);
        }
        if sheets.is_empty() {
            sheets.push(Sheet::new("x"));
        }
        for (index, overlay) in self.overlays.iter().enumerate() {
            sheets[0].lay_over(overlay, groups.len() + index)?;
        }
        legend::check_count(sheets.iter().map(|sheet| sheet.series.len()).sum())?;
        let plots: Vec<Plot> = sheets.into_iter().map(Sheet::into_plot).collect();
        Ok(draw::chart(&self.heading(&groups), &plots)?)
    }

    fn heading(&self, groups: &[Group]) -> Heading {
        let papers: BTreeSet<&str> =
            groups.iter().map(|group| group.first().paper.as_str()).collect();
        let papers =
            if papers.is_empty() { "Curves".into() } else { listed(&Vec::from_iter(papers)) };
        Heading {
            title: self.title.clone().unwrap_or(papers),
            settings: legend::common_flags(groups),
        }
    }

    /// A line for each chosen pass of `group`.
    fn series(
        &self,
        group: &Group,
        label: &str,
        metric: Metric,
        family: usize,
        alone: bool,
    ) -> Result<Vec<Series>> {
        let is_formula = group.first().kind == Kind::Formula;
        let style = if is_formula { Style::bound(family) } else { Style::paper(family) };
        if group.is_side(Side::Trajectory) && metric.is_information() {
            let points = marks::staircase(&group.rows);
            return Ok(vec![Series { label: label.into(), style, line: Line::Staircase, points }]);
        }
        let rows = group.rows.iter().copied().filter(|row| row.metric == metric);
        let held: BTreeSet<usize> = rows.clone().map(|row| row.iteration).collect();
        let mut passes = held.clone();
        passes.retain(|pass| match self.passes[..] {
            [] => held.last() == Some(pass) || (alone && *pass <= EARLY_PASSES),
            _ => held.len() == 1 || self.passes.contains(pass),
        });
        if passes.is_empty() {
            let passes = if held.is_empty() {
                String::new()
            } else {
                format!(" of pass {}", listed(&self.passes))
            };
            return Err(Failure::Usage(format!(
                "the curve '{}' holds no {metric}{passes}",
                group.label
            )));
        }
        let series = passes.iter().map(|&pass| {
            let rows: Vec<&Row> = rows.clone().filter(|row| row.iteration == pass).collect();
            Series {
                label: if held.len() > 1 { format!("{label}, pass {pass}") } else { label.into() },
                style,
                line: if is_formula { Line::Smooth } else { Line::Marked },
                points: if group.is_side(Side::Decoder) {
                    marks::mirrored(&rows)
                } else {
                    marks::curve(&rows)
                },
            }
        });
        Ok(series.collect())
    }
}

impl Sheet {
    fn new(x_name: &str) -> Self {
        Self { x_name: x_name.into(), metrics: BTreeSet::new(), series: Vec::new() }
    }

    fn is_information(&self) -> bool {
        self.metrics.iter().any(|metric| metric.is_information())
    }

    fn holds_rates(&self) -> bool {
        !self.metrics.is_empty() && !self.is_information()
    }

    fn lay_over(&mut self, overlay: &Overlay, family: usize) -> Result<()> {
        let label = &overlay.label;
        let (shown, hidden): (Vec<_>, Vec<_>) =
            overlay.points.iter().partition(|point| point.y > 0.0 || !self.holds_rates());
        if !hidden.is_empty() {
            let lines: Vec<usize> = hidden.iter().map(|point| point.line).collect();
            let cause =
                format!("{label}: line {}: y must be above 0 on an axis of rates", listed(&lines));
            if shown.is_empty() {
                return Err(Failure::Usage(format!("{cause}; give the rate, not its logarithm")));
            }
            note!("{cause}, so it is left out");
        }
        let points = shown.iter().map(|point| marks::plain(point.x, point.y)).collect();
        self.series.push(Series {
            label: label.clone(),
            style: Style::paper(family),
            line: Line::Points,
            points,
        });
        Ok(())
    }

    fn into_plot(self) -> Plot {
        let points: Vec<&Mark> = self.series.iter().flat_map(|series| &series.points).collect();
        let (xs, ys) = (points.iter().map(|mark| mark.x), points.iter().map(|mark| mark.y));
        let names: Vec<String> =
            self.metrics.iter().map(|metric| metric.to_string().to_uppercase()).collect();
        let chart = exit::panel(Vec::new());
        let is_chart = self.x_name == "ia";
        let x = if is_chart { chart.x } else { linear_axis(x_label(&self.x_name), xs) };
        let y = if is_chart {
            chart.y
        } else if self.is_information() {
            Axis::linear("Mutual information (bit)", 0.0..=1.0)
        } else if self.holds_rates() {
            log_axis(&names.join(", "), ys)
        } else if ys.clone().all(|y| y > 0.0) {
            log_axis("y", ys)
        } else {
            linear_axis("y", ys)
        };
        Plot { title: String::new(), x, y, inset: None, series: self.series }
    }
}

fn x_label(x_name: &str) -> &str {
    match x_name {
        "ebn0" => "E_{b}/N_{0} (dB)",
        "esn0" => "E_{s}/N_{0} (dB)",
        "snr" => "SNR (dB)",
        "sir" => "SIR (dB)",
        "rho" => "ρ",
        other => other,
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
