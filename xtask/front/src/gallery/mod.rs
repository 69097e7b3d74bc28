//! The folder of figures: a folder a paper, an SVG and a CSV a figure, and an index.

mod account;
pub(crate) mod committed;
mod data;
mod findings;
mod index;
mod picture;
mod replay;
mod scoreboard;

use std::fs;
use std::path::{Path, PathBuf};

use shared::report::{Content, Curve, Figure, Paper, Quality, Source};
use shared::simulation::Row;

pub(crate) use account::Account;
pub(crate) use data::{panel_rows, simulate};
pub(crate) use findings::{Findings, ours, verdict_line};
pub(crate) use picture::picture;

use crate::draw::Heading;
use crate::failure::{Failure, Result};
use crate::files::{self, Output};

/// The seed of every figure.
pub(crate) const SEED: u64 = 1;
/// Ends every file that `--quick` draws, by which a later run knows that it may be replaced.
const QUICK_MARK: &str = "<!-- A quick look by `ofdm-lab figures`, not for citing. -->\n";

/// A folder of figures of one quality.
pub(crate) struct Gallery {
    folder: PathBuf,
    quality: Quality,
}

/// What a gallery holds of a figure's data.
pub(crate) enum Stored {
    /// Its rows; none if it has no curves.
    Rows(Vec<Row>),
    /// It has no CSV file.
    Missing,
    /// Why its CSV file does not fit the figure as it is now.
    Unfit(String),
}

/// What comes of computing a figure's stored numbers again.
pub(crate) enum Replay {
    /// It has none.
    Nothing,
    Same,
    /// Which of them has moved, and how.
    Moved(String),
}

