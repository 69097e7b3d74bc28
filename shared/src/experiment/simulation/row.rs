//! One line of a result file.

use std::collections::BTreeSet;

use csv::StringRecord;
use serde::{Deserialize, Serialize};

use super::groups::Groups;
use super::{Builds, Measure, Metric, Nature, Setting, Shard, Stop, StopRule, Tally};
use crate::{Error, Result, cells};

/// The version of the result format that this release writes.
const FORMAT: u32 = 1;
/// With fewer bad frames than this, a run has often missed the kind that holds most errors.
const ENOUGH_ERROR_FRAMES: u64 = 20;

crate::choices! {
    /// How a row's value is to be read.
    pub enum Kind {
        /// A measurement, with its interval.
        Measured = "measured",
        /// No error was seen: only `high` says anything.
        UpperBound = "upper-bound",
        /// Computed from a formula.
        Formula = "formula",
    }
}
crate::parameters::stored_as_word!(Kind);

/// The result of one point, iteration and metric. The fields are the columns of a result file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// Version of the result format.
    pub format: u32,
    /// The model's name.
    pub paper: String,
    /// The legend label.
    pub curve: String,
    /// The flags that replay this row, given its seed and frames.
    pub params: String,
    /// The seed; of pooled runs, the lowest.
    pub seed: u64,
    /// The flag that was swept.
    pub x_name: String,
    /// Its value.
    pub x: f64,
    /// The detector pass, from 1.
    pub iteration: usize,
    /// What was measured.
    pub metric: Metric,
    /// The error rate or mutual information.
    pub value: f64,
    /// Lower end of the 95 % interval.
    pub low: f64,
    /// Upper end of the 95 % interval.
    pub high: f64,
    /// See [`Tally::errors`].
    pub errors: u64,
    /// See [`Tally::trials`].
    pub trials: u64,
    /// See [`Tally::frames`].
    pub frames: u64,
    /// Why the point stopped.
    pub stop: Stop,
    /// Whether the value is a measurement.
    pub kind: Kind,
    /// See [`Tally::errors_squared`].
    pub errors_squared: u128,
    /// See [`Tally::error_frames`].
    pub error_frames: u64,
    /// Which share of the run this is, from 0.
    pub shard: u64,
    /// How many shares the run has.
    pub shards: u64,
    /// The frames of all shares together; 0 if the run was not divided.
    pub run_frames: u64,
    /// Of pooled runs, the seeds besides `seed`, separated by spaces.
    pub other_seeds: String,
    /// The run flags that decided when to stop; empty for a formula and for pooled runs.
    #[serde(default)]
    pub stop_rule: String,
    /// The sums by group of frames, which pair this row with others on the same frames.
    #[serde(default)]
    pub(crate) groups: Groups,
    /// The corrections that came before these counts: see [`Model::revision`](super::Model::revision).
    #[serde(default)]
    pub revision: u32,
    #[doc(hidden)]
    #[serde(default)]
    pub builds: Builds,
    /// Whether the interval rests on fewer than 20 bad frames, and may be far too narrow.
    #[serde(default)]
    pub rough: bool,
    /// What tells a detector in Python from others of its name: see `docs/formats.md`.
    #[doc(hidden)]
    #[serde(default)]
    pub detector: String,
    /// For a formula, how it stands to the error rate.
    #[serde(default)]
    pub theory: Option<Nature>,
}

impl Row {
    /// A computed point.
    pub fn formula(paper: &str, x_name: &str, x: f64, metric: Metric, value: f64) -> Self {
        let value = rounded(value);
        Self {
            format: FORMAT,
            paper: paper.into(),
            curve: String::new(),
            params: String::new(),
            seed: 0,
            x_name: x_name.into(),
            x,
            iteration: 1,
            metric,
            value,
            low: value,
            high: value,
            errors: 0,
            trials: 0,
            frames: 0,
            stop: Stop::Formula,
            kind: Kind::Formula,
            errors_squared: 0,
            error_frames: 0,
            shard: 0,
            shards: 1,
            run_frames: 0,
            other_seeds: String::new(),
            stop_rule: String::new(),
            groups: Groups::default(),
            revision: 0,
            builds: Builds::default(),
            rough: false,
            detector: String::new(),
            theory: None,
        }
    }

