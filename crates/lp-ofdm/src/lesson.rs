//! The paper's lesson: experiments for the live page, and exercises with their answers.

use shared::report::Shape::{Box, Highlight, Text};
use shared::report::lesson::Expectation::{Difference, Is, Ratio};
use shared::report::lesson::{Command, Control, Exercise, Experiment, Lesson, crossing, value};
use shared::report::{Diagram, Route};

const SIZE: Control = Control {
    flag: "precoder-size",
    label: "Precoder size L",
    values: &[("1", "1: no precoder"), ("4", "4"), ("16", "16"), ("64", "64")],
};
/// For experiments on the canceller, which has nothing to do without a precoder.
const LARGER_SIZE: Control = Control { values: SIZE.values.split_at(1).1, ..SIZE };
const MODULATION: Control = Control {
    flag: "modulation",
    label: "Modulation",
    values: &[("qpsk", "QPSK"), ("16qam", "16-QAM")],
};
const PASSES: Control = Control {
    flag: "iterations",
    label: "Passes",
    values: &[("1", "1"), ("2", "2"), ("4", "4"), ("8", "8")],
};

pub(crate) fn lesson() -> Lesson {
    Lesson {
        title: "Spread the symbols, then subtract them",
        idea: "In plain OFDM a symbol lives on one carrier and dies with it. A precoder spreads \
               each symbol over L carriers at no cost in bandwidth, so that it sees their mean \
               gain. But unequal gains make the L symbols of a block disturb each other, and \
               trying all possible blocks is out of reach for a large L.\n\n\
               The paper lets the channel decoder do the work. Its output gives an estimate of \
               every symbol. The receiver subtracts the others' estimates from each symbol, \
               filters what is left, and decodes again. As the estimates firm up, the \
               interference goes and the diversity stays.",
        diagram: diagram(),
        experiments: vec![linear(), one_frame(), passes(), cheap_filter(), feedback(), echoes()],
        conclusion: "A large precoder and a cheap loop take coded OFDM on independent fading \
                     almost to the curve without fading. In the paper's Fig. 5, follow the passes \
                     from the right of \"no LP\", the link without a precoder, down to the genie, \
                     who is told the other symbols.",
        figure: Some("fig05"),
        exercises: exercises(),
        derivation: "lp-ofdm.md#the-receiver-step-by-step",
    }
}

fn diagram() -> Diagram {
    Diagram::default()
        .block((0, 0), Text, "data")
        .then("", (1, 0), Box, "Encoder and\nmapper")
        .then("", (2, 0), Box, "Precoder\nof size L")
        .then("", (3, 0), Box, "Fading\ncarriers")
        .then("", (3, 1), Highlight, "Subtract the\nothers, filter")
        .then("", (2, 1), Box, "Demapper")
        .then("LLRs", (1, 1), Box, "Decoder")
        .then("", (0, 1), Text, "data")
        .block((2, 2), Box, "Soft mapper")
        .routed((1, 1), (2, 2), Route::ColumnFirst, "LLRs")
        .routed((2, 2), (3, 1), Route::RowFirst, "estimates")
}

fn linear() -> Experiment {
    let needs = |flags, rate| crossing(flags, 1, rate);
    Experiment {
        title: "A precoder without the loop",
        setup: "The link has a rate-1/2 code, and each carrier fades independently. The receiver \
                is a linear filter of minimum mean squared error (MMSE), followed by the decoder, \
                once. L = 1 is plain coded OFDM.",
        question: "Which needs less power for a bit error rate of 10^{−2}?",
        guesses: &["L = 64, by several dB", "L = 64, by a little", "Plain OFDM"],
        right_guess: 2,
        command: Command(
            "sim lp-ofdm --receiver mmse --precoder-size 1,64 --modulation qpsk --ebn0 0:1:12 \
             --max-frames 4000",
        ),
        controls: &[
            Control {
                flag: "receiver",
                label: "Receiver",
                values: &[("mmse", "linear filter"), ("genie", "genie")],
            },
            MODULATION,
        ],
        notice: "Plain OFDM is 0.5 dB ahead at 10^{−2}, and the curves meet only near 8 dB. \
                 [--receiver genie] Switch to the genie, who subtracts the other symbols \
                 perfectly: now L = 64 is more than 2 dB ahead.",
        why: "The code already gives plain OFDM some diversity, and its decoder knows which bits \
              have faded. The precoder adds more diversity, but the interference that the linear \
              filter leaves costs more than that is worth. All of the promised gain lies in \
              removing it.",
        expected: vec![
            Difference(
                needs("--precoder-size 64", 1e-2),
                needs("--precoder-size 1", 1e-2),
                0.35..=0.65,
            ),
            Ratio(
                value("--precoder-size 64 --ebn0 8", 1, "ber"),
                value("--precoder-size 1 --ebn0 8", 1, "ber"),
                0.6..=1.6,
            ),
            Difference(
                needs("--precoder-size 1", 1e-2),
                needs("--precoder-size 64 --receiver genie", 1e-2),
                2.0..=2.5,
            ),
        ],
    }
}

