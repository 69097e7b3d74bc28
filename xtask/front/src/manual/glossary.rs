//! The glossary's terms, for the lessons to link to.

use pulldown_cmark::{Event, Options, Parser, Tag};
use serde::Serialize;

use super::table;

/// The glossary is the table under this heading, as a page of `docs/` links to it.
pub(super) const LINK: &str = "primer.md#glossary";
/// The heading's text.
pub(super) const HEADING: &str = "Glossary";

/// A row of the glossary.
#[derive(Serialize)]
pub(crate) struct Term {
    /// What it is called: "Nulling, zero forcing (ZF)" is three names.
    pub(crate) names: Vec<String>,
    /// Its row, from the top of the site or of `serve`.
    pub(crate) address: String,
    /// Its definition, as plain text.
    pub(crate) meaning: String,
}

/// All terms. A program that carries no manual has none.
pub(crate) fn glossary() -> Vec<Term> {
    // As this is a constant, the static site's engine is linked without the parser.
    if const { super::TEXTS.is_empty() } {
        return Vec::new();
    }
    let (page, _) = super::place::split_anchor(LINK);
    let text = super::text(&format!("docs/{page}")).unwrap_or_default();
    let (_, section) = text.split_once(&format!("# {HEADING}")).unwrap_or_default();
    let mut events = Parser::new_ext(section, Options::ENABLE_TABLES)
        .skip_while(|event| !matches!(event, Event::Start(Tag::Table(_))));
    let term = |row: &Vec<table::Cell>| {
        let [title, meaning] = &row[..] else { return None };
        Some(Term {
            names: names(&title.text).map(String::from).collect(),
            address: super::address(&format!("{page}#{}", anchor(&title.text)))?,
            meaning: meaning.text.clone(),
        })
    };
    table::rows(&mut events).iter().skip(1).filter_map(term).collect()
}

fn names(title: &str) -> impl Iterator<Item = &str> {
    title.split([',', '(', ')']).map(str::trim).filter(|name| !name.is_empty())
}

/// The anchor of the row with this first cell. It goes by the first name, so more may be added.
pub(super) fn anchor(title: &str) -> String {
    let name = names(title).next().unwrap_or_default().to_lowercase();
    format!("term-{}", name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-"))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_row_is_a_term_with_an_address_of_its_own() {
        let Some(text) = crate::manual::text("docs/primer.md") else { return };
        let (terms, section) = (glossary(), text.split_once("## Glossary").unwrap().1);
        let rows = section.lines().filter(|line| line.starts_with("| ")).skip(1);
        assert_eq!(BTreeSet::from_iter(terms.iter().map(|it| &it.address)).len(), rows.count());
        let nulling = terms.iter().find(|it| it.names == ["Nulling", "zero forcing", "ZF"]);
        assert_eq!(nulling.unwrap().address, "docs/primer.html#term-nulling");
        assert!(terms.iter().all(|it| !it.meaning.is_empty() && !it.meaning.contains("](")));
    }
}
