//! Places the blocks: columns and rows are as wide and high as their text needs.

use std::collections::BTreeMap;

use shared::report::{Block, Diagram, Shape};

use crate::draw::geometry::{Point, Rect, point};
use crate::draw::text::{Font, Text};

pub(super) const SIGNAL_FONT: Font = Font::plain(14.0);
/// The least room between columns and between rows.
pub(super) const GAP: Point = point(32.0, 40.0);
const BOX_PADDING: Point = point(22.0, 18.0);
const LEAST_BOX: Point = point(48.0, 44.0);
/// What an arrow needs beyond the length of its label.
const SIGNAL_PADDING: Point = point(24.0, 20.0);

/// `(column, row)`.
pub(super) type Cell = (usize, usize);

/// A block in its place.
pub(super) struct Node {
    pub shape: Shape,
    pub text: Text,
    pub rect: Rect,
    /// Its whole cell.
    pub room: Rect,
}

/// Places every block, with `extra` pixels more between all columns and rows.
pub(super) fn place(diagram: &Diagram, extra: f64) -> BTreeMap<Cell, Node> {
    let mut nodes: BTreeMap<Cell, Node> =
        diagram.blocks.iter().map(|block| ((block.column, block.row), node(block))).collect();
    match_boxes(&mut nodes);
    let captions: Vec<Cell> =
        nodes.keys().copied().filter(|&cell| is_caption(diagram, &nodes, cell)).collect();

    let (mut columns, mut rows) = (Tracks::default(), Tracks::default());
    for (cell, node) in &nodes {
        columns.hold(cell.0, if captions.contains(cell) { 0.0 } else { node.rect.size().x });
        rows.hold(cell.1, node.rect.size().y);
    }
    let is_heading =
        |row: &usize| nodes.keys().all(|cell| cell.1 != *row || captions.contains(cell));
    rows.headings = rows.sizes.keys().copied().filter(is_heading).collect();
    for arrow in &diagram.arrows {
        let label = Text::new(&arrow.label, SIGNAL_FONT).size() + SIGNAL_PADDING;
        let apart = label + (nodes[&arrow.from].rect.size() + nodes[&arrow.to].rect.size()) * 0.5;
        if arrow.from.1 == arrow.to.1 {
            columns.keep_apart(arrow.from.0, arrow.to.0, apart.x);
        } else if arrow.from.0 == arrow.to.0 {
            rows.keep_apart(arrow.from.1, arrow.to.1, apart.y);
        }
    }

    let (xs, ys) = (columns.centres(GAP.x + extra), rows.centres(GAP.y + extra));
    for (cell @ (column, row), node) in &mut nodes {
        let centre = point(xs[column], ys[row]);
        node.room = Rect::around(centre, point(columns.sizes[column], rows.sizes[row]));
        node.rect = Rect::around(centre, node.rect.size());
        if captions.contains(cell) && (*column == 0 || node.rect.size().x > node.room.size().x) {
            node.rect = Rect::new(point(node.room.min.x, node.rect.min.y), node.rect.size());
        }
    }
    nodes
}

/// `block` at the size that its own text needs.
fn node(block: &Block) -> Node {
    let text = Text::new(
        &block.label,
        Font::plain(if block.shape == Shape::Circle { 18.0 } else { 15.0 }),
    );
    let size = match block.shape {
        Shape::Junction => point(6.0, 6.0),
        Shape::Circle => {
            point(1.0, 1.0) * (text.size().x + 10.0).max(text.size().y + 4.0).max(28.0)
        }
        Shape::Text => text.size() + point(10.0, 6.0),
        _ => larger(text.size() + BOX_PADDING, LEAST_BOX),
    };
    Node {
        shape: block.shape,
        text,
        rect: Rect::new(Point::default(), size),
        room: Rect::default(),
    }
}

fn larger(a: Point, b: Point) -> Point {
    Rect::spanning(a, b).max
}

/// Gives the boxes of a column one width, and those of a row one height.
fn match_boxes(nodes: &mut BTreeMap<Cell, Node>) {
    let is_box = |node: &Node| matches!(node.shape, Shape::Box | Shape::Highlight);
    let (mut columns, mut rows) = (Tracks::default(), Tracks::default());
    for (&(column, row), node) in nodes.iter().filter(|(_, node)| is_box(node)) {
        columns.hold(column, node.rect.size().x);
        rows.hold(row, node.rect.size().y);
    }
    for ((column, row), node) in nodes.iter_mut().filter(|(_, node)| is_box(node)) {
        node.rect = Rect::new(Point::default(), point(columns.sizes[column], rows.sizes[row]));
    }
}

/// Text without arrows and with nothing to its right may run on, instead of widening its column.
fn is_caption(diagram: &Diagram, nodes: &BTreeMap<Cell, Node>, cell @ (column, row): Cell) -> bool {
    let passes = |from: Cell, to: Cell| {
        (from.1.min(to.1)..=from.1.max(to.1)).contains(&row) && from.0.max(to.0) >= column
    };
    nodes[&cell].shape == Shape::Text
        && !nodes.keys().any(|other| other.1 == row && other.0 > column)
        && !diagram.arrows.iter().any(|arrow| passes(arrow.from, arrow.to))
}

/// The columns, or the rows, that hold a block.
#[derive(Default)]
struct Tracks {
    sizes: BTreeMap<usize, f64>,
    /// The least distance between the centres of an earlier and a later track.
    distances: Vec<(usize, usize, f64)>,
    /// Those that hold only a caption, which stays close to what follows.
    headings: Vec<usize>,
}

impl Tracks {
    fn hold(&mut self, track: usize, size: f64) {
        let held = self.sizes.entry(track).or_default();
        *held = held.max((size / 2.0).ceil() * 2.0);
    }

    fn keep_apart(&mut self, a: usize, b: usize, distance: f64) {
        self.distances.push((a.min(b), a.max(b), distance.ceil()));
    }

    /// Each track as early as it may come. Empty tracks widen the gap a little.
    fn centres(&self, gap: f64) -> BTreeMap<usize, f64> {
        let mut centres = BTreeMap::new();
        let (mut edge, mut last) = (0.0, 0);
        for (&track, &size) in &self.sizes {
            let start = edge + if track - last > 1 { 1.5 * gap } else { gap };
            let limits = self.distances.iter().filter(|limit| limit.1 == track);
            let centre = limits
                .map(|(earlier, _, distance)| centres[earlier] + distance)
                .fold(start + size / 2.0, f64::max);
            centres.insert(track, centre);
            let closer = if self.headings.contains(&track) { 0.6 * gap } else { 0.0 };
            (edge, last) = (centre + size / 2.0 - closer, track);
        }
        centres
    }
}
