//! What the paper's text says of its results, and how each statement is read from our curves.

use shared::batch::frame;
use shared::modulation::Modulation;
use shared::parameters::Form;
use shared::report::{Claim, Data, Expect, Reading, Trace, lead, ratio};
use shared::simulation::{Batch, Metric, Model};
use shared::{Complex, Matrix, Result};

use crate::Params;
use crate::Receiver::{Genie, IcExact, Mmse};
use crate::channel::FFT_SIZE;
use crate::figures::bounds::bran_e_rows;
use crate::figures::sweeps::{Case, HIGHEST_DB, far_out, information, long_frames};
use crate::theory::bounds::most_without_precoder;
use crate::transmitter::{constellation, precoding_matrix};

const RAYLEIGH: Case = Case::RAYLEIGH;
const BRAN_E: Case = Case::BRAN_E;
/// The bit error rate at which the paper quotes its gains.
const LEVEL: f64 = 1e-4;
/// An SNR in dB that lies above both of the paper's thresholds by more than their tolerance.
const PAST_THRESHOLDS_DB: f64 = 7.0;
const POSITIVE: Expect = Expect::AtLeast(0.0);

// Other readings of the paper.
const AVERAGED: &str = "with the variances of (12) averaged over the frame";
const EXTRINSIC: &str = "with extrinsic feedback";

pub(crate) fn all() -> Vec<Claim> {
    [linear_receiver(), iterative_receiver(), bran_e(), scaled_bran_e(), diversity(), complexity()]
        .into_iter()
        .flatten()
        .collect()
}

/// The paper's two thresholds, where `crossing` reads that of one size of precoder.
fn thresholds(
    statement: &str,
    crossing: impl Fn(&Data, usize) -> Result<Reading> + Copy + Send + Sync + 'static,
) -> Claim {
    [(4, 5.7), (64, 6.1)].into_iter().fold(Claim::new(statement), |claim, (size, db)| {
        let quantity = format!("crossing with no LP, L = {size}");
        claim.test(quantity, "dB", Expect::about_db(db), move |data| crossing(data, size))
    })
}

fn linear_receiver() -> Vec<Claim> {
    let in_errors = |case: Case| {
        move |data: &Data, size| {
            let linear = data.trace(&case.sweep(Mmse, size, 1))?;
            linear.overtakes(&data.trace(&case.without_precoder())?)
        }
    };
    let in_information = |data: &Data, size| {
        data.trace(&information(1))?.overtakes(&data.trace(&information(size))?)
    };
    let linear = |size| RAYLEIGH.sweep(Mmse, size, 1);
    let bound = Claim::new(
        "for crossings of error rates, if no LP is decoded with exact LLRs, each of its bits fades \
         on its own, and the linear receiver is as we simulate it",
    );
    let bound = [4, 64].into_iter().fold(bound, |bound, size| {
        let quantity = format!("BER of no LP over that of L = {size} at {PAST_THRESHOLDS_DB} dB");
        bound.test(quantity, "", Expect::AtLeast(1.0), move |data| {
            let most = Reading::exact(most_without_precoder(PAST_THRESHOLDS_DB)?).or_less();
            Ok(most / data.trace(&linear(size))?.at(PAST_THRESHOLDS_DB)?)
        })
    });
    vec![
        thresholds(
            "With the linear receiver, precoding pays above 5.7 dB (L = 4) and 6.1 dB (L = 64)",
            in_errors(RAYLEIGH),
        )
        .because(
            "At 7 dB the linear receiver still makes more errors, at both sizes, than the union \
             bound allows OFDM without a precoder (no LP).",
        )
        .note(
            "The mutual information crosses near the paper's values. That may be chance: the paper \
             speaks of error rates, and says that its thresholds depend on the code.",
        )
        .bounded(bound)
        .or(thresholds(AVERAGED, in_errors(Case::AVERAGED)))
        .or(thresholds("as crossings of the mutual information of a coded bit", in_information)),
        Claim::new(
            "With the linear receiver, a larger L is worse at low SNR and better at high SNR",
        )
        .test(
            "lead of L = 4 over L = 64 at 1e-2",
            "dB",
            POSITIVE,
            lead(linear(4), linear(64), 1e-2),
        )
        .test(
            format!("BER of L = 4 over that of L = 64 at {HIGHEST_DB} dB"),
            "",
            Expect::AtLeast(1.0),
            ratio(far_out(4), far_out(64), HIGHEST_DB),
        )
        .borne_out(
            "L = 4 is a little ahead at 1e-2, and at high SNR it makes more errors than L = 64.",
        )
        .note(
            "The paper speaks of the asymptote, and the two curves cross only near the right edge \
             of Fig. 3.",
        ),
    ]
}

