//! Saved progress: see `docs/formats.md`.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::hash::{DefaultHasher, Hasher};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use shared::simulation::Progress;

use crate::console::note;
use crate::failure::{Failure, Result};
use crate::files::{SCRATCH_PREFIX, replace};

/// The version of the checkpoint format that this release writes.
const FORMAT: u32 = 1;
/// Saves are a tenth of the run's age apart, within these limits.
const MIN_INTERVAL: Duration = Duration::from_millis(200);
const MAX_INTERVAL: Duration = Duration::from_secs(30);

const PROGRESS_FILE: &str = "progress.json";
const LOCK_FILE: &str = "lock";
const IGNORE_FILE: &str = ".gitignore";

/// What `progress.json` holds.
#[derive(Default, Serialize, Deserialize)]
struct Contents {
    format: u32,
    /// The command whose progress this is.
    run: String,
    /// By the build's fingerprint, then by the point's id.
    builds: BTreeMap<String, BTreeMap<String, Progress>>,
}

/// The progress of every point of one run. It is saved now and then, and when it is dropped.
#[derive(Default)]
pub(crate) struct Checkpoint {
    contents: Contents,
    build: String,
    folder: Option<Folder>,
}

/// The checkpoint's place on disk, held for this process alone.
struct Folder {
    path: PathBuf,
    lock: File,
    opened: Instant,
    next_save: Instant,
}

impl Checkpoint {
    /// A checkpoint that is never saved.
    pub(crate) fn in_memory() -> Self {
        Self::default()
    }

    /// Opens or starts the checkpoint beside `result` for the command that `run` describes.
    /// The progress of another command is dropped only with `force`.
    pub(crate) fn open(result: &Path, run: &str, force: bool) -> Result<Self> {
        let folder = Folder::claim(result.with_added_extension("checkpoint"))?;
        let fresh = || Contents { format: FORMAT, run: run.into(), builds: BTreeMap::new() };
        let contents = match load(&folder.path.join(PROGRESS_FILE), run) {
            Ok(saved) => saved.unwrap_or_else(fresh),
            Err(_) if force => fresh(),
            Err(cause) => {
                return Err(Failure::input(&folder.path, format!("{cause}; --force discards it")));
            }
        };
        let build = fingerprint()?;
        if let Some(points) = contents.builds.get(&build) {
            let frames = points.values().map(frames).fold(0, u64::saturating_add);
            note!("resuming from {}, which holds {frames} frames", folder.path.display());
        } else if !contents.builds.is_empty() {
            note!(
                "starting afresh: the progress in {} is from another build",
                folder.path.display()
            );
        }
        Ok(Self { contents, build, folder: Some(folder) })
    }

    /// What this build has done so far on the point called `id`.
    pub(super) fn progress(&self, id: &str) -> Option<&Progress> {
        self.contents.builds.get(&self.build)?.get(id)
    }

    /// Notes a point's progress, and saves if it is time to.
    pub(super) fn record(&mut self, id: &str, progress: &Progress) -> Result<()> {
        match self.contents.builds.get_mut(&self.build).and_then(|points| points.get_mut(id)) {
            Some(known) => known.clone_from(progress),
            None => {
                let points = self.contents.builds.entry(self.build.clone()).or_default();
                points.insert(id.into(), progress.clone());
            }
        }
        let Some(folder) = self.folder.as_mut().filter(|folder| Instant::now() >= folder.next_save)
        else {
            return Ok(());
        };
        folder.save(&self.contents)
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
        if self.contents.builds.is_empty() {
            self.discard();
        }
        let Some(folder) = &mut self.folder else { return };
        let saved = folder.save(&self.contents);
        let path = folder.path.display();
        match saved {
            Ok(()) => note!("progress is saved in {path}: the same command resumes"),
            Err(_) => {
                note!("could not save to {path}: the same command resumes from the last save")
            }
        }
    }
}

impl Folder {
    fn claim(path: PathBuf) -> Result<Self> {
        let failed = |error| Failure::output(&path, error);
        fs::create_dir_all(&path).map_err(failed)?;
        let lock = File::create(path.join(LOCK_FILE)).map_err(failed)?;
        // Some cluster file systems have no locks, and a run there goes ahead without one.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Failure::Run(format!(
                "{} is in use by a run that is still going",
                path.display()
            )));
        }
        // The folder hides itself from git, in whichever repository it lands.
        fs::write(path.join(IGNORE_FILE), "*\n").map_err(failed)?;
        Ok(Self { path, lock, opened: Instant::now(), next_save: Instant::now() })
    }

    fn save(&mut self, contents: &Contents) -> Result<()> {
        let path = self.path.join(PROGRESS_FILE);
        let bytes = serde_json::to_vec(contents).map_err(|error| Failure::output(&path, error))?;
        let saved = replace(&path, &bytes).map_err(|error| Failure::output(&path, error));
        self.next_save =
            Instant::now() + (self.opened.elapsed() / 10).clamp(MIN_INTERVAL, MAX_INTERVAL);
        saved
    }

    /// Removes only what a run puts there. The results are safe by now, so a failure is harmless.
    fn remove(self) {
        drop(self.lock);
        for entry in fs::read_dir(&self.path).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if [PROGRESS_FILE, LOCK_FILE, IGNORE_FILE].contains(&&*name)
                || name.starts_with(SCRATCH_PREFIX)
            {
                let _ = fs::remove_file(entry.path());
            }
        }
        let _ = fs::remove_dir(&self.path);
    }
}

/// The saved progress of `run`, if there is any, or why the file cannot serve it.
fn load(path: &Path, run: &str) -> std::result::Result<Option<Contents>, String> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }

    let bytes = match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(|error| format!("it cannot be read ({error})"))?,
    };
    let damaged = |error| format!("it is damaged ({error})");
    let Version { format } = serde_json::from_slice(&bytes).map_err(damaged)?;
    if format != FORMAT {
        return Err(format!("it has format {format}, and this release reads format {FORMAT}"));
    }
    let contents: Contents = serde_json::from_slice(&bytes).map_err(damaged)?;
    if contents.run != run {
        return Err(format!("it holds the progress of another run ({})", contents.run));
    }
    Ok(Some(contents))
}

/// The frames that a point has had.
pub(super) fn frames(progress: &Progress) -> u64 {
    progress.tallies.first().map_or(0, |tally| tally.frames)
}

/// A hash of the running program, which any change of code, compiler or flags alters.
fn fingerprint() -> Result<String> {
    // Linux shows the running image there even after a rebuild has replaced its file.
    let program = fs::read("/proc/self/exe").or_else(|_| fs::read(std::env::current_exe()?));
    let unreadable =
        |error| Failure::Run(format!("cannot read this program to mark its progress: {error}"));
    Ok(short_hash(&program.map_err(unreadable)?))
}

/// Sixteen hexadecimal digits that tell `bytes` from others.
pub(crate) fn short_hash(bytes: &[u8]) -> String {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    format!("{:016x}", hasher.finish())
}
