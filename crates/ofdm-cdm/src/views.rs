//! What `inspect` draws of this paper: the gains of the chips, and the despread symbols.

use shared::probe::{Recording, Stroke, Trace, Value, View, name};

use crate::{Channel, Params};

/// Most carriers of an OFDM symbol that are drawn.
const CARRIERS: usize = 1024;
/// The symbols that are drawn: few enough to follow each from pass to pass.
const SYMBOLS: usize = 48;

pub(crate) fn all(params: &Params, recording: &Recording, passes: &[usize]) -> Vec<View> {
    let mut channel = View::channel(&recording.frame);
    if params.channel == Channel::Wssus {
        channel = channel.showing(params.subcarriers.min(CARRIERS));
    }

    let real_parts = |symbols: &Value| symbols.complexes().into_iter().map(|z| z.re);
    let despread = |pass: usize, stroke| {
        let symbols = recording.of_pass(pass, name::EQUALISED);
        Trace::new(format!("pass {pass}"), stroke, real_parts(symbols))
    };
    let mut traces = Vec::from_iter(passes.last().map(|&last| despread(last, Stroke::Line(0))));
    // The MAP search despreads nothing.
    if traces.iter().all(|trace| trace.values.is_empty()) {
        return vec![channel];
    }
    if let [first, _, ..] = *passes {
        traces.insert(0, despread(first, Stroke::Dashed(1)));
    }
    traces.push(Trace::new(
        "sent",
        Stroke::Dots(9),
        real_parts(recording.frame.get(name::SYMBOLS)),
    ));
    vec![channel, View::new("Despread symbols", ["Symbol", "Real part"], traces).showing(SYMBOLS)]
}
