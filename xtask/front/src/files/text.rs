//! From a file's bytes to its text.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Parsed;
use super::sheet::begins_with_digit;

/// The size of the largest input file, in MiB.
const MAX_MIB: u64 = 128;
/// Most lines of an input file.
const MAX_LINES: usize = 2_000_000;

/// The bytes of the file at `path`.
pub(crate) fn read(path: &Path) -> Parsed<Vec<u8>> {
    let too_large = || format!("it is larger than the limit of {MAX_MIB} MiB");
    let file = File::open(path).map_err(|error| error.to_string())?;
    if file.metadata().is_ok_and(|found| found.len() > MAX_MIB << 20) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    // A pipe does not tell its size beforehand.
    file.take((MAX_MIB << 20) + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() as u64 > MAX_MIB << 20 {
        return Err(too_large());
    }
    Ok(bytes)
}

/// The text that `bytes` hold, with `\n` for CRLF and without a terminal's colour codes. A lone
/// CR stays, for [`cr_ends_lines`] or [`cr_overwrites`].
pub(super) fn decode(bytes: &[u8], notes: &mut Vec<String>) -> Parsed<String> {
    let (text, encoding, malformed) = unmarked_encoding(bytes).decode(bytes);
    if text.contains('\0') || bytes.starts_with(b"PK\x03\x04") {
        return Err("it is not text in UTF-8 or UTF-16: save it as CSV".into());
    }
    if ['\n', '\r'].iter().any(|&end| text.matches(end).nth(MAX_LINES).is_some()) {
        return Err(format!("it has more than the limit of {MAX_LINES} lines"));
    }
    let mut text = text.into_owned();
    // Joined files have a byte-order mark at every seam, and DOS ends a file with Ctrl-Z.
    for (old, new) in [("\r\n", "\n"), ("\u{feff}", ""), ("\u{1a}", "")] {
        if text.contains(old) {
            text = text.replace(old, new);
        }
    }
    if text.contains("\u{1b}[") {
        let mut parts = text.split("\u{1b}[");
        let is_parameter = |c: char| c.is_ascii_digit() || ";?".contains(c);
        let after_code =
            |part| str::trim_start_matches(part, is_parameter).get(1..).unwrap_or_default();
        text = parts.next().into_iter().chain(parts.map(after_code)).collect();
    }
    if malformed {
        let line =
            text.split(['\n', '\r']).position(|line| line.contains(char::REPLACEMENT_CHARACTER));
        return Err(format!("line {}: it is not valid {}", line.unwrap_or(0) + 1, encoding.name()));
    }
    if encoding == WINDOWS_1252 {
        let advice = "if a label looks wrong, save it as UTF-8";
        notes.push(format!("not UTF-8, so read as Windows-1252; {advice}"));
    }
    Ok(text)
}

/// `text` with a line end for each CR, as old Macintosh programs meant it.
pub(super) fn cr_ends_lines(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace('\r', "\n").into() } else { text.into() }
}

/// `text` as a terminal would have left it. In a file of lines that end in LF, a row that ends in
/// CR is a running count if the next one has the same first number, and goes.
pub(super) fn cr_overwrites(text: &str) -> String {
    if !text.contains('\r') || !text.trim_end().contains('\n') {
        return cr_ends_lines(text).into_owned();
    }
    fn first_number(row: &str) -> Option<&str> {
        let mut words = row.split(|c: char| c.is_whitespace() || "=:,;|".contains(c));
        words.find(|word| begins_with_digit(word))
    }
    let shown = |line: &str| {
        let rows: Vec<&str> = line.split('\r').filter(|row| !row.trim().is_empty()).collect();
        let runs =
            rows.chunk_by(|a, b| first_number(a).is_some() && first_number(a) == first_number(b));
        Vec::from_iter(runs.map(|run| run[run.len() - 1])).join("\n")
    };
    Vec::from_iter(text.split('\n').map(shown)).join("\n")
}

/// The encoding to assume unless a byte-order mark says otherwise.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
