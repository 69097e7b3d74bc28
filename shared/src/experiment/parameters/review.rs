//! What a link has to say about a combination of flags: refusals, and notes.

use std::fmt;

use super::{Declaration, Key, Parameters};
use crate::{Error, Result};

/// Something to know about a setting that runs all the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The flag that it is about, without its dashes.
    pub flag: &'static str,
    /// Whether it says that the flag has no effect.
    pub is_idle: bool,
    text: String,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Which detector a link runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detector {
    Own,
    /// One from outside, which is built from the link's parameters and so can read them all.
    InRust,
    /// One from outside that gets only the link's signals.
    OnArrays,
    /// None, as the frames are only sent.
    Absent,
}

/// Takes a link's rules on its flags one by one, and refuses or collects [`Note`]s.
///
/// ```
/// use shared::parameters::Review;
///
/// let mut params = shared::baseline::Params::default();
/// params.info_bits = 8;
/// let mut review = Review::new(&params);
/// review.idle_without(&["info-bits", "code"], false, "a full moon");
/// let notes = review.into_notes();
/// assert_eq!(notes.len(), 1);
/// assert_eq!(notes[0].to_string(), "--info-bits has no effect here: it needs a full moon");
/// ```
pub struct Review<'a> {
    pub(super) params: &'a dyn Parameters,
    /// The flags that are off their default, or were typed.
    pub(super) given: Vec<&'static str>,
    notes: Vec<Note>,
    decoder_flags: Option<&'static [&'static str]>,
    loop_flags: Vec<&'static str>,
    /// Whether the link is known to act on the flags of its `Conditions`.
    pub(crate) are_conditions_tested: bool,
    pub(super) detector: Detector,
    /// Whether the link has said which flags are its own detector's.
    pub(crate) has_detector_flags: bool,
    /// The flags that an outside detector's loop runs with, where they are not as given.
    pub(crate) values_run: Vec<(&'static str, String)>,
}

impl<'a> Review<'a> {
    /// A review in which the flags that are off their default count as given.
    pub fn new(params: &'a dyn Parameters) -> Self {
        Self::of_typed(params, &[], Detector::Own)
    }

    /// The `typed` flags count as given at their default too, unless that leaves the choice open.
    pub(crate) fn of_typed(
        params: &'a dyn Parameters,
        typed: &[String],
        detector: Detector,
    ) -> Self {
        let entries = params.declarations().into_iter().zip(params.values());
        let given = entries.filter(|(declared, value)| {
            *value != declared.default
                || (value != "auto" && typed.iter().any(|flag| flag == declared.flag))
        });
        let given = given.map(|(declared, _)| declared.flag).collect();
        Self {
            params,
            given,
            notes: Vec::new(),
            decoder_flags: None,
            loop_flags: Vec::new(),
            are_conditions_tested: false,
            detector,
            has_detector_flags: false,
            values_run: Vec::new(),
        }
    }

    /// Unless `flags` are `honoured`, refuses those that are off their default, and notes those
    /// that were typed at it. `needs` names the setting that gives them an effect.
    pub fn only_with(&mut self, flags: &[&str], honoured: bool, needs: &str) -> Result<()> {
        if !honoured && self.given.iter().any(|flag| flags.contains(flag)) {
            self.params.only_with(flags, honoured, needs)?;
        }
        self.idle_without(flags, honoured, needs);
        Ok(())
    }

    /// As [`only_with`](Self::only_with), but never refuses: for a flag that merely has nothing to act on.
    pub fn idle_without(&mut self, flags: &[&str], honoured: bool, needs: &str) {
        for &flag in self.given.iter().filter(|flag| !honoured && flags.contains(flag)) {
            if !self.notes.iter().any(|note| note.is_idle && note.flag == flag) {
                let text = format!("--{flag} has no effect here: it needs {needs}");
                self.notes.push(Note { flag, is_idle: true, text });
            }
        }
    }

    /// Notes `text` about `--flag` if it `applies`: that a receiver's assumption fails, say.
    pub fn warn(&mut self, flag: &'static str, applies: bool, text: &str) {
        if applies {
            self.notes.push(Note { flag, is_idle: false, text: text.into() });
        }
    }

    /// Refuses two of `flags` at once, because each of them sets `what`.
    pub fn one_of(&self, flags: &[&str], what: &str) -> Result<()> {
        let mut given = self.given.iter().filter(|flag| flags.contains(flag));
        match (given.next(), given.next()) {
            (Some(first), Some(second)) => Err(Error::Conflict(format!(
                "--{first} and --{second} both set {what}: give only one of them"
            ))),
            _ => Ok(()),
        }
    }

    /// Names all the flags on which the decoder's EXIT curve depends.
    pub fn decoder_takes(&mut self, flags: &'static [&'static str]) {
        self.decoder_flags = Some(flags);
    }

    /// Names flags on which the detector's EXIT curve does not depend.
    pub fn detector_ignores(&mut self, flags: &[&'static str]) {
        self.loop_flags.extend(flags);
    }

    /// Notes the given flags that are in the random key without having asked to be.
    pub(crate) fn unasked_keys(&mut self, snr_flag: &str) {
        for Declaration { flag, key, .. } in self.params.declarations() {
            if key == Key::ByRange && flag != snr_flag && self.given.contains(&flag) {
                let text = format!(
                    "each value of --{flag} draws other frames, so gains between them are not \
                     paired: to change that, mark --{snr_flag} as `keyed` where it is declared"
                );
                self.warn(flag, true, &text);
            }
        }
    }

    /// Adds the rules for measuring the decoder alone.
    pub(crate) fn decoder_alone(&mut self, snr_flag: &str) -> Result<()> {
        let needs = "--side detector or trajectory, as the decoder sees no channel";
        for declared in self.params.declarations() {
            let flag = declared.flag;
            let honoured = self.decoder_flags.map_or(flag != snr_flag, |own| own.contains(&flag));
            if declared.is_included {
                self.only_with(&[flag], honoured, needs)?;
            } else {
                self.idle_without(&[flag], honoured, needs);
            }
        }
        Ok(())
    }

    /// Adds the rules for measuring the detector alone.
    pub(crate) fn detector_alone(&mut self) {
        let flags = self.loop_flags.clone();
        self.idle_without(&flags, false, "--side trajectory, or the trajectory of --plot");
    }

    /// The notes, in the order of the rules.
    pub fn into_notes(self) -> Vec<Note> {
        self.notes
    }
}
