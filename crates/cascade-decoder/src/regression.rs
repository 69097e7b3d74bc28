//! The points of the regression check: every receiver, code and channel, where errors are plentiful.

use shared::Result;
use shared::modulation::Modulation;
use shared::report::{CheckPoint, Floor, Regression};

use crate::{Channel, Code, Params, PeEstimate, PeRule, Receiver};

pub(crate) fn check() -> Regression {
    let at = |receiver, esn0_db| Params { receiver, esn0_db, ..Params::default() };
    let cascade = |pe_estimate| Params { pe_estimate, ..at(Receiver::Cascade, 9.0) };
    let points = [
        ("cascade", cascade(PeEstimate::Sinr), 12_000),
        ("cascade, N = 128", Params { block_length: 128, ..cascade(PeEstimate::Sinr) }, 1600),
        (
            "frozen Pe of a symbol",
            Params { pe_rule: PeRule::Symbol, ..cascade(PeEstimate::Frozen) },
            12_000,
        ),
        ("mean Pe, 2 nulls", Params { nulls: 2, ..cascade(PeEstimate::Mean) }, 12_000),
        (
            "Pe of fading, tilted noise",
            Params { noise_tilt_db: 10.0, ..cascade(PeEstimate::Fading) },
            16_000,
        ),
        (
            "Pe of the SNR, DFT, multipath",
            Params { code: Code::Dft, channel: Channel::Multipath, ..cascade(PeEstimate::Snr) },
            32_000,
        ),
        (
            "16-QAM, random code",
            Params {
                modulation: Modulation::Qam16,
                code: Code::Random,
                ..at(Receiver::Cascade, 17.0)
            },
            8000,
        ),
        (
            "MMSE, Hadamard, normalized",
            Params {
                code: Code::Hadamard,
                channel: Channel::Normalized,
                ..at(Receiver::Mmse, 10.0)
            },
            16_000,
        ),
        ("ZF", at(Receiver::Zf, 10.0), 64_000),
        ("V-BLAST, ZF", at(Receiver::VblastZf, 9.0), 32_000),
        ("V-BLAST, MMSE", at(Receiver::VblastMmse, 9.0), 12_000),
        (
            "genie, BPSK",
            Params { modulation: Modulation::Bpsk, ..at(Receiver::Genie, 5.0) },
            16_000,
        ),
        ("EP", at(Receiver::Ep, 9.0), 16_000),
        (
            "no code, AWGN",
            Params { code: Code::Identity, channel: Channel::Awgn, ..at(Receiver::Mmse, 7.0) },
            4000,
        ),
    ];
    let points = points.map(|(label, params, frames)| CheckPoint::new(label, params, frames));
    Regression::new(
        points.to_vec(),
        include_str!("../reference.csv"),
        include_str!("../verdicts.csv"),
    )
    .requiring("less noise never harms a receiver", floors)
}

fn floors() -> Result<()> {
    let cases = [
        (Floor::None, "receiver=* modulation=* block-length=16", 64),
        (Floor::None, "pe-estimate=* block-length=16", 64),
        (Floor::None, "receiver=ep iterations=100 block-length=16 modulation=*", 64),
        (Floor::None, "receiver=ep iterations=5 nulls=2", 4000),
        (Floor::True, "receiver=mmse nulls=2", 400),
        (Floor::True, "receiver=ep iterations=10 nulls=12", 200),
    ];
    cases
        .iter()
        .try_for_each(|&(floor, flags, frames)| floor.require(Params::default(), flags, frames))
}
