//! What the paper's text says of its results, and how each statement is read from our curves.

use shared::report::{Claim, Data, Expect, Reading, Trace, lead, ratio};
use shared::simulation::{Metric, Sweep};
use shared::{Error, Result};

use crate::Params;
use crate::Receiver::{self, Hybrid, Map, ScbMmse, Sic, SsbMmse};
use crate::detectors::{Method, cost};
use crate::figures::label;
use crate::figures::sweeps::Case;

const BPSK: Case = Case::BPSK;
const QAM16: Case = Case::QAM16;
/// The bit error rate at which the paper quotes its gains.
const LEVEL: f64 = 1e-4;
const POSITIVE: Expect = Expect::AtLeast(0.0);
/// The tolerance of [`Expect::NO_GAP_DB`], where a gain does not speak against the statement.
const NO_LOSS_DB: Expect = Expect::AtMost(0.2);

// Differences in information, in bit. A line on an EXIT chart is about 0.005 bit thick.
const IDENTICAL: Expect = Expect::Near { value: 0.0, tolerance: 0.001 };
const STUCK: Expect = Expect::Near { value: 0.0, tolerance: 0.005 };
const FAIR_MATCH: Expect = Expect::Near { value: 0.0, tolerance: 0.02 };

pub(crate) fn all() -> Result<Vec<Claim>> {
    Ok([error_rates(), characteristics(), trajectories()?, complexity()]
        .into_iter()
        .flatten()
        .collect())
}

/// By how many dB `better` is ahead of `worse` after their last pass.
fn final_lead(
    case: Case,
    better: Receiver,
    worse: Receiver,
    ber: f64,
) -> impl Fn(&Data) -> Result<Reading> {
    lead(case.last_pass(better), case.last_pass(worse), ber)
}

fn error_rates() -> Vec<Claim> {
    let over_scb = |receiver| final_lead(QAM16, receiver, ScbMmse, LEVEL);
    let over_plain = |case: Case| lead(case.last_pass(SsbMmse), case.without_spreading(), LEVEL);
    let mut alike =
        Claim::new("For BPSK the four receivers differ only slightly below 1e-3 after pass 4");
    for (receiver, ber) in
        [SsbMmse, ScbMmse, Hybrid].into_iter().flat_map(|r| [(r, 1e-3), (r, LEVEL)])
    {
        let quantity = format!("lead of MAP over {} at {ber:e}", label(receiver));
        alike = alike.test(quantity, "dB", Expect::NO_GAP_DB, final_lead(BPSK, Map, receiver, ber));
    }
    let mut any_encoder = Claim::new("The outer code need not be recursive");
    for case in [BPSK, QAM16] {
        let quantity =
            format!("loss of the hybrid with feed-forward (37, 23) at 1e-4, {}", case.name);
        let loss = lead(case.last_pass(Hybrid), case.feed_forward(), LEVEL);
        any_encoder = any_encoder.test(quantity, "dB", NO_LOSS_DB, loss);
    }
    vec![
        Claim::new(
            "For 16-QAM, SSB-MMSE and the hybrid gain about 0.9 dB over SCB-MMSE after pass 5",
        )
        .test("gain of SSB-MMSE at 1e-4", "dB", Expect::about_db(0.9), over_scb(SsbMmse))
        .test("gain of the hybrid at 1e-4", "dB", Expect::about_db(0.9), over_scb(Hybrid))
        .borne_out("Both of our gains lie within 0.2 dB of the paper's."),
        Claim::new("For 16-QAM the hybrid is very close to SSB-MMSE below 1e-4")
            .test("gap at 1e-4", "dB", Expect::NO_GAP_DB, final_lead(QAM16, SsbMmse, Hybrid, LEVEL))
            .test("gap at 3e-5", "dB", Expect::NO_GAP_DB, final_lead(QAM16, SsbMmse, Hybrid, 3e-5))
            .borne_out("At both error rates the hybrid is less than 0.2 dB behind."),
        alike.borne_out(
            "At both error rates none of the other three is as much as 0.2 dB behind MAP.",
        ),
        any_encoder.borne_out(
            "A feed-forward encoder has the same codewords, so the loop runs as before, and the \
             hybrid needs no more than 0.2 dB more for 1e-4.",
        ),
        Claim::ours("OFDM-CDM outperforms plain OFDM")
            .test("gain of SSB-MMSE at 1e-4, BPSK", "dB", POSITIVE, over_plain(BPSK))
            .test("gain of SSB-MMSE at 1e-4, 16-QAM", "dB", POSITIVE, over_plain(QAM16))
            .note("The paper quotes this from its [5], and does not test it."),
    ]
}

