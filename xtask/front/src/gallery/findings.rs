//! A paper's claims, judged on the data that a gallery holds.

use shared::report::{Claim, Data, Finding, Mark, Paper, Quality, Reading, Record, Verdict};

use super::{Gallery, Stored};
use crate::failure::Result;

/// What the stored figures say of one paper's claims.
pub(crate) struct Findings {
    /// Each claim with its verdict, or with why it has none.
    pub(crate) claims: Vec<(Claim, shared::Result<Finding>)>,
    /// Whether any figure's data is there.
    pub(crate) has_data: bool,
    /// Whether every figure's data is there.
    pub(crate) is_complete: bool,
    /// What is wrong with the files that were left unused.
    pub(crate) unfit: Vec<String>,
}

impl Findings {
    pub(crate) fn read(paper: &dyn Paper, gallery: &Gallery) -> Result<Self> {
        let (mut rows, mut unfit, mut any_missing) = (Vec::new(), Vec::new(), false);
        for figure in paper.figures(Quality::Full)? {
            match gallery.load(paper, &figure) {
                Stored::Rows(stored) => rows.extend(stored),
                Stored::Missing => any_missing = true,
                Stored::Unfit(cause) => unfit.push(cause),
            }
        }
        let (has_data, is_complete) = (!rows.is_empty(), !any_missing && unfit.is_empty());
        let data = Data::new(rows);
        let claims = paper.claims()?.into_iter().map(|claim| {
            let finding = claim.evaluate(&data);
            (claim, finding)
        });
        Ok(Self { claims: claims.collect(), has_data, is_complete, unfit })
    }
}

/// A verdict in words. A statement of ours has nothing to reproduce, so it holds or does not.
pub(super) fn verdict_word(verdict: Verdict, mark: Option<Mark>) -> String {
    match (verdict, mark) {
        (Verdict::Reproduced, Some(Mark::Ours)) => "holds".into(),
        (Verdict::NotReproduced, Some(Mark::Ours)) => "does not hold".into(),
        _ => verdict.to_string(),
    }
}

/// A mark as it follows a verdict.
pub(super) fn mark_text(mark: Option<Mark>) -> String {
    mark.map_or(String::new(), |mark| format!(" ({mark})"))
}

/// The bound of `claim` whose line `record` is, if it is one.
pub(super) fn bound_of<'a>(claim: &'a Claim, record: &Record) -> Option<&'a Claim> {
    claim.others.iter().find(|it| it.is_bound() && it.statement.trim() == record.other_reading)
}

/// A verdict for the terminal. That under another reading is set in, to follow its claim's.
pub(crate) fn verdict_line(claim: &Claim, record: &Record) -> String {
    let (word, mark) = (verdict_word(record.verdict, record.mark), mark_text(record.mark));
    match record.other_reading.as_str() {
        "" => format!("{word:14}  {}{mark}", record.claim),
        reading if bound_of(claim, record).is_some() => {
            let excludes = record.verdict == Verdict::NotReproduced;
            let word = if excludes { "rules it out" } else { "leaves it open" };
            format!("{:14}    a bound, {reading}: {word}", "")
        }
        reading => format!("{:14}    or {reading}: {word}{mark}", ""),
    }
}

/// Our value with its uncertainty, to the digits that the uncertainty leaves. Of a bound, the
/// end of its interval is given, rounded outwards.
pub(crate) fn ours(reading: Reading, unit: &str) -> String {
    let Reading { value, half_width, .. } = reading;
    let size = value.abs().max(half_width);
    let exponent = if size == 0.0 || !size.is_finite() { 0 } else { size.log10().floor() as i32 };
    let exponent = if (-3..6).contains(&exponent) { 0 } else { exponent };
    let suffix = if exponent == 0 { String::new() } else { format!("e{exponent}") };
    let scaled = reading * 10f64.powi(-exponent);
    let Reading { value, half_width, .. } = scaled;
    let decimals = match half_width > 0.0 {
        // Two digits of the uncertainty if it begins with 1 or 2, else one.
        true => (-(half_width / 3.0).log10().floor()).clamp(0.0, 6.0) as usize,
        false if value.abs() < 1.0 => 4,
        false => 2,
    };
    let per_unit = 10f64.powi(decimals as i32);
    let rounded = |x: f64, round: fn(f64) -> f64| round(x * per_unit) / per_unit + 0.0;
    let [low, high] = scaled.interval();
    let text = match [low, high].map(f64::is_infinite) {
        [true, true] => return "not determined".into(),
        [false, true] => format!("≥ {}{suffix}", rounded(low, f64::floor)),
        [true, false] => format!("≤ {}{suffix}", rounded(high, f64::ceil)),
        _ if half_width > 0.0 => {
            format!("{value:.decimals$}{suffix} ± {half_width:.decimals$}{suffix}")
        }
        _ => format!("{}{suffix}", rounded(value, f64::round)),
    };
    let rough = if reading.is_rough() { " (rough)" } else { "" };
    format!("{text} {unit}").trim_end().to_owned() + rough
}

/// Text that stays on its line of Markdown and is not taken for HTML or emphasis. Code spans still
/// work.
pub(super) fn escaped(text: &str) -> String {
    let parts = text.trim().split('`').enumerate().map(|(index, part)| match index % 2 {
        0 => part.replace('<', "&lt;").replace('*', "\\*"),
        _ => part.into(),
    });
    parts.collect::<Vec<_>>().join("`").replace('\n', " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn readings_keep_the_digits_that_count() {
        assert_eq!(ours(Reading::new(2.4567, 0.052), "dB"), "2.46 ± 0.05 dB");
        assert_eq!(ours(Reading::new(-2.4567, 0.12), "dB"), "-2.46 ± 0.12 dB");
        assert_eq!(ours(Reading::new(7.13e-5, 8e-6), ""), "7.1e-5 ± 0.8e-5");
        assert_eq!(ours(Reading::new(151.2, 40.0), ""), "151 ± 40");
        assert_eq!(ours(Reading::exact(10.0), ""), "10");
        assert_eq!(ours(Reading::exact(1.0 / 3.0), ""), "0.3333");
    }

    #[test]
    fn a_bound_reads_as_a_bound() {
        assert_eq!(ours(Reading::exact(12.0).or_more(), "dB"), "≥ 12 dB");
        assert_eq!(ours(Reading::new(10.918, 0.19).or_more(), "dB"), "≥ 10.72 dB");
        assert_eq!(ours(Reading::new(0.0321, 0.004).or_less(), ""), "≤ 0.037");
        assert_eq!(ours(Reading::new(37.5, f64::INFINITY), "dB"), "not determined");
    }
}
