//! `completions`: a script that completes subcommands, flags and their words.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::failure::Result;
use crate::{console, papers};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The shell to write it for
    shell: Shell,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut super::Command::command(),
        papers::program(),
        &mut script,
    );
    console::print(&String::from_utf8_lossy(&script))
}
