//! The site's files, named so that a browser never mixes those of two editions.
//!
//! Only the HTML pages have fixed addresses. All that a page loads lies in a folder named after a
//! hash of its contents, so such an address gives the bytes that the page was built with, or none.

use std::collections::BTreeMap;
use std::path::Path;

use shared::simulation::short_hash;

use crate::failure::{Failure, Result};

/// Tells the visitor when the server has another edition of the open page. It stands in the page
/// itself, since it is needed most when the page's other files have gone.
const WATCH: &str = include_str!("edition.js");

/// Contents by name. A name may have folders, with slashes.
pub(super) type Files = BTreeMap<String, Vec<u8>>;

pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|error| Failure::input(path, error))
}

/// Adds `group` to the `site` in one folder, and gives that, with a last slash. Its files can
/// name each other by relative addresses, as a change in any of them moves them all.
pub(super) fn add_group(site: &mut Files, group: Files) -> String {
    let hashes = group.iter().map(|(name, bytes)| format!("{} {name}\n", short_hash(bytes)));
    let folder = format!("files/{}/", short_hash(String::from_iter(hashes).as_bytes()));
    site.extend(group.into_iter().map(|(name, bytes)| (format!("{folder}{name}"), bytes)));
    folder
}

/// Adds the page `html` to the `site` at `address`. It names all that it loads by hash, so its own
/// hash tells its editions apart.
pub(super) fn add_page(site: &mut Files, address: String, html: &str) {
    let edition = short_hash(html.as_bytes());
    // The script comes before the first file that could fail to load.
    let script = format!("</title>\n<script data-edition=\"{edition}\">\n{WATCH}</script>");
    site.insert(address, html.replacen("</title>", &script, 1).into());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_change_moves_a_whole_group() {
        let folder = |files: [(&str, &str); 2]| {
            add_group(
                &mut Files::new(),
                files.map(|(name, text)| (name.into(), text.into())).into(),
            )
        };
        let first = folder([("a", "1"), ("b", "2")]);
        assert_eq!(first, folder([("b", "2"), ("a", "1")]));
        for other in [[("a", "1"), ("b", "3")], [("a", "2"), ("b", "1")], [("a", "1"), ("c", "2")]]
        {
            assert_ne!(first, folder(other), "{other:?}");
        }
    }
}
