//! A link's parameters, whichever paper they belong to.

use std::fmt;
use std::sync::Arc;

use super::{Link, Theory};
use crate::channel::Conditions;
use crate::information::{self, Estimator, ExitParams, Side};
use crate::link::no_arrays;
use crate::outside::Outside;
use crate::parameters::{Declaration, Detector, Key, Note, Parameters, Review};
use crate::probe::{Recording, View};
use crate::turbo::TurboLink;
use crate::{Error, Result};

/// The ratios that a link may take in place of its own.
const OTHER_SNR_FLAGS: [&str; 2] = ["ebn0", "esn0"];

/// The parameters of one link, from which it can be built. Each paper's `Params` is one.
pub trait Model: Parameters + Send + Sync + 'static {
    /// The name on the command line and in the `paper` column.
    fn name(&self) -> &'static str;

    /// The flag of the paper's own signal-to-noise ratio.
    fn snr_flag(&self) -> &'static str;

    /// Checks every range and every combination, without allocating anything large.
    /// Unless a model has more to check, it checks the ranges alone.
    fn validate(&self) -> Result<()> {
        self.check_ranges()
    }

    /// Tells `review` the rules on which flags go together, from which a setting's notes come.
    fn review(&self, review: &mut Review) -> Result<()> {
        let _ = review;
        Ok(())
    }

    /// How many corrections have changed the counts of these parameters since they were released.
    /// Raise it with a correction, for the settings that it touches: counts of unlike revisions
    /// are never added up.
    fn revision(&self) -> u32 {
        0
    }

    /// Validates the parameters and builds the link.
    fn link(&self) -> Result<Box<dyn Link>> {
        Ok(Box::new(self.turbo_link()?))
    }

    /// Validates the parameters and builds the link as a turbo loop, which EXIT analysis can
    /// open. A model implements either this or [`link`](Self::link).
    fn turbo_link(&self) -> Result<TurboLink> {
        Err(no_loop(self.name()))
    }

    /// Adds the formulas for the error rates of these parameters to `theory`, or notes why there
    /// are none. It is asked for each point of a sweep, and should take a few milliseconds.
    fn theory(&self, theory: &mut Theory) -> Result<()> {
        theory.note(&format!("{} has no formulas for its error rates", self.name()));
        Ok(())
    }

    /// The most information, in bit, that the channel can carry for each data bit that the link
    /// sends. Below 1 no code can work, and a sweep's theory marks where it passes 1. Give `None`
    /// for a link without a code, or whose frames meet too few gains for their mean to count.
    fn information_per_bit(&self) -> Option<f64> {
        None
    }

    /// As [`link`](Self::link), with `outside` in the place of the link's own detector.
    #[doc(hidden)]
    fn link_around(&self, outside: Outside) -> Result<Box<dyn Link>> {
        Ok(Box::new(self.turbo_link_around(outside)?))
    }

    /// The same for [`turbo_link`](Self::turbo_link).
    #[doc(hidden)]
    fn turbo_link_around(&self, outside: Outside) -> Result<TurboLink> {
        let _ = outside;
        self.turbo_link().and(Err(no_arrays()))
    }

    /// Es/Eb: the data bits that the link charges to the energy of one symbol. With it `compare`
    /// can put a curve over the other ratio.
    #[doc(hidden)]
    fn data_bits(&self) -> Option<f64> {
        None
    }

    /// The data bits of a frame times its passes, if that can be too many for `inspect`. It then
    /// refuses before the link's buffers are made, and not after.
    #[doc(hidden)]
    fn decisions(&self) -> usize {
        0
    }

    /// The link's own panels in a picture of these `passes` of a frame, the channel first.
    #[doc(hidden)]
    fn views(&self, recording: &Recording, passes: &[usize]) -> Vec<View> {
        let _ = passes;
        vec![View::channel(&recording.frame)]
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

type Build<M, L> = Arc<dyn Fn(&M) -> Result<L> + Send + Sync>;

/// How a model's link is built.
#[derive(Clone)]
enum Builder<M> {
    Own,
    Turbo(Build<M, TurboLink>),
    Other(Build<M, Box<dyn Link>>),
}

struct Held<M> {
    model: M,
    name: &'static str,
    builder: Builder<M>,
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
            Builder::Own => self.model.link(),
            Builder::Turbo(build) => Ok(Box::new(build(&self.model)?)),
            Builder::Other(build) => build(&self.model),
        }
    }

    fn turbo_link(&self) -> Result<TurboLink> {
        match &self.builder {
            Builder::Own => self.model.turbo_link(),
            Builder::Turbo(build) => build(&self.model),
            Builder::Other(_) => Err(no_loop(self.name)),
        }
    }
}

