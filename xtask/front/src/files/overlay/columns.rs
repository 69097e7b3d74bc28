//! Which columns of a table make curves: those that `--columns` picks, or else the likely ones.

use std::cmp::Reverse;
use std::collections::HashSet;

use shared::simulation::Metric;

use super::cell::{Cell, is_bound, number};
use super::names::{ENDS, Name, QUALIFIERS, TRIALS};
use super::table::{Column, Table};
use crate::console::listed;
use crate::files::Parsed;
use crate::files::sheet::{fault, shown};

/// Numbers that span more than this factor, all below 1, look more like rates than like a sweep.
const RATE_SPAN: f64 = 20.0;

/// What is wanted of a curve file.
#[derive(Default)]
pub(crate) struct Wanted<'a> {
    /// The value of `--columns`.
    pub(crate) columns: Option<&'a str>,
    /// The value of `--metric`.
    pub(crate) metric: Option<Metric>,
    /// What the results beside it sweep.
    pub(crate) x_names: &'a [String],
    /// What they show.
    pub(crate) metrics: &'a [Metric],
}

/// The columns of one curve, by their places in the table.
pub(super) struct Pick {
    pub(super) x: usize,
    pub(super) y: usize,
    /// The low and the high end of its interval.
    pub(super) ends: Option<[usize; 2]>,
    pub(super) is_percent: bool,
    /// The column of trials, if y only counts the errors.
    pub(super) trials: Option<usize>,
}

impl Pick {
    fn new(table: &Table, x: usize, y: usize) -> Self {
        let name = &table.columns[y].name;
        // A bare `low` belongs to the column that it touches, and `ber_low` to BER wherever it is.
        let end = |end, near: [usize; 2]| {
            let is_kin = |it: &Column| it.name.cites(name) && it.path == table.columns[y].path;
            let mut columns = table.columns.iter().enumerate();
            columns.position(|(at, it)| {
                it.name.is_end_of(name, end) && (near.contains(&at) || is_kin(it))
            })
        };
        let (low, high) = (end(ENDS[0], [y + 1, y.max(1) - 1]), end(ENDS[1], [y + 1, y + 2]));
        let ends = low.zip(high).map(<[usize; 2]>::from);
        Self { x, y, ends, is_percent: name.is_percent(), trials: None }
    }

    pub(super) fn places(&self) -> impl Iterator<Item = usize> {
        [self.x, self.y].into_iter().chain(self.ends.into_iter().flatten()).chain(self.trials)
    }

    /// What it shows, if the names say so.
    pub(super) fn metric(&self, table: &Table) -> Option<Metric> {
        let y = &table.columns[self.y].name;
        self.trials.map_or(y.metric, |trials| table.columns[trials].name.unit().or(y.unit()))
    }

    /// What to call its y in a message.
    pub(super) fn call(&self, table: &Table) -> String {
        Vec::from_iter([self.y].into_iter().chain(self.trials).map(|at| table.call(at))).join(" / ")
    }
}

/// The curves of `table`.
pub(super) fn choose(table: &Table, wanted: &Wanted) -> Parsed<Vec<Pick>> {
    let Some(list) = wanted.columns else { return likely(table, wanted) };
    picked(table, list).map_err(|cause| fault(table.line(), format!("--columns: {cause}")))
}

/// Reads `X,Y,Y,...`, where each Y may be `Y%`, `Y:LOW:HIGH` or `ERRORS/TRIALS`.
fn picked(table: &Table, list: &str) -> Parsed<Vec<Pick>> {
    // A header may hold numbers too, so a number is a name only among other names.
    let by_number = !list.contains(char::is_alphabetic);
    let find = |word: &str| {
        let (word, columns) = (word.trim(), &table.columns);
        let name = Name::new(word);
        let those = |test: &dyn Fn(&Name) -> bool| -> Vec<usize> {
            (0..columns.len()).filter(|&at| !by_number && test(&columns[at].name)).collect()
        };
        let mut found = those(&|other| !word.is_empty() && other.text == word);
        if found.is_empty() {
            found = those(&|other| other.means(&name));
        }
        match (&found[..], word.parse::<usize>()) {
            (&[at], _) => Ok(at),
            (&[], Ok(number)) if (1..=columns.len()).contains(&number) => Ok(number - 1),
            ([], _) => Err(format!("there is no column {}: {}", shown(word), offer(table))),
            _ => Err(format!("{} names several, so give a number: {}", shown(word), offer(table))),
        }
    };
    let (x, ys) = list.split_once(',').ok_or("give x and y, as in --columns 1,2")?;
    let x = find(x)?;
    let pick = |word: &str| {
        if let Some((errors, trials)) = word.split_once('/').filter(|_| find(word).is_err()) {
            return Ok(Pick { trials: Some(find(trials)?), ..Pick::new(table, x, find(errors)?) });
        }
        let parts: Vec<&str> = word.split(':').collect();
        let (y, ends) = match parts[..] {
            [y, low, high] => (y.trim(), Some([find(low)?, find(high)?])),
            _ => (word.trim(), None),
        };
        let pick = Pick::new(table, x, find(y.trim_end_matches('%'))?);
        if pick.y == x {
            return Err(format!("{} cannot be both x and y", table.call(x)));
        }
        let is_percent = pick.is_percent || y.ends_with('%');
        Ok(Pick { ends: ends.or(pick.ends), is_percent, ..pick })
    };
    ys.split(',').map(pick).collect()
}

