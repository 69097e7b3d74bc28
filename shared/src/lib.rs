//! DSP and coding primitives, and the Monte-Carlo engine, on which the papers of ofdm-lab stand.
//!
//! Most primitives come twice: a plain `f64` function for one frame, which is the one to read,
//! and a vectorised one for a [`batch`] of 16 frames, which tests hold to the plain one.
//!
//! # Conventions
//! - An LLR is ln P(1)/P(0), and bit 1 maps to the positive side.
//! - Octal generators have the newest input in their top bit.
//! - CN(0, v) has total variance v.
//! - Detector passes, or iterations, count from 1.
//!
//! Whatever takes a user's numbers validates them and returns an [`Error`]. Functions on slices
//! panic if the lengths do not match their documentation, as indexing does.

pub mod baseline;
pub mod batch;
mod cells;
pub mod channel;
pub mod coding;
#[doc(hidden)]
pub mod equaliser;
mod error;
pub mod exit;
mod information;
#[doc(hidden)]
pub mod inspection;
mod link;
mod matrix;
pub mod modulation;
pub mod parameters;
#[doc(hidden)]
pub mod probe;
mod random;
pub mod report;
#[doc(hidden)]
pub mod simd;
pub mod simulation;
pub mod space_time;
#[doc(hidden)]
pub mod testing;
pub mod theory;
pub mod transforms;
pub mod turbo;

pub use error::{Error, Result};
pub use matrix::Matrix;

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
