//! Seeded mutations of valid input, for every parser that we wrote. Whatever the input, there must
//! be no panic, no hang, no more memory than stated, and no NaN in what is printed or drawn.
//!
//! `OFDM_LAB_FUZZ=N` runs N times as many cases, of which the usual ones are the first.

use std::fs;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use shared::baseline;
use shared::exit::ExitParams;
use shared::simulation::{Row, Setting, StopRule, Sweep};
use tempfile::TempDir;

use crate::failure::{Failure, Result};
use crate::family::{Effort, Family, Quantity, Question};
use crate::files::{self, SAMPLES};
use crate::results::{Comparison, Format, Gains, Input, Inputs, Source, merge};
use crate::run::{Checkpoint, Opening, ProgressDisplay, Runner};

/// A case that takes this long counts as a hang. The usual one takes a millisecond.
const PATIENCE: Duration = Duration::from_secs(900);
/// The memory that the manual allows for a file.
const MAX_KIB: u64 = 1 << 20;

/// What is put in: the signs of the formats, and numbers at the ends of their types.
const TOKENS: &str = "\n~\n\n\n~\r~,~;~\t~ ~|~:~/~\"~'~#~%~\\\\~(~)~[~]~{~}~-~.~e~é~\u{a0}~\u{feff}~\0~\
    0~1~-1~2~-0~0.5~64~1e-9~1e308~-1e308~1e-320~NaN~inf~null~auto~4294967296~9007199254740993~\
    18446744073709551615~340282366920938463463374607431768211455~x~y~ber~mi~ia~low~high~ebn0";

/// Changes `input` in one to four places.
fn mutate(input: &mut Vec<u8>, samples: &[String], random: &mut ChaCha8Rng) {
    let tokens: Vec<&str> = TOKENS.split('~').collect();
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'.';
    for _ in 0..random.random_range(1..=4) {
        let at = random.random_range(0..=input.len());
        let end = input.len().min(at + random.random_range(1..40));
        let token = tokens.choose(random).unwrap().as_bytes().to_vec();
        let (place, new) = match random.random_range(0..10) {
            0 => (at..end, Vec::new()),
            1 => (at..input.len(), Vec::new()),
            2 => (at..at, vec![random.random()]),
            3 => (at..at, input[at..end].repeat(random.random_range(1..50))),
            4 => (at..at, samples.choose(random).unwrap().clone().into()),
            5 => (at..at, token),
            // Replacing a whole word gets past the syntax, to the code that uses the value.
            _ => {
                let before = input[..at].iter().rev().take_while(|byte| is_word(byte)).count();
                let after = input[at..].iter().take_while(|byte| is_word(byte)).count();
                (at - before..at + after, token)
            }
        };
        input.splice(place, new);
    }
}

