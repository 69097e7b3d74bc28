//! Plain files of two columns, such as a curve digitised from a paper.

use super::Parsed;
use super::sheet::{self, Line, Numbers, SEPARATORS, number};

/// Most points of one file.
const MAX_POINTS: usize = 100_000;
/// The separator is chosen on this many lines.
const SAMPLE_LINES: usize = 200;

/// The points of a plain x,y file.
pub(crate) struct Overlay {
    /// Its entry in the legend: the file's name.
    pub(crate) label: String,
    /// Its points, in the order of the file.
    pub(crate) points: Vec<OverlayPoint>,
}

/// One line of a plain x,y file.
pub(crate) struct OverlayPoint {
    pub(crate) x: f64,
    pub(crate) y: f64,
    /// The line's number, for messages.
    pub(crate) line: usize,
}

pub(super) fn parse(label: &str, text: &str) -> Parsed<Overlay> {
    let mut numbers = Numbers::default();
    let mut points = Vec::new();
    let mut lines = split(text, separator(text)).peekable();
    let header = std::iter::from_fn(|| lines.next_if(is_heading)).last();
    let is_reversed = header.is_some_and(|header| names_y_first(&header));
    for line in lines {
        let [x, y] = pair(&line).ok_or_else(|| {
            line.fault(format!(
                "expected the 2 cells x and y but found {} (a result file needs its header row)",
                line.cells.len()
            ))
        })?;
        let (x, y) = if is_reversed { (y, x) } else { (x, y) };
        let mut read = |cell| numbers.read(cell).map_err(|cause| line.fault(cause));
        points.push(OverlayPoint { x: read(x)?, y: read(y)?, line: line.number });
        if points.len() > MAX_POINTS {
            return Err(line.fault(format!("the limit is {MAX_POINTS} points")));
        }
    }
    if points.is_empty() {
        return Err("no line holds two numbers x and y, or the header row of a result file".into());
    }
    Ok(Overlay { label: label.into(), points })
}

/// The first two cells, if nothing but remarks follows. A third number could be a decimal part.
fn pair(line: &Line) -> Option<&[String; 2]> {
    let (pair, rest) = line.cells.split_first_chunk()?;
    rest.iter().all(|cell| number(cell).is_none()).then_some(pair)
}

/// Whether a header puts the measured quantity before the swept one, as `BER,SNR` does.
fn names_y_first(header: &Line) -> bool {
    const X_NAMES: [&str; 7] = ["x", "ebn0", "esn0", "snr", "sir", "rho", "ia"];
    const Y_NAMES: [&str; 8] = ["y", "value", "ber", "ser", "fer", "bler", "rate", "mi"];
    let names_y = |cell: &String| {
        cell.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| Y_NAMES.contains(&word))
    };
    let names_x = |cell: &String| {
        let name = cell.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        X_NAMES.iter().any(|known| name.strip_suffix("db").unwrap_or(&name) == *known)
    };
    matches!(&header.cells[..], [first, second] if names_y(first) && names_x(second))
}

/// What stands between x and y.
#[derive(Clone, Copy)]
enum Separator {
    Mark(u8),
    Spaces,
}

/// The separator that gives the most lines of two numbers; failing that, of several cells.
fn separator(text: &str) -> Separator {
    let score = |separator: &Separator| {
        let lines: Vec<Line> = split(text, *separator).take(SAMPLE_LINES).collect();
        let is_pair = |line: &&Line| {
            pair(line).is_some_and(|pair| pair.iter().all(|cell| number(cell).is_some()))
        };
        let has_cells = |line: &&Line| line.cells.len() > 1 && number(&line.cells[0]).is_some();
        (lines.iter().filter(is_pair).count(), lines.iter().filter(has_cells).count())
    };
    let candidates = SEPARATORS.map(Separator::Mark).into_iter().chain([Separator::Spaces]);
    // Of equals, `max_by_key` takes the last.
    candidates.rev().max_by_key(score).unwrap_or(Separator::Spaces)
}

fn split(text: &str, separator: Separator) -> impl Iterator<Item = Line> {
    let mark = match separator {
        Separator::Mark(mark) => mark,
        Separator::Spaces => 0,
    };
    sheet::lines(text, mark).map(move |mut line| {
        if let Separator::Spaces = separator {
            line.cells = line.cells.concat().split_whitespace().map(String::from).collect();
        }
        // The table need not begin in a spreadsheet's first column.
        let margin = line.cells.iter().take_while(|cell| cell.is_empty()).count();
        line.cells.drain(..margin);
        line
    })
}

/// Whether a line above the points is a title or a header, and not a first point with a slip.
fn is_heading(line: &Line) -> bool {
    let is_numeric = |cell: &String| cell.replace(',', ".").parse::<f64>().is_ok();
    let begins_with_digit = |cell: &str| {
        cell.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
    };
    match &line.cells[..] {
        [x, y] if begins_with_digit(x) && begins_with_digit(y) => false,
        // A title may end in a figure's number, but not in a rate.
        [_, y] if number(y).is_some_and(|y| y < 1.0) => false,
        [first, ..] => !is_numeric(first) && number(first).is_none(),
        [] => true,
    }
}
