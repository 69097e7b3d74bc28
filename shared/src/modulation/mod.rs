//! Constellations, with their soft mapper and demapper.

mod batch;
mod constellation;
mod plain;

pub use batch::{Observation, SoftSymbols};
pub use constellation::{Constellation, Labelling, Modulation};
pub use plain::{Demapping, SoftSymbol};