/// Any paper's parameters behind one type, set and shown by flag. Cheap to clone.
#[derive(Clone)]
pub struct Setting {
    held: Arc<dyn AnyModel>,
    exit: Option<ExitParams>,
    detector: Detector,
    /// A detector on arrays that takes the place of the link's, and the name of the two together.
    outside: Option<(Outside, &'static str)>,
    /// The flags that went through [`with`](Self::with), if only to get their default.
    typed: Vec<String>,
}

impl<M: Model + Clone> From<M> for Setting {
    fn from(model: M) -> Self {
        Self::holding(Held { name: model.name(), model, builder: Builder::Own })
    }
}

impl Setting {
    /// `model` with its link built by `build`: the way to sweep a detector of your own.
    ///
    /// Its rows carry `name` in place of the paper's, because the model's flags alone do not replay
    /// them. The flags of the paper's own detector reach `build` as they are given, each with a
    /// note, and that detector's limits do not apply.
    pub fn custom<M: Model + Clone>(
        name: &'static str,
        model: M,
        build: impl Fn(&M) -> Result<TurboLink> + Send + Sync + 'static,
    ) -> Self {
        Self::holding(Held { model, name, builder: Builder::Turbo(Arc::new(build)) })
    }

    /// As [`custom`](Self::custom), for a link that is no turbo loop and so has no EXIT curves.
    pub fn custom_link<M: Model + Clone>(
        name: &'static str,
        model: M,
        build: impl Fn(&M) -> Result<Box<dyn Link>> + Send + Sync + 'static,
    ) -> Self {
        Self::holding(Held { model, name, builder: Builder::Other(Arc::new(build)) })
    }

    /// The same link with `outside` for its detector. Its rows carry `name`.
    #[doc(hidden)]
    pub fn plugged(&self, name: &'static str, outside: Outside) -> Self {
        Self { detector: Detector::OnArrays, outside: Some((outside, name)), ..self.clone() }
    }

    pub(super) fn has_own_detector(&self) -> bool {
        self.detector == Detector::Own
    }

    /// The same link, to send frames and not to receive them.
    #[doc(hidden)]
    pub fn without_receiver(&self) -> Self {
        Self { detector: Detector::Absent, ..self.plugged(self.paper(), Outside::new(|_| None)) }
    }

    fn holding<M: Model + Clone>(held: Held<M>) -> Self {
        let is_own = matches!(held.builder, Builder::Own);
        let detector = if is_own { Detector::Own } else { Detector::InRust };
        Self { held: Arc::new(held), exit: None, detector, outside: None, typed: Vec::new() }
    }

    /// The same link, measured for mutual information instead of errors.
    pub fn exit(&self, exit: ExitParams) -> Self {
        Self { exit: Some(exit), ..self.clone() }
    }

    /// The same link, measured for errors.
    #[doc(hidden)]
    pub fn without_exit(&self) -> Self {
        Self { exit: None, ..self.clone() }
    }

    /// The same link with the flags that all links share back at their defaults.
    pub(crate) fn without_conditions(&self) -> Result<Self> {
        let mut copy = self.clone();
        for declared in self.declarations().iter().filter(|declared| declared.is_included) {
            copy.held = copy.held.with(declared.flag, &declared.default)?;
            copy.typed.retain(|flag| flag != declared.flag);
        }
        Ok(copy)
    }

