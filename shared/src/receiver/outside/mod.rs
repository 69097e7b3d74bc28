//! A link as a detector from outside sees it, in Rust or in another language.
//!
//! A link declares its signals once, with [`signals!`](crate::signals!). A detector in Rust gets
//! them as a struct for each frame, and one in Python as named [`Arrays`]. The test vectors of
//! `inspect` are those arrays for one frame.

mod arrays;
mod call;
mod numbers;
mod signals;
mod signs;
mod symbols;

pub use arrays::{Array, Arrays};
pub use call::{Call, Outside};
pub use numbers::{Entry, Number, Numbers};
pub use signals::{Batched, Signal, Word};
pub use symbols::{Plug, SymbolDetector};
