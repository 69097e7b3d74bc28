//! The channel code, the constellation and the space-frequency code of Section 2.

use shared::Result;
use shared::coding::ConvolutionalCode;
use shared::modulation::{Constellation, Labelling, Modulation};
use shared::simd::*;
use shared::space_time::{Design, Entry};

use crate::Params;

/// The (23, 35) code of Section 4.
pub(crate) fn code() -> Result<ConvolutionalCode> {
    ConvolutionalCode::feed_forward(0o23, 0o35)
}

pub(crate) fn constellation(params: &Params) -> Constellation {
    match (params.modulation, params.labelling) {
        (Modulation::Qpsk, Labelling::Natural) => Constellation::circular_qpsk(),
        (modulation, labelling) => Constellation::new(modulation, labelling),
    }
}

/// The space-frequency encoder: the slots of a block are adjacent subcarriers.
pub(crate) struct Encoder {
    pub(crate) design: Design,
    /// α, the factor on every entry of the code matrix.
    pub(crate) amplitude: f64,
    /// The design's entries, by slot and then antenna. In both schemes no antenna ever rests.
    pub(crate) rows: Vec<Vec<Entry>>,
}

impl Encoder {
    pub(crate) fn new(params: &Params) -> Self {
        let design = params.design();
        let rows = design.entries().chunks(design.antennas()).map(<[Entry]>::to_vec).collect();
        Self { design, amplitude: params.entry_energy().sqrt(), rows }
    }

    /// What `antenna` sends of a frame's `symbols`.
    #[simd]
    pub(crate) fn encode<S: Simd>(
        &self,
        simd: S,
        antenna: usize,
        symbols: &[ComplexLanes],
        sent: &mut [ComplexLanes],
    ) {
        let blocks = symbols.chunks(self.design.symbols()).beside(sent.chunks_mut(self.rows.len()));
        for (symbols, sent) in blocks {
            for (sent, row) in sent.iter_mut().beside(&self.rows) {
                let entry = row[antenna];
                let value =
                    symbols[entry.symbol].load(simd) * (entry.sign() * self.amplitude) as f32;
                sent.store(if entry.conjugated { value.conj() } else { value });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Power, Scheme};
    use shared::batch::frame;
    use shared::simulation::Random;
    use shared::{Complex, Matrix};

    #[test]
    fn the_antennas_send_the_columns_of_the_code_matrix() {
        for (scheme, power, energy) in [
            (Scheme::G3, Power::Total, 1.0 / 3.0),
            (Scheme::G3, Power::PerAntenna, 1.0),
            (Scheme::G3, Power::PerSymbol, 1.0 / 6.0),
            (Scheme::Sm, Power::Total, 1.0 / 3.0),
            (Scheme::Sm, Power::PerSymbol, 1.0),
        ] {
            let encoder = Encoder::new(&Params { scheme, power, ..Params::default() });
            let mut symbols = vec![ComplexLanes::ZERO; encoder.design.symbols()];
            Random::from_seed(1).gaussians(1.0, &mut symbols);
            let expected = encoder.design.encode(&frame(&symbols, 3)) * f64::sqrt(energy);
            for antenna in 0..3 {
                let mut sent = vec![ComplexLanes::ZERO; encoder.design.slots()];
                vectorized!(simd => encoder.encode(simd, antenna, &symbols, &mut sent));
                assert!(
                    (Matrix::vector(&frame(&sent, 3)) - expected.column(antenna)).norm_sqr()
                        < 1e-12
                );
            }
        }
    }

    #[test]
    fn the_derived_channel_matrix_is_the_one_printed_below_equation_2() {
        // Antennas count from 1 and carry their sign.
        let printed: [[i8; 4]; 4] = [[1, 2, 3, 0], [2, -1, 0, -3], [3, 0, -1, 2], [0, 3, -2, -1]];
        let gain =
            |slot: usize, antenna: usize| Complex::new(1.0 + antenna as f64, 1.0 + slot as f64);
        let expected = Matrix::from_fn(8, 4, |slot, k| {
            let cell = printed[slot % 4][k];
            let h =
                gain(slot, usize::from(cell.unsigned_abs().max(1)) - 1) * f64::from(cell.signum());
            if slot < 4 { h } else { h.conj() }
        });
        assert_eq!(Params::default().design().equivalent_channel(gain).unwrap(), expected);
    }

    #[test]
    fn natural_qpsk_counts_around_the_circle() {
        for (label, point) in constellation(&Params::default()).points().iter().enumerate() {
            let angle = std::f64::consts::FRAC_PI_4 * (1 + 2 * label) as f64;
            assert!((point - Complex::cis(angle)).norm() < 1e-12);
        }
    }
}
