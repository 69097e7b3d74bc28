//! Our figure: the gain of the stages with imperfect channel knowledge.

use shared::Result;
use shared::report::{Axis, Curve, Figure, Panel, Style};
use shared::simulation::{Limit, StopRule, Sweep};

use crate::{Params, Receiver};

pub(super) fn figure(link: &str, style: fn(Receiver, usize) -> Style) -> Result<Figure> {
    let rule = StopRule::precision(0.15, Limit::Trials(5_000_000)).down_to(1e-4);
    let sweep = |params| Sweep::over_snr(params, (8..=28).step_by(2).map(f64::from)).until(rule);
    let curve = |label, receiver, iterations| {
        let params = Params { receiver, iterations, ..Params::default() };
        Curve::simulated(label, style(receiver, iterations), sweep(params))
    };
    let curves = vec![
        curve("linear MMSE", Receiver::Mmse, 1),
        curve("cascade, two stages", Receiver::Cascade, 3),
    ];
    let x = Axis::linear("E_{s}/N_{0} (dB)", 8.0..=28.0);
    let panel = Panel::new(x, Axis::log("Symbol error rate", 1e-4..=1.0), curves);
    Figure::channel_error(&format!("N = 32, {link}"), panel, 0.02)
}
