//! Curve files: the tables of other simulators, digitisers and spreadsheets.
//!
//! The text loses its [`decoration`], and of a [`tex`] picture each plot is read alone. JSON, or the
//! [`tokens`] of a [`listing`] or a [`log`], make a [`tree`], whose [`records`] and [`lists`] make
//! tables. Any other text is cut into [`blocks`] of rows, each a [`table`] under its [`header`].
//! The [`names`] of a table tell which [`columns`] hold the [`points`]. Every [`cell`] knows its place
//! in the text, so the [`ledger`] can name what is left over. `docs/curve-files.md` has the rules.

mod blocks;
mod cell;
mod columns;
mod decoration;
#[cfg(test)]
mod generated_tests;
mod header;
mod ledger;
mod listing;
mod lists;
mod log;
mod names;
mod points;
mod records;
#[cfg(test)]
pub(super) mod samples;
mod table;
#[cfg(test)]
mod tests;
mod tex;
mod tokens;
mod tree;

use std::collections::HashSet;

use shared::simulation::Metric;

use super::sheet::fault;
use super::{Parsed, json};
use crate::console::listed;
use crate::family::MAX_CURVES;
use cell::{mentions_number, within};
use columns::Pick;
pub(crate) use columns::Wanted;
use ledger::Ledger;
pub(crate) use points::Point;
use table::Table;

/// Most points of one file.
const MAX_POINTS: usize = 100_000;
/// Most columns of a table.
const MAX_COLUMNS: usize = 1000;

/// One curve of a curve file.
pub(crate) struct Overlay {
    /// Its entry in the legend.
    pub(crate) label: String,
    /// The flag that sweeps its x, if the file says what x is.
    pub(crate) x_name: Option<&'static str>,
    /// What y is, if the file says so.
    pub(crate) metric: Option<Metric>,
    /// One at least, in the order of the file.
    pub(crate) points: Vec<Point>,
}

type Notes = Vec<String>;
type Overlays = Parsed<Vec<Overlay>>;
type Places = Parsed<Vec<usize>>;

/// A curve with all that the file calls it. Its label, if any, serves if it stays alone.
struct Found {
    overlay: Overlay,
    /// The path of its column, the name of that column, and what tells its rows from the others.
    names: [Vec<String>; 2],
}

/// The curves in `text`, one at least. `stem` names those that the text does not.
pub(super) fn parse(text: &str, stem: &str, wanted: &Wanted, notes: &mut Notes) -> Overlays {
    let text = &decoration::strip(text, notes);
    let (mut ledger, mut found) = (Ledger { text, ..Ledger::default() }, Vec::new());
    let plots = tex::plots(text);
    let whole = plots.is_empty().then(|| tex::Plot { text, ..tex::Plot::default() });
    for plot in plots.iter().chain(&whole) {
        let tables = tables(plot.text, &mut ledger)?;
        let none = fault(ledger.line_of(plot.text), "this plot lists no points, and is left out");
        ledger.note_if(tables.is_empty() && whole.is_none(), none);
        ledger.titles.extend(plot.legend);
        let wanted = Wanted { columns: wanted.columns.or(plot.columns.as_deref()), ..*wanted };
        for mut table in tables {
            within(table.columns.len(), MAX_COLUMNS, "columns", table.line())?;
            let picks = columns::choose(&table, &wanted)?;
            plot.name(&mut table, &picks);
            let left_out = add(&table, &picks, &mut found, &mut ledger)?;
            let choice = choice(&table, &picks, left_out);
            ledger.notes.extend(choice.filter(|_| wanted.columns.is_none()));
        }
    }
    if found.is_empty() {
        let cause = "no line holds two numbers x and y, or the header row of a result file";
        return Err(format!("{cause}: write a table under a header such as snr,ber"));
    }
    let overlays = labelled(found, stem);
    let labels = Vec::from_iter(overlays.iter().map(|overlay| overlay.label.as_str()));
    let count = labels.len();
    ledger.note_if(count > 1, format!("it holds {count} curves: {}", listed(&labels)));
    notes.extend(ledger.close(&labels));
    for Overlay { points, metric, .. } in &overlays {
        if let Some((own, asked)) = metric.zip(wanted.metric).filter(|(own, asked)| own != asked) {
            notes.push(format!("it shows {own}, though --metric asks for {asked}"));
        }
        let advice = "if another curve begins there, put an empty line above it";
        let turn = points::turns(points, &vec![0; points.len()]).into_iter().next();
        notes.extend(turn.map(|line| fault(line, format!("x repeats or turns back: {advice}"))));
    }
    Ok(overlays)
}

/// The tables of `text`, by the first reader that finds any.
fn tables<'a>(text: &'a str, ledger: &mut Ledger<'a>) -> Parsed<Vec<Table<'a>>> {
    // Among other numbers, JSON is one part of a log or a table.
    let json = json::embedded(text).filter(|json| !mentions_number(&text.replacen(json, "", 1)));
    let values = json.map(|json| json::values(ledger.text, json));
    let damage = values.clone().and_then(Result::err).filter(|_| text.contains("\":"));
    // What a reader settles counts only if it finds the curves.
    let mut trial = ledger.clone();
    let root = values.and_then(Result::ok).map(tree::of_json).transpose()?;
    let mut tables = root.map_or(Ok(Vec::new()), |root| lists::tables(&root, &mut trial))?;
    if tables.is_empty() {
        trial = ledger.clone();
        tables = lists::tables(&log::records(text, &mut trial)?, &mut trial)?;
    }
    if tables.is_empty() {
        return damage.map_or_else(|| header::tables(text, ledger), Err);
    }
    *ledger = trial;
    Ok(tables)
}

