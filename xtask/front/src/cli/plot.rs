//! `plot`: result files and digitised curves in one picture.

use std::path::PathBuf;

use shared::simulation::Metric;

use super::run_flags::{label, metric, svg_path};
use crate::failure::Result;
use crate::files::{self, Contents, Output};
use crate::results::{Comparison, Source};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Result files (CSV or JSON), and plain files of two columns x,y to lay over them
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The picture to write
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    out: PathBuf,

    /// The metric to draw [default: each curve's first]
    #[arg(long, value_parser = metric)]
    metric: Option<Metric>,

    /// The detector passes to draw, such as 1,2,5 [default: the last; of a lone curve, the
    /// first five too]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    passes: Vec<usize>,

    /// The title [up to 200 characters] [default: the papers' names]
    #[arg(long, value_name = "TEXT", value_parser = label)]
    title: Option<String>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let mut comparison = Comparison {
        metric: args.metric,
        passes: args.passes.clone(),
        title: args.title.clone(),
        ..Comparison::default()
    };
    for path in &args.files {
        match files::read(path)? {
            Contents::Results(rows) => {
                comparison.sources.push(Source { name: path.display().to_string(), rows })
            }
            Contents::Overlay(overlay) => comparison.overlays.push(overlay),
        }
    }
    Output::prepare(&args.out)?.write(&comparison.draw()?)
}
