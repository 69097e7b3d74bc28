//! The Walsh-Hadamard and Fourier transforms, and the OFDM modem.

mod fourier;
mod hadamard;
mod ofdm;

#[doc(hidden)]
pub use fourier::FourierLanes;
pub use hadamard::hadamard;
#[doc(hidden)]
pub use hadamard::hadamard_lanes;
pub use ofdm::Ofdm;
