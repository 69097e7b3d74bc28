//! The paper's lesson: experiments for the live page, and exercises with their answers.

use shared::report::Shape::{Box, Highlight, Text};
use shared::report::lesson::Expectation::{Difference, Is, Ratio};
use shared::report::lesson::{Command, Control, Exercise, Experiment, Lesson, crossing, value};
use shared::report::{Diagram, Route};

const RHO: Control = Control {
    flag: "rho",
    label: "Share of subcarriers hit ρ",
    values: &[("0.25", "1/4"), ("0.5", "1/2"), ("0.75", "3/4"), ("1", "all")],
};
const SIR: Control = Control {
    flag: "sir",
    label: "SIR (dB)",
    values: &[("-18", "−18"), ("-12", "−12"), ("-9", "−9"), ("-6", "−6"), ("0", "0")],
};
const RECEIVER: Control = Control {
    flag: "receiver",
    label: "Detector",
    values: &[("mmse", "MMSE filter"), ("app", "APP search")],
};

pub(crate) fn lesson() -> Lesson {
    Lesson {
        title: "Listen between the tones of an interferer",
        idea: "An interferer puts strong tones on a share ρ of the subcarriers. The transmitter's \
               three antennas use the block code G3, which spreads four symbols over eight \
               subcarriers, each over six of them. So a symbol survives as long as some of its \
               six are clean.\n\n\
               A receiver that knows where the tones are can trust those subcarriers less. But \
               the code keeps its four symbols apart only if all subcarriers count alike, so they \
               now disturb each other. The paper removes that disturbance in a loop with the \
               channel decoder.",
        diagram: diagram(),
        experiments: vec![knowledge(), one_frame(), search(), labels(), bandwidth()],
        conclusion: "Knowing the tones turns them from noise into gaps, and the loop fills the \
                     gaps from the code. In the paper's Fig. 3, the search stays with the genie \
                     however strong the tones are, and the filter follows it down to about −10 \
                     dB. The paper does not name its labels, so both are shown.",
        figure: Some("fig03"),
        exercises: exercises(),
        derivation: "osfbc-mti.md#the-receivers-step-by-step",
    }
}

fn diagram() -> Diagram {
    Diagram::default()
        .block((0, 0), Text, "data")
        .then("", (1, 0), Box, "Encoder and\nmapper")
        .then("", (2, 0), Box, "G3 on three\nantennas")
        .then("", (3, 0), Box, "Fading, and\ntones on some")
        .then("", (3, 1), Highlight, "Detector that\nknows the tones")
        .then("LLRs", (2, 1), Box, "Deinterleaver")
        .then("", (1, 1), Box, "Decoder")
        .then("", (0, 1), Text, "data")
        .block((2, 2), Box, "Interleaver")
        .routed((1, 1), (2, 2), Route::ColumnFirst, "extrinsic LLRs")
        .routed((2, 2), (3, 1), Route::RowFirst, "priors")
}

fn knowledge() -> Experiment {
    let needs = |flags| crossing(flags, 1, 1e-2);
    Experiment {
        title: "Knowing where the tones are",
        setup: "The signal-to-interference ratio (SIR) is the signal's power over the \
                interferer's, so the tones grow stronger to the left. They hit three subcarriers \
                in four. One receiver knows how strong the tone on each subcarrier is, though not \
                its value. The other knows only their mean power. There is no loop yet.",
        question: "Neither receiver can subtract the tones. Does it help to know where they are?",
        guesses: &["No: their power is the same", "Yes, by about 1 dB", "Yes, by about 6 dB"],
        right_guess: 2,
        command: Command(
            "sim osfbc-mti --knowledge full,average --rho 0.75 --iterations 1 --sir -18:2:6 \
             --max-frames 400",
        ),
        controls: &[
            RHO,
            Control {
                flag: "iterations",
                label: "Passes",
                values: &[("1", "1"), ("2", "2"), ("5", "5")],
            },
        ],
        notice: "At a bit error rate of 10^{−2}, the receiver that knows the tones bears about 6 \
                 dB more of them. [--rho 0.25] With tones on a quarter of the subcarriers it stays \
                 below that rate however strong they are.",
        why: "It weighs each subcarrier by the inverse of its noise and interference. A hit \
              subcarrier is then merely missing, and making its tone stronger does no more harm. \
              The other receiver lets every tone into its sums.",
        expected: vec![
            Difference(needs("--knowledge average"), needs("--knowledge full"), 5.5..=6.6),
            Is(value("--knowledge full --rho 0.25 --sir -18", 1, "ber"), 0.0..=1e-2),
        ],
    }
}

