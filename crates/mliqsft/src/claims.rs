//! What the paper's text says of its results, and how each statement is read from our curves.

use shared::Result;
use shared::modulation::Modulation;
use shared::report::{Claim, Data, Expect, Reading};

use crate::Norm::{Post, Pre};
use crate::Ordering::{MaxAverage, MaxMin, PerCarrier};
use crate::figures::sweeps::{Rate, ber, genie, ordered, parallel, power_allocation, uncoded};
use crate::figures::tables::{distances, fewest_states, longest_effective_length};
use crate::{Params, Scheme};

/// The error rate at which gains are read. The paper names it for Fig. 4 only.
const LEVEL: f64 = 1e-3;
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

/// The SNR in dB at which the bit error rate falls to `rate`.
fn needs(data: &Data, params: &Params, rate: f64) -> Result<Reading> {
    data.trace(&ber(params.clone()))?.reaches(rate)
}

/// By how many dB `better` is ahead of `worse` at a bit error rate of 1e-3.
fn lead(better: Params, worse: Params) -> impl Fn(&Data) -> Result<Reading> {
    move |data| Ok(needs(data, &worse, LEVEL)? - needs(data, &better, LEVEL)?)
}

fn serial_detection() -> Vec<Claim> {
    let gain = |params| lead(params, Params::default());
    let criteria = [(MaxAverage, Post), (MaxAverage, Pre), (MaxMin, Post), (MaxMin, Pre)];
    let mut ordering = Claim::new("Ordering gains around 1 dB");
    let mut allocation = Claim::new(
        "Power allocation is the best serial receiver, and gains around 2 dB",
    )
    .test("gain at 1e-3", "dB", Expect::about_db(2.0), gain(power_allocation()));
    for (criterion, norm) in criteria {
        let (name, params) = (format!("{criterion}, {norm}"), ordered(criterion, norm));
        ordering = ordering.test(
            format!("gain at 1e-3: {name}"),
            "dB",
            Expect::about_db(1.0),
            gain(params.clone()),
        );
        allocation = allocation.test(
            format!("lead over {name}"),
            "dB",
            Expect::AtLeast(0.0),
            lead(power_allocation(), params),
        );
    }
    let over_min = |norm| lead(ordered(MaxAverage, norm), ordered(MaxMin, norm));
    let over_pre = |criterion| lead(ordered(criterion, Post), ordered(criterion, Pre));
    vec![
        ordering,
        Claim::new(
            "The ordering criteria are very close, and so are the norms before and after nulling",
        )
        .test("lead of max-average over max-min, post", "dB", Expect::NO_GAP_DB, over_min(Post))
        .test("lead of max-average over max-min, pre", "dB", Expect::NO_GAP_DB, over_min(Pre))
        .test("lead of post over pre, max-average", "dB", Expect::NO_GAP_DB, over_pre(MaxAverage))
        .test("lead of post over pre, max-min", "dB", Expect::NO_GAP_DB, over_pre(MaxMin))
        .note("Max-average with the norms after nulling stands a little ahead of the other three."),
        allocation,
        Claim::new("Ordering on each carrier with hard detection is worse than no ordering").test(
            "loss at 1e-3",
            "dB",
            Expect::AtLeast(0.0),
            lead(Params::default(), ordered(PerCarrier, Post)),
        ),
    ]
}

fn parallel_detection() -> Vec<Claim> {
    vec![
        Claim::new("Four parallel iterations gain around 4.5 dB")
            .test("gain of pass 4 over pass 1 at 1e-3", "dB", Expect::about_db(4.5), lead(parallel(4), parallel(1)))
            .note("The paper names no error rate, and the gain grows slowly towards lower ones. Its four iterations may also be our five passes."),
        Claim::new("Returns diminish after four iterations")
            .test("gain of passes 5 and 6 together at 1e-3", "dB", Expect::AtMost(0.5), lead(parallel(6), parallel(4)))
            .note("The bound is ours: what a reading in whole decibels would miss."),
        Claim::new("Four iterations stay 6 dB from perfect cancellation")
            .test("gap at 1e-3", "dB", Expect::about_db(6.0), lead(genie(), parallel(4)))
            .note("This gap and the gain of iterating both grow if the decoder ignores the carriers' norms, and with more layers on as many more receive antennas."),
        Claim::new("Four parallel iterations are around 1 dB ahead of power allocation")
            .test("lead at 1e-3", "dB", Expect::about_db(1.0), lead(parallel(4), power_allocation())),
    ]
}

fn rivals() -> Vec<Claim> {
    let decade = |data: &Data, params: &Params| -> Result<Reading> {
        Ok(needs(data, params, LEVEL / 10.0)? - needs(data, params, LEVEL)?)
    };
    let steeper = |coded: Params| {
        let plain = uncoded(Scheme::Mlstbc, 4, Modulation::Qpsk, PerCarrier);
        move |data: &Data| Ok(decade(data, &plain)? - decade(data, &coded)?)
    };
    let gain = |rate: Rate| {
        move |data: &Data| {
            let needs = |sweep| data.trace(&sweep)?.reaches(LEVEL);
            Ok(needs(rate.vblast())? - needs(rate.mlstbc())?)
        }
    };
    vec![
        Claim::new("The coded curves are steeper than that of uncoded MLSTBC")
            .test("dB from 1e-3 to 1e-4: uncoded less serial", "dB", Expect::AtLeast(0.0), steeper(Params::default()))
            .test("dB from 1e-3 to 1e-4: uncoded less parallel", "dB", Expect::AtLeast(0.0), steeper(parallel(4)))
            .note("Whether the slope reaches the full diversity order is beyond simulation."),
        Claim::new("At 4 bit/s/Hz, MLSTBC is 27 dB ahead of V-BLAST")
            .test("lead at an OFDM symbol error rate of 1e-3", "dB", Expect::about_db(27.0), gain(Rate::LOW))
            .note("The paper names no error rate. We chose the decade that fits this figure best: the lead grows by about 8 dB with each. Our reading lies within its error of the line between two verdicts."),
        Claim::new("At 16 bit/s/Hz, MLSTBC is 19 dB ahead of V-BLAST")
            .test("lead at an OFDM symbol error rate of 1e-3", "dB", Expect::about_db(19.0), gain(Rate::HIGH))
            .note("Near 3e-3 it would fit, but no one error rate in the plot gives both of the paper's figures."),
    ]
}

fn complexity() -> Vec<Claim> {
    let exactly = |value| Expect::Near { value, tolerance: 0.0 };
    let count = |count: usize| Ok(Reading::exact(count as f64));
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
        Claim::new("Table 1 gives the fewest states for full diversity")
            .test("entries that follow from the bound of Section III", "", exactly(18.0), matching)
            .test(
                "IQ-16QAM entries at which our code has the effective length L",
                "",
                exactly(6.0),
                reaching,
            ),
        Claim::new("With 8 states, IQ-16QAM has a frequency diversity of 4, and 8PSK of only 2")
            .test("effective length of our code", "", exactly(4.0), move |_| {
                count(distances(8)?.effective_length)
            })
            .test("bound for two data bits a step", "", exactly(2.0), move |_| {
                count(longest_effective_length(3, 2) as usize)
            }),
    ]
}
