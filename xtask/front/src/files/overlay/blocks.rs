//! From the text of a curve file to its blocks: rows of numbers, with the text above them.

use std::borrow::Cow;

use super::cell::{MAX_CELLS, is_bound, number, within};
use super::names::Name;
use crate::files::Parsed;
use crate::files::sheet::{self, Line, Separator, begins_with_digit, is_missing};

/// The separator is chosen on this many lines,
const SAMPLE_LINES: usize = 200;
/// and on this many bytes of each.
const SAMPLE_BYTES: usize = 1000;

/// Rows of numbers that belong together.
#[derive(Default)]
pub(super) struct Block<'a> {
    /// The comments, titles and headers above them.
    pub(super) headings: Vec<Line<'a>>,
    /// One at least.
    pub(super) rows: Vec<Line<'a>>,
}

/// Whether the line is a comment, as a shell, MATLAB, TeX or C writes it.
pub(super) fn is_comment(line: &Line) -> bool {
    line.is_comment() || line.cell(0).starts_with('%') || line.cell(0).starts_with("//")
}

/// The separator that makes the most lines begin with two numbers; failing that, hold two.
pub(super) fn separator(text: &str) -> Separator {
    let lines = text.lines().filter(|line| !line.trim_start().starts_with(['#', '%']));
    let lines = lines.filter(|line| line.bytes().any(|byte| byte.is_ascii_digit()));
    let lines = lines.map(|line| &line[..line.floor_char_boundary(SAMPLE_BYTES)]);
    let sample: Vec<&str> = lines.take(SAMPLE_LINES).collect();
    let score = |separator: &Separator| {
        let mut score = [0; 3];
        let lines = sample.iter().flat_map(|line| sheet::lines(line, *separator).flatten());
        for line in lines.map(tidy) {
            let is_number: Vec<bool> = filled(&line).map(|cell| number(cell).is_some()).collect();
            score[0] += usize::from(is_number.starts_with(&[true, true]));
            score[1] += usize::from(is_number.iter().filter(|is| **is).count() > 1);
            score[2] += usize::from(is_number.starts_with(&[true, false]));
        }
        // Titles such as `pass 1` hold numbers too, so they do not settle a tie.
        if score[0] > 0 { [score[0], 0, 0] } else { score }
    };
    // Of equals, `max_by_key` takes the last.
    Separator::ALL.into_iter().rev().max_by_key(score).unwrap_or(Separator::Spaces)
}

/// The cells that are not empty.
pub(super) fn filled<'a>(line: &'a Line) -> impl Iterator<Item = &'a str> {
    line.cells.iter().map(AsRef::as_ref).filter(|cell| !cell.is_empty())
}

/// A line without the comment behind its numbers.
fn tidy(mut line: Line) -> Line {
    let is_mark = |cell: &str| ["#", "%"].contains(&cell.split(' ').next().unwrap_or_default());
    let mut pairs = line.cells.windows(2).skip(1);
    let comment = pairs.position(|pair| number(&pair[0]).is_some() && is_mark(&pair[1]));
    line.cells.truncate(comment.filter(|_| !is_comment(&line)).map_or(usize::MAX, |at| at + 2));
    if let Some(Cow::Borrowed(last)) = line.cells.last_mut() {
        let value = last.split_once(" #").or(last.split_once(" % ")).map(|parts| parts.0);
        *last = value.filter(|value| number(value).is_some()).unwrap_or(last);
    }
    line
}

/// Whether a line is a title or a header, and not a point, not even one with a slip.
fn is_heading(line: &Line) -> bool {
    let is_numeric = |cell: &str| cell.replace(',', ".").parse::<f64>().is_ok();
    match filled(line).take(3).collect::<Vec<_>>()[..] {
        [first, ..] if number(first).is_some() || is_numeric(first) => false,
        [x, y] if begins_with_digit(x) && begins_with_digit(y) => false,
        // A title may end in a figure's number, but not in a rate.
        [x, y] if number(y).is_some_and(|y| y < 1.0) => Name::new(x).is_axis() && x.len() > 1,
        _ => true,
    }
}

/// Whether a line of numbers behind a word is a row with a bad first cell, and no header such as
/// `SNR,4,16`.
fn is_marred(line: &Line) -> bool {
    let (first, rest) = (line.cell(0), || line.cells[1..].iter().map(|cell| number(cell)));
    let is_word = first.contains(char::is_alphabetic)
        && !first.contains(|c: char| c.is_numeric() || c == '#')
        && !is_missing(first);
    let names_curves = is_word && rest().flatten().all(|number| number.fract() == 0.0);
    rest().all(|number| number.is_some()) && !names_curves && Name::new(first).axis.is_none()
}

