//! One panel: its axes with their titles, and its inset.

use shared::report::{Axis, Inset, Scale};

use super::axes::Axes;
use super::crossing::Pointer;
use super::look::Look;
use super::trace::Trace;
use crate::draw::colour::Colour;
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::ruler::Ruler;
use crate::draw::svg::{Align, Pen, Svg};
use crate::draw::text::{Font, Text};
use crate::draw::{DrawError, Mark, Plot};

const TICK_FONT: Font = Font::plain(14.0);
const INSET_FONT: Font = Font::plain(13.0);
const AXIS_FONT: Font = Font::plain(16.0);
const TITLE_FONT: Font = Font::bold(15.0);
const REGION: Pen = Pen::solid(Colour::INK, 0.9);
const LEADER: Pen = Pen { colour: Colour::MUTED, width: 0.7, dashes: "2 3" };
/// Between an inset's labels and the nearest curve.
const CLEARANCE: f64 = 9.0;

/// Laid out with the top left corner of its frame at the origin.
pub(super) struct Panel {
    frame: Rect,
    axes: Axes,
    title: Text,
    x_title: Text,
    y_title: Text,
    /// The part that is shown magnified.
    region: Option<Rect>,
    inset: Option<(Axes, Rect)>,
    crossings: Vec<Pointer>,
}

impl Panel {
    /// The panel of `plot`, and a second one for its inset if that would hide a curve.
    pub(super) fn lay_out(
        plot: &Plot,
        looks: &[Look],
        size: Point,
    ) -> Result<Vec<Self>, DrawError> {
        let mut panel = Self::new(plot, looks, size)?;
        let Some(inset) = &plot.inset else { return Ok(vec![panel]) };
        let detail = Plot {
            title: format!("{} (detail)", plot.title).trim().into(),
            x: narrowed(&plot.x, inset.x.clone()),
            y: narrowed(&plot.y, inset.y.clone()),
            ..plot.clone()
        };
        let (x, y) = (Ruler::new(&detail.x, 4)?, Ruler::new(&detail.y, 5)?);
        let axes = Axes::new(x, y, INSET_FONT, &plot.series, looks);
        panel.region = panel.region_of(inset);
        let Some(frame) = panel.room_for(&axes) else {
            return Ok(vec![panel, Self::new(&detail, looks, size)?]);
        };
        panel.inset = Some((axes, frame));
        Ok(vec![panel])
    }

    pub(super) fn new(plot: &Plot, looks: &[Look], size: Point) -> Result<Self, DrawError> {
        let steps = |length: f64, spacing: f64| (length / spacing) as usize;
        let widest = Ruler::new(&plot.x, steps(size.x, 40.0))?.label_width(TICK_FONT);
        let x = Ruler::new(&plot.x, steps(size.x, (widest + 16.0).max(40.0)))?;
        let y = Ruler::new(
            &plot.y,
            steps(size.y, if plot.y.scale == Scale::Log { 32.0 } else { 40.0 }),
        )?;
        let axes = Axes::new(x, y, TICK_FONT, &plot.series, looks);
        Ok(Self {
            frame: Rect::new(Point::default(), size),
            crossings: Pointer::all(plot, &axes),
            axes,
            title: Text::wrapped(&plot.title, TITLE_FONT, size.x),
            x_title: Text::wrapped(&plot.x.label, AXIS_FONT, size.x),
            y_title: Text::wrapped(&plot.y.label, AXIS_FONT, size.y),
            region: None,
            inset: None,
        })
    }

    fn region_of(&self, inset: &Inset) -> Option<Rect> {
        let corner = |x: &f64, y: &f64| {
            let (x, y) =
                (self.axes.x.share(*x)?.clamp(0.0, 1.0), self.axes.y.share(*y)?.clamp(0.0, 1.0));
            Some(point(x * self.frame.max.x, (1.0 - y) * self.frame.max.y))
        };
        Some(Rect::spanning(
            corner(inset.x.start(), inset.y.start())?,
            corner(inset.x.end(), inset.y.end())?,
        ))
    }