/// By how many dB the paper's receiver is ahead of no LP.
fn gain(case: Case, size: usize, ber: f64) -> impl Fn(&Data) -> Result<Reading> {
    lead(case.proposed(size), case.without_precoder(), ber)
}

/// By how many dB it is behind the genie.
fn to_genie(case: Case, size: usize, ber: f64) -> impl Fn(&Data) -> Result<Reading> {
    lead(case.sweep(Genie, size, 1), case.proposed(size), ber)
}

/// By how many dB it is behind itself on independent fading.
fn loss(case: Case, size: usize, ber: f64) -> impl Fn(&Data) -> Result<Reading> {
    lead(RAYLEIGH.proposed(size), case.proposed(size), ber)
}

fn iterative_receiver() -> Vec<Claim> {
    let gains = |size: usize, db: f64| {
        let stated = Expect::about_db(db);
        let under = |statement: &str, case| {
            let read = gain(case, size, LEVEL);
            Claim::new(statement).test("gain over no LP at 1e-4", "dB", stated, read)
        };
        let over_pass_1 = lead(RAYLEIGH.proposed(size), RAYLEIGH.sweep(Mmse, size, 1), LEVEL);
        let over_pass_1 = Claim::new("counted from pass 1").test(
            "gain over pass 1 at 1e-4",
            "dB",
            stated,
            over_pass_1,
        );
        under(&format!("Four passes with L = {size} gain about {db} dB"), RAYLEIGH)
            .or(over_pass_1)
            .or(under(AVERAGED, Case::AVERAGED))
            .or(under(EXTRINSIC, Case::EXTRINSIC))
    };
    let exact_lead =
        |case: Case, size, ber| lead(case.sweep(IcExact, size, 4), case.proposed(size), ber);
    let growth = move |data: &Data| {
        Ok(exact_lead(RAYLEIGH, 64, 1e-2)(data)? - exact_lead(RAYLEIGH, 4, 1e-2)(data)?)
    };
    let equal = |statement: &str, case| {
        Claim::new(statement)
            .test("gap, L = 4", "dB", Expect::NO_GAP_DB, exact_lead(case, 4, 1e-3))
            .test("gap, L = 64", "dB", Expect::NO_GAP_DB, exact_lead(case, 64, 1e-3))
    };
    let removes = |statement: &str, case: Case| {
        let behind = |bound, size| lead(bound, case.proposed(size), LEVEL);
        Claim::new(statement)
            .test(
                "gap to the genie at 1e-4, L = 4",
                "dB",
                Expect::NO_GAP_DB,
                behind(RAYLEIGH.sweep(Genie, 4, 1), 4),
            )
            .test(
                "gap to the genie at 1e-4, L = 64",
                "dB",
                Expect::NO_GAP_DB,
                behind(RAYLEIGH.sweep(Genie, 64, 1), 64),
            )
            .test(
                "gap to AWGN at 1e-4, L = 64",
                "dB",
                Expect::NO_GAP_DB,
                behind(Case::AWGN.without_precoder(), 64),
            )
    };
    vec![
        gains(4, 2.5)
            .borne_out(
                "Our gain over OFDM without a precoder (no LP) is the paper's, to within a tenth \
                 of a dB.",
            )
            .note("The paper does not say over what. We take no LP, which it names for BRAN E."),
        gains(64, 3.5)
            .because(
                "The paper does not say over what, and over OFDM without a precoder (no LP) even \
                 our curve without fading does not quite gain 3.5 dB.",
            )
            .note(
                "That curve gains 3.4 dB, which is within our tolerance, so no bound excludes the \
                 claim. Averaging the variances adds to the gain because it costs no LP the most.",
            ),
        removes(
            "Iterating removes the interference, and L = 64 comes very close to AWGN",
            RAYLEIGH,
        )
        .borne_out(
            "Under 0.2 dB is left to the genie, which cancels all interference, and at L = 64 to \
             the channel without fading.",
        )
        .or(removes(EXTRINSIC, Case::EXTRINSIC)),
        Claim::new("IC exact beats IC approx at low SNR, the more so the larger L is")
            .test("lead at 1e-2, L = 64", "dB", POSITIVE, exact_lead(RAYLEIGH, 64, 1e-2))
            .test("that lead less the one at L = 4", "dB", POSITIVE, growth)
            .borne_out(
                "At 1e-2 the exact canceller leads with L = 64, and by more than with L = 4.",
            ),
        equal("IC exact and IC approx are equal at 1e-3", RAYLEIGH)
            .fitted()
            .borne_out("At both sizes the two cancellers lie within a tenth of a dB of each other.")
            .note("We chose a-posteriori feedback because of this statement.")
            .or(equal(EXTRINSIC, Case::EXTRINSIC)),
        Claim::new("Iterating cannot improve OFDM without a precoder")
            .test("gain of pass 4 over pass 1 at 1e-2", "dB", Expect::NO_GAP_DB, |data| {
                let after = |pass| data.trace_of(&RAYLEIGH.proposed(1), pass, Metric::Ber);
                Ok(after(1)?.reaches(1e-2)? - after(4)?.reaches(1e-2)?)
            })
            .borne_out(
                "Pass 4 needs the same SNR as pass 1, as with Gray labels the two bits of a QPSK \
                 symbol tell nothing of each other.",
            ),
    ]
}

