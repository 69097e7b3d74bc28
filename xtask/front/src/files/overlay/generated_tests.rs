//! Files of many formats, written from known curves: no number of theirs may get lost.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Wanted, parse};

const CASES: u64 = 400;
const FORMATS: usize = 16;

/// Ways to write the rate `v`, which is `m` times ten to the minus `p`, with the tolerance `t`.
const DECORATIONS: [&str; 9] = [
    "{v}",
    "{m}e-0{p}",
    "**{v}**",
    "\\textbf{{v}}",
    "tensor({v})",
    "np.float64({v})",
    "{v} ± {t}",
    "{m}×10^-{p}",
    "$\\mathbf{{m} \\times 10^{-{p}}}$",
];
/// What no rule knows, or what is no value.
const ODDITIES: [&str; 6] = ["<{v}", "{v}?!", "about {v}", "{v} ({t})", "{v}/{t}", "@{v}"];
/// Lines that people put around their results.
const REMARKS: [&str; 4] = ["# seed {t}", "gain = {t}", "offsets = [{t}, {t}]", "took {t} hours"];

/// A number of the file, and the names under which a note may speak of it, parted by bars.
struct Planted {
    text: String,
    name: String,
}

struct Curve {
    name: &'static str,
    xs: Vec<String>,
    /// As they are written.
    ys: Vec<String>,
    points: Vec<(f64, f64)>,
}

struct Writer {
    random: ChaCha8Rng,
    planted: Vec<Planted>,
}

impl Writer {
    /// Digits that no other number of the file has.
    fn digits(&mut self) -> String {
        format!("{}{:03}7", self.random.random_range(1..10), self.planted.len())
    }

    fn plant(&mut self, text: String, name: &str) -> String {
        self.planted.push(Planted { text: text.clone(), name: name.into() });
        text
    }

    /// `form` with a new number for each `{t}`.
    fn fill(&mut self, mut form: String, name: &str) -> String {
        while form.contains("{t}") {
            let text = format!("0.{}", self.digits());
            form = form.replacen("{t}", &self.plant(text, name), 1);
        }
        form
    }

    fn curve(&mut self, name: &'static str, xs: &[String], forms: &[&str]) -> Curve {
        let mut curve = Curve { name, xs: xs.into(), ys: Vec::new(), points: Vec::new() };
        for (power, x) in (1..).zip(xs) {
            let (digits, form) = (self.digits(), *forms.choose(&mut self.random).unwrap());
            let value = self.plant(format!("0.{}{digits}", "0".repeat(power - 1)), name);
            let mantissa = format!("{}.{}", &digits[..1], &digits[1..]);
            let text = form.replace("{v}", &value).replace("{m}", &mantissa);
            let tolerance = if form.contains('±') { "±" } else { name };
            curve.ys.push(self.fill(text.replace("{p}", &power.to_string()), tolerance));
            curve.points.push((x.parse().unwrap(), value.parse().unwrap()));
        }
        curve
    }

    fn sweep(&mut self, count: usize) -> Vec<String> {
        let x = |at| {
            let text = format!("{}.{}", 2 * at + 2, self.digits());
            self.plant(text, "snr| x,")
        };
        (0..count).map(x).collect()
    }

    /// An object of JSON, whose members come in any order.
    fn object(&mut self, mut members: Vec<(&str, String)>) -> String {
        members.shuffle(&mut self.random);
        let gap = if self.random.random() { ", " } else { ",\n" };
        format!("{{{}}}", join(&members, gap, |(key, value)| format!("\"{key}\": {value}")))
    }

