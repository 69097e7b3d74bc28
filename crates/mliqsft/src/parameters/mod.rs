//! The parameters, and which of them go together.

mod choices;

pub use choices::{
    Feedback, Interleaving, Norm, Nulling, Ordering, Receiver, Scheme, Stbc, Weighting,
};

use shared::channel::{Conditions, Csi, Waveform};
use shared::coding::{ConvolutionalCode, Octal, Termination};
use shared::modulation::Modulation;
use shared::parameters::{Form, Parameters, Range, Review, Value};
use shared::space_time::Design;
use shared::{Result, ensure, from_db};

/// Most layers.
pub(crate) const MAX_LAYERS: usize = 8;
/// Most layers × subcarriers × iterations at which a literal batch still ends within a minute.
const MAX_LITERAL_WORK: usize = 32_768;
/// The schemes that have layers, in a message.
const LAYERED_SCHEMES: &str = "--scheme mliqsft, mlstbc or vblast";

shared::parameters! {
    /// The multi-layered MIMO-OFDM link. A frame is two OFDM symbols on one draw of the channel.
    pub struct Params {
        /// The paper's coded layers, or one of their three uncoded rivals.
        #[flag("scheme", Range::Any)]
        #[name("Scheme", main)]
        scheme: Scheme = Scheme::Mliqsft,
        /// How the layers are separated. genie is perfect cancellation; soft-pic, ours, needs the
        /// scheme mliqsft.
        #[flag("receiver", Range::Any)]
        #[name("Receiver", main)]
        receiver: Receiver = Receiver::Serial,
        /// Which layer the serial receiver takes next. per-carrier is the paper's hard detection.
        #[flag("ordering", Range::Any)]
        #[name("Layer ordering", main)]
        ordering: Ordering = Ordering::None,
        /// Whether the ordering goes by the Frobenius norms before or after nulling.
        #[flag("norm", Range::Any)]
        #[name("Norm for the ordering")]
        norm: Norm = Norm::Post,
        /// By how many dB each layer is weaker than the one before. The paper's allocation is 3.
        #[flag("power-step", Range::Between(-10.0, 10.0))]
        #[name("Power step (dB)", main)]
        power_step_db: f64 = 0.0,
        /// Passes of the receivers parallel and soft-pic, the nulling first one included.
        #[flag("iterations", Range::Count(1, 100))]
        #[name("Passes", main)]
        iterations: usize = 1,
        /// K, the layers. Each has two transmit antennas, or one in vblast.
        #[flag("layers", Range::Count(1, MAX_LAYERS))]
        #[name("Layers K", main)]
        layers: usize = 4,
        /// Receive antennas. Nulling needs one for each layer.
        #[flag("rx", Range::Count(1, 8))]
        #[name("Receive antennas")]
        receive_antennas: usize = 4,
        /// L, the Rayleigh taps of equal power in each link.
        #[flag("taps", Range::Count(1, 16))]
        #[name("Channel taps L")]
        taps: usize = 4,
        /// Carriers of an OFDM symbol, and steps of a codeword.
        #[flag("subcarriers", Range::Count(8, 256))]
        #[name("Subcarriers")]
        subcarriers: usize = 64,
        /// States of the trellis code on each of the I and Q rails.
        #[flag("states", Range::PowerOfTwo(2, 64))]
        #[name("Trellis states")]
        states: usize = 8,
        /// The code's generators, as wide as its states need. auto is the best pair: 13,17 at 8.
        #[flag("generators", Range::Any)]
        #[name("Generators (octal)")]
        generators: Option<[Octal; 2]> = None,
        /// Whether a tail of zeros ends each codeword.
        #[flag("termination", Range::Any)]
        #[name("Termination")]
        termination: Termination = Termination::Zero,
        /// The weight of a carrier in Viterbi's metric: its norm, 1, or its norm squared.
        #[flag("weighting", Range::Any)]
        #[name("Carrier weighting")]
        weighting: Weighting = Weighting::Csi,
        /// How the steps of a codeword are spread over the carriers. random is drawn for each
        /// layer, once for the 16 frames of a batch.
        #[flag("interleaver", Range::Any)]
        #[name("Interleaver")]
        interleaver: Interleaving = Interleaving::Block,
        /// The block interleaver's depth, a divisor of the subcarriers.
        #[flag("interleaver-depth", Range::Count(1, 256))]
        #[name("Interleaver depth")]
        interleaver_depth: usize = 4,
        /// The Gray-labelled constellation of the uncoded schemes.
        #[flag("modulation", Range::Any)]
        #[name("Modulation")]
        modulation: Modulation = Modulation::Qpsk,
        /// The design of the scheme stbc: g4 has rate 1/2, h4 rate 3/4.
        #[flag("stbc", Range::Any)]
        #[name("Space-time block code")]
        stbc: Stbc = Stbc::G4,
        /// Zero forcing as in the paper, or our MMSE filter. soft-pic uses MMSE whatever this says.
        #[flag("nulling", Range::Any)]
        #[name("Nulling filter")]
        nulling: Nulling = Nulling::Zf,
        /// The decoder's probabilities that make the soft symbols of soft-pic.
        #[flag("feedback", Range::Any)]
        #[name("Feedback")]
        feedback: Feedback = Feedback::Extrinsic,
        /// Mean signal-to-noise ratio at a receive antenna, all layers together.
        #[flag("snr", Range::Decibels, keyed)]
        #[name("SNR (dB)", main)]
        snr_db: f64 = 10.0,
        /// Whether each link is one gain a carrier, or is simulated sample by sample.
        #[flag("waveform", Range::Any)]
        #[name("Waveform")]
        waveform: Waveform = Waveform::Frequency,
        /// Samples of the prefix in the time waveform. With fewer than taps - 1, the echoes cause
        /// interference that no receiver here allows for.
        #[flag("cyclic-prefix", Range::Count(0, 256))]
        #[name("Cyclic prefix (samples)")]
        cyclic_prefix_samples: usize = 16,
        /// The vectorised receiver, or the paper's equations in double precision.
        #[flag("form", Range::Any)]
        #[name("Implementation")]
        form: Form = Form::Fast,
        ..conditions: Conditions,
    }
}

