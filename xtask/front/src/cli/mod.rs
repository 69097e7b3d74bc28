//! The subcommands, a file each.

mod check;
pub(crate) mod compare;
mod completions;
mod curve_flags;
mod exit;
mod experiment;
mod figures;
mod inspect;
mod list;
mod merge;
pub(crate) mod plot;
mod request;
pub(crate) mod run_flags;
mod serve;
mod sim;
mod site;

use std::ffi::OsString;

use clap::{Arg, CommandFactory, Parser};

#[cfg(target_arch = "wasm32")]
pub(crate) use serve::command_line;

use crate::failure::{Failure, Result};
use crate::papers;
use crate::run::interrupt;

/// Reproduces OFDM receiver papers: simulations, figures and checks.
#[derive(Parser)]
#[command(name = papers::program(), bin_name = papers::program(), version, max_term_width = 100)]
#[command(after_help = "Results go to stdout, progress and messages to stderr.\n\
    Exit status: 0 done, 1 a check or the run failed, 2 wrong usage, 130 interrupted.")]
enum Command {
    /// List the papers with their figures and claims
    List(list::Args),
    /// Simulate and draw the papers' figures
    Figures(figures::Args),
    /// Compare fresh simulations with the stored references, and the claims with their verdicts
    Check(check::Args),
    /// Simulate a link's error rates, at one point or over a sweep
    Sim(request::Request<sim::Sim>),
    /// Measure a link's EXIT curves
    Exit(request::Request<exit::Exit>),
    /// Show what the receiver does to one frame, or write it out as test vectors
    Inspect(request::Request<inspect::Inspect>),
    /// Open the lessons, and a page on which the curves form while you move the controls
    Serve(serve::Args),
    /// Write that page and the manual as a static site, which simulates in the visitor's browser
    Site(site::Args),
    /// Draw results and curves from elsewhere together
    Plot(plot::Args),
    /// Print what each curve needs for an error rate, and its gain over the first
    Compare(compare::Args),
    /// Join the shards of a run, and pool runs on different seeds
    Merge(merge::Args),
    /// Measure the speed of the decoder and of every link on this machine
    Bench(crate::bench::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
}

/// Runs the command that the `arguments` name, as the process's only work.
pub(crate) fn run(arguments: Vec<OsString>) -> Result<()> {
    check_names(&Command::command())?;
    let command = Command::parse_from(arguments);
    shared::simd::requested_level()?;
    interrupt::listen()?;
    match command {
        Command::List(args) => list::run(&args),
        Command::Figures(args) => figures::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Sim(request) => sim::run(&request),
        Command::Exit(request) => exit::run(&request),
        Command::Inspect(request) => inspect::run(&request),
        Command::Serve(args) => serve::run(&args),
        Command::Site(args) => site::run(&args),
        Command::Plot(args) => plot::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::Bench(args) => crate::bench::run(&args),
        Command::Completions(args) => completions::run(&args),
    }
}

/// Refuses papers that share a name, and parameters that share a flag with another or a run flag.
fn check_names(command: &clap::Command) -> Result<()> {
    let links = command.get_subcommands().map(clap::Command::get_name);
    let flags = command.get_arguments().filter_map(Arg::get_long);
    for (kind, names) in [("link", Vec::from_iter(links)), ("flag", Vec::from_iter(flags))] {
        if let Some(twice) = (0..names.len()).find(|&i| names[..i].contains(&names[i])) {
            let (owner, name) = (command.get_name(), names[twice]);
            return Err(Failure::Run(format!(
                "{owner} has the {kind} '{name}' twice: rename the one that your paper declares"
            )));
        }
    }
    command.get_subcommands().try_for_each(check_names)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_parameter_has_the_name_of_a_run_flag() {
        assert!(check_names(&Command::command()).is_ok());
        let clash = |link: clap::Command| link.arg(Arg::new("own").long("seed"));
        let command =
            Command::command().mut_subcommand("sim", |sim| sim.mut_subcommand("baseline", clash));
        assert!(check_names(&command).unwrap_err().to_string().contains("flag 'seed' twice"));
    }
}