/// The paper names no error rate for BRAN E. The one that it uses elsewhere counts.
fn at_both_levels(statement: &str, tests: impl Fn(Claim, f64) -> Claim) -> Claim {
    tests(Claim::new(statement), LEVEL).or(tests(Claim::new("read at 1e-3"), 1e-3))
}

fn bran_e_gains(claim: Claim, case: Case, ber: f64) -> Claim {
    claim
        .test(format!("gain at {ber:e}, L = 4"), "dB", Expect::AtLeast(2.0), gain(case, 4, ber))
        .test(format!("gain at {ber:e}, L = 64"), "dB", Expect::AtLeast(3.0), gain(case, 64, ber))
}

fn lead_of_64(claim: Claim, case: Case, ber: f64) -> Claim {
    let read = lead(case.proposed(64), case.proposed(4), ber);
    claim.test(format!("lead of L = 64 at {ber:e}"), "dB", Expect::about_db(1.0), read)
}

fn optimum(claim: Claim, case: Case, ber: f64) -> Claim {
    [4, 64].into_iter().fold(claim, |claim, size| {
        let quantity = format!("gap to the genie at {ber:e}, L = {size}");
        claim.test(quantity, "dB", Expect::NO_GAP_DB, to_genie(case, size, ber))
    })
}

/// The Eb/N0 in dB below which no precoder reaches `ber` on BRAN E.
fn least_db(ber: f64) -> Result<Reading> {
    Ok(Trace::new("bound on BRAN E", bran_e_rows()?).reaches(ber)?.or_more())
}

/// Tests the most that any precoder gains on BRAN E, at each of `bers`.
fn most_gains(claim: Claim, expect: Expect, bers: &[f64]) -> Claim {
    bers.iter().fold(claim, |claim, &ber| {
        claim.test(format!("gain of any precoder at {ber:e}"), "dB", expect, move |data| {
            Ok(data.trace(&BRAN_E.without_precoder())?.reaches(ber)? - least_db(ber)?)
        })
    })
}

/// The paper gives gain and loss in one sentence, so they must hold at one and the same error rate.
fn gain_and_loss() -> Claim {
    let claim = Claim::ours(
        "On our BRAN E no precoder both gains 3 dB and loses under 2 dB, from 1e-2 to 2e-5",
    );
    let claim = most_gains(claim, Expect::AtMost(3.0), &[1e-2, 1e-3, LEVEL, 5e-5]);
    let claim = [5e-5, 2e-5].into_iter().fold(claim, |claim, ber| {
        let quantity = format!("its loss against L = 64 on independent fading at {ber:e}");
        claim.test(quantity, "dB", Expect::AtLeast(2.0), move |data| {
            Ok(least_db(ber)? - data.trace(&RAYLEIGH.proposed(64))?.reaches(ber)?)
        })
    });
    claim.note("Down to 5e-5 the bound rules out the gain, and from there on the loss.")
}

