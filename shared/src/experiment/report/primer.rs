//! The first lesson, which the papers' lessons build on.

use super::Shape::{Box, Highlight, Text};
use super::lesson::Expectation::{Difference, Is, Ratio};
use super::lesson::{Command, Control, Exercise, Experiment, Lesson, crossing, value};
use super::{Diagram, Route};

const PRECODER_SIZE: Control = Control {
    flag: "precoder-size",
    label: "Symbols spread together L",
    values: &[("1", "1: no spreading"), ("4", "4"), ("8", "8"), ("16", "16")],
};
const EBN0: Control = Control {
    flag: "ebn0",
    label: "E_{b}/N_{0} (dB)",
    values: &[("0", "0"), ("1", "1"), ("2", "2"), ("3", "3"), ("4", "4"), ("5", "5"), ("6", "6")],
};
const CODE: Control = Control {
    flag: "code",
    label: "Channel code",
    values: &[("none", "none"), ("7,5", "4 states"), ("23,35", "16 states")],
};

/// The ideas that all five papers share. It runs the links `baseline`, `cascade-decoder` and
/// `lp-ofdm`.
pub fn primer() -> Lesson {
    Lesson {
        title: "From fading to the turbo loop",
        idea: "OFDM sends its symbols side by side on many subcarriers. Echoes make some \
               subcarriers strong and others weak, and a symbol on a weak one is lost. Spreading \
               each symbol over many subcarriers cures that, but makes the symbols disturb each \
               other.\n\n\
               A turbo receiver removes that disturbance in a loop. A detector separates the \
               symbols as well as it can. The channel decoder improves on the result, and tells \
               the detector what to subtract in the next pass.",
        diagram: diagram(),
        experiments: vec![fading(), spreading(), llrs(), extrinsic(), passes(), exit_chart()],
        conclusion: "Spreading turns rare deep fades into steady interference, and the loop \
                     removes that interference with the decoder's help. Each of the five papers \
                     is a variation on this: in what mixes the symbols, in how cheap the detector \
                     is, and in where its guesses come from.",
        figure: None,
        exercises: exercises(),
        derivation: "reading-guide.md#the-wiener-filter",
    }
}

fn diagram() -> Diagram {
    Diagram::default()
        .block((0, 0), Text, "data")
        .then("", (1, 0), Box, "Encoder and\ninterleaver")
        .then("", (2, 0), Box, "Mapping and\nspreading")
        .then("", (3, 0), Box, "Fading\nsubcarriers")
        .then("", (3, 1), Highlight, "Detector")
        .then("LLRs", (2, 1), Box, "Deinterleaver")
        .then("", (1, 1), Highlight, "Decoder")
        .then("", (0, 1), Text, "data")
        .block((2, 2), Box, "Interleaver")
        .routed((1, 1), (2, 2), Route::ColumnFirst, "extrinsic LLRs")
        .routed((2, 2), (3, 1), Route::RowFirst, "priors")
}

fn fading() -> Experiment {
    let needs = |flags| crossing(flags, 1, 1e-3);
    Experiment {
        title: "Why fading hurts",
        setup: "A subcarrier multiplies its symbol by a gain, and adds white Gaussian noise. On \
                the AWGN channel that gain is always 1. With Rayleigh fading it is random, with \
                the same mean power. The receiver knows it.",
        question: "Without a channel code, how much more power does fading cost at a bit error \
                   rate of 10^{−3}?",
        guesses: &["None: the mean power is the same", "About 3 dB", "About 17 dB"],
        right_guess: 2,
        command: Command(
            "sim baseline --channel awgn,rayleigh --code none --modulation qpsk --ebn0 0:2:30 \
             --max-frames 500",
        ),
        controls: &[
            CODE,
            Control {
                flag: "modulation",
                label: "Modulation",
                values: &[("qpsk", "QPSK"), ("16qam", "16-QAM")],
            },
        ],
        notice: "The AWGN curve plunges through 10^{−3} near 7 dB. The fading curve is a straight \
                 line that gets there at 24 dB. [--code 23,35] Now switch on the 16-state code: \
                 the gap shrinks to 3 dB.",
        why: "One subcarrier in a hundred is 20 dB weaker than the mean, and such rare fades make \
              nearly all errors. Ten times the power only makes them ten times as rare. A code \
              ties each data bit to several subcarriers, which seldom all fade. The number of \
              independent fades that it takes to lose a bit is called its diversity.",
        expected: vec![
            Is(needs("--channel awgn"), 6.5..=7.1),
            Is(needs("--channel rayleigh"), 23.5..=24.5),
            Difference(
                needs("--channel rayleigh --code 23,35"),
                needs("--channel awgn --code 23,35"),
                2.5..=3.5,
            ),
        ],
    }
}