/// For each line, whether it is a row of numbers.
fn find_rows(lines: &[Line]) -> Vec<bool> {
    let plain = Vec::from_iter(lines.iter().map(|line| !is_comment(line) && !is_heading(line)));
    let width = lines.iter().zip(&plain).find(|(_, is)| **is).map(|(line, _)| line.width);
    let is_value = |cell: &&str| number(cell).is_some() || is_bound(cell);
    let numbers = |line: &Line| filled(line).filter(is_value).take(2).count();
    // A row may begin with a name, but then its neighbour has the same form.
    let named = |at: usize| {
        let line = lines.get(at).filter(|line| !plain[at] && !is_comment(line))?;
        (width.is_none_or(|width| width == line.width) && numbers(line) > 1).then_some(line.width)
    };
    let mut rows: Vec<bool> = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        let neighbours = [at.wrapping_sub(1), at + 1];
        let has_twin = || named(at).is_some() && neighbours.map(named).contains(&named(at));
        let is_slip = || {
            let is_amid = rows.last() == Some(&true) && line.gap == 0 && !is_comment(line);
            let is_above = named(at).is_some() && plain.get(at + 1) == Some(&true);
            let is_repeated = !plain[0] && line.cell(0) == lines[0].cell(0) && at > 0;
            (is_amid && numbers(line) > 0 && !is_repeated) || (is_above && is_marred(line))
        };
        // Names may be numbers: those of digitised curves above their X,Y, or pandas' 0,1,2.
        let is_header = || match lines.get(1).filter(|_| at == 0 && line.width > 2) {
            Some(next) if plain[1] => {
                line.cell(0).is_empty() && !next.cell(0).is_empty() && line.width == next.width
            }
            Some(next) => !is_comment(next) && (line.cell(0).is_empty() || line.cell(1).is_empty()),
            None => false,
        };
        rows.push(if plain[at] { !is_header() } else { has_twin() || is_slip() });
    }
    rows
}

/// The blocks of `text`, which begins on `first_line` and is split at `separator`.
pub(super) fn split(text: &str, separator: Separator, first_line: usize) -> Parsed<Vec<Block<'_>>> {
    let (mut lines, mut cells) = (Vec::new(), 0);
    for line in sheet::lines(text, separator) {
        let mut line = line?;
        line.number += first_line - 1;
        cells += line.width;
        within(cells, MAX_CELLS, "cells", line.number)?;
        lines.push(tidy(line));
    }
    let is_row = find_rows(&lines);
    // A piece ends where its rows do, and is more of the block before it unless it begins anew.
    let mut blocks = Vec::<Block>::new();
    for (line, is_row) in lines.into_iter().zip(is_row) {
        let is_over = |piece: &Block| !piece.rows.is_empty() && (!is_row || line.gap > 0);
        blocks.extend(blocks.last().is_none_or(is_over).then(Block::default));
        let piece = blocks.last_mut().expect("one was just added");
        if is_row { piece.rows.push(line) } else { piece.headings.push(line) }
    }
    blocks.pop_if(|piece| piece.rows.is_empty());
    blocks.dedup_by(|piece, block| {
        (!begins_anew(block, piece)).then(|| block.rows.append(&mut piece.rows)).is_some()
    });
    blocks.iter_mut().for_each(close_gaps);
    Ok(blocks)
}

/// Whether `piece` is another curve than `block`, and not more of it after a gap or a comment.
fn begins_anew(block: &Block, piece: &Block) -> bool {
    let (first, last, next) = (&block.rows[0], &block.rows[block.rows.len() - 1], &piece.rows[0]);
    // Whether the column, counted among those that change, jumps against its trend.
    let turns = |changing: usize| {
        let trends = (0..next.cells.len()).filter_map(|column| {
            let [first, last, next] = [first, last, next].map(|row| number(row.cell(column)));
            (first? != last?).then_some((last? - first?) * (next? - last?) <= 0.0)
        });
        trends.into_iter().nth(changing) == Some(true)
    };
    let is_repeated = |line: &Line| block.headings.last().is_some_and(|old| old.text == line.text);
    let mut text = piece.headings.iter().filter(|line| !is_comment(line));
    if let Some(line) = text.find(|line| line.text.contains(char::is_alphanumeric)) {
        return piece.headings.len() > 1 || !is_repeated(line) || turns(0);
    }
    let gap = piece.headings.iter().chain([next]).map(|line| line.gap).max().unwrap_or(0);
    let is_named = gap > 0 && !block.headings.is_empty() && !piece.headings.is_empty();
    let are_curves = block.rows.len() > 1 && piece.rows.len() > 1;
    (turns(0) && (are_curves || is_named)) || (gap > 1 && (is_named || (are_curves && turns(1))))
}

/// Takes runs of separators as one where they only align the columns.
fn close_gaps(block: &mut Block) {
    let first = &block.rows[0];
    let (count, width) = (filled(first).count(), first.width);
    let header = block.headings.last().filter(|line| filled(line).count() == count);
    if count > 1
        && block.rows.iter().all(|row| filled(row).count() == count)
        && block.rows.iter().chain(header).any(|line| line.width != width)
        && block.headings.last().is_none_or(|line| filled(line).count() <= count)
    {
        for row in &mut block.rows {
            row.cells.retain(|cell| !cell.is_empty());
            row.width = count;
        }
    }
}
