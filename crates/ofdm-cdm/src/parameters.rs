//! The parameters, and which of them go together.

use shared::channel::{Conditions, Csi};
use shared::coding::{Octal, Puncturing};
use shared::modulation::{Labelling, Modulation};
use shared::parameters::{Form, Parameters, Range, Review, Value};
use shared::{Error, Result, ensure, from_db};

/// Above this share of the spacing, a Doppler shift f leaks (πf)²/6 > 0.4 % into other carriers.
const MAX_QUIET_DOPPLER: f64 = 0.05;

shared::choices! {
    /// The detection method.
    pub enum Receiver {
        /// The search over all blocks, (23).
        Map = "map",
        /// Soft symbol based MMSE: a matrix filter for each symbol, (35).
        SsbMmse = "ssb-mmse",
        /// Soft chip based MMSE: a weight for each chip and symbol, (50).
        ScbMmse = "scb-mmse",
        /// Soft interference cancellation, (71).
        Sic = "sic",
        /// SCB-MMSE in the first passes and SIC in the rest.
        Hybrid = "hybrid",
        /// Our addition: SCB-MMSE with one set of weights for all symbols of a block.
        ScbCommon = "scb-common",
        /// Our addition, a bound: one pass of SIC with the bits sent as its priors.
        Genie = "genie",
    }
}

shared::choices! {
    /// How the two polynomials make the code. Both kinds have the same codewords.
    pub enum Encoder {
        /// The data bit, and a parity of forward/feedback, as in Section 4.
        Recursive = "recursive",
        /// The data times each polynomial.
        FeedForward = "feed-forward",
    }
}

shared::choices! {
    /// The gains of the chips.
    pub enum Channel {
        /// Independent CN(0, 1), as in (11) and all of the paper's figures.
        Rayleigh = "rayleigh",
        /// Samples of the multipath channel (6).
        Wssus = "wssus",
        /// No fading: every gain is 1.
        Awgn = "awgn",
    }
}

shared::choices! {
    /// How chips are laid on the carriers of the multipath channel.
    pub enum InnerInterleaver {
        /// In a uniformly random order over the whole frame.
        Random = "random",
        /// In their own order, so that those of a block are neighbours.
        None = "none",
    }
}

