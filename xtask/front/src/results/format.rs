//! Rows as a table, as CSV and as JSON.

use std::path::Path;

use shared::simulation::{Kind, Row};

use crate::failure::{Failure, Result};

/// How rows are written.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    Table,
    Csv,
    Json,
}

impl Format {
    /// The format of the file at `path`. A table cannot be read back, so no file holds one.
    pub(crate) fn for_file(self, path: &Path) -> Self {
        match self {
            Self::Table if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("json")) => {
                Self::Json
            }
            Self::Table => Self::Csv,
            _ => self,
        }
    }

    /// All of `rows`.
    pub(crate) fn text(self, rows: &[Row]) -> Result<String> {
        // The curves of a family are named by their flags.
        let is_family = rows.iter().any(|row| {
            row.theory.is_none() && row.curve != rows[0].curve && row.curve.contains(" --")
        });
        let mut printer = Printer::new(self, is_family);
        let curves = rows.chunk_by(|a, b| a.curve == b.curve).map(|rows| printer.next(rows));
        Ok(curves.collect::<Result<String>>()? + printer.end())
    }
}

/// Writes rows as they come.
pub(crate) struct Printer {
    format: Format,
    /// Whether each curve gets a table of its own, under its name.
    is_family: bool,
    /// The curve of the rows before, if there were any.
    curve: Option<String>,
}

impl Printer {
    pub(crate) fn new(format: Format, is_family: bool) -> Self {
        Self { format, is_family, curve: None }
    }

    /// The text of some more rows of one curve, after the header if they are the first.
    pub(crate) fn next(&mut self, rows: &[Row]) -> Result<String> {
        let Some(first) = rows.first() else { return Ok(String::new()) };
        let before = self.curve.replace(first.curve.clone());
        let begun = before.is_some();
        Ok(match self.format {
            Format::Table => {
                let header = [
                    &first.x_name,
                    "pass",
                    "metric",
                    "value",
                    "95 % interval",
                    "errors",
                    "frames",
                    "stop",
                ];
                let is_named = self.is_family || first.theory.is_some();
                let name = (is_named && before != self.curve)
                    .then(|| format!("{}{}\n", if begun { "\n" } else { "" }, first.curve));
                let header =
                    (!begun || name.is_some()).then(|| table_line(header.map(String::from)));
                let lines = rows.iter().map(|row| table_line(table_cells(row)));
                name.into_iter().chain(header).chain(lines).collect()
            }
            Format::Csv => {
                Row::to_csv(rows)?.split_inclusive('\n').skip(usize::from(begun)).collect()
            }
            Format::Json => {
                let objects =
                    rows.iter().map(serde_json::to_string).collect::<serde_json::Result<Vec<_>>>();
                let objects = objects.map_err(|error| Failure::Run(error.to_string()))?;
                format!("{}\n{}", if begun { "," } else { "[" }, objects.join(",\n"))
            }
        })
    }

    /// What follows the last row.
    pub(crate) fn end(&self) -> &'static str {
        match self.format {
            Format::Json if self.curve.is_some() => "\n]\n",
            Format::Json => "[]\n",
            _ => "",
        }
    }
}

/// A row's value within a sentence. A point without errors shows its bound, never a zero.
pub(crate) fn value_text(row: &Row) -> String {
    match row.kind {
        Kind::UpperBound => format!("< {}", number_text(row, row.high)),
        _ => number_text(row, row.value),
    }
}

fn number_text(row: &Row, number: f64) -> String {
    if row.metric.is_information() { format!("{number:.4}") } else { format!("{number:.2e}") }
}

fn table_cells(row: &Row) -> [String; 8] {
    let [value, low, high] = [row.value, row.low, row.high].map(|number| number_text(row, number));
    // A bound often lies above the values of worse passes, so it stays out of their column.
    let (value, interval) = match row.kind {
        _ if row.is_threshold() => ("no code".into(), "works below".into()),
        Kind::UpperBound if row.metric.is_information() => ("no data".into(), format!("< {high}")),
        Kind::UpperBound => ("no errors".into(), format!("< {high}")),
        Kind::Measured if row.low == 0.0 => (value, format!("up to {high}")),
        Kind::Measured => (value, format!("{low} to {high}")),
        _ => (value, "-".into()),
    };
    let stop = match row.error_frames {
        _ if !row.rough => row.theory.map_or(row.stop.to_string(), |nature| nature.to_string()),
        1 => format!("{} (rough: 1 bad frame)", row.stop),
        count => format!("{} (rough: {count} bad frames)", row.stop),
    };
    let count = |count: u64, has_one: bool| if has_one { count.to_string() } else { "-".into() };
    let errors = count(row.errors, !row.metric.is_information() && row.theory.is_none());
    [
        row.x.to_string(),
        row.iteration.to_string(),
        row.metric.to_string(),
        value,
        interval,
        errors,
        count(row.frames, row.theory.is_none()),
        stop,
    ]
}

/// The widths are fixed, because the first lines are printed before the last are known.
fn table_line([x, pass, metric, value, interval, errors, frames, stop]: [String; 8]) -> String {
    format!(
        "{x:>6}  {pass:>4}  {metric:<13} {value:>10}  {interval:<20} {errors:>9} {frames:>9}  {stop}\n"
    )
}
