//! Lists the manual's Markdown files, which `serve` carries in the program.
//!
//! They lie outside this package, so only a build in the repository finds them. A packaged crate
//! has none, and nor has the static site's engine, which every visitor must download.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let package = env::current_dir()?;
    let root = package.join("../..");
    let is_in_repository = package.ends_with("xtask/front") && root.join("docs").is_dir();
    let is_engine = env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|name| name == "wasm32");

    let mut sources = Vec::new();
    if is_in_repository && !is_engine {
        sources.push("README.md".to_owned());
        for entry in fs::read_dir(root.join("docs"))? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            if name.ends_with(".md") && !name.starts_with('.') {
                sources.push(format!("docs/{name}"));
            }
        }
        sources.sort();
    }

    // The folder itself is not watched, as the example paper is built in it. A new page is
    // noticed when another one gets a link to it.
    println!("cargo::rerun-if-changed=build.rs");
    let mut list = String::new();
    for source in sources {
        println!("cargo::rerun-if-changed=../../{source}");
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/../../\", {source:?})");
        list += &format!("({source:?}, include_str!({path})),");
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(folder.join("manual.rs"), format!("&[{list}]"))
}
