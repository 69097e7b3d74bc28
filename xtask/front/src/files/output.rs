//! Files that are checked before the work and replaced in one step after it.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf, is_separator};
use std::time::Duration;

#[cfg(unix)]
use rustix::io::Errno;
use tempfile::{NamedTempFile, TempPath};

use crate::failure::{Failure, Result};

/// How the name of a file begins while it is being written.
pub(crate) const SCRATCH_PREFIX: &str = ".ofdm-lab-";

/// A virus scanner or a backup holds a file for a moment, so a write is tried this often.
const TRIES: u32 = 30;
const PAUSE: Duration = Duration::from_millis(100);
const ADVICE: &str = "if another program such as a spreadsheet has it open, close it there";

/// A path that was found to be writable.
pub(crate) struct Output {
    path: PathBuf,
}

impl Output {
    /// Checks that `path` can be written, without touching what is there.
    pub(crate) fn prepare(path: &Path) -> Result<Self> {
        let refuse = |cause: &str| Err(Failure::output(path, cause));
        match fs::metadata(path) {
            Ok(found) if found.is_file() && found.permissions().readonly() => {
                return refuse("it is read-only");
            }
            Ok(_) => {}
            Err(error) if error.kind() != ErrorKind::NotFound => return refuse(&error.to_string()),
            _ if path.is_symlink() => return refuse("it is a link that leads nowhere"),
            _ if path.to_string_lossy().ends_with(is_separator) => {
                return refuse("it names a folder");
            }
            _ if !folder_of(path).is_dir() => return refuse("its folder does not exist"),
            _ => {}
        }
        let failed = |error| Failure::output(path, error);
        // A link stays a link: its target is what gets replaced.
        let target =
            if path.is_symlink() { fs::canonicalize(path).map_err(failed)? } else { path.into() };
        rehearse(&target).and_then(|()| try_name(&target)).map_err(failed)?;
        Ok(Self { path: target })
    }

    /// Whether `other` is this file, however its path is spelt.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        let folder = |file: &Self| fs::canonicalize(folder_of(&file.path)).ok();
        self.path.file_name() == other.path.file_name() && folder(self) == folder(other)
    }

    /// Where the file goes.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Whether writing would replace nothing but an empty file.
    pub(crate) fn is_vacant(&self) -> bool {
        fs::metadata(&self.path).map_or(true, |found| found.len() == 0)
    }

    /// The refusal to replace what is there, for the given reason.
    pub(crate) fn occupied(&self, reason: &str) -> Failure {
        let path = self.path.display();
        Failure::Usage(format!(
            "{path} exists and {reason}: choose another --out, or replace it with --force"
        ))
    }

    /// Replaces the file by `text`.
    pub(crate) fn write(&self, text: &str) -> Result<()> {
        patiently(|| replace(&self.path, text.as_bytes())).map_err(|error| {
            let cause = match error.kind() {
                ErrorKind::PermissionDenied if cfg!(windows) => {
                    format!("{error}; {ADVICE}, and run this again")
                }
                _ => error.to_string(),
            };
            Failure::output(&self.path, cause)
        })
    }
}

/// Does `attempt` until it succeeds, for three seconds at most, unless waiting cannot help.
pub(crate) fn patiently(mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    use ErrorKind::{FileTooLarge, InvalidFilename, IsADirectory};
    for _ in 1..TRIES {
        match attempt() {
            Err(error)
                if !matches!(error.kind(), FileTooLarge | InvalidFilename | IsADirectory) =>
            {
                std::thread::sleep(PAUSE)
            }
            outcome => return outcome,
        }
    }
    attempt()
}

/// Finds what would make [`replace`] fail, and leaves `path` as it is.
pub(crate) fn rehearse(path: &Path) -> io::Result<()> {
    let found = fs::metadata(path);
    match &found {
        Ok(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
        // Renaming a file onto a device or a pipe would destroy it.
        Ok(found) if !found.is_file() => return Err(io::Error::other("it is not a regular file")),
        _ => {}
    }
    let scratch = scratch_beside(path)?.into_temp_path();
    replace(&scratch, b"a trial\n")?;
    if found.is_ok() { require_replaceable(path, &scratch) } else { Ok(()) }
}

/// Only the file system knows which names it takes. The name is tried in a scratch folder, as
/// another program may be waiting for `path` to appear.
fn try_name(path: &Path) -> io::Result<()> {
    let scratch = tempfile::Builder::new().prefix(SCRATCH_PREFIX).tempdir_in(folder_of(path));
    let (Ok(folder), Some(name)) = (scratch, path.file_name()) else { return Ok(()) };
    File::create_new(folder.path().join(name)).map(drop)
}

/// Windows does not replace a file that a program has open. Only such a file refuses to be opened
/// without sharing.
#[cfg(windows)]
fn require_replaceable(path: &Path, _: &Path) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;
    patiently(|| match File::options().read(true).share_mode(0).open(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    })
    .map_err(|error| io::Error::other(format!("{error}; {ADVICE}, or choose another name")))
}