fn one_frame() -> Experiment {
    let errors = |flags, pass| value(flags, pass, "bit errors");
    Experiment {
        title: "Four symbols, two equations",
        setup: "[--panel wrong,signal] Of a block's eight subcarriers, two are clean on average: \
                two good equations for four unknown symbols. This detector subtracts the estimates \
                of three symbols, and finds the fourth with a filter of minimum mean squared error \
                (MMSE). In pass 1 it has no estimates.",
        question: "Pass 1 leaves a tenth of the data bits wrong. Can the loop recover from that?",
        guesses: &["No: equations are missing for good", "Yes, within a few passes"],
        right_guess: 1,
        command: Command("inspect osfbc-mti --sir -9 --rho 0.75 --frame 4"),
        controls: &[SIR, RHO],
        notice: "[--panel wrong,equalised --pass 1,2,3,4] The wrong bits fall from 220 to 5, 2 and \
                 0, and four clusters form. [--panel equalised,detector --pass 4] A wide scatter \
                 stays around them, and the histograms keep a peak at 0.",
        why: "[--panel equalised,detector --pass 4] Once the other three are subtracted, one clean \
              subcarrier is enough for a symbol. About one symbol in six has none, and those make \
              the scatter. The detector knows it and gives them LLRs near 0, so the decoder fills \
              them in.",
        expected: vec![
            Is(errors("", 1), 220.0..=220.0),
            Is(errors("", 2), 5.0..=5.0),
            Is(errors("", 3), 2.0..=2.0),
            Is(errors("", 4), 0.0..=0.0),
        ],
    }
}

fn search() -> Experiment {
    let ber = |flags| value(flags, 5, "ber");
    Experiment {
        title: "Filter or search?",
        setup: "The a-posteriori probability (APP) detector needs no filter. It tries all 256 \
                blocks of four QPSK symbols against what was received.",
        question: "After five passes, where is the search clearly better than the filter?",
        guesses: &["Everywhere", "Under the strongest tones", "Under the weakest tones"],
        right_guess: 1,
        command: Command(
            "sim osfbc-mti --receiver mmse,app --rho 0.75 --iterations 5 --sir -18:2:-2 \
             --max-frames 400",
        ),
        controls: &[
            RHO,
            Control {
                flag: "iterations",
                label: "Passes",
                values: &[("1", "1"), ("2", "2"), ("5", "5")],
            },
        ],
        notice: "From −8 dB up the two fifth passes are alike. At −18 dB the search is still \
                 below 10^{−3}, and the filter is stuck above 0.1.",
        why: "A filter needs as many equations as unknowns. The search also uses that each symbol \
              is one of only four points, so it can tell blocks apart with fewer. That gets its \
              loop started. Once started, both end in the same place.",
        expected: vec![
            Is(ber("--receiver app --sir -18"), 1e-4..=1e-3),
            Is(ber("--receiver mmse --sir -18"), 0.1..=0.15),
            Ratio(
                ber("--receiver mmse --sir -8 --max-frames 2000"),
                ber("--receiver app --sir -8 --max-frames 2000"),
                0.8..=1.5,
            ),
        ],
    }
}

fn labels() -> Experiment {
    let mi = |flags| value(flags, 1, "mi");
    Experiment {
        title: "The labels set the slope",
        setup: "Gray labels give neighbouring QPSK points bits that differ in one place, which is \
                best without a loop. Natural labels count 00, 01, 10, 11 around the circle. These \
                are the detector's EXIT curves for both.",
        question: "With perfect priors, at the right edge, which labels give more information?",
        guesses: &["Gray labels, as always", "Natural labels", "Both the same"],
        right_guess: 1,
        command: Command(
            "exit osfbc-mti --labelling natural,gray --receiver mmse --sir -9 --frames 64",
        ),
        controls: &[SIR, RECEIVER],
        notice: "Gray labels start about 0.07 bit higher, and natural labels end about 0.04 bit \
                 higher. The curves cross.",
        why: "If a symbol's other bit is known, two points are left. With Gray labels they are \
              always neighbours. With natural labels, for one of the two bits, they lie opposite \
              each other, at twice the squared distance. So what iterating gains depends on a \
              choice that the paper does not state.",
        expected: vec![
            Difference(
                mi("--labelling gray --ia 0"),
                mi("--labelling natural --ia 0"),
                0.055..=0.085,
            ),
            Difference(
                mi("--labelling natural --ia 1"),
                mi("--labelling gray --ia 1"),
                0.03..=0.055,
            ),
        ],
    }
}

