//! The paper's lesson: experiments for the live page, and exercises with their answers.

use shared::report::Shape::{Box, Highlight, Text};
use shared::report::lesson::Expectation::{Difference, Is, Ratio};
use shared::report::lesson::{Command, Control, Exercise, Experiment, Lesson, crossing, value};
use shared::report::{Diagram, Route};

const EBN0: Control = Control {
    flag: "ebn0",
    label: "E_{b}/N_{0} (dB)",
    values: &[("5", "5"), ("6", "6"), ("7", "7"), ("8", "8"), ("10", "10")],
};
const SPREADING: Control = Control {
    flag: "spreading",
    label: "Spreading factor N",
    values: &[("2", "2"), ("4", "4"), ("8", "8")],
};

pub(crate) fn lesson() -> Lesson {
    Lesson {
        title: "Choose a detector with the EXIT chart",
        idea: "Code division multiplexing (CDM) spreads N symbols over N values, called chips, by \
               adding them with the signs of Walsh codes. The chips go over carriers that fade \
               independently. Each symbol gains diversity, but unequal gains make the symbols \
               interfere.\n\n\
               The paper puts four detectors in a loop with the decoder, from an exact search to \
               a plain subtraction. The EXIT chart shows what each is good for: a detector's \
               curve must start high enough to get the loop going, and should end high. The \
               paper's hybrid joins a cheap detector that starts well to another that ends well.",
        diagram: diagram(),
        experiments: vec![search(), curves(), stuck(), no_start(), hybrid()],
        conclusion: "The left end of a detector's curve decides whether the loop starts, and the \
                     right end how few errors it leaves. In the paper's Fig. 7, look at the \
                     insets: the hybrid's staircase leaves the curve of SCB-MMSE for that of SIC, \
                     and climbs on.",
        figure: Some("fig07"),
        exercises: exercises(),
        derivation: "ofdm-cdm.md#the-receivers-step-by-step",
    }
}

fn diagram() -> Diagram {
    Diagram::default()
        .block((0, 0), Text, "data")
        .then("", (1, 0), Box, "Encoder and\nmapper")
        .then("", (2, 0), Box, "Walsh\nspreading")
        .then("chips", (3, 0), Box, "Fading\ncarriers")
        .then("", (3, 1), Highlight, "Detector: MAP,\nSSB, SCB or SIC")
        .then("LLRs", (2, 1), Box, "Deinterleaver")
        .then("", (1, 1), Box, "Decoder")
        .then("", (0, 1), Text, "data")
        .block((2, 2), Box, "Interleaver")
        .routed((1, 1), (2, 2), Route::ColumnFirst, "extrinsic LLRs")
        .routed((2, 2), (3, 1), Route::RowFirst, "priors")
}

fn search() -> Experiment {
    let [map, scb] = ["--receiver map", "--receiver scb-mmse"];
    Experiment {
        title: "Is the exact search worth it?",
        setup: "The maximum a-posteriori (MAP) detector weighs all 256 blocks of eight BPSK \
                symbols, and nothing can do better. The soft chip based filter (SCB-MMSE) \
                subtracts the other symbols' estimates, and gives each chip one weight for the \
                minimum mean squared error.",
        question: "MAP is well ahead after pass 1. How far ahead is it after pass 4, at a bit \
                   error rate of 10^{−3}?",
        guesses: &["Further: its lead adds up", "As far as before", "Hardly at all"],
        right_guess: 2,
        command: Command(
            "sim ofdm-cdm --receiver map,scb-mmse --spreading 8 --iterations 4 --coded-bits 12288 \
             --ebn0 2:0.5:7 --max-frames 96",
        ),
        controls: &[
            SPREADING,
            Control {
                flag: "iterations",
                label: "Passes",
                values: &[("1", "1"), ("2", "2"), ("4", "4")],
            },
        ],
        notice: "After four passes the curves are within 0.2 dB at 10^{−3}. [--iterations 1] Set \
                 one pass, and MAP leads by 0.8 dB at 10^{−2}.",
        why: "The search is better at guessing the other symbols. But after a few passes the \
              decoder supplies those, and there is nothing left to search for. In a loop, a cheap \
              detector can end where the best one does.",
        expected: vec![
            Difference(crossing(scb, 1, 1e-2), crossing(map, 1, 1e-2), 0.65..=1.0),
            Difference(crossing(scb, 4, 1e-3), crossing(map, 4, 1e-3), -0.05..=0.2),
        ],
    }
}

