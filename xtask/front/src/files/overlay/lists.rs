//! From a tree to tables. Each list of numbers joins the x of the smallest object that holds both,
//! whatever their order in the file.

use std::collections::{BTreeMap, HashSet};

use super::cell::{Cell, within};
use super::ledger::Ledger;
use super::names::{LABELS, Name, TRIALS, short};
use super::records;
use super::table::{Column, Table};
use super::tree::Node;
use crate::files::Parsed;
use crate::files::sheet::{fault, is_missing};

/// Most settings of an array's item that are tried for its name.
const MAX_SETTINGS: usize = 8;
const MAX_LISTS: usize = 5000;
/// Begins the key that an item of an array is given. No key of a file holds it.
const ITEM: char = '\n';

/// A vector or a matrix, and where it stands.
#[derive(Clone, Default)]
struct List<'a> {
    /// All its cells, row after row.
    column: Column<'a>,
    /// The keys that lead to the object that it belongs to.
    owner: Vec<String>,
    /// The label of the nearest object that has one.
    legend: Option<String>,
    /// The lengths of its rows, if it is a matrix.
    rows: Vec<usize>,
}

type Lists<'a> = Parsed<Vec<List<'a>>>;

/// The tables in `root`. If some show error rates, the others are left out.
pub(super) fn tables<'a>(root: &Node<'a>, ledger: &mut Ledger<'a>) -> Parsed<Vec<Table<'a>>> {
    let lists = List::default().collect(root, root.all().any(Node::is_x_list), ledger)?;
    let units = root.all().filter(|it| it.name.has("unit units scale"));
    let mut units = units.filter_map(|it| Some(Name::new(&it.cell.as_ref()?.text)));
    if let Some(unit) = units.find(|unit| unit.is_percent() || unit.has("lin linear")) {
        let advice = "put it into the list's name, as in 'ber (%)' or 'snr (linear)'";
        ledger.notes.push(format!("the unit '{}' is not applied: {advice}", unit.text));
    }
    let mut xs = Vec::from_iter(lists.iter().filter(|it| it.column.name.is_x()));
    // Beside a clear x, a name such as `sir_5` above rates is that of a curve.
    let has_axis = xs.iter().any(|x| x.column.is_axis());
    xs.retain(|x| x.column.is_numeric() && x.rows.is_empty() && x.column.is_axis() == has_axis);
    let (mut tables, mut joined) = (Vec::new(), BTreeMap::<_, Table>::new());
    for list in &lists {
        let Column { name, cells, .. } = &list.column;
        let is_x = xs.iter().any(|x| std::ptr::eq(*x, list));
        let own_xs = if is_x { vec![list] } else { nearest(list, &xs)? };
        let mut fitting = own_xs.iter().map(|x| list.beside(x).map(|it| Some(&x.owner).zip(it)));
        let (is_pairs, is_measured) = (list.rows.first() == Some(&2), name.may_be_measured());
        let is_curve = |x: &List| name.is_metric() || is_measured && x.owner == list.owner;
        let (owner, columns) = match (fitting.find_map(Result::transpose), &own_xs[..]) {
            (Some(found), _) => found?,
            (_, [x, ..]) if is_curve(x) && cells.len() > 1 && !is_pairs => {
                return Err(list.column.misfit(&x.column));
            }
            _ if list.column.is_numeric() && !list.rows.is_empty() => {
                tables.push(list.matrix(&lists)?);
                continue;
            }
            (_, []) if !name.text.is_empty() => (&list.owner, vec![list.column.clone()]),
            _ => continue,
        };
        let x = own_xs.first().filter(|_| is_measured && !list.owner.starts_with(owner));
        ledger.notes.extend(x.map(|x| format!("lists without an x take {}", x.column.full_name())));
        let table = joined.entry(owner).or_default();
        table.columns.extend(columns);
        table.legend = list.legend.clone();
    }
    tables.extend(joined.into_values().filter_map(|table| tidy(table, ledger)));
    let is_result = |it: &Column| it.name.may_be_measured() || it.name.counts_errors();
    let shows_rates = |it: &Table| it.columns.iter().any(|it| is_result(it) || it.holds_rates());
    if tables.iter().any(shows_rates) {
        tables.retain(shows_rates);
    }
    tables.sort_by_key(|table| table.columns[0].cells.first().map(|it| it.source.as_ptr()));
    // The ledger would quote a list's numbers, but its name says more.
    let cells = tables.iter().flat_map(|table| &table.columns).flat_map(|column| &column.cells);
    let used = HashSet::<_>::from_iter(cells.map(|cell| cell.source.as_ptr()));
    let mut unused = Vec::from_iter(lists.iter().map(|list| &list.column));
    unused.retain(|it| it.is_numeric() && !it.name.text.is_empty() && it.name.text != "x");
    unused.retain(|it| !it.cells.iter().any(|cell| used.contains(&cell.source.as_ptr())));
    unused.iter().flat_map(|it| &it.cells).for_each(|cell| ledger.settle(cell.source));
    let names = Vec::from_iter(unused.iter().map(|it| it.full_name())).join(", ");
    ledger.note_if(!names.is_empty(), format!("left out, as no curves: the lists {names}"));
    Ok(tables)
}

