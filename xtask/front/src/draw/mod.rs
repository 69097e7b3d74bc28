//! Charts, block diagrams, heat maps and tables as SVG text.
//!
//! The same input gives the same bytes. In all text `_{..}` lowers, `^{..}` raises and `\n` breaks
//! the line; everything else is shown as it is.

mod chart;
mod colour;
mod diagram;
mod geometry;
mod heat_map;
mod metrics;
mod ruler;
mod svg;
mod table;
mod text;
mod tiles;

use shared::report::{Axis, Inset, Style};
use shared::simulation::Nature;

pub(crate) use chart::{Key, Spot, chart, screen, slide};
pub(crate) use diagram::diagram;
pub(crate) use heat_map::heat_maps;
pub(crate) use table::table;
pub(crate) use tiles::{Ink, Layer, Shape, Tile, tile, tiles};

/// So many families of curves have a colour of their own.
pub(crate) const FAMILIES: usize = 10;

/// What stands above a figure.
#[derive(Clone, Debug)]
pub(crate) struct Heading {
    /// The paper, the figure's number and what it shows.
    pub title: String,
    /// The settings, in smaller type; wrapped if long.
    pub settings: String,
}

/// One panel of a chart.
#[derive(Clone, Debug)]
pub(crate) struct Plot {
    /// Tells it from the other panels; may be empty.
    pub title: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// A part to show magnified.
    pub inset: Option<Inset>,
    /// The crossings to mark, if both their curves are there.
    pub crossings: Vec<Crossing>,
    /// The curves, in the order of the legend.
    pub series: Vec<Series>,
}

impl Plot {
    /// These axes, with nothing on them.
    pub(crate) fn empty(x: Axis, y: Axis) -> Self {
        Self { title: String::new(), x, y, inset: None, crossings: Vec::new(), series: Vec::new() }
    }
}

/// Where two curves of a [`Plot`] cross.
#[derive(Clone, Debug)]
pub(crate) struct Crossing {
    /// The labels of the two.
    pub curves: [String; 2],
    /// Its value on the horizontal axis.
    pub x: f64,
    /// What is written at it.
    pub label: String,
}

/// One curve. Curves of several panels that agree in label, style and line share a legend entry.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// Its entry in the legend.
    pub label: String,
    /// Its role and colour.
    pub style: Style,
    /// How its points are shown.
    pub line: Line,
    /// Its points, joined in this order.
    pub points: Vec<Mark>,
    /// For an earlier pass of a receiver, how far it is from the first (0) to the last (1).
    pub ramp: Option<f64>,
    /// Whether it is a user's curve on a paper's figure, which must catch the eye.
    pub stands_out: bool,
}

impl Series {
    /// Makes it number `index` of `count` passes. The last has the colour and the solid marker of
    /// its style, as in the papers' figures, and the earlier ones lead up to that in a ramp.
    pub(crate) fn set_pass(&mut self, index: usize, count: usize) {
        if index + 1 < count {
            self.ramp = Some(index as f64 / (count - 1) as f64);
            self.style = self.style.variant(1 + index % 5);
        }
    }
}

/// How the points of a [`Series`] are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    /// A simulation: a line with markers and intervals.
    Marked,
    /// A formula: a line alone.
    Smooth,
    /// A formula of a link's theory: a hollow line, inside which a simulation can be seen to run.
    Hollow(Nature),
    /// A trajectory: the points are its corners.
    Staircase,
    /// A digitised overlay: markers alone.
    Points,
}

/// One point of a [`Series`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mark {
    /// Its value on the horizontal axis.
    pub x: f64,
    /// Its value on the vertical axis.
    pub y: f64,
    /// The uncertainty of `y`.
    pub interval: Option<Interval>,
    /// No error was seen, and `y` is only a bound.
    pub upper_bound: bool,
}

/// A confidence interval along y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    /// Its lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
    /// It rests on a few bad frames, and may be too narrow.
    pub is_rough: bool,
}

/// Why a figure cannot be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum DrawError {
    /// An axis or colour bar has an end that cannot be placed.
    #[error(
        "cannot draw '{label}' from {start} to {end}: \
         both ends must be finite, and above zero on a log axis"
    )]
    Range { label: String, start: f64, end: f64 },
    /// Two blocks of a diagram are in one cell.
    #[error("the diagram has two blocks in the cell {0:?}: a cell holds one")]
    CellTaken((usize, usize)),
    /// An arrow of a diagram has no block at one end, or the same at both.
    #[error("the arrow from {from:?} to {to:?} must join two different blocks of the diagram")]
    LooseArrow { from: (usize, usize), to: (usize, usize) },
    /// The chart library failed.
    #[error("cannot draw the chart: {0}")]
    Plotters(String),
}

#[cfg(test)]
mod testing {
    use super::Heading;

    /// Text that is markup, or not allowed at all, in XML.
    pub(super) const AWKWARD: &str = "<b>&amp; \"q\" ]]> \u{0}\u{1b}\u{ffff} x_{1 }^{ 日本";

    pub(super) fn heading() -> Heading {
        Heading { title: AWKWARD.into(), settings: AWKWARD.repeat(20) }
    }

    /// Every line of text in `svg`, which must be well formed and have only finite numbers.
    pub(super) fn texts(svg: &str) -> Vec<String> {
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
        let document = roxmltree::Document::parse(svg).unwrap();
        let content = |line: roxmltree::Node| {
            line.descendants()
                .filter(|node| node.is_text())
                .filter_map(|node| node.text())
                .collect()
        };
        document.descendants().filter(|node| node.has_tag_name("text")).map(content).collect()
    }
}
