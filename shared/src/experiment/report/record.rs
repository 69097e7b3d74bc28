//! `verdicts.csv`: the verdicts that were last blessed, with the numbers behind them.

use super::{Claim, Expect, Finding, Mark, Reading, Table, Test, Verdict};
use crate::parameters::Value;
use crate::{Error, Result, cells};

const COLUMNS: [&str; 6] = ["claim", "verdict", "other_reading", "mark", "expected", "ours"];
/// Between the numbers of one cell.
const SEPARATOR: &str = "; ";
/// An interval may grow or shrink by this factor. Losing the pairing of two curves doubles it.
const WIDTH_FACTOR: f64 = 1.5;

/// One line: a claim under one reading of the paper.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Record {
    /// The claim's statement.
    pub claim: String,
    /// The verdict.
    pub verdict: Verdict,
    /// Which of the claim's other readings it is; empty for the one that counts.
    pub other_reading: String,
    /// What qualifies the verdict.
    pub mark: Option<Mark>,
    /// Our number for each test. A file of two columns has none, and holds the verdicts alone.
    pub readings: Vec<Reading>,
    /// What was expected of them, so that no tolerance moves unseen.
    expected: String,
}

impl Record {
    /// The line of `claim`, then one for each of its other readings.
    pub fn all_of(claim: &Claim, finding: &Finding) -> Vec<Self> {
        let record = |other_reading: &str, case: &Claim, finding: &Finding| Self {
            claim: claim.statement.trim().into(),
            verdict: finding.verdict,
            other_reading: other_reading.trim().into(),
            mark: finding.mark,
            readings: finding.readings.clone(),
            expected: joined(case.tests.iter().map(|test| test.expect.to_string())),
        };
        let others = claim.others.iter().zip(&finding.others);
        let others = others.map(|(other, finding)| record(&other.statement, other, finding));
        std::iter::once(record("", claim, finding)).chain(others).collect()
    }

    /// Whether this is a line of `claim`.
    pub fn is_of(&self, claim: &Claim) -> bool {
        self.claim == claim.statement.trim()
    }

    /// Whether it is also of a reading that `claim` has.
    pub fn is_still_made_by(&self, claim: &Claim) -> bool {
        let mut others = claim.others.iter().map(|other| other.statement.trim());
        self.is_of(claim)
            && (self.other_reading.is_empty() || others.any(|other| other == self.other_reading))
    }

    /// How this line, which was read by `tests`, differs from its like in `blessed`, if it does.
    pub fn change_from(&self, blessed: &[Self], tests: &[Test]) -> Option<String> {
        let is_alike =
            |old: &&Self| old.claim == self.claim && old.other_reading == self.other_reading;
        let Some(old) = blessed.iter().find(is_alike) else {
            return Some("not in verdicts.csv".into());
        };
        if old.verdict != self.verdict {
            return Some(format!("was: {}", old.verdict));
        }
        if old.readings.is_empty() {
            return None;
        }
        if old.mark != self.mark {
            return Some(format!(
                "was: {}",
                old.mark.map_or("unmarked".into(), |mark| mark.show())
            ));
        }
        if old.expected != self.expected {
            return Some(format!("was tested against {}", old.expected));
        }
        let mut numbers = tests.iter().zip(&self.readings).zip(&old.readings);
        let ((test, _), was) =
            numbers.find(|((test, now), was)| has_moved(now, was, test.expect))?;
        Some(format!("{} was {}", test.quantity, show(was)))
    }

    /// The text of the file.
    pub fn to_csv(records: &[Self]) -> Result<String> {
        let table = records.iter().fold(Table::new(COLUMNS), |table, record| {
            table.row([
                record.claim.clone(),
                record.verdict.show(),
                record.other_reading.clone(),
                record.mark.map_or(String::new(), |mark| mark.show()),
                record.expected.clone(),
                joined(record.readings.iter().map(show)),
            ])
        });
        table.to_csv()
    }

    /// The lines of a file. Those without a verdict, such as the header, are passed over.
    pub fn from_csv(text: &str) -> Result<Vec<Self>> {
        let mut records = Vec::new();
        for line in cells::from_csv(text)? {
            let [claim, verdict, other_reading, mark, expected, ours] =
                std::array::from_fn(|i| cells::unguarded(line.get(i).map_or("", String::as_str)));
            let Some(verdict) = Verdict::parse(&verdict) else { continue };
            records.push(Self {
                claim,
                verdict,
                other_reading,
                mark: Mark::parse(&mark),
                readings: ours.split_terminator(SEPARATOR).map(parse).collect::<Result<_>>()?,
                expected,
            });
        }
        Ok(records)
    }
}

