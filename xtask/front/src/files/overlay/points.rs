//! From the chosen columns of a table to points, and from points to curves.

use std::collections::HashMap;

use super::cell::{Cell, digits, is_bound};
use super::columns::Pick;
use super::ledger::Ledger;
use super::names::{LABELS, SCHEMES, short};
use super::table::Table;
use crate::console::listed;
use crate::files::Parsed;
use crate::files::sheet::{fault, is_missing};

/// A digitiser may put a rate of 1 a little higher, but not above this.
const MAX_RATE: f64 = 1.2;
/// Most columns that are tried for telling the curves of a table apart.
const MAX_KEYS: usize = 32;
const ADVICE: &str = "correct it, or remove the point";

type Points = Parsed<Vec<Point>>;

/// One point of a curve file.
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
    /// The low and the high end of its interval.
    pub(crate) ends: Option<[f64; 2]>,
    /// The line's number, for messages.
    pub(crate) line: usize,
    /// Its row in the table.
    row: usize,
}

/// The points in the columns of `pick`. With `has_gaps`, an empty cell needs no note: other
/// curves share the rows.
pub(super) fn read(table: &Table, pick: &Pick, has_gaps: bool, ledger: &mut Ledger) -> Points {
    let (xs, column, name) = (&table.columns[pick.x], &table.columns[pick.y], table.call(pick.y));
    let mut others = pick.places().map(|at| &table.columns[at]);
    others.find(|it| it.cells.len() != xs.cells.len()).map_or(Ok(()), |odd| Err(odd.misfit(xs)))?;
    let is_linear = xs.name.is_linear_ratio();
    let linear = format!("{} is linear, so it is converted to dB", table.call(pick.x));
    ledger.note_if(is_linear, linear);
    let places = if pick.is_percent { 2 } else { column.name.scaled_places().unwrap_or(0) };
    let scaled = format!("{name} has a factor in its name, so it is multiplied by 1e-{places}");
    ledger.note_if(places > 0 && !pick.is_percent, scaled);
    let (mut points, mut missing, mut bounds) = (Vec::new(), Vec::new(), Vec::new());
    for (row, y) in column.cells.iter().enumerate() {
        let cell = |place: usize| &table.columns[place].cells[row];
        if is_missing(&y.text) || is_bound(&y.text) {
            if !has_gaps || !y.text.is_empty() {
                if is_bound(&y.text) { &mut bounds } else { &mut missing }.push(y.line);
                let named = [cell(pick.x), y].into_iter().filter(|cell| cell.line == y.line);
                named.for_each(|cell| ledger.settle(cell.source));
            }
            continue;
        }
        let mut read = |cell, places| value(cell, places, ledger);
        let (mut x, line) = (read(cell(pick.x), 0)?, y.line);
        let refuse = |cause: String| Err(fault(line, format!("{cause}: {ADVICE}")));
        if is_linear && x <= 0.0 {
            return refuse(format!("x is said to be linear, but {x} has no value in dB"));
        } else if is_linear {
            x = 10.0 * x.log10();
        }
        let mut y = read(y, places)?;
        if let Some(trials) = pick.trials.map(|place| read(cell(place), 0)).transpose()? {
            if trials <= 0.0 || !(0.0..=trials).contains(&y) {
                return refuse(format!("there cannot be {y} errors in {trials} trials"));
            }
            y /= trials;
        }
        let mut ends = None;
        if let Some(cells) = pick.ends.map(|ends| ends.map(cell))
            && !cells.iter().any(|cell| is_missing(&cell.text))
        {
            let (low, high) = (read(cells[0], places)?, read(cells[1], places)?);
            if !(low..=high).contains(&y) {
                return refuse(format!("{y} is outside its interval, {low} to {high}"));
            }
            ends = Some([low, high]);
        }
        points.push(Point { x, y, ends, line, row });
    }
    for (mut lines, cause) in [(missing, "NaN or empty"), (bounds, "only a bound")] {
        lines.dedup();
        let note = format!("line {}: {name} is {cause}, so left out", listed(&lines));
        ledger.note_if(!lines.is_empty(), note);
    }
    if pick.is_percent || column.cells.iter().any(Cell::is_percent) {
        ledger.notes.push(format!("{name} is in per cent, so it is divided by 100"));
    } else if let Some(point) = points.iter().find(|point| point.y > MAX_RATE) {
        let (x, y) = (pick.x + 1, pick.y + 1);
        let percent = format!("if it is in per cent say --columns {x},{y}%");
        let swapped = format!("if it is x say --columns {y},{x}");
        let doubt = format!("{} is no error rate: {percent}, and {swapped}", point.y);
        match column.name.metric {
            Some(metric) if metric.is_information() => {}
            _ if column.name.is_metric() => return Err(fault(point.line, doubt)),
            _ => ledger.notes.push(fault(point.line, doubt)),
        }
    }
    Ok(points)
}

