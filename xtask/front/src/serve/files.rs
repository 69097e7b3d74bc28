//! What `serve` gives at the addresses of the static site's files: the page, and the manual.

use std::sync::LazyLock;

use shared::report::{Content, Figure, Paper, Quality};

use super::http::{Connection, Refusal, Status};
use crate::failure::Result;
use crate::gallery::{self, committed};
use crate::live::{self, CommandLine};
use crate::manual::{self, Layout, Links, Page, Place};
use crate::papers;

/// The file called `name`, if it is one that needs no simulating.
pub(super) fn text(name: &str, command_line: &CommandLine) -> Option<Result<String>> {
    let of_page = live::FILES.iter().map(|file| (file.name, file.text));
    if let Some((_, text)) = of_page.chain(manual::FILES).find(|(own, _)| *own == name) {
        return Some(Ok(manual::with_links(text, "", false)));
    }
    let source = format!("{}.md", name.strip_suffix(".html")?);
    let (text, place) = (manual::text(&source)?, Place::of_file(source));
    let page = Page::new(&place, text, &mut Carried(command_line));
    Some(page.map(|page| LAYOUT.around(&place, &page)))
}

/// The gallery's picture called `name`. The program draws it from the curves that its paper
/// carries, since `figures` rewrites the gallery's files, and that must not change the program.
pub(super) fn picture(name: &str) -> Option<Result<String>> {
    let (paper, figure) = figure(name)?;
    let draw = |rows: Vec<_>| gallery::picture(&gallery::heading(paper, &figure), &figure, &rows);
    committed::rows(paper, &figure).and_then(draw).transpose()
}

/// Answers with the `file` called `name`, or with the reason why it could not be made.
pub(super) fn send(
    name: &str,
    file: Result<String>,
    connection: &mut Connection,
) -> std::result::Result<(), Refusal> {
    let text = file.map_err(|failure| Status::Failed.because(failure))?;
    connection.send_whole(Status::Ok, media_type(name), &text);
    Ok(())
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("html") => "text/html",
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript",
    }
}

static LAYOUT: LazyLock<Layout> = LazyLock::new(|| {
    let texts =
        manual::TEXTS.iter().map(|&(path, text)| (Place::of_file(path.into()), text.into()));
    Layout::new(&Vec::from_iter(texts), "")
});

/// The figure that the gallery has at `path`.
fn figure(path: &str) -> Option<(&'static dyn Paper, Figure)> {
    let (paper, name) = path.strip_prefix("figures/")?.strip_suffix(".svg")?.split_once('/')?;
    let paper = papers::find(paper).ok()?;
    let figure = paper.figures(Quality::Full).ok()?.into_iter().find(|it| it.name == name)?;
    (!matches!(figure.content, Content::Evidence(_))).then_some((paper, figure))
}

/// Links to what the program carries. Any other link is left as plain words.
struct Carried<'a>(&'a CommandLine);

impl Links for Carried<'_> {
    fn address(&mut self, source: &str) -> Result<Option<String>> {
        let is_offered = manual::text(source).is_some() || figure(source).is_some();
        Ok(is_offered.then(|| Place::of_file(source.into()).address()))
    }

    fn query(&self, line: &str) -> Option<String> {
        self.0.query_of(line)
    }
}