fn curves() -> Experiment {
    let mi = |flags| value(flags, 1, "mi");
    Experiment {
        title: "Three cheap detectors",
        setup: "With 16-QAM the search has 2^{32} blocks to try, so three cheaper detectors \
                remain. All subtract the other symbols' estimates. The soft symbol based filter \
                (SSB-MMSE) then inverts a matrix. SCB-MMSE weighs each chip alone. Soft \
                interference cancellation (SIC) has no filter, and takes what is left for noise. \
                These are their EXIT curves.",
        question: "At the right edge the priors are perfect. Which detectors put out the most \
                   there?",
        guesses: &["SSB-MMSE alone", "SSB-MMSE and SCB-MMSE", "SSB-MMSE and SIC"],
        right_guess: 2,
        command: Command(
            "exit ofdm-cdm --receiver ssb-mmse,scb-mmse,sic --modulation 16qam --spreading 8 \
             --ebn0 8 --coded-bits 12288 --frames 16",
        ),
        controls: &[EBN0, SPREADING],
        notice: "SCB-MMSE starts with SSB-MMSE, and ends 0.04 bit below it. SIC starts 0.06 bit \
                 lower, and ends with SSB-MMSE.",
        why: "With the others gone, it is best to add the chips in proportion to their gains: the \
              matched filter. SIC always does about that, which is right at the end and poor at \
              the start. SCB-MMSE counts the wanted symbol itself among what disturbs a chip, so \
              it goes on equalising when there is no need.",
        expected: vec![
            Difference(
                mi("--receiver ssb-mmse --ia 0"),
                mi("--receiver scb-mmse --ia 0"),
                -0.002..=0.002,
            ),
            Difference(
                mi("--receiver ssb-mmse --ia 1"),
                mi("--receiver scb-mmse --ia 1"),
                0.035..=0.045,
            ),
            Difference(
                mi("--receiver ssb-mmse --ia 0"),
                mi("--receiver sic --ia 0"),
                0.055..=0.065,
            ),
            Difference(
                mi("--receiver ssb-mmse --ia 1"),
                mi("--receiver sic --ia 1"),
                -0.002..=0.002,
            ),
        ],
    }
}

fn stuck() -> Experiment {
    let reached = |flags| value(flags, 5, "mi-feedback");
    Experiment {
        title: "Where the loop sticks",
        setup: "[--ebn0 8] Here is the whole chart for SCB-MMSE: its curve, the decoder's, and the \
                staircase of five real passes. At 8 dB the decoder ends with 0.98 bit.",
        question: "Take away 2 dB, which lowers the detector's curve by about 0.1 bit. Where does \
                   the decoder end then?",
        guesses: &["Near 0.9 bit", "Near 0.6 bit", "At 0"],
        right_guess: 1,
        command: Command(
            "exit ofdm-cdm --receiver scb-mmse --modulation 16qam --spreading 8 --ebn0 8 \
             --coded-bits 12288 --frames 16",
        ),
        controls: &[EBN0, SPREADING],
        notice: "[--ebn0 6] Set 6 dB: the curves now meet in the middle, and the staircase sticks \
                 near 0.6 bit. [--ebn0 7] At 7 dB it squeezes through a narrow tunnel, and reaches \
                 0.9 bit.",
        why: "[--ebn0 6] The decoder's curve is nearly flat in the middle, so a small shift of the \
              detector's moves their meeting point a long way. That is why the error rate of a \
              turbo receiver falls so suddenly, in what is called its waterfall.",
        expected: vec![
            Is(reached("--side trajectory"), 0.97..=0.99),
            Is(reached("--side trajectory --ebn0 7"), 0.87..=0.93),
            Is(reached("--side trajectory --ebn0 6"), 0.55..=0.65),
            Difference(value("--ia 0", 1, "mi"), value("--ia 0 --ebn0 6", 1, "mi"), 0.08..=0.12),
        ],
    }
}

fn no_start() -> Experiment {
    Experiment {
        title: "What the chart does not show",
        setup: "SIC is cheap and ends high, and at 8 dB its curve clears the decoder's. But the \
                chart measures the information in the LLRs, and not whether their sizes are \
                honest. A decoder takes them at their word.",
        question: "What happens if SIC runs from the first pass, with 16-QAM?",
        guesses: &["It needs a pass or two more", "It ends best of all", "The loop never starts"],
        right_guess: 2,
        command: Command(
            "sim ofdm-cdm --receiver sic --modulation 16qam --coded-bits 12288 --ebn0 2:1:11 \
             --max-frames 48",
        ),
        controls: &[
            Control {
                flag: "receiver",
                label: "Detector",
                values: &[("sic", "SIC"), ("scb-mmse", "SCB-MMSE"), ("ssb-mmse", "SSB-MMSE")],
            },
            Control {
                flag: "modulation",
                label: "Modulation",
                values: &[("bpsk", "BPSK"), ("16qam", "16-QAM")],
            },
        ],
        notice: "At 8 dB all five passes stay above 0.1, [--receiver scb-mmse] where SCB-MMSE gets \
                 below 2 × 10^{−3}. [--modulation bpsk] With BPSK, SIC works.",
        why: "SIC takes the interference on the chips as independent, though much of it cancels \
              when they are added. So it overrates the disturbance. For BPSK that only shrinks \
              the LLRs. For 16-QAM it makes the inner points look likelier than they are, and \
              turns the signs of many LLRs.",
        expected: vec![
            Is(value("--ebn0 8", 5, "ber"), 0.1..=0.2),
            Is(value("--ebn0 8 --receiver scb-mmse", 5, "ber"), 5e-4..=2e-3),
            Is(value("--ebn0 6 --modulation bpsk", 4, "ber"), 0.0..=1e-3),
        ],
    }
}