/// Our generators for 2 to 64 `states`: by effective length first, then product distance, then
/// free distance, no pair is better.
pub(crate) fn best_generators(states: usize) -> [Octal; 2] {
    let pairs = [[0o3, 0o1], [0o7, 0o5], [0o13, 0o17], [0o23, 0o35], [0o45, 0o77], [0o137, 0o155]];
    pairs[states.ilog2() as usize - 1].map(Octal)
}

impl Params {
    /// N0, when all antennas together send energy 1 on each carrier in each slot. The paper's SNR
    /// charges for neither rate, tail nor prefix.
    pub fn noise_variance(&self) -> f64 {
        let data_bits = self.data_bits_per_symbol();
        self.conditions.noise_variance(data_bits).unwrap_or(1.0 / from_db(self.snr_db))
    }

    /// Es/Eb.
    pub(crate) fn data_bits_per_symbol(&self) -> f64 {
        let (bits, design) = (self.modulation.bits(), self.design());
        match self.scheme {
            Scheme::Mliqsft => (2 * self.layers) as f64,
            Scheme::Mlstbc | Scheme::Vblast => (bits * self.layers) as f64,
            Scheme::Stbc => (bits * design.symbols()) as f64 / design.slots() as f64,
        }
    }

    /// What the receiver knows of the gains.
    pub(crate) fn csi(&self) -> Csi {
        self.conditions.csi(self.noise_variance())
    }

    /// The noise that the receiver reckons with: N0, and what gets through the channel error.
    pub(crate) fn assumed_noise_variance(&self) -> f64 {
        self.noise_variance() + self.csi().error_variance()
    }

