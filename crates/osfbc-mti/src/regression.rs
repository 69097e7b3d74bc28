//! The points of the regression check: every detector and interferer, where errors are plentiful.

use shared::modulation::{Labelling, Modulation};
use shared::report::{CheckPoint, Regression};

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
}
