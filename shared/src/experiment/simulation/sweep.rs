//! A curve's worth of points.

use std::ops::ControlFlow;

use super::engine::{Job, Observer};
use super::{Limit, Metric, Progress, Row, Setting, Shard, Stop, StopRule, Tally};
use crate::parameters::{Range, Value};
use crate::{Error, Result};

/// Most points of one sweep.
const MAX_POINTS: usize = 10_000;
/// A sweep that ends near its floor does so at a point that is at most so many times as high...
const NEAR_FLOOR: f64 = 3.0;
/// ...if its slope would take the next one below this share of the floor.
const CLEARLY_BELOW_FLOOR: f64 = 0.6;

/// The values from `start` to `stop`, end included, free of rounding dust.
///
/// ```
/// let x = shared::simulation::steps(-0.3, 0.1, 0.3)?;
/// assert_eq!(x, [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3]);
/// # Ok::<(), shared::Error>(())
/// ```
pub fn steps(start: f64, step: f64, stop: f64) -> Result<Vec<f64>> {
    let refuse =
        |allowed: &str| Err(Error::value("a range", format!("{start}:{step}:{stop}"), allowed));
    if ![start, step, stop].iter().all(|x| x.is_finite()) {
        return refuse("START:STEP:STOP with three finite numbers");
    }
    if step < 1e-9 {
        return refuse("a STEP above zero (1e-9 at least)");
    }
    if stop < start {
        return refuse("a STOP that is not below START");
    }
    let last = ((stop - start) / step + 1e-9).floor();
    if last >= MAX_POINTS as f64 {
        return refuse(&format!("a sweep of at most {MAX_POINTS} points"));
    }
    let clean = |x: f64| (x * 1e12).round() / 1e12 + 0.0;
    Ok((0..=last as usize).map(|i| clean(start + i as f64 * step)).collect())
}

/// The point that a [`Monitor`] is told about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// Names everything that decides the result: model, flags, seed and stop rule.
    pub id: String,
    /// Its place in the sweep, from 0.
    pub index: usize,
    /// The swept value.
    pub x: f64,
}

/// Watches a sweep: for progress bars, checkpoints and interrupts.
pub trait Monitor: Send {
    /// Progress made earlier on this point, to go on from.
    fn saved(&mut self, point: &Point) -> Option<Progress>;

    /// Called after every batch. `Break` ends the sweep with the rows that it has.
    fn update(&mut self, point: &Point, progress: &Progress) -> ControlFlow<()>;

    /// Called with the rows of each point as it ends. `Break` ends the sweep there.
    fn finished(&mut self, rows: &[Row]) -> ControlFlow<()> {
        let _ = rows;
        ControlFlow::Continue(())
    }
}

struct Unwatched;

impl Monitor for Unwatched {
    fn saved(&mut self, _: &Point) -> Option<Progress> {
        None
    }

    fn update(&mut self, _: &Point, _: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// One setting at several values of one parameter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The parameters that stay fixed.
    pub setting: Setting,
    /// The flag that varies.
    pub x_flag: &'static str,
    /// Its values.
    pub xs: Vec<f64>,
    /// When each point stops.
    pub rule: StopRule,
    /// The metric that the rule watches; `None` for the link's main one.
    pub metric: Option<Metric>,
    ends_near_floor: bool,
}

impl Sweep {
    /// Most points of one sweep.
    #[doc(hidden)]
    pub const MAX_POINTS: usize = MAX_POINTS;

    /// Sweeps `--x_flag` over `xs`, with the default stop rule.
    pub fn new(
        setting: impl Into<Setting>,
        x_flag: &'static str,
        xs: impl IntoIterator<Item = f64>,
    ) -> Self {
        let xs = xs.into_iter().collect();
        let (setting, rule) = (setting.into(), StopRule::default());
        Self { setting, x_flag, xs, rule, metric: None, ends_near_floor: false }
    }

    /// Sweeps the model's own signal-to-noise ratio.
    pub fn over_snr(setting: impl Into<Setting>, snrs_db: impl IntoIterator<Item = f64>) -> Self {
        let setting = setting.into();
        let flag = setting.snr_flag();
        Self::new(setting, flag, snrs_db)
    }

    /// The same sweep under another stop rule.
    pub fn until(self, rule: StopRule) -> Self {
        Self { rule, ..self }
    }

    /// The same sweep, watching another metric.
    pub fn watching(self, metric: Metric) -> Self {
        Self { metric: Some(metric), ..self }
    }

    /// The same sweep for a curve whose axis ends at the rule's floor. A point below that is the
    /// dearest of all, so it is left out where it would only add a stub of line.
    #[doc(hidden)]
    pub fn ending_near_floor(self) -> Self {
        Self { ends_near_floor: true, ..self }
    }

    /// A rough version for a quick look: every other point, a hundredth of the frames, and a
    /// floor a hundred times as high.
    pub fn draft(&self) -> Self {
        let mut draft = self.clone();
        let last = self.xs.len().saturating_sub(1);
        let kept = self.xs.iter().enumerate().filter(|(i, _)| i % 2 == 0 || *i == last);
        draft.xs = kept.map(|(_, &x)| x).collect();
        draft.rule.precision = self.rule.precision.map(|precision| precision.max(0.4));
        draft.rule.floor = (100.0 * self.rule.floor).min(0.02);
        draft.rule.limit = match self.rule.limit {
            Limit::Frames(frames) => Limit::Frames((frames / 100).max(frames.min(16))),
            Limit::Trials(trials) => Limit::Trials(trials.div_ceil(100)),
        };
        draft
    }

    /// The setting at one value of the swept parameter.
    pub fn at(&self, x: f64) -> Result<Setting> {
        self.setting.with(self.x_flag, &x.show())
    }