    /// A row without its counts yet.
    pub(super) fn simulated(
        setting: &Setting,
        x_flag: &str,
        x: f64,
        measure: &Measure,
        seed: u64,
        rule: &StopRule,
    ) -> Self {
        Self {
            curve: setting.paper().into(),
            params: setting.flags(),
            seed,
            iteration: measure.iteration,
            shard: rule.shard.index(),
            shards: rule.shard.count(),
            revision: setting.revision(),
            builds: Builds::release(),
            ..Self::formula(setting.paper(), x_flag, x + 0.0, measure.metric, 0.0)
        }
    }

    /// The row's sums.
    pub fn tally(&self) -> Tally {
        let Self { frames, trials, errors, errors_squared, error_frames, .. } = *self;
        Tally { frames, trials, errors, errors_squared, error_frames }
    }

    /// Replaces the sums, and the value and interval that follow from them.
    pub fn set_tally(&mut self, tally: Tally) {
        Tally {
            frames: self.frames,
            trials: self.trials,
            errors: self.errors,
            errors_squared: self.errors_squared,
            error_frames: self.error_frames,
        } = tally;
        if !self.groups.add_up_to(&tally) {
            self.groups = Groups::default();
        }
        let lost = tally.estimate();
        // A stored row may count more than a bit as lost, which says nothing at all.
        let is_void = self.metric.is_information() && (tally.frames == 0 || lost.value > 1.0);
        let (value, low, high) = if is_void {
            (0.0, 0.0, 1.0)
        } else if self.metric.is_information() {
            (1.0 - lost.value, 1.0 - lost.high, 1.0 - lost.low)
        } else {
            (lost.value, lost.low, lost.high)
        };
        (self.value, self.low, self.high) =
            (value, rounded(low).min(value), rounded(high).max(value));
        let unseen = if self.metric.is_information() { is_void } else { tally.errors == 0 };
        self.kind = if unseen { Kind::UpperBound } else { Kind::Measured };
        self.rough = self.has_few_error_frames();
    }

    /// A frame error rate has no bursts, so its interval covers however few its errors are.
    fn has_few_error_frames(&self) -> bool {
        self.kind == Kind::Measured
            && self.metric != Metric::Fer
            && self.error_frames < ENOUGH_ERROR_FRAMES
    }

    /// This row with the frames of `other` added to its own, unless a sum overflows.
    #[doc(hidden)]
    pub fn pooled(mut self, other: &Self) -> Option<Self> {
        self.groups = self.groups.pooled(&other.groups);
        self.builds = self.builds.pooled(&other.builds);
        let detectors = [&self.detector, &other.detector].map(|names| names.split_whitespace());
        self.detector =
            Vec::from_iter(BTreeSet::from_iter(detectors.into_iter().flatten())).join(" ");
        self.set_tally(self.tally().pooled(other.tally())?);
        Some(self)
    }

    /// Every seed whose frames the row holds.
    pub fn seeds(&self) -> Result<Vec<u64>> {
        let others = self.other_seeds.split_whitespace().map(|seed| {
            seed.parse().map_err(|_| Error::Data(format!("other_seeds: '{seed}' is no seed")))
        });
        std::iter::once(Ok(self.seed)).chain(others).collect()
    }

    /// Checks a row that came from a file.
    pub fn validate(&self) -> Result<()> {
        check_format(&self.format.to_string())?;
        self.seeds()?;
        let fault = if ![self.x, self.value, self.low, self.high].iter().all(|v| v.is_finite()) {
            "x, value, low and high must be finite numbers"
        } else if let Some(fault) = contradiction(&self.tally(), self.metric) {
            fault
        } else if Shard::new(self.shard, self.shards).is_err() {
            "shard and shards must be the I and N of a valid --shard I/N"
        } else {
            return Ok(());
        };
        Err(Error::Data(fault.into()))
    }