fn one_frame() -> Experiment {
    Experiment {
        title: "What the loop removes",
        setup: "[--panel equalised] Here is one frame, pass by pass. After each pass the decoder's \
                LLRs become soft symbols: expected values, near 0 where it is unsure. The next \
                pass subtracts them. The clouds show the estimates of the QPSK symbols after \
                subtracting and filtering.",
        question: "After pass 4 no data bit is wrong. What do the clouds look like then?",
        guesses: &["Four sharp points", "Four clouds that still overlap"],
        right_guess: 1,
        command: Command("inspect lp-ofdm --precoder-size 64 --ebn0 3 --frame 5"),
        controls: &[
            Control {
                flag: "ebn0",
                label: "E_{b}/N_{0} (dB)",
                values: &[("1", "1"), ("2", "2"), ("3", "3"), ("5", "5"), ("8", "8")],
            },
            SIZE,
        ],
        notice: "[--panel wrong,residual --pass 1,2,3,4] The wrong data bits fall from 79 to 15, 1 \
                 and 0, and the residual interference sinks from pass to pass. [--panel \
                 equalised,detector --pass 4] Yet the clouds never part: about 120 of the \
                 detector's 1536 LLRs still have the wrong sign.",
        why: "[--panel equalised,residual --pass 4] The loop removes the interference, and leaves \
              the noise. That is enough, because what is left looks like a channel without fading, \
              and the code copes with that at 3 dB.",
        expected: vec![
            Is(value("", 1, "bit errors"), 79.0..=79.0),
            Is(value("", 2, "bit errors"), 15.0..=15.0),
            Is(value("", 3, "bit errors"), 1.0..=1.0),
            Is(value("", 4, "bit errors"), 0.0..=0.0),
            Is(value("", 4, "detector errors"), 115.0..=125.0),
        ],
    }
}

fn passes() -> Experiment {
    let needs = |flags, pass| crossing(flags, pass, 1e-3);
    Experiment {
        title: "How large a precoder?",
        setup: "A larger L averages over more carriers, and gives each symbol more others to be \
                disturbed by. Plain OFDM needs 6 dB for a bit error rate of 10^{−3}, and a \
                channel without fading 3 dB.",
        question: "After four passes with L = 64, how much of those 3 dB has been won back?",
        guesses: &["Hardly any", "About half", "All but half a dB"],
        right_guess: 2,
        command: Command(
            "sim lp-ofdm --precoder-size 64 --iterations 4 --ebn0 0:1:7 --frames 1000",
        ),
        controls: &[SIZE, PASSES],
        notice: "Pass 1 needs 6.4 dB, and pass 4 only 3.5 dB. [--precoder-size 4] With L = 4 the \
                 loop ends near 4 dB, so the first few carriers bring most of the gain.",
        why: "Once the others are subtracted, a symbol collects the power of all its L carriers. \
              The spread of their mean falls as 1/√L, so the returns diminish. The work for a \
              symbol grows only as log L, because the precoder is a fast transform.",
        expected: vec![
            Is(needs("", 1), 6.2..=6.6),
            Is(needs("", 4), 3.3..=3.65),
            Is(needs("--precoder-size 4", 4), 3.8..=4.3),
            Is(needs("--precoder-size 1", 1), 5.8..=6.2),
            Is(needs("--channel awgn", 1), 2.8..=3.2),
        ],
    }
}

