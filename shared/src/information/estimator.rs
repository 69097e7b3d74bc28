//! Mutual information from one frame's bits and LLRs.

use crate::coding::max_star;

/// Bins of the histogram, a quarter of an LLR wide and centred on zero.
const BINS: usize = 128;

crate::choices! {
    /// How mutual information is estimated.
    pub enum Estimator {
        /// From one histogram of the LLRs for each value of the bit. It assumes nothing, and reads
        /// high by up to 92/n bit on n bits.
        Histogram = "histogram",
        /// 1 - mean log2(1 + exp(-(2c-1)L)). It assumes that the LLRs are true log-odds, and reads
        /// low if they are not.
        Average = "average",
    }
}

impl Estimator {
    /// The information, in bit, that `llrs` hold about `bits`. A NaN holds none.
    ///
    /// ```
    /// use shared::exit::Estimator;
    ///
    /// // Two bits known for sure and two erased make half a bit each.
    /// let (bits, llrs) = ([true, false, true, false], [40.0, -40.0, 0.0, 0.0]);
    /// assert!((Estimator::Histogram.information(&bits, &llrs) - 0.5).abs() < 1e-12);
    /// assert!((Estimator::Average.information(&bits, &llrs) - 0.5).abs() < 1e-12);
    /// ```
    pub fn information(self, bits: &[bool], llrs: &[f64]) -> f64 {
        assert_eq!(bits.len(), llrs.len());
        let pairs =
            bits.iter().zip(llrs).map(|(&bit, &llr)| (bit, if llr.is_nan() { 0.0 } else { llr }));
        match self {
            Self::Histogram => from_histograms(pairs),
            Self::Average => {
                let loss: f64 =
                    pairs.map(|(bit, llr)| max_star(0.0, if bit { -llr } else { llr })).sum();
                1.0 - loss / std::f64::consts::LN_2 / bits.len().max(1) as f64
            }
        }
    }
}

fn from_histograms(pairs: impl Iterator<Item = (bool, f64)>) -> f64 {
    let mut counts = [[0.0f64; BINS]; 2];
    for (bit, llr) in pairs {
        // The cast saturates at zero, and rounds down.
        let bin = (4.0 * llr + (BINS / 2) as f64) as usize;
        counts[usize::from(bit)][bin.min(BINS - 1)] += 1.0;
    }
    let shares = counts.map(|counts| {
        let total = counts.iter().sum::<f64>().max(1.0);
        counts.map(|count| count / total)
    });
    let term =
        |p: f64, other: f64| if p > 0.0 { 0.5 * p * (2.0 * p / (p + other)).log2() } else { 0.0 };
    shares[0].iter().zip(&shares[1]).map(|(&zero, &one)| term(zero, one) + term(one, zero)).sum()
}
