//! What the table and the picture both read from a recording.

use shared::Complex;
use shared::inspection::Inspection;
use shared::probe::{Signals, name};

/// The estimates of the symbols in one pass. In a link without LLRs they are the soft outputs.
pub(super) fn estimates(pass: &Signals) -> Vec<Complex> {
    let equalised = pass.get(name::EQUALISED).complexes();
    if equalised.is_empty() { pass.get(name::SOFT_OUTPUTS).complexes() } else { equalised }
}

/// The command that inspects this frame, without the program's name.
pub(super) fn command(inspection: &Inspection) -> String {
    let Inspection { setting, seed, frame, .. } = inspection;
    let flags = setting.flags().replace("--form literal", "");
    let line = format!("inspect {} {flags} --seed {seed} --frame {frame}", setting.paper());
    Vec::from_iter(line.split_whitespace()).join(" ")
}
