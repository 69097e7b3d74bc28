//! What opens the index: each paper's claims counted, and those that fall short.

use shared::report::{Claim, Finding, Mark, Verdict};

use super::findings::{Findings, escaped};

const OPENING: &str = "\
This table counts each paper's claims by our verdict on whether they reproduce. The claims and the \
figures follow, paper by paper. A claim that falls short is *unexplained* as long as no bound \
excludes it and no other reading reproduces it, even if we give a likely cause.

| Paper | Yes | Partly | No | Undecided | Fitted |
|---|--:|--:|--:|--:|--:|
";

/// The table of `papers`, each of which comes with a link to it, and the list below that.
pub(super) fn text(papers: &[(String, Findings)]) -> String {
    let (mut table, mut list) = (String::new(), String::new());
    for (link, findings) in papers {
        let (counts, summary) = score(findings);
        table += &format!("| {link} | {} |\n", counts.join(" | "));
        list += &format!("- {link}: {summary}\n");
    }
    format!("{OPENING}{table}\n{list}")
}

/// A paper's counts, and what else is to be said of it, in Markdown.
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
    let missing = match total - judged.len() {
        0 => String::new(),
        missing => format!(" No verdict yet on {missing} of them."),
    };
    let open = count(&|finding| finding.mark == Some(Mark::OneReading));
    let opening =
        format!("The verdict depends on the reading for {open} of {total} claims.{missing}");
    (counts, opening + &shortfalls(&judged))
}

/// Such agreement is no evidence for the claim.
fn agrees_by_fit(finding: &Finding) -> bool {
    finding.mark == Some(Mark::Fitted)
        && matches!(finding.verdict, Verdict::Reproduced | Verdict::Partly)
}

fn falls_short(finding: &Finding) -> bool {
    matches!(finding.verdict, Verdict::Partly | Verdict::NotReproduced)
}

/// The claims that fall short, by what is known of why: a bound, another reading, or neither.
fn shortfalls(judged: &[(&Claim, &Finding)]) -> String {
    let headings =
        ["Excluded by a bound", "Reproduced only under another reading", "Still unexplained"];
    let heading = |(claim, finding): (&Claim, &Finding)| {
        let mut others = claim.others.iter().zip(&finding.others);
        match finding.mark {
            Some(Mark::Excluded) => headings[0],
            _ if others
                .any(|(it, found)| !it.is_bound() && found.verdict == Verdict::Reproduced) =>
            {
                headings[1]
            }
            _ => headings[2],
        }
    };
    let short = judged.iter().copied().filter(|(_, finding)| falls_short(finding));
    let line = |own: &str| {
        let claims = short.clone().filter(|&one| heading(one) == own);
        let claims =
            Vec::from_iter(claims.map(|(claim, _)| format!("“{}”", escaped(&claim.statement))));
        (!claims.is_empty()).then(|| format!("\n  - **{own}:** {}.", claims.join("; ")))
    };
    headings.into_iter().filter_map(line).collect()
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
            gain(Claim::new("D"), 9.0).bounded(claim(8.0)),
            gain(Claim::new("E"), 9.0).or(claim(3.0)),
        ]);
        assert_eq!(row.0, ["2", "1", "3", "1", "2"]);
        assert_eq!(
            row.1,
            "The verdict depends on the reading for 2 of 9 claims.\n  - **Excluded by a bound:** “D”.\n  \
             - **Reproduced only under another reading:** “E”.\n  - **Still unexplained:** “A”; “A”; “B”."
        );
    }

    #[test]
    fn a_claim_without_a_verdict_is_not_passed_over() {
        assert!(row(vec![Claim::new("untested")]).1.ends_with("No verdict yet on 1 of them."));
    }
}
