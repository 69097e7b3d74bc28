//! A figure's numbers: simulating them, and the CSV file that keeps them.

use shared::report::{Content, Curve, Figure, HeatMap, Panel, Source, Table};
use shared::simulation::Row;

use crate::failure::Result;
use crate::run::{Runner, watched_rows};

/// A curve's name in the `curve` column: its label, after its panel's title if there are several.
fn stored_label(panels: &[Panel], panel: &Panel, curve: &Curve) -> String {
    match panels.len() {
        1 => curve.label.trim().into(),
        _ => format!("{}: {}", panel.title, curve.label).trim().into(),
    }
}

/// Those of a figure's `rows` that one of its `panels` draws, under the labels of its curves.
pub(crate) fn panel_rows(panels: &[Panel], panel: &Panel, rows: &[Row]) -> Vec<Row> {
    let mut own = Vec::new();
    for curve in &panel.curves {
        let (label, first) = (stored_label(panels, panel, curve), own.len());
        own.extend(rows.iter().filter(|row| row.curve == label).cloned());
        own[first..].iter_mut().for_each(|row| row.curve.clone_from(&curve.label));
    }
    own
}

pub(super) fn labelled_curves(figure: &Figure) -> Vec<(String, &Curve)> {
    match &figure.content {
        Content::Chart(panels) => panels
            .iter()
            .flat_map(|panel| {
                panel.curves.iter().map(|curve| (stored_label(panels, panel, curve), curve))
            })
            .collect(),
        _ => figure.curves().into_iter().map(|curve| (curve.label.trim().into(), curve)).collect(),
    }
}

/// The rows that the figure draws or, if it is evidence, that claims may read.
pub(crate) fn simulate(figure: &Figure, seed: u64, runner: &mut Runner) -> Result<Vec<Row>> {
    let mut all = Vec::new();
    for (label, curve) in labelled_curves(figure) {
        let mut rows = match (&curve.source, curve.sweep()) {
            (Source::Formula(rows), _) => rows.clone(),
            (_, Some(sweep)) => runner.run(&label, sweep, seed)?,
            _ => Vec::new(),
        };
        if let (Content::Chart(_), Source::Sweep(sweep) | Source::Mirrored(sweep)) =
            (&figure.content, &curve.source)
        {
            rows = watched_rows(sweep, &rows).into_iter().cloned().collect();
        }
        rows.iter_mut().for_each(|row| row.curve.clone_from(&label));
        all.append(&mut rows);
    }
    Ok(all)
}

/// Why `rows` are not what [`simulate`] gives for the figure, if they are not.
pub(super) fn misfit(figure: &Figure, rows: &[Row]) -> Option<String> {
    labelled_curves(figure).into_iter().find_map(|(label, curve)| {
        let mut own = rows.iter().filter(|row| row.curve == label).peekable();
        if own.peek().is_none() {
            return Some(format!("it lacks the curve '{label}'"));
        }
        let fits = curve.sweep().is_none_or(|sweep| own.all(|row| sweep.gives(row)));
        (!fits).then(|| {
            format!("the curve '{label}' was run with other settings, points or stop rule")
        })
    })
}

/// The text of the figure's CSV file; a diagram has none.
pub(super) fn csv(figure: &Figure, rows: &[Row]) -> Result<Option<String>> {
    Ok(match &figure.content {
        Content::Chart(_) | Content::Evidence(_) => Some(Row::to_csv(rows)?),
        Content::HeatMaps(maps) => Some(entries(maps).to_csv()?),
        Content::Table(table) => Some(table.to_csv()?),
        _ => None,
    })
}

fn entries(maps: &[HeatMap]) -> Table {
    let mut table = Table::new(["map", "row", "column", "value"]);
    for map in maps {
        for (row, values) in map.rows.iter().enumerate() {
            for (column, value) in values.iter().enumerate() {
                // Six digits, so that the last bits of a maths library do not reach the file.
                let value = format!("{:.5e}", value + 0.0);
                table = table.row([map.title.clone(), row.to_string(), column.to_string(), value]);
            }
        }
    }
    table
}
