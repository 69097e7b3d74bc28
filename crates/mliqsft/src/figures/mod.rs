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
        (_, Receiver::Parallel, _) => Style::paper(3).variant(match params.iterations {
            FOUR_ITERATIONS => 0,
            pass => pass.min(FOUR_ITERATIONS),
        }),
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
        curve("no ordering", Params::default()),
    ];
    for ordering in [MaxMin, MaxAverage] {
        for norm in [Norm::Pre, Norm::Post] {
            let label = format!("{ordering}, {norm}-nulling norm");
            curves.push(curve(label, ordered(ordering, norm)));
        }
    }
    curves.push(curve("power allocation, 3 dB steps", power_allocation()));
    chart(
        "fig04",
        "Serial detection",
        panel(6.0..=26.0, curves).with_inset(14.5..=17.0, 5e-4..=2e-3),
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
            curves.push(Curve::simulated(label, style_of(scheme).variant(variant), sweep));
        }
    }
    let stbc = sweeps::ofdm_ser(uncoded(Scheme::Stbc, 1, Modulation::Qam256, Ordering::None));
    curves
        .insert(2, Curve::simulated("STBC G4, 4 bit/s/Hz (256-QAM)", style_of(Scheme::Stbc), stbc));
    let y = Axis::log("OFDM symbol error rate", OFDM_SER_FLOOR..=1.0);
    Figure::new(
        "fig05",
        "MLSTBC, V-BLAST and STBC on 4 × 4 antennas",
        "Uncoded, 64 carriers, 4 taps, zero forcing and cancellation ordered on each carrier",
        Content::Chart(vec![Panel::new(Axis::linear(SNR, 0.0..=60.0), y, curves)]),
    )
}

/// A modulation's name as it is usually printed.
fn printed(modulation: Modulation) -> String {
    modulation.to_string().to_uppercase().replace("QAM", "-QAM")
}

fn passes() -> Figure {
    let pass = |pass| curve(format!("pass {pass}"), parallel(pass));
    let curves = (1..=6).map(pass).chain([genie()]).collect();
    chart("fig06", "Parallel detection", panel(2.0..=22.0, curves))
}

fn comparison() -> Figure {
    let mlstbc = |ordering| uncoded(Scheme::Mlstbc, 4, Modulation::Qpsk, ordering);
    let curves = vec![
        curve("uncoded MLSTBC, no ordering", mlstbc(Ordering::None)),
        curve("uncoded MLSTBC, per carrier", mlstbc(PerCarrier)),
        curve("serial, no ordering", Params::default()),
        curve("serial, max-average", ordered(MaxAverage, Norm::Post)),
        curve("serial, power allocation", power_allocation()),
        curve("parallel, pass 5", parallel(FOUR_ITERATIONS)),
    ];
    let mut figure = chart("fig07", "Serial against parallel detection", panel(6.0..=28.0, curves));
    figure.settings += "; QPSK for MLSTBC";
    figure
}

fn additions() -> Figure {
    let mmse = |params| Params { nulling: Nulling::Mmse, ..params };
    let serial = || ordered(MaxAverage, Norm::Post);
    let mut curves = vec![
        curve("serial, max-average", serial()),
        curve("parallel, pass 5", parallel(FOUR_ITERATIONS)),
        curve("serial, max-average, MMSE", mmse(serial())),
        curve("parallel, pass 5, MMSE", mmse(parallel(FOUR_ITERATIONS))),
    ];
    for feedback in [Feedback::Extrinsic, Feedback::Posterior] {
        let label = format!("soft, pass 4, {feedback}");
        curves.push(curve(label, sweeps::soft_pic(feedback)));
    }
    curves.push(genie());
    chart("additions", "MMSE nulling and soft parallel cancellation", panel(2.0..=22.0, curves))
}
