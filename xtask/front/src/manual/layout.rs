//! What surrounds a page's text: the header, the menu, the styles and the script.

use super::markdown::Page;
use super::place::Place;
use super::{FIRST_PAGE, GALLERY, escaped};

/// The name and the text of each file that only the manual's pages load. They also load the live
/// page's `base.css` and `icon.svg`.
pub(crate) const FILES: [(&str, &str); 2] =
    [("manual.css", include_str!("manual.css")), ("manual.js", include_str!("manual.js"))];

/// What all pages have in common.
pub(crate) struct Layout {
    /// The menu's pages in its order, each with its title.
    chapters: Vec<(Place, String)>,
    /// The folder of the files that a page loads, from the top: empty, or with a last slash.
    files: String,
}

impl Layout {
    /// For the pages with these `texts`.
    pub(crate) fn new(texts: &[(Place, String)], files: &str) -> Self {
        let chapter = |(place, text): &(Place, String)| {
            let title = text.lines().find_map(|line| line.strip_prefix("# "))?;
            place.is_chapter().then(|| (place.clone(), title.replace('`', "")))
        };
        let mut chapters = Vec::from_iter(texts.iter().filter_map(chapter));
        // The README ends with a list of the pages, whose order the menu takes.
        let first = texts.iter().find(|(place, _)| place.source == FIRST_PAGE);
        let list = first.map_or("", |(_, text)| text);
        chapters.sort_by_cached_key(|(place, _)| match place.source.as_str() {
            FIRST_PAGE => 0,
            source => list.rfind(&format!("]({source})")).unwrap_or(usize::MAX),
        });
        Self { chapters, files: files.into() }
    }

    /// The whole document of `page`, which stands at `place`.
    pub(crate) fn around(&self, place: &Place, page: &Page) -> String {
        let top = place.way_to_top();
        let item = |href: &str, text: &str, more: &str| {
            format!("<li><a href=\"{}\"{more}>{}</a>", escaped(href), escaped(text))
        };
        let mut menu = String::new();
        for (other, title) in &self.chapters {
            let current = if other == place { " aria-current=\"page\"" } else { "" };
            menu += &item(&format!("{top}{}", other.address()), title, current);
            if other == place && !page.sections.is_empty() {
                let items =
                    page.sections.iter().map(|it| item(&format!("#{}", it.id), &it.text, ""));
                menu += &format!("<ul>{}</ul>", String::from_iter(items));
            }
        }
        let html = include_str!("page.html")
            .replace("\"./", &format!("\"{top}"))
            .replace("\"files/", &format!("\"{top}{}", self.files));
        let has_gallery = self.chapters.iter().any(|(place, _)| place.source == GALLERY);
        super::with_links(&html, &top, has_gallery)
            .replace("<!-- title -->", &escaped(&page.title))
            .replace("<!-- menu -->", &menu)
            .replace("<!-- text -->", &page.html)
    }
}