/// Whether records hold a curve. The cells of a table's rows may look like names and numbers too.
fn is_log(lists: &[List]) -> bool {
    let numeric = Vec::from_iter(lists.iter().map(|it| &it.column).filter(|it| it.is_numeric()));
    let has_x = numeric.iter().any(|it| it.name.axis.is_some());
    let has_y = numeric.iter().any(|it| it.name.may_be_measured());
    let is_all_named = numeric.iter().all(|it| !it.name.text.is_empty());
    let is_likely = has_x && numeric.len() == 2 || is_all_named && (has_x || has_y);
    numeric.len() > 1 && (has_x && has_y || numeric[0].cells.len() > 1 && is_likely)
}

/// The lists of x that belong to the object which is nearest to that of `list` in the tree.
fn nearest<'l, 'a>(list: &List, xs: &[&'l List<'a>]) -> Parsed<Vec<&'l List<'a>>> {
    let closeness = |x: &List| {
        let shared = x.owner.iter().zip(&list.owner).take_while(|(a, b)| a == b).count();
        (shared, shared == x.owner.len())
    };
    let best = xs.iter().map(|x| closeness(x)).max();
    let found = Vec::from_iter(xs.iter().copied().filter(|x| Some(closeness(x)) == best));
    let differs = |x: &&&List| !x.column.numbers().eq(found[0].column.numbers());
    match found.iter().filter(|x| x.owner != found[0].owner).find(differs) {
        Some(other) if list.column.name.may_be_measured() => {
            let [own, a, b] = [list, found[0], other].map(|it| it.column.full_name());
            let cause = format!("the x of {own} could be {a} or {b}: put one beside it");
            Err(fault(list.column.cells[0].line, cause))
        }
        Some(_) => Ok(Vec::new()),
        None => Ok(found),
    }
}

/// `table` without what joined it in vain; `None` if no curve is left.
fn tidy<'a>(mut table: Table<'a>, ledger: &mut Ledger) -> Option<Table<'a>> {
    // A list that no other matches in length is a setting, such as the ends of a range.
    let lengths = Vec::from_iter(table.columns.iter().map(|it| it.cells.len()));
    table.columns.retain(|it| lengths.iter().filter(|&&n| n == it.cells.len()).count() > 1);
    // Maps share their keys. Beside a named x, those only count the rows.
    let has_x = table.columns.iter().any(|it| it.name.flag().is_some() && it.name.is_axis());
    let mut keys = Vec::new();
    let is_repeated = |it: &mut Column| {
        let is_x = it.name.text == "x";
        it.name = Name::new(if is_x && has_x { "index" } else { &it.name.text });
        is_x && std::mem::replace(&mut keys, it.numbers().collect()) == keys
    };
    let repeated = table.columns.extract_if(.., is_repeated);
    repeated.flat_map(|it| it.cells).for_each(|key| ledger.settle(key.source));
    let numeric = Vec::from_iter(table.columns.iter().filter(|it| it.is_numeric()));
    (numeric.len() > 1 && !numeric.iter().all(|it| it.name.is_axis())).then_some(table)
}

