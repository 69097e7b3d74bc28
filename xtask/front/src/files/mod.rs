//! Reading files as people save them, and writing files so that none is ever half there.

mod checkout;
mod json;
mod output;
mod overlay;
mod printed;
mod recount;
mod rows;
mod sheet;
mod text;
mod wildcards;

use std::collections::HashSet;
use std::path::Path;

use shared::simulation::{Kind, Row};

pub(crate) use checkout::{checkout, crate_folder};
pub(crate) use output::{Output, SCRATCH_PREFIX, patiently, rehearse, replace};
#[cfg(test)]
pub(crate) use overlay::samples::SAMPLES;
pub(crate) use overlay::{Overlay, Point, Wanted};
pub(crate) use text::read as read_bytes;
pub(crate) use wildcards::expanded;

use crate::console::note;
use crate::failure::{Failure, Result};

/// What was read, or what is wrong with the file.
type Parsed<T> = std::result::Result<T, String>;

/// What an input file holds.
pub(crate) enum Contents {
    /// Result rows, one at least.
    Results(Vec<Row>),
    /// The text of a curve file, for [`read_overlays`].
    Curves(String),
}

/// Reads whatever `path` holds, to show it. Intervals are worked out from the counts, as in a merge.
pub(crate) fn read(path: &Path) -> Result<Contents> {
    reading(path, |notes| {
        let text = text::decode(&text::read(path)?, notes)?;
        contents(&text, &stem(path), notes)
    })
}

fn contents(raw: &str, label: &str, notes: &mut Vec<String>) -> Parsed<Contents> {
    let text = text::cr_ends_lines(raw);
    if let Some(mut rows) = rows::parse(&text, notes).transpose()? {
        let mut moved = None;
        for row in rows.iter_mut().filter(|row| row.kind != Kind::Formula) {
            let (low, high) = (row.low, row.high);
            row.set_tally(row.tally());
            if (row.low - low).abs().max((row.high - high).abs()) > 0.01 * (high - low) + 1e-9 {
                moved.get_or_insert_with(|| format!("--{} {}", row.x_name, row.x));
            }
        }
        let cause = "its counts give other intervals than it states, and those are used";
        notes.extend(moved.map(|point| format!("{cause} (first at {point})")));
        Ok(Contents::Results(rows))
    } else if printed::is_table(&text) {
        printed::parse(&text, label, notes).map(Contents::Results)
    } else {
        Ok(Contents::Curves(text::cr_overwrites(raw)))
    }
}

/// Reads the curves in `text`, which came from `path`.
pub(crate) fn read_overlays(path: &Path, text: &str, wanted: &Wanted) -> Result<Vec<Overlay>> {
    reading(path, |notes| overlay::parse(text, &stem(path), wanted, notes))
}

/// Reads a result file, CSV or JSON.
pub(crate) fn read_results(path: &Path) -> Result<Vec<Row>> {
    reading(path, |notes| {
        let text = text::decode(&text::read(path)?, notes)?;
        let text = text::cr_ends_lines(&text);
        rows::parse(&text, notes).unwrap_or_else(|| {
            let cause = if printed::is_table(&text) {
                "a printed table lacks the counts: write results with --out or --format csv"
            } else {
                "there is no header row with the columns paper, x_name and metric"
            };
            Err(sheet::fault(1, format!("it is no result file: {cause}")))
        })
    })
}

/// Runs `read`, and puts the name of the file before its notes and its error.
fn reading<T>(path: &Path, read: impl FnOnce(&mut Vec<String>) -> Parsed<T>) -> Result<T> {
    let mut notes = Vec::new();
    let found = read(&mut notes).map_err(|cause| Failure::input(path, cause))?;
    let mut said = HashSet::new();
    notes.retain(|note| said.insert(note.clone()));
    notes.iter().for_each(|note| note!("{}: {note}", path.display()));
    Ok(found)
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
