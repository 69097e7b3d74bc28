//! `check`: has a curve or a verdict moved?

use std::path::Path;

use shared::report::{Comparison, Paper, Quality, Table};
use shared::simulation::Row;

use super::request::paper_names;
use super::run_flags::Threads;
use crate::console::{self, note};
use crate::failure::{Failure, Result};
use crate::files::{self, Output};
use crate::gallery::{Findings, Gallery, ours};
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
        let curves_hold = check_curves(paper)?;
        if !(check_claims(paper, &gallery)? && curves_hold) {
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
    let regression = paper.regression();
    for (claim, finding) in &findings.claims {
        let statement = &claim.statement;
        match finding {
            Ok(finding) => {
                let blessed = regression.blessed_verdict(claim)?;
                let was = match blessed {
                    Some(verdict) if verdict == finding.verdict => String::new(),
                    Some(verdict) => format!(" (was: {verdict})"),
                    None => " (not in verdicts.csv)".into(),
                };
                let mut text = format!("{}{was}: {statement}", finding.verdict);
                for (test, &reading) in claim.tests.iter().zip(&finding.readings) {
                    let (quantity, expect) = (&test.quantity, test.expect);
                    text += &format!(
                        "\n{:12}{quantity}: paper {expect}, ours {}",
                        "",
                        ours(reading, test.unit)
                    );
                }
                all_pass &= print_outcome(was.is_empty(), &text)?;
            }
            Err(error) if findings.is_complete => {
                all_pass &= print_outcome(false, &format!("{statement}: {error}"))?
            }
            Err(_) => console::print(&format!("  {:6}  not generated: {statement}\n", "-"))?,
        }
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
    let mut table = Table::new(["claim", "verdict"]);
    for (claim, finding) in &findings.claims {
        let verdict = match finding {
            Ok(finding) => Some(finding.verdict),
            Err(error) if findings.is_complete => {
                return Err(Failure::Run(format!("cannot judge '{}': {error}", claim.statement)));
            }
            Err(error) => {
                note!("kept the verdict of '{}': {error}", claim.statement);
                paper.regression().blessed_verdict(claim)?
            }
        };
        table
            .rows
            .extend(verdict.map(|verdict| vec![claim.statement.clone(), verdict.to_string()]));
    }
    let verdicts = Output::prepare(&folder.join("verdicts.csv"))?;
    verdicts.write(&table.to_csv()?)?;
    note!("wrote {}", verdicts.path().display());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gallery;
    use crate::run::{Checkpoint, Meter, Runner};
    use shared::baseline::Params;
    use shared::report::{CheckPoint, Claim, Content, Curve, Expect, Figure, Regression, Style};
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

        let mut runner = Runner::new(Checkpoint::in_memory(), Meter::by_sweep(1));
        gallery.prepare(&toy, &figure, false).unwrap();
        gallery
            .write_data(&toy, &figure, &gallery::simulate(&figure, 1, &mut runner).unwrap())
            .unwrap();
        assert!(!check_claims(&toy, &gallery).unwrap(), "there is no verdict yet");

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
    }
}
