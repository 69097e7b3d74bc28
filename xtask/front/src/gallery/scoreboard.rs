//! What opens the index: each paper's claims counted, and its main shortfall.

use shared::report::{Claim, Finding, Mark, Record, Verdict};

use super::account::Account;
use super::findings::{Findings, escaped, mark_text};

const OPENING: &str = "\
This table counts each paper's claims by our verdict on whether they reproduce. The claims and the \
figures follow, paper by paper.

| Paper | Yes | Partly | No | Undecided | Fitted |
|---|--:|--:|--:|--:|--:|
";

/// The table of `papers`, each of which comes with a link to it, and the list below that.
pub(super) fn text(papers: &[(String, Findings)]) -> String {
    let (mut table, mut list) = (String::new(), String::new());
    for (link, findings) in papers {
        let (counts, summary) = score(findings);
        table += &format!("| {link} | {} |\n", counts.join(" | "));
        list += &format!("- {link}: {}\n", escaped(&summary));
    }
    format!("{OPENING}{table}\n{list}")
}

/// A paper's counts, and a few sentences on it.
fn score(findings: &Findings) -> ([String; 5], String) {
    let claims = findings.claims.iter().filter(|(claim, _)| !claim.is_ours());
    let judged: Vec<(&Claim, &Finding)> =
        claims.clone().filter_map(|(claim, found)| Some((claim, found.as_ref().ok()?))).collect();
    let count = |counts: &dyn Fn(&Finding) -> bool| {
        judged.iter().filter(|(_, finding)| counts(finding)).count().to_string()
    };
    let with = |verdict| count(&|finding| finding.verdict == verdict && !agrees_by_fit(finding));
    let total = claims.count();
    let counts = [
        with(Verdict::Reproduced),
        with(Verdict::Partly),
        with(Verdict::NotReproduced),
        with(Verdict::Undecided),
        count(&agrees_by_fit),
    ];
    let open = count(&|finding| finding.mark == Some(Mark::OneReading));
    let summary = match total - judged.len() {
        0 => main_shortfall(&judged),
        missing => format!("No verdict yet on {missing} of them."),
    };
    (counts, format!("The verdict depends on the reading for {open} of {total} claims. {summary}"))
}

/// Such agreement is no evidence for the claim.
fn agrees_by_fit(finding: &Finding) -> bool {
    finding.mark == Some(Mark::Fitted)
        && matches!(finding.verdict, Verdict::Reproduced | Verdict::Partly)
}

fn falls_short(finding: &Finding) -> bool {
    matches!(finding.verdict, Verdict::Partly | Verdict::NotReproduced)
}

/// Of the claims that fall short, the first that has a cause, or else the first of the worst.
fn main_shortfall(judged: &[(&Claim, &Finding)]) -> String {
    let main =
        judged.iter().filter(|(_, finding)| falls_short(finding)).min_by_key(|(claim, finding)| {
            (claim.cause.is_empty(), finding.verdict != Verdict::NotReproduced)
        });
    let Some((claim, finding)) = main else { return "None falls short.".into() };
    let records = Record::all_of(claim, finding);
    let Account { statement, ours, verdict, why, .. } = Account::new(claim, &records[0], &records);
    let tests = claim.tests.iter().zip(&finding.readings).zip(&ours);
    let worst = tests.max_by_key(|&((test, &reading), _)| {
        Verdict::on([(test.expect, reading)]).filter(|&verdict| verdict != Verdict::Undecided)
    });
    let (ours, mark) = (worst.map_or("", |(_, line)| line), mark_text(finding.mark));
    format!("The main shortfall is \"{statement}\" (our {ours}): {verdict}{mark}. {why}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use shared::report::{Data, Expect, Reading};

    fn gain(claim: Claim, ours: f64) -> Claim {
        claim.test("gain", "dB", Expect::about_db(3.0), move |_| Ok(Reading::new(ours, 0.1)))
    }

    fn row(claims: Vec<Claim>) -> ([String; 5], String) {
        let judge = |claim: Claim| {
            let finding = claim.evaluate(&Data::default());
            (claim, finding)
        };
        let claims = claims.into_iter().map(judge).collect();
        score(&Findings { claims, has_data: true, is_complete: true, unfit: Vec::new() })
    }

    #[test]
    fn fits_and_our_own_findings_do_not_count_for_the_paper() {
        let claim = |ours| gain(Claim::new("A"), ours);
        let row = row(vec![
            claim(3.0).because("No longer true."),
            claim(3.0).or(claim(9.0)),
            claim(3.0).fitted(),
            claim(4.0).fitted(),
            claim(9.0).fitted(),
            claim(3.5),
            gain(Claim::new("B"), 4.0).because("Fading."),
            gain(Claim::ours("C"), 3.0),
        ]);
        assert_eq!(row.0, ["2", "1", "1", "1", "2"]);
        assert_eq!(
            row.1,
            "The verdict depends on the reading for 1 of 7 claims. The main shortfall is \"B\" \
             (our gain: 4.00 ± 0.10 dB): partly. Fading."
        );
    }

    #[test]
    fn a_claim_without_a_verdict_is_not_passed_over() {
        assert!(row(vec![Claim::new("untested")]).1.ends_with("No verdict yet on 1 of them."));
    }
}
