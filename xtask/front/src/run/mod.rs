//! Running sweeps so that they show their progress, can be interrupted and lose nothing.

pub(crate) mod build;
mod checkpoint;
mod display;
mod folder;
pub(crate) mod interrupt;
mod saved;
mod worker;

use std::ops::ControlFlow;

use shared::simulation::{Monitor, Point, Progress, Row, Stop, Sweep, SweepSet};

pub(crate) use checkpoint::{Checkpoint, Opening};
pub(crate) use display::ProgressDisplay;
pub(crate) use worker::Host;
use worker::PolledMonitor;

use crate::console::{listed, note};
use crate::failure::{Failure, Result};
use crate::family::Family;

/// Takes the rows of each point as it ends, and says whether more are wanted.
type Listener<'a> = dyn FnMut(&[Row]) -> Result<bool> + Send + 'a;

/// Runs the sweeps of one command. A point that several of them hold is simulated once.
pub(crate) struct Runner {
    checkpoint: Checkpoint,
    display: ProgressDisplay,
    sweep_set: SweepSet,
    names_its_build: bool,
    host: Option<Host>,
    /// What cut the run short, if anything has.
    halt: Option<Failure>,
}

impl Runner {
    /// A runner that resumes from `checkpoint` and saves to it.
    pub(crate) fn new(checkpoint: Checkpoint, display: ProgressDisplay) -> Self {
        interrupt::defer();
        Self {
            checkpoint,
            display,
            sweep_set: SweepSet::default(),
            names_its_build: false,
            host: None,
            halt: None,
        }
    }

    /// A runner inside another program. It saves nothing.
    pub(crate) fn hosted(host: Host) -> Self {
        let runner = Self::new(Checkpoint::in_memory(), ProgressDisplay::hosted());
        Self { host: Some(host), ..runner.naming_its_build() }
    }

    /// Has rows name this very build. Otherwise those that it made alone name only its release,
    /// so that committed figures do not change with every rebuild.
    pub(crate) fn naming_its_build(self) -> Self {
        Self { names_its_build: true, ..self }
    }

    /// Announces the `sweeps` that are going to be run, so that they share their passes.
    pub(crate) fn sharing(self, sweeps: &[&Sweep]) -> Result<Self> {
        Ok(Self { sweep_set: SweepSet::new(sweeps.iter().copied())?, ..self })
    }

    /// The rows of `sweep`, as the curve called `label`. They are partial if
    /// [`status`](Self::status) is an error afterwards.
    pub(crate) fn run(&mut self, label: &str, sweep: &Sweep, seed: u64) -> Result<Vec<Row>> {
        self.run_streaming(label, sweep, seed, &mut |_| Ok(true))
    }

    /// The rows of all curves of `family`, whose names begin with `stem`. `listener` gets each
    /// point as it ends.
    pub(crate) fn run_family(
        &mut self,
        family: &Family,
        stem: &str,
        seed: u64,
        listener: &mut Listener,
    ) -> Result<Vec<Row>> {
        let (mut rows, mut is_wanted) = (Vec::new(), true);
        for curve in &family.curves {
            let label = curve.label(stem);
            let own = self.run_streaming(&label, &curve.sweep, seed, &mut |rows| {
                is_wanted = listener(rows)?;
                Ok(is_wanted)
            })?;
            note_limits(&own, label != stem);
            rows.extend(own);
            if !is_wanted {
                break;
            }
        }
        Ok(rows)
    }

    fn run_streaming(
        &mut self,
        label: &str,
        sweep: &Sweep,
        seed: u64,
        listener: &mut Listener,
    ) -> Result<Vec<Row>> {
        // The checkpoint keeps the points of a sweep that ran early, for its own turn.
        while self.halt.is_none()
            && let Some(superset) = self.sweep_set.superset(sweep)
        {
            self.simulate(&format!("{label} and later passes"), &superset, seed, &mut |_| {
                Ok(true)
            })?;
        }
        if self.halt.is_some() {
            return Ok(Vec::new());
        }
        let (rows, cut_short) = self.simulate(label, sweep, seed, listener)?;
        self.display.end_sweep();
        if !cut_short && self.display.is_by_point() {
            note_early_end(label, sweep, &rows);
        }
        Ok(rows)
    }

    /// The rows of `sweep`, and whether it was cut short.
    fn simulate(
        &mut self,
        label: &str,
        sweep: &Sweep,
        seed: u64,
        listener: &mut Listener,
    ) -> Result<(Vec<Row>, bool)> {
        self.display.begin_sweep(label, sweep);
        let (mut sweep_set, sweep) = (std::mem::take(&mut self.sweep_set), sweep.clone());
        let (id, rows, host) = (String::new(), Vec::new(), self.host.clone());
        let mut watch = Watch { runner: self, label, listener, id, rows, cut_short: false };
        let work = move |monitor: &mut dyn Monitor| {
            sweep_set.run(&sweep, seed, monitor).map(|_| sweep_set)
        };
        let sweep_set = worker::run(&mut watch, host, work)?.transpose()?;
        let Watch { rows, cut_short, .. } = watch;
        self.sweep_set = sweep_set.unwrap_or_default();
        Ok((rows, cut_short))
    }

