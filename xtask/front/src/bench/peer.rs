//! The yardstick: a driver of ours, compiled against IT++.

use std::ffi::OsStr;
use std::fs;
use std::process::Command;

use shared::simulation::Tally;
use tempfile::TempDir;

use super::clock::Speed;
use super::work::{CHAIN_BITS, EBN0_DB};
use crate::failure::{Failure, Result};
use crate::run::interrupt::stop_if_asked;

const SOURCE: &str = include_str!("peer.cpp");
/// Enough frames of the chain for an interval on its error rate, however short the run.
const LEAST_CHAIN_FRAMES: u32 = 50;

/// The compiled driver, in a folder that goes away with it.
pub(super) struct Peer(TempDir);

/// What one run of the driver found.
pub(super) struct Outcome {
    pub(super) speed: Speed,
    pub(super) errors: Tally,
}

impl Peer {
    /// Compiles the driver with `$CXX`, or else with `c++`.
    pub(super) fn build() -> Result<Self> {
        let failed = |error| Failure::Run(format!("--peer needs a temporary folder: {error}"));
        let folder = TempDir::with_prefix("ofdm-lab-peer-").map_err(failed)?;
        let source = folder.path().join("peer.cpp");
        fs::write(&source, SOURCE).map_err(failed)?;

        let named = std::env::var_os("CXX").filter(|name| !name.is_empty());
        let compiler = named.as_deref().unwrap_or(OsStr::new("c++"));
        let mut command = Command::new(compiler);
        command.args(["-std=c++11", "-O3", "-DNDEBUG", "-o"]).arg(folder.path().join("peer"));
        output_of(
            command.arg(source).arg("-litpp"),
            "--peer needs a C++ compiler (Debian's g++, or the program named by CXX)",
            "--peer needs IT++ with its headers (Debian's libitpp-dev)",
        )?;
        Ok(Self(folder))
    }

    /// `SISO::nsc` alone, on frames of `data_bits`.
    pub(super) fn decoder(&self, data_bits: usize, seconds: f64) -> Result<Outcome> {
        self.run("decoder", data_bits, seconds, 1, 1)
    }

    /// The whole chain, from random bits to the error count.
    pub(super) fn chain(&self, seconds: f64, seed: u32) -> Result<Outcome> {
        self.run("chain", CHAIN_BITS, seconds, LEAST_CHAIN_FRAMES, seed)
    }

    fn run(
        &self,
        work: &str,
        data_bits: usize,
        seconds: f64,
        frames: u32,
        seed: u32,
    ) -> Result<Outcome> {
        let mut command = Command::new(self.0.path().join("peer"));
        // IT++ may be built with OpenMP, whose idle threads would burn most of its CPU time.
        command.env("OMP_NUM_THREADS", "1").env("OPENBLAS_NUM_THREADS", "1");
        let numbers = [data_bits as f64, EBN0_DB, seconds, frames.into(), seed.into()];
        let text = output_of(
            command.arg(work).args(numbers.map(|number| number.to_string())),
            "--peer needs a temporary folder that programs may run from (see TMPDIR)",
            "the IT++ driver did not finish",
        )?;
        let garbled = || Failure::Run("the IT++ driver printed no time and error counts".into());
        parse(&text, data_bits as u64).ok_or_else(garbled)
    }
}

/// The stdout of `command`, or the advice for the way in which it went wrong.
fn output_of(command: &mut Command, if_not_started: &str, if_failed: &str) -> Result<String> {
    let output = command.output();
    // Ctrl-C reaches the child too, whose failure is then no news.
    stop_if_asked()?;
    let program = command.get_program().display();
    let output = output.map_err(|error| {
        Failure::Run(format!("{if_not_started}: cannot run {program}: {error}"))
    })?;
    if !output.status.success() {
        let stderr = String::from_utf8_lossy(&output.stderr);
        let start: String = stderr.lines().take(8).flat_map(|line| ["\n  ", line]).collect();
        return Err(Failure::Run(format!(
            "{if_failed}: {program} failed ({}){start}",
            output.status
        )));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

fn parse(text: &str, data_bits: u64) -> Option<Outcome> {
    let mut lines = text.lines();
    let seconds: f64 = lines.next()?.parse().ok()?;
    let mut errors = Tally::default();
    for line in lines {
        errors.record(line.parse().ok()?, data_bits);
    }
    (seconds > 0.0 && errors.frames > 0)
        .then(|| Outcome { speed: Speed::new(errors.trials, seconds), errors })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_output_gives_speed_and_errors() {
        let outcome = parse("0.5\n3\n0\n", 1_000_000).unwrap();
        assert_eq!((outcome.speed.mbit_per_second, outcome.errors.rate()), (4.0, 1.5e-6));
        assert!(["", "0.5\n", "0\n1\n", "0.5\nx\n"].iter().all(|text| parse(text, 8).is_none()));
    }
}