    /// `curves` in a format, with one more quantity beside them. They have an x each from format
    /// 9 on.
    fn file(&mut self, format: usize, curves: &[Curve]) -> String {
        let (xs, rows) = (&curves[0].xs, 0..curves[0].xs.len());
        let quoted = |cell: &String| match cell.parse::<f64>() {
            Ok(_) => cell.clone(),
            Err(_) => serde_json::to_string(cell).unwrap(),
        };
        let list = |cells: &[String]| format!("[{}]", join(cells, ", ", quoted));
        let pairs = |it: &Curve, gap, form: &str| {
            let point = |(x, y): (&String, &String)| form.replace("{x}", x).replace("{y}", y);
            join(it.xs.iter().zip(&it.ys), gap, point)
        };
        let mut times = || Vec::from_iter(rows.clone().map(|_| self.fill("{t}".into(), "runtime")));
        let times = if format < 9 { times() } else { Vec::new() };
        let mut columns = vec![("snr", xs), ("runtime", &times)];
        columns.splice(1..1, curves.iter().map(|curve| (curve.name, &curve.ys)));
        let table = |start: &str, gap: &str, end: &str, rule: &str| {
            let row =
                |at: usize| format!("{start}{}{end}", join(&columns, gap, |it| it.1[at].clone()));
            let header = join(&columns, gap, |it| it.0.into());
            format!("{start}{header}{end}\n{rule}{}", join(rows.clone(), "\n", row))
        };
        let record = |at: usize| Vec::from_iter(columns.iter().map(|it| (it.0, quoted(&it.1[at]))));
        match format {
            0 => table("", ",", "", ""),
            1 => table("", "\t", "", ""),
            2 => table("| ", " | ", " |", "|---|---|\n"),
            3 => table("", " & ", " \\\\", "\\hline\n"),
            4 => {
                join(rows, "\n", |at| join(&columns, ", ", |it| format!("{} = {}", it.0, it.1[at])))
            }
            5 => join(&columns, "\n", |it| format!("{} = [{}];", it.0, it.1.join(", "))),
            6 => self.object(Vec::from_iter(columns.iter().map(|it| (it.0, list(it.1))))),
            7 => format!("[{}]", join(rows, ",\n", |at| self.object(record(at)))),
            8 => {
                let entry = |(at, cell)| format!("\"{at}\": {}", quoted(cell));
                let map = |cells| format!("{{{}}}", join((0..).zip(cells), ", ", entry));
                self.object(Vec::from_iter(columns.iter().map(|it| (it.0, map(it.1)))))
            }
            9 => {
                join(curves, "\n\n", |it| format!("# {}\n{}", it.name, pairs(it, "\n", "{x};{y}")))
            }
            10 => {
                let rows = |it: &Curve| pairs(it, "\n", &format!("{},{{x}},{{y}}", it.name));
                format!("receiver,snr,ber\n{}", join(curves, "\n", rows))
            }
            11 => join(curves, "\n", |it| {
                format!("{}\n{}", it.name, pairs(it, "\n", "SNR {x} dB: BER = {y}"))
            }),
            12 => {
                let plot = |it: &Curve| (pairs(it, " ", "({x}, {y})"), it.name);
                let plots = curves.iter().map(plot);
                join(plots, "\n", |(a, b)| {
                    format!("\\addplot coordinates {{{a}}};\n\\addlegendentry{{{b}}}")
                })
            }
            13 => format!(
                "{{{}}}",
                join(curves, ",\n", |it| format!(
                    "'{}': {{{}}}",
                    it.name,
                    pairs(it, ", ", "{x}: {y}")
                ))
            ),
            _ => {
                let mut object = |it: &Curve| {
                    let seed = self.fill("{t}".into(), "seed");
                    let mut members =
                        vec![("snr", list(&it.xs)), ("ber", list(&it.ys)), ("seed", seed)];
                    members.extend((format == 14).then(|| ("name", format!("\"{}\"", it.name))));
                    self.object(members)
                };
                let objects = Vec::from_iter(curves.iter().map(|it| (it.name, object(it))));
                match format {
                    14 => format!("[{}]", join(objects, ",\n", |it| it.1)),
                    _ => self.object(objects),
                }
            }
        }
    }
}

fn join<T>(items: impl IntoIterator<Item = T>, gap: &str, text: impl FnMut(T) -> String) -> String {
    Vec::from_iter(items.into_iter().map(text)).join(gap)
}

/// The file of this `case` with the numbers in it, and its curves. A marred one has odd cells, and
/// remarks between any of its lines.
fn generated(case: u64, is_marred: bool) -> (String, Vec<Planted>, Vec<Curve>) {
    let mut writer = Writer { random: ChaCha8Rng::seed_from_u64(case), planted: Vec::new() };
    let format = case as usize % FORMATS;
    let (count, length) = (writer.random.random_range(2..=3), writer.random.random_range(3..=5));
    let shared = (format < 9).then(|| writer.sweep(length));
    let curve = |name| {
        let xs = shared.clone().unwrap_or_else(|| writer.sweep(length));
        let mut forms = vec![*DECORATIONS.choose(&mut writer.random).unwrap(), "{v}"];
        let is_odd = is_marred && writer.random.random_ratio(1, 3);
        let odd = ODDITIES.choose(&mut writer.random).filter(|_| is_odd);
        forms.extend(odd);
        forms.drain(..if is_odd && writer.random.random() { 2 } else { 0 });
        writer.curve(name, &xs, &forms)
    };
    let curves = Vec::from_iter(["linear", "sphere", "learned"].into_iter().take(count).map(curve));
    let mut lines = Vec::from_iter(writer.file(format, &curves).lines().map(String::from));
    for _ in 0..writer.random.random_range(0..=2) * usize::from(is_marred) {
        let remark = *REMARKS.choose(&mut writer.random).unwrap();
        let name = remark.split(' ').find(|word| word.len() > 1).unwrap();
        let at = writer.random.random_range(0..=lines.len());
        lines.insert(at, writer.fill(remark.into(), name));
    }
    (lines.join("\n"), writer.planted, curves)
}

