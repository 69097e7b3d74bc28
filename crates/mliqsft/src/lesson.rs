//! The paper's lesson: experiments for the live page, and exercises with their answers.

use shared::report::Shape::{Box, Highlight, Text};
use shared::report::lesson::Expectation::{Difference, Is, Ratio};
use shared::report::lesson::{Command, Control, Exercise, Experiment, Lesson, crossing, value};
use shared::report::{Diagram, Route};

const RX: Control = Control {
    flag: "rx",
    label: "Receive antennas",
    values: &[("4", "4"), ("5", "5"), ("6", "6")],
};
const TAPS: Control = Control {
    flag: "taps",
    label: "Echoes in the channel",
    values: &[("1", "1"), ("2", "2"), ("4", "4"), ("8", "8")],
};
const PASSES: Control = Control {
    flag: "iterations",
    label: "Passes",
    values: &[("1", "1"), ("2", "2"), ("4", "4"), ("6", "6")],
};

pub(crate) fn lesson() -> Lesson {
    Lesson {
        title: "Peel off layers of antennas",
        idea: "Many antennas can send many streams at once, or one stream very safely. The paper \
               takes the middle way. Its antennas form layers of two. Each layer sends its own \
               stream, protected by Alamouti's code across its two antennas and by a trellis code \
               across the carriers.\n\n\
               All layers arrive on top of each other. The receiver can null a layer, by \
               combining its antennas so that this layer cancels, but each nulled layer uses up \
               one antenna. Decoding a layer and subtracting it gives that antenna back. The \
               paper does so layer by layer (serial), or for all layers at once, pass after pass \
               (parallel).",
        diagram: diagram(),
        experiments: vec![slopes(), nulling(), ordering(), powers(), parallel(), soft()],
        conclusion: "The layer that is decoded with the most others still nulled sets the error \
                     rate, and every receiver here is a way to help it. The paper's Fig. 7 sets \
                     them side by side. Its uncoded curves win at a low signal-to-noise ratio; \
                     the trellis code buys slope.",
        figure: Some("fig07"),
        exercises: exercises(),
        derivation: "mliqsft.md#the-receivers-step-by-step",
    }
}

fn diagram() -> Diagram {
    Diagram::default()
        .block((0, 0), Text, "K streams")
        .then("", (1, 0), Box, "A trellis code\nfor each")
        .then("", (2, 0), Box, "Two antennas\nfor each")
        .then("", (3, 0), Box, "Fading: the\nlayers add up")
        .then("", (3, 1), Highlight, "Subtract the\ndecoded layers")
        .then("", (2, 1), Highlight, "Null the\nothers")
        .then("", (1, 1), Box, "Decode\na layer")
        .then("", (0, 1), Text, "K streams")
        .block((2, 2), Box, "Encode again")
        .routed((1, 1), (2, 2), Route::ColumnFirst, "decisions")
        .routed((2, 2), (3, 1), Route::RowFirst, "")
}

fn slopes() -> Experiment {
    let needs = |flags, rate| crossing(flags, 1, rate);
    let [pairs, singles] = ["--scheme mlstbc", "--scheme vblast"];
    Experiment {
        title: "Two antennas for a layer",
        setup: "Two uncoded streams go to two receive antennas. V-BLAST sends each from one \
                antenna. The multi-layered space-time block code (MLSTBC) sends each from two, \
                with Alamouti's code. Data rate and total power are the same.",
        question: "What does the second antenna of each layer change?",
        guesses: &[
            "Nothing: the power is the same",
            "It shifts the curve by 3 dB",
            "It doubles the curve's slope",
        ],
        right_guess: 2,
        command: Command(
            "sim mliqsft --scheme mlstbc,vblast --layers 2 --rx 2 --modulation qpsk --snr 0:3:36 \
             --max-frames 6000",
        ),
        controls: &[
            Control {
                flag: "rx",
                label: "Receive antennas",
                values: &[("2", "2"), ("3", "3"), ("4", "4")],
            },
            Control {
                flag: "modulation",
                label: "Modulation",
                values: &[("qpsk", "QPSK"), ("16qam", "16-QAM")],
            },
        ],
        notice: "From 10^{−2} to 10^{−3}, V-BLAST needs 10 dB more and MLSTBC under 6 dB. So the \
                 gap between them grows from about 4.5 to 9 dB, and has no one value.",
        why: "Nulling the other layer leaves one receive antenna. A V-BLAST stream then hangs on \
              one fading gain, and a layer of two antennas on two, which seldom fade together. \
              That number, the diversity, is the slope: the decades that the error rate falls in \
              10 dB.",
        expected: vec![
            Difference(needs(singles, 1e-3), needs(singles, 1e-2), 9.3..=11.0),
            Difference(needs(pairs, 1e-3), needs(pairs, 1e-2), 5.0..=6.0),
            Difference(needs(singles, 1e-2), needs(pairs, 1e-2), 4.0..=5.1),
            Difference(needs(singles, 1e-3), needs(pairs, 1e-3), 8.3..=9.8),
        ],
    }
}

