//! What a paper, or its reader, plugs into the loop.

use crate::batch::{Bits, Lanes, frame, set_frame};
use crate::kernels::random::{Batch, Draws};
use crate::outside::Arrays;
use crate::{halt, probe};

/// The air interface for a batch: the transmitter after its bit interleaver, and the channel.
pub trait Air: Send + 'static {
    /// All that a receiver may know of one frame: what arrived, the channel and the noise power.
    type Frame: Send;

    /// Sends a batch's interleaved coded `bits` over a fresh channel.
    fn transmit(&mut self, batch: &Batch, bits: &[Bits]);

    /// Frame number `lane` of the last batch.
    fn frame(&self, lane: usize) -> Self::Frame;

    /// Adds the signals of the last `batch`, which sent these `bits`, to `arrays`: those of a
    /// [`Frame`](Self::Frame), and any others. `inspect` and Python have them from here.
    #[doc(hidden)]
    fn export(&self, batch: &Batch, bits: &[Bits], arrays: &mut Arrays) {
        let _ = (batch, bits, arrays);
    }
}

/// The [`Air`] of a function that sends one frame. A frame is sent only when it is asked for.
pub(super) struct FrameAir<F> {
    pub(super) send: F,
    pub(super) batch: Batch,
    pub(super) bits: Vec<Bits>,
}

impl<Frame: Send, F: Fn(&[bool], &Draws) -> Frame + Send + 'static> Air for FrameAir<F> {
    type Frame = Frame;

    fn transmit(&mut self, batch: &Batch, bits: &[Bits]) {
        (self.batch, self.bits) = (*batch, bits.to_vec());
    }

    fn frame(&self, lane: usize) -> Frame {
        (self.send)(&frame(&self.bits, lane), &self.batch.draws(lane))
    }
}

/// A soft-in, soft-out detector for one frame.
///
/// Each frame gets its own clone, so a detector may keep notes from pass to pass. Closures with
/// the signature of [`detect`](Self::detect) are detectors.
pub trait Detector<Frame>: Clone + Send + 'static {
    /// Writes an extrinsic LLR for each coded bit, in the order in which they were sent.
    ///
    /// `priors` is the decoder's feedback, zero in `pass` 1. An EXIT measurement calls the last
    /// pass alone, with priors of its own making.
    fn detect(&mut self, frame: &Frame, pass: usize, priors: &[f64], llrs: &mut [f64]);
}

impl<Frame, F> Detector<Frame> for F
where
    F: FnMut(&Frame, usize, &[f64], &mut [f64]) + Clone + Send + 'static,
{
    fn detect(&mut self, frame: &Frame, pass: usize, priors: &[f64], llrs: &mut [f64]) {
        self(frame, pass, priors, llrs);
    }
}

/// A [`Detector`] for a whole batch, which reads the air's own buffers.
pub trait BatchDetector<A>: Send + 'static {
    /// Prepares for a new batch, of which the first `frames` are wanted.
    fn start(&mut self, air: &A, frames: usize);

    /// As [`Detector::detect`].
    fn detect(&mut self, air: &A, pass: usize, priors: &[Lanes], llrs: &mut [Lanes]);
}

/// Runs a [`Detector`] on the frame `received`, whose priors and LLRs stand in `lane` of a batch.
pub fn detect_lane<Frame>(
    detector: &mut impl Detector<Frame>,
    received: &Frame,
    lane: usize,
    pass: usize,
    priors: &[Lanes],
    llrs: &mut [Lanes],
) {
    halt::check();
    let mut found = vec![0.0; llrs.len()];
    detector.detect(received, pass, &frame(priors, lane), &mut found);
    set_frame(llrs, lane, &found);
}

/// Runs a [`Detector`] on the frames of a batch, one after the other.
pub(super) struct FrameByFrame<A: Air, D> {
    pub(super) fresh: D,
    /// Each wanted lane, with its frame and its own detector.
    pub(super) running: Vec<(usize, A::Frame, D)>,
}

impl<A: Air, D: Detector<A::Frame>> BatchDetector<A> for FrameByFrame<A, D> {
    fn start(&mut self, air: &A, frames: usize) {
        let begin = |lane| (lane, air.frame(lane), self.fresh.clone());
        self.running = probe::lanes(frames).map(begin).collect();
    }

    fn detect(&mut self, _: &A, pass: usize, priors: &[Lanes], llrs: &mut [Lanes]) {
        llrs.fill(Lanes::ZERO);
        for &mut (lane, ref received, ref mut detector) in &mut self.running {
            detect_lane(detector, received, lane, pass, priors, llrs);
        }
    }
}

/// An air with its detector, their types hidden.
pub(super) trait Inner: Send {
    fn transmit(&mut self, batch: &Batch, bits: &[Bits]);
    fn export(&self, batch: &Batch, bits: &[Bits], arrays: &mut Arrays);
    fn start(&mut self, frames: usize);
    fn detect(&mut self, pass: usize, priors: &[Lanes], llrs: &mut [Lanes]);
}

impl<A: Air, D: BatchDetector<A>> Inner for (A, D) {
    fn transmit(&mut self, batch: &Batch, bits: &[Bits]) {
        self.0.transmit(batch, bits);
    }

    fn export(&self, batch: &Batch, bits: &[Bits], arrays: &mut Arrays) {
        self.0.export(batch, bits, arrays);
    }

    fn start(&mut self, frames: usize) {
        let (air, detector) = self;
        detector.start(air, frames);
    }

    fn detect(&mut self, pass: usize, priors: &[Lanes], llrs: &mut [Lanes]) {
        let (air, detector) = self;
        detector.detect(air, pass, priors, llrs);
    }
}
