//! What can be done with result rows: print them, merge them, draw them and read gains off them.

mod axis;
mod backdrop;
mod choice;
mod comparison;
mod curve;
mod format;
mod gains;
mod inputs;
mod legend;
mod merge;
mod sheet;

use shared::simulation::Row;

pub(crate) use axis::XAxis;
pub(crate) use backdrop::Backdrop;
pub(crate) use choice::Choice;
pub(crate) use comparison::Comparison;
pub(crate) use curve::{Curve, Passes};
pub(crate) use format::{Format, Printer, value_text};
pub(crate) use gains::Gains;
pub(crate) use inputs::Inputs;
pub(crate) use merge::merge;
pub(crate) use sheet::Sheet;

/// The rows of one file.
#[derive(Clone)]
pub(crate) struct Source {
    /// What to call the file in a message.
    pub(crate) name: String,
    pub(crate) rows: Vec<Row>,
}

/// The flags of a row, each without its dashes and with its value.
fn flag_pairs(row: &Row) -> impl Iterator<Item = (&str, &str)> {
    let mut words = row.params.split_whitespace();
    std::iter::from_fn(move || {
        Some((words.next()?.trim_start_matches('-'), words.next().unwrap_or_default()))
    })
}

/// The flags of a row that stay fixed along its curve, each with its value: `--code none`.
fn fixed_flags(row: &Row) -> Vec<String> {
    let fixed = flag_pairs(row).filter(|(flag, _)| *flag != row.x_name);
    fixed.map(|(flag, value)| format!("--{flag} {value}")).collect()
}
