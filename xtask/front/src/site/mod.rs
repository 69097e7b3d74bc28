//! The static site: the live page with its engine in WebAssembly, and the manual.
//!
//! The engine's crate is in `xtask/site`, with the site's own scripts.

mod files;
mod folder;
mod manual;

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use files::{Files, add_group, add_page, read};
use folder::Folder;

use crate::console::note;
use crate::failure::{Failure, Result};
use crate::live::{self, CommandLine};

const PAGE: &str = "index.html";
const TARGET: &str = "wasm32-unknown-unknown";
/// Vector instructions, and a limit of 1 GiB on a worker's memory: beyond it the engine stops and
/// the page says why, where the system might have closed the whole tab.
const ENGINE_FLAGS: [&str; 2] = ["-Ctarget-feature=+simd128", "-Clink-arg=--max-memory=1073741824"];
const UNSTARTED: &str = "<p>The lessons need a web server: opened as a plain file, this page \
    cannot start. The <a href=\"docs/primer.html\">primer</a>, the \
    <a href=\"README.html\">manual</a> and the <a href=\"figures/README.html\">gallery</a> have \
    their text and the figures in any case.</p>";

/// Writes the site to `out`, or to `target/site` in the checkout, and gives that folder.
pub(crate) fn write(out: Option<&Path>, command_line: &'static CommandLine) -> Result<PathBuf> {
    let root = crate::files::checkout().filter(|root| root.join("xtask/site").is_dir());
    let root = root.ok_or_else(|| {
        Failure::Usage(
            "the site is built from the sources: run this in a checkout of ofdm-lab".into(),
        )
    })?;
    let out = out.map_or(root.join("target").join("site"), Path::to_path_buf);
    let folder = Folder::claim(&out)?;
    require_target(&root)?;

    let mut site = Files::new();
    note!("converting the manual");
    manual::add(&mut site, &root, command_line)?;
    add_lab(&mut site, &root, command_line)?;
    folder.replace_with(site)?;
    Ok(out)
}

/// Adds the live page to the `site`, with all that it loads as one group.
fn add_lab(site: &mut Files, root: &Path, command_line: &CommandLine) -> Result<()> {
    let mut group =
        Files::from_iter(live::FILES.iter().map(|file| (file.name.into(), file.text.into())));
    let mut page =
        as_on_the_site(&String::from_utf8_lossy(&group.remove(PAGE).unwrap_or_default()));
    group.insert("engine.wasm".into(), read(&build_engine(root)?)?);
    // Among these is the transport that takes the place of the server's.
    let scripts = root.join("xtask/site/page");
    for entry in fs::read_dir(&scripts).map_err(|error| Failure::input(&scripts, error))? {
        let entry = entry.map_err(|error| Failure::input(&scripts, error))?;
        group.insert(entry.file_name().to_string_lossy().into(), read(&entry.path())?);
    }
    for (name, text) in live::texts(command_line)? {
        group.insert(format!("{name}.json"), text.to_string().into());
    }

    let names = Vec::from_iter(group.keys().cloned());
    let folder = add_group(site, group);
    for name in names {
        page = page.replace(&format!("=\"{name}\""), &format!("=\"{folder}{name}\""));
    }
    add_page(site, PAGE.into(), &page);
    Ok(())
}

/// `text` with the site's words where the page marks a place for them.
fn as_on_the_site(text: &str) -> String {
    let (start, end) = ("<!-- server -->", "<!-- /server -->");
    let cut = text.split_once(start).zip(text.split_once(end));
    let text = cut.map_or(text.into(), |((head, _), (_, tail))| [head, UNSTARTED, tail].concat());
    crate::manual::with_links(&text, "", true)
}

/// A tool of the toolchain: the one that `variable` names, as cargo sets it, or the one on PATH.
fn tool(variable: &str, root: &Path) -> Command {
    let mut command =
        Command::new(std::env::var_os(variable).unwrap_or(variable.to_lowercase().into()));
    command.current_dir(root);
    command
}

fn require_target(root: &Path) -> Result<()> {
    let asked = tool("RUSTC", root).args(["--print", "target-libdir", "--target", TARGET]).output();
    let answer = asked.map_err(|error| Failure::Run(format!("cannot run rustc: {error}")))?;
    if Path::new(String::from_utf8_lossy(&answer.stdout).trim()).is_dir() {
        return Ok(());
    }
    Err(Failure::Run(format!(
        "the site needs Rust's target for WebAssembly: get it with `rustup target add {TARGET}`"
    )))
}

/// Builds the engine, and gives its file.
fn build_engine(root: &Path) -> Result<PathBuf> {
    let mut flags = Vec::from(ENGINE_FLAGS.map(OsString::from));
    // The messages of panics name source files, which should not give away the builder's folders.
    for folder in std::env::home_dir().into_iter().chain([root.into()]) {
        flags.push(OsString::from_iter([
            "--remap-path-prefix=".into(),
            folder.into_os_string(),
            "=".into(),
        ]));
    }
    let folder = root.join("target").join("site-build");
    let mut command = tool("CARGO", root);
    command.args(["build", "--locked", "--release", "--target", TARGET]);
    command.args(["--manifest-path", "xtask/site/Cargo.toml", "--target-dir"]).arg(&folder);
    command.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f".as_ref()));
    note!("building the engine for WebAssembly");
    match command.status() {
        Ok(status) if status.success() => {
            Ok(folder.join(TARGET).join("release/ofdm_lab_engine.wasm"))
        }
        Ok(_) => Err(Failure::Run("the engine's build has failed: the cause stands above".into())),
        Err(error) => Err(Failure::Run(format!("cannot run cargo: {error}"))),
    }
}
