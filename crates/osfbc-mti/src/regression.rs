//! The points of the regression check: every detector and interferer, where errors are plentiful.

use shared::Result;
use shared::modulation::{Labelling, Modulation};
use shared::report::{CheckPoint, Floor, Regression};

use crate::{Hits, Knowledge, Params, Receiver, Scheme, Tone, ToneSource};

pub(crate) fn check() -> Regression {
    let at = |receiver, snr_db| Params { receiver, snr_db, ..Params::default() };
    let mild =
        |receiver, snr_db| Params { sir_db: 3.0, rho: 0.3, iterations: 2, ..at(receiver, snr_db) };
    let multiplexed = Params { scheme: Scheme::Sm, rx_antennas: 3, ..mild(Receiver::Mmse, 4.0) };
    let nulled = Params {
        rx_antennas: 3,
        knowledge: Knowledge::Spatial,
        tone_source: ToneSource::Common,
        iterations: 2,
        ..at(Receiver::Mmse, -3.0)
    };
    let points = vec![
        CheckPoint::new("MMSE", at(Receiver::Mmse, 7.0), 2400),
        CheckPoint::new("APP", at(Receiver::App, 5.0), 1600),
        CheckPoint::new("genie", at(Receiver::Genie, 5.0), 3200),
        CheckPoint::new(
            "Gray labels, constant tones in a run, gains unknown",
            Params {
                labelling: Labelling::Gray,
                hits: Hits::Contiguous,
                tone: Tone::Constant,
                knowledge: Knowledge::Hits,
                ..mild(Receiver::Mmse, 0.0)
            },
            1600,
        ),
        CheckPoint::new(
            "16-QAM, hits by chance",
            Params {
                modulation: Modulation::Qam16,
                hits: Hits::Bernoulli,
                ..mild(Receiver::Mmse, 6.0)
            },
            1600,
        ),
        CheckPoint::new("spatial multiplexing", multiplexed, 640),
        CheckPoint::new("nulling", nulled, 800),
    ];
    Regression::new(points, include_str!("../reference.csv"), include_str!("../verdicts.csv"))
        .requiring("less noise never harms a receiver", floors)
}

/// A whole codeword on one 4 × 4 channel, of which a few in a million are too much for `f32`.
const NEARLY_SINGULAR: &str =
    "rho=0 scheme=sm tx=4 rx=4 modulation=16qam taps=1 subcarriers=4 ofdm-symbols=1 iterations=1";
const NEARLY_SINGULAR_FRAMES: usize = 400_000;

fn floors() -> Result<()> {
    let cases = [
        (Floor::None, "receiver=* rho=0.25 subcarriers=32 ofdm-symbols=2", 32),
        (Floor::None, "receiver=* rho=0 scheme=sm rx=3 subcarriers=16 ofdm-symbols=1", 64),
        (Floor::None, NEARLY_SINGULAR, NEARLY_SINGULAR_FRAMES),
        (Floor::True, "receiver=* rho=1 subcarriers=32 ofdm-symbols=2", 32),
        (Floor::True, "rho=0 scheme=sm subcarriers=16 ofdm-symbols=1", 32),
    ];
    cases
        .iter()
        .try_for_each(|&(floor, flags, frames)| floor.require(Params::default(), flags, frames))
}

#[cfg(test)]
mod tests {
    use shared::simulation::{Model, Setting};
    use shared::turbo::TurboLink;

    use super::*;
    use crate::detectors::mmse;
    use crate::link::JammedAir;

    #[test]
    fn the_fast_form_alone_would_fail_on_the_nearly_singular_channels() {
        let unchecked = Setting::custom("unchecked", Params::default(), |params| {
            let outer = *params.turbo_link()?.outer();
            TurboLink::batched(outer, JammedAir::new(params)?, mmse::Fast::new(params))
        });
        let found = Floor::None.require(unchecked, NEARLY_SINGULAR, NEARLY_SINGULAR_FRAMES);
        assert!(found.unwrap_err().to_string().contains("errors without noise"));
    }
}
