//! The turbo loop for a batch. The textbook form is `plain.rs`.

use super::detector::{FrameAir, FrameByFrame, Inner};
use super::outer::Decoder;
use super::{Air, BatchDetector, Detector, Feedback, Outer};
use crate::batch::frame;
use crate::kernels::bcjr::DataOutput;
use crate::kernels::counts::{FrameCounts, count_wrong_signs};
use crate::kernels::random::{Batch, Draws};
use crate::outside::{Arrays, Outside};
use crate::primitives::coding::{Interleaver, Puncturing, Termination};
use crate::primitives::random::Stream;
use crate::probe::{self, Value, name};
use crate::simd::*;
use crate::{Result, halt};

/// The state of a batch after one pass. Coded bits stand in the code's order.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Pass<'a> {
    /// The pass's number, from 1.
    pub number: usize,
    /// The data bits that were sent.
    pub data: &'a [Bits],
    /// The coded bits that were sent.
    pub coded: &'a [Bits],
    /// The detector's LLRs of the coded bits, and 0 for those that were punctured.
    pub detected: &'a [Lanes],
    /// The decoder's feedback on the coded bits.
    pub feedback: &'a [Lanes],
    /// The decoder's LLRs of the data bits.
    pub decoded: &'a [Lanes],
    puncturing: Puncturing,
}

impl Pass<'_> {
    /// The bits sent in each frame that the detector has wrong.
    pub fn detector_errors(&self) -> FrameCounts {
        count_wrong_signs(&self.puncturing.kept(self.coded), &self.puncturing.kept(self.detected))
    }

    /// The data bits of each frame that the decoder has wrong.
    pub fn decoder_errors(&self) -> FrameCounts {
        count_wrong_signs(self.data, self.decoded)
    }

    fn record(&self) {
        let Some(lane) = probe::lane() else { return };
        probe::tap("decoder_feedback", self.feedback);
        probe::tap(name::DECODER_LLRS, self.decoded);
        let decided = frame(self.decoded, lane).into_iter().map(|llr| llr > 0.0);
        probe::set(name::DECIDED_BITS, || Value::from_iter(decided));
        probe::set(name::BIT_ERRORS, || self.decoder_errors()[lane] as usize);
        probe::set("detector_errors", || self.detector_errors()[lane] as usize);
    }
}

/// A coded link with an iterative receiver. It counts the bit errors after every pass.
///
/// The bit interleaver is uniformly random, and drawn once for the 16 frames of a batch.
pub struct TurboLink {
    outer: Outer,
    inner: Box<dyn Inner>,
    /// A detector that takes the place of the inner one.
    outside: Option<Outside>,
    decoder: Decoder,
    interleaver: Interleaver,
    data: Vec<Bits>,
    coded: Vec<Bits>,
    /// The coded bits, punctured and interleaved.
    sent: Vec<Bits>,
    /// The LLRs that go into the detector, and then those that go into the decoder. The two take
    /// turns on one pair of buffers, which halves what must stay in the cache.
    inputs: Vec<Lanes>,
    /// The LLRs that come out of whichever ran last.
    outputs: Vec<Lanes>,
}

