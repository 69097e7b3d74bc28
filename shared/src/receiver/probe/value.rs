//! Numbers, and lists of them to any depth.

use std::fmt;

use crate::{Complex, Matrix};

/// A signal, or a part of one. It is displayed as JSON.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A bit, an index or a count.
    Whole(usize),
    /// A real number.
    Real(f64),
    /// A complex number.
    Complex(Complex),
    /// The word of a choice.
    Word(String),
    /// The entries along one dimension.
    List(Vec<Value>),
}

impl Value {
    pub(super) const EMPTY: &Self = &Self::List(Vec::new());

    /// The entries of a list; a number has none.
    pub fn entries(&self) -> &[Self] {
        if let Self::List(entries) = self { entries } else { &[] }
    }

    /// Entry `index` of a list. If there is none, an empty list.
    pub fn at(&self, index: usize) -> &Self {
        self.entries().get(index).unwrap_or(Self::EMPTY)
    }

    /// All its whole and real numbers, in order.
    pub fn reals(&self) -> Vec<f64> {
        self.numbers(&|number| match *number {
            Self::Whole(whole) => Some(whole as f64),
            Self::Real(real) => Some(real),
            _ => None,
        })
    }

    /// All its complex numbers, in order.
    pub fn complexes(&self) -> Vec<Complex> {
        self.numbers(&|number| if let Self::Complex(z) = number { Some(*z) } else { None })
    }

    /// The squared magnitudes of those.
    pub fn powers(&self) -> Vec<f64> {
        self.complexes().iter().map(Complex::norm_sqr).collect()
    }

    fn numbers<T>(&self, pick: &dyn Fn(&Self) -> Option<T>) -> Vec<T> {
        let mut found = Vec::from_iter(pick(self));
        for entry in self.entries() {
            match entry {
                Self::List(_) => found.append(&mut entry.numbers(pick)),
                _ => found.extend(pick(entry)),
            }
        }
        found
    }

    pub(super) fn list(&mut self) -> &mut Vec<Self> {
        let Self::List(entries) = self else { panic!("a number cannot be added to") };
        entries
    }
}

/// A test vector has millions of numbers, which is why they are written here, in optimised code.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(whole) => write!(f, "{whole}"),
            // The fewest digits that read back as the same number.
            Self::Real(real) if real.is_finite() => write!(f, "{real:?}"),
            Self::Real(_) => f.write_str("null"),
            Self::Complex(z) => write!(f, "[{},{}]", Self::Real(z.re), Self::Real(z.im)),
            Self::Word(word) => write!(f, "{word:?}"),
            Self::List(entries) => {
                f.write_str("[")?;
                for (i, entry) in entries.iter().enumerate() {
                    f.write_str(if i == 0 { "" } else { "," })?;
                    entry.fmt(f)?;
                }
                f.write_str("]")
            }
        }
    }
}

impl From<bool> for Value {
    fn from(bit: bool) -> Self {
        Self::Whole(bit.into())
    }
}

impl From<usize> for Value {
    fn from(whole: usize) -> Self {
        Self::Whole(whole)
    }
}

impl From<f64> for Value {
    fn from(real: f64) -> Self {
        Self::Real(real)
    }
}

impl From<Complex> for Value {
    fn from(z: Complex) -> Self {
        Self::Complex(z)
    }
}

/// Row by row.
impl From<&Matrix> for Value {
    fn from(matrix: &Matrix) -> Self {
        let row = |i| Self::from_iter((0..matrix.columns()).map(|k| matrix[(i, k)]));
        (0..matrix.rows()).map(row).collect()
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(entries: Vec<T>) -> Self {
        entries.into_iter().collect()
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(entries: [T; N]) -> Self {
        entries.into_iter().collect()
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(entries: I) -> Self {
        Self::List(entries.into_iter().map(Into::into).collect())
    }
}
