//! From the layers' symbols to y = Hx + η of (8): Alamouti's code, OFDM, the taps and the noise.

use shared::channel::{Csi, Fading, Profile, Realisation, TapLine};
use shared::modulation::Constellation;
use shared::outside::{Arrays, Batched};
use shared::probe::name;
use shared::simd::*;
use shared::simulation::{Batch, Random, Stream};
use shared::transforms::Ofdm;
use shared::{Matrix, Result};

use crate::quaternion::{Q, Quaternions, ZERO};
use crate::transmitter::{Transmitter, constellation, powers};
use crate::{Params, Scheme};

/// The OFDM symbols of a frame: T of (8).
pub(crate) const SLOTS: usize = 2;
/// The transmit antennas of the scheme stbc.
const STBC_ANTENNAS: usize = 4;

shared::signals! {
    /// What the receiver knows of one frame: y = Hx + η of (8) on each carrier, where x holds s₁
    /// and s₂ of one layer after the other.
    pub struct Frame from |air: &Air| {
        /// y, by carrier: a column with each receive antenna's first slot and its conjugated second.
        #[signal(name::RECEIVED)]
        received: Vec<Matrix> = Batched::new(&air.shape()[..2], [air.columns_y()]),
        /// H, by carrier, with the transmit amplitudes. With a channel error, its estimate.
        #[signal(name::CHANNEL)]
        channel: Vec<Matrix> =
            Batched::new(&air.shape(), (0..air.params.subcarriers).map(|c| air.matrix_h(c))),
        /// N0, the variance of η, which includes what a channel error adds.
        #[signal(name::NOISE_VARIANCE)]
        noise_variance: f64 = air.params.assumed_noise_variance(),
        /// The points that x is taken from.
        #[signal(name::CONSTELLATION)]
        constellation: Constellation = constellation(&air.params),
    }
}

/// One carrier of one frame, as in (8).
#[derive(Clone, Debug)]
pub(crate) struct Carrier {
    /// y¹ and y²* of each receive antenna in turn.
    pub(crate) y: Matrix,
    /// Two columns for each layer, transmit amplitudes included.
    pub(crate) h: Matrix,
}

/// The channel, with what the receiver knows of it and gets from it.
///
/// All schemes take the shape of (8). In vblast a layer's second antenna is silent, so that its
/// two slots carry s₁ and -s₂*. The scheme stbc is its scalar channel after combining: one silent
/// second antenna again, one layer, one receive antenna, and the gain √g. There a channel error acts as Gaussian
/// noise of variance V, which is exact for QPSK.
pub(crate) struct Air {
    /// The quaternions of H as the receiver knows it: by layer, then receive antenna, then carrier.
    gains: Vec<Vec<Vec<Quaternions>>>,
    /// By receive antenna, then slot, then carrier.
    received: Vec<Vec<ComplexLanes>>,
    params: Params,
    powers: Vec<f64>,
    /// The share of ‖H‖² that a symbol of the scheme stbc collects.
    stbc_gain: f32,
    csi: Csi,
    /// N0, and in the scheme stbc N0 + V.
    noise_variance: f64,
    line: TapLine,
    link: Realisation,
    /// What one antenna sends: by slot, then carrier.
    sent: Vec<ComplexLanes>,
}

/// Where the gains and their estimates come from.
struct Draws {
    fading: Random,
    pilots: Random,
}

impl Air {
    pub(crate) fn new(params: &Params) -> Result<Self> {
        let carriers = params.subcarriers;
        let antennas = if params.scheme == Scheme::Stbc { 1 } else { params.receive_antennas };
        let ofdm = Ofdm::new(carriers, params.cyclic_prefix_samples)?;
        let profile = Profile::uniform(params.taps)?;
        let line = TapLine::new(ofdm, profile, Fading::PerFrame, SLOTS, params.waveform)?;
        Ok(Self {
            gains: vec![vec![vec![ZERO; carriers]; antennas]; params.layer_count()],
            received: vec![vec![ComplexLanes::ZERO; SLOTS * carriers]; antennas],
            params: params.clone(),
            powers: powers(params),
            stbc_gain: params.design().gain() as f32,
            csi: params.csi(),
            noise_variance: match params.scheme {
                Scheme::Stbc => params.assumed_noise_variance(),
                _ => params.noise_variance(),
            },
            link: line.realisation(),
            line,
            sent: vec![ComplexLanes::ZERO; SLOTS * carriers],
        })
    }

    /// Draws the channel and the noise, and sends `symbols`: by layer, then carrier.
    pub(crate) fn transmit(&mut self, batch: &Batch, symbols: &[Vec<Quaternions>]) {
        let mut noise = batch.random(Stream::Noise);
        let mut draws = Draws {
            fading: batch.random(Stream::Channel),
            pilots: batch.random(Stream::ChannelEstimate),
        };
        for received in &mut self.received {
            noise.gaussians(self.noise_variance, received);
        }
        if self.params.scheme == Scheme::Stbc {
            return vectorized!(simd => self.send_combined(simd, &mut draws, &symbols[0]));
        }
        for (layer, symbols) in symbols.iter().enumerate() {
            vectorized!(simd => self.send_layer(simd, &mut draws, layer, symbols));
        }
    }

