//! The symbol error rates of QPSK that have a closed form.

use std::f64::consts::PI;

use shared::from_db;
use shared::report::{Curve, Source, Style};
use shared::simulation::{Metric, Model, Row};
use shared::theory::q_function;

use super::sweeps::LAST_DB;
use crate::transmitter::code_matrix;
use crate::{Code, Params};

/// Midpoints of the integral over θ. Its integrand is smooth, so these give four digits.
const ANGLES: usize = 96;

/// Without fading.
fn awgn_ser(esn0: f64) -> f64 {
    let p = q_function(esn0.sqrt());
    p * (2.0 - p)
}

/// The genie on independent Rayleigh subcarriers, for a symbol that puts these `shares` of its
/// energy on them: Craig's integral over the moment-generating function of its SNR.
fn genie_ser(shares: &[f64], esn0: f64) -> f64 {
    let step = 0.75 * PI / ANGLES as f64;
    let integrand = |theta: f64| -> f64 {
        let snr = esn0 / (2.0 * theta.sin().powi(2));
        shares.iter().map(|share| 1.0 / (1.0 + share * snr)).product()
    };
    (0..ANGLES).map(|i| integrand((i as f64 + 0.5) * step)).sum::<f64>() * step / PI
}

/// |C_k0|². The columns of a cyclic code differ only by a shift, so the first stands for all.
pub(crate) fn shares(params: &Params) -> Vec<f64> {
    assert!(matches!(params.code, Code::Chirp | Code::Identity), "the code must be cyclic");
    code_matrix(params).column(0).to_vec().iter().map(|entry| entry.norm_sqr()).collect()
}

fn curve(label: &str, family: usize, ser: impl Fn(f64) -> f64) -> Curve {
    let paper = Params::default().name();
    let row = |db: f64| Row::formula(paper, "esn0", db, Metric::Ser, ser(from_db(db)));
    let rows = (0..=2 * LAST_DB as u8).map(|i| row(f64::from(i) / 2.0));
    // What lies far below the plot would only fill the file.
    let rows = rows.take_while(|row| row.value > 1e-8).collect();
    Curve::new(label, Style::bound(family), Source::Formula(rows))
}

pub(super) fn awgn() -> Curve {
    curve("AWGN", 0, awgn_ser)
}

pub(super) fn genie(block_length: usize) -> Curve {
    let shares = shares(&Params { block_length, ..Params::default() });
    curve("genie", 1, |esn0| genie_ser(&shares, esn0))
}

pub(super) fn uncoded() -> Curve {
    curve("no code", 2, |esn0| genie_ser(&[1.0], esn0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn the_genie_meets_the_value_of_a_separate_implementation() {
        let ser = genie_ser(&shares(&Params::default()), from_db(12.0));
        assert_relative_eq!(ser, 2.0438e-4, max_relative = 1e-4);
    }

    #[test]
    fn one_subcarrier_is_uncoded_rayleigh_and_many_are_awgn() {
        for esn0 in [1.0f64, 10.0, 250.0] {
            let mu = (esn0 / (2.0 + esn0)).sqrt();
            let textbook = 0.75 - mu + mu * (1.0 / mu).atan() / PI;
            assert_relative_eq!(genie_ser(&[1.0], esn0), textbook, max_relative = 1e-4);
        }
        assert_relative_eq!(genie_ser(&[1e-4; 10_000], 9.0), awgn_ser(9.0), max_relative = 2e-3);
    }
}
