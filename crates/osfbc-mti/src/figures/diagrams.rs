//! Fig. 1.

use shared::report::Shape::{Box, Highlight, Text};
use shared::report::{Content, Diagram, Figure, Route};

pub(super) fn receiver() -> Figure {
    let diagram = Diagram::default()
        .block((0, 0), Text, "antenna 1")
        .then("", (1, 0), Box, "OFDM\ndemodulator")
        .block((0, 1), Text, "⋮")
        .block((0, 2), Text, "antenna N_{r}")
        .then("", (1, 2), Box, "OFDM\ndemodulator")
        .block((2, 1), Box, "Blocks\n(2)")
        .routed((1, 0), (2, 1), Route::RowFirst, "y_{1}")
        .routed((1, 2), (2, 1), Route::RowFirst, "y_{Nr}")
        .then("y", (3, 1), Highlight, "Space-frequency\ndetector: APP (7) or\nSIC/MMSE (12)")
        .then("λ_{e}", (4, 1), Box, "Deinterleaver")
        .then("", (5, 1), Box, "Channel decoder\n(BCJR)")
        .then("", (6, 1), Text, "data")
        .block((4, 2), Box, "Interleaver")
        .routed((5, 1), (4, 2), Route::ColumnFirst, "")
        .routed((4, 2), (3, 1), Route::RowFirst, "λ_{a}")
        .block((3, 0), Text, "H, G, Γ, r_{b}, N_{0}")
        .arrow((3, 0), (3, 1), "");
    let settings = "Only extrinsic LLRs pass between detector and decoder. Pass 1 has no priors.";
    Figure::new(
        "fig01",
        "The iterative space-frequency receiver",
        settings,
        Content::Diagram(diagram),
    )
}
