//! From the text of a log or a listing to its signs: numbers, words and brackets.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::cell::{MAX_CELLS, SEPARATORS, is_bound, number};
use crate::files::sheet::is_missing;

/// A text in quotes, a sign of two characters, brackets that are part of a name, as in `Eb/N0 (dB)`
/// and `BER(pass 2) =`, or else a word or a single character. Outside brackets, marks between digits
/// make a time of day, a range or a decimal comma.
static TOKENS: LazyLock<[Regex; 2]> = LazyLock::new(|| {
    let whole = r#""[^"]*"|'[^']*'|<-|[-=]>|([(\[][^(\[{"')\]]*[)\]]) *=|[(\[][ ,=]*(?:(?:[^-+.\d ,=(\[{"')\]]|\d+[/:a-df-z])[^ ,=(\[{"')\]]*[ ,=]*)+[)\]]"#;
    let marked = r"-?[\d.]+(?::-?[\d.]+)+(?:,\d+)?|(-?\d+,\d+(?:[eE][-+]?\d+)?%?)(?:[^\w.,]|$|, )|";
    let word = r#"[^\s()\[\]{}=:,;|&*"]+(?:\(ind\))?|."#;
    [marked, ""].map(|own| Regex::new(&format!("^(?:{whole}|{own}{word})")).expect("it is valid"))
});

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign {
    /// A number, a bound, or what a program writes for a missing one.
    Number,
    Word,
    Quoted,
    Assign,
    Open,
    Close,
    Break,
    /// A semicolon or the end of a line.
    RowEnd,
    Times,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) sign: Sign,
    pub(super) text: &'a str,
    pub(super) line: usize,
}

/// The tokens of `text`, which begins on `first_line`. `None` if it is a table, whose numbers stand
/// under no name and in no bracket, or if its brackets do not match.
pub(super) fn split(text: &str, first_line: usize) -> Option<Vec<Token<'_>>> {
    let (mut tokens, mut depth) = (Vec::<Token>::new(), 0usize);
    for (line, text) in (first_line..).zip(text.lines()) {
        // Neither the dash of an item nor a rule of equals signs says anything.
        let text = text.trim().trim_start_matches("- ");
        let mut rest = if text.starts_with("==") { text.trim_matches('=').trim() } else { text };
        let cells = text.split(SEPARATORS).filter(|it| !it.is_empty());
        if depth == 0 && cells.take(2).filter(|it| is_number(it)).count() == 2 {
            return None;
        }
        let is_comment = text.starts_with(['#', '%']) || text.starts_with("//");
        while !is_comment && !rest.is_empty() {
            let last = tokens.last().map_or("", |last| last.text);
            let found = TOKENS[usize::from(depth > 0 || last == ",")].captures(rest)?;
            let own = found.get(1).or(found.get(2)).or(found.get(0))?.as_str();
            let quoted = ['"', '\''].iter().find_map(|&it| own.strip_prefix(it)?.strip_suffix(it));
            let text = quoted.unwrap_or(own);
            let sign = match own {
                "#" | "%" if own == "#" || depth > 0 || !is_number(last) => break,
                "=" | ":" | "<-" => Sign::Assign,
                "(" | "[" | "{" => Sign::Open,
                ")" | "]" | "}" if depth > 0 => Sign::Close,
                "," | "|" | "&" | "->" | "=>" | ")" | "]" | "}" => Sign::Break,
                ";" => Sign::RowEnd,
                "*" => Sign::Times,
                _ if is_number(text) => Sign::Number,
                _ if quoted.is_some() => Sign::Quoted,
                _ => Sign::Word,
            };
            depth = depth + usize::from(sign == Sign::Open) - usize::from(sign == Sign::Close);
            tokens.push(Token { sign, text, line });
            rest = rest[own.len()..].trim_start();
            (tokens.len() <= 4 * MAX_CELLS).then_some(())?;
        }
        // A value may stand on the line after its sign.
        let last = tokens.last().map_or("", |last| last.text);
        if !matches!((last, depth), ("=" | "*", _) | (":", 1..)) {
            tokens.push(Token { sign: Sign::RowEnd, text: "", line });
        }
    }
    (depth == 0).then_some(tokens)
}

fn is_number(text: &str) -> bool {
    let is_gap = text.contains(char::is_alphabetic) && is_missing(text);
    number(text).is_some() || is_bound(text) || is_gap || text.parse::<f64>().is_ok()
}
