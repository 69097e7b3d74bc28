//! The commands in the manual's text that the page can run.

use super::query::{CommandLine, Query};
use crate::papers;

impl CommandLine {
    /// The query that runs `line` in the page, if it is a command that the page can run.
    pub(crate) fn query_of(&self, line: &str) -> Option<String> {
        let words = line.strip_prefix("cargo xtask").or(line.strip_prefix(papers::program()))?;
        let words = Vec::from_iter(words.split_whitespace().take_while(|word| *word != "#"));
        let query = Query::of_command(&words).filter(|query| query.run(self).is_ok())?;
        Some(query.to_string())
    }
}
