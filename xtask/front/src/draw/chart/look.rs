//! Gives each curve a look that tells it from the others, in grey too.

use shared::report::{Role, Style, Weight};
use shared::simulation::Nature;

use super::marker::{Fill, Marker, Outline};
use crate::draw::colour::Colour;
use crate::draw::svg::{Pen, Svg};
use crate::draw::{FAMILIES, Line, Plot, Series};

const DOTS: &str = "0.5 4";
const DASHES: &str = "7 5";
const BOLD_WIDTH: f64 = 3.8;
/// A hollow line, and each of its two edges.
const HOLLOW_WIDTH: f64 = 7.0;
const WALL_WIDTH: f64 = 1.2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Look {
    pub pen: Pen,
    pub marker: Option<Marker>,
    /// Whether it lies above all curves that do not.
    pub stands_out: bool,
    /// If its line is hollow, the pen that empties it.
    pub core: Option<Pen>,
    pub weight: Weight,
    /// Whether it is a bound that lies above the bold curves, which would hide it as they reach it.
    pub is_raised: bool,
}

impl Look {
    /// Its line and marker, made to carry `weight`.
    fn weighted(self, weight: Weight) -> Self {
        let Pen { colour, width, dashes } = self.pen;
        let pen = match weight {
            // A hollow line has one width, and thinner dots would vanish.
            _ if self.core.is_some() => self.pen,
            Weight::Faint if dashes.starts_with("0.5") => {
                Pen { colour: colour.faint(), ..self.pen }
            }
            Weight::Faint => Pen { colour: colour.faint(), width: 0.55 * width, dashes },
            Weight::Bold => {
                // The round ends of a thick line would close the usual gaps.
                let wider = [(DOTS, "0.5 7"), (DASHES, "10 9")];
                let dashes = wider.iter().find(|it| it.0 == dashes).map_or(dashes, |it| it.1);
                Pen { colour, width: BOLD_WIDTH.max(width), dashes }
            }
            _ => self.pen,
        };
        Self { pen, weight, ..self }
    }

    /// Defines its marker in `svg`, if it has one, and returns the id to stamp.
    pub(super) fn define_marker(&self, svg: &mut Svg) -> Option<String> {
        let scale = match self.weight {
            Weight::Faint => 0.65,
            Weight::Bold => 1.3,
            _ => 1.0,
        };
        Some(self.marker?.define(svg, self.pen.colour, scale))
    }
}

/// The different curves of a figure, each with its look.
pub(super) struct Looks<'a> {
    pub entries: Vec<(&'a Series, Look)>,
    /// The look of every series, plot by plot.
    pub by_plot: Vec<Vec<Look>>,
}

impl<'a> Looks<'a> {
    pub(super) fn new(plots: &'a [Plot]) -> Self {
        let mut distinct: Vec<&Series> = Vec::new();
        let numbers: Vec<_> = plots.iter().map(|plot| enter(plot, &mut distinct)).collect();
        // A user's curves on a figure are its point, and nothing may compete with them.
        let has_own = distinct.iter().any(|series| series.stands_out);
        let heaviest = if has_own { Weight::Normal } else { Weight::Bold };
        let has_bold = !has_own && distinct.iter().any(|it| it.style.weight == Weight::Bold);
        let mut entries = Vec::new();
        for series in distinct {
            let weight = series.style.weight.min(heaviest);
            let pen = pen(series, &entries);
            let core = Pen { colour: Colour::WHITE, width: HOLLOW_WIDTH - 2.0 * WALL_WIDTH, ..pen };
            let look = Look {
                pen,
                core: matches!(series.line, Line::Hollow(_)).then_some(core),
                marker: marker(series, &entries),
                stands_out: series.stands_out,
                weight: Weight::Normal,
                is_raised: has_bold && series.style.role == Role::Bound && weight != Weight::Faint,
            };
            entries.push((series, look.weighted(weight)));
        }
        let looks = |numbers: &Vec<usize>| numbers.iter().map(|&i| entries[i].1).collect();
        Self { by_plot: numbers.iter().map(looks).collect(), entries }
    }
}

