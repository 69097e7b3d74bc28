//! Dense complex matrices for the literal forms.

use std::ops::{Add, Index, IndexMut, Mul, Sub};

use faer::Mat;
use faer::linalg::solvers::{DenseSolveCore, Solve};

use crate::Complex;

/// A complex matrix in double precision, with the notation of the papers. A vector is a matrix
/// with one column.
///
/// faer does the work. The wrapper keeps its version out of this crate's interface, and has its
/// large generic routines compiled once instead of once a paper.
///
/// ```
/// use shared::{Complex, Matrix};
///
/// let a = Matrix::diagonal(&[2.0, 4.0]);
/// let x = a.inverse() * Matrix::vector(&[Complex::I, Complex::ONE]);
/// assert_eq!(x.to_vec(), [Complex::new(0.0, 0.5), Complex::new(0.25, 0.0)]);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix(Mat<Complex>);

impl Matrix {
    /// The matrix whose entry in row i and column k is `entry(i, k)`.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        entry: impl FnMut(usize, usize) -> Complex,
    ) -> Self {
        Self(Mat::from_fn(rows, columns, entry))
    }

    /// The identity.
    pub fn identity(size: usize) -> Self {
        Self(Mat::identity(size, size))
    }

    /// The square matrix with these real or complex `entries` on its diagonal.
    pub fn diagonal<T: Copy + Into<Complex>>(entries: &[T]) -> Self {
        Self::from_fn(entries.len(), entries.len(), |i, k| {
            if i == k { entries[i].into() } else { Complex::ZERO }
        })
    }

    /// The column vector of these `entries`.
    pub fn vector(entries: &[Complex]) -> Self {
        Self::from_fn(entries.len(), 1, |i, _| entries[i])
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.0.nrows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.0.ncols()
    }

    /// Column `k`, as a vector.
    pub fn column(&self, k: usize) -> Self {
        self.select_columns(&[k])
    }

    /// The matrix of these columns, in this order.
    pub fn select_columns(&self, columns: &[usize]) -> Self {
        Self::from_fn(self.rows(), columns.len(), |i, k| self[(i, columns[k])])
    }

    /// The entries, column by column.
    pub fn to_vec(&self) -> Vec<Complex> {
        self.0.col_iter().flat_map(|column| column.iter().copied()).collect()
    }

    /// The conjugate transpose.
    pub fn adjoint(&self) -> Self {
        Self(self.0.adjoint().to_owned())
    }

    /// The inner product of two vectors; `self` is the conjugated one.
    pub fn dot(&self, other: &Self) -> Complex {
        assert!(self.rows() == other.rows() && self.columns() == 1 && other.columns() == 1);
        (0..self.rows()).map(|i| self[(i, 0)].conj() * other[(i, 0)]).sum()
    }

    /// The squared Frobenius norm.
    pub fn norm_sqr(&self) -> f64 {
        self.to_vec().iter().map(Complex::norm_sqr).sum()
    }

    /// The inverse of a square matrix. That of a singular one is not finite.
    pub fn inverse(&self) -> Self {
        Self(self.0.partial_piv_lu().inverse())
    }

    /// The inverse times `right`, without forming the inverse.
    pub fn solve(&self, right: &Self) -> Self {
        Self(self.0.partial_piv_lu().solve(&right.0))
    }

    /// A unitary matrix whose first columns span those of `self`, if they are independent. The
    /// other columns are then an orthonormal basis of the null space of the adjoint.
    pub fn orthonormal_basis(&self) -> Self {
        if self.columns() == 0 {
            return Self::identity(self.rows());
        }
        Self(self.0.qr().compute_Q())
    }

    #[inline(never)]
    fn product(&self, other: &Self) -> Self {
        Self(&self.0 * &other.0)
    }

    fn sum(&self, other: &Self) -> Self {
        Self(&self.0 + &other.0)
    }

    fn difference(&self, other: &Self) -> Self {
        Self(&self.0 - &other.0)
    }

    fn scaled(&self, factor: Complex) -> Self {
        Self::from_fn(self.rows(), self.columns(), |i, k| self[(i, k)] * factor)
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Complex;
    fn index(&self, at: (usize, usize)) -> &Complex {
        &self.0[at]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, at: (usize, usize)) -> &mut Complex {
        &mut self.0[at]
    }
}

/// Implements an operator for a matrix and for a reference to one, with each given right side.
macro_rules! operator {
    ($trait:ident::$method:ident, |$left:ident, $right:ident| $body:expr, $($right_type:ty),+) => {$(
        impl $trait<$right_type> for &Matrix {
            type Output = Matrix;
            fn $method(self, $right: $right_type) -> Matrix {
                let $left = self;
                $body
            }
        }

        impl $trait<$right_type> for Matrix {
            type Output = Matrix;
            fn $method(self, right: $right_type) -> Matrix {
                (&self).$method(right)
            }
        }
    )+};
}

operator!(Add::add, |a, b| a.sum(std::borrow::Borrow::borrow(&b)), Matrix, &Matrix);
operator!(Sub::sub, |a, b| a.difference(std::borrow::Borrow::borrow(&b)), Matrix, &Matrix);
operator!(Mul::mul, |a, b| a.product(std::borrow::Borrow::borrow(&b)), Matrix, &Matrix);
operator!(Mul::mul, |a, factor| a.scaled(Complex::ONE * factor), f64, Complex);
