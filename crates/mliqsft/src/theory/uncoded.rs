//! The uncoded schemes: their bit error rate, and their OFDM symbol error rate between two bounds.

use shared::Complex;
use shared::simulation::{Metric, Nature, Theory};
use shared::theory::{gray_ber_given, mean_error};

use super::{Layer, Separation};
use crate::{Params, Scheme};

pub(super) fn add_formulas(params: &Params, theory: &mut Theory) {
    // What a channel error lets through is in proportion to the energies that the layers send.
    let is_gaussian = params.csi().error_variance() == 0.0
        || params.modulation.bits_per_axis() == 1
        || params.scheme == Scheme::Stbc;
    if !is_gaussian {
        theory.note("the predictions take what a channel error lets through as Gaussian noise");
    }
    let mut add_ber = |separation, pass, nature, name| {
        let (nature, name) = match (is_gaussian, separation) {
            (true, _) => (nature, name),
            (false, Separation::Genie) => (Nature::Prediction, "genie"),
            (false, Separation::Nulled) => (Nature::Prediction, "nulling"),
            (false, Separation::Serial) => (Nature::Prediction, "no error propagation"),
        };
        theory.add(nature, name, pass, Metric::Ber, ber(params, separation));
    };
    let separation = params.first_separation();
    match separation {
        Some(Separation::Genie) => (1..=params.iterations)
            .for_each(|pass| add_ber(Separation::Genie, pass, Nature::Exact, "closed form")),
        Some(Separation::Nulled) => add_ber(Separation::Nulled, 1, Nature::Exact, "closed form"),
        Some(serial) => add_ber(serial, 1, Nature::Bound, "lower bound without error propagation"),
        None => {}
    }
    if separation != Some(Separation::Genie) {
        add_ber(Separation::Genie, params.iterations, Nature::Bound, "lower bound of the genie");
    }
    match SymbolErrors::new(params) {
        Some(errors) => {
            let (least, most) = (errors.least(), errors.most());
            theory.add(Nature::Bound, "lower bound from one layer", 1, Metric::OfdmSer, least);
            theory.add(Nature::Bound, "union bound", 1, Metric::OfdmSer, most);
        }
        None => theory
            .note("the bounds on ofdm-ser need a known channel, and no ordering or MMSE filter"),
    }
}

fn ber(params: &Params, separation: Separation) -> f64 {
    let layers = params.separated(separation);
    let of_layer = |layer: &Layer| {
        gray_ber_given(params.modulation, |margin2, _| mean_error(|s| layer.laplace(s * margin2)))
    };
    layers.iter().map(of_layer).sum::<f64>() / layers.len() as f64
}

/// The symbol errors of the first pass, which bound its OFDM symbol error rate.
pub(crate) struct SymbolErrors {
    layers: Vec<Layer>,
    /// Whether a wrong symbol can spoil the later layers' symbols of the other slot.
    crosses_slots: bool,
    correlations: Vec<Complex>,
    /// The squared distance from a level to the nearest threshold.
    margin2: f64,
    /// ν, the mean number of a level's neighbours. An axis is wrong with the probability νQ.
    neighbours: f64,
    axes: f64,
}

impl SymbolErrors {
    /// `None` with a channel error, an ordering or an MMSE filter.
    pub(crate) fn new(params: &Params) -> Option<Self> {
        let is_known = params.csi().error_variance() == 0.0;
        let separation = params.first_separation().filter(|_| is_known)?;
        let levels = params.modulation.levels();
        Some(Self {
            layers: params.separated(separation),
            crosses_slots: separation == Separation::Serial && params.scheme == Scheme::Mlstbc,
            correlations: params.correlations(),
            margin2: ((levels[1] - levels[0]) / 2.0).powi(2),
            neighbours: 2.0 - 2.0 / levels.len() as f64,
            axes: params.modulation.axes() as f64,
        })
    }

    /// The weight of s = 1/sin²θ in Craig's integral for ν²Q², the probability that both axes are
    /// wrong. That integral stops at π/4.
    fn both_axes(&self, s: f64) -> f64 {
        if s > 2.0 { (self.axes - 1.0) * self.neighbours.powi(2) } else { 0.0 }
    }

    /// The same for the probability that any axis is wrong.
    fn any_axis(&self, s: f64) -> f64 {
        self.axes * self.neighbours - self.both_axes(s)
    }

    fn ser(&self, layer: &Layer) -> f64 {
        mean_error(|s| self.any_axis(s) * layer.laplace(s * self.margin2))
    }

    /// The union bound. A carrier's first error is made with nothing wrong cancelled.
    pub(crate) fn most(&self) -> f64 {
        let mut sum: f64 = self.layers.iter().map(|layer| self.ser(layer)).sum();
        if let (true, [earlier @ .., wrong, last]) = (self.crosses_slots, &self.layers[..]) {
            // Any error in the other slot counts, except in the last layer but one. There, a step
            // to a neighbour reaches the last layer as Gaussian noise, and seldom does harm.
            let disturbed =
                Layer { snr: last.snr / (1.0 + 4.0 * self.margin2 * wrong.snr), ..*last };
            let larger = mean_error(|s| {
                let two_steps = self.axes * self.neighbours * wrong.laplace(9.0 * s * self.margin2);
                self.both_axes(s) * wrong.laplace(s * self.margin2) + two_steps
            });
            sum += earlier.iter().map(|layer| self.ser(layer)).sum::<f64>();
            sum += self.ser(wrong) * self.ser(&disturbed) + larger;
        }
        self.correlations.len() as f64 * sum
    }

    /// The first layer's count of errors X is not 0 with a probability of at least E[X]²/E[X²].
    /// That needs the probability of errors on two carriers. It grows with the correlation ρ of
    /// their gains, which nulling can only lower.
    pub(crate) fn least(&self) -> f64 {
        let (first, n) = (self.layers[0], self.correlations.len());
        let snr = self.margin2 * first.snr;
        let both = |gap: usize| {
            let apart = (1.0 - self.correlations[gap].norm_sqr()).max(0.0);
            let joint = |a: f64, b: f64| (1.0 + a + b + a * b * apart).powi(-first.branches);
            let given = |s: f64| mean_error(|t| self.any_axis(t) * joint(s * snr, t * snr));
            mean_error(|s| self.any_axis(s) * given(s))
        };
        // The gaps g and n - g have the same |ρ|.
        let pairs: f64 =
            (1..=n / 2).map(|gap| both(gap) * if 2 * gap == n { 1.0 } else { 2.0 }).sum();
        let ser = self.ser(&first);
        n as f64 * ser * ser / (ser + pairs)
    }
}