    /// The largest frame for `inset` that hides nothing, as near to its region as can be.
    fn room_for(&self, inset: &Axes) -> Option<Rect> {
        const STEPS: u32 = 40;
        let size = self.frame.size();
        let share = |at: Point| point(at.x / size.x, 1.0 - at.y / size.y);
        let is_free = |frame: &Rect| {
            let taken = inset.with_labels(*frame).grown(CLEARANCE);
            let shares = Rect::spanning(share(taken.min), share(taken.max));
            self.frame.union(taken) == self.frame
                && !self.region.is_some_and(|region| region.touches(taken))
                && !self.axes.traces.iter().any(|trace| trace.enters(shares))
        };
        let target = self.region.unwrap_or(self.frame).centre();
        let distance = |frame: &Rect| (frame.centre() - target).length();
        [0.42, 0.38, 0.34, 0.3, 0.26].into_iter().find_map(|scale| {
            let along =
                |step: u32, length: f64| (f64::from(step) / f64::from(STEPS) * length).round();
            let corners = (0..STEPS * STEPS)
                .map(|i| point(along(i % STEPS, size.x), along(i / STEPS, size.y)));
            let frames = corners.map(|corner| Rect::new(corner, size * scale));
            frames.filter(is_free).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        })
    }

    /// Where `mark` is drawn, if it is on the axes. The arrow of a bound ends at their foot.
    pub(super) fn place(&self, mark: Mark) -> Option<Point> {
        let height = if mark.upper_bound { 0.0 } else { self.axes.y.share(mark.y)? };
        let at = Some(point(self.axes.x.share(mark.x)?, height))
            .filter(|at| Rect::UNIT.contains(*at))?;
        Some(point(at.x * self.frame.max.x, (1.0 - at.y) * self.frame.max.y))
    }

    pub(super) fn traces(&self) -> &[Trace] {
        &self.axes.traces
    }

    /// The frame with all the text around it.
    pub(super) fn bounds(&self) -> Rect {
        let Rect { min, max } = self.axes.with_labels(self.frame);
        Rect {
            min: min - point(self.y_title.size().y + 6.0, self.title.size().y),
            max: max + point(0.0, self.x_title.size().y + 2.0),
        }
    }

    /// Draws it with the top left corner of its frame at `origin`.
    pub(super) fn draw(&self, svg: &mut Svg, origin: Point) -> Result<(), DrawError> {
        let moved = |rect: Rect| Rect::new(origin + rect.min, rect.size());
        let (bounds, centre) = (moved(self.bounds()), moved(self.frame).centre());
        self.axes.draw(svg, moved(self.frame))?;
        Pointer::draw(&self.crossings, svg, moved(self.frame));
        svg.text(&self.title, point(centre.x, bounds.min.y), Align::Centre);
        svg.text(
            &self.x_title,
            point(centre.x, bounds.max.y - self.x_title.size().y),
            Align::Centre,
        );
        svg.upright_label(
            &self.y_title,
            point(bounds.min.x + self.y_title.size().y / 2.0, centre.y),
        );
        if let Some(region) = self.region {
            svg.outline(moved(region), REGION);
        }
        let Some((axes, frame)) = &self.inset else { return Ok(()) };
        let frame = moved(*frame);
        if let Some(region) = self.region.map(moved) {
            let end = frame.nearest(region.centre());
            svg.line(&[region.nearest(end), end], LEADER);
        }
        svg.fill(axes.with_labels(frame).grown(2.0), Colour::WHITE);
        axes.draw(svg, frame)?;
        svg.outline(frame, REGION);
        Ok(())
    }
}

fn narrowed(axis: &Axis, range: std::ops::RangeInclusive<f64>) -> Axis {
    let mut axis = axis.clone();
    axis.range = range;
    axis
}
