//! The received signal (1): every antenna's and the interferer's tap line, and noise.

use shared::Result;
use shared::channel::{self, Csi, Realisation, TapLine};
use shared::simd::*;
use shared::simulation::{Batch, Stream};
use shared::transforms::Ofdm;

use crate::interferer::Interferer;
use crate::transmitter::Encoder;
use crate::{Fading, Params, ToneSource};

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
    /// γb, for each receive antenna in turn or once for all. Zeros if there is no interferer.
    tones: Vec<Vec<ComplexLanes>>,
    line: TapLine,
    noise_variance: f64,
    csi: Csi,
    /// What one antenna sends.
    sent: Vec<ComplexLanes>,
}

impl Medium {
    pub(crate) fn new(params: &Params) -> Result<Self> {
        let ofdm = Ofdm::new(params.subcarriers, params.cyclic_prefix_samples)?;
        let profile = params.profile()?;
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
        let sources = match params.tone_source {
            ToneSource::Independent => params.rx_antennas,
            _ => 1,
        };
        Ok(Self {
            antennas: (0..params.rx_antennas).map(|_| antenna()).collect(),
            interferer: Interferer::new(params),
            tones: vec![vec![ComplexLanes::ZERO; params.slots()]; sources],
            line,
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
                shared::halt::check();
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
        for tones in &mut self.tones {
            self.interferer.draw_tones(&mut random, tones);
        }
        for (antenna, tones) in self.antennas.iter_mut().zip(self.tones.iter().cycle()) {
            self.line.draw(&mut fading, &mut antenna.interferer_link);
            self.line.send(&antenna.interferer_link, tones, &mut antenna.received);
        }
    }

    /// The tones that are sent to each receive antenna.
    pub(crate) fn tones(&self) -> impl Iterator<Item = &[ComplexLanes]> {
        self.tones.iter().map(Vec::as_slice).cycle().take(self.antennas.len())
    }
}
