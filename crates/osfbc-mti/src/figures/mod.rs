//! The paper's figures and tables, and our extras.

mod bounds;
mod channel_error;
mod diagrams;
pub(crate) mod sweeps;
pub(crate) mod tables;

pub(crate) use tables::run_times;

use std::ops::RangeInclusive;

use shared::Result;
use shared::exit::{self, ExitParams};
use shared::modulation::Labelling::{self, Gray, Natural};
use shared::report::Weight::{Bold, Faint, Normal};
use shared::report::{self, Axis, Content, Curve, Figure, Panel, Quality, Source, Style, Weight};
use shared::simulation::{Metric, Setting, StopRule, Sweep};

use crate::Receiver::{App, Genie, Mmse};
use crate::{Knowledge, Params, Receiver, Scheme, ToneSource};
use sweeps::{FLOOR, LOWEST_SIR_DB, Model, SMALL_RHOS, single, three_antennas};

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
        posterior_feedback(),
        bounds::capacity()?,
        trade_off(),
        nulling(),
        knowledge(),
        exit_chart()?,
        channel_error::figure(style)?,
    ];
    figures.extend(frame());
    if quality == Quality::Full {
        figures.push(evidence());
    }
    Ok(figures)
}

fn frame() -> [Figure; 3] {
    let params = Params { sir_db: -9.0, ..Params::default() };
    Figure::frame("MMSE receiver, G3, QPSK, tones on three quarters of the subcarriers", params, 4)
}

/// A receiver has one colour and marker in all figures. Its earlier passes differ in their fill.
fn style(params: &Params) -> Style {
    let style = match (params.knowledge, params.receiver, params.scheme) {
        (_, Genie, _) => return Style::bound(6),
        (Knowledge::Hits, ..) => Style::addition(4),
        (Knowledge::Average, ..) => Style::addition(2),
        (Knowledge::None, ..) => Style::addition(3),
        (Knowledge::Spatial, _, Scheme::Sm) => Style::addition(8),
        (Knowledge::Spatial, ..) => Style::addition(5),
        (_, App, _) => Style::paper(1),
        (.., Scheme::Sm) => Style::paper(7),
        _ => Style::paper(0),
    };
    style.variant(params.iterations % 5)
}

fn curve(label: impl Into<String>, params: Params, sweep: fn(Params) -> Sweep) -> Curve {
    Curve::simulated(label, style(&params), sweep(params))
}

fn chart(name: &'static str, title: &str, settings: &str, panels: Vec<Panel>) -> Figure {
    Figure::new(name, title, settings, Content::Chart(panels))
}

fn panel(x: &str, range: RangeInclusive<f64>, curves: Vec<Curve>) -> Panel {
    Panel::new(Axis::linear(x, range), Axis::log("Bit error rate", FLOOR..=1.0), curves)
}

/// The passes that Figs 2 to 4 show. The gain lies between the first and the last.
const PASSES: [(usize, Weight); 3] = [(1, Normal), (2, Faint), (5, Bold)];

/// The six curves of Figs 2 to 4.
fn receivers(labelling: Labelling, sweep: fn(Params) -> Sweep) -> Vec<Curve> {
    let of_receiver = |(label, receiver)| {
        PASSES.map(|(pass, weight)| {
            curve(format!("{label}, pass {pass}"), single(labelling, receiver, pass), sweep)
                .weighted(weight)
        })
    };
    RECEIVERS.into_iter().flat_map(of_receiver).collect()
}

/// Those six between the best and the worst that a detector can do.
fn between_bounds(x: &str, range: RangeInclusive<f64>, sweep: fn(Params) -> Sweep) -> Vec<Panel> {
    let panels = LABELLINGS.map(|(title, labelling)| {
        let unaware = Params { knowledge: Knowledge::Average, ..single(labelling, Mmse, 5) };
        let mut curves = receivers(labelling, sweep);
        curves.push(curve("genie", single(labelling, Genie, 1), sweep));
        curves.push(curve("unaware MMSE, pass 5", unaware, sweep).weighted(Faint));
        panel(x, range.clone(), curves).titled(title)
    });
    panels.to_vec()
}

