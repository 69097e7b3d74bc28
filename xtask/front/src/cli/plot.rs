//! `plot`: result files and curve files in one picture.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use shared::report::Scale;
use shared::simulation::Metric;

use super::curve_flags::CurveFlags;
use super::run_flags::{label, svg_path};
use crate::console::{self, note};
use crate::draw::{self, Plot};
use crate::failure::{Failure, Result};
use crate::files::Output;
use crate::results::{Backdrop, Choice, Comparison, Inputs};

#[derive(clap::Args)]
#[command(mut_arg("files", |files| files.required(false).required_unless_present("onto")))]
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

    #[command(flatten)]
    look: Look,
}

/// What the picture shows of the curves, and how.
#[derive(clap::Args)]
pub(crate) struct Look {
    /// The title [up to 200 characters] [default: the papers' names]
    #[arg(long, value_name = "TEXT", value_parser = label)]
    pub(crate) title: Option<String>,

    /// Draw a paper's figure, such as lp-ofdm/fig05, with the curves of any FILE on top. Nothing is
    /// simulated
    #[arg(long, value_name = "PAPER/FIGURE", conflicts_with = "dry_run")]
    pub(crate) onto: Option<String>,

    /// Of that figure, draw only the panels whose titles hold TEXT
    #[arg(long, value_name = "TEXT", requires = "onto")]
    pub(crate) panel: Option<String>,

    /// Draw only the curves whose labels hold TEXT; give it again for more. With --onto, your own
    /// stay unless it picks among them
    #[arg(long, value_name = "TEXT", value_parser = label, allow_hyphen_values = true)]
    pub(crate) only: Vec<String>,

    /// Leave out the curves whose labels hold TEXT; give it again for more
    #[arg(long, value_name = "TEXT", value_parser = label, allow_hyphen_values = true)]
    pub(crate) without: Vec<String>,

    /// The ends of the x axis, such as 0:8
    #[arg(long, value_name = "LOW:HIGH", value_parser = range, allow_hyphen_values = true)]
    pub(crate) x_range: Option<RangeInclusive<f64>>,

    /// The ends of the y axis, such as 1e-5:1
    #[arg(long, value_name = "LOW:HIGH", value_parser = range, allow_hyphen_values = true)]
    pub(crate) y_range: Option<RangeInclusive<f64>>,

    /// Draw for a slide: 16:9, with large type and thick lines
    #[arg(long, conflicts_with = "dry_run")]
    pub(crate) slide: bool,
}

pub(crate) fn range(text: &str) -> std::result::Result<RangeInclusive<f64>, String> {
    let number = |text: &str| text.trim().parse().ok().filter(|end: &f64| end.abs() <= 1e100);
    let ends = text.split_once([':', ',']).and_then(|(low, high)| number(low).zip(number(high)));
    let range = ends.filter(|(low, high)| low < high).map(|(low, high)| low..=high);
    range.ok_or("allowed is two numbers LOW:HIGH, the lower one first".into())
}

pub(super) fn run(args: &Args) -> Result<()> {
    let Some(path) = args.out.as_ref().filter(|_| !args.dry_run) else {
        return console::print(&args.look.comparison(args.curves.read(None)?).points()?);
    };
    let svg = args.look.draw(|usual| args.curves.read(usual))?;
    Output::prepare(path)?.write(&svg)
}

impl Look {
    /// The picture of what `read` gives. That is told the metric of the figure beneath, if any.
    pub(crate) fn draw(
        &self,
        read: impl FnOnce(Option<Metric>) -> Result<Inputs>,
    ) -> Result<String> {
        let onto = self.onto.as_ref().map(|name| Backdrop::find(name, self.panel.as_deref()));
        let onto = onto.transpose()?;
        let comparison = self.comparison(read(onto.as_ref().and_then(Backdrop::metric))?);
        let (heading, mut plots) = match onto {
            Some(figure) => figure.plots(&comparison)?,
            None => comparison.plots()?,
        };
        for plot in &mut plots {
            self.set_ranges(plot)?;
            note_unseen(plot);
        }
        let draw = if self.slide { draw::slide } else { draw::chart };
        Ok(draw(&heading, &plots)?)
    }

    fn comparison(&self, inputs: Inputs) -> Comparison {
        let choice = Choice { only: self.only.clone(), without: self.without.clone() };
        Comparison { inputs, title: self.title.clone(), choice }
    }

    fn set_ranges(&self, plot: &mut Plot) -> Result<()> {
        for (name, axis, range) in
            [("x", &mut plot.x, &self.x_range), ("y", &mut plot.y, &self.y_range)]
        {
            let Some(range) = range else { continue };
            if axis.scale == Scale::Log && *range.start() <= 0.0 {
                let cause = "the axis is logarithmic, so both ends must be above 0";
                return Err(Failure::Usage(format!("--{name}-range: {cause}")));
            }
            axis.range = range.clone();
            // It magnifies a part of the figure's own axes.
            plot.inset = None;
        }
        Ok(())
    }
}

/// Says which of the curves that should stand out miss the figure's axes.
fn note_unseen(plot: &Plot) {
    for series in plot.series.iter().filter(|series| series.stands_out) {
        let mut points = series.points.iter();
        if !points.any(|at| plot.x.range.contains(&at.x) && plot.y.range.contains(&at.y)) {
            note!("{}: no point lies within the axes; see --x-range and --y-range", series.label);
        }
    }
}
