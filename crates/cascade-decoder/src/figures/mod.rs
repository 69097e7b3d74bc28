//! The paper's figures, and our extras.

mod bounds;
mod channel_error;
mod diagrams;
pub(crate) mod heat_maps;
pub(crate) mod sweeps;

use shared::Result;
use shared::report::Weight::{Bold, Faint, Normal};
use shared::report::{Axis, Content, Curve, Figure, Panel, Quality, Style, evidence};
use shared::simulation::Metric;

use crate::Code::{Chirp, Identity};
use crate::Params;
use crate::Receiver::{self, Cascade, Ep, Mmse, VblastMmse, VblastZf};
use sweeps::{LAST_DB, LONG, NULLS, OtherPe, PREDICTED_PASSES, SHORT, cascade, sweep};

const LINK: &str = "QPSK, our chirp code with α = 0.4, independent Rayleigh subcarriers";
const ESN0: &str = "E_{s}/N_{0} (dB)";

pub(crate) fn all(quality: Quality) -> Result<Vec<Figure>> {
    let mut figures = vec![
        diagrams::space_time_code(),
        diagrams::single_antenna(),
        diagrams::ofdm(),
        heat_maps::interference()?,
        diagrams::composite(),
        diagrams::cascade(),
        diagrams::whole_stage(),
        diagrams::one_symbol(),
        heat_maps::feedback_filter()?,
        decoders("fig10", SHORT, "the first stage brings most of the gain"),
        decoders("fig11", LONG, "the stages close in on the genie"),
        expectation_propagation(),
        predictions(),
        zeroed_subcarriers(),
        channel_error::figure(LINK, style)?,
    ];
    figures.extend(frame());
    if quality == Quality::Full {
        figures.push(other_readings());
    }
    Ok(figures)
}

fn frame() -> [Figure; 3] {
    let params = Params { iterations: 4, blocks: 24, esn0_db: 11.0, ..Params::default() };
    Figure::frame("Three stages, N = 32, QPSK, 24 blocks on one draw of the channel", params, 1)
}

/// A receiver has one colour and marker in all figures, and so has each stage of the cascade.
fn style(receiver: Receiver, pass: usize) -> Style {
    match receiver {
        Cascade => Style::paper([1, 7, 0, 8, 6][pass - 1]),
        Ep => Style::addition(4).variant(usize::from(pass < 5)),
        VblastZf => Style::paper(2),
        VblastMmse => Style::addition(5),
        _ => Style::paper(1),
    }
}

fn panel(esn0_db: std::ops::RangeInclusive<f64>, curves: Vec<Curve>) -> Panel {
    Panel::new(Axis::linear(ESN0, esn0_db), Axis::log("Symbol error rate", 1e-5..=1.0), curves)
}

fn cascade_curve(length: usize, stages: usize) -> Curve {
    let label = format!("cascade, {stages} stage{}", if stages == 1 { "" } else { "s" });
    Curve::simulated(label, style(Cascade, stages + 1), cascade(length, stages))
}

fn decoders(name: &'static str, length: usize, point: &str) -> Figure {
    let mut curves = vec![
        bounds::uncoded().weighted(Faint),
        Curve::simulated("linear MMSE", style(Mmse, 1), sweep(length, Mmse, 1)).weighted(Bold),
        Curve::simulated("V-BLAST, ZF [1]", style(VblastZf, 1), sweep(length, VblastZf, 1))
            .weighted(Faint),
        Curve::simulated("V-BLAST, MMSE", style(VblastMmse, 1), sweep(length, VblastMmse, 1))
            .weighted(Faint),
    ];
    let weights =
        if length == SHORT { [Bold, Normal, Faint, Faint] } else { [Normal, Normal, Faint, Bold] };
    for (stages, weight) in (1..).zip(weights) {
        curves.push(cascade_curve(length, stages).weighted(weight));
    }
    if length == SHORT {
        let frozen = OtherPe::Frozen.four_stages(SHORT);
        curves.push(
            Curve::simulated("4 stages, Pe frozen", Style::addition(3), frozen).weighted(Faint),
        );
    }
    curves.extend([bounds::genie(length), bounds::awgn().weighted(Faint)]);
    Figure::new(
        name,
        format!("At block length {length}, {point}"),
        format!("{LINK}, Pe from each symbol's SINR"),
        Content::Chart(vec![panel(0.0..=LAST_DB, curves)]),
    )
}

