//! From text to lines of cells, and from cells to numbers.
//!
//! The `csv` crate does not serve here: it hides empty lines, which part curves, and cannot split
//! at runs of spaces.

use std::borrow::Cow;

use super::Parsed;

/// The length of the longest line, in MiB.
pub(super) const MAX_LINE_MIB: usize = 4;

/// What stands between cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Mark(char),
    Spaces,
}

impl Separator {
    /// The comma is the last mark, as it may be a decimal mark instead.
    pub(super) const ALL: [Self; 6] = {
        use Separator::{Mark, Spaces};
        [Mark('\t'), Mark(';'), Mark('|'), Mark('&'), Mark(','), Spaces]
    };

    /// The length of the cell that `text` begins with.
    fn cell_length(self, text: &str) -> usize {
        match self {
            Self::Mark(mark) => text.bytes().position(|byte| byte == mark as u8 || byte == b'\n'),
            Self::Spaces => text.find(char::is_whitespace),
        }
        .unwrap_or(text.len())
    }
}

/// A line of a table that holds something.
#[derive(Clone)]
pub(super) struct Line<'a> {
    /// Its number in the file, from 1.
    pub(super) number: usize,
    /// As it stands in the file.
    pub(super) text: &'a str,
    /// Its cells, trimmed, without the empty ones at the end.
    pub(super) cells: Vec<Cow<'a, str>>,
    /// How many cells it has with those.
    pub(super) width: usize,
    /// How many empty lines stand above it.
    pub(super) gap: usize,
}

impl Line<'_> {
    /// The cell at `index`, which is empty past the end.
    pub(super) fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", |cell| cell)
    }

    /// Whether it begins with `#`. So do a spreadsheet's errors (`#DIV/0!`, `#N/A`), which must
    /// not be passed over.
    pub(super) fn is_comment(&self) -> bool {
        let is_error = |rest: &str| {
            rest.starts_with(char::is_uppercase)
                && !rest.contains(|c: char| c.is_lowercase() || c == ' ')
        };
        self.cell(0).strip_prefix('#').is_some_and(|rest| !is_error(rest))
    }
}

/// Says what is wrong with the line of this number.
pub(super) fn fault(line: usize, cause: impl ToString) -> String {
    format!("line {line}: {}", cause.to_string())
}

/// The lines of `text` that hold something, split at `separator`. An error is the last item.
pub(super) fn lines(
    mut text: &str,
    separator: Separator,
) -> impl Iterator<Item = Parsed<Line<'_>>> {
    let mut next = 1;
    std::iter::from_fn(move || {
        let mut gap = 0;
        while !text.is_empty() {
            let window = &text[..text.floor_char_boundary((MAX_LINE_MIB << 20) + 4)];
            let (mut cells, length) = split(window, separator);
            if length > MAX_LINE_MIB << 20 {
                text = "";
                let cause = format!("it is longer than the limit of {MAX_LINE_MIB} MiB");
                return Some(Err(fault(next, cause)));
            }
            let (number, own, width) = (next, &text[..length], cells.len());
            next += 1 + own.matches('\n').count();
            text = text.get(length + 1..).unwrap_or_default();
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if !cells.is_empty() {
                return Some(Ok(Line { number, text: own, cells, width, gap }));
            }
            gap += 1;
        }
        None
    })
}

/// The cells of the line that `text` begins with, and that line's length.
pub(super) fn split(text: &str, separator: Separator) -> (Vec<Cow<'_, str>>, usize) {
    let is_padding = |c: char| c.is_whitespace() && c != '\n' && separator != Separator::Mark(c);
    let (mut rest, mut cells) = (text, Vec::new());
    loop {
        rest = rest.trim_start_matches(is_padding);
        if separator == Separator::Spaces && (rest.is_empty() || rest.starts_with('\n')) {
            break;
        }
        // A cell stays a part of the text, unless it is put together from several.
        let mut cell = Cow::from("");
        while let Some((inside, after)) = quoted(rest) {
            cell += inside;
            cell += if after.starts_with('"') { "\"" } else { "" };
            rest = after;
        }
        let (plain, after) = rest.split_at(separator.cell_length(rest));
        cell += plain.trim_end();
        cells.push(match cell {
            Cow::Borrowed(cell) => cell.trim().into(),
            Cow::Owned(cell) => cell.trim().to_owned().into(),
        });
        rest = after;
        if let Separator::Mark(mark) = separator {
            let Some(after) = rest.strip_prefix(mark) else { break };
            rest = after;
        }
    }
    (cells, text.len() - rest.len())
}

/// What stands in the quotes that `text` begins with, and what follows them. They may hold line
/// breaks, but a stray quotation mark must not swallow lines of numbers.
fn quoted(text: &str) -> Option<(&str, &str)> {
    let (inside, after) = text.strip_prefix('"')?.split_once('"')?;
    let holds_numbers = inside.split('\n').skip(1).any(|line| begins_with_digit(line.trim_start()));
    (!holds_numbers).then_some((inside, after))
}

/// Whether `cell` begins as a number does.
pub(super) fn begins_with_digit(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
}

/// Whether `cell` is empty, or what some tool writes for a value that it does not have.
pub(super) fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 12] =
        ["", "nan", "na", "n/a", "#n/a", "#nv", "<na>", "null", "none", "missing", "?", "nan(ind)"];
    // Microsoft's C runtime pads its words with zeros, and rounds their letters, to a precision.
    let word = cell.trim_start_matches(['-', '–', '—']);
    let is_microsofts =
        || ["1.#IND", "1.#QNAN", "1.#QNB", "1.#R"].iter().any(|own| word.starts_with(own));
    cell.len() <= 20 && (WORDS.iter().any(|own| word.eq_ignore_ascii_case(own)) || is_microsofts())
}

/// A finite number with a decimal point or a decimal comma. Spreadsheets may put a space that does
/// not break between its thousands.
pub(super) fn number(cell: &str) -> Option<f64> {
    let plain = || {
        cell.replace(',', ".").replace('\u{2212}', "-").replace(['\u{a0}', '\u{202f}'], "").parse()
    };
    let number = cell.parse().or_else(|_| plain()).ok();
    number.filter(|number: &f64| number.is_finite() && !cell.ends_with(','))
}

/// `text` for a message or a label: on one line, and of at most `length` characters.
pub(super) fn excerpt(text: &str, length: usize) -> String {
    let mut letters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = letters.by_ref().take(length).collect();
    if letters.next().is_some() { start + "..." } else { start }
}

/// `cell` in quotation marks, for a message.
pub(super) fn shown(cell: &str) -> String {
    format!("'{}'", excerpt(cell, 60))
}

/// Reads the numbers of one file, which must agree on their decimal mark. Otherwise one of the
/// marks groups thousands, and 1,234 could be either of two numbers.
#[derive(Clone, Default)]
pub(super) struct Numbers {
    mark: Option<u8>,
}

impl Numbers {
    pub(super) fn read(&mut self, cell: &str) -> Parsed<f64> {
        let number =
            number(cell).ok_or_else(|| format!("{} is not a finite number", shown(cell)))?;
        if let Some(mark) = cell.bytes().find(|byte| matches!(byte, b'.' | b','))
            && *self.mark.get_or_insert(mark) != mark
        {
            return Err(format!(
                "{} has another decimal mark than the numbers before it: \
                 use one mark, and none between thousands",
                shown(cell)
            ));
        }
        Ok(number)
    }
}
