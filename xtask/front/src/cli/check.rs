//! `check`: has a curve, a verdict or the number behind it moved?

use std::path::Path;

use shared::report::{Claim, Comparison, Finding, Paper, Quality, Record};
use shared::simulation::Row;

use super::request::paper_names;
use super::run_flags::Threads;
use crate::console::{self, note};
use crate::failure::{Failure, Result};
use crate::files::{self, Output};
use crate::gallery::{Findings, Gallery, Replay, committed, ours, verdict_line};
use crate::papers;
use crate::results::value_text;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The papers to check [default: all]
    #[arg(value_name = "PAPER", value_parser = paper_names())]
    papers: Vec<String>,

    /// Accept today's results: rewrite each crate's reference.csv and, from the figures' data,
    /// its verdicts.csv
    #[arg(long)]
    bless: bool,

    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let papers = papers::select(&args.papers)?;
    let gallery = Gallery::new(None, Quality::Full);
    args.threads.start()?;
    if args.bless {
        let outside =
            || Failure::Usage("--bless rewrites the sources: run it in a checkout".into());
        let root = files::checkout().ok_or_else(outside)?;
        let folder = |name: &str| {
            files::crate_folder(&root, name).ok_or_else(|| {
                Failure::input(&root, format!("no crate of {name} to bless: name the papers here"))
            })
        };
        let folders =
            papers.iter().map(|paper| folder(paper.name())).collect::<Result<Vec<_>>>()?;
        return papers.iter().zip(folders).try_for_each(|(&paper, to)| bless(paper, &gallery, &to));
    }
    let mut failed = Vec::new();
    for paper in papers {
        console::print(&format!("{}\n", paper.name()))?;
        let parts = [
            check_curves(paper)?,
            check_requirements(paper)?,
            check_figures(paper, &gallery)?,
            check_claims(paper, &gallery)?,
        ];
        if parts.contains(&false) {
            failed.push(paper.name());
        }
    }
    if !failed.is_empty() {
        let failed = failed.join(" ");
        return Err(Failure::Run(format!(
            "the check failed. If the change is meant, regenerate the figures and run `check {failed} --bless`"
        )));
    }
    console::print("all checks passed\n")
}

fn print_outcome(passes: bool, text: &str) -> Result<bool> {
    console::print(&format!("  {:6}  {text}\n", if passes { "ok" } else { "FAILED" }))?;
    Ok(passes)
}

/// Prints, for each point, the row that lies furthest from its reference.
fn check_curves(paper: &dyn Paper) -> Result<bool> {
    let comparisons = match paper.regression().run() {
        Ok(comparisons) => comparisons,
        Err(error) => return print_outcome(false, &error.to_string()),
    };
    let mut all_pass = true;
    for point in comparisons.chunk_by(|a, b| a.fresh.params == b.fresh.params) {
        let distance = |comparison: &Comparison| comparison.sigmas().abs();
        let Some(worst) = point.iter().max_by(|a, b| distance(a).total_cmp(&distance(b))) else {
            continue;
        };
        let Row { curve, metric, iteration, .. } = &worst.fresh;
        let (fresh, reference) = (value_text(&worst.fresh), value_text(&worst.reference));
        let sigmas = worst.sigmas();
        let text = format!(
            "{curve}: {metric} of pass {iteration} is {fresh}, reference {reference} ({sigmas:+.1} σ)"
        );
        all_pass &= print_outcome(point.iter().all(Comparison::passes), &text)?;
    }
    Ok(all_pass)
}

fn check_requirements(paper: &dyn Paper) -> Result<bool> {
    let mut all_pass = true;
    for requirement in paper.regression().requirements {
        let outcome = (requirement.test)();
        let found = outcome.as_ref().err().map_or(String::new(), |error| format!(": {error}"));
        all_pass &= print_outcome(outcome.is_ok(), &format!("{}{found}", requirement.label))?;
    }
    Ok(all_pass)
}

