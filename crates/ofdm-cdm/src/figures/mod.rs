//! The paper's figures and table, and our extras.

mod channel_error;
mod diagrams;
mod encoder;
pub(crate) mod sweeps;
mod tables;

pub(crate) use tables::run_times;

use shared::modulation::Modulation;
use shared::report::Weight::{Bold, Faint, Normal};
use shared::report::{Axis, Content, Curve, Figure, Panel, Quality, Role, Source, Style, Weight};
use shared::{Result, exit};

use crate::Params;
use crate::Receiver::{self, Genie, Hybrid, Map, ScbCommon, ScbMmse, Sic, SsbMmse};
use sweeps::Case;

pub(crate) fn all(quality: Quality) -> Result<Vec<Figure>> {
    let [bpsk, qam] = [Case::BPSK, Case::QAM16].map(|case| Case { quality, ..case });
    let mut figures = vec![
        diagrams::system(),
        diagrams::receiver(),
        diagrams::ssb_mmse(),
        diagrams::hybrid(),
        diagrams::sic(),
        characteristics(bpsk, qam),
        exit_charts(qam)?,
        error_rates(
            "fig08",
            "For BPSK, MAP is far ahead in pass 1, and hardly at all in pass 4",
            bpsk,
            &[
                (Map, [Bold, Faint, Bold]),
                (SsbMmse, [Faint; 3]),
                (ScbMmse, [Faint; 3]),
                (Hybrid, [Bold, Faint, Bold]),
            ],
            [1, 2, 4],
        ),
        error_rates(
            "fig09",
            "For 16-QAM, the hybrid catches up with SSB-MMSE, and SCB-MMSE does not",
            qam,
            &[SsbMmse, ScbMmse, Hybrid].map(|receiver| (receiver, [Faint, Faint, Bold])),
            [1, 3, 5],
        ),
        additions(qam),
        spreading(bpsk, qam),
        scb_limit(qam)?,
        encoder::feed_forward([bpsk, qam]),
        channel_error::figure(bpsk, &link(bpsk), style(bpsk, Hybrid))?,
    ];
    figures.extend(frame());
    Ok(figures)
}

fn frame() -> [Figure; 3] {
    let params = Params {
        modulation: Modulation::Qpsk,
        coded_bits: 1536,
        ebn0_db: 4.5,
        ..Params::default()
    };
    Figure::frame(
        "Hybrid receiver, N = 8, QPSK, a short frame, independent Rayleigh fading",
        params,
        23,
    )
}

/// A receiver's name in the paper.
pub(crate) fn label(receiver: Receiver) -> &'static str {
    match receiver {
        Map => "MAP",
        SsbMmse => "SSB-MMSE",
        ScbMmse => "SCB-MMSE",
        Sic => "SIC",
        Hybrid => "hybrid",
        ScbCommon => "SCB, common Q",
        Genie => "genie",
    }
}

/// A receiver has one colour and marker in all figures.
fn style(case: Case, receiver: Receiver) -> Style {
    match receiver {
        SsbMmse => Style::paper(0),
        ScbMmse => Style::paper(1),
        Hybrid => Style::paper(2),
        Map if case.modulation == Case::BPSK.modulation => Style::paper(3),
        Map => Style::addition(3),
        Sic => Style::paper(4),
        ScbCommon => Style::addition(5),
        Genie => Style::bound(6),
    }
}

fn link(case: Case) -> String {
    let params = case.params(Hybrid);
    format!(
        "N = {}, recursive (37, 23) code, {} coded bits, independent Rayleigh fading",
        params.spreading, params.coded_bits
    )
}

fn transfer_curves(case: Case, receivers: &[Receiver]) -> Vec<Curve> {
    receivers
        .iter()
        .map(|&receiver| {
            Curve::simulated(label(receiver), style(case, receiver), case.transfer(receiver))
        })
        .collect()
}

fn transfer_panel(case: Case, receivers: &[Receiver]) -> Panel {
    let x = Axis::linear("I_{A1}, into the detector (bit)", 0.0..=1.0);
    let y = Axis::linear("I_{E1}, out of the detector (bit)", 0.5..=0.8);
    Panel::new(x, y, transfer_curves(case, receivers))
        .titled(format!("{} at {} dB", case.name, case.exit_ebn0_db))
}

fn last_pass_curves(case: Case, receivers: &[Receiver]) -> Vec<Curve> {
    receivers
        .iter()
        .map(|&receiver| {
            Curve::simulated(label(receiver), style(case, receiver), case.last_pass(receiver))
        })
        .collect()
}

fn error_panel([first_db, last_db]: [f64; 2], curves: Vec<Curve>) -> Panel {
    Panel::new(
        Axis::linear("E_{b}/N_{0} (dB)", first_db..=last_db),
        Axis::log("Bit error rate", 1e-5..=1.0),
        curves,
    )
}

