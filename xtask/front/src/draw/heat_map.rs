//! Matrices as colours, each with its colour bar.

use std::collections::BTreeMap;

use shared::report::{Axis, HeatMap};

use super::colour::Colour;
use super::geometry::{Point, Px, Rect, grid_columns, point};
use super::ruler::Ruler;
use super::svg::{Align, Pen, Svg};
use super::text::{Font, Text};
use super::{DrawError, Heading};

const SIDE: f64 = 384.0;
const BAR_LEFT: f64 = SIDE + 14.0;
const BAR_WIDTH: f64 = 16.0;
/// From a frame to the text of its ticks.
const LABEL_GAP: f64 = 7.0;
const TICK_FONT: Font = Font::plain(13.0);
const AXIS_FONT: Font = Font::plain(15.0);
const FRAME: Pen = Pen::solid(Colour::MUTED, 1.0);
/// Few enough colours for the cells of each to share a path, and too many to see the steps.
const LEVELS: f64 = 64.0;
/// From light to dark, so that it reads in grey too.
const SEQUENTIAL: [u32; 6] = [0xfffde8, 0xc9e8b4, 0x62c0bb, 0x2389bb, 0x24439b, 0x0b1a4a];
const DIVERGING: [u32; 7] = [0x0a3a70, 0x2f7cb8, 0x9ac8e0, 0xf9f9f9, 0xf4ae88, 0xcb4a3c, 0x6b0a22];
/// For entries that are no number.
const MISSING: Colour = Colour(0x8c8c8c);

/// `maps` side by side, in rows of up to three.
pub(crate) fn heat_maps(heading: &Heading, maps: &[HeatMap]) -> Result<String, DrawError> {
    let title = |map: &HeatMap| Text::wrapped(&map.title, Font::bold(15.0), SIDE);
    let bar = |map: &HeatMap| Ruler::new(&Axis::linear(&map.title, map.min..=map.max), 9);
    let bars = maps.iter().map(bar).collect::<Result<Vec<_>, _>>()?;
    let above = maps.iter().map(|map| title(map).size().y).fold(0.0, f64::max).ceil() + 8.0;
    let labels = bars.iter().map(|bar| bar.label_width(TICK_FONT)).fold(0.0, f64::max).ceil();
    let cell = Rect {
        min: point(-54.0, -above),
        max: point(BAR_LEFT + BAR_WIDTH + LABEL_GAP + labels, SIDE + 46.0),
    };

    let mut svg = Svg::default();
    let mut bounds = cell;
    let (columns, pitch) = (grid_columns(maps.len()), cell.size() + point(28.0, 20.0));
    for (i, (map, bar)) in maps.iter().zip(&bars).enumerate() {
        let origin = point((i % columns) as f64 * pitch.x, (i / columns) as f64 * pitch.y);
        let frame = Rect::new(origin, point(SIDE, SIDE));
        let colour = colour_scale(bar, map.min.min(map.max) < 0.0);
        let cells =
            |row: &Vec<f64>| row.iter().map(|&value| colour_of(value, bar, &colour)).collect();
        let colours: Vec<Vec<Colour>> = map.rows.iter().map(cells).collect();
        svg.text(&title(map), origin + point(SIDE / 2.0, -above), Align::Centre);
        draw_cells(&mut svg, frame, &colours);
        draw_indices(&mut svg, frame, extent(&colours))?;
        draw_bar(
            &mut svg,
            Rect::new(origin + point(BAR_LEFT, 0.0), point(BAR_WIDTH, SIDE)),
            bar,
            &colour,
        );
        bounds = bounds.union(Rect::new(origin + cell.min, cell.size()));
    }
    Ok(svg.page(heading, bounds))
}

/// The colour for each share of `bar`. If `signed`, equal sizes of either sign are equally dark.
fn colour_scale(bar: &Ruler, signed: bool) -> impl Fn(f64) -> Colour {
    let zero = bar.share(0.0).filter(|_| signed);
    let level = |share: f64| (share * LEVELS).round() / LEVELS;
    move |share| match zero {
        Some(zero) => {
            Colour::along(&DIVERGING, 0.5 + level(share - zero) / zero.max(1.0 - zero) / 2.0)
        }
        None => Colour::along(&SEQUENTIAL, level(share)),
    }
}

fn colour_of(value: f64, bar: &Ruler, scale: impl Fn(f64) -> Colour) -> Colour {
    bar.share(value).map_or(MISSING, |share| scale(share.clamp(0.0, 1.0)))
}

/// The numbers of columns and of rows, at least one of each.
fn extent(rows: &[Vec<Colour>]) -> Point {
    point(rows.iter().map(Vec::len).fold(1, usize::max) as f64, rows.len().max(1) as f64)
}

