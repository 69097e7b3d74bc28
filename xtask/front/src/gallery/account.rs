//! A claim as a reader meets it: the paper's words, our values, the verdict and a sentence why.

use serde::Serialize;
use shared::report::{Claim, Mark, Record, Verdict};

use super::findings::{bound_of, ours, verdict_word};

/// What the gallery and the page say of a claim. None of our tolerances is in it.
#[derive(Serialize)]
pub(crate) struct Account {
    pub(super) statement: String,
    /// A line for each quantity, with our value.
    pub(super) ours: Vec<String>,
    pub(super) verdict: String,
    /// What qualifies the verdict, in a sentence; may be empty.
    pub(super) mark: String,
    /// Empty if the claim does not say.
    pub(super) why: String,
}

impl Account {
    /// That of `claim`, from its `record` among the `records` of all its readings.
    pub(crate) fn new(claim: &Claim, record: &Record, records: &[Record]) -> Self {
        let values = claim.tests.iter().zip(&record.readings);
        let lines = values.map(|(test, &it)| format!("{}: {}", test.quantity, ours(it, test.unit)));
        // Each sentence was written for one outcome, and would be false under the other.
        let why = if record.verdict == Verdict::Reproduced { &claim.support } else { &claim.cause };
        Self {
            statement: claim.statement.clone(),
            ours: lines.collect(),
            verdict: verdict_word(record.verdict, record.mark),
            mark: explained_mark(claim, record, records),
            why: why.clone(),
        }
    }
}

fn explained_mark(claim: &Claim, record: &Record, records: &[Record]) -> String {
    let bound = |it: &Record| bound_of(claim, it);
    let own = || records.iter().filter(|it| it.claim == record.claim);
    if record.mark == Some(Mark::Excluded) {
        let failed = own().filter(|it| it.verdict == Verdict::NotReproduced);
        let sentences = failed.filter_map(|it| {
            let values = Account::new(bound(it)?, it, &[]).ours.join("; ");
            Some(format!("Excluded by a bound, {} ({values}).", it.other_reading))
        });
        return Vec::from_iter(sentences).join(" ");
    }
    let others = own().filter(|it| it.verdict != record.verdict && bound(it).is_none());
    match (record.mark, others.min_by_key(|other| other.verdict)) {
        (Some(Mark::Fitted), _) if record.verdict == Verdict::Reproduced => {
            "Fitted: we chose what the paper leaves open to suit this claim, so agreement is no \
             evidence."
                .into()
        }
        (Some(Mark::Fitted), _) => {
            "Fitted: we chose what the paper leaves open to suit this claim, and even so it does \
             not plainly hold."
                .into()
        }
        (Some(Mark::OneReading), Some(Record { other_reading, verdict, mark, .. })) => {
            let fit = if *mark == Some(Mark::Fitted) { ", which we chose to suit it" } else { "" };
            format!(
                "Depends on the reading: another reading of the paper ({other_reading}{fit}) gives \
                 the verdict “{verdict}”."
            )
        }
        _ => String::new(),
    }
}
