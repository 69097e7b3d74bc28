//! The command line of ofdm-lab: all drawing, files and terminal output.

mod bench;
mod cli;
mod console;
mod draw;
mod failure;
mod files;
mod gallery;
mod papers;
mod results;
mod run;

use std::process::ExitCode;

fn main() -> ExitCode {
    cli::run().map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
