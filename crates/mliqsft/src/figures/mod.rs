//! The paper's figures and table, and our extras.

pub(crate) mod bounds;
mod channel_error;
mod diagrams;
mod evidence;
pub(crate) mod sweeps;
pub(crate) mod tables;

use std::ops::RangeInclusive;

use shared::Result;
use shared::modulation::Modulation;
use shared::report::Weight::{Bold, Faint, Normal};
use shared::report::{Axis, Content, Curve, Figure, Panel, Quality, Style};

use crate::Ordering::{MaxAverage, MaxMin, PerCarrier};
use crate::{Feedback, Norm, Nulling, Ordering, Params, Receiver, Scheme};
use sweeps::{
    BER_FLOOR, FOUR_ITERATIONS, OFDM_SER_FLOOR, Rate, ordered, parallel, power_allocation, uncoded,
};

const SNR: &str = "SNR per receive antenna (dB)";
const LINK: &str = "4 layers on 8 × 4 antennas, 8-state code (13, 17), 64 carriers, 4 taps";

pub(crate) fn all(quality: Quality) -> Result<Vec<Figure>> {
    let mut figures = vec![
        diagrams::encoder(),
        diagrams::decoder(),
        diagrams::system(),
        serial(),
        rivals(),
        passes(),
        comparison(),
        tables::states_for_full_diversity(),
        bounds::leads(),
        additions(),
        tables::codes()?,
        channel_error::figure(LINK, style)?,
    ];
    figures.extend(frame());
    if quality == Quality::Full {
        figures.extend([evidence::close_calls(), evidence::other_readings()]);
    }
    Ok(figures)
}

fn frame() -> [Figure; 3] {
    let params =
        Params { receiver: Receiver::Parallel, iterations: 4, snr_db: 13.0, ..Params::default() };
    Figure::frame("Parallel receiver, 4 layers, 4 receive antennas", params, 8)
}

/// A receiver has one colour and marker in all figures. Its variants differ in the marker's fill.
fn style(params: &Params) -> Style {
    let style = match (params.scheme, params.receiver, params.ordering) {
        (Scheme::Mlstbc, _, ordering) => {
            Style::paper(7).variant(if ordering == Ordering::None { 2 } else { 0 })
        }
        (Scheme::Vblast, ..) => Style::paper(8),
        (Scheme::Stbc, ..) => Style::paper(9),
        (_, Receiver::Genie, _) => Style::bound(9),
        (_, Receiver::SoftPic, _) => {
            Style::addition(6).variant(usize::from(params.feedback == Feedback::Extrinsic))
        }
        (_, Receiver::Parallel, _) => Style::paper(3),
        (.., PerCarrier) => Style::paper(4),
        (.., MaxAverage) => Style::paper(2).variant(usize::from(params.norm == Norm::Pre)),
        (.., MaxMin) => Style::paper(5).variant(usize::from(params.norm == Norm::Pre)),
        _ => Style::paper(usize::from(params.power_step_db != 0.0)),
    };
    if params.nulling == Nulling::Mmse { Style::addition(style.family).variant(1) } else { style }
}

fn curve(label: impl Into<String>, params: Params) -> Curve {
    Curve::simulated(label, style(&params), sweeps::ber(params))
}

fn panel(snr_db: RangeInclusive<f64>, curves: Vec<Curve>) -> Panel {
    Panel::new(Axis::linear(SNR, snr_db), Axis::log("Bit error rate", BER_FLOOR..=1.0), curves)
}

fn chart(name: &'static str, title: &str, panel: Panel) -> Figure {
    Figure::new(name, title, LINK, Content::Chart(vec![panel]))
}

fn genie() -> Curve {
    curve("perfect cancellation", sweeps::genie())
}

fn serial() -> Figure {
    let mut curves = vec![
        curve("per carrier, hard detection", ordered(PerCarrier, Norm::Post)),
        curve("no ordering", Params::default()).weighted(Bold),
    ];
    for ordering in [MaxMin, MaxAverage] {
        for norm in [Norm::Pre, Norm::Post] {
            let label = format!("{ordering}, {norm}-nulling norm");
            let weight = if (ordering, norm) == (MaxAverage, Norm::Post) { Normal } else { Faint };
            curves.push(curve(label, ordered(ordering, norm)).weighted(weight));
        }
    }
    curves.push(curve("power allocation, 3 dB steps", power_allocation()).weighted(Bold));
    chart(
        "fig04",
        "In serial detection, power allocation gains more than any ordering",
        panel(6.0..=26.0, curves),
    )
}

