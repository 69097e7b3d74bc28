//! What a pair of axes shows of a series, in shares of the axes: (0, 0) is at the bottom left.
//!
//! Plotters would move a point that is off the axes to their edge, so all cutting happens here.

use super::look::Look;
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::ruler::Ruler;
use crate::draw::{Line, Mark, Series};

/// A point lies on the frame if it is within this share of the axes from it.
const EDGE: f64 = 0.012;

pub(super) struct Trace {
    pub look: Look,
    pub lines: Vec<Vec<Point>>,
    pub markers: Vec<Point>,
    /// From the low end to the high end, cut off at the axes.
    pub intervals: Vec<[Point; 2]>,
    /// Likewise, those that rest on a few bad frames.
    pub rough_intervals: Vec<[Point; 2]>,
    /// Points without errors: all that is left, from the foot of the axes up to the bound.
    pub upper_bounds: Vec<[Point; 2]>,
}

impl Trace {
    pub(super) fn new(series: &Series, look: Look, x: &Ruler, y: &Ruler) -> Self {
        let place = |mark: &Mark| Some(point(x.share(mark.x)?, y.share(mark.y)?));
        let measured = |mark: &Mark| place(mark).filter(|_| !mark.upper_bound);
        let interval = |mark: &Mark, is_rough: bool| {
            let at = measured(mark)?;
            let interval = mark.interval.filter(|interval| interval.is_rough == is_rough)?;
            // On a log axis an interval that reaches zero runs off the bottom.
            let low = y.share(interval.low).or((interval.low <= 0.0).then_some(-1.0))?;
            Rect::UNIT.clip(point(at.x, low), point(at.x, y.share(interval.high)?))
        };
        let on_axes = |at: &Point| Rect::UNIT.contains(*at);

        let marks = || series.points.iter();
        let marked = || marks().filter(|_| look.marker.is_some());
        let joined: Vec<_> =
            marks().filter(|_| series.line != Line::Points).map(measured).collect();
        let places = Vec::from_iter(marked().map(|mark| measured(mark).filter(on_axes)));
        let is_inside =
            |at: &Option<Point>| at.is_some_and(|at| Rect::UNIT.grown(-EDGE).contains(at));
        // Where a curve runs along the frame, as a rate of 1 does, its markers would only pile up
        // with those of others. One that never leaves the frame needs them to be seen.
        let may_thin = series.line != Line::Points && places.iter().any(is_inside);
        let is_piled = |i: usize| {
            let neighbours = &places[i.saturating_sub(1)..places.len().min(i + 2)];
            may_thin && neighbours.iter().all(|at| at.is_some() && !is_inside(at))
        };
        let marked = || marked().enumerate().filter(|(i, _)| !is_piled(*i)).map(|(_, mark)| mark);
        Self {
            look,
            lines: Rect::UNIT.clip_line(&joined),
            markers: marked().filter_map(measured).filter(on_axes).collect(),
            intervals: marked().filter_map(|mark| interval(mark, false)).collect(),
            rough_intervals: marked().filter_map(|mark| interval(mark, true)).collect(),
            upper_bounds: marks()
                .filter(|mark| mark.upper_bound)
                .filter_map(place)
                .filter_map(|bound| Rect::UNIT.clip(point(bound.x, bound.y.min(0.0)), bound))
                .collect(),
        }
    }

    /// Whether any of it lies in `area`.
    pub(super) fn enters(&self, area: Rect) -> bool {
        let segments = self.lines.iter().flat_map(|line| line.windows(2));
        let bars = self.intervals.iter().chain(&self.rough_intervals).chain(&self.upper_bounds);
        let mut segments = segments.chain(bars.map(|ends| &ends[..]));
        segments.any(|ends| area.clip(ends[0], ends[1]).is_some())
            || self.markers.iter().any(|&at| area.contains(at))
    }
}
