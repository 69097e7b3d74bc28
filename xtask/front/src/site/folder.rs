//! The site's folder, in which only what an earlier site wrote is ever replaced.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use super::files::Files;
use crate::failure::{Failure, Result};
use crate::files;

/// The file that lists the site's other files, and so marks the folder as ours.
const LIST: &str = "site-files.txt";
const LIST_TITLE: &str = "The files that `ofdm-lab site` has written here, and will replace:";
/// Tells GitHub Pages to publish the folder as it is. Only its being there counts.
const NO_JEKYLL: &str = ".nojekyll";
/// What a repository, a host or the system puts into a folder that is otherwise empty, besides
/// names that begin with a dot or an underscore. These are in small letters, and without endings.
const HOUSEKEEPING: [&str; 14] = [
    "404",
    "cname",
    "copying",
    "desktop",
    "favicon",
    "licence",
    "license",
    "lost+found",
    "netlify",
    "readme",
    "robots",
    "sitemap",
    "thumbs",
    "vercel",
];

/// A folder that is absent, holds an earlier site, or is empty but for housekeeping.
pub(super) struct Folder {
    path: PathBuf,
    /// The files of that site.
    earlier: BTreeSet<String>,
}

impl Folder {
    pub(super) fn claim(path: &Path) -> Result<Self> {
        let names: Vec<String> = match fs::read_dir(path) {
            Ok(entries) => {
                entries.flatten().map(|it| it.file_name().to_string_lossy().into()).collect()
            }
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            Err(_) if path.is_file() => return Err(Failure::output(path, "it is not a folder")),
            Err(error) => return Err(Failure::output(path, error)),
        };
        let earlier = if names.iter().any(|name| name == LIST) {
            listed(&path.join(LIST))?
        } else if let Some(name) = names.iter().filter(|name| !is_housekeeping(name)).min() {
            return Err(foreign(&path.join(name)));
        } else {
            BTreeSet::new()
        };
        Ok(Self { path: path.into(), earlier })
    }

    /// Puts `site` in the place of the earlier one. What others have added stays.
    pub(super) fn replace_with(self, site: Files) -> Result<()> {
        self.replace_writing(site, |path, bytes| fs::write(path, bytes))
    }

    fn replace_writing(
        self,
        mut site: Files,
        mut write: impl FnMut(&Path, &[u8]) -> io::Result<()>,
    ) -> Result<()> {
        if self.obstacle(NO_JEKYLL).is_none() {
            site.insert(NO_JEKYLL.into(), Vec::new());
        }
        if let Some(path) = site.keys().find_map(|name| self.obstacle(name)) {
            return Err(foreign(&path));
        }
        let stale = self.earlier.iter().filter(|name| !site.contains_key(*name));
        let stale = Vec::from_iter(stale.filter(|name| self.obstacle(name).is_none()));

        // At every moment the list has all our files, so the next run takes over a broken one's.
        fs::create_dir_all(&self.path).map_err(|error| Failure::output(&self.path, error))?;
        self.write_list(site.keys().chain(stale.iter().copied()))?;
        // The folder may be on the web meanwhile, so a page comes after the files that it loads.
        let mut in_order = Vec::from_iter(&site);
        in_order.sort_by_key(|(name, _)| name.ends_with(".html"));
        for (name, bytes) in in_order {
            let path = self.path.join(name);
            // A file that keeps its date stays valid in the browsers' caches.
            if !fs::read(&path).is_ok_and(|old| old == *bytes) {
                fs::create_dir_all(path.parent().unwrap_or(&self.path))
                    .and_then(|()| write(&path, bytes))
                    .map_err(|error| Failure::output(&path, error))?;
            }
        }
        for path in stale.iter().map(|name| self.path.join(name)) {
            if path.exists() {
                fs::remove_file(&path).map_err(|error| Failure::output(&path, error))?;
            }
            // This removes only folders that are empty now.
            let folders = path.ancestors().skip(1).take_while(|folder| *folder != self.path);
            folders.for_each(|folder| _ = fs::remove_dir(folder));
        }
        self.write_list(site.keys())
    }

    /// What is not ours and stands at `name`, or in the place of one of its folders. We make no
    /// links, and writing through one would change a file elsewhere.
    fn obstacle(&self, name: &str) -> Option<PathBuf> {
        let file = self.path.join(name);
        let is_foreign = |path: &&Path| match fs::symlink_metadata(path) {
            Ok(found) if *path == file => !(found.is_file() && self.earlier.contains(name)),
            Ok(found) => !found.is_dir(),
            Err(_) => false,
        };
        file.ancestors().take_while(|path| *path != self.path).find(is_foreign).map(PathBuf::from)
    }

    fn write_list<'a>(&self, names: impl Iterator<Item = &'a String>) -> Result<()> {
        let path = self.path.join(LIST);
        let list = names.fold(format!("{LIST_TITLE}\n"), |list, name| list + name + "\n");
        files::replace(&path, list.as_bytes()).map_err(|error| Failure::output(&path, error))
    }
}