fn against_snr() -> Figure {
    let panels = between_bounds("SNR (dB)", 5.0..=12.0, sweeps::over_snr);
    chart(
        "fig02",
        "As the SNR rises, five passes bring both receivers to the genie",
        "G3, N_{r} = 1, SIR −8 dB, ρ = 0.75",
        panels,
    )
}

fn against_sir() -> Figure {
    let panels = between_bounds("SIR (dB)", LOWEST_SIR_DB..=4.0, sweeps::over_sir);
    let settings = "G3, N_{r} = 1, SNR 10 dB, ρ = 0.75";
    chart("fig03", "After five passes, APP withstands stronger tones than MMSE", settings, panels)
}

fn posterior_feedback() -> Figure {
    let curves = |sweep: fn(Model, Receiver, usize) -> Sweep| {
        let of_receiver = |(label, receiver)| {
            PASSES.map(|(pass, weight)| {
                let style = style(&single(Natural, receiver, pass));
                let sweep = sweep(Model::Posterior, receiver, pass);
                Curve::simulated(format!("{label}, pass {pass}"), style, sweep).weighted(weight)
            })
        };
        RECEIVERS.into_iter().flat_map(of_receiver).collect()
    };
    let panels = vec![
        panel("SNR (dB)", 5.0..=12.0, curves(Model::over_snr)).titled("As Fig. 2: SIR −8 dB"),
        panel("SIR of one antenna (dB)", LOWEST_SIR_DB..=4.0, curves(Model::over_sir))
            .titled("As Fig. 3: SNR 10 dB"),
    ];
    let title = "Figs 2 and 3 under a model fitted to the paper's numbers";
    let settings = "Fitted: a-posteriori feedback, natural labels, 4 OFDM symbols, SIR of one \
                    antenna. G3, N_{r} = 1, ρ = 0.75";
    chart("posterior-feedback", title, settings, panels)
}

fn against_rho() -> Figure {
    let panel = panel(
        "Share ρ of the subcarriers that are hit",
        0.4..=1.0,
        receivers(Natural, sweeps::over_rho),
    );
    let settings = "G3, N_{r} = 1, SNR 10 dB, SIR −6 dB";
    chart(
        "fig04",
        "The interferer does best to spread its power over the whole band",
        settings,
        vec![panel],
    )
}

fn trade_off() -> Figure {
    let mut curves = Vec::new();
    for (label, knowledge) in [("unaware", Knowledge::Average), ("aware", Knowledge::Full)] {
        for (variant, sir_db) in [0.0, 3.0].into_iter().enumerate() {
            let style = style(&Params { knowledge, ..Params::default() }).variant(variant);
            let sweep = sweeps::over_all_rhos(knowledge, sir_db);
            curves.push(Curve::simulated(format!("{label}, SIR {sir_db} dB"), style, sweep));
        }
    }
    let x = Axis::log("Share ρ of the subcarriers that are hit", 0.007..=1.0);
    let panel = Panel::new(x, Axis::log("Bit error rate", FLOOR..=0.1), curves);
    let title = "A few strong tones harm a receiver only if it is unaware of them";
    let settings = "MMSE, pass 1, G3, Gray labels, N_{r} = 1, SNR 10 dB";
    chart("trade-off", title, settings, vec![panel])
}

/// The four curves of Figs 5 and 6.
fn schemes(sweep: fn(Params) -> Sweep) -> Vec<Curve> {
    let of_scheme = |(label, scheme)| {
        [(1, Normal), (5, Bold)].map(|(pass, weight)| {
            curve(format!("{label}, pass {pass}"), three_antennas(scheme, pass), sweep)
                .weighted(weight)
        })
    };
    SCHEMES.into_iter().flat_map(of_scheme).collect()
}

