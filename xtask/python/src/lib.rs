//! `ofdm_lab._engine`, which the package's Python files call. `_engine.pyi` has its types.

mod arrays;
mod curves;
mod frames;
mod primitives;
mod run;
mod values;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::mpsc;

use ofdm_lab_front::binding::{self, Failure};
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use shared::report::Paper;

/// As in the program: the system's allocator would let a long run grow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _engine {
    #[pymodule_export]
    use super::curves::{compare, plot};
    #[pymodule_export]
    use super::frames::frames;
    #[pymodule_export]
    use super::primitives::{bcjr, constellation, demap, encode, soft_map};
    #[pymodule_export]
    use super::run::run;
    #[pymodule_export]
    use super::{main, start};
}

/// Names the papers, and the `file` of this library, whose hash marks the results. Gives the release.
#[pyfunction]
fn start(file: PathBuf) -> &'static str {
    let papers: [&dyn Paper; 5] = [
        &lp_ofdm::LpOfdm,
        &mliqsft::Mliqsft,
        &ofdm_cdm::OfdmCdm,
        &osfbc_mti::OsfbcMti,
        &cascade_decoder::CascadeDecoder,
    ];
    // It fails only when the package is reloaded, and the first call then still holds.
    _ = binding::start("ofdm-lab", &papers, file);
    env!("CARGO_PKG_VERSION")
}

/// The `ofdm-lab` command, which takes over the process. Gives its exit status.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| binding::main(arguments))
}

/// Prints a remark or a line of progress to Python's stderr, which a notebook shows.
fn note(py: Python, line: &str) -> PyResult<()> {
    py.import("ofdm_lab._values")?.call_method1("note", (line,)).map(drop)
}

/// Does some short `work` while other Python threads may run, and then prints its notes.
fn noting<T: Send>(py: Python, work: impl FnOnce() -> Result<T, Failure> + Send) -> PyResult<T> {
    let (notes, heard) = mpsc::channel::<String>();
    let done = py.detach(|| binding::with_notes(move |line| _ = notes.send(line.into()), work));
    heard.try_iter().try_for_each(|line| note(py, &line))?;
    done.map_err(exception)
}

/// The exception that stands for `failure`, with the command line's message.
fn exception(failure: impl Into<Failure>) -> PyErr {
    match failure.into() {
        Failure::Usage(cause) => PyValueError::new_err(cause),
        Failure::Run(cause) => PyRuntimeError::new_err(cause),
        Failure::Interrupted => PyKeyboardInterrupt::new_err(()),
    }
}
