//! A paper's lesson as plain data. The live page and the manual are both made from it.
//!
//! All text is plain. A blank line ends a paragraph, `_{..}` lowers, `^{..}` raises, and backticks
//! enclose what would be typed.

use std::ops::RangeInclusive;

use super::Diagram;

/// What a student does with one paper, from its idea to its result.
#[derive(Clone, Debug)]
pub struct Lesson {
    /// What it is about, in plain words.
    pub title: &'static str,
    /// The idea, in a few sentences.
    pub idea: &'static str,
    /// The link as blocks, in the words of the idea.
    pub diagram: Diagram,
    /// Four to six experiments, each of which builds on those before it.
    pub experiments: Vec<Experiment>,
    /// What the experiments have shown, and how to read the closing figure.
    pub conclusion: &'static str,
    /// The [name](super::Figure::name) of the paper's figure at which the lesson ends. The paper's
    /// claims and our verdicts are shown with it.
    pub figure: Option<&'static str>,
    /// What to do next, with pencil or keyboard.
    pub exercises: Vec<Exercise>,
    /// Where the equations are derived: a page under `docs/`, then `#` and a heading's anchor.
    pub derivation: &'static str,
}

/// A question that one picture answers.
///
/// The page shows it as slides: the question, each [`Passage`] of `notice`, and each of `why`.
#[derive(Clone, Debug)]
pub struct Experiment {
    /// The one idea that it adds.
    pub title: &'static str,
    /// What the student must know before guessing. The question has a picture only if this begins
    /// with flags in brackets.
    pub setup: &'static str,
    /// The question.
    pub question: &'static str,
    /// The answers to choose from.
    pub guesses: &'static [&'static str],
    /// The index of the right one.
    pub right_guess: usize,
    /// What gives the picture that answers the question.
    pub command: Command,
    /// The two or three flags worth changing. Every combination of their values is valid.
    pub controls: &'static [Control],
    /// What the picture shows, and what to try with the controls.
    pub notice: &'static str,
    /// Why that is so.
    pub why: &'static str,
    /// The statements of `notice` as numbers, for a test.
    pub expected: Vec<Expectation>,
}

/// A part of an experiment's text, with the picture that it speaks of.
///
/// In the text, flags in square brackets begin a passage: `[--code 23,35] Now switch on the code`.
/// They replace the command's own. For `inspect`, `--panel` lists the panels to show, each by the
/// start of its title, and `--pass` lists passes, each of which gets a slide.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    /// The flags that differ from the command's. Text before any brackets has none.
    pub flags: &'static str,
    /// The words.
    pub text: &'static str,
}

impl Passage {
    /// The passages of `text`, in order.
    pub fn all_of(text: &'static str) -> Vec<Self> {
        let passage = |part: &'static str| {
            let (flags, text) = part.split_once("] ").unwrap_or(("", part));
            Self { flags, text }
        };
        text.split('[').filter(|part| !part.is_empty()).map(passage).collect()
    }
}

/// A flag that an experiment lets the student change.
#[derive(Clone, Copy, Debug)]
pub struct Control {
    /// The flag, without dashes. The experiment's command gives it one of the `values`.
    pub flag: &'static str,
    /// Its name and symbol, with the unit.
    pub label: &'static str,
    /// What the flag may be given, in order, and the words for each. A value may be a list.
    pub values: &'static [(&'static str, &'static str)],
}

/// A task with its answer.
#[derive(Clone, Debug)]
pub struct Exercise {
    /// What is asked.
    pub task: &'static str,
    /// A command to start from.
    pub command: Option<Command>,
    /// The answer, with its reasons.
    pub answer: &'static str,
    /// The answer's numbers, for a test. They need a `command`.
    pub expected: Vec<Expectation>,
}

/// The arguments of a command, as in `sim lp-ofdm --ebn0 0:1:8`: `sim`, `exit` or `inspect`, a
/// link, and flags with one word each for their values. Besides the link's parameters it may give
/// `--frames` or `--max-frames`, which keep it quick, and for `inspect` the `--frame`.
#[derive(Clone, Copy, Debug)]
pub struct Command(pub &'static str);

impl Command {
    /// `sim`, `exit` or `inspect`.
    pub fn name(self) -> &'static str {
        self.0.split_whitespace().next().unwrap_or_default()
    }

    /// The link's name.
    pub fn link(self) -> &'static str {
        self.0.split_whitespace().nth(1).unwrap_or_default()
    }

    /// Each flag, without its dashes, and its value.
    pub fn flags(self) -> Vec<(&'static str, &'static str)> {
        let mut words = self.0.split_whitespace().skip(2);
        std::iter::from_fn(|| Some((words.next()?.trim_start_matches('-'), words.next()?)))
            .collect()
    }
}

/// A number that a command gives. `flags` replace the command's own, and leave it one curve.
#[derive(Clone, Copy, Debug)]
pub enum Observation {
    /// A metric of `sim` or `exit` at a single point, or a column of `inspect`.
    Value {
        /// The flags that differ.
        flags: &'static str,
        /// The pass, from 1.
        pass: usize,
        /// The metric or column, as it is printed.
        name: &'static str,
    },
    /// The signal-to-noise ratio in dB at which a curve of `sim` falls through an error rate.
    Crossing {
        /// The flags that differ.
        flags: &'static str,
        /// The pass, from 1.
        pass: usize,
        /// The error rate.
        rate: f64,
    },
}

/// An [`Observation::Value`].
pub fn value(flags: &'static str, pass: usize, name: &'static str) -> Observation {
    Observation::Value { flags, pass, name }
}

/// An [`Observation::Crossing`].
pub fn crossing(flags: &'static str, pass: usize, rate: f64) -> Observation {
    Observation::Crossing { flags, pass, rate }
}

/// What a text says will happen.
#[derive(Clone, Debug)]
pub enum Expectation {
    /// The number lies in the range.
    Is(Observation, RangeInclusive<f64>),
    /// So does the first number over the second.
    Ratio(Observation, Observation, RangeInclusive<f64>),
    /// So does the first number less the second.
    Difference(Observation, Observation, RangeInclusive<f64>),
}