/// The place in `distinct` of each series of `plot`, adding those that no earlier plot has.
fn enter<'a>(plot: &'a Plot, distinct: &mut Vec<&'a Series>) -> Vec<usize> {
    let key = |series: &'a Series| (&series.label, series.style, series.line, series.stands_out);
    let mut numbers = Vec::new();
    for series in &plot.series {
        let known =
            (0..distinct.len()).find(|&i| key(distinct[i]) == key(series) && !numbers.contains(&i));
        numbers.push(known.unwrap_or_else(|| {
            distinct.push(series);
            distinct.len() - 1
        }));
    }
    numbers
}

fn has_markers(series: &Series) -> bool {
    matches!(series.line, Line::Marked | Line::Points)
}

/// The role sets the kind of line. Curves without markers differ by variants of that kind.
fn pen(series: &Series, earlier: &[(&Series, Look)]) -> Pen {
    let palette = if series.stands_out { Colour::standing_out } else { Colour::of_family };
    let last = palette(series.style.family);
    let colour = series.ramp.map_or(last, |share| last.earlier(share));
    if let Line::Hollow(nature) = series.line {
        let dashes = match nature {
            Nature::Exact => "",
            Nature::Bound => "22 11",
            Nature::Prediction => "7 10",
            _ => "22 10 0.5 10",
        };
        let usual = if nature == Nature::Limit { colour.mixed(Colour::INK, 0.6) } else { colour };
        // A second bound of one run must not look like the first.
        let is_free = |colour: &Colour| {
            !earlier
                .iter()
                .any(|(other, look)| other.line == series.line && look.pen.colour == *colour)
        };
        let others = (1..FAMILIES).map(|step| palette(series.style.family + step));
        let colour = [usual, Colour::INK].into_iter().chain(others).find(is_free).unwrap_or(usual);
        return Pen { colour, width: HOLLOW_WIDTH, dashes };
    }
    let (colour, patterns) = match series.style.role {
        Role::Bound => (
            colour.mixed(Colour::INK, 0.6),
            [DOTS, "0.5 4 7 4", "0.5 3.5 0.5 9", "0.5 4 0.5 4 7 4"],
        ),
        Role::Addition => (colour, [DASHES, "3 4.5", "11 5 3 5", "5 10"]),
        _ => (colour, ["", "18 4", "18 4 0.5 4", "18 4 0.5 4 0.5 4"]),
    };
    let is_rival =
        |other: &Series| other.line == series.line && other.style.role == series.style.role;
    let rivals = earlier.iter().filter(|(other, _)| is_rival(other)).count();
    let variant = if has_markers(series) { 0 } else { rivals };
    let widths = if series.line == Line::Staircase { [1.3, 2.4, 0.7] } else { [1.8, 3.0, 0.9] };
    let width = widths[variant / patterns.len() % widths.len()];
    let width = if series.stands_out && series.ramp.is_none() { 2.0 * width } else { width };
    Pen { colour, width, dashes: patterns[variant % patterns.len()] }
}

/// The marker of the curve's style, or the next one that no earlier curve of its role has.
fn marker(series: &Series, earlier: &[(&Series, Look)]) -> Option<Marker> {
    let Style { role, family, variant, .. } = series.style;
    let (outlines, fills) = (Outline::ALL.len(), Fill::ALL.len());
    let candidates = (0..outlines * fills).map(|step| Marker {
        outline: Outline::ALL[(family % outlines + step / fills) % outlines],
        fill: Fill::ALL[(variant % fills + step) % fills],
    });
    let uses = |marker: &Marker| {
        let same = |(other, look): &&(&Series, Look)| {
            (other.style.role, other.stands_out) == (role, series.stands_out)
                && look.marker == Some(*marker)
        };
        earlier.iter().filter(same).count()
    };
    candidates.min_by_key(uses).filter(|_| has_markers(series))
}
