//! The links' notes on a whole family, and the lists that would change nothing.

use shared::parameters::Note;
use shared::simulation::Setting;

use super::curve::Curve;
use crate::failure::{Failure, Result};

/// The notes on `curves`, each once. A list is refused if its flag is idle in all of them.
pub(super) fn of(curves: &[Curve], x_is_named: bool) -> Result<Vec<String>> {
    let mut counted: Vec<(Note, usize)> = Vec::new();
    for Curve { sweep, .. } in curves {
        let points = sweep.xs.iter().map(|&x| sweep.at(x)).collect::<shared::Result<Vec<_>>>()?;
        for note in Setting::notes_across(&points)? {
            match counted.iter_mut().find(|(known, _)| *known == note) {
                Some((_, count)) => *count += 1,
                None => counted.push((note, 1)),
            }
        }
    }
    // A plain sweep over an idle flag has always run, so it only gets its note.
    let is_plain = curves.len() == 1 && !x_is_named;
    let is_refused = |flag: &str| {
        let idle = counted.iter().filter(|(note, _)| note.is_idle && note.flag == flag);
        let is_idle = idle.map(|(_, count)| count).sum::<usize>() == curves.len();
        is_idle && !is_plain && curves.iter().any(|curve| curve.varies(flag))
    };
    let word = |(note, count): &(Note, usize)| match curves.len() {
        _ if note.is_idle && is_refused(note.flag) => {
            Err(Failure::Usage(format!("{note}; so it cannot take a list")))
        }
        all if all == *count => Ok(note.to_string()),
        all => Ok(format!("in {count} of the {all} curves, {note}")),
    };
    counted.iter().map(word).collect()
}
