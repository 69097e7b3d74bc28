//! Closed forms and bounds that simulations are held to. Signal-to-noise ratios here are linear.

mod error_rates;
mod information;
mod transfer;

pub use error_rates::{Diversity, gray_ber, gray_ber_given, q_function, union_bound};
pub use information::{capacity, j_function, j_inverse};
pub use transfer::{mean_error, transfer_bound};
