//! The paper's lesson: experiments for the live page, and exercises with their answers.

use shared::report::Shape::{Box, Highlight, Text};
use shared::report::lesson::Expectation::{Difference, Is, Ratio};
use shared::report::lesson::{Command, Control, Exercise, Experiment, Lesson, crossing, value};
use shared::report::{Diagram, Route};

const LENGTH: Control = Control {
    flag: "block-length",
    label: "Block length N",
    values: &[("8", "8"), ("16", "16"), ("32", "32"), ("64", "64")],
};
const PASSES: Control = Control {
    flag: "iterations",
    label: "Passes: the stages plus 1",
    values: &[("1", "1"), ("2", "2"), ("3", "3"), ("6", "6")],
};
const SOME_STAGES: Control = Control { values: PASSES.values.split_at(1).1, ..PASSES };

pub(crate) fn lesson() -> Lesson {
    Lesson {
        title: "Cancel with your own decisions",
        idea: "A matrix spreads each of N symbols over all N subcarriers. A faded subcarrier now \
               takes a little from every symbol instead of all from one. The price is \
               interference, and a linear equaliser gives much of the diversity back.\n\n\
               There is no channel code to help, so the receiver improves on its own decisions, \
               in a cascade of stages. Each stage subtracts the decisions of the one before, \
               scaled by how likely they are to be right, and filters what is left. With poor \
               decisions a stage is the linear equaliser again. With perfect ones it collects the \
               whole diversity.",
        diagram: diagram(),
        experiments: vec![stages(), one_frame(), trust(), more_stages(), longer_blocks()],
        conclusion: "Even without a code, decisions that are mostly right can remove most of the \
                     interference, if they are trusted no more than they deserve. In the paper's \
                     Fig. 11, with blocks of 128, the stages close in on the genie, who is told \
                     the other symbols. V-BLAST, the paper's rival, decides and subtracts one \
                     symbol at a time.",
        figure: Some("fig11"),
        exercises: exercises(),
        derivation: "cascade-decoder.md#the-receiver-step-by-step",
    }
}

fn diagram() -> Diagram {
    Diagram::default()
        .block((0, 0), Text, "symbols")
        .then("", (1, 0), Box, "Spreading\nmatrix")
        .then("", (2, 0), Box, "Fading\nsubcarriers")
        .then("", (3, 0), Box, "Matched\nfilter")
        .then("", (3, 1), Highlight, "Subtract the\nothers, filter")
        .then("", (1, 1), Box, "Decide")
        .then("", (0, 1), Text, "symbols")
        .block((2, 2), Box, "Scale by\n1 − 2P_{e}")
        .routed((1, 1), (2, 2), Route::ColumnFirst, "decisions")
        .routed((2, 2), (3, 1), Route::RowFirst, "next stage")
}

fn stages() -> Experiment {
    let needs = |pass| crossing("", pass, 1e-3);
    Experiment {
        title: "A loop without a decoder",
        setup: "Pass 1 is the linear equaliser of minimum mean squared error, followed by a \
                decision for the nearest QPSK point. Each later pass is one stage of the cascade. \
                A genie, told the other symbols, needs 10.5 dB for a symbol error rate of \
                10^{−3}: 6 dB less than pass 1.",
        question: "No code checks the decisions. How much of those 6 dB do two stages win?",
        guesses: &["Nothing: they repeat the same decisions", "About 1 dB", "About 4 dB"],
        right_guess: 2,
        command: Command(
            "sim cascade-decoder --block-length 32 --iterations 3 --esn0 4:2:20 --max-frames 4000",
        ),
        controls: &[LENGTH, PASSES],
        notice: "The first stage gains 3.5 dB at 10^{−3}, and the second nearly 1 dB more. At 4 \
                 dB they gain next to nothing.",
        why: "A decision uses something that no linear filter does: that a symbol is one of four \
              points. A right decision removes that symbol's interference and none of the signal. \
              A symbol's own decision is left out of its estimate, so that it cannot confirm \
              itself.",
        expected: vec![
            Difference(needs(1), needs(2), 3.2..=3.8),
            Difference(needs(2), needs(3), 0.6..=1.0),
            Is(crossing("--receiver genie", 1, 1e-3), 10.2..=10.8),
            Ratio(value("--esn0 4", 3, "ser"), value("--esn0 4", 1, "ser"), 0.85..=1.05),
        ],
    }
}