    #[doc(hidden)]
    pub fn model(&self) -> &dyn Model {
        self.held.model()
    }

    /// The model's name.
    pub fn paper(&self) -> &'static str {
        self.outside.as_ref().map_or(self.held.name(), |(_, name)| name)
    }

    /// The flag of the signal-to-noise ratio in force: the model's own, unless another is set.
    pub fn snr_flag(&self) -> &'static str {
        let mut entries = self.entries().into_iter();
        let other = entries.find(|(d, value)| is_other_snr(d) && *value != d.default);
        other.map_or(self.held.model().snr_flag(), |(declared, _)| declared.flag)
    }

    /// The flags of all the signal-to-noise ratios that the link takes, its own first.
    pub fn snr_flags(&self) -> Vec<&'static str> {
        let others = self.declarations().into_iter().filter(is_other_snr).map(|d| d.flag);
        std::iter::once(self.held.model().snr_flag()).chain(others).collect()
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

    /// A copy with `--flag` set to `text`. The flag then counts as given, even at its default.
    pub fn with(&self, flag: &str, text: &str) -> Result<Self> {
        let mut copy = self.clone();
        match &mut copy.exit {
            Some(exit) if exit.declarations().iter().any(|d| d.flag == flag) => {
                exit.set(flag, text)?
            }
            _ => copy.held = self.held.with(flag, text)?,
        }
        if !copy.typed.iter().any(|typed| typed == flag) {
            copy.typed.push(flag.into());
        }
        Ok(copy)
    }

    /// The flags that give this setting: those off their default, and those in the key of the
    /// random draws. Of the signal-to-noise ratios only the one in force is named.
    pub fn flags(&self) -> String {
        let (entries, own) = (self.as_run().entries(), self.held.model().snr_flag());
        let is_replaced = self.snr_flag() != own;
        let always = |d: &Declaration| self.names_point(d) && !(is_replaced && d.flag == own);
        let shown = entries.iter().filter(|(d, value)| always(d) || *value != d.default);
        let flags: Vec<String> = shown.map(|(d, value)| format!("--{} {value}", d.flag)).collect();
        flags.join(" ")
    }

    /// The link's name and [`flags`](Self::flags). Checkpoints store this text, so it must stay.
    #[doc(hidden)]
    pub fn key(&self) -> String {
        format!("{} {}", self.paper(), self.flags())
    }

    /// Checks every range and combination, without allocating anything large.
    pub fn validate(&self) -> Result<()> {
        self.exit.as_ref().map_or(Ok(()), Parameters::check_ranges)?;
        // What a link checks besides its review is about its own detector.
        if self.detector == Detector::Own || !self.review()?.has_detector_flags {
            self.held.model().validate()?;
        }
        self.notes().map(drop)
    }

    /// What a user should be told before a run: the given flags that have no effect, and what the
    /// receiver or the simulation assumes although it does not hold. Fails if flags conflict.
    pub fn notes(&self) -> Result<Vec<Note>> {
        let (model, mut review) = (self.held.model(), self.review()?);
        review.unasked_keys(model.snr_flag());
        if !review.are_conditions_tested && model.declarations().iter().any(is_channel_error) {
            Conditions::review(&mut review, model.snr_flag(), true)?;
        }
        let Some(exit) = &self.exit else { return Ok(review.into_notes()) };
        let mut of_exit = Review::of_typed(exit, &self.typed, self.detector);
        match exit.side {
            Side::Detector => review.detector_alone(),
            Side::Decoder => review.decoder_alone(model.snr_flag())?,
            Side::Trajectory => of_exit.idle_without(&["ia"], false, "--side detector or decoder"),
        }
        Ok([review.into_notes(), of_exit.into_notes()].concat())
    }

    /// The model's own rules on its flags.
    pub(super) fn review(&self) -> Result<Review<'_>> {
        let model = self.held.model();
        let mut review = Review::of_typed(model, &self.typed, self.detector);
        model.review(&mut review).map(|()| review)
    }

    /// The setting without the flags that a detector on arrays never gets, so that no row names one.
    fn as_run(&self) -> Self {
        let mut copy = self.clone();
        let review = (self.detector == Detector::OnArrays).then(|| self.review().ok()).flatten();
        for (flag, value) in review.map_or(Vec::new(), |review| review.values_run) {
            copy.held = copy.held.with(flag, &value).unwrap_or(copy.held);
        }
        copy
    }

    /// The [`notes`](Self::notes) on a curve through `points`, each once. A flag is idle only if it
    /// is so at every point.
    pub fn notes_across(points: &[Self]) -> Result<Vec<Note>> {
        let of_points = points.iter().map(Self::notes).collect::<Result<Vec<_>>>()?;
        let has = |notes: &[Note], note: &Note| {
            notes.iter().any(|other| (other.flag, other.is_idle) == (note.flag, note.is_idle))
        };
        let mut notes = Vec::new();
        for note in of_points.iter().flatten() {
            let holds = || !note.is_idle || of_points.iter().all(|theirs| has(theirs, note));
            if !has(&notes, note) && holds() {
                notes.push(note.clone());
            }
        }
        Ok(notes)
    }

    /// Validates the setting and builds its link.
    pub fn link(&self) -> Result<Box<dyn Link>> {
        self.notes()?;
        let (model, outside) = (self.held.model(), self.outside.clone());
        match (outside, &self.exit) {
            (None, None) => self.held.link(),
            (None, Some(exit)) => information::link(self.held.turbo_link()?, exit),
            (Some((outside, _)), None) => model.link_around(outside),
            (Some((outside, _)), Some(exit)) => {
                information::link(model.turbo_link_around(outside)?, exit)
            }
        }
    }

    /// The corrections to the model and to the way it is measured: see [`Model::revision`].
    pub(super) fn revision(&self) -> u32 {
        // Information was estimated wrongly from overconfident LLRs, except by the histogram.
        let is_corrected = |exit: &ExitParams| exit.mi_estimator != Some(Estimator::Histogram);
        self.as_run().model().revision() + u32::from(self.exit.as_ref().is_some_and(is_corrected))
    }

    /// The point's part of the random key: an FNV-1a hash of the parameters that are in the key,
    /// with the SNR in force for the link's own. So receivers see the same frames, and it does not
    /// matter which axis a sweep runs along.
    pub(crate) fn point_key(&self) -> u64 {
        let entries = self.entries();
        let (own, snr) = (self.held.model().snr_flag(), self.value(self.snr_flag()));
        let values = entries.iter().filter(|(d, _)| self.names_point(d));
        values
            .map(|(d, value)| snr.as_ref().filter(|_| d.flag == own).unwrap_or(value))
            .flat_map(|value| value.bytes().chain([b' ']))
            .fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
                (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
            })
    }

    /// Whether a parameter is in the random key. The link's own power ratio need not ask.
    fn names_point(&self, declared: &Declaration) -> bool {
        let is_own_ratio = declared.flag == self.held.model().snr_flag()
            && declared.range.is_sweepable()
            && !declared.is_included;
        is_own_ratio || declared.key != Key::Out
    }

    fn entries(&self) -> Vec<(Declaration, String)> {
        let pairs = |part: &dyn Parameters| part.declarations().into_iter().zip(part.values());
        pairs(self.held.model()).chain(self.exit.iter().flat_map(|exit| pairs(exit))).collect()
    }
}

fn no_loop(name: &str) -> Error {
    Error::Conflict(format!("{name} has no detector-decoder loop to chart"))
}

fn is_channel_error(declared: &Declaration) -> bool {
    declared.is_included && declared.flag == "csi-error"
}

fn is_other_snr(declared: &Declaration) -> bool {
    declared.is_included && OTHER_SNR_FLAGS.contains(&declared.flag)
}

impl fmt::Debug for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.key())
    }
}
