//! What `sim` and `exit` share: one sweep, from checking the outputs to writing them.

use std::path::Path;

use shared::simulation::{Row, Stop, Sweep};

use super::run_flags::RunFlags;
use crate::console::{self, listed, note};
use crate::failure::{Failure, Result};
use crate::files::{self, Output};
use crate::results::{Format, Printer};
use crate::run::{Checkpoint, Meter, Runner};

/// Runs `sweep` as `flags` say. `draw` makes the picture for `--plot`.
pub(super) fn run(
    mut sweep: Sweep,
    flags: &RunFlags,
    draw: impl FnOnce(&[Row], &mut Runner) -> Result<String>,
) -> Result<()> {
    sweep.metric = flags.watch;
    sweep.validate()?;
    let label = flags.label.as_deref().unwrap_or(sweep.setting.paper());
    if flags.out.is_some() && flags.out == flags.plot {
        return Err(Failure::Usage("--out and --plot name the same file".into()));
    }
    let plot = flags.plot.as_deref().map(Output::prepare).transpose()?;
    let out =
        flags.out.as_deref().map(|path| ResultFile::prepare(path, &sweep, flags)).transpose()?;
    if flags.dry_run {
        sweep.at(sweep.xs[0])?.link()?;
        return Ok(());
    }
    let checkpoint = match &out {
        Some(out) => Checkpoint::open(out.file.path(), &describe(&sweep, flags.seed), flags.force)?,
        None => Checkpoint::in_memory(),
    };
    flags.threads.start()?;

    let mut runner = Runner::new(checkpoint, Meter::by_point());
    let mut printer = Printer::new(flags.format);
    let only_prints = out.is_none() && plot.is_none();
    let rows = runner.run_streaming(label, &sweep, flags.seed, &mut |rows| {
        console::print(&printer.next(rows)?)?;
        Ok(!(only_prints && console::is_closed()))
    })?;
    console::print(printer.end())?;
    note_limits(&rows);

    if let Some(out) = &out {
        out.write(&rows, runner.status().is_ok())?;
    }
    if let Some(plot) = &plot {
        plot.write(&draw(&rows, &mut runner)?)?;
    }
    runner.finish()
}

/// Tells one run from any other.
fn describe(sweep: &Sweep, seed: u64) -> String {
    let Sweep { setting, x_flag, rule, .. } = sweep;
    let xs: Vec<String> = sweep.xs.iter().map(f64::to_string).collect();
    let rule = rule.flags(sweep.metric);
    format!(
        "{setting:?} over {x_flag} {} --seed {seed} {rule} --shard {}",
        xs.join(","),
        sweep.rule.shard
    )
}

fn note_limits(rows: &[Row]) {
    let rough = rows.iter().filter(|row| row.stop == Stop::MaxFrames && row.errors > 0);
    let mut xs: Vec<f64> = rough.map(|row| row.x).collect();
    xs.dedup();
    if let Some(row) = rows.first().filter(|_| !xs.is_empty()) {
        note!(
            "--{} {} met the limit before the precision: --max-frames or --max-trials raises it",
            row.x_name,
            listed(&xs)
        );
    }
}

/// The file of `--out`.
struct ResultFile {
    file: Output,
    format: Format,
    /// How much of this run the file holds already.
    earlier_frames: u64,
}

impl ResultFile {
    fn prepare(path: &Path, sweep: &Sweep, flags: &RunFlags) -> Result<Self> {
        let file = Output::prepare(path)?;
        let earlier =
            if file.is_vacant() { Some(Vec::new()) } else { files::read_results(path).ok() };
        let earlier = earlier.filter(|rows| begins(sweep, flags.seed, rows));
        if earlier.is_none() && !flags.force {
            return Err(file.occupied("does not hold the results of this command"));
        }
        let earlier_frames = earlier.as_deref().map_or(0, frames);
        Ok(Self { file, format: flags.format.for_file(path), earlier_frames })
    }

    /// A part of a run never replaces a larger part, or the whole.
    fn write(&self, rows: &[Row], complete: bool) -> Result<()> {
        if !complete && frames(rows) <= self.earlier_frames {
            return Ok(());
        }
        self.file.write(&self.format.text(rows)?)
    }
}

/// Whether `rows` are what `sweep` gives, whole or in part, so that running it loses nothing.
fn begins(sweep: &Sweep, seed: u64, rows: &[Row]) -> bool {
    rows.first().is_none_or(|first| Some(&first.x) == sweep.xs.first())
        && rows.iter().all(|row| row.seed == seed && sweep.gives(row))
}

fn frames(rows: &[Row]) -> u64 {
    rows.iter().fold(0, |sum, row| sum.saturating_add(row.frames))
}
