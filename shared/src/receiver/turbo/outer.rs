//! The outer code and the rules of the loop.

use crate::batch::{Lanes, frame, set_frame};
use crate::kernels::bcjr::{Bcjr, CodedOutput, DataOutput};
use crate::primitives::coding::{ConvolutionalCode, LLR_CLIP, Puncturing, Termination, bcjr_bits};
use crate::primitives::text::Value;
use crate::receiver::form::Form;
use crate::{Result, ensure, probe};

/// Most data bits of a frame. A thread needs up to a kilobyte for each.
const MAX_DATA_BITS: usize = 1 << 21;
/// Most passes.
const MAX_PASSES: usize = 100;

/// What the detector gets as its priors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feedback {
    /// The decoder's extrinsic LLRs.
    Extrinsic,
    /// The decoder's posterior LLRs.
    Posterior,
    /// The bits that were sent, from the first pass on: a bound, not a receiver.
    Genie,
}

/// The terminated outer code, and how the loop around its decoder runs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outer {
    /// The code.
    pub code: ConvolutionalCode,
    /// The data bits of a frame, without the tail.
    pub data_bits: usize,
    /// How many times detector and decoder run.
    pub passes: usize,
    /// What the decoder feeds back.
    pub feedback: Feedback,
    /// The limit on the magnitude of the LLRs that pass between the two.
    pub llr_clip: f64,
    /// Which BCJR decodes.
    pub form: Form,
    /// Which coded bits are sent.
    pub puncturing: Puncturing,
}

impl Outer {
    /// Extrinsic feedback, the usual clip and no puncturing.
    pub fn new(code: ConvolutionalCode, data_bits: usize, passes: usize, form: Form) -> Self {
        Self {
            code,
            data_bits,
            passes,
            feedback: Feedback::Extrinsic,
            llr_clip: LLR_CLIP,
            form,
            puncturing: Puncturing::NONE,
        }
    }

    /// As [`new`](Self::new), with as many data bits as make a frame of exactly `sent_bits`.
    pub fn filling(
        code: ConvolutionalCode,
        puncturing: Puncturing,
        sent_bits: usize,
        passes: usize,
        form: Form,
    ) -> Result<Self> {
        let steps = puncturing.steps_for(sent_bits);
        let data_bits = steps.saturating_sub(code.memory());
        let outer = Self { puncturing, ..Self::new(code, data_bits, passes, form) };
        ensure!(
            outer.sent_bits() == sent_bits,
            "the puncturing pattern {} cannot fill a frame of {sent_bits} bits, as the nearest \
             codeword has {}: change the frame's size, or begin the pattern elsewhere",
            puncturing.show(),
            outer.sent_bits()
        );
        Ok(outer)
    }

    /// The coded bits of a frame, with those of the tail.
    pub fn coded_bits(&self) -> usize {
        2 * self.code.steps(self.data_bits, Termination::Zero)
    }

    /// The coded bits that puncturing leaves, which are sent.
    pub fn sent_bits(&self) -> usize {
        self.puncturing.count(self.coded_bits())
    }

    /// Checks the sizes and the clip.
    pub fn validate(&self) -> Result<()> {
        let bits = self.data_bits;
        ensure!(
            (1..=MAX_DATA_BITS).contains(&bits),
            "a frame would hold {bits} data bits: allowed is 1 to {MAX_DATA_BITS}"
        );
        let sent = self.sent_bits();
        ensure!(
            sent >= bits,
            "the puncturing pattern sends {sent} bits for {bits} of data: so short a frame needs \
             more ones early on"
        );
        let Self { passes, llr_clip, .. } = *self;
        ensure!(
            (1..=MAX_PASSES).contains(&passes),
            "{passes} passes: allowed is 1 to {MAX_PASSES}"
        );
        ensure!(
            (0.001..=100.0).contains(&llr_clip),
            "an LLR clip of {llr_clip}: allowed is 0.001 to 100"
        );
        Ok(())
    }
}

/// The BCJR decoder in either form.
pub(crate) struct Decoder {
    outer: Outer,
    fast: Bcjr,
    /// The posteriors of the data bits.
    pub(super) data: Vec<Lanes>,
    /// Whether the fast form may give only their signs.
    pub(super) data_output: DataOutput,
}

impl Decoder {
    pub(crate) fn new(outer: Outer) -> Self {
        let (fast, data) =
            (Bcjr::new(outer.code, Termination::Zero), vec![Lanes::ZERO; outer.data_bits]);
        Self { outer, fast, data, data_output: DataOutput::Llrs }
    }

    /// Decodes the first `frames` frames. With `feed_back`, `coded` gets the LLRs that go back to
    /// the detector. Without, it is scratch.
    pub(crate) fn decode(
        &mut self,
        llrs: &[Lanes],
        frames: usize,
        feed_back: bool,
        coded: &mut [Lanes],
    ) {
        let clip = self.outer.llr_clip;
        let wanted = match self.outer.feedback {
            _ if !feed_back => CodedOutput::None,
            Feedback::Posterior => CodedOutput::Posterior,
            Feedback::Extrinsic | Feedback::Genie => CodedOutput::Extrinsic,
        };
        if self.outer.form == Form::Fast {
            let Self { fast, data, data_output, .. } = self;
            return fast.decode_over(llrs, clip, wanted, coded, data, *data_output);
        }
        for lane in probe::lanes(frames) {
            crate::halt::check();
            let input: Vec<f64> =
                frame(llrs, lane).iter().map(|llr| llr.clamp(-clip, clip)).collect();
            let mut found = bcjr_bits(&self.outer.code, &input, Termination::Zero);
            for (llr, own) in found.coded.iter_mut().zip(input) {
                *llr = (*llr - if wanted == CodedOutput::Extrinsic { own } else { 0.0 })
                    .clamp(-clip, clip);
            }
            set_frame(coded, lane, &found.coded);
            set_frame(&mut self.data, lane, &found.data);
        }
    }
}
