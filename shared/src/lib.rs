#![doc = include_str!("tour.md")]

mod error;
mod experiment;
mod kernels;
mod primitives;
mod receiver;

pub use error::{Error, Result};
pub use experiment::{baseline, exit, parameters, report, simulation};
use experiment::{cells, information, link};
#[doc(hidden)]
pub use experiment::{frames, inspection, spreading, testing};
pub use kernels::batch;
#[doc(hidden)]
pub use kernels::simd;
#[doc(hidden)]
pub use primitives::halt;
pub use primitives::matrix::Matrix;
pub use primitives::{space_time, theory};
#[doc(hidden)]
pub use receiver::outside;
pub use receiver::{probe, turbo};

// Each of these modules puts a topic's primitives beside their batch forms.

/// Noise, fading and multipath.
///
/// | | One frame | A [`batch`] |
/// |---|---|---|
/// | Noise | [`awgn`](channel::awgn) | [`add_gaussians`](simulation::Random::add_gaussians) |
/// | Flat fading | [`rayleigh`](channel::rayleigh), [`fade`](channel::fade) | [`gaussians`](simulation::Random::gaussians), [`multiply`](channel::multiply) |
/// | Multipath | [`Profile::draw`](channel::Profile::draw), [`convolve`](channel::convolve) | [`TapLine`](channel::TapLine) |
/// | Channel estimate | [`Csi::estimates`](channel::Csi::estimates) | [`Csi::estimate`](channel::Csi::estimate) |
pub mod channel {
    pub use crate::experiment::conditions::Conditions;
    pub use crate::kernels::channel::*;
    pub use crate::primitives::channel::*;
}

/// Rate-1/2 convolutional codes, their decoders, and interleavers.
///
/// For one frame: [`ConvolutionalCode`](coding::ConvolutionalCode),
/// [`Interleaver`](coding::Interleaver), [`bcjr_bits`](coding::bcjr_bits) and
/// [`viterbi`](coding::viterbi). For a [`batch`]: [`Bcjr`](coding::Bcjr) and
/// [`Viterbi`](coding::Viterbi).
///
/// Each trellis step sends two coded bits `c0 c1`, together called its *label*, `2 c0 + c1`.
/// The decoders take a log-likelihood for each of the four labels, so that they serve
/// trellis-coded modulation too; `bcjr_bits` and `Bcjr::decode` take one LLR a bit.
pub mod coding {
    pub use crate::kernels::bcjr::{Bcjr, CodedOutput};
    pub use crate::kernels::viterbi::Viterbi;
    pub use crate::primitives::coding::*;
}

/// The linear MMSE filter with soft interference cancellation, which iterative receivers build on.
pub mod equaliser {
    #[doc(hidden)]
    pub use crate::kernels::equaliser::{
        Element, Entry, SoftMmse, WalshMap, invert, nulling, soft_mmse_small, walsh,
    };
    pub use crate::primitives::equaliser::{Equalised, soft_mmse};
}

/// Constellations, with their soft mapper and demapper.
pub mod modulation {
    pub use crate::kernels::modulation::{Observation, SoftSymbols};
    pub use crate::primitives::modulation::*;
}

/// The Walsh-Hadamard and Fourier transforms, and the OFDM modem.
pub mod transforms {
    #[doc(hidden)]
    pub use crate::kernels::{fourier::FourierLanes, hadamard::hadamard_lanes};
    pub use crate::primitives::transforms::*;
}

/// A complex number in double precision.
pub type Complex = num_complex::Complex64;

/// The power ratio of so many decibels.
///
/// ```
/// assert_eq!(shared::from_db(20.0), 100.0);
/// ```
pub fn from_db(decibels: f64) -> f64 {
    libm::pow(10.0, decibels / 10.0)
}
