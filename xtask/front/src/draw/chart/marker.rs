//! The symbols at a curve's points.

use std::f64::consts::TAU;

use crate::draw::colour::Colour;
use crate::draw::geometry::{Point, point};
use crate::draw::svg::{ID_START, Pen, Svg, path_data};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outline {
    Circle,
    Square,
    Up,
    Diamond,
    Down,
    Star,
    Left,
    Right,
    Hourglass,
    Pentagon,
}

impl Outline {
    /// The most distinct first.
    pub(super) const ALL: [Self; 10] = [
        Self::Circle,
        Self::Square,
        Self::Up,
        Self::Diamond,
        Self::Down,
        Self::Star,
        Self::Left,
        Self::Right,
        Self::Hourglass,
        Self::Pentagon,
    ];

    /// An SVG element without its style and its end. The radii give all about the same weight.
    fn element(self) -> String {
        let corners = match self {
            Self::Circle => return r#"<circle r="3.9""#.into(),
            Self::Square => ring(4, 0.125, &[4.9]),
            Self::Up => ring(3, 0.0, &[5.2]),
            Self::Diamond => ring(4, 0.0, &[5.0]),
            Self::Down => ring(3, 0.5, &[5.2]),
            Self::Star => ring(10, 0.0, &[5.8, 2.8]),
            Self::Left => ring(3, 0.75, &[5.2]),
            Self::Right => ring(3, 0.25, &[5.2]),
            Self::Hourglass => [0, 1, 3, 2].map(|corner| ring(4, 0.125, &[5.4])[corner]).into(),
            Self::Pentagon => ring(5, 0.0, &[4.7]),
        };
        format!(r#"<path d="{}z""#, path_data(&corners))
    }
}

/// Corners at `radii` in turn, clockwise from `first_turn` after twelve o'clock.
fn ring(corners: usize, first_turn: f64, radii: &[f64]) -> Vec<Point> {
    let corner = |i: usize| {
        let (sin, cos) = (TAU * (first_turn + i as f64 / corners as f64)).sin_cos();
        point(sin, -cos) * radii[i % radii.len()]
    };
    (0..corners).map(corner).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fill {
    Solid,
    Hollow,
    LeftHalf,
    Dot,
    LowerHalf,
    Pale,
}

impl Fill {
    pub(super) const ALL: [Self; 6] =
        [Self::Solid, Self::Hollow, Self::LeftHalf, Self::Dot, Self::LowerHalf, Self::Pale];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Marker {
    pub outline: Outline,
    pub fill: Fill,
}

impl Marker {
    /// Defines it in `svg` at `scale` times its usual size, and returns the id to stamp.
    pub(super) fn define(self, svg: &mut Svg, colour: Colour, scale: f64) -> String {
        let element = self.outline.element();
        let shape =
            |fill: &str| format!(r#"{element} fill="{fill}" {}/>"#, Pen::solid(colour, 1.3));
        let xml = match self.fill {
            Fill::Solid => shape(&colour.to_string()),
            Fill::Hollow => shape("#fff"),
            Fill::Dot => shape("#fff") + &format!(r#"<circle r="1.4" fill="{colour}"/>"#),
            Fill::Pale => shape(&colour.mixed(Colour::WHITE, 0.6).to_string()),
            Fill::LeftHalf | Fill::LowerHalf => {
                let upwards = u8::from(self.fill == Fill::LowerHalf);
                let (id, across) = (format!("{ID_START}half{upwards}{:x}", colour.0), 1 - upwards);
                svg.define(format!(
                    r##"<linearGradient id="{id}" y1="{upwards}" x2="{across}"><stop offset="0.5" stop-color="{colour}"/><stop offset="0.5" stop-color="#fff"/></linearGradient>"##
                ));
                shape(&format!("url(#{id})"))
            }
        };
        if scale == 1.0 {
            return svg.define(xml);
        }
        svg.define(format!(r#"<g transform="scale({scale})">{xml}</g>"#))
    }
}

/// The bar of an interval that rests on a few bad frames.
pub(super) fn rough_pen(colour: Colour) -> Pen {
    Pen { colour, width: 1.2, dashes: "1 3" }
}

/// A point without errors: a faint arrow from its bound down to the foot of the axes.
///
/// A bound from whole frames often lies above the last measured point, so the head, which draws
/// the eye, is at the foot.
pub(super) fn draw_bound(svg: &mut Svg, colour: Colour, foot: Point, bound: Point) {
    let faint = Pen::solid(colour.mixed(Colour::WHITE, 0.6), 0.9);
    svg.line(&[bound - point(3.0, 0.0), bound + point(3.0, 0.0)], faint);
    svg.line(&[bound, foot], faint);
    let head = [foot + point(-4.0, -7.0), foot, foot + point(4.0, -7.0)];
    svg.line(&head, Pen::solid(colour, 1.4));
}
