//! A row for each pass.

use shared::inspection::Inspection;
use shared::probe::{Signals, Value, name};
use shared::report::Table;

use super::signals::estimates;

/// Whatever a pass records as a single number, and the error of its estimates of the symbols.
pub(crate) fn table(inspection: &Inspection) -> Table {
    let recording = &inspection.recording;
    let mut names = vec![name::BIT_ERRORS];
    for (name, value) in recording.passes.iter().flat_map(|pass| &pass.0) {
        if matches!(value, Value::Whole(_) | Value::Real(_)) && !names.contains(name) {
            names.push(name);
        }
    }
    let sent = recording.frame.get(name::SYMBOLS).complexes();
    let error_db = |pass: &Signals| {
        let found = estimates(pass);
        let sum: f64 = found.iter().zip(&sent).map(|(z, s)| (z - s).norm_sqr()).sum();
        let db = 10.0 * (sum / sent.len() as f64).log10();
        db.is_finite().then(|| format!("{db:.1}"))
    };
    let errors_db: Vec<Option<String>> = recording.passes.iter().map(error_db).collect();
    let has_estimates = errors_db.iter().any(Option::is_some);

    let header = ["pass"].into_iter().chain(names.iter().copied());
    let header = header.chain(has_estimates.then_some("symbol MSE (dB)"));
    let mut table = Table::new(header.map(|name| name.replace('_', " ")));
    for (index, (pass, error_db)) in recording.passes.iter().zip(errors_db).enumerate() {
        let cells = names.iter().map(|name| match pass.get(name) {
            Value::Whole(count) => Some(count.to_string()),
            Value::Real(real) if real.is_finite() => Some(format!("{real:.3}")),
            _ => None,
        });
        let cells = cells.chain(has_estimates.then_some(error_db));
        let cells = cells.map(|cell| cell.unwrap_or_else(|| "-".into()));
        table = table.row([(index + 1).to_string()].into_iter().chain(cells));
    }
    table
}

/// `table` in columns.
pub(crate) fn text(table: &Table) -> String {
    let line = |cells: &Vec<String>| {
        let padded = |(cell, head): (&String, &String)| format!("{cell:>0$}", head.len());
        Vec::from_iter(cells.iter().zip(&table.header).map(padded)).join("  ") + "\n"
    };
    [&table.header].into_iter().chain(&table.rows).map(line).collect()
}
