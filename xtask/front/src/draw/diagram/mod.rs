//! Block diagrams.

mod grid;
#[cfg(test)]
mod tests;
mod wire;

use std::collections::{BTreeMap, BTreeSet};

use shared::report::{Diagram, Shape};

use super::colour::Colour;
use super::geometry::{Point, Rect, point};
use super::svg::{Align, Pen, Svg};
use super::text::Text;
use super::{DrawError, Heading};
use grid::{Cell, Node, SIGNAL_FONT};
use wire::{Wire, direction, segments};

const WIRE: Pen = Pen::solid(Colour::INK, 1.4);
const HEAD_LENGTH: f64 = 9.0;
const HEAD_WIDTH: f64 = 8.0;

/// `diagram`, with its grid as tight as the labels of its arrows allow.
pub(crate) fn diagram(heading: &Heading, diagram: &Diagram) -> Result<String, DrawError> {
    validate(diagram)?;
    let layout = Layout::roomy(diagram);
    let mut svg = Svg::default();
    for (arrow, wire) in diagram.arrows.iter().zip(&layout.wires) {
        draw_wire(&mut svg, wire, layout.nodes[&arrow.to].shape != Shape::Junction);
    }
    layout.nodes.values().for_each(|node| draw_node(&mut svg, node));
    for (text, rect) in &layout.labels {
        svg.label(text, rect.centre(), Align::Centre);
    }
    let bounds = layout.taken().reduce(Rect::union).unwrap_or_default();
    Ok(svg.page(heading, bounds.grown(4.0)))
}

fn validate(diagram: &Diagram) -> Result<(), DrawError> {
    let mut cells = BTreeSet::new();
    for cell in diagram.blocks.iter().map(|block| (block.column, block.row)) {
        if !cells.insert(cell) {
            return Err(DrawError::CellTaken(cell));
        }
    }
    let mut ends = diagram.arrows.iter().map(|arrow| (arrow.from, arrow.to));
    match ends.find(|(from, to)| from == to || !cells.contains(from) || !cells.contains(to)) {
        Some((from, to)) => Err(DrawError::LooseArrow { from, to }),
        None => Ok(()),
    }
}

struct Layout {
    nodes: BTreeMap<Cell, Node>,
    wires: Vec<Wire>,
    labels: Vec<(Text, Rect)>,
    /// How many labels found no free place.
    crowded: usize,
}

impl Layout {
    /// The tightest layout of those with the fewest crowded labels.
    fn roomy(diagram: &Diagram) -> Self {
        let wider = (1..=20).map(|step| Self::new(diagram, 8.0 * f64::from(step)));
        wider.fold(
            Self::new(diagram, 0.0),
            |best, next| if next.crowded < best.crowded { next } else { best },
        )
    }

    fn new(diagram: &Diagram, extra_gap: f64) -> Self {
        let nodes = grid::place(diagram, extra_gap);
        let wires = wire::route(&diagram.arrows, &nodes);
        let mut layout = Self { nodes, wires, labels: Vec::new(), crowded: 0 };
        for (i, arrow) in
            diagram.arrows.iter().enumerate().filter(|(_, arrow)| !arrow.label.is_empty())
        {
            layout.label_wire(Text::new(&arrow.label, SIGNAL_FONT), i);
        }
        layout.label_junctions();
        layout
    }

    fn label_junctions(&mut self) {
        let junctions = self.nodes.values().filter(|node| node.shape == Shape::Junction);
        let named: Vec<_> = junctions
            .filter(|node| node.text.size().x > 0.0)
            .map(|node| (node.text.clone(), node.rect))
            .collect();
        for (text, dot) in named {
            let away = (text.size() + dot.size()) * 0.5 + point(2.0, 2.0);
            let sides =
                [(0.0, -1.0), (0.0, 1.0), (1.0, -1.0), (-1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
            let places = sides.map(|(x, y)| {
                Rect::around(dot.centre() + point(x * away.x, y * away.y), text.size())
            });
            self.put(text, &places);
        }
    }

    /// Puts `text` beside the wire: if it can, along a level part that no other wire shares.
    fn label_wire(&mut self, text: Text, wire: usize) {
        let mut parts: Vec<Rect> = segments(&self.wires[wire]).collect();
        let sharers = |part: &Rect| {
            self.wires
                .iter()
                .flat_map(segments)
                .filter(|other| other.contains(part.centre()))
                .count()
        };
        parts.sort_by_key(|part| (sharers(part), part.size().x < text.size().x));
        let places: Vec<Rect> =
            parts.into_iter().flat_map(|part| beside(part, text.size())).collect();
        self.put(text, &places);
    }

    /// Puts `text` at the first of `places` that is free, or else at the first of all.
    fn put(&mut self, text: Text, places: &[Rect]) {
        let free =
            places.iter().find(|place| !self.taken().any(|taken| taken.touches(place.grown(1.0))));
        self.crowded += usize::from(free.is_none());
        self.labels.push((text, *free.unwrap_or(&places[0])));
    }

    /// Everything that is drawn.
    fn taken(&self) -> impl Iterator<Item = Rect> {
        let blocks = self.nodes.values().map(|node| node.rect);
        let labels = self.labels.iter().map(|(_, rect)| *rect);
        blocks.chain(self.wires.iter().flat_map(segments)).chain(labels)
    }
}

/// Places for a label of `size` along a straight `part`, the best first.
fn beside(part: Rect, size: Point) -> impl Iterator<Item = Rect> {
    let is_level = part.size().x > part.size().y;
    let aside =
        if is_level { point(0.0, -size.y / 2.0 - 4.0) } else { point(size.x / 2.0 + 7.0, 0.0) };
    [0.5, 0.35, 0.65, 0.2, 0.8].into_iter().flat_map(move |share| {
        let at = part.min.towards(part.max, share);
        [at + aside, at - aside].map(|centre| Rect::around(centre, size))
    })
}

fn draw_wire(svg: &mut Svg, wire: &Wire, has_head: bool) {
    let ([.., before, tip], true) = (&wire[..], has_head) else { return svg.line(wire, WIRE) };
    let along = direction(*before, *tip);
    let (base, across) =
        (*tip - along * HEAD_LENGTH, point(-along.y, along.x) * (HEAD_WIDTH / 2.0));
    svg.line(&[&wire[..wire.len() - 1], &[base]].concat(), WIRE);
    svg.polygon(&[*tip, base + across, base - across], WIRE.colour);
}

fn draw_node(svg: &mut Svg, Node { shape, text, rect, .. }: &Node) {
    let accent = Colour::of_family(0);
    let round = rect.size().x / 2.0;
    match shape {
        Shape::Text => {}
        Shape::Junction => return svg.rounded(*rect, round, WIRE.colour, WIRE),
        Shape::Circle => {
            svg.rounded(*rect, round, Colour::WHITE, WIRE);
            // Operators stand lower than the middle of a line of text.
            return svg.label(text, rect.centre() - point(0.0, 1.5), Align::Centre);
        }
        Shape::Highlight => {
            svg.rounded(*rect, 5.0, accent.mixed(Colour::WHITE, 0.84), Pen::solid(accent, 2.4))
        }
        _ => svg.rounded(*rect, 5.0, Colour::SHADE, Pen::solid(Colour::MUTED, 1.2)),
    }
    svg.label(text, rect.centre(), Align::Centre);
}
