//! One set of points in a tile, and its sample in the legend.

use crate::draw::colour::Colour;
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::svg::{Pen, Svg};

/// Points that are drawn alike.
#[derive(Clone, Debug)]
pub(crate) struct Layer {
    /// Its entry in the tile's legend, unless it is empty.
    pub label: String,
    pub ink: Ink,
    pub shape: Shape,
    /// The values on the two axes. A point off the axes is drawn at their edge.
    pub points: Vec<[f64; 2]>,
}

/// The colour of a [`Layer`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ink {
    /// That of a family of curves.
    Family(usize),
    Grey,
    Black,
}

/// What is drawn at the points of a [`Layer`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Line,
    Dashed,
    Dotted,
    /// A line around a shaded area.
    Area,
    /// Small dots, for a cloud.
    Specks,
    Dots,
    Crosses,
    Pluses,
    /// Upright strokes.
    Bars,
}

impl Layer {
    pub(crate) fn new(
        label: impl Into<String>,
        ink: Ink,
        shape: Shape,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        Self { label: label.into(), ink, shape, points: points.into_iter().collect() }
    }

    /// Draws it at `places` on the page. A line breaks where there is none.
    pub(super) fn draw(&self, svg: &mut Svg, places: &[Option<Point>]) {
        let pen = self.pen();
        // A mark as path data from its centre. A dot is a stroke without length.
        let mark = match self.shape {
            Shape::Specks | Shape::Dots => "h0",
            Shape::Crosses => "m-2-2l4 4m0-4l-4 4",
            Shape::Pluses => "m-4 0h8m-4-4v8",
            Shape::Bars => "m0-6v12",
            Shape::Line | Shape::Dashed | Shape::Dotted | Shape::Area => {
                for piece in places.split(Option::is_none).filter(|piece| !piece.is_empty()) {
                    let piece = corners(&Vec::from_iter(piece.iter().flatten().copied()));
                    if self.shape == Shape::Area {
                        svg.polygon(&piece, pen.colour.mixed(Colour::WHITE, 0.75));
                    }
                    svg.line(&piece, pen);
                }
                return;
            }
        };
        let at_pixel = |at: &Point| format!("M{:.0} {:.0}{mark}", at.x, at.y);
        let mut marks: Vec<String> = places.iter().flatten().map(at_pixel).collect();
        // Thousands of wrong bits must not become thousands of strokes on one pixel.
        marks.dedup();
        svg.element(&format!(r#"<path {pen} d="{}"/>"#, marks.concat()));
    }

    /// Draws its sample into `room`.
    pub(super) fn draw_sample(&self, svg: &mut Svg, room: Rect) {
        let Rect { min, max } = room;
        let places = match self.shape {
            Shape::Area => vec![point(min.x, max.y), min, point(max.x, min.y), max],
            Shape::Line | Shape::Dashed | Shape::Dotted => {
                [min.x, max.x].map(|x| point(x, room.centre().y)).into()
            }
            _ => vec![room.centre()],
        };
        self.draw(svg, &Vec::from_iter(places.into_iter().map(Some)));
    }

    fn pen(&self) -> Pen {
        let colour = match self.ink {
            Ink::Family(family) => Colour::of_family(family),
            Ink::Grey => Colour::MUTED,
            Ink::Black => Colour::INK,
        };
        let (width, dashes) = match self.shape {
            Shape::Line | Shape::Pluses => (1.6, ""),
            Shape::Dashed => (1.2, "4 3"),
            Shape::Dotted => (1.6, "0.5 4"),
            Shape::Area | Shape::Crosses | Shape::Bars => (1.2, ""),
            Shape::Specks => (2.6, ""),
            Shape::Dots => (5.0, ""),
        };
        Pen { colour, width, dashes }
    }
}

/// `line` without the points inside its level stretches.
fn corners(line: &[Point]) -> Vec<Point> {
    let stretches = line.chunk_by(|a, b| (a.y - b.y).abs() < 1e-6);
    let mut ends = Vec::from_iter(stretches.flat_map(|level| [level[0], level[level.len() - 1]]));
    ends.dedup();
    ends
}