/// The columns to choose from, for a message.
fn offer(table: &Table) -> String {
    let entry = |(at, column): (usize, &Column)| format!("{} {}", at + 1, column.name.text);
    let entries = table.columns.iter().enumerate().map(|column| entry(column).trim().to_owned());
    let kind = if table.is_transposed { "rows" } else { "columns" };
    format!("the {kind} are {}", listed(&Vec::from_iter(entries)))
}

fn likely(table: &Table, wanted: &Wanted) -> Parsed<Vec<Pick>> {
    let columns = &table.columns;
    let is_named = columns.iter().any(|column| !column.name.text.is_empty());
    // A named column may be empty, as that of a curve without points.
    let is_void = |it: &Column| it.cells.iter().all(|it| it.text.is_empty() || is_bound(&it.text));
    let holds_values = |it: &Column| it.is_numeric() || (is_named && is_void(it));
    let places = Vec::from_iter((0..columns.len()).filter(|&at| holds_values(&columns[at])));
    let unclear = |line, cause: String| {
        fault(line, format!("{cause}: choose x and y with --columns ({})", offer(table)))
    };
    // Such a cell is what is left of lists or pairs that were cut at their spaces or commas.
    let is_cut = |cell: &&Cell| {
        let parts = cell.text.split(|c| " \t,;()[]{}".contains(c)).filter(|it| !it.is_empty());
        let is_row_label = cell.text.starts_with(['[', '(']) && cell.text.ends_with([']', ')']);
        let numbers = parts.map(number).collect::<Option<Vec<_>>>().unwrap_or_default();
        cell.number.is_none() && !numbers.is_empty() && !is_row_label
    };
    let unnamed = columns.iter().filter(|column| column.name.text.is_empty());
    if let Some(cell) = unnamed.flat_map(|column| &column.cells).find(is_cut) {
        let advice = "give each point a line of its own, or put each list in brackets that match";
        return Err(fault(cell.line, format!("{} is part of a list: {advice}", shown(&cell.text))));
    }
    let count = places.len();
    let may_be_x = |it: &Name| it.metric.is_none() && (count == 2 || !it.is("frames bits"));
    match places[..] {
        // Reading the points will say which cell is no number.
        [] | [_] if columns.len() > 1 => return Ok(vec![Pick::new(table, 0, 1)]),
        [] | [_] => return Err(fault(table.line(), "it has one column only: add one of x")),
        _ if !places.iter().any(|&at| may_be_x(&columns[at].name)) => {
            return Err(unclear(table.line(), "all columns are results, and none is x".into()));
        }
        [first, second] => return Ok(vec![pair(table, first, second)?]),
        [_, _, third, ..] if !is_named => {
            let cell = columns[third].cells.iter().find(|cell| cell.number.is_some());
            let cause = format!("expected the 2 cells x and y but found {count}, and no header");
            return Err(unclear(cell.map_or(1, |cell| cell.line), cause + " row names them all"));
        }
        _ => {}
    }
    let mut picks = Vec::new();
    for set in sets(table, &places) {
        let x = x_column(table, &set, wanted);
        let groups = set.chunk_by(|&a, &b| columns[a].path == columns[b].path);
        let counts = Vec::from_iter(groups.filter_map(|group| counted(table, group, x, wanted)));
        let mut ys = y_columns(table, &set, x, wanted).map_err(|it| unclear(table.line(), it))?;
        // Counts say what they are, so only a rate that says so too goes before them.
        if !counts.is_empty() && ys.iter().all(|&y| !columns[y].name.is_known()) {
            ys.retain(|&y| columns[y].name.has(QUALIFIERS));
            picks.extend(counts);
        }
        picks.extend(ys.into_iter().map(|y| Pick::new(table, x, y)));
    }
    let none = || unclear(table.line(), "no column is clearly a curve".into());
    Some(picks).filter(|picks| !picks.is_empty()).ok_or_else(none)
}

