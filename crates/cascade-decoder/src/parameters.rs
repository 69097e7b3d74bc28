//! The parameters, and which of them go together.

use shared::channel::{Conditions, Csi, Waveform};
use shared::modulation::Modulation;
use shared::parameters::{Form, Parameters, Range, Review};
use shared::{Result, ensure, from_db};

/// Most symbols of a frame.
const MAX_SYMBOLS: usize = 1 << 15;
/// Most stages times N³, where each stage factorises a matrix: four stages at N = 1024.
const MAX_STAGE_WORK: u64 = 1 << 32;
/// The longest block of the literal forms, which factorise a matrix for every symbol.
const MAX_LITERAL_LENGTH: usize = 128;
/// Their most passes times N⁴: eight passes at N = 128.
const MAX_LITERAL_WORK: u64 = 1 << 31;

shared::choices! {
    /// The decoder.
    pub enum Receiver {
        /// The linear MMSE equaliser (7), then the stages of (30) and (32).
        Cascade = "cascade",
        /// The equaliser (7) alone.
        Mmse = "mmse",
        /// The zero-forcing equaliser.
        Zf = "zf",
        /// Ordered nulling and cancelling: the paper's "decoder according to \[1\]".
        VblastZf = "vblast-zf",
        /// The same with MMSE nulling.
        VblastMmse = "vblast-mmse",
        /// Cancellation of the true symbols: the matched-filter bound.
        Genie = "genie",
        /// Our addition: expectation propagation.
        Ep = "ep",
    }
}

shared::choices! {
    /// The unitary code matrix C.
    pub enum Code {
        /// A cyclic convolution whose spectrum is the chirp exp(j2π α m²/N).
        Chirp = "chirp",
        /// The discrete Fourier transform.
        Dft = "dft",
        /// The Walsh-Hadamard transform in Sylvester order.
        Hadamard = "hadamard",
        /// An orthonormalised Gaussian matrix, the same in every run.
        Random = "random",
        /// No code: plain OFDM.
        Identity = "identity",
    }
}

shared::choices! {
    /// The gains of the subcarriers.
    pub enum Channel {
        /// Independent CN(0, 1).
        Rayleigh = "rayleigh",
        /// The same, scaled to a mean power of 1 in every frame.
        Normalized = "normalized",
        /// Those of equally strong Rayleigh taps, a sample apart.
        Multipath = "multipath",
        /// No fading: every gain is 1.
        Awgn = "awgn",
    }
}

shared::choices! {
    /// Where a stage gets the error probabilities Pe of (22).
    pub enum PeEstimate {
        /// From each symbol's SINR in the pass before.
        Sinr = "sinr",
        /// The mean of those, for all symbols.
        Mean = "mean",
        /// From each symbol's SINR in the first pass.
        Frozen = "frozen",
        /// From Es/N0, as if there were no fading.
        Snr = "snr",
        /// From Es/N0, as if there were Rayleigh fading and no code.
        Fading = "fading",
        /// Pe = 0: plain hard cancellation.
        Zero = "zero",
    }
}

shared::choices! {
    /// Whose error probability Pe is.
    pub enum PeRule {
        /// That of the real or the imaginary part, which makes (21) true.
        Rail = "rail",
        /// That of the whole symbol, as the paper words it.
        Symbol = "symbol",
    }
}

