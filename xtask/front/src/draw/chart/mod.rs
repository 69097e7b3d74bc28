//! Curves in panels, with one legend for all of them.

mod axes;
mod backend;
mod crossing;
mod legend;
mod look;
mod marker;
mod panel;
mod screen;
mod slide;
#[cfg(test)]
mod tests;
mod trace;
mod turns;

use super::geometry::{Point, Rect, grid_columns, point};
use super::svg::Svg;
use super::{DrawError, Heading, Plot};
pub(super) use axes::Axes;
pub(crate) use legend::Key;
use legend::Legend;
use look::Looks;
use panel::Panel;
pub(crate) use screen::{Spot, screen};
pub(crate) use slide::slide;

/// Between panels, and before the legend.
const GAP: f64 = 20.0;

/// The sizes with which a chart is put together.
#[derive(Clone, Copy)]
struct Layout {
    /// That of each panel's axes.
    frame: Point,
    /// What the whole chart should fit into, if that is limited.
    room: Option<Point>,
}

/// `plots` side by side, in rows of up to three.
pub(crate) fn chart(heading: &Heading, plots: &[Plot]) -> Result<String, DrawError> {
    let layout = Layout { frame: frame_size(plots), room: None };
    let (svg, bounds) = compose(plots, &Looks::new(plots), layout)?;
    Ok(svg.page(heading, bounds))
}

/// The panels and their legend, and the area that they take.
fn compose(plots: &[Plot], looks: &Looks, layout: Layout) -> Result<(Svg, Rect), DrawError> {
    let Layout { frame, room } = layout;
    let mut panels = Vec::new();
    for (plot, looks) in plots.iter().zip(&looks.by_plot) {
        panels.extend(Panel::lay_out(plot, looks, frame)?);
    }

    let mut svg = Svg::default();
    let cell = panels.iter().map(Panel::bounds).fold(Rect::default(), Rect::union);
    let pitch = point((cell.size().x + 1.5 * GAP).ceil(), (cell.size().y + GAP).ceil());
    let columns = grid_columns(panels.len());
    let mut bounds = cell;
    for (i, panel) in panels.iter().enumerate() {
        let origin = point((i % columns) as f64 * pitch.x, (i / columns) as f64 * pitch.y);
        panel.draw(&mut svg, origin)?;
        bounds = bounds.union(Rect::new(origin + cell.min, cell.size()));
    }

    let mut legend = Legend::new(looks, &Vec::from_iter(panels.iter().flat_map(Panel::traces)));
    let height = room.map_or(bounds.max.y, |room| room.y + bounds.min.y);
    let corner = if panels.len() == 1 && legend.size().y <= height {
        point(bounds.max.x + GAP, 0.0)
    } else {
        // Beneath one panel there is room for three columns of the longest labels.
        legend.spread(room.map_or(bounds.max.x.max(1100.0), |room| room.x + 2.0 * bounds.min.x));
        point((bounds.max.x - legend.size().x) / 2.0, bounds.max.y + GAP)
    };
    legend.draw(&mut svg, corner);
    Ok((svg, bounds.union(Rect::new(corner, legend.size()))))
}

/// Whether both axes show the same values, as in an EXIT chart.
fn is_square(plots: &[Plot]) -> bool {
    plots.iter().all(|plot| plot.x.range == plot.y.range && plot.x.scale == plot.y.scale)
}

fn frame_size(plots: &[Plot]) -> Point {
    match plots.len() {
        _ if is_square(plots) => point(460.0, 460.0),
        1 => point(660.0, 460.0),
        2 => point(490.0, 420.0),
        // Three in a row are then as wide as two, and their text as large on a slide.
        _ => point(300.0, 400.0),
    }
}
