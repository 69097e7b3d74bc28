//! The parameters, and which of them go together.

use shared::channel::{Conditions, Csi, Profile, Waveform};
use shared::coding::Puncturing;
use shared::modulation::{Labelling, Modulation};
use shared::parameters::{Form, Parameters, Range, Review};
use shared::space_time::Design;
use shared::{Result, ensure, from_db};

/// Most antennas on either side.
pub(crate) const MAX_ANTENNAS: usize = 4;
/// N_I/ρ overflows only for a ρ so small that no subcarrier is ever hit.
const MAX_TONE_POWER: f64 = 1e20;

shared::choices! {
    /// How symbols are laid on antennas and subcarriers.
    pub enum Scheme {
        /// The orthogonal code G3: four symbols on eight subcarriers of three antennas.
        G3 = "g3",
        /// Spatial multiplexing: a symbol on each subcarrier of each antenna.
        Sm = "sm",
    }
}

shared::choices! {
    /// The space-frequency detector.
    pub enum Receiver {
        /// Soft cancellation and MMSE combining, (8) to (13).
        Mmse = "mmse",
        /// The search over all blocks, (4) to (7).
        App = "app",
        /// Our bound: one pass in which all other bits are known.
        Genie = "genie",
    }
}

shared::choices! {
    /// Which of the decoder's LLRs the detector takes as its priors.
    pub enum Feedback {
        /// What the rest of the codeword says of a bit, as the turbo principle demands.
        Extrinsic = "extrinsic",
        /// That plus the decoder's input, so the detector gets its own output back.
        Posterior = "posterior",
    }
}

shared::choices! {
    /// The covariance of noise and interference that the detector assumes.
    pub enum Knowledge {
        /// N0 + r_b γ|g|², as in (4).
        Full = "full",
        /// N0 + r_b γ: where the tones are, but not how they fade.
        Hits = "hits",
        /// N0 + N_I on every subcarrier.
        Average = "average",
        /// N0.
        None = "none",
        /// Our addition, N0 I + r_b γ ggᴴ across the antennas, which nulls a common tone.
        Spatial = "spatial",
    }
}

shared::choices! {
    /// How often all channels are drawn afresh.
    pub enum Fading {
        /// For every OFDM symbol.
        PerSymbol = "per-symbol",
        /// Once a frame.
        PerFrame = "per-frame",
    }
}

shared::choices! {
    /// What has the energy Es = 1.
    pub enum Power {
        /// What all antennas together send on a subcarrier.
        Total = "total",
        /// What each antenna sends on a subcarrier.
        PerAntenna = "per-antenna",
        /// All copies of one data symbol.
        PerSymbol = "per-symbol",
    }
}

shared::choices! {
    /// Which of an OFDM symbol's N subcarriers the interferer hits.
    pub enum Hits {
        /// Any round(ρN) of them.
        Random = "random",
        /// A cyclic run of round(ρN).
        Contiguous = "contiguous",
        /// Each with probability ρ.
        Bernoulli = "bernoulli",
    }
}

shared::choices! {
    /// The distribution of a tone b.
    pub enum Tone {
        /// CN(0, r_b), which makes (4) exact.
        Gaussian = "gaussian",
        /// The modulus √r_b with a uniform phase.
        Constant = "constant",
    }
}

shared::choices! {
    /// How the tones at the receive antennas are related.
    pub enum ToneSource {
        /// Each antenna gets its own, as the diagonal covariance of (4) implies.
        Independent = "independent",
        /// All get the same, as from a real single source.
        Common = "common",
    }
}