    /// The design of the scheme stbc.
    pub(crate) fn design(&self) -> Design {
        if self.stbc == Stbc::G4 { Design::g4() } else { Design::h4() }
    }

    pub(crate) fn is_coded(&self) -> bool {
        self.scheme == Scheme::Mliqsft
    }

    /// The layers that the receiver has to separate.
    pub(crate) fn layer_count(&self) -> usize {
        if self.scheme == Scheme::Stbc { 1 } else { self.layers }
    }

    /// What the nulling filter adds to the diagonal of HᴴH: N0 for MMSE, 0 for zero forcing.
    pub(crate) fn loading(&self) -> f64 {
        if self.nulling == Nulling::Mmse { self.assumed_noise_variance() } else { 0.0 }
    }

    /// The code of one rail.
    pub(crate) fn trellis_code(&self) -> Result<ConvolutionalCode> {
        let generators = self.generators.unwrap_or(best_generators(self.states));
        let (widest, wanted) = (generators[0].0 | generators[1].0, self.states as u32);
        ensure!(
            widest / 2 < wanted,
            "--generators {} are too wide for --states {wanted}: the most is {:o} in octal",
            generators.show(),
            2 * wanted - 1
        );
        ensure!(
            generators.map(|generator| generator.0) != [1, 1],
            "--generators 1,1 have no memory: for --states {wanted} the wider one must be \
             {wanted:o} to {:o} in octal",
            2 * wanted - 1
        );
        let code = ConvolutionalCode::feed_forward(generators[0].0, generators[1].0)?;
        ensure!(
            code.states() == self.states,
            "--generators {} are too narrow for --states {wanted}: they need --states {}",
            generators.show(),
            code.states()
        );
        Ok(code)
    }

    /// Checks the ranges and sizes, and that every flag that was changed can be honoured. Notes
    /// what runs all the same.
    pub(crate) fn examine(&self, review: &mut Review) -> Result<()> {
        self.check_ranges()?;
        Conditions::review_tested(review, "snr", true)?;
        let own = ["ordering", "norm", "nulling", "feedback", "form"];
        let is_own = review.runs_own_detector(&own, &["receiver", "iterations", "weighting"]);
        self.check_scheme(review)?;
        if is_own {
            self.check_detector(review)?;
            self.add_detector_notes(review);
        }
        // Around a detector from outside runs the loop of the parallel receiver.
        let names_loop = self.receiver == Receiver::Parallel && self.iterations > 1;
        review.own_detector_only("receiver", !names_loop && self.receiver != Receiver::Genie);
        self.add_notes(review);
        Ok(())
    }

    fn check_scheme(&self, review: &mut Review) -> Result<()> {
        let (coded, layered) = (self.is_coded(), self.scheme != Scheme::Stbc);
        let code_flags = ["states", "termination", "weighting", "interleaver", "interleaver-depth"];
        review.only_with(&code_flags, coded, "--scheme mliqsft")?;
        let as_auto = self.generators == Some(best_generators(self.states));
        review.only_with(&["generators"], coded || as_auto, "--scheme mliqsft")?;
        review.only_with(&["modulation"], !coded, "--scheme mlstbc, vblast or stbc")?;
        review.only_with(&["stbc"], !layered, "--scheme stbc")?;

        review.only_with(&["power-step", "waveform"], layered, LAYERED_SCHEMES)?;
        review.only_with(&["layers"], self.layers == self.layer_count(), LAYERED_SCHEMES)?;
        review.only_with(&["power-step"], self.layers > 1, "--layers 2 or more")?;
        review.only_with(&["cyclic-prefix"], self.waveform == Waveform::Time, "--waveform time")?;

        let block = self.interleaver == Interleaving::Block;
        review.only_with(&["interleaver-depth"], block, "--interleaver block")?;
        ensure!(
            !(coded && block) || self.subcarriers.is_multiple_of(self.interleaver_depth),
            "--interleaver-depth {} does not divide --subcarriers {}: it must be a divisor",
            self.interleaver_depth,
            self.subcarriers
        );
        self.trellis_code().map(drop)
    }

