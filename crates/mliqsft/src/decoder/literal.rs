//! One layer of one frame, in double precision.

use shared::Complex;
use shared::coding::{Interleaver, viterbi};

use crate::Weighting;
use crate::transmitter::{LayerCode, RAILS, levels};

/// The symbols (s₁, s₂) of one layer on one carrier.
pub(crate) type Symbols = [Complex; 2];

/// The combiner's output: r = (s₁, s₂) + CN(0, N0/g).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    pub(crate) r: Symbols,
    /// The Frobenius norm FN after nulling.
    pub(crate) g: f64,
}

/// What the decoder makes of one layer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Decision {
    pub(crate) data: Vec<bool>,
    /// Whether its input held a NaN, which makes the data worthless.
    pub(crate) lost: bool,
}

impl Decision {
    pub(crate) fn new(data: Vec<bool>, seen: &[Estimate]) -> Self {
        Self { data, lost: seen.iter().any(|e| (e.r[0] + e.r[1] + e.g).is_nan()) }
    }
}

/// The decoders of all layers.
pub(crate) struct Decoder<'a> {
    pub(crate) code: &'a LayerCode,
    pub(crate) interleavers: &'a [Interleaver],
    pub(crate) weighting: Weighting,
}

impl Decoder<'_> {
    /// The data of `layer`, from its estimate on each carrier.
    pub(crate) fn decode(&self, layer: usize, seen: &[Estimate]) -> Decision {
        let Some(trellis) = self.code.trellis else {
            let qam = &self.code.constellation;
            let labels = seen.iter().flat_map(|estimate| estimate.r).map(|r| qam.nearest(r));
            let bits = labels.flat_map(|label| (0..qam.bits()).map(move |i| qam.bit(label, i)));
            return Decision::new(bits.collect(), seen);
        };
        let search =
            |rail| viterbi(&trellis.code, &self.metrics(layer, seen, rail), trellis.termination);
        Decision::new((0..RAILS).flat_map(search).collect(), seen)
    }

    /// -g (r - level)² for each step and label of one rail.
    pub(crate) fn metrics(&self, layer: usize, seen: &[Estimate], rail: usize) -> Vec<[f64; 4]> {
        let mut steps = seen.to_vec();
        self.interleavers[layer].deinterleave(seen, &mut steps);
        let metrics = |&Estimate { r: [r1, r2], g }: &Estimate| {
            let weight = match self.weighting {
                Weighting::Csi => g,
                Weighting::None => 1.0,
                Weighting::Squared => g * g,
            };
            levels().map(|level| -weight * ([r1.re, r1.im, r2.re, r2.im][rail] - level).powi(2))
        };
        steps.iter().map(metrics).collect()
    }

    /// The symbols that `data` would have put on each carrier.
    pub(crate) fn regenerate(&self, layer: usize, data: &[bool]) -> Vec<Symbols> {
        let Some(trellis) = self.code.trellis else {
            let qam = &self.code.constellation;
            let symbols: Vec<_> = data.chunks(qam.bits()).map(|bits| qam.map(bits)).collect();
            return symbols.as_chunks().0.to_vec();
        };
        let encode = |data: &[bool]| {
            let mut coded = vec![false; 2 * self.code.carriers];
            trellis.code.encode(data, trellis.termination, &mut coded);
            let level = |c: &[bool]| levels()[2 * usize::from(c[0]) + usize::from(c[1])];
            coded.chunks(2).map(level).collect()
        };
        self.symbols(layer, &data.chunks(trellis.data_bits).map(encode).collect::<Vec<_>>())
    }

    /// Joins four `rails`, each a value for every step, and interleaves them.
    pub(crate) fn symbols(&self, layer: usize, rails: &[Vec<f64>]) -> Vec<Symbols> {
        let symbols = |&t: &usize| [0, 2].map(|i| Complex::new(rails[i][t], rails[i + 1][t]));
        self.interleavers[layer].sources().iter().map(symbols).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Params;
    use shared::coding::{Termination, bcjr};
    use shared::simulation::Random;

    const CARRIERS: usize = 12;

    /// Holds Viterbi and BCJR to the log-likelihoods of all words on the last rail.
    fn assert_searches_equal_enumeration(params: &Params, random: &mut Random) {
        let code = LayerCode::new(params).unwrap();
        let (trellis, interleavers) =
            (code.trellis.unwrap(), [Interleaver::block(CARRIERS, 4).unwrap()]);
        let decoder =
            Decoder { code: &code, interleavers: &interleavers, weighting: Weighting::Csi };
        let mut draw = |_| Estimate {
            r: [Complex::new(0.0, 2.0 * random.uniform() - 1.0); 2],
            g: 5.0 * random.uniform(),
        };
        let seen: Vec<Estimate> = (0..CARRIERS).map(&mut draw).collect();

        let bits = trellis.data_bits;
        let data = |word: usize| (0..bits).map(|i| word >> i & 1 == 1).collect::<Vec<_>>();
        let log_likelihood = |word: usize| -> f64 {
            let sent = decoder.regenerate(0, &data(word).repeat(RAILS));
            sent.iter().zip(&seen).map(|(s, e)| -e.g * (e.r[1].im - s[1].im).powi(2)).sum()
        };
        let words: Vec<f64> = (0..1 << bits).map(log_likelihood).collect();
        let best = (0..words.len()).max_by(|&a, &b| words[a].total_cmp(&words[b])).unwrap();
        assert_eq!(decoder.decode(0, &seen).data[3 * bits..], data(best));

        let found = bcjr(&trellis.code, &decoder.metrics(0, &seen, 3), trellis.termination);
        for (i, llr) in found.data.iter().enumerate() {
            let with = |bit| (0..words.len()).filter(move |word| word >> i & 1 == bit);
            let [zero, one] = [0, 1].map(|bit| with(bit).map(|w| words[w].exp()).sum::<f64>());
            assert!((llr - (one / zero).ln()).abs() < 1e-9);
        }
    }

    #[test]
    fn viterbi_and_bcjr_equal_enumeration() {
        let mut random = Random::from_seed(1);
        for states in [2, 4, 8, 16, 32, 64] {
            for termination in [Termination::Zero, Termination::None] {
                let params =
                    Params { states, termination, subcarriers: CARRIERS, ..Params::default() };
                (0..3).for_each(|_| assert_searches_equal_enumeration(&params, &mut random));
            }
        }
    }
}
