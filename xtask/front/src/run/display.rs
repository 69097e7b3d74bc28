//! Progress on stderr: bars on a terminal, plain lines anywhere else.

use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use shared::simulation::{Point, Progress, Row, Sweep};

use super::saved::frames;
use super::watched_rows;
use crate::console::{BARS, note};
use crate::results::value_text;

/// Time between two looks at a running point on a terminal.
const BAR_INTERVAL: Duration = Duration::from_millis(100);
/// In a log it is as long as the point has run, within these limits.
const MIN_LINE_INTERVAL: Duration = Duration::from_secs(5);
const MAX_LINE_INTERVAL: Duration = Duration::from_secs(30);
/// A run of many sweeps only shows that it is alive.
const MANY_SWEEPS_LINE_INTERVAL: Duration = Duration::from_secs(60);
/// A run inside another program, such as a notebook, says nothing of the points that end so soon.
const HOSTED_SILENCE: Duration = Duration::from_secs(5);

/// Shows how far a run has come and how long the rest may take.
pub(crate) struct ProgressDisplay {
    point_bar: ProgressBar,
    /// Counts the sweeps, in a run of many.
    sweep_bar: Option<ProgressBar>,
    label: String,
    sweep: Option<Sweep>,
    point: Option<CurrentPoint>,
    last_shown: Instant,
    began: Instant,
    is_hosted: bool,
}

/// How far the current point has come.
struct CurrentPoint {
    point: Point,
    began: Instant,
    /// The frames that it had from a checkpoint, which took no time now.
    resumed_frames: u64,
    frames: u64,
    expected_frames: u64,
}

impl CurrentPoint {
    fn status(&self, sweep: &Sweep) -> String {
        let Self { ref point, began, frames, expected_frames, .. } = *self;
        let (number, points) = (point.index + 1, sweep.xs.len());
        let place = format!("{} {} ({number}/{points}): {frames} frames", sweep.x_flag, point.x);
        let new_frames = frames.saturating_sub(self.resumed_frames);
        if new_frames == 0 {
            return format!("{place}, working on the next for {} s", began.elapsed().as_secs());
        }
        // Only with a fixed number of frames is the cost of the later points known.
        let (later_frames, scope) = match sweep.rule.precision {
            None => (expected_frames as f64 * (points - number) as f64, "sweep"),
            Some(_) => (0.0, "point"),
        };
        let frames_left = expected_frames.saturating_sub(frames) as f64 + later_frames;
        let left = time_left(began.elapsed(), new_frames, frames_left);
        format!("{place}, {left} left in this {scope}")
    }
}

impl ProgressDisplay {
    /// For one sweep: a log gets a line a point.
    pub(crate) fn by_point() -> Self {
        Self::new(None)
    }

    /// The same inside another program, whose notes go their own way and would tear a bar.
    pub(super) fn hosted() -> Self {
        let mut display = Self::by_point();
        display.is_hosted = true;
        display
    }

    /// For this many sweeps: a log gets a line a minute.
    pub(crate) fn by_sweep(sweeps: usize) -> Self {
        let bar = bar("[{bar:20}] {pos}/{len} curves in {elapsed}{msg}");
        bar.set_length(sweeps as u64);
        Self::new(Some(bar))
    }

    fn new(sweep_bar: Option<ProgressBar>) -> Self {
        Self {
            point_bar: bar("[{bar:20}] {spinner} {wide_msg}"),
            sweep_bar,
            label: String::new(),
            sweep: None,
            point: None,
            last_shown: Instant::now(),
            began: Instant::now(),
            is_hosted: false,
        }
    }

    pub(super) fn begin_sweep(&mut self, label: &str, sweep: &Sweep) {
        self.label = label.into();
        self.sweep = Some(sweep.clone());
    }

    pub(super) fn begin_point(&mut self, point: &Point, saved: Option<&Progress>) {
        let frames = saved.map_or(0, frames);
        self.point = Some(CurrentPoint {
            point: point.clone(),
            began: Instant::now(),
            resumed_frames: frames,
            frames,
            expected_frames: saved.map_or(1, |saved| saved.expected_frames),
        });
    }

    pub(super) fn update(&mut self, progress: &Progress) {
        if let Some(point) = &mut self.point {
            (point.frames, point.expected_frames) = (frames(progress), progress.expected_frames);
        }
    }

    /// Shows the current point if it is time to, even if no frame has ended since the last look.
    pub(super) fn tick(&mut self) {
        let Some((point, sweep)) = self.point.as_ref().zip(self.sweep.as_ref()) else { return };
        let age = self.last_shown.saturating_duration_since(point.began);
        let line_interval = match self.sweep_bar {
            None => age.clamp(MIN_LINE_INTERVAL, MAX_LINE_INTERVAL),
            Some(_) => MANY_SWEEPS_LINE_INTERVAL,
        };
        if self.last_shown.elapsed() < if self.is_log() { line_interval } else { BAR_INTERVAL } {
            return;
        }
        self.last_shown = Instant::now();
        let status = point.status(sweep);
        if self.is_log() {
            return note!("{}: {status}", self.label);
        }
        self.point_bar.set_length(point.expected_frames);
        self.point_bar.set_position(point.frames);
        self.point_bar.set_message(format!("{status}; {}", self.label));
        self.sweep_bar.iter().for_each(ProgressBar::tick);
    }

    pub(super) fn end_point(&mut self, rows: &[Row]) {
        self.point = None;
        if self.is_hosted && self.began.elapsed() < HOSTED_SILENCE {
            return;
        }
        let Some(sweep) = self.sweep.as_ref().filter(|_| self.is_log() && self.is_by_point())
        else {
            return;
        };
        for row in watched_rows(sweep, rows) {
            let Row { x_name, x, metric, frames, stop, .. } = row;
            note!(
                "{}: {x_name} {x}: {metric} {} after {frames} frames ({stop})",
                self.label,
                value_text(row)
            );
        }
        self.last_shown = Instant::now();
    }

    pub(super) fn end_sweep(&self) {
        let Some(bar) = &self.sweep_bar else { return };
        bar.inc(1);
        let (done, all) = (bar.position(), bar.length().unwrap_or(0));
        let left = time_left(bar.elapsed(), done, all.saturating_sub(done) as f64);
        bar.set_message(format!(", roughly {left} left"));
    }

    /// Whether it tells of single points.
    pub(super) fn is_by_point(&self) -> bool {
        self.sweep_bar.is_none()
    }

    fn is_log(&self) -> bool {
        self.is_hosted || BARS.is_hidden()
    }
}

impl Drop for ProgressDisplay {
    fn drop(&mut self) {
        self.sweep_bar.iter().chain([&self.point_bar]).for_each(ProgressBar::finish_and_clear);
    }
}

fn bar(template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    BARS.add(ProgressBar::new(1).with_style(style.progress_chars("=> ")))
}

/// The time for `left` more steps, at the pace of `done` steps in `elapsed`.
fn time_left(elapsed: Duration, done: u64, left: f64) -> HumanDuration {
    const CENTURY_S: f64 = 3.2e9;
    let seconds = elapsed.as_secs_f64() / done.max(1) as f64 * left;
    HumanDuration(Duration::from_secs_f64(seconds.min(CENTURY_S)))
}