fn one_frame() -> Experiment {
    let errors = |pass| value("", pass, "bit errors");
    Experiment {
        title: "Where the errors hide",
        setup: "[--panel wrong,channel] Here are 24 blocks of 32 symbols on one draw of the \
                channel. The linear pass gets 18 bits wrong. Some blocks have one or two of them, \
                and two blocks have more.",
        question: "Which errors survive the first stage?",
        guesses: &["Those of the crowded blocks", "The lone ones", "A few from everywhere"],
        right_guess: 0,
        command: Command("inspect cascade-decoder --esn0 11 --iterations 4 --blocks 24 --frame 1"),
        controls: &[
            Control {
                flag: "esn0",
                label: "E_{s}/N_{0} (dB)",
                values: &[("7", "7"), ("9", "9"), ("11", "11"), ("14", "14")],
            },
            Control {
                flag: "iterations",
                label: "Passes: the stages plus 1",
                values: &[("2", "2"), ("4", "4"), ("8", "8")],
            },
        ],
        notice: "[--panel wrong,equalised] The errors fall from 18 to 3, 2 and 0. [--panel \
                 wrong,equalised --pass 2] In the panel of wrong bits, the lone ones go at once. \
                 [--panel wrong,equalised --pass 3,4] The two clusters linger, and the one between \
                 bits 128 and 191 even moves to places that were right.",
        why: "[--panel wrong,sinr --pass 2] Subtracting a wrong decision doubles that part of the \
              interference instead of removing it. One such error is spread thinly over the block, \
              and does little. Several together make new ones.",
        expected: vec![
            Is(errors(1), 18.0..=18.0),
            Is(errors(2), 3.0..=3.0),
            Is(errors(3), 2.0..=2.0),
            Is(errors(4), 0.0..=0.0),
        ],
    }
}

fn trust() -> Experiment {
    let low = "--pe-estimate zero --esn0 4";
    Experiment {
        title: "How far to trust a decision",
        setup: "A stage is designed for the probability P_{e} that a decision is wrong. We \
                predict it from the signal-to-interference-plus-noise ratio (SINR) of the pass \
                before. The simpler way is to take P_{e} as zero, and subtract every decision in \
                full.",
        question: "Near a symbol error rate of 10^{−3}, more than 99 of 100 decisions are right. \
                   Does it matter to allow for the rest?",
        guesses: &["No: under 0.2 dB", "Yes: about 2 dB"],
        right_guess: 1,
        command: Command(
            "sim cascade-decoder --pe-estimate sinr,zero --block-length 32 --iterations 3 --esn0 \
             4:2:20 --max-frames 4000",
        ),
        controls: &[LENGTH, SOME_STAGES],
        notice: "Full trust costs 2 dB at 10^{−3}. At 4 dB it leaves a third more errors, \
                 [--pe-estimate zero] which is more than the linear pass had.",
        why: "P_{e} also shapes the filter. A stage that expects no interference uses the matched \
              filter, which does nothing against it. A stage that expects a little still \
              equalises a little, and that keeps a wrong decision from spreading.",
        expected: vec![
            Difference(
                crossing("--pe-estimate zero", 3, 1e-3),
                crossing("--pe-estimate sinr", 3, 1e-3),
                1.6..=2.3,
            ),
            Ratio(value(low, 3, "ser"), value(low, 1, "ser"), 1.1..=1.5),
            Ratio(value(low, 3, "ser"), value("--pe-estimate sinr --esn0 4", 3, "ser"), 1.2..=1.5),
        ],
    }
}

fn more_stages() -> Experiment {
    let ser = |flags, pass| value(flags, pass, "ser");
    Experiment {
        title: "Too many stages",
        setup: "Each stage predicts fewer errors than the one before, so the next trusts the \
                decisions more. Here the cascade runs on for five stages.",
        question: "What do the later stages do at 14 dB?",
        guesses: &["They keep gaining", "They change nothing", "They lose some of the gain"],
        right_guess: 2,
        command: Command(
            "sim cascade-decoder --pe-estimate sinr --block-length 32 --iterations 6 --esn0 \
             10:1:16 --frames 4000",
        ),
        controls: &[
            Control {
                flag: "pe-estimate",
                label: "P_{e} of a stage",
                values: &[("sinr", "from the pass before"), ("frozen", "always that of pass 1")],
            },
            LENGTH,
        ],
        notice: "At 14 dB pass 6 has about twice the errors of pass 3. [--pe-estimate frozen] Let \
                 all stages keep the P_{e} of pass 1, and pass 6 has less than a third of the \
                 errors that pass 3 had before.",
        why: "After two stages most blocks are free of errors, and a few have several. A filter \
              for the mean error rate is far too trusting for those few, and they are the only \
              ones that matter. The cautious filter suits them, and costs the clean blocks \
              little.",
        expected: vec![
            Ratio(ser("--esn0 14", 6), ser("--esn0 14", 3), 1.5..=2.5),
            Ratio(ser("--esn0 14 --pe-estimate frozen", 6), ser("--esn0 14", 3), 0.1..=0.333),
        ],
    }
}

