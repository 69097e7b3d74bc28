//! The panels of a frame's picture. A panel whose signals the link does not record is left out.

use std::ops::RangeInclusive;

use shared::Complex;
use shared::inspection::ExitCurves;
use shared::probe::{Recording, Signals, Stroke, View, name};
use shared::report::Axis;

use super::signals::estimates;
use crate::draw::{Ink, Layer, Shape, Tile};

/// Most points of a cloud.
const CLOUD: usize = 800;
/// Bins of a histogram.
const BINS: usize = 48;
const BLUE: Ink = Ink::Family(0);
const RED: Ink = Ink::Family(1);

/// One of the link's own panels.
pub(super) fn view(view: &View) -> Tile {
    let length = view.traces.iter().map(|trace| trace.values.len()).max().unwrap_or(0);
    let shown = length.min(view.entries);
    let layers = view.traces.iter().map(|trace| {
        let (ink, shape) = match trace.stroke {
            Stroke::Line(family) => (Ink::Family(family), Shape::Line),
            Stroke::Dashed(family) => (Ink::Family(family), Shape::Dashed),
            Stroke::Dots(family) => (Ink::Family(family), Shape::Dots),
            Stroke::Reference => (Ink::Black, Shape::Dotted),
        };
        let points = trace.values.iter().take(shown).enumerate().map(|(i, &y)| [i as f64, y]);
        Layer::new(&trace.label, ink, shape, points)
    });
    let layers: Vec<Layer> = layers.collect();
    let ys = sorted(layers.iter().flat_map(|layer| &layer.points).map(|[_, y]| *y));
    // A few deep fades must not flatten the rest.
    let high = quantile(&ys, 1.0);
    let low = quantile(&ys, 0.0).max(2.0 * quantile(&ys, 0.05) - high).max(high - 80.0);
    let margin = 0.06 * (high - low);
    let part = if shown < length { format!(" (first {shown} of {length})") } else { String::new() };
    let x = Axis::linear(format!("{}{part}", view.x_label), indices(shown));
    let y = Axis::linear(view.y_label, low - margin..=high + margin);
    Tile { span: 2.0, ..Tile::new(&view.title, x, y, layers) }
}

/// The received values in the complex plane.
pub(super) fn received(recording: &Recording) -> Option<Tile> {
    let all = recording.frame.get(name::RECEIVED).complexes();
    let reach = reach(thinned(&all).flat_map(|z| [z.re, z.im]));
    let layers = vec![cloud("", Ink::Grey, Shape::Specks, thinned(&all))];
    (!all.is_empty()).then(|| plane("Received", all.len(), reach, layers))
}

/// The estimates of the symbols in each of `passes`. One is wrong if another point than the one
/// sent is nearest.
pub(super) fn equalised(recording: &Recording, passes: &[usize]) -> Vec<Tile> {
    let sent = recording.frame.get(name::SYMBOLS).complexes();
    let points = recording.frame.get(name::CONSTELLATION).complexes();
    let all: Vec<Vec<Complex>> = recording.passes.iter().map(estimates).collect();
    let reach = reach(all.iter().flat_map(|pass| thinned(pass)).flat_map(|z| [z.re, z.im]));
    let tile = |&pass: &usize| {
        let found = Some(&all[pass - 1]).filter(|found| !found.is_empty())?;
        let nearest = |z: &Complex| {
            points.iter().min_by(|a, b| (*a - z).norm_sqr().total_cmp(&(*b - z).norm_sqr()))
        };
        // The symbols were rounded to single precision, so they are no longer the exact points.
        let wrong = Vec::from_iter(found.iter().zip(&sent).map(|(z, s)| nearest(z) != nearest(s)));
        let those = |wanted: bool| {
            let pairs = thinned(found).zip(thinned(&wrong));
            pairs.filter(move |(_, wrong)| **wrong == wanted).map(|(z, _)| z)
        };
        let percent = 100.0 * wrong.iter().filter(|&&it| it).count() as f64 / found.len() as f64;
        let layers = vec![
            cloud("", BLUE, Shape::Specks, those(false)),
            cloud(&format!("{percent:.1} % wrong"), RED, Shape::Crosses, those(true)),
            cloud("sent", Ink::Black, Shape::Pluses, points.iter()),
        ];
        Some(plane(&format!("Equalised, pass {pass}"), found.len(), reach.clamp(1.5, 3.0), layers))
    };
    passes.iter().filter_map(tile).collect()
}

