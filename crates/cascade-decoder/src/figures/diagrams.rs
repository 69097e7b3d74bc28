//! Figs 1 to 3 and 5 to 8.

use shared::report::Shape::{Box, Circle, Highlight, Junction, Text};
use shared::report::{Content, Diagram, Figure, Route};

fn figure(name: &'static str, title: &str, settings: &str, diagram: Diagram) -> Figure {
    Figure::new(name, title, settings, Content::Diagram(diagram))
}

/// Adds the noise called `label` at the adder in this `column` of row 1.
fn noise(diagram: Diagram, column: usize, label: &str) -> Diagram {
    diagram.block((column, 0), Text, label).arrow((column, 0), (column, 1), "")
}

pub(super) fn space_time_code() -> Figure {
    let diagram = Diagram::default()
        .block((0, 1), Text, "s")
        .then("", (1, 1), Box, "Outer code\nC_{A}")
        .then("", (2, 1), Box, "Inner code\nC_{I}")
        .then("", (3, 1), Box, "MIMO channel\nX")
        .then("", (4, 1), Circle, "+")
        .then("", (4, 2), Box, "Matched to the\nchannel, X^{H}")
        .then("", (3, 2), Box, "Matched to the\ninner code, C_{I}^{H}")
        .then("", (2, 2), Box, "Matched to the\nouter code, C_{A}^{H}")
        .then("r", (1, 2), Highlight, "Decoder")
        .then("", (0, 2), Text, "ŝ");
    let settings = "Both codes are matrices. Only the outer one is needed with a single antenna.";
    figure("fig01", "The linear space-time code", settings, noise(diagram, 4, "noise"))
}

pub(super) fn single_antenna() -> Figure {
    let diagram = Diagram::default()
        .block((0, 1), Text, "s")
        .then("", (1, 1), Box, "Code\nC")
        .then("", (2, 1), Box, "Channel\nX")
        .then("", (3, 1), Circle, "+")
        .then("", (4, 1), Box, "X^{H}")
        .then("", (5, 1), Box, "C^{H}")
        .then("r", (6, 1), Highlight, "Decoder")
        .then("", (7, 1), Text, "ŝ");
    let settings = "Fig. 1 without the inner code.";
    figure("fig02", "The code with one antenna", settings, noise(diagram, 3, "noise"))
}

pub(super) fn ofdm() -> Figure {
    let diagram = Diagram::default()
        .block((0, 1), Text, "s")
        .then("", (1, 1), Box, "Code\nC")
        .then("", (2, 1), Box, "Subcarrier gains\nD_{Hc}")
        .then("", (3, 1), Circle, "+")
        .then("y", (4, 1), Box, "Whitening\nD_{Hw}")
        .then("", (4, 2), Box, "Matched to the\nwhitening, D_{Hw}^{H}")
        .then("", (2, 2), Box, "Matched to the\nchannel, D_{Hc}^{H}")
        .then("ỹ", (1, 2), Box, "Matched to the\ncode, C^{H}")
        .then("", (0, 2), Text, "r");
    let settings = "Equations (1) to (3). Every D is diagonal, with one entry a subcarrier.";
    figure("fig03", "The block code over OFDM", settings, noise(diagram, 3, "coloured noise w"))
}

pub(super) fn composite() -> Figure {
    let diagram = Diagram::default()
        .block((0, 1), Text, "s")
        .then("", (1, 1), Highlight, "Interference matrix\nΛ")
        .then("", (2, 1), Circle, "+")
        .then("", (3, 1), Text, "r");
    let settings = "Equation (5). The noise n of (6) has the covariance Λ.";
    figure("fig05", "The composite model", settings, noise(diagram, 2, "n"))
}

pub(super) fn cascade() -> Figure {
    let mut diagram = Diagram::default()
        .block((0, 1), Text, "s")
        .then("", (1, 1), Box, "Λ")
        .then("", (2, 1), Circle, "+")
        .then("r", (3, 1), Junction, "")
        .then("", (4, 1), Box, "MMSE\nG^{H}")
        .then("", (6, 1), Box, "Threshold\ndetector");
    for stage in 1..=2 {
        let (above, row) = (3 * stage - 2, 3 * stage + 1);
        let branch = |number| format!("Stage {stage}\nG_{{{number}}}^{{H}}");
        diagram = diagram
            .block((5, row - 1), Highlight, &branch(2))
            .routed((6, above), (5, row - 1), Route::ColumnFirst, &format!("ŝ^{{({stage})}}"))
            .block((4, row), Highlight, &branch(1))
            .routed((3, 1), (4, row), Route::ColumnFirst, "")
            .then("", (5, row), Circle, "+")
            .then("", (6, row), Box, "Threshold\ndetector")
            .arrow((5, row - 1), (5, row), "");
    }
    let diagram = diagram.then("", (7, 7), Text, "ŝ^{(3)}");
    let settings = "Every stage sees r and the decisions before it, and has equalisers of its own.";
    figure("fig06", "The cascade with two stages", settings, noise(diagram, 2, "n"))
}

/// The labels that tell Fig. 7 from Fig. 8.
struct StageLabels {
    received: &'static str,
    decided: &'static str,
    output: &'static str,
    decision: &'static str,
    sent: &'static str,
    error: &'static str,
}

/// Two branches, their sum, and its error. The decisions are to enter the cell (2, 2).
fn stage(labels: &StageLabels) -> Diagram {
    Diagram::default()
        .block((0, 1), Text, "r")
        .then("", (2, 1), Highlight, labels.received)
        .then("", (3, 1), Circle, "+")
        .then(labels.output, (4, 1), Junction, "")
        .then("", (5, 1), Box, "Threshold\ndetector")
        .then("", (6, 1), Text, labels.decision)
        .block((2, 2), Highlight, labels.decided)
        .arrow((2, 2), (3, 1), "")
        .block((3, 0), Text, labels.sent)
        .then("", (4, 0), Circle, "+")
        .then("", (6, 0), Text, labels.error)
        .arrow((4, 1), (4, 0), "")
}

pub(super) fn whole_stage() -> Figure {
    let labels = StageLabels {
        received: "G_{1}^{H}",
        decided: "G_{2}^{H}",
        output: "z",
        decision: "ŝ^{(k+1)}",
        sent: "−s",
        error: "e^{(k+1)}",
    };
    let diagram = stage(&labels).block((0, 2), Text, "ŝ^{(k)}").arrow((0, 2), (2, 2), "");
    let settings =
        "The two equalisers together make the error orthogonal to both inputs, as in (8).";
    figure("fig07", "Stage k", settings, diagram)
}

pub(super) fn one_symbol() -> Figure {
    let labels = StageLabels {
        received: "g_{1,i}^{H}",
        decided: "g_{2,i}^{H}",
        output: "z_{i}",
        decision: "new ŝ_{i}",
        sent: "−s_{i}",
        error: "e_{i}",
    };
    let diagram = stage(&labels)
        .block((0, 2), Text, "ŝ")
        .then("", (1, 2), Box, "Set entry i\nto zero")
        .arrow((1, 2), (2, 2), "ŝ_{0,i}");
    let settings = "Equations (13) and (14). A symbol never sees its own earlier decision.";
    figure("fig08", "A stage for symbol i", settings, diagram)
}