/// A file that can be written can be replaced. So can one whose mode alone forbids writing, unless
/// its folder is sticky, as `/tmp` is, and neither of the two belongs to the owner of our `scratch`.
#[cfg(unix)]
fn require_replaceable(path: &Path, scratch: &Path) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;
    const STICKY: u32 = 0o1000;
    let Err(error) = File::options().write(true).open(path) else { return Ok(()) };
    let (folder, user) = (fs::metadata(folder_of(path))?, fs::metadata(scratch)?.uid());
    let is_ours = [folder.uid(), fs::metadata(path)?.uid()].contains(&user);
    let may_rename = is_ours || folder.mode() & STICKY == 0;
    if may_rename && Errno::from_io_error(&error) == Some(Errno::ACCESS) {
        Ok(())
    } else {
        Err(error)
    }
}

/// In a browser there are no files.
#[cfg(not(any(unix, windows)))]
fn require_replaceable(_: &Path, _: &Path) -> io::Result<()> {
    Ok(())
}

/// Replaces the file at `path`. Whatever happens, it holds either its old bytes or all the new,
/// provided that a file can be renamed onto it.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace_on(&Disk, path, bytes)
}

fn replace_on(disk: &impl FileSystem, path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut scratch = write_beside(path, bytes, disk)?;
    match disk.rename(&scratch, path) {
        Ok(()) => scratch.disable_cleanup(true),
        Err(error) if cannot_rename(&error) => {
            // The scratch file has shown that there is room, and now gives it back.
            drop(scratch);
            // In a sticky folder, Linux opens no file of another user with the flag to create it.
            let file =
                File::options().write(true).truncate(true).create(!path.exists()).open(path)?;
            fill(file, path, bytes, disk)?;
        }
        Err(error) => return Err(error),
    }
    sync_folder(path, disk)
}

/// The calls that not every file system offers.
trait FileSystem {
    fn sync(&self, file: &File) -> io::Result<()>;
    fn rename(&self, from: &Path, to: &Path) -> io::Result<()>;
}

/// The real one.
struct Disk;

impl FileSystem for Disk {
    fn sync(&self, file: &File) -> io::Result<()> {
        match file.sync_all() {
            // There `sync_all` asks the drive to empty its cache, which a network share cannot do.
            #[cfg(target_vendor = "apple")]
            Err(error) if is_unsupported(&error) => Ok(rustix::fs::fsync(file)?),
            outcome => outcome,
        }
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)
    }
}

/// A scratch file beside `path` that holds `bytes`. It is closed, as some shares rename no open file.
fn write_beside(path: &Path, bytes: &[u8], disk: &impl FileSystem) -> io::Result<TempPath> {
    let (file, scratch) = scratch_beside(path)?.into_parts();
    if let Ok(old) = fs::metadata(path) {
        // Not every file system has permissions, and the results matter more.
        let _ = file.set_permissions(old.permissions());
    }
    fill(file, &scratch, bytes, disk).map(|()| scratch)
}

/// Made with `File::create_new`, as `tempfile`'s own files are readable by their owner alone.
fn scratch_beside(path: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new()
        .prefix(SCRATCH_PREFIX)
        .make_in(folder_of(path), |name| File::create_new(name))
}

/// Writes `bytes` to the empty `file` at `path`, and closes it.
fn fill(mut file: File, path: &Path, bytes: &[u8], disk: &impl FileSystem) -> io::Result<()> {
    file.write_all(bytes)?;
    let synced = disk.sync(&file);
    drop(file);
    match synced {
        // Without a sync, a share may find its disk full only as the file is closed.
        Err(error) if is_unsupported(&error) => match fs::metadata(path)?.len() {
            length if length == bytes.len() as u64 => Ok(()),
            _ => Err(io::Error::other("only a part of it arrived; the disk may be full")),
        },
        outcome => outcome,
    }
}