fn longer_blocks() -> Experiment {
    let gain = |pass| {
        (crossing("--block-length 32", pass, 1e-3), crossing("--block-length 128", pass, 1e-3))
    };
    let [(short_first, long_first), (short_last, long_last)] = [1, 3].map(gain);
    Experiment {
        title: "Longer blocks",
        setup: "A block of 128 gives each symbol four times as many subcarriers as one of 32, and \
                four times as many others to be disturbed by. The spreading matrix here is the \
                Fourier transform, for which long blocks are quick.",
        question: "Who gains more from the longer block?",
        guesses: &["The linear equaliser", "The cascade", "Neither: the two effects cancel"],
        right_guess: 1,
        command: Command(
            "sim cascade-decoder --block-length 32,128 --code dft --iterations 3 --esn0 6:2:18 \
             --frames 1000",
        ),
        controls: &[
            Control {
                flag: "code",
                label: "Spreading matrix",
                values: &[("dft", "Fourier"), ("hadamard", "Hadamard")],
            },
            PASSES,
        ],
        notice: "After two stages the longer block is about 1.5 dB ahead at 10^{−3}. [--iterations \
                 1] Set one pass, which is the linear equaliser, and it is ahead by less than 1 \
                 dB.",
        why: "Both gain from the steadier mean gain. The cascade gains again, because a wrong \
              decision is spread more thinly, and because the share of wrong decisions varies \
              less from block to block. The P_{e} of the design is then true of every block.",
        expected: vec![
            Difference(short_first, long_first, 0.4..=1.0),
            Difference(short_last, long_last, 1.25..=1.8),
        ],
    }
}

fn exercises() -> Vec<Exercise> {
    vec![
        Exercise {
            task: "A symbol s = ±1 is decided as d, wrongly with the probability P_{e}. Derive \
                   the factor a for which s − ad has the least mean square, and that mean square. \
                   What would subtracting d in full leave?",
            command: None,
            answer: "The mean of sd is 1 − 2P_{e}, so the mean square is 1 − 2a(1 − 2P_{e}) + \
                     a^{2}. It is least at a = 1 − 2P_{e}, the entry of (22), and is then \
                     4P_{e}(1 − P_{e}), the variance in (32). With a = 1 it is 4P_{e}, which for \
                     P_{e} above 1/4 is worse than subtracting nothing.",
            expected: Vec::new(),
        },
        Exercise {
            task: "Compare the bit error rate that each pass predicts with the one that it makes. \
                   Where does the prediction fail, and why?",
            command: Some(Command(
                "sim cascade-decoder --esn0 12 --watch predicted-ber --frames 8000",
            )),
            answer: "They agree in pass 1. In pass 3 the measured rate is about five times the \
                     predicted one. The prediction takes the leftover interference as Gaussian \
                     and independent of the noise. In truth it is absent from most blocks and \
                     strong in a few, and is strong just where the noise was.",
            expected: vec![
                Ratio(value("", 1, "ber"), value("", 1, "predicted-ber"), 0.9..=1.1),
                Ratio(value("", 3, "ber"), value("", 3, "predicted-ber"), 3.5..=6.5),
            ],
        },
        Exercise {
            task: "Set four of the 32 subcarriers to zero, and all but remove the noise. That \
                   leaves 28 equations for 32 symbols. What stands in for the missing four?",
            command: Some(Command("sim cascade-decoder --nulls 4 --esn0 40 --frames 4000")),
            answer: "That each symbol is one of only four points. \
                     The linear pass cannot remove all interference, and stays near \
                     10^{−2}. But its decisions are mostly right, and with the others subtracted \
                     a symbol needs only one equation. One stage leaves about a hundredth of the \
                     errors.",
            expected: vec![
                Is(value("", 1, "ser"), 0.6e-2..=1.6e-2),
                Ratio(value("", 2, "ser"), value("", 1, "ser"), 0.004..=0.025),
            ],
        },
    ]
}
