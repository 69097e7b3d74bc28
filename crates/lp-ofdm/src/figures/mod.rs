//! The paper's figures and table, and our extras.

pub(crate) mod bounds;
mod channel_error;
mod diagrams;
mod evidence;
pub(crate) mod sweeps;
mod tables;

pub(crate) use tables::run_times;

use shared::Result;
use shared::report::Weight::{Bold, Faint, Normal};
use shared::report::{Axis, Content, Curve, Figure, Panel, Quality, Style};

use crate::Params;
use crate::Receiver::{self, Genie, IcApprox, IcExact, Map, Mmse};
use sweeps::Case;

const LINK: &str = "QPSK, (23, 35) code, 1536 coded bits a frame";

pub(crate) fn all(quality: Quality) -> Result<Vec<Figure>> {
    let mut figures = vec![
        diagrams::system(),
        diagrams::receiver(),
        linear(),
        iterative("fig04", 4, "the second pass brings most of the gain"),
        iterative("fig05", 64, "four passes reach the genie"),
        bran_e(
            "fig06",
            "Iterative receiver on BRAN E: L = 64 gains little more than L = 4",
            Case::BRAN_E,
        ),
        tables::system_parameters(),
        additions(),
        bran_e(
            "bran-e-normalised",
            "Fig. 6 with every frame's channel scaled to unit power",
            Case::SCALED,
        ),
        bounds::threshold()?,
        bounds::bran_e()?,
        long_interleaver(),
        channel_error::figure(LINK, style(IcApprox))?,
    ];
    figures.extend(frame());
    if quality == Quality::Full {
        figures.extend([
            evidence::close_calls(),
            evidence::other_readings(),
            evidence::information_crossing(),
        ]);
    }
    Ok(figures)
}

fn frame() -> [Figure; 3] {
    let params = Params { ebn0_db: 3.0, ..Params::default() };
    Figure::frame("IC approx, L = 64, independent Rayleigh fading", params, 5)
}

/// A receiver has one colour and marker in all figures.
fn style(receiver: Receiver) -> Style {
    match receiver {
        IcExact => Style::paper(0),
        IcApprox => Style::paper(1),
        Map => Style::addition(3),
        Mmse => Style::paper(5),
        Genie => Style::bound(6),
    }
}

/// The curve of `receiver` after one of its four passes. The earlier ones differ in their fill.
fn pass_curve(case: Case, receiver: Receiver, size: usize, pass: usize) -> Curve {
    let name = match receiver {
        IcExact => "IC exact",
        Map => "MAP",
        _ => "IC approx",
    };
    let style = style(receiver).variant(pass % 4);
    Curve::simulated(format!("{name}, pass {pass}"), style, case.sweep(receiver, size, pass))
}

fn genie(case: Case, size: usize) -> Curve {
    Curve::simulated("genie (opt)", style(Genie), case.sweep(Genie, size, 1))
}

fn panel(last_db: f64, curves: Vec<Curve>) -> Panel {
    Panel::new(
        Axis::linear("E_{b}/N_{0} (dB)", 0.0..=last_db),
        Axis::log("Bit error rate", 1e-5..=1.0),
        curves,
    )
}

/// The two curves that every figure compares with.
fn references(case: Case) -> Vec<Curve> {
    vec![
        Curve::simulated("AWGN", Style::bound(9), Case::AWGN.without_precoder()).weighted(Faint),
        Curve::simulated("no LP", Style::paper(2), case.without_precoder()).weighted(Bold),
    ]
}

fn linear() -> Figure {
    let mut curves = references(Case::RAYLEIGH);
    for (style, size, weight) in [(Style::paper(7), 4, Normal), (style(Mmse), 64, Bold)] {
        let sweep = Case::RAYLEIGH.sweep(Mmse, size, 1);
        curves.push(Curve::simulated(format!("MMSE, L = {size}"), style, sweep).weighted(weight));
    }
    let settings = format!("{LINK}, independent Rayleigh fading");
    let panel = panel(9.0, curves)
        .with_crossing("MMSE, L = 4", "no LP")
        .with_crossing("MMSE, L = 64", "no LP");
    let title = "With the linear MMSE receiver, precoding pays only at high SNR";
    Figure::new("fig03", title, settings, Content::Chart(vec![panel]))
}

fn iterative(name: &'static str, size: usize, point: &str) -> Figure {
    let mut curves = references(Case::RAYLEIGH);
    for receiver in [IcExact, IcApprox] {
        curves.extend((1..=4).map(|pass| {
            let weight = match (receiver, pass) {
                (IcApprox, 4) => Bold,
                (IcApprox, 1) => Normal,
                (IcApprox, 2) if size == 4 => Normal,
                _ => Faint,
            };
            pass_curve(Case::RAYLEIGH, receiver, size, pass).weighted(weight)
        }));
    }
    curves.push(genie(Case::RAYLEIGH, size));
    let settings = format!("{LINK}, independent Rayleigh fading");
    Figure::new(
        name,
        format!("Iterative receiver, L = {size}: {point}"),
        settings,
        Content::Chart(vec![panel(9.0, curves)]),
    )
}

fn bran_e(name: &'static str, title: &str, case: Case) -> Figure {
    let panels = [4, 64].map(|size| {
        let mut curves = references(case);
        for (pass, weight) in [(1, Faint), (4, Bold)] {
            curves.push(pass_curve(case, IcApprox, size, pass).weighted(weight));
        }
        curves.push(genie(case, size));
        panel(10.0, curves).titled(format!("L = {size}"))
    });
    let settings = format!("{LINK}, BRAN E with one draw of its taps a frame");
    Figure::new(name, title, settings, Content::Chart(panels.to_vec()))
}

fn additions() -> Figure {
    let case = Case::RAYLEIGH;
    let beside_the_paper = |size: usize, ours: Vec<Curve>| {
        let mut curves = references(case);
        curves.extend([IcExact, IcApprox].map(|receiver| pass_curve(case, receiver, size, 4)));
        curves.iter_mut().for_each(|curve| curve.style.weight = Faint);
        curves.extend(ours);
        curves.push(genie(case, size));
        panel(7.0, curves).titled(format!("L = {size}"))
    };
    let map = [(1, Faint), (4, Bold)]
        .map(|(pass, weight)| pass_curve(case, Map, 4, pass).weighted(weight));
    let ep = Curve::simulated(
        "EP feedback, pass 4",
        Style::addition(4),
        sweeps::expectation_propagation(),
    )
    .weighted(Bold);
    Figure::new(
        "additions",
        "The exact MAP deprecoder and expectation propagation (EP)",
        format!("{LINK}, independent Rayleigh fading"),
        Content::Chart(vec![beside_the_paper(4, map.to_vec()), beside_the_paper(64, vec![ep])]),
    )
}

fn long_interleaver() -> Figure {
    let curves = [("no LP", 1), ("L = 64, pass 4", 64)]
        .map(|(label, size)| Curve::simulated(label, Style::paper(0), sweeps::long_frames(size)));
    let settings = "QPSK, (23, 35) code, IC approx, BRAN E at 16.6 m/s";
    Figure::new(
        "long-interleaver",
        "Frames of 128 OFDM symbols",
        settings,
        Content::Evidence(curves.to_vec()),
    )
}
