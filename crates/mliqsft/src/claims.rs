//! What the paper's text says of its results, and how each statement is read from our curves.

use std::ops::RangeInclusive;

use shared::Result;
use shared::modulation::Modulation;
use shared::report::{self, Claim, Data, Expect, Reading};

use crate::Norm::{Post, Pre};
use crate::Ordering::{self, MaxAverage, MaxMin, PerCarrier};
use crate::figures::bounds::{LEAST_GAP_DB, most_gap_db, most_lead_db};
use crate::figures::sweeps::{
    FOUR_ITERATIONS, Rate, ber, genie, ordered, parallel, power_allocation, uncoded,
};
use crate::figures::tables::{distances, fewest_states, longest_effective_length};
use crate::theory::rank::diversity;
use crate::{Norm, Params, Scheme};

/// The error rate at which gains are read. The paper names it for Fig. 4, and none for the rest.
const LEVEL: f64 = 1e-3;
const POSITIVE: Expect = Expect::AtLeast(0.0);
const CRITERIA: [(Ordering, Norm); 4] =
    [(MaxAverage, Post), (MaxAverage, Pre), (MaxMin, Post), (MaxMin, Pre)];
/// Table 1 as printed, for L = 2 to 7.
const PRINTED_STATES: [[u64; 3]; 6] = [
    [64, 4, 2],
    [1024, 16, 4],
    [16_384, 64, 8],
    [262_144, 256, 16],
    [4_194_304, 1024, 32],
    [67_108_864, 4096, 64],
];

pub(crate) fn all() -> Vec<Claim> {
    [serial_detection(), parallel_detection(), rivals(), complexity()]
        .into_iter()
        .flatten()
        .collect()
}

/// What the paper leaves open of a gain: the layers, and the bit error rate at which it is read.
#[derive(Clone, Copy)]
struct Case {
    layers: usize,
    rate: f64,
}

impl Case {
    const OURS: Self = Self { layers: 4, rate: LEVEL };

    /// By how many dB `better` is ahead of `worse`.
    fn lead(self, better: Params, worse: Params) -> impl Fn(&Data) -> Result<Reading> {
        let sweep = |params| ber(Params { layers: self.layers, ..params });
        report::lead(sweep(better), sweep(worse), self.rate)
    }
}

/// A claim on our four layers, with its result on the two that the paper has for Fig. 5.
fn on_both_sizes(statement: &str, tests: impl Fn(Claim, Case) -> Claim) -> Claim {
    let two = Case { layers: 2, ..Case::OURS };
    tests(Claim::new(statement), Case::OURS)
        .or(tests(Claim::new("with 2 layers, as in Fig. 5"), two))
}

fn serial_detection() -> Vec<Claim> {
    let ordering = |claim, case: Case| {
        CRITERIA.into_iter().fold(claim, |claim: Claim, (criterion, norm)| {
            let gain = case.lead(ordered(criterion, norm), Params::default());
            claim.test(
                format!("gain at 1e-3: {criterion}, {norm}"),
                "dB",
                Expect::about_db(1.0),
                gain,
            )
        })
    };
    let alike = |claim: Claim, case: Case| {
        let over_min = |norm| case.lead(ordered(MaxAverage, norm), ordered(MaxMin, norm));
        let over_pre = |criterion| case.lead(ordered(criterion, Post), ordered(criterion, Pre));
        claim
            .test("lead of max-average over max-min, post", "dB", Expect::NO_GAP_DB, over_min(Post))
            .test("lead of max-average over max-min, pre", "dB", Expect::NO_GAP_DB, over_min(Pre))
            .test(
                "lead of post over pre, max-average",
                "dB",
                Expect::NO_GAP_DB,
                over_pre(MaxAverage),
            )
            .test("lead of post over pre, max-min", "dB", Expect::NO_GAP_DB, over_pre(MaxMin))
    };
    let allocation = |claim: Claim, case: Case| {
        let over = |other| case.lead(power_allocation(), other);
        let claim =
            claim.test("gain at 1e-3", "dB", Expect::about_db(2.0), over(Params::default()));
        CRITERIA.into_iter().fold(claim, |claim, (criterion, norm)| {
            claim.test(
                format!("lead over {criterion}, {norm}"),
                "dB",
                POSITIVE,
                over(ordered(criterion, norm)),
            )
        })
    };
    let hard = Case::OURS.lead(Params::default(), ordered(PerCarrier, Post));
    vec![
        on_both_sizes("Ordering gains around 1 dB", ordering)
            .fitted()
            .borne_out("All four ways to order the layers gain within half a dB of that."),
        on_both_sizes(
            "The ordering criteria are very close, and so are the norms before and after nulling",
            alike,
        )
        .because(
            "They lie up to half a dB apart, where we allow 0.2 dB, as max-min judges a codeword \
             by its one worst carrier, which the code can do without.",
        )
        .note(
            "Max-average with the norms after nulling stands a little ahead of the other three. \
             The norms before nulling are cheaper, as the paper says: with four layers a carrier \
             needs 3 null spaces, not 9.",
        ),
        on_both_sizes(
            "Power allocation is the best serial receiver, and gains around 2 dB",
            allocation,
        )
        .fitted()
        .borne_out(
            "It is ahead of all four ways to order the layers, and its gain is within half a dB of \
             the paper's.",
        ),
        Claim::new("Ordering on each carrier with hard detection is worse than no ordering")
            .test("loss at 1e-3", "dB", POSITIVE, hard)
            .borne_out(
                "It needs several dB more, as its decoder gets hard decisions in place of soft \
                 values.",
            ),
    ]
}