fn characteristics(bpsk: Case, qam: Case) -> Figure {
    let mut panels = vec![
        transfer_panel(bpsk, &[Map, SsbMmse, ScbMmse, Sic]),
        transfer_panel(qam, &[SsbMmse, ScbMmse, Sic]),
    ];
    let curves = panels.iter_mut().flat_map(|panel| &mut panel.curves);
    for curve in curves.filter(|curve| [ScbMmse, Sic].map(label).contains(&curve.label.as_str())) {
        curve.style.weight = Bold;
    }
    let settings = format!("{}, Gaussian priors", link(qam));
    Figure::new(
        "fig06",
        "Transfer characteristics: SCB-MMSE starts higher than SIC, and ends lower",
        settings,
        Content::Chart(panels),
    )
}

fn exit_charts(case: Case) -> Result<Figure> {
    let chart = |receiver, detectors: &[Receiver]| -> Result<Panel> {
        let mut curves = transfer_curves(case, detectors);
        curves.push(Curve::new("decoder", Style::bound(9), Source::Mirrored(case.decoder()?)));
        curves.push(
            Curve::new(
                "trajectory",
                style(case, Hybrid),
                Source::Staircase(case.trajectory(receiver)?),
            )
            .weighted(Bold),
        );
        Ok(exit::panel(curves)
            .titled(format!("{} receiver", label(receiver)))
            .with_inset(0.9..=1.0, 0.68..=0.78))
    };
    let panels = vec![chart(ScbMmse, &[ScbMmse])?, chart(Hybrid, &[ScbMmse, Sic])?];
    let settings =
        format!("{} at {} dB, {}, five passes", case.name, case.exit_ebn0_db, link(case));
    let title = "By changing to SIC, the hybrid climbs higher than SCB-MMSE";
    Ok(Figure::new("fig07", title, settings, Content::Chart(panels)))
}

/// Each of the `receivers` after three `passes`, with a weight for each.
fn error_rates(
    name: &'static str,
    title: &str,
    case: Case,
    receivers: &[(Receiver, [Weight; 3])],
    passes: [usize; 3],
) -> Figure {
    let curves = receivers.iter().flat_map(|&(receiver, weights)| {
        passes.into_iter().zip(weights).map(move |(pass, weight)| {
            Curve::simulated(
                format!("{}, pass {pass}", label(receiver)),
                style(case, receiver).variant(pass % case.passes()),
                case.sweep(receiver, pass),
            )
            .weighted(weight)
        })
    });
    let settings = link(case);
    let panel = error_panel(case.ebn0_range_db, curves.collect());
    Figure::new(name, title, settings, Content::Chart(vec![panel]))
}

fn additions(case: Case) -> Figure {
    let curves = last_pass_curves(case, &[SsbMmse, ScbMmse, Hybrid, ScbCommon, Map, Genie]);
    let mut panels = vec![
        error_panel(case.ebn0_range_db, curves).titled(format!(
            "{} after pass {}",
            case.name,
            case.passes()
        )),
        transfer_panel(case, &[SsbMmse, ScbMmse, Sic, ScbCommon, Map]),
    ];
    for curve in panels.iter_mut().flat_map(|panel| &mut panel.curves) {
        curve.style.weight = match curve.style.role {
            Role::Addition => Bold,
            // It is the receiver that the first addition mends.
            _ if curve.label == label(ScbMmse) => Normal,
            _ => Faint,
        };
    }
    let settings = link(case);
    Figure::new(
        "additions",
        "One chip variance for the block, and MAP for 16-QAM",
        settings,
        Content::Chart(panels),
    )
}

fn spreading(bpsk: Case, qam: Case) -> Figure {
    let panel = |case: Case| {
        let mut curves =
            vec![Curve::simulated("no spreading", Style::paper(7), case.without_spreading())];
        curves.extend(last_pass_curves(case, &[SsbMmse, Genie]));
        curves[..2].iter_mut().for_each(|curve| curve.style.weight = Bold);
        let [first_db, last_db] = case.ebn0_range_db;
        error_panel([first_db, last_db.floor() + 4.0], curves).titled(format!(
            "{} after pass {}",
            case.name,
            case.passes()
        ))
    };
    Figure::new(
        "spreading",
        "What spreading gains over plain OFDM",
        link(qam),
        Content::Chart(vec![panel(bpsk), panel(qam)]),
    )
}

fn scb_limit(case: Case) -> Result<Figure> {
    let curve =
        Curve::new("trajectory", Style::paper(1), Source::Staircase(case.long_trajectory()?));
    let settings = format!("{} at {} dB, {}", case.name, case.exit_ebn0_db, link(case));
    Ok(Figure::new("scb-limit", "Ten passes of SCB-MMSE", settings, Content::Evidence(vec![curve])))
}
