//! Where curves fall through an error rate, and what each gains there over the first.

use shared::report::{Reading, Table, Trace};
use shared::simulation::{Kind, Metric, Row};

use super::axis::XAxis;
use super::curve::{Curve, Points, rates};
use super::inputs::Inputs;
use super::legend;
use crate::console::note;
use crate::failure::{Failure, Result};

const ROUGH: &str = "rough, as it rests on a few bad frames";

/// A row for each curve.
pub(crate) struct Gains {
    rate: f64,
    x_name: String,
    metric: String,
    entries: Vec<Entry>,
    /// The conversions and guesses that put the curves on one axis.
    pub(crate) notes: Vec<String>,
}

struct Entry {
    label: String,
    /// `None` if the curve does not fall through the rate.
    x: Option<Number>,
    /// The x of the curve that gains are counted from, less this one's.
    gain: Option<Number>,
    remarks: Vec<String>,
}

#[derive(Clone, Copy)]
struct Number {
    reading: Reading,
    /// Whether anything is known of its uncertainty.
    has_interval: bool,
}

impl Gains {
    /// Reads every curve of `inputs` at `rate`, and counts from the first.
    pub(crate) fn new(inputs: &Inputs, rate: f64) -> Result<Self> {
        let groups = legend::groups(&inputs.sources)?;
        let mut curves = inputs.curves(&groups, false)?;
        let first = curves.first().and_then(|curve| curve.metric);
        let is_other = |it: &mut Curve| {
            it.nature().is_some() && it.metric.zip(first).is_some_and(|(a, b)| a != b)
        };
        for curve in curves.extract_if(.., is_other) {
            note!("{}: it is another kind of error rate, and is left out", curve.label);
        }
        let mut gains = Self::read(&curves, rate)?;
        gains.notes.iter().for_each(|text| note!("{text}"));
        gains.count_from(0, "the first curve");
        Ok(gains)
    }

    /// Reads `curves` at `rate`, and counts from the first that falls through it, whose number is
    /// returned too.
    pub(crate) fn over_first_crossing(
        curves: &[Curve],
        rate: f64,
    ) -> Result<(Self, Option<usize>)> {
        let mut gains = Self::read(curves, rate)?;
        let first = gains.entries.iter().position(|entry| entry.x.is_some());
        first.into_iter().for_each(|first| gains.count_from(first, "the other curve"));
        Ok((gains, first))
    }

    /// Whether a gain between the two would mean something.
    pub(crate) fn can_compare(a: &Curve, b: &Curve) -> bool {
        let pair = [a.clone(), b.clone()];
        let suits = |(axis, _)| pair.iter().all(|curve| curve.shift_db(axis).is_some());
        check_metrics(&pair).is_ok() && common_axis(&pair).is_some_and(suits)
    }

    fn read(curves: &[Curve], rate: f64) -> Result<Self> {
        check_metrics(curves)?;
        let (axis, mut notes) = (common_axis(curves), Vec::new());
        let entry = |curve| Entry::new(curve, shift_db(curve, axis, &mut notes)?, rate);
        let entries = curves.iter().map(entry).collect::<Result<_>>()?;
        let x_name = axis.map_or("x", |(axis, _)| axis.name).into();
        let metric = curves.iter().find_map(|curve| curve.metric);
        let metric = metric.map_or("y".into(), |metric| metric.to_string());
        Ok(Self { rate, x_name, metric, entries, notes })
    }

    /// Gives the curves from number `first` on their gains over that one, which remarks call `name`.
    fn count_from(&mut self, first: usize, name: &str) {
        if let Some((first, others)) = self.entries[first..].split_first_mut() {
            first.gain = first.x.map(|x| Number { reading: Reading::exact(0.0), ..x });
            others.iter_mut().for_each(|entry| entry.compare_with(first.x, name));
        }
    }

    /// For the live page, whose x is in decibels.
    pub(crate) fn in_words(&self) -> Table {
        let header = ["Curve", "Needs, dB (95 % interval)", "Gain, dB", "Remark"];
        let row = |entry: &Entry| {
            let [x, gain] = [entry.x, entry.gain].map(|number| match Number::cells(number, 2) {
                [value, low, high] if low != high => format!("{value} ({low} to {high})"),
                [value, ..] => value,
            });
            [entry.label.clone(), x, gain, entry.remarks.join("; ")]
        };
        self.entries.iter().map(row).fold(Table::new(header), Table::row)
    }

    /// For programs. A number that there is not is an empty cell.
    pub(crate) fn cells(&self) -> Table {
        let header = ["curve", "x", "x_low", "x_high", "gain", "gain_low", "gain_high", "remark"];
        let row = |entry: &Entry| {
            let numbers = [entry.x, entry.gain].map(|number| Number::cells(number, 4));
            [
                std::slice::from_ref(&entry.label),
                numbers.as_flattened(),
                &[entry.remarks.join("; ")],
            ]
            .concat()
        };
        self.entries.iter().map(row).fold(Table::new(header), Table::row)
    }