/// By how much the I_E1 of `upper` exceeds that of `lower` when I_A1 is `ia`.
fn surplus(
    case: Case,
    upper: Receiver,
    lower: Receiver,
    ia: f64,
) -> impl Fn(&Data) -> Result<Reading> {
    move |data| {
        Ok(data.trace(&case.transfer(upper))?.at(ia)?
            - data.trace(&case.transfer(lower))?.at(ia)?)
    }
}

fn characteristics() -> Vec<Claim> {
    let mut highest = Claim::new("The MAP detector puts out the most information")
        .borne_out("Its EXIT curve lies above the others at every point that we test.");
    let mut identical =
        Claim::new("With perfect priors MAP, SSB-MMSE and SIC put out the same information")
            .borne_out(
                "Their outputs agree to rounding, as all three are then the matched filter.",
            );
    let mut lower = Claim::new("With perfect priors SCB-MMSE stays a little lower").borne_out(
        "It ends just below MAP, as its chip variance stays at Es/N, so it never becomes the \
         matched filter.",
    );
    for case in [BPSK, QAM16] {
        let quantity = |other, ia| {
            format!("I_E1 of MAP less that of {} at I_A1 = {ia}, {}", label(other), case.name)
        };
        for (other, ia) in [(SsbMmse, 0.0), (SsbMmse, 0.5), (ScbMmse, 0.5), (Sic, 0.5)] {
            highest =
                highest.test(quantity(other, ia), "bit", POSITIVE, surplus(case, Map, other, ia));
        }
        for other in [SsbMmse, Sic] {
            identical = identical.test(
                quantity(other, 1.0),
                "bit",
                IDENTICAL,
                surplus(case, Map, other, 1.0),
            );
        }
        lower =
            lower.test(quantity(ScbMmse, 1.0), "bit", POSITIVE, surplus(case, Map, ScbMmse, 1.0));
    }
    vec![highest, identical, lower]
}

/// One corner of a staircase.
fn corner(data: &Data, trajectory: &Sweep, pass: usize, metric: Metric) -> Result<Reading> {
    data.trace_of(trajectory, pass, metric)?.at(QAM16.exit_ebn0_db)
}

/// A characteristic between its points.
fn interpolate(curve: &Trace, x: f64) -> Result<Reading> {
    let Some([left, right]) =
        curve.rows().array_windows().find(|[left, right]| (left.x..=right.x).contains(&x))
    else {
        return Err(Error::Data(format!("a characteristic does not reach I_A = {x}")));
    };
    let share = (x - left.x) / (right.x - left.x);
    Ok(curve.at(left.x)? * (1.0 - share) + curve.at(right.x)? * share)
}

/// The largest miss between the staircase of `receiver` and the characteristics, of its detectors
/// for the metric `Mi` and of the decoder for `MiFeedback`.
fn largest_miss(data: &Data, receiver: Receiver, metric: Metric) -> Result<Reading> {
    let (trajectory, params) = (QAM16.trajectory(receiver)?, QAM16.params(receiver));
    let mut largest = Reading::exact(0.0);
    for pass in 1..=params.passes() {
        let detector =
            QAM16.transfer(if Method::of(&params, pass) == Method::Sic { Sic } else { ScbMmse });
        let (curve, input) = match metric {
            Metric::Mi if pass == 1 => (detector, Reading::exact(0.0)),
            Metric::Mi => (detector, corner(data, &trajectory, pass - 1, Metric::MiFeedback)?),
            _ => (QAM16.decoder()?, corner(data, &trajectory, pass, Metric::Mi)?),
        };
        let miss = (corner(data, &trajectory, pass, metric)?
            - interpolate(&data.trace(&curve)?, input.value)?)
        .abs();
        if miss.value >= largest.value {
            largest = miss;
        }
    }
    Ok(largest)
}