fn nulling() -> Experiment {
    let needs = |flags| crossing(flags, 1, 1e-3);
    Experiment {
        title: "The price of nulling",
        setup: "From here on the layers have their trellis code, and there are four receive \
                antennas. The serial receiver nulls all layers but the first, decodes that, \
                subtracts it, and goes on. The layers share the power, so twice as many cost 3 dB \
                in any case.",
        question: "Going from one layer to two costs 4 dB. What does going from two to four cost?",
        guesses: &["4 dB again", "About 6 dB", "About 9 dB"],
        right_guess: 2,
        command: Command(
            "sim mliqsft --layers 1,2,4 --rx 4 --taps 4 --snr 0:2:22 --max-frames 3000",
        ),
        controls: &[RX, TAPS],
        notice: "At 10^{−3} the curves lie near 3, 7 and 16.5 dB. [--rx 5] A fifth receive antenna \
                 gives the four layers about 4 dB back.",
        why: "The first of two layers keeps three of the four antennas. The first of four keeps \
              one, so it has a third of the signal and a third of the diversity. \
              Its wrong decisions are then subtracted too, and spoil the other layers.",
        expected: vec![
            Is(needs("--layers 1"), 2.9..=3.5),
            Is(needs("--layers 2"), 6.9..=7.5),
            Is(needs("--layers 4"), 16.1..=16.8),
            Difference(needs("--layers 4"), needs("--layers 4 --rx 5"), 3.5..=4.6),
        ],
    }
}

fn ordering() -> Experiment {
    let needs = |flags| crossing(flags, 1, 1e-3);
    Experiment {
        title: "Who goes first?",
        setup: "The strongest layer should go first, but that is another one on each carrier. The \
                receiver can pick one order for the whole codeword, by the layers' average \
                strength. Or it picks the best order on each carrier, and must then subtract \
                symbols before they are decoded.",
        question: "Which does best?",
        guesses: &[
            "The best order on each carrier",
            "One order for the codeword",
            "The order makes no difference",
        ],
        right_guess: 1,
        command: Command(
            "sim mliqsft --ordering none,max-average,per-carrier --rx 4 --taps 4 --snr 6:2:24 \
             --max-frames 3000",
        ),
        controls: &[RX, TAPS],
        notice: "One order for the codeword gains 1 dB at 10^{−3}. Ordering each carrier loses \
                 over 4 dB against no ordering at all.",
        why: "Before decoding, many of the 16-QAM decisions are wrong, and each one that is \
              subtracted harms the layers after it. The decoder's check is worth much more than \
              the best order.",
        expected: vec![
            Difference(needs("--ordering none"), needs("--ordering max-average"), 0.7..=1.3),
            Difference(needs("--ordering per-carrier"), needs("--ordering none"), 4.0..=5.0),
        ],
    }
}

fn powers() -> Experiment {
    let needs = |flags| crossing(flags, 1, 1e-3);
    Experiment {
        title: "Help the first layer",
        setup: "The transmitter can fix the order instead: it sends each layer some dB weaker \
                than the one before, with the same total power. It needs to know nothing of the \
                channel for that.",
        question: "Which step between the layers does best?",
        guesses: &["0 dB: equal powers", "3 dB", "5 dB: the more the better"],
        right_guess: 1,
        command: Command(
            "sim mliqsft --power-step 0,3,5 --rx 4 --taps 4 --snr 6:2:22 --max-frames 3000",
        ),
        controls: &[RX, TAPS],
        notice: "A step of 3 dB gains about 1.6 dB at 10^{−3}, and one of 5 dB loses 2 dB. [--rx \
                 6] With six receive antennas even 3 dB is worse than equal powers.",
        why: "The first layer has one antenna left and the last has all four, so power is better \
              spent on the first. With too large a step the last becomes the weakest. With spare \
              antennas the layers differ less to begin with.",
        expected: vec![
            Difference(needs("--power-step 0"), needs("--power-step 3"), 1.3..=1.9),
            Difference(needs("--power-step 5"), needs("--power-step 0"), 1.8..=2.6),
            Difference(needs("--power-step 3 --rx 6"), needs("--power-step 0 --rx 6"), 0.3..=4.0),
        ],
    }
}