    /// For people.
    pub(crate) fn table(&self) -> String {
        let x = format!("{} at {} {:e}", self.x_name, self.metric, self.rate);
        let header = ["curve", &x, "95 % interval", "gain", "95 % interval", ""].map(String::from);
        let row = |entry: &Entry| {
            let [[x, x_ends], [gain, gain_ends]] = [entry.x, entry.gain].map(|number| {
                let [value, low, high] = Number::cells(number, 2);
                let ends = if low.is_empty() { low } else { format!("{low} to {high}") };
                [value, ends].map(|cell| if cell.is_empty() { "-".into() } else { cell })
            });
            [entry.label.clone(), x, x_ends, gain, gain_ends, entry.remarks.join("; ")]
        };
        let rows: Vec<[String; 6]> =
            [header].into_iter().chain(self.entries.iter().map(row)).collect();
        let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0);
        let widths: [usize; 6] = std::array::from_fn(width);
        let line = |row: &[String; 6]| {
            let cells = row.iter().zip(widths).enumerate().map(|(at, (cell, width))| {
                let padding = " ".repeat(width - cell.chars().count());
                if at == 1 || at == 3 { padding + cell } else { cell.clone() + &padding }
            });
            Vec::from_iter(cells).join("  ").trim_end().to_owned() + "\n"
        };
        rows.iter().map(line).collect()
    }
}

impl Number {
    /// The value, and the two ends of its interval.
    fn cells(number: Option<Self>, decimals: usize) -> [String; 3] {
        let Some(Self { reading, has_interval }) = number else { return Default::default() };
        let text = |number: f64| match format!("{number:.decimals$}") {
            zero if zero.parse() == Ok(0.0) => zero.replace('-', ""),
            text => text,
        };
        let end = |side: f64| has_interval.then(|| text(reading.value + side * reading.half_width));
        [text(reading.value), end(-1.0).unwrap_or_default(), end(1.0).unwrap_or_default()]
    }

    fn is_finite(&self) -> bool {
        (self.reading.value.abs() + self.reading.half_width).is_finite()
    }
}

/// The axis on which the curves are read, and the label of a curve that has it. It is the first
/// curve's, unless that can be converted and a later one cannot.
fn common_axis<'a>(curves: &'a [Curve]) -> Option<(XAxis<'a>, &'a str)> {
    let mut axes: Vec<_> = curves.iter().filter_map(|c| Some((c.x?, c.label.as_str()))).collect();
    if axes.iter().any(|(axis, _)| !axis.is_vague()) {
        axes.retain(|(axis, _)| !axis.is_vague());
    }
    let suits = |axis: XAxis| curves.iter().all(|curve| curve.shift_db(axis).is_some());
    axes.iter().find(|(axis, _)| suits(*axis)).or(axes.first()).copied()
}

/// What puts `curve` on the common axis. A note tells of a conversion or a guess.
fn shift_db(curve: &Curve, common: Option<(XAxis, &str)>, notes: &mut Vec<String>) -> Result<f64> {
    let (Some(own), Some((axis, theirs))) = (curve.x, common) else { return Ok(0.0) };
    let (label, from, to) = (&curve.label, own.name, axis.name);
    let shift_db = curve.shift_db(axis).ok_or_else(|| {
        Failure::Usage(format!(
            "cannot compare: '{theirs}' is over {to}, but '{label}' over {from}: \
             sweep the same flag in both, or pick x with --columns"
        ))
    })?;
    if !own.may_be(axis) {
        let sum = format!("{to} = {from} {shift_db:+.2} dB");
        notes.push(format!("{label}: its x is {from}, and its flags make {sum}"));
    } else if own.is_vague() && from != to {
        notes.push(format!("{label}: its x is called {from}, and is taken to be {to}"));
    }
    Ok(shift_db)
}

/// Refuses curves between whose metrics a gain means nothing.
fn check_metrics(curves: &[Curve]) -> Result<()> {
    for (at, curve) in curves.iter().enumerate() {
        let label = &curve.label;
        let refuse = |cause: String| Err(Failure::Usage(format!("cannot compare: {cause}")));
        if curve.metric.is_some_and(Metric::is_information) {
            return refuse(format!("'{label}' shows mutual information, which is no error rate"));
        }
        for other in &curves[..at] {
            let theirs = &other.label;
            if let Some((a, b)) = other.metric.zip(curve.metric).filter(|(a, b)| a != b) {
                // A prediction is there to be held against the measurement.
                if ![a, b].iter().all(|metric| matches!(metric, Metric::Ber | Metric::PredictedBer))
                {
                    let advice = "choose one that both hold with --metric";
                    return refuse(format!("'{theirs}' shows {a}, but '{label}' {b}: {advice}"));
                }
            }
        }
    }
    Ok(())
}