fn spreading() -> Experiment {
    let needs = |flags| crossing(flags, 1, 1e-3);
    Experiment {
        title: "What spreading gains and costs",
        setup: "Now send 32 uncoded symbols together: each subcarrier carries a sum of all 32, \
                with signs that let the receiver tell them apart. That takes no extra bandwidth \
                or power. One receiver is the linear filter with the minimum mean squared error \
                (MMSE). The other is a genie, who is told the other 31 symbols and subtracts \
                them.",
        question: "Both receivers see the same subcarriers. Does the linear filter do as well as \
                   the genie?",
        guesses: &[
            "Yes: the signs keep the symbols apart",
            "No, but it beats no spreading",
            "No, and it is worse than no spreading",
        ],
        right_guess: 1,
        command: Command(
            "sim cascade-decoder --receiver mmse,genie --code hadamard --block-length 32 --esn0 \
             0:2:32 --max-frames 3000",
        ),
        controls: &[
            Control {
                flag: "code",
                label: "Spreading",
                values: &[("identity", "off"), ("hadamard", "on")],
            },
            Control {
                flag: "block-length",
                label: "Symbols spread together N",
                values: &[("2", "2"), ("8", "8"), ("32", "32"), ("128", "128")],
            },
        ],
        notice: "At a symbol error rate of 10^{−3} the genie needs 10.5 dB and the linear filter 6 \
                 dB more. [--code identity] Switch spreading off, and both need nearly 30 dB.",
        why: "A spread symbol sees the mean of 32 gains, which hardly fades. But the signs cancel \
              the other symbols only if all gains are equal, and they are not. A linear filter \
              must choose between leaving that interference and amplifying the noise of weak \
              subcarriers. The 6 dB are the prize for a receiver that can find out the other \
              symbols by itself.",
        expected: vec![
            Is(needs("--receiver genie"), 10.2..=10.8),
            Difference(needs("--receiver mmse"), needs("--receiver genie"), 5.5..=6.5),
            Is(needs("--receiver mmse --code identity"), 29.0..=30.2),
        ],
    }
}

fn llrs() -> Experiment {
    Experiment {
        title: "What an LLR is",
        setup: "[--panel channel,received] A good detector does not decide. For each coded bit it \
                gives a log-likelihood ratio, LLR = ln(P(1)/P(0)). The sign is its best guess, and \
                the size says how sure it is: 0 is a coin toss, and ±4.6 is right 99 times in 100. \
                Here is one frame of a coded link with fading and no spreading.",
        question: "About one LLR in eight has the wrong sign. Where do those lie?",
        guesses: &["Mostly near 0", "Anywhere, like the right ones", "Mostly far from 0"],
        right_guess: 0,
        command: Command("inspect baseline --channel rayleigh --ebn0 4"),
        controls: &[
            EBN0,
            Control {
                flag: "channel",
                label: "Channel",
                values: &[("awgn", "no fading"), ("rayleigh", "Rayleigh fading")],
            },
        ],
        notice: "[--panel detector] In the detector's histogram, the LLRs of sent zeros and of \
                 sent ones overlap only near 0. [--panel wrong,detector,decoder] About 250 of the \
                 2056 have the wrong sign, yet the decoder gets only about a dozen of the 1024 \
                 data bits wrong. [--channel awgn --panel detector] Without fading the peak at 0 \
                 goes.",
        why: "[--panel detector,decoder] A bit from a faded subcarrier gets a small LLR, so the \
              detector's mistakes come with a warning. The decoder looks for the codeword that \
              agrees best with all LLRs. It overrules the small ones, and relies on the large \
              ones.",
        expected: vec![
            Is(value("", 1, "detector errors"), 235.0..=270.0),
            Is(value("", 1, "bit errors"), 9.0..=15.0),
        ],
    }
}

