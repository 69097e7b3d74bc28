//! The formulas that a link has for its curves, as rows.

use super::{Metric, Row, Sweep};
use crate::Result;
use crate::parameters::Range;

/// The limit is looked for between these values of the swept ratio, in so many halvings.
const SEARCHED_DB: [f64; 2] = [-40.0, 88.0];
const HALVINGS: usize = 9;
/// Near the end of a double's range, a rate has lost its digits.
const LEAST_RATE: f64 = 1e-300;

crate::choices! {
    /// How a formula's value stands to the error rate that a simulation would find.
    pub enum Nature {
        /// It is that rate.
        Exact = "exact",
        /// The rate lies on one side of it, which its name tells.
        Bound = "bound",
        /// No code and no receiver could do better on this channel.
        Limit = "limit",
        /// It rests on an approximation, and may err either way.
        Prediction = "prediction",
    }
}
crate::parameters::stored_as_word!(Nature);

/// Collects a link's formulas at one point, in [`Model::theory`](super::Model::theory), and then
/// those of a whole sweep.
///
/// ```
/// use shared::simulation::{Nature, Sweep};
///
/// let mut params = shared::baseline::Params::default();
/// params.code = shared::baseline::Code::None;
/// let rows = Sweep::over_snr(params, [9.6]).theory()?.rows;
/// assert_eq!(rows[0].theory, Some(Nature::Exact));
/// assert!((rows[0].value - 1e-5).abs() < 1e-6);
/// # Ok::<(), shared::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Theory {
    /// A row for each formula, point, pass and metric. Its `curve` is the formula's nature and
    /// name, as in `bound: union bound`.
    pub rows: Vec<Row>,
    /// What has no formula here, and why; and what the formulas assume.
    pub notes: Vec<String>,
}

impl Theory {
    /// Adds the error rate that the formula called `name` gives for `metric` after `pass`. A value
    /// that says nothing is left out: one that is not between 0 and 1.
    pub fn add(&mut self, nature: Nature, name: &str, pass: usize, metric: Metric, rate: f64) {
        if rate < LEAST_RATE {
            self.note("rates below 1e-300 are left out");
        } else if rate < 1.0 {
            self.push(nature, name, pass, Row::formula("", "", 0.0, metric, rate));
        }
    }

    /// Tells the user why a formula is missing, or what one assumes. Each text is shown once.
    pub fn note(&mut self, text: &str) {
        if !self.notes.iter().any(|known| known == text) {
            self.notes.push(text.into());
        }
    }

    fn push(&mut self, nature: Nature, name: &str, pass: usize, mut row: Row) {
        (row.curve, row.iteration, row.theory) = (format!("{nature}: {name}"), pass, Some(nature));
        self.rows.push(row);
    }
}

impl Row {
    /// Whether it is the limit at whose x a link can begin to work. Its value is then 0.
    #[doc(hidden)]
    pub fn is_threshold(&self) -> bool {
        self.theory == Some(Nature::Limit) && self.value == 0.0
    }
}

impl Sweep {
    /// What the link's formulas say of the sweep, one formula after the other. Nothing is simulated.
    pub fn theory(&self) -> Result<Theory> {
        self.validate()?;
        let mut theory = Theory::default();
        if self.setting.value("side").is_some() {
            theory.note("EXIT curves have no formulas");
            return Ok(theory);
        }
        for &x in &self.xs {
            let first = theory.rows.len();
            self.at(x)?.model().theory(&mut theory)?;
            self.place(x, &mut theory.rows[first..])?;
        }
        if !self.setting.has_own_detector() {
            theory.rows.retain(|row| row.theory == Some(Nature::Limit));
            theory.notes.clear();
            theory.note("only the limits hold for a detector from outside");
        }
        self.add_threshold(&mut theory)?;
        if theory.rows.is_empty() && theory.notes.is_empty() {
            theory.note("no formula gives an error rate at these points");
        }
        let names = Vec::from_iter(theory.rows.iter().map(|row| row.curve.clone()));
        theory.rows.sort_by_cached_key(|row| names.iter().position(|name| *name == row.curve));
        if self.setting.has_own_detector() {
            self.name_early_passes(&mut theory.rows)?;
        }
        Ok(theory)
    }

    /// Adds the pass to the name of a formula that is for one pass alone, unless that is the last.
    fn name_early_passes(&self, rows: &mut [Row]) -> Result<()> {
        let link = self.at(self.xs[self.xs.len() - 1])?.link()?;
        let last = link.measures().iter().map(|measure| measure.iteration).max().unwrap_or(1);
        for formula in rows.chunk_by_mut(|a, b| a.curve == b.curve) {
            let pass = formula[0].iteration;
            if pass < last && formula.iter().all(|row| row.iteration == pass && !row.is_threshold())
            {
                formula.iter_mut().for_each(|row| row.curve += &format!(", pass {pass}"));
            }
        }
        Ok(())
    }

    /// Makes `rows` those of the point at `x`.
    fn place(&self, x: f64, rows: &mut [Row]) -> Result<()> {
        let (paper, params) = (self.setting.paper(), self.at(x)?.flags());
        for row in rows {
            (row.paper, row.params) = (paper.into(), params.clone());
            (row.x_name, row.x) = (self.x_flag.into(), x + 0.0);
        }
        Ok(())
    }

    /// Adds the x at which the channel carries just the link's data rate.
    fn add_threshold(&self, theory: &mut Theory) -> Result<()> {
        let surplus = |x: f64| -> Result<Option<f64>> {
            Ok(self.at(x)?.model().information_per_bit().map(|bits| bits - 1.0))
        };
        if surplus(self.xs[0])?.is_none() {
            return Ok(());
        }
        let flag = self.x_flag;
        if self.range() != Some(Range::Decibels) {
            theory.note("the capacity limit is found only in a sweep over decibels");
            return Ok(());
        }
        let at = |x: f64| surplus(x).map(|surplus| (x, surplus.unwrap_or(-1.0)));
        let [mut low, mut high] = [at(SEARCHED_DB[0])?, at(SEARCHED_DB[1])?];
        if high.1 <= 0.0 || low.1 >= 0.0 {
            let extent = if high.1 <= 0.0 { "every" } else { "no" };
            theory.note(&format!("the capacity limit rules out {extent} --{flag}"));
            return Ok(());
        }
        for _ in 0..HALVINGS {
            let middle = at((low.0 + high.0) / 2.0)?;
            *(if middle.1 < 0.0 { &mut low } else { &mut high }) = middle;
        }
        // Over the quarter of a decibel that is left, the information is a straight line.
        let x = low.0 - low.1 * (high.0 - low.0) / (high.1 - low.1);
        let (x, first) = ((x * 100.0).round() / 100.0, theory.rows.len());
        let is_known = self.setting.declarations().iter().all(|one| {
            !["csi-error", "pilot-db"].contains(&one.flag)
                || self.setting.value(one.flag).is_none_or(|value| value == one.default)
        });
        let name = if is_known { "capacity" } else { "capacity with a known channel" };
        theory.push(Nature::Limit, name, 1, Row::formula("", "", x, Metric::Ber, 0.0));
        self.place(x, &mut theory.rows[first..])
    }
}
