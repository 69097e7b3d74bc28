//! The diversity of a coded layer: the rank of the map from its taps to the gains that tell two
//! codewords apart.

use shared::simulation::Random;
use shared::{Complex, Matrix, Result};

use super::{events, pivots};
use crate::Params;
use crate::detectors::null_space;
use crate::transmitter::interleaver;

/// The least rank, when so many other layers are `nulled` and the rest are cancelled. It is taken
/// over the error events on the fewest carriers, at every place in the codeword: more carriers
/// cannot lower it. `params` are those of the scheme mliqsft, with a tail.
pub(crate) fn diversity(params: &Params, nulled: usize) -> Result<usize> {
    let (code, n) = (params.trellis_code()?, params.subcarriers);
    let mut random = Random::from_seed(1);
    // Almost every draw of the other layers' taps gives the same rank.
    let size = 2 * params.receive_antennas * params.taps;
    let others = Matrix::from_fn(size, nulled, |_, _| random.gaussian(1.0));
    let carriers = interleaver(params)?.deinterleaved(&Vec::from_iter(0..n));
    let forms = Vec::from_iter(carriers.iter().map(|&carrier| norm_form(params, carrier, &others)));

    let mut events = events::cheapest(&code, |_| 1.0).peekable();
    let fewest = events.peek().map(|event| event.differences.len());
    let mut least = size;
    for event in events.take_while(|event| Some(event.differences.len()) == fewest) {
        for start in 0..(n + 1).saturating_sub(event.steps) {
            let term = |&(step, d2): &(usize, f64)| &forms[start + step] * d2;
            let sum = event.differences.iter().map(term).reduce(|sum, term| sum + term);
            let mut entries = sum.expect("an event has a difference").to_vec();
            least = least.min(pivots(&mut entries, size).filter(|&pivot| pivot > 0.0).count());
        }
    }
    Ok(least)
}

/// The matrix A with which a layer's norm after nulling is g = tᴴ A t on this `carrier`. For each
/// receive antenna, t holds the taps from the first antenna and the conjugated ones from the
/// second. Each column of `others` holds those of a layer that is nulled.
fn norm_form(params: &Params, carrier: usize, others: &Matrix) -> Matrix {
    let (rows, taps) = (2 * params.receive_antennas, params.taps);
    // From t to the first column of the layer's channel in (7): h₁ and h₂* of each antenna.
    let to_gains = Matrix::from_fn(rows, rows * taps, |row, tap| {
        let phase =
            if tap / taps == row { params.phase(carrier, tap % taps) } else { Complex::ZERO };
        if row % 2 == 0 { phase } else { phase.conj() }
    });
    if others.columns() == 0 {
        return to_gains.adjoint() * to_gains;
    }
    let first = &to_gains * others;
    let interferers = Matrix::from_fn(rows, 2 * others.columns(), |row, column| {
        let partner = first[(row ^ 1, column / 2)].conj();
        match (column % 2, row % 2) {
            (0, _) => first[(row, column / 2)],
            (_, 0) => partner,
            _ => -partner,
        }
    });
    let left = null_space(&interferers).adjoint() * to_gains; // (10)
    left.adjoint() * left
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Interleaving;

    #[test]
    fn the_rank_is_the_antennas_that_are_left_times_the_fewer_of_taps_and_effective_length() {
        for (states, taps, nulled, interleaver, expected) in [
            (8, 4, 0, Interleaving::Block, 2 * 3 * 4),
            (8, 4, 0, Interleaving::None, 2 * 3 * 4),
            (8, 4, 2, Interleaving::Block, 2 * 4),
            (4, 4, 1, Interleaving::Block, 2 * 2 * 3),
            (8, 6, 0, Interleaving::Block, 2 * 3 * 4),
            (8, 2, 0, Interleaving::Block, 2 * 3 * 2),
            (8, 1, 2, Interleaving::Block, 2),
        ] {
            let sizes = Params { receive_antennas: 3, subcarriers: 16, ..Params::default() };
            let params = Params { states, taps, interleaver, ..sizes };
            assert_eq!(diversity(&params, nulled), Ok(expected), "{params:?}, {nulled} nulled");
        }
    }

    #[test]
    fn a_longer_code_wins_back_what_nulling_took_as_the_null_space_differs_between_carriers() {
        let params = Params { taps: 2, ..Params::default() };
        assert_eq!(diversity(&params, 3), Ok(8));
    }
}
