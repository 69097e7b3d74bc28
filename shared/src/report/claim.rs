//! A paper's statements as data, and their verdicts.

use std::fmt;

use super::{Data, Reading};
use crate::Result;

crate::choices! {
    /// Whether our curves bear a statement out.
    pub enum Verdict {
        /// They do.
        Reproduced = "reproduced",
        /// They come close, or bear out some of its parts.
        Partly = "partly",
        /// They do not.
        NotReproduced = "not reproduced",
    }
}
crate::parameters::stored_as_word!(Verdict);

/// What a statement says of one number.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Expect {
    /// It has this value: reproduced within the tolerance, partly within three times that.
    Near {
        /// The paper's value.
        value: f64,
        /// How far off a reproduction may be.
        tolerance: f64,
    },
    /// It is no less than this: reproduced if our whole interval is, partly if some of it is.
    AtLeast(f64),
    /// It is no more than this, judged likewise.
    AtMost(f64),
}

impl Expect {
    /// Two curves that the authors call equal or very close: a gap of 0.2 dB at most.
    pub const NO_GAP_DB: Self = Self::Near { value: 0.0, tolerance: 0.2 };

    /// A figure in dB that the authors read off a plot. The same rule serves all papers:
    /// ±0.5 dB if they give whole decibels, ±0.2 dB if they give a decimal.
    pub fn about_db(value: f64) -> Self {
        Self::Near { value, tolerance: if value.fract() == 0.0 { 0.5 } else { 0.2 } }
    }

    fn judge(self, reading: Reading) -> Verdict {
        let Reading { value: ours, half_width } = reading;
        let (met, nearly) = match self {
            Self::Near { value, tolerance } => {
                let miss = (ours - value).abs();
                (miss <= tolerance, miss <= 3.0 * tolerance)
            }
            Self::AtLeast(bound) => (ours - half_width >= bound, ours + half_width >= bound),
            Self::AtMost(bound) => (ours + half_width <= bound, ours - half_width <= bound),
        };
        match (met, nearly) {
            (true, _) => Verdict::Reproduced,
            (false, true) => Verdict::Partly,
            (false, false) => Verdict::NotReproduced,
        }
    }
}

impl fmt::Display for Expect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Near { value, tolerance } if *tolerance == 0.0 => write!(f, "{value}"),
            Self::Near { value, tolerance } => write!(f, "{value} ± {tolerance}"),
            Self::AtLeast(bound) => write!(f, "≥ {bound}"),
            Self::AtMost(bound) => write!(f, "≤ {bound}"),
        }
    }
}

type Reader = dyn Fn(&Data) -> Result<Reading> + Send + Sync;

/// One number that a statement is tested by.
#[non_exhaustive]
pub struct Test {
    /// Which number it is, and where on the curves it is read.
    pub quantity: String,
    /// Its unit, such as `dB`; may be empty.
    pub unit: &'static str,
    /// What the statement says of it.
    pub expect: Expect,
    read: Box<Reader>,
}

/// A statement of a paper's text.
#[non_exhaustive]
pub struct Claim {
    /// The statement in our words, unique within the paper.
    pub statement: String,
    /// The numbers that it is tested by.
    pub tests: Vec<Test>,
    /// What a reader should know to weigh the verdict; may be empty.
    pub note: String,
}

/// What our curves say of a [`Claim`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Our number for each test.
    pub readings: Vec<Reading>,
    /// The verdict that all tests agree on, or else "partly".
    pub verdict: Verdict,
}

impl Claim {
    /// A statement without tests yet.
    pub fn new(statement: impl Into<String>) -> Self {
        Self { statement: statement.into(), tests: Vec::new(), note: String::new() }
    }

    /// Adds a test: `read` takes our value of `quantity` from the figures' data.
    pub fn test(
        mut self,
        quantity: impl Into<String>,
        unit: &'static str,
        expect: Expect,
        read: impl Fn(&Data) -> Result<Reading> + Send + Sync + 'static,
    ) -> Self {
        self.tests.push(Test { quantity: quantity.into(), unit, expect, read: Box::new(read) });
        self
    }

    /// Adds a note.
    pub fn note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    /// Reads every test from `data` and computes the verdict. Fails if a curve is missing.
    pub fn evaluate(&self, data: &Data) -> Result<Finding> {
        let readings =
            self.tests.iter().map(|test| (test.read)(data)).collect::<Result<Vec<_>>>()?;
        let verdicts =
            self.tests.iter().zip(&readings).map(|(test, &ours)| test.expect.judge(ours));
        let verdict = verdicts.reduce(|a, b| if a == b { a } else { Verdict::Partly });
        let untested = || crate::Error::Data(format!("the claim '{}' has no test", self.statement));
        Ok(Finding { verdict: verdict.ok_or_else(untested)?, readings })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(tests: &[(Expect, f64)]) -> Verdict {
        let claim = tests.iter().fold(Claim::new("toy"), |claim, &(expect, ours)| {
            claim.test("gain", "dB", expect, move |_| Ok(Reading::new(ours, 0.1)))
        });
        claim.evaluate(&Data::default()).unwrap().verdict
    }

    #[test]
    fn verdicts_follow_the_distance() {
        assert_eq!(verdict(&[(Expect::about_db(2.5), 2.4)]), Verdict::Reproduced);
        assert_eq!(verdict(&[(Expect::about_db(2.5), 2.0)]), Verdict::Partly);
        assert_eq!(verdict(&[(Expect::about_db(2.5), 1.0)]), Verdict::NotReproduced);
        assert_eq!(verdict(&[(Expect::AtLeast(2.0), 2.05)]), Verdict::Partly);
        assert_eq!(verdict(&[(Expect::AtMost(2.0), f64::NAN)]), Verdict::NotReproduced);
    }

    #[test]
    fn tests_that_disagree_give_partly() {
        let mixed = [(Expect::AtLeast(0.0), 1.0), (Expect::AtMost(0.0), 1.0)];
        assert_eq!(verdict(&mixed), Verdict::Partly);
    }
}
