//! The site's manual: the README, and all that can be reached from it by links.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::files::{Files, add_group, add_page, read};
use crate::failure::{Failure, Result};
use crate::live::{self, CommandLine};
use crate::manual::{self, Kind, Layout, Links, Page, Place};

/// The folders that a build leaves among the sources.
const BUILT: [&str; 4] = ["target", "node_modules", "venv", "__pycache__"];
/// Whatever else lies among them is not published.
const ENDINGS: [&str; 11] =
    ["rs", "toml", "py", "pyi", "ipynb", "js", "css", "html", "md", "csv", "svg"];

/// Adds the manual of the checkout at `root` to the `site`.
pub(super) fn add(site: &mut Files, root: &Path, command_line: &CommandLine) -> Result<()> {
    let of_page = live::FILES.iter().map(|file| (file.name, file.text));
    let loaded = of_page.filter(|(name, _)| ["base.css", "icon.svg"].contains(name));
    let loaded = loaded.chain(manual::FILES).map(|(name, text)| (name.into(), text.into()));
    let folder = add_group(site, loaded.collect());

    let found = vec![Place::of_file(manual::FIRST_PAGE.into())];
    let mut checkout = Checkout { root, command_line, site, found };
    let (mut texts, mut pages) = (Vec::new(), Vec::new());
    while let Some(place) = checkout.found.get(pages.len()).cloned() {
        let text = markdown(root, &place)?;
        pages.push(Page::new(&place, &text, &mut checkout)?);
        texts.push((place, text));
    }
    let layout = Layout::new(&texts, &folder);
    for ((place, _), page) in texts.iter().zip(&pages) {
        let html = layout.around(place, page);
        add_page(site, place.address(), &html);
        add_page(site, unhidden(&place.address()), &html);
    }
    Ok(())
}

/// Some hosts leave out names that begin with an underscore, so our links go to a copy.
fn unhidden(address: &str) -> String {
    format!("/{address}").replace("/_", "/underscore-").split_off(1)
}

/// Follows links into the checkout.
struct Checkout<'a> {
    root: &'a Path,
    command_line: &'a CommandLine,
    site: &'a mut Files,
    /// All that needs a page, in the order in which it was found.
    found: Vec<Place>,
}

impl Links for Checkout<'_> {
    fn address(&mut self, source: &str) -> Result<Option<String>> {
        let path = self.root.join(source);
        let place = match path.is_dir() {
            true => Place { source: source.into(), kind: Kind::Folder },
            false if path.exists() => Place::of_file(source.into()),
            false => return Err(Failure::Run(format!("the link to {source} leads nowhere"))),
        };
        let address = unhidden(&place.address());
        if place.kind == Kind::Asset {
            let (name, bytes) = (address.rsplit('/').next().unwrap_or_default(), read(&path)?);
            // No page loads this copy. It is for links from elsewhere, which need a fixed address.
            self.site.insert(place.address(), bytes.clone());
            return Ok(Some(add_group(self.site, [(name.into(), bytes)].into()) + name));
        }
        if !self.found.contains(&place) {
            self.found.push(place);
        }
        Ok(Some(address))
    }

    fn query(&self, line: &str) -> Option<String> {
        self.command_line.query_of(line)
    }
}

/// The text of the page for `place`.
fn markdown(root: &Path, place: &Place) -> Result<String> {
    let (path, source) = (root.join(&place.source), &place.source);
    let text = match place.kind {
        Kind::Folder => listing(&path).map(|list| format!("# `{source}/`\n\n{list}")),
        Kind::Source => fs::read_to_string(&path)
            .map(|text| format!("# `{source}`\n\n~~~~~~~~\n{text}\n~~~~~~~~\n")),
        _ => fs::read_to_string(&path),
    };
    text.map_err(|error| Failure::input(&path, error))
}

/// A folder's files, as a list of links.
fn listing(folder: &Path) -> std::io::Result<String> {
    let mut names = BTreeSet::new();
    for entry in fs::read_dir(folder)? {
        names.insert(entry?.file_name().to_string_lossy().into_owned());
    }
    names.retain(|name| match name.rsplit_once('.') {
        Some((stem, ending)) => !stem.is_empty() && ENDINGS.contains(&ending),
        None => folder.join(name).is_dir() && !BUILT.contains(&name.as_str()),
    });
    Ok(names.iter().map(|name| format!("- [`{name}`](<{name}>)\n")).collect())
}
