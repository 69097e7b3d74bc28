//! Runs one point on all threads.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::count::{Count, Progress};
use super::frame_errors::FrameErrors;
use super::groups::Groups;
use super::{Batch, Builds, FrameCounts, Link, Measure, Metric, Setting, StopRule, Tally};
use crate::{Error, Result, halt};

pub(super) type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + Send + 'a;

/// One point to simulate.
pub(super) struct Job {
    pub(super) setting: Setting,
    pub(super) seed: u64,
    pub(super) rule: StopRule,
    pub(super) metric: Option<Metric>,
}

/// Another point that is counted from the batches of a job, at no cost.
pub(super) struct SharedCount {
    pub(super) count: Count,
    /// Where each of its measures stands among the job's.
    pub(super) places: Vec<usize>,
}

impl Job {
    /// Runs until the rule or the observer says stop; in the second case `stop` stays `None`.
    pub(super) fn run(
        &self,
        saved: Option<Progress>,
        shared: &mut [SharedCount],
        observer: &mut Observer,
    ) -> Result<Progress> {
        let saved = saved.filter(|saved| {
            saved.tallies.len() == saved.measures.len()
                && saved.revision == self.setting.revision()
                && self.watched(&saved.measures).is_ok_and(|watched| watched == saved.watched)
        });
        // Building a large link takes as long as running a batch, so it is skipped for a finished
        // point.
        let resumed = saved.clone().map(|saved| self.count(saved.measures.clone(), Some(saved)));
        let mut first = None;
        let count = match resumed.transpose()? {
            Some(count) if count.progress.stop.is_some() => count,
            _ => self.count(first.insert(self.link()?).measures(), saved)?,
        };
        if count.progress.stop.is_some() {
            // Already done, so there is nothing left for the observer to interrupt.
            let _ = observer(&count.progress);
            return Ok(count.progress);
        }

        let (next_turn, waiting) = (count.progress.batches, BTreeMap::new());
        let state = QueueState { count, shared, next_turn, waiting, observer, interrupted: false };
        let queue = WorkQueue { state: Mutex::new(state), changed: Condvar::new() };
        let spare = Mutex::new(first);
        let outcomes = rayon::broadcast(|_| {
            queue.work(|| lock(&spare).take().map_or_else(|| self.link(), Ok))
        });
        outcomes.into_iter().collect::<Result<()>>()?;
        Ok(lock(&queue.state).count.progress.clone())
    }

    pub(super) fn link(&self) -> Result<Box<dyn Link>> {
        let mut link = self.setting.link()?;
        match self.metric {
            Some(Metric::Fer) => link = Box::new(FrameErrors::new(link)),
            Some(metric) => link.watch(metric),
            None => {}
        }
        Ok(link)
    }

    /// The count of `measures`: from `saved` if that counts the same, or else from the start.
    pub(super) fn count(&self, measures: Vec<Measure>, saved: Option<Progress>) -> Result<Count> {
        let point = self.setting.point_key();
        let progress = match saved.filter(|saved| saved.measures == measures) {
            Some(saved) => saved,
            None => Progress {
                batches: 0,
                tallies: vec![Tally::default(); measures.len()],
                groups: vec![Groups::new(point); measures.len()],
                watched: self.watched(&measures)?,
                measures,
                expected_frames: 0,
                stop: None,
                revision: self.setting.revision(),
                builds: Builds::default(),
            },
        };
        Ok(Count::new(self.seed, point, self.rule, progress))
    }

    fn watched(&self, measures: &[Measure]) -> Result<usize> {
        let metric = self.metric.or(measures.first().map(|first| first.metric));
        measures.iter().rposition(|measure| Some(measure.metric) == metric).ok_or_else(|| {
            let metric = metric.map_or("anything".into(), |metric| metric.to_string());
            Error::Conflict(format!("{} does not measure {metric} here", self.setting.paper()))
        })
    }
}

/// Hands out the batches to the threads, and collects their counts.
struct WorkQueue<'a, 'b> {
    state: Mutex<QueueState<'a, 'b>>,
    changed: Condvar,
}

struct QueueState<'a, 'b> {
    count: Count,
    shared: &'a mut [SharedCount],
    next_turn: u64,
    /// Batches that finished before their turn to be counted.
    waiting: BTreeMap<u64, Vec<FrameCounts>>,
    observer: &'a mut Observer<'b>,
    interrupted: bool,
}

impl WorkQueue<'_, '_> {
    /// One thread's loop. A thread that gets no batch builds no link.
    fn work(&self, build: impl Fn() -> Result<Box<dyn Link>>) -> Result<()> {
        let mut link = None;
        let measures = lock(&self.state).count.progress.measures.len();
        while let Some((turn, batch)) = self.take_turn() {
            let guard = CloseOnFailure(self);
            let link = match &mut link {
                Some(link) => link,
                None => link.insert(build()?),
            };
            let mut counts = vec![FrameCounts::default(); measures];
            if halt::unless_ended(|| link.run(&batch, &mut counts)).is_none() {
                break;
            }
            lock(&self.state).submit(turn, counts);
            std::mem::forget(guard);
            self.changed.notify_all();
        }
        Ok(())
    }

    /// The next batch to run. One that would probably be dropped waits for those before it.
    fn take_turn(&self) -> Option<(u64, Batch)> {
        let is_open = |state: &QueueState| {
            state.count.progress.stop.is_none() && !state.interrupted && !self.state.is_poisoned()
        };
        let waits = |state: &mut QueueState| {
            is_open(state) && state.count.likely_ends_before(state.next_turn)
        };
        let mut state = self.changed.wait_while(lock(&self.state), waits).ok()?;
        let turn = state.next_turn;
        let batch = state.count.batch(turn).filter(|_| is_open(&state))?;
        state.next_turn += 1;
        Some((turn, batch))
    }
}

impl QueueState<'_, '_> {
    /// Takes a finished batch, and counts all whose turn has come. Those past the stop are
    /// dropped, which is what makes the result independent of the number of threads.
    fn submit(&mut self, turn: u64, counts: Vec<FrameCounts>) {
        self.waiting.insert(turn, counts);
        while let Some(batch) = self.count.next()
            && let Some(counts) = self.waiting.remove(&self.count.progress.batches)
        {
            for SharedCount { count, places } in self.shared.iter_mut() {
                if count.next() == Some(batch) {
                    count.add(places.iter().map(|&place| &counts[place]));
                }
            }
            self.count.add(&counts);
            self.interrupted |= (self.observer)(&self.count.progress).is_break();
        }
    }
}

/// Tells the other threads to stop if this one fails or halts: they would wait for its batch for
/// ever.
struct CloseOnFailure<'a, 'b, 'c>(&'a WorkQueue<'b, 'c>);

impl Drop for CloseOnFailure<'_, '_, '_> {
    fn drop(&mut self) {
        lock(&self.0.state).interrupted = true;
        self.0.changed.notify_all();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
