//! Holds the readers to one rule: a number of the file is in a curve, or a note names it.
//!
//! A part of the text is settled when it becomes a point or a name, or when a note names it. The
//! ledger reports every number outside those parts, so a reader cannot lose one by overlooking it.

use std::ops::Range;

use super::cell::{SEPARATORS, mentions_number};
use crate::files::sheet::{Numbers, shown};

/// Most passages that the last note quotes. Of the others it gives the lines.
const MAX_QUOTED: usize = 8;

/// The notes on a file, and the parts of its text that are accounted for.
#[derive(Clone, Default)]
pub(super) struct Ledger<'a> {
    pub(super) text: &'a str,
    pub(super) notes: Vec<String>,
    /// The decimal mark of the numbers so far.
    pub(super) numbers: Numbers,
    /// Parts of the text that are settled if a curve's label turns out to hold them.
    pub(super) titles: Vec<&'a str>,
    pub(super) settled: Vec<Range<usize>>,
}

impl Ledger<'_> {
    /// Accounts for `part`, if it is a slice of the text.
    pub(super) fn settle(&mut self, part: &str) {
        let start = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        self.settled.extend((start < self.text.len()).then(|| start..start + part.len()));
    }

    pub(super) fn note_if(&mut self, is_due: bool, note: String) {
        self.notes.extend(is_due.then_some(note));
    }

    /// The line on which `part`, a slice of the text, begins.
    pub(super) fn line_of(&self, part: &str) -> usize {
        1 + self.text[..part.as_ptr().addr() - self.text.as_ptr().addr()].matches('\n').count()
    }

    /// All notes, with one for the numbers that nothing has accounted for.
    pub(super) fn close(mut self, labels: &[&str]) -> Vec<String> {
        let mut titles = std::mem::take(&mut self.titles);
        titles.retain(|title| labels.iter().any(|label| label.contains(title.trim_matches('"'))));
        titles.into_iter().for_each(|title| self.settle(title));
        self.settled.push(self.text.len()..self.text.len());
        self.settled.sort_by_key(|part| part.start);
        let (mut quoted, mut more, mut end, mut line) = (Vec::new(), None, 0, 1);
        for part in &self.settled {
            let gap = (line..).zip(self.text[end..part.start.max(end)].lines());
            for (line, passage) in gap.filter(|(_, passage)| mentions_number(passage)) {
                let passage = passage.trim_matches(SEPARATORS);
                match quoted.len() {
                    ..MAX_QUOTED => quoted.push(format!("{} in line {line}", shown(passage))),
                    _ => more.get_or_insert(line..line).end = line,
                }
            }
            line += self.text[end..part.end.max(end)].matches('\n').count();
            end = part.end.max(end);
        }
        quoted.extend(more.map(|it| format!("and more in lines {} to {}", it.start, it.end)));
        let note = format!("left out, as no part of a curve: {}", quoted.join(", "));
        self.note_if(!quoted.is_empty(), note);
        self.notes
    }
}
