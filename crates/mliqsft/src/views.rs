//! What `inspect` draws of this paper: each layer's gain before and after nulling.

use shared::probe::{Recording, Stroke, Trace, Value, View, name};

use crate::Params;
use crate::channel::SLOTS;

pub(crate) fn all(params: &Params, recording: &Recording, passes: &[usize]) -> Vec<View> {
    let layers = 0..params.layer_count();
    let label = |k: usize| format!("layer {}", k + 1);

    // A layer's two columns of H have the same norm.
    let norm = |h: &Value, k| h.entries().iter().flat_map(|row| row.at(SLOTS * k).powers()).sum();
    let carriers = recording.frame.get(name::CHANNEL).entries();
    let whole = |k| Trace::db(label(k), Stroke::Line(k), carriers.iter().map(|h| norm(h, k)));
    let channel = View::gains("Channel, over all antennas", layers.clone().map(whole));

    // Only the first pass nulls. The later ones cancel, which gives the whole channel back.
    let pass = passes.first().copied().unwrap_or(1);
    let norms = recording.of_pass(pass, name::NORMS);
    let left = |k| Trace::db(label(k), Stroke::Line(k), norms.at(k).reals());
    let title = format!("What is left once the other layers are removed, pass {pass}");
    [channel, View::gains(&title, layers.map(left))].map(|view| view.showing(carriers.len())).into()
}
