//! What the paper's text says of its results, and how each statement is read from our curves.
//!
//! The text gives no numbers, so the thresholds are our reading of its words.

use shared::Result;
use shared::report::{Claim, Data, Expect, Reading, lead, ratio};
use shared::simulation::{Metric, Sweep};

use crate::Receiver::{Cascade, Mmse, VblastMmse, VblastZf};
use crate::figures::heat_maps;
use crate::figures::sweeps::{
    LONG, NULLS, OtherPe, PREDICTED_PASSES, SHORT, bit_errors, cascade, sweep, with_nulls,
};
use crate::transmitter::shares;
use crate::{Code, Params, Receiver};

/// "Much better": half the power.
const MUCH: Expect = Expect::AtLeast(3.0);
/// "Clearly better": a gap that any plot shows.
const CLEARLY: Expect = Expect::AtLeast(1.0);
const BETTER: Expect = Expect::AtLeast(0.0);
/// Two error rates that are equal: near 1e-4, 0.2 dB changes them by about this much.
const SAME_RATE: Expect = Expect::Near { value: 1.0, tolerance: 0.3 };

pub(crate) fn all() -> Vec<Claim> {
    vec![
        beats_mmse(),
        beats_vblast(),
        longer_blocks(),
        more_stages(),
        different_stages(),
        interference_matrix(),
        zeroed_subcarriers(),
        stage_model(),
    ]
}

/// The decoder of Fig. 6.
fn proposed(length: usize) -> Sweep {
    cascade(length, 2)
}

/// The Es/N0 that so many `stages` need for the symbol error rate `ser`, with our Pe or another.
fn needs(
    data: &Data,
    pe: Option<OtherPe>,
    length: usize,
    stages: usize,
    ser: f64,
) -> Result<Reading> {
    let trace = match pe {
        None => data.trace(&cascade(length, stages))?,
        Some(pe) => data.trace_of(&pe.four_stages(length), stages + 1, Metric::Ser)?,
    };
    trace.reaches(ser)
}

/// A claim with our error probabilities, and with each of the others that the text allows.
fn with_every_pe(statement: &str, tests: impl Fn(Claim, Option<OtherPe>) -> Claim) -> Claim {
    let others = [
        ("with `--pe-estimate fading`", OtherPe::Fading),
        ("with `--pe-rule symbol`", OtherPe::Symbol),
    ];
    others.into_iter().fold(tests(Claim::new(statement), None), |claim, (name, pe)| {
        claim.or(tests(Claim::new(name), Some(pe)))
    })
}

/// Tests the gain of two stages over `rival` at both block lengths.
fn beats(claim: Claim, pe: Option<OtherPe>, rival: Receiver, expect: Expect) -> Claim {
    [SHORT, LONG].into_iter().fold(claim, |claim, length| {
        let gain = move |data: &Data| {
            Ok(data.trace(&sweep(length, rival, 1))?.reaches(1e-3)?
                - needs(data, pe, length, 2, 1e-3)?)
        };
        claim.test(format!("gain of two stages at 1e-3, N = {length}"), "dB", expect, gain)
    })
}

fn beats_mmse() -> Claim {
    let statement = "The cascade is much better than the linear MMSE equaliser";
    with_every_pe(statement, |claim, pe| beats(claim, pe, Mmse, MUCH))
        .borne_out(
            "At both block lengths two stages need less than half of the equaliser's power, which \
             is how we read \"much better\".",
        )
        .note("At the lowest SNRs there is no gain: the decisions are too poor to be of use.")
}

fn beats_vblast() -> Claim {
    let statement = "The cascade is clearly better than the decoder of [1], V-BLAST";
    with_every_pe(statement, |claim, pe| beats(claim, pe, VblastZf, CLEARLY))
        .borne_out(
            "At both block lengths two stages lead by far more than 1 dB, which is how we read \
             \"clearly better\".",
        )
        .note(
            "V-BLAST as published forces zeros. At N = 32 that is worse than the linear MMSE \
             equaliser, which flatters this lead. The paper's words rank it above that equaliser.",
        )
        .or(beats(Claim::new("with MMSE nulling in V-BLAST"), None, VblastMmse, CLEARLY)
            .note("That is the stronger rival. At N = 32 the lead shrinks at lower error rates."))
}

fn longer_blocks() -> Claim {
    let gain = |ser| lead(proposed(LONG), proposed(SHORT), ser);
    Claim::new("Longer blocks are better")
        .test("lead of N = 128 over N = 32 at 1e-3", "dB", BETTER, gain(1e-3))
        .test("lead of N = 128 over N = 32 at 1e-4", "dB", BETTER, gain(1e-4))
        .borne_out("Blocks of 128 symbols need less power than blocks of 32, at both error rates.")
}

