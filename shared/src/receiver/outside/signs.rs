//! Tells LLRs from what is often returned in their place: their negatives, or probabilities.

use crate::simd::*;

/// So many standard deviations are no chance.
const DEVIATIONS: f64 = 6.0;

/// Counts of a detector's outputs by their sign. Zeros are left out.
#[derive(Default)]
pub(super) struct Signs {
    has_seen_any: bool,
    positive: u64,
    negative: u64,
    /// Those that speak against the bit that was sent.
    wrong: u64,
}

impl Signs {
    /// Counts a batch. The lanes beyond its frames must hold zeros.
    pub(super) fn add(&mut self, sent: &[Bits], llrs: &[Lanes]) {
        #[simd]
        fn kernel<S: Simd>(simd: S, signs: &mut Signs, sent: &[Bits], llrs: &[Lanes]) {
            for (&bit, llr) in sent.iter().zip(llrs) {
                let llr = llr.load(simd);
                let (positive, negative) = (bits(llr.simd_gt(0.0)), bits(llr.simd_lt(0.0)));
                signs.positive += u64::from(positive.count_ones());
                signs.negative += u64::from(negative.count_ones());
                signs.wrong += u64::from((positive & !bit | negative & bit).count_ones());
            }
        }
        self.has_seen_any = true;
        vectorized!(simd => kernel(simd, self, sent, llrs));
    }

    pub(super) fn remark(&self) -> Option<&'static str> {
        // Signs that say nothing are tosses of a coin: half of n, with a deviation of √n/2.
        let n = (self.positive + self.negative) as f64;
        let is_most = |count: u64| count as f64 > (n + DEVIATIONS * n.sqrt()) / 2.0;
        if self.has_seen_any && n == 0.0 {
            Some("its LLRs were all 0, which says nothing about any bit")
        } else if self.negative == 0 && is_most(self.positive) {
            Some(
                "its LLRs were never negative, so they seem to be probabilities, bits or \
                 magnitudes. An LLR is ln P(1)/P(0), which is negative for a 0",
            )
        } else if self.positive == 0 && is_most(self.negative) {
            Some(
                "its LLRs were never positive, so they seem to be logarithms of probabilities. An \
                 LLR is ln P(1)/P(0), which is positive for a 1",
            )
        } else if is_most(self.wrong) {
            Some(
                "its LLRs seem to have the other sign, as most of them spoke against the bit that \
                 was sent. Here an LLR is ln P(1)/P(0), which is positive for a 1",
            )
        } else {
            None
        }
    }
}