fn cheap_filter() -> Experiment {
    let [exact, approx] = ["--receiver ic-exact", "--receiver ic-approx"];
    let ber = |flags| value(flags, 4, "ber");
    Experiment {
        title: "A filter that assumes the best",
        setup: "After the interference cancellation (IC) comes a filter. IC exact designs it anew \
                in each pass, for the interference that is left. IC approx, the paper's proposal, \
                pretends that none is left, and uses a plain matched filter from pass 2 on.",
        question: "What does the pretence cost at a bit error rate of 10^{−3}?",
        guesses: &["Next to nothing", "About 1 dB", "The loop no longer works"],
        right_guess: 0,
        command: Command(
            "sim lp-ofdm --receiver ic-exact,ic-approx --precoder-size 64 --modulation qpsk \
             --ebn0 0:1:9 --max-frames 2000",
        ),
        controls: &[LARGER_SIZE, MODULATION],
        notice: "The two fourth passes are within 0.2 dB of each other at 10^{−3}. They part at \
                 the top left: at 2 dB, IC approx has about 60 % more errors.",
        why: "Where the link works at all, the estimates soon are nearly right, and the pretence \
              comes true. Where they are poor, the matched filter lets through interference that \
              the first pass had held back.",
        expected: vec![
            Difference(crossing(approx, 4, 1e-3), crossing(exact, 4, 1e-3), -0.1..=0.2),
            Ratio(
                ber("--receiver ic-approx --ebn0 2"),
                ber("--receiver ic-exact --ebn0 2"),
                1.4..=1.8,
            ),
        ],
    }
}

fn feedback() -> Experiment {
    let needs = |flags| crossing(flags, 4, 1e-2);
    Experiment {
        title: "Bending the turbo rule",
        setup: "The rule says to feed back only extrinsic LLRs. The decoder's a-posteriori LLRs \
                also hold what the detector has just said. They make better estimates of the \
                symbols, but their errors depend on the noise. The paper does not say which it \
                takes.",
        question: "Which feedback does better with IC approx?",
        guesses: &["Extrinsic, as the rule says", "A-posteriori", "They are the same"],
        right_guess: 1,
        command: Command(
            "sim lp-ofdm --feedback posterior,extrinsic --receiver ic-approx --precoder-size 64 \
             --ebn0 0:1:8 --max-frames 2000",
        ),
        controls: &[
            Control {
                flag: "receiver",
                label: "Filter",
                values: &[("ic-approx", "IC approx"), ("ic-exact", "IC exact")],
            },
            LARGER_SIZE,
        ],
        notice: "A-posteriori feedback is 0.7 dB ahead at 10^{−2}. [--receiver ic-exact] With IC \
                 exact its lead is much smaller.",
        why: "A symbol's own estimate is never subtracted from it, so the echo of its LLR comes \
              back only by way of the other symbols, and is faint. The better estimates are worth \
              more than that, above all to a filter that assumes perfect ones. That is so on this \
              link, but not on every one.",
        expected: vec![
            Difference(needs("--feedback extrinsic"), needs("--feedback posterior"), 0.55..=0.85),
            Difference(
                needs("--feedback extrinsic --receiver ic-exact"),
                needs("--feedback posterior --receiver ic-exact"),
                0.0..=0.35,
            ),
        ],
    }
}

fn echoes() -> Experiment {
    let needs = |flags| crossing(flags, 4, 1e-3);
    Experiment {
        title: "A real channel",
        setup: "Real carriers do not fade independently. BRAN E is a model of an outdoor channel \
                with 18 echoes, so that neighbouring carriers fade together. A codeword fills one \
                OFDM symbol, and sees one draw of those echoes.",
        question: "Does L = 64 still come close to the curve without fading?",
        guesses: &["Yes: 64 carriers are 64 carriers", "No: it loses about 2 dB more"],
        right_guess: 1,
        command: Command(
            "sim lp-ofdm --channel rayleigh,bran-e --precoder-size 64 --iterations 4 --ebn0 0:1:9 \
             --max-frames 3000",
        ),
        controls: &[SIZE, PASSES],
        notice: "On BRAN E pass 4 needs over 2 dB more for 10^{−3}, and its curve is flatter. \
                 [--channel bran-e --precoder-size 4,64] Going from L = 4 to 64 now gains very \
                 little.",
        why: "All 768 carriers are made of the same 18 echoes. In some frames those are weak \
              together, and no spreading within the frame can help. A precoder collects the \
              diversity that a channel has, and cannot make more.",
        expected: vec![
            Difference(needs("--channel bran-e"), needs("--channel rayleigh"), 2.0..=2.6),
            Difference(
                needs("--channel bran-e --precoder-size 4"),
                needs("--channel bran-e"),
                -0.2..=0.4,
            ),
        ],
    }
}

