//! A value of a curve file, with the place where it stands.

use std::borrow::Cow;

use crate::files::Parsed;
use crate::files::sheet::{self, begins_with_digit, fault};

/// Most cells of a curve file, and of each of its tables with the empty ones.
pub(super) const MAX_CELLS: usize = 2_000_000;
/// What may part the cells of a row.
pub(super) const SEPARATORS: [char; 6] = [' ', '\t', ',', ';', '|', '&'];

#[derive(Clone, Default)]
pub(super) struct Cell<'a> {
    pub(super) text: Cow<'a, str>,
    /// The part of the file that it accounts for in the [`Ledger`](super::ledger::Ledger).
    pub(super) source: &'a str,
    pub(super) number: Option<f64>,
    pub(super) line: usize,
}

impl<'a> Cell<'a> {
    /// The cell that `text`, a part of the file, makes.
    pub(super) fn new(text: &'a str, line: usize) -> Self {
        let number = number(text);
        let source = if number.is_some() { digits(text) } else { text };
        Self { text: text.into(), source, number, line }
    }

    /// The cell of a key or a single value as JSON writes it.
    pub(super) fn of_json(raw: &'a str, line: usize) -> Self {
        let cell = Self::new(raw.trim_matches('"'), line);
        let unescaped = raw.contains('\\').then(|| serde_json::from_str::<String>(raw).ok());
        Self { text: unescaped.flatten().map_or(cell.text, Cow::Owned), ..cell }
    }

    /// Whether it is a number in per cent.
    pub(super) fn is_percent(&self) -> bool {
        self.text.split('(').next().is_some_and(|value| value.contains('%'))
    }
}

/// Refuses a `count` of `things` that is above its `limit`.
pub(super) fn within(count: usize, limit: usize, things: &str, line: usize) -> Parsed<()> {
    let refusal = || fault(line, format!("the limit is {limit} {things}: split the file"));
    if count > limit { Err(refusal()) } else { Ok(()) }
}

/// `text` without what may stand beside a number: a unit, a footnote's mark, a remark in brackets.
pub(super) fn digits(text: &str) -> &str {
    let bare = text.trim_start_matches(['~', '≈', ' ']);
    if !begins_with_digit(bare) || bare.ends_with(|c: char| c.is_ascii_digit()) {
        return bare;
    }
    let remark = bare.find(" (").or(bare.find(" [")).filter(|_| bare.ends_with([')', ']']));
    let bare = bare[..remark.unwrap_or(bare.len())].trim_end_matches(['*', '†', '‡', '↓', '↑']);
    bare.strip_suffix('%').or(bare.strip_suffix("dB")).unwrap_or(bare).trim_end()
}

/// The number in `text`, whatever stands beside it.
pub(super) fn number(text: &str) -> Option<f64> {
    sheet::number(digits(text))
}

/// Whether `text` is a bound such as `<1e-6`, and so no measured value.
pub(super) fn is_bound(text: &str) -> bool {
    text.strip_prefix(['<', '>', '≥']).and_then(number).is_some()
}

/// Whether a number stands anywhere in `text`. The digits of a word such as `ebn0` are none.
pub(super) fn mentions_number(text: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').any(begins_with_digit)
}