shared::parameters! {
    /// The linearly block-coded OFDM link.
    pub struct Params {
        /// The decoder. vblast-zf is the paper's rival; ep, expectation propagation, is ours.
        #[flag("receiver", Range::Any)]
        #[name("Receiver", main)]
        receiver: Receiver = Receiver::Cascade,
        /// The Gray-labelled constellation.
        #[flag("modulation", Range::Among(&["bpsk", "qpsk", "16qam"]))]
        #[name("Modulation", main)]
        modulation: Modulation = Modulation::Qpsk,
        /// Energy of a symbol over the mean noise density. The prefix is not charged for.
        #[flag("esn0", Range::Decibels, keyed)]
        #[name("E_{s}/N_{0} (dB)", main)]
        esn0_db: f64 = 12.0,
        /// Passes of cascade or ep, the linear first one included: the stages plus 1.
        #[flag("iterations", Range::Count(1, 100))]
        #[name("Passes", main)]
        iterations: usize = 3,
        /// N, the symbols of a block and the subcarriers. Above 256 the cascade and V-BLAST are
        /// slow; ep and --pe-estimate mean are not.
        #[flag("block-length", Range::PowerOfTwo(2, 1024))]
        #[name("Block length N", main)]
        block_length: usize = 32,
        /// Blocks in a frame, which is one draw of the channel.
        #[flag("blocks", Range::Count(1, 4096))]
        #[name("Blocks in a frame")]
        blocks: usize = 8,
        /// The code matrix. The paper does not give its own.
        #[flag("code", Range::Any)]
        #[name("Code matrix", main)]
        code: Code = Code::Chirp,
        /// α of the chirp code. 0 spreads nothing, and 0.5 spreads evenly.
        #[flag("chirp-rate", Range::Between(-1024.0, 1024.0))]
        #[name("Chirp parameter α")]
        chirp_rate: f64 = 0.4,
        /// Independent fading of each subcarrier, the same at unit power, a tap line, or no fading.
        #[flag("channel", Range::Any)]
        #[name("Channel", main)]
        channel: Channel = Channel::Rayleigh,
        /// Taps of the multipath channel, up to the block length.
        #[flag("taps", Range::Count(1, 1024))]
        #[name("Channel taps")]
        taps: usize = 8,
        /// Subcarriers whose gain is set to zero, drawn afresh for each frame. Fewer than the
        /// block length.
        #[flag("nulls", Range::Count(0, 1023))]
        #[name("Zeroed subcarriers")]
        nulls: usize = 0,
        /// By how many dB the noise rises from the first subcarrier to the last.
        #[flag("noise-tilt", Range::Between(-60.0, 60.0))]
        #[name("Noise tilt (dB)")]
        noise_tilt_db: f64 = 0.0,
        /// Where a stage gets the error probabilities of the decisions before it.
        #[flag("pe-estimate", Range::Any)]
        #[name("Source of P_{e}")]
        pe_estimate: PeEstimate = PeEstimate::Sinr,
        /// Whether those are probabilities of one rail or of the whole symbol.
        #[flag("pe-rule", Range::Any)]
        #[name("Meaning of P_{e}")]
        pe_rule: PeRule = PeRule::Rail,
        /// The share of each update that ep takes.
        #[flag("damping", Range::Positive(1.0))]
        #[name("Damping")]
        damping: f64 = 0.85,
        /// Whether multipath is one gain a subcarrier, or is simulated sample by sample.
        #[flag("waveform", Range::Any)]
        #[name("Waveform")]
        waveform: Waveform = Waveform::Frequency,
        /// Samples of the prefix in the time waveform. auto is one fewer than the taps.
        #[flag("cyclic-prefix", Range::Count(0, 1024))]
        #[name("Cyclic prefix (samples)")]
        cyclic_prefix_samples: Option<usize> = None,
        /// The vectorised receiver, or the paper's equations in double precision.
        #[flag("form", Range::Any)]
        #[name("Implementation")]
        form: Form = Form::Fast,
        ..conditions: Conditions,
    }
}

impl Params {
    /// N0, the mean noise variance of a subcarrier for symbols of energy 1. It charges for neither
    /// the prefix nor the zeroed subcarriers.
    pub fn noise_variance(&self) -> f64 {
        let other = self.conditions.noise_variance(self.data_bits_per_symbol());
        other.unwrap_or(from_db(-self.esn0_db))
    }

    /// Es/Eb.
    pub(crate) fn data_bits_per_symbol(&self) -> f64 {
        self.modulation.bits() as f64
    }

