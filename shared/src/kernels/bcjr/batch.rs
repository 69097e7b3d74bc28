//! The vectorised BCJR decoder.

use super::arithmetic::{Logarithms, Probabilities};
use super::port::{BitPort, CodedOutput, LabelPort, Port};
use super::recursion::{DataOutput, Recursion};
use crate::batch::{PerFrame, lanes_of};
use crate::primitives::coding::{ConvolutionalCode, LLR_CLIP, Termination};
use crate::simd::*;

/// The exact BCJR algorithm for a batch, in single precision.
///
/// It works on probabilities, and repeats a batch in logarithms if the inputs contradict each
/// other too strongly for that. Its LLRs are within 0.001 of those of
/// [`bcjr_bits`](crate::coding::bcjr_bits) up to a magnitude of 30, saturated and contradictory
/// inputs included. Beyond that an LLR may come out too small, unless some frame of its batch has
/// called for logarithms. A frame with a NaN among its inputs gets NaN for all its data bits.
///
/// ```
/// use shared::batch::Lanes;
/// use shared::coding::{Bcjr, CodedOutput, ConvolutionalCode, LLR_CLIP, Termination};
///
/// // With one data bit, five of the six coded bits vote, and their LLRs add.
/// let mut decoder = Bcjr::new(ConvolutionalCode::feed_forward(0o7, 0o5)?, Termination::Zero);
/// let (mut coded, mut data) = ([Lanes::ZERO; 6], [Lanes::ZERO]);
/// let llrs = [Lanes::splat(1.0); 6];
/// decoder.decode(&llrs, LLR_CLIP, CodedOutput::Extrinsic, &mut coded, &mut data);
/// assert!((data[0].0[0] - 5.0).abs() < 1e-3 && (coded[0].0[0] - 4.0).abs() < 1e-3);
/// # Ok::<(), shared::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bcjr {
    pub(super) recursion: Recursion,
    /// Scratch in place of an output that is not wanted, and must stay as it is.
    spare: Vec<Lanes>,
}

impl Bcjr {
    /// A decoder for codewords of any length.
    pub fn new(code: ConvolutionalCode, termination: Termination) -> Self {
        Self { recursion: Recursion::new(code, termination), spare: Vec::new() }
    }

    /// Decodes an LLR for each coded bit into as many in `coded`, and posteriors in `data`.
    ///
    /// The LLRs of coded bits are clipped to ±`clip` on the way in and out. A clip above
    /// [`LLR_CLIP`] needs logarithms throughout.
    pub fn decode(
        &mut self,
        llrs: &[Lanes],
        clip: f64,
        wanted: CodedOutput,
        coded: &mut [Lanes],
        data: &mut [Lanes],
    ) {
        self.sparing(coded, wanted, |bcjr, coded| {
            bcjr.decode_over(llrs, clip, wanted, coded, data, DataOutput::Llrs)
        });
    }

    /// As [`decode`](Self::decode), but `coded` is overwritten even if it is not wanted.
    pub(crate) fn decode_over(
        &mut self,
        llrs: &[Lanes],
        clip: f64,
        wanted: CodedOutput,
        coded: &mut [Lanes],
        data: &mut [Lanes],
        data_output: DataOutput,
    ) {
        assert!(llrs.len().is_multiple_of(2) && llrs.len() == coded.len(), "two coded bits a step");
        let (input, output) = (llrs.as_chunks().0, coded.as_chunks_mut().0);
        let port = BitPort { input, output, wanted, clip: clip as f32, with_nan: 0 };
        self.run(port, clip <= LLR_CLIP, data, data_output);
    }

    /// Decodes four log-likelihoods a step into the logarithms of the labels' probabilities
    /// (extrinsic ones up to a constant), and posteriors in `data`.
    pub fn decode_labels(
        &mut self,
        log_likelihoods: &[[Lanes; 4]],
        wanted: CodedOutput,
        labels: &mut [[Lanes; 4]],
        data: &mut [Lanes],
    ) {
        assert_eq!(log_likelihoods.len(), labels.len());
        self.sparing(labels.as_flattened_mut(), wanted, |bcjr, labels| {
            let (input, output) = (log_likelihoods, labels.as_chunks_mut().0);
            bcjr.run(LabelPort { input, output, wanted, with_nan: 0 }, true, data, DataOutput::Llrs)
        });
    }

    /// Lets `decode` write to `output`, or to scratch of its size if that is not `wanted`.
    fn sparing(
        &mut self,
        output: &mut [Lanes],
        wanted: CodedOutput,
        decode: impl FnOnce(&mut Self, &mut [Lanes]),
    ) {
        if wanted != CodedOutput::None {
            return decode(self, output);
        }
        let mut spare = std::mem::take(&mut self.spare);
        spare.resize(output.len(), Lanes::ZERO);
        decode(self, &mut spare);
        self.spare = spare;
    }

    fn run(&mut self, mut port: impl Port, in_range: bool, data: &mut [Lanes], output: DataOutput) {
        let recursion = &mut self.recursion;
        assert_eq!(port.steps(), recursion.code.steps(data.len(), recursion.termination));
        if !(in_range && recursion.run::<Probabilities, _>(&mut port, data, output)) {
            recursion.run::<Logarithms, _>(&mut port, data, output);
        }
        for lane in lanes_of(port.with_nan(), LANES) {
            data.iter_mut().for_each(|llr| llr.set(lane, f64::NAN));
        }
    }
}