    #[simd]
    fn send_layer<S: Simd>(
        &mut self,
        simd: S,
        draws: &mut Draws,
        layer: usize,
        pairs: &[Quaternions],
    ) {
        let antennas = if self.params.scheme == Scheme::Vblast { 1 } else { 2 };
        let amplitude = (self.powers[layer] / antennas as f64).sqrt() as f32;
        for antenna in 0..antennas {
            alamouti(simd, pairs, antenna, amplitude, &mut self.sent);
            for (gains, received) in self.gains[layer].iter_mut().beside(&mut self.received) {
                self.line.draw(&mut draws.fading, &mut self.link); // (1)
                self.line.send(&self.link, &self.sent, received); // (4)
                self.link.estimate(self.csi, &mut draws.pilots);
                for (gain, h) in gains.iter_mut().beside(self.link.response(0)) {
                    let h = h.load(simd) * amplitude;
                    gain[antenna].store(if antenna == 0 { h } else { -h.conj() });
                }
            }
        }
    }

    /// The orthogonal design as its scalar channel, whose g is a share of ‖H‖².
    #[simd]
    fn send_combined<S: Simd>(&mut self, simd: S, draws: &mut Draws, pairs: &[Quaternions]) {
        let gains = &mut self.gains[0][0];
        gains.fill(ZERO);
        for _ in 0..STBC_ANTENNAS * self.params.receive_antennas {
            self.line.draw(&mut draws.fading, &mut self.link);
            self.link.estimate(self.csi, &mut draws.pilots);
            for ([energy, _], h) in gains.iter_mut().beside(self.link.response(0)) {
                energy.re.store(energy.re.load(simd) + h.load(simd).norm_sqr());
            }
        }
        for [gain, _] in gains.iter_mut() {
            gain.re.store((gain.re.load(simd) * self.stbc_gain).sqrt());
        }
        alamouti(simd, pairs, 0, 1.0, &mut self.sent);
        let signal = self.sent.iter().beside(gains.iter().cycle());
        for (y, (s, [gain, _])) in self.received[0].iter_mut().beside(signal) {
            y.store(s.load(simd).scale_add(gain.re.load(simd), y.load(simd)));
        }
    }

    /// Whether the second antenna of every layer is silent.
    #[inline(always)]
    pub(crate) fn has_silent_antennas(&self) -> bool {
        matches!(self.params.scheme, Scheme::Vblast | Scheme::Stbc)
    }

    /// The rows of H, counted in quaternions.
    #[inline(always)]
    pub(crate) fn antennas(&self) -> usize {
        self.received.len()
    }

    /// The quaternion (h₁, -h₂*) from a layer to a receive antenna.
    #[inline(always)]
    pub(crate) fn h<S: Simd>(&self, simd: S, carrier: usize, antenna: usize, layer: usize) -> Q<S> {
        Q::load(simd, &self.gains[layer][antenna][carrier])
    }

    /// The quaternion (y¹, -y²*) of a receive antenna.
    #[inline(always)]
    pub(crate) fn y<S: Simd>(&self, simd: S, carrier: usize, antenna: usize) -> Q<S> {
        let (received, second) = (&self.received[antenna], self.params.subcarriers + carrier);
        Q { u: received[carrier].load(simd), v: -received[second].load(simd).conj() }
    }

    /// The carriers of one frame.
    pub(crate) fn carriers(&self, lane: usize) -> Vec<Carrier> {
        let Frame { received, channel, .. } = Frame::of(self, lane);
        received.into_iter().zip(channel).map(|(y, h)| Carrier { y, h }).collect()
    }

    /// Adds the signals of the batch, in which the layers have `sent`, to `arrays`.
    pub(crate) fn export(&self, sent: &Transmitter, arrays: &mut Arrays) {
        sent.export(arrays);
        Frame::export(self, arrays);
    }

    /// The carriers, and the rows and columns of H.
    fn shape(&self) -> [usize; 3] {
        [self.params.subcarriers, SLOTS * self.antennas(), 2 * self.gains.len()]
    }

    /// y of (8), for one carrier after the other.
    fn columns_y(&self) -> Vec<ComplexLanes> {
        let carriers = self.params.subcarriers;
        let y = |c: usize| self.received.iter().flat_map(move |y| [y[c], conj(y[carriers + c])]);
        (0..carriers).flat_map(y).collect()
    }

    /// H of (8) on one carrier, row by row.
    fn matrix_h(&self, carrier: usize) -> Vec<ComplexLanes> {
        let mut h = Vec::with_capacity(self.shape()[1..].iter().product());
        for antenna in 0..self.antennas() {
            let quaternions = self.gains.iter().map(|layer| layer[antenna][carrier]);
            let pairs = quaternions.map(|[u, v]| (u, minus_conj(v)));
            // The two rows of (7), with the sign that it lacks in print.
            pairs.clone().for_each(|(h1, h2)| h.extend([h1, h2]));
            pairs.for_each(|(h1, h2)| h.extend([conj(h2), minus_conj(h1)]));
        }
        h
    }
}

fn conj(z: ComplexLanes) -> ComplexLanes {
    ComplexLanes { im: Lanes(z.im.0.map(|im| -im)), ..z }
}

fn minus_conj(z: ComplexLanes) -> ComplexLanes {
    ComplexLanes { re: Lanes(z.re.0.map(|re| -re)), ..z }
}

/// One antenna's row of the code matrix in (6): s₁ then -s₂*, or s₂ then s₁*.
#[inline(always)]
fn alamouti<S: Simd>(
    simd: S,
    pairs: &[Quaternions],
    antenna: usize,
    amplitude: f32,
    sent: &mut [ComplexLanes],
) {
    let (first, second) = sent.split_at_mut(pairs.len());
    let signed = if antenna == 0 { -amplitude } else { amplitude };
    for ((first, second), pair) in first.iter_mut().beside(second).beside(pairs) {
        first.store(pair[antenna].load(simd) * amplitude);
        second.store(pair[1 - antenna].load(simd).conj() * signed);
    }
}
