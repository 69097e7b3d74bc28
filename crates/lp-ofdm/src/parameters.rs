//! The parameters, and which of them go together.

use shared::channel::{Conditions, Csi, Waveform};
use shared::coding::Puncturing;
use shared::modulation::Modulation;
use shared::parameters::{Form, Parameters, Range, Review};
use shared::{Result, ensure, from_db};

/// The modulated carriers of an OFDM symbol (Table I).
pub(crate) const CARRIERS: usize = 768;
/// The delay of the last tap of BRAN E.
pub(crate) const LAST_ECHO_SAMPLES: usize = 101;
/// The largest precoder for the MAP search.
const MAX_MAP_SIZE: usize = 8;
/// The largest precoders at which the literal forms still take about a second a frame.
const MAX_LITERAL_SIZE: usize = 64;
const MAX_LITERAL_MAP_SIZE: usize = 4;
/// The longest frame of the literal forms, in OFDM symbols.
const MAX_LITERAL_SYMBOLS: usize = 8;

shared::choices! {
    /// The detector.
    pub enum Receiver {
        /// The linear MMSE equaliser of (11), in one pass.
        Mmse = "mmse",
        /// Soft cancellation with the MMSE filter of (7).
        IcExact = "ic-exact",
        /// Soft cancellation with the filter of (8), which assumes that it was perfect.
        IcApprox = "ic-approx",
        /// Cancellation of the true symbols: the paper's "opt", or matched-filter bound.
        Genie = "genie",
        /// Our addition: the exact search that the paper sets out to avoid.
        Map = "map",
    }
}

shared::choices! {
    /// The gains of the carriers.
    pub enum Channel {
        /// No fading: every gain is 1.
        Awgn = "awgn",
        /// Independent CN(0, 1): the paper's "theoretical channel".
        Rayleigh = "rayleigh",
        /// The 18 taps of ETSI BRAN model E.
        BranE = "bran-e",
    }
}

shared::choices! {
    /// What the soft symbols are made from.
    pub enum Feedback {
        /// The decoder's a-posteriori LLRs.
        Posterior = "posterior",
        /// Its extrinsic LLRs.
        Extrinsic = "extrinsic",
        /// Our addition, expectation propagation: the a-posteriori symbols, less the
        /// detector's own last message.
        Ep = "ep",
    }
}

shared::choices! {
    /// Over how many symbols a variance is averaged.
    pub enum Variance {
        /// One mean for the whole frame.
        Frame = "frame",
        /// One mean for each block of the precoder.
        Block = "block",
        /// Each symbol's own.
        Symbol = "symbol",
    }
}

shared::choices! {
    /// Where the channel's power gain is 1.
    pub enum ChannelNorm {
        /// On average over frames.
        Average = "average",
        /// In every frame, which removes fades of the whole band.
        Frame = "frame",
    }
}