fn schemes_against_snr() -> Figure {
    let mut curves = schemes(sweeps::over_wide_snr);
    for (label, scheme) in SCHEMES {
        let clean = Params { rho: 0.0, ..three_antennas(scheme, 1) };
        let style = Style::bound(style(&clean).family).variant(1);
        let label = format!("{label}, no tones, pass 1");
        curves.push(Curve::simulated(label, style, sweeps::over_wide_snr(clean)).weighted(Faint));
    }
    let other = sweeps::over_wide_snr(sweeps::sir_of_one_antenna());
    let label = "multiplexing, pass 5, SIR of one antenna";
    curves.insert(4, Curve::simulated(label, Style::addition(4), other).weighted(Bold));
    let settings = "MMSE, N_{t} = N_{r} = 3, SIR −5 dB, ρ = 0.8. If the SIR is that of one antenna, \
                    multiplexing is below capacity from 6.5 dB";
    chart(
        "fig05",
        "G3 decodes; multiplexing runs above capacity at every SNR",
        settings,
        vec![panel("SNR (dB)", -10.0..=20.0, curves)],
    )
}

fn schemes_against_sir() -> Figure {
    let panel = panel("SIR (dB)", -20.0..=20.0, schemes(sweeps::over_wide_sir));
    let settings = "MMSE, N_{t} = N_{r} = 3, SNR 5 dB (our guess), ρ = 0.8";
    chart(
        "fig06",
        "G3 withstands far stronger tones than spatial multiplexing",
        settings,
        vec![panel],
    )
}

fn nulling() -> Figure {
    let mut curves = Vec::new();
    for (label, scheme) in SCHEMES {
        for (filter, knowledge) in
            [("diagonal C of (4)", Knowledge::Full), ("nulling", Knowledge::Spatial)]
        {
            let params =
                Params { knowledge, tone_source: ToneSource::Common, ..three_antennas(scheme, 5) };
            curves.push(curve(format!("{label}, {filter}"), params, sweeps::over_wide_snr));
        }
    }
    let settings =
        "MMSE, pass 5, N_{t} = N_{r} = 3, SIR −5 dB, ρ = 0.8, the same tone at all antennas";
    chart(
        "nulling",
        "Nulling the interferer across the receive antennas",
        settings,
        vec![panel("SNR (dB)", -10.0..=20.0, curves)],
    )
}

fn knowledge() -> Figure {
    let curves = [
        ("hits and their gains, as in (4)", Knowledge::Full),
        ("hits alone", Knowledge::Hits),
        ("mean power alone (unaware)", Knowledge::Average),
        ("nothing", Knowledge::None),
    ]
    .map(|(label, knowledge)| {
        curve(label, Params { knowledge, ..Params::default() }, sweeps::over_sir)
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
            Curve::new("decoder", Style::bound(9), Source::Mirrored(exit::decoder_sweep(&mmse)?)),
            Curve::new(
                "five passes of MMSE",
                Style::paper(2),
                Source::Staircase(exit::trajectory_sweep(&mmse)?),
            )
            .weighted(Bold),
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
    let last = |receiver| single(Natural, receiver, 5);
    let gray = |receiver, pass| sweeps::over_sir(single(Gray, receiver, pass));
    let more = [
        report::evidence(&sweeps::over_rho(last(Mmse)).watching(Metric::Fer), &SMALL_RHOS, 3200),
        report::evidence(&sweeps::over_snr(last(Mmse)), &[7.0, 8.0], 8000),
        report::evidence(&sweeps::over_snr(last(App)), &[7.0], 8000),
        report::evidence(&sweeps::over_sir(last(Mmse)), &[-10.0, -8.0], 48_000),
        report::evidence(&sweeps::over_sir(last(App)), &[-10.0, -8.0], 48_000),
        report::evidence(&gray(Mmse, 1), &[-4.0, -2.0], 6400),
        report::evidence(&gray(Mmse, 5), &[-12.0, -10.0], 6400),
        report::evidence(&gray(App, 1), &[-6.0], 6400),
        report::evidence(&gray(App, 5), &[-16.0, -14.0], 3200),
    ];
    let title = "More passes, more or fewer hits, shorter frames and more of them";
    Figure::new(
        "evidence",
        title,
        "Variations of Figs 2 to 4",
        Content::Evidence([&curves[..], &more].concat()),
    )
}
