//! The paper's figures and table, and our extras.

mod diagrams;
pub(crate) mod sweeps;
pub(crate) mod tables;

use std::ops::RangeInclusive;

use shared::Result;
use shared::modulation::Modulation;
use shared::report::{Axis, Content, Curve, Figure, Panel, Style};

use crate::Ordering::{MaxAverage, MaxMin, PerCarrier};
use crate::{Feedback, Norm, Nulling, Ordering, Params, Scheme};
use sweeps::{BER_FLOOR, OFDM_SER_FLOOR, Rate, ordered, parallel, power_allocation, uncoded};

const SNR: &str = "SNR per receive antenna (dB)";
const LINK: &str = "64 carriers, 4 taps. Our choice: 4 layers on 8 × 4 antennas, the 8-state code \
                    (13, 17), a block interleaver of depth 4.";

pub(crate) fn all() -> Result<Vec<Figure>> {
    Ok(vec![
        diagrams::encoder(),
        diagrams::decoder(),
        diagrams::system(),
        serial(),
        rivals(),
        passes(),
        comparison(),
        tables::states_for_full_diversity(),
        additions(),
        tables::codes()?,
    ])
}

fn curve(label: impl Into<String>, style: Style, params: Params) -> Curve {
    Curve::simulated(label, style, sweeps::ber(params))
}

fn panel(snr_db: RangeInclusive<f64>, curves: Vec<Curve>) -> Panel {
    Panel::new(Axis::linear(SNR, snr_db), Axis::log("Bit error rate", BER_FLOOR..=1.0), curves)
}

fn chart(name: &'static str, title: &str, panel: Panel) -> Figure {
    Figure::new(name, title, LINK, Content::Chart(vec![panel]))
}

fn genie() -> Curve {
    curve("perfect cancellation", Style::bound(0), sweeps::genie())
}

fn serial() -> Figure {
    let mut curves = vec![
        curve("per carrier, hard detection", Style::paper(4), ordered(PerCarrier, Norm::Post)),
        curve("no ordering", Style::paper(0), Params::default()),
    ];
    for (family, ordering) in [(3, MaxMin), (2, MaxAverage)] {
        for norm in [Norm::Pre, Norm::Post] {
            let label = format!("{ordering}, {norm}-nulling norm");
            curves.push(curve(label, Style::paper(family), ordered(ordering, norm)));
        }
    }
    curves.push(curve("power allocation, 3 dB steps", Style::paper(1), power_allocation()));
    chart(
        "fig04",
        "Serial detection",
        panel(6.0..=26.0, curves).with_inset(14.5..=17.0, 5e-4..=2e-3),
    )
}

fn rivals() -> Figure {
    let mut curves = Vec::new();
    for rate in [Rate::LOW, Rate::HIGH] {
        let label = |scheme, modulation| {
            format!("{scheme}, {} bit/s/Hz ({})", rate.bits_per_hertz, printed(modulation))
        };
        curves.push(Curve::simulated(label("MLSTBC", rate.mlstbc), Style::paper(0), rate.mlstbc()));
        curves.push(Curve::simulated(
            label("V-BLAST", rate.vblast),
            Style::paper(1),
            rate.vblast(),
        ));
    }
    let stbc = sweeps::ofdm_ser(uncoded(Scheme::Stbc, 1, Modulation::Qam256, Ordering::None));
    curves.insert(2, Curve::simulated("STBC G4, 4 bit/s/Hz (256-QAM)", Style::paper(2), stbc));
    let y = Axis::log("OFDM symbol error rate", OFDM_SER_FLOOR..=1.0);
    Figure::new(
        "fig05",
        "MLSTBC, V-BLAST and STBC on 4 × 4 antennas",
        "Uncoded, 64 carriers, 4 taps. Our choice: zero forcing and cancellation, ordered on each carrier.",
        Content::Chart(vec![Panel::new(Axis::linear(SNR, 0.0..=60.0), y, curves)]),
    )
}

/// A modulation's name as it is usually printed.
fn printed(modulation: Modulation) -> String {
    modulation.to_string().to_uppercase().replace("QAM", "-QAM")
}

fn passes() -> Figure {
    let pass = |pass| curve(format!("pass {pass}"), Style::paper(pass - 1), parallel(pass));
    let curves = (1..=6).map(pass).chain([genie()]).collect();
    chart("fig06", "Parallel detection", panel(2.0..=22.0, curves))
}

fn comparison() -> Figure {
    let mlstbc = |ordering| uncoded(Scheme::Mlstbc, 4, Modulation::Qpsk, ordering);
    let curves = vec![
        curve("uncoded MLSTBC, no ordering", Style::paper(4), mlstbc(Ordering::None)),
        curve("uncoded MLSTBC, per carrier", Style::paper(4), mlstbc(PerCarrier)),
        curve("serial, no ordering", Style::paper(0), Params::default()),
        curve("serial, max-average", Style::paper(2), ordered(MaxAverage, Norm::Post)),
        curve("serial, power allocation", Style::paper(1), power_allocation()),
        curve("parallel, pass 4", Style::paper(3), parallel(4)),
    ];
    let mut figure = chart("fig07", "Serial against parallel detection", panel(6.0..=28.0, curves));
    figure.settings += " MLSTBC sends QPSK.";
    figure
}

fn additions() -> Figure {
    let mmse = |params| Params { nulling: Nulling::Mmse, ..params };
    let serial = || ordered(MaxAverage, Norm::Post);
    let mut curves = vec![
        curve("serial, max-average", Style::paper(2), serial()),
        curve("parallel, pass 4", Style::paper(3), parallel(4)),
        curve("serial, max-average, MMSE", Style::addition(2), mmse(serial())),
        curve("parallel, pass 4, MMSE", Style::addition(3), mmse(parallel(4))),
    ];
    for (family, feedback) in [Feedback::Extrinsic, Feedback::Posterior].into_iter().enumerate() {
        let label = format!("soft, pass 4, {feedback}");
        curves.push(curve(label, Style::addition(family), sweeps::soft_pic(feedback)));
    }
    curves.push(genie());
    chart("additions", "MMSE nulling and soft parallel cancellation", panel(2.0..=22.0, curves))
}