fn rivals() -> Figure {
    let mut curves = Vec::new();
    let style_of = |scheme| style(&Params { scheme, ordering: PerCarrier, ..Params::default() });
    for (variant, rate) in [(0, Rate::LOW), (1, Rate::HIGH)] {
        for (name, scheme, modulation, sweep) in [
            ("MLSTBC", Scheme::Mlstbc, rate.mlstbc, rate.mlstbc(PerCarrier)),
            ("V-BLAST", Scheme::Vblast, rate.vblast, rate.vblast(PerCarrier)),
        ] {
            let label =
                format!("{name}, {} bit/s/Hz ({})", rate.bits_per_hertz, printed(modulation));
            let weight = if variant == 0 { Bold } else { Normal };
            curves.push(
                Curve::simulated(label, style_of(scheme).variant(variant), sweep).weighted(weight),
            );
        }
    }
    let stbc = sweeps::ofdm_ser(uncoded(Scheme::Stbc, 1, Modulation::Qam256, Ordering::None));
    curves.insert(
        2,
        Curve::simulated("STBC G4, 4 bit/s/Hz (256-QAM)", style_of(Scheme::Stbc), stbc)
            .weighted(Faint),
    );
    let y = Axis::log("OFDM symbol error rate", OFDM_SER_FLOOR..=1.0);
    Figure::new(
        "fig05",
        "On 4 × 4 antennas, MLSTBC falls far more steeply than V-BLAST",
        "Uncoded, 64 carriers, 4 taps, zero forcing and cancellation ordered on each carrier",
        Content::Chart(vec![Panel::new(Axis::linear(SNR, 0.0..=60.0), y, curves)]),
    )
}

/// A modulation's name as it is usually printed.
fn printed(modulation: Modulation) -> String {
    modulation.to_string().to_uppercase().replace("QAM", "-QAM")
}

fn passes() -> Figure {
    // Pass 5 has the colour of this receiver in the other figures.
    let looks = [(6, Bold), (5, Faint), (2, Faint), (4, Faint), (3, Bold), (7, Faint)];
    let pass = |(pass, (family, weight))| {
        let sweep = sweeps::ber(parallel(pass));
        Curve::simulated(format!("pass {pass}"), Style::paper(family), sweep).weighted(weight)
    };
    let curves = (1..).zip(looks).map(pass).chain([genie().weighted(Bold)]).collect();
    let title = "Parallel detection settles far from perfect cancellation";
    chart("fig06", title, panel(2.0..=22.0, curves))
}

fn comparison() -> Figure {
    let mlstbc = |ordering| uncoded(Scheme::Mlstbc, 4, Modulation::Qpsk, ordering);
    let curves = vec![
        curve("uncoded MLSTBC, no ordering", mlstbc(Ordering::None)).weighted(Faint),
        curve("uncoded MLSTBC, per carrier", mlstbc(PerCarrier)).weighted(Faint),
        curve("serial, no ordering", Params::default()).weighted(Bold),
        curve("serial, max-average", ordered(MaxAverage, Norm::Post)).weighted(Faint),
        curve("serial, power allocation", power_allocation()),
        curve("parallel, pass 5", parallel(FOUR_ITERATIONS)).weighted(Bold),
    ];
    let mut figure = chart(
        "fig07",
        "Parallel detection ends ahead of the three serial receivers",
        panel(6.0..=28.0, curves),
    );
    figure.settings += "; QPSK for MLSTBC";
    figure
}

fn additions() -> Figure {
    let mmse = |params| Params { nulling: Nulling::Mmse, ..params };
    let serial = || ordered(MaxAverage, Norm::Post);
    let mut curves = vec![
        curve("serial, max-average", serial()).weighted(Faint),
        curve("parallel, pass 5", parallel(FOUR_ITERATIONS)).weighted(Bold),
        curve("serial, max-average, MMSE", mmse(serial())).weighted(Faint),
        curve("parallel, pass 5, MMSE", mmse(parallel(FOUR_ITERATIONS))),
    ];
    for (feedback, weight) in [(Feedback::Extrinsic, Faint), (Feedback::Posterior, Bold)] {
        let label = format!("soft, pass 4, {feedback}");
        curves.push(curve(label, sweeps::soft_pic(feedback)).weighted(weight));
    }
    curves.push(genie());
    chart(
        "additions",
        "Soft cancellation closes most of the gap to perfect cancellation",
        panel(2.0..=22.0, curves),
    )
}