/// Histograms of the detector's output in each of `passes`.
pub(super) fn soft_outputs(recording: &Recording, passes: &[usize]) -> Vec<Tile> {
    let has_llrs = |pass: &Signals| !pass.get(name::SOFT_OUTPUTS).reals().is_empty();
    let (label, all, ones): (_, Vec<Vec<f64>>, _) = if recording.passes.iter().any(has_llrs) {
        let llrs = recording.passes.iter().map(|pass| pass.get(name::SOFT_OUTPUTS).reals());
        ("LLR", llrs.collect(), Split::by_bits(recording.frame.get(name::SENT_BITS).reals()))
    } else {
        let parts = |symbols: Vec<Complex>| symbols.iter().map(|z| z.re).collect();
        let sent = parts(recording.frame.get(name::SYMBOLS).complexes());
        let found = recording.passes.iter().map(estimates).map(parts).collect();
        ("Real part", found, Split { sent, labels: ["sent < 0", "sent > 0"] })
    };
    let reach = reach(all.iter().flat_map(|pass| thinned(pass)).copied());
    let tile = |&pass: &usize| {
        ones.histogram(format!("Detector, pass {pass}"), label, &all[pass - 1], reach)
    };
    passes.iter().filter_map(tile).collect()
}

/// The histogram of the decoder's LLRs of the data bits in one pass.
pub(super) fn decoder_output(recording: &Recording, pass: usize) -> Option<Tile> {
    let llrs = recording.of_pass(pass, name::DECODER_LLRS).reals();
    let (split, reach) =
        (Split::by_bits(recording.frame.get(name::BITS).reals()), reach(thinned(&llrs).copied()));
    split.histogram(format!("Decoder, pass {pass}"), "LLR of a data bit", &llrs, reach)
}

/// The staircase of these `passes` between the link's two curves.
pub(super) fn trajectory(passes: &[Signals], curves: &ExitCurves) -> Tile {
    let (mut corners, mut prior) = (vec![[0.0; 2]], 0.0);
    for pass in passes {
        let [found, fed_back] = [name::DETECTOR_INFORMATION, name::DECODER_INFORMATION]
            .map(|name| pass.get(name).reals().first().copied().unwrap_or(f64::NAN));
        corners.extend([[prior, found], [fed_back, found]]);
        prior = fed_back;
    }
    let detector = curves.detector.iter().map(|row| [row.x, row.value]);
    let decoder = curves.decoder.iter().map(|row| [row.value, row.x]);
    let layers = vec![
        Layer::new("detector", BLUE, Shape::Dashed, detector),
        Layer::new("decoder", Ink::Black, Shape::Dotted, decoder),
        Layer::new("this frame", RED, Shape::Line, corners),
    ];
    let [x, y] = ["From the decoder (bit)", "From the detector (bit)"]
        .map(|label| Axis::linear(label, 0.0..=1.0));
    Tile::new("EXIT chart", x, y, layers)
}

