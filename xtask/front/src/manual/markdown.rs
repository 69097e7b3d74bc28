//! One Markdown text as HTML, with the mathematics and the anchors that a forge gives it.

use std::collections::HashMap;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use super::formula::{displayed, mathml};
use super::place::{self, Place};
use super::table::{self, plain, until};
use super::{FIRST_PAGE, escaped, glossary};
use crate::failure::{Failure, Result};

/// What is too wide for a phone scrolls in a box, which must then take the keyboard.
const WIDE: &str = "<div class=\"wide\" tabindex=\"0\">";
/// A longer word may have to break, to fit a phone.
const LONGEST_UNBROKEN: usize = 32;
/// Follows the README's first paragraph, as the rest of it is for those who have yet to install.
const WELCOME: &str = include_str!("welcome.md");

/// Where the links of a page lead, which differs between `serve` and the site.
pub(crate) trait Links {
    /// The address from the top of the checkout's file at `source`. `None` if it is not offered.
    fn address(&mut self, source: &str) -> Result<Option<String>>;

    /// The query that runs this line of a code block in the lab, if the lab can.
    fn query(&self, line: &str) -> Option<String>;
}

/// A heading of the second level.
pub(super) struct Section {
    pub(super) id: String,
    pub(super) text: String,
}

/// A converted text.
#[derive(Default)]
pub(crate) struct Page {
    pub(super) title: String,
    pub(super) sections: Vec<Section>,
    pub(super) html: String,
}

impl Page {
    /// Converts `text`, which stands at `place`.
    pub(crate) fn new(place: &Place, text: &str, links: &mut dyn Links) -> Result<Self> {
        let parser = |text| Parser::new_ext(text, Options::ENABLE_TABLES | Options::ENABLE_MATH);
        let mut events = Vec::from_iter(parser(text));
        let first_paragraph = events.iter().position(|it| *it == Event::End(TagEnd::Paragraph));
        if let Some(end) = first_paragraph.filter(|_| place.source == FIRST_PAGE) {
            events.splice(end + 1..end + 1, parser(WELCOME));
        }
        let mut converter = Converter { place, links, page: Self::default(), seen: HashMap::new() };
        let html = converter.html(events);
        let html = html.map_err(|cause| Failure::Run(format!("{}: {cause}", place.source)))?;
        Ok(Self { html, ..converter.page })
    }
}

struct Converter<'a> {
    place: &'a Place,
    links: &'a mut dyn Links,
    page: Page,
    /// How often each anchor has come up before.
    seen: HashMap<String, usize>,
}

impl Converter<'_> {
    fn html(&mut self, events: Vec<Event>) -> Result<String> {
        let (mut events, mut converted) = (events.into_iter(), Vec::new());
        while let Some(event) = events.next() {
            let html = match event {
                Event::Start(Tag::Heading { level, .. }) => {
                    self.heading(level, until(TagEnd::Heading(level), &mut events))?
                }
                Event::Start(Tag::Link { dest_url, .. }) => {
                    let words = self.html(until(TagEnd::Link, &mut events))?;
                    match self.address(&dest_url)? {
                        Some(address) => format!("<a href=\"{address}\">{words}</a>"),
                        None => words,
                    }
                }
                Event::Start(Tag::Image { dest_url, .. }) => {
                    let words = escaped(&plain(&until(TagEnd::Image, &mut events)));
                    // `manual.js` enlarges it in place. Without scripts the link opens its file.
                    self.address(&dest_url)?.map_or(String::new(), |address| {
                        let image = format!("<img src=\"{address}\" alt=\"{words}\">");
                        format!("<a class=\"figure\" href=\"{address}\">{image}</a>")
                    })
                }
                Event::Start(Tag::CodeBlock(kind)) => {
                    let code = plain(&until(TagEnd::CodeBlock, &mut events));
                    format!("{WIDE}{}</div>", self.code_block(&kind, &code)?)
                }
                Event::Start(Tag::Table(alignments)) => {
                    let section = self.page.sections.last();
                    let has_terms = section.is_some_and(|it| it.text == glossary::HEADING);
                    let anchor = |title: &str| has_terms.then(|| glossary::anchor(title));
                    let table = table::tagged(table::rows(&mut events), &alignments, anchor);
                    format!("{WIDE}{}</div>", self.html(table)?)
                }
                Event::InlineMath(tex) => mathml(tex.trim_matches('`'), false)?,
                Event::Code(code) => format!("<code>{}</code>", unbroken(&code, "-")),
                Event::Text(text) => unbroken(&text, "--"),
                other => {
                    converted.push(other);
                    continue;
                }
            };
            converted.push(Event::InlineHtml(html.into()));
        }
        let mut html = String::new();
        pulldown_cmark::html::push_html(&mut html, converted.into_iter());
        Ok(html)
    }

    /// Its anchor is that of a forge: its words in small letters with hyphens between them, and a
    /// number if the page has had them before.
    fn heading(&mut self, level: HeadingLevel, words: Vec<Event>) -> Result<String> {
        let text = plain(&words);
        let mut id = text.to_lowercase().replace(' ', "-");
        id.retain(|letter| letter.is_alphanumeric() || "-_".contains(letter));
        match *self.seen.entry(id.clone()).and_modify(|count| *count += 1).or_default() {
            0 => {}
            count => id += &format!("-{count}"),
        }
        let html = format!("<{level} id=\"{id}\">{}</{level}>\n", self.html(words)?);
        match level {
            HeadingLevel::H1 => self.page.title = text,
            HeadingLevel::H2 => self.page.sections.push(Section { id, text }),
            _ => {}
        }
        Ok(html)
    }

    /// Where `link` leads from this page, ready to stand in an attribute.
    fn address(&mut self, link: &str) -> Result<Option<String>> {
        let (path, anchor) = place::split_anchor(link);
        if path.is_empty() || path.contains(':') {
            return Ok(Some(escaped(link)));
        }
        let source = place::follow(self.place.folder(), path)
            .ok_or_else(|| Failure::Run(format!("the link {link} leaves the checkout")))?;
        // The top itself is the course.
        let address = if source.is_empty() { Some(source) } else { self.links.address(&source)? };
        Ok(address.map(|address| escaped(&(self.place.way_to_top() + &address + anchor))))
    }

    fn code_block(&self, kind: &CodeBlockKind, code: &str) -> Result<String> {
        let language = if let CodeBlockKind::Fenced(language) = kind { &**language } else { "" };
        let command = |line: &str| {
            let link = self.links.query(line.trim()).map(|query| {
                let top = self.place.way_to_top();
                format!("<a href=\"{top}?{}\">Open in the lab</a>", escaped(&query))
            });
            unbroken(line, "-") + &link.unwrap_or_default()
        };
        Ok(match language {
            "math" => displayed(code)?,
            "sh" | "powershell" => {
                let lines = Vec::from_iter(code.lines().map(command)).join("\n");
                format!("<pre class=\"commands\"><code>{lines}</code></pre>")
            }
            _ => format!("<pre><code>{}</code></pre>", escaped(code.trim_end())),
        })
    }
}

