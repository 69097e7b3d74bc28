//! Our figure: the gain of parallel detection with imperfect channel knowledge.

use shared::Result;
use shared::report::{Axis, Curve, Figure, Panel, Style};
use shared::simulation::{Limit, StopRule, Sweep};

use super::sweeps::{FOUR_ITERATIONS, parallel};
use crate::Params;

pub(super) fn figure(link: &str, style: fn(&Params) -> Style) -> Result<Figure> {
    let rule = StopRule::precision(0.15, Limit::Trials(15_000_000)).down_to(1e-4);
    let sweep = |params| Sweep::over_snr(params, (10..=28).step_by(2).map(f64::from)).until(rule);
    let curve = |label, params| Curve::simulated(label, style(&params), sweep(params));
    let curves = vec![
        curve("serial, no ordering", Params::default()),
        curve("parallel, pass 5", parallel(FOUR_ITERATIONS)),
    ];
    let x = Axis::linear("SNR per receive antenna (dB)", 10.0..=28.0);
    let panel = Panel::new(x, Axis::log("Bit error rate", 1e-4..=1.0), curves);
    Figure::channel_error(link, panel, 0.02)
}
