//! The points of the regression check: every detector and interferer, where errors are plentiful.

use shared::exit::{Estimator, ExitParams};
use shared::modulation::{Labelling, Modulation};
use shared::report::{CheckPoint, Floor, Regression};
use shared::simulation::{Setting, StopRule, Sweep};
use shared::{Result, ensure};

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
        .requiring("overconfident LLRs on short frames get their true information", information)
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

/// A receiver that knows nothing of the tones is sure of many wrong bits. Histograms of long frames
/// assume nothing of its LLRs, so they are the judge.
fn information() -> Result<()> {
    let measure = |mi_estimator, ofdm_symbols: usize| -> Result<_> {
        let mut exit = ExitParams::default();
        exit.mi_estimator = mi_estimator;
        let params = Params { knowledge: Knowledge::None, ofdm_symbols, ..Params::default() };
        let sweep = Sweep::new(Setting::from(params).exit(exit), "ia", [0.0]);
        Ok(sweep.until(StopRule::frames(8192 / ofdm_symbols as u64)).run(1)?.remove(0))
    };
    let expected = measure(Some(Estimator::Histogram), 256)?.value;
    for estimator in [None, Some(Estimator::Average)] {
        let found = measure(estimator, 1)?;
        let (low, value, high) = (found.low, found.value, found.high);
        ensure!(
            [0.0, low, value, high, 1.0].is_sorted() && (value - expected).abs() < 0.02,
            "{value:.3} bit ({low:.3} to {high:.3}), where long frames give {expected:.3}"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use shared::turbo::TurboLink;

    use super::*;
    use crate::air::JammedAir;
    use crate::detectors::mmse;

    #[test]
    fn the_fast_form_alone_would_fail_on_the_nearly_singular_channels() {
        let unchecked = Setting::custom("unchecked", Params::default(), |params| {
            TurboLink::batched(params.outer()?, JammedAir::new(params)?, mmse::Fast::new(params))
        });
        let found = Floor::None.require(unchecked, NEARLY_SINGULAR, NEARLY_SINGULAR_FRAMES);
        assert!(found.unwrap_err().to_string().contains("errors without noise"));
    }
}
