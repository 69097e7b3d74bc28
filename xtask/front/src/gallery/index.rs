//! The gallery's README.md. It follows from the files in the folder alone.

use std::fs;

use shared::report::{Claim, Content, Figure, Mark, Paper, Record, Test, Verdict};

use super::account::Account;
use super::findings::{Findings, escaped, mark_text};
use super::{Gallery, Stored, caption, figures, scoreboard};
use crate::failure::Result;
use crate::papers;

/// Begins every index, by which a later run knows that it may be replaced.
pub(super) const MARK: &str = "<!-- Written by `ofdm-lab figures`: edits here are lost. -->\n";

const EXPLANATION: &str = "\
## How to read a verdict

A claim is a statement from a paper's text. We have the papers' text but not their plots, so a \
verdict refers to the text. Our value is read from the CSV files, with the half-width of its \
95 % interval. Where our curves give only a bound, as when a crossing lies beyond the end of a \
sweep, it is written ≥ or ≤, and its interval has no end on that side. The verdict is computed:

- **Reproduced:** our whole interval meets the test that stands beside our value.
- **Partly:** for a test v ± t, our interval is between t and 3t away from v. A claim with several \
quantities is also \"partly\" if their verdicts differ.
- **Not reproduced:** our interval is further off, or none of it meets a test ≥ v or ≤ v.
- **Undecided:** our interval straddles the line between two verdicts, so another seed might give \
either.

The tests are ours, and so is any number in them that the claim does not state. For decibels that \
the authors read off a plot, t is 0.5 dB if they give a whole number, and 0.2 dB if they give a \
decimal.

- **Depends on the reading:** the text can be read in more than one way, and another reading gives \
another verdict. The other readings follow the claim, each after \"Or\", and are not counted.
- **Excluded by a bound:** no receiver could give what the claim says, under the assumptions that \
stand beside the bound. If the paper's link differs from those, the claim may still be true of it.
- **Fitted:** the paper leaves something open, and we chose it so that this claim comes out. \
Agreement is then no evidence, so the table counts it apart from \"reproduced\" and \"partly\". A \
claim that fails even so counts as not reproduced.
- **Our own findings** hold or do not, by the same rule, and are never counted.

Every curve is a simulation on seed 1 or a stated formula. Bars are 95 % intervals, from the \
scatter between frames. A point without errors is not drawn; the CSV file has its upper bound. \
`ofdm-lab figures PAPER/NAME` makes a figure again.
";

const QUICK_INTRODUCTION: &str = "\
# Figures: a quick look

These curves have every other point and a hundredth of the frames, too few for verdicts on the \
papers' claims. `ofdm-lab figures` makes them at full quality.
";

pub(super) fn text(gallery: &Gallery) -> Result<String> {
    let (mut scores, mut sections) = (Vec::new(), String::new());
    for &paper in papers::all() {
        sections += &format!("\n## {}\n\n{}\n", paper.name(), paper.citation());
        if !paper.caveats().is_empty() {
            sections += &format!("\n{}\n", paper.caveats());
        }
        if !gallery.is_quick() {
            let findings = Findings::read(paper, gallery)?;
            sections += &claims(&findings);
            scores.push((link(paper), findings));
        }
        let figures = figures(paper, gallery.quality)?;
        sections.extend(figures.iter().map(|figure| entry(gallery, paper, figure)));
        sections += &timing_tables(gallery, paper, &figures);
    }
    let opening = if gallery.is_quick() {
        let links: Vec<String> = papers::all().iter().map(|&paper| link(paper)).collect();
        format!("{QUICK_INTRODUCTION}\nPapers: {}.\n", links.join(", "))
    } else {
        format!("# Figures and claims\n\n{}\n{EXPLANATION}", scoreboard::text(&scores))
    };
    Ok(format!("{MARK}\n{opening}{sections}"))
}

fn link(paper: &dyn Paper) -> String {
    format!("[{0}](#{0})", paper.name())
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

fn claims(findings: &Findings) -> String {
    let [mut claims, mut own] = [String::new(), String::new()];
    for (claim, finding) in &findings.claims {
        let text = if claim.is_ours() { &mut own } else { &mut claims };
        *text += &format!("\n#### {}\n\n", escaped(&claim.statement));
        *text += &match finding {
            Ok(finding) => claim_list(claim, &Record::all_of(claim, finding)),
            Err(error) if findings.is_complete => escaped(&format!("No verdict: {error}")) + "\n",
            Err(_) => "No verdict: its figures are not generated.\n".into(),
        };
    }
    let heading = if own.is_empty() { "" } else { "\n### Our own findings, not counted\n" };
    format!("\n### Claims\n{claims}{heading}{own}")
}

/// What follows the statement of `claim`. Its own record leads those of its other readings.
fn claim_list(claim: &Claim, records: &[Record]) -> String {
    let Account { ours, verdict, mark, why, .. } = Account::new(claim, &records[0], records);
    let mut items = with_tests(claim, &ours);
    items.push(format!("Verdict: **{verdict}**. {}", escaped(&why)));
    items.extend([&mark, &claim.note].map(|text| escaped(text)));
    for (other, record) in claim.others.iter().zip(&records[1..]) {
        let Account { statement, ours, verdict, .. } = Account::new(other, record, &[]);
        let mark = mark_text(record.mark);
        // The claim's tests need no repeating.
        let tests = |claim: &Claim| Vec::from_iter(claim.tests.iter().map(|test| test.expect));
        let is_alike = tests(other).iter().all(|test| tests(claim).contains(test));
        let ours =
            if is_alike { escaped(&ours.join("; ")) } else { with_tests(other, &ours).join("; ") };
        let [statement, note] = [&statement, &other.note].map(|text| escaped(text));
        items.push(match other.is_bound() {
            // The claim's mark has said it already.
            true if records[0].mark == Some(Mark::Excluded)
                && record.verdict == Verdict::NotReproduced =>
            {
                note
            }
            true => format!("A bound, {statement}, does not exclude it: {ours}. {note}"),
            false => format!("Or {statement}: *{verdict}*{mark}; {ours}. {note}"),
        });
    }
    items.iter().filter(|item| !item.is_empty()).map(|it| format!("- {}\n", it.trim())).collect()
}

/// The lines of `ours`, each with what we hold that value to.
fn with_tests(claim: &Claim, ours: &[String]) -> Vec<String> {
    let line = |(line, test): (&String, &Test)| {
        escaped(&format!("{line} (our test: {})", format!("{} {}", test.expect, test.unit).trim()))
    };
    ours.iter().zip(&claim.tests).map(line).collect()
}