/// The number in `cell` with its point so many `places` to the left. It is thereby accounted for.
fn value(cell: &Cell, places: usize, ledger: &mut Ledger) -> Parsed<f64> {
    let plain = ledger.numbers.read(digits(&cell.text));
    let plain = plain.map_err(|cause| fault(cell.line, format!("{cause}: {ADVICE}")))?;
    let number = cell.number.unwrap_or(plain);
    ledger.settle(cell.source);
    // Moving the decimal point in the text keeps 4.1 % from becoming 0.040999...
    let places = if cell.is_percent() { 2 } else { places };
    Ok(if places > 0 { format!("{number}e-{places}").parse().unwrap_or(number) } else { number })
}

/// A curve's points, with what tells its rows from the others.
pub(super) type Part = (String, Vec<Point>);

/// Parts the points of a table that lists several curves, one below the other or in turns, by the
/// columns that are `spare`. Those that serve are spare no more.
pub(super) fn part(table: &Table, spare: &mut Vec<usize>, points: Vec<Point>) -> Vec<Part> {
    // Numbers the curves anew, so that rows that differ at `place` are in different ones.
    let refined = |curves: &[usize], place: usize| {
        let mut seen = HashMap::new();
        let number = |(point, curve): (&Point, &usize)| {
            let next = seen.len();
            *seen.entry((*curve, &table.columns[place].cells[point.row].text)).or_insert(next)
        };
        (points.iter().zip(curves).map(number).collect::<Vec<usize>>(), seen.len())
    };
    let mut curves = vec![0; points.len()];
    let mut faults = turns(&points, &curves).len();
    let is_label = |at: usize| [LABELS, SCHEMES].iter().any(|it| table.columns[at].name.is(it));
    let mut keys = Vec::from_iter(spare.iter().copied().filter(|&at| faults > 0 || is_label(at)));
    keys.retain(|&at| points.iter().all(|point| point.row < table.columns[at].cells.len()));
    keys.truncate(MAX_KEYS);
    keys.sort_by_cached_key(|&place| (!is_label(place), refined(&curves, place).1));
    let sizes = 2..=points.len().div_ceil(2);
    keys.retain(|&at| {
        let (finer, count) = refined(&curves, at);
        let left = turns(&points, &finer).len();
        let helps = sizes.contains(&count) && (left < faults || is_label(at));
        if helps {
            (curves, faults) = (finer, left);
        }
        helps
    });
    spare.retain(|at| !keys.contains(at));
    let name = |point: &Point| {
        let parts = keys.iter().map(|&place| {
            let (column, cell) = (&table.columns[place], &table.columns[place].cells[point.row]);
            let text = short(&cell.text);
            let needs_name = cell.number.is_some() && !column.name.is(LABELS);
            if needs_name { format!("{} {text}", table.call(place)) } else { text }
        });
        parts.collect::<Vec<_>>().join(", ")
    };
    let mut parted: Vec<(String, Vec<Point>)> = Vec::new();
    for (point, curve) in points.into_iter().zip(curves) {
        if curve == parted.len() {
            parted.push((name(&point), Vec::new()));
        }
        parted[curve].1.push(point);
    }
    parted
}

/// The lines at which x stops or turns back, if each point is on the curve of that number.
pub(super) fn turns(points: &[Point], curves: &[usize]) -> Vec<usize> {
    // For each curve, its last x and the direction of its first step.
    let mut state = HashMap::new();
    let turning = points.iter().zip(curves).filter(|(point, curve)| {
        let Some((last, direction)) = state.insert(**curve, (point.x, 0.0)) else { return false };
        let direction = if direction == 0.0 { point.x - last } else { direction };
        state.insert(**curve, (point.x, direction));
        (point.x - last) * direction <= 0.0
    });
    turning.map(|(point, _)| point.line).collect()
}
