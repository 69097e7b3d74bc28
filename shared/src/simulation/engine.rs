//! Runs one point on all threads, and counts its batches in index order.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use super::groups::Groups;
use super::{Batch, FrameCounts, Link, Measure, Metric, Setting, Stop, StopRule, Tally};
use crate::batch::LANES;
use crate::{Error, Result};

/// The state of one point: all that is needed to report it or to resume it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    /// Batches counted so far.
    pub batches: u64,
    /// What is counted.
    pub measures: Vec<Measure>,
    /// The sums of each measure.
    pub tallies: Vec<Tally>,
    /// Index of the measure that the stop rule watches.
    pub watched: usize,
    /// A guess at the number of frames at which the point will stop.
    pub expected_frames: u64,
    /// Why it stopped, once it has.
    pub stop: Option<Stop>,
    /// The sums of each measure by group of frames, unless the first frames were saved without.
    #[serde(default)]
    pub(super) groups: Vec<Groups>,
}

type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + Send + 'a;

/// One point to simulate.
pub(super) struct Job<'a> {
    pub(super) setting: &'a Setting,
    pub(super) seed: u64,
    pub(super) rule: StopRule,
    pub(super) metric: Option<Metric>,
}

/// What the threads share.
struct Ledger<'a, 'b> {
    progress: Progress,
    next_turn: u64,
    /// Batches that finished before their turn to be counted.
    waiting: BTreeMap<u64, Vec<FrameCounts>>,
    observer: &'a mut Observer<'b>,
    interrupted: bool,
}

impl Job<'_> {
    /// Runs until the rule or the observer says stop; in the second case `stop` stays `None`.
    pub(super) fn run(&self, saved: Option<Progress>, observer: &mut Observer) -> Result<Progress> {
        let first = self.link()?;
        let fresh = self.start(first.measures())?;
        let mut progress = saved
            .filter(|saved| saved.measures == fresh.measures && saved.watched == fresh.watched)
            .filter(|saved| saved.tallies.len() == fresh.tallies.len())
            .unwrap_or(fresh);
        let watched = progress.measures[progress.watched];
        let plan = Plan {
            seed: self.seed,
            point: self.setting.point_key(),
            rule: self.rule,
            max_frames: self.rule.max_frames(&watched),
        };
        progress.stop = plan.verdict(&progress);
        if progress.stop.is_some() {
            // Already done, so there is nothing left for the observer to interrupt.
            let _ = observer(&progress);
            return Ok(progress);
        }

        let next_turn = progress.batches;
        let waiting = BTreeMap::new();
        let ledger =
            Mutex::new(Ledger { progress, next_turn, waiting, observer, interrupted: false });
        let spare = Mutex::new(Some(first));
        let outcomes = rayon::broadcast(|_| {
            plan.work(&ledger, || lock(&spare).take().map_or_else(|| self.link(), Ok))
        });
        outcomes.into_iter().collect::<Result<()>>()?;
        Ok(lock(&ledger).progress.clone())
    }

    fn link(&self) -> Result<Box<dyn Link>> {
        let mut link = self.setting.link()?;
        if let Some(metric) = self.metric {
            link.watch(metric);
        }
        Ok(link)
    }

    fn start(&self, measures: Vec<Measure>) -> Result<Progress> {
        let metric = self.metric.or(measures.first().map(|first| first.metric));
        let watched = measures.iter().rposition(|measure| Some(measure.metric) == metric);
        let watched = watched.ok_or_else(|| {
            let metric = metric.map_or("anything".into(), |metric| metric.to_string());
            Error::Conflict(format!("{} does not measure {metric} here", self.setting.paper()))
        })?;
        let tallies = vec![Tally::default(); measures.len()];
        let groups = vec![Groups::new(self.setting.point_key()); measures.len()];
        let (batches, expected_frames, stop) = (0, 0, None);
        Ok(Progress { batches, measures, tallies, watched, expected_frames, stop, groups })
    }
}

/// Which batch each turn runs, and when the turns end.
struct Plan {
    seed: u64,
    point: u64,
    rule: StopRule,
    max_frames: u64,
}

impl Plan {
    fn batch(&self, turn: u64) -> Option<Batch> {
        let index = turn.checked_mul(self.rule.shard.count())? + self.rule.shard.index();
        let left = self.max_frames.checked_sub(index.checked_mul(LANES as u64)?)?;
        let frames = left.min(LANES as u64) as usize;
        (frames > 0).then(|| Batch::new(self.seed, self.point, index).first_frames(frames))
    }

    fn verdict(&self, progress: &Progress) -> Option<Stop> {
        let at_limit = if self.rule.precision.is_some() { Stop::MaxFrames } else { Stop::Frames };
        self.rule
            .judge(&progress.tallies[progress.watched])
            .or(self.batch(progress.batches).is_none().then_some(at_limit))
    }

    /// One thread's loop. A thread that gets no batch builds no link.
    fn work(
        &self,
        ledger: &Mutex<Ledger>,
        build: impl Fn() -> Result<Box<dyn Link>>,
    ) -> Result<()> {
        let mut link = None;
        loop {
            let mut book = lock(ledger);
            let turn = book.next_turn;
            let open = book.progress.stop.is_none() && !book.interrupted && !ledger.is_poisoned();
            let Some(batch) = self.batch(turn).filter(|_| open) else {
                return Ok(());
            };
            book.next_turn += 1;
            let mut counts = vec![[0; LANES]; book.progress.measures.len()];
            drop(book);

            let guard = CloseOnFailure(ledger);
            let link = match &mut link {
                Some(link) => link,
                None => link.insert(build()?),
            };
            link.run(&batch, &mut counts);
            std::mem::forget(guard);
            self.count(&mut lock(ledger), turn, counts);
        }
    }

    /// Files a finished batch and counts all whose turn has come. Those past the stop are
    /// dropped, which is what makes the result independent of the number of threads.
    fn count(&self, book: &mut Ledger, turn: u64, counts: Vec<FrameCounts>) {
        book.waiting.insert(turn, counts);
        let progress = &mut book.progress;
        while progress.stop.is_none()
            && let Some(counts) = book.waiting.remove(&progress.batches)
            && let Some(batch) = self.batch(progress.batches)
        {
            let shard = self.rule.shard;
            let first_frame = (progress.batches * shard.count() + shard.index()) * LANES as u64;
            for (m, counts) in counts.iter().enumerate() {
                for (frame, &errors) in (first_frame..).zip(&counts[..batch.frames()]) {
                    progress.tallies[m].record(errors, progress.measures[m].trials_per_frame);
                    if let Some(groups) = progress.groups.get_mut(m) {
                        groups.record(frame, errors);
                    }
                }
            }
            progress.batches += 1;
            progress.stop = self.verdict(progress);
            let (measure, tally) =
                (&progress.measures[progress.watched], &progress.tallies[progress.watched]);
            progress.expected_frames = self.rule.expected_frames(measure, tally);
            book.interrupted |= (book.observer)(progress).is_break();
        }
    }
}

/// Tells the other threads to stop if this one fails: they would wait for its batch for ever.
struct CloseOnFailure<'a, 'b, 'c>(&'a Mutex<Ledger<'b, 'c>>);

impl Drop for CloseOnFailure<'_, '_, '_> {
    fn drop(&mut self) {
        lock(self.0).interrupted = true;
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
