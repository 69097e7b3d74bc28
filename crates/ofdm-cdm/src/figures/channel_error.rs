//! Our figure: the gain of spreading with imperfect channel knowledge.

use shared::Result;
use shared::report::{Axis, Curve, Figure, Panel, Style};
use shared::simulation::{Limit, StopRule, Sweep};

use super::sweeps::Case;
use crate::{Params, Receiver};

pub(super) fn figure(case: Case, link: &str, proposed: Style) -> Result<Figure> {
    let rule = StopRule::precision(0.15, Limit::Trials(5_000_000)).down_to(1e-4);
    let sweep = |params| Sweep::over_snr(params, (2..=14).map(f64::from)).until(rule);
    let hybrid = case.params(Receiver::Hybrid);
    let plain = Params { spreading: 1, iterations: Some(1), ..hybrid.clone() };
    let curves = vec![
        Curve::simulated("no spreading", Style::paper(7), sweep(plain)),
        Curve::simulated("N = 8, hybrid, pass 4", proposed, sweep(hybrid)),
    ];
    let x = Axis::linear("E_{b}/N_{0} (dB)", 2.0..=14.0);
    let panel = Panel::new(x, Axis::log("Bit error rate", 1e-4..=1.0), curves);
    Figure::channel_error(&format!("{}, {link}", case.name), panel, 0.1)
}
