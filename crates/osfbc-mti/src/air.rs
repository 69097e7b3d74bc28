//! From the mapper to what the receiver knows of a frame.

use shared::channel::Realisation;
use shared::modulation::Constellation;
use shared::outside::{Arrays, Batched, Word};
use shared::probe::name;
use shared::simd::*;
use shared::simulation::Batch;
use shared::space_time::Design;
use shared::turbo::Air;
use shared::{Complex, Result};

use crate::channel::{Antenna, Medium};
use crate::transmitter::{Encoder, constellation};
use crate::{Knowledge, Params, views};

shared::signals! {
    /// What the receiver knows of one frame: y = α Σ h x + γ g b + v of (1), without x, b and v.
    ///
    /// The innermost index counts subcarriers through all OFDM symbols. Each run of
    /// `design.slots()` of them is a block.
    pub struct Frame from |air: &JammedAir| {
        /// y, by receive antenna.
        #[signal(name::RECEIVED)]
        received: Vec<Vec<Complex>> =
            Batched::new(&air.shape(), air.antennas().map(|antenna| &antenna.received)),
        /// h, by receive and then transmit antenna. With a channel error, its estimate.
        #[signal(name::CHANNEL)]
        gains: Vec<Vec<Vec<Complex>>> = Batched::new(
            &[air.params.rx_antennas, air.params.tx_antennas, air.params.slots()],
            air.responses(air.antennas().flat_map(|antenna| &antenna.links)),
        ),
        /// g, by receive antenna.
        #[signal(views::INTERFERER_CHANNEL)]
        interferer_gains: Vec<Vec<Complex>> = Batched::new(
            &air.shape(),
            air.responses(air.antennas().map(|antenna| &antenna.interferer_link)),
        ),
        /// γ.
        #[signal("hits")]
        hits: Vec<bool> = Batched::vector(&air.medium.interferer.hits),
        /// N0, the variance of v, which includes what a channel error adds.
        #[signal(name::NOISE_VARIANCE)]
        noise_variance: f64 = air.params.assumed_noise_variance(),
        /// r_b, the power of b.
        #[signal("tone_power")]
        tone_power: f64 = air.params.tone_power(),
        /// N_I = ρ r_b.
        #[signal("interference_power")]
        interference_power: f64 = air.params.interference_power(),
        /// How much of this knowledge of the interferer a detector is meant to use.
        #[signal("knowledge")]
        knowledge: Knowledge = Word(air.params.knowledge),
        /// The code matrix, which makes x from a block's symbols.
        #[signal("design")]
        design: Design = air.encoder.design.clone(),
        /// α.
        #[signal(views::AMPLITUDE)]
        amplitude: f64 = air.encoder.amplitude,
        /// The points that the symbols are taken from.
        #[signal(name::CONSTELLATION)]
        constellation: Constellation = air.constellation.clone(),
    }
}

/// The link from the mapper to the outputs of the OFDM demodulators.
pub(crate) struct JammedAir {
    pub(crate) params: Params,
    pub(crate) constellation: Constellation,
    pub(crate) encoder: Encoder,
    pub(crate) medium: Medium,
    symbols: Vec<ComplexLanes>,
}

impl JammedAir {
    pub(crate) fn new(params: &Params) -> Result<Self> {
        Ok(Self {
            params: params.clone(),
            constellation: constellation(params),
            encoder: Encoder::new(params),
            medium: Medium::new(params)?,
            symbols: vec![ComplexLanes::ZERO; params.symbols()],
        })
    }

    fn antennas(&self) -> impl Iterator<Item = &Antenna> {
        self.medium.antennas.iter()
    }

    /// That of a signal with a value for each receive antenna and subcarrier.
    fn shape(&self) -> [usize; 2] {
        [self.params.rx_antennas, self.params.slots()]
    }

    /// The gains of `links`, each for one OFDM symbol after the other.
    fn responses<'a>(
        &self,
        links: impl Iterator<Item = &'a Realisation>,
    ) -> impl Iterator<Item = &'a [ComplexLanes]> {
        links.flat_map(|link| (0..self.params.ofdm_symbols).map(|symbol| link.response(symbol)))
    }
}

impl Air for JammedAir {
    type Frame = Frame;

    fn transmit(&mut self, batch: &Batch, bits: &[Bits]) {
        self.constellation.map_batch(bits, &mut self.symbols);
        self.medium.send(batch, &self.encoder, &self.symbols);
    }

    fn frame(&self, lane: usize) -> Frame {
        Frame::of(self, lane)
    }

    fn export(&self, _: &Batch, _: &[Bits], arrays: &mut Arrays) {
        if arrays.wants_sent() {
            arrays.vector(name::SYMBOLS, &self.symbols);
            arrays.signal(views::TONES, &self.shape(), self.medium.tones());
        }
        Frame::export(self, arrays);
    }
}
