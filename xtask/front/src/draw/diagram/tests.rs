use shared::report::Route;

use super::*;
use crate::draw::testing::{AWKWARD, heading, texts};

/// A chain that snakes back, with a loop, a bypass and a pair of opposite arrows.
fn receiver() -> Diagram {
    Diagram::default()
        .block((0, 0), Shape::Text, "r")
        .then("a long name for a signal", (1, 0), Shape::Highlight, "Detector")
        .then("L_{E}", (2, 0), Shape::Box, "Π^{−1}")
        .then("", (3, 0), Shape::Box, "BCJR\ndecoder")
        .then("extrinsic\nvalues", (3, 1), Shape::Junction, "tap")
        .then("back", (2, 1), Shape::Circle, "+")
        .arrow((2, 1), (1, 0), "a priori values")
        .arrow((3, 0), (1, 0), "bypass")
        .block((4, 0), Shape::Box, AWKWARD)
        .arrow((3, 0), (4, 0), "there")
        .routed((4, 0), (3, 0), Route::ColumnFirst, "and back")
}

#[test]
fn wires_are_orthogonal_and_avoid_blocks() {
    let layout = Layout::roomy(&receiver());
    for part in layout.wires.iter().flat_map(segments) {
        assert!(part.size().x.min(part.size().y) < 1e-9);
        let mut blocks = layout.nodes.values().filter(|node| node.shape != Shape::Junction);
        assert!(blocks.all(|node| !node.rect.grown(-0.1).touches(part)));
    }
}

#[test]
fn labels_overlap_nothing() {
    let layout = Layout::roomy(&receiver());
    assert_eq!(layout.labels.len(), 9);
    for (_, label) in &layout.labels {
        assert_eq!(layout.taken().filter(|taken| taken.touches(*label)).count(), 1);
    }
}

#[test]
fn every_arrow_has_a_head_unless_it_ends_in_a_junction() {
    let svg = diagram(&heading(), &receiver()).unwrap();
    assert_eq!(svg.matches("z\"/>").count(), receiver().arrows.len() - 1);
    assert!(texts(&svg).contains(&"decoder".into()));
}

#[test]
fn a_caption_does_not_widen_its_column() {
    let detector = |diagram: &Diagram| Layout::roomy(diagram).nodes[&(1, 0)].rect;
    let captioned = receiver().block((0, usize::MAX), Shape::Text, "(a) A caption of some length");
    assert_eq!(detector(&captioned), detector(&receiver()));
}

#[test]
fn a_faulty_description_is_refused() {
    let error = |faulty| diagram(&heading(), &faulty).err();
    assert_eq!(error(receiver().block((0, 0), Shape::Box, "")), Some(DrawError::CellTaken((0, 0))));
    for to in [(0, 0), (9, 9)] {
        assert_eq!(
            error(receiver().arrow((0, 0), to, "")),
            Some(DrawError::LooseArrow { from: (0, 0), to })
        );
    }
    assert_eq!(error(Diagram::default()), None);
}
