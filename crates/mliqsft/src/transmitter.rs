//! The layers' encoders of Figs 1 and 3, up to the symbols that enter Alamouti's code.
//!
//! A layer sends two codewords s₁ and s₂. Their real and imaginary parts are four *rails*, each
//! with a 4-AM trellis code of its own.

use shared::batch::frame;
use shared::coding::{ConvolutionalCode, Interleaver, Termination};
use shared::modulation::{Constellation, Labelling, Modulation};
use shared::outside::Arrays;
use shared::probe::name;
use shared::simd::*;
use shared::simulation::{Batch, Stream};
use shared::{Complex, Result, from_db};

use crate::quaternion::{Quaternions, ZERO};
use crate::selection::Selection;
use crate::{Interleaving, Params};

/// Re s₁, Im s₁, Re s₂ and Im s₂.
pub(crate) const RAILS: usize = 4;
/// The 4-AM level of each label, in Gray's order: one axis of 16-QAM.
pub(crate) const LEVELS: [f64; 4] = [-3.0, -1.0, 3.0, 1.0];

/// The [`LEVELS`] for symbols of energy 1.
#[inline(always)]
pub(crate) fn levels() -> [f64; 4] {
    let mut levels = LEVELS;
    for level in &mut levels {
        *level /= 10f64.sqrt();
    }
    levels
}

/// Each layer's share of the transmit power: Section VI's blind power allocation.
pub(crate) fn powers(params: &Params) -> Vec<f64> {
    let weights = (0..params.layer_count()).map(|k| from_db(-(k as f64) * params.power_step_db));
    let total: f64 = weights.clone().sum();
    weights.map(|weight| weight / total).collect()
}

/// The trellis code's two rails make 16-QAM.
fn modulation(params: &Params) -> Modulation {
    if params.is_coded() { Modulation::Qam16 } else { params.modulation }
}

/// The points that a layer sends.
pub(crate) fn constellation(params: &Params) -> Constellation {
    Constellation::new(modulation(params), Labelling::Gray)
}

/// The interleaver of a layer, unless one is drawn for each batch.
pub(crate) fn interleaver(params: &Params) -> Result<Interleaver> {
    if params.is_coded() && params.interleaver == Interleaving::Block {
        return Interleaver::block(params.subcarriers, params.interleaver_depth);
    }
    Ok(Interleaver::identity(params.subcarriers))
}

/// The code of one rail.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trellis {
    pub(crate) code: ConvolutionalCode,
    pub(crate) termination: Termination,
    pub(crate) data_bits: usize,
}

impl Trellis {
    pub(crate) fn new(params: &Params) -> Result<Self> {
        let (code, termination) = (params.trellis_code()?, params.termination);
        Ok(Self { code, termination, data_bits: params.subcarriers - code.steps(0, termination) })
    }
}

/// How a layer's data becomes symbols. Coded data stands rail by rail, uncoded data symbol by
/// symbol: s₁ and s₂ of the first carrier, then of the next.
#[derive(Clone, Debug)]
pub(crate) struct LayerCode {
    /// `None` in the uncoded schemes.
    pub(crate) trellis: Option<Trellis>,
    pub(crate) modulation: Modulation,
    pub(crate) constellation: Constellation,
    pub(crate) carriers: usize,
}

impl LayerCode {
    pub(crate) fn new(params: &Params) -> Result<Self> {
        Ok(Self {
            trellis: params.is_coded().then(|| Trellis::new(params)).transpose()?,
            modulation: modulation(params),
            constellation: constellation(params),
            carriers: params.subcarriers,
        })
    }

    /// The data bits of one layer.
    pub(crate) fn data_bits(&self) -> usize {
        self.trellis.map_or(self.label_bits(), |trellis| RAILS * trellis.data_bits)
    }

    /// The bits that label one layer's symbols.
    fn label_bits(&self) -> usize {
        2 * self.carriers * self.modulation.bits()
    }
}

