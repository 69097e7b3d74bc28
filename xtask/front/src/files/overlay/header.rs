//! From a block to a table, whose names are found in the text above its rows.

use std::borrow::Cow;

use super::blocks::{self, Block, filled, is_comment};
use super::cell::{Cell, MAX_CELLS, SEPARATORS, number, within};
use super::ledger::Ledger;
use super::names::{Name, short};
use super::table::{Column, Table};
use crate::family::MAX_CURVES;
use crate::files::Parsed;
use crate::files::sheet::{self, Line, Separator, fault};

/// The header stands within this many lines above the rows.
const MAX_DISTANCE: usize = 20;
/// Most columns at the end that have a name and nothing else.
const MAX_EMPTY: usize = 20;

type Names = Vec<String>;

/// What a header must fit.
struct Shape {
    separator: Separator,
    /// The columns up to the last that holds numbers.
    numeric: usize,
    /// All columns.
    width: usize,
    /// Whether the first column counts the rows, so that R and pandas would give it no name.
    has_counter: bool,
}

/// The tables of `text`, up to one more than may be drawn.
pub(super) fn tables<'a>(text: &'a str, ledger: &mut Ledger<'a>) -> Parsed<Vec<Table<'a>>> {
    let (separator, mut names, mut tables) = (blocks::separator(text), Vec::new(), Vec::new());
    for block in blocks::split(text, separator, ledger.line_of(text))?.iter().take(MAX_CURVES + 1) {
        let (mut rows, shape) = cells(block, separator)?;
        let (own_names, groups, title) = read(block, &shape, ledger);
        // A block without a header of its own takes the names of the one before it, if they fit.
        if !own_names.is_empty() || !(shape.numeric..=shape.width).contains(&names.len()) {
            names = own_names;
        }
        rows.iter_mut().for_each(|row| row.truncate(names.len().max(shape.width)));
        let declared = declared_title(&block.headings);
        let padding = |c: char| c == '"' || c.is_whitespace() || separator == Separator::Mark(c);
        let title = declared.unwrap_or(title).trim_matches(padding);
        let firsts = rows.iter().filter_map(|row| row.iter().find(|it| !it.text.is_empty()));
        let words = firsts.filter(|cell| cell.number.is_none()).map(|cell| cell.source);
        ledger.titles.extend(words.chain([title]));
        let mut table = Table::of_rows(rows, &names, &[short(title)]);
        table.legend = declared.map(|_| short(title)).filter(|title| !title.is_empty());
        // The name of a group stands over the columns up to the next.
        for (at, column) in table.columns.iter_mut().enumerate().filter(|_| !table.is_transposed) {
            let group = groups.iter().take(at + 1).rfind(|it| !it.is_empty());
            column.path.extend(group.map(|group| short(group)));
        }
        let is_blank = |it: &Column| it.cells.iter().all(|cell| cell.text.is_empty());
        table.columns.retain(|it| !it.name.text.is_empty() || !is_blank(it));
        tables.push(table);
    }
    Ok(tables)
}

/// The rows of `block`, all equally long.
fn cells<'a>(block: &Block<'a>, separator: Separator) -> Parsed<(Vec<Vec<Cell<'a>>>, Shape)> {
    let lines = &block.rows;
    let width = lines.iter().map(|row| row.cells.len()).fold(2, usize::max);
    let with_empty = lines.iter().map(|it| it.width.min(width + MAX_EMPTY)).fold(width, usize::max);
    within(with_empty * lines.len(), MAX_CELLS, "cells", lines[0].number)?;
    let cell = |line: &Line<'a>, at: usize| match line.cells.get(at) {
        Some(Cow::Borrowed(text)) => Cell::new(text, line.number),
        text => Cell { text: text.cloned().unwrap_or_default(), ..Cell::new("", line.number) },
    };
    let row = |line| Vec::from_iter((0..with_empty).map(|at| cell(line, at)));
    let rows = Vec::from_iter(lines.iter().map(row));
    let last = |row: &Vec<Cell>| row.iter().rposition(|cell| cell.number.is_some());
    let numeric = rows.iter().filter_map(last).max().map_or(0, |last| last + 1);
    // With nothing to mark an empty cell, a short row does not say which one it lacks.
    let least = if separator == Separator::Spaces { numeric.max(2) } else { 2 };
    if let Some(row) = lines.iter().find(|row| row.width < least) {
        let cells = if least == 2 { "cells x and y" } else { "cells" };
        let cause = format!("expected the {least} {cells} but found {}", row.width);
        return Err(fault(row.number, format!("{cause}: write NaN for a missing one")));
    }
    let cells = |at: usize| rows.iter().map(|row| row[at].clone()).collect();
    let column = |at| Column { cells: cells(at), ..Column::default() };
    let has_rates = (2..numeric).any(|at| column(at).holds_rates());
    let has_counter = has_rates && column(0).counts_rows() && !column(1).holds_rates();
    Ok((rows, Shape { separator, numeric, width, has_counter }))
}

