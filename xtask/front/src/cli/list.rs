//! `list`: papers, figures and claims.

use shared::report::{Paper, Quality};

use crate::failure::Result;
use crate::{console, papers};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The papers to list [default: all]
    #[arg(value_name = "PAPER", value_parser = super::request::paper_names())]
    papers: Vec<String>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    for paper in papers::select(&args.papers)? {
        console::print(&describe(paper)?)?;
    }
    if args.papers.is_empty() {
        console::print(
            "baseline\n  The textbook link, for `sim` and `exit`. It has no figures.\n",
        )?;
    }
    Ok(())
}

fn describe(paper: &dyn Paper) -> Result<String> {
    let mut text = format!("{}\n  {}\n\n  Figures\n", paper.name(), paper.citation());
    let figures = paper.figures(Quality::Full)?;
    let width = figures.iter().map(|figure| figure.name.len()).max().unwrap_or(0);
    for figure in &figures {
        text += &format!("    {}/{:width$}  {}\n", paper.name(), figure.name, figure.title);
    }
    text += "\n  Claims\n";
    let regression = paper.regression();
    for claim in paper.claims()? {
        let verdict = regression.blessed_verdict(&claim)?;
        let verdict = verdict.map_or("no verdict yet".into(), |verdict| verdict.to_string());
        text += &format!("    {verdict:14}  {}\n", claim.statement);
    }
    Ok(text + "\n")
}
