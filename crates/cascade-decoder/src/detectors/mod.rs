//! The decoders, each in a literal and a fast form.

mod carrier_filter;
pub(crate) mod cascade;
mod ep;
mod linear;
mod precision;
#[cfg(test)]
mod tests;
mod vblast;

use shared::batch::set_frame;
use shared::outside::{Plug, SymbolDetector};
use shared::parameters::Form;
use shared::probe::{self, name};
use shared::simd::*;
use shared::{Matrix, halt};

use crate::air::{Air, Frame, Matched};
use crate::{Params, Receiver, views};

/// What one pass makes of a batch.
pub(crate) struct Output {
    /// z, the unbiased estimates.
    pub(crate) estimates: Vec<ComplexLanes>,
    /// γ_i, the SINR that the cascade predicts for each place in the block.
    pub(crate) sinrs: Vec<Lanes>,
    /// The bits of ŝ, the points nearest to z.
    pub(crate) decided: Vec<Bits>,
}

impl Output {
    pub(crate) fn new(params: &Params) -> Self {
        Self {
            estimates: vec![ComplexLanes::ZERO; params.symbols()],
            sinrs: vec![Lanes::ZERO; params.block_length],
            decided: vec![0; params.symbols() * params.modulation.bits()],
        }
    }

    fn set_frame(&mut self, lane: usize, pass: &Pass) {
        set_frame(&mut self.estimates, lane, &pass.z.to_vec());
        probe::tap(name::SOFT_OUTPUTS, &self.estimates);
        if let Some(sinrs) = &pass.sinrs {
            set_frame(&mut self.sinrs, lane, sinrs);
            probe::set(views::SINRS, || sinrs.clone());
        }
    }
}

/// What one pass makes of one frame, in double precision.
pub(crate) struct Pass {
    /// The unbiased estimates, a block in each column.
    z: Matrix,
    /// γ_i, if the receiver predicts it.
    sinrs: Option<Vec<f64>>,
}

impl From<Matrix> for Pass {
    fn from(z: Matrix) -> Self {
        Self { z, sinrs: None }
    }
}

/// A receiver, which is taken through its passes in order.
pub(crate) trait Detector: Send {
    /// Writes the estimates of `pass`. From the second on, `output` holds the pass before.
    fn estimate(&mut self, air: &Air, pass: usize, output: &mut Output);

    /// Estimates and decides.
    fn pass(&mut self, air: &Air, pass: usize, output: &mut Output) {
        halt::check();
        self.estimate(air, pass, output);
        air.constellation.slice_batch(&output.estimates, &mut output.decided);
    }
}

/// The receiver of `params`, in its form.
pub(crate) fn new(params: &Params, air: &Air) -> Box<dyn Detector> {
    let (literal, fast): (LiteralForm, FastForm) = match params.receiver {
        Receiver::Cascade | Receiver::Mmse => (cascade::literal, cascade::fast),
        Receiver::Zf | Receiver::Genie => (linear::literal, linear::fast),
        Receiver::VblastZf | Receiver::VblastMmse => (vblast::literal, vblast::fast),
        Receiver::Ep => (ep::literal, ep::fast),
    };
    if params.form == Form::Literal {
        return Box::new(FrameByFrame { params: params.clone(), literal, frames: Vec::new() });
    }
    fast(params, air)
}

/// A detector from outside, in the place of the stages.
pub(crate) fn replaced(params: &Params, plug: Plug<Frame>) -> Box<dyn Detector> {
    let detector = SymbolDetector::new(plug, &[params.symbols()], None);
    Box::new(Replaced { detector, is_genie: params.receiver == Receiver::Genie })
}

/// Hands a detector from outside the decisions ŝ of the pass before.
struct Replaced {
    detector: SymbolDetector<Frame>,
    is_genie: bool,
}

impl Detector for Replaced {
    fn estimate(&mut self, air: &Air, pass: usize, output: &mut Output) {
        let detector = &mut self.detector;
        match pass {
            _ if self.is_genie => detector.decisions.copy_from_slice(&air.sent),
            1 => detector.decisions.fill(ComplexLanes::ZERO),
            _ => air.constellation.map_batch(&output.decided, &mut detector.decisions),
        }
        detector.estimate(air.frames, pass, |lane| Frame::of(air, lane), |all| air.export(all));
        output.estimates.copy_from_slice(&detector.estimates);
    }
}

/// All passes over one frame.
type LiteralForm = fn(&Params, &Matched) -> Vec<Pass>;
type FastForm = fn(&Params, &Air) -> Box<dyn Detector>;

/// Runs a literal form on each frame of the batch.
struct FrameByFrame {
    params: Params,
    literal: LiteralForm,
    /// Each wanted lane, with its passes.
    frames: Vec<(usize, Vec<Pass>)>,
}

impl Detector for FrameByFrame {
    fn estimate(&mut self, air: &Air, pass: usize, output: &mut Output) {
        probe::pass(pass);
        if pass == 1 {
            let all_passes = |lane| (lane, (self.literal)(&self.params, &air.matched(lane)));
            self.frames =
                probe::lanes(air.frames).inspect(|_| halt::check()).map(all_passes).collect();
        }
        // The literal form has gone through all passes by now.
        probe::pass(pass);
        for (lane, passes) in &self.frames {
            output.set_frame(*lane, &passes[pass - 1]);
        }
    }
}

/// Row i of `estimates` over `gains[i]`. A symbol of which nothing arrives is estimated as 0.
fn unbiased(estimates: &Matrix, gains: &[f64]) -> Matrix {
    Matrix::from_fn(estimates.rows(), estimates.columns(), |i, block| {
        if gains[i] > 0.0 { estimates[(i, block)] / gains[i] } else { shared::Complex::ZERO }
    })
}

/// The diagonal of a matrix that has a real one.
fn diagonal(matrix: &Matrix) -> Vec<f64> {
    (0..matrix.rows()).map(|i| matrix[(i, i)].re).collect()
}
