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

/// Every point builds its links anew. With glibc's allocator their large aligned buffers fragment
/// the heap, and a long run grows by hundreds of megabytes.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    cli::run().map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
