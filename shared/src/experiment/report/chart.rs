//! Panels, axes and curves.

use std::ops::RangeInclusive;

use crate::simulation::{Row, Sweep};

/// How values are spaced along an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Evenly.
    Linear,
    /// By decades.
    Log,
}

/// One axis of a panel.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Axis {
    /// The quantity with its unit, such as `Eb/N0 (dB)`.
    pub label: String,
    /// The values shown.
    pub range: RangeInclusive<f64>,
    /// Their spacing.
    pub scale: Scale,
}

impl Axis {
    /// An evenly spaced axis.
    pub fn linear(label: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        Self { label: label.into(), range, scale: Scale::Linear }
    }

    /// An axis in decades.
    pub fn log(label: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        Self { label: label.into(), range, scale: Scale::Log }
    }
}

/// A magnified part of a panel.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inset {
    /// The x values shown.
    pub x: RangeInclusive<f64>,
    /// The y values shown.
    pub y: RangeInclusive<f64>,
}

/// Two curves of a panel, by their labels. Where the one first falls below the other is marked.
#[derive(Clone, Debug)]
#[doc(hidden)]
#[non_exhaustive]
pub struct Overtaking {
    /// The curve that starts above.
    pub curve: String,
    /// The curve that it crosses.
    pub rival: String,
}

/// One pair of axes with its curves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Panel {
    /// Tells it from the figure's other panels; empty if there are none.
    pub title: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// The curves, in the order of the legend.
    pub curves: Vec<Curve>,
    /// A part to show magnified.
    pub inset: Option<Inset>,
    /// The crossings to mark.
    #[doc(hidden)]
    pub crossings: Vec<Overtaking>,
}

impl Panel {
    /// `curves` on these axes.
    pub fn new(x: Axis, y: Axis, curves: Vec<Curve>) -> Self {
        Self { title: String::new(), x, y, curves, inset: None, crossings: Vec::new() }
    }

    /// The panel under a title.
    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// The panel with this part magnified.
    pub fn with_inset(self, x: RangeInclusive<f64>, y: RangeInclusive<f64>) -> Self {
        Self { inset: Some(Inset { x, y }), ..self }
    }

    /// The panel with a mark where the curve labelled `curve` first falls below `rival`.
    pub fn with_crossing(mut self, curve: impl Into<String>, rival: impl Into<String>) -> Self {
        self.crossings.push(Overtaking { curve: curve.into(), rival: rival.into() });
        self
    }
}

/// Whose curve it is. Each role has its own kind of line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A receiver that the paper shows.
    Paper,
    /// A bound or a reference.
    Bound,
    /// A receiver that we added.
    Addition,
}

/// How much of its figure's point a curve carries. A heavier curve lies above a lighter one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Weight {
    /// It is there for completeness: a thin, greyer line with small markers.
    Faint,
    /// Neither of the others.
    Normal,
    /// It carries the point: a thick line with large markers.
    Bold,
}

/// How a curve looks, the same in every figure: a family has one colour and one outline of
/// marker, and its variants differ in the marker's fill.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Style {
    /// Whose curve it is.
    pub role: Role,
    /// The colour's number, from 0: usually one a receiver.
    pub family: usize,
    /// The fill's number; 0 is solid. A curve that would look like an earlier one of its figure
    /// gets the next free fill.
    pub variant: usize,
    /// Whether it stands out or recedes, which may differ from figure to figure.
    pub weight: Weight,
}

impl Style {
    /// A curve of the paper, in colour number `family`.
    pub fn paper(family: usize) -> Self {
        Self { role: Role::Paper, family, variant: 0, weight: Weight::Normal }
    }

    /// A bound or reference, in colour number `family`.
    pub fn bound(family: usize) -> Self {
        Self { role: Role::Bound, ..Self::paper(family) }
    }

    /// An addition of ours, in colour number `family`.
    pub fn addition(family: usize) -> Self {
        Self { role: Role::Addition, ..Self::paper(family) }
    }

    /// The same style with fill number `variant`, as for an earlier pass of the receiver.
    pub fn variant(self, variant: usize) -> Self {
        Self { variant, ..self }
    }
}

/// Where a curve's points come from, and how they are laid on the axes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Source {
    /// The watched metric of a sweep's last iteration against x.
    Sweep(Sweep),
    /// The same with the axes swapped, as the decoder's curve in an EXIT chart.
    Mirrored(Sweep),
    /// The staircase through all iterations of a one-point sweep of an EXIT trajectory.
    Staircase(Sweep),
    /// Points from a formula: see [`Row::formula`].
    Formula(Vec<Row>),
}

/// One line of a panel.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Curve {
    /// Its entry in the legend, unique within the panel.
    pub label: String,
    /// How it looks.
    pub style: Style,
    /// Where its points come from.
    pub source: Source,
}

impl Curve {
    /// A curve from any source.
    pub fn new(label: impl Into<String>, style: Style, source: Source) -> Self {
        Self { label: label.into(), style, source }
    }

    /// A simulated curve: see [`Source::Sweep`].
    pub fn simulated(label: impl Into<String>, style: Style, sweep: Sweep) -> Self {
        Self::new(label, style, Source::Sweep(sweep))
    }

    /// The same curve, standing out or receding.
    pub fn weighted(mut self, weight: Weight) -> Self {
        self.style.weight = weight;
        self
    }

    /// The sweep behind the curve, unless it is a formula.
    pub fn sweep(&self) -> Option<&Sweep> {
        match &self.source {
            Source::Sweep(sweep) | Source::Mirrored(sweep) | Source::Staircase(sweep) => {
                Some(sweep)
            }
            Source::Formula(_) => None,
        }
    }
}
