//! A checkpoint's place on disk.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::saved::Saved;
use crate::failure::{Failure, Result};
use crate::files::{SCRATCH_PREFIX, patiently, read_bytes, rehearse, replace};

/// How the folder's name ends.
pub(super) const ENDING: &str = "checkpoint";
pub(super) const PROGRESS_FILE: &str = "progress.json";
const LOCK_FILE: &str = "lock";
const IGNORE_FILE: &str = ".gitignore";

/// A checkpoint's folder, held for this process alone.
pub(super) struct Folder {
    pub(super) path: PathBuf,
    lock: File,
}

impl Folder {
    pub(super) fn claim(path: PathBuf) -> Result<Self> {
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
        Ok(Self { path, lock })
    }

    /// Finds what would make every save fail.
    pub(super) fn rehearse(&self) -> Result<()> {
        rehearse(&self.path.join(PROGRESS_FILE)).map_err(|error| self.unwritable(error))
    }

    pub(super) fn save(&self, saved: &Saved) -> io::Result<()> {
        replace(&self.path.join(PROGRESS_FILE), &serde_json::to_vec(saved)?)
    }

    /// Reports the `error` of a save.
    pub(super) fn unwritable(&self, error: io::Error) -> Failure {
        Failure::output(&self.path.join(PROGRESS_FILE), error)
    }

    /// Removes only what a run puts there. That is safe elsewhere by now, so a failure is harmless.
    pub(super) fn remove(self) {
        drop(self.lock);
        for entry in fs::read_dir(&self.path).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if [PROGRESS_FILE, LOCK_FILE, IGNORE_FILE].contains(&&*name)
                || name.starts_with(SCRATCH_PREFIX)
            {
                let _ = patiently(|| fs::remove_file(entry.path()));
            }
        }
        let _ = fs::remove_dir(&self.path);
    }
}

/// The progress in `folder`, if there is any, or what is wrong with it.
pub(super) fn load(folder: &Path) -> std::result::Result<Option<Saved>, String> {
    let path = folder.join(PROGRESS_FILE);
    match fs::metadata(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        // Reading a pipe or a device might never end.
        Ok(found) if !found.is_file() => Err("it is not a regular file".into()),
        _ => Saved::parse(
            &read_bytes(&path).map_err(|cause| format!("it cannot be read ({cause})"))?,
        )
        .map(Some),
    }
}

/// The other checkpoints beside `own` whose command is `wanted`.
pub(super) fn beside(own: &Path, wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let entries = own.parent().and_then(|parent| fs::read_dir(parent).ok()).into_iter().flatten();
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| {
        path != own
            && path.extension().is_some_and(|ending| ending == ENDING)
            && load(path).is_ok_and(|saved| saved.is_some_and(|saved| wanted(&saved.run)))
    });
    paths.sort();
    paths
}