/// A rate from the counts of errors and of trials, if their names leave no doubt which they are.
fn counted(table: &Table, set: &[usize], x: usize, wanted: &Wanted) -> Option<Pick> {
    let name = |at: usize| &table.columns[at].name;
    let (errors, others): (Vec<usize>, _) = set.iter().partition(|&&at| name(at).counts_errors());
    let are_trials = |at: &&usize| name(**at).unit().is_some() || name(**at).has(TRIALS);
    let trials = Vec::from_iter(others.iter().filter(are_trials));
    let of_metric = |metric: Metric| {
        let is_own = |at: &&usize| name(**at).unit().map_or(trials.len() == 1, |it| it == metric);
        let [&errors] = Vec::from_iter(errors.iter().filter(is_own))[..] else { return None };
        let [&own] = Vec::from_iter(trials.iter().copied().filter(is_own))[..] else { return None };
        Some(Pick { trials: Some(own), ..Pick::new(table, x, errors) })
    };
    let usual = [wanted.metrics, &[Metric::Ber, Metric::Ser, Metric::Fer]].concat();
    wanted.metric.map_or(usual, |metric| vec![metric]).into_iter().find_map(of_metric)
}

/// Two columns are x and y, unless their names say otherwise.
fn pair(table: &Table, first: usize, second: usize) -> Parsed<Pick> {
    let (a, b) = (&table.columns[first], &table.columns[second]);
    let is_measured = a.name.may_be_measured();
    let (least, most) = (a.numbers().fold(1.0, f64::min), a.numbers().fold(0.0, f64::max));
    let looks_swapped = a.holds_rates() && b.numbers().any(|number| number > 1.0);
    let spans_decades = looks_swapped && least > 0.0 && most > RATE_SPAN * least;
    let is_swapped = match is_measured {
        true => b.name.is_axis() || looks_swapped,
        false => spans_decades && b.is_axis(),
    };
    if is_swapped && !a.is_axis() {
        return Ok(Pick::new(table, second, first));
    }
    if spans_decades && !a.is_axis() && !b.name.is_known() {
        let (a, b) = (first + 1, second + 1);
        let cause = "the first column looks like the rate and the second like x";
        let advice = format!("say --columns {b},{a} if that is so, or else --columns {a},{b}");
        return Err(fault(table.line(), format!("{cause}: {advice}")));
    }
    Ok(Pick::new(table, first, second))
}

/// The columns that share an x. Curves side by side each have their own, which their names pair
/// them with, as in `ber_a,ber_b,snr_a,snr_b`, or else their order, as in `X,Y,X,Y`.
fn sets(table: &Table, places: &[usize]) -> Vec<Vec<usize>> {
    let name = |at: usize| &table.columns[at].name;
    let axis = |at: usize| name(at).axis.filter(|_| table.columns[at].is_axis());
    let first = places.iter().find_map(|&at| axis(at));
    let is_x = |at: usize| first.is_some() && axis(at) == first;
    let (xs, ys): (Vec<usize>, Vec<usize>) = places.iter().partition(|&&at| is_x(at));
    let tag = |at| Some(name(at).text.rsplit(['_', ' ']).next()?.trim_start_matches(['x', 'y']));
    let by_name = |y: usize| xs.iter().position(|&x| tag(x) == tag(y));
    let is_by_name = (0..xs.len()).all(|x| ys.iter().any(|&y| by_name(y) == Some(x)));
    let is_y_first = places.chunks(2).all(|pair| matches!(*pair, [y, x] if !is_x(y) && is_x(x)));
    let mut sets = Vec::from_iter(xs.iter().map(|&x| vec![x]));
    sets.resize(xs.len().max(1), Vec::new());
    for &y in &ys {
        let in_order = xs.partition_point(|&x| x < y).saturating_sub(usize::from(!is_y_first));
        sets[by_name(y).filter(|_| is_by_name).unwrap_or(in_order)].push(y);
    }
    // Another SNR, such as a measured one, begins no curve unless one like the first stands by it.
    let has_metric = |set: &[usize]| set.iter().any(|&at| name(at).metric.is_some());
    sets.dedup_by(|set, last| {
        let (x, is_alike) = (name(set[0]), has_metric(set) == has_metric(last));
        let is_curve = x.words == name(xs[0]).words
            || set[1..].iter().any(|&y| x.cites(name(y)))
            || is_alike && (is_by_name || !x.is_aside());
        let is_apart = last.iter().any(|&at| !is_x(at)) || last[last.len() - 1] + 1 < set[0];
        let is_own = is_curve && set.len() > 1 && is_apart;
        (!is_own).then(|| last.append(set)).is_some()
    });
    sets.iter_mut().for_each(|set| set.sort_unstable());
    sets
}

