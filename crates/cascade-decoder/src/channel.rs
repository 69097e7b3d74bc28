//! The channel of (1): a gain and a noise variance for each subcarrier.

use shared::batch::PerFrame;
use shared::channel::{Csi, Fading, Profile, Realisation, TapLine, multiply};
use shared::simd::*;
use shared::simulation::{Batch, Stream};
use shared::transforms::Ofdm;
use shared::{Result, from_db};

use crate::{Channel, Params};

/// However the noise is tilted, no subcarrier has a mean SNR above 120 dB. Not far beyond that,
/// the rounding of the samples would be stronger than the noise that the receiver reckons with.
const LEAST_NOISE_VARIANCE: f64 = 1e-12;

/// σ_k², which rises evenly in dB across the band and has the mean N0.
pub(crate) fn noise_variances(params: &Params) -> Vec<f64> {
    let n = params.block_length;
    let tilt = |k: usize| from_db(params.noise_tilt_db * k as f64 / (n - 1) as f64);
    let scale = params.noise_variance() * n as f64 / (0..n).map(tilt).sum::<f64>();
    (0..n).map(|k| (scale * tilt(k)).max(LEAST_NOISE_VARIANCE)).collect()
}

/// What lies between the code and the receiver's front end.
pub(crate) struct Medium {
    /// H_k, the diagonal of D_Hc, as the receiver knows it.
    pub(crate) gains: Vec<ComplexLanes>,
    /// What the receiver reckons with: σ_k² + V.
    pub(crate) noise_variances: Vec<f64>,
    /// σ_k².
    thermal_variances: Vec<f64>,
    csi: Csi,
    channel: Channel,
    multipath: Option<Multipath>,
    nulls: usize,
    subcarriers: Vec<usize>,
}

impl Medium {
    pub(crate) fn new(params: &Params) -> Result<Self> {
        let is_multipath = params.channel == Channel::Multipath;
        let (csi, thermal_variances) = (params.csi(), noise_variances(params));
        Ok(Self {
            gains: vec![ComplexLanes::ZERO; params.block_length],
            noise_variances: thermal_variances.iter().map(|n| n + csi.error_variance()).collect(),
            thermal_variances,
            csi,
            channel: params.channel,
            multipath: is_multipath.then(|| Multipath::new(params)).transpose()?,
            nulls: params.nulls,
            subcarriers: Vec::with_capacity(params.block_length),
        })
    }

    /// Draws the gains, and sends all blocks of `signal` through them and the noise.
    pub(crate) fn send(&mut self, batch: &Batch, signal: &mut [ComplexLanes]) {
        self.fade(batch, signal);
        self.csi.estimate(&mut batch.random(Stream::ChannelEstimate), &mut self.gains);
        if self.nulls > 0 {
            self.zero_subcarriers(batch, signal);
        }
        let mut random = batch.random(Stream::Noise);
        if let [first, others @ ..] = &self.thermal_variances[..]
            && others.iter().all(|variance| variance == first)
        {
            return random.add_gaussians(*first, signal);
        }
        for (value, &variance) in signal.chunks_mut(1).zip(self.thermal_variances.iter().cycle()) {
            random.add_gaussians(variance, value);
        }
    }

    fn fade(&mut self, batch: &Batch, signal: &mut [ComplexLanes]) {
        if let Some(multipath) = &mut self.multipath {
            return multipath.send(batch, signal, &mut self.gains);
        }
        if self.channel == Channel::Awgn {
            return self.gains.fill(ComplexLanes::ONE);
        }
        batch.random(Stream::Channel).gaussians(1.0, &mut self.gains);
        if self.channel == Channel::Normalized {
            vectorized!(simd => normalise(simd, &mut self.gains));
        }
        for block in signal.chunks_mut(self.gains.len()) {
            multiply(&self.gains, block);
        }
    }

    fn zero_subcarriers(&mut self, batch: &Batch, signal: &mut [ComplexLanes]) {
        let (n, mut random) = (self.gains.len(), batch.random(Stream::Interference));
        for lane in 0..LANES {
            self.subcarriers.clear();
            self.subcarriers.extend(0..n);
            for _ in 0..self.nulls {
                let k = self.subcarriers.swap_remove(random.below(self.subcarriers.len()));
                for value in signal[k..].iter_mut().step_by(n).chain([&mut self.gains[k]]) {
                    value.set(lane, shared::Complex::ZERO);
                }
            }
        }
    }
}

#[simd]
fn normalise<S: Simd>(simd: S, gains: &mut [ComplexLanes]) {
    let mut energy = splat(simd, 0.0);
    for gain in gains.iter() {
        energy += gain.load(simd).norm_sqr();
    }
    let factor = (splat(simd, gains.len() as f32) / energy).sqrt();
    for gain in gains {
        gain.store(gain.load(simd) * factor);
    }
}

/// OFDM over a tap line, with a block in each OFDM symbol.
struct Multipath {
    line: TapLine,
    link: Realisation,
    sent: Vec<ComplexLanes>,
}

impl Multipath {
    fn new(params: &Params) -> Result<Self> {
        let ofdm = Ofdm::new(params.block_length, params.prefix_samples())?;
        let profile = Profile::uniform(params.taps)?;
        let line = TapLine::new(ofdm, profile, Fading::PerFrame, params.blocks, params.waveform)?;
        Ok(Self {
            link: line.realisation(),
            line,
            sent: vec![ComplexLanes::ZERO; params.symbols()],
        })
    }

    fn send(&mut self, batch: &Batch, signal: &mut [ComplexLanes], gains: &mut [ComplexLanes]) {
        self.line.draw(&mut batch.random(Stream::Channel), &mut self.link);
        gains.copy_from_slice(self.link.response(0));
        self.sent.copy_from_slice(signal);
        signal.fill(ComplexLanes::ZERO);
        self.line.send(&self.link, &self.sent, signal);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;
    use shared::batch::frame;

    fn powers(params: &Params) -> Vec<Vec<f64>> {
        let mut medium = Medium::new(params).unwrap();
        medium.send(&Batch::new(1, 0, 0), &mut vec![ComplexLanes::ONE; params.symbols()]);
        let of_frame = |lane| frame(&medium.gains, lane).iter().map(|h| h.norm_sqr()).collect();
        (0..LANES).map(of_frame).collect()
    }

    #[test]
    fn tilted_noise_keeps_its_mean() {
        let params = Params { noise_tilt_db: 10.0, esn0_db: 20.0, ..Params::default() };
        let variances = noise_variances(&params);
        assert_relative_eq!(variances[31] / variances[0], 10.0, max_relative = 1e-12);
        assert_relative_eq!(variances.iter().sum::<f64>() / 32.0, 0.01, max_relative = 1e-12);
    }

    #[test]
    fn a_normalized_channel_has_unit_power_in_every_frame() {
        for powers in powers(&Params { channel: Channel::Normalized, ..Params::default() }) {
            assert_relative_eq!(powers.iter().sum::<f64>(), 32.0, max_relative = 1e-5);
        }
    }

    #[test]
    fn nulls_are_distinct_and_differ_between_frames() {
        let frames = powers(&Params { channel: Channel::Awgn, nulls: 20, ..Params::default() });
        assert!(frames.iter().all(|powers| powers.iter().sum::<f64>() == 12.0));
        assert_ne!(frames[0], frames[1]);
    }
}
