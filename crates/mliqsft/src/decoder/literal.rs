//! One layer of one frame, in double precision.

use shared::Complex;
use shared::coding::{Interleaver, viterbi};
use shared::probe::{self, name};

use crate::Weighting;
use crate::transmitter::{LayerCode, RAILS, levels};

/// The symbols (s₁, s₂) of one layer on one carrier.
pub(crate) type Symbols = [Complex; 2];

/// The combiner's output for one layer on one carrier: r = (s₁, s₂) + CN(0, N0/g).
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Estimate {
    /// The unbiased estimates of s₁ and s₂.
    pub r: [Complex; 2],
    /// The Frobenius norm FN after nulling, by which the decoder weighs the carrier.
    pub g: f64,
}

impl Estimate {
    /// Itself, once `inspect` has seen it as that of the next carrier of `layer`.
    pub(crate) fn recorded(self, layer: usize) -> Self {
        probe::push_to(name::SOFT_OUTPUTS, layer, || self.r);
        probe::push_to(name::NORMS, layer, || self.g);
        self
    }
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
    /// Fig. 2: the data of `layer`, from its estimate on each carrier.
    pub(crate) fn decode(&self, layer: usize, seen: &[Estimate]) -> Decision {
        let Some(trellis) = self.code.trellis else {
            return Decision::new(self.slice(seen), seen);
        };
        let mut data = Vec::new();
        for rail in 0..RAILS {
            let metrics = self.metrics(layer, seen, rail);
            data.extend(viterbi(&trellis.code, &metrics, trellis.termination));
        }
        Decision::new(data, seen)
    }

    /// -g (r - level)² for each step of one rail and each level of 4-AM.
    pub(crate) fn metrics(&self, layer: usize, seen: &[Estimate], rail: usize) -> Vec<[f64; 4]> {
        let mut steps = seen.to_vec();
        self.interleavers[layer].deinterleave(seen, &mut steps);
        let metrics = |estimate: &Estimate| {
            let (r, g) = (split_rails(estimate.r)[rail], self.weight(estimate.g));
            levels().map(|level| -g * (r - level).powi(2))
        };
        steps.iter().map(metrics).collect()
    }

    /// Fig. 1: the symbols that `data` would have put on each carrier.
    pub(crate) fn regenerate(&self, layer: usize, data: &[bool]) -> Vec<Symbols> {
        let Some(trellis) = self.code.trellis else {
            return self.map(data);
        };
        let encode = |data: &[bool]| {
            let mut coded = vec![false; 2 * self.code.carriers];
            trellis.code.encode(data, trellis.termination, &mut coded);
            let label = |bits: &[bool]| 2 * usize::from(bits[0]) + usize::from(bits[1]);
            Vec::from_iter(coded.chunks(2).map(|bits| levels()[label(bits)]))
        };
        let data_of_rails = Vec::from_iter(data.chunks(trellis.data_bits));
        let rails = std::array::from_fn(|rail| encode(data_of_rails[rail]));
        self.interleave(layer, &join_rails(&rails))
    }

    /// Puts the value of each of the trellis's `steps` on its carrier.
    pub(crate) fn interleave<T: Copy>(&self, layer: usize, steps: &[T]) -> Vec<T> {
        self.interleavers[layer].sources().iter().map(|&t| steps[t]).collect()
    }

    /// The weight of a carrier whose norm is `g`, as our `--weighting` has it.
    fn weight(&self, g: f64) -> f64 {
        match self.weighting {
            Weighting::Csi => g,
            Weighting::None => 1.0,
            Weighting::Squared => g * g,
        }
    }

    /// The uncoded schemes' decoder.
    fn slice(&self, seen: &[Estimate]) -> Vec<bool> {
        let qam = &self.code.constellation;
        let labels = seen.iter().flat_map(|estimate| estimate.r).map(|r| qam.nearest(r));
        labels.flat_map(|label| (0..qam.bits()).map(move |i| qam.bit(label, i))).collect()
    }

    /// The uncoded schemes' encoder.
    fn map(&self, data: &[bool]) -> Vec<Symbols> {
        let qam = &self.code.constellation;
        let symbols = Vec::from_iter(data.chunks(qam.bits()).map(|bits| qam.map(bits)));
        symbols.as_chunks().0.to_vec()
    }
}

fn split_rails([s1, s2]: Symbols) -> [f64; RAILS] {
    [s1.re, s1.im, s2.re, s2.im]
}

/// The symbols of each step, from the I and Q rails of both codewords.
pub(crate) fn join_rails([i1, q1, i2, q2]: &[Vec<f64>; RAILS]) -> Vec<Symbols> {
    (0..i1.len()).map(|t| [Complex::new(i1[t], q1[t]), Complex::new(i2[t], q2[t])]).collect()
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
