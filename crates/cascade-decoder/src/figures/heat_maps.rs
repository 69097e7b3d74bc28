//! Figs 4 and 9: two matrices of one draw of the channel.

use shared::report::{Content, Figure, HeatMap};
use shared::simulation::Batch;
use shared::{Complex, Matrix, Result};

use crate::Params;
use crate::air::Air;
use crate::detectors::cascade::first_feedback_filter;

/// The block length of Fig. 4.
pub(crate) const LENGTH: usize = 64;

fn params() -> Params {
    Params { block_length: LENGTH, esn0_db: 10.0, ..Params::default() }
}

/// Λ of the first frame of batch number `index`.
fn lambda(index: u64) -> Result<Matrix> {
    let mut air = Air::new(&params())?;
    air.transmit(&Batch::new(1, 0, index));
    Ok(air.matched(0).lambda())
}

/// To four decimals, so that the last bits of the arithmetic do not reach a file.
fn rows(matrix: &Matrix, part: fn(Complex) -> f64) -> Vec<Vec<f64>> {
    let entry = |i, j| (part(matrix[(i, j)]) * 1e4).round() / 1e4 + 0.0;
    (0..LENGTH).map(|i| (0..LENGTH).map(|j| entry(i, j)).collect()).collect()
}

pub(super) fn interference() -> Result<Figure> {
    let scaled = lambda(0)? * params().noise_variance();
    let maps = vec![
        HeatMap::new("(a) Real part of N_{0}Λ", rows(&scaled, |entry| entry.re), -0.4, 1.3),
        HeatMap::new("(b) Imaginary part of N_{0}Λ", rows(&scaled, |entry| entry.im), -0.4, 0.4),
    ];
    let settings = format!(
        "N = {LENGTH}, one draw of independent Rayleigh subcarriers, our chirp code with α = 0.4"
    );
    Ok(Figure::new("fig04", "The interference matrix Λ", settings, Content::HeatMaps(maps)))
}

pub(super) fn feedback_filter() -> Result<Figure> {
    let g2 = first_feedback_filter(&params(), &lambda(0)?);
    let map = HeatMap::new("Magnitude of G_{2}", rows(&g2, Complex::norm), 0.0, 0.2);
    let settings = format!(
        "First stage, QPSK at E_{{s}}/N_{{0}} = {} dB, on the channel of Fig. 4",
        params().esn0_db
    );
    Ok(Figure::new(
        "fig09",
        "The equaliser of the decisions",
        settings,
        Content::HeatMaps(vec![map]),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    fn off_diagonal_power(matrix: &Matrix) -> f64 {
        let diagonal: f64 = (0..LENGTH).map(|i| matrix[(i, i)].norm_sqr()).sum();
        (matrix.norm_sqr() - diagonal) / (LENGTH * (LENGTH - 1)) as f64
    }

    #[test]
    fn the_matrices_have_the_statistics_of_a_separate_implementation() {
        const DRAWS: u64 = 60;
        let (mut scatter, mut interference, mut feedback) = (0.0, 0.0, 0.0);
        for lambda in (0..DRAWS).map(|index| lambda(index).unwrap()) {
            let diagonal = Vec::from_iter((0..LENGTH).map(|i| lambda[(i, i)].re));
            let mean = diagonal.iter().sum::<f64>() / LENGTH as f64;
            let variance =
                diagonal.iter().map(|x| (x / mean - 1.0).powi(2)).sum::<f64>() / LENGTH as f64;
            scatter += variance.sqrt() / DRAWS as f64;
            interference += off_diagonal_power(&lambda).sqrt() / mean / DRAWS as f64;
            let g2 = first_feedback_filter(&params(), &lambda);
            assert!((0..LENGTH).all(|i| g2[(i, i)] == Complex::ZERO));
            feedback += off_diagonal_power(&g2).sqrt() / DRAWS as f64;
        }
        assert_relative_eq!(scatter, 0.064, max_relative = 0.1);
        assert_relative_eq!(interference, 0.123, max_relative = 0.05);
        assert_relative_eq!(feedback, 0.059, max_relative = 0.1);
    }
}