impl Gallery {
    /// The gallery in `folder`, or else in the usual place for its quality.
    pub(crate) fn new(folder: Option<PathBuf>, quality: Quality) -> Self {
        let usual = || match (files::checkout(), quality) {
            (Some(root), Quality::Quick) => root.join("target").join("quick-figures"),
            (Some(root), _) => root.join("figures"),
            (None, Quality::Quick) => "quick-figures".into(),
            (None, _) => "figures".into(),
        };
        Self { folder: folder.unwrap_or_else(usual), quality }
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn index_path(&self) -> PathBuf {
        self.folder.join("README.md")
    }

    /// Makes the folder, and checks that the index can be written over nothing but its like.
    pub(crate) fn prepare_index(&self, force: bool) -> Result<()> {
        fs::create_dir_all(&self.folder).map_err(|error| Failure::output(&self.folder, error))?;
        let file = Output::prepare(&self.index_path())?;
        if force || file.is_vacant() {
            return Ok(());
        }
        if !contains(file.path(), index::MARK) {
            return Err(file.occupied("was not written by `figures`"));
        }
        if self.is_quick() && !contains(file.path(), QUICK_MARK) {
            return Err(file.occupied("is the index of full-quality figures"));
        }
        Ok(())
    }

    /// Checks that the figure's files can be written, and that a quick run spares better ones.
    pub(crate) fn prepare(&self, paper: &dyn Paper, figure: &Figure, force: bool) -> Result<()> {
        let folder = self.folder.join(paper.name());
        fs::create_dir_all(&folder).map_err(|error| Failure::output(&folder, error))?;
        let svg = Output::prepare(&self.path(paper, figure, "svg"))?;
        let csv = Output::prepare(&self.path(paper, figure, "csv"))?;
        if force || !self.is_quick() || contains(svg.path(), QUICK_MARK) {
            return Ok(());
        }
        if !svg.is_vacant() {
            return Err(svg.occupied("is of full quality"));
        }
        if matches!(self.load(paper, figure), Stored::Unfit(_))
            && !contains(&self.index_path(), QUICK_MARK)
        {
            return Err(csv.occupied("is not from a quick run"));
        }
        Ok(())
    }

    /// Writes the figure's CSV file, if it has one.
    pub(crate) fn write_data(
        &self,
        paper: &dyn Paper,
        figure: &Figure,
        rows: &[Row],
    ) -> Result<()> {
        let Some(text) = data::csv(figure, rows)? else { return Ok(()) };
        Output::prepare(&self.path(paper, figure, "csv"))?.write(&text)
    }

    /// Writes the figure's SVG file, if it has one.
    pub(crate) fn write_picture(
        &self,
        paper: &dyn Paper,
        figure: &Figure,
        rows: &[Row],
    ) -> Result<()> {
        let is_rough = self.is_quick() && !rows.is_empty();
        let quick = if is_rough { " (quick look: few frames)" } else { "" };
        let mut heading = heading(paper, figure);
        heading.title += quick;
        let named = |failure| Failure::Run(format!("{}/{}: {failure}", paper.name(), figure.name));
        let Some(svg) = picture(&heading, figure, rows).map_err(named)? else { return Ok(()) };
        Output::prepare(&self.path(paper, figure, "svg"))?.write(&self.marked(svg))
    }

    /// Writes the index of all papers, from the files that are there.
    pub(crate) fn write_index(&self) -> Result<()> {
        Output::prepare(&self.index_path())?.write(&self.marked(index::text(self)?))
    }

    /// Reads back what [`write_data`](Self::write_data) wrote for a figure with curves.
    pub(crate) fn load(&self, paper: &dyn Paper, figure: &Figure) -> Stored {
        let path = self.path(paper, figure, "csv");
        if figure.curves().is_empty() {
            return Stored::Rows(Vec::new());
        }
        if !path.exists() {
            return Stored::Missing;
        }
        match files::read_results(&path) {
            Err(failure) => Stored::Unfit(failure.to_string()),
            Ok(rows) => match data::misfit(figure, &rows) {
                Some(cause) => Stored::Unfit(format!("{} is out of date: {cause}", path.display())),
                None => Stored::Rows(rows),
            },
        }
    }

    /// Whether today's code gives the figure's stored numbers. Without a file that
    /// [fits](Stored::Unfit) there is nothing to compare.
    pub(crate) fn replay(&self, paper: &dyn Paper, figure: &Figure) -> Result<Replay> {
        let path = self.path(paper, figure, "csv");
        let change = match (self.load(paper, figure), fs::read_to_string(&path)) {
            (Stored::Rows(rows), _) if !rows.is_empty() => replay::moved_curve(figure, &rows)?,
            (Stored::Rows(_), Ok(text)) => {
                replay::has_other_cells(figure, &text)?.then(|| "it has other cells".into())
            }
            _ => return Ok(Replay::Nothing),
        };
        Ok(change
            .map_or(Replay::Same, |change| Replay::Moved(format!("{}: {change}", path.display()))))
    }

    fn is_quick(&self) -> bool {
        self.quality == Quality::Quick
    }

    fn marked(&self, text: String) -> String {
        if self.is_quick() { text + QUICK_MARK } else { text }
    }

    fn path(&self, paper: &dyn Paper, figure: &Figure, ending: &str) -> PathBuf {
        self.folder.join(paper.name()).join(format!("{}.{ending}", figure.name))
    }
}

/// The paper's figures as they are run at `quality`.
pub(crate) fn figures(paper: &dyn Paper, quality: Quality) -> Result<Vec<Figure>> {
    let mut figures = paper.figures(quality)?;
    for figure in figures.iter_mut().filter(|_| quality == Quality::Quick) {
        match &mut figure.content {
            Content::Chart(panels) => {
                panels.iter_mut().flat_map(|panel| &mut panel.curves).for_each(draft)
            }
            Content::Evidence(curves) => curves.iter_mut().for_each(draft),
            _ => {}
        }
    }
    Ok(figures)
}

fn draft(curve: &mut Curve) {
    if let Source::Sweep(sweep) | Source::Mirrored(sweep) | Source::Staircase(sweep) =
        &mut curve.source
    {
        *sweep = sweep.draft();
    }
}

/// The figure's number in the paper, and its title.
pub(crate) fn caption(figure: &Figure) -> String {
    format!("{}: {}", number(figure.name), figure.title)
}

/// What stands above the figure.
pub(crate) fn heading(paper: &dyn Paper, figure: &Figure) -> Heading {
    let settings = format!("{}\n{}", credit(paper, figure), figure.settings);
    Heading { title: figure.title.clone(), settings }
}

/// Says whose work the figure follows, so that it can be shown without the gallery around it.
fn credit(paper: &dyn Paper, figure: &Figure) -> String {
    // A citation may end in a remark, in brackets, on what is unconfirmed.
    let citation = paper.citation();
    let remark = citation.rsplit_once(" (").filter(|(_, remark)| remark.contains("unconfirmed"));
    let source = remark.map_or(citation, |(source, _)| source);
    match number(figure.name).as_str() {
        "extra" => format!("Our addition to {source}"),
        number => format!("Our version of {number} in {source}"),
    }
}

/// "Fig. 3" for `fig03`, "Table 1" for `table1`, and "extra" for any other name.
pub(crate) fn number(name: &str) -> String {
    let numbered = |prefix, word| {
        let number = name.strip_prefix(prefix)?;
        let digits = number.strip_suffix(|part: char| part.is_ascii_lowercase()).unwrap_or(number);
        digits.parse::<u8>().ok().map(|_| format!("{word} {}", number.trim_start_matches('0')))
    };
    numbered("fig", "Fig.").or_else(|| numbered("table", "Table")).unwrap_or_else(|| "extra".into())
}

fn contains(path: &Path, mark: &str) -> bool {
    fs::read_to_string(path).is_ok_and(|text| text.contains(mark.trim_end()))
}

#[cfg(test)]
mod tests {
    use super::number;

    #[test]
    fn names_give_the_numbers_of_the_paper() {
        let names = ["fig03", "fig10", "fig04b", "table1", "fig06-frame", "additions"];
        assert_eq!(
            names.map(number),
            ["Fig. 3", "Fig. 10", "Fig. 4b", "Table 1", "extra", "extra"]
        );
    }
}