/// A gap of Figs 6 and 7, at each error rate at which the paper may have read it.
fn parallel_gap(statement: &str, what: &str, db: f64, better: Params, worse: Params) -> Claim {
    let test = |claim: Claim, case: Case| {
        let read = case.lead(better.clone(), worse.clone());
        claim.test(format!("{what} at {:e}", case.rate), "dB", Expect::about_db(db), read)
    };
    [1e-4, 1e-5].into_iter().fold(on_both_sizes(statement, test).fitted(), |claim, rate| {
        claim.or(test(Claim::new(format!("read at {rate:e}")), Case { rate, ..Case::OURS }))
    })
}

fn parallel_detection() -> Vec<Claim> {
    let last = || parallel(FOUR_ITERATIONS);
    let two_more = Case::OURS.lead(parallel(FOUR_ITERATIONS + 2), last());
    vec![
        parallel_gap(
            "Four parallel iterations gain around 4.5 dB",
            "gain of pass 5 over pass 1",
            4.5,
            last(),
            parallel(1),
        )
        .because(
            "The paper names neither the antennas nor the error rate, and our gain comes near its \
             figure only at lower rates.",
        ),
        Claim::new("Returns diminish after four iterations")
            .test("gain of passes 6 and 7 together at 1e-3", "dB", Expect::AtMost(0.5), two_more)
            .borne_out(
                "Two more passes gain well under half a dB, which a reading in whole decibels \
                 would miss.",
            ),
        parallel_gap(
            "Four iterations stay 6 dB from perfect cancellation",
            "gap",
            6.0,
            genie(),
            last(),
        )
        .because(
            "The paper names neither the antennas nor the error rate, and our gap comes near its \
             figure only at lower rates.",
        ),
        parallel_gap(
            "Four parallel iterations are around 1 dB ahead of power allocation",
            "lead",
            1.0,
            last(),
            power_allocation(),
        )
        .borne_out("Our lead is within half a dB of that, at each error rate that we tried.")
        .note(
            "It is one of the five gains to which we fitted the antennas, though it also holds \
             with two layers.",
        ),
    ]
}

fn rivals() -> Vec<Claim> {
    let decade = |data: &Data, params: &Params| -> Result<Reading> {
        let trace = data.trace(&ber(params.clone()))?;
        Ok(trace.reaches(LEVEL / 10.0)? - trace.reaches(LEVEL)?)
    };
    let steeper = |coded: Params| {
        let plain = uncoded(Scheme::Mlstbc, 4, Modulation::Qpsk, PerCarrier);
        move |data: &Data| Ok(decade(data, &plain)? - decade(data, &coded)?)
    };
    vec![
        Claim::new("The coded curves are steeper than that of uncoded MLSTBC")
            .test(
                "dB from 1e-3 to 1e-4: uncoded less serial",
                "dB",
                POSITIVE,
                steeper(Params::default()),
            )
            .test(
                "dB from 1e-3 to 1e-4: uncoded less parallel",
                "dB",
                POSITIVE,
                steeper(parallel(FOUR_ITERATIONS)),
            )
            .borne_out("Both coded links need fewer dB than the uncoded for a tenth of the errors.")
            .note("At these rates the slopes are still far from the diversity orders."),
        more_efficient(),
        over_vblast(Rate::LOW, 27.0)
            .fitted()
            .because(
                "The two curves differ in slope, so the lead depends on the error rate at which it \
                 is read, which the paper does not name.",
            )
            .note(
                "The paper names no ordering either. We chose the decade that fits this figure \
                 best: the lead grows by about 8 dB with each.",
            ),
        over_vblast(Rate::HIGH, 19.0)
            .because(
                "At one error rate the two leads differ by about 6 dB, not 8: without ordering a \
                 bound proves that, and with ordering our simulation finds it.",
            )
            .note(
                "Only the pair is ruled out. Each figure alone is met at some error rate, so the \
                 paper may have read them at two.",
            )
            .bounded(both_leads()),
    ]
}

fn more_efficient() -> Claim {
    let under = |statement: &str, ordering, levels: &[f64]| {
        let mut claim = Claim::new(statement);
        for rate in [Rate::LOW, Rate::HIGH] {
            for &level in levels {
                let quantity = format!("lead at {level:e}, {} bit/s/Hz", rate.bits_per_hertz);
                let read = report::lead(rate.mlstbc(ordering), rate.vblast(ordering), level);
                claim = claim.test(quantity, "dB", POSITIVE, read);
            }
        }
        claim
    };
    under("MLSTBC is more power efficient than V-BLAST", PerCarrier, &[1e-2, LEVEL])
        .borne_out("It leads by more than 10 dB at both data rates and both error rates.")
        .note("This is the paper's main conclusion. The rates are those of OFDM symbols.")
        .or(under("without ordering", Ordering::None, &[1e-2]))
}

