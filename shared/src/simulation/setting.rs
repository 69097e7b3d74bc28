//! A link's parameters, whichever paper they belong to.

use std::fmt;
use std::sync::Arc;

use super::Link;
use crate::information::{self, ExitParams};
use crate::parameters::{Declaration, Parameters};
use crate::turbo::TurboLink;
use crate::{Error, Result};

/// The parameters of one link, from which it can be built. Each paper's `Params` is one.
pub trait Model: Parameters + Send + Sync + 'static {
    /// The name on the command line and in the `paper` column.
    fn name(&self) -> &'static str;

    /// The flag of the paper's own signal-to-noise ratio.
    fn snr_flag(&self) -> &'static str;

    /// Checks every range and every combination, without allocating anything large.
    fn validate(&self) -> Result<()>;

    /// Validates the parameters and builds the link.
    fn link(&self) -> Result<Box<dyn Link>> {
        Ok(Box::new(self.turbo_link()?))
    }

    /// Validates the parameters and builds the link as a turbo loop, which EXIT analysis can
    /// open. A model implements either this or [`link`](Self::link).
    fn turbo_link(&self) -> Result<TurboLink> {
        Err(Error::Conflict(format!("{} has no detector-decoder loop to chart", self.name())))
    }
}

/// A [`Model`] with its type hidden, and possibly a way of building it other than its own.
trait AnyModel: Send + Sync {
    fn model(&self) -> &dyn Model;
    fn name(&self) -> &'static str;
    fn with(&self, flag: &str, text: &str) -> Result<Arc<dyn AnyModel>>;
    fn link(&self) -> Result<Box<dyn Link>>;
    fn turbo_link(&self) -> Result<TurboLink>;
}

type Builder<M> = dyn Fn(&M) -> Result<TurboLink> + Send + Sync;

struct Held<M> {
    model: M,
    name: &'static str,
    builder: Option<Arc<Builder<M>>>,
}

impl<M: Model + Clone> AnyModel for Held<M> {
    fn model(&self) -> &dyn Model {
        &self.model
    }

    fn name(&self) -> &'static str {
        self.name
    }

    fn with(&self, flag: &str, text: &str) -> Result<Arc<dyn AnyModel>> {
        let mut model = self.model.clone();
        model.set(flag, text)?;
        Ok(Arc::new(Self { model, name: self.name, builder: self.builder.clone() }))
    }

    fn link(&self) -> Result<Box<dyn Link>> {
        match &self.builder {
            Some(build) => Ok(Box::new(build(&self.model)?)),
            None => self.model.link(),
        }
    }

    fn turbo_link(&self) -> Result<TurboLink> {
        match &self.builder {
            Some(build) => build(&self.model),
            None => self.model.turbo_link(),
        }
    }
}

/// Any paper's parameters behind one type, set and shown by flag. Cheap to clone.
#[derive(Clone)]
pub struct Setting {
    held: Arc<dyn AnyModel>,
    exit: Option<ExitParams>,
}

impl<M: Model + Clone> From<M> for Setting {
    fn from(model: M) -> Self {
        Self { held: Arc::new(Held { name: model.name(), model, builder: None }), exit: None }
    }
}

impl Setting {
    /// `model` with its link built by `build`: the way to sweep a detector of your own.
    ///
    /// Its rows carry `name` in place of the paper's, because the model's flags alone do not replay them.
    pub fn custom<M: Model + Clone>(
        name: &'static str,
        model: M,
        build: impl Fn(&M) -> Result<TurboLink> + Send + Sync + 'static,
    ) -> Self {
        Self { held: Arc::new(Held { model, name, builder: Some(Arc::new(build)) }), exit: None }
    }

    /// The same link, measured for mutual information instead of errors.
    pub fn exit(&self, exit: ExitParams) -> Self {
        Self { held: self.held.clone(), exit: Some(exit) }
    }

    /// The same link, measured for errors.
    #[doc(hidden)]
    pub fn without_exit(&self) -> Self {
        Self { held: self.held.clone(), exit: None }
    }

    /// The model's name.
    pub fn paper(&self) -> &'static str {
        self.held.name()
    }

    /// The flag of the model's signal-to-noise ratio.
    pub fn snr_flag(&self) -> &'static str {
        self.held.model().snr_flag()
    }

    /// The parameters that can be set.
    pub fn declarations(&self) -> Vec<Declaration> {
        self.entries().into_iter().map(|(declared, _)| declared).collect()
    }

    /// The value of `--flag`, as it would be typed.
    pub fn value(&self, flag: &str) -> Option<String> {
        self.entries()
            .into_iter()
            .find(|(declared, _)| declared.flag == flag)
            .map(|(_, value)| value)
    }

    /// A copy with `--flag` set to `text`.
    pub fn with(&self, flag: &str, text: &str) -> Result<Self> {
        let mut copy = self.clone();
        match &mut copy.exit {
            Some(exit) if exit.declarations().iter().any(|d| d.flag == flag) => {
                exit.set(flag, text)?
            }
            _ => copy.held = self.held.with(flag, text)?,
        }
        Ok(copy)
    }

    /// The flags that give this setting: those off their default, and all that can be swept.
    pub fn flags(&self) -> String {
        let entries = self.entries();
        let shown =
            entries.iter().filter(|(d, value)| d.range.is_sweepable() || *value != d.default);
        let flags: Vec<String> = shown.map(|(d, value)| format!("--{} {value}", d.flag)).collect();
        flags.join(" ")
    }

    /// Checks every range and combination, without allocating anything large.
    pub fn validate(&self) -> Result<()> {
        self.exit.as_ref().map_or(Ok(()), Parameters::check_ranges)?;
        self.held.model().validate()
    }

    /// Validates the setting and builds its link.
    pub fn link(&self) -> Result<Box<dyn Link>> {
        match &self.exit {
            Some(params) => information::link(self.held.turbo_link()?, params),
            None => self.held.link(),
        }
    }

    /// The point's part of the random key: an FNV-1a hash of the values that can be swept.
    /// So receivers see the same frames, and it does not matter which axis a sweep runs along.
    /// Giving a model one more such parameter redraws all its frames.
    pub(super) fn point_key(&self) -> u64 {
        let entries = self.entries();
        let values = entries.iter().filter(|(d, _)| d.range.is_sweepable());
        values
            .flat_map(|(_, value)| value.bytes().chain([b' ']))
            .fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
                (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
            })
    }

    fn entries(&self) -> Vec<(Declaration, String)> {
        let pairs = |part: &dyn Parameters| part.declarations().into_iter().zip(part.values());
        pairs(self.held.model()).chain(self.exit.iter().flat_map(|exit| pairs(exit))).collect()
    }
}

impl fmt::Debug for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.paper(), self.flags())
    }
}
