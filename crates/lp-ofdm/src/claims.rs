//! What the paper's text says of its results, and how each statement is read from our curves.

use shared::Result;
use shared::batch::frame;
use shared::modulation::Modulation;
use shared::parameters::Form;
use shared::report::{Claim, Data, Expect, Reading};
use shared::simulation::{Batch, Model, Sweep};

use crate::Receiver::{Genie, IcApprox, IcExact, Mmse};
use crate::figures::sweeps::{Case, long_frames};
use crate::{ChannelNorm, Params};

const RAYLEIGH: Case = Case::RAYLEIGH;
const BRAN_E: Case = Case::BRAN_E;
/// The bit error rate at which the paper quotes its gains.
const LEVEL: f64 = 1e-4;

pub(crate) fn all() -> Vec<Claim> {
    [linear_receiver(), iterative_receiver(), bran_e(), complexity()]
        .into_iter()
        .flatten()
        .collect()
}

/// By how many dB `better` is ahead of `worse` at the bit error rate `ber`.
fn lead(better: Sweep, worse: Sweep, ber: f64) -> impl Fn(&Data) -> Result<Reading> {
    move |data| Ok(data.trace(&worse)?.reaches(ber)? - data.trace(&better)?.reaches(ber)?)
}

/// The receiver that the paper proposes.
fn proposed(case: Case, size: usize) -> Sweep {
    case.sweep(IcApprox, size, 4)
}

fn linear_receiver() -> Vec<Claim> {
    let linear = |size| RAYLEIGH.sweep(Mmse, size, 1);
    let threshold = |size| {
        move |data: &Data| {
            data.trace(&linear(size))?.overtakes(&data.trace(&RAYLEIGH.without_precoder())?)
        }
    };
    let ratio_at_9_db =
        move |data: &Data| Ok(data.trace(&linear(4))?.at(9.0)? / data.trace(&linear(64))?.at(9.0)?);
    vec![
        Claim::new("With the linear receiver, precoding pays above a threshold")
            .test("crossing with no LP, L = 4", "dB", Expect::about_db(5.7), threshold(4))
            .test("crossing with no LP, L = 64", "dB", Expect::about_db(6.1), threshold(64))
            .note("The curves are nearly parallel there, so a shift of a few tenths of a dB moves the crossing by 2 dB."),
        Claim::new("With the linear receiver, a larger L is worse at low SNR and better at high SNR")
            .test("lead of L = 4 over L = 64 at 1e-2", "dB", Expect::AtLeast(0.0), lead(linear(4), linear(64), 1e-2))
            .test("BER of L = 4 over that of L = 64 at 9 dB", "", Expect::AtLeast(1.0), ratio_at_9_db)
            .note("The two curves cross just before 9 dB, where they are too close for our frames to settle the order."),
    ]
}

fn iterative_receiver() -> Vec<Claim> {
    let gain = |size| lead(proposed(RAYLEIGH, size), RAYLEIGH.without_precoder(), LEVEL);
    let to_genie = |size| lead(RAYLEIGH.sweep(Genie, size, 1), proposed(RAYLEIGH, size), LEVEL);
    let exact_lead =
        |size, ber| lead(RAYLEIGH.sweep(IcExact, size, 4), proposed(RAYLEIGH, size), ber);
    let growth = move |data: &Data| Ok(exact_lead(64, 1e-2)(data)? - exact_lead(4, 1e-2)(data)?);
    let to_awgn = lead(Case::AWGN.without_precoder(), proposed(RAYLEIGH, 64), LEVEL);
    vec![
        Claim::new("Four passes with L = 4 gain about 2.5 dB over no LP").test(
            "gain at 1e-4",
            "dB",
            Expect::about_db(2.5),
            gain(4),
        ),
        Claim::new("Four passes with L = 64 gain about 3.5 dB over no LP")
            .test("gain at 1e-4", "dB", Expect::about_db(3.5), gain(64))
            .note("Our AWGN curve itself is not quite 3.5 dB ahead of no LP."),
        Claim::new("Iterating removes the interference, and L = 64 comes very close to AWGN")
            .test("gap to the genie at 1e-4, L = 4", "dB", Expect::NO_GAP_DB, to_genie(4))
            .test("gap to the genie at 1e-4, L = 64", "dB", Expect::NO_GAP_DB, to_genie(64))
            .test("gap to AWGN at 1e-4, L = 64", "dB", Expect::NO_GAP_DB, to_awgn),
        Claim::new("IC exact beats IC approx at low SNR, the more so the larger L is")
            .test("lead at 1e-2, L = 64", "dB", Expect::AtLeast(0.0), exact_lead(64, 1e-2))
            .test("that lead less the one at L = 4", "dB", Expect::AtLeast(0.0), growth),
        Claim::new("IC exact and IC approx are equal at 1e-3")
            .test("gap, L = 4", "dB", Expect::NO_GAP_DB, exact_lead(4, 1e-3))
            .test("gap, L = 64", "dB", Expect::NO_GAP_DB, exact_lead(64, 1e-3))
            .note("We chose a-posteriori feedback because of this statement."),
    ]
}

