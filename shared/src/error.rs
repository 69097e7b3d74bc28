//! The one error type of the libraries.

/// Why a request was refused. Every message names the cause and what is allowed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One value is malformed or out of range.
    #[error("{name} cannot be '{value}': allowed is {allowed}")]
    #[non_exhaustive]
    Value {
        /// The flag or argument.
        name: String,
        /// What was given.
        value: String,
        /// What would have been accepted.
        allowed: String,
    },
    /// Values that are valid one by one do not go together.
    #[error("{0}")]
    Conflict(String),
    /// Stored results are malformed, or lack what was asked of them.
    #[error("{0}")]
    Data(String),
}

/// The result of anything that validates its input.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Refuses `value` for the flag or argument `name`.
    pub fn value(name: impl ToString, value: impl ToString, allowed: impl ToString) -> Self {
        Self::Value {
            name: name.to_string(),
            value: value.to_string(),
            allowed: allowed.to_string(),
        }
    }
}

/// Returns [`Error::Conflict`] with the formatted message unless the condition holds.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::Conflict(format!($($message)+)));
        }
    };
}
