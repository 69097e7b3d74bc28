//! Result files, also after a trip through a spreadsheet, R or pandas.

use std::borrow::Cow;

use shared::simulation::Row;

use super::sheet::{self, Line, Numbers, Separator, fault, is_missing, shown};
use super::{Parsed, json, recount};

/// Lines of title that may stand above the header.
const MAX_TITLE_LINES: usize = 100;
/// Most columns of a result file.
const MAX_COLUMNS: usize = 1000;
/// Most empty cells that are made up for at the end of a short line.
const MAX_PADDING: usize = 32;
const DECIMAL_COLUMNS: [&str; 4] = ["x", "value", "low", "high"];
const COUNT_COLUMNS: [&str; 12] = [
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
    "revision",
];
const WORD_COLUMNS: [&str; 4] = ["paper", "params", "x_name", "stop_rule"];

/// The rows of `text`, or `None` if it does not look like a result file at all.
pub(super) fn parse(text: &str, notes: &mut Vec<String>) -> Option<Parsed<Vec<Row>>> {
    let mut reader = Reader::default();
    let outcome = if let Some(json) = json::results(text) {
        let is_pasted = json.trim() != text.trim();
        notes.extend(is_pasted.then(|| "the text around its JSON is left out".into()));
        json::each_object(text, json, |line, keys, cells| reader.push(line, keys, cells))
    } else {
        let marks = Separator::ALL.into_iter().filter(|&mark| mark != Separator::Spaces);
        marks.into_iter().find_map(|mark| reader.read_table(text, mark))?
    };
    if let Some(line) = reader.first_rounded {
        notes.push(fault(line, "rounded values are worked out again from the counts"));
    }
    let empty = reader.rows.is_empty();
    Some(
        outcome
            .and_then(|()| if empty { Err("it holds no results".into()) } else { Ok(reader.rows) }),
    )
}

/// Collects the rows of one file.
#[derive(Default)]
struct Reader {
    rows: Vec<Row>,
    numbers: Numbers,
    /// The first line whose value has visibly lost digits.
    first_rounded: Option<usize>,
}

impl Reader {
    /// `None` if there is no header.
    fn read_table(&mut self, text: &str, separator: Separator) -> Option<Parsed<()>> {
        let is_aside = |line: &Line| line.is_comment() || line.text.starts_with("```");
        let mut lines = sheet::lines(text, separator).filter(|it| !it.as_ref().is_ok_and(is_aside));
        let mut top = lines.by_ref().take(MAX_TITLE_LINES).map_while(Result::ok);
        let mut names = top.find_map(|line| header(&line))?;
        Some(lines.try_for_each(|line| {
            let line = line?;
            // Files that were joined with `cat` have a header each.
            if let Some(next) = header(&line) {
                names = next;
                return Ok(());
            }
            let (found, expected) = (line.cells.len(), names.len());
            if found > expected {
                let cause = format!("it has {found} cells, and the header has {expected}");
                return Err(fault(line.number, cause));
            }
            let cell = |(index, name): (usize, &String)| match line.cell(index) {
                cell if WORD_COLUMNS.contains(&name.as_str()) => cell.to_lowercase(),
                cell => cell.into(),
            };
            let names = &names[..expected.min(line.width + MAX_PADDING)];
            let cells = names.iter().enumerate().map(cell).collect();
            self.push(line.number, names, cells).map_err(|cause| fault(line.number, cause))
        }))
    }

    fn push(&mut self, line: usize, names: &[String], mut cells: Vec<String>) -> Parsed<()> {
        let printed = |column: &str| {
            let cell = names.iter().zip(&cells).find(|(name, _)| *name == column);
            cell.map_or(0.0, |(_, cell)| recount::rounding(cell))
        };
        let rounding = recount::Rounding { x: printed("x"), value: printed("value") };
        for (name, cell) in names.iter().zip(&mut cells) {
            *cell = self.plain(name, cell).map_err(|cause| format!("column {name}: {cause}"))?;
        }
        let mut row = Row::from_cells(names, &cells).map_err(|error| error.to_string())?;
        if recount::restore(&mut row, rounding)? {
            self.first_rounded.get_or_insert(line);
        }
        self.rows.push(row);
        Ok(())
    }

    /// A cell of the column `name`, as we would have written it.
    fn plain(&mut self, name: &str, cell: &str) -> Parsed<String> {
        if DECIMAL_COLUMNS.contains(&name) {
            self.numbers.read(cell).map(|number| format!("{number:e}"))
        } else if name == "revision" && is_missing(cell) {
            // A row that had no such column, in a table with rows that have it.
            Ok("0".into())
        } else if COUNT_COLUMNS.contains(&name) {
            count(cell).ok_or_else(|| {
                let cell = shown(cell);
                format!("{cell} is not a whole number in plain digits, neither rounded nor grouped")
            })
        } else if name == "curve" {
            Ok(cell.into())
        } else if is_missing(cell) {
            Ok(String::new())
        } else if name == "other_seeds" {
            Ok(count(cell).unwrap_or_else(|| cell.into()))
        } else {
            Ok(cell.into())
        }
    }
}

/// The names of the columns, if `line` is the header of a result file.
fn header(line: &Line) -> Option<Vec<String>> {
    let is_mark = |cell: &&Cow<str>| {
        let marks = ["paper", "x_name", "x-name", "x name", "metric"];
        marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
    };
    let name = |cell: &Cow<str>| cell.to_lowercase().replace([' ', '-'], "_");
    let is_header =
        line.cells.len() <= MAX_COLUMNS && line.cells.iter().filter(is_mark).count() > 1;
    is_header.then(|| line.cells.iter().map(name).collect())
}

/// The digits of a count, which pandas or a spreadsheet may have given a fraction of zero.
fn count(cell: &str) -> Option<String> {
    if cell.parse::<u128>().is_ok() {
        return Some(cell.into());
    }
    if let Some(digits) = [".0", ",0", ".00", ",00"].iter().find_map(|zero| cell.strip_suffix(zero))
    {
        return digits.parse::<u128>().is_ok().then(|| digits.into());
    }
    // R writes 1e+05 where that is shorter, and keeps 15 digits. A spreadsheet's 1E+05 is rounded.
    let number = sheet::number(cell).filter(|number| number.fract() == 0.0)?;
    let digits = number.to_string();
    (cell.contains("e+") && (0.0..1e15).contains(&number) && cell.len() < digits.len())
        .then_some(digits)
}
