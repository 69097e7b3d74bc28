//! A pair of axes with its grid and curves, drawn by plotters.

use std::collections::{BTreeSet, HashSet};

use plotters::coord::{CoordTranslate, Shift};
use plotters::drawing::DrawingAreaErrorKind;
use plotters::prelude::{Cartesian2d, ChartBuilder, ChartContext, DrawingArea, PathElement};

use super::backend::{Canvas, units};
use super::look::Look;
use super::marker::{draw_bound, rough_pen};
use super::trace::Trace;
use super::turns::{Turn, turns};
use crate::draw::colour::Colour;
use crate::draw::geometry::{Point, Px, Rect, point};
use crate::draw::ruler::Ruler;
use crate::draw::svg::{Pen, Svg};
use crate::draw::text::Font;
use crate::draw::{DrawError, Series};

const FRAME: Pen = Pen::solid(Colour::MUTED, 1.0);
const MAJOR_GRID: Pen = Pen::solid(Colour(0xcdd2d8), 0.8);
const MINOR_GRID: Pen = Pen::solid(Colour(0xeaedf0), 0.6);
const TICK_LENGTH: f64 = 4.0;
/// Half the width of the bar that ends an interval.
const CAP: f64 = 3.0;
/// Markers closer than this would hide their line.
const MARKER_SPACING: f64 = 9.0;

type Chart<'a, 'b> = ChartContext<'a, &'a Canvas<'b>, Cartesian2d<&'a Ruler, &'a Ruler>>;

impl<E: std::error::Error + Send + Sync> From<DrawingAreaErrorKind<E>> for DrawError {
    fn from(error: DrawingAreaErrorKind<E>) -> Self {
        Self::Plotters(error.to_string())
    }
}

/// The frame, the grid and the tick labels of every x-y picture, and the curves of a chart.
pub(in crate::draw) struct Axes {
    pub x: Ruler,
    pub y: Ruler,
    /// The font of the tick labels.
    pub font: Font,
    pub(super) traces: Vec<Trace>,
}

impl Axes {
    /// Axes without curves, on which the caller draws.
    pub(in crate::draw) fn empty(x: Ruler, y: Ruler, font: Font) -> Self {
        Self { x, y, font, traces: Vec::new() }
    }

    pub(super) fn new(x: Ruler, y: Ruler, font: Font, series: &[Series], looks: &[Look]) -> Self {
        let trace = |(series, &look)| Trace::new(series, look, &x, &y);
        Self { traces: series.iter().zip(looks).map(trace).collect(), x, y, font }
    }

    /// `frame` with the room that the tick labels take around it.
    pub(in crate::draw) fn with_labels(&self, frame: Rect) -> Rect {
        let (gap, line) = (2.0 * TICK_LENGTH, self.font.line_height());
        let overhang = self.x.label_width(self.font) / 2.0;
        let left = overhang.max(gap + self.y.label_width(self.font));
        Rect {
            min: frame.min - point(left.ceil(), (line / 2.0).ceil()),
            max: frame.max + point(overhang.ceil(), (gap + line).ceil()),
        }
    }

    /// Draws the data inside `frame` and the tick labels around it.
    pub(in crate::draw) fn draw(&self, svg: &mut Svg, frame: Rect) -> Result<(), DrawError> {
        let outer = self.with_labels(frame);
        let canvas = Canvas::new(
            svg,
            Rect::spanning(point(outer.min.x, frame.min.y), point(frame.max.x, outer.max.y)),
        );
        let area: DrawingArea<_, Shift> = (&canvas).into();
        let mut chart = ChartBuilder::on(&area)
            .y_label_area_size(units(frame.min.x - outer.min.x))
            .x_label_area_size(units(outer.max.y - frame.max.y))
            .build_cartesian_2d(&self.x, &self.y)?;
        chart
            .configure_mesh()
            .light_line_style(canvas.take_up(MINOR_GRID))
            .bold_line_style(canvas.take_up(MAJOR_GRID))
            .axis_style(canvas.take_up(FRAME))
            .set_all_tick_mark_size(units(TICK_LENGTH))
            .label_style(("sans-serif", units(self.font.size)))
            .x_label_formatter(&|&share| label(&self.x, share))
            .y_label_formatter(&|&share| label(&self.y, share))
            .draw()?;
        canvas.svg.borrow_mut().outline(frame, FRAME);

        let coordinates = chart.as_coord_spec().clone();
        let pixel = |at: &Point| canvas.pixel(coordinates.translate(&(at.x, at.y)));
        for trace in &self.traces {
            draw_upper_bounds(&mut canvas.svg.borrow_mut(), trace, pixel);
        }
        let (hollow, solid): (Vec<_>, Vec<_>) =
            self.traces.iter().partition(|trace| trace.look.core.is_some());
        for trace in hollow {
            draw_lines(&mut chart, &canvas, trace, frame.size())?;
        }
        let rank = |trace: &Trace| (trace.look.stands_out, trace.look.is_raised, trace.look.weight);
        for level in BTreeSet::from_iter(self.traces.iter().map(rank)) {
            let layer = solid.iter().copied().filter(|trace| rank(trace) == level);
            // A formula has no markers to show it by, so its line lies above those that have.
            let (marked, bare): (Vec<_>, Vec<_>) =
                layer.partition(|trace| trace.look.marker.is_some());
            for trace in &marked {
                draw_lines(&mut chart, &canvas, trace, frame.size())?;
            }
            let places: Vec<_> = marked.iter().map(|trace| marker_places(trace, pixel)).collect();
            let turns = turns(&places);
            for i in 0..marked.len() {
                lift_line(&mut canvas.svg.borrow_mut(), marked[i], &places[i], &turns[i], pixel);
            }
            for trace in bare {
                draw_lines(&mut chart, &canvas, trace, frame.size())?;
            }
            draw_markers(&mut canvas.svg.borrow_mut(), &marked, &places, &turns);
        }
        Ok(area.present()?)
    }
}

