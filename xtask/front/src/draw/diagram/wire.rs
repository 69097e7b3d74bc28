//! Leads the arrows from block to block, at right angles and around other blocks.

use std::collections::BTreeMap;

use shared::report::{Arrow, Route, Shape};

use super::grid::{Cell, GAP, Node};
use crate::draw::geometry::{Point, Rect, point};

/// How far each of two opposite arrows moves aside.
const LANE: f64 = 8.0;

/// The corners of an arrow, from the edge of one block to the edge of the other.
pub(super) type Wire = Vec<Point>;

/// A wire for each of `arrows`.
pub(super) fn route(arrows: &[Arrow], nodes: &BTreeMap<Cell, Node>) -> Vec<Wire> {
    let mut wires: Vec<Wire> = arrows.iter().map(|arrow| direct(arrow, arrows, nodes)).collect();
    for (i, arrow) in arrows.iter().enumerate() {
        let blocks_hit = |wire: &Wire| {
            let others = nodes.iter().filter(|(cell, _)| ![arrow.from, arrow.to].contains(cell));
            // A wire may run through a junction: that is where it branches.
            let solid = others.filter(|(_, node)| node.shape != Shape::Junction);
            solid.filter(|(_, node)| segments(wire).any(|part| part.touches(node.rect))).count()
        };
        if blocks_hit(&wires[i]) > 0 {
            let others = || {
                wires
                    .iter()
                    .enumerate()
                    .filter(|(j, _)| *j != i)
                    .flat_map(|(_, wire)| segments(wire))
            };
            let wires_hit = |wire: &Wire| {
                others().filter(|&other| segments(wire).any(|part| part.touches(other))).count()
            };
            let detours = detours(&nodes[&arrow.from], &nodes[&arrow.to]);
            if let Some(best) = detours.min_by_key(|wire| (blocks_hit(wire), wires_hit(wire))) {
                wires[i] = best;
            }
        }
    }
    wires
}

/// The straight parts of `wire`, as rectangles without thickness.
pub(super) fn segments(wire: &Wire) -> impl Iterator<Item = Rect> {
    wire.windows(2).map(|ends| Rect::spanning(ends[0], ends[1]))
}

/// The vector of length 1 from `from` towards `to`.
pub(super) fn direction(from: Point, to: Point) -> Point {
    (to - from) * (to - from).length().max(1e-9).recip()
}

/// The way that the arrow asks for.
fn direct(arrow: &Arrow, arrows: &[Arrow], nodes: &BTreeMap<Cell, Node>) -> Wire {
    let (from, to) = (&nodes[&arrow.from], &nodes[&arrow.to]);
    let (a, b) = (from.rect.centre(), to.rect.centre());
    if arrow.from.0 != arrow.to.0 && arrow.from.1 != arrow.to.1 {
        let corner = if arrow.route == Route::RowFirst { point(b.x, a.y) } else { point(a.x, b.y) };
        return trimmed(vec![a, corner, b], from, to);
    }
    let opposed = arrows.iter().any(|other| (other.to, other.from) == (arrow.from, arrow.to));
    let along = direction(a, b);
    let aside = point(along.y, -along.x) * if opposed { LANE } else { 0.0 };
    trimmed(vec![a + aside, b + aside], from, to)
}

/// The other ways: around either corner, or through a gap beside the row or column of one end.
fn detours<'a>(from: &'a Node, to: &'a Node) -> impl Iterator<Item = Wire> + 'a {
    let (a, b) = (from.rect.centre(), to.rect.centre());
    let mut ways = vec![vec![a, point(b.x, a.y), b], vec![a, point(a.x, b.y), b]];
    for share in [0.55, 0.8] {
        for Rect { min, max } in [from.room, to.room] {
            let ys = [max.y + share * GAP.y, min.y - share * GAP.y];
            let xs = [max.x + share * GAP.x, min.x - share * GAP.x];
            ways.extend(ys.map(|y| vec![a, point(a.x, y), point(b.x, y), b]));
            ways.extend(xs.map(|x| vec![a, point(x, a.y), point(x, b.y), b]));
        }
    }
    let has_length = |way: &Wire| way.windows(2).all(|ends| (ends[1] - ends[0]).length() > 0.5);
    ways.into_iter().filter(has_length).map(move |way| trimmed(way, from, to))
}

/// Moves the ends of `way` from the centres of the blocks to their edges.
fn trimmed(mut way: Wire, from: &Node, to: &Node) -> Wire {
    let last = way.len() - 1;
    for (end, next, node) in [(0, 1, from), (last, last - 1, to)] {
        if node.shape != Shape::Junction {
            way[end] = node.rect.clip(way[end], way[next]).map_or(way[end], |[_, edge]| edge);
        }
    }
    way
}
