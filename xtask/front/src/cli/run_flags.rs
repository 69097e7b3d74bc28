//! The flags that say how long to run and where the results go.

use std::path::PathBuf;

use shared::parameters::Value;
use shared::simulation::{Limit, Metric, Shard};

use crate::failure::{Failure, Result};
use crate::family::Effort;
use crate::results::Format;

/// Most threads of one process.
const MAX_THREADS: usize = 1024;
/// Most characters of a label or a title.
const MAX_LABEL: usize = 200;

#[derive(clap::Args)]
#[command(next_help_heading = "Run")]
pub(super) struct RunFlags {
    /// Seed of all random draws [0 to 2^64 - 1]
    #[arg(long, value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
    pub(super) seed: u64,

    #[command(flatten)]
    pub(super) threads: Threads,

    /// Run exactly N frames at every point, with no other stop rule [1 to 1e12]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    frames: Option<u64>,

    /// Stop a point when the half-width of its 95 % interval is P times its rate
    /// [above 0, up to 1] [default: 0.1]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    precision: Option<f64>,

    /// Stop a point after N frames in any case [1 to 1e12] [default: set by --max-trials]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["frames", "max_trials"])]
    max_frames: Option<u64>,

    /// The same limit in bits or symbols [1 to 1e12] [default: 3e7]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    max_trials: Option<u64>,

    /// End a sweep over dB at the first point below RATE; with 0, at the first without errors
    /// [0 to below 1] [default: 0]
    #[arg(long, value_name = "RATE", allow_negative_numbers = true)]
    floor: Option<f64>,

    /// The metric whose last pass the stop rule watches [default: the link's first]
    #[arg(long, value_name = "METRIC", value_parser = metric)]
    watch: Option<Metric>,

    /// With --frames, run only share I of N of every point; `merge` joins the shares
    /// [0 <= I < N <= 100000] [default: 0/1]
    #[arg(long, value_name = "I/N", value_parser = shard, allow_hyphen_values = true)]
    shard: Option<Shard>,

    /// Add the link's formulas as further rows: exact rates, bounds, limits and predictions
    #[arg(long)]
    pub(super) theory: bool,

    /// Check the flags, build the link and stop, without simulating or writing anything
    #[arg(long)]
    pub(super) dry_run: bool,

    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Table, ignore_case = true, help_heading = "Output")]
    pub(super) format: Format,

    /// Write the results to FILE too (JSON if it ends in .json, else CSV, unless --format says
    /// which) and save progress beside it, so that the same command resumes
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) out: Option<PathBuf>,

    /// Draw the results
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path, help_heading = "Output")]
    pub(super) plot: Option<PathBuf>,

    /// The curve's name in files and legends; in a family, how each name begins
    /// [up to 200 characters] [default: the paper's]
    #[arg(long, value_name = "TEXT", value_parser = label, help_heading = "Output")]
    pub(super) label: Option<String>,

    /// Take over the progress that another build of the program saved beside --out
    #[arg(long, requires = "out", help_heading = "Output")]
    pub(super) resume: bool,

    /// Let --out replace the results or the saved progress of another run
    #[arg(long, help_heading = "Output")]
    pub(super) force: bool,
}

impl RunFlags {
    /// The flags that say when to stop.
    pub(super) fn effort(&self) -> Effort {
        let Self { frames, precision, floor, shard, watch, .. } = *self;
        let limit = self.max_frames.map(Limit::Frames).or(self.max_trials.map(Limit::Trials));
        Effort { frames, precision, limit, floor, shard, watch }
    }
}

#[derive(clap::Args)]
pub(super) struct Threads {
    /// Threads to run on; the results do not depend on it [1 to 1024] [default: one a core]
    #[arg(long, value_name = "N", value_parser = threads, allow_negative_numbers = true)]
    threads: Option<usize>,
}

impl Threads {
    /// Starts the threads that the engine runs on.
    pub(super) fn start(&self) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0));
        pool.build_global().map_err(Failure::threads)
    }
}

type Parsed<T> = std::result::Result<T, String>;

/// A whole number, which may be written as `3e7`. The stop rule checks its range.
pub(crate) fn count(text: &str) -> Parsed<u64> {
    let whole = text.parse().ok().filter(|n: &f64| (0.0..=1e15).contains(n) && n.fract() == 0.0);
    whole.map(|n| n as u64).ok_or_else(|| "allowed is a whole number from 1 to 1e12".into())
}

pub(crate) fn threads(text: &str) -> Parsed<usize> {
    let threads = text.parse().ok().filter(|threads| (1..=MAX_THREADS).contains(threads));
    threads.ok_or_else(|| format!("allowed is a whole number from 1 to {MAX_THREADS}"))
}

pub(crate) fn shard(text: &str) -> Parsed<Shard> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    let (index, count) = numbers.ok_or("allowed is I/N with 0 <= I < N, such as 0/8")?;
    Shard::new(index, count).map_err(|error| error.to_string())
}

pub(crate) fn metric(text: &str) -> Parsed<Metric> {
    Metric::parse(text).ok_or_else(|| format!("allowed is one of {}", Metric::words().join(", ")))
}

pub(crate) fn label(text: &str) -> Parsed<String> {
    let text = text.trim();
    if !(1..=MAX_LABEL).contains(&text.chars().count()) || text.contains(char::is_control) {
        return Err(format!("allowed is one line of 1 to {MAX_LABEL} characters"));
    }
    Ok(text.into())
}

/// Insisting on the ending also keeps a picture from replacing a result file by a slip.
pub(super) fn svg_path(text: &str) -> Parsed<PathBuf> {
    let path = PathBuf::from(text);
    let is_svg = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg"));
    is_svg
        .then_some(path)
        .ok_or_else(|| "pictures are SVG: allowed is a name that ends in .svg".into())
}
