//! Higher code rates, by leaving coded bits out.

use super::ConvolutionalCode;
use crate::primitives::text::Value;

/// Raises a code's rate by leaving some of its bits unsent.
///
/// The pattern repeats over the coded bits `c0 c1 c0 c1 ...`, tail included. A 1 keeps a bit, and
/// the decoder gets an LLR of 0 for each of the others.
///
/// Source: [Cain 1979](crate#sources).
///
/// ```
/// use shared::{coding::Puncturing, parameters::Value};
///
/// let pattern = Puncturing::parse("111001").expect("it keeps half of the bits at least");
/// assert_eq!(pattern.rate(), 0.75);
/// assert_eq!(pattern.kept(&[0, 1, 2, 3, 4, 5, 6, 7]), [0, 1, 2, 5, 6, 7]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Puncturing {
    /// Bit i is digit i of the pattern.
    ones: u64,
    period: usize,
}

impl Puncturing {
    /// Every bit is sent.
    pub const NONE: Self = Self { ones: 1, period: 1 };

    /// Data bits for each bit sent, without the tail.
    pub fn rate(self) -> f64 {
        self.period as f64 / f64::from(2 * self.ones.count_ones())
    }

    /// Those of a codeword's `values` whose bits are sent.
    pub fn kept<T: Copy>(self, values: &[T]) -> Vec<T> {
        self.positions(values.len()).map(|position| values[position]).collect()
    }

    /// Sets the values of the bits that are not sent to zero.
    pub(crate) fn erase<T: Default>(self, values: &mut [T]) {
        let erased = values.iter_mut().zip(self.digits()).filter(|(_, keeps)| !keeps);
        erased.for_each(|(value, _)| *value = T::default());
    }

    /// Where the bits that are sent stand among `length` coded bits.
    pub(crate) fn positions(self, length: usize) -> impl Iterator<Item = usize> {
        (0..length).zip(self.digits()).filter_map(|(position, keeps)| keeps.then_some(position))
    }

    /// How many of `length` coded bits are sent.
    pub(crate) fn count(self, length: usize) -> usize {
        length / self.period * self.ones.count_ones() as usize
            + self.positions(length % self.period).count()
    }

    /// The fewest trellis steps that send `sent_bits` at least.
    pub(crate) fn steps_for(self, sent_bits: usize) -> usize {
        let mut steps =
            sent_bits.saturating_sub(1) / (2 * self.ones.count_ones() as usize) * self.period;
        while self.count(2 * steps) < sent_bits {
            steps += 1;
        }
        steps
    }

    /// For each trellis step of one period, the bits of its label that are sent.
    pub(crate) fn masks(self) -> Vec<usize> {
        let mut digits = self.digits();
        let mask = |_| digits.by_ref().take(2).fold(0, |mask, keeps| 2 * mask + usize::from(keeps));
        (0..self.period).map(mask).collect()
    }

    fn digits(self) -> impl Iterator<Item = bool> {
        (0..self.period).map(move |digit| self.ones >> digit & 1 == 1).cycle()
    }

    /// Whether `code` can carry ones of data for ever while it sends only zeros.
    pub(crate) fn is_catastrophic_for(self, code: &ConvolutionalCode) -> bool {
        // The branches that send no 1, between nodes of a phase and a state.
        let (states, mut silent) = (code.states(), Vec::new());
        for (phase, sent) in self.masks().into_iter().enumerate() {
            let (from, to) = (phase * states, (phase + 1) % self.period * states);
            let branches = code.branches().filter(|branch| branch.label & sent == 0);
            silent.extend(branches.map(|branch| (from + branch.from, to + branch.to, branch.data)));
        }
        // Dropping branches that none leads to or follows leaves the loops, and what joins them.
        loop {
            let before = silent.len();
            let [mut is_left, mut is_entered] = [(); 2].map(|()| vec![false; self.period * states]);
            for &(from, to, _) in &silent {
                (is_left[from], is_entered[to]) = (true, true);
            }
            silent.retain(|&(from, to, _)| is_entered[from] && is_left[to]);
            if silent.len() == before {
                return silent.iter().any(|&(.., data)| data);
            }
        }
    }
}

impl Value for Puncturing {
    fn parse(text: &str) -> Option<Self> {
        if text.eq_ignore_ascii_case("none") {
            return Some(Self::NONE);
        }
        let period = text.len();
        if period > u64::BITS as usize || text.contains(|digit| !matches!(digit, '0' | '1')) {
            return None;
        }
        let ones = u64::from_str_radix(&String::from_iter(text.chars().rev()), 2).ok()?;
        match ones.count_ones() as usize {
            kept if kept == period => Some(Self::NONE),
            kept => (2 * kept >= period).then_some(Self { ones, period }),
        }
    }

    fn show(&self) -> String {
        if *self == Self::NONE {
            return "none".into();
        }
        self.digits().take(self.period).map(|keeps| if keeps { '1' } else { '0' }).collect()
    }

    fn syntax() -> &'static str {
        "none, or up to 64 ones and zeros as 111001, at least half of them ones (a rate up to 1)"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_reads_back_and_must_keep_half_of_the_bits() {
        for text in ["none", "0111", "111001", "10", &"01".repeat(32)] {
            assert_eq!(Puncturing::parse(text).unwrap().show(), text);
        }
        assert_eq!(Puncturing::parse("111"), Some(Puncturing::NONE));
        for text in ["", "0", "0000", "100", "12", "+1", "1 1", "é1", &"1".repeat(65)] {
            assert_eq!(Puncturing::parse(text), None, "{text}");
        }
    }

    #[test]
    fn silent_loops_are_found() {
        let is_catastrophic = |code: crate::Result<ConvolutionalCode>, pattern| {
            Puncturing::parse(pattern).unwrap().is_catastrophic_for(&code.unwrap())
        };
        for pattern in ["none", "1110", "111001", "1110011001"] {
            assert!(!is_catastrophic(ConvolutionalCode::feed_forward(0o133, 0o171), pattern));
        }
        // Of (7, 5) only 1 + D² is left, which maps a run of ones to zeros.
        assert!(is_catastrophic(ConvolutionalCode::feed_forward(0o7, 0o5), "01"));
        // The systematic bits alone are no code, but they hide nothing.
        assert!(!is_catastrophic(ConvolutionalCode::recursive(0o7, 0o5), "10"));
    }
}
