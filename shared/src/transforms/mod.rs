//! The Walsh-Hadamard transform and the OFDM modem.

mod hadamard;
mod ofdm;

pub use hadamard::hadamard;
#[doc(hidden)]
pub use hadamard::hadamard_lanes;
pub use ofdm::Ofdm;
