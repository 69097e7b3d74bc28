//! The points of the regression check: every scheme and receiver, where errors are plentiful.

use shared::Result;
use shared::coding::Termination;
use shared::modulation::Modulation;
use shared::report::{CheckPoint, Floor, Regression};

use crate::figures::sweeps::{genie, ordered, parallel, power_allocation, soft_pic, uncoded};
use crate::{Feedback, Interleaving, Norm, Nulling, Ordering, Params, Scheme};

pub(crate) fn check() -> Regression {
    let point = |label, params: Params, snr_db, frames| {
        CheckPoint::new(label, Params { snr_db, ..params }, frames)
    };
    let per_carrier =
        |scheme, layers, modulation| uncoded(scheme, layers, modulation, Ordering::PerCarrier);
    let mmse = Params { nulling: Nulling::Mmse, ..ordered(Ordering::MaxAverage, Norm::Post) };
    let other_code = Params {
        states: 16,
        termination: Termination::None,
        interleaver: Interleaving::Random,
        ..Params::default()
    };
    let points = vec![
        point("serial", Params::default(), 12.0, 24_000),
        point("max-min, pre", ordered(Ordering::MaxMin, Norm::Pre), 12.0, 24_000),
        point("per carrier", ordered(Ordering::PerCarrier, Norm::Post), 14.0, 24_000),
        point("power allocation", power_allocation(), 11.0, 24_000),
        point("parallel", parallel(4), 12.0, 16_000),
        point("genie", genie(), 6.0, 16_000),
        point("16 states, no tail, random interleaver", other_code, 12.0, 24_000),
        point("max-average, MMSE", mmse, 9.0, 16_000),
        point("soft PIC", soft_pic(Feedback::Posterior), 7.0, 8000),
        point("MLSTBC", per_carrier(Scheme::Mlstbc, 2, Modulation::Qpsk), 4.0, 16_000),
        point("V-BLAST", per_carrier(Scheme::Vblast, 4, Modulation::Qam16), 12.0, 40_000),
        point("STBC", uncoded(Scheme::Stbc, 1, Modulation::Qam256, Ordering::None), 14.0, 8000),
    ];
    Regression::new(points, include_str!("../reference.csv"), include_str!("../verdicts.csv"))
        .requiring("less noise never harms a receiver", floors)
}

fn floors() -> Result<()> {
    let cases = [
        (Floor::None, "receiver=* subcarriers=16", 64),
        (Floor::None, "ordering=* nulling=* subcarriers=16", 32),
        (Floor::None, "receiver=parallel iterations=3 subcarriers=16", 64),
        (Floor::None, "receiver=soft-pic iterations=3 feedback=* subcarriers=16", 32),
        (Floor::None, "scheme=* subcarriers=16", 64),
    ];
    cases
        .iter()
        .try_for_each(|&(floor, flags, frames)| floor.require(Params::default(), flags, frames))
}
