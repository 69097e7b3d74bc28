//! The data layout of the fast forms: 16 frames side by side, a frame in each lane.
//!
//! A buffer of [`Lanes`] is indexed by position in the frame, so code that works on it reads like
//! code for one frame. The types are plain arrays; the vector width is chosen at run time.
//!
//! ```
//! use shared::batch::{self, Lanes};
//!
//! let mut llrs = vec![Lanes::ZERO; 3];
//! batch::set_frame(&mut llrs, 5, &[1.0, -2.0, 4.0]);
//! assert_eq!(batch::frame(&llrs, 5), [1.0, -2.0, 4.0]);
//! assert_eq!(batch::frame(&llrs, 6), [0.0; 3]);
//! ```

use crate::Complex;

/// Frames in a batch.
pub const LANES: usize = 16;

/// One bit of each frame: bit `i` belongs to frame `i`.
pub type Bits = u16;

/// One real number of each frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Lanes(pub [f32; LANES]);

impl Lanes {
    /// Zero in every frame.
    pub const ZERO: Self = Self::splat(0.0);

    /// The same number in every frame.
    pub const fn splat(value: f32) -> Self {
        Self([value; LANES])
    }
}

/// One complex number of each frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ComplexLanes {
    /// The real parts.
    pub re: Lanes,
    /// The imaginary parts.
    pub im: Lanes,
}

impl ComplexLanes {
    /// Zero in every frame.
    pub const ZERO: Self = Self { re: Lanes::ZERO, im: Lanes::ZERO };
    /// One in every frame.
    pub const ONE: Self = Self { re: Lanes::splat(1.0), im: Lanes::ZERO };
}

/// A value that exists once for each frame of a batch.
pub trait PerFrame: Copy {
    /// One frame's value.
    type Value: Copy;

    /// The value of frame `lane`.
    fn get(&self, lane: usize) -> Self::Value;

    /// Sets the value of frame `lane`.
    fn set(&mut self, lane: usize, value: Self::Value);
}

impl PerFrame for Bits {
    type Value = bool;

    fn get(&self, lane: usize) -> bool {
        self >> lane & 1 == 1
    }

    fn set(&mut self, lane: usize, value: bool) {
        *self = *self & !(1 << lane) | Self::from(value) << lane;
    }
}

impl PerFrame for Lanes {
    type Value = f64;

    fn get(&self, lane: usize) -> f64 {
        self.0[lane].into()
    }

    fn set(&mut self, lane: usize, value: f64) {
        self.0[lane] = value as f32;
    }
}

impl PerFrame for ComplexLanes {
    type Value = Complex;

    fn get(&self, lane: usize) -> Complex {
        Complex::new(self.re.get(lane), self.im.get(lane))
    }

    fn set(&mut self, lane: usize, value: Complex) {
        self.re.set(lane, value.re);
        self.im.set(lane, value.im);
    }
}

/// Copies one frame out of a batch.
pub fn frame<T: PerFrame>(batch: &[T], lane: usize) -> Vec<T::Value> {
    batch.iter().map(|values| values.get(lane)).collect()
}

/// Copies one frame into a batch of the same length.
pub fn set_frame<T: PerFrame>(batch: &mut [T], lane: usize, frame: &[T::Value]) {
    assert_eq!(batch.len(), frame.len(), "the frame must be as long as the batch's frames");
    for (values, &value) in batch.iter_mut().zip(frame) {
        values.set(lane, value);
    }
}

/// The lanes among the first `frames` whose bit is set: those that a fast form leaves to a
/// literal one, say, because single precision is not enough for them.
#[doc(hidden)]
pub fn lanes_of(flagged: Bits, frames: usize) -> impl Iterator<Item = usize> {
    (0..frames).filter(move |&lane| flagged.get(lane)).inspect(|_| crate::halt::check())
}