fn extrinsic() -> Experiment {
    let information = |pass| value("", pass, "detector information");
    Experiment {
        title: "Extrinsic information",
        setup: "The decoder can give an LLR for each coded bit too, by the BCJR algorithm (after \
                Bahl, Cocke, Jelinek and Raviv). Take away what it was told of that very bit, and \
                what is left is extrinsic: what the rest of the codeword says of it. This link \
                has both a code and spreading. Its detector takes the extrinsic LLRs as priors, \
                makes an expected value of each symbol, and subtracts that from the others.",
        question: "Nothing new is received in the second pass. Can the detector's LLRs get better?",
        guesses: &[
            "No: the same signal gives the same LLRs",
            "Yes: the code tells it about the other symbols",
            "Only in size: their signs stay",
        ],
        right_guess: 1,
        command: Command(
            "inspect lp-ofdm --receiver ic-exact --feedback extrinsic --precoder-size 16 --ebn0 4 \
             --frame 5",
        ),
        controls: &[EBN0, PRECODER_SIZE],
        notice: "[--panel detector --pass 1,2] The detector's wrong signs fall by half from pass 1 \
                 to pass 2, and its histograms move apart. [--panel detector,exit --pass 3,4] The \
                 information in an LLR, on a scale from 0 (useless) to 1 bit (certain), rises from \
                 0.63 to 0.83 bit in four passes. [--precoder-size 1 --panel wrong,detector --pass \
                 1,4] Without spreading, all passes are the same.",
        why: "[--panel detector,decoder --pass 2] The detector knows nothing of the code, so the \
              decoder's extrinsic LLRs are news to it. It answers in kind, leaving each bit's own \
              prior out of that bit's LLR. If either side passed on what it had been told, the \
              other would count its own opinion twice, and grow sure of its mistakes.",
        expected: vec![
            Is(information(1), 0.61..=0.65),
            Is(information(4), 0.81..=0.85),
            Ratio(value("", 2, "detector errors"), value("", 1, "detector errors"), 0.45..=0.55),
            Difference(
                value("--precoder-size 1", 4, "detector errors"),
                value("--precoder-size 1", 1, "detector errors"),
                0.0..=0.0,
            ),
        ],
    }
}

fn passes() -> Experiment {
    let needs = |flags, pass| crossing(flags, pass, 1e-3);
    Experiment {
        title: "The loop",
        setup: "Detector and decoder now take turns on many frames. One turn of each is a pass. \
                Better priors leave less interference, which gives better LLRs, which give better \
                priors.",
        question: "How is the gain shared among the passes?",
        guesses: &[
            "Each gains the same",
            "The second gains most, and then it levels off",
            "Each gains more than the one before",
        ],
        right_guess: 1,
        command: Command(
            "sim lp-ofdm --receiver ic-exact --feedback extrinsic --precoder-size 16 --iterations \
             4 --ebn0 0:1:7 --frames 1000",
        ),
        controls: &[
            PRECODER_SIZE,
            Control {
                flag: "iterations",
                label: "Passes",
                values: &[("1", "1"), ("2", "2"), ("4", "4"), ("8", "8")],
            },
        ],
        notice: "At 10^{−3} pass 2 gains 2 dB, and passes 3 and 4 together about 0.6 dB more. At 1 \
                 dB the loop gains next to nothing. [--precoder-size 1] Without spreading the link \
                 needs 6 dB, however many passes it makes.",
        why: "The loop removes interference and nothing else. Once that is gone, the receiver is \
              as good as the genie, and more passes have nothing to do. At a low signal-to-noise \
              ratio the decoder's first answer is too poor to subtract anything, so the loop \
              never starts.",
        expected: vec![
            Difference(needs("", 1), needs("", 2), 1.8..=2.3),
            Difference(needs("", 2), needs("", 4), 0.4..=0.8),
            Is(value("--ebn0 1", 4, "ber"), 0.14..=0.21),
            Is(needs("--precoder-size 1", 4), 5.8..=6.2),
        ],
    }
}

