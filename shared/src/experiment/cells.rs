//! CSV text whose cells a spreadsheet never runs as formulas.

use serde::Serialize;

use crate::{Error, Result};

/// A spreadsheet takes a cell for a formula if it begins with one of these.
const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];
/// A spreadsheet that does not split at commas ignores our quotes, and may begin a cell after these.
const BREAKS: [char; 4] = [';', '\t', '\r', '\n'];
/// Begins a cell that has an apostrophe after every break. In any other, those are the text's own.
const GUARDED_INSIDE: &str = "' ";

/// `text`, with an apostrophe wherever a spreadsheet might begin a formula.
pub(crate) fn guarded(text: &str) -> String {
    // A spreadsheet drops the quotes at the start of a cell.
    let is_formula = |piece: &str| piece.trim_start_matches('"').starts_with(FORMULA_SIGNS);
    if text.split(BREAKS).skip(1).any(is_formula) {
        let guard = |text: String, mark: &char| text.replace(*mark, &format!("{mark}'"));
        return BREAKS.iter().fold(format!("{GUARDED_INSIDE}{text}"), guard);
    }
    let risky = text.starts_with(FORMULA_SIGNS) || text.starts_with(['\t', '\r', '\'']);
    if risky && !text.parse().is_ok_and(f64::is_finite) { format!("'{text}") } else { text.into() }
}

/// Undoes [`guarded`].
pub(crate) fn unguarded(cell: &str) -> String {
    let unguard = |text: String, mark: &char| text.replace(&format!("{mark}'"), &mark.to_string());
    match cell.strip_prefix(GUARDED_INSIDE) {
        Some(text) => BREAKS.iter().fold(text.into(), unguard),
        None => cell.strip_prefix('\'').unwrap_or(cell).into(),
    }
}

/// A line for each record. Structs get a header of their field names.
pub(crate) fn to_csv(records: impl IntoIterator<Item = impl Serialize>) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for record in records {
        writer.serialize(record).map_err(|error| Error::Data(error.to_string()))?;
    }
    let bytes = writer.into_inner().map_err(|error| Error::Data(error.to_string()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The trimmed cells of every line, the header's included.
pub(crate) fn from_csv(text: &str) -> Result<Vec<Vec<String>>> {
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader.has_headers(false).trim(csv::Trim::All).from_reader(text.as_bytes());
    let lines = reader.into_deserialize().collect::<csv::Result<_>>();
    lines.map_err(|error| Error::Data(error.to_string()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_guarded_and_numbers_are_not() {
        for (text, cell) in [("=1+1", "'=1+1"), ("-x", "'-x"), ("'a", "''a"), ("-2.5", "-2.5")] {
            assert_eq!(guarded(text), cell);
            assert_eq!(unguarded(cell), text);
        }
    }

    #[test]
    fn no_way_to_split_a_line_finds_a_formula_and_the_text_comes_back() {
        let letters = ['a', '=', '-', '@', ';', '\t', '\n', ',', '"', '\'', ' '];
        for number in 0..letters.len().pow(4) {
            let letter = |place| letters[number / letters.len().pow(place) % letters.len()];
            let text = String::from_iter((0..4).map(letter)).trim().to_owned();
            let line = to_csv([["first", &guarded(&text), "last"]]).unwrap();
            let mut cells = line.split([';', '\t', '\n']).map(|cell| cell.trim_start_matches('"'));
            assert!(!cells.any(|cell| cell.starts_with(['=', '-', '@'])), "{line:?}");
            assert_eq!(unguarded(&from_csv(&line).unwrap()[0][1]), text, "{line:?}");
        }
    }

    #[test]
    fn a_stored_cell_without_the_mark_keeps_its_own_apostrophes() {
        for (cell, text) in [("a;=b", "a;=b"), ("a;'=b", "a;'=b"), ("'=a;'=b", "=a;'=b")] {
            assert_eq!(unguarded(cell), text);
        }
    }
}
