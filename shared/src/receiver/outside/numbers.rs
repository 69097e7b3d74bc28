//! The kinds of number that an array can hold, and how each leaves and enters a batch.

use num_complex::Complex32;

use crate::Complex;
use crate::batch::{Bits, ComplexLanes, Lanes};
use crate::probe::Value;

/// The entries of an array. The last index counts fastest.
#[derive(Clone, Debug, PartialEq)]
pub enum Numbers {
    /// 0 or 1, with a sign so that 2b - 1 is what it seems.
    Bits(Vec<i8>),
    /// The sources of an interleaver.
    Indices(Vec<i32>),
    /// A real signal.
    Reals(Vec<f32>),
    /// A complex signal.
    Complexes(Vec<Complex32>),
    /// Real constants of the link.
    RealConstants(Vec<f64>),
    /// Complex constants of the link.
    ComplexConstants(Vec<Complex>),
}

/// Evaluates `$body` with `$entries` bound to the vector that `$numbers` holds, whatever its type.
#[doc(hidden)]
#[macro_export]
macro_rules! with_entries {
    ($numbers:expr, $entries:ident => $body:expr) => {
        match $numbers {
            $crate::outside::Numbers::Bits($entries) => $body,
            $crate::outside::Numbers::Indices($entries) => $body,
            $crate::outside::Numbers::Reals($entries) => $body,
            $crate::outside::Numbers::Complexes($entries) => $body,
            $crate::outside::Numbers::RealConstants($entries) => $body,
            $crate::outside::Numbers::ComplexConstants($entries) => $body,
        }
    };
}

impl Numbers {
    pub(super) fn bytes(&self) -> usize {
        with_entries!(self, entries => size_of_val(&entries[..]))
    }

    /// Entry number `place`, as the test vectors have it.
    pub(super) fn value(&self, place: usize) -> Value {
        match self {
            Self::Bits(bits) => Value::Whole(bits[place] as usize),
            Self::Indices(indices) => Value::Whole(indices[place] as usize),
            Self::Reals(reals) => Value::Real(reals[place].into()),
            Self::Complexes(z) => Complex::new(z[place].re.into(), z[place].im.into()).into(),
            Self::RealConstants(reals) => reals[place].into(),
            Self::ComplexConstants(z) => z[place].into(),
        }
    }

    /// Moves the entries out, and leaves room for as many.
    pub(super) fn take(&mut self) -> Self {
        with_entries!(self, entries => {
            let room = Vec::with_capacity(entries.len());
            Number::wrap(std::mem::replace(entries, room))
        })
    }
}

/// The type of an entry.
pub trait Number: Copy + Default {
    /// The `entries` as those of an array.
    fn wrap(entries: Vec<Self>) -> Numbers;

    /// The entries of `numbers`, which must be of this type.
    fn entries(numbers: &Numbers) -> &[Self];

    /// The same, to change them.
    fn entries_mut(numbers: &mut Numbers) -> &mut Vec<Self>;
}

macro_rules! number {
    ($($type:ty: $variant:ident),*) => {$(
        impl Number for $type {
            fn wrap(entries: Vec<Self>) -> Numbers {
                Numbers::$variant(entries)
            }

            fn entries(numbers: &Numbers) -> &[Self] {
                let Numbers::$variant(entries) = numbers else { panic!("an array keeps its type") };
                entries
            }

            fn entries_mut(numbers: &mut Numbers) -> &mut Vec<Self> {
                let Numbers::$variant(entries) = numbers else { panic!("an array keeps its type") };
                entries
            }
        }
    )*};
}
number!(i8: Bits, i32: Indices, f32: Reals, Complex32: Complexes);
number!(f64: RealConstants, Complex: ComplexConstants);

/// One entry of each frame of a batch.
pub trait Entry: Copy {
    /// One frame's entry, in the precision that the batch has.
    type Number: Number;

    /// The entry of frame `lane`.
    fn number(&self, lane: usize) -> Self::Number;

    /// Sets it.
    fn set_number(&mut self, lane: usize, number: Self::Number);
}

impl Entry for Bits {
    type Number = i8;

    #[inline]
    fn number(&self, lane: usize) -> i8 {
        (self >> lane & 1) as i8
    }

    #[inline]
    fn set_number(&mut self, lane: usize, number: i8) {
        *self = *self & !(1 << lane) | Self::from(number != 0) << lane;
    }
}

impl Entry for Lanes {
    type Number = f32;

    #[inline]
    fn number(&self, lane: usize) -> f32 {
        self.0[lane]
    }

    #[inline]
    fn set_number(&mut self, lane: usize, number: f32) {
        self.0[lane] = number;
    }
}

impl Entry for ComplexLanes {
    type Number = Complex32;

    #[inline]
    fn number(&self, lane: usize) -> Complex32 {
        Complex32::new(self.re.0[lane], self.im.0[lane])
    }

    #[inline]
    fn set_number(&mut self, lane: usize, number: Complex32) {
        (self.re.0[lane], self.im.0[lane]) = (number.re, number.im);
    }
}