/// Where the wrong data bits lie after each of `passes`.
pub(super) fn errors(recording: &Recording, passes: &[usize]) -> Tile {
    let bits = recording.frame.get(name::BITS).reals();
    let (mut points, mut counts) = (Vec::new(), Vec::new());
    for (row, &pass) in passes.iter().rev().enumerate() {
        let decided = recording.of_pass(pass, name::DECIDED_BITS).reals();
        let wrong =
            bits.iter().zip(&decided).enumerate().filter(|(_, (sent, found))| sent != found);
        points.extend(wrong.map(|(i, _)| [i as f64, row as f64]));
        counts
            .insert(0, format!("{} after pass {pass}", recording.of_pass(pass, name::BIT_ERRORS)));
    }
    let x = Axis::linear(format!("Data bit (of {})", bits.len()), indices(bits.len()));
    let y = Axis::linear("Pass", -0.5..=passes.len() as f64 - 0.5);
    let title = format!("Wrong bits: {}", counts.join(", "));
    Tile {
        height: (20.0 * passes.len() as f64).max(36.0),
        y_names: passes.iter().rev().map(usize::to_string).collect(),
        ..Tile::new(title, x, y, vec![Layer::new("", RED, Shape::Bars, points)])
    }
}

/// Sorts soft values by whether what was sent is above zero.
struct Split {
    sent: Vec<f64>,
    labels: [&'static str; 2],
}

impl Split {
    fn by_bits(sent: Vec<f64>) -> Self {
        Self { sent, labels: ["0 sent", "1 sent"] }
    }

    /// The outermost bins also hold all that lies beyond `reach`.
    fn histogram(&self, title: String, label: &str, values: &[f64], reach: f64) -> Option<Tile> {
        let (width, mut shares) = (2.0 * reach / BINS as f64, [[0.0; BINS]; 2]);
        for (value, &sent) in values.iter().zip(&self.sent).filter(|(value, _)| !value.is_nan()) {
            let bin = (((value + reach) / width) as usize).min(BINS - 1);
            shares[usize::from(sent > 0.0)][bin] += 100.0 / values.len() as f64;
        }
        let outline = |shares: [f64; BINS]| {
            let height = move |bin: usize| shares.get(bin).copied().unwrap_or(0.0);
            (0..=BINS).flat_map(move |edge| {
                [edge.wrapping_sub(1), edge].map(|bin| [edge as f64 * width - reach, height(bin)])
            })
        };
        let layers = vec![
            Layer::new(self.labels[0], BLUE, Shape::Area, outline(shares[0])),
            Layer::new(self.labels[1], RED, Shape::Line, outline(shares[1])),
        ];
        let top = shares.as_flattened().iter().copied().fold(0.0, f64::max);
        let (x, y) =
            (Axis::linear(label, -reach..=reach), Axis::linear("Share (%)", 0.0..=1.1 * top));
        (top > 0.0).then(|| Tile::new(title, x, y, layers))
    }
}

/// The complex plane up to `reach`, for clouds that were thinned from `count` points.
fn plane(title: &str, count: usize, reach: f64, layers: Vec<Layer>) -> Tile {
    let part =
        if count > CLOUD { format!(" (1 point in {})", stride(count)) } else { String::new() };
    let [x, y] = [format!("Real part{part}"), "Imaginary part".into()]
        .map(|label| Axis::linear(label, -reach..=reach));
    Tile::new(title, x, y, layers)
}

fn cloud<'a>(label: &str, ink: Ink, shape: Shape, at: impl Iterator<Item = &'a Complex>) -> Layer {
    Layer::new(label, ink, shape, at.map(|z| [z.re, z.im]))
}

/// Odd, so that it does not pick the same place from every block.
fn stride(count: usize) -> usize {
    count.div_ceil(CLOUD) | 1
}

fn thinned<T>(all: &[T]) -> impl Iterator<Item = &T> {
    all.iter().step_by(stride(all.len()))
}

/// The end of an axis around zero that holds all of `values` but the outliers.
fn reach(values: impl Iterator<Item = f64>) -> f64 {
    let reach = 1.2 * quantile(&sorted(values.map(f64::abs)), 0.98);
    if reach > 0.0 { reach } else { 1.0 }
}

fn indices(count: usize) -> RangeInclusive<f64> {
    0.0..=(count as f64 - 1.0).max(2.0)
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    values
}

fn quantile(sorted: &[f64], share: f64) -> f64 {
    let place = share * sorted.len().saturating_sub(1) as f64;
    sorted.get(place as usize).copied().unwrap_or(0.0)
}