fn parallel() -> Experiment {
    let needs = |pass| crossing("", pass, 1e-3);
    Experiment {
        title: "All layers at once",
        setup: "The parallel receiver first decodes every layer with all others nulled. In each \
                later pass it subtracts the others' decisions and nulls nothing, so every layer \
                has all four antennas. If those decisions were right, it would need 9 dB for \
                10^{−3}.",
        question: "Pass 1 needs 17.5 dB. Do the passes get down to 9 dB?",
        guesses: &["Yes, after about four", "No: they settle near 14 dB", "No: they make it worse"],
        right_guess: 1,
        command: Command(
            "sim mliqsft --receiver parallel --iterations 6 --rx 4 --snr 6:2:20 --max-frames 2000",
        ),
        controls: &[PASSES, RX],
        notice: "Pass 2 gains 2 dB, and pass 6 ends near 14 dB: still 5 dB from perfect \
                 subtraction.",
        why: "A decoder that only decides cannot say where it is unsure. Its wrong symbols are \
              subtracted at full strength, and cause errors in the other layers on the same \
              carriers. Those come back in the next pass, so wrong decisions keep each other \
              wrong.",
        expected: vec![
            Is(needs(1), 17.2..=17.8),
            Difference(needs(1), needs(2), 1.8..=2.5),
            Is(needs(6), 13.5..=14.3),
            Is(crossing("--receiver genie --iterations 1", 1, 1e-3), 8.7..=9.3),
        ],
    }
}

fn soft() -> Experiment {
    let needs = |flags| crossing(flags, 4, 1e-3);
    Experiment {
        title: "Soft decisions",
        setup: "This receiver is our addition: soft parallel interference cancellation \
                (soft-pic). Its decoders give LLRs. It subtracts expected symbols, and its filter \
                allows for the doubt that is left, as in the other papers. The transmitter is the \
                same.",
        question: "How much of the missing 5 dB does that win in four passes?",
        guesses: &["Under 1 dB", "About 3 dB", "More than all of it"],
        right_guess: 1,
        command: Command(
            "sim mliqsft --receiver parallel,soft-pic --iterations 4 --rx 4 --snr 6:2:20 \
             --max-frames 1500",
        ),
        controls: &[PASSES, RX],
        notice: "After four passes the soft receiver is 3 dB ahead at 10^{−3}. [--iterations 2,4] \
                 With only two passes it still beats what the paper's receiver does in four.",
        why: "Where a layer is sure, it is subtracted, and where it is unsure, it is nulled. The \
              filter moves smoothly between the two, carrier by carrier, so a doubtful decision \
              does little harm.",
        expected: vec![
            Difference(needs("--receiver parallel"), needs("--receiver soft-pic"), 2.6..=3.3),
            Difference(
                needs("--receiver parallel"),
                crossing("--receiver soft-pic", 2, 1e-3),
                1.0..=2.5,
            ),
        ],
    }
}

fn exercises() -> Vec<Exercise> {
    let ber = |flags, pass| value(flags, pass, "ber");
    vec![
        Exercise {
            task: "Alamouti's code sends s_{1} and s_{2} from two antennas, and then −s_{2}^{∗} \
                   and s_{1}^{∗}. One antenna receives them with the gains h_{1} and h_{2}. \
                   Derive a way to separate the symbols, and the gain that each sees. What \
                   diversity has the first of K uncoded layers with M receive antennas?",
            command: None,
            answer: "Without noise, y_{1} = h_{1}s_{1} + h_{2}s_{2} and y_{2}^{∗} = \
                     h_{2}^{∗}s_{1} − h_{1}^{∗}s_{2}. So h_{1}^{∗}y_{1} + h_{2}y_{2}^{∗} = \
                     (|h_{1}|^{2} + |h_{2}|^{2})s_{1}, and likewise for s_{2}: two gains for each \
                     receive antenna. Nulling K − 1 layers leaves M − K + 1 antennas, so the \
                     diversity is 2(M − K + 1). In the paper's Fig. 5 that is 6, against 1 for \
                     V-BLAST.",
            expected: Vec::new(),
        },
        Exercise {
            task: "The decoder weighs each carrier by the gain that nulling has left it. Take \
                   those weights away, as here, and compare with `--weighting csi`. What does \
                   that cost the first pass, and what the last?",
            command: Some(Command(
                "sim mliqsft --receiver parallel --iterations 4 --snr 16 --weighting none \
                 --frames 10000",
            )),
            answer: "Pass 1 makes about 5 times the errors, and pass 4 over 10 times. After \
                     nulling the gains fade deeply, and the decoder now trusts the faded carriers \
                     like the rest. The later passes have steadier gains, but inherit the errors \
                     of the first.",
            expected: vec![
                Ratio(ber("", 1), ber("--weighting csi", 1), 4.0..=6.0),
                Ratio(ber("", 4), ber("--weighting csi", 4), 10.0..=22.0),
            ],
        },
        Exercise {
            task: "Give the trellis code a channel with one tap, on which all carriers fade \
                   together, and then `--taps 16`. What does `--states 64`, in place of 8, add in \
                   each case?",
            command: Some(Command("sim mliqsft --receiver genie --snr 9 --taps 1 --frames 4000")),
            answer: "With one tap it removes only about a third of the errors, and with 16 taps \
                     about nine in ten. More states make codewords differ on more carriers. That \
                     is diversity only if those carriers fade independently.",
            expected: vec![
                Ratio(ber("--states 64", 1), ber("", 1), 0.55..=0.8),
                Ratio(ber("--states 64 --taps 16", 1), ber("--taps 16", 1), 0.04..=0.17),
            ],
        },
    ]
}