impl Entry {
    fn new(curve: &Curve, shift_db: f64, rate: f64) -> Result<Self> {
        if let Some(x) = curve.threshold() {
            let x = Some(Number { reading: Reading::exact(x + shift_db), has_interval: false });
            let remarks = vec!["below this, no code of the link's rate can work".into()];
            return Ok(Self { label: curve.label.clone(), x, gain: None, remarks });
        }
        let (mut rows, has_interval) = match &curve.points {
            Points::Rows(rows) | Points::Mirrored(rows) | Points::Staircase(rows) => {
                (rows.iter().copied().cloned().collect(), curve.nature().is_none())
            }
            Points::Overlay(overlay) => {
                let points = rates(&curve.label, overlay)?;
                let rows = points.iter().map(|point| {
                    let mut row = Row::formula("", "", point.x, Metric::Ber, 0.0);
                    [row.low, row.high] = point.ends.unwrap_or([point.y; 2]);
                    row.value = point.y;
                    row
                });
                (rows.collect::<Vec<Row>>(), points.iter().any(|point| point.ends.is_some()))
            }
        };
        // A zero that no bound comes with has no logarithm to interpolate.
        rows.retain(|row| row.value > 0.0 || row.kind == Kind::UpperBound);
        rows.iter_mut().for_each(|row| row.x += shift_db);
        let count = rows.len();
        let trace = Trace::new(&curve.label, rows);
        // A curve that ends exactly on the rate has reached it.
        let reading = trace.reaches(rate).or_else(|_| trace.reaches(rate * (1.0 + 1e-9))).ok();
        let x = reading.map(|reading| Number { reading, has_interval }).filter(Number::is_finite);
        let mut remarks = Vec::from_iter(match x {
            Some(x) => doubt(trace.rows(), rate, x.reading),
            None => Some(miss(trace.rows(), rate)),
        });
        if x.is_some_and(|x| x.reading.is_rough()) {
            remarks.push(format!("the interval is {ROUGH}"));
        }
        if trace.rows().len() < count {
            remarks.push("of points with the same x only one is used".into());
        }
        Ok(Self { label: curve.label.clone(), x, gain: None, remarks })
    }

    fn compare_with(&mut self, first: Option<Number>, name: &str) {
        let Some(own) = self.x else { return };
        let Some(first) = first else {
            return self.remarks.push(format!("no gain, as {name} has no x"));
        };
        let has_interval = first.has_interval || own.has_interval;
        let gain = Number { reading: first.reading - own.reading, has_interval };
        self.gain = Some(gain).filter(Number::is_finite);
        if first.reading.is_rough() && !own.reading.is_rough() {
            self.remarks.push(format!("the gain's interval is {ROUGH}"));
        }
        if first.has_interval != own.has_interval {
            let which = if own.has_interval { name } else { "this curve" };
            self.remarks.push(format!("the gain's interval takes {which} as exact"));
        }
    }
}

/// What weakens the reading `x` of a curve that falls through `rate`.
fn doubt(rows: &[Row], rate: f64, x: Reading) -> Option<String> {
    let measured = || rows.iter().filter(|row| row.kind != Kind::UpperBound);
    if let Some(row) = measured().find(|row| row.x > x.value && row.low > rate) {
        return Some(format!("it is above {rate:e} again at {}", place(row)));
    }
    let early = measured().find(|row| row.x < x.value && row.high < rate)?;
    Some(format!("it is below {rate:e} at {} too", place(early)))
}

/// A row's x, without the digits that a conversion has left.
fn place(row: &Row) -> f64 {
    format!("{:.5e}", row.x).parse().unwrap_or(row.x)
}

/// Why a curve has no crossing at `rate`.
fn miss(rows: &[Row], rate: f64) -> String {
    let measured = rows.iter().filter(|row| row.kind != Kind::UpperBound);
    match measured.skip_while(|row| row.value < rate).find(|row| row.value < rate) {
        Some(row) => format!(
            "cannot be shown to fall through {rate:e}: it is below that at {}, but a point must \
             lie clearly above and a later one clearly below; run more frames or a wider sweep",
            place(row)
        ),
        None => format!("does not reach {rate:e}: {}", shortfall(rows, rate)),
    }
}

/// What a curve does that never falls through `rate`.
fn shortfall(rows: &[Row], rate: f64) -> String {
    let measured = || rows.iter().filter(|row| row.kind != Kind::UpperBound);
    let Some(lowest) = measured().min_by(|a, b| a.value.total_cmp(&b.value)) else {
        return "no point has errors".into();
    };
    let Some(above) = measured().rfind(|row| row.value >= rate) else {
        let first = measured().next().unwrap_or(lowest);
        return format!(
            "it is below that from its first point, {:.2e} at {}",
            first.value,
            place(first)
        );
    };
    if lowest.value < rate {
        return "it rises through that, and never falls".into();
    }
    let end = format!("its lowest is {:.2e} at {}", lowest.value, place(lowest));
    match rows.iter().find(|row| row.x > above.x) {
        Some(bound) => {
            format!("{end}, and at {} it has no errors (< {:.2e})", place(bound), bound.high)
        }
        None => end,
    }
}
