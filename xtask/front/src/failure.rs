//! The ways in which a command can end badly, and their exit statuses.

use std::path::Path;

use crate::draw::DrawError;

/// The exit status of an interrupted command: what a shell reports after SIGINT.
pub(crate) const INTERRUPTED: u8 = 130;

/// Why a command did not finish.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Failure {
    /// A check or the run failed.
    #[error("{0}")]
    Run(String),
    /// The flags or the input files were wrong.
    #[error("{0}")]
    Usage(String),
    /// A signal asked the run to stop.
    #[error("interrupted")]
    Interrupted,
}

/// The result of a command, or of a part of one.
pub(crate) type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    /// Refuses the input file at `path`.
    pub(crate) fn input(path: &Path, cause: impl ToString) -> Self {
        Self::Usage(format!("{}: {}", path.display(), cause.to_string()))
    }

    /// Reports that `path` cannot be written.
    pub(crate) fn output(path: &Path, cause: impl ToString) -> Self {
        Self::Run(format!("cannot write {}: {}", path.display(), cause.to_string()))
    }

    /// Reports that the system gives no more threads.
    pub(crate) fn threads(cause: impl ToString) -> Self {
        Self::Run(format!("cannot start the threads: {}", cause.to_string()))
    }

    /// The exit status of a command that ends so.
    pub(crate) fn status(&self) -> u8 {
        match self {
            Self::Run(_) => 1,
            Self::Usage(_) => 2,
            Self::Interrupted => INTERRUPTED,
        }
    }
}

impl From<shared::Error> for Failure {
    fn from(error: shared::Error) -> Self {
        match error {
            shared::Error::Data(_) => Self::Run(error.to_string()),
            _ => Self::Usage(error.to_string()),
        }
    }
}

impl From<DrawError> for Failure {
    fn from(error: DrawError) -> Self {
        Self::Run(error.to_string())
    }
}