/// Of several axes, the one that changes most; then that of the results, then the usual one.
fn x_column(table: &Table, set: &[usize], wanted: &Wanted) -> usize {
    let columns = &table.columns;
    let axes = set.iter().copied().filter(|&at| columns[at].is_axis());
    let best = axes.min_by_key(|&at| {
        let name = &columns[at].name;
        let values: HashSet<u64> = columns[at].numbers().map(f64::to_bits).collect();
        let is_shared = wanted.x_names.iter().any(|flag| name.flag() == Some(flag));
        let kind = (name.is_linear_ratio(), !is_shared, name.axis, !name.is_axis());
        (name.is_aside(), Reverse(values.len()), kind)
    });
    let first = &columns[set[0]];
    let is_index = (first.name.is_aside() || first.name.text.is_empty()) && first.counts_rows();
    let rest = set.iter().copied().skip(usize::from(is_index));
    let is_sweep = |at: &usize| !columns[*at].holds_rates() && !columns[*at].name.is_known();
    let sweep = rest.take(2).find(is_sweep).filter(|_| is_index || first.name.is_known());
    best.or(sweep).unwrap_or(set[0])
}

/// The columns of one metric; else those called y or value; else all that could be curves.
fn y_columns(table: &Table, set: &[usize], x: usize, wanted: &Wanted) -> Parsed<Vec<usize>> {
    let column = |at: usize| &table.columns[at];
    let mut rest: Vec<usize> = set.iter().copied().filter(|&at| at != x).collect();
    if rest.len() == 1 {
        return Ok(rest);
    }
    rest.retain(|&at| !column(at).is_axis() && !column(at).name.is_aside());
    let ends = Vec::from_iter(rest.iter().filter_map(|&y| Pick::new(table, x, y).ends).flatten());
    rest.retain(|at| !ends.contains(at) && !column(*at).name.text.is_empty());
    let metrics: Vec<Metric> = rest.iter().filter_map(|&at| column(at).name.metric).collect();
    if let Some(metric) = wanted.metric.filter(|it| !metrics.is_empty() && !metrics.contains(it)) {
        return Err(format!("no column holds {metric}"));
    }
    let liked = [wanted.metric.as_slice(), wanted.metrics, &[Metric::Ber], &metrics].concat();
    let metric = liked.into_iter().find(|it| metrics.contains(it));
    let is_chosen = |it: &Name| if metric.is_some() { it.metric == metric } else { it.is_value() };
    let is_plain = |name: &Name| is_chosen(name) && (name.is_metric() || name.is_value());
    // Unless a column is simply called BER, a name like `theory` is a curve's too.
    let takes_others = !rest.iter().any(|&at| is_plain(&column(at).name));
    let has_axis = column(x).is_axis();
    let is_curve = |it: &Column| {
        let is_percent = it.name.is_percent();
        let may_be = it.holds_rates() || if has_axis { !it.holds_counts() } else { is_percent };
        // A number that never changes is a setting, unless it is the 0 of a curve without errors.
        let first = it.numbers().next().filter(|&first| first != 0.0);
        let is_setting = it.numbers().count() > 2 && it.numbers().all(|own| Some(own) == first);
        let is_same_kind = metrics.is_empty() || it.name.has(QUALIFIERS);
        may_be && is_same_kind && !is_setting && it.name.metric.is_none()
    };
    rest.retain(|&at| is_chosen(&column(at).name) || (takes_others && is_curve(column(at))));
    Ok(rest)
}
