//! Table 1 from its formulas, and the codes that we chose.

use shared::Result;
use shared::coding::Distances;
use shared::parameters::Value;
use shared::report::{Content, Figure, Table};

use crate::Params;
use crate::parameters::best_generators;
use crate::transmitter::LEVELS;

/// Section III bounds the effective length of a trellis code with `memory` delay elements and
/// `inputs` data bits a step.
pub(crate) fn longest_effective_length(memory: u32, inputs: u32) -> u32 {
    memory / inputs + 1
}

/// The fewest states at which that bound allows full diversity on a channel of `taps` taps: for
/// Tarokh's QPSK code, which must span both antennas too, for 8PSK and for one rail of IQ-16QAM.
pub(crate) fn fewest_states(taps: u32) -> [u64; 3] {
    [(2, 2 * taps), (2, taps), (1, taps)].map(|(inputs, length)| 1 << (inputs * (length - 1)))
}

/// The distances of our code with so many `states`, for the levels ±1 and ±3.
pub(crate) fn distances(states: usize) -> Result<Distances> {
    Ok(Params { states, ..Params::default() }.trellis_code()?.distances(LEVELS))
}

pub(super) fn states_for_full_diversity() -> Figure {
    let header =
        ["Channel length L", "Tarokh QPSK, 4^{2L−1}", "8PSK, 4^{L−1}", "IQ-16QAM, 2^{L−1}"];
    let table = (2..=7).fold(Table::new(header), |table, taps| {
        table.row([u64::from(taps)].into_iter().chain(fewest_states(taps)))
    });
    let settings = "The fewest states for full diversity, at 2 bit/s/Hz on two transmit antennas";
    Figure::new("table1", "Complexity of SFT codes", settings, Content::Table(table))
}

pub(super) fn codes() -> Result<Figure> {
    let mut table = Table::new([
        "States",
        "Generators (octal)",
        "Effective length",
        "Least product of d² at that length",
        "Free d²",
    ]);
    for states in (1..=6).map(|memory| 1 << memory) {
        let found = distances(states)?;
        table = table.row([
            states.to_string(),
            best_generators(states).show().replace(',', ", "),
            found.effective_length.to_string(),
            found.product_distance.to_string(),
            found.free_distance_squared.to_string(),
        ]);
    }
    let settings = "Our generators, with Gray-labelled levels ±1 and ±3";
    Ok(Figure::new("table-codes", "The trellis code of one rail", settings, Content::Table(table)))
}