/// The verdicts are read from the stored figures, so those must still be what the code gives.
fn check_figures(paper: &dyn Paper, gallery: &Gallery) -> Result<bool> {
    let (mut same, mut all_pass) = (Vec::new(), true);
    for figure in paper.figures(Quality::Full)? {
        match gallery.replay(paper, &figure)? {
            Replay::Nothing => {}
            Replay::Same => same.push(figure.name),
            Replay::Moved(change) => all_pass = print_outcome(false, &change)?,
        }
    }
    let carried = paper.committed_curves();
    if !same.is_empty()
        && !carried.is_empty()
        && carried.lines().ne(committed::text(paper, gallery)?.lines())
    {
        all_pass = print_outcome(
            false,
            &format!("{} does not hold the figures' curves", committed::FILE),
        )?;
    }
    if !same.is_empty() {
        print_outcome(true, &format!("replayed: {}", same.join(", ")))?;
    }
    Ok(all_pass)
}

fn check_claims(paper: &dyn Paper, gallery: &Gallery) -> Result<bool> {
    let findings = Findings::read(paper, gallery)?;
    let mut all_pass = findings.unfit.is_empty();
    for cause in &findings.unfit {
        print_outcome(false, cause)?;
    }
    if !findings.has_data {
        let folder = gallery.folder().display();
        console::print(&format!("  claims not checked: no figure data in {folder}\n"))?;
        return Ok(all_pass);
    }
    let blessed = Record::from_csv(paper.regression().verdicts_csv)?;
    for (claim, finding) in &findings.claims {
        let statement = &claim.statement;
        match finding {
            Ok(finding) => all_pass &= check_claim(claim, finding, &blessed)?,
            Err(error) if findings.is_complete => {
                all_pass &= print_outcome(false, &format!("{statement}: {error}"))?
            }
            Err(_) => console::print(&format!("  {:6}  not generated: {statement}\n", "-"))?,
        }
    }
    for record in &blessed {
        if !findings.claims.iter().any(|(claim, _)| record.is_still_made_by(claim)) {
            let name = format!("{} {}", record.claim, record.other_reading);
            all_pass &= print_outcome(false, &format!("dropped: {}", name.trim_end()))?;
        }
    }
    Ok(all_pass)
}

/// Prints the verdict and its numbers under each reading of the paper, with whatever has moved.
fn check_claim(claim: &Claim, finding: &Finding, blessed: &[Record]) -> Result<bool> {
    let mut all_pass = true;
    let cases = std::iter::once(claim).chain(&claim.others);
    for (case, record) in cases.zip(Record::all_of(claim, finding)) {
        let change = record.change_from(blessed, &case.tests);
        let mut text = verdict_line(claim, &record);
        for (test, &reading) in case.tests.iter().zip(&record.readings) {
            let (quantity, ours) = (&test.quantity, ours(reading, test.unit));
            text += &format!("\n{:30}{quantity}: {ours} (our test: {})", "", test.expect);
        }
        text.extend(change.iter().map(|change| format!("\n{:10}{change}", "")));
        all_pass &= print_outcome(change.is_none(), &text)?;
    }
    Ok(all_pass)
}

