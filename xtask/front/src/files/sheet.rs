//! From text to lines of cells, and from cells to numbers.

use super::Parsed;

/// What can stand between cells. The comma comes last, as it may be a decimal mark instead.
pub(super) const SEPARATORS: [u8; 4] = *b"\t;|,";

/// A line of a table that holds something.
pub(super) struct Line {
    /// Its number in the file, from 1.
    pub(super) number: usize,
    /// Its cells, trimmed, without the empty ones at the end.
    pub(super) cells: Vec<String>,
}

impl Line {
    /// Says what is wrong with this line.
    pub(super) fn fault(&self, cause: impl ToString) -> String {
        format!("line {}: {}", self.number, cause.to_string())
    }
}

/// The lines of `text` split at `separator`, without empty ones and `#` comments.
pub(super) fn lines(text: &str, separator: u8) -> impl Iterator<Item = Line> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(separator).has_headers(false).flexible(true);
    // Reading text from memory with any number of cells a line cannot fail.
    let records = reader.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    let lines = records.map(move |record| {
        let mut cells: Vec<String> = record.iter().map(|cell| cell.trim().into()).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        // The reader's position is that of the blank lines before the record.
        let (byte, line) =
            record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
        let blank = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        Line { number: line + blank, cells }
    });
    lines.filter(|line| line.cells.first().is_some_and(|first| !is_comment(first)))
}

/// A spreadsheet's errors begin with `#` too (`#DIV/0!`, `#N/A`), and must not be passed over.
fn is_comment(first_cell: &str) -> bool {
    let is_error = |rest: &str| {
        rest.starts_with(char::is_uppercase)
            && !rest.contains(|c: char| c.is_lowercase() || c == ' ')
    };
    first_cell.strip_prefix('#').is_some_and(|rest| !is_error(rest))
}

/// A finite number with a decimal point or a decimal comma.
pub(super) fn number(cell: &str) -> Option<f64> {
    let plain = cell.replace(',', ".").replace('\u{2212}', "-");
    plain.parse().ok().filter(|number: &f64| number.is_finite() && !cell.ends_with(','))
}

/// Reads the numbers of one file, which must agree on their decimal mark. Otherwise one of the
/// marks groups thousands, and 1,234 could be either of two numbers.
#[derive(Default)]
pub(super) struct Numbers {
    mark: Option<char>,
}

impl Numbers {
    pub(super) fn read(&mut self, cell: &str) -> Parsed<f64> {
        let number = number(cell).ok_or_else(|| format!("'{cell}' is not a finite number"))?;
        if let Some(mark) = cell.chars().find(|c| matches!(c, '.' | ','))
            && *self.mark.get_or_insert(mark) != mark
        {
            return Err(format!(
                "'{cell}' has another decimal mark than the numbers before it: \
                 use one mark, and none between thousands"
            ));
        }
        Ok(number)
    }
}
