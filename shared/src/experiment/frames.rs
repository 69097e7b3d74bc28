//! Many frames of a simulation as arrays, without their receiver. For this workspace only.

use std::ops::Range;

use super::inspection::{ALLOWED_FRAMES, FRAMES};
use crate::batch::LANES;
use crate::outside::{Array, Arrays};
use crate::simulation::{Batch, Link, Setting};
use crate::{Error, Result};

/// Draws the frames a batch at a time, so that its caller can stop in between.
pub struct Frames {
    link: Box<dyn Link>,
    seed: u64,
    point: u64,
    /// The numbers of the frames that are still to be drawn.
    left: Range<u64>,
    arrays: Arrays,
}

impl Frames {
    /// Draws the first of the `count` frames that a simulation of `setting` on `seed` has from the
    /// place `start` on. Its size tells what the others will take. `setting` should be
    /// [without a receiver](Setting::without_receiver).
    pub fn begin(setting: &Setting, seed: u64, start: u64, count: u64) -> Result<Self> {
        if start >= FRAMES {
            return Err(Error::value("start", start, ALLOWED_FRAMES));
        }
        if !(1..=FRAMES - start).contains(&count) {
            return Err(Error::value("count", count, "a whole number from 1 to 1e12 - start"));
        }
        let (link, point) = (setting.link()?, setting.point_key());
        let mut frames =
            Self { link, seed, point, left: start..start + count, arrays: Arrays::all() };
        frames.draw_batch()?;
        Ok(frames)
    }

    /// The bytes that each frame takes. Ask before the first [`take`](Self::take).
    pub fn bytes_per_frame(&self) -> u64 {
        self.arrays.bytes_per_frame() as u64
    }

    /// Hands over the signals of the frames that have been drawn since the last call.
    pub fn take(&mut self) -> Vec<Array> {
        self.arrays.take_frames()
    }

    /// Whether all have been drawn.
    pub fn is_done(&self) -> bool {
        self.left.is_empty()
    }

    /// Draws the wanted frames of the next batch.
    pub fn draw_batch(&mut self) -> Result<()> {
        let (index, first) = (self.left.start / LANES as u64, self.left.start % LANES as u64);
        let end = (first + self.left.end - self.left.start).min(LANES as u64);
        self.arrays.lanes = first as usize..end as usize;
        self.left.start += end - first;
        let batch = Batch::new(self.seed, self.point, index).first_frames(end as usize);
        self.link.send(&batch, &mut self.arrays)
    }

    /// What all frames share.
    pub fn into_constants(self) -> Arrays {
        self.arrays.into_constants()
    }
}
