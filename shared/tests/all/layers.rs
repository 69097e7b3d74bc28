//! The four folders of `src` depend on each other in one direction only.

use std::fs;
use std::path::Path;

/// From the bottom up, each folder with the names at the crate's root that belong to it alone.
/// The topics, such as `coding`, gather items of several layers, so only the top one may use them.
const LAYERS: [(&str, &str); 3] = [
    ("primitives", "Complex Error Matrix Result choices ensure from_db halt theory"),
    ("kernels", "batch simd vectorized"),
    ("receiver", "outside probe"),
];

fn check(path: &Path, allowed: &[&str]) {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .for_each(|entry| check(&entry.unwrap().path(), allowed));
    }
    let text = fs::read_to_string(path).unwrap();
    for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
        assert!(!line.contains("\"--"), "{} names a flag: {line}", path.display());
        let Some((_, used)) = line.split_once("crate::").filter(|_| !line.contains("$crate"))
        else {
            continue;
        };
        let names = used.strip_prefix('{').map_or(vec![used], |list| list.split(", ").collect());
        for name in names {
            let name = name.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            assert!(allowed.contains(&name), "{} reaches up: {line}", path.display());
        }
    }
}

#[test]
fn no_layer_uses_one_above_it() {
    let mut allowed = Vec::new();
    for (folder, names) in LAYERS {
        allowed.extend(names.split(' ').chain([folder]));
        check(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder), &allowed);
    }
}
