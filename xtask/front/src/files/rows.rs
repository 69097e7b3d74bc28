//! Result files, also after a trip through a spreadsheet.

use shared::simulation::Row;

use super::Parsed;
use super::sheet::{self, Line, Numbers, SEPARATORS};

/// Why a text is no result file.
pub(super) const NO_HEADER: &str = "line 1: it is no result file: there is no header row with the columns paper, x_name and metric";

/// Lines of title that may stand above the header.
const MAX_TITLE_LINES: usize = 100;
const DECIMAL_COLUMNS: [&str; 4] = ["x", "value", "low", "high"];
const COUNT_COLUMNS: [&str; 11] = [
    "format",
    "seed",
    "iteration",
    "errors",
    "trials",
    "frames",
    "errors_squared",
    "error_frames",
    "shard",
    "shards",
    "run_frames",
];
const WORD_COLUMNS: [&str; 4] = ["paper", "params", "x_name", "stop_rule"];

/// The rows of `text`, or `None` if it does not look like a result file at all.
pub(super) fn parse(text: &str) -> Option<Parsed<Vec<Row>>> {
    let is_json = text
        .trim_start()
        .strip_prefix('[')
        .is_some_and(|rest| rest.trim_start().starts_with(['{', ']']));
    let rows = if is_json {
        from_json(text)
    } else {
        SEPARATORS.iter().find_map(|&s| from_table(text, s))?
    };
    Some(rows.and_then(
        |rows| if rows.is_empty() { Err("it holds no results".into()) } else { Ok(rows) },
    ))
}

fn from_json(text: &str) -> Parsed<Vec<Row>> {
    let rows: Vec<Row> = serde_json::from_str(text).map_err(|error| error.to_string())?;
    for (index, row) in rows.iter().enumerate() {
        row.validate().map_err(|error| format!("object {}: {error}", index + 1))?;
    }
    Ok(rows)
}

fn from_table(text: &str, separator: u8) -> Option<Parsed<Vec<Row>>> {
    let mut lines = sheet::lines(text, separator);
    let header =
        lines.by_ref().take(MAX_TITLE_LINES).map(|line| column_names(&line)).find(|names| {
            let marks = ["paper", "x_name", "metric"]
                .iter()
                .filter(|mark| names.iter().any(|name| name == *mark));
            marks.count() >= 2
        })?;
    let mut numbers = Numbers::default();
    // Files that were joined with `cat` repeat their header.
    let lines = lines.filter(|line| column_names(line) != header);
    Some(
        lines
            .map(|line| row(&header, &line, &mut numbers).map_err(|cause| line.fault(cause)))
            .collect(),
    )
}

fn column_names(line: &Line) -> Vec<String> {
    line.cells.iter().map(|cell| cell.to_lowercase().replace([' ', '-'], "_")).collect()
}

fn row(header: &[String], line: &Line, numbers: &mut Numbers) -> Parsed<Row> {
    if line.cells.len() > header.len() {
        return Err(format!(
            "it has {} cells, and the header has {}",
            line.cells.len(),
            header.len()
        ));
    }
    let mut cells = Vec::new();
    for (index, column) in header.iter().map(String::as_str).enumerate() {
        let cell = line.cells.get(index).map_or("", String::as_str);
        let plain = if DECIMAL_COLUMNS.contains(&column) {
            numbers.read(cell).map(|number| number.to_string())
        } else if COUNT_COLUMNS.contains(&column) {
            count(cell)
        } else if WORD_COLUMNS.contains(&column) {
            Ok(cell.to_lowercase())
        } else {
            Ok(cell.into())
        };
        cells.push(plain.map_err(|cause| format!("column {column}: {cause}"))?);
    }
    Row::from_cells(header, &cells).map_err(|error| error.to_string())
}

/// The digits of a count, which pandas or a spreadsheet may have given a fraction of zero.
fn count(cell: &str) -> Parsed<String> {
    let digits =
        [".0", ",0", ".00", ",00"].iter().find_map(|zero| cell.strip_suffix(zero)).unwrap_or(cell);
    if digits.parse::<u128>().is_err() {
        return Err(format!(
            "'{cell}' is not a whole number in plain digits, neither rounded nor grouped"
        ));
    }
    Ok(digits.into())
}