fn label(ruler: &Ruler, share: f64) -> String {
    let tick = ruler.ticks.iter().find(|tick| tick.share == share);
    tick.map(|tick| tick.label.clone()).unwrap_or_default()
}

fn draw_lines(
    chart: &mut Chart,
    canvas: &Canvas,
    trace: &Trace,
    size: Point,
) -> Result<(), DrawError> {
    let cap = point(CAP / size.x, 0.0);
    let bars = |intervals: &[[Point; 2]]| {
        let mut bars = Vec::new();
        // An interval that its marker covers would only blur the marker.
        for ends in intervals.iter().filter(|[low, high]| (high.y - low.y) * size.y > 5.0) {
            bars.push(ends.to_vec());
            let uncut = ends.iter().filter(|end| 1e-9 < end.y && end.y < 1.0 - 1e-9);
            let caps = uncut.filter_map(|&end| Rect::UNIT.clip(end - cap, end + cap));
            bars.extend(caps.map(Vec::from));
        }
        bars
    };
    let pen = trace.look.pen;
    let strokes = [
        (&bars(&trace.intervals), Pen::solid(pen.colour, 1.0)),
        (&bars(&trace.rough_intervals), rough_pen(pen.colour)),
        (&trace.lines, pen),
    ];
    for (lines, pen) in strokes.into_iter().chain(trace.look.core.map(|core| (&trace.lines, core)))
    {
        let style = canvas.take_up(pen);
        let pairs = |line: &[Point]| line.iter().map(|at| (at.x, at.y)).collect::<Vec<_>>();
        chart.draw_series(lines.iter().map(|line| PathElement::new(pairs(line), style)))?;
    }
    Ok(())
}

fn draw_upper_bounds(svg: &mut Svg, trace: &Trace, pixel: impl Fn(&Point) -> Point) {
    for [foot, bound] in &trace.upper_bounds {
        draw_bound(svg, trace.look.pen.colour, pixel(foot), pixel(bound));
    }
}

fn marker_places(trace: &Trace, pixel: impl Fn(&Point) -> Point) -> Vec<Point> {
    let mut places: Vec<Point> = trace.markers.iter().map(pixel).collect();
    if !trace.lines.is_empty() {
        places.dedup_by(|next, last| (*next - *last).length() < MARKER_SPACING);
    }
    // One marker a pixel shows all that a dense curve can, and bounds the search for those that touch.
    let mut taken = HashSet::new();
    places.retain(|at| taken.insert([at.x, at.y].map(|pixels| pixels.round() as i64)));
    places
}

/// Draws the line again wherever it leads, as far as halfway to the neighbouring points.
fn lift_line(
    svg: &mut Svg,
    trace: &Trace,
    places: &[Point],
    turns: &[Turn],
    pixel: impl Fn(&Point) -> Point,
) {
    let leads = places.iter().zip(turns).filter(|(_, turn)| **turn == Turn::Leads);
    let leads: Vec<Point> = leads.map(|(at, _)| *at).collect();
    for ends in trace.lines.iter().flat_map(|line| line.windows(2)) {
        let (from, to) = (pixel(&ends[0]), pixel(&ends[1]));
        for end in [from, to].into_iter().filter(|end| leads.contains(end)) {
            // White beneath, so that its dashes neither mix with the first ones nor show the rival.
            let half = [end, from.towards(to, 0.5)];
            if !trace.look.pen.dashes.is_empty() {
                svg.line(&half, Pen::solid(Colour::WHITE, trace.look.pen.width));
            }
            svg.line(&half, trace.look.pen);
        }
    }
}

/// A curve that has no line, or never gets a turn, shows its covered markers larger and beneath.
fn draw_markers(svg: &mut Svg, traces: &[&Trace], places: &[Vec<Point>], turns: &[Vec<Turn>]) {
    let mut stamps: Vec<(f64, String, Point)> = Vec::new();
    for ((trace, places), turns) in traces.iter().zip(places).zip(turns) {
        let Some(id) = trace.look.define_marker(svg) else { continue };
        let is_seen = !trace.lines.is_empty() && turns.iter().any(|&turn| turn != Turn::Yields);
        for (&at, &turn) in places.iter().zip(turns) {
            if turn != Turn::Yields {
                stamps.push((1.0, id.clone(), at));
            } else if !is_seen {
                let beneath = |stamp: &&(f64, String, Point)| {
                    stamp.0 > 1.0 && (stamp.2 - at).length() < MARKER_SPACING
                };
                let scale = 1.8 + 0.6 * stamps.iter().filter(beneath).take(3).count() as f64;
                let larger =
                    format!(r##"<use xlink:href="#{id}" transform="scale({})"/>"##, Px(scale));
                stamps.push((scale, svg.define(larger), at));
            }
        }
    }
    stamps.sort_by(|a, b| b.0.total_cmp(&a.0));
    stamps.iter().for_each(|(_, id, at)| svg.stamp(id, *at));
}
