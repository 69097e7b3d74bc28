//! What `sim` and `exit` share: a family of sweeps, from checking the outputs to writing them.

use std::path::Path;

use shared::simulation::{Row, Sweep};

use super::run_flags::RunFlags;
use crate::console::{self, note};
use crate::failure::{Failure, Result};
use crate::family::{Family, Formulas};
use crate::files::{self, Output};
use crate::results::{Format, Printer};
use crate::run::{Checkpoint, Opening, ProgressDisplay, Runner};

/// Runs `family` as `flags` say. `draw` makes the picture for `--plot`.
pub(super) fn run(
    family: &Family,
    flags: &RunFlags,
    draw: impl FnOnce(&[Row], &mut Runner) -> Result<String>,
) -> Result<()> {
    let Family { curves, notes } = family;
    notes.iter().for_each(|note| note!("{note}"));
    let sweeps: Vec<&Sweep> = curves.iter().map(|curve| &curve.sweep).collect();
    let stem = flags.label.as_deref().unwrap_or(sweeps[0].setting.paper());
    let plot = flags.plot.as_deref().map(Output::prepare).transpose()?;
    let out =
        flags.out.as_deref().map(|path| ResultFile::prepare(path, &sweeps, flags)).transpose()?;
    if out.as_ref().zip(plot.as_ref()).is_some_and(|(out, plot)| out.file.is_same_as(plot)) {
        return Err(Failure::Usage("--out and --plot name the same file".into()));
    }
    if flags.dry_run || curves.len() > 1 {
        family.try_links()?;
    }
    let formulas = if flags.theory { family.formulas(stem)? } else { Formulas::default() };
    formulas.notes.iter().for_each(|note| note!("{note}"));
    if flags.dry_run {
        return Ok(());
    }
    let checkpoint = match &out {
        Some(out) => {
            let run: Vec<String> = sweeps.iter().map(|sweep| describe(sweep, flags.seed)).collect();
            let RunFlags { seed, force, resume, .. } = *flags;
            let (run, sweeps) = (&run.join("; "), &sweeps);
            let opening = Opening { run, sweeps, seed, force, resume, includes: None };
            Checkpoint::open(out.file.path(), &opening)?
        }
        None => Checkpoint::in_memory(),
    };
    flags.threads.start()?;

    let mut runner = Runner::new(checkpoint, ProgressDisplay::by_point()).naming_its_build();
    let mut printer = Printer::new(flags.format, curves[0].label(stem) != stem);
    let mut rows = runner.run_family(family, stem, flags.seed, &mut |rows| {
        console::print(&printer.next(rows)?)?;
        Ok(out.is_some() || plot.is_some() || !console::is_closed())
    })?;
    for formula in formulas.rows.chunk_by(|a, b| a.curve == b.curve) {
        console::print(&printer.next(formula)?)?;
    }
    rows.extend(formulas.rows);
    console::print(printer.end())?;

    if let Some(out) = &out {
        out.write(&rows, runner.status().is_ok())?;
    }
    if let Some(plot) = plot.filter(|_| !rows.is_empty()) {
        plot.write(&draw(&rows, &mut runner)?)?;
    }
    runner.finish()
}

/// Tells one run from any other. Checkpoints store this text, so it must stay.
fn describe(sweep: &Sweep, seed: u64) -> String {
    let Sweep { setting, x_flag, rule, .. } = sweep;
    let xs: Vec<String> = sweep.xs.iter().map(f64::to_string).collect();
    let rule = rule.flags(sweep.metric);
    format!(
        "{} over {x_flag} {} --seed {seed} {rule} --shard {}",
        setting.key(),
        xs.join(","),
        sweep.rule.shard
    )
}

/// The file of `--out`.
struct ResultFile {
    file: Output,
    format: Format,
    /// How much of this run the file holds already.
    earlier_frames: u64,
}

impl ResultFile {
    fn prepare(path: &Path, sweeps: &[&Sweep], flags: &RunFlags) -> Result<Self> {
        let file = Output::prepare(path)?;
        let mut earlier =
            if file.is_vacant() { Some(Vec::new()) } else { files::read_results(path).ok() };
        // Formulas are worked out again in no time.
        earlier.iter_mut().for_each(|rows| rows.retain(|row| row.theory.is_none()));
        let earlier = earlier.filter(|rows| begins(sweeps, flags.seed, rows));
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

/// Whether `rows` are what `sweeps` give, whole or in part, so that running them loses nothing.
fn begins(sweeps: &[&Sweep], seed: u64, rows: &[Row]) -> bool {
    // The search starts at the sweep of the row before, which is nearly always the right one.
    let mut last = 0;
    let mut is_given = |row: &Row| {
        let found = (last..sweeps.len()).chain(0..last).find(|&index| sweeps[index].gives(row));
        found.inspect(|&index| last = index).is_some()
    };
    rows.first().is_none_or(|first| Some(&first.x) == sweeps[0].xs.first())
        && rows.iter().all(|row| row.seed == seed && is_given(row))
}

fn frames(rows: &[Row]) -> u64 {
    rows.iter().fold(0, |sum, row| sum.saturating_add(row.frames))
}
