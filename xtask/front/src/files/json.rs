//! Objects of JSON as cells of text, so that one reader serves JSON and CSV.

use std::collections::BTreeMap;

use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::Parsed;
use super::sheet::{MAX_LINE_MIB, fault};

/// Lines of comments or prose that may stand above JSON.
const MAX_TITLE_LINES: usize = 100;

/// The part of `text` that looks like JSON: from the line that opens an object or a nested array,
/// to the last that closes one. A fence of Markdown, comments or prose may stand around it.
pub(super) fn embedded(text: &str) -> Option<&str> {
    let starts = text.match_indices('\n').map(|(at, _)| at).take(MAX_TITLE_LINES);
    let json = [0].into_iter().chain(starts).map(|at| text[at..].trim_start()).find(|json| {
        let mut signs = json.chars().filter(|c| !c.is_whitespace());
        matches!(signs.next().zip(signs.next()), Some(('[', '{' | '[' | ']') | ('{', '"')))
    })?;
    // What opens below that line is JSON that was cut off, and must not pass for prose.
    let end = ["]\n", "}\n"].iter().filter_map(|end| json.rfind(end)).max();
    let is_prose = |rest: &str| !rest.contains(['{', '}']) && !rest.trim_end().ends_with(']');
    let end = end.filter(|&end| is_prose(&json[end + 1..]));
    Some(&json[..end.map_or(json.len(), |end| end + 1)])
}

/// The JSON in `text` if it is no curve file: it names `x_name`, or has no numbers.
pub(super) fn results(text: &str) -> Option<&str> {
    let has_numbers = || text.contains(|c: char| c.is_ascii_digit());
    embedded(text).filter(|json| json.contains("\"x_name\"") || !has_numbers())
}

/// Hands `take` the line, the keys and the cells of each object of `json`, a part of `text`: those
/// of an array, or those that follow one another.
pub(super) fn each_object(
    text: &str,
    json: &str,
    mut take: impl FnMut(usize, &[String], Vec<String>) -> Parsed<()>,
) -> Parsed<()> {
    let mut objects = 0;
    for (mut line, value) in values(text, json)? {
        let mut rest = value.get();
        let mut object = |raw: &RawValue| {
            (line, objects) = (line + lines_before(raw.get(), &mut rest), objects + 1);
            let outcome = cells(raw).and_then(|(keys, cells)| take(line, &keys, cells));
            let cause = outcome.map_err(|cause| cause.replace("column ", "key "));
            cause.map_err(|cause| fault(line, format!("object {objects}: {cause}")))
        };
        match value.get().starts_with('[') {
            true => each_member(value.get(), |_, raw| object(raw))?,
            false => object(value)?,
        }
    }
    Ok(())
}

/// The values that follow one another in `json`, each with its line in `text`.
pub(super) fn values<'a>(mut text: &'a str, json: &'a str) -> Parsed<Vec<(usize, &'a RawValue)>> {
    let first = 1 + lines_before(json, &mut text);
    let values = serde_json::Deserializer::from_str(json).into_iter::<&RawValue>();
    let values = values.scan(first, |line, value| {
        *line += value.as_ref().map_or(0, |value| lines_before(value.get(), &mut text));
        Some(value.map(|value| (*line, value)))
    });
    let damaged = |error| format!("its JSON is damaged ({error} of the JSON): save it again");
    values.collect::<Result<_, _>>().map_err(damaged)
}

/// How many lines of `text` end before its `part` begins. `text` then begins there too.
pub(super) fn lines_before(part: &str, text: &mut &str) -> usize {
    let (before, rest) = text.split_at(part.as_ptr().addr() - text.as_ptr().addr());
    *text = rest;
    before.matches('\n').count()
}

/// Hands `take` the members of an object with their keys, or the items of an array, in their order
/// and as they are written, until it refuses one.
pub(super) fn each_member<'a>(
    json: &'a str,
    mut take: impl FnMut(Option<&'a RawValue>, &'a RawValue) -> Parsed<()>,
) -> Parsed<()> {
    let mut refusal = None;
    let members = Each(|key, value| take(key, value).map_err(|cause| refusal = Some(cause)));
    let outcome = serde_json::Deserializer::from_str(json).deserialize_any(members);
    outcome.map_err(|error| refusal.unwrap_or(error.to_string()))
}

struct Each<F>(F);

impl<'a, F: FnMut(Option<&'a RawValue>, &'a RawValue) -> Result<(), ()>> Visitor<'a> for Each<F> {
    type Value = ();

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("an array or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut items: A) -> Result<(), A::Error> {
        while let Some(value) = items.next_element()? {
            self.0(None, value).map_err(|()| A::Error::custom("refused"))?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut members: A) -> Result<(), A::Error> {
        while let Some((key, value)) = members.next_entry()? {
            self.0(Some(key), value).map_err(|()| A::Error::custom("refused"))?;
        }
        Ok(())
    }
}

/// The keys of an object, and its values as the cells of a CSV file. Numbers keep every digit.
fn cells(object: &RawValue) -> Parsed<(Vec<String>, Vec<String>)> {
    if object.get().len() > MAX_LINE_MIB << 20 {
        return Err(format!("it is longer than the limit of {MAX_LINE_MIB} MiB"));
    }
    let values: BTreeMap<String, &RawValue> =
        serde_json::from_str(object.get()).map_err(|_| "it is no object with keys")?;
    if !values.get("x_name").is_some_and(|value| value.get().starts_with('"')) {
        let advice = "JSON holds results, an object a row, as pandas writes with orient='records'";
        return Err(format!("it has no text under the key x_name: {advice}"));
    }
    let text = |value: &RawValue| match value.get() {
        "null" => String::new(),
        raw => serde_json::from_str(raw).unwrap_or_else(|_| raw.to_owned()),
    };
    // What came by way of CSV still has that format's space before its flags, and its apostrophe
    // before a label that looks like a formula.
    let was_csv = values.get("params").is_some_and(|flags| flags.get().starts_with("\" "));
    let cell = |(key, value): (&String, &&RawValue)| match key.as_str() {
        "curve" if !was_csv => format!("'{}", text(value)),
        _ => text(value).trim().to_owned(),
    };
    Ok((values.keys().cloned().collect(), values.iter().map(cell).collect()))
}