fn hybrid() -> Experiment {
    let ber = |flags, pass| value(flags, pass, "ber");
    Experiment {
        title: "The hybrid",
        setup: "The paper's receiver begins with three passes of SCB-MMSE, and ends with two of \
                SIC.",
        question: "Do the two SIC passes always help?",
        guesses: &[
            "Yes, at every signal-to-noise ratio",
            "Only where the first three have done well",
            "Only where the first three have failed",
        ],
        right_guess: 1,
        command: Command(
            "sim ofdm-cdm --receiver hybrid --scb-passes 3 --modulation 16qam --spreading 8 \
             --coded-bits 12288 --ebn0 6:0.5:10.5 --frames 96",
        ),
        controls: &[
            Control {
                flag: "scb-passes",
                label: "Passes before the switch",
                values: &[("1", "1"), ("2", "2"), ("3", "3"), ("4", "4")],
            },
            SPREADING,
        ],
        notice: "At 10^{−4} pass 5 is about 0.7 dB ahead of pass 3. At 6 dB it has more than twice \
                 the errors of pass 3. [--scb-passes 1] Switch after one pass, and the loop fails \
                 at 7 dB too.",
        why: "SIC is the better detector only near the right edge of the EXIT chart. If SCB-MMSE \
              has brought the loop there, SIC finishes the job. If not, its distorted LLRs undo \
              what had been gained.",
        expected: vec![
            Difference(crossing("", 3, 1e-4), crossing("", 5, 1e-4), 0.5..=0.95),
            Ratio(ber("--ebn0 6", 5), ber("--ebn0 6", 3), 2.0..=3.0),
            Is(ber("--ebn0 7 --scb-passes 1", 5), 0.1..=0.2),
        ],
    }
}

fn exercises() -> Vec<Exercise> {
    let ber = |flags, pass| value(flags, pass, "ber");
    vec![
        Exercise {
            task: "Gray labels give neighbouring points bits that differ in one place. Run the \
                   hybrid with them, and then with `--labelling natural`, which counts in binary \
                   along each axis. Compare the first passes, and the last.",
            command: Some(Command("sim ofdm-cdm --modulation 16qam --ebn0 8 --frames 16")),
            answer: "Natural labels have over twice the errors in pass 1, and less than a tenth \
                     in pass 5. Without priors, a step to a neighbouring point can cost two bits. \
                     With the other bits known, only two points are left to tell apart, and those \
                     lie further apart on average. The EXIT curve starts lower and ends higher.",
            expected: vec![
                Ratio(ber("--labelling natural", 1), ber("", 1), 2.0..=3.0),
                Ratio(ber("--labelling natural", 5), ber("", 5), 0.0..=0.1),
            ],
        },
        Exercise {
            task: "On the channel `wssus`, neighbouring carriers fade together. Put the chips of \
                   a block on neighbours, as here, and then scatter them with \
                   `--inner-interleaver random`. Which is better in pass 1, and which in pass 5?",
            command: Some(Command(
                "sim ofdm-cdm --modulation 16qam --ebn0 9 --channel wssus --inner-interleaver \
                 none --frames 32",
            )),
            answer: "Neighbours are better in pass 1: their gains are nearly equal, so there is \
                     little interference. But there is little diversity either, and nothing for \
                     the loop to gain. They stay above 10^{−3}, while scattered chips end at a \
                     fifth of that rate or less.",
            expected: vec![
                Ratio(ber("", 1), ber("--inner-interleaver random", 1), 0.0..=0.5),
                Is(ber("", 5), 1e-3..=1e-2),
                Ratio(ber("--inner-interleaver random", 5), ber("", 5), 0.0..=0.2),
            ],
        },
        Exercise {
            task: "Derive why SCB-MMSE ends low. It weighs a chip of gain H with QH^{∗}/(Q|H|^{2} \
                   + N_{0}), where Q is the chip's variance (57). Each of the N symbols enters a \
                   chip with the factor ±1/√N, and the wanted one counts with the variance 1. \
                   What is Q with perfect priors, and when is the weight that of the matched \
                   filter?",
            command: None,
            answer: "Q is the mean of the N variances, the same for all chips. Perfect priors \
                     leave only the wanted symbol's, so Q = 1/N. The weight is proportional to \
                     H^{∗}, as the matched filter's is, only if |H|^{2}/N is far below N_{0}. So \
                     the loss is small for a large N or in strong noise, and shows with 16-QAM, \
                     which works in weak noise. Our `--receiver scb-common` lets Q fall to 0.",
            expected: Vec::new(),
        },
    ]
}