fn bran_e() -> Vec<Claim> {
    let any_precoder = Claim::new(
        "for the 3 dB of L = 64, if the taps are Rayleigh, a codeword sees one draw of them, no LP \
         is as we simulate it, and no precoder beats a flat channel of the frame's power",
    );
    let losses = |claim: Claim, ber: f64| {
        [4, 64].into_iter().fold(claim, |claim, size| {
            let quantity = format!("loss at {ber:e}, L = {size}");
            claim.test(quantity, "dB", Expect::AtMost(2.0), loss(BRAN_E, size, ber))
        })
    };
    let longer_lp = || lead(long_frames(64), BRAN_E.proposed(64), 1e-3);
    let longer_plain = lead(long_frames(1), BRAN_E.without_precoder(), 1e-3);
    vec![
        at_both_levels("BRAN E costs less than 2 dB against independent fading", losses)
            .because(
                "Most of our errors come from rare frames whose whole band has faded, so the loss \
                 grows towards lower error rates.",
            )
            .note(
                "The paper names no error rate for BRAN E. At 1e-3 our bound on any precoder \
                 allows this loss, but at no rate that we test together with the gain of 3 dB.",
            ),
        at_both_levels(
            "On BRAN E precoding gains more than 2 dB (L = 4) and 3 dB (L = 64)",
            |claim, ber| bran_e_gains(claim, BRAN_E, ber),
        )
        .because(
            "Most of our errors come from rare frames whose whole band has faded, and those keep \
             any precoder within one OFDM symbol from gaining 3 dB.",
        )
        .note("The bound leaves the 2 dB of L = 4 open.")
        .bounded(most_gains(any_precoder, Expect::AtLeast(3.0), &[LEVEL, 1e-3])),
        gain_and_loss(),
        at_both_levels("L = 64 is only 1 dB ahead of L = 4", |claim, ber| {
            lead_of_64(claim, BRAN_E, ber)
        })
        .because(
            "The paper names no channel for this, and our lead is near 1 dB on independent fading, \
             but far smaller on BRAN E.",
        )
        .note("We take BRAN E, of which the conclusion's sentence before speaks.")
        .or(lead_of_64(Claim::new("on independent fading"), RAYLEIGH, LEVEL)),
        at_both_levels("On BRAN E the receiver reaches the optimum", |claim, ber| {
            optimum(claim, BRAN_E, ber)
        })
        .because(
            "Our receiver stays behind the genie because of frames whose whole band has faded: \
             with every frame scaled to the same power, the gap closes.",
        ),
        Claim::new("A longer interleaver helps, and helps precoded OFDM most")
            .test("gain of 128 OFDM symbols at 1e-3, L = 64", "dB", POSITIVE, longer_lp())
            .test("that gain less the one of no LP", "dB", POSITIVE, move |data| {
                Ok(longer_lp()(data)? - longer_plain(data)?)
            })
            .borne_out(
                "Interleaving over 128 OFDM symbols gains with L = 64, and more than it does \
                 without a precoder (no LP).",
            ),
    ]
}

/// Our variant of the channel, against all that the paper says of BRAN E.
fn scaled_bran_e() -> Vec<Claim> {
    // The paper reports a degradation, so a loss that fits lies between 0 and 2 dB.
    let charged = |size: usize, charged_db: f64| {
        let loss = loss(Case::SCALED, size, LEVEL);
        move |data: &Data| -> Result<Reading> { Ok(loss(data)? + Reading::exact(charged_db)) }
    };
    let losses = |claim: Claim, charged_db: f64| {
        claim.test("loss at 1e-4, L = 4", "dB", POSITIVE, charged(4, charged_db)).test(
            "loss at 1e-4, L = 64",
            "dB",
            POSITIVE,
            charged(64, charged_db),
        )
    };
    let guard_db =
        10.0 * (1.0 + Params::default().cyclic_prefix_samples as f64 / FFT_SIZE as f64).log10();
    let gains = Claim::ours(
        "With every frame's channel scaled to unit power, BRAN E gives the paper's gains",
    );
    vec![
        optimum(
            lead_of_64(bran_e_gains(gains, Case::SCALED, LEVEL), Case::SCALED, LEVEL),
            Case::SCALED,
            LEVEL,
        )
        .note("The paper mentions no such scaling."),
        losses(Claim::ours("Scaled so, BRAN E also gives the paper's loss of under 2 dB"), 0.0)
            .note("It then costs nothing at all."),
        losses(
            Claim::ours("Scaled so, and charged for the guard interval, it gives that loss"),
            guard_db,
        )
        .test(
            "that loss, against the paper's limit",
            "dB",
            Expect::AtMost(2.0),
            charged(64, guard_db),
        )
        .note(format!(
            "The guard interval is {guard_db:.2} dB. This fits all of the paper's figures for \
             BRAN E, but by two assumptions made to fit them, so it confirms nothing."
        )),
    ]
}

