//! The `detector` column, which keeps unlike detectors of one name from being pooled.

use std::collections::HashMap;

use super::Source;
use crate::console::note;
use crate::failure::{Failure, Result};
use crate::papers;

/// Begins the entry of a detector whose name the user has given, and that of any other.
const NAMED: &str = "named-";
const UNNAMED: &str = "code-";

/// The entry for a detector with this `fingerprint`.
pub(crate) fn of(fingerprint: &str, is_named: bool) -> String {
    format!("{}{fingerprint}", if is_named { NAMED } else { UNNAMED })
}

/// Refuses to pool detectors that differ. If the user has named them alike, or a file does not say
/// which detector it had, a note is enough.
pub(super) fn check(sources: &[Source]) -> Result<()> {
    let (mut first_known, mut first_unknown, mut notes) =
        (HashMap::new(), HashMap::new(), Vec::new());
    for Source { name: file, rows } in sources {
        for row in rows
            .iter()
            .filter(|row| row.theory.is_none() && papers::link_name(&row.paper) != row.paper)
        {
            if row.detector.is_empty() {
                first_unknown.entry(&row.paper).or_insert(file);
            }
            for entry in row.detector.split_whitespace() {
                let (first, other) = *first_known.entry(&row.paper).or_insert((entry, file));
                if fingerprint(first) == fingerprint(entry) {
                    continue;
                }
                let differ = format!(
                    "{other} and {file} both hold `{}`, but from detectors whose code or values differ",
                    row.paper
                );
                if !first.starts_with(NAMED) || !entry.starts_with(NAMED) {
                    return Err(Failure::Usage(format!(
                        "cannot merge: {differ}. If they are one detector all the same, empty the \
                         files' column `detector`, and next time give `simulate` a name="
                    )));
                }
                notes.push(format!("{differ}. They are pooled, as you gave them one name"));
            }
        }
    }
    let unknown = first_unknown.iter().min().filter(|_| sources.len() > 1);
    notes.extend(unknown.map(|(paper, file)| {
        format!(
            "{file} does not say which detector `{paper}` was, so it is pooled by that name alone"
        )
    }));
    notes.dedup();
    notes.iter().for_each(|note| note!("{note}"));
    Ok(())
}

/// Whether rows with these columns may lie on one curve, as those that `merge` would pool.
pub(super) fn agree(a: &str, b: &str) -> bool {
    let are_named = a.starts_with(NAMED) && b.starts_with(NAMED);
    are_named || a.is_empty() || b.is_empty() || fingerprint(a) == fingerprint(b)
}

fn fingerprint(entry: &str) -> &str {
    entry.trim_start_matches(NAMED).trim_start_matches(UNNAMED)
}
