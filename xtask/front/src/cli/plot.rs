//! `plot`: result files and curve files in one picture.

use std::path::PathBuf;

use super::curve_flags::CurveFlags;
use super::run_flags::{label, svg_path};
use crate::console;
use crate::failure::Result;
use crate::files::Output;
use crate::results::Comparison;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The picture to write
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    #[arg(required_unless_present = "dry_run")]
    out: Option<PathBuf>,

    /// Draw nothing, and print the points that were understood as CSV
    #[arg(long)]
    dry_run: bool,

    #[command(flatten)]
    curves: CurveFlags,

    /// The title [up to 200 characters] [default: the papers' names]
    #[arg(long, value_name = "TEXT", value_parser = label)]
    title: Option<String>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let comparison = Comparison { inputs: args.curves.read()?, title: args.title.clone() };
    match args.out.as_ref().filter(|_| !args.dry_run) {
        Some(path) => Output::prepare(path)?.write(&comparison.draw()?),
        None => console::print(&comparison.points()?),
    }
}
