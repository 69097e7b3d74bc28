//! Our figure: the gain of iterating with imperfect channel knowledge.

use shared::Result;
use shared::report::{Axis, Curve, Figure, Panel, Style};
use shared::simulation::{Limit, StopRule, Sweep};

use crate::Params;

pub(super) fn figure(style: fn(&Params) -> Style) -> Result<Figure> {
    let rule = StopRule::precision(0.15, Limit::Trials(4_000_000)).down_to(1e-4);
    let sweep = |params| Sweep::over_snr(params, (6..=18).map(f64::from)).until(rule);
    let curves = Vec::from(super::PASSES.map(|(iterations, weight)| {
        let params = Params { iterations, ..Params::default() };
        Curve::simulated(format!("MMSE, pass {iterations}"), style(&params), sweep(params))
            .weighted(weight)
    }));
    let x = Axis::linear("SNR (dB)", 6.0..=18.0);
    let panel = Panel::new(x, Axis::log("Bit error rate", 1e-4..=1.0), curves);
    Figure::channel_error(
        "G3 on 3 × 1 antennas, QPSK with natural labels, SIR -8 dB, ρ = 0.75",
        panel,
        0.1,
    )
}
