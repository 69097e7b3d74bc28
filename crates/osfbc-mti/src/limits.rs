//! The sizes that must divide, and the limits on memory and time.

use shared::channel::Waveform;
use shared::parameters::Form;
use shared::{Result, ensure};

use crate::transmitter::code;
use crate::{Knowledge, Params, Receiver, Scheme};

/// Most bits of a block for the APP search.
pub(crate) const MAX_APP_BITS: usize = 12;
/// Within these limits, a thread needs less than a gigabyte.
const MAX_GAINS: usize = 1 << 21;
const MAX_CODED_BITS: usize = 1 << 19;
/// Within these limits, a batch ends in about a minute.
const MAX_ECHOES: u64 = 1 << 28;
const MAX_CANDIDATES: u64 = 1 << 32;
const MAX_LITERAL_CANDIDATES: u64 = 1 << 21;
const MAX_LITERAL_FILTERS: u64 = 1 << 18;
/// The same for one frame, which a fast form now and then hands to the literal one.
const MAX_SECOND_LOOK_CANDIDATES: u64 = 1 << 23;
/// The most that the fast forms let the SNR of a whole block be, which is the trace of its A. In
/// single precision larger terms would swallow those of the hit subcarriers, and turn rounding
/// into certainty.
pub(crate) const MAX_BLOCK_SNR: f32 = 3e5;
/// In more noise than this, no block of multiplexed symbols reaches the fast forms' limit on the SNR.
const LIMIT_SHOWS_NOISE: f64 = 3e-4;

impl Params {
    pub(crate) fn check_frame(&self) -> Result<()> {
        let (subcarriers, block) = (self.subcarriers, self.design().slots());
        ensure!(
            subcarriers.is_multiple_of(block),
            "--subcarriers {subcarriers} must be a multiple of {block}, the length of a {} block",
            self.scheme
        );
        let (bits, tail) = (self.coded_bits(), 2 * code()?.memory());
        ensure!(
            bits.is_multiple_of(2) && bits > tail && bits <= MAX_CODED_BITS,
            "--subcarriers and --ofdm-symbols give a frame of {bits} coded bits: the code needs an \
             even number above the {tail} of its tail, and the limit is {MAX_CODED_BITS}"
        );
        let gains = self.slots() * self.links();
        ensure!(
            gains <= MAX_GAINS,
            "a frame would hold {gains} channel gains, --subcarriers × --ofdm-symbols × --rx × \
             (--tx + 1): the limit is {MAX_GAINS}"
        );
        let samples = (self.subcarriers + self.cyclic_prefix_samples) * self.ofdm_symbols;
        let echoes = samples as u64 * (self.links() * self.taps) as u64;
        ensure!(
            self.waveform == Waveform::Frequency || echoes <= MAX_ECHOES,
            "--waveform time would add up {echoes} echoes a frame, one for each sample, link and \
             tap: the limit is {MAX_ECHOES}"
        );
        Ok(())
    }

    pub(crate) fn check_detector_work(&self) -> Result<()> {
        let bits = self.design().symbols() * self.modulation.bits();
        ensure!(
            self.receiver != Receiver::App || bits <= MAX_APP_BITS,
            "--receiver app tries every block, and this --scheme and --modulation put {bits} bits \
             in one: the limit is {MAX_APP_BITS}"
        );
        let candidates = self.candidates();
        let filters = (self.symbols() * self.passes() * self.rx_antennas) as u64;
        let (work, unit, limit) = match (self.receiver, self.form) {
            (Receiver::App, Form::Literal) => {
                (candidates, "candidate blocks", MAX_LITERAL_CANDIDATES)
            }
            (Receiver::App, _) => (candidates, "candidate blocks", MAX_CANDIDATES),
            (_, Form::Literal) => (filters, "symbols times receive antennas", MAX_LITERAL_FILTERS),
            _ => return Ok(()),
        };
        ensure!(
            work <= limit,
            "--receiver {} in --form {} is too slow for {work} {unit} in the passes of a frame: the \
             limit is {limit}, so lower --ofdm-symbols or --iterations",
            self.receiver,
            self.form
        );
        Ok(())
    }

    /// Whether the fast forms' limit on the SNR can cost frames. An orthogonal code is never nearly
    /// singular, and MMSE with too few antennas has a far higher floor of its own.
    pub(crate) fn may_outrun_precision(&self) -> bool {
        self.scheme == Scheme::Sm
            && self.assumed_noise_variance() < LIMIT_SHOWS_NOISE
            && (self.receiver != Receiver::Mmse || self.tx_antennas <= self.rx_antennas)
    }

    /// Whether the fast forms reach their limit on the SNR, and the noise that they then assume is
    /// not all that disturbs a clean subcarrier. The errors then depend on how they weigh it.
    pub(crate) fn limits_a_wrong_model(&self) -> bool {
        let ignores_tones = self.knowledge == Knowledge::None && self.is_jammed();
        let leaks = self.waveform == Waveform::Time && self.cyclic_prefix_samples + 1 < self.taps;
        // Few blocks get more than three times the mean.
        self.form == Form::Fast && self.reaches_snr_limit(3.0) && (ignores_tones || leaks)
    }

    /// Whether the SNR of a block is over the limit if it gets so many `times` the mean signal.
    pub(crate) fn reaches_snr_limit(&self, times: f64) -> bool {
        let mean = self.carrier_energy() * (self.design().slots() * self.rx_antennas) as f64;
        times * mean / self.assumed_noise_variance() > MAX_BLOCK_SNR.into()
    }

    /// Whether the literal form takes no more than seconds for such a frame.
    pub(crate) fn affords_second_look(&self) -> bool {
        self.receiver != Receiver::App || self.candidates() <= MAX_SECOND_LOOK_CANDIDATES
    }

    /// The blocks that the APP search tries in all passes of a frame.
    fn candidates(&self) -> u64 {
        ((self.blocks() * self.passes()) as u64)
            << (self.design().symbols() * self.modulation.bits())
    }

    /// The channels, the interferer's included.
    fn links(&self) -> usize {
        (self.tx_antennas + 1) * self.rx_antennas
    }
}
