//! What the Python package asks of the front end. For this workspace only.
//!
//! A request holds Python's values as they are, and runs on the code behind the command of the
//! same name. It leaves the process alone: its signals, its threads and its terminal.

mod curves;
mod given;
mod run;

use std::ffi::OsString;
use std::path::PathBuf;

use shared::report::Paper;

pub use curves::{Curve, Curves, Look};
pub use given::{Given, Keywords};
pub use run::{Detector, Results, Run, sender};

pub use crate::console::with_notes;
pub use crate::failure::Failure;
use crate::failure::Result;
pub use crate::family::Quantity;
use crate::{cli, papers};

/// Names the program, its papers, and the `file` that holds its code. Call it first, and once.
pub fn start(program: &'static str, papers: &[&'static dyn Paper], file: PathBuf) -> Result<()> {
    crate::run::build::FILE.get_or_init(|| file);
    papers::register(program, papers, &[])
}

/// Takes over the process to run the command in `arguments`, as [`crate::run`] does.
pub fn main(arguments: Vec<OsString>) -> u8 {
    crate::report(cli::run([vec![papers::program().into()], arguments].concat()))
}