/// The names of the columns, those of their groups, and the title. Each may be empty.
fn read<'a>(block: &Block<'a>, shape: &Shape, ledger: &mut Ledger<'a>) -> (Names, Names, &'a str) {
    let near = &block.headings[block.headings.len().saturating_sub(MAX_DISTANCE)..];
    let cells = |line: &Line| split(bare(line), shape.separator);
    // Neither a row of units nor a point that was made a comment is a header or a title.
    let is_text = |line: &&Line| {
        let cells = cells(line);
        let is_point = cells.len() > 1 && cells.iter().all(|cell| number(cell).is_some());
        let is_units = cells.iter().all(|cell| is_unit(cell) || sheet::is_missing(cell));
        !(is_markup(line.text) || is_units || is_point && is_comment(line))
    };
    let mut lines: Vec<&Line> = near.iter().filter(is_text).collect();
    // A line that is no comment has the first claim, and of equals the nearest.
    let fitting = lines.iter().enumerate().filter_map(|(at, line)| Some((at, names(line, shape)?)));
    let (mut names, mut groups) = (Vec::new(), Vec::new());
    if let Some((at, own)) = fitting.max_by_key(|(at, _)| (!is_comment(lines[*at]), *at)) {
        names = own;
        let below = near.iter().find(|line| line.number == lines[at].number + 1);
        let units = names.iter_mut().zip(below.map(cells).unwrap_or_default());
        for (name, unit) in units.filter(|(name, unit)| is_unit(unit) && !name.is_empty()) {
            *name = format!("{name} {unit}");
        }
        let above = lines[..at].last().filter(|line| line.number + 1 == lines[at].number);
        let spans = |line: &&&Line| filled(line).nth(1).is_some() && line.width > 2;
        if let Some(line) = above.filter(spans).filter(|_| shape.separator != Separator::Spaces) {
            groups = cells(line);
            ledger.titles.extend(line.text.split(SEPARATORS));
        }
        // Two words above two columns may as well be a title.
        let is_known = names.iter().any(|name| Name::new(name).is_known());
        if is_known || shape.separator != Separator::Spaces || shape.width > 2 {
            // It may be a stray line of numbers, which then count only if they name curves.
            let is_sure = names.iter().any(|name| Name::new(name).is_axis());
            match (lines.remove(at).text, !is_sure || names.iter().any(|it| number(it).is_some())) {
                (text, true) => ledger.titles.extend(text.split(SEPARATORS)),
                (text, false) => ledger.settle(text),
            }
        }
    }
    (names, groups, lines.into_iter().map(bare).rfind(|text| !is_remark(text)).unwrap_or_default())
}

/// The last of `lines` that could be the name of what follows them.
pub(super) fn title_in<'a>(lines: &[&'a str]) -> Option<&'a str> {
    let texts = lines.iter().map(|line| line.trim_matches(|c| "#%/=-*: \t".contains(c)));
    texts.rev().take(MAX_DISTANCE).find(|text| !is_markup(text) && !is_remark(text))
}

