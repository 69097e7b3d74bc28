//! The paper's figures and tables, and our extras.

mod diagrams;
pub(crate) mod sweeps;
pub(crate) mod tables;

pub(crate) use tables::run_times;

use std::ops::RangeInclusive;

use shared::Result;
use shared::exit::{self, ExitParams};
use shared::modulation::Labelling::{self, Gray, Natural};
use shared::report::{Axis, Content, Curve, Figure, Panel, Quality, Source, Style};
use shared::simulation::{Setting, StopRule, Sweep};

use crate::Receiver::{App, Genie, Mmse};
use crate::{Knowledge, Params, Receiver, Scheme, ToneSource};
use sweeps::{FLOOR, LOWEST_SIR_DB, single, three_antennas};

const RECEIVERS: [(&str, Receiver); 2] = [("MMSE", Mmse), ("APP", App)];
/// The paper's claims divide between the two.
const LABELLINGS: [(&str, Labelling); 2] =
    [("Natural labels (fitted)", Natural), ("Gray labels", Gray)];
const SCHEMES: [(&str, Scheme); 2] = [("G3", Scheme::G3), ("multiplexing", Scheme::Sm)];

pub(crate) fn all(quality: Quality) -> Result<Vec<Figure>> {
    let mut figures = vec![
        diagrams::receiver(),
        against_snr(),
        against_sir(),
        against_rho(),
        schemes_against_snr(),
        schemes_against_sir(),
        tables::app_operations(),
        tables::mmse_operations(),
        nulling(),
        knowledge(),
        exit_chart()?,
    ];
    if quality == Quality::Full {
        figures.push(evidence());
    }
    Ok(figures)
}

/// A figure's own `settings`, followed by what holds for them all.
fn caption(settings: &str) -> String {
    format!(
        "{settings}. QPSK, (23, 35) code, 128 subcarriers, 6 taps. Natural labels and frames of 32 \
         OFDM symbols are fitted to the paper's claims; our copy of its text ends within Fig. 5's \
         discussion."
    )
}

fn chart(name: &'static str, title: &str, settings: &str, panels: Vec<Panel>) -> Figure {
    Figure::new(name, title, caption(settings), Content::Chart(panels))
}

fn panel(x: &str, range: RangeInclusive<f64>, curves: Vec<Curve>) -> Panel {
    Panel::new(Axis::linear(x, range), Axis::log("Bit error rate", FLOOR..=1.0), curves)
}

/// The six curves of Figs 2 to 4.
fn receivers(labelling: Labelling, sweep: fn(Params) -> Sweep) -> Vec<Curve> {
    let of_receiver = |(family, (label, receiver))| {
        [1, 2, 5].map(|pass| {
            Curve::simulated(
                format!("{label}, pass {pass}"),
                Style::paper(family),
                sweep(single(labelling, receiver, pass)),
            )
        })
    };
    RECEIVERS.into_iter().enumerate().flat_map(of_receiver).collect()
}

/// Those six between the best and the worst that a detector can do.
fn between_bounds(x: &str, range: RangeInclusive<f64>, sweep: fn(Params) -> Sweep) -> Vec<Panel> {
    let panels = LABELLINGS.map(|(title, labelling)| {
        let unaware = Params { knowledge: Knowledge::Average, ..single(labelling, Mmse, 5) };
        let mut curves = receivers(labelling, sweep);
        curves.push(Curve::simulated("genie", Style::bound(0), sweep(single(labelling, Genie, 1))));
        curves.push(Curve::simulated("unaware MMSE, pass 5", Style::addition(2), sweep(unaware)));
        panel(x, range.clone(), curves).titled(title)
    });
    panels.to_vec()
}

fn against_snr() -> Figure {
    let panels = between_bounds("SNR (dB)", 5.0..=12.0, sweeps::over_snr);
    chart("fig02", "The two receivers against SNR", "G3, N_{r} = 1, SIR −8 dB, ρ = 0.75", panels)
}

fn against_sir() -> Figure {
    let panels = between_bounds("SIR (dB)", LOWEST_SIR_DB..=4.0, sweeps::over_sir);
    chart("fig03", "The two receivers against SIR", "G3, N_{r} = 1, SNR 10 dB, ρ = 0.75", panels)
}

fn against_rho() -> Figure {
    let panel = panel(
        "Share ρ of the subcarriers that are hit",
        0.4..=1.0,
        receivers(Natural, sweeps::over_rho),
    );
    let settings = "G3, N_{r} = 1 and the choice of curves assumed, SNR 10 dB, SIR −6 dB";
    chart("fig04", "The two receivers against the interferer's bandwidth", settings, vec![panel])
}

/// The four curves of Figs 5 and 6.
fn schemes(sweep: fn(Params) -> Sweep) -> Vec<Curve> {
    let of_scheme = |(family, (label, scheme))| {
        [1, 5].map(|pass| {
            Curve::simulated(
                format!("{label}, pass {pass}"),
                Style::paper(family),
                sweep(three_antennas(scheme, pass)),
            )
        })
    };
    SCHEMES.into_iter().enumerate().flat_map(of_scheme).collect()
}

