//! Named columns of cells: what every kind of curve file is read into.

use super::cell::{Cell, is_bound};
use super::names::Name;
use crate::files::sheet::{fault, is_missing, shown};

#[derive(Default)]
pub(super) struct Table<'a> {
    pub(super) columns: Vec<Column<'a>>,
    /// What the file says outright that its curve is called.
    pub(super) legend: Option<String>,
    /// Whether the columns are the file's rows.
    pub(super) is_transposed: bool,
}

#[derive(Clone, Default)]
pub(super) struct Column<'a> {
    pub(super) name: Name,
    /// The names of what it stands in, the outermost first: a title, a group, the keys of JSON.
    pub(super) path: Vec<String>,
    pub(super) cells: Vec<Cell<'a>>,
}

impl Column<'_> {
    pub(super) fn numbers(&self) -> impl Iterator<Item = f64> + Clone {
        self.cells.iter().filter_map(|cell| cell.number)
    }

    pub(super) fn is_numeric(&self) -> bool {
        self.numbers().next().is_some()
    }

    /// Whether its numbers could be error rates.
    pub(super) fn holds_rates(&self) -> bool {
        are_rates(&self.cells) && self.is_numeric()
    }

    /// Whether its numbers are whole, and too large for rates.
    pub(super) fn holds_counts(&self) -> bool {
        self.numbers().all(|number| number.fract() == 0.0) && !are_rates(&self.cells)
    }

    /// Whether it counts the rows, from 0 or from 1.
    pub(super) fn counts_rows(&self) -> bool {
        let counts = |from| (from..).zip(&self.cells).all(|(n, it)| it.number == Some(n as f64));
        counts(0) || counts(1)
    }

    /// Its name behind the end of its path, for a message.
    pub(super) fn full_name(&self) -> String {
        let names = self.path.last().into_iter().chain([&self.name.text]);
        let keys = names.filter(|name| !name.is_empty());
        shown(&Vec::from_iter(keys.cloned()).join(" "))
    }

    /// The refusal of a column that is not as long as its `x`.
    pub(super) fn misfit(&self, x: &Self) -> String {
        let [(y, own), (x, theirs)] = [self, x].map(|it| (it.full_name(), it.cells.len()));
        let cause = format!("{y} has {own} numbers, but {x} has {theirs}");
        fault(self.cells[0].line, format!("{cause}: give each x its y, or NaN"))
    }

    /// Whether it is an x axis by its name. `SIR 5 dB` above rates is the name of a curve.
    pub(super) fn is_axis(&self) -> bool {
        let name = &self.name;
        name.is_axis() || (name.axis.is_some() && !self.holds_rates() && !name.is_percent())
    }
}

impl<'a> Table<'a> {
    /// The table of `rows`, which are equally long. Without names, its curves may run along them.
    pub(super) fn of_rows(rows: Vec<Vec<Cell<'a>>>, names: &[String], path: &[String]) -> Self {
        let column = |name: &str, cells| Column { name: Name::new(name), path: path.into(), cells };
        let is_named = names.iter().any(|name| name.contains(char::is_alphabetic));
        if !is_named && runs_along_rows(&rows) {
            let start = rows[0].iter().take_while(|cell| cell.number.is_none()).count();
            let turn = |mut cells: Vec<Cell<'a>>| {
                let name = cells.drain(..start).rfind(|cell| !cell.text.is_empty());
                column(&name.unwrap_or_default().text, cells)
            };
            let columns = rows.into_iter().map(turn).collect();
            return Self { columns, is_transposed: true, legend: None };
        }
        let named = |at: usize| column(names.get(at).map_or("", String::as_str), Vec::new());
        let mut columns = Vec::from_iter((0..rows.first().map_or(0, Vec::len)).map(named));
        for row in rows {
            columns.iter_mut().zip(row).for_each(|(column, cell)| column.cells.push(cell));
        }
        Self { columns, ..Self::default() }
    }

    /// The line at which its rows begin.
    pub(super) fn line(&self) -> usize {
        self.columns.first().and_then(|column| column.cells.first()).map_or(1, |cell| cell.line)
    }

    /// What to call a column in a message.
    pub(super) fn call(&self, index: usize) -> String {
        match &self.columns[index].name.text {
            name if !name.is_empty() => name.clone(),
            _ => format!("{} {}", if self.is_transposed { "row" } else { "column" }, index + 1),
        }
    }
}

fn are_rates(cells: &[Cell]) -> bool {
    let is_rate = |cell: &Cell| cell.number.is_none_or(|number| (0.0..=1.0).contains(&number));
    cells.iter().all(|cell| is_rate(cell) || cell.is_percent())
}

/// Whether the first row is a sweep of three points or more, and the other rows hold its rates.
fn runs_along_rows(rows: &[Vec<Cell>]) -> bool {
    let [xs, curves @ ..] = rows else { return false };
    let start = xs.iter().take_while(|cell| cell.number.is_none()).count();
    let sweep = Vec::from_iter(xs[start..].iter().filter_map(|cell| cell.number));
    let is_value = |it: &Cell| it.number.is_some() || is_missing(&it.text) || is_bound(&it.text);
    let is_curve = |row: &Vec<Cell>| {
        let (names, row) = row.split_at(start);
        names.iter().all(|name| name.number.is_none()) && are_rates(row) && row.iter().all(is_value)
    };
    let is_sweep = sweep.is_sorted_by(|a, b| a < b) || sweep.is_sorted_by(|a, b| a > b);
    (is_sweep && sweep.len() > 2 && start + sweep.len() == xs.len())
        && (!curves.is_empty() && curves.iter().all(is_curve))
        && (!are_rates(&xs[start + 1..]) || (sweep.len() > 3 && curves.len() == 1))
}
