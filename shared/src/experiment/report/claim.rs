//! A paper's statements as data.

use super::{Data, Expect, Reading, Verdict};
use crate::Result;

crate::choices! {
    /// What must be said wherever a verdict is shown.
    pub enum Mark {
        /// Another reading of the paper gives another verdict.
        OneReading = "depends on the reading",
        /// It rests on a choice that was fitted to this very statement, so agreement is no evidence.
        Fitted = "fitted",
        /// The statement is ours, and is not counted among the paper's claims.
        Ours = "ours",
        /// A bound rules the statement out, under the assumptions that stand beside it.
        Excluded = "excluded by a bound",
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
    /// Why it does not reproduce: see [`because`](Self::because). May be empty.
    pub cause: String,
    /// How our numbers bear it out: see [`borne_out`](Self::borne_out). May be empty.
    pub support: String,
    /// The same statement under other readings of the paper: see [`or`](Self::or).
    pub others: Vec<Claim>,
    mark: Option<Mark>,
    is_bound: bool,
}

/// What our curves say of a [`Claim`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Our number for each test.
    pub readings: Vec<Reading>,
    /// The verdict that all tests agree on, or else "partly"; "undecided" if our intervals allow
    /// more than one.
    pub verdict: Verdict,
    /// What qualifies the verdict, if anything does.
    pub mark: Option<Mark>,
    /// The finding under each of the claim's other readings.
    pub others: Vec<Finding>,
}

impl Claim {
    /// A statement without tests yet.
    pub fn new(statement: impl Into<String>) -> Self {
        Self {
            statement: statement.into(),
            tests: Vec::new(),
            note: String::new(),
            cause: String::new(),
            support: String::new(),
            others: Vec::new(),
            mark: None,
            is_bound: false,
        }
    }

    /// A finding of our own, or the result of our own variant: shown, but never counted.
    pub fn ours(statement: impl Into<String>) -> Self {
        Self { mark: Some(Mark::Ours), ..Self::new(statement) }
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

    /// Says in a sentence why it does not reproduce. That follows any verdict but "reproduced".
    pub fn because(self, cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), ..self }
    }

    /// Says in a sentence how our numbers bear it out. That follows the verdict "reproduced".
    pub fn borne_out(self, support: impl Into<String>) -> Self {
        Self { support: support.into(), ..self }
    }

    /// Adds the result under another reading of the paper, which `other`'s statement names, as in
    /// "with Gray labels". It is shown beside the verdict, and is not counted.
    pub fn or(mut self, other: Self) -> Self {
        self.others.push(other);
        self
    }

    /// Adds a bound on what the statement says. The statement of `bound` gives its assumptions, as
    /// in "for any precoder, with Rayleigh taps". Its tests hold the most or the least that is
    /// possible, as by [`Reading::or_less`], to what the claim needs. If all of them fail, and our
    /// curves do not bear the claim out either, it is marked [`Mark::Excluded`].
    pub fn bounded(self, bound: Self) -> Self {
        self.or(Self { is_bound: true, ..bound })
    }

    /// Whether this is a claim's [bound](Self::bounded), among its other readings.
    #[doc(hidden)]
    pub fn is_bound(&self) -> bool {
        self.is_bound
    }

    /// Declares that one of our choices was fitted to this statement, which marks the verdict.
    pub fn fitted(self) -> Self {
        Self { mark: self.mark.or(Some(Mark::Fitted)), ..self }
    }

    /// Whether the statement is [ours](Self::ours) and not the paper's.
    pub fn is_ours(&self) -> bool {
        self.mark == Some(Mark::Ours)
    }

    /// Reads every test from `data` and computes the verdict. Fails if a curve is missing.
    pub fn evaluate(&self, data: &Data) -> Result<Finding> {
        let readings =
            self.tests.iter().map(|test| (test.read)(data)).collect::<Result<Vec<_>>>()?;
        let tests = self.tests.iter().zip(&readings).map(|(test, &ours)| (test.expect, ours));
        let untested = || crate::Error::Data(format!("the claim '{}' has no test", self.statement));
        let verdict = Verdict::on(tests).ok_or_else(untested)?;
        let others =
            self.others.iter().map(|other| other.evaluate(data)).collect::<Result<Vec<_>>>()?;
        let verdicts = |of_bounds: bool| {
            let kind =
                self.others.iter().zip(&others).filter(move |(it, _)| it.is_bound == of_bounds);
            kind.map(|(_, finding)| finding.verdict)
        };
        let varies = verdicts(false).any(|other| other != verdict);
        let is_excluded = verdict != Verdict::Reproduced
            && !self.is_ours()
            && verdicts(true).any(|bound| bound == Verdict::NotReproduced);
        let mark = is_excluded.then_some(Mark::Excluded);
        let mark = mark.or(self.mark).or(varies.then_some(Mark::OneReading));
        Ok(Finding { readings, verdict, mark, others })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gain(claim: Claim, ours: f64) -> Claim {
        claim.test("gain", "dB", Expect::AtLeast(0.0), move |_| Ok(Reading::new(ours, 0.1)))
    }

    #[test]
    fn a_verdict_is_marked_if_it_rests_on_a_reading_or_a_fit() {
        let mark = |claim: Claim| claim.evaluate(&Data::default()).unwrap().mark;
        let [holds, fails] = [1.0, -1.0].map(|ours| move || gain(Claim::new("toy"), ours));
        assert_eq!(mark(holds()), None);
        assert_eq!(mark(holds().or(holds())), None);
        assert_eq!(mark(holds().or(holds()).or(fails())), Some(Mark::OneReading));
        assert_eq!(mark(fails().or(holds())), Some(Mark::OneReading));
        assert_eq!(mark(holds().fitted()), Some(Mark::Fitted));
        assert_eq!(mark(holds().fitted().or(fails())), Some(Mark::Fitted));
        assert_eq!(mark(holds().fitted().or(holds())), Some(Mark::Fitted));
        assert_eq!(mark(fails().fitted().bounded(fails())), Some(Mark::Excluded));
        assert_eq!(mark(fails().bounded(holds())), None);
        assert_eq!(mark(holds().bounded(fails())), None);
        assert_eq!(mark(gain(Claim::ours("toy"), 1.0).fitted().or(fails())), Some(Mark::Ours));
    }
}