fn over_vblast(rate: Rate, db: f64) -> Claim {
    let under = |statement: &str, ordering, level: f64| {
        let read = report::lead(rate.mlstbc(ordering), rate.vblast(ordering), level);
        let quantity = format!("lead at an OFDM symbol error rate of {level:e}");
        Claim::new(statement).test(quantity, "dB", Expect::about_db(db), read)
    };
    let statement =
        format!("At {} bit/s/Hz, MLSTBC is {db} dB ahead of V-BLAST", rate.bits_per_hertz);
    under(&statement, PerCarrier, LEVEL).or(under("read at 1e-2", PerCarrier, 1e-2)).or(under(
        "without ordering, read at 1e-2",
        Ordering::None,
        1e-2,
    ))
}

/// The 27 dB need a low error rate, and there the 19 dB lie too far below them.
fn both_leads() -> Claim {
    // Error rates are given in tenths of a decade below 1.
    let most = |bound: fn(f64) -> f64, tenths: RangeInclusive<i32>| {
        move |_: &Data| {
            let bounds = tenths.clone().map(|tenth| bound(10f64.powf(-f64::from(tenth) / 10.0)));
            Ok(Reading::exact(bounds.fold(f64::MIN, f64::max)).or_less())
        }
    };
    Claim::new(
        "for both leads read at one error rate, with zero forcing and cancellation in a fixed \
         order, and with the modulations and the channel of our Fig. 5",
    )
    .test(
        "lead at 4 bit/s/Hz, at any rate from 0.5 to 1e-2",
        "dB",
        Expect::AtLeast(26.5),
        most(most_lead_db, 3..=20),
    )
    .test(
        "that lead less the one at 16 bit/s/Hz, at any rate from 1e-2 to 1e-6",
        "dB",
        Expect::AtLeast(LEAST_GAP_DB),
        most(most_gap_db, 20..=60),
    )
}

fn exactly(value: f64) -> Expect {
    Expect::Near { value, tolerance: 0.0 }
}

fn count(count: usize) -> Result<Reading> {
    Ok(Reading::exact(count as f64))
}

/// Section I puts full diversity at M_T L M_R. A layer has M_T = 2, and Section V counts only the
/// receive antennas that nulling leaves.
fn full_diversity() -> Claim {
    let Params { taps, receive_antennas, layers, .. } = Params::default();
    let test = |claim: Claim, nulled: usize, antennas: usize| {
        let quantity = format!("least rank of an error event, {nulled} layers nulled");
        let rank = move |_: &Data| count(diversity(&Params::default(), nulled)?);
        claim.test(quantity, "", exactly((2 * taps * antennas) as f64), rank)
    };
    let claim = Claim::new("Each layer achieves full spatial and frequency diversity");
    (0..layers)
        .fold(claim, |claim, nulled| test(claim, nulled, receive_antennas - nulled))
        .borne_out(
            "Every error event draws on both transmit antennas, all four taps, and each receive \
             antenna that nulling leaves.",
        )
        .note(
            "That is 32 after perfect cancellation, but 8 for the first of four layers, which sets \
             the serial receiver's slope. It needs the tail, and an effective length of L.",
        )
        .or(test(
            Claim::new("counting the receive antennas that nulling uses up"),
            layers - 1,
            receive_antennas,
        ))
}

fn complexity() -> Vec<Claim> {
    let matching = move |_: &Data| {
        let computed = (2..=7).flat_map(fewest_states);
        count(computed.zip(PRINTED_STATES.as_flattened()).filter(|(a, b)| a == *b).count())
    };
    let reaching = move |_: &Data| {
        let mut codes = 0;
        for (taps, [.., states]) in (2..).zip(PRINTED_STATES) {
            codes += usize::from(distances(states as usize)?.effective_length >= taps);
        }
        count(codes)
    };
    vec![
        full_diversity(),
        Claim::new("Table 1 gives the fewest states for full diversity")
            .test("entries that follow from the bound of Section III", "", exactly(18.0), matching)
            .test(
                "IQ-16QAM entries at which our code has the effective length L",
                "",
                exactly(6.0),
                reaching,
            )
            .borne_out(
                "All 18 entries follow from the paper's bound, and our six IQ-16QAM codes reach \
                 it.",
            ),
        Claim::new("With 8 states, IQ-16QAM has a frequency diversity of 4, and 8PSK of only 2")
            .test("effective length of our code", "", exactly(4.0), move |_| {
                count(distances(8)?.effective_length)
            })
            .test("bound for two data bits a step", "", exactly(2.0), move |_| {
                count(longest_effective_length(3, 2) as usize)
            })
            .borne_out(
                "Any two codewords of our code differ in at least 4 symbols, and no 8-state code \
                 for 8PSK can ensure more than 2.",
            ),
    ]
}