fn schemes_against_snr() -> Figure {
    let mut curves = schemes(sweeps::over_wide_snr);
    for (family, (label, scheme)) in SCHEMES.into_iter().enumerate() {
        let sweep = sweeps::over_wide_snr(Params { rho: 0.0, ..three_antennas(scheme, 1) });
        curves.push(Curve::simulated(
            format!("{label}, no tones, pass 1"),
            Style::bound(family),
            sweep,
        ));
    }
    let settings =
        "MMSE, N_{t} = N_{r} = 3, SIR −5 dB, ρ = 0.8; multiplexing carries six times the data";
    chart(
        "fig05",
        "G3 and spatial multiplexing against SNR",
        settings,
        vec![panel("SNR (dB)", -10.0..=20.0, curves)],
    )
}

fn schemes_against_sir() -> Figure {
    let panel = panel("SIR (dB)", -20.0..=20.0, schemes(sweeps::over_wide_sir));
    let settings = "MMSE, N_{t} = N_{r} = 3, SNR 5 dB (our guess), ρ = 0.8; multiplexing carries six times the data";
    chart("fig06", "G3 and spatial multiplexing against SIR", settings, vec![panel])
}

fn nulling() -> Figure {
    let mut curves = Vec::new();
    for (family, (label, scheme)) in SCHEMES.into_iter().enumerate() {
        let sweep = |knowledge| {
            sweeps::over_wide_snr(Params {
                knowledge,
                tone_source: ToneSource::Common,
                ..three_antennas(scheme, 5)
            })
        };
        curves.push(Curve::simulated(
            format!("{label}, diagonal C of (4)"),
            Style::paper(family),
            sweep(Knowledge::Full),
        ));
        curves.push(Curve::simulated(
            format!("{label}, nulling"),
            Style::addition(family),
            sweep(Knowledge::Spatial),
        ));
    }
    let settings = "Fig. 5 with the same tone at all antennas: MMSE, pass 5, N_{t} = N_{r} = 3, SIR −5 dB, ρ = 0.8";
    chart(
        "nulling",
        "Nulling the interferer across the receive antennas",
        settings,
        vec![panel("SNR (dB)", -10.0..=20.0, curves)],
    )
}

fn knowledge() -> Figure {
    let curves = [
        ("hits and their gains, as in (4)", Style::paper(0), Knowledge::Full),
        ("hits alone", Style::addition(1), Knowledge::Hits),
        ("mean power alone (unaware)", Style::addition(2), Knowledge::Average),
        ("nothing", Style::addition(3), Knowledge::None),
    ]
    .map(|(label, style, knowledge)| {
        Curve::simulated(label, style, sweeps::over_sir(Params { knowledge, ..Params::default() }))
    });
    let settings = "MMSE, pass 5, G3, N_{r} = 1, SNR 10 dB, ρ = 0.75";
    chart(
        "knowledge",
        "What it is worth to know the interferer",
        settings,
        vec![panel("SIR (dB)", LOWEST_SIR_DB..=4.0, curves.to_vec())],
    )
}

fn exit_chart() -> Result<Figure> {
    let panels = LABELLINGS.map(|(title, labelling)| {
        let detector = |receiver| {
            let setting = Setting::from(single(labelling, receiver, 5)).exit(ExitParams::default());
            Sweep::new(setting, "ia", (0..=10).map(|i| f64::from(i) / 10.0))
                .until(StopRule::frames(256))
        };
        let mmse = detector(Mmse);
        Ok(exit::panel(vec![
            Curve::simulated("MMSE", Style::paper(0), mmse.clone()),
            Curve::simulated("APP", Style::paper(1), detector(App)),
            Curve::new("decoder", Style::bound(0), Source::Mirrored(exit::decoder_sweep(&mmse)?)),
            Curve::new(
                "five passes of MMSE",
                Style::paper(2),
                Source::Staircase(exit::trajectory_sweep(&mmse)?),
            ),
        ])
        .titled(title))
    });
    let panels = panels.into_iter().collect::<Result<_>>()?;
    let settings = "G3, N_{r} = 1, SNR 10 dB, SIR −8 dB, ρ = 0.75";
    Ok(chart(
        "exit",
        "In the EXIT chart, natural labels start lower and end higher",
        settings,
        panels,
    ))
}

fn evidence() -> Figure {
    let curves = [
        ("MMSE, 10 passes", sweeps::ten_passes()),
        ("MMSE, rho 0.9", sweeps::crowded(0.9)),
        ("MMSE, rho 1", sweeps::crowded(1.0)),
        ("MMSE, one OFDM symbol", sweeps::short_frames(Mmse)),
        ("APP, one OFDM symbol", sweeps::short_frames(App)),
    ]
    .map(|(label, sweep)| Curve::simulated(label, Style::paper(0), sweep));
    let title = "More passes, more hits and shorter frames";
    Figure::new(
        "evidence",
        title,
        caption("Variations of Figs 2 and 3"),
        Content::Evidence(curves.to_vec()),
    )
}
