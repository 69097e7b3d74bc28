//! The paper's figures, and our extras.

pub(crate) mod bounds;
mod diagrams;
pub(crate) mod heat_maps;
pub(crate) mod sweeps;

use shared::Result;
use shared::report::{Axis, Content, Curve, Figure, Panel, Style};
use shared::simulation::Metric;

use crate::Code::{Chirp, Identity};
use crate::Receiver::{Cascade, Ep, Mmse, VblastMmse, VblastZf};
use sweeps::{LAST_DB, LONG, NULLS, PREDICTED_PASSES, SHORT, cascade, sweep};

const LINK: &str = "QPSK, independent Rayleigh subcarriers";
const CODE: &str = "The code, a chirp of rate 0.4, is our choice.";
const ESN0: &str = "E_{s}/N_{0} (dB)";

pub(crate) fn all() -> Result<Vec<Figure>> {
    Ok(vec![
        diagrams::space_time_code(),
        diagrams::single_antenna(),
        diagrams::ofdm(),
        heat_maps::interference()?,
        diagrams::composite(),
        diagrams::cascade(),
        diagrams::whole_stage(),
        diagrams::one_symbol(),
        heat_maps::feedback_filter()?,
        decoders("fig10", SHORT),
        decoders("fig11", LONG),
        expectation_propagation(),
        predictions(),
        zeroed_subcarriers(),
    ])
}

fn panel(esn0_db: std::ops::RangeInclusive<f64>, curves: Vec<Curve>) -> Panel {
    Panel::new(Axis::linear(ESN0, esn0_db), Axis::log("Symbol error rate", 1e-5..=1.0), curves)
}

fn cascade_curve(length: usize, stages: usize) -> Curve {
    let label = format!("cascade, {stages} stage{}", if stages == 1 { "" } else { "s" });
    Curve::simulated(label, Style::paper(0), cascade(length, stages))
}

fn decoders(name: &'static str, length: usize) -> Figure {
    let mut curves = vec![
        bounds::uncoded(),
        Curve::simulated("linear MMSE", Style::paper(1), sweep(length, Mmse, 1)),
        Curve::simulated("V-BLAST, ZF [1]", Style::paper(2), sweep(length, VblastZf, 1)),
        Curve::simulated("V-BLAST, MMSE", Style::addition(2), sweep(length, VblastMmse, 1)),
    ];
    curves.extend((1..=4).map(|stages| cascade_curve(length, stages)));
    if length == SHORT {
        curves.push(Curve::simulated("4 stages, Pe frozen", Style::addition(3), sweeps::frozen()));
    }
    curves.extend([bounds::genie(length), bounds::awgn()]);
    // The later stages lie too close together to be told apart at full scale.
    let stages_db = if length == SHORT { 13.5..=16.5 } else { 10.8..=12.8 };
    let stages_ser = if length == SHORT { 1e-5..=1e-3 } else { 3e-5..=3e-3 };
    Figure::new(
        name,
        format!("Decoders at block length {length}"),
        format!("{LINK}, Pe from each symbol's SINR. {CODE}"),
        Content::Chart(vec![panel(0.0..=LAST_DB, curves).with_inset(stages_db, stages_ser)]),
    )
}

fn expectation_propagation() -> Figure {
    let beside_the_cascade = |length: usize| {
        let mut curves = vec![cascade_curve(length, 2), cascade_curve(length, 4)];
        for passes in [3, 5] {
            let label = format!("EP, {passes} passes");
            curves.push(Curve::simulated(label, Style::addition(4), sweep(length, Ep, passes)));
        }
        curves.extend([bounds::genie(length), bounds::awgn()]);
        panel(6.0..=18.0, curves).titled(format!("N = {length}"))
    };
    Figure::new(
        "expectation-propagation",
        "Expectation propagation beside the cascade",
        format!("{LINK}, damping 0.85. Two stages are 3 passes, and four are 5. {CODE}"),
        Content::Chart([SHORT, LONG].map(beside_the_cascade).to_vec()),
    )
}

fn predictions() -> Figure {
    let of_length = |length: usize, last_db: f64| {
        let mut curves = Vec::new();
        for (family, pass) in PREDICTED_PASSES.into_iter().enumerate() {
            for (word, style, metric) in [
                ("measured", Style::paper(family), Metric::Ber),
                ("predicted", Style::addition(family), Metric::PredictedBer),
            ] {
                let sweep = sweeps::bit_errors(length, pass, metric);
                curves.push(Curve::simulated(format!("pass {pass}, {word}"), style, sweep));
            }
        }
        let axes = (Axis::linear(ESN0, 8.0..=last_db), Axis::log("Bit error rate", 1e-6..=0.1));
        Panel::new(axes.0, axes.1, curves).titled(format!("N = {length}"))
    };
    Figure::new(
        "predicted-errors",
        "The errors that the cascade expects, and those that it makes",
        format!(
            "{LINK}. Pass 1 is linear, and each stage believes the prediction of the pass before. {CODE}"
        ),
        Content::Chart(vec![of_length(SHORT, 14.0), of_length(LONG, 12.0)]),
    )
}

fn zeroed_subcarriers() -> Figure {
    let curves = [
        ("no code", Style::bound(2), Identity, Mmse, 1),
        ("linear MMSE", Style::paper(1), Chirp, Mmse, 1),
        ("V-BLAST, MMSE", Style::addition(2), Chirp, VblastMmse, 1),
        ("cascade, 2 stages", Style::paper(0), Chirp, Cascade, 3),
        ("EP, 5 passes", Style::addition(4), Chirp, Ep, 5),
    ]
    .map(|(label, style, code, receiver, passes)| {
        Curve::simulated(label, style, sweeps::with_nulls(code, receiver, passes))
    });
    Figure::new(
        "zeroed-subcarriers",
        format!("{NULLS} of {SHORT} subcarriers zeroed"),
        format!("{LINK}. {CODE}"),
        Content::Chart(vec![panel(0.0..=LAST_DB, curves.to_vec())]),
    )
}
