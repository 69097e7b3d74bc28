//! Running the binary and looking at what it leaves.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use shared::simulation::Row;
use tempfile::TempDir;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_ofdm-lab");
/// A link that costs next to nothing.
pub(crate) const UNCODED: &str = "sim baseline --code none --info-bits 256";
/// What has not happened after so long never will. Only a test that fails waits for it.
pub(crate) const HANG: Duration = Duration::from_secs(900);

/// The root of the checkout. A packaged crate has none, and its tests of the docs, the gallery and
/// the scripts then have nothing to test.
pub(crate) fn checkout() -> Option<&'static Path> {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.parent().filter(|_| !package.join("Cargo.toml.orig").exists())
}

/// An empty working folder.
pub(crate) struct Lab(TempDir);

/// How a command ended.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Outcome {
    /// Asserts the exit status, and that stderr holds `message`.
    #[track_caller]
    pub(crate) fn ends(self, status: i32, message: &str) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        assert!(self.stderr.contains(message), "no '{message}' in {self:#?}");
        assert!(!self.stderr.contains("panicked"), "{self:#?}");
        self
    }

    /// The lines of stderr, without those that tell of a point under way: the clock decides on these.
    pub(crate) fn notes(&self) -> Vec<&str> {
        let is_progress = |line: &str| line.contains("): ") && line.contains(" frames");
        self.stderr.lines().filter(|line| !is_progress(line)).collect()
    }
}

impl Lab {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// `program` with the words of `line` as its arguments.
    pub(crate) fn command_of(&self, program: impl AsRef<Path>, line: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        self.command_of(PROGRAM, line)
    }

    pub(crate) fn run(&self, line: &str) -> Outcome {
        finish(&mut self.command(line))
    }

    /// The stdout of a command that must succeed.
    #[track_caller]
    pub(crate) fn ok(&self, line: &str) -> String {
        self.run(line).ends(0, "").stdout
    }

    /// The results of a command that must succeed.
    #[track_caller]
    pub(crate) fn rows(&self, line: &str) -> Vec<Row> {
        Row::from_csv(&self.ok(&format!("{line} --format csv"))).unwrap()
    }

    /// Asserts that a command is refused as wrong usage, with `message` and no results.
    #[track_caller]
    pub(crate) fn refuses(&self, line: &str, message: &str) {
        assert_eq!(self.run(line).ends(2, message).stdout, "", "{line}");
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// The names in `folder`, sorted.
    pub(crate) fn files(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Every line of text in a picture, which must be well formed.
    #[track_caller]
    pub(crate) fn texts(&self, name: &str) -> Vec<String> {
        let svg = self.read(name);
        assert!(!svg.contains("NaN"));
        let document = roxmltree::Document::parse(&svg).unwrap();
        let content = |line: roxmltree::Node| {
            let parts = line.descendants().filter(|node| node.is_text());
            parts.filter_map(|node| node.text()).collect::<String>().trim().to_owned()
        };
        document.descendants().filter(|node| node.has_tag_name("text")).map(content).collect()
    }

    /// Asserts that a picture shows each of `lines`.
    #[track_caller]
    pub(crate) fn shows(&self, name: &str, lines: &[&str]) {
        let texts = self.texts(name);
        for line in lines {
            assert!(texts.iter().any(|text| text.contains(line)), "no '{line}' in {texts:?}");
        }
    }
}

pub(crate) fn finish(command: &mut Command) -> Outcome {
    command.output().unwrap().into()
}

/// Returns as soon as `holds`.
#[track_caller]
pub(crate) fn eventually(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < HANG, "it never got there");
        std::thread::sleep(Duration::from_millis(2));
    }
}
