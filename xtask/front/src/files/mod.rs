//! Reading files as people save them, and writing files so that none is ever half there.

mod checkout;
mod output;
mod overlay;
mod rows;
mod sheet;
mod text;

use std::path::Path;

use shared::simulation::Row;

pub(crate) use checkout::{checkout, crate_folder};
pub(crate) use output::{Output, SCRATCH_PREFIX, replace};
pub(crate) use overlay::Overlay;

use crate::failure::{Failure, Result};

/// What was read, or what is wrong with the file.
type Parsed<T> = std::result::Result<T, String>;

/// What an input file holds.
pub(crate) enum Contents {
    /// Result rows, one at least.
    Results(Vec<Row>),
    /// Plain x,y points.
    Overlay(Overlay),
}

/// Reads a result file or a plain x,y file, whichever `path` holds.
pub(crate) fn read(path: &Path) -> Result<Contents> {
    let contents = text::read(path).and_then(|text| match rows::parse(&text) {
        Some(rows) => rows.map(Contents::Results),
        None => overlay::parse(&path.file_stem().unwrap_or_default().to_string_lossy(), &text)
            .map(Contents::Overlay),
    });
    contents.map_err(|cause| Failure::input(path, cause))
}

/// Reads a result file, CSV or JSON.
pub(crate) fn read_results(path: &Path) -> Result<Vec<Row>> {
    let rows = text::read(path)
        .and_then(|text| rows::parse(&text).unwrap_or_else(|| Err(rows::NO_HEADER.into())));
    rows.map_err(|cause| Failure::input(path, cause))
}