shared::parameters! {
    /// The linear precoded OFDM link.
    pub struct Params {
        /// The detector. genie is the paper's "opt"; map, ours, takes qpsk and sizes up to 8.
        #[flag("receiver", Range::Any)]
        #[name("Receiver", main)]
        receiver: Receiver = Receiver::IcApprox,
        /// L, the symbols that the precoder mixes. 1 is plain coded OFDM.
        #[flag("precoder-size", Range::PowerOfTwo(1, 256))]
        #[name("Precoder size L", main)]
        precoder_size: usize = 64,
        /// Passes of detector and decoder, the linear first one included. mmse and genie make one.
        #[flag("iterations", Range::Count(1, 100))]
        #[name("Passes", main)]
        iterations: usize = 4,
        /// The Gray-labelled constellation.
        #[flag("modulation", Range::Among(&["qpsk", "16qam", "64qam"]))]
        #[name("Modulation", main)]
        modulation: Modulation = Modulation::Qpsk,
        /// No fading, independent fading of each carrier, or 18 taps with Doppler.
        #[flag("channel", Range::Any)]
        #[name("Channel", main)]
        channel: Channel = Channel::Rayleigh,
        /// Energy of a data bit over the noise density. Tail and prefix are not charged for.
        #[flag("ebn0", Range::Decibels, keyed)]
        #[name("E_{b}/N_{0} (dB)", main)]
        ebn0_db: f64 = 4.0,
        /// The decoder's LLRs that make the soft symbols. ep, expectation propagation, is ours and
        /// needs ic-exact with frame variance. map always takes the extrinsic ones.
        #[flag("feedback", Range::Any)]
        #[name("Feedback")]
        feedback: Feedback = Feedback::Posterior,
        /// What the residual variance of the soft symbols is averaged over.
        #[flag("variance", Range::Any)]
        #[name("Residual variance over")]
        variance: Variance = Variance::Frame,
        /// Whether bran-e has a power gain of 1 on average or in every frame.
        #[flag("channel-norm", Range::Any)]
        #[name("Channel normalisation")]
        channel_norm: ChannelNorm = ChannelNorm::Average,
        /// OFDM symbols of 768 carriers in a frame, which is one codeword. A thread needs up to
        /// 2.3 MB for each.
        #[flag("ofdm-symbols", Range::Count(1, 512))]
        #[name("OFDM symbols in a frame")]
        ofdm_symbols: usize = 1,
        /// Speed of the receiver on bran-e, in m/s at 5 GHz. It matters from two OFDM symbols up.
        #[flag("speed", Range::Between(0.0, 300.0))]
        #[name("Speed (m/s)")]
        speed_m_per_s: f64 = 16.6,
        /// Whether bran-e is one gain a carrier, or is simulated sample by sample.
        #[flag("waveform", Range::Any)]
        #[name("Waveform")]
        waveform: Waveform = Waveform::Frequency,
        /// Samples of the prefix in the time waveform. The last echo of bran-e is 101 samples late.
        #[flag("cyclic-prefix", Range::Count(0, 1024))]
        #[name("Cyclic prefix (samples)")]
        cyclic_prefix_samples: usize = 216,
        /// Our addition: which coded bits are sent, as in the baseline. With 111001 the rate is 3/4.
        /// The frame keeps its size, and holds more data.
        #[flag("puncture", Range::Any)]
        #[name("Puncturing pattern")]
        puncturing: Puncturing = Puncturing::NONE,
        /// The vectorised receiver, or the paper's equations in double precision.
        #[flag("form", Range::Any)]
        #[name("Implementation")]
        form: Form = Form::Fast,
        /// Whether each symbol has its own variances in (12), or all have their mean over the frame.
        #[flag("llr-variance", Range::Among(&["symbol", "frame"]))]
        #[name("LLR variance over")]
        llr_variance: Variance = Variance::Symbol,
        ..conditions: Conditions,
    }
}

impl Params {
    /// σ² for symbols of energy 1. It charges for the code rate, not for tail or prefix.
    pub fn noise_variance(&self) -> f64 {
        let data_bits = self.data_bits_per_symbol();
        let own = 1.0 / (data_bits * from_db(self.ebn0_db));
        self.conditions.noise_variance(data_bits).unwrap_or(own)
    }

    /// Es/Eb.
    pub(crate) fn data_bits_per_symbol(&self) -> f64 {
        self.modulation.bits() as f64 * self.puncturing.rate()
    }

    /// What the receiver knows of the gains.
    pub(crate) fn csi(&self) -> Csi {
        self.conditions.csi(self.noise_variance())
    }

    /// The symbols of a frame.
    pub(crate) fn symbols(&self) -> usize {
        CARRIERS * self.ofdm_symbols
    }

    /// The passes that the receiver makes.
    pub(crate) fn passes(&self) -> usize {
        if matches!(self.receiver, Receiver::Mmse | Receiver::Genie) { 1 } else { self.iterations }
    }