    /// What the receiver knows of the gains.
    pub(crate) fn csi(&self) -> Csi {
        self.conditions.csi(self.noise_variance())
    }

    /// The mean SNR of a subcarrier with the channel error counted as noise: (1 - V)/(V + N0).
    pub(crate) fn effective_snr(&self) -> f64 {
        let error = self.csi().error_variance();
        (1.0 - error) / (error + self.noise_variance())
    }

    /// The symbols of a frame.
    pub(crate) fn symbols(&self) -> usize {
        self.block_length * self.blocks
    }

    /// The passes that the receiver makes.
    pub(crate) fn passes(&self) -> usize {
        if matches!(self.receiver, Receiver::Cascade | Receiver::Ep) { self.iterations } else { 1 }
    }

    /// The prefix, with `auto` resolved.
    pub(crate) fn prefix_samples(&self) -> usize {
        self.cyclic_prefix_samples.unwrap_or(self.taps - 1)
    }

    /// Whether the code puts a symbol on more than one subcarrier.
    pub(crate) fn spreads(&self) -> bool {
        self.code != Code::Identity && self.chirp_rate != 0.0
    }

    /// Whether it is one of the codes whose entries all have the same magnitude.
    pub(crate) fn spreads_evenly(&self) -> bool {
        matches!(self.code, Code::Dft | Code::Hadamard)
    }

    /// Whether there are stages in which Pe differs from symbol to symbol. It does not if all
    /// entries of C have the same magnitude, since all symbols then have the same SINR.
    pub(crate) fn has_uneven_stages(&self) -> bool {
        self.receiver == Receiver::Cascade
            && self.iterations > 1
            && matches!(self.pe_estimate, PeEstimate::Sinr | PeEstimate::Frozen)
            && !self.spreads_evenly()
    }

    /// Checks the ranges and sizes, and that every flag that was changed can be honoured. Notes
    /// what runs all the same.
    pub(crate) fn examine(&self, review: &mut Review) -> Result<()> {
        self.check_ranges()?;
        Conditions::review_tested(review, "esn0", self.channel != Channel::Awgn)?;
        let own = ["pe-estimate", "pe-rule", "damping", "form"];
        let is_own = review.runs_own_detector(&own, &["receiver", "iterations"]);
        let all_passes = self.passes() == self.iterations;
        review.only_with(&["iterations"], all_passes, "--receiver cascade or ep")?;
        if is_own {
            self.check_detector(review)?;
        }
        self.check_channel(review)?;
        if is_own {
            self.add_detector_notes(review);
            return self.check_detector_work();
        }
        let iterates = matches!(self.receiver, Receiver::Cascade | Receiver::Ep);
        review.own_detector_only("receiver", iterates);
        let is_linear = !iterates && self.receiver != Receiver::Genie;
        review.runs_as("receiver", is_linear, "iterations", "1");
        Ok(())
    }

    fn check_detector(&self, review: &mut Review) -> Result<()> {
        let receiver = self.receiver;
        let has_pe = receiver == Receiver::Cascade;
        review.only_with(&["pe-estimate", "pe-rule"], has_pe, "--receiver cascade")?;
        review.only_with(&["damping"], receiver == Receiver::Ep, "--receiver ep")?;
        let is_binary = self.modulation != Modulation::Qam16;
        review.only_with(&["pe-rule"], is_binary, "--modulation bpsk or qpsk")?;
        ensure!(
            is_binary || self.pe_estimate != PeEstimate::Fading,
            "--pe-estimate fading needs --modulation bpsk or qpsk, not 16qam"
        );
        ensure!(
            self.nulls == 0 || !matches!(receiver, Receiver::Zf | Receiver::VblastZf),
            "--receiver {receiver} cannot invert a channel with --nulls {}: take --nulls 0, or a \
             receiver that does not force zeros, such as mmse or vblast-mmse",
            self.nulls
        );
        Ok(())
    }

