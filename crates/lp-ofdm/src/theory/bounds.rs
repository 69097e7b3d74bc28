//! The formulas that decide claims without a simulation. `docs/lp-ofdm.md` derives them.

use std::f64::consts::PI;

use shared::coding::{Puncturing, SpectralLine};
use shared::theory::{Diversity, transfer_bound, union_bound};
use shared::{Error, Result, from_db};

use crate::channel::{FFT_SIZE, bran_e};
use crate::parameters::CARRIERS;
use crate::transmitter::code;

/// The union bound's terms of so many distances, cut off at this rate, lie at most a fifth below
/// the code's error rate without fading from 1 to 5 dB. With one more they would lie above it.
const NEAREST_DISTANCES: usize = 4;
const HIGHEST_RATE: f64 = 0.05;
/// A frame's power is taken in these steps, up to four times its mean.
const POWER_STEP: f64 = 0.01;
const POWER_STEPS: usize = 400;
/// Jacobi's method doubles its correct digits in each sweep over all pairs.
const JACOBI_SWEEPS: usize = 8;

/// The SNR of a coded bit, at the code's rate of 1/2.
fn ecn0(ebn0_db: f64) -> f64 {
    from_db(ebn0_db) / 2.0
}

/// The most bit errors that OFDM without a precoder can make if each bit fades on its own.
pub(crate) fn most_without_precoder(ebn0_db: f64) -> Result<f64> {
    let laplace = |s: f64| Diversity::Rayleigh(1).laplace(s * ecn0(ebn0_db));
    transfer_bound(&code()?, Puncturing::NONE, laplace)
        .ok_or_else(|| Error::Data(format!("the union bound diverges at {ebn0_db} dB")))
}

/// The least bit errors that any precoder can make on BRAN E, as a function of Eb/N0 in dB: those
/// of a flat channel that has the power of each frame.
pub(crate) fn least_on_bran_e() -> Result<impl Fn(f64) -> f64> {
    let (nearest, powers) = (code()?.spectrum(NEAREST_DISTANCES)?, frame_powers()?);
    Ok(move |ebn0_db| {
        let ecn0 = ecn0(ebn0_db);
        powers.iter().map(|(power, chance)| chance * below_awgn(&nearest, power * ecn0)).sum()
    })
}

/// A little less than the code's error rate without fading. The whole union bound would lie above
/// that rate, which is the wrong side for a least error rate.
fn below_awgn(nearest: &[SpectralLine], ecn0: f64) -> f64 {
    union_bound(nearest, Diversity::Awgn, ecn0).min(HIGHEST_RATE)
}

/// The values that the mean of |h|² over a frame's carriers takes, each with its probability.
///
/// That mean is a quadratic form in the Gaussian taps. So it is a sum of independent exponential
/// variables, whose means are the form's eigenvalues.
fn frame_powers() -> Result<Vec<(f64, f64)>> {
    let profile = bran_e()?;
    // Taps at different delays are orthogonal over all bins, but not over the carriers in use.
    let overlap = |samples: usize| {
        let (angle, carriers) = (PI * samples as f64 / FFT_SIZE as f64, CARRIERS as f64);
        if samples == 0 { 1.0 } else { (carriers * angle).sin() / (carriers * angle.sin()) }
    };
    let form = profile.taps().iter().map(|a| {
        Vec::from_iter(profile.taps().iter().map(|b| {
            (a.power * b.power).sqrt() * overlap(a.delay_samples.abs_diff(b.delay_samples))
        }))
    });
    let mut chances = vec![0.0; POWER_STEPS];
    chances[0] = 1.0;
    for mean in eigenvalues(form.collect()) {
        // Adding an exponential variable sends the density through a low-pass of first order,
        // here by the trapezoid rule.
        let weight = POWER_STEP / (POWER_STEP + 2.0 * mean);
        let (mut last_input, mut output) = (0.0, 0.0);
        for chance in &mut chances {
            output += weight * (*chance + last_input - 2.0 * output);
            last_input = std::mem::replace(chance, output);
        }
    }
    Ok((0..).map(|i| f64::from(i) * POWER_STEP).zip(chances).collect())
}

/// Those of a symmetric, positive definite matrix, by Jacobi's method: pairs of its rows are
/// rotated until all are orthogonal, and their lengths are then the eigenvalues.
fn eigenvalues(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for _ in 0..JACOBI_SWEEPS {
        for i in 1..rows.len() {
            let (earlier, later) = rows.split_at_mut(i);
            let b = &mut later[0];
            for a in earlier {
                let (sin, cos) = ((2.0 * dot(a, b)).atan2(dot(a, a) - dot(b, b)) / 2.0).sin_cos();
                for (a, b) in a.iter_mut().zip(b.iter_mut()) {
                    (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
                }
            }
        }
    }
    rows.iter().map(|row| dot(row, row).sqrt()).collect()
}

#[cfg(test)]
mod tests {
    use shared::batch::{LANES, frame};
    use shared::simd::ComplexLanes;
    use shared::simulation::{Batch, Row};
    use shared::testing;

    use super::*;
    use crate::Params;
    use crate::channel::Medium;

    fn simulate(flags: &str, frames: u64) -> Row {
        testing::rows(testing::parse::<Params>(flags), frames).remove(0)
    }

    #[test]
    fn the_nearest_events_lie_a_little_below_the_rate_without_fading() {
        let nearest = code().unwrap().spectrum(NEAREST_DISTANCES).unwrap();
        for (ebn0_db, frames) in [(0.75, 320), (1.5, 320), (2.25, 1600), (3.0, 6400), (4.0, 32_000)]
        {
            let link = format!("receiver=mmse precoder-size=1 channel=awgn ebn0={ebn0_db}");
            let share = below_awgn(&nearest, ecn0(ebn0_db)) / simulate(&link, frames).value;
            assert!((0.75..1.0).contains(&share), "{share} at {ebn0_db} dB");
        }
    }

    #[test]
    fn the_frames_of_the_link_have_the_computed_powers() {
        let mut medium = Medium::new(&testing::parse("channel=bran-e")).unwrap();
        let [mut signal, mut gains] = [[ComplexLanes::ZERO; CARRIERS]; 2];
        let mut drawn = Vec::new();
        for index in 0..1500 {
            medium.send(&Batch::new(1, 0, index), &mut signal, &mut gains);
            let energy = |lane| frame(&gains, lane).iter().map(|h| h.norm_sqr()).sum::<f64>();
            drawn.extend((0..LANES).map(|lane| energy(lane) / CARRIERS as f64));
        }
        let powers = frame_powers().unwrap();
        for limit in [0.405, 0.605, 1.005, 1.505] {
            let chance: f64 = powers.iter().filter(|p| p.0 < limit).map(|p| p.1).sum();
            let expected = chance * drawn.len() as f64;
            let found = drawn.iter().filter(|&&power| power < limit).count() as f64;
            let deviation = (expected * (1.0 - chance)).sqrt();
            assert!((found - expected).abs() < 3.0 * deviation, "{found} for {expected}");
        }
    }

    #[test]
    fn each_bound_lies_close_to_a_simulation_and_on_its_own_side() {
        let plain = simulate("receiver=mmse precoder-size=1 ebn0=6", 16_000);
        assert!((plain.high..1.6 * plain.low).contains(&most_without_precoder(6.0).unwrap()));
        let genie = simulate("receiver=genie channel=bran-e ebn0=5", 24_000);
        assert!((0.6 * genie.high..genie.low).contains(&least_on_bran_e().unwrap()(5.0)));
    }
}