fn more_stages() -> Claim {
    let tests = |mut claim: Claim, pe| {
        for length in [SHORT, LONG] {
            for (more, fewer) in [(2, 1), (4, 2)] {
                let quantity = format!("gain of {more} stages over {fewer} at 1e-4, N = {length}");
                claim = claim.test(quantity, "dB", BETTER, move |data| {
                    Ok(needs(data, pe, length, fewer, 1e-4)? - needs(data, pe, length, more, 1e-4)?)
                });
            }
        }
        claim
    };
    with_every_pe("The number of stages scales the performance", tests)
        .because(
            "At N = 32 four stages are worse than two, because wrong decisions come in clusters, \
             which a stage that is designed for their mean rate makes worse.",
        )
        .note(
            "Cautious stages keep helping, as with `--pe-estimate fading`, but those all have the \
             same filters.",
        )
}

fn different_stages() -> Claim {
    let mut claim = Claim::new("It is important that the stages' equalisers differ");
    for length in [SHORT, LONG] {
        for stages in [2, 4] {
            let quantity =
                format!("lead over frozen filters at 1e-4, {stages} stages, N = {length}");
            claim = claim.test(quantity, "dB", BETTER, move |data| {
                let needs = |pe| needs(data, pe, length, stages, 1e-4);
                Ok(needs(Some(OtherPe::Frozen))? - needs(None)?)
            });
        }
    }
    claim
        .because(
            "It holds at N = 128, but at N = 32 equal (frozen) filters are better, because their \
             caution suits the few blocks with many wrong decisions.",
        )
        .note("With frozen filters every stage is designed for the errors of the linear pass.")
}

fn stage_model() -> Claim {
    let mut claim = Claim::ours("A stage's inputs follow the model of (20) to (28)");
    for (length, esn0_db) in [(SHORT, 14.0), (LONG, 12.0)] {
        for pass in PREDICTED_PASSES {
            let [measured, predicted] =
                [Metric::Ber, Metric::PredictedBer].map(|metric| bit_errors(length, pass, metric));
            let quantity =
                format!("measured over predicted BER, pass {pass}, N = {length}, {esn0_db} dB");
            claim = claim.test(quantity, "", SAME_RATE, ratio(measured, predicted, esn0_db));
        }
    }
    claim.note(
        "The paper assumes this as an approximation, and does not test it. We predict the error \
         rate from each symbol's SINR under that model, taking what disturbs it to be Gaussian.",
    )
}

/// The variance of N0 Λ_ij over independent Rayleigh draws, Σ_k |C_ki|² |C_kj|², for each cyclic
/// distance between i and j.
fn entry_variances(chirp_rate: f64) -> Vec<f64> {
    let n = heat_maps::LENGTH;
    let shares = shares(&Params { block_length: n, chirp_rate, ..Params::default() });
    (0..n).map(|distance| (0..n).map(|k| shares[k] * shares[(k + distance) % n]).sum()).collect()
}

fn interference_matrix() -> Claim {
    let under = |statement: &str, chirp_rate| {
        let variances = entry_variances(chirp_rate);
        // Of the diagonal's variance, 1/N is that of the whole band's power, common to all symbols.
        let scatter = (variances[0] - 1.0 / heat_maps::LENGTH as f64).max(0.0).sqrt();
        let others = variances[1..].iter().copied();
        let unevenness =
            (others.clone().fold(0.0, f64::max) / others.fold(f64::MAX, f64::min)).sqrt();
        // Rounded, so that a diagonal which is even shows no rounding dust.
        let exactly = |x: f64| move |_: &Data| Ok(Reading::exact((x * 1e4).round() / 1e4));
        Claim::new(statement)
            .test(
                "standard deviation along the diagonal, N = 64",
                "%",
                Expect::AtLeast(1.0),
                exactly(100.0 * scatter),
            )
            .test(
                "rms of the strongest cyclic off-diagonal over that of the weakest",
                "",
                Expect::AtMost(2.0),
                exactly(unevenness),
            )
    };
    under(
        "The diagonal of Λ is uneven, and the interference is about equally strong everywhere",
        Params::default().chirp_rate,
    )
    .fitted()
    .borne_out(
        "With our code the diagonal scatters by several per cent, and no off-diagonal is much \
         stronger than another.",
    )
    .note(
        "We chose the code to fit this statement. Both numbers are exact rms values over the \
         fading; single entries scatter widely.",
    )
    .or(under("with a code that spreads evenly, `--chirp-rate 0.5`", 0.5))
}

fn zeroed_subcarriers() -> Claim {
    // Without a code, three in four of the symbols on those subcarriers are wrong at any SNR.
    let floor = Reading::exact(0.75 * NULLS as f64 / SHORT as f64);
    let coded = |receiver, passes| with_nulls(Code::Chirp, receiver, passes);
    let to_floor = move |data: &Data| Ok(data.trace(&coded(Cascade, 3))?.at(14.0)? / floor);
    Claim::new("Symbols can be reconstructed although subcarriers are zero")
        .test(
            "SER with 2 of 32 zeroed at 14 dB, over the error floor without a code",
            "",
            Expect::AtMost(1.0),
            to_floor,
        )
        .test(
            "that SER over the linear equaliser's",
            "",
            Expect::AtMost(1.0),
            ratio(coded(Cascade, 3), coded(Mmse, 1), 14.0),
        )
        .borne_out(
            "With two subcarriers zeroed, the cascade's error rate lies far below the floor that \
             they cause without a code.",
        )
        .note("Not with (7) and (32) as printed, whose matrices are then singular.")
}
