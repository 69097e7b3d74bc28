//! What becomes of the flags of a link's own detector when that does not run.

use super::Parameters;
use super::review::{Detector, Review};

impl<'a> Review<'a> {
    /// A review for a link that has another detector in the place of its own.
    #[doc(hidden)]
    pub fn around(params: &'a dyn Parameters) -> Self {
        Self::of_typed(params, &[], Detector::InRust)
    }

    /// Names the flags that only the link's own detector reads, and those that set the loop and
    /// the decoder around any detector. Says whether the link's own one runs: its rules and limits
    /// apply only then.
    ///
    /// A link that calls this must have all its other rules in its review too.
    #[doc(hidden)]
    pub fn runs_own_detector(&mut self, own: &[&'static str], around: &[&'static str]) -> bool {
        self.has_detector_flags = true;
        if self.detector == Detector::Absent {
            let needs = "a receiver, and these frames are only sent";
            self.idle_without(&[own, around].concat(), false, needs);
        }
        own.iter().for_each(|flag| self.own_detector_only(flag, true));
        self.detector == Detector::Own
    }

    /// The same for a flag that is the own detector's only with some values: if this `applies`.
    #[doc(hidden)]
    pub fn own_detector_only(&mut self, flag: &'static str, applies: bool) {
        match self.detector {
            Detector::InRust if applies => self.hands_over(flag, "from the parameters"),
            Detector::OnArrays if applies => {
                self.idle_without(&[flag], false, "the link's own detector, which yours replaces");
                self.runs_at_default(flag);
            }
            _ => {}
        }
    }

    /// Names a flag of the own detector that is among the link's signals, so that any can read it.
    #[doc(hidden)]
    pub fn signal_holds(&mut self, flag: &'static str) {
        match self.detector {
            Detector::InRust => self.hands_over(flag, "from its frame"),
            Detector::OnArrays => self.hands_over(flag, &format!("from frames[\"{flag}\"]")),
            _ => {}
        }
    }

    /// If this `applies`, `--flag` names a detector that does not run, and a loop that does: the
    /// one that `--other value` gives too.
    #[doc(hidden)]
    pub fn runs_as(&mut self, flag: &'static str, applies: bool, other: &'static str, value: &str) {
        if !applies || self.detector == Detector::Absent {
            return;
        }
        let text = format!(
            "this --{flag} names a detector that yours replaces: all that is left of it is \
             --{other} {value}"
        );
        self.warn(flag, true, &text);
        self.runs_at_default(flag);
        self.values_run.push((other, value.into()));
    }

    fn hands_over(&mut self, flag: &'static str, whence: &str) {
        let text = format!("--{flag} has an effect only if your detector reads it {whence}");
        self.warn(flag, self.given.contains(&flag), &text);
    }

    fn runs_at_default(&mut self, flag: &'static str) {
        let mut declarations = self.params.declarations().into_iter();
        let declared = declarations.find(|declared| declared.flag == flag);
        self.values_run.extend(declared.map(|declared| (flag, declared.default)));
    }
}
