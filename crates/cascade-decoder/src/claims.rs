//! What the paper's text says of its results, and how each statement is read from our curves.
//!
//! The text gives no numbers, so the thresholds are our reading of its words.

use shared::Result;
use shared::report::{Claim, Data, Expect, Reading};
use shared::simulation::{Metric, Sweep};

use crate::Receiver::{Cascade, Mmse, VblastMmse, VblastZf};
use crate::figures::sweeps::{
    LONG, NULLS, PREDICTED_PASSES, SHORT, bit_errors, cascade, sweep, with_nulls,
};
use crate::figures::{bounds, heat_maps};
use crate::{Code, Params};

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
        stage_model(),
        interference_matrix(),
        zeroed_subcarriers(),
    ]
}

/// By how many dB `better` is ahead of `worse` at the symbol error rate `ser`.
fn lead(better: Sweep, worse: Sweep, ser: f64) -> impl Fn(&Data) -> Result<Reading> {
    move |data| Ok(data.trace(&worse)?.reaches(ser)? - data.trace(&better)?.reaches(ser)?)
}

/// The error rate of `above` over that of `below`.
fn ratio(above: Sweep, below: Sweep, esn0_db: f64) -> impl Fn(&Data) -> Result<Reading> {
    move |data| Ok(data.trace(&above)?.at(esn0_db)? / data.trace(&below)?.at(esn0_db)?)
}

/// The decoder of Fig. 6.
fn proposed(length: usize) -> Sweep {
    cascade(length, 2)
}

fn beats_mmse() -> Claim {
    let gain = |length| lead(proposed(length), sweep(length, Mmse, 1), 1e-3);
    Claim::new("The cascade is much better than the linear MMSE equaliser")
        .test("gain of two stages at 1e-3, N = 32", "dB", MUCH, gain(SHORT))
        .test("gain of two stages at 1e-3, N = 128", "dB", MUCH, gain(LONG))
        .note("At the lowest SNRs there is no gain: the decisions are too poor to be of use.")
}

fn beats_vblast() -> Claim {
    let mut claim = Claim::new("The cascade is clearly better than the decoder of [1], V-BLAST");
    for (nulling, rival) in [("ZF", VblastZf), ("MMSE", VblastMmse)] {
        for length in [SHORT, LONG] {
            let quantity =
                format!("gain of two stages over {nulling} nulling at 1e-3, N = {length}");
            claim = claim.test(
                quantity,
                "dB",
                CLEARLY,
                lead(proposed(length), sweep(length, rival, 1), 1e-3),
            );
        }
    }
    claim.note("V-BLAST as published forces zeros; MMSE nulling is the fairer rival. At N = 32 the lead over it shrinks at lower error rates.")
}

fn longer_blocks() -> Claim {
    let gain = |ser| lead(proposed(LONG), proposed(SHORT), ser);
    Claim::new("Longer blocks are better")
        .test("lead of N = 128 over N = 32 at 1e-3", "dB", BETTER, gain(1e-3))
        .test("lead of N = 128 over N = 32 at 1e-4", "dB", BETTER, gain(1e-4))
}

fn more_stages() -> Claim {
    let mut claim = Claim::new("The number of stages scales the performance");
    for length in [SHORT, LONG] {
        for (more, fewer) in [(2, 1), (4, 2)] {
            let quantity = format!("gain of {more} stages over {fewer} at 1e-4, N = {length}");
            claim = claim.test(
                quantity,
                "dB",
                BETTER,
                lead(cascade(length, more), cascade(length, fewer), 1e-4),
            );
        }
    }
    claim.note(
        "At N = 32 the stages after the second do harm, because they trust the decisions too much.",
    )
}

fn stage_model() -> Claim {
    let mut claim = Claim::new("A stage's inputs follow the model of (20) to (28)");
    for (length, esn0_db) in [(SHORT, 14.0), (LONG, 12.0)] {
        for pass in PREDICTED_PASSES {
            let [measured, predicted] =
                [Metric::Ber, Metric::PredictedBer].map(|metric| bit_errors(length, pass, metric));
            let quantity =
                format!("measured over predicted BER, pass {pass}, N = {length}, {esn0_db} dB");
            claim = claim.test(quantity, "", SAME_RATE, ratio(measured, predicted, esn0_db));
        }
    }
    claim.note("The paper assumes this and does not test it. We predict the error rate from each symbol's SINR under that model, taking what disturbs it to be Gaussian.")
}

/// The variance of N0 Λ_ij over independent Rayleigh draws, Σ_k |C_ki|² |C_kj|², for each cyclic
/// distance between i and j.
fn entry_variances() -> Vec<f64> {
    let n = heat_maps::LENGTH;
    let shares = bounds::shares(&Params { block_length: n, ..Params::default() });
    (0..n).map(|distance| (0..n).map(|k| shares[k] * shares[(k + distance) % n]).sum()).collect()
}

fn interference_matrix() -> Claim {
    // Of the diagonal's variance, 1/N is that of the whole band's power, common to all symbols.
    let scatter = |_: &Data| {
        Ok(Reading::exact(100.0 * (entry_variances()[0] - 1.0 / heat_maps::LENGTH as f64).sqrt()))
    };
    let unevenness = |_: &Data| {
        let others = entry_variances().into_iter().skip(1);
        Ok(Reading::exact(
            (others.clone().fold(0.0, f64::max) / others.fold(f64::MAX, f64::min)).sqrt(),
        ))
    };
    Claim::new("The diagonal of Λ is uneven, and the interference is about equally strong everywhere")
        .test("standard deviation along the diagonal, N = 64", "%", Expect::AtLeast(1.0), scatter)
        .test("rms of the strongest cyclic off-diagonal over that of the weakest", "", Expect::AtMost(2.0), unevenness)
        .note("We chose the code to fit this statement. Both numbers are exact rms values over the fading; single entries scatter widely.")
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
        .note("Not with (7) and (32) as printed, whose matrices are then singular.")
}