fn trajectories() -> Result<Vec<Claim>> {
    let (long, scb, hybrid) =
        (QAM16.long_trajectory()?, QAM16.trajectory(ScbMmse)?, QAM16.trajectory(Hybrid)?);
    let rise = move |data: &Data| {
        Ok(corner(data, &long, 10, Metric::Mi)? - corner(data, &long, 5, Metric::Mi)?)
    };
    let higher = move |data: &Data| {
        Ok(corner(data, &hybrid, 5, Metric::Mi)? - corner(data, &scb, 5, Metric::Mi)?)
    };
    let mut matching = Claim::new("The trajectories match the characteristics fairly well");
    for receiver in [ScbMmse, Hybrid] {
        for (side, metric) in [("detector", Metric::Mi), ("decoder", Metric::MiFeedback)] {
            let quantity = format!("largest miss of the {side}'s curve, {}", label(receiver));
            matching = matching.test(quantity, "bit", FAIR_MATCH, move |data| {
                largest_miss(data, receiver, metric)
            });
        }
    }
    Ok(vec![
        Claim::new("The trajectory of SCB-MMSE is stuck after pass 5")
            .test("rise of I_E1 in five more passes", "bit", STUCK, rise)
            .borne_out(
                "Five more passes add less information than the width of a line in the chart.",
            ),
        Claim::new("The hybrid ends higher than SCB-MMSE")
            .test("difference in I_E1 after pass 5", "bit", POSITIVE, higher)
            .borne_out(
                "After pass 5 the hybrid's detector puts out more information than SCB-MMSE does.",
            ),
        matching
            .borne_out("No corner of either staircase misses its curve by as much as 0.02 bit."),
    ])
}

/// The products of all passes of `receiver` over those of `other`, by the equations as printed,
/// if a likelihood takes `likelihood` of them.
fn cost_ratio(case: Case, receiver: Receiver, other: Receiver, likelihood: f64) -> f64 {
    let products = |params: Params| -> f64 {
        (1..=params.passes())
            .map(|pass| cost::printed_products(Method::of(&params, pass), &params, likelihood))
            .sum()
    };
    products(case.params(receiver)) / products(case.params(other))
}