/// Whether the two differ by more than their intervals explain, or those differ in width.
fn has_moved(now: &Reading, was: &Reading, expect: Expect) -> bool {
    // Rounding is no move: neither that of the file, nor that of a difference which should be 0.
    let tolerance = if let Expect::Near { tolerance, .. } = expect { tolerance } else { 0.0 };
    let rounding = 1e-4 * was.value.abs() + 0.01 * tolerance;
    let stays = (now.value - was.value).abs() <= now.half_width.hypot(was.half_width) + rounding;
    let is_as_sure = now.half_width.max(was.half_width)
        <= WIDTH_FACTOR * now.half_width.min(was.half_width) + rounding;
    !(stays && is_as_sure && bound_sign(now) == bound_sign(was))
}

/// What stands before a number that is only a bound.
fn bound_sign(reading: &Reading) -> &'static str {
    match reading.interval().map(f64::is_infinite) {
        [false, false] => "",
        [false, true] => "≥ ",
        [true, false] => "≤ ",
        [true, true] => "≶ ",
    }
}

fn joined(numbers: impl Iterator<Item = String>) -> String {
    numbers.collect::<Vec<_>>().join(SEPARATOR)
}

fn show(reading: &Reading) -> String {
    let rounded = |x: f64, digits: usize| format!("{x:.*e}", digits - 1).parse().unwrap_or(x);
    let (value, half_width) = (rounded(reading.value, 5), rounded(reading.half_width, 2));
    format!("{}{value} ± {half_width}", bound_sign(reading))
}

fn parse(text: &str) -> Result<Reading> {
    let numbers = text.split_once('±').and_then(|(value, half_width)| {
        let value = value.trim_start_matches(['≥', '≤', '≶']).trim();
        let reading = Reading::new(value.parse().ok()?, half_width.trim().parse().ok()?);
        let reading = if text.starts_with(['≥', '≶']) { reading.or_more() } else { reading };
        Some(if text.starts_with(['≤', '≶']) { reading.or_less() } else { reading })
    });
    numbers.ok_or_else(|| {
        Error::Data(format!("verdicts.csv has '{text}' where VALUE ± HALF_WIDTH belongs"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::Data;

    fn claim(tolerance: f64, value: f64, half_width: f64) -> Claim {
        let gain = |claim: Claim, reading| {
            claim.test("gain", "dB", Expect::Near { value: -3.0, tolerance }, move |_| Ok(reading))
        };
        gain(Claim::new("-3 dB, \"about\""), Reading::new(value, half_width))
            .or(gain(Claim::new("with Gray labels"), Reading::exact(1.0 / 3.0)))
    }

    fn records(claim: &Claim) -> Vec<Record> {
        Record::all_of(claim, &claim.evaluate(&Data::default()).unwrap())
    }

    fn change(claim: &Claim, file: &str) -> Option<String> {
        records(claim)[0].change_from(&Record::from_csv(file).unwrap(), &claim.tests)
    }

    #[test]
    fn a_number_is_held_although_its_verdict_stays() {
        let blessed = claim(0.5, -3.1, 0.04);
        let file = Record::to_csv(&records(&blessed)).unwrap();
        let other = &records(&blessed)[1];
        let stored = Record::from_csv(&file).unwrap();
        assert_eq!(other.change_from(&stored, &blessed.others[0].tests), None);
        assert_eq!(change(&claim(0.5, -3.13, 0.05), &file), None);
        for (moved, was) in [
            (claim(0.5, -3.2, 0.04), "gain was -3.1 ± 0.04"),
            (claim(0.5, -3.1, 0.08), "gain was -3.1 ± 0.04"),
            (claim(0.6, -3.1, 0.04), "was tested against -3 ± 0.5"),
            (claim(0.5, -3.1, 0.04).fitted(), "was: depends on the reading"),
            (claim(0.5, -4.0, 0.04), "was: reproduced"),
        ] {
            assert_eq!(change(&moved, &file).as_deref(), Some(was));
        }
    }

    #[test]
    fn a_bound_is_stored_as_one() {
        let with = |reading: Reading| {
            Claim::new("7 dB").test("gain", "dB", Expect::about_db(7.0), move |_| Ok(reading))
        };
        let value = Reading::new(12.0, 0.1);
        let file = Record::to_csv(&records(&with(value.or_more()))).unwrap();
        assert_eq!(change(&with(value.or_more()), &file), None);
        assert_eq!(change(&with(value), &file).as_deref(), Some("gain was ≥ 12 ± 0.1"));
    }

    #[test]
    fn a_file_of_two_columns_holds_the_verdicts() {
        let file = "claim,verdict\n\"'-3 dB, \"\"about\"\"\",reproduced\n";
        assert_eq!(change(&claim(0.5, -3.2, 0.04), file), None);
        assert!(change(&claim(0.5, -4.0, 0.04), file).is_some());
    }
}