fn bran_e() -> Vec<Claim> {
    let loss = |size| lead(proposed(RAYLEIGH, size), proposed(BRAN_E, size), LEVEL);
    let gain = |case: Case, size| lead(proposed(case, size), case.without_precoder(), LEVEL);
    let to_genie = |size| lead(BRAN_E.sweep(Genie, size, 1), proposed(BRAN_E, size), LEVEL);
    let normalised = Case { norm: ChannelNorm::Frame, ..BRAN_E };
    let longer_lp = || lead(long_frames(64), proposed(BRAN_E, 64), 1e-3);
    let longer_plain = lead(long_frames(1), BRAN_E.without_precoder(), 1e-3);
    vec![
        Claim::new("BRAN E costs less than 2 dB against independent fading")
            .test("loss at 1e-4, L = 4", "dB", Expect::AtMost(2.0), loss(4))
            .test("loss at 1e-4, L = 64", "dB", Expect::AtMost(2.0), loss(64))
            .note("Most errors come from rare frames whose whole band has faded."),
        Claim::new("On BRAN E precoding gains more than 2 dB (L = 4) and 3 dB (L = 64)")
            .test("gain at 1e-4, L = 4", "dB", Expect::AtLeast(2.0), gain(BRAN_E, 4))
            .test("gain at 1e-4, L = 64", "dB", Expect::AtLeast(3.0), gain(BRAN_E, 64)),
        Claim::new("The same gains, if every frame's channel is scaled to unit power")
            .test("gain at 1e-4, L = 4", "dB", Expect::AtLeast(2.0), gain(normalised, 4))
            .test("gain at 1e-4, L = 64", "dB", Expect::AtLeast(3.0), gain(normalised, 64))
            .note("The paper mentions no such scaling. It is one possible explanation of its figures, and unconfirmed."),
        Claim::new("On BRAN E, L = 64 is 1 dB ahead of L = 4")
            .test("lead at 1e-4", "dB", Expect::about_db(1.0), lead(proposed(BRAN_E, 64), proposed(BRAN_E, 4), LEVEL)),
        Claim::new("On BRAN E the receiver reaches the optimum")
            .test("gap to the genie at 1e-4, L = 4", "dB", Expect::NO_GAP_DB, to_genie(4))
            .test("gap to the genie at 1e-4, L = 64", "dB", Expect::NO_GAP_DB, to_genie(64)),
        Claim::new("A longer interleaver helps, and helps precoded OFDM most")
            .test("gain of 128 OFDM symbols at 1e-3, L = 64", "dB", Expect::AtLeast(0.0), longer_lp())
            .test("that gain less the one of no LP", "dB", Expect::AtLeast(0.0), move |data| Ok(longer_lp()(data)? - longer_plain(data)?)),
    ]
}

fn complexity() -> Vec<Claim> {
    let unchanged = Expect::AtMost(1.0);
    let ratio = |large: f64, small: f64| move |_: &Data| Ok(Reading::exact(large / small));
    let butterflies = |size: f64| 2.0 * size.log2();
    let distances = |modulation: Modulation| {
        (modulation.axes() << modulation.bits_per_axis()) as f64 / modulation.bits() as f64
    };
    vec![
        Claim::new("The complexity grows neither with L nor with the modulation order")
            .test("additions a symbol in our two transforms, 2 log2 L: L = 64 over L = 4", "", unchanged, ratio(butterflies(64.0), butterflies(4.0)))
            .test("distances a bit in (12), 2^(q/2+1)/q: 64-QAM over QPSK", "", unchanged, ratio(distances(Modulation::Qam64), distances(Modulation::Qpsk)))
            .note("As printed, (9) even costs L products a symbol. In practice the claim nearly holds, as decoding dominates: see the run times that `bench` measures."),
        Claim::new("IC exact needs matrix inversions")
            .test("LLRs that change by over 0.01 without them, in 4 passes of a frame at L = 16", "", Expect::AtLeast(1.0), |_| changed_llrs())
            .note("With this precoder and one variance, (7) reduces to a weight for each carrier."),
    ]
}

/// Runs IC exact with and without its inverses on the same frame.
fn changed_llrs() -> Result<Reading> {
    let mut llrs = [Vec::new(), Vec::new()];
    for (llrs, form) in llrs.iter_mut().zip([Form::Literal, Form::Fast]) {
        let mut link = Params { receiver: IcExact, precoder_size: 16, form, ..Params::default() }
            .turbo_link()?;
        link.trace(&Batch::new(1, 0, 0).first_frames(1), |pass| {
            llrs.extend(frame(pass.detected, 0))
        });
    }
    let unchanged = llrs[0].iter().zip(&llrs[1]).filter(|(a, b)| (*a - *b).abs() <= 0.01).count();
    Ok(Reading::exact((llrs[0].len() - unchanged) as f64))
}
