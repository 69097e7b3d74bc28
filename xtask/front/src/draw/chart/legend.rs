//! The legend, which stands outside the panels.

use shared::report::Weight;

use super::look::{Look, Looks};
use super::marker::{draw_bound, rough_pen};
use super::trace::Trace;
use crate::draw::Line;
use crate::draw::colour::Colour;
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::svg::{Align, Svg};
use crate::draw::text::{Font, Text};

const FONT: Font = Font::plain(14.0);
const SAMPLE_WIDTH: f64 = 40.0;
const LABEL_INDENT: f64 = SAMPLE_WIDTH + 9.0;
const LABEL_WIDTH: f64 = 300.0;
const GAP: Point = point(26.0, 5.0);

enum Sample {
    Curve(Look, Line),
    RoughInterval,
    UpperBound,
}

struct Entry {
    sample: Sample,
    markup: String,
    label: Text,
}

impl Entry {
    fn new(sample: Sample, markup: &str, font: Font) -> Self {
        Self { sample, markup: markup.into(), label: Text::wrapped(markup, font, LABEL_WIDTH) }
    }
}

/// An entry of a legend that is set by someone else.
pub(crate) struct Key {
    pub(crate) label: String,
    /// A picture of its sample.
    pub(crate) svg: String,
    /// False if it explains a sign.
    pub(crate) is_curve: bool,
}

pub(super) struct Legend {
    entries: Vec<Entry>,
    /// The entries in each column.
    rows: usize,
}

impl Legend {
    /// A legend in one column, which explains the signs that `traces` use.
    pub(super) fn new(looks: &Looks, traces: &[&Trace]) -> Self {
        let mut entries = Vec::new();
        for &(series, look) in &looks.entries {
            let font = match look.weight {
                Weight::Faint => Font::muted(FONT.size),
                Weight::Bold => Font::bold(FONT.size),
                _ => FONT,
            };
            entries.push(Entry::new(Sample::Curve(look, series.line), &series.label, font));
        }
        if traces.iter().any(|trace| !trace.rough_intervals.is_empty()) {
            entries.push(Entry::new(
                Sample::RoughInterval,
                "rough interval: few bad frames",
                Font::muted(FONT.size),
            ));
        }
        if traces.iter().any(|trace| !trace.upper_bounds.is_empty()) {
            entries.push(Entry::new(
                Sample::UpperBound,
                "no error seen: upper bound",
                Font::muted(FONT.size),
            ));
        }
        Self { rows: entries.len().max(1), entries }
    }

    pub(super) fn keys(&self) -> Vec<Key> {
        let key = |Entry { sample, markup, .. }: &Entry| {
            let (mut svg, room) = (Svg::default(), point(SAMPLE_WIDTH + 4.0, 20.0));
            sample.draw(&mut svg, Point::default());
            let svg = svg.bare(Rect::around(Point::default(), room));
            Key { label: markup.clone(), svg, is_curve: matches!(sample, Sample::Curve(..)) }
        };
        self.entries.iter().map(key).collect()
    }

    /// Spreads it over as many columns as fit into `width`.
    pub(super) fn spread(&mut self, width: f64) {
        self.rows = 1;
        while self.rows < self.entries.len() && self.size().x > width {
            self.rows += 1;
        }
    }

    pub(super) fn size(&self) -> Point {
        self.places().into_iter().fold(Rect::default(), Rect::union).size()
    }

    fn places(&self) -> Vec<Rect> {
        let mut places = Vec::new();
        let mut left = 0.0;
        for column in self.entries.chunks(self.rows) {
            let mut corner = point(left, 0.0);
            for Entry { label, .. } in column {
                let size =
                    point(LABEL_INDENT + label.size().x, label.size().y.max(FONT.line_height()));
                places.push(Rect::new(corner, size));
                left = left.max(corner.x + size.x + GAP.x);
                corner.y += size.y + GAP.y;
            }
        }
        places
    }

    pub(super) fn draw(&self, svg: &mut Svg, corner: Point) {
        for (entry, place) in self.entries.iter().zip(self.places()) {
            let corner = corner + place.min;
            entry.sample.draw(svg, corner + point(SAMPLE_WIDTH, FONT.line_height()) * 0.5);
            svg.text(&entry.label, corner + point(LABEL_INDENT, 0.0), Align::Left);
        }
    }
}

impl Sample {
    fn draw(&self, svg: &mut Svg, centre: Point) {
        let (foot, top) = (centre + point(0.0, 8.0), centre - point(0.0, 8.0));
        let (look @ Look { pen, core, .. }, line) = match *self {
            Self::Curve(look, line) => (look, line),
            Self::RoughInterval => return svg.line(&[foot, top], rough_pen(Colour::INK)),
            Self::UpperBound => return draw_bound(svg, Colour::INK, foot, top),
        };
        let at = |x: f64, y| centre + point(x * SAMPLE_WIDTH / 2.0, y);
        match line {
            Line::Marked | Line::Smooth => svg.line(&[at(-1.0, 0.0), at(1.0, 0.0)], pen),
            Line::Hollow(_) => {
                // Its round ends reach beyond the points.
                let ends = [at(-0.9, 0.0), at(0.9, 0.0)];
                [pen].into_iter().chain(core).for_each(|pen| svg.line(&ends, pen));
            }
            Line::Staircase => {
                svg.line(&[at(-1.0, 4.0), at(0.0, 4.0), at(0.0, -4.0), at(1.0, -4.0)], pen)
            }
            Line::Points => {}
        }
        if let Some(id) = look.define_marker(svg) {
            svg.stamp(&id, centre);
        }
    }
}