impl TurboLink {
    /// The loop around a transmitter, a channel and a detector that all take one frame at a time.
    ///
    /// `send` gets a frame's interleaved coded bits and its random numbers, and returns all that
    /// the receiver may know of it. It must draw from nothing else, or runs could not be repeated.
    ///
    /// ```
    /// use shared::simulation::{Batch, Draws, Stream};
    /// use shared::turbo::{Outer, TurboLink};
    /// use shared::{Complex, channel, coding::ConvolutionalCode, parameters::Form};
    ///
    /// // BPSK in noise of variance 0.2, where the LLR of a bit is 4 Re(r)/0.2.
    /// let send = |bits: &[bool], draws: &Draws| {
    ///     let level = |&bit: &bool| Complex::from(if bit { 1.0 } else { -1.0 });
    ///     let symbols: Vec<Complex> = bits.iter().map(level).collect();
    ///     channel::awgn(&symbols, 0.2, &mut draws.random(Stream::Noise))
    /// };
    /// let detect = |received: &Vec<Complex>, _pass: usize, _priors: &[f64], llrs: &mut [f64]| {
    ///     llrs.iter_mut().zip(received).for_each(|(llr, r)| *llr = 4.0 * r.re / 0.2);
    /// };
    /// let outer = Outer::new(ConvolutionalCode::feed_forward(0o7, 0o5)?, 100, 1, Form::Fast);
    /// let mut link = TurboLink::of_frames(outer, send, detect)?;
    /// link.trace(&Batch::new(1, 0, 0), |pass| assert_eq!(pass.decoder_errors(), [0; 16]));
    /// # Ok::<(), shared::Error>(())
    /// ```
    pub fn of_frames<Frame: Send + 'static>(
        outer: Outer,
        send: impl Fn(&[bool], &Draws) -> Frame + Send + 'static,
        detector: impl Detector<Frame>,
    ) -> Result<Self> {
        Self::new(outer, FrameAir { send, batch: Batch::new(0, 0, 0), bits: Vec::new() }, detector)
    }

    /// The loop around a detector that takes one frame at a time.
    pub fn new<A: Air>(outer: Outer, air: A, detector: impl Detector<A::Frame>) -> Result<Self> {
        Self::batched(outer, air, FrameByFrame { fresh: detector, running: Vec::new() })
    }

    /// The loop around a detector that takes a whole batch.
    pub fn batched<A: Air>(outer: Outer, air: A, detector: impl BatchDetector<A>) -> Result<Self> {
        outer.validate()?;
        let (length, sent) = (outer.coded_bits(), outer.sent_bits());
        Ok(Self {
            outer,
            inner: Box::new((air, detector)),
            outside: None,
            decoder: Decoder::new(outer),
            interleaver: Interleaver::identity(length),
            data: vec![0; outer.data_bits],
            coded: vec![0; length],
            sent: vec![0; sent],
            inputs: vec![Lanes::ZERO; length],
            outputs: vec![Lanes::ZERO; length],
        })
    }

    /// The loop around a detector that takes arrays.
    #[doc(hidden)]
    pub fn around<A: Air>(outer: Outer, air: A, outside: Outside) -> Result<Self> {
        let unused = |_: &A::Frame, _: usize, _: &[f64], _: &mut [f64]| {};
        Ok(Self { outside: Some(outside), ..Self::new(outer, air, unused)? })
    }

    /// The outer code and the rules of the loop.
    pub fn outer(&self) -> &Outer {
        &self.outer
    }

    /// Sends one batch, receives it, and shows `observe` every pass.
    pub fn trace(&mut self, batch: &Batch, mut observe: impl FnMut(&Pass)) {
        self.iterate(batch, true, &mut observe);
    }

    /// Sends one batch, and counts the errors after each pass.
    pub(crate) fn count_errors(&mut self, batch: &Batch, counts: &mut [FrameCounts]) {
        self.iterate(batch, false, &mut |pass| counts[pass.number - 1] = pass.decoder_errors());
    }

    /// The loop. Unless it `is_traced`, it skips what counting does not need: the magnitudes of
    /// the decoded LLRs, and the feedback of the last pass.
    fn iterate(&mut self, batch: &Batch, is_traced: bool, observe: &mut dyn FnMut(&Pass)) {
        self.transmit(batch);
        let mut known = self.start(batch);
        self.decoder.data_output = if is_traced { DataOutput::Llrs } else { DataOutput::Signs };
        for number in 1..=self.outer.passes {
            halt::check();
            probe::pass(number);
            self.interleave_feedback(number);
            self.detect(batch, number, known.take());
            self.deinterleave();
            let feed_back = is_traced || number < self.outer.passes;
            self.decoder.decode(&self.inputs, batch.frames(), feed_back, &mut self.outputs);
            let pass = Pass {
                number,
                data: &self.data,
                coded: &self.coded,
                detected: &self.inputs,
                feedback: &self.outputs,
                decoded: &self.decoder.data,
                puncturing: self.outer.puncturing,
            };
            pass.record();
            observe(&pass);
        }
    }

    /// Makes the decoder's output the detector's input.
    fn interleave_feedback(&mut self, pass: usize) {
        let priors = &mut self.inputs[..self.sent.len()];
        match self.outer.feedback {
            Feedback::Genie => certain(&self.sent, self.outer.llr_clip, priors),
            _ if pass == 1 => priors.fill(Lanes::ZERO),
            _ => vectorized!(simd => permute(simd, &self.interleaver, &self.outputs, priors)),
        }
    }

    /// Readies the detector for `batch`. For one from outside, gives what it may know of that.
    fn start(&mut self, batch: &Batch) -> Option<Arrays> {
        if self.outside.is_none() {
            self.inner.start(batch.frames());
            return None;
        }
        Some(Arrays::known(batch.frames(), |arrays| self.export(batch, arrays)))
    }

    fn detect(&mut self, batch: &Batch, pass: usize, known: Option<Arrays>) {
        let (priors, llrs) =
            (&self.inputs[..self.sent.len()], &mut self.outputs[..self.sent.len()]);
        probe::tap(name::SOFT_INPUTS, priors);
        match &self.outside {
            Some(own) => own.detect_bits(known, batch.frames(), pass, &self.sent, priors, llrs),
            None => self.inner.detect(pass, priors, llrs),
        }
        probe::tap(name::SOFT_OUTPUTS, llrs);
    }

    /// Makes the detector's output the decoder's input.
    fn deinterleave(&mut self) {
        let llrs = &self.outputs[..self.sent.len()];
        if llrs.len() < self.inputs.len() {
            // Nothing is known of the punctured bits.
            self.inputs.fill(Lanes::ZERO);
        }
        vectorized!(simd => restore(simd, &self.interleaver, llrs, &mut self.inputs));
    }

    /// Draws, encodes and sends the frames of `batch`.
    pub(crate) fn transmit(&mut self, batch: &Batch) {
        self.encode(batch);
        self.inner.transmit(batch, &self.sent);
        Arrays::record(|arrays| self.export(batch, arrays));
    }

    /// Adds the signals of the `batch` that was sent last to `arrays`.
    pub(crate) fn export(&self, batch: &Batch, arrays: &mut Arrays) {
        if arrays.wants_sent() {
            arrays.vector(name::BITS, &self.data);
            arrays.vector(name::CODE_BITS, &self.coded);
            arrays.vector(name::SENT_BITS, &self.sent);
        }
        arrays.interleaver(name::INTERLEAVER, &self.interleaver);
        arrays.constant(name::LLR_CLIP, Vec::new(), vec![self.outer.llr_clip]);
        self.inner.export(batch, &self.sent, arrays);
    }

    fn encode(&mut self, batch: &Batch) {
        batch.random(Stream::Data).bits(&mut self.data);
        self.outer.code.encode(&self.data, Termination::Zero, &mut self.coded);
        self.interleaver
            .redraw_kept(self.outer.puncturing, &mut batch.random(Stream::BitInterleaver));
        self.interleaver.interleave(&self.coded, &mut self.sent);
    }

    /// Runs the detector's last pass alone, on priors that `make_priors` makes from the bits sent.
    /// Returns those bits and the detector's LLRs.
    pub(crate) fn detect_once(
        &mut self,
        batch: &Batch,
        make_priors: impl Fn(&[Bits], &mut [Lanes]),
    ) -> (&[Bits], &[Lanes]) {
        self.transmit(batch);
        let known = self.start(batch);
        let priors = &mut self.inputs[..self.sent.len()];
        match self.outer.feedback {
            Feedback::Genie => certain(&self.sent, self.outer.llr_clip, priors),
            _ => make_priors(&self.sent, priors),
        }
        self.detect(batch, self.outer.passes, known);
        (&self.sent, &self.outputs[..self.sent.len()])
    }

    /// The coded bits of a batch, without sending them.
    pub(crate) fn codewords(&mut self, batch: &Batch) -> &[Bits] {
        self.encode(batch);
        &self.coded
    }
}

/// The LLRs of bits that are known.
pub(crate) fn certain(sent: &[Bits], clip: f64, llrs: &mut [Lanes]) {
    #[simd]
    fn kernel<S: Simd>(simd: S, sent: &[Bits], clip: f32, llrs: &mut [Lanes]) {
        for (llr, &bit) in llrs.iter_mut().zip(sent) {
            llr.store(mask(simd, bit).select(splat(simd, clip), splat(simd, -clip)));
        }
    }
    vectorized!(simd => kernel(simd, sent, clip as f32, llrs));
}

/// Interleaves, compiled for the widest vector registers.
#[simd]
fn permute<S: Simd>(_: S, interleaver: &Interleaver, natural: &[Lanes], interleaved: &mut [Lanes]) {
    interleaver.interleave(natural, interleaved);
}

/// Deinterleaves likewise.
#[simd]
fn restore<S: Simd>(_: S, interleaver: &Interleaver, interleaved: &[Lanes], natural: &mut [Lanes]) {
    interleaver.deinterleave(interleaved, natural);
}