/// Adds the curves of `picks` to `found`. Returns the columns whose numbers are in none.
fn add(table: &Table, picks: &[Pick], found: &mut Vec<Found>, ledger: &mut Ledger) -> Places {
    let taken: HashSet<usize> = picks.iter().flat_map(Pick::places).collect();
    let spare: Vec<usize> = (0..table.columns.len()).filter(|at| !taken.contains(at)).collect();
    let mut left_out = Vec::new();
    for pick in picks {
        left_out.clone_from(&spare);
        let all = points::read(table, pick, picks.len() > 1, ledger)?;
        let count = found.iter().map(|it| it.overlay.points.len()).sum::<usize>() + all.len();
        within(count, MAX_POINTS, "points", all.last().map_or(1, |last| last.line))?;
        let none = fault(table.line(), format!("{} has no points", pick.call(table)));
        ledger.note_if(all.is_empty(), none);
        let parts = points::part(table, &mut left_out, all);
        within(found.len() + parts.len(), MAX_CURVES, "curves", table.line())?;
        found.extend(parts.into_iter().map(|part| curve(table, pick, part)));
    }
    // The spare columns name curves, or the user has passed them over, or a note names them.
    // A log's titles are no column that the user could know by its name.
    let is_own = |at: &usize| table.columns[*at].name.text != "title";
    let cells = |at: &usize| table.columns[*at].cells.iter().map(|cell| cell.source);
    spare
        .into_iter()
        .filter(is_own)
        .flat_map(|at| cells(&at))
        .for_each(|source| ledger.settle(source));
    left_out.retain(|at| is_own(at) && cells(at).any(mentions_number));
    Ok(left_out)
}

/// Says which columns were taken and which `left_out`, unless all were taken in the plain way.
fn choice(table: &Table, picks: &[Pick], left_out: Vec<usize>) -> Option<String> {
    let is_plain = |pick: &Pick| pick.x < pick.y && pick.trials.is_none() && !table.is_transposed;
    let joined = |mut names: Vec<String>| {
        names.dedup();
        names.join(", ")
    };
    let ys = joined(picks.iter().map(|pick| pick.call(table)).collect());
    let xs = joined(picks.iter().map(|pick| table.call(pick.x)).collect());
    let others = match joined(left_out.into_iter().map(|at| table.call(at)).collect()) {
        names if !names.is_empty() => format!(", and left out {names}"),
        none => (!picks.iter().all(is_plain)).then_some(none)?,
    };
    Some(format!("took {ys} over {xs}{others}; --columns picks others"))
}

fn curve(table: &Table, pick: &Pick, (rows, points): points::Part) -> Found {
    let (x, y) = (&table.columns[pick.x], &table.columns[pick.y]);
    let is_one_of_many = table.columns.iter().filter(|column| column.is_numeric()).count() > 2;
    let is_own_name = pick.trials.is_none() && !y.name.is_known() && !y.name.text.is_empty();
    let own_name = (is_one_of_many && is_own_name).then(|| y.name.text.clone());
    let label = table.legend.clone().or(own_name).unwrap_or_default();
    // Whatever their name, the numbers may be logarithms, or the information of whole symbols.
    let is_share = |point: &Point| (0.0..=1.0).contains(&point.y);
    let metric = pick.metric(table).filter(|metric| match metric.is_information() {
        true => points.iter().all(is_share),
        false => points.iter().any(|point| is_share(point) && point.y > 0.0),
    });
    let overlay = Overlay { label, x_name: x.name.flag(), metric, points };
    Found { overlay, names: [y.path.clone(), vec![y.name.text.clone(), rows]] }
}

/// Labels several curves by the names that tell them apart, and by numbers if none do.
fn labelled(found: Vec<Found>, stem: &str) -> Vec<Overlay> {
    let depth = found.iter().map(|curve| curve.names[0].len()).max().unwrap_or(0);
    let kind = |(list, at): (usize, usize)| {
        Vec::from_iter(found.iter().map(|it| it.names[list].get(at).map_or("", String::as_str)))
    };
    let mut kinds = Vec::from_iter((0..depth).map(|at| (0, at)).chain([(1, 0), (1, 1)]).map(kind));
    // Names that all curves have come first: a title above the first block may be the file's.
    kinds.sort_by_key(|names| names.contains(&""));
    let distinct = |labels: &[String]| labels.iter().collect::<HashSet<_>>().len();
    let labels = kinds.iter().fold(vec![String::new(); found.len()], |labels, names| {
        let join = |(label, name)| format!("{label}, {name}").trim_matches([',', ' ']).to_owned();
        let longer = Vec::from_iter(labels.iter().zip(names).map(join));
        if distinct(&longer) > distinct(&labels) { longer } else { labels }
    });
    let overlay = |(at, (curve, label)): (usize, (Found, &String))| {
        let label = match labels.iter().filter(|other| *other == label).count() {
            _ if labels.len() == 1 && curve.overlay.label.is_empty() => stem.into(),
            _ if labels.len() == 1 => curve.overlay.label,
            _ if label.is_empty() => format!("{stem} {at}"),
            1 => label.clone(),
            _ => format!("{label} {at}"),
        };
        Overlay { label, ..curve.overlay }
    };
    (1..).zip(found.into_iter().zip(&labels)).map(overlay).collect()
}