/// A name is on the disk only once its folder is synced. Some systems cannot open a folder, and
/// some file systems cannot sync one: there, nothing more can be done.
fn sync_folder(path: &Path, disk: &impl FileSystem) -> io::Result<()> {
    match File::open(folder_of(path)).map_or(Ok(()), |folder| disk.sync(&folder)) {
        Err(error) if is_unsupported(&error) || error.kind() == ErrorKind::PermissionDenied => {
            Ok(())
        }
        outcome => outcome,
    }
}

/// Whether the file system does not offer a call, as opposed to having failed at it.
fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    let codes = [Errno::NOTSUP, Errno::NOTTY, Errno::BADF, Errno::PERM].map(Errno::raw_os_error);
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED of Windows.
    #[cfg(not(unix))]
    let codes = [1, 50];
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// Whether no file can be renamed onto this one: the file system has no such call, the file is
/// mounted alone, as into a container, or it is another user's in a sticky folder. On Windows a
/// denial means that the file is open, which passes.
fn cannot_rename(error: &io::Error) -> bool {
    use ErrorKind::{AlreadyExists, CrossesDevices, PermissionDenied, ResourceBusy};
    is_unsupported(error)
        || matches!(error.kind(), AlreadyExists | CrossesDevices)
        || (cfg!(unix) && matches!(error.kind(), PermissionDenied | ResourceBusy))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(all(test, unix))]
mod tests {
    use std::cell::RefCell;

    use super::*;

    #[derive(Clone, Copy, Debug, PartialEq)]
    enum Call {
        SyncFile,
        Rename,
        SyncFolder,
    }

    /// A file system on which one kind of call fails.
    #[derive(Default)]
    struct Faulty {
        fault: Option<(Call, Errno)>,
        /// Whether the bytes of a file get lost without an error.
        loses_bytes: bool,
        calls: RefCell<Vec<Call>>,
    }

    impl Faulty {
        fn at(call: Call, errno: Errno) -> Self {
            Self { fault: Some((call, errno)), ..Self::default() }
        }

        fn answer(&self, call: Call) -> io::Result<()> {
            self.calls.borrow_mut().push(call);
            self.fault.filter(|fault| fault.0 == call).map_or(Ok(()), |fault| Err(fault.1.into()))
        }

        /// Replaces "old" by "new", and gives the outcome and what the file then holds.
        fn replace(&self) -> (bool, String) {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("run.csv");
            fs::write(&path, "old").unwrap();
            let is_ok = replace_on(self, &path, b"new").is_ok();
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 1, "no scratch file is left");
            (is_ok, fs::read_to_string(path).unwrap())
        }
    }

    impl FileSystem for Faulty {
        fn sync(&self, file: &File) -> io::Result<()> {
            if self.loses_bytes {
                file.set_len(1)?;
            }
            self.answer(if file.metadata()?.is_dir() { Call::SyncFolder } else { Call::SyncFile })
        }

        fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
            self.answer(Call::Rename).and_then(|()| fs::rename(from, to))
        }
    }

    #[test]
    fn the_file_is_synced_before_the_rename_and_its_folder_after() {
        let disk = Faulty::default();
        assert_eq!(disk.replace(), (true, "new".into()));
        assert_eq!(*disk.calls.borrow(), [Call::SyncFile, Call::Rename, Call::SyncFolder]);
    }

    #[test]
    fn a_call_that_is_not_offered_costs_no_result() {
        use Errno as E;
        for call in [Call::SyncFile, Call::Rename, Call::SyncFolder] {
            for errno in [E::OPNOTSUPP, E::NOTSUP, E::NOSYS, E::INVAL, E::NOTTY, E::PERM] {
                assert_eq!(Faulty::at(call, errno).replace(), (true, "new".into()), "{errno}");
            }
        }
        for errno in [E::EXIST, E::BUSY, E::XDEV, E::ACCESS] {
            assert_eq!(Faulty::at(Call::Rename, errno).replace(), (true, "new".into()), "{errno}");
        }
    }

    #[test]
    fn a_real_fault_is_reported_and_spares_the_old_file() {
        for errno in [Errno::IO, Errno::NOSPC, Errno::DQUOT, Errno::ROFS, Errno::STALE] {
            for call in [Call::SyncFile, Call::Rename] {
                assert_eq!(Faulty::at(call, errno).replace(), (false, "old".into()), "{errno}");
            }
            assert_eq!(Faulty::at(Call::SyncFolder, errno).replace(), (false, "new".into()));
        }
        let silent = Faulty { loses_bytes: true, ..Faulty::at(Call::SyncFile, Errno::NOTSUP) };
        assert_eq!(silent.replace(), (false, "old".into()));
    }
}