fn complexity() -> Vec<Claim> {
    let exactly = |ratio| move |_: &Data| Ok(Reading::exact(ratio));
    let cheapest = |statement: &str, likelihood| {
        let rivals = [(BPSK, Map), (BPSK, SsbMmse), (BPSK, Sic), (QAM16, SsbMmse), (QAM16, Sic)];
        rivals.into_iter().fold(Claim::new(statement), |claim, (case, receiver)| {
            let quantity =
                format!("products of {} over those of SCB-MMSE, {}", label(receiver), case.name);
            claim.test(
                quantity,
                "",
                Expect::AtLeast(1.0),
                exactly(cost_ratio(case, receiver, ScbMmse, likelihood)),
            )
        })
    };
    let threefold = |statement: &str, likelihood| {
        // A whole number, so it has the tolerance of whole decibels.
        let stated = Expect::Near { value: 3.0, tolerance: 0.5 };
        let ratio = exactly(cost_ratio(QAM16, Sic, ScbMmse, likelihood));
        Claim::new(statement).test("products of SIC over those of SCB-MMSE", "", stated, ratio)
    };
    let ranking = [(BPSK, Map, SsbMmse), (BPSK, SsbMmse, Sic), (QAM16, SsbMmse, Sic)];
    let mut costliest = Claim::new("MAP is the most complex detector, and SSB-MMSE the next");
    for (case, more, less) in ranking {
        let quantity =
            format!("products of {} over those of {}, {}", label(more), label(less), case.name);
        let ratio = exactly(cost_ratio(case, more, less, 1.0));
        costliest = costliest.test(quantity, "", Expect::AtLeast(1.0), ratio);
    }
    let at_6_db = ratio(QAM16.sweep(Hybrid, 5), QAM16.sweep(Hybrid, 3), 6.0);
    vec![
        cheapest("SCB-MMSE is the least complex detector (Table 1)", 1.0)
            .because(
                "The paper times its program, while we count products, and by our count SIC is the \
                 cheaper for BPSK.",
            )
            .note(
                "These are complex products a block in the equations as printed. With P points and \
                 c products a likelihood: MAP P^N (N² + N), SSB-MMSE N (4N³ + cP), SCB-MMSE N (2N² \
                 + cP), SIC N (N² + cNP). Our own run times, which no verdict rests on, \
                 also have SIC as the cheaper for BPSK (Table 1).",
            )
            .or(cheapest("with five products a likelihood", 5.0)
                .fitted()
                .note("Five gives about the column of SIC in the paper's Table 1.")),
        threefold("For 16-QAM, SIC is three times as complex as SCB-MMSE", 1.0)
            .because(
                "The paper times its program, while we count products, and the count gives about \
                 three only if a likelihood is taken to cost five products, not one.",
            )
            .note(
                "No count can exclude the claim: the ratio runs from 1/2 to N = 8 as a likelihood \
                 gets dearer. Our own run times, which no verdict rests on, give about 1 at \
                 most (Table 1).",
            )
            .or(threefold("with five products a likelihood", 5.0).fitted()),
        costliest.borne_out(
            "Counted in products, MAP costs more than SSB-MMSE, which costs many times as much as \
             SIC.",
        ),
        Claim::new("For 16-QAM the hybrid is the best compromise of complexity and performance")
            .test(
                "its printed products over those of SSB-MMSE",
                "",
                Expect::AtMost(1.0),
                exactly(cost_ratio(QAM16, Hybrid, SsbMmse, 1.0)),
            )
            .test(
                "its lead over SCB-MMSE at 1e-4",
                "dB",
                POSITIVE,
                final_lead(QAM16, Hybrid, ScbMmse, LEVEL),
            )
            .test(
                "its gap to SSB-MMSE at 1e-4",
                "dB",
                Expect::NO_GAP_DB,
                final_lead(QAM16, SsbMmse, Hybrid, LEVEL),
            )
            .borne_out(
                "It needs under a tenth of the products of SSB-MMSE, comes within 0.2 dB of it, \
                 and beats SCB-MMSE.",
            )
            .note(
                "The paper recommends it on its results at 1e-4 and below. In our fast forms \
                 SSB-MMSE costs little more (Table 1).",
            ),
        Claim::ours("At low SNR the hybrid's SIC passes do harm")
            .test(
                "lead of SCB-MMSE over the hybrid at 1e-2",
                "dB",
                POSITIVE,
                final_lead(QAM16, ScbMmse, Hybrid, 1e-2),
            )
            .test(
                "its BER after the SIC passes over that before them, at 6 dB",
                "",
                Expect::AtLeast(1.0),
                at_6_db,
            ),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use shared::modulation::Modulation;

    #[test]
    fn five_products_a_likelihood_give_the_column_of_sic_in_table_1() {
        let qpsk = Case { modulation: Modulation::Qpsk, ..BPSK };
        for (case, printed) in [(BPSK, 1.08), (qpsk, 1.5), (QAM16, 3.0)] {
            assert!((cost_ratio(case, Sic, ScbMmse, 5.0) / printed - 1.0).abs() < 0.13);
            assert!(cost_ratio(case, Sic, ScbMmse, 1.0) < 0.6 * printed);
        }
    }
}
