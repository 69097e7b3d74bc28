//! The theory of links that spread a block of symbols over as many carriers, by a unitary matrix
//! whose entries all have the same size. `docs/theory.md` derives it.
//!
//! A pass of the receiver is three steps, a file each: the `canceller` turns the soft symbols'
//! variance into SINRs, the `demapper` turns those into the quality of the coded bits, and the
//! `decoder` turns that into an error rate and the next variance.

mod canceller;
mod decoder;
mod demapper;

use std::sync::{Arc, Mutex, PoisonError};

pub use canceller::Filter;

use crate::modulation::{Labelling, Modulation};
use crate::simulation::{Metric, Nature, Theory};
use crate::theory::{Diversity, capacity, transfer_bound};
use crate::turbo::{Feedback, Outer};
use canceller::Blocks;
use decoder::Response;
use demapper::{Demapper, Quality};

/// Below this rate errors come from events too rare for the prediction's Gaussian laws.
const LEAST_PREDICTED: f64 = 1e-6;
/// That is so below this rate already, if one wrong soft symbol can outweigh the noise.
const LEAST_IF_COUPLED: f64 = 3e-3;
/// A variance that changes by less than this share has settled.
const SETTLED: f64 = 1e-3;
/// From this many coded bits up, frames differ too little from each other to move the curves.
const LONG_FRAME_BITS: usize = 12_288;
/// Below this many they differ too much for any prediction.
const SHORT_FRAME_BITS: usize = 1536;

/// A coded link with spreading, on carriers that fade independently or not at all.
#[derive(Clone, Copy, Debug)]
pub struct SpreadLink {
    /// The code and the passes.
    pub outer: Outer,
    /// The constellation.
    pub modulation: Modulation,
    /// Its labels.
    pub labelling: Labelling,
    /// Whether the demapper weighs the points with the priors of a symbol's other bits.
    pub demaps_with_priors: bool,
    /// How many soft symbols share one variance in the detector: 1, a block's or a frame's.
    pub symbols_per_variance: usize,
    /// The symbols of a block.
    pub block_size: usize,
    /// Whether the carriers fade.
    pub fades: bool,
    /// N0, for symbols of energy 1.
    pub noise_variance: f64,
    /// The share of each gain's power that the receiver does not know.
    pub error_variance: f64,
}

impl SpreadLink {
    /// Whether the symbols of a block disturb each other.
    pub fn interferes(&self) -> bool {
        self.fades && self.block_size > 1
    }

    /// The law of the mean power gain of `carriers` carriers.
    fn diversity(&self, carriers: usize) -> Diversity {
        if self.fades { Diversity::Rayleigh(carriers) } else { Diversity::Awgn }
    }

    /// The mean SNR of a carrier. What the receiver does not know of its gain acts as noise.
    fn snr(&self) -> f64 {
        (1.0 - self.error_variance) / (self.noise_variance + self.error_variance)
    }

    /// An upper bound on the information that the channel carries for each data bit, which is
    /// exact unless the symbols interfere. A channel error is left out, as it can only lower it.
    ///
    /// A symbol carries no more than it would with the block's other symbols known, and a carrier
    /// no more than it would with Gaussian inputs of the same power.
    pub fn information_per_bit(&self) -> Option<f64> {
        let (rate, esn0) = (self.outer.puncturing.rate(), 1.0 / self.noise_variance);
        let axes = self.modulation.axes() as f64;
        let gaussian = |gain: f64| axes / 2.0 * libm::log2(1.0 + 2.0 / axes * gain * esn0);
        (rate < 1.0).then(|| {
            let alone = capacity(self.modulation, self.diversity(self.block_size), esn0);
            alone.min(self.diversity(1).mean(gaussian)) / (rate * self.modulation.bits() as f64)
        })
    }

    /// Adds the union bound of a receiver that knows the block's other symbols, after the last
    /// pass. `is_own` tells that this link's receiver is as good as that.
    pub fn add_union_bound(&self, theory: &mut Theory, is_own: bool) {
        if self.modulation.bits_per_axis() > 1 {
            return theory.note("the union bound needs bpsk or qpsk, whose bits are all alike");
        }
        if self.interferes() && self.error_variance > 0.0 {
            return theory.note(
                "the genie has no union bound under a channel error, which leaves some of the \
                 other symbols uncancelled",
            );
        }
        let bit_snr = self.snr() / self.modulation.bits() as f64;
        let laplace = |s: f64| self.diversity(self.block_size).laplace(s * bit_snr);
        let name = if is_own { "union bound" } else { "union bound of the genie" };
        match transfer_bound(&self.outer.code, self.outer.puncturing, laplace) {
            Some(rate) => theory.add(Nature::Bound, name, self.outer.passes, Metric::Ber, rate),
            None => theory.note("the union bound is left out where its sum diverges"),
        }
        if !is_own {
            theory.note("the union bound holds for the genie, and this receiver may lie above it");
        }
        if self.fades && self.block_size * self.modulation.bits() > 1 {
            theory.note(
                "the union bound takes each bit to fade on its own: in a short frame, two bits of \
                 an error event may share their carriers, and the rate can then lie above it",
            );
        }
    }

