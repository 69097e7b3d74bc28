//! `sim` and `exit` for Python, and the link that sends its frames.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use shared::outside::Outside;
use shared::simulation::{Limit, Row, Setting, Stop};

use super::given::{self, Given, Keywords};
use crate::cli::run_flags::{count, label, metric, shard, threads};
use crate::console::note;
use crate::failure::{Failure, Result};
use crate::family::{Effort, Family, Formulas, Quantity, Question};
use crate::papers;
use crate::results::{Format, identity};
use crate::run::{Host, Runner};

/// The keywords that say how to run, and are no parameters of the link.
const OPTIONS: [&str; 12] = [
    "theory",
    "x",
    "seed",
    "threads",
    "label",
    "frames",
    "precision",
    "max_frames",
    "max_trials",
    "floor",
    "watch",
    "shard",
];

/// A request for curves.
pub struct Run {
    /// The link's name.
    pub link: String,
    /// What is measured.
    pub quantity: Quantity,
    /// The link's parameters, and the options of the run.
    pub keywords: Keywords,
    /// A detector to run in the place of the link's.
    pub detector: Option<Detector>,
}

/// A detector from outside, with what tells it from others.
pub struct Detector {
    /// Rows carry it behind the link's name and a `+`.
    pub name: String,
    /// Whether the user has given that name, and so vouches for it.
    pub is_named: bool,
    /// A hash of its code and its values.
    pub fingerprint: String,
    /// Runs a pass.
    pub outside: Outside,
}

/// The rows of a run, in each of their forms.
pub struct Results {
    /// As `sim` prints them.
    pub table: String,
    /// As a result file.
    pub csv: String,
    /// The same in JSON.
    pub json: String,
}

impl Run {
    /// Simulates. Once `stop` is set, or the detector fails, it ends the frames under way and gives
    /// the points that were finished.
    pub fn simulate(&self, stop: Arc<AtomicBool>) -> Result<Results> {
        shared::simd::requested_level()?;
        let mut link = papers::link(&self.link)?;
        if let Some(Detector { name, outside, .. }) = &self.detector {
            let name = given::option("name", &Given::Text(name.clone()), label)?;
            link = papers::plugged(&link, &name.unwrap_or_default(), outside.clone());
        }
        let family = self.family(&link)?;
        let any_seed = |_| "allowed is a whole number from 0 to 2^64 - 1".to_owned();
        let seed = self.option("seed", |text| text.parse().map_err(any_seed))?.unwrap_or(1);
        let stem = self.option("label", label)?.unwrap_or(link.paper().into());
        // With more threads the passes of several batches would take turns at a detector.
        let threads = self.option("threads", threads)?.or(self.detector.as_ref().map(|_| 1));
        family.notes.iter().for_each(|note| note!("{note}"));
        if family.curves.len() > 1 {
            family.try_links()?;
        }

        let is_true =
            |text: &str| text.to_lowercase().parse().map_err(|_| "allowed is True or False".into());
        let has_theory = self.option("theory", is_true)? == Some(true);
        let formulas = if has_theory { family.formulas(&stem)? } else { Formulas::default() };
        formulas.notes.iter().for_each(|note| note!("{note}"));

        let mut runner = Runner::hosted(Host::start(threads, stop)?);
        let mut rows = runner.run_family(&family, &stem, seed, &mut |_| Ok(true))?;
        rows.retain(|row| row.stop != Stop::Interrupted);
        if let Some(Detector { name, is_named, fingerprint, outside }) = &self.detector {
            rows.iter_mut().for_each(|row| row.detector = identity::of(fingerprint, *is_named));
            outside.remark().inspect(|remark| note!("the detector {name}: {remark}"));
        }
        rows.extend(formulas.rows);
        Results::of(&rows)
    }

    fn family(&self, link: &Setting) -> Result<Family> {
        let mut keywords = self.keywords.clone();
        keywords.retain(|(name, _)| !OPTIONS.contains(&name.replace('-', "_").as_str()));
        let flags = given::parameters(&self.quantity.setting(link), &keywords, &OPTIONS)?;
        let given = Vec::from_iter(flags.iter().map(|(flag, text)| (*flag, text.as_str())));
        let x = self.option("x", |name| Ok(name.replace('_', "-")))?;
        let (quantity, effort) = (self.quantity, self.effort()?);
        Family::new(&Question { link, quantity, given, x: x.as_deref(), effort })
    }

    fn effort(&self) -> Result<Effort> {
        let number = |text: &str| text.parse().map_err(|_| "allowed is a number".to_owned());
        let frames = self.option("frames", count)?;
        let max_frames = self.option("max_frames", count)?.map(Limit::Frames);
        let max_trials = self.option("max_trials", count)?.map(Limit::Trials);
        if max_frames.is_some() && (frames.is_some() || max_trials.is_some()) {
            return Err(Failure::Usage("max_frames cannot go with frames or max_trials".into()));
        }
        Ok(Effort {
            frames,
            precision: self.option("precision", number)?,
            limit: max_frames.or(max_trials),
            floor: self.option("floor", number)?,
            shard: self.option("shard", shard)?,
            watch: self.option("watch", metric)?,
        })
    }

    fn option<T>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> std::result::Result<T, String>,
    ) -> Result<Option<T>> {
        let found = self.keywords.iter().find(|(own, _)| own.replace('-', "_") == name);
        found.map_or(Ok(None), |(_, given)| given::option(name, given, parse))
    }
}

impl Results {
    fn of(rows: &[Row]) -> Result<Self> {
        let (table, csv) = (Format::Table.text(rows)?, Format::Csv.text(rows)?);
        Ok(Self { table, csv, json: Format::Json.text(rows)? })
    }
}

/// The link called `name` with these `keywords`, to send frames. Its notes are given.
pub fn sender(name: &str, keywords: &Keywords) -> Result<Setting> {
    let mut setting = papers::link(name)?.without_receiver();
    for (flag, text) in given::parameters(&setting, keywords, &[])? {
        setting = setting.with(flag, &text)?;
    }
    setting.notes()?.iter().for_each(|note| note!("{note}"));
    Ok(setting)
}