shared::parameters! {
    /// The OFDM-CDM link.
    pub struct Params {
        /// The detection method. scb-common and genie are ours. map needs spreading times the bits
        /// on one axis (of a symbol, in the literal form) to be 16 at most.
        #[flag("receiver", Range::Any)]
        #[name("Receiver", main)]
        receiver: Receiver = Receiver::Hybrid,
        /// The constellation.
        #[flag("modulation", Range::Among(&["bpsk", "qpsk", "16qam", "64qam"]))]
        #[name("Modulation", main)]
        modulation: Modulation = Modulation::Bpsk,
        /// The labels of each axis. The two kinds differ from 16qam up.
        #[flag("labelling", Range::Any)]
        #[name("Labelling")]
        labelling: Labelling = Labelling::Gray,
        /// N, the length of the Walsh codes. 1 is plain coded OFDM.
        #[flag("spreading", Range::PowerOfTwo(1, 256))]
        #[name("Spreading length N", main)]
        spreading: usize = 8,
        /// Passes of detector and decoder: one more than the paper's iterations. auto is 4, or 5
        /// from 16qam up. genie makes one.
        #[flag("iterations", Range::Count(1, 100))]
        #[name("Passes", main)]
        iterations: Option<usize> = None,
        /// The passes that hybrid gives to SCB-MMSE before SIC. auto is 2, or 3 from 16qam up.
        #[flag("scb-passes", Range::Count(0, 100))]
        #[name("SCB-MMSE passes")]
        scb_passes: Option<usize> = None,
        /// Energy of a data bit over the noise density. The guard interval is charged for, the
        /// code's tail is not.
        #[flag("ebn0", Range::Decibels, keyed)]
        #[name("E_{b}/N_{0} (dB)", main)]
        ebn0_db: f64 = 4.0,
        /// The share of an OFDM symbol that is not guard interval.
        #[flag("guard-rate", Range::Between(0.001, 1.0))]
        #[name("Share without guard")]
        guard_rate: f64 = 0.8,
        /// The limit on the magnitude of the LLRs that detector and decoder exchange.
        #[flag("llr-clip", Range::Between(0.001, 100.0))]
        #[name("LLR limit")]
        llr_clip: f64 = 30.0,
        /// Coded bits in a frame, which is one codeword. It must be even and fill whole blocks.
        #[flag("coded-bits", Range::Count(10, 1 << 21))]
        #[name("Coded bits in a frame")]
        coded_bits: usize = 98_304,
        /// The feedback polynomial of the recursive code, from 20 to 37.
        #[flag("feedback-poly", Range::Any)]
        #[name("Feedback polynomial")]
        feedback_poly: Octal = Octal(0o37),
        /// Its forward polynomial, from 20 to 37.
        #[flag("forward-poly", Range::Any)]
        #[name("Forward polynomial")]
        forward_poly: Octal = Octal(0o23),
        /// feed-forward takes the two polynomials as the generators of a code without feedback.
        #[flag("encoder", Range::Any)]
        #[name("Encoder")]
        encoder: Encoder = Encoder::Recursive,
        /// Independent fading of each chip, paths with delay and Doppler, or no fading.
        #[flag("channel", Range::Any)]
        #[name("Channel", main)]
        channel: Channel = Channel::Rayleigh,
        /// Whether the chips are shuffled over the carriers and OFDM symbols of wssus.
        #[flag("inner-interleaver", Range::Any)]
        #[name("Chip interleaver")]
        inner_interleaver: InnerInterleaver = InnerInterleaver::Random,
        /// K, the carriers of an OFDM symbol on wssus.
        #[flag("subcarriers", Range::Count(1, 1 << 20))]
        #[name("Subcarriers K")]
        subcarriers: usize = 1024,
        /// Their spacing, in Hz.
        #[flag("spacing-hz", Range::Between(0.001, 1e9))]
        #[name("Subcarrier spacing (Hz)")]
        spacing_hz: f64 = 4000.0,
        /// L, the paths of wssus.
        #[flag("paths", Range::Count(1, 10_000))]
        #[name("Paths L")]
        paths: usize = 100,
        /// Their longest delay, in µs. The exponential profile has fallen by 30 dB there. The
        /// guard interval is taken to cover it, however long it is.
        #[flag("max-delay-us", Range::Between(0.0, 1e6))]
        #[name("Longest delay (µs)")]
        max_delay_us: f64 = 20.0,
        /// Their largest Doppler shift, in Hz. The gains hold still for an OFDM symbol, however
        /// large it is.
        #[flag("doppler-hz", Range::Between(0.0, 1e6))]
        #[name("Doppler shift (Hz)")]
        doppler_hz: f64 = 100.0,
        /// Our addition: which coded bits are sent, as in the baseline. With 111001 the rate is 3/4.
        /// The frame keeps its size, and holds more data.
        #[flag("puncture", Range::Any)]
        #[name("Puncturing pattern")]
        puncturing: Puncturing = Puncturing::NONE,
        /// The vectorised receiver, or the paper's equations in double precision.
        #[flag("form", Range::Any)]
        #[name("Implementation")]
        form: Form = Form::Fast,
        ..conditions: Conditions,
    }
}

impl Params {
    /// N0 for symbols of energy 1, by (82). It charges for the guard interval and the code rate,
    /// not for the tail.
    pub fn noise_variance(&self) -> f64 {
        let (bits, rate) = (self.modulation.bits() as f64, self.puncturing.rate());
        let own = 1.0 / (from_db(self.ebn0_db) * self.guard_rate * rate * bits);
        self.conditions.noise_variance(self.data_bits_per_symbol()).unwrap_or(own)
    }

    /// Es/Eb.
    pub(crate) fn data_bits_per_symbol(&self) -> f64 {
        self.guard_rate * self.puncturing.rate() * self.modulation.bits() as f64
    }

    /// What the receiver knows of the gains.
    pub(crate) fn csi(&self) -> Csi {
        self.conditions.csi(self.noise_variance())
    }

    /// The chips of a frame, which are as many as its symbols.
    pub(crate) fn chips(&self) -> usize {
        self.coded_bits / self.modulation.bits()
    }

    /// The coded bits of a block.
    pub(crate) fn block_bits(&self) -> usize {
        self.spreading * self.modulation.bits()
    }

    /// The passes that the receiver makes.
    pub(crate) fn passes(&self) -> usize {
        if self.receiver == Receiver::Genie {
            1
        } else {
            self.iterations.unwrap_or(self.usual_passes())
        }
    }

    /// The passes after which the hybrid switches to SIC.
    pub(crate) fn passes_before_sic(&self) -> usize {
        self.scb_passes.unwrap_or(self.usual_scb_passes())
    }

    /// Section 4.2, for BPSK and 16-QAM. We treat QPSK as the first and 64-QAM as the second.
    pub(crate) fn usual_passes(&self) -> usize {
        if self.modulation.bits_per_axis() == 1 { 4 } else { 5 }
    }

    /// The last two of the usual passes are SIC's.
    fn usual_scb_passes(&self) -> usize {
        self.usual_passes() - 2
    }

