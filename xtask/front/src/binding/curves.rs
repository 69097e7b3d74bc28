//! `compare` and `plot` for Python.

use std::path::PathBuf;
use std::slice::from_ref;

use shared::report::Table;
use shared::simulation::{Metric, Row};

use super::given::{Given, option};
use crate::cli::run_flags::{label, metric};
use crate::cli::{compare, plot};
use crate::failure::{Failure, Result};
use crate::files;
use crate::results::{Gains, Input, Inputs, Source};

/// Where some curves are.
pub enum Curve {
    /// In a result, which is held as the text of its CSV file.
    Result(String),
    /// In a result file or a curve file.
    File(PathBuf),
}

/// The curves of a request, and which of them are wanted.
pub struct Curves {
    /// Where they are.
    pub sources: Vec<Curve>,
    /// The metric to take.
    pub metric: Given,
    /// The passes to take.
    pub passes: Given,
    /// The columns of the curve files.
    pub columns: Given,
}

/// How a picture is to look. The fields are the flags of `plot`.
pub struct Look {
    /// A paper's figure to draw on.
    pub onto: Given,
    /// The panels of it to draw.
    pub panel: Given,
    /// Texts of which a curve's label must hold one.
    pub only: Given,
    /// Texts of which it must hold none.
    pub without: Given,
    /// The two ends of the x axis.
    pub x_range: Given,
    /// Those of the y axis.
    pub y_range: Given,
    /// What stands above the picture.
    pub title: Given,
    /// Whether it is for a slide.
    pub slide: Given,
}

impl Curves {
    /// What `compare` prints for the error rate `at`, and the cells of its CSV file.
    pub fn compare(&self, at: &Given) -> Result<(String, Table)> {
        let rate = option("at", at, compare::rate)?;
        let rate = rate.ok_or_else(|| shared::Error::value("at", "None", "an error rate"))?;
        self.check_any()?;
        let gains = Gains::new(&self.read(None)?, rate)?;
        Ok((gains.table(), gains.cells()))
    }

    /// What `plot` draws.
    pub fn plot(&self, look: &Look) -> Result<String> {
        let labels = |name, given: &Given| -> Result<Vec<String>> {
            let texts = if let Given::List(texts) = given { texts } else { from_ref(given) };
            texts.iter().filter_map(|text| option(name, text, label).transpose()).collect()
        };
        if look.panel != Given::Nothing && look.onto == Given::Nothing {
            return Err(Failure::Usage("panel picks from a figure: give onto too".into()));
        }
        let look = plot::Look {
            title: option("title", &look.title, label)?,
            onto: option("onto", &look.onto, any_text)?,
            panel: option("panel", &look.panel, any_text)?,
            only: labels("only", &look.only)?,
            without: labels("without", &look.without)?,
            x_range: option("x_range", &look.x_range, plot::range)?,
            y_range: option("y_range", &look.y_range, plot::range)?,
            slide: option("slide", &look.slide, truth)?.unwrap_or(false),
        };
        if look.onto.is_none() {
            self.check_any()?;
        }
        look.draw(|usual| self.read(usual))
    }

    fn check_any(&self) -> Result<()> {
        if self.sources.is_empty() {
            return Err(Failure::Usage("give one result or file at least".into()));
        }
        Ok(())
    }

    fn read(&self, usual: Option<Metric>) -> Result<Inputs> {
        let mut inputs = Vec::new();
        for (number, source) in (1..).zip(&self.sources) {
            match source {
                Curve::Result(csv) => {
                    let (name, rows) = (format!("result {number}"), Row::from_csv(csv)?);
                    if rows.is_empty() {
                        return Err(Failure::Usage(format!("{name} has no points")));
                    }
                    inputs.push(Input::Rows(Source { name, rows }));
                }
                Curve::File(path) => {
                    inputs.extend(files::expanded(from_ref(path)).into_iter().map(Input::File));
                }
            }
        }
        let passes = option("passes", &self.passes, |list| {
            let passes = list.split(',').map(|pass| pass.parse().ok()).collect::<Option<Vec<_>>>();
            passes.ok_or("allowed are the numbers of passes, such as [1, 4]".into())
        })?;
        let metric = option("metric", &self.metric, metric)?.or(usual);
        let columns = option("columns", &self.columns, any_text)?;
        Inputs::read(inputs, columns.as_slice(), metric, &passes.unwrap_or_default())
    }
}

fn truth(text: &str) -> std::result::Result<bool, String> {
    text.to_lowercase().parse().map_err(|_| "allowed are True and False".into())
}

fn any_text(text: &str) -> std::result::Result<String, String> {
    Ok(text.into())
}