    /// Adds the predicted error rate of each pass, whose detector `filter_of` gives. Where the
    /// prediction is known to fail, it ends or leaves a gap, and notes why.
    pub fn add_prediction(&self, theory: &mut Theory, filter_of: impl Fn(usize) -> Filter) {
        let frame_bits = self.outer.sent_bits();
        if frame_bits < SHORT_FRAME_BITS {
            let least =
                format!("the prediction needs frames of {SHORT_FRAME_BITS} coded bits or more");
            return theory.note(&least);
        }
        let Some(decoder) = &*Response::of(self.outer.code, self.outer.puncturing) else {
            return theory.note("the prediction needs a code whose error events all end");
        };
        if frame_bits < LONG_FRAME_BITS && self.fades {
            theory.note(&format!(
                "the prediction is for long frames: below {LONG_FRAME_BITS} coded bits it is too \
                 hopeful, at {SHORT_FRAME_BITS} by about 0.2 dB"
            ));
        }
        let (blocks, demapper) = (Blocks::of(self), Demapper::of(self.modulation, self.labelling));
        // The variance of a coded bit, sent as ±1, given what has been fed back.
        let mut bit_variance = if self.outer.feedback == Feedback::Genie { 0.0 } else { 1.0 };
        let mut last: Option<(Filter, f64, Quality)> = None;
        for pass in 1..=self.outer.passes {
            let (filter, v) = (filter_of(pass), demapper.symbol_variance(bit_variance));
            if !self.can_predict(theory, pass, filter, v) {
                return;
            }
            // Once the loop has settled, further passes need no work.
            last.take_if(|(known, was, _)| *known != filter || (v - *was).abs() > SETTLED * v);
            let &mut (.., quality) = last.get_or_insert_with(|| {
                let variances = if self.symbols_per_variance > self.block_size {
                    vec![v]
                } else {
                    demapper.symbol_variances(bit_variance)
                };
                let known = if self.demaps_with_priors { 1.0 - bit_variance } else { 0.0 };
                (filter, v, demapper.quality(blocks.sinrs(self, filter, &variances), known))
            });
            self.add_predicted(theory, pass, decoder.error_rate(quality));
            bit_variance = decoder.bit_variance(quality);
        }
    }

    /// Whether the steps hold for this `pass`, whose soft symbols have the variance `v`.
    fn can_predict(&self, theory: &mut Theory, pass: usize, filter: Filter, v: f64) -> bool {
        if pass > 1 && self.interferes() && self.outer.feedback == Feedback::Posterior {
            theory.note(
                "only pass 1 is predicted: the later ones need --feedback extrinsic, under which \
                 the soft symbols do not depend on the noise that they are subtracted from",
            );
            return false;
        }
        if filter == Filter::Unfiltered && self.block_size > 1 && v * self.snr() > 1.0 {
            theory.note(
                "the prediction ends where sic meets more interference than noise, as its LLRs \
                 are then far too small",
            );
            return false;
        }
        true
    }

    fn add_predicted(&self, theory: &mut Theory, pass: usize, rate: f64) {
        // One symbol disturbs another with about this power, over that of the noise. A detector
        // that knows which symbols are doubtful bears more of it. Both limits were measured.
        let coupling = self.snr() / self.block_size as f64;
        let bearable = if self.symbols_per_variance == 1 { 4.0 } else { 1.0 };
        if pass > 1 && self.interferes() && coupling > bearable && rate < LEAST_IF_COUPLED {
            theory.note(
                "after pass 1 the prediction is left out below a rate of 3e-3 where blocks are \
                 small and the noise is weak: single wrong soft symbols then cause most errors",
            );
        } else if rate < LEAST_PREDICTED {
            theory.note("the prediction is left out below a rate of 1e-6");
        } else {
            theory.add(Nature::Prediction, "variance evolution", pass, Metric::Ber, rate);
        }
    }
}

/// Values that take long to compute and depend on a key alone, kept while the process runs.
#[derive(Debug)]
pub struct Cache<Key, Value>(Mutex<Vec<(Key, Arc<Value>)>>);

impl<Key: PartialEq, Value> Cache<Key, Value> {
    /// It starts without any.
    pub const fn empty() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// The value of `key`, from `compute` if it is new.
    pub fn get(&self, key: Key, compute: impl FnOnce() -> Value) -> Arc<Value> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let place = known.iter().position(|(other, _)| *other == key).unwrap_or_else(|| {
            known.push((key, Arc::new(compute())));
            known.len() - 1
        });
        Arc::clone(&known[place].1)
    }
}
