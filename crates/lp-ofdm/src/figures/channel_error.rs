//! Our figure: the gain of precoding with imperfect channel knowledge.

use shared::Result;
use shared::report::{Axis, Curve, Figure, Panel, Style};
use shared::simulation::{Limit, StopRule, Sweep};

use crate::{Params, Receiver};

pub(super) fn figure(link: &str, proposed: Style) -> Result<Figure> {
    let rule = StopRule::precision(0.15, Limit::Trials(5_000_000)).down_to(1e-4);
    let sweep = |params| Sweep::over_snr(params, (2..=14).map(f64::from)).until(rule);
    let plain = Params { receiver: Receiver::Mmse, precoder_size: 1, ..Params::default() };
    let curves = vec![
        Curve::simulated("no LP", Style::paper(2), sweep(plain)),
        Curve::simulated("L = 64, IC approx, pass 4", proposed, sweep(Params::default())),
    ];
    let x = Axis::linear("E_{b}/N_{0} (dB)", 2.0..=14.0);
    let panel = Panel::new(x, Axis::log("Bit error rate", 1e-4..=1.0), curves);
    Figure::channel_error(&format!("{link}, independent Rayleigh carriers"), panel, 0.1)
}
