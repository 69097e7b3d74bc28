//! Named arrays, and the copying between them and a batch.
//!
//! The fast forms keep 16 frames side by side. An [`Array`] has one frame after the other, as NumPy
//! does, and bears the name that its signal has in the test vectors.

use std::ops::Range;

use super::numbers::{Entry, Number, Numbers};
use crate::batch::LANES;
use crate::primitives::coding::Interleaver;
use crate::probe::{self, Value};

/// Entries that are copied for one frame before the next has its turn. They stay in the cache.
const RUN: usize = 128;

/// One signal.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    /// What it is called.
    pub name: &'static str,
    /// The length of each axis. The frames come first, unless all of them share it.
    pub shape: Vec<usize>,
    /// Its entries.
    pub numbers: Numbers,
    is_per_frame: bool,
}

impl Array {
    /// Zeros for so many `frames`, each of this `shape`.
    pub(super) fn zeros<T: Entry>(name: &'static str, frames: usize, shape: &[usize]) -> Self {
        Self::blank::<T::Number>(name, frames, shape)
    }

    fn blank<N: Number>(name: &'static str, frames: usize, shape: &[usize]) -> Self {
        let shape = [&[frames], shape].concat();
        let numbers = N::wrap(vec![N::default(); shape.iter().product()]);
        Self { name, shape, numbers, is_per_frame: true }
    }

    /// The first `frames` of `batch`, each in this `shape`.
    pub(super) fn of_batch<T: Entry>(
        name: &'static str,
        frames: usize,
        shape: &[usize],
        batch: &[T],
    ) -> Self {
        let mut array = Self::zeros::<T>(name, 0, shape);
        array.append(0..frames, [batch]);
        array
    }

    /// Copies its frames into a `batch`. The lanes beyond its frames get zeros.
    pub(super) fn write_to<T: Entry + Default>(&self, batch: &mut [T]) {
        let (numbers, length) = (T::Number::entries(&self.numbers), self.frame_length());
        assert_eq!(batch.len(), length, "{} must fill the batch", self.name);
        for (place, run) in (0..).step_by(RUN).zip(batch.chunks_mut(RUN)) {
            if self.shape[0] < LANES {
                run.fill(T::default());
            }
            for (lane, frame) in (0..LANES).zip(numbers.chunks_exact(length)) {
                for (entry, &number) in run.iter_mut().zip(&frame[place..]) {
                    entry.set_number(lane, number);
                }
            }
        }
    }

    /// The part of this `shape` that begins at the entry `first`, as nested lists.
    fn value(&self, shape: &[usize], first: usize) -> Value {
        let Some((&length, inner)) = shape.split_first() else { return self.numbers.value(first) };
        let step: usize = inner.iter().product();
        (0..length).map(|index| self.value(inner, first + index * step)).collect()
    }

    fn frame_length(&self) -> usize {
        self.shape[1..].iter().product()
    }

    /// Adds the frames in these `lanes` of a batch, whose buffer may be in several `parts`.
    fn append<T: Entry>(
        &mut self,
        lanes: Range<usize>,
        parts: impl IntoIterator<Item: AsRef<[T]>>,
    ) {
        let length = self.frame_length();
        let numbers = T::Number::entries_mut(&mut self.numbers);
        let first = numbers.len();
        numbers.resize(first + lanes.len() * length, T::Number::default());
        let mut place = 0;
        for part in parts {
            for run in part.as_ref().chunks(RUN) {
                for (lane, frame) in lanes.clone().zip(numbers[first..].chunks_exact_mut(length)) {
                    // The remainder spares the loop its bounds check.
                    let lane = lane % LANES;
                    for (number, entry) in frame[place..].iter_mut().zip(run) {
                        *number = entry.number(lane);
                    }
                }
                place += run.len();
            }
        }
        assert_eq!(place, length, "{} must have its shape", self.name);
        self.shape[0] += lanes.len();
    }
}

/// The signals of some frames. A link adds those of a batch at a time.
#[derive(Clone, Debug, PartialEq)]
pub struct Arrays {
    /// In the order in which they were first added.
    pub list: Vec<Array>,
    /// The flags that are handed to the detector, each with its word.
    pub words: Vec<(&'static str, String)>,
    /// The frames of the batch that are wanted.
    pub(crate) lanes: Range<usize>,
    wants_sent: bool,
}

impl Arrays {
    /// What `export` adds of the first `frames` of a batch, as far as a receiver may know it.
    pub(crate) fn known(frames: usize, export: impl FnOnce(&mut Self)) -> Self {
        let mut arrays = Self { lanes: 0..frames, wants_sent: false, ..Self::all() };
        export(&mut arrays);
        arrays
    }

