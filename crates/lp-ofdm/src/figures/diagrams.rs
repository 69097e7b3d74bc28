//! Figs 1 and 2.

use shared::report::Shape::{Box, Circle, Highlight, Text};
use shared::report::{Content, Diagram, Figure, Route};

pub(super) fn system() -> Figure {
    let diagram = Diagram::default()
        .block((0, 0), Text, "(a)  data d")
        .then("", (1, 0), Box, "Convolutional\nencoder")
        .then("", (2, 0), Box, "Bit interleaver\nΠ_{b}")
        .then("", (3, 0), Box, "Mapper")
        .then("x", (4, 0), Highlight, "Precoder\nΘ_{L}")
        .then("s", (5, 0), Box, "Symbol\ninterleaver")
        .then("", (5, 1), Box, "IFFT and\nguard interval")
        .then("", (4, 1), Box, "Multipath\nchannel")
        .then("", (3, 1), Circle, "+")
        .then("", (2, 1), Box, "Guard removal\nand FFT")
        .then("", (1, 1), Box, "Symbol\ndeinterleaver")
        .then("", (0, 1), Text, "r")
        .block((3, 2), Text, "noise")
        .arrow((3, 2), (3, 1), "")
        .block((0, 3), Text, "(b)  x")
        .then("", (1, 3), Highlight, "Precoder\nΘ_{L}")
        .then("s_{k}", (2, 3), Circle, "×")
        .then("", (3, 3), Circle, "+")
        .then("", (4, 3), Text, "r_{k}")
        .block((2, 4), Text, "h_{k}")
        .arrow((2, 4), (2, 3), "")
        .block((3, 4), Text, "n_{k}")
        .arrow((3, 4), (3, 3), "");
    let settings =
        "(a) The whole link. (b) Its flat equivalent (2), if the guard covers the channel.";
    Figure::new("fig01", "Linear precoded OFDM", settings, Content::Diagram(diagram))
}

pub(super) fn receiver() -> Figure {
    let diagram = Diagram::default()
        .block((0, 0), Text, "r")
        .then("", (1, 0), Highlight, "MMSE interference\ncanceller (5)")
        .then("x̃", (2, 0), Box, "Demapper\n(12)")
        .then("Λ^{eq}", (3, 0), Box, "Π_{b}^{−1}")
        .then("", (4, 0), Box, "Channel decoder\n(BCJR)")
        .then("", (5, 0), Text, "data")
        .block((3, 1), Box, "Π_{b}")
        .routed((4, 0), (3, 1), Route::ColumnFirst, "")
        .then("Λ^{dec}", (2, 1), Box, "Soft mapper\n(13)")
        .routed((2, 1), (1, 0), Route::RowFirst, "x̂");
    let settings =
        "Pass 1 has no soft symbols, so its canceller is the linear MMSE equaliser (11).";
    Figure::new("fig02", "The iterative receiver", settings, Content::Diagram(diagram))
}
