//! The channels of Section V-A, as the gains h of r = h s + n in (2).

use shared::channel::{Fading, Profile, Realisation, Tap, TapLine, multiply};
use shared::coding::Interleaver;
use shared::outside::Arrays;
use shared::probe::name;
use shared::simd::ComplexLanes;
use shared::simulation::{Batch, Stream};
use shared::transforms::Ofdm;
use shared::{Result, from_db};

use crate::parameters::CARRIERS;
use crate::{Channel, ChannelNorm, Params};

// Table I.
pub(crate) const CARRIER_HZ: f64 = 5e9;
pub(crate) const SAMPLE_HZ: f64 = 57.6e6;
pub(crate) const FFT_SIZE: usize = 1024;

const LIGHT_M_PER_S: f64 = 299_792_458.0;

// BRAN model E as public HIPERLAN/2 simulators tabulate it; unconfirmed against ETSI's document.
const BRAN_E_DELAYS_NS: [f64; 18] = [
    0., 10., 20., 40., 70., 100., 140., 190., 240., 320., 430., 560., 710., 880., 1070., 1280.,
    1510., 1760.,
];
const BRAN_E_POWERS_DB: [f64; 18] = [
    -4.9, -5.1, -5.2, -0.8, -1.3, -1.9, -0.3, -1.2, -2.1, 0.0, -1.9, -2.8, -5.4, -7.3, -10.6,
    -13.4, -17.4, -20.9,
];

/// BRAN E with each tap on its nearest sample.
pub(crate) fn bran_e() -> Result<Profile> {
    let tap = |(delay_ns, power_db): (f64, f64)| {
        Tap::new((delay_ns * 1e-9 * SAMPLE_HZ).round() as usize, from_db(power_db))
    };
    Profile::new(BRAN_E_DELAYS_NS.into_iter().zip(BRAN_E_POWERS_DB).map(tap))
}

/// What lies between precoder and deprecoder, apart from the noise.
pub(crate) enum Medium {
    Awgn,
    /// Independent gains need no symbol interleaver.
    Rayleigh,
    BranE(Box<Multipath>),
}

impl Medium {
    pub(crate) fn new(params: &Params) -> Result<Self> {
        Ok(match params.channel {
            Channel::Awgn => Self::Awgn,
            Channel::Rayleigh => Self::Rayleigh,
            Channel::BranE => Self::BranE(Box::new(Multipath::new(params)?)),
        })
    }

    /// Draws `gains`, which start out as ones, and sends `signal` through them.
    pub(crate) fn send(
        &mut self,
        batch: &Batch,
        signal: &mut [ComplexLanes],
        gains: &mut [ComplexLanes],
    ) {
        match self {
            Self::Awgn => {}
            Self::Rayleigh => {
                batch.random(Stream::Channel).gaussians(1.0, gains);
                multiply(gains, signal);
            }
            Self::BranE(multipath) => multipath.send(batch, signal, gains),
        }
    }

    /// Adds the symbol interleaver, if there is one.
    pub(crate) fn export(&self, arrays: &mut Arrays) {
        if let Self::BranE(multipath) = self {
            arrays.interleaver(name::SYMBOL_INTERLEAVER, &multipath.interleaver);
        }
    }
}

/// The symbol interleaver, OFDM and the tap line.
pub(crate) struct Multipath {
    line: TapLine,
    link: Realisation,
    norm: ChannelNorm,
    interleaver: Interleaver,
    sent: Vec<ComplexLanes>,
    arrived: Vec<ComplexLanes>,
}

impl Multipath {
    fn new(params: &Params) -> Result<Self> {
        let ofdm = Ofdm::new(FFT_SIZE, params.cyclic_prefix_samples)?.centred(CARRIERS)?;
        let doppler_hz = params.speed_m_per_s * CARRIER_HZ / LIGHT_M_PER_S;
        let fading = Fading::Doppler {
            cycles_per_symbol: doppler_hz * ofdm.symbol_samples() as f64 / SAMPLE_HZ,
        };
        let line = TapLine::new(ofdm, bran_e()?, fading, params.ofdm_symbols, params.waveform)?;
        Ok(Self {
            link: line.realisation(),
            line,
            norm: params.channel_norm,
            interleaver: Interleaver::identity(CARRIERS),
            sent: vec![ComplexLanes::ZERO; params.symbols()],
            arrived: vec![ComplexLanes::ZERO; params.symbols()],
        })
    }

    fn send(&mut self, batch: &Batch, signal: &mut [ComplexLanes], gains: &mut [ComplexLanes]) {
        self.line.draw(&mut batch.random(Stream::Channel), &mut self.link);
        if self.norm == ChannelNorm::Frame {
            self.link.normalise();
        }
        self.interleaver.redraw(&mut batch.random(Stream::SymbolInterleaver));
        for (values, carriers) in signal.chunks(CARRIERS).zip(self.sent.chunks_mut(CARRIERS)) {
            self.interleaver.interleave(values, carriers);
        }
        self.arrived.fill(ComplexLanes::ZERO);
        self.line.send(&self.link, &self.sent, &mut self.arrived);
        for (symbol, carriers) in self.arrived.chunks(CARRIERS).enumerate() {
            let place = symbol * CARRIERS..(symbol + 1) * CARRIERS;
            self.interleaver.deinterleave(carriers, &mut signal[place.clone()]);
            self.interleaver.deinterleave(self.link.response(symbol), &mut gains[place]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bran_e_has_its_nominal_delay_spread() {
        let profile = bran_e().unwrap();
        let delays: Vec<usize> = profile.taps().iter().map(|tap| tap.delay_samples).collect();
        assert_eq!(delays, [0, 1, 2, 4, 6, 8, 11, 14, 18, 25, 32, 41, 51, 62, 74, 87, 101]);
        assert_eq!(delays.last(), Some(&crate::parameters::LAST_ECHO_SAMPLES));
        let moment = |n| {
            profile
                .taps()
                .iter()
                .map(|tap| tap.power * (tap.delay_samples as f64).powi(n))
                .sum::<f64>()
        };
        let spread_ns = (moment(2) - moment(1).powi(2)).sqrt() / SAMPLE_HZ * 1e9;
        assert!((spread_ns - 250.0).abs() < 3.0, "{spread_ns}");
    }
}
