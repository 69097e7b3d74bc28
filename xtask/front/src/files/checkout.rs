//! Finding the program's own sources, where its figures and references are kept.

use std::path::{Path, PathBuf};

use crate::papers;

/// The root of the program's checkout, if the working folder lies in one. The program's package
/// is that folder's `xtask/`, or else the folder itself.
pub(crate) fn checkout() -> Option<PathBuf> {
    let (here, name) = (std::env::current_dir().ok()?, format!("name = \"{}\"", papers::program()));
    let root = ["xtask/Cargo.toml", "Cargo.toml"].into_iter().find_map(|manifest| {
        here.ancestors().find(|folder| {
            std::fs::read_to_string(folder.join(manifest)).is_ok_and(|text| text.contains(&name))
        })
    });
    root.map(Path::to_path_buf)
}

/// The crate of `paper` in the checkout at `root`: `crates/PAPER`, or the root if it is that crate.
pub(crate) fn crate_folder(root: &Path, paper: &str) -> Option<PathBuf> {
    let own = root.join("crates").join(paper);
    own.is_dir().then_some(own).or_else(|| (paper == papers::program()).then(|| root.into()))
}
