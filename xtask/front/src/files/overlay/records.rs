//! Turns points that stand one after another in a tree into columns: an array of records, or the
//! members of a map from x.

use std::collections::HashMap;

use super::cell::{Cell, MAX_CELLS, within};
use super::names::{LAST_RANK, Name, short};
use super::tree::Node;
use crate::files::Parsed;

/// Most results that one name may list for one point, such as a rate for each pass.
const MAX_RESULTS: usize = 100;

/// Whether each item of `node` is a point, and not a curve or a group of curves. With `has_x_list`,
/// the file has an x for its lists.
pub(super) fn are_points(node: &Node, has_x_list: bool) -> bool {
    let inner = node.all().skip(1).filter_map(|inner| sweep(inner, has_x_list)).min();
    let is_flat = |it: &Node| it.cell.is_none() && !it.all().any(|it| it.is_array_of(|_| true));
    let has_rate = |it: &Node| it.items.iter().any(|it| it.cell.is_some() && it.name.is_metric());
    match sweep(node, has_x_list) {
        Some(own) => inner.is_none_or(|inner| own < inner) || node.is_array_of(has_rate),
        None => inner.is_none() && node.is_array_of(|it| is_flat(it) || has_rate(it)),
    }
}

/// If an x changes from one item of `node` to the next, its rank: the lowest is the likeliest.
fn sweep(node: &Node, has_x_list: bool) -> Option<usize> {
    let (mut firsts, mut ranks, mut holders) = (HashMap::new(), Vec::new(), 0);
    for item in node.items.iter().filter(|item| item.cell.is_none()) {
        let xs = Vec::from_iter(item.all().filter(|it| it.name.is_x() && it.cell.is_some()));
        holders += usize::from(!xs.is_empty());
        for x in xs {
            let value = x.cell.as_ref().and_then(|cell| cell.number);
            let changes = *firsts.entry(&x.key.text).or_insert(value) != value;
            ranks.extend(x.name.axis.filter(|_| changes));
        }
    }
    let is_series = holders > 1 && (holders == node.items.len() || node.is_array_of(|_| true));
    // Numbers may as well be the names of curves, as in `"16": {"ber": [...]}`.
    let is_curve = |it: &Node| {
        it.is_vector() && (has_x_list || it.key.number.is_none() && !it.name.may_be_measured())
    };
    let is_point = |it: &&Node| key_x(it).is_some() && !it.all().any(is_curve);
    let (points, others): (Vec<_>, Vec<_>) = node.items.iter().partition(is_point);
    let is_map = points.len() > others.len() && others.iter().all(|it| it.cell.is_some());
    let rank = ranks.into_iter().min().filter(|_| is_series).or(node.is_x_list().then_some(0));
    rank.or((is_map || node.is_matrix()).then_some(LAST_RANK))
}

/// The x that a key such as `4`, `4 dB` or `snr=4` gives, and its name.
fn key_x<'a>(node: &Node<'a>) -> Option<(&'a str, Cell<'a>)> {
    if node.key.number.is_some() {
        return Some(("x", node.key.clone()));
    }
    let (name, x) = node.key.source.split_once(['=', '_', ' ']).filter(|_| node.name.is_x())?;
    let x = Cell::new(x.trim_start_matches([' ', '=']), node.key.line);
    (x.number.is_some() && Name::new(name).is_axis()).then_some((name, x))
}

/// What leads to a value from its point.
type Keys = Vec<String>;
type Row<'a> = Vec<(Keys, Vec<Cell<'a>>)>;
type Nested<'n, 'a> = Vec<(&'n Node<'a>, Keys)>;

/// The columns of the points that are the items of `node`. Their keys, if any, are the first.
pub(super) fn columns<'a>(node: &Node<'a>) -> Parsed<Row<'a>> {
    let (mut columns, mut places, mut count) = (Row::new(), HashMap::new(), 0);
    let is_point = |it: &&Node| it.cell.is_none() || key_x(it).is_some();
    // The records still to be read, each with its keys and with the values that it inherits.
    let mut stack = Vec::from_iter(node.items.iter().filter(is_point).rev().map(|item| {
        let (name, key) = key_x(item).unwrap_or(("key", item.key.clone()));
        (item, Vec::new(), Vec::from_iter(item.is_named().then(|| (vec![name.into()], vec![key]))))
    }));
    while let Some((record, keys, mut row)) = stack.pop() {
        let mut nested = Vec::new();
        fields(record, keys, &mut row, &mut nested);
        // A record may leave its results to records within it.
        let is_result = |it: &(Keys, _)| it.0.last().is_some_and(|key| Name::new(key).is_metric());
        if !nested.is_empty() && !row.iter().any(is_result) {
            within(row.len() * nested.len(), MAX_CELLS, "cells", record.key.line)?;
            stack.extend(nested.into_iter().rev().map(|(inner, keys)| (inner, keys, row.clone())));
            continue;
        }
        let blank = Cell::new("", record.key.line);
        for (keys, cells) in row {
            let place = *places.entry(keys.clone()).or_insert(columns.len());
            columns.extend((place == columns.len()).then(|| (keys, Vec::new())));
            within(columns.len() * count, MAX_CELLS, "cells", blank.line)?;
            columns[place].1.resize(count, blank.clone());
            columns[place].1.extend(cells);
        }
        count += 1;
        columns.iter_mut().for_each(|column| column.1.resize(count, blank.clone()));
    }
    Ok(columns)
}

/// Adds the values of `node` to `row`, and the items of its arrays of records to `nested`.
fn fields<'n, 'a>(node: &'n Node<'a>, keys: Keys, row: &mut Row<'a>, nested: &mut Nested<'n, 'a>) {
    let with = |keys: &[String], key: String| [keys, &[key]].concat();
    if node.cell.is_some() || (node.is_vector() && node.items.len() == 1) {
        row.push((keys, node.cells()));
    } else if node.is_vector() {
        let (name, outer) = keys.split_last().map_or(("y", &keys[..]), |it| (it.0, it.1));
        let is_result = Name::new(name).may_be_measured() && node.items.len() <= MAX_RESULTS;
        let cells = (1..).zip(node.cells()).filter(|_| is_result);
        row.extend(cells.map(|(at, cell)| (with(outer, format!("{name} {at}")), vec![cell])));
    } else if !keys.is_empty() && node.is_array_of(|item| item.items.iter().any(Node::is_named)) {
        nested.extend(node.items.iter().map(|item| (item, keys.clone())));
    } else if !node.is_matrix() {
        node.items.iter().for_each(|it| fields(it, with(&keys, short(&it.key.text)), row, nested));
    }
}