/// The files in the list at `path`. A full disk may have cut it short at any byte.
fn listed(path: &Path) -> Result<BTreeSet<String>> {
    let bytes = fs::read(path).map_err(|error| Failure::input(path, error))?;
    let list = String::from_utf8_lossy(&bytes);
    if !LIST_TITLE.starts_with(&*list) && list.lines().next() != Some(LIST_TITLE) {
        return Err(foreign(path));
    }
    let whole_lines = &list[..list.rfind('\n').map_or(0, |end| end + 1)];
    let is_inside = |name: &&str| {
        let mut parts = Path::new(name).components();
        !name.is_empty() && parts.all(|part| matches!(part, Component::Normal(_)))
    };
    Ok(whole_lines.lines().skip(1).filter(is_inside).map(String::from).collect())
}

fn is_housekeeping(name: &str) -> bool {
    let stem = name.split(['.', '-']).next().unwrap_or_default().to_lowercase();
    name.starts_with(['.', '_']) || HOUSEKEEPING.contains(&stem.as_str())
}

fn foreign(path: &Path) -> Failure {
    Failure::Usage(format!(
        "{} was not written by `site`: move it away, or give --out a new or an empty folder",
        path.display()
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn site(names: &[&str]) -> Files {
        names.iter().map(|name| (name.to_string(), b"site".into())).collect()
    }

    fn publish(out: &Path, names: &[&str]) -> Result<()> {
        Folder::claim(out)?.replace_with(site(names))
    }

    fn contents(out: &Path) -> Vec<String> {
        let names = fs::read_dir(out).unwrap().map(|it| it.unwrap().file_name().into_string());
        BTreeSet::from_iter(names.map(|name| name.unwrap())).into_iter().collect()
    }

    #[track_caller]
    fn assert_refused(outcome: Result<()>, name: &str) {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(&format!("{name} was not written by")), "{message}");
    }

    #[test]
    fn only_what_a_site_has_written_is_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let out = folder.path();
        let mine = [NO_JEKYLL, "CNAME", "README.md", "_headers"];
        mine.iter().for_each(|name| fs::write(out.join(name), "mine").unwrap());
        fs::create_dir(out.join(".git")).unwrap();
        publish(out, &["docs/old.html"]).unwrap();
        fs::write(out.join("notes"), "mine").unwrap();
        publish(out, &["new.html"]).unwrap();
        let kept = [".git", NO_JEKYLL, "CNAME", "README.md", "_headers", "new.html", "notes", LIST];
        assert_eq!(contents(out), kept);

        assert_refused(publish(out, &["CNAME"]), "CNAME");
        assert_refused(publish(out, &["notes/page.html"]), "notes");
        fs::write(out.join(LIST), "my own list\n").unwrap();
        assert_refused(publish(out, &["other.html"]), LIST);
        fs::remove_file(out.join(LIST)).unwrap();
        assert_refused(publish(out, &["other.html"]), "new.html");
        assert!(mine.iter().all(|name| fs::read(out.join(name)).unwrap() == b"mine"));
    }

    #[test]
    fn a_full_disk_leaves_a_folder_that_the_next_run_takes() {
        for room in 0..3 {
            let folder = tempfile::tempdir().unwrap();
            let out = folder.path();
            publish(out, &["old/a.js"]).unwrap();
            let mut written = 0;
            let write = |path: &Path, bytes: &[u8]| {
                written += 1;
                fs::write(path, if written > room { &[] } else { bytes })?;
                if written > room { Err(ErrorKind::StorageFull.into()) } else { Ok(()) }
            };
            let broken = site(&["index.html", "lost/b.js", "new.js"]);
            assert!(Folder::claim(out).unwrap().replace_writing(broken, write).is_err());
            publish(out, &["index.html", "new.js"]).unwrap();
            assert_eq!(contents(out), [NO_JEKYLL, "index.html", "new.js", LIST]);
            assert_eq!(fs::read(out.join("new.js")).unwrap(), b"site");
        }
    }

    #[test]
    fn a_list_cut_short_is_ours_but_its_last_line_is_no_name() {
        let list = format!("{LIST_TITLE}\nnotes.html\n");
        for length in [0, 9, LIST_TITLE.len(), list.len() - ".html\n".len()] {
            let folder = tempfile::tempdir().unwrap();
            fs::write(folder.path().join(LIST), &list[..length]).unwrap();
            fs::write(folder.path().join("notes"), "mine").unwrap();
            publish(folder.path(), &["index.html"]).unwrap();
            assert_eq!(contents(folder.path()), [NO_JEKYLL, "index.html", "notes", LIST]);
        }
    }

    #[test]
    #[cfg(unix)]
    fn nothing_is_written_or_removed_through_a_link() {
        let folder = tempfile::tempdir().unwrap();
        let [out, elsewhere] = ["out", "elsewhere"].map(|name| folder.path().join(name));
        publish(&out, &["docs/a.html"]).unwrap();
        fs::rename(out.join("docs"), &elsewhere).unwrap();
        std::os::unix::fs::symlink(&elsewhere, out.join("docs")).unwrap();
        assert_refused(publish(&out, &["docs/b.html"]), "docs");
        publish(&out, &["index.html"]).unwrap();
        assert_eq!(contents(&elsewhere), ["a.html"]);
    }
}