/// `text` as HTML in which no line ends inside a word that has `mark`. Browsers would break a flag
/// after any of its hyphens, and special hyphens would spoil it for copying.
fn unbroken(text: &str, mark: &str) -> String {
    let word = |word: &str| match word.contains(mark) && word.len() <= LONGEST_UNBROKEN {
        true => format!("<span class=\"word\">{}</span>", escaped(word)),
        false => escaped(word),
    };
    Vec::from_iter(text.split(' ').map(word)).join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Offers only what lies in `docs/`.
    struct Docs;

    impl Links for Docs {
        fn address(&mut self, source: &str) -> Result<Option<String>> {
            Ok(source.starts_with("docs/").then(|| Place::of_file(source.into()).address()))
        }

        fn query(&self, line: &str) -> Option<String> {
            (line == "lab sim a").then(|| "link=a&--b=1".into())
        }
    }

    fn html(text: &str) -> Result<String> {
        Ok(Page::new(&Place::of_file("docs/page.md".into()), text, &mut Docs)?.html)
    }

    #[track_caller]
    fn assert_gives(text: &str, part: &str) {
        let html = html(text).unwrap();
        assert!(html.contains(part), "{part} in {html}");
    }

    #[test]
    fn links_anchors_formulas_and_commands_are_converted() {
        assert_gives("## A `b`, c\n## A b c", "<h2 id=\"a-b-c-1\">");
        assert_gives("[x](other.md#y)", "<a href=\"./../docs/other.html#y\">x</a>");
        assert_gives("See [*x*](../a.rs)![y](../b.png).", "<p>See <em>x</em>.</p>");
        assert_gives("$`a_1`$", "<msub><mi>a</mi><mn>1</mn></msub>");
        let link = "href=\"./../?link=a&amp;--b=1\">Open in the lab</a>\n&lt;b>";
        assert_gives("```sh\nlab sim a\n<b>\n```", link);
        assert_gives("`--max-trials 3`", "<code><span class=\"word\">--max-trials</span> 3</code>");
    }

    #[test]
    fn a_line_of_formulas_is_cut_only_between_them() {
        let parts = |tex| html(&format!("```math\n{tex}\n```")).unwrap().matches("<math").count();
        assert_eq!([parts(r"a, \qquad\qquad b"), parts(r"\frac{a \qquad b}{c}")], [2, 1]);
    }

    #[test]
    fn only_a_wide_table_becomes_cards() {
        assert_gives("| A | B |\n|---|--:|\n| 1 | 2 |", "<table>");
        let wide = format!("| A | \"B\" | C |\n|-|-|-|\n{}", "| a few short words ".repeat(3));
        assert_gives(&wide, "<table class=\"cards\">");
        assert_gives(&wide, "<td data-label=\"&quot;B&quot;\">a few");
    }

    #[test]
    fn a_link_out_of_the_checkout_or_a_bad_formula_is_refused() {
        for text in ["[x](../../x)", "$\\nothing$"] {
            assert!(html(text).unwrap_err().to_string().starts_with("docs/page.md: "), "{text}");
        }
    }
}
