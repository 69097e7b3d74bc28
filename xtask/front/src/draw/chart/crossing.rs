//! The marks where one curve overtakes another.

use super::axes::Axes;
use crate::draw::colour::Colour;
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::svg::{Align, Pen, Svg};
use crate::draw::text::{Font, Text};
use crate::draw::{Crossing, Plot};

const FONT: Font = Font::bold(15.0);
const PEN: Pen = Pen::solid(Colour::INK, 1.2);
const DOT: f64 = 7.0;
/// Between the labels and the frame, and between a label and its pointer.
const GAP: f64 = 6.0;

/// A dot on a crossing, with a line up to its label.
pub(super) struct Pointer {
    /// In shares of the axes, from the bottom left.
    at: Point,
    label: String,
}

impl Pointer {
    /// Those of `plot` that its `axes` show, from right to left.
    pub(super) fn all(plot: &Plot, axes: &Axes) -> Vec<Self> {
        let lines = |label: &str| {
            let index = plot.series.iter().position(|series| series.label == label)?;
            Some(&axes.traces[index].lines)
        };
        let pointer = |Crossing { curves, x, label }: &Crossing| {
            let x = axes.x.share(*x)?;
            let [own, rival] = curves.each_ref().map(|curve| point_at(lines(curve)?, x));
            Some(Self { at: own?.towards(rival?, 0.5), label: label.clone() })
        };
        let mut all = Vec::from_iter(plot.crossings.iter().filter_map(pointer));
        all.sort_by(|a, b| b.at.x.total_cmp(&a.at.x));
        all
    }

    /// Draws `all` in `frame`. Falling curves leave its top free, so the labels stand there. Each
    /// lies to the left of its pointer and below the one before, so that no pointer crosses one.
    pub(super) fn draw(all: &[Self], svg: &mut Svg, frame: Rect) {
        let mut top = frame.min.y + GAP;
        for Self { at, label } in all {
            let size = frame.size();
            let at = frame.min + point(at.x * size.x, (1.0 - at.y) * size.y);
            let room = (at.x - frame.min.x - 2.0 * GAP).max(size.x / 4.0);
            let label = Text::wrapped(label, FONT, room);
            svg.line(&[at, point(at.x, top)], PEN);
            svg.rounded(Rect::around(at, point(DOT, DOT)), DOT, Colour::INK, PEN);
            svg.text(&label, point(at.x - GAP, top), Align::Right);
            top += label.size().y + GAP;
        }
    }
}

/// The point of `lines` at `x`, if they reach there.
fn point_at(lines: &[Vec<Point>], x: f64) -> Option<Point> {
    let mut segments = lines.iter().flat_map(|line| line.windows(2)).map(|ends| [ends[0], ends[1]]);
    let [from, to] = segments.find(|[from, to]| (from.x..to.x).contains(&x))?;
    Some(from.towards(to, (x - from.x) / (to.x - from.x)))
}
