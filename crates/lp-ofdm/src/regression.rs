//! The points of the regression check: every receiver and channel, where errors are plentiful.

use shared::modulation::Modulation;
use shared::report::{CheckPoint, Regression};

use crate::{Channel, Feedback, Params, Receiver, Variance};

pub(crate) fn check() -> Regression {
    let at = |receiver, precoder_size, ebn0_db| Params {
        receiver,
        precoder_size,
        ebn0_db,
        ..Params::default()
    };
    let points = vec![
        CheckPoint::new(
            "AWGN",
            Params { channel: Channel::Awgn, ..at(Receiver::Mmse, 1, 2.0) },
            8000,
        ),
        CheckPoint::new("no LP", at(Receiver::Mmse, 1, 4.0), 8000),
        CheckPoint::new("IC approx", at(Receiver::IcApprox, 64, 2.5), 8000),
        CheckPoint::new("IC exact", at(Receiver::IcExact, 4, 3.0), 8000),
        CheckPoint::new("genie", at(Receiver::Genie, 4, 3.0), 8000),
        CheckPoint::new("MAP", at(Receiver::Map, 4, 3.0), 6000),
        CheckPoint::new(
            "EP",
            Params { feedback: Feedback::Ep, ..at(Receiver::IcExact, 64, 2.0) },
            4000,
        ),
        CheckPoint::new(
            "16-QAM, variance by symbol",
            Params {
                modulation: Modulation::Qam16,
                feedback: Feedback::Extrinsic,
                variance: Variance::Symbol,
                ..at(Receiver::IcExact, 8, 5.5)
            },
            2000,
        ),
        CheckPoint::new(
            "BRAN E",
            Params { channel: Channel::BranE, ..at(Receiver::IcApprox, 64, 3.0) },
            32_000,
        ),
    ];
    Regression::new(points, include_str!("../reference.csv"), include_str!("../verdicts.csv"))
}