shared::parameters! {
    /// The space-frequency coded OFDM link with its interferer.
    pub struct Params {
        /// The orthogonal code G3, or spatial multiplexing.
        #[flag("scheme", Range::Any)]
        #[name("Scheme", main)]
        scheme: Scheme = Scheme::G3,
        /// Transmit antennas. g3 needs 3.
        #[flag("tx", Range::Count(1, MAX_ANTENNAS))]
        #[name("Transmit antennas")]
        tx_antennas: usize = 3,
        /// Receive antennas.
        #[flag("rx", Range::Count(1, MAX_ANTENNAS))]
        #[name("Receive antennas")]
        rx_antennas: usize = 1,
        /// The constellation.
        #[flag("modulation", Range::Among(&["qpsk", "bpsk", "16qam"]))]
        #[name("Modulation")]
        modulation: Modulation = Modulation::Qpsk,
        /// Its labels; natural qpsk counts around the circle. The default is fitted to the paper's
        /// claims.
        #[flag("labelling", Range::Any)]
        #[name("Labelling")]
        labelling: Labelling = Labelling::Natural,
        /// The detector. app takes blocks of up to 12 bits; genie, ours, knows all other bits.
        #[flag("receiver", Range::Any)]
        #[name("Receiver", main)]
        receiver: Receiver = Receiver::Mmse,
        /// Passes of detector and decoder. genie makes one.
        #[flag("iterations", Range::Count(1, 100))]
        #[name("Passes", main)]
        iterations: usize = 5,
        /// The detector's priors: the decoder's extrinsic LLRs, or its a-posteriori ones, which
        /// include the detector's own last output.
        #[flag("feedback", Range::Any)]
        #[name("Feedback")]
        feedback: Feedback = Feedback::Extrinsic,
        /// What the detector knows of the interferer: hits and gains, hits alone, its mean power,
        /// or nothing. spatial, ours, also nulls it across antennas and needs a common tone source.
        #[flag("knowledge", Range::Any)]
        #[name("Knowledge of the interferer", main)]
        knowledge: Knowledge = Knowledge::Full,
        /// Es/N0, by default that of one subcarrier at one receive antenna (see --power). Code,
        /// tail and prefix are not charged for.
        #[flag("snr", Range::Decibels, keyed)]
        #[name("SNR (dB)", main)]
        snr_db: f64 = 10.0,
        /// Es over the interferer's power, averaged over all subcarriers.
        #[flag("sir", Range::Decibels, keyed)]
        #[name("SIR (dB)", main)]
        sir_db: f64 = -8.0,
        /// The share of the subcarriers on which the interferer spends that power. 0 turns it off.
        /// Random and contiguous hits round it to whole subcarriers, which may be none.
        #[flag("rho", Range::Fraction, keyed)]
        #[name("Share of subcarriers hit ρ", main)]
        rho: f64 = 0.75,
        /// Subcarriers of an OFDM symbol. g3 needs a multiple of 8.
        #[flag("subcarriers", Range::Count(1, 8192))]
        #[name("Subcarriers")]
        subcarriers: usize = 128,
        /// OFDM symbols in a frame, which is one codeword. The default is fitted to the paper's
        /// claims.
        #[flag("ofdm-symbols", Range::Count(1, 4096))]
        #[name("OFDM symbols in a frame")]
        ofdm_symbols: usize = 32,
        /// Taps of every channel, a sample apart.
        #[flag("taps", Range::Count(1, 256))]
        #[name("Channel taps")]
        taps: usize = 6,
        /// The taps over which their power falls by 1/e.
        #[flag("decay", Range::Positive(1e6))]
        #[name("Power decay (taps)")]
        decay_taps: f64 = 1.0,
        /// Whether the channels are drawn for every OFDM symbol or once a frame.
        #[flag("fading", Range::Any)]
        #[name("New channel")]
        fading: Fading = Fading::PerSymbol,
        /// What Es is the energy of: a subcarrier of all antennas, one of each, or a data symbol.
        #[flag("power", Range::Any)]
        #[name("Reference of E_{s}")]
        power: Power = Power::Total,
        /// The subcarriers hit: a random set, a cyclic run, or each by chance. They change with
        /// every OFDM symbol.
        #[flag("hits", Range::Any)]
        #[name("Pattern of hits")]
        hits: Hits = Hits::Random,
        /// Whether a tone is Gaussian or has a constant modulus.
        #[flag("tone", Range::Any)]
        #[name("Tone")]
        tone: Tone = Tone::Gaussian,
        /// Whether each receive antenna gets its own tone, or all the same.
        #[flag("tone-source", Range::Any)]
        #[name("Tone source")]
        tone_source: ToneSource = ToneSource::Independent,
        /// Whether a channel is one gain a subcarrier, or is simulated sample by sample.
        #[flag("waveform", Range::Any)]
        #[name("Waveform")]
        waveform: Waveform = Waveform::Frequency,
        /// Samples of the prefix in the time waveform, for signal and interferer alike.
        #[flag("cyclic-prefix", Range::Count(0, 1024))]
        #[name("Cyclic prefix (samples)")]
        cyclic_prefix_samples: usize = 7,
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
    /// The code matrix of the scheme.
    pub(crate) fn design(&self) -> Design {
        match self.scheme {
            Scheme::G3 => Design::g3(),
            Scheme::Sm => Design::multiplexing(self.tx_antennas),
        }
    }

    /// The mean powers of the taps of every channel.
    pub(crate) fn profile(&self) -> Result<Profile> {
        Profile::exponential(self.taps, self.decay_taps)
    }

    /// α², the energy of each entry of the code matrix.
    pub(crate) fn entry_energy(&self) -> f64 {
        let design = self.design();
        match self.power {
            Power::Total => 1.0 / design.antennas() as f64,
            Power::PerAntenna => 1.0,
            Power::PerSymbol => design.symbols() as f64 / design.entries().len() as f64,
        }
    }

    /// What all antennas together send on a subcarrier.
    pub(crate) fn carrier_energy(&self) -> f64 {
        self.entry_energy() * self.tx_antennas as f64
    }

    /// N0 for Es = 1. The paper's SNR charges for nothing: not the code rates, the tail or the
    /// prefix.
    pub fn noise_variance(&self) -> f64 {
        let data_bits = self.data_bits_per_symbol();
        self.conditions.noise_variance(data_bits).unwrap_or(from_db(-self.snr_db))
    }

    /// Es/Eb.
    pub(crate) fn data_bits_per_symbol(&self) -> f64 {
        let design = self.design();
        let coded_bits = (design.symbols() * self.modulation.bits()) as f64 / design.slots() as f64;
        coded_bits * self.puncturing.rate() / self.carrier_energy()
    }

    /// What the receiver knows of the gains.
    pub(crate) fn csi(&self) -> Csi {
        self.conditions.csi(self.noise_variance())
    }

    /// The noise that the receiver reckons with: N0, and what gets through the channel error.
    pub(crate) fn assumed_noise_variance(&self) -> f64 {
        self.noise_variance() + self.csi().error_variance() * self.carrier_energy()
    }

    /// N_I, the interferer's power averaged over all subcarriers.
    pub(crate) fn interference_power(&self) -> f64 {
        if self.rho == 0.0 { 0.0 } else { from_db(-self.sir_db) }
    }

    /// r_b = N_I/ρ, the power of one tone.
    pub(crate) fn tone_power(&self) -> f64 {
        if self.rho == 0.0 {
            0.0
        } else {
            (self.interference_power() / self.rho).min(MAX_TONE_POWER)
        }
    }

    /// The subcarriers of all OFDM symbols of a frame.
    pub(crate) fn slots(&self) -> usize {
        self.subcarriers * self.ofdm_symbols
    }

    /// The blocks of a frame.
    pub(crate) fn blocks(&self) -> usize {
        self.slots() / self.design().slots()
    }

    /// The data symbols of a frame.
    pub(crate) fn symbols(&self) -> usize {
        self.blocks() * self.design().symbols()
    }

    /// The coded bits of a frame.
    pub(crate) fn coded_bits(&self) -> usize {
        self.symbols() * self.modulation.bits()
    }

    /// The passes that the receiver makes.
    pub(crate) fn passes(&self) -> usize {
        if self.receiver == Receiver::Genie { 1 } else { self.iterations }
    }

    /// Checks the ranges and sizes, and that every flag that was changed can be honoured. Notes
    /// what runs all the same.
    pub(crate) fn examine(&self, review: &mut Review) -> Result<()> {
        self.check_ranges()?;
        Conditions::review_tested(review, "snr", true)?;
        let around = ["receiver", "iterations", "feedback", "form"];
        let is_own = review.runs_own_detector(&[], &around);
        review.own_detector_only("receiver", self.receiver != Receiver::Genie);
        review.signal_holds("knowledge");
        review.only_with(
            &["tx"],
            self.scheme == Scheme::Sm,
            "--scheme sm, as g3 has 3 antennas",
        )?;
        review.only_with(
            &["iterations"],
            self.passes() == self.iterations,
            "--receiver mmse or app",
        )?;
        let iterates = self.receiver != Receiver::Genie;
        review.only_with(&["feedback"], iterates, "--receiver mmse or app")?;
        review.only_with(&["cyclic-prefix"], self.waveform == Waveform::Time, "--waveform time")?;
        self.check_frame()?;
        self.add_idle_notes(review);
        if is_own {
            self.examine_detector(review)?;
        }
        let text = "--rho rounds to no subcarrier, so the interferer hits nothing";
        review.warn("rho", self.rho > 0.0 && !self.is_jammed(), text);
        self.waveform.review(review, self.cyclic_prefix_samples, self.taps - 1);
        review.decoder_takes(&[
            "puncture",
            "scheme",
            "tx",
            "modulation",
            "subcarriers",
            "ofdm-symbols",
            "form",
        ]);
        review.detector_ignores(&["iterations", "feedback"]);
        Ok(())
    }

    fn examine_detector(&self, review: &mut Review) -> Result<()> {
        ensure!(
            self.knowledge != Knowledge::Spatial || self.tone_source == ToneSource::Common,
            "--knowledge spatial needs --tone-source common: independent tones cannot be nulled"
        );
        self.add_assumption_notes(review);
        self.check_detector_work()
    }

    /// Whether any subcarrier is ever hit.
    pub(crate) fn is_jammed(&self) -> bool {
        let least = if self.hits == Hits::Bernoulli { 0.0 } else { 0.5 };
        self.rho > 0.0 && self.rho * self.subcarriers as f64 >= least
    }

    fn add_idle_notes(&self, review: &mut Review) {
        let needs = "an interferer: a --rho that comes to one subcarrier at least";
        review.idle_without(&["tone", "tone-source"], self.is_jammed(), needs);
        let is_felt = self.is_jammed() || (self.rho > 0.0 && self.knowledge == Knowledge::Average);
        review.idle_without(&["sir", "knowledge"], is_felt, needs);
        review.idle_without(&["hits"], self.rho > 0.0 && self.rho < 1.0, "a --rho between 0 and 1");
        review.idle_without(&["tone-source"], self.rx_antennas > 1, "--rx 2 or more");
        let has_labels = self.modulation != Modulation::Bpsk;
        review.idle_without(&["labelling"], has_labels, "--modulation qpsk or 16qam");
        review.idle_without(&["feedback"], self.iterations > 1, "--iterations 2 or more");
        review.idle_without(&["decay"], self.taps > 1, "--taps 2 or more");
        review.idle_without(&["fading"], self.ofdm_symbols > 1, "--ofdm-symbols 2 or more");
        review.idle_without(&["power"], self.tx_antennas > 1, "--tx 2 or more");
    }

    fn add_assumption_notes(&self, review: &mut Review) {
        review.warn(
            "form",
            self.form == Form::Fast && self.may_outrun_precision() && !self.affords_second_look(),
            "the receiver assumes an SNR of 55 dB at most, which on a nearly singular channel can \
             leave a false error floor: fewer --ofdm-symbols lift that limit",
        );
        review.warn(
            "form",
            self.limits_a_wrong_model(),
            "the receiver assumes an SNR of 55 dB at most in a block. As it also ignores some \
             interference, that can move a rate by a few per cent: --form literal has no such limit",
        );
        if !self.is_jammed() {
            return;
        }
        let mut assumes = |flag, applies, what: &str| {
            review.warn(flag, applies, &format!("the receiver assumes {what}"));
        };
        let knows = |knowledge| self.knowledge == knowledge;
        assumes(
            "knowledge",
            knows(Knowledge::None),
            "that there is no interferer (--knowledge none)",
        );
        assumes(
            "knowledge",
            knows(Knowledge::Average),
            "that the interferer is white noise (--knowledge average), but its tones fade and hop",
        );
        assumes(
            "knowledge",
            knows(Knowledge::Hits),
            "tones that do not fade (--knowledge hits), but they do",
        );
        assumes(
            "tone",
            self.tone == Tone::Constant,
            "Gaussian tones, but --tone constant sends others",
        );
        assumes(
            "tone-source",
            self.tone_source == ToneSource::Common
                && self.rx_antennas > 1
                && !knows(Knowledge::Spatial),
            "an independent tone at each antenna, but --tone-source common sends one to all: \
             --knowledge spatial knows that",
        );
    }
}
