//! Test vectors, in the format of `docs/inspect.md`.

use serde_json::{Map, Value as Json, json};
use shared::inspection::Inspection;
use shared::probe::{Signals, name};

use super::signals::command;

/// Raised when a key changes its meaning or goes. New keys may come without that.
const VERSION: u32 = 1;

/// Every file has these keys. They are null where a link has no such thing.
const ALWAYS: [&str; 7] = [
    name::BITS,
    name::CODE_BITS,
    name::INTERLEAVER,
    name::SYMBOLS,
    name::CHANNEL,
    name::NOISE_VARIANCE,
    name::RECEIVED,
];
const IN_EVERY_PASS: [&str; 2] = [name::SOFT_INPUTS, name::SOFT_OUTPUTS];

/// The frame as a JSON object, with a line for each signal.
pub(crate) fn vectors(inspection: &Inspection) -> String {
    let Inspection { setting, seed, frame, recording, .. } = inspection;
    let flags = setting.declarations().into_iter().map(|declared| declared.flag);
    let parameters: Map<String, Json> =
        flags.map(|flag| (flag.into(), setting.value(flag).into())).collect();
    let head = [
        ("format", json!("ofdm-lab test vectors")),
        ("version", json!(VERSION)),
        ("link", json!(setting.paper())),
        ("command", json!(command(inspection))),
        ("parameters", json!(parameters)),
        ("seed", json!(seed)),
        ("frame", json!(frame)),
    ];
    let mut text = String::from("{\n");
    text.extend(head.map(|(key, value)| format!("  \"{key}\": {value},\n")));
    text.extend(members(&recording.frame, &ALWAYS).map(|member| format!("  {member},\n")));
    text += "  \"passes\": [";
    for (index, pass) in recording.passes.iter().enumerate() {
        let comma = if index == 0 { "" } else { "," };
        text += &format!("{comma}\n    {{\n      \"pass\": {}", index + 1);
        text.extend(members(pass, &IN_EVERY_PASS).map(|member| format!(",\n      {member}")));
        text += "\n    }";
    }
    text + "\n  ]\n}\n"
}

/// `"name": value` for each signal, then null for those of `always` that are missing.
fn members<'a>(signals: &'a Signals, always: &'a [&str]) -> impl Iterator<Item = String> {
    let present = signals.0.iter().map(|(name, value)| format!("{}: {value}", json!(name)));
    let missing = always.iter().filter(|name| signals.0.iter().all(|(own, _)| own != *name));
    present.chain(missing.map(|name| format!("\"{name}\": null")))
}
