//! The [`Air`] of every link whose receiver sees r = h s + n, with one gain h for each value.

use std::borrow::Cow;

use super::Air;
use crate::kernels::random::Batch;
use crate::outside::Arrays;
use crate::primitives::channel::Csi;
use crate::primitives::modulation::Constellation;
use crate::primitives::random::Stream;
use crate::probe::name;
use crate::simd::*;

/// What lies between a link's mapper and its noise: the precoder, if any, and the fading.
pub trait Path: Send + Sized + 'static {
    /// What the receiver knows of one frame.
    type Frame: Send;

    /// Turns the symbols in `signal` into h s, and writes h to `gains`, which start out as ones.
    fn send(&mut self, batch: &Batch, signal: &mut [ComplexLanes], gains: &mut [ComplexLanes]);

    /// Frame number `lane` of the last batch.
    fn frame(air: &OneTapAir<Self>, lane: usize) -> Self::Frame;

    /// Adds what the receiver knows of the last batch to `arrays`.
    fn export(air: &OneTapAir<Self>, arrays: &mut Arrays);
}

/// The mapper, a link's own [`Path`], the noise and the channel estimate.
pub struct OneTapAir<P> {
    /// The points of the mapper.
    pub constellation: Constellation,
    /// The link's own part.
    pub path: P,
    /// r.
    pub received: Vec<ComplexLanes>,
    /// h, or with a channel error its estimate.
    pub gains: Vec<ComplexLanes>,
    /// The noise that the receiver assumes: N0, and the V of a channel error.
    pub noise_variance: f64,
    /// N0.
    thermal_variance: f64,
    csi: Csi,
}

impl<P> OneTapAir<P> {
    /// For frames of so many `symbols`, in noise of the variance `n0`.
    pub fn new(constellation: Constellation, path: P, symbols: usize, n0: f64, csi: Csi) -> Self {
        let (received, gains) =
            (vec![ComplexLanes::ZERO; symbols], vec![ComplexLanes::ONE; symbols]);
        let noise_variance = n0 + csi.error_variance();
        Self { constellation, path, received, gains, noise_variance, thermal_variance: n0, csi }
    }

    /// The `bits` of `batch`, and random ones, which are not counted, to fill the last symbol.
    fn padded<'a>(&self, batch: &Batch, bits: &'a [Bits]) -> Cow<'a, [Bits]> {
        let (counted, whole) = (bits.len(), self.received.len() * self.constellation.bits());
        let mut bits = Cow::from(bits);
        if counted < whole {
            bits.to_mut().resize(whole, 0);
            batch.random(Stream::Other).bits(&mut bits.to_mut()[counted..]);
        }
        bits
    }
}

impl<P: Path> Air for OneTapAir<P> {
    type Frame = P::Frame;

    fn transmit(&mut self, batch: &Batch, bits: &[Bits]) {
        let (bits, signal) = (self.padded(batch, bits), &mut self.received);
        self.constellation.map_batch(&bits, signal);
        self.path.send(batch, signal, &mut self.gains);
        batch.random(Stream::Noise).add_gaussians(self.thermal_variance, signal);
        self.csi.estimate(&mut batch.random(Stream::ChannelEstimate), &mut self.gains);
    }

    fn frame(&self, lane: usize) -> P::Frame {
        P::frame(self, lane)
    }

    fn export(&self, batch: &Batch, bits: &[Bits], arrays: &mut Arrays) {
        if arrays.wants_sent() {
            // The buffer of the symbols has become that of r, so they are made again.
            let mut symbols = vec![ComplexLanes::ZERO; self.received.len()];
            self.constellation.map_batch(&self.padded(batch, bits), &mut symbols);
            arrays.vector(name::SYMBOLS, &symbols);
        }
        P::export(self, arrays);
    }
}
