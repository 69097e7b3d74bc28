//! The points of the regression check: every receiver and channel, where errors are plentiful.

use shared::modulation::Modulation;
use shared::report::{CheckPoint, Floor, Regression};
use shared::simulation::{Batch, FrameCounts, Model, Random, Tally};
use shared::{Result, ensure};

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
            "one variance in the demapper",
            Params { llr_variance: Variance::Frame, ..at(Receiver::IcApprox, 4, 3.0) },
            8000,
        ),
        CheckPoint::new(
            "BRAN E",
            Params { channel: Channel::BranE, ..at(Receiver::IcApprox, 64, 3.0) },
            32_000,
        ),
    ];
    Regression::new(points, include_str!("../reference.csv"), include_str!("../verdicts.csv"))
        .requiring("less noise never harms a receiver", floors)
        .requiring("intervals cover the rate on BRAN E in 94 to 98 % of runs", bursts_are_covered)
}

/// Short runs, in which some 37 frames have errors, drawn from the frames of one long run.
fn bursts_are_covered() -> Result<()> {
    const BATCHES: u64 = 4000;
    const RUNS: usize = 5000;
    const RUN_FRAMES: usize = 480;
    let genie = Params { receiver: Receiver::Genie, ebn0_db: 5.0, ..Params::default() };
    let mut link = Params { channel: Channel::BranE, ..genie }.link()?;
    let (bits, mut frames) = (link.measures()[0].trials_per_frame, Vec::new());
    for index in 0..BATCHES {
        let mut counts = [FrameCounts::default()];
        link.run(&Batch::new(1, 0, index), &mut counts);
        frames.extend(counts[0]);
    }
    let (mut whole, mut random) = (Tally::default(), Random::from_seed(1));
    frames.iter().for_each(|&errors| whole.record(errors, bits));
    let covers = |_: &usize| {
        let mut run = Tally::default();
        (0..RUN_FRAMES).for_each(|_| run.record(frames[random.below(frames.len())], bits));
        (run.estimate().low..=run.estimate().high).contains(&whole.rate())
    };
    let percent = 100.0 * (0..RUNS).filter(covers).count() as f64 / RUNS as f64;
    ensure!((94.0..=98.0).contains(&percent), "they cover it in {percent:.1} %");
    Ok(())
}

fn floors() -> Result<()> {
    let cases = [
        (Floor::None, "receiver=* precoder-size=2", 16),
        (Floor::None, "receiver=ic-exact feedback=* modulation=16qam precoder-size=4", 16),
        (Floor::None, "variance=* precoder-size=4 channel=bran-e", 16),
    ];
    cases
        .iter()
        .try_for_each(|&(floor, flags, frames)| floor.require(Params::default(), flags, frames))
}
