//! A chart that fills a slide of 16:9.
//!
//! It is laid out on a small page, which is then magnified, so type and lines grow alike.

use super::look::Looks;
use super::{Layout, compose, is_square};
use crate::draw::geometry::{grid_columns, point};
use crate::draw::svg::SlidePage;
use crate::draw::{DrawError, Heading, Plot};

/// The widths of that page. A later one gives smaller type, and is for charts that need the room.
const WIDTHS: [f64; 5] = [800.0, 960.0, 1120.0, 1440.0, 1920.0];
/// No frame is laid out smaller than this.
const LEAST_SIDE: f64 = 170.0;
/// The labels change with the size of the frames, which settles within so many tries.
const TRIES: usize = 4;

/// `plots` on a slide, in the largest type that leaves them room.
pub(crate) fn slide(heading: &Heading, plots: &[Plot]) -> Result<String, DrawError> {
    let looks = Looks::new(plots);
    let columns = grid_columns(plots.len());
    let grid = point(columns as f64, plots.len().div_ceil(columns).max(1) as f64);
    let fill = |width: f64| -> Result<_, DrawError> {
        let page = SlidePage::new(heading, width);
        let room = page.room();
        let mut layout =
            Layout { frame: point(room.x / grid.x, room.y / grid.y), room: Some(room) };
        for _ in 0..TRIES {
            let spare = room - compose(plots, &looks, layout)?.1.size();
            let side = |length: f64| length.floor().max(LEAST_SIDE);
            let height = side(layout.frame.y + spare.y / grid.y);
            let widest = if is_square(plots) { 1.25 * height } else { f64::INFINITY };
            layout.frame = point(side((layout.frame.x + spare.x / grid.x).min(widest)), height);
        }
        let (svg, bounds) = compose(plots, &looks, layout)?;
        let fits = bounds.size().x <= room.x + 1.0 && bounds.size().y <= room.y + 1.0;
        Ok((svg.slide(&page, bounds), fits))
    };
    let mut picture = String::new();
    for width in WIDTHS {
        let fits;
        (picture, fits) = fill(width)?;
        if fits {
            break;
        }
    }
    Ok(picture)
}
