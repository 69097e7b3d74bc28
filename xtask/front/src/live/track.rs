//! A sweep that sharpens at all its points at once.
//!
//! The engine can stop a point after any batch and resume it to the same counts. So the points
//! take short turns here, and still end with the rows of an unbroken run.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};
use shared::simulation::{Monitor, Point, Progress, Row, Sweep};

use crate::failure::Result;

/// A turn doubles a point's batches, as far as that is likely to fit into this many seconds.
const LONGEST_TURN_S: f64 = 0.1;
/// Most points that are remembered; then all are forgotten.
const MAX_REMEMBERED: usize = 4096;

/// Points of earlier requests, so that pinned curves and earlier settings come back at once.
static MEMORY: Mutex<BTreeMap<String, Arc<Reached>>> = Mutex::new(BTreeMap::new());

fn memory() -> MutexGuard<'static, BTreeMap<String, Arc<Reached>>> {
    MEMORY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How far a point has come.
#[derive(Serialize, Deserialize)]
pub(crate) struct Reached {
    /// Names all that decides the point's rows.
    key: String,
    progress: Progress,
    rows: Vec<Row>,
    /// The batches of its last turn, and the time that they took.
    turn_batches: u64,
    turn_s: f64,
}

impl Reached {
    /// Keeps the point for every request to come. Its last turn took `turn_s` seconds.
    pub(crate) fn remember(self, turn_s: f64) -> Arc<Self> {
        let (reached, mut memory) = (Arc::new(Self { turn_s, ..self }), memory());
        if memory.len() >= MAX_REMEMBERED {
            memory.clear();
        }
        memory.insert(reached.key.clone(), reached.clone());
        reached
    }
}

/// Some more batches for one point. Any thread or worker that has the same tracks can run it.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Turn {
    /// The numbers of the track, and of its point.
    pub(super) place: [usize; 2],
    progress: Option<Progress>,
    last_batch: u64,
}

/// A sweep with what is known of its points.
pub(super) struct Track {
    pub(super) sweep: Sweep,
    pub(super) seed: u64,
    /// Names all that decides a point's rows, but its x.
    name: String,
    points: Vec<Option<Arc<Reached>>>,
    /// Whether the earlier passes are drawn too. They go on beyond the end of the last one.
    pub(super) shows_passes: bool,
}

impl Track {
    pub(super) fn new(sweep: Sweep, seed: u64) -> Self {
        let Sweep { setting, x_flag, rule, metric, .. } = &sweep;
        let name = format!("{setting:?} | {seed} | {} | {x_flag}", rule.flags(*metric));
        let memory = memory();
        let points = sweep.xs.iter().map(|x| memory.get(&format!("{name} {x}")).cloned()).collect();
        Self { sweep, seed, name, points, shows_passes: false }
    }

