//! What [`parameters!`](crate::parameters!) needs to take one struct's flags into another.

use super::{Declaration, Key, Parameters};
use crate::Result;

/// The parameters of `parts` with their values, but for those that the host has as its `own`.
pub fn entries(parts: &[&dyn Parameters], own: &[&str]) -> Vec<(Declaration, String)> {
    let all = parts.iter().flat_map(|part| part.declarations().into_iter().zip(part.values()));
    let included = |declared: Declaration| {
        let key = if declared.key == Key::Asked { Key::Asked } else { Key::Out };
        Declaration { is_included: true, key, ..declared }
    };
    all.filter(|(declared, _)| !own.contains(&declared.flag))
        .map(|(declared, value)| (included(declared), value))
        .collect()
}

/// Whether `part` declares `flag`.
pub fn declares(part: &dyn Parameters, flag: &str) -> bool {
    part.declarations().iter().any(|declared| declared.flag == flag)
}

/// Checks the ranges of `parts`. A field that the host hides would be missing from result files.
pub fn check(parts: &[&dyn Parameters], own: &[&str]) -> Result<()> {
    parts.iter().try_for_each(|part| {
        part.check_ranges()?;
        part.only_with(own, false, "to be set in the link's own field of that name")
    })
}
