//! The points of the regression check: every receiver and channel, where errors are plentiful.

use shared::Result;
use shared::modulation::Labelling;
use shared::modulation::Modulation::{Bpsk, Qam16, Qam64, Qpsk};
use shared::report::{CheckPoint, Floor, Regression};

use crate::Receiver::{Genie, Hybrid, Map, ScbCommon, ScbMmse, Sic, SsbMmse};
use crate::{Channel, Params};

pub(crate) fn check() -> Regression {
    // Many short frames show their scatter better than a few long ones.
    let at = |receiver, modulation, ebn0_db| Params {
        receiver,
        modulation,
        ebn0_db,
        coded_bits: 6144,
        ..Params::default()
    };
    let full_size = Params { coded_bits: Params::default().coded_bits, ..at(Hybrid, Qam16, 7.5) };
    let points = vec![
        CheckPoint::new("hybrid, 16-QAM, the paper's frame", full_size, 64),
        CheckPoint::new("MAP, BPSK", at(Map, Bpsk, 3.5), 512),
        CheckPoint::new("MAP, 16-QAM", Params { iterations: Some(2), ..at(Map, Qam16, 6.0) }, 160),
        CheckPoint::new("SSB-MMSE, 16-QAM", at(SsbMmse, Qam16, 7.0), 512),
        CheckPoint::new("SCB-MMSE, QPSK", at(ScbMmse, Qpsk, 3.5), 512),
        CheckPoint::new("SIC, BPSK", at(Sic, Bpsk, 3.5), 512),
        CheckPoint::new(
            "common Q, natural 64-QAM",
            Params { labelling: Labelling::Natural, spreading: 32, ..at(ScbCommon, Qam64, 11.0) },
            512,
        ),
        CheckPoint::new(
            "genie, AWGN",
            Params { channel: Channel::Awgn, ..at(Genie, Qam16, 5.5) },
            512,
        ),
        CheckPoint::new(
            "hybrid, WSSUS",
            Params { channel: Channel::Wssus, ..at(Hybrid, Bpsk, 3.0) },
            2048,
        ),
    ];
    Regression::new(points, include_str!("../reference.csv"), include_str!("../verdicts.csv"))
        .requiring("less noise never harms a receiver", floors)
}

fn floors() -> Result<()> {
    let cases = [
        (Floor::None, "receiver=* coded-bits=512 spreading=4", 32),
        (Floor::None, "receiver=* coded-bits=512 spreading=2 modulation=16qam", 32),
        (Floor::None, "coded-bits=768 modulation=64qam channel=*", 16),
    ];
    cases
        .iter()
        .try_for_each(|&(floor, flags, frames)| floor.require(Params::default(), flags, frames))
}