    fn check_detector(&self, review: &mut Review) -> Result<()> {
        let layer_flags = ["receiver", "ordering", "nulling"];
        review.only_with(&layer_flags, self.scheme != Scheme::Stbc, LAYERED_SCHEMES)?;
        let is = |receiver| self.receiver == receiver;
        let (soft, genie) = (is(Receiver::SoftPic), is(Receiver::Genie));
        ensure!(
            !soft || self.is_coded(),
            "--receiver soft-pic learns from the trellis code, so it needs --scheme mliqsft"
        );
        review.only_with(&["ordering"], is(Receiver::Serial), "--receiver serial")?;
        let ordered = self.ordering != Ordering::None;
        review.only_with(&["norm"], ordered, "--ordering max-min, max-average or per-carrier")?;
        let iterates = soft || is(Receiver::Parallel);
        review.only_with(&["iterations"], iterates, "--receiver parallel or soft-pic")?;
        review.only_with(&["nulling"], !genie, "--receiver serial or parallel")?;
        review.only_with(&["weighting"], !soft, "--receiver serial, parallel or genie")?;
        review.only_with(&["feedback"], soft, "--receiver soft-pic")?;
        let (layers, antennas) = (self.layer_count(), self.receive_antennas);
        ensure!(
            genie || layers <= antennas,
            "--layers {layers} is more than --rx {antennas} can null: each layer needs a receive \
             antenna, unless the receiver is genie"
        );
        let work = layers * self.subcarriers * self.iterations;
        ensure!(
            self.form == Form::Fast || work <= MAX_LITERAL_WORK,
            "--form literal is too slow here: layers × subcarriers × iterations is {work}, and \
             the limit is {MAX_LITERAL_WORK}"
        );
        Ok(())
    }

    fn add_detector_notes(&self, review: &mut Review) {
        let needs = "--receiver serial or parallel, as soft-pic always takes the MMSE filter";
        review.idle_without(&["nulling"], self.receiver != Receiver::SoftPic, needs);
        review.idle_without(&["feedback"], self.iterations > 1, "--iterations 2 or more");
        review.warn(
            "receiver",
            self.receiver == Receiver::Parallel && self.iterations == 1 && self.layer_count() > 1,
            "--receiver parallel only nulls in its first pass: give --iterations 2 or more to \
             cancel",
        );
        let layer_flags = ["nulling", "norm", "feedback"];
        review.idle_without(&layer_flags, self.layer_count() > 1, "--layers 2 or more");
        // Nulling one other layer takes the same share from both norms of a carrier.
        let by_carrier = self.ordering == Ordering::PerCarrier || self.taps == 1;
        review.idle_without(&["norm"], self.layers > 2 || !by_carrier, "--layers 3 or more");
        let slices = self.ordering == Ordering::PerCarrier && self.is_coded();
        review.idle_without(&["ordering"], self.layer_count() > 1 || slices, "--layers 2 or more");
        let needs = "carriers that differ: --taps 2 or more";
        review.idle_without(&["weighting"], self.taps > 1, needs);
    }

    fn add_notes(&self, review: &mut Review) {
        review.idle_without(&["generators"], self.is_coded(), "--scheme mliqsft");
        review.warn(
            "weighting",
            self.weighting != Weighting::Csi && self.taps > 1,
            "the receiver assumes other reliabilities than the carriers have: only --weighting csi \
             is maximum likelihood",
        );
        self.waveform.review(review, self.cyclic_prefix_samples, self.taps - 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn generators_without_memory_are_told_the_range_for_their_states() {
        let params = Params { generators: Some([Octal(1); 2]), ..Params::default() };
        let message = params.examine(&mut Review::new(&params)).unwrap_err().to_string();
        assert!(message.contains("--states 8 the wider one must be 10 to 17"), "{message}");
    }
}
