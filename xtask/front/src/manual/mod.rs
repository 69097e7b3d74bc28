//! The manual as web pages: the one converter, for `serve` and for the static site.
//!
//! The program carries the README and the pages of `docs/`, so `serve` needs no checkout. The site
//! is built in a checkout, and also has the gallery and the sources that those pages link to.

mod formula;
mod glossary;
mod layout;
mod markdown;
mod place;
mod table;

pub(crate) use glossary::glossary;
pub(crate) use layout::{FILES, Layout};
pub(crate) use markdown::{Links, Page};
pub(crate) use place::{Kind, Place};

/// The page from which all others are reached.
pub(crate) const FIRST_PAGE: &str = "README.md";
/// The gallery's page, which only the site has.
pub(crate) const GALLERY: &str = "figures/README.md";

/// The Markdown files that the program carries: each one's path in the checkout, and its text.
/// `build.rs` says which builds have none.
pub(crate) const TEXTS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/manual.rs"));

/// The text of the file at `source` in the checkout, if the program carries it.
pub(crate) fn text(source: &str) -> Option<&'static str> {
    TEXTS.iter().find(|(path, _)| *path == source).map(|(_, text)| *text)
}

/// Where `link`, written as in a page of `docs/`, leads from the top of the site or of `serve`.
/// `None` if the program carries no such page.
pub(crate) fn address(link: &str) -> Option<String> {
    let (path, anchor) = place::split_anchor(link);
    let place = Place::of_file(place::follow("docs", path.trim_start_matches("docs/"))?);
    text(&place.source).map(|_| place.address() + anchor)
}

/// `html` with links to the manual in the place that its header marks. `top` is the way from that
/// page to the top.
pub(crate) fn with_links(html: &str, top: &str, has_gallery: bool) -> String {
    let links = [
        ("Glossary", address(glossary::LINK)),
        ("Manual", address(&format!("../{FIRST_PAGE}"))),
        ("Gallery", has_gallery.then(|| Place::of_file(GALLERY.into()).address())),
    ];
    let link = |(name, address): (&str, Option<String>)| {
        Some(format!("<a href=\"{top}{}\">{name}</a>", address?))
    };
    html.replace("<!-- manual -->", &Vec::from_iter(links.into_iter().filter_map(link)).join(" "))
}

/// `text` as it must stand in HTML, between tags or in double quotes.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}
