//! The tree of named values that JSON, a log or a listing of variables is read into.

use std::collections::HashMap;
use std::rc::Rc;

use serde_json::value::RawValue;

use super::cell::{Cell, MAX_CELLS, within};
use super::names::Name;
use crate::files::Parsed;
use crate::files::json::{each_member, lines_before};

/// Most brackets within each other.
pub(super) const MAX_DEPTH: usize = 32;

/// A single value, an array or an object.
#[derive(Clone)]
pub(super) struct Node<'a> {
    /// Empty for an item of an array.
    pub(super) key: Cell<'a>,
    /// What the key says.
    pub(super) name: Rc<Name>,
    pub(super) cell: Option<Cell<'a>>,
    pub(super) items: Vec<Self>,
}

impl<'a> Node<'a> {
    pub(super) fn is_named(&self) -> bool {
        !self.key.text.is_empty()
    }

    /// Whether it has items, which have no names and pass `test`.
    pub(super) fn is_array_of(&self, test: impl Fn(&Self) -> bool) -> bool {
        !self.items.is_empty() && self.items.iter().all(|item| !item.is_named() && test(item))
    }

    pub(super) fn is_vector(&self) -> bool {
        self.is_array_of(|item| item.cell.is_some())
    }

    pub(super) fn is_matrix(&self) -> bool {
        self.is_array_of(Self::is_vector)
    }

    pub(super) fn is_x_list(&self) -> bool {
        (self.is_vector() && self.items.len() > 1 || self.is_matrix()) && self.name.is_x()
    }

    /// It and all that it holds, in the order of the file.
    pub(super) fn all(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || stack.pop().inspect(|it| stack.extend(it.items.iter().rev())))
    }

    pub(super) fn cells(&self) -> Vec<Cell<'a>> {
        self.all().filter_map(|node| node.cell.clone()).collect()
    }
}

/// The array of the `values` of JSON, each of which comes with its line.
pub(super) fn of_json(values: Vec<(usize, &RawValue)>) -> Parsed<Node<'_>> {
    let mut nodes = Nodes::default();
    let items: Parsed<_> = values.iter().map(|&(line, value)| nodes.json(value, line, 1)).collect();
    nodes.list(items?, values.first().map_or(1, |first| first.0))
}

/// Makes the nodes of one file. Equal keys share their [`Name`].
#[derive(Default)]
pub(super) struct Nodes {
    names: HashMap<String, Rc<Name>>,
    count: usize,
}

impl Nodes {
    pub(super) fn named<'a>(&mut self, key: Cell<'a>, value: Node<'a>) -> Node<'a> {
        let text = if key.number.is_some() { "" } else { &key.text };
        let name = self.names.entry(text.into()).or_insert_with(|| Name::new(text).into()).clone();
        Node { key, name, ..value }
    }

    pub(super) fn list<'a>(&mut self, items: Vec<Node<'a>>, line: usize) -> Parsed<Node<'a>> {
        self.count(1, line)?;
        let name = self.names.entry(String::new()).or_default().clone();
        Ok(Node { key: Cell::new("", line), name, cell: None, items })
    }

    pub(super) fn single<'a>(&mut self, cell: Cell<'a>) -> Parsed<Node<'a>> {
        let node = self.list(Vec::new(), cell.line)?;
        Ok(Node { cell: Some(cell), ..node })
    }

    /// Counts nodes against the limit.
    pub(super) fn count(&mut self, more: usize, line: usize) -> Parsed<()> {
        self.count += more;
        within(self.count, MAX_CELLS, "cells", line)
    }

    /// The tree of a value of JSON, which begins on `line` within `depth` brackets.
    fn json<'a>(&mut self, value: &'a RawValue, line: usize, depth: usize) -> Parsed<Node<'a>> {
        let mut rest = value.get();
        if !rest.starts_with(['[', '{']) {
            return self.single(Cell::of_json(rest, line));
        }
        within(depth, MAX_DEPTH, "brackets in each other", line)?;
        let (mut items, mut own_line) = (Vec::new(), line);
        each_member(value.get(), |key, value| {
            own_line += lines_before(value.get(), &mut rest);
            let item = self.json(value, own_line, depth + 1)?;
            items.push(self.named(Cell::of_json(key.map_or("", RawValue::get), own_line), item));
            Ok(())
        })?;
        self.list(items, line)
    }
}
