//! The table that `sim` prints, as `sim > FILE` keeps it.

use shared::parameters::Value;
use shared::simulation::{Kind, Metric, Nature, Row};

use super::Parsed;
use super::sheet::{self, Line, Separator, begins_with_digit, excerpt, fault};

/// The header stands within this many lines.
const MAX_TITLE_LINES: usize = 100;
/// Most characters of a curve's name, as every row holds a copy.
const MAX_NAME: usize = 400;

/// Whether `text` holds such a table.
pub(super) fn is_table(text: &str) -> bool {
    let lines = sheet::lines(text, Separator::Spaces).take(MAX_TITLE_LINES);
    lines.map_while(Result::ok).any(|line| is_header(&line))
}

fn is_header(line: &Line) -> bool {
    line.cells.get(1..6).is_some_and(|words| words == ["pass", "metric", "value", "95", "%"])
}

/// Rows with values and intervals, but without counts or flags. A family's curves have their
/// names above their tables; any other is called `label`.
pub(super) fn parse(text: &str, label: &str, notes: &mut Vec<String>) -> Parsed<Vec<Row>> {
    let mut rows = Vec::new();
    let (mut x_name, mut curve) = (String::new(), label.to_owned());
    let mut lines = sheet::lines(text, Separator::Spaces).peekable();
    let mut skipped = None;
    while let Some(line) = lines.next().transpose()? {
        if is_header(&line) {
            x_name = excerpt(line.cell(0), MAX_NAME);
        } else if lines.peek().is_some_and(|next| next.as_ref().is_ok_and(is_header))
            && row(&line).is_none()
        {
            curve = excerpt(line.text.trim(), MAX_NAME);
        } else if begins_with_digit(line.cell(0)) && !x_name.is_empty() {
            let expected = "expected x, pass, metric, value and interval, as sim prints them";
            let mut row = row(&line).ok_or_else(|| fault(line.number, expected))?;
            (row.x_name, row.curve) = (x_name.clone(), curve.clone());
            rows.push(row);
        } else {
            skipped.get_or_insert(line.number);
        }
    }
    notes.extend(skipped.map(|line| fault(line, "text that is no row of the table is left out")));
    if rows.is_empty() { Err("it holds no results".into()) } else { Ok(rows) }
}

fn row(line: &Line) -> Option<Row> {
    let words: Vec<&str> = line.cells.iter().take(8).map(AsRef::as_ref).collect();
    let ([x, pass, metric], rest) = words.split_first_chunk()?;
    let (kind, [value, low, high]) = match *rest {
        ["no", _, "<", high, ..] | ["<", high, "-", ..] => (Kind::UpperBound, ["0", "0", high]),
        [value, "up", "to", high, _, ..] => (Kind::Measured, [value, "0", high]),
        [value, low, "to", high, _, ..] => (Kind::Measured, [value, low, high]),
        ["no", "code", ..] => (Kind::Formula, ["0"; 3]),
        [value, "-", ..] => (Kind::Formula, [value; 3]),
        _ => return None,
    };
    let (metric, value) = (Metric::parse(metric)?, sheet::number(value)?);
    let mut row = Row::formula("", "", sheet::number(x)?, metric, value);
    (row.low, row.high) = (sheet::number(low)?, sheet::number(high)?);
    (row.iteration, row.kind) = (pass.parse().ok()?, kind);
    row.theory = line.text.split_whitespace().last().and_then(Nature::parse);
    row.rough = line.text.contains("(rough");
    Some(row)
}
