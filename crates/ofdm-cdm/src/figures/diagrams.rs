//! Figs 1 to 5.

use shared::report::Shape::{Box, Circle, Highlight, Junction, Text};
use shared::report::{Content, Diagram, Figure, Route};

pub(super) fn system() -> Figure {
    let diagram = Diagram::default()
        .block((0, 0), Text, "data b")
        .then("", (1, 0), Box, "Convolutional\nencoder")
        .then("c", (2, 0), Box, "Outer\ninterleaver")
        .then("c̃", (3, 0), Box, "Mapper\n(1)")
        .then("Z", (4, 0), Highlight, "Walsh\nspreader (5)")
        .then("X", (5, 0), Box, "Inner\ninterleaver")
        .then("", (6, 0), Box, "IFFT and\ncyclic prefix")
        .then("", (6, 1), Box, "WSSUS\nchannel (6)")
        .then("", (6, 2), Circle, "+")
        .then("", (5, 2), Box, "Prefix removal\nand FFT")
        .then("", (4, 2), Box, "Inner\ndeinterleaver")
        .then("Y", (3, 2), Highlight, "Iterative receiver\n(Fig. 2)")
        .then("", (2, 2), Text, "decisions")
        .block((6, 3), Text, "noise")
        .arrow((6, 3), (6, 2), "");
    let settings =
        "From X to Y the link is simulated as one gain and one noise sample a chip (10).";
    Figure::new(
        "fig01",
        "Transmitter, channel and receiver of OFDM-CDM",
        settings,
        Content::Diagram(diagram),
    )
}

pub(super) fn receiver() -> Figure {
    let diagram = Diagram::default()
        .block((0, 0), Text, "Y")
        .then("", (1, 0), Highlight, "Detection\nmethod")
        .then("I_{E1}", (2, 0), Box, "Outer\ndeinterleaver")
        .then("I_{A2}", (3, 0), Box, "APP decoder\n(BCJR)")
        .then("", (4, 0), Box, "Hard\ndecision")
        .then("", (5, 0), Text, "data")
        .block((2, 1), Box, "Outer\ninterleaver")
        .routed((3, 0), (2, 1), Route::ColumnFirst, "I_{E2}")
        .routed((2, 1), (1, 0), Route::RowFirst, "I_{A1}");
    let settings = "Each side passes on extrinsic L-values, and the arrows bear their information.";
    Figure::new("fig02", "The iterative receiver", settings, Content::Diagram(diagram))
}

/// Soft mapper, `equaliser` and `demapper`, with the `signal` between the last two.
fn chain(equaliser: &str, signal: &str, demapper: &str) -> Content {
    let diagram = Diagram::default()
        .block((0, 0), Text, "Y, H")
        .then("", (1, 0), Highlight, equaliser)
        .then(signal, (2, 0), Box, demapper)
        .then("", (3, 0), Text, "extrinsic L_{e}")
        .block((0, 2), Text, "a priori L_{a}")
        .then("", (1, 2), Junction, "")
        .then("", (1, 1), Box, "Soft mapper\n(27), (30)")
        .arrow((1, 1), (1, 0), "Ẑ, e^{2}")
        .routed((1, 2), (2, 0), Route::RowFirst, "");
    Content::Diagram(diagram)
}

pub(super) fn ssb_mmse() -> Figure {
    let content = chain("SSB-MMSE\n(35), (37)", "D, G, σ^{2}", "Soft demapper\n(49)");
    let settings = "SCB-MMSE has the same structure, with (50) and (64) in the marked box.";
    Figure::new("fig03", "The SSB-MMSE detection method", settings, content)
}

pub(super) fn hybrid() -> Figure {
    let diagram = Diagram::default()
        .block((0, 1), Text, "Y, H, L_{a}")
        .then("", (1, 1), Box, "Switch")
        .block((2, 0), Highlight, "SCB-MMSE\ndetection method")
        .routed((1, 1), (2, 0), Route::ColumnFirst, "first passes")
        .block((2, 2), Highlight, "SIC\ndetection method")
        .routed((1, 1), (2, 2), Route::ColumnFirst, "last passes")
        .block((3, 1), Box, "Switch")
        .then("", (4, 1), Text, "extrinsic L_{e}")
        .routed((2, 0), (3, 1), Route::RowFirst, "")
        .routed((2, 2), (3, 1), Route::RowFirst, "");
    let settings = "The switches move after pass 2 for BPSK, and after pass 3 for 16-QAM.";
    Figure::new("fig04", "The hybrid detection scheme", settings, Content::Diagram(diagram))
}

pub(super) fn sic() -> Figure {
    let content =
        chain("SIC\n(71), (74)", "N values V a symbol", "Soft demapper\nwith N inputs (81)");
    let settings = "Nothing is despread: the demapper sees each symbol once in every chip.";
    Figure::new("fig05", "The SIC detection method", settings, content)
}
