//! The link's error rates from formulas, which `docs/mliqsft.md` derives.
//!
//! All rest on one fact: nulling a layer costs one receive antenna, and leaves the gains of the
//! rest as Gaussian as they were.

mod coded;
mod events;
pub(crate) mod rank;
pub(crate) mod uncoded;

use std::f64::consts::TAU;

use shared::channel::Waveform;
use shared::simulation::Theory;
use shared::{Complex, Result};

use crate::transmitter::powers;
use crate::{Nulling, Ordering, Params, Receiver, Scheme};

/// One layer on one carrier, as its combiner sees it: independent Rayleigh gains in Gaussian noise.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Layer {
    /// The number of those gains.
    branches: i32,
    /// The mean SNR of each.
    snr: f64,
}

impl Layer {
    /// The mean of exp(-sγ) over the combined SNR γ.
    fn laplace(self, s: f64) -> f64 {
        (1.0 + s * self.snr).powi(-self.branches)
    }
}

/// How a layer gets rid of the others.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Separation {
    /// They are all cancelled without error.
    Genie,
    /// They are all nulled.
    Nulled,
    /// Those before it are cancelled without error, and those after it are nulled.
    Serial,
}

impl Params {
    /// The separation that the first pass makes, or that it would make if it cancelled no wrong
    /// decision. `None` with an MMSE filter or an ordering, whose gains have no such simple law.
    fn first_separation(&self) -> Option<Separation> {
        match self.receiver {
            _ if self.layer_count() == 1 => Some(Separation::Genie),
            Receiver::Genie => Some(Separation::Genie),
            _ if self.nulling == Nulling::Mmse => None,
            Receiver::Parallel => Some(Separation::Nulled),
            Receiver::Serial if self.ordering == Ordering::None => Some(Separation::Serial),
            _ => None,
        }
    }

    /// Each layer after this `separation`, with a channel error counted as noise.
    fn separated(&self, separation: Separation) -> Vec<Layer> {
        let (antennas, share) = match self.scheme {
            Scheme::Vblast => (1, 1.0),
            Scheme::Stbc => (self.design().antennas(), self.design().gain()),
            _ => (2, 0.5),
        };
        let snr = share * (1.0 - self.csi().error_variance()) / self.assumed_noise_variance();
        let layer = |(k, power): (usize, f64)| {
            let nulled = match separation {
                Separation::Genie => 0,
                Separation::Nulled => self.layer_count() - 1,
                Separation::Serial => self.layer_count() - 1 - k,
            };
            Layer {
                branches: (antennas * (self.receive_antennas - nulled)) as i32,
                snr: power * snr,
            }
        };
        powers(self).into_iter().enumerate().map(layer).collect()
    }

    /// What a tap with this delay adds to the gain of this carrier.
    fn phase(&self, carrier: usize, delay: usize) -> Complex {
        Complex::cis(-TAU * (carrier * delay) as f64 / self.subcarriers as f64)
    }

    /// The correlation of the gains of two carriers, by how far the second lies above the first.
    fn correlations(&self) -> Vec<Complex> {
        let n = self.subcarriers;
        let phases = Vec::from_iter((0..n).map(|carrier| self.phase(carrier, 1)));
        let sum = |gap| (0..self.taps).map(|delay| phases[gap * delay % n]).sum::<Complex>();
        (0..n).map(|gap| sum(gap) / self.taps as f64).collect()
    }

    pub(crate) fn add_formulas(&self, theory: &mut Theory) -> Result<()> {
        if self.waveform == Waveform::Time && self.cyclic_prefix_samples + 1 < self.taps {
            theory.note("no formula allows for the interference of a prefix that is too short");
            return Ok(());
        }
        let separation = self.first_separation();
        if separation.is_none() {
            theory.note("no formula gives the rate itself behind an ordering or an MMSE filter");
        } else if separation == Some(Separation::Serial)
            || (separation == Some(Separation::Nulled) && self.iterations > 1)
        {
            theory.note("no formula gives the rate itself once wrong decisions are cancelled");
        }
        if self.is_coded() {
            return coded::add_formulas(self, theory);
        }
        uncoded::add_formulas(self, theory);
        Ok(())
    }
}

/// The pivots of a Hermitian `matrix` of this `size`, which is given row by row and is used up.
/// Their product is its determinant. If it has no negative eigenvalue, those above 0 are as many
/// as its rank.
fn pivots(matrix: &mut [Complex], size: usize) -> impl Iterator<Item = f64> {
    /// What rounding may leave of a pivot that is 0, among entries of about 1.
    const DUST: f64 = 1e-9;
    (0..size).map(move |step| {
        let pivot = matrix[step * size + step].re;
        if pivot < DUST {
            return 0.0;
        }
        for row in step + 1..size {
            let factor = matrix[row * size + step] / pivot;
            for column in step + 1..=row {
                matrix[row * size + column] -= factor * matrix[column * size + step].conj();
            }
        }
        pivot
    })
}