fn exit_chart() -> Experiment {
    let reached = |flags| value(flags, 4, "mi-feedback");
    Experiment {
        title: "The EXIT chart",
        setup: "An extrinsic information transfer (EXIT) chart predicts the loop from its two \
                halves. Each is tested alone: so much information in, so much out. The detector's \
                curve takes its input from the horizontal axis. The decoder's is drawn with the \
                axes swapped, as one's output is the other's input. The real loop is a staircase \
                between the two.",
        question: "Where does the staircase end?",
        guesses: &[
            "Always in the top right corner",
            "Where the two curves first meet",
            "Where the detector's curve is steepest",
        ],
        right_guess: 1,
        command: Command(
            "exit lp-ofdm --receiver ic-exact --feedback extrinsic --precoder-size 16 --ebn0 4 \
             --frames 128",
        ),
        controls: &[EBN0, PRECODER_SIZE],
        notice: "At 4 dB a tunnel is open between the curves, and the staircase reaches the right \
                 edge, where the decoder is all but certain. [--ebn0 1] At 1 dB the curves meet \
                 early, and it sticks near 0.35 bit. [--precoder-size 1] Without spreading the \
                 detector's curve is flat.",
        why: "Each step goes up to the detector's curve and across to the decoder's. Where they \
              meet, neither has news for the other. More power lifts the detector's curve, while \
              the decoder's depends on the code alone. The slope of the detector's curve is all \
              that a loop can gain.",
        expected: vec![
            Is(reached("--side trajectory"), 0.99..=1.0),
            Is(reached("--side trajectory --ebn0 1"), 0.3..=0.4),
            Difference(
                value("--precoder-size 1 --ia 1", 1, "mi"),
                value("--precoder-size 1 --ia 0", 1, "mi"),
                -0.01..=0.01,
            ),
        ],
    }
}

fn exercises() -> Vec<Exercise> {
    vec![
        Exercise {
            task: "Derive the LLR of a bit that is sent as x = ±1 and received as y = hx + n. The \
                   gain h is known, and the complex Gaussian noise n has the variance N_{0}.",
            command: None,
            answer: "The density of y is proportional to exp(−|y − hx|^{2}/N_{0}). So the LLR is \
                     (|y + h|^{2} − |y − h|^{2})/N_{0} = 4 Re(h^{∗}y)/N_{0}. Its mean size is \
                     4|h|^{2}/N_{0}: a faded subcarrier gives a small LLR by itself.",
            expected: Vec::new(),
        },
        Exercise {
            task: "That bit has the LLR L. Derive the mean of x, which a detector subtracts, and \
                   the variance that subtracting it leaves.",
            command: None,
            answer: "P(1) = e^{L}/(1 + e^{L}), so the mean is P(1) − P(0) = tanh(L/2), and the \
                     variance is 1 − tanh^{2}(L/2). With L = 0 nothing is subtracted and all of \
                     the power stays. With a large L the symbol goes completely.",
            expected: Vec::new(),
        },
        Exercise {
            task: "With Rayleigh fading, the power gain |h|^{2} lies below a small g with a \
                   probability of about g. Use that to guess the uncoded bit error rate at an \
                   E_{b}/N_{0} of 20 dB, and then measure it.",
            command: Some(Command(
                "sim baseline --code none --channel rayleigh --ebn0 20 --frames 1000",
            )),
            answer: "A bit is in danger when its own E_{b}/N_{0} falls below about 1. That takes \
                     |h|^{2} < 0.01, which happens once in a hundred times. Only some of those \
                     bits are then wrong: the exact rate tends to N_{0}/(4E_{b}), here 2.5 × \
                     10^{−3}.",
            expected: vec![Is(value("", 1, "ber"), 2.3e-3..=2.7e-3)],
        },
    ]
}