#[test]
fn a_sound_file_of_any_format_gives_its_curves_under_their_names() {
    for case in 0..CASES / 2 {
        let (text, _, curves) = generated(case, false);
        let found = parse(&text, "f", &Wanted::default(), &mut Vec::new()).expect(&text);
        let points = |it: &super::Overlay| Vec::from_iter(it.points.iter().map(|p| (p.x, p.y)));
        let mut found = Vec::from_iter(found.iter().map(|it| (it.label.as_str(), points(it))));
        let mut written = Vec::from_iter(curves.into_iter().map(|it| (it.name, it.points)));
        found.sort_by_key(|curve| curve.0);
        written.sort_by_key(|curve| curve.0);
        assert_eq!(found, written, "case {case}:\n{text}");
    }
}

#[test]
fn every_number_is_in_a_curve_or_in_a_note_or_makes_a_refusal_with_advice() {
    let (mut refusals, mut noted) = (0, 0);
    let cases = CASES * std::env::var("OFDM_LAB_FUZZ").map_or(1, |it| it.parse().unwrap());
    for case in 0..cases {
        let (text, planted, _) = generated(case, true);
        let mut notes = Vec::new();
        let curves = match parse(&text, "f", &Wanted::default(), &mut notes) {
            Ok(found) => found,
            Err(refusal) => {
                let advice = ["correct", "write", "choose", "give", "save", "add", "fill", "put"];
                let advises = advice.iter().any(|verb| refusal.contains(&format!(": {verb} ")));
                assert!(advises, "case {case}: {refusal}\n{text}");
                refusals += 1;
                continue;
            }
        };
        let points = curves.iter().flat_map(|curve| &curve.points);
        let drawn = Vec::from_iter(points.flat_map(|point| [point.x, point.y]));
        for Planted { text: number, name } in &planted {
            // The last digits tell a number from the others, wherever its decimal point stands.
            let digits = &number[number.len() - 4..];
            let ends_number = |at: usize| !text[at + 4..].starts_with(|c: char| c.is_ascii_digit());
            let at = text.match_indices(digits).map(|it| it.0).find(|&at| ends_number(at)).unwrap();
            let line = 1 + text[..at].matches('\n').count();
            let is_named = |note: &String| {
                // What stands before "left out" in such a note are the columns that were taken.
                let note = note.split_once(", and left out").map_or(&**note, |parts| parts.1);
                note.contains(digits)
                    || name.split('|').any(|name| note.contains(name))
                    || cites(note, line)
            };
            let in_label = curves.iter().any(|curve| curve.label.contains(number));
            if !drawn.contains(&number.parse().unwrap()) && !in_label {
                let mut own = notes.iter().filter(|note| !note.starts_with("it holds"));
                assert!(own.any(is_named), "case {case}: {number} is lost\n{text}\n{notes:?}");
                noted += 1;
            }
        }
    }
    assert!(0 < refusals && refusals < cases / 2 && noted > cases, "{refusals}, {noted}");
}

/// Whether `note` leaves out something on `line`: in `line 3, 5: ...`, `in line 3`, or `lines 2 to 4`.
fn cites(note: &str, line: usize) -> bool {
    let numbers = |text: &str, gap| Vec::from_iter(text.split(gap).flat_map(str::parse::<usize>));
    let listed = note.strip_prefix("line ").and_then(|it| it.split_once(':')).map(|it| it.0);
    let span = note.split_once("in lines ").map(|it| numbers(it.1, " to "));
    note.contains("left out")
        && (listed.is_some_and(|lines| numbers(lines, ", ").contains(&line))
            || format!("{note},").contains(&format!("...' in line {line},"))
            || span.is_some_and(|span| (span[0]..=span[1]).contains(&line)))
}