    /// An error once the run has been interrupted, or its rows could not be printed.
    pub(crate) fn status(&self) -> Result<()> {
        self.halt.clone().map_or(Ok(()), Err)
    }

    /// Ends the run. Call it when the results are safe: a complete run drops its checkpoint.
    pub(crate) fn finish(mut self) -> Result<()> {
        if self.halt.is_none() {
            self.checkpoint.discard();
        }
        self.status()
    }
}

/// The runner's view of one sweep.
struct Watch<'a, 'b> {
    runner: &'a mut Runner,
    label: &'a str,
    listener: &'a mut Listener<'b>,
    /// Of the current point.
    id: String,
    rows: Vec<Row>,
    cut_short: bool,
}

impl Watch<'_, '_> {
    fn go_on_if(&mut self, wanted: Result<bool>) -> ControlFlow<()> {
        let host = self.runner.host.as_ref();
        let is_asked = host.map_or_else(interrupt::is_requested, Host::asks_to_stop);
        let interrupt = is_asked.then_some(Failure::Interrupted);
        let halt = &mut self.runner.halt;
        *halt = halt.take().or(wanted.clone().err()).or(interrupt);
        self.cut_short |= halt.is_some() || matches!(wanted, Ok(false));
        if self.cut_short { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Monitor for Watch<'_, '_> {
    fn saved(&mut self, point: &Point) -> Option<Progress> {
        let saved = self.runner.checkpoint.progress(&point.id).cloned();
        self.runner.display.begin_point(point, saved.as_ref());
        self.id.clone_from(&point.id);
        saved
    }

    fn update(&mut self, point: &Point, progress: &Progress) -> ControlFlow<()> {
        self.runner.display.update(progress);
        self.runner.checkpoint.record(&point.id, progress);
        self.tick()
    }

    fn finished(&mut self, rows: &[Row]) -> ControlFlow<()> {
        let first = self.rows.len();
        self.rows.extend_from_slice(rows);
        let builds = self.runner.checkpoint.progress(&self.id).map(|progress| &progress.builds);
        let builds =
            builds.filter(|builds| self.runner.names_its_build || **builds != *build::ALONE);
        for row in &mut self.rows[first..] {
            row.curve = self.label.into();
            row.builds = builds.unwrap_or(&row.builds).clone();
        }
        self.runner.display.end_point(rows);
        let wanted = (self.listener)(&self.rows[first..]);
        self.go_on_if(wanted)
    }
}

impl PolledMonitor for Watch<'_, '_> {
    fn tick(&mut self) -> ControlFlow<()> {
        self.runner.display.tick();
        self.runner.checkpoint.save_if_due();
        self.go_on_if(Ok(true))
    }
}

/// Of the rows of `sweep`, those that its stop rule watches: one metric of the last pass.
pub(crate) fn watched_rows<'a>(sweep: &Sweep, rows: &'a [Row]) -> Vec<&'a Row> {
    let metric = sweep.metric.or(rows.first().map(|row| row.metric));
    let rows = rows.iter().filter(|row| Some(row.metric) == metric);
    let last = rows.clone().map(|row| row.iteration).max();
    rows.filter(|row| Some(row.iteration) == last).collect()
}

fn note_limits(rows: &[Row], has_siblings: bool) {
    let rough = rows.iter().filter(|row| row.stop == Stop::MaxFrames && row.errors > 0);
    let mut xs: Vec<f64> = rough.map(|row| row.x).collect();
    xs.dedup();
    if let Some(row) = rows.first().filter(|_| !xs.is_empty()) {
        let curve = if has_siblings { format!("{}: ", row.curve) } else { String::new() };
        note!(
            "{curve}--{} {} met the limit before the precision: --max-frames or --max-trials raises it",
            row.x_name,
            listed(&xs)
        );
    }
}

fn note_early_end(label: &str, sweep: &Sweep, rows: &[Row]) {
    let watched = watched_rows(sweep, rows);
    let mut left_out = sweep.xs.clone();
    left_out.retain(|&x| watched.iter().all(|row| row.x != x));
    let ends = watched.iter().filter(|row| sweep.ends_at(&row.tally()));
    let Some(end) = ends.min_by(|a, b| a.x.total_cmp(&b.x)).filter(|_| !left_out.is_empty()) else {
        return;
    };
    let reason = match end.errors {
        0 => format!("had no error in {} frames (--frames runs every point)", end.frames),
        _ => format!("fell below the floor of {:e}", sweep.rule.floor),
    };
    note!("{label}: left out --{} {}, because {} {reason}", sweep.x_flag, listed(&left_out), end.x);
}
