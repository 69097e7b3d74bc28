//! The marks where one curve overtakes another.

use shared::report::{Overtaking, Scale};

use super::axes::Axes;
use crate::draw::Plot;
use crate::draw::colour::Colour;
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::svg::{Align, Pen, Svg};
use crate::draw::text::{Font, Text};

const FONT: Font = Font::bold(15.0);
const POINTER: Pen = Pen::solid(Colour::INK, 1.2);
const DOT: f64 = 7.0;
/// Between the labels and the frame, and between a label and its pointer.
const GAP: f64 = 6.0;

/// Where two lines cross as they are drawn.
pub(super) struct Crossing {
    /// In shares of the axes, from the bottom left.
    at: Point,
    label: String,
}

impl Crossing {
    /// Those of `plot` that its `axes` show, from right to left.
    pub(super) fn all(plot: &Plot, axes: &Axes) -> Vec<Self> {
        let lines = |label: &str| {
            let index = plot.series.iter().position(|series| series.label == label)?;
            Some(&axes.traces[index].lines)
        };
        let crossing = |Overtaking { curve, rival, .. }: &Overtaking| {
            let at = falls_below(lines(curve)?, lines(rival)?)?;
            let (first, last) = plot.x.range.clone().into_inner();
            let x = match plot.x.scale {
                Scale::Log => first * (last / first).powf(at.x),
                _ => first + at.x * (last - first),
            };
            let unit = if plot.x.label.ends_with("(dB)") { " dB" } else { "" };
            Some(Self { at, label: format!("{curve} overtakes {rival} at {x:.1}{unit}") })
        };
        let mut all = Vec::from_iter(plot.crossings.iter().filter_map(crossing));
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
            svg.line(&[at, point(at.x, top)], POINTER);
            svg.rounded(Rect::around(at, point(DOT, DOT)), DOT, Colour::INK, POINTER);
            svg.text(&label, point(at.x - GAP, top), Align::Right);
            top += label.size().y + GAP;
        }
    }
}

/// The first place where the `lines` of a curve pass from above those of its `rival` to below.
fn falls_below(lines: &[Vec<Point>], rival: &[Vec<Point>]) -> Option<Point> {
    fn segments(lines: &[Vec<Point>]) -> impl Iterator<Item = (Point, Point)> {
        lines.iter().flat_map(|line| line.windows(2)).map(|ends| (ends[0], ends[1]))
    }
    let on = |(from, to): (Point, Point), x: f64| from.towards(to, (x - from.x) / (to.x - from.x));
    let mut pairs = segments(lines).flat_map(|own| segments(rival).map(move |other| (own, other)));
    pairs.find_map(|(own, other)| {
        let (left, right) = (own.0.x.max(other.0.x), own.1.x.min(other.1.x));
        let [before, after] = [left, right].map(|x| on(own, x).y - on(other, x).y);
        (left < right && before > 0.0 && after <= 0.0)
            .then(|| on(own, left + (right - left) * before / (before - after)))
    })
}
