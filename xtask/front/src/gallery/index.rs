//! The gallery's README.md. It follows from the files in the folder alone.

use std::fs;

use shared::report::{Claim, Content, Figure, Finding, Paper};

use super::{Findings, Gallery, Stored, caption, figures, ours};
use crate::failure::Result;
use crate::papers;

/// Begins every index, by which a later run knows that it may be replaced.
pub(super) const MARK: &str = "<!-- Written by `ofdm-lab figures`: edits here are lost. -->\n";

const FULL_INTRODUCTION: &str = "\
# Figures and claims

Every curve is a simulation on seed 1 or a stated formula. Bars are 95 % intervals, from the \
scatter between frames. A point without errors is not drawn; the CSV file has its upper bound. \
`ofdm-lab figures PAPER/NAME` makes a figure again.

A claim is a statement from a paper's text. We have the papers' text but not their plots, so a \
verdict refers to the text. Our value is read from the CSV files, with the half-width of its \
95 % interval, and the verdict is computed:

| The paper's value | reproduced | partly | not reproduced |
|---|---|---|---|
| v ± t | ours is within t of v | within 3t | further off |
| ≥ v or ≤ v | our whole interval meets it | a part of it does | none of it does |

The tolerance t is ours. For decibels that the authors read off a plot it is 0.5 dB if they \
give a whole number, and 0.2 dB if they give a decimal. A claim with several quantities has the \
verdict that they all agree on, or else \"partly\".
";

const QUICK_INTRODUCTION: &str = "\
# Figures: a quick look

These curves have every other point and a hundredth of the frames, too few for verdicts on the \
papers' claims. `ofdm-lab figures` makes them at full quality.
";

pub(super) fn text(gallery: &Gallery) -> Result<String> {
    let introduction = if gallery.is_quick() { QUICK_INTRODUCTION } else { FULL_INTRODUCTION };
    let links: Vec<String> =
        papers::all().iter().map(|paper| format!("[{0}](#{0})", paper.name())).collect();
    let mut text = format!("{MARK}\n{introduction}\nPapers: {}.\n", links.join(", "));
    for &paper in papers::all() {
        text += &format!("\n## {}\n\n{}\n", paper.name(), paper.citation());
        if !paper.caveats().is_empty() {
            text += &format!("\n{}\n", paper.caveats());
        }
        if !gallery.is_quick() {
            text += &claims_table(&Findings::read(paper, gallery)?);
        }
        let figures = figures(paper, gallery.quality)?;
        text.extend(figures.iter().map(|figure| entry(gallery, paper, figure)));
        text += &timing_tables(gallery, paper, &figures);
    }
    Ok(text)
}

fn entry(gallery: &Gallery, paper: &dyn Paper, figure: &Figure) -> String {
    let stem = format!("{}/{}", paper.name(), figure.name);
    let has = |ending| gallery.path(paper, figure, ending).exists();
    let is_drawn = !matches!(figure.content, Content::Evidence(_));
    let body = match gallery.load(paper, figure) {
        Stored::Unfit(_) => format!("`{stem}`: not generated with today's settings."),
        Stored::Rows(_) if !is_drawn => {
            format!("Read by the claims, not drawn: [{stem}.csv]({stem}.csv)")
        }
        Stored::Rows(_) if has("svg") => shown(&stem, has("csv")),
        _ => format!("`{stem}`: not generated."),
    };
    format!("\n### {}\n\n{body}\n", escaped(&caption(figure)))
}

fn shown(stem: &str, has_data: bool) -> String {
    let data = if has_data { format!("\n\nData: [{stem}.csv]({stem}.csv)") } else { String::new() };
    format!("![{stem}]({stem}.svg){data}")
}

/// The tables that `bench` has put beside the figures.
fn timing_tables(gallery: &Gallery, paper: &dyn Paper, figures: &[Figure]) -> String {
    let folder = gallery.folder.join(paper.name());
    let files = fs::read_dir(&folder).into_iter().flatten().flatten();
    let mut names: Vec<String> = files
        .filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".svg")?.into()))
        .collect();
    names.retain(|name| {
        name.starts_with("table") && figures.iter().all(|figure| figure.name != name)
    });
    names.sort();
    let entry = |name: &String| {
        let body =
            shown(&format!("{}/{name}", paper.name()), folder.join(format!("{name}.csv")).exists());
        format!("\n### Run times, measured by `ofdm-lab bench`\n\n{body}\n")
    };
    names.iter().map(entry).collect()
}

fn claims_table(findings: &Findings) -> String {
    let mut text = String::from(
        "\n### Claims\n\n| Statement | Quantity | Paper | Ours | Verdict | Notes |\n|---|---|---|---|---|---|\n",
    );
    for (claim, finding) in &findings.claims {
        let verdict = match finding {
            Ok(finding) => format!("**{}**", finding.verdict),
            Err(error) if findings.is_complete => escaped(&format!("no verdict: {error}")),
            Err(_) => "not generated".into(),
        };
        text += &claim_rows(claim, finding.as_ref().ok(), verdict);
    }
    text
}

/// A row for each quantity. The first also carries statement, verdict and note.
fn claim_rows(claim: &Claim, finding: Option<&Finding>, verdict: String) -> String {
    let mut once = Some([escaped(&claim.statement), verdict, escaped(&claim.note)]);
    let rows = claim.tests.iter().enumerate().map(|(index, test)| {
        let [statement, verdict, note] = once.take().unwrap_or_default();
        let paper = format!("{} {}", test.expect, test.unit);
        let ours =
            finding.map_or(String::new(), |finding| ours(finding.readings[index], test.unit));
        let [quantity, paper, ours] = [&test.quantity, &paper, &ours].map(|cell| escaped(cell));
        format!("| {statement} | {quantity} | {paper} | {ours} | {verdict} | {note} |\n")
    });
    rows.collect()
}

/// Text that stays in its cell and is not taken for HTML or emphasis. Code spans still work.
fn escaped(text: &str) -> String {
    let parts = text.trim().split('`').enumerate().map(|(index, part)| match index % 2 {
        0 => part.replace('<', "&lt;").replace('*', "\\*"),
        _ => part.into(),
    });
    parts.collect::<Vec<_>>().join("`").replace('|', "\\|").replace('\n', " ")
}
