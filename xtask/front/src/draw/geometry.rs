//! Points and rectangles. On the page they are in pixels, and y grows downwards.

use std::fmt;
use std::ops::{Add, Mul, Sub};

/// A length, written to a tenth of a pixel.
pub(super) struct Px(pub f64);

impl fmt::Display for Px {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        write!(f, "{}", (self.0 * 10.0).round() / 10.0 + 0.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(super) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub(super) fn length(self) -> f64 {
        self.x.hypot(self.y)
    }

    /// The point this share of the way to `other`; exactly the ends at 0 and 1.
    pub(super) fn towards(self, other: Self, share: f64) -> Self {
        self * (1.0 - share) + other * share
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub(super) const UNIT: Self = Self { min: point(0.0, 0.0), max: point(1.0, 1.0) };

    pub(super) fn new(min: Point, size: Point) -> Self {
        Self { min, max: min + size }
    }

    pub(super) fn around(centre: Point, size: Point) -> Self {
        Self::new(centre - size * 0.5, size)
    }

    pub(super) fn spanning(a: Point, b: Point) -> Self {
        Self { min: point(a.x.min(b.x), a.y.min(b.y)), max: point(a.x.max(b.x), a.y.max(b.y)) }
    }

    pub(super) fn size(self) -> Point {
        self.max - self.min
    }

    pub(super) fn centre(self) -> Point {
        self.min.towards(self.max, 0.5)
    }

    pub(super) fn grown(self, margin: f64) -> Self {
        Self { min: self.min - point(margin, margin), max: self.max + point(margin, margin) }
    }

    pub(super) fn union(self, other: Self) -> Self {
        let min = Self::spanning(self.min, other.min).min;
        Self { min, max: Self::spanning(self.max, other.max).max }
    }

    pub(super) fn contains(self, at: Point) -> bool {
        self.touches(Self { min: at, max: at })
    }

    pub(super) fn touches(self, other: Self) -> bool {
        self.min.x <= other.max.x
            && other.min.x <= self.max.x
            && self.min.y <= other.max.y
            && other.min.y <= self.max.y
    }

    /// Its point that is nearest to `at`.
    pub(super) fn nearest(self, at: Point) -> Point {
        point(at.x.max(self.min.x).min(self.max.x), at.y.max(self.min.y).min(self.max.y))
    }

    /// The part of the segment from `a` to `b` that lies inside (Liang and Barsky's method).
    pub(super) fn clip(self, a: Point, b: Point) -> Option<[Point; 2]> {
        let (mut enter, mut leave) = (0f64, 1f64);
        let axes = [(a.x, b.x, self.min.x, self.max.x), (a.y, b.y, self.min.y, self.max.y)];
        for (from, to, min, max) in axes {
            if from != to {
                let shares = [min, max].map(|edge| (edge - from) / (to - from));
                enter = enter.max(shares[0].min(shares[1]));
                leave = leave.min(shares[0].max(shares[1]));
            } else if !(min..=max).contains(&from) {
                return None;
            }
        }
        (enter <= leave).then(|| [enter, leave].map(|share| self.nearest(a.towards(b, share))))
    }

    /// The pieces inside of a line through `points`, which breaks at each `None`.
    pub(super) fn clip_line(self, points: &[Option<Point>]) -> Vec<Vec<Point>> {
        let mut pieces: Vec<Vec<Point>> = Vec::new();
        for pair in points.windows(2) {
            let Some([from, to]) = pair[0].zip(pair[1]).and_then(|(a, b)| self.clip(a, b)) else {
                continue;
            };
            match pieces.last_mut() {
                Some(piece) if piece.last() == Some(&from) => piece.push(to),
                _ => pieces.push(vec![from, to]),
            }
        }
        pieces
    }
}

/// How many of `panels` stand side by side: up to three, and four make a square.
pub(super) fn grid_columns(panels: usize) -> usize {
    if panels == 4 { 2 } else { panels.clamp(1, 3) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_segment_keeps_its_slope() {
        let cut = Rect::UNIT.clip(point(0.0, 1.0), point(1.0, -3.0));
        assert_eq!(cut, Some([point(0.0, 1.0), point(0.25, 0.0)]));
        let through = Rect::UNIT.clip(point(-1.0, 0.0), point(3.0, 1.0));
        assert_eq!(through, Some([point(0.0, 0.25), point(1.0, 0.5)]));
    }

    #[test]
    fn segments_that_miss_are_dropped() {
        assert_eq!(Rect::UNIT.clip(point(-1.0, 0.5), point(0.5, 3.0)), None);
        assert_eq!(Rect::UNIT.clip(point(0.0, 2.0), point(1.0, 2.0)), None);
    }

    #[test]
    fn a_line_breaks_outside_and_at_gaps() {
        let at = |x, y| Some(point(x, y));
        let line = [at(0.0, 0.5), at(0.25, -0.5), at(0.5, 0.5), at(0.6, 0.5), None, at(1.0, 0.5)];
        let first = vec![point(0.0, 0.5), point(0.125, 0.0)];
        let second = vec![point(0.375, 0.0), point(0.5, 0.5), point(0.6, 0.5)];
        assert_eq!(Rect::UNIT.clip_line(&line), [first, second]);
    }
}