/// Turns data into symbols, in the transmitter and again for the receiver's cancellation.
pub(crate) struct Encoder {
    code: LayerCode,
    /// The four rails side by side, so that one run of the shift register serves them all.
    data: Vec<u64>,
    coded: Vec<u64>,
    labels: Vec<Bits>,
}

impl Encoder {
    pub(crate) fn new(code: &LayerCode) -> Self {
        Self {
            data: vec![0; code.trellis.map_or(0, |trellis| trellis.data_bits)],
            coded: vec![0; 2 * code.carriers],
            labels: vec![0; code.label_bits()],
            code: code.clone(),
        }
    }

    /// Encodes one layer's `data` into `symbols`, a pair for each carrier. Each frame uses the
    /// interleaver of its `layer`.
    pub(crate) fn encode(
        &mut self,
        interleavers: &[Interleaver],
        layer: Selection,
        data: &[Bits],
        symbols: &mut [Quaternions],
    ) {
        let symbols = symbols.as_flattened_mut();
        let Some(trellis) = self.code.trellis else {
            return self.code.constellation.map_batch(data, symbols);
        };
        self.data.fill(0);
        for (rail, bits) in data.chunks_exact(trellis.data_bits).enumerate() {
            for (word, &bit) in self.data.iter_mut().zip(bits) {
                *word |= u64::from(bit) << (rail * LANES);
            }
        }
        trellis.code.encode(&self.data, trellis.termination, &mut self.coded);

        self.labels.fill(0);
        let steps = self.coded.as_chunks::<2>().0;
        for (k, frames) in layer.layers() {
            let carriers = self.labels.as_chunks_mut::<{ 2 * RAILS }>().0;
            for (labels, &step) in carriers.iter_mut().zip(interleavers[k].sources()) {
                for i in 0..2 * RAILS {
                    labels[i] |= (steps[step][i % 2] >> (i / 2 * LANES)) as Bits & frames;
                }
            }
        }
        self.code.constellation.map_batch(&self.labels, symbols);
    }
}

/// What the layers send in one batch.
pub(crate) struct Transmitter {
    /// By layer.
    pub(crate) data: Vec<Vec<Bits>>,
    /// By layer, then carrier.
    pub(crate) symbols: Vec<Vec<Quaternions>>,
    /// By layer. A layer's four rails share one.
    pub(crate) interleavers: Vec<Interleaver>,
    redraws: bool,
    encoder: Encoder,
}

impl Transmitter {
    pub(crate) fn new(params: &Params, code: &LayerCode) -> Result<Self> {
        let (layers, carriers) = (params.layer_count(), params.subcarriers);
        Ok(Self {
            data: vec![vec![0; code.data_bits()]; layers],
            symbols: vec![vec![ZERO; carriers]; layers],
            interleavers: vec![interleaver(params)?; layers],
            redraws: params.interleaver == Interleaving::Random,
            encoder: Encoder::new(code),
        })
    }

    /// Draws the data and encodes it.
    pub(crate) fn draw(&mut self, batch: &Batch) {
        if self.redraws {
            let mut random = batch.random(Stream::SymbolInterleaver);
            self.interleavers.iter_mut().for_each(|interleaver| interleaver.redraw(&mut random));
        }
        let mut random = batch.random(Stream::Data);
        for (k, (data, symbols)) in self.data.iter_mut().zip(&mut self.symbols).enumerate() {
            random.bits(data);
            self.encoder.encode(&self.interleavers, Selection::only(k), data, symbols);
        }
    }