/// Hands `target` that many mutations of `samples`. Some must be accepted, and some refused.
fn fuzz(
    cases: u64,
    samples: Vec<String>,
    mut target: impl FnMut(&[u8], &mut ChaCha8Rng) -> Result<()> + Send + 'static,
) {
    let cases = cases * std::env::var("OFDM_LAB_FUZZ").map_or(1, |factor| factor.parse().unwrap());
    let (sender, inputs) = mpsc::channel();
    let worker = std::thread::spawn(move || {
        let is_accepted = |&case: &u64| {
            let mut random = ChaCha8Rng::seed_from_u64(case);
            let mut input = samples.choose(&mut random).unwrap().clone().into_bytes();
            mutate(&mut input, &samples, &mut random);
            sender.send(format!("case {case}: {}", input.escape_ascii())).unwrap();
            target(&input, &mut random).is_ok()
        };
        (0..cases).filter(is_accepted).count() as u64
    });
    let mut last = String::new();
    loop {
        match inputs.recv_timeout(PATIENCE) {
            Ok(input) => last = input,
            Err(RecvTimeoutError::Timeout) => panic!("a hang in {last}"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    let accepted = worker.join().unwrap_or_else(|_| panic!("a panic in {last}"));
    assert!(accepted > cases / 100 && accepted < cases, "{accepted} of {cases} were accepted");
    // Only Linux tells the peak.
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some((_, peak)) = status.split_once("VmHWM:") {
        assert!(peak.split_whitespace().next().unwrap().parse::<u64>().unwrap() < MAX_KIB);
    }
}

/// Asserts that the cells of `csv` in these columns are finite numbers, or empty.
fn assert_finite(csv: &str, columns: std::ops::Range<usize>) {
    for record in csv::Reader::from_reader(csv.as_bytes()).records() {
        let record = record.unwrap();
        let mut cells = columns.clone().map(|column| &record[column]);
        assert!(
            cells.all(|cell| cell.is_empty() || cell.parse().is_ok_and(f64::is_finite)),
            "{csv}"
        );
    }
}

/// Does with a file what `merge`, `compare` and `plot` do.
fn use_file(folder: &TempDir, input: &[u8], random: &mut ChaCha8Rng) -> Result<()> {
    let path = folder.path().join("input");
    fs::write(&path, input).unwrap();
    if let Ok(rows) = files::read_results(&path) {
        let merged = merge(vec![Source { name: "input".into(), rows }]);
        let _ = merged.and_then(|rows| Format::Table.text(&rows));
    }
    let lists = ["auto", "auto", "auto", "auto", "2,1", "1,2%,3", "1,2:3:4", "snr,ber"];
    let columns = [lists.choose(random).unwrap().to_string()];
    let paths = [path];
    let read = |columns| Inputs::read(paths.clone().map(Input::File).into(), columns, None, &[]);
    let inputs = read(&columns).or_else(|_| read(&[]));
    let inputs = inputs.inspect_err(|failure| {
        assert!(matches!(failure, Failure::Usage(text) if text.contains("input: ")), "{failure}");
    })?;
    if let Ok(gains) = Gains::new(&inputs, 0.02) {
        assert_finite(&gains.cells().to_csv()?, 1..7);
        gains.table();
    }
    let comparison = Comparison { inputs, title: None, choice: Default::default() };
    assert_finite(&comparison.points()?, 1..3);
    // Drawing takes a hundred times as long as reading.
    if random.random_ratio(1, 20) {
        let svg = comparison.draw()?;
        let document = roxmltree::Document::parse(&svg).unwrap();
        let mut attributes = document.descendants().flat_map(|node| node.attributes());
        assert!(attributes.all(|found| !found.value().contains("NaN")));
    }
    Ok(())
}

#[test]
fn curve_files() {
    let folder = TempDir::new().unwrap();
    let samples = SAMPLES.iter().map(|sample| sample.0.into()).collect();
    fuzz(600, samples, move |input, random| use_file(&folder, input, random));
}

#[test]
fn result_files() {
    let link = Setting::from(baseline::Params::default());
    let sweeps = [
        Sweep::over_snr(link.clone(), [0.0, 2.0, 30.0]),
        Sweep::new(link.exit(ExitParams::default()), "ia", [0.0, 1.0]),
    ];
    let runs: [Vec<Row>; 2] = sweeps.map(|sweep| sweep.until(StopRule::frames(3)).run(1).unwrap());
    let formats = [Format::Csv, Format::Json, Format::Table];
    let samples = runs.iter().flat_map(|rows| formats.map(|format| format.text(rows).unwrap()));
    let folder = TempDir::new().unwrap();
    fuzz(400, samples.collect(), move |input, random| use_file(&folder, input, random));
}

#[test]
fn checkpoints() {
    let sweep =
        Sweep::over_snr(baseline::Params::default(), [1.0, 30.0]).until(StopRule::frames(20));
    let folder = TempDir::new().unwrap();
    let result = folder.path().join("run.csv");
    let file = folder.path().join("run.csv.checkpoint/progress.json");
    // A run that is not told to finish leaves its progress.
    let resume = move || {
        let sweeps = &[&sweep];
        let opening =
            Opening { run: "run", sweeps, seed: 1, force: false, resume: true, includes: None };
        Runner::new(Checkpoint::open(&result, &opening)?, ProgressDisplay::by_point())
            .run("run", &sweep, 1)
    };
    resume().unwrap();
    let own = fs::read_to_string(&file).unwrap();
    let unfinished = own.replace(r#""stop":"frames""#, r#""stop":null"#);
    assert_ne!(unfinished, own);
    let of_another_build = unfinished.replacen(r#""builds":{""#, r#""builds":{"0"#, 1);
    fuzz(300, vec![own, unfinished, of_another_build], move |input, _| {
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(&file, input).unwrap();
        resume()?.iter().for_each(|row| row.validate().unwrap());
        Ok(())
    });
}

#[test]
fn lists_ranges_and_values() {
    let links = [baseline::Params::default().into(), lp_ofdm::Params::default().into()];
    let lists = ["ebn0=0:0.5:2,7", "info-bits=8:8:32", "code=7,5/23,35", "puncture=111001/1110"];
    let declared = links.iter().flat_map(|link| Quantity::Information.setting(link).declarations());
    let defaults = declared.map(|declared| format!("{}={}", declared.flag, declared.default));
    let samples = defaults.chain(lists.repeat(8).into_iter().map(String::from)).collect();
    fuzz(3000, samples, move |input, random| {
        let text = String::from_utf8_lossy(input);
        let (flag, values) = text.split_once('=').unwrap_or(("ebn0", &text));
        let quantity = *[Quantity::Errors, Quantity::Information].choose(random).unwrap();
        let (link, x) = (links.choose(random).unwrap(), random.random_ratio(1, 4).then_some(flag));
        let given = vec![(flag, values)];
        let family =
            Family::new(&Question { link, quantity, given, x, effort: Effort::default() })?;
        // What passes the checks must be fit to build.
        let sweep = &family.curves[0].sweep;
        assert!(sweep.at(sweep.xs[0]).and_then(|setting| setting.link()).is_ok());
        Ok(())
    });
}
