//! The name of the running program, which marks its progress and its results.

use std::fs;
use std::sync::LazyLock;

use shared::simulation::{Builds, short_hash};

/// `RELEASE+FINGERPRINT`. The fingerprint is a hash of the program's file, which any change of
/// code, compiler or flags alters. A program that may not read itself goes by its release.
pub(super) static NAME: LazyLock<String> = LazyLock::new(|| {
    // Linux shows the running image there even after a rebuild has replaced its file.
    match fs::read("/proc/self/exe").or_else(|_| fs::read(std::env::current_exe()?)) {
        Ok(program) => format!("{}+{}", Builds::RELEASE, short_hash(&program)),
        Err(_) => Builds::RELEASE.into(),
    }
});

/// The builds of a point that this one has counted alone.
pub(crate) static ALONE: LazyLock<Builds> = LazyLock::new(|| Builds::of(&NAME).unwrap_or_default());
