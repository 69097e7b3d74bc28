//! The subcommands, a file each.

mod check;
mod completions;
mod exit;
mod experiment;
mod figures;
mod list;
mod merge;
mod plot;
mod request;
mod run_flags;
mod sim;

use clap::Parser;

use crate::failure::Result;
use crate::run::interrupt;

/// Reproduces five OFDM receiver papers: simulations, figures and checks.
#[derive(Parser)]
#[command(name = "ofdm-lab", bin_name = "ofdm-lab", version, max_term_width = 100)]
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
    /// Draw result files and digitised curves together
    Plot(plot::Args),
    /// Join the shards of a run, and pool runs on different seeds
    Merge(merge::Args),
    /// Measure the speed of the decoder and of every link on this machine
    Bench(crate::bench::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
}

/// Runs the command that the arguments name.
pub(crate) fn run() -> Result<()> {
    let command = Command::parse();
    shared::simd::requested_level()?;
    interrupt::listen()?;
    match command {
        Command::List(args) => list::run(&args),
        Command::Figures(args) => figures::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Sim(request) => sim::run(&request),
        Command::Exit(request) => exit::run(&request),
        Command::Plot(args) => plot::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::Bench(args) => crate::bench::run(&args),
        Command::Completions(args) => completions::run(&args),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::CommandFactory;
    use std::collections::BTreeSet;

    #[test]
    fn no_parameter_has_the_name_of_a_run_flag() {
        let command = Command::command();
        let links: Vec<_> = command.get_subcommands().flat_map(|c| c.get_subcommands()).collect();
        assert!(!links.is_empty());
        for link in links {
            let mut seen = BTreeSet::new();
            for flag in link.get_arguments().filter_map(|arg| arg.get_long()) {
                assert!(seen.insert(flag), "{} has --{flag} twice", link.get_name());
            }
        }
    }
}