/// Whether a line is a rule, a fence of Markdown, or a command of TeX.
fn is_markup(text: &str) -> bool {
    !text.contains(char::is_alphanumeric) || text.trim_start().starts_with(['\\', '`'])
}

fn split(text: &str, separator: Separator) -> Vec<String> {
    sheet::split(text, separator).0.into_iter().map(String::from).collect()
}

/// The text of a line without the sign of a comment.
fn bare<'a>(line: &Line<'a>) -> &'a str {
    let text = if is_comment(line) { line.text.trim_start() } else { line.text };
    text.trim_start_matches(['#', '%', '/'])
}

/// The name of a curve as AFF3CT, gnuplot and Octave state it.
fn declared_title<'a>(headings: &[Line<'a>]) -> Option<&'a str> {
    headings.iter().enumerate().rev().find_map(|(at, line)| {
        let text = bare(line).trim();
        if text == "Curve name:" {
            return headings.get(at + 1).filter(|next| !is_comment(next)).map(|next| next.text);
        }
        let title = ["title=", "Curve title:"].iter().find_map(|key| text.strip_prefix(key));
        title.filter(|title| !title.starts_with('{'))
    })
}

/// Whether the line is a sentence, such as a program prints when a run ends. A title is none.
fn is_remark(text: &str) -> bool {
    let text = text.trim();
    let closes = |word: &str| ["done", "finished", "stopped", "ended", "elapsed"].contains(&word);
    text.ends_with(['.', '!']) && text.split(' ').nth(2).is_some()
        || text.to_lowercase().split(|c: char| !c.is_alphabetic()).any(closes)
}

fn is_unit(cell: &str) -> bool {
    ["dB", "%"].contains(&cell) || (cell.starts_with(['(', '[']) && cell.ends_with([')', ']']))
}

/// The names that `line` gives the columns, if it fits them. It need not have their separator.
fn names(line: &Line, shape: &Shape) -> Option<Vec<String>> {
    let text = bare(line);
    // Names with spaces in them may be parted by several.
    let wide = text.trim().replace("  ", "\t");
    let own = (text, shape.separator);
    let others = Separator::ALL.map(|separator| (text, separator));
    let mut ways = [own, (&wide, Separator::Mark('\t'))].into_iter().chain(others).enumerate();
    ways.find_map(|(way, (text, separator))| {
        let is_own = way == 0 && separator != Separator::Spaces;
        let mut names = split(text, separator);
        let count = names.iter().filter(|name| !name.is_empty()).count();
        // Runs of tabs may only align the names.
        let has_all = count == shape.width && names.first().is_some_and(|name| !name.is_empty());
        if separator == Separator::Spaces {
            // `rho 0.5` is a title.
            if matches!(&names[..], [_, value] if number(value).is_some()) {
                return None;
            }
            names.retain(|word| word != "in");
            names.dedup_by(|word, name| {
                is_unit(word).then(|| *name += &format!(" {word}")).is_some()
            });
        } else if way == 1 || has_all && shape.separator == Separator::Mark('\t') {
            names.retain(|name| !name.is_empty());
        }
        // The last column may lack its name, but a title is not followed by empty names.
        let kept = if count > 1 { shape.numeric } else { 0 };
        while names.len() > kept && names.pop_if(|name| name.is_empty()).is_some() {}
        if shape.has_counter && names.len() + 1 == shape.numeric && count >= names.len() {
            names.insert(0, String::new());
        }
        let most = if is_own { shape.width + MAX_EMPTY } else { shape.width };
        if !(shape.numeric.max(2)..=most).contains(&names.len()) {
            return None;
        }
        // A sentence in a comment, or one that only another separator splits, must prove itself.
        let is_plain = way == 0 && !is_comment(line);
        let known = Vec::from_iter(names.iter().map(|name| Name::new(name)));
        let proves = known.iter().any(|name| name.is_axis() || name.is_metric() && names.len() > 2);
        let is_pair = separator == Separator::Spaces && names.len() == 2;
        (is_plain || proves && (!is_pair || known.iter().all(Name::is_known))).then_some(names)
    })
}