impl<'a> List<'a> {
    /// The lists in `node`. `self` has no cells, but says where the node stands.
    fn collect(mut self, node: &Node<'a>, has_x: bool, ledger: &mut Ledger<'a>) -> Lists<'a> {
        if node.is_vector() || node.is_matrix() {
            let mut list = self.list(&[], node.cells());
            list.rows = node.items.iter().map(|row| row.items.len()).collect();
            let is_flat = list.rows.len() == 1 || list.rows.iter().all(|&length| length < 2);
            let is_wrapped_x = node.name.is_axis() || node.name.is_x() && list.rows[0] > 2;
            list.rows.retain(|_| !is_flat && !is_wrapped_x);
            // Where there is no x, two numbers without a name are a point.
            let is_point = !has_x && list.column.cells.len() == 2;
            list.rows.extend((is_point && list.column.name.text.is_empty()).then_some(2));
            return Ok(vec![list]);
        }
        let are_points = records::are_points(node, has_x);
        self.take_names(node, are_points, ledger);
        let mut lists = Vec::new();
        if are_points {
            let (columns, mut owner) = (records::columns(node)?, self.owner.clone());
            // Maps of single values that stand side by side and have the same keys are one table.
            let is_map = node.items.iter().all(|item| item.cell.is_some());
            let keys = columns.iter().take(1).flat_map(|it| &it.1).map(|key| &*key.text);
            if let Some(last) = owner.last_mut().filter(|_| is_map) {
                *last = keys.fold(ITEM.into(), |all: String, key| all + key + ",");
            }
            for (keys, cells) in columns {
                lists.push(Self { owner: owner.clone(), ..self.list(&keys, cells) });
            }
            let has_y = lists.iter().any(|list| list.column.name.may_be_measured());
            lists.retain(|list| !has_y || !list.column.name.text.is_empty());
            let names = node.all().filter(|it| it.key.number.is_none());
            names.for_each(|it| ledger.settle(it.key.source));
            return Ok(if has_x || is_map || is_log(&lists) { lists } else { Vec::new() });
        }
        for (at, item) in node.items.iter().enumerate().filter(|it| it.1.cell.is_none()) {
            let mut inner = self.clone();
            let number = (node.items.len() > 1).then(|| format!("{ITEM}{at}"));
            inner.owner.extend(item.is_named().then(|| short(&item.key.text)).or(number));
            ledger.settle(item.key.source);
            lists.extend(inner.collect(item, has_x, ledger)?);
            within(lists.len(), MAX_LISTS, "lists", item.key.line)?;
        }
        Ok(lists)
    }

    /// Names this place by the label of `node`. An array's item has no key, so its settings and
    /// those of its members may have to tell it from the others: words before numbers.
    fn take_names(&mut self, node: &Node<'a>, are_points: bool, ledger: &mut Ledger<'a>) {
        let is_item = !are_points && self.owner.last().is_some_and(|key| key.starts_with(ITEM));
        let inner = node.items.iter().filter(|it| it.is_named()).flat_map(|it| &it.items);
        let members = node.items.iter().filter(|it| is_item || it.name.is(LABELS));
        let members = members.chain(inner.filter(|it| is_item && it.is_named()));
        let mut named = Vec::from_iter(members.filter_map(|it| Some((it, it.cell.as_ref()?))));
        named.retain(|(member, cell)| member.key.number.is_none() && !cell.source.is_empty());
        named.sort_by_key(|(member, cell)| (!member.name.is(LABELS), cell.number.is_some()));
        for (member, cell) in named.into_iter().take(MAX_SETTINGS) {
            let (key, text) = (&member.key.text, &cell.text);
            self.column.path.push(short(&match member.name.is(LABELS) {
                true if node.is_named() => format!("{}: {text}", node.key.text),
                false if cell.number.is_some() => format!("{key} {text}"),
                _ => text.to_string(),
            }));
            self.legend = member.name.is(LABELS).then(|| short(text)).or(self.legend.take());
            ledger.titles.push(cell.source);
        }
    }

    /// The list of `cells` that `keys` lead to from this place. The last key says what it holds,
    /// but in `"ber": {"mmse": ...}` an outer one does.
    fn list(&self, keys: &[String], cells: Vec<Cell<'a>>) -> Self {
        let mut owner = [&self.owner, keys].concat();
        let keys = owner.iter().enumerate().rev().filter(|(_, key)| !key.starts_with(ITEM));
        let mut names = keys.map(|(at, key)| (Some(at), Name::new(key)));
        let last = names.next().unwrap_or_default();
        let own = &last.1;
        let is_clear = own.is_known() || own.is_aside() || own.unit().is_some() || own.has(TRIALS);
        let outer = names.find(|(_, name)| !is_clear && (name.metric.is_some() || name.is_axis()));
        let (at, name) = outer.unwrap_or(last);
        at.into_iter().for_each(|at| _ = owner.remove(at));
        let keys = owner.iter().filter(|key| !key.starts_with(ITEM));
        let path = self.column.path.iter().chain(keys).cloned().collect();
        Self { column: Column { name, path, cells }, owner, ..self.clone() }
    }

    /// Its columns if it fits `x`: a matrix has one for each row, or for each column.
    fn beside(&self, x: &Self) -> Parsed<Option<Vec<Column<'a>>>> {
        let (Column { name, path, cells }, length) = (&self.column, x.column.cells.len());
        let width = self.rows.first().copied().unwrap_or(0);
        let column = |at: usize| cells[at..].iter().step_by(width).cloned().collect();
        let curves: Vec<Vec<Cell>> = match (self.rows.len() == length, width == length) {
            _ if cells.len() == length => return Ok(Some(vec![self.column.clone()])),
            (true, true) => {
                let cause = "is square, so its curves could be its rows or its columns: name each";
                return Err(fault(cells[0].line, format!("{} {cause}", self.column.full_name())));
            }
            _ if self.rows.iter().any(|&row| row != width) => return Ok(None),
            (false, true) => cells.chunks(width).map(Vec::from).collect(),
            (true, false) => (0..width).map(column).collect(),
            (false, false) => return Ok(None),
        };
        let name = |number| Name::new(&format!("{} {number}", name.text));
        let column = |(at, cells)| Column { name: name(at), path: path.clone(), cells };
        Ok(Some((1..).zip(curves).map(column).collect()))
    }

    /// The table of a matrix that holds both x and y. Its first row or a list of words among the
    /// `others` may name its columns, and pandas may have put x in an `index`.
    fn matrix(&self, others: &[Self]) -> Parsed<Table<'a>> {
        let (Column { name, path, cells }, width) = (&self.column, self.rows[0]);
        if let Some(odd) = self.rows.iter().find(|&&row| row != width) {
            let cause = format!("the rows in these brackets have {width} and {odd} numbers");
            return Err(fault(cells[0].line, format!("{cause}: fill them up with NaN")));
        }
        let is_word = |it: &Cell| it.number.is_none() && !is_missing(&it.text);
        let are_names = |cells: &&[Cell]| cells.len() == width && cells.iter().all(is_word);
        let mut beside = others.iter().filter(|it| it.owner == self.owner).map(|it| &it.column);
        let header = Some(&cells[..width]).filter(are_names);
        let names = match header.or(beside.clone().map(|it| &it.cells[..]).find(are_names)) {
            Some(cells) => cells.iter().map(|cell| cell.text.to_string()).collect(),
            None if width == 2 && name.metric.is_some() => vec!["x".into(), name.text.clone()],
            None => Vec::new(),
        };
        let rows = cells.chunks(width).skip(usize::from(header.is_some())).map(Vec::from);
        let path = [path, std::slice::from_ref(&name.text)].concat();
        let mut table = Table::of_rows(rows.collect(), &names, &path);
        let index = beside.find(|it| it.name.is("index") && it.cells.len() == self.rows.len());
        table.columns.splice(..0, index.cloned());
        Ok(Table { legend: self.legend.clone(), ..table })
    }
}
