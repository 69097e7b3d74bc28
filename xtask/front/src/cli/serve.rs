//! `serve`: the papers as a live page.

use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::thread;

use clap::error::{ContextKind, ErrorKind};
use clap::{Args as _, FromArgMatches};

use super::exit::Exit;
use super::request::{Measurement, Request};
use super::sim::Sim;
use crate::console::{self, note};
use crate::failure::{Failure, Result};
use crate::live::{CommandLine, Run, RunFlag};
use crate::serve::{Server, allowed_host};

/// The run flags that the page offers, each with its name there.
const RUN_FLAGS: [(&str, &str); 8] = [
    ("x", "Along the x axis"),
    ("seed", "Seed"),
    ("precision", "Precision"),
    ("max-trials", "Most bits a point"),
    ("max-frames", "Most frames a point"),
    ("frames", "Exactly so many frames"),
    ("floor", "Lowest rate"),
    ("watch", "Metric"),
];

#[derive(clap::Args)]
pub(super) struct Args {
    /// The port on 127.0.0.1; 0 picks a free one [0 to 65535]
    #[arg(long, value_name = "N", default_value_t = 8350, allow_negative_numbers = true)]
    port: u16,

    /// Do not open the page in a browser
    #[arg(long)]
    no_open: bool,

    /// Also answer under this host's name, as behind JupyterHub's proxy. May be given again
    #[arg(long, value_name = "NAME", value_parser = allowed_host)]
    allow_host: Vec<String>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let server = Server::bind(args.port, args.allow_host.clone(), command_line())?;
    let url = server.url();
    console::print(&format!("{url}\n"))?;
    note!("the page is served until Ctrl-C");
    if !args.no_open {
        // Some openers return only when the browser does.
        thread::spawn(move || open(&url));
    }
    server.run();
    Ok(())
}

/// What the page borrows from the command line.
pub(crate) fn command_line() -> &'static CommandLine {
    static ONE: LazyLock<CommandLine> = LazyLock::new(|| CommandLine {
        sim: read::<Sim>,
        exit: read::<Exit>,
        run_flags: run_flags(),
    });
    &ONE
}

fn parser<M: Measurement>() -> clap::Command {
    Request::<M>::augment_args(clap::Command::new("serve").no_binary_name(true))
}

fn run_flags() -> Vec<RunFlag> {
    let parser = parser::<Sim>();
    let arguments = || parser.get_subcommands().take(1).flat_map(clap::Command::get_arguments);
    let described = |(flag, name)| {
        let argument = arguments().find(|argument| argument.get_long() == Some(flag))?;
        let defaults = argument.get_default_values().iter();
        let help = argument.get_help()?.to_string();
        let help =
            defaults.fold(help, |help, text| format!("{help} [default: {}]", text.display()));
        Some(RunFlag { flag, name, help })
    };
    RUN_FLAGS.into_iter().filter_map(described).collect()
}

fn read<M: Measurement>(arguments: &[String]) -> Result<Run> {
    let matches = parser::<M>().try_get_matches_from(arguments);
    let request = matches.and_then(|matches| Request::<M>::from_arg_matches(&matches));
    let request = request.map_err(|error| in_plain_words(&error))?;
    Ok(Run { family: request.family()?, seed: request.flags.seed })
}

/// What the parser has refused, in the words with which a link refuses a parameter.
fn in_plain_words(error: &clap::Error) -> Failure {
    let part = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let flag_in = |kind| part(kind).split(' ').next().unwrap_or_default().to_owned();
    let (flag, other) = (flag_in(ContextKind::InvalidArg), flag_in(ContextKind::PriorArg));
    let own = command_line().run_flags.iter().find(|one| flag == format!("--{}", one.flag));
    // A flag's help has its range in the first brackets.
    let range = own.and_then(|one| one.help.split(['[', ']']).nth(1));
    match (error.kind(), range.filter(|range| !range.starts_with("default"))) {
        (ErrorKind::ValueValidation, Some(range)) => {
            let is_real = ["--precision", "--floor"].contains(&flag.as_str());
            let kind = if is_real { "" } else { "whole " };
            let allowed = format!("a {kind}number: {range}");
            shared::Error::value(&flag, part(ContextKind::InvalidValue), allowed).into()
        }
        (ErrorKind::ArgumentConflict, _) if other != flag => {
            Failure::Usage(format!("{flag} and {other} do not go together: give only one of them"))
        }
        _ => {
            // The advice on usage that follows is for a terminal.
            let text = error.to_string();
            let line = text.lines().next().unwrap_or_default();
            Failure::Usage(line.trim_start_matches("error: ").into())
        }
    }
}

fn open(url: &str) {
    let opener = match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    };
    let mut command = Command::new(opener);
    command.arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    // Out of reach of the Ctrl-C that ends the server.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    // Explorer's status says nothing.
    if !command.status().is_ok_and(|status| status.success() || cfg!(windows)) {
        note!("{opener} could not open a browser: go to {url} yourself");
    }
}
