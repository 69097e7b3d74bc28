//! Saved progress: finding it, taking it over from other builds, and keeping it up to date.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use shared::simulation::{Builds, Progress, Sweep};

use super::build;
use super::folder::{self, Folder, PROGRESS_FILE};
use super::saved::{MergedProgress, Saved, all_frames};
use crate::console::{listed, note};
use crate::failure::{Failure, Result};
use crate::files::patiently;

/// The pause after a save is a tenth of the time that the run has taken so far, within these limits.
const MIN_INTERVAL: Duration = Duration::from_millis(200);
const MAX_INTERVAL: Duration = Duration::from_secs(30);
/// So many failed saves in a row are more than a moment's trouble, and get a note.
const NOTED_FAILURES: u32 = 3;

/// A command that wants its checkpoint.
pub(crate) struct Opening<'a> {
    /// Tells the command from any other.
    pub(crate) run: &'a str,
    pub(crate) sweeps: &'a [&'a Sweep],
    pub(crate) seed: u64,
    /// Whether progress that cannot be used may be dropped.
    pub(crate) force: bool,
    /// Whether to take over the progress of other builds, and of the commands that it includes.
    pub(crate) resume: bool,
    /// Says which other commands do a part of its work, if any can.
    pub(crate) includes: Option<&'a dyn Fn(&str) -> bool>,
}

/// The progress of every point of one run. It is saved now and then, and when it is dropped.
pub(crate) struct Checkpoint {
    saved: Saved,
    folder: Option<Folder>,
    opened: Instant,
    next_save: Instant,
    /// Whether there is progress that is not on the disk.
    is_ahead: bool,
    /// The saves that have failed since the last good one.
    failed_saves: u32,
}

impl Checkpoint {
    /// A checkpoint that is never saved.
    pub(crate) fn in_memory() -> Self {
        Self::holding(Saved::default(), None)
    }

    fn holding(saved: Saved, folder: Option<Folder>) -> Self {
        let now = Instant::now();
        Self { saved, folder, opened: now, next_save: now, is_ahead: false, failed_saves: 0 }
    }

    /// Opens or starts the checkpoint beside `result`. A refusal leaves all progress as it was.
    pub(crate) fn open(result: &Path, opening: &Opening) -> Result<Self> {
        let build = build::NAME.as_str();
        let folder = Folder::claim(result.with_added_extension(folder::ENDING))?;
        let mut saved = opening.load(&folder.path, |run| run == opening.run)?;
        folder.rehearse()?;
        let parts =
            opening.includes.map_or(Vec::new(), |wanted| folder::beside(&folder.path, wanted));
        let path = folder.path.display();
        let has_others = saved.builds.keys().any(|name| name != build);
        if opening.resume && (has_others || !parts.is_empty()) {
            if let Err(failure) = opening.take_over(&folder, &mut saved, parts) {
                if saved.builds.is_empty() {
                    folder.remove();
                }
                return Err(failure);
            }
            return Ok(Self::holding(saved, Some(folder)));
        }
        match saved.builds.get(build) {
            Some(points) => {
                note!("resuming from {path}, which holds {} frames", all_frames(points))
            }
            None if has_others => {
                note!("starting afresh: the progress in {path} is from another build")
            }
            None if opening.resume => note!("starting afresh: there is no progress in {path}"),
            None => {}
        }
        if has_others {
            note!("to keep the other build's progress, stop now and add --resume");
        }
        for part in parts {
            note!("{} holds a part of this run: --resume takes it over", part.display());
        }
        Ok(Self::holding(saved, Some(folder)))
    }

    /// What has been done so far on the point called `id`.
    pub(super) fn progress(&self, id: &str) -> Option<&Progress> {
        self.saved.builds.get(build::NAME.as_str())?.get(id)
    }

    /// Notes a point's progress, and that this build has had a hand in it if it is new.
    pub(super) fn record(&mut self, id: &str, progress: &Progress) {
        let points = self.saved.builds.entry(build::NAME.clone()).or_default();
        let same_counts = |known: &&Progress| {
            (known.batches, known.revision) == (progress.batches, progress.revision)
        };
        let mut now = progress.clone();
        now.builds = match points.get(id).filter(same_counts) {
            Some(known) => known.builds.clone(),
            None => progress.builds.and(&build::ALONE),
        };
        points.insert(id.into(), now);
        self.is_ahead = true;
    }