fn exercises() -> Vec<Exercise> {
    let ber = |flags, pass| value(flags, pass, "ber");
    vec![
        Exercise {
            task: "With 16-QAM the residual interference matters more. Run IC exact, and then \
                   `--receiver ic-approx`. In which pass does the approximation first cost \
                   something, and how much is it in the end?",
            command: Some(Command(
                "sim lp-ofdm --modulation 16qam --receiver ic-exact --ebn0 7 --frames 4000",
            )),
            answer: "Pass 1 is the same linear filter in both. From pass 2 on IC approx is \
                     behind, and it ends with one and a half to two times the errors of IC exact, \
                     which has about 2 × 10^{−4}. The points of 16-QAM lie closer together, so \
                     the same leftover interference does more harm.",
            expected: vec![
                Ratio(ber("--receiver ic-approx", 1), ber("", 1), 0.999..=1.001),
                Ratio(ber("--receiver ic-approx", 2), ber("", 2), 1.2..=1.8),
                Ratio(ber("--receiver ic-approx", 4), ber("", 4), 1.4..=2.2),
                Is(ber("", 4), 1.4e-4..=2.6e-4),
            ],
        },
        Exercise {
            task: "The last echo of BRAN E is 101 samples late. Take the cyclic prefix away, and \
                   raise the power. Why do the errors grow? Then try `--cyclic-prefix 101`.",
            command: Some(Command(
                "sim lp-ofdm --channel bran-e --modulation 64qam --waveform time --cyclic-prefix \
                 0 --ebn0 20:10:40 --frames 160",
            )),
            answer: "Without a prefix the OFDM symbols and their carriers leak into each other, \
                     in proportion to the signal. The receiver knows only of the noise, so it \
                     grows ever surer of LLRs that are no better, and subtracts wrong symbols at \
                     full strength. Pass 4 goes from about 0.1 at 20 dB to 0.4 at 40 dB. With the \
                     prefix there are no errors at 40 dB.",
            expected: vec![
                Is(ber("--ebn0 20", 4), 0.05..=0.15),
                Is(ber("--ebn0 40", 4), 0.35..=0.47),
                Is(ber("--ebn0 40 --cyclic-prefix 101", 4), 0.0..=0.0),
            ],
        },
        Exercise {
            task: "Derive that IC exact needs no matrix inverse either. Its filter (7) inverts \
                   CV_{k}C^{H} + σ^{2}I, where C = HΘ, H is diagonal, the precoder Θ is unitary, \
                   and the diagonal V_{k} has 1 at place k and v elsewhere.",
            command: None,
            answer: "Write V_{k} as vI plus 1 − v at place k. As ΘΘ^{H} = I, the matrix is the \
                     diagonal v|H|^{2} + σ^{2}I plus (1 − v)c_{k}c_{k}^{H}, with c_{k} column k \
                     of C. By the matrix inversion lemma, the second term only scales the filter, \
                     and a scale changes no LLR. So it is enough to weigh carrier n with \
                     1/(v|h_{n}|^{2} + σ^{2}).",
            expected: Vec::new(),
        },
        Exercise {
            task: "Program a careless receiver. Start from \
                   `crates/lp-ofdm/examples/own_detector.rs`, apply the linear filter (11), and \
                   hand the real and imaginary parts of its output to the decoder as they are, \
                   without the weights of (12). At 5 dB, is L = 64 now better or worse than no \
                   precoder?",
            command: None,
            answer: "Better, though with the weights it is worse. After a large precoder all \
                     symbols are about equally reliable, so the weights hardly matter. Without a \
                     precoder they tell the decoder which bits have faded, and dropping them \
                     triples the errors. A careless reference thus flatters the precoder. The \
                     test `unweighted_soft_bits_move_the_thresholds_below_the_papers` in \
                     `crates/lp-ofdm/tests/link.rs` is a solution.",
            expected: Vec::new(),
        },
    ]
}
