//! Gives a log the structure that it has no brackets for: an array of records.

use std::collections::HashSet;

use super::cell::Cell;
use super::header::title_in;
use super::ledger::Ledger;
use super::listing;
use super::tree::{Node, Nodes};
use crate::files::Parsed;

/// The records that the values of `text` make.
///
/// A record ends where a name comes again. The next one inherits what came before that name, such
/// as a setting. Where x goes back below a title or an empty line, the records get a new `title`.
pub(super) fn records<'a>(text: &'a str, ledger: &mut Ledger<'a>) -> Parsed<Node<'a>> {
    let (nodes, line) = (&mut Nodes::default(), ledger.line_of(text));
    let items = listing::parse(text, nodes, ledger)?;
    let lines: Vec<&str> = text.lines().collect();
    let (mut records, mut names) = (vec![Vec::<Node>::new()], HashSet::new());
    // For each record, the lines without values that stand above it or above its x.
    let (mut gaps, mut end) = (vec![&lines[..0]], line);
    for mut item in joined_rows(items, nodes)? {
        let gap = lines.get(end - line..item.key.line - line).unwrap_or_default();
        end = item.all().last().map_or(end, |last| last.key.line + 1);
        let is_object = item.items.iter().any(Node::is_named);
        if (item.is_named() || is_object) && !names.insert(item.key.text.clone()) {
            let last = &records[records.len() - 1];
            let again = last.iter().rposition(|it| it.key.text == item.key.text).unwrap_or(0);
            last[again + 1..].iter().for_each(|it| _ = names.remove(&it.key.text));
            nodes.count(last[..again].iter().flat_map(Node::all).count(), end)?;
            records.push(last[..again].into());
            gaps.push(gap);
        }
        let at = records.len() - 1;
        if let Some(title) = title_in(gap).filter(|_| !item.is_named() && item.is_matrix()) {
            item.key = Cell::new(title, item.key.line);
        } else if !gap.is_empty() && (records[at].is_empty() || item.name.is_x()) {
            gaps[at] = gap;
        }
        records[at].push(item);
    }
    let (mut last_x, mut title, mut count) = (None, Cell::default(), 0);
    let record = |(mut record, gap): (Vec<Node<'a>>, &[&'a str])| {
        let x = record.iter().rfind(|it| it.name.is_x()).and_then(|it| it.cell.as_ref()?.number);
        if x <= std::mem::replace(&mut last_x, x) && !gap.is_empty() || count == 0 {
            count += 1;
            let numbered = Cell { text: format!("curve {count}").into(), ..Cell::new("", line) };
            let own = title_in(gap).filter(|it| *it != title.text);
            ledger.titles.extend(own);
            title = own.map_or(numbered, |own| Cell::new(own, line));
        }
        let title = nodes.single(title.clone())?;
        record.push(nodes.named(Cell::new("title", line), title));
        let line = record[0].key.line;
        nodes.list(record, line)
    };
    let records = records.into_iter().zip(gaps).map(record).collect::<Parsed<_>>()?;
    nodes.list(records, line)
}

/// Makes one matrix of equally long lists that follow one another, as `(0, 0.1) (2, 0.04)` do, and
/// of lines such as `0: 0.1`.
fn joined_rows<'a>(items: Vec<Node<'a>>, nodes: &mut Nodes) -> Parsed<Vec<Node<'a>>> {
    let mut joined = Vec::<Node>::new();
    for mut item in items {
        let line = item.key.line;
        if let Some(y) = item.cell.take_if(|_| item.key.number.is_some()) {
            let pair = vec![nodes.single(item.key)?, nodes.single(y)?];
            item = nodes.list(pair, line)?;
        }
        let mut unnamed = |it: &Node<'a>| nodes.named(Cell::new("", it.key.line), it.clone());
        let goes_on = |last: &&mut Node| {
            let row = last.items.last().filter(|row| row.is_vector()).unwrap_or(last);
            row.is_vector() && row.items.len() == item.items.len() && row.key.line + 1 >= line
        };
        match joined.last_mut().filter(|_| !item.is_named() && item.is_vector()).filter(goes_on) {
            Some(last) if last.is_vector() => last.items = vec![unnamed(last), item],
            Some(last) => last.items.push(item),
            None => joined.push(item),
        }
    }
    Ok(joined)
}
