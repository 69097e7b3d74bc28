//! What `inspect` draws of this paper: the channel, and each symbol's SINR from stage to stage.

use shared::probe::{Recording, Stroke, Trace, View, name};

use crate::Params;

/// γ_i, the SINR that a stage predicts for each place in the block.
pub(crate) const SINRS: &str = "predicted_sinrs";

pub(crate) fn all(params: &Params, recording: &Recording, passes: &[usize]) -> Vec<View> {
    let (n, sent) = (params.block_length, recording.frame.get(name::SYMBOLS).complexes());
    let mut traces = Vec::new();
    for (colour, &pass) in passes.iter().enumerate() {
        let z = recording.of_pass(pass, name::SOFT_OUTPUTS).complexes();
        let measured = |i: usize| {
            let errors = (i..z.len()).step_by(n).map(|place| (z[place] - sent[place]).norm_sqr());
            params.blocks as f64 / errors.sum::<f64>()
        };
        traces.push(Trace::db("", Stroke::Line(colour), recording.of_pass(pass, SINRS).reals()));
        traces.push(Trace::db(format!("pass {pass}"), Stroke::Dots(colour), (0..n).map(measured)));
    }
    let title = match recording.of_pass(1, SINRS).entries() {
        [] => "SINR, measured over the blocks",
        _ => "SINR of the stages: measured (dots) and predicted (lines)",
    };
    let own = View::new(title, ["Place in the block", "SINR (dB)"], traces);
    vec![View::channel(&recording.frame), own]
}
