//! A sweep that sharpens at all its points at once.
//!
//! The engine can stop a point after any batch and resume it to the same counts. So the points
//! take short turns here, and still end with the rows of an unbroken run.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use shared::simulation::{Monitor, Point, Progress, Row, Sweep};

use crate::failure::Result;

/// A turn doubles a point's batches, but ends after this time at the next one.
const LONGEST_TURN: Duration = Duration::from_millis(100);
/// Most points that are remembered; then all are forgotten.
const MAX_REMEMBERED: usize = 4096;

/// Points of earlier requests, so that pinned curves and earlier settings come back at once.
static MEMORY: Mutex<BTreeMap<String, Arc<Reached>>> = Mutex::new(BTreeMap::new());

fn memory() -> MutexGuard<'static, BTreeMap<String, Arc<Reached>>> {
    MEMORY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How far a point has come.
struct Reached {
    progress: Progress,
    rows: Vec<Row>,
}

/// A sweep with what is known of its points.
pub(super) struct Track {
    pub(super) label: String,
    pub(super) sweep: Sweep,
    seed: u64,
    /// Names all that decides a point's rows, but its x.
    name: String,
    points: Vec<Option<Arc<Reached>>>,
}

impl Track {
    pub(super) fn new(label: String, sweep: Sweep, seed: u64) -> Self {
        let Sweep { setting, x_flag, rule, metric, .. } = &sweep;
        let name = format!("{setting:?} | {seed} | {rule:?} | {metric:?} | {x_flag}");
        let memory = memory();
        let points = sweep.xs.iter().map(|x| memory.get(&format!("{name} {x}")).cloned()).collect();
        Self { label, sweep, seed, name, points }
    }

    /// Whether `other` is the same curve.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        self.name == other.name && self.sweep.xs == other.sweep.xs
    }

    /// The points that count: none above one that would end the sweep as it stands now.
    fn wanted(&self) -> impl Iterator<Item = usize> {
        let mut end = f64::INFINITY;
        (0..self.points.len()).filter(move |&index| {
            let x = self.sweep.xs[index];
            let progress = self.points[index].as_ref().map(|reached| &reached.progress);
            if x < end && progress.is_some_and(|it| self.sweep.ends_at(&it.tallies[it.watched])) {
                end = x;
            }
            x <= end
        })
    }

    /// The unfinished point that has had the fewest batches: that number, and its index.
    fn neediest(&self) -> Option<(u64, usize)> {
        let need = |index: usize| match &self.points[index] {
            None => Some((0, index)),
            Some(reached) => {
                reached.progress.stop.is_none().then_some((reached.progress.batches, index))
            }
        };
        self.wanted().filter_map(need).min()
    }

    pub(super) fn is_done(&self) -> bool {
        self.neediest().is_none()
    }

    /// The rows so far. Those of unfinished points are marked as interrupted.
    pub(super) fn rows(&self) -> Vec<Row> {
        let reached = self.wanted().filter_map(|index| self.points[index].as_ref());
        let mut rows: Vec<Row> = reached.flat_map(|reached| reached.rows.clone()).collect();
        rows.iter_mut().for_each(|row| row.curve.clone_from(&self.label));
        rows
    }

    fn advance(&mut self, index: usize) -> Result<()> {
        let x = self.sweep.xs[index];
        let mut alone = self.sweep.clone();
        alone.xs = vec![x];
        let progress = self.points[index].as_ref().map(|reached| reached.progress.clone());
        let mut turn = Turn {
            last_batch: progress.as_ref().map_or(1, |progress| 2 * progress.batches),
            deadline: Instant::now() + LONGEST_TURN,
            progress,
        };
        let rows = alone.run_with(self.seed, &mut turn)?;
        let Some(progress) = turn.progress else {
            return Err(shared::Error::Data(format!("{} ran no frame", self.name)))?;
        };
        let reached = Arc::new(Reached { progress, rows });
        let mut memory = memory();
        if memory.len() >= MAX_REMEMBERED {
            memory.clear();
        }
        memory.insert(format!("{} {x}", self.name), reached.clone());
        self.points[index] = Some(reached);
        Ok(())
    }
}

/// Gives a turn to the point of `tracks` that has had the fewest batches, if any is unfinished.
pub(super) fn advance<'a>(tracks: impl IntoIterator<Item = &'a mut Track>) -> Result<()> {
    let open = tracks.into_iter().filter_map(|track| Some((track.neediest()?, track)));
    let neediest = open.min_by_key(|((batches, _), _)| *batches);
    neediest.map_or(Ok(()), |((_, index), track)| track.advance(index))
}

struct Turn {
    progress: Option<Progress>,
    last_batch: u64,
    deadline: Instant,
}

impl Monitor for Turn {
    fn saved(&mut self, _: &Point) -> Option<Progress> {
        self.progress.take()
    }

    fn update(&mut self, _: &Point, now: &Progress) -> ControlFlow<()> {
        if now.stop.is_none() && now.batches < self.last_batch && Instant::now() < self.deadline {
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
        let new = || Track::new("baseline".into(), sweep.clone(), 7);
        let (mut track, mut turns) = (new(), 0);
        while !track.is_done() {
            advance([&mut track]).unwrap();
            turns += 1;
        }
        let expected = sweep.run(7).unwrap();
        assert!(expected.len() == 5 && turns > 10, "{turns} turns for {expected:?}");
        assert_eq!(track.rows(), expected);
        assert_eq!(new().rows(), expected, "the points are remembered");
        assert!(Track::new("baseline".into(), sweep, 8).rows().is_empty());
    }
}
