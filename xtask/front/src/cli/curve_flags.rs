//! The arguments with which `plot` and `compare` choose their curves.

use std::path::PathBuf;

use shared::simulation::Metric;

use super::run_flags::metric;
use crate::failure::Result;
use crate::results::{Input, Inputs};

#[derive(clap::Args)]
pub(super) struct CurveFlags {
    /// Result files, and curves from other simulators, digitisers and spreadsheets
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The metric to take [default: each curve's first]
    #[arg(long, value_parser = metric)]
    metric: Option<Metric>,

    /// The detector passes to take, such as 1,2,5 [default: the last; a plot of a lone curve has
    /// the first five too]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    passes: Vec<usize>,

    /// The columns of a curve file, by name or by number from 1. Y% is in per cent, Y:LOW:HIGH
    /// has an interval, and ERRORS/TRIALS is a ratio. Give it once for all such files, or once for each [default: auto]
    #[arg(long, value_name = "X,Y[,Y]...")]
    columns: Vec<String>,
}

impl CurveFlags {
    /// Reads the files. The `usual` metric, if any, is taken unless `--metric` names another.
    pub(super) fn read(&self, usual: Option<Metric>) -> Result<Inputs> {
        Inputs::read(
            crate::files::expanded(&self.files).into_iter().map(Input::File).collect(),
            &self.columns,
            self.metric.or(usual),
            &self.passes,
        )
    }
}
