//! Parameters, each declared once: flag, default, range and help.
//!
//! [`parameters!`](crate::parameters!) turns the declaration into a plain struct. The command
//! line, validation and the `params` column of result files all read it through [`Parameters`].
//!
//! ```
//! use shared::parameters::{Parameters, Range};
//!
//! shared::parameters! {
//!     /// A toy link.
//!     pub struct Toy {
//!         /// Symbols in a block.
//!         #[flag("block-length", Range::PowerOfTwo(2, 64))]
//!         #[name("Block length N", main)]
//!         block_length: usize = 8,
//!     }
//! }
//!
//! let mut toy = Toy::default();
//! toy.set("block-length", "16")?;
//! assert_eq!(toy.block_length, 16);
//! assert!(toy.set("block-length", "12").is_err());
//! # Ok::<(), shared::Error>(())
//! ```

mod detector;
#[doc(hidden)]
pub mod included;
mod macros;
mod range;
mod review;
mod rules;

pub(crate) use macros::stored_as_word;
use range::Kind;
pub use range::Range;
pub(crate) use review::Detector;
pub use review::{Note, Review};

pub use crate::primitives::text::Value;
pub use crate::receiver::form::Form;
use crate::{Error, Result};

/// Everything that is known about one parameter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// The flag, without its dashes.
    pub flag: &'static str,
    /// What forms and axes call it, with its symbol and unit. `_{..}` is a subscript.
    pub name: String,
    /// Whether a form shows it first, before the folded rest.
    pub is_main: bool,
    /// What the parameter means.
    pub help: String,
    /// The default, as it would be typed.
    pub default: String,
    /// The accepted values, in words.
    pub allowed: String,
    /// The accepted words, if the parameter is a choice.
    pub choices: Vec<&'static str>,
    /// What those words mean.
    #[doc(hidden)]
    pub meanings: Vec<(&'static str, String)>,
    /// The accepted values.
    pub range: Range,
    /// Whether it was taken in from another struct.
    pub(crate) is_included: bool,
    pub(crate) key: Key,
}

/// Whether a parameter is in the key of a point's random draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    Out,
    /// It is marked `keyed`.
    Asked,
    /// It is a power ratio or a fraction, in a struct that marks nothing.
    ByRange,
}

impl Declaration {
    #[doc(hidden)]
    pub fn new<T: Value>(flag: &'static str, doc: &[&str], default: &T, range: Range) -> Self {
        Self::of_kind(flag, doc, default.show(), range, Kind::of::<T>())
    }

    #[doc(hidden)]
    pub fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    #[doc(hidden)]
    pub fn main(self) -> Self {
        Self { is_main: true, ..self }
    }

    #[doc(hidden)]
    pub fn keyed(self) -> Self {
        Self { key: Key::Asked, ..self }
    }

    /// Settles which of a struct's `own` parameters are in the random key, if none has asked.
    #[doc(hidden)]
    pub fn settle_key(own: &mut [Self]) {
        if own.iter().all(|declared| declared.key == Key::Out) {
            let sweepable = own.iter_mut().filter(|declared| declared.range.is_sweepable());
            sweepable.for_each(|declared| declared.key = Key::ByRange);
        }
    }

    fn of_kind(
        flag: &'static str,
        doc: &[&str],
        default: String,
        range: Range,
        kind: Kind,
    ) -> Self {
        let lines: Vec<&str> = doc.iter().map(|line| line.trim()).collect();
        Self {
            flag,
            name: flag.replace('-', " "),
            is_main: false,
            help: lines.join(" "),
            default,
            allowed: range.describe(kind),
            choices: range.choices(kind),
            meanings: range.meanings(kind),
            range,
            is_included: false,
            key: Key::Out,
        }
    }
}

/// Access to a parameter struct by flag. Implemented by [`parameters!`](crate::parameters!).
pub trait Parameters {
    /// The parameters, in the order of their declaration.
    fn declarations(&self) -> Vec<Declaration>;

    /// The current values as they would be typed, in the same order.
    fn values(&self) -> Vec<String>;

    /// Sets one parameter from its text, if that is within its range.
    fn set(&mut self, flag: &str, text: &str) -> Result<()>;

    /// Checks every field against its range.
    fn check_ranges(&self) -> Result<()>;

    /// Refuses any of `flags` that is off its default although it has no effect.
    ///
    /// `honoured` says whether they do have one, and `needs` names the setting that gives them one.
    fn only_with(&self, flags: &[&str], honoured: bool, needs: &str) -> Result<()> {
        for (declared, value) in self.declarations().iter().zip(self.values()) {
            let flag = declared.flag;
            crate::ensure!(
                honoured || !flags.contains(&flag) || value == declared.default,
                "--{flag} {value} has no effect here: it needs {needs}"
            );
        }
        Ok(())
    }
}

#[doc(hidden)]
pub fn unknown_flag(flag: &str, declarations: &[Declaration]) -> Error {
    let flags: Vec<&str> = declarations.iter().map(|d| d.flag).collect();
    Error::value("a flag", flag, format!("one of {}", flags.join(", ")))
}
