//! The command line of ofdm-lab, for any list of papers: all drawing, files and terminal output.
//!
//! A program that hands its papers to [`run`] gets every command for them, with flags and help
//! made from their parameters' declarations. `docs/architecture.md` has the steps.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     ofdm_lab_front::run("my-lab", &[&lp_ofdm::LpOfdm])
//! }
//! ```

mod bench;
#[doc(hidden)]
pub mod binding;
mod cli;
mod console;
mod draw;
mod failure;
mod family;
mod files;
#[cfg(test)]
mod fuzz;
mod gallery;
mod inspect;
mod live;
mod manual;
mod papers;
mod results;
mod run;
mod serve;
mod site;

use std::process::ExitCode;

use shared::report::Paper;
use shared::simulation::Setting;

#[cfg(target_arch = "wasm32")]
#[doc(hidden)]
pub mod browser;

/// Runs the command in the process's arguments on `papers` and the baseline, and gives the exit
/// status. Call it once, from `main`: it takes over Ctrl-C and rayon's global thread pool.
///
/// `program` is the name of the calling package. Help and completions show it, and `figures` and
/// `check --bless` know that package's checkout by it.
pub fn run(program: &'static str, papers: &[&'static dyn Paper]) -> ExitCode {
    run_with_links(program, papers, &[])
}

/// As [`run`], with some more `links` that belong to no paper: those of [`Setting::custom`], say.
/// Each gets `sim`, `exit`, `inspect` and the live page under its own name.
///
/// ```no_run
/// use shared::simulation::Setting;
///
/// fn mine(frame: &lp_ofdm::Frame, pass: usize, priors: &[f64], llrs: &mut [f64]) {
///     // Your detector writes the `llrs`.
/// }
///
/// fn main() -> std::process::ExitCode {
///     let link = Setting::custom("mine", lp_ofdm::Params::default(), |p| p.link_with(mine));
///     ofdm_lab_front::run_with_links("my-lab", &[&lp_ofdm::LpOfdm], &[link])
/// }
/// ```
pub fn run_with_links(
    program: &'static str,
    papers: &[&'static dyn Paper],
    links: &[Setting],
) -> ExitCode {
    let registered = papers::register(program, papers, links);
    report(registered.and_then(|()| cli::run(std::env::args_os().collect()))).into()
}

/// Says why a command failed, if it did, and gives its exit status.
fn report(outcome: failure::Result<()>) -> u8 {
    if let Err(failure) = &outcome {
        let prefix = if matches!(failure, failure::Failure::Interrupted) { "" } else { "error: " };
        console::note!("{prefix}{failure}");
    }
    run::interrupt::pass_on_ctrl_c();
    outcome.map_or_else(|failure| failure.status(), |()| 0)
}
