//! One chart of the form's curves, the pinned ones and a figure of the paper.

use shared::exit::Side;
use shared::report::{Axis, Scale, Source as Origin};
use shared::simulation::Row;

use super::command::within;
use super::figures::Start;
use super::track::Track;
use crate::draw::{self, Plot, Room};
use crate::failure::Result;
use crate::family::is_side;
use crate::gallery;
use crate::results::{Comparison, Source};

/// Most pinned curves, families counted by their members.
const MAX_PINNED: u64 = 24;
/// Of more passes than this, the picture has the first ones and the last.
const MOST_PASSES: usize = 12;
/// An axis of rates reaches this far down from the start, so that it holds still.
const LOWEST_RATE: f64 = 1e-6;

/// All that the page's chart shows.
pub(super) struct Scene<'a> {
    /// The form's curves.
    pub(super) live: Vec<Track>,
    pub(super) pinned: Vec<Track>,
    /// The simulated curves of the figure, in its order.
    pub(super) printed: Vec<Track>,
    figure: Option<&'a Start>,
}

impl<'a> Scene<'a> {
    pub(super) fn new(
        live: Vec<Track>,
        mut pinned: Vec<Track>,
        figure: Option<&'a Start>,
    ) -> Result<Self> {
        within("pinned curves", pinned.len() as u64, MAX_PINNED)?;
        pinned.retain(|pin| !live.iter().any(|track| track.repeats(pin)));
        let sweeps = figure.into_iter().flat_map(Start::sweeps);
        let printed = sweeps
            .map(|(curve, sweep)| Track::new(curve.label.clone(), sweep.clone(), gallery::SEED));
        Ok(Self { live, pinned, printed: printed.collect(), figure })
    }

    pub(super) fn draw(&self, room: Room) -> Result<String> {
        let (mut heading, mut plots) = self.comparison().plots()?;
        let sweep = &self.live[0].sweep;
        if sweep.xs.len() > 1 && sweep.x_flag != "ia" {
            cover(&mut plots[0].x, &sweep.xs);
        }
        for plot in plots.iter_mut().filter(|plot| plot.y.scale == Scale::Log) {
            cover(&mut plot.y, &[LOWEST_RATE, 1.0]);
        }
        if let Some(figure) = self.figure {
            heading = figure.heading.clone();
            self.add_figure(figure, &mut plots);
        }
        Ok(draw::chart_within(room, &heading, &plots)?)
    }

    /// A lone curve of the form shows its passes, and any other its last.
    fn comparison(&self) -> Comparison {
        let is_alone = self.live.iter().all(|track| track.label == self.live[0].label);
        let rows: Vec<Row> = self.live.iter().flat_map(|track| shown(track, is_alone)).collect();
        let passes = rows.iter().map(|row| row.iteration).collect();
        let mut sources = vec![Source { name: "the form".into(), rows }];
        let pinned = self.pinned.iter().enumerate().map(|(index, track)| {
            let mut rows = shown(track, false);
            rows.iter_mut().for_each(|row| row.curve = row.paper.clone());
            Source { name: format!("pinned curve {}", index + 1), rows }
        });
        sources.extend(pinned);
        Comparison::of_runs(sources, passes)
    }

    /// Puts the figure first, and lays the form's curves over it if they have its axes.
    fn add_figure(&self, figure: &Start, plots: &mut Vec<Plot>) {
        let mut rows: Vec<Row> =
            self.printed.iter().flat_map(|track| shown(track, false)).collect();
        for curve in &figure.panel.curves {
            let Origin::Formula(formula) = &curve.source else { continue };
            let first = rows.len();
            rows.extend_from_slice(formula);
            rows[first..].iter_mut().for_each(|row| row.curve.clone_from(&curve.label));
        }
        let series =
            figure.panel.curves.iter().map(|curve| gallery::series(curve, &curve.label, &rows));
        let (title, x, y) =
            (figure.panel.title.clone(), figure.panel.x.clone(), figure.panel.y.clone());
        let mut printed = Plot { title, x, y, inset: None, series: series.collect() };

        let taken: Vec<usize> = printed.series.iter().map(|series| series.style.family).collect();
        for series in plots.iter_mut().flat_map(|plot| &mut plot.series) {
            series.label.insert_str(0, "yours: ");
            let mut free = (0..usize::MAX).filter(|family| !taken.contains(family));
            series.style.family = free.nth(series.style.family).unwrap_or_default();
        }
        let sweep = &self.live[0].sweep;
        let mut others = self.printed.iter().map(|track| &track.sweep);
        let is_chart = plots[0].x.label == printed.x.label && plots[0].y.label == printed.y.label;
        let is_alike =
            plots[0].y.scale == printed.y.scale && others.any(|other| other.x_flag == sweep.x_flag);
        if is_chart || is_alike {
            let Plot { x, series, .. } = plots.remove(0);
            cover(&mut printed.x, &[*x.range.start(), *x.range.end()]);
            printed.series.extend(series);
        }
        plots.insert(0, printed);
    }
}

/// The rows of the watched metric: of the passes, or of each point's last, which may be any.
fn shown(track: &Track, wants_passes: bool) -> Vec<Row> {
    let mut rows = track.rows();
    if is_side(&track.sweep.setting, Side::Trajectory) {
        return rows;
    }
    let metric = track.sweep.metric.or(rows.first().map(|row| row.metric));
    rows.retain(|row| Some(row.metric) == metric);
    let lasts: Vec<&Row> = rows.chunk_by(|a, b| a.x == b.x).filter_map(<[Row]>::last).collect();
    let last = lasts.first().map_or(1, |row| row.iteration);
    if wants_passes && lasts.iter().all(|row| row.iteration == last) {
        rows.retain(|row| row.iteration < MOST_PASSES || row.iteration == last);
        return rows;
    }
    let mut rows: Vec<Row> = lasts.into_iter().cloned().collect();
    rows.iter_mut().for_each(|row| row.iteration = 1);
    rows
}

/// Widens `axis` to hold `values`.
fn cover(axis: &mut Axis, values: &[f64]) {
    let (start, end) = axis.range.clone().into_inner();
    axis.range =
        values.iter().fold(start, |a, &b| a.min(b))..=values.iter().fold(end, |a, &b| a.max(b));
}