    /// Writes rows as CSV with a header.
    ///
    /// Text that a spreadsheet would run as a formula gets a prefix, which
    /// [`from_csv`](Self::from_csv) removes: an apostrophe, or for flags a space, which a shell
    /// ignores.
    pub fn to_csv(rows: &[Self]) -> Result<String> {
        cells::to_csv(rows.iter().cloned().map(|mut row| {
            for text in row.labels() {
                *text = cells::guarded(text);
            }
            for flags in [&mut row.params, &mut row.stop_rule] {
                if !flags.is_empty() {
                    *flags = cells::guarded(&format!(" {flags}"));
                }
            }
            row
        }))
    }

    /// Reads what [`to_csv`](Self::to_csv) wrote. Columns are found by name.
    pub fn from_csv(text: &str) -> Result<Vec<Self>> {
        let records = cells::from_csv(text)?;
        let Some((header, records)) = records.split_first() else { return Ok(Vec::new()) };
        let read = |(index, cells): (usize, &Vec<String>)| {
            let row = Self::from_cells(header, cells);
            row.map_err(|error| Error::Data(format!("row {}: {error}", index + 1)))
        };
        records.iter().enumerate().map(read).collect()
    }

    /// Reads one line of a result file from its trimmed cells and the names of their columns.
    #[doc(hidden)]
    pub fn from_cells(header: &[String], cells: &[String]) -> Result<Self> {
        // A later format may have other columns, so its number is what to complain of.
        if let Some((_, format)) = header.iter().zip(cells).find(|(name, _)| *name == "format") {
            check_format(format)?;
        }
        // `rough` follows from the counts, however a spreadsheet has spelt it.
        let names = header.iter().map(|name| if name == "rough" { "" } else { name });
        let (names, record) = (StringRecord::from_iter(names), StringRecord::from(cells));
        let mut row: Self = record.deserialize(Some(&names)).map_err(|error| {
            let csv::ErrorKind::Deserialize { err, .. } = error.kind() else {
                return Error::Data(error.to_string());
            };
            Error::Data(match err.field().and_then(|index| names.get(index as usize)) {
                Some(column) => format!("column {column}: {}", err.kind()),
                None => err.kind().to_string().replace("field `", "column `"),
            })
        })?;
        for text in row.labels() {
            *text = cells::unguarded(text);
        }
        for flags in [&mut row.params, &mut row.stop_rule] {
            *flags = cells::unguarded(flags).trim_start().into();
        }
        row.validate()?;
        row.rough = row.has_few_error_frames();
        Ok(row)
    }

    fn labels(&mut self) -> [&mut String; 4] {
        [&mut self.paper, &mut self.curve, &mut self.x_name, &mut self.detector]
    }
}

/// Why no run that counts `metric` can have given these sums, if none can.
pub(super) fn contradiction(tally: &Tally, metric: Metric) -> Option<&'static str> {
    let Tally { frames, trials, errors, errors_squared, error_frames } = *tally;
    if error_frames > frames || frames > trials {
        Some("its counts contradict each other: error_frames <= frames <= trials must hold")
    } else if error_frames > errors || u128::from(errors) > errors_squared {
        Some("its counts contradict each other: error_frames <= errors <= errors_squared must hold")
    } else if errors > trials && !metric.is_information() {
        Some("it has more errors than trials")
    } else {
        None
    }
}

fn check_format(format: &str) -> Result<()> {
    if format == FORMAT.to_string() {
        return Ok(());
    }
    Err(Error::Data(format!("it has format {format}, and this release reads format {FORMAT}")))
}

/// Six significant digits, so that the last bits of a maths library do not reach a file.
fn rounded(x: f64) -> f64 {
    format!("{x:.5e}").parse().unwrap_or(x)
}