fn expectation_propagation() -> Figure {
    let beside_the_cascade = |length: usize| {
        let mut curves =
            vec![cascade_curve(length, 2).weighted(Faint), cascade_curve(length, 4).weighted(Bold)];
        for (passes, weight) in [(3, Faint), (5, Bold)] {
            let label = format!("EP, {passes} passes");
            curves.push(
                Curve::simulated(label, style(Ep, passes), sweep(length, Ep, passes))
                    .weighted(weight),
            );
        }
        curves.extend([bounds::genie(length), bounds::awgn().weighted(Faint)]);
        panel(6.0..=18.0, curves).titled(format!("N = {length}"))
    };
    Figure::new(
        "expectation-propagation",
        "Expectation propagation beside the cascade",
        format!("{LINK}, damping 0.85"),
        Content::Chart([SHORT, LONG].map(beside_the_cascade).to_vec()),
    )
}

fn predictions() -> Figure {
    let of_length = |length: usize, last_db: f64| {
        let mut curves = Vec::new();
        for pass in PREDICTED_PASSES {
            let measured = style(if pass == 1 { Mmse } else { Cascade }, pass);
            let predicted = Style::addition(measured.family).variant(1);
            let weight = match pass {
                1 => Normal,
                5 => Bold,
                _ => Faint,
            };
            for (word, style, metric) in [
                ("measured", measured, Metric::Ber),
                ("predicted", predicted, Metric::PredictedBer),
            ] {
                let sweep = sweeps::bit_errors(length, pass, metric);
                curves.push(
                    Curve::simulated(format!("pass {pass}, {word}"), style, sweep).weighted(weight),
                );
            }
        }
        let axes = (Axis::linear(ESN0, 8.0..=last_db), Axis::log("Bit error rate", 1e-6..=0.1));
        Panel::new(axes.0, axes.1, curves).titled(format!("N = {length}"))
    };
    Figure::new(
        "predicted-errors",
        "The errors that the cascade expects, and those that it makes",
        LINK,
        Content::Chart(vec![of_length(SHORT, 14.0), of_length(LONG, 12.0)]),
    )
}

fn zeroed_subcarriers() -> Figure {
    let curves = [
        ("no code", Style::paper(9), Identity, Mmse, 1),
        ("linear MMSE", style(Mmse, 1), Chirp, Mmse, 1),
        ("V-BLAST, MMSE", style(VblastMmse, 1), Chirp, VblastMmse, 1),
        ("cascade, 2 stages", style(Cascade, 3), Chirp, Cascade, 3),
        ("EP, 5 passes", style(Ep, 5), Chirp, Ep, 5),
    ]
    .map(|(label, style, code, receiver, passes)| {
        Curve::simulated(label, style, sweeps::with_nulls(code, receiver, passes))
    });
    Figure::new(
        "zeroed-subcarriers",
        format!("{NULLS} of {SHORT} subcarriers zeroed"),
        LINK,
        Content::Chart(vec![panel(0.0..=LAST_DB, curves.to_vec())]),
    )
}

fn other_readings() -> Figure {
    let [fading, symbol, frozen] = [OtherPe::Fading, OtherPe::Symbol, OtherPe::Frozen]
        .map(|pe| move |length| pe.four_stages(length));
    let curves = vec![
        evidence(&fading(SHORT), &[12.0, 14.0, 16.0], 32_000),
        evidence(&fading(LONG), &[11.0, 12.0, 13.0, 14.0], 12_800),
        evidence(&symbol(SHORT), &[12.0], 8000),
        evidence(&symbol(SHORT), &[14.0, 16.0], 128_000),
        evidence(&symbol(LONG), &[11.0, 12.0, 13.0, 14.0], 1600),
        evidence(&frozen(SHORT), &[12.0, 14.0, 16.0], 64_000),
        evidence(&frozen(LONG), &[11.0, 12.0, 13.0, 14.0], 3200),
    ];
    let title = "Other error probabilities for the stages";
    Figure::new("other-readings", title, "Variations of Figs 10 and 11", Content::Evidence(curves))
}
