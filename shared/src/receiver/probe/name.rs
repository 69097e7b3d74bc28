//! The signals that several links record, by their keys in the test vectors.

/// The data bits.
pub const BITS: &str = "bits";
/// The encoder's output.
pub const CODE_BITS: &str = "code_bits";
/// For each interleaved position, the position that it comes from.
pub const INTERLEAVER: &str = "interleaver";
/// The bits that enter the mapper.
pub const SENT_BITS: &str = "sent_bits";
/// The points, by label.
pub const CONSTELLATION: &str = "constellation";
/// The mapper's output.
pub const SYMBOLS: &str = "symbols";
/// For each carrier, the position of the value that it carries.
pub const SYMBOL_INTERLEAVER: &str = "symbol_interleaver";
/// The gains that the receiver is told.
pub const CHANNEL: &str = "channel";
/// The variance of the noise.
pub const NOISE_VARIANCE: &str = "noise_variance";
/// What arrived on each carrier.
pub const RECEIVED: &str = "received";
/// The limit on the LLRs between detector and decoder.
pub const LLR_CLIP: &str = "llr_clip";

/// What the detector is told: LLRs, or symbols in a link that has no LLRs.
pub const SOFT_INPUTS: &str = "soft_inputs";
/// What the detector finds, of the same kind.
pub const SOFT_OUTPUTS: &str = "soft_outputs";
/// The gain that is left to each estimate, in a link whose decoder weighs them.
pub const NORMS: &str = "norms";
/// The means of the symbols, given the soft inputs.
pub const SOFT_SYMBOLS: &str = "soft_symbols";
/// The unbiased estimates of the symbols, from which a detector makes LLRs.
pub const EQUALISED: &str = "equalised";
/// The variance that the detector ascribes to the error of each.
pub const EQUALISED_VARIANCE: &str = "equalised_variance";
/// The decoder's LLRs of the data bits.
pub const DECODER_LLRS: &str = "decoder_llrs";
/// The data bits as the receiver has them.
pub const DECIDED_BITS: &str = "decided_bits";
/// How many of those are wrong.
pub const BIT_ERRORS: &str = "bit_errors";
/// The mutual information between the code bits and the detector's LLRs.
pub const DETECTOR_INFORMATION: &str = "detector_information";
/// The same for the decoder's extrinsic LLRs.
pub const DECODER_INFORMATION: &str = "decoder_information";