fn diversity() -> Vec<Claim> {
    let claim = Claim::ours("Without a code the paper's precoder has diversity 1, and not L");
    let exactly = |count: usize| Expect::Near { value: count as f64, tolerance: 0.0 };
    let claim = [4, 64].into_iter().fold(claim, |claim, size| {
        let quantity = |what| format!("carriers that show {what}, L = {size}");
        claim
            .test(quantity("the worst error in all symbols"), "", exactly(1), move |_| {
                Ok(fewest_carriers(size, size))
            })
            .test(quantity("an error in one symbol"), "", exactly(size), move |_| {
                Ok(fewest_carriers(size, 1))
            })
    });
    vec![claim.note(
        "The paper quotes a diversity of L from its [2], and does not claim it for its own matrix. \
         With a code and an interleaver, an error touches few symbols of any one block.",
    )]
}

/// The fewest carriers on which two QPSK blocks differ, if their first `wrong` symbols do, by
/// amounts that repeat every two symbols as the first row of Θ does.
fn fewest_carriers(size: usize, wrong: usize) -> Reading {
    let (theta, qpsk) = (precoding_matrix(size), constellation(&Params::default()));
    let steps = qpsk.points().iter().flat_map(|a| qpsk.points().iter().map(move |b| a - b));
    let steps = Vec::from_iter(steps.filter(|step| *step != Complex::ZERO));
    let pairs = steps.iter().flat_map(|&even| steps.iter().map(move |&odd| [even, odd]));
    let carriers = pairs.map(|pair| {
        let error =
            Matrix::from_fn(size, 1, |k, _| if k < wrong { pair[k % 2] } else { Complex::ZERO });
        (&theta * &error).to_vec().iter().filter(|value| value.norm() > 1e-9).count()
    });
    Reading::exact(carriers.fold(size, usize::min) as f64)
}

fn complexity() -> Vec<Claim> {
    let unchanged = Expect::AtMost(1.0);
    let growth = |large: f64, small: f64| move |_: &Data| Ok(Reading::exact(large / small));
    let butterflies = |size: f64| 2.0 * size.log2();
    let distances = |modulation: Modulation| {
        (modulation.axes() << modulation.bits_per_axis()) as f64 / modulation.bits() as f64
    };
    vec![
        Claim::new("The complexity grows neither with L nor with the modulation order")
            .test(
                "additions a symbol in our two transforms, 2 log2 L: L = 64 over L = 4",
                "",
                unchanged,
                growth(butterflies(64.0), butterflies(4.0)),
            )
            .test(
                "distances a bit in (12), 2^(q/2+1)/q: 64-QAM over QPSK",
                "",
                unchanged,
                growth(distances(Modulation::Qam64), distances(Modulation::Qpsk)),
            )
            .because(
                "Counted in operations, the transforms grow as log L a symbol at best, and the \
                 demapper grows with the constellation.",
            )
            .note(
                "As printed, (9) even costs L products a symbol. In practice the claim nearly \
                 holds, as decoding dominates: see the run times that `bench` measures.",
            ),
        Claim::ours("IC exact needs no matrix inversion either")
            .test(
                "LLRs that change by over 0.01 without inverses, in 4 passes at L = 16",
                "",
                Expect::AtMost(0.0),
                |_| changed_llrs(),
            )
            .note(
                "The precoder is unitary and (7) has one variance, so the inversion lemma reduces \
                 it to a weight for each carrier. With a variance for each symbol it needs one \
                 inverse a block.",
            ),
    ]
}

/// Runs IC exact on one frame with the inverses of (7), and with a weight for each carrier instead.
fn changed_llrs() -> Result<Reading> {
    let exact = Params { receiver: IcExact, precoder_size: 16, ..Params::default() };
    let with = Params { form: Form::Literal, ..exact.clone() };
    let mut llrs = [Vec::new(), Vec::new()];
    for (llrs, params) in llrs.iter_mut().zip([with, exact]) {
        params.turbo_link()?.trace(&Batch::new(1, 0, 0).first_frames(1), |pass| {
            llrs.extend(frame(pass.detected, 0))
        });
    }
    let unchanged = llrs[0].iter().zip(&llrs[1]).filter(|(a, b)| (*a - *b).abs() <= 0.01).count();
    Ok(Reading::exact((llrs[0].len() - unchanged) as f64))
}
