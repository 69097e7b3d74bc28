//! The received signal (1): every antenna's and the interferer's tap line, and noise.

use shared::Result;
use shared::batch::frame;
use shared::channel::{self, Csi, Profile, Realisation, TapLine};
use shared::probe;
use shared::simd::*;
use shared::simulation::{Batch, Stream};
use shared::transforms::Ofdm;

use crate::interferer::Interferer;
use crate::transmitter::Encoder;
use crate::{Fading, Params, ToneSource, views};

/// One receive antenna, with the links that end at it.
pub(crate) struct Antenna {
    /// y, for every subcarrier of a frame.
    pub(crate) received: Vec<ComplexLanes>,
    /// h as the receiver knows it, by transmit antenna.
    pub(crate) links: Vec<Realisation>,
    /// g.
    pub(crate) interferer_link: Realisation,
}

/// What lies between the space-frequency encoder and the detector.
pub(crate) struct Medium {
    pub(crate) antennas: Vec<Antenna>,
    pub(crate) interferer: Interferer,
    line: TapLine,
    tone_source: ToneSource,
    noise_variance: f64,
    csi: Csi,
    /// What one antenna or the interferer sends.
    sent: Vec<ComplexLanes>,
}

impl Medium {
    pub(crate) fn new(params: &Params) -> Result<Self> {
        let ofdm = Ofdm::new(params.subcarriers, params.cyclic_prefix_samples)?;
        let profile = Profile::exponential(params.taps, params.decay_taps)?;
        let fading = match params.fading {
            Fading::PerSymbol => channel::Fading::PerSymbol,
            Fading::PerFrame => channel::Fading::PerFrame,
        };
        let line = TapLine::new(ofdm, profile, fading, params.ofdm_symbols, params.waveform)?;
        let antenna = || Antenna {
            received: vec![ComplexLanes::ZERO; params.slots()],
            links: (0..params.tx_antennas).map(|_| line.realisation()).collect(),
            interferer_link: line.realisation(),
        };
        Ok(Self {
            antennas: (0..params.rx_antennas).map(|_| antenna()).collect(),
            interferer: Interferer::new(params),
            line,
            tone_source: params.tone_source,
            noise_variance: params.noise_variance(),
            csi: params.csi(),
            sent: vec![ComplexLanes::ZERO; params.slots()],
        })
    }

    /// Draws everything afresh and sends a frame's `symbols`: the three terms of (1), last first.
    pub(crate) fn send(&mut self, batch: &Batch, encoder: &Encoder, symbols: &[ComplexLanes]) {
        let mut noise = batch.random(Stream::Noise);
        for antenna in &mut self.antennas {
            noise.gaussians(self.noise_variance, &mut antenna.received);
        }
        if self.interferer.is_on() {
            self.interfere(batch);
        }
        let mut fading = batch.random(Stream::Channel);
        let mut pilots = batch.random(Stream::ChannelEstimate);
        for i in 0..encoder.design.antennas() {
            vectorized!(simd => encoder.encode(simd, i, symbols, &mut self.sent));
            for antenna in &mut self.antennas {
                self.line.draw(&mut fading, &mut antenna.links[i]);
                self.line.send(&antenna.links[i], &self.sent, &mut antenna.received);
                antenna.links[i].estimate(self.csi, &mut pilots);
            }
        }
    }

    fn interfere(&mut self, batch: &Batch) {
        let mut random = batch.random(Stream::Interference);
        let mut fading = batch.random(Stream::Other);
        self.interferer.aim(&mut random);
        for (j, antenna) in self.antennas.iter_mut().enumerate() {
            if j == 0 || self.tone_source == ToneSource::Independent {
                self.interferer.draw_tones(&mut random, &mut self.sent);
            }
            if let Some(lane) = probe::lane() {
                probe::push(views::TONES, || frame(&self.sent, lane));
            }
            self.line.draw(&mut fading, &mut antenna.interferer_link);
            self.line.send(&antenna.interferer_link, &self.sent, &mut antenna.received);
        }
    }
}
