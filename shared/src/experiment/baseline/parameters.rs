//! The baseline's parameters.

use crate::channel::{Conditions, Csi};
use crate::coding::{ConvolutionalCode, Octal, Puncturing};
use crate::modulation::Modulation;
use crate::parameters::{Form, Range, Value};
use crate::{Result, from_db};

/// The channel code, as typed: `none`, `23,35` or `rsc:23,33`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Code {
    /// No code.
    None,
    /// A feed-forward code with these generators.
    FeedForward([Octal; 2]),
    /// A recursive systematic code with this feedback and forward polynomial.
    Recursive([Octal; 2]),
}

impl Code {
    pub(super) fn build(self) -> Result<Option<ConvolutionalCode>> {
        match self {
            Self::None => Ok(None),
            Self::FeedForward([first, second]) => {
                ConvolutionalCode::feed_forward(first.0, second.0).map(Some)
            }
            Self::Recursive([feedback, forward]) => {
                ConvolutionalCode::recursive(feedback.0, forward.0).map(Some)
            }
        }
    }
}

impl Value for Code {
    fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        match text.strip_prefix("rsc:") {
            Some(pair) => Value::parse(pair).map(Self::Recursive),
            None if text == "none" => Some(Self::None),
            None => Value::parse(&text).map(Self::FeedForward),
        }
    }

    fn show(&self) -> String {
        match self {
            Self::None => "none".into(),
            Self::FeedForward(pair) => pair.show(),
            Self::Recursive(pair) => format!("rsc:{}", pair.show()),
        }
    }

    fn syntax() -> &'static str {
        "none, or two octal numbers (digits 0 to 7, up to 777) as 23,35 or rsc:23,33"
    }
}

crate::choices! {
    /// The gain of each symbol.
    pub enum Channel {
        /// Always 1.
        Awgn = "awgn",
        /// An independent CN(0, 1) draw.
        Rayleigh = "rayleigh",
    }
}

crate::parameters! {
    /// The baseline link.
    pub struct Params {
        /// The terminated rate-1/2 code. After rsc: the feedback polynomial comes first.
        #[flag("code", Range::Any)]
        #[name("Code", main)]
        code: Code = Code::FeedForward([Octal(0o23), Octal(0o35)]),
        /// Which coded bits are sent: the pattern repeats over them in the encoder's order, and 1
        /// keeps a bit. With 111001 the rate is 3/4.
        #[flag("puncture", Range::Any)]
        #[name("Puncturing pattern")]
        puncturing: Puncturing = Puncturing::NONE,
        /// Data bits in a frame.
        #[flag("info-bits", Range::Count(1, 1 << 20))]
        #[name("Data bits in a frame")]
        info_bits: usize = 1024,
        /// The Gray-labelled constellation.
        #[flag("modulation", Range::Any)]
        #[name("Modulation", main)]
        modulation: Modulation = Modulation::Qpsk,
        /// No fading, or independent fading of each symbol.
        #[flag("channel", Range::Any)]
        #[name("Channel", main)]
        channel: Channel = Channel::Awgn,
        /// Energy of a data bit over the noise density. The tail is not charged for.
        #[flag("ebn0", Range::Decibels, keyed)]
        #[name("E_{b}/N_{0} (dB)", main)]
        ebn0_db: f64 = 4.0,
        /// The vectorised receiver, or the plain one in double precision.
        #[flag("form", Range::Any)]
        #[name("Implementation")]
        form: Form = Form::Fast,
        ..conditions: Conditions,
    }
}

impl Params {
    /// N0 for symbols of energy 1. It charges for the punctured code's nominal rate, not for its
    /// tail.
    pub fn noise_variance(&self) -> f64 {
        let data_bits = self.data_bits_per_symbol();
        let own = 1.0 / (data_bits * from_db(self.ebn0_db));
        self.conditions.noise_variance(data_bits).unwrap_or(own)
    }

    /// Es/Eb.
    pub(crate) fn data_bits_per_symbol(&self) -> f64 {
        let rate = if self.code == Code::None { 1.0 } else { self.puncturing.rate() };
        rate * self.modulation.bits() as f64
    }

    /// What the receiver knows of the gains.
    pub(super) fn csi(&self) -> Csi {
        self.conditions.csi(self.noise_variance())
    }
}
