//! From a Python value to a parameter's. What does not carry over exactly gets a note.

use shared::parameters::{Declaration, Range, Value};
use shared::simulation::Setting;

use crate::console::note;
use crate::failure::{Failure, Result};
use crate::papers;

/// A point's random draws follow from its digits, so 0.1 * 3 must be the 0.3 that would be typed.
const DIGITS: usize = 13;
/// A number that has more digits left after that rounding has lost some that were meant.
const TYPED_DIGITS: usize = 10;
/// Decibels are sums of steps, whose rounding errors do not shrink near 0 as the digits do.
const DUST_DB: f64 = 1e-11;

/// What a keyword argument was given.
#[derive(Clone, Debug, PartialEq)]
pub enum Given {
    /// `None`.
    Nothing,
    /// An integer.
    Whole(i128),
    /// A float.
    Real(f64),
    /// A value, list or range as it would be typed on the command line.
    Text(String),
    /// Several values, or the parts of one.
    List(Vec<Given>),
}

/// Keyword arguments by name, with underscores in the place of a flag's dashes.
pub type Keywords = Vec<(String, Given)>;

/// The flags of `link` that `keywords` set, each with its text. A refusal of an unknown keyword
/// also offers the `others` that the caller has taken out.
pub(super) fn parameters(
    link: &Setting,
    keywords: &Keywords,
    others: &[&str],
) -> Result<Vec<(&'static str, String)>> {
    let (declarations, mut flags) = (link.declarations(), Vec::new());
    for (name, given) in keywords {
        let declared = declarations.iter().find(|declared| declared.flag == name.replace('_', "-"));
        let Some(declared) = declared else {
            let own = Vec::from_iter(declarations.iter().map(|one| one.flag.replace('-', "_")));
            let known = Vec::from_iter(own.iter().map(String::as_str).chain(others.to_vec()));
            return Err(papers::unknown("parameter", name, &known));
        };
        let has_none = link.with(declared.flag, "none").is_ok();
        let nothing = if has_none { "none" } else { &declared.default };
        if *given == Given::Nothing && nothing == declared.default {
            continue;
        }
        let text =
            Reader { name, declared: Some(declared), nothing, has_noted: false }.text(given)?;
        if *given == Given::Nothing {
            note!(
                "{name}=None is taken as \"none\": leave it out for its default, {}",
                declared.default
            );
        }
        if given.has_number() && declared.allowed.contains("octal") {
            note!(
                "{name} is taken as \"{text}\", with these digits in octal. If you wrote 0o15, \
                 Python has made 13 of it: a string, as in \"15\", is read as it stands"
            );
        }
        flags.push((declared.flag, text));
    }
    Ok(flags)
}

/// What the command line's `parse` makes of the option `name`, unless that is `None`.
pub(super) fn option<T>(
    name: &str,
    given: &Given,
    parse: impl Fn(&str) -> std::result::Result<T, String>,
) -> Result<Option<T>> {
    if *given == Given::Nothing {
        return Ok(None);
    }
    let text = Reader { name, declared: None, nothing: "None", has_noted: false }.text(given)?;
    let refuse = |cause| Failure::Usage(format!("{name} cannot be '{text}': {cause}"));
    parse(&text).map(Some).map_err(refuse)
}

impl Given {
    fn has_number(&self) -> bool {
        match self {
            Self::Whole(_) | Self::Real(_) => true,
            Self::List(items) => items.iter().any(Self::has_number),
            Self::Nothing | Self::Text(_) => false,
        }
    }
}

/// Writes the value of one keyword as it would be typed.
struct Reader<'a> {
    name: &'a str,
    declared: Option<&'a Declaration>,
    /// What `None` stands for.
    nothing: &'a str,
    has_noted: bool,
}

impl Reader<'_> {
    fn text(&mut self, given: &Given) -> Result<String> {
        Ok(match given {
            Given::Nothing => self.nothing.into(),
            Given::Whole(whole) => whole.to_string(),
            Given::Real(real) => self.real(*real),
            Given::Text(text) => text.clone(),
            Given::List(items) if items.is_empty() => {
                let cause = format!("{} is an empty list: give one value at least", self.name);
                return Err(Failure::Usage(cause));
            }
            Given::List(items) => {
                let items = items.iter().map(|item| self.text(item)).collect::<Result<Vec<_>>>()?;
                items.join(if items.iter().any(|item| item.contains(',')) { "/" } else { "," })
            }
        })
    }

    fn real(&mut self, real: f64) -> String {
        if !real.is_finite() || real.abs() >= 1e20 {
            return format!("{real:e}").to_lowercase();
        }
        let is_decibels = self.declared.is_some_and(|one| one.range == Range::Decibels);
        let near = (real * 1e6).round() / 1e6;
        if real.fract() == 0.0 || (is_decibels && (real - near).abs() < DUST_DB) {
            return if is_decibels { near } else { real }.show();
        }
        let to = |digits: usize| format!("{real:.*e}", digits - 1).parse().unwrap_or(real);
        let rounded: f64 = to(DIGITS);
        if rounded != real && rounded != to(TYPED_DIGITS) && !self.has_noted {
            note!("{} is rounded to {DIGITS} digits: {real} runs as {rounded}", self.name);
            self.has_noted = true;
        }
        rounded.show()
    }
}
