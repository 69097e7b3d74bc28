//! The points that test whether the outer code must be recursive.

use shared::report::{Content, Curve, Figure, Style};

use super::sweeps::Case;

pub(super) fn feed_forward(cases: [Case; 2]) -> Figure {
    let curve = |case: Case| Curve::simulated(case.name, Style::paper(0), case.feed_forward());
    Figure::new(
        "feed-forward",
        "The hybrid with a feed-forward encoder",
        "The links of Figs 8 and 9",
        Content::Evidence(cases.map(curve).to_vec()),
    )
}
