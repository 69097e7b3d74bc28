//! The one declaration of what a receiver knows of a frame.

use std::marker::PhantomData;

use super::arrays::Arrays;
use super::numbers::{Entry, Number};
use crate::batch::PerFrame;
use crate::primitives::modulation::Constellation;
use crate::primitives::space_time::Design;
use crate::primitives::text::Value;
use crate::{Complex, Matrix};

/// Declares the struct that a detector in Rust gets of a frame, and where each field comes from.
///
/// Each field has its name in the test vectors and in Python, and a [`Signal`] that is made from
/// the link's buffers. The struct gets two functions: `of(air, lane)` gives one frame of the batch,
/// and `export(air, arrays)` adds all of them to [`Arrays`]. So no detector sees more than another.
#[doc(hidden)]
#[macro_export]
macro_rules! signals {
    (
        $(#[$meta:meta])*
        pub struct $name:ident from |$air:ident: &$air_type:ty| {$(
            $(#[doc = $doc:literal])+
            #[signal($key:expr)]
            $field:ident: $type:ty = $signal:expr,
        )+}
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct $name {$(
            $(#[doc = $doc])+
            pub $field: $type,
        )+}

        impl $name {
            pub(crate) fn of($air: &$air_type, lane: usize) -> Self {
                Self { $($field: $crate::outside::Signal::of_frame($signal, lane),)+ }
            }

            pub(crate) fn export($air: &$air_type, arrays: &mut $crate::outside::Arrays) {$(
                if !arrays.has_constant($key) {
                    $crate::outside::Signal::<$type>::add_to($signal, $key, arrays);
                }
            )+}
        }
    };
}

/// A signal of a batch, of which one frame has a `T`.
pub trait Signal<T> {
    /// What the frame in `lane` has of it.
    fn of_frame(self, lane: usize) -> T;

    /// Adds it to `arrays` under this `name`.
    fn add_to(self, name: &'static str, arrays: &mut Arrays);
}

/// A signal that differs from frame to frame: a buffer of the batch, which may be in parts.
pub struct Batched<E, P> {
    shape: Vec<usize>,
    parts: P,
    entry: PhantomData<E>,
}

impl<E, P: IntoIterator<Item: AsRef<[E]>>> Batched<E, P> {
    /// The `parts` one after the other, in this `shape`.
    pub fn new(shape: &[usize], parts: P) -> Self {
        Self { shape: shape.into(), parts, entry: PhantomData }
    }
}

impl<'a, E> Batched<E, [&'a [E]; 1]> {
    /// One that is a vector in each frame.
    pub fn vector(batch: &'a [E]) -> Self {
        Self::new(&[batch.len()], [batch])
    }
}

impl<E, P, T> Signal<T> for Batched<E, P>
where
    E: Entry + PerFrame,
    P: IntoIterator<Item: AsRef<[E]>>,
    T: Shaped<E::Value>,
{
    fn of_frame(self, lane: usize) -> T {
        let mut entries = Vec::new();
        for part in self.parts {
            entries.extend(part.as_ref().iter().map(|entry| entry.get(lane)));
        }
        T::shaped(&self.shape, &entries)
    }

    fn add_to(self, name: &'static str, arrays: &mut Arrays) {
        arrays.signal(name, &self.shape, self.parts);
    }
}

/// A number, a matrix, or vectors of those to any depth.
pub trait Shaped<N> {
    /// The one with this `shape` and these `entries`, whose last index counts fastest.
    fn shaped(shape: &[usize], entries: &[N]) -> Self;
}

impl Shaped<bool> for bool {
    fn shaped(_: &[usize], entries: &[bool]) -> Self {
        entries[0]
    }
}

impl Shaped<Complex> for Complex {
    fn shaped(_: &[usize], entries: &[Complex]) -> Self {
        entries[0]
    }
}

/// With one axis it is a column.
impl Shaped<Complex> for Matrix {
    fn shaped(shape: &[usize], entries: &[Complex]) -> Self {
        let columns = entries.len() / shape[0];
        Self::from_fn(shape[0], columns, |row, column| entries[row * columns + column])
    }
}

impl<N, T: Shaped<N>> Shaped<N> for Vec<T> {
    fn shaped(shape: &[usize], entries: &[N]) -> Self {
        entries.chunks(entries.len() / shape[0]).map(|part| T::shaped(&shape[1..], part)).collect()
    }
}

/// A flag that is handed to the detector. Outside Rust it is the word that would be typed.
pub struct Word<T>(pub T);

impl<T: Value> Signal<T> for Word<T> {
    fn of_frame(self, _: usize) -> T {
        self.0
    }

    fn add_to(self, name: &'static str, arrays: &mut Arrays) {
        arrays.words.push((name, self.0.show()));
    }
}

/// A signal that all frames share.
pub trait Constant {
    /// Its shape and its entries.
    fn array(&self) -> (Vec<usize>, Vec<impl Number>);
}

impl<T: Constant> Signal<T> for T {
    fn of_frame(self, _: usize) -> T {
        self
    }

    fn add_to(self, name: &'static str, arrays: &mut Arrays) {
        let (shape, entries) = self.array();
        arrays.constant(name, shape, entries);
    }
}

impl Constant for f64 {
    fn array(&self) -> (Vec<usize>, Vec<impl Number>) {
        (Vec::new(), vec![*self])
    }
}

impl Constant for Vec<f64> {
    fn array(&self) -> (Vec<usize>, Vec<impl Number>) {
        (vec![self.len()], self.clone())
    }
}

impl Constant for Constellation {
    fn array(&self) -> (Vec<usize>, Vec<impl Number>) {
        (vec![self.points().len()], self.points().to_vec())
    }
}

impl Constant for Matrix {
    fn array(&self) -> (Vec<usize>, Vec<impl Number>) {
        let (rows, columns) = (self.rows(), self.columns());
        let entries = (0..rows * columns).map(|place| self[(place / columns, place % columns)]);
        (vec![rows, columns], Vec::from_iter(entries))
    }
}

/// By slot, antenna and symbol: the factor on the symbol, and that on its conjugate.
impl Constant for Design {
    fn array(&self) -> (Vec<usize>, Vec<impl Number>) {
        let shape = vec![self.slots(), self.antennas(), self.symbols(), 2];
        let mut factors = vec![0.0; shape.iter().product()];
        for entry in self.entries() {
            let place = (entry.slot * shape[1] + entry.antenna) * shape[2] + entry.symbol;
            factors[2 * place + usize::from(entry.conjugated)] = entry.sign();
        }
        (shape, factors)
    }
}
