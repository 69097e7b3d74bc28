//! Lets plotters draw on our [`Svg`].
//!
//! Its own SVG backend rounds to whole pixels, has neither dashes nor scripts, and repeats the
//! style on every grid line.

use std::cell::{Cell, RefCell};
use std::convert::Infallible;
use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::style::{RGBColor, ShapeStyle};
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};

use crate::draw::colour::Colour;
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::ruler::Ruler;
use crate::draw::svg::{Align, Pen, Svg};
use crate::draw::text::{Font, Text};

/// Plotters counts in integers; this many of its units make a pixel.
const UNITS_PER_PIXEL: f64 = 10.0;

type Drawn<T = ()> = Result<T, DrawingErrorKind<Infallible>>;

/// A length in plotters' units.
pub(super) fn units(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

/// What plotters and we both draw on.
pub(super) struct Canvas<'a> {
    pub svg: RefCell<&'a mut Svg>,
    /// The part of the page that plotters sees.
    area: Rect,
    dashes: Cell<&'static str>,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(svg: &'a mut Svg, area: Rect) -> Self {
        Self { svg: RefCell::new(svg), area, dashes: Cell::new("") }
    }

    /// `pen` as a style of plotters. That has no dashes, so they hold until the next call.
    pub(super) fn take_up(&self, pen: Pen) -> ShapeStyle {
        self.dashes.set(pen.dashes);
        let [red, green, blue] = pen.colour.rgb();
        ShapeStyle::from(RGBColor(red, green, blue)).stroke_width(units(pen.width) as u32)
    }

    /// The place on the page of a point in plotters' units.
    pub(super) fn pixel(&self, (x, y): BackendCoord) -> Point {
        self.area.min + point(x.into(), y.into()) * UNITS_PER_PIXEL.recip()
    }
}

fn colour(BackendColor { rgb, .. }: BackendColor) -> Colour {
    Colour::from_rgb(rgb.into())
}

fn text(markup: &str, style: &impl BackendTextStyle) -> Text {
    Text::new(markup, Font::plain(style.size() / UNITS_PER_PIXEL))
}

impl DrawingBackend for &Canvas<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (units(self.area.size().x) as u32, units(self.area.size().y) as u32)
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, at: BackendCoord, color: BackendColor) -> Drawn {
        self.draw_line(at, at, &color)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Drawn {
        self.draw_path([from, to], style)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        let points: Vec<Point> = path.into_iter().map(|at| self.pixel(at)).collect();
        let width = f64::from(style.stroke_width()) / UNITS_PER_PIXEL;
        let pen = Pen { colour: colour(style.color()), width, dashes: self.dashes.get() };
        self.svg.borrow_mut().line(&points, pen);
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        markup: &str,
        style: &S,
        at: BackendCoord,
    ) -> Drawn {
        let text = text(markup, style);
        let align = match style.anchor().h_pos {
            HPos::Left => Align::Left,
            HPos::Center => Align::Centre,
            HPos::Right => Align::Right,
        };
        let above = match style.anchor().v_pos {
            VPos::Top => 0.0,
            VPos::Center => text.size().y / 2.0,
            VPos::Bottom => text.size().y,
        };
        self.svg.borrow_mut().text(&text, self.pixel(at) - point(0.0, above), align);
        Ok(())
    }

    fn estimate_text_size<S: BackendTextStyle>(
        &self,
        markup: &str,
        style: &S,
    ) -> Drawn<(u32, u32)> {
        let size = text(markup, style).size();
        Ok((units(size.x) as u32, units(size.y) as u32))
    }
}

/// Plotters sees every axis as running from 0 to 1, with our ticks: its own log ticks can vanish.
impl Ranged for &Ruler {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, share: &f64, (start, end): (i32, i32)) -> i32 {
        start + (share * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            self.minor.clone()
        } else {
            self.ticks.iter().map(|tick| tick.share).collect()
        }
    }

    fn range(&self) -> Range<f64> {
        0.0..1.0
    }
}