    /// Checks the rule and every point, before any work is done.
    pub fn validate(&self) -> Result<()> {
        self.rule.validate()?;
        let flag = self.x_flag;
        let is_number = |range| !matches!(range, Range::Any | Range::Among(_));
        crate::ensure!(self.range().is_some_and(is_number), "--{flag} cannot be swept");
        let points = self.xs.len();
        crate::ensure!(
            (1..=MAX_POINTS).contains(&points),
            "--{flag} has {points} points: allowed is 1 to {MAX_POINTS}"
        );
        for (i, &x) in self.xs.iter().enumerate() {
            self.at(x)?.validate()?;
            crate::ensure!(
                !self.xs[..i].contains(&x),
                "--{flag} lists {x} twice: give each value once"
            );
        }
        Ok(())
    }

    /// Simulates the sweep: a row for each point, iteration and metric.
    pub fn run(&self, seed: u64) -> Result<Vec<Row>> {
        self.run_with(seed, &mut Unwatched)
    }

    /// As [`run`](Self::run), under a monitor.
    ///
    /// In a sweep over dB, points above one that fell below the floor are left out.
    pub fn run_with(&self, seed: u64, monitor: &mut dyn Monitor) -> Result<Vec<Row>> {
        self.run_points(seed, monitor, |job, saved, observer| job.run(saved, &mut [], observer))
    }

    pub(super) fn job(&self, x: f64, seed: u64) -> Result<Job> {
        Ok(Job { setting: self.at(x)?, seed, rule: self.rule, metric: self.metric })
    }

    /// Has `simulate` take each point on from its saved progress.
    pub(super) fn run_points(
        &self,
        seed: u64,
        monitor: &mut dyn Monitor,
        mut simulate: impl FnMut(&Job, Option<Progress>, &mut Observer) -> Result<Progress>,
    ) -> Result<Vec<Row>> {
        self.validate()?;
        // A swept channel error may begin at its default of 0, so the largest value is tried.
        self.at(self.xs.iter().copied().fold(f64::MIN, f64::max))?.refuse_ignored_conditions()?;
        let mut end = f64::INFINITY;
        let (mut rows, mut curve) = (Vec::new(), Vec::new());
        for (index, &x) in self.xs.iter().enumerate() {
            if x > end || self.is_likely_off_axis(&curve, x) {
                continue;
            }
            let job = self.job(x, seed)?;
            let point = Point { id: job.id(), index, x };
            let progress =
                simulate(&job, monitor.saved(&point), &mut |now| monitor.update(&point, now))?;

            let stop = progress.stop.unwrap_or(Stop::Interrupted);
            if stop == Stop::Interrupted && progress.batches == 0 {
                break;
            }
            let first = rows.len();
            for (m, measure) in progress.measures.iter().enumerate() {
                let mut row =
                    Row::simulated(&job.setting, self.x_flag, x, measure, seed, &self.rule);
                if self.rule.shard != Shard::WHOLE {
                    row.run_frames = self.rule.max_frames(progress.limiting());
                }
                row.stop = stop;
                row.stop_rule = self.rule.flags(self.metric);
                row.groups = progress.groups.get(m).cloned().unwrap_or_default();
                row.set_tally(progress.tallies[m]);
                rows.push(row);
            }
            if monitor.finished(&rows[first..]).is_break() || stop == Stop::Interrupted {
                break;
            }
            let watched = &progress.tallies[progress.watched];
            curve.push((x, watched.rate()));
            if self.ends_at(watched) {
                end = x;
            }
        }
        Ok(rows)
    }

    /// Whether the point at `x` is [left out](Self::ending_near_floor) after the x and rate of
    /// those in `curve`.
    fn is_likely_off_axis(&self, curve: &[(f64, f64)], x: f64) -> bool {
        let &[.., (x0, rate0), (x1, rate1)] = curve else { return false };
        let expected = rate1 * libm::pow(rate1 / rate0, (x - x1) / (x1 - x0));
        self.ends_near_floor
            && self.range() == Some(Range::Decibels)
            && rate1 < NEAR_FLOOR * self.rule.floor
            && expected < CLEARLY_BELOW_FLOOR * self.rule.floor
    }

    /// The id of each point, with the revision of the counts that it gets today.
    #[doc(hidden)]
    pub fn revisions(&self, seed: u64) -> Result<Vec<(String, u32)>> {
        let of_job = |job: Job| (job.id(), job.setting.revision());
        self.xs.iter().map(|&x| self.job(x, seed).map(of_job)).collect()
    }

    /// Whether a point with this tally of the watched metric ends the sweep.
    #[doc(hidden)]
    pub fn ends_at(&self, watched: &Tally) -> bool {
        let may_end_early = self.rule.precision.is_some() && self.range() == Some(Range::Decibels);
        may_end_early && (watched.errors == 0 || watched.rate() < self.rule.floor)
    }

    /// Whether `row` is of one of this sweep's points under its stop rule, on whichever seed.
    #[doc(hidden)]
    pub fn gives(&self, row: &Row) -> bool {
        (row.paper.as_str(), row.x_name.as_str()) == (self.setting.paper(), self.x_flag)
            && (row.shard, row.shards) == (self.rule.shard.index(), self.rule.shard.count())
            && row.stop_rule == self.rule.flags(self.metric)
            && self.xs.contains(&row.x)
            && self.at(row.x).is_ok_and(|setting| setting.flags() == row.params)
    }

    pub(super) fn range(&self) -> Option<Range> {
        self.setting.declarations().iter().find(|d| d.flag == self.x_flag).map(|d| d.range)
    }
}
