//! Finds a link that takes in the flags of [`Conditions`](crate::channel::Conditions) but does not
//! act on them. It would draw one curve under many names.

use super::{Batch, FrameCounts, Setting};
use crate::{Result, ensure};

const NOISE: &str = "take N0 from Conditions::noise_variance";
const GAINS: &str = "give its receiver the estimates of Conditions::csi";

/// Each flag, the two ends of its range, and what a link must do about it.
const FLAGS: [(&str, [&str; 2], &str); 4] = [
    ("ebn0", ["-120", "120"], NOISE),
    ("esn0", ["-120", "120"], NOISE),
    ("csi-error", ["0", "1"], GAINS),
    ("pilot-db", ["-120", "120"], GAINS),
];

impl Setting {
    /// Refuses such a flag if it is set, and one batch has the same errors at both ends of its
    /// range.
    pub(crate) fn refuse_ignored_conditions(&self) -> Result<()> {
        if self.review()?.are_conditions_tested {
            return Ok(());
        }
        for declared in self.declarations().iter().filter(|declared| declared.is_included) {
            let is_set = self.value(declared.flag).is_some_and(|value| value != declared.default);
            let known = FLAGS.iter().find(|(flag, ..)| is_set && *flag == declared.flag);
            let Some((flag, ends, duty)) = known else { continue };
            // A link that refuses one of the ends has read the flag.
            let [low, high] = ends.map(|end| self.errors_with(flag, end).ok());
            ensure!(
                low.is_none() || low != high,
                "--{flag} has no effect on {}, which makes the same errors at {} and at {}: its \
                 link must {duty}",
                self.paper(),
                ends[0],
                ends[1]
            );
        }
        Ok(())
    }

    fn errors_with(&self, flag: &str, text: &str) -> Result<Vec<FrameCounts>> {
        let mut link = self.without_exit().with(flag, text)?.link()?;
        let mut counts = vec![FrameCounts::default(); link.measures().len()];
        link.run(&Batch::new(1, 0, 0), &mut counts);
        Ok(counts)
    }
}