    /// Checks the ranges and sizes, and that every flag that was changed can be honoured. Notes
    /// what runs all the same.
    pub(crate) fn examine(&self, review: &mut Review) -> Result<()> {
        self.check_ranges()?;
        Conditions::review_tested(review, "ebn0", self.channel != Channel::Awgn)?;
        let around = ["receiver", "iterations", "feedback", "form"];
        let is_own = review.runs_own_detector(&["variance", "llr-variance"], &around);
        review.only_with(
            &["iterations"],
            self.passes() == self.iterations,
            "--receiver ic-exact, ic-approx or map",
        )?;
        if is_own {
            self.examine_detector(review)?;
        } else {
            self.examine_loop(review);
        }
        let tap_line_flags = ["channel-norm", "speed", "waveform", "cyclic-prefix"];
        review.only_with(&tap_line_flags, self.channel == Channel::BranE, "--channel bran-e")?;
        review.only_with(&["cyclic-prefix"], self.waveform == Waveform::Time, "--waveform time")?;
        self.add_notes(review);
        Ok(())
    }

    /// What `receiver` and `feedback` still do around a detector from outside.
    fn examine_loop(&self, review: &mut Review) {
        let is = |receiver| self.receiver == receiver;
        review.own_detector_only("receiver", is(Receiver::IcExact) || is(Receiver::IcApprox));
        let needs = "--iterations 2 or more, and a --receiver other than map";
        review.idle_without(&["feedback"], self.passes() > 1 && !is(Receiver::Map), needs);
        review.runs_as("feedback", self.feedback == Feedback::Ep, "feedback", "posterior");
        review.runs_as("receiver", is(Receiver::Mmse), "iterations", "1");
        review.runs_as("receiver", is(Receiver::Map), "feedback", "extrinsic");
    }

    fn examine_detector(&self, review: &mut Review) -> Result<()> {
        let cancels = matches!(self.receiver, Receiver::IcExact | Receiver::IcApprox);
        let searches = self.receiver == Receiver::Map;
        review.only_with(&["variance"], cancels, "--receiver ic-exact or ic-approx")?;
        review.only_with(&["llr-variance"], !searches, "a --receiver other than map")?;
        let as_map_has_it = searches && self.feedback == Feedback::Extrinsic;
        review.only_with(
            &["feedback"],
            cancels || as_map_has_it,
            "--receiver ic-exact or ic-approx",
        )?;
        ensure!(
            self.feedback != Feedback::Ep
                || (self.receiver == Receiver::IcExact && self.variance == Variance::Frame),
            "--feedback ep needs --receiver ic-exact and --variance frame"
        );

        let size = self.precoder_size;
        ensure!(
            !searches || (self.modulation == Modulation::Qpsk && size <= MAX_MAP_SIZE),
            "--receiver map tries every block, so it needs --modulation qpsk and a \
             --precoder-size of {MAX_MAP_SIZE} at most, not {} and {size}",
            self.modulation
        );
        let limit = if searches { MAX_LITERAL_MAP_SIZE } else { MAX_LITERAL_SIZE };
        ensure!(
            self.form == Form::Fast || size <= limit,
            "--form literal is too slow at --precoder-size {size}: for --receiver {} the limit is {limit}",
            self.receiver
        );
        ensure!(
            self.form == Form::Fast || self.ofdm_symbols <= MAX_LITERAL_SYMBOLS,
            "--form literal is too slow for --ofdm-symbols {}: the limit is {MAX_LITERAL_SYMBOLS}",
            self.ofdm_symbols
        );

        let soft_flags = ["feedback", "variance"];
        review.idle_without(&soft_flags, self.passes() > 1, "--iterations 2 or more");
        let mixes = self.precoder_size > 1 && self.channel != Channel::Awgn;
        let needs = "symbols that interfere: --precoder-size 2 or more, on a --channel that fades";
        review.idle_without(&soft_flags, mixes, needs);
        review.idle_without(
            &["llr-variance"],
            self.channel != Channel::Awgn,
            "a --channel that fades",
        );
        if self.passes() > 1 || searches {
            review.detector_ignores(&["iterations"]);
        }
        Ok(())
    }

    fn add_notes(&self, review: &mut Review) {
        let needs = "--ofdm-symbols 2 or more, as the channel holds still during one";
        review.idle_without(&["speed"], self.ofdm_symbols > 1, needs);
        if self.waveform == Waveform::Time {
            self.waveform.review(review, self.cyclic_prefix_samples, LAST_ECHO_SAMPLES);
        }
        review.decoder_takes(&["puncture", "modulation", "ofdm-symbols", "form"]);
        review.detector_ignores(&["feedback"]);
    }
}
