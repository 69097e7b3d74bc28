//! Where a file of the checkout stands among the manual's addresses.

/// What becomes of a file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Markdown,
    /// It gets a page that lists its files.
    Folder,
    /// It gets a page that shows it, as a server would offer the file itself only for download.
    Source,
    /// It is copied.
    Asset,
}

/// A file or a folder of the checkout.
#[derive(Clone, PartialEq)]
pub(crate) struct Place {
    /// Its path from the checkout's root, with slashes.
    pub(crate) source: String,
    pub(crate) kind: Kind,
}

impl Place {
    pub(crate) fn of_file(source: String) -> Self {
        let kind = match source.rsplit('.').next() {
            // Among a crate's sources, Markdown has links that only rustdoc can follow.
            Some("md") if !source.contains("/src/") => Kind::Markdown,
            Some("svg" | "png" | "csv" | "ipynb") => Kind::Asset,
            _ => Kind::Source,
        };
        Self { source, kind }
    }

    /// The folder from which its links start.
    pub(super) fn folder(&self) -> &str {
        match self.kind {
            Kind::Folder => &self.source,
            _ => self.source.rsplit_once('/').map_or("", |(folder, _)| folder),
        }
    }

    /// The path from the top at which others may link to it. Many servers hide names that begin
    /// with a dot, so none does.
    pub(crate) fn address(&self) -> String {
        let path = format!("/{}", self.source).replace("/.", "/dot-").split_off(1);
        match self.kind {
            Kind::Markdown => format!("{}.html", path.trim_end_matches(".md")),
            Kind::Folder => format!("{path}/files.html"),
            Kind::Source => format!("{path}.html"),
            Kind::Asset => path,
        }
    }

    /// The relative link from its page to the top.
    pub(super) fn way_to_top(&self) -> String {
        format!("./{}", "../".repeat(self.address().matches('/').count()))
    }

    /// Whether the manual's menu names it.
    pub(super) fn is_chapter(&self) -> bool {
        self.kind == Kind::Markdown && ["", "docs", "figures"].contains(&self.folder())
    }
}

/// The path of `link`, and its anchor with the `#`. Either may be empty.
pub(super) fn split_anchor(link: &str) -> (&str, &str) {
    link.split_at(link.find('#').unwrap_or(link.len()))
}

/// Where the relative `path` leads from `folder`. `None` if it leaves the checkout.
pub(super) fn follow(folder: &str, path: &str) -> Option<String> {
    let mut parts = Vec::new();
    for part in folder.split('/').chain(path.split('/')) {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop()?,
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}