    /// Adds the signals of the batch to `arrays`.
    pub(crate) fn export(&self, arrays: &mut Arrays) {
        let (code, layers) = (&self.encoder.code, self.data.len());
        if arrays.wants_sent() {
            arrays.signal(name::BITS, &[layers, code.data_bits()], &self.data);
            let symbols = self.symbols.iter().map(|layer| layer.as_flattened());
            arrays.signal(name::SYMBOLS, &[layers, code.carriers, 2], symbols);
        }
        let Some(Trellis { code: rail_code, termination, data_bits }) = code.trellis else {
            return;
        };
        if arrays.wants_sent() {
            let rails = self.data.iter().flat_map(|data| data.chunks(data_bits));
            let codewords = rails.map(|rail| rail_code.codeword(rail, termination));
            arrays.signal(name::CODE_BITS, &[layers, RAILS, 2 * code.carriers], codewords);
        }
        let steps =
            Vec::from_iter(self.interleavers.iter().flat_map(Interleaver::sources).copied());
        arrays.indices(name::INTERLEAVER, &[layers, code.carriers], &steps);
    }

    /// The symbols of one frame: by layer, then carrier.
    pub(crate) fn frame(&self, lane: usize) -> Vec<Vec<[Complex; 2]>> {
        let layers = self.symbols.iter();
        layers.map(|pairs| frame(pairs.as_flattened(), lane).as_chunks().0.to_vec()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parameters::best_generators;
    use shared::batch::PerFrame;

    fn distances([first, second]: [u32; 2]) -> Option<(usize, f64, f64)> {
        let found = ConvolutionalCode::feed_forward(first, second).ok()?.distances(LEVELS);
        Some((found.effective_length, found.product_distance, found.free_distance_squared))
    }

    fn ours(states: usize) -> Option<(usize, f64, f64)> {
        distances(best_generators(states).map(|generator| generator.0))
    }

    #[test]
    fn the_codes_have_the_distances_that_a_separate_implementation_found() {
        assert_eq!(ours(2), Some((2, 64.0, 20.0)));
        assert_eq!(ours(4), Some((3, 1024.0, 36.0)));
        assert_eq!(ours(8), Some((4, 4096.0, 40.0)));
        assert_eq!(ours(16), Some((5, 16384.0, 44.0)));
        assert_eq!(ours(32), Some((6, 65536.0, 48.0)));
        assert_eq!(ours(64), Some((7, 262_144.0, 52.0)));
    }

    #[test]
    fn up_to_32_states_no_pair_of_generators_is_better() {
        for states in [2, 4, 8, 16, 32] {
            let (best, bound) = (ours(states), 2 * states as u32);
            for pair in (1..bound).flat_map(|first| (1..bound).map(move |second| [first, second])) {
                assert!(distances(pair) <= best, "{pair:?}");
            }
        }
    }

    #[test]
    fn a_single_one_is_sent_on_its_own_rail_and_on_every_sixteenth_carrier() {
        let params = Params::default();
        let code = LayerCode::new(&params).unwrap();
        let mut transmitter = Transmitter::new(&params, &code).unwrap();
        let (mut data, mut symbols) = (vec![0; 244], [ZERO; 64]);
        data[3 * 61] = 1;
        let Transmitter { encoder, interleavers, .. } = &mut transmitter;
        encoder.encode(interleavers, Selection::only(0), &data, &mut symbols);
        let sent = |part: Lanes| (part.get(0) * 10f64.sqrt()).round();
        let carriers = [0, 16, 32, 48, 1];
        assert_eq!(carriers.map(|c| sent(symbols[c][1].im)), [1.0, -1.0, 1.0, 1.0, -3.0]);
        assert_eq!(carriers.map(|c| sent(symbols[c][1].re)), [-3.0; 5]);
    }

    #[test]
    fn the_powers_fall_by_the_step_and_sum_to_one() {
        let halving = Params { power_step_db: 10.0 * 2f64.log10(), ..Params::default() };
        for (power, fifteenths) in powers(&halving).iter().zip([8.0, 4.0, 2.0, 1.0]) {
            assert!((power - fifteenths / 15.0).abs() < 1e-12);
        }
    }
}
