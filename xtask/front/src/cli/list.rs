//! `list`: papers, figures and claims.

use shared::report::{Paper, Quality, Record};

use crate::failure::Result;
use crate::gallery::verdict_line;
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
    let records = Record::from_csv(paper.regression().verdicts_csv)?;
    let claims = paper.claims()?;
    for (heading, ours) in [("Claims", false), ("Our own findings, not counted", true)] {
        let mut claims = claims.iter().filter(|claim| claim.is_ours() == ours).peekable();
        if claims.peek().is_some() || !ours {
            text += &format!("\n  {heading}\n");
        }
        for claim in claims {
            let mut own = records.iter().filter(|record| record.is_of(claim)).peekable();
            if own.peek().is_none() {
                text += &format!("    no verdict yet  {}\n", claim.statement);
            }
            text.extend(own.map(|record| format!("    {}\n", verdict_line(claim, record))));
        }
    }
    Ok(text + "\n")
}