    fn check_channel(&self, review: &mut Review) -> Result<()> {
        let Self { block_length, taps, nulls, .. } = *self;
        let is_multipath = self.channel == Channel::Multipath;
        review.only_with(&["chirp-rate"], self.code == Code::Chirp, "--code chirp")?;
        review.only_with(&["taps", "waveform"], is_multipath, "--channel multipath")?;
        review.only_with(
            &["cyclic-prefix"],
            self.waveform == Waveform::Time || self.prefix_samples() == taps - 1,
            "--channel multipath and --waveform time",
        )?;
        ensure!(
            !is_multipath || taps <= block_length,
            "--taps {taps} do not fit --block-length {block_length}: allowed is 1 to {block_length}"
        );
        ensure!(
            nulls < block_length,
            "--nulls {nulls} leaves nothing of --block-length {block_length}: allowed is 0 to {}",
            block_length - 1
        );
        ensure!(
            self.symbols() <= MAX_SYMBOLS,
            "--blocks {} is too many at --block-length {block_length}: a frame holds {MAX_SYMBOLS} \
             symbols, so the limit is {}",
            self.blocks,
            MAX_SYMBOLS / block_length
        );
        let is_timed = self.waveform == Waveform::Time;
        let needs = "--channel multipath and --waveform time";
        review.idle_without(&["cyclic-prefix"], is_timed, needs);
        if is_timed {
            self.waveform.review(review, self.prefix_samples(), taps - 1);
        }
        Ok(())
    }

    fn add_detector_notes(&self, review: &mut Review) {
        let stage_flags = ["pe-estimate", "pe-rule", "damping"];
        review.idle_without(&stage_flags, self.passes() > 1, "--iterations 2 or more");
        let fades = self.channel != Channel::Awgn;
        let is_uneven = (fades && self.taps > 1) || self.nulls > 0 || self.noise_tilt_db != 0.0;
        let needs = "subcarriers that differ, as there is nothing to cancel on a flat --channel";
        review.idle_without(&stage_flags, is_uneven, needs);
        let mixes = self.spreads();
        let needs = "a --code that spreads, as there is nothing to cancel without one";
        review.idle_without(&["pe-estimate", "pe-rule"], mixes, needs);
        let needs = "--modulation qpsk, whose symbols have two rails";
        review.idle_without(&["pe-rule"], self.modulation == Modulation::Qpsk, needs);
        let estimates = |estimate| self.passes() > 1 && self.pe_estimate == estimate;
        let needs = "a --pe-estimate other than zero";
        review.idle_without(&["pe-rule"], !estimates(PeEstimate::Zero), needs);
        review.warn(
            "pe-estimate",
            fades && estimates(PeEstimate::Snr),
            "the receiver assumes no fading (--pe-estimate snr), but this --channel fades",
        );
        review.warn(
            "pe-estimate",
            (mixes || !fades) && estimates(PeEstimate::Fading),
            "the receiver assumes Rayleigh fading without a code (--pe-estimate fading), which is \
             not this link",
        );
    }

    fn check_detector_work(&self) -> Result<()> {
        let (length, passes) = (self.block_length, self.passes());
        let limit = 1 + MAX_STAGE_WORK / (length as u64).pow(3);
        ensure!(
            !self.has_uneven_stages() || passes as u64 <= limit,
            "--iterations {passes} is too slow at --block-length {length}, as each stage factorises \
             a matrix: the limit is {limit}, or take --pe-estimate mean"
        );
        if self.form == Form::Literal {
            ensure!(
                length <= MAX_LITERAL_LENGTH,
                "--form literal is too slow at --block-length {length}: the limit is {MAX_LITERAL_LENGTH}"
            );
            let limit = (MAX_LITERAL_WORK / (length as u64).pow(4))
                .min((MAX_SYMBOLS / self.symbols()) as u64);
            ensure!(
                passes as u64 <= limit,
                "--form literal is too slow for --iterations {passes} at --block-length {length} and \
                 --blocks {}: the limit is {limit} passes",
                self.blocks
            );
        }
        Ok(())
    }
}
