//! `site`: the lessons, the lab and the manual as static files.

use std::path::PathBuf;

use super::serve::command_line;
use crate::console::{self, note};
use crate::failure::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The folder: a new one, an earlier site, or one with only such files as .git and CNAME [default: target/site in the checkout]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let folder = crate::site::write(args.out.as_deref(), command_line())?;
    console::print(&format!("{}\n", folder.display()))?;
    note!("any web server can host that folder, such as `python3 -m http.server` run in it");
    Ok(())
}
