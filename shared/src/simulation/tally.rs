//! Per-frame error statistics and their 95 % intervals.

use serde::{Deserialize, Serialize};

/// Integer sums over frames, from which a rate and its interval follow. They add exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// Frames simulated.
    pub frames: u64,
    /// Bits or symbols in those frames.
    pub trials: u64,
    /// Wrong bits or symbols.
    pub errors: u64,
    /// Sum over frames of the squared error count.
    pub errors_squared: u128,
    /// Frames with at least one error.
    pub error_frames: u64,
}

/// A value with its 95 % interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The best guess.
    pub value: f64,
    /// Lower end of the interval.
    pub low: f64,
    /// Upper end of the interval.
    pub high: f64,
}

impl Tally {
    /// Counts one more frame.
    pub fn record(&mut self, errors: u32, trials: u64) {
        self.frames += 1;
        self.trials += trials;
        self.errors += u64::from(errors);
        self.errors_squared += u128::from(errors).pow(2);
        self.error_frames += u64::from(errors > 0);
    }

    /// The tally of both sets of frames, unless a sum overflows.
    pub fn pooled(self, other: Self) -> Option<Self> {
        Some(Self {
            frames: self.frames.checked_add(other.frames)?,
            trials: self.trials.checked_add(other.trials)?,
            errors: self.errors.checked_add(other.errors)?,
            errors_squared: self.errors_squared.checked_add(other.errors_squared)?,
            error_frames: self.error_frames.checked_add(other.error_frames)?,
        })
    }

    /// Errors per trial; 0 before the first frame.
    pub fn rate(&self) -> f64 {
        self.errors as f64 / self.trials.max(1) as f64
    }

    /// Standard error of [`rate`](Self::rate), from the scatter between frames.
    pub fn standard_error(&self) -> f64 {
        if self.frames < 2 {
            return 0.0;
        }
        let (n, sum) = (self.frames as f64, self.errors as f64);
        let variance = (self.errors_squared as f64 - sum * sum / n).max(0.0) / (n - 1.0);
        (n * variance).sqrt() / self.trials.max(1) as f64
    }

    /// The error rate with its 95 % interval.
    ///
    /// A sum of bursts is skewed, so the interval is that of a gamma variable with the observed
    /// mean and variance. Without any scatter, as when no frame had an error, it assumes the
    /// worst of the frames that 95 % confidence leaves unseen.
    ///
    /// ```
    /// let mut tally = shared::simulation::Tally::default();
    /// (0..1000).for_each(|_| tally.record(0, 512));
    /// assert!((tally.estimate().high - 3.68e-3).abs() < 1e-5); // 1 - 0.025^(1/1000)
    /// ```
    pub fn estimate(&self) -> Estimate {
        let (value, error) = (self.rate(), self.standard_error());
        if error == 0.0 || value == 0.0 {
            let unseen = 1.0 - libm::pow(0.025, 1.0 / self.frames as f64);
            return Estimate {
                value,
                low: value * (1.0 - unseen),
                high: value + (1.0 - value) * unseen,
            };
        }
        let shape = (value / error).powi(2);
        let t = student_975(self.frames - 1);
        // Wilson-Hilferty quantile of a gamma variable of shape k and the scale of one burst.
        let quantile = |k: f64, z: f64| {
            value / shape * k * (1.0 - 1.0 / (9.0 * k) + z / (3.0 * k.sqrt())).powi(3)
        };
        Estimate {
            value,
            low: quantile(shape, -t).max(0.0),
            // One more burst, as in the exact Poisson interval.
            high: quantile(shape + 1.0, t).min(value.max(1.0)),
        }
    }
}

/// The 97.5 % quantile of Student's t: Fisher's expansion, good to 1 % from 3 degrees up.
pub(super) fn student_975(degrees: u64) -> f64 {
    let n = degrees as f64;
    match degrees {
        1 => 12.706,
        2 => 4.303,
        _ => 1.959_964 + 2.3723 / n + 2.8225 / (n * n) + 2.5558 / (n * n * n),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    fn tally(counts: impl IntoIterator<Item = u32>) -> Tally {
        let mut tally = Tally::default();
        counts.into_iter().for_each(|count| tally.record(count, 1000));
        tally
    }

    #[test]
    fn rare_single_errors_give_the_poisson_interval() {
        // Garwood's limits for 10 events are 4.795 and 18.39.
        let estimate = tally((0..100_000).map(|i| u32::from(i < 10))).estimate();
        assert_relative_eq!(estimate.low * 1e8, 4.795, max_relative = 0.01);
        assert_relative_eq!(estimate.high * 1e8, 18.39, max_relative = 0.01);
    }

    #[test]
    fn bursts_widen_the_interval() {
        let spread = tally((0..1000).map(|i| u32::from(i < 400)));
        let bursty = tally((0..1000).map(|i| 100 * u32::from(i < 4)));
        assert_eq!(spread.rate(), bursty.rate());
        assert!(bursty.standard_error() > 10.0 * spread.standard_error());
    }

    #[test]
    fn degenerate_tallies_have_finite_intervals() {
        for counts in [vec![], vec![0], vec![7], vec![1000; 5], vec![0, 1]] {
            let Estimate { value, low, high } = tally(counts).estimate();
            assert!(0.0 <= low && low <= value && value <= high && high <= 1.0 && low < high);
        }
    }

    #[test]
    fn student_quantiles_match_the_tables() {
        for (degrees, table) in [(3, 3.182), (10, 2.228), (30, 2.042)] {
            assert_relative_eq!(student_975(degrees), table, max_relative = 0.01);
        }
    }
}