    /// To be filled with what was sent too.
    pub(crate) fn all() -> Self {
        Self { list: Vec::new(), words: Vec::new(), lanes: 0..0, wants_sent: true }
    }

    /// Under `inspect`, records all that `export` adds of the frame that is being listened to.
    pub fn record(export: impl FnOnce(&mut Self)) {
        let Some(lane) = probe::lane() else { return };
        let mut arrays = Self { lanes: lane..lane + 1, ..Self::all() };
        export(&mut arrays);
        for array in &arrays.list {
            let shape = &array.shape[usize::from(array.is_per_frame)..];
            probe::set(array.name, || array.value(shape, 0));
        }
        for (name, word) in arrays.words {
            probe::set(name, || Value::Word(word));
        }
    }

    /// Whether the signals that no receiver may know are wanted too.
    pub fn wants_sent(&self) -> bool {
        self.wants_sent
    }

    /// Adds a signal that is a vector in each frame.
    pub fn vector<T: Entry>(&mut self, name: &'static str, batch: &[T]) {
        self.signal(name, &[batch.len()], [batch]);
    }

    /// Adds a signal of this `shape` in each frame, from a buffer in several `parts`.
    pub fn signal<T: Entry>(
        &mut self,
        name: &'static str,
        shape: &[usize],
        parts: impl IntoIterator<Item: AsRef<[T]>>,
    ) {
        let lanes = self.lanes.clone();
        self.entry(name, || Array::zeros::<T>(name, 0, shape)).append(lanes, parts);
    }

    /// Adds the sources of an interleaver. It holds for this batch alone, so each frame has it.
    pub fn interleaver(&mut self, name: &'static str, interleaver: &Interleaver) {
        self.indices(name, &[interleaver.sources().len()], interleaver.sources());
    }

    /// The same for any `indices`, in this `shape`.
    pub fn indices(&mut self, name: &'static str, shape: &[usize], indices: &[usize]) {
        let (frames, indices) = (self.lanes.len(), indices.iter().map(|&index| index as i32));
        let array = self.entry(name, || Array::blank::<i32>(name, 0, shape));
        let (numbers, indices) = (i32::entries_mut(&mut array.numbers), Vec::from_iter(indices));
        numbers.reserve(frames * indices.len());
        (0..frames).for_each(|_| numbers.extend_from_slice(&indices));
        array.shape[0] += frames;
    }

    /// Adds what all frames share, unless an earlier batch has.
    pub(crate) fn constant<N: Number>(
        &mut self,
        name: &'static str,
        shape: Vec<usize>,
        entries: Vec<N>,
    ) {
        self.entry(name, || Array { name, shape, numbers: N::wrap(entries), is_per_frame: false });
    }

    /// Whether it holds `name` as something that all frames share.
    pub fn has_constant(&self, name: &str) -> bool {
        self.list.iter().any(|array| array.name == name && !array.is_per_frame)
            || self.words.iter().any(|(known, _)| *known == name)
    }

    fn entry(&mut self, name: &'static str, new: impl FnOnce() -> Array) -> &mut Array {
        let place = self.list.iter().position(|array| array.name == name).unwrap_or_else(|| {
            self.list.push(new());
            self.list.len() - 1
        });
        &mut self.list[place]
    }

    /// The bytes that one more frame takes, once it holds any.
    pub(crate) fn bytes_per_frame(&self) -> usize {
        let own = self.list.iter().filter(|array| array.is_per_frame);
        own.map(|array| array.numbers.bytes() / array.shape[0]).sum()
    }

    /// Moves out the signals that each frame has of its own.
    pub(crate) fn take_frames(&mut self) -> Vec<Array> {
        let take = |array: &mut Array| {
            let taken =
                Array { numbers: array.numbers.take(), shape: array.shape.clone(), ..*array };
            array.shape[0] = 0;
            taken
        };
        self.list.iter_mut().filter(|array| array.is_per_frame).map(take).collect()
    }

    /// The others, which all frames share.
    pub(crate) fn into_constants(mut self) -> Self {
        self.list.retain(|array| !array.is_per_frame);
        self
    }
}
