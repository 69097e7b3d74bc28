//! A detector from outside in a link that has no LLRs. It takes decisions, and gives estimates.

use super::arrays::{Array, Arrays};
use super::call::{Call, Outside};
use crate::Complex;
use crate::batch::{ComplexLanes, Lanes, frame, set_frame};
use crate::probe::{self, name};

/// A detector of one frame: `(frame, pass, decisions, estimates, norms)`.
type OfFrame<Frame> = Box<dyn FnMut(&Frame, usize, &[Complex], &mut [Complex], &mut [f64]) + Send>;

/// The two kinds of detector from outside.
pub enum Plug<Frame> {
    /// One that takes arrays.
    Arrays(Outside),
    /// One in Rust. This makes a copy of it, for one frame.
    Frames(Box<dyn Fn() -> OfFrame<Frame> + Send>),
}

impl<Frame> Plug<Frame> {
    /// The function `detector(frame, pass, decisions, estimates, norms)`.
    pub fn of_frames(
        detector: impl FnMut(&Frame, usize, &[Complex], &mut [Complex], &mut [f64])
        + Clone
        + Send
        + 'static,
    ) -> Self {
        Self::Frames(Box::new(move || Box::new(detector.clone())))
    }
}

/// Such a detector, with what goes in and what comes out.
pub struct SymbolDetector<Frame> {
    /// The symbols that the next pass is told, which the link writes.
    pub decisions: Vec<ComplexLanes>,
    /// The unbiased estimates of the last pass.
    pub estimates: Vec<ComplexLanes>,
    /// The gain of each estimate, or of each row of them. Empty if the link asks for none.
    pub norms: Vec<Lanes>,
    plug: Plug<Frame>,
    shape: Vec<usize>,
    norms_shape: Option<Vec<usize>>,
    /// For a detector in Rust: each wanted lane, with its frame and its own copy.
    running: Vec<(usize, Frame, OfFrame<Frame>)>,
}

impl<Frame> SymbolDetector<Frame> {
    /// For frames whose symbols have this `shape`.
    pub fn new(plug: Plug<Frame>, shape: &[usize], norms_shape: Option<&[usize]>) -> Self {
        let symbols = vec![ComplexLanes::ZERO; shape.iter().product()];
        Self {
            decisions: symbols.clone(),
            estimates: symbols,
            norms: vec![Lanes::ZERO; norms_shape.map_or(0, |shape| shape.iter().product())],
            plug,
            shape: shape.into(),
            norms_shape: norms_shape.map(Vec::from),
            running: Vec::new(),
        }
    }

    /// Makes `pass` over the first `frames` of a batch. In pass 1 it asks what a receiver knows of
    /// them: either `of_lane` for each frame, or `export` for all.
    pub fn estimate(
        &mut self,
        frames: usize,
        pass: usize,
        of_lane: impl Fn(usize) -> Frame,
        export: impl FnOnce(&mut Arrays),
    ) {
        let Self { decisions, estimates, norms, plug, shape, norms_shape, running } = self;
        probe::pass(pass);
        match plug {
            Plug::Arrays(outside) => {
                let known = (pass == 1).then(|| Arrays::known(frames, export));
                let priors = Array::of_batch("decisions", frames, shape, decisions);
                let mut outputs = vec![Array::zeros::<ComplexLanes>("estimates", frames, shape)];
                let of_norms = |shape: &Vec<_>| Array::zeros::<Lanes>(name::NORMS, frames, shape);
                outputs.extend(norms_shape.as_ref().map(of_norms));
                let found = outside.ask(Call { known, pass, priors, outputs });
                found[0].write_to(estimates);
                found[1..].iter().for_each(|found| found.write_to(norms));
            }
            Plug::Frames(copy) => {
                if pass == 1 {
                    *running = probe::lanes(frames).map(|at| (at, of_lane(at), copy())).collect();
                }
                for (lane, known, detector) in running {
                    let mut found = (vec![Complex::ZERO; estimates.len()], vec![0.0; norms.len()]);
                    detector(known, pass, &frame(decisions, *lane), &mut found.0, &mut found.1);
                    set_frame(estimates, *lane, &found.0);
                    set_frame(norms, *lane, &found.1);
                }
            }
        }
        Arrays::record(|arrays| {
            arrays.signal(name::SOFT_INPUTS, shape, [decisions]);
            arrays.signal(name::SOFT_OUTPUTS, shape, [estimates]);
            norms_shape.iter().for_each(|shape| arrays.signal(name::NORMS, shape, [&norms]));
        });
    }
}