    /// Checks the ranges and sizes, and that every flag that was changed can be honoured. Notes
    /// what runs all the same.
    pub(crate) fn examine(&self, review: &mut Review) -> Result<()> {
        self.check_ranges()?;
        Conditions::review_tested(review, "ebn0", self.channel != Channel::Awgn)?;
        for (flag, poly) in
            [("--feedback-poly", self.feedback_poly), ("--forward-poly", self.forward_poly)]
        {
            if !(0o20..=0o37).contains(&poly.0) {
                return Err(Error::value(
                    flag,
                    poly.show(),
                    "an octal number from 20 to 37 (memory 4)",
                ));
            }
        }
        let is_own = review.runs_own_detector(&["scb-passes"], &["receiver", "iterations", "form"]);
        review.own_detector_only("receiver", self.receiver != Receiver::Genie);
        let passes_fit =
            self.iterations.is_none_or(|n| n == self.passes() || n == self.usual_passes());
        review.only_with(&["iterations"], passes_fit, "a --receiver other than genie")?;
        let multipath_flags = [
            "inner-interleaver",
            "subcarriers",
            "spacing-hz",
            "paths",
            "max-delay-us",
            "doppler-hz",
        ];
        review.only_with(&multipath_flags, self.channel == Channel::Wssus, "--channel wssus")?;

        let unit = self.block_bits().next_multiple_of(2);
        ensure!(
            self.coded_bits.is_multiple_of(unit),
            "--coded-bits {} must be even and fill whole blocks: with --spreading {} and \
             --modulation {} allowed is a multiple of {unit}",
            self.coded_bits,
            self.spreading,
            self.modulation
        );
        let has_guard = self.conditions.esn0_db.is_none() || self.channel == Channel::Wssus;
        review.only_with(
            &["guard-rate"],
            has_guard,
            "--ebn0, which charges for it, or --channel wssus",
        )?;
        if is_own {
            self.examine_detector(review)?;
        }
        self.add_notes(review);
        if self.channel == Channel::Wssus {
            self.add_multipath_notes(review);
        }
        self.check_channel_work()
    }

    fn examine_detector(&self, review: &mut Review) -> Result<()> {
        let is_hybrid = self.receiver == Receiver::Hybrid;
        let switch_fits = is_hybrid || self.passes_before_sic() == self.usual_scb_passes();
        review.only_with(&["scb-passes"], switch_fits, "--receiver hybrid")?;
        review.idle_without(&["scb-passes"], is_hybrid, "--receiver hybrid");
        review.idle_without(&["scb-passes"], self.spreading > 1, "--spreading 2 or more");
        let switches = self.passes_before_sic().min(self.usual_scb_passes()) < self.passes();
        review.idle_without(&["scb-passes"], switches, "more --iterations, to leave one for SIC");
        if !is_hybrid {
            review.detector_ignores(&["iterations"]);
        }
        self.check_detector_work()
    }

    fn add_notes(&self, review: &mut Review) {
        let has_levels = self.modulation.bits_per_axis() > 1;
        review.idle_without(&["labelling"], has_levels, "--modulation 16qam or 64qam");
        let all_passes = self.iterations == Some(self.passes());
        review.idle_without(&["iterations"], all_passes, "a --receiver other than genie");
        review.decoder_takes(&[
            "puncture",
            "coded-bits",
            "feedback-poly",
            "forward-poly",
            "encoder",
            "llr-clip",
            "form",
        ]);
        review.detector_ignores(&["feedback-poly", "forward-poly", "encoder"]);
    }

    fn add_multipath_notes(&self, review: &mut Review) {
        let moves = self.chips() > self.subcarriers;
        let needs = "two OFDM symbols in a frame: more --coded-bits or fewer --subcarriers";
        review.idle_without(&["doppler-hz"], moves, needs);
        review.idle_without(&["max-delay-us"], self.subcarriers > 1, "--subcarriers 2 or more");
        let guard_us = 1e6 * (1.0 / self.guard_rate - 1.0) / self.spacing_hz;
        let text = format!(
            "the guard interval, a cyclic prefix of {guard_us:.3} µs, is shorter than the channel's \
             --max-delay-us: the simulation takes it to be long enough"
        );
        review.warn("guard-rate", guard_us * (1.0 + 1e-9) < self.max_delay_us, &text);
        review.warn(
            "doppler-hz",
            self.doppler_hz > MAX_QUIET_DOPPLER * self.spacing_hz,
            "--doppler-hz is large for this --spacing-hz: the simulation assumes that the gains \
             hold still for an OFDM symbol, and leaves out the interference between carriers",
        );
    }
}