fn bless(paper: &dyn Paper, gallery: &Gallery, folder: &Path) -> Result<()> {
    let reference = Output::prepare(&folder.join("reference.csv"))?;
    reference.write(&Row::to_csv(&paper.regression().bless()?)?)?;
    note!("wrote {}", reference.path().display());

    let findings = Findings::read(paper, gallery)?;
    findings.unfit.iter().for_each(|cause| note!("{cause}"));
    if !findings.has_data {
        note!("kept the verdicts of {}: its figures have not been generated", paper.name());
        return Ok(());
    }
    let curves = folder.join(committed::FILE);
    if findings.is_complete && curves.exists() {
        Output::prepare(&curves)?.write(&committed::text(paper, gallery)?)?;
        note!("wrote {}", curves.display());
    }
    let blessed = Record::from_csv(paper.regression().verdicts_csv)?;
    let mut records = Vec::new();
    for (claim, finding) in &findings.claims {
        match finding {
            Ok(finding) => records.extend(Record::all_of(claim, finding)),
            Err(error) if findings.is_complete => {
                return Err(Failure::Run(format!("cannot judge '{}': {error}", claim.statement)));
            }
            Err(error) => {
                note!("kept the verdict of '{}': {error}", claim.statement);
                records.extend(blessed.iter().filter(|old| old.is_still_made_by(claim)).cloned());
            }
        }
    }
    let verdicts = Output::prepare(&folder.join("verdicts.csv"))?;
    verdicts.write(&Record::to_csv(&records)?)?;
    note!("wrote {}", verdicts.path().display());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gallery;
    use crate::run::{Checkpoint, ProgressDisplay, Runner};
    use shared::baseline::Params;
    use shared::report::{CheckPoint, Content, Curve, Expect, Figure, Regression, Style};
    use shared::simulation::{Setting, StopRule, Sweep};

    /// A paper whose one claim holds: the baseline errs often at 0 dB.
    #[derive(Default)]
    struct Toy {
        reference: &'static str,
        verdicts: &'static str,
    }

    fn sweep() -> Sweep {
        Sweep::over_snr(Params::default(), [0.0]).until(StopRule::frames(16))
    }

    impl Paper for Toy {
        fn defaults(&self) -> Setting {
            Params::default().into()
        }

        fn citation(&self) -> &'static str {
            ""
        }

        fn caveats(&self) -> &'static str {
            ""
        }

        fn figures(&self, _: Quality) -> shared::Result<Vec<Figure>> {
            let curves = vec![Curve::simulated("coded", Style::paper(0), sweep())];
            Ok(vec![Figure::new("evidence", "", "", Content::Evidence(curves))])
        }

        fn claims(&self) -> shared::Result<Vec<Claim>> {
            let claim = Claim::new("-1 dB or not, it errs");
            Ok(vec![
                claim.test("BER", "", Expect::AtLeast(0.01), |data| data.trace(&sweep())?.at(0.0)),
            ])
        }

        fn regression(&self) -> Regression {
            let point = CheckPoint::new("coded", sweep().at(0.0).unwrap(), 32);
            Regression::new(vec![point], self.reference, self.verdicts)
                .requiring("holds", || Ok(()))
                .requiring("never holds", || Err(shared::Error::Data("it did not".into())))
        }
    }

    #[test]
    fn what_was_blessed_passes_and_any_change_fails() {
        let folder = tempfile::tempdir().unwrap();
        let gallery = Gallery::new(Some(folder.path().into()), Quality::Full);
        let (toy, figure) =
            (Toy::default(), Toy::default().figures(Quality::Full).unwrap().remove(0));
        assert!(!check_curves(&toy).unwrap(), "there is no reference yet");
        assert!(check_claims(&toy, &gallery).unwrap(), "there is no data to judge yet");

        let mut runner = Runner::new(Checkpoint::in_memory(), ProgressDisplay::by_sweep(1));
        gallery.prepare(&toy, &figure, false).unwrap();
        gallery
            .write_data(&toy, &figure, &gallery::simulate(&figure, 1, &mut runner).unwrap())
            .unwrap();
        assert!(!check_claims(&toy, &gallery).unwrap(), "there is no verdict yet");

        assert!(check_figures(&toy, &gallery).unwrap());
        // Counts that are sound in themselves, but not those of the seed that they name.
        let file = folder.path().join("baseline/evidence.csv");
        let text = std::fs::read_to_string(&file).unwrap();
        let mut other = gallery::simulate(&figure, 2, &mut runner).unwrap();
        other[0].seed = 1;
        gallery.write_data(&toy, &figure, &other).unwrap();
        assert!(!check_figures(&toy, &gallery).unwrap());
        std::fs::write(&file, text).unwrap();

        bless(&toy, &gallery, folder.path()).unwrap();
        let read = |name| &*std::fs::read_to_string(folder.path().join(name)).unwrap().leak();
        let toy = Toy { reference: read("reference.csv"), verdicts: read("verdicts.csv") };
        assert!(check_curves(&toy).unwrap() && check_claims(&toy, &gallery).unwrap());

        let mut moved = Row::from_csv(toy.reference).unwrap();
        moved[0].value *= 2.0;
        let reference = Row::to_csv(&moved).unwrap().leak();
        let changed =
            Toy { reference, verdicts: toy.verdicts.replace(",reproduced", ",partly").leak() };
        assert!(!check_curves(&changed).unwrap() && !check_claims(&changed, &gallery).unwrap());

        let dropped = format!("{}Another claim,partly,,,,\n", toy.verdicts).leak();
        assert!(!check_claims(&Toy { verdicts: dropped, ..toy }, &gallery).unwrap());
    }

    #[test]
    fn one_requirement_that_fails_is_enough() {
        assert!(!check_requirements(&Toy::default()).unwrap());
    }
}