    /// Saves what is new, if it is time to. After a failure the run goes on, as it has all its
    /// progress in memory, and the next save tries again.
    pub(super) fn save_if_due(&mut self) {
        let is_due = self.is_ahead && Instant::now() >= self.next_save;
        let Some(folder) = self.folder.as_ref().filter(|_| is_due) else { return };
        match folder.save(&self.saved) {
            Ok(()) => {
                if self.failed_saves >= NOTED_FAILURES {
                    note!("progress is being saved again");
                }
                (self.is_ahead, self.failed_saves) = (false, 0);
            }
            Err(error) => {
                self.failed_saves = self.failed_saves.saturating_add(1);
                if self.failed_saves == NOTED_FAILURES {
                    let failure = folder.unwritable(error);
                    note!("{failure}; the run goes on, and keeps trying to save its progress");
                }
            }
        }
        self.next_save =
            Instant::now() + (self.opened.elapsed() / 10).clamp(MIN_INTERVAL, MAX_INTERVAL);
    }

    /// Forgets all progress, which takes the folder away.
    pub(super) fn discard(&mut self) {
        if let Some(folder) = self.folder.take() {
            folder.remove();
        }
    }
}

/// However a run ends early, its progress is kept.
impl Drop for Checkpoint {
    fn drop(&mut self) {
        if self.saved.builds.is_empty() {
            self.discard();
        }
        let Some(folder) = &self.folder else { return };
        let path = folder.path.display();
        match patiently(|| folder.save(&self.saved)) {
            Ok(()) => note!("progress is saved in {path}: the same command resumes"),
            Err(error) => {
                note!(
                    "could not save to {path} ({error}): the same command resumes from the last save"
                )
            }
        }
    }
}

impl Opening<'_> {
    /// The progress in `folder`, which must be sound and of a command that is `wanted`.
    fn load(&self, folder: &Path, wanted: impl Fn(&str) -> bool) -> Result<Saved> {
        let checked = folder::load(folder).and_then(|saved| {
            let saved = saved.unwrap_or_else(|| Saved::new(self.run));
            if !wanted(&saved.run) {
                return Err(format!("it holds the progress of another run ({})", saved.run));
            }
            saved.check(|name| self.resume || name == build::NAME.as_str()).map(|()| saved)
        });
        match checked {
            Ok(saved) => Ok(saved),
            Err(_) if self.force => Ok(Saved::new(self.run)),
            Err(cause) => {
                let cause = format!("{cause}; --force discards it");
                Err(Failure::input(&folder.join(PROGRESS_FILE), cause))
            }
        }
    }

    /// Makes all progress in `saved` and in the folders `parts` this build's, in `folder`.
    fn take_over(&self, folder: &Folder, saved: &mut Saved, parts: Vec<PathBuf>) -> Result<()> {
        let parts = parts.into_iter().map(Folder::claim).collect::<Result<Vec<_>>>()?;
        let theirs = parts.iter().map(|part| self.load(&part.path, |_| true));
        let theirs = theirs.collect::<Result<Vec<Saved>>>()?;
        let own = (!saved.builds.is_empty()).then_some(folder);
        let places: Vec<_> = own.into_iter().chain(&parts).map(|one| one.path.display()).collect();
        let places = listed(&places);

        let files: Vec<&Saved> = theirs.iter().chain([&*saved]).collect();
        let revisions = self.revisions()?;
        let MergedProgress { points, outdated } = MergedProgress::of(&files, &revisions);
        if let Some(example) = outdated.first().and_then(|id| id.split(" | ").next()) {
            let (lost, kept) = (outdated.len(), points.len());
            let cause = format!(
                "{places}: a result has been corrected between that build and this one, so the old \
                counts of {lost} points, such as `{example}`, cannot be mixed with new ones"
            );
            if !self.force {
                return Err(Failure::Usage(format!(
                    "{cause}. The checkpoint is kept as it is. Finish the run with the build that \
                    began it, or add --force to simulate those points anew and keep the other {kept}"
                )));
            }
            note!("{cause}: they are simulated anew");
        }
        let makers = points.values().fold(Builds::default(), |all, point| all.and(&point.builds));
        let (count, frames) = (points.len(), all_frames(&points));
        let dropped = points.keys().filter(|id| !revisions.contains_key(*id)).count();
        saved.builds = [(build::NAME.clone(), points)].into();
        patiently(|| folder.save(saved)).map_err(|error| folder.unwritable(error))?;
        parts.into_iter().for_each(Folder::remove);
        if count > 0 {
            note!(
                "resuming from {places}: took over {frames} frames of {count} points from build {makers}"
            );
        }
        if dropped > 0 && self.includes.is_some() {
            note!("{dropped} of those points are no longer in any figure with that stop rule");
        }
        Ok(())
    }

    fn revisions(&self) -> Result<HashMap<String, u32>> {
        let of_sweeps = self.sweeps.iter().map(|sweep| sweep.revisions(self.seed));
        Ok(of_sweeps.collect::<shared::Result<Vec<_>>>()?.into_iter().flatten().collect())
    }
}
