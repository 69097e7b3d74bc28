//! The multi-layer detectors of Section VI and our own, each in a literal and a fast form. All
//! stand on the group `nulling` of Section IV.

mod nulling;
mod parallel;
mod replaced;
mod serial;
mod soft_pic;

use shared::batch::{PerFrame, lanes_of, set_frame};
use shared::parameters::Form;
use shared::probe::{self, Value, name};
use shared::{Result, from_db};

pub(crate) use nulling::null_space;
pub(crate) use replaced::Replaced;

use crate::channel::Air;
use crate::decoder::fast::Decisions;
use crate::decoder::literal::Decoder;
use crate::transmitter::{LayerCode, Transmitter, Trellis};
use crate::{Params, Receiver};

/// Up to this SNR, noise spoils a nearly singular carrier long before rounding does.
const ROUNDING_SHOWS_DB: f64 = 50.0;

/// A receiver for a batch.
pub(crate) trait Detector: Send {
    /// Decides at least the first `frames` frames, once for each of `passes`.
    ///
    /// Of what was `sent` it may read the interleavers, and only the genie the symbols.
    fn detect(&mut self, air: &Air, sent: &Transmitter, frames: usize, passes: &mut [Decisions]);
}

/// The receiver that `params` ask for.
pub(crate) fn build(params: &Params, code: &LayerCode) -> Result<Box<dyn Detector>> {
    let literal = Literal { params: params.clone(), code: code.clone(), fast: None };
    if params.form == Form::Literal {
        return Ok(Box::new(literal));
    }
    let fast: Box<dyn Detector> = match params.receiver {
        Receiver::Serial => Box::new(serial::Fast::new(params, code)),
        Receiver::Parallel | Receiver::Genie => Box::new(parallel::Fast::new(params, code)),
        Receiver::SoftPic => Box::new(soft_pic::Fast::new(params, Trellis::new(params)?)),
    };
    let rounding_shows = params.noise_variance() < 1.0 / from_db(ROUNDING_SHOWS_DB);
    Ok(if rounding_shows { Box::new(Literal { fast: Some(fast), ..literal }) } else { fast })
}

/// Runs the literal forms frame by frame: on all frames, or on those that a fast form doubts.
///
/// V-BLAST with no antenna to spare meets a nearly singular channel every few hundred frames.
/// Single precision alone would give it a floor near a bit error rate of 1e-6.
struct Literal {
    params: Params,
    code: LayerCode,
    fast: Option<Box<dyn Detector>>,
}

impl Literal {
    fn detect_frame(&self, air: &Air, sent: &Transmitter, lane: usize, passes: &mut [Decisions]) {
        shared::halt::check();
        let Self { params, code, .. } = self;
        let decoder =
            Decoder { code, interleavers: &sent.interleavers, weighting: params.weighting };
        let carriers = air.carriers(lane);
        probe::pass(1);
        let found = match params.receiver {
            Receiver::Serial => vec![serial::literal(params, &decoder, carriers)],
            Receiver::Parallel => parallel::literal(params, &decoder, &carriers),
            Receiver::Genie => vec![parallel::cancel(&decoder, &carriers, &sent.frame(lane))],
            Receiver::SoftPic => soft_pic::literal(params, &decoder, &carriers),
        };
        for (pass, (decided, layers)) in (1..).zip(passes.iter_mut().zip(found)) {
            probe::pass(pass);
            probe::set(name::DECIDED_BITS, || {
                Value::from_iter(layers.iter().map(|l| l.data.clone()))
            });
            decided.lost.set(lane, layers.iter().any(|layer| layer.lost));
            for (data, layer) in decided.data.iter_mut().zip(&layers) {
                set_frame(data, lane, &layer.data);
            }
        }
    }
}

impl Detector for Literal {
    fn detect(&mut self, air: &Air, sent: &Transmitter, frames: usize, passes: &mut [Decisions]) {
        let Some(fast) = &mut self.fast else {
            return probe::lanes(frames)
                .for_each(|lane| self.detect_frame(air, sent, lane, passes));
        };
        fast.detect(air, sent, frames, passes);
        // Only the first pass nulls.
        for lane in lanes_of(passes[0].doubtful, frames) {
            self.detect_frame(air, sent, lane, passes);
        }
    }
}