/// Each run of equal cells is a stroke as thick as a row, and each colour is one path.
fn draw_cells(svg: &mut Svg, frame: Rect, rows: &[Vec<Colour>]) {
    let mut paths: BTreeMap<u32, String> = BTreeMap::new();
    for (y, row) in rows.iter().enumerate() {
        let mut x = 0;
        for run in row.chunk_by(|a, b| a == b) {
            *paths.entry(run[0].0).or_default() += &format!("M{x} {y}h{}", run.len());
            x += run.len();
        }
    }
    let (cells, size) = (extent(rows), frame.size());
    let (x, y, width, height) =
        (Px(frame.min.x), Px(frame.min.y), size.x / cells.x, size.y / cells.y);
    svg.element(&format!(
        r#"<g transform="matrix({width} 0 0 {height} {x} {y}) translate(0 0.5)" stroke-linecap="butt" shape-rendering="crispEdges">"#
    ));
    for (colour, path) in paths {
        svg.element(&format!(r#"<path stroke="{}" d="{path}"/>"#, Colour(colour)));
    }
    svg.element("</g>");
    svg.outline(frame, FRAME);
}

fn draw_indices(svg: &mut Svg, frame: Rect, cells: Point) -> Result<(), DrawError> {
    let ticks = |count: f64| {
        Ruler::new(&Axis::linear("index", -0.5..=count - 0.5), (count as usize).min(8))
            .map(|ruler| ruler.ticks)
    };
    for tick in ticks(cells.x)? {
        let at = point(frame.min.x + tick.share * SIDE, frame.max.y);
        svg.line(&[at, at + point(0.0, 4.0)], FRAME);
        svg.text(&Text::new(&tick.label, TICK_FONT), at + point(0.0, LABEL_GAP), Align::Centre);
    }
    for tick in ticks(cells.y)? {
        let at = frame.min + point(0.0, tick.share * SIDE);
        svg.line(&[at, at - point(4.0, 0.0)], FRAME);
        svg.label(&Text::new(&tick.label, TICK_FONT), at - point(LABEL_GAP, 0.0), Align::Right);
    }
    svg.label(
        &Text::new("Column", AXIS_FONT),
        point(frame.centre().x, frame.max.y + 36.0),
        Align::Centre,
    );
    svg.upright_label(&Text::new("Row", AXIS_FONT), point(frame.min.x - 44.0, frame.centre().y));
    Ok(())
}

fn draw_bar(svg: &mut Svg, frame: Rect, bar: &Ruler, scale: impl Fn(f64) -> Colour) {
    let steps = (0..=LEVELS as u32).rev().map(|level| vec![scale(f64::from(level) / LEVELS)]);
    draw_cells(svg, frame, &steps.collect::<Vec<_>>());
    for tick in &bar.ticks {
        let at = frame.max - point(0.0, tick.share * SIDE);
        svg.line(&[at, at + point(4.0, 0.0)], FRAME);
        svg.label(&Text::new(&tick.label, TICK_FONT), at + point(LABEL_GAP, 0.0), Align::Left);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::testing::{AWKWARD, heading, texts};

    #[test]
    fn zero_is_neutral_on_a_lopsided_bar() {
        let bar = Ruler::new(&Axis::linear("", -0.4..=1.3), 9).unwrap();
        let colour = |value| colour_of(value, &bar, colour_scale(&bar, true));
        assert_eq!(colour(0.0), Colour(DIVERGING[3]));
        assert_eq!(colour(9.0), colour(1.3));
        assert_eq!(colour(f64::NAN), MISSING);
        let [red, _, blue] = colour(-0.4).rgb();
        assert!(blue > red);
    }

    #[test]
    fn row_zero_is_at_the_top() {
        let map = HeatMap::new("", vec![vec![0.0, 1.0, 1.0], vec![0.0; 3]], 0.0, 1.0);
        let darkest = format!(r#"stroke="{}" d="M1 0h2""#, Colour(SEQUENTIAL[5]));
        assert!(heat_maps(&heading(), &[map]).unwrap().contains(&darkest));
    }

    #[test]
    fn a_rough_matrix_makes_a_small_file() {
        let row = |y: u32| (0..64).map(|x| f64::from(x * 64 + y).sin()).collect();
        let map = HeatMap::new("", (0..64).map(row).collect(), -1.0, 1.0);
        assert!(heat_maps(&heading(), &[map]).unwrap().len() < 50_000);
    }

    #[test]
    fn odd_matrices_give_a_well_formed_file() {
        let ragged = HeatMap::new(AWKWARD, vec![vec![], vec![f64::NAN, f64::INFINITY]], 1.0, 1.0);
        let svg = heat_maps(&heading(), &[ragged, HeatMap::new("empty", Vec::new(), 0.0, 1.0)]);
        assert!(texts(&svg.unwrap()).contains(&"empty".into()));
        assert!(heat_maps(&heading(), &[HeatMap::new("", Vec::new(), 0.0, f64::NAN)]).is_err());
    }
}