fn bandwidth() -> Experiment {
    let ber = |flags| value(flags, 5, "ber");
    Experiment {
        title: "The interferer's best plan",
        setup: "Now take the interferer's side. Your power is fixed at four times the signal's. \
                You may put it into strong tones on some subcarriers, or weak ones on all.",
        question: "Which share of the subcarriers should you hit?",
        guesses: &["About half, with strong tones", "About three quarters", "All of them"],
        right_guess: 2,
        command: Command("sim osfbc-mti --rho 0.5:0.1:1 --sir -6 --receiver mmse --max-frames 400"),
        controls: &[SIR, RECEIVER],
        notice: "The errors rise all the way to ρ = 1, where a third of the bits are wrong and \
                 the loop gains nothing. At ρ = 0.7 five passes leave next to none.",
        why: "Against a receiver that knows the tones, power beyond what drowns a subcarrier is \
              wasted. What counts is how many clean subcarriers are left.",
        expected: vec![
            Is(ber("--rho 1"), 0.29..=0.36),
            Ratio(ber("--rho 1"), value("--rho 1", 1, "ber"), 0.9..=1.0),
            Is(ber("--rho 0.9"), 0.03..=0.1),
            Is(ber("--rho 0.7"), 0.0..=3e-5),
        ],
    }
}

fn exercises() -> Vec<Exercise> {
    let ber = |flags, pass| value(flags, pass, "ber");
    vec![
        Exercise {
            task: "Derive two numbers for ρ = 3/4, taking the hits as independent. How often has \
                   a block fewer clean subcarriers than its four symbols? How often has a symbol \
                   no clean one among its six? Which of the two limits pass 1, and which the last \
                   pass?",
            command: None,
            answer: "The clean subcarriers of a block are binomial, with 8 trials of probability \
                     1/4. Three or fewer has the probability 0.100 + 0.267 + 0.311 + 0.208 = \
                     0.89, so the filter of pass 1 is nearly always short of equations. All six \
                     are hit with the probability 0.75^{6} = 0.18. Only that remains after \
                     perfect subtraction, and a rate-1/2 code can fill in so many gaps.",
            expected: Vec::new(),
        },
        Exercise {
            task: "A codeword here spans 32 OFDM symbols. Make it one, as the paper's Section 2 \
                   suggests. What do five passes gain then, and why?",
            command: Some(Command("sim osfbc-mti --snr 10 --ofdm-symbols 1 --frames 10000")),
            answer: "They divide the errors by 2 or 3, and with 32 OFDM symbols by about 1000. \
                     A short codeword sees one draw of \
                     the channel and of the hits. Most errors come from the unlucky draws, in \
                     which the loop cannot start. A long codeword averages over many.",
            expected: vec![
                Ratio(ber("", 1), ber("", 5), 2.0..=3.0),
                Ratio(
                    ber("--ofdm-symbols 32 --frames 1000", 1),
                    ber("--ofdm-symbols 32 --frames 1000", 5),
                    600.0..=1500.0,
                ),
            ],
        },
        Exercise {
            task: "Let the interferer hit one run of neighbouring subcarriers, with the same \
                   power. Why does the loop fail, and what would mend it?",
            command: Some(Command("sim osfbc-mti --snr 10 --hits contiguous --frames 320")),
            answer: "Pass 5 stays near 0.15. A block lies on eight neighbours, so about seven \
                     blocks in ten now have no clean subcarrier at all, which is more than a \
                     rate-1/2 code can fill in. The bit interleaver does not help. One that \
                     scatters the subcarriers of each block would.",
            expected: vec![Is(ber("", 5), 0.12..=0.18)],
        },
    ]
}