    /// Whether `other` is the same curve.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        self.name == other.name && self.sweep.xs == other.sweep.xs
    }

    /// The points up to one that would end the sweep as it stands now, for all passes that are shown.
    fn until_end(&self) -> impl Iterator<Item = usize> {
        let ends = move |progress: &Progress| {
            let metric = progress.measures[progress.watched].metric;
            let first = progress.measures.iter().position(|measure| measure.metric == metric);
            let judged = first.filter(|_| self.shows_passes).unwrap_or(progress.watched);
            [judged, progress.watched].iter().all(|&at| self.sweep.ends_at(&progress.tallies[at]))
        };
        let mut end = f64::INFINITY;
        (0..self.points.len()).filter(move |&index| {
            let x = self.sweep.xs[index];
            if x < end && self.points[index].as_ref().is_some_and(|it| ends(&it.progress)) {
                end = x;
            }
            x <= end
        })
    }

    /// The unfinished points, each after the number of batches that it has had.
    pub(super) fn open_points(&self) -> impl Iterator<Item = (u64, usize)> {
        self.until_end().filter_map(|index| match &self.points[index] {
            None => Some((0, index)),
            Some(it) => it.progress.stop.is_none().then_some((it.progress.batches, index)),
        })
    }

    /// For each point, the share of its work that is done.
    pub(super) fn shares_done(&self) -> impl Iterator<Item = f64> {
        self.until_end().map(|index| match self.points[index].as_ref().map(|it| &it.progress) {
            None => 0.0,
            Some(progress) if progress.stop.is_some() => 1.0,
            Some(progress) => {
                let frames = progress.tallies[progress.watched].frames;
                frames as f64 / progress.expected_frames.max(frames + 1) as f64
            }
        })
    }

    /// The rows so far: those of the command, and those beyond its end that the earlier passes
    /// need. Those of unfinished points are marked as interrupted.
    pub(super) fn rows(&self) -> Vec<Row> {
        let reached = self.until_end().filter_map(|index| self.points[index].as_ref());
        reached.flat_map(|reached| reached.rows.clone()).collect()
    }

    /// The next turn of the point at `place`.
    pub(super) fn turn(&self, place: [usize; 2]) -> Turn {
        let reached = self.points[place[1]].as_ref();
        let last_batch = reached.map_or(1, |it| {
            let fitting = LONGEST_TURN_S * it.turn_batches as f64 / it.turn_s.max(1e-6);
            it.progress.batches + (fitting as u64).min(it.progress.batches).max(1)
        });
        Turn { place, progress: reached.map(|reached| reached.progress.clone()), last_batch }
    }

    pub(super) fn run(&self, mut turn: Turn) -> Result<Reached> {
        let x = self.sweep.xs[turn.place[1]];
        let mut alone = self.sweep.clone();
        alone.xs = vec![x];
        let before = turn.progress.as_ref().map_or(0, |progress| progress.batches);
        let rows = alone.run_with(self.seed, &mut turn)?;
        let progress = turn
            .progress
            .ok_or_else(|| shared::Error::Data(format!("{} ran no frame", self.name)))?;
        let (key, turn_batches) = (format!("{} {x}", self.name), progress.batches - before);
        Ok(Reached { key, progress, rows, turn_batches, turn_s: 0.0 })
    }

    pub(super) fn set(&mut self, point: usize, reached: Arc<Reached>) {
        self.points[point] = Some(reached);
    }
}

impl Monitor for Turn {
    fn saved(&mut self, _: &Point) -> Option<Progress> {
        self.progress.take()
    }

    fn update(&mut self, _: &Point, now: &Progress) -> ControlFlow<()> {
        if now.stop.is_none() && now.batches < self.last_batch {
            return ControlFlow::Continue(());
        }
        self.progress = Some(now.clone());
        ControlFlow::Break(())
    }
}

#[cfg(test)]
mod tests {
    use shared::baseline::Params;
    use shared::simulation::{Limit, StopRule};

    use super::*;

    #[test]
    fn turns_end_with_the_rows_of_an_unbroken_run() {
        // Out of order, and with points beyond the first that has no errors.
        let rule = StopRule::precision(0.2, Limit::Trials(300_000));
        let sweep =
            Sweep::over_snr(Params::default(), [2.0, 9.0, 0.0, 12.0, 8.0, 4.0, 8.5]).until(rule);
        let (mut track, mut turns) = (Track::new(sweep.clone(), 7), 0);
        while let Some((_, point)) = track.open_points().min() {
            track.set(point, track.run(track.turn([0, point])).unwrap().remember(0.001));
            turns += 1;
        }
        let expected = sweep.run(7).unwrap();
        assert!(expected.len() == 5 && turns > 10, "{turns} turns for {expected:?}");
        assert_eq!(track.rows(), expected);
        assert_eq!(Track::new(sweep.clone(), 7).rows(), expected, "the points are remembered");
        assert!(Track::new(sweep, 8).rows().is_empty());
    }
}
