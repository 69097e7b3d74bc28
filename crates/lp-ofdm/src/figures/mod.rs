//! The paper's figures and table, and our extras.

mod diagrams;
pub(crate) mod sweeps;
mod tables;

pub(crate) use tables::run_times;

use shared::report::{Axis, Content, Curve, Figure, Panel, Style};

use crate::Receiver::{Genie, IcApprox, IcExact, Map, Mmse};
use crate::{Channel, ChannelNorm};
use sweeps::Case;

const LINK: &str = "QPSK, (23, 35) code, 1536 coded bits a frame";
// The colours of bounds that belong to no one receiver.
const GREY: usize = 9;
const INDIGO: usize = 6;

pub(crate) fn all() -> Vec<Figure> {
    vec![
        diagrams::system(),
        diagrams::receiver(),
        linear(),
        iterative("fig04", 4),
        iterative("fig05", 64),
        bran_e("fig06", "Iterative receiver on BRAN E", ChannelNorm::Average),
        tables::system_parameters(),
        additions(),
        bran_e(
            "bran-e-normalised",
            "Fig. 6 with every frame's channel scaled to unit power",
            ChannelNorm::Frame,
        ),
        long_interleaver(),
    ]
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
        Curve::simulated("AWGN", Style::bound(GREY), Case::AWGN.without_precoder()),
        Curve::simulated("no LP", Style::paper(2), case.without_precoder()),
    ]
}

fn linear() -> Figure {
    let mut curves = references(Case::RAYLEIGH);
    for (family, size) in [4, 64].into_iter().enumerate() {
        let sweep = Case::RAYLEIGH.sweep(Mmse, size, 1);
        curves.push(Curve::simulated(format!("MMSE, L = {size}"), Style::paper(family), sweep));
    }
    let settings = format!("{LINK}, independent Rayleigh fading");
    Figure::new("fig03", "Linear MMSE receiver", settings, Content::Chart(vec![panel(9.0, curves)]))
}

fn iterative(name: &'static str, size: usize) -> Figure {
    let mut curves = references(Case::RAYLEIGH);
    for (family, (label, receiver)) in
        [("IC exact", IcExact), ("IC approx", IcApprox)].into_iter().enumerate()
    {
        for pass in 1..=4 {
            let sweep = Case::RAYLEIGH.sweep(receiver, size, pass);
            curves.push(Curve::simulated(
                format!("{label}, pass {pass}"),
                Style::paper(family),
                sweep,
            ));
        }
    }
    curves.push(Curve::simulated(
        "genie (opt)",
        Style::bound(INDIGO),
        Case::RAYLEIGH.sweep(Genie, size, 1),
    ));
    let settings = format!(
        "{LINK}, independent Rayleigh fading, a-posteriori feedback. Where the two cancellers agree, \
         as they must in pass 1, IC approx covers IC exact."
    );
    Figure::new(
        name,
        format!("Iterative receiver, L = {size}"),
        settings,
        Content::Chart(vec![panel(9.0, curves)]),
    )
}

fn bran_e(name: &'static str, title: &str, norm: ChannelNorm) -> Figure {
    let case = Case { channel: Channel::BranE, norm };
    let mut curves = references(case);
    for (family, size) in [4, 64].into_iter().enumerate() {
        for pass in [1, 4] {
            let sweep = case.sweep(IcApprox, size, pass);
            curves.push(Curve::simulated(
                format!("L = {size}, pass {pass}"),
                Style::paper(family),
                sweep,
            ));
        }
        let genie = case.sweep(Genie, size, 1);
        curves.push(Curve::simulated(
            format!("L = {size}, genie (opt)"),
            Style::bound(family),
            genie,
        ));
    }
    let settings =
        format!("{LINK}, IC approx, BRAN E with one draw of its taps a frame, channel-norm {norm}");
    Figure::new(name, title, settings, Content::Chart(vec![panel(10.0, curves)]))
}

fn additions() -> Figure {
    let case = Case::RAYLEIGH;
    let beside_the_paper = |size: usize, ours: Vec<Curve>| {
        let mut curves = references(case);
        curves.push(Curve::simulated(
            "IC exact, pass 4",
            Style::paper(0),
            case.sweep(IcExact, size, 4),
        ));
        curves.push(Curve::simulated(
            "IC approx, pass 4",
            Style::paper(1),
            case.sweep(IcApprox, size, 4),
        ));
        curves.extend(ours);
        curves.push(Curve::simulated(
            "genie (opt)",
            Style::bound(INDIGO),
            case.sweep(Genie, size, 1),
        ));
        panel(7.0, curves).titled(format!("L = {size}"))
    };
    let map = [1, 4].map(|pass| {
        Curve::simulated(format!("MAP, pass {pass}"), Style::addition(3), case.sweep(Map, 4, pass))
    });
    let ep = Curve::simulated(
        "EP feedback, pass 4",
        Style::addition(4),
        sweeps::expectation_propagation(),
    );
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
