//! `compare`: what each curve needs for an error rate, and its gain over the first.

use super::curve_flags::CurveFlags;
use crate::console;
use crate::failure::Result;
use crate::results::Gains;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The error rate at which the curves are read, such as 1e-3
    #[arg(long, value_name = "RATE", value_parser = rate, allow_hyphen_values = true)]
    at: f64,

    /// How to print the rows
    #[arg(long, value_enum, ignore_case = true, default_value_t = Format::Table)]
    format: Format,

    #[command(flatten)]
    curves: CurveFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
}

pub(crate) fn rate(text: &str) -> std::result::Result<f64, String> {
    let rate = text.trim().parse().ok().filter(|rate| (f64::MIN_POSITIVE..1.0).contains(rate));
    rate.ok_or("allowed is an error rate above 0 and below 1, such as 1e-3".into())
}

pub(super) fn run(args: &Args) -> Result<()> {
    let gains = Gains::new(&args.curves.read(None)?, args.at)?;
    console::print(&match args.format {
        Format::Table => gains.table(),
        Format::Csv => gains.cells().to_csv()?,
    })
}
