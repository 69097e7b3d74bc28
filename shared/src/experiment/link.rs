//! What the engine asks of a link.

use serde::{Deserialize, Serialize};

use crate::batch::LANES;
use crate::outside::Arrays;
use crate::simulation::{Batch, FrameCounts};
use crate::turbo::{Outer, TurboLink};
use crate::{Error, Result};

crate::choices! {
    /// What is measured.
    pub enum Metric {
        /// Bit error rate.
        Ber = "ber",
        /// Symbol error rate.
        Ser = "ser",
        /// Share of OFDM symbols with at least one wrong bit.
        OfdmSer = "ofdm-ser",
        /// The bit error rate that the receiver expects of itself. Counted only when watched.
        PredictedBer = "predicted-ber",
        /// Mutual information between bits and their LLRs, in bit.
        Mi = "mi",
        /// In a trajectory, the mutual information of the decoder's extrinsic LLRs.
        MiFeedback = "mi-feedback",
        /// Share of frames with any error. The engine counts it on every link, when it is watched.
        Fer = "fer",
    }
}
crate::parameters::stored_as_word!(Metric);

impl Metric {
    /// Whether this is mutual information. Its "errors" are then the information lost, in
    /// millionths of a bit, so that its sums are integers too and merge exactly.
    pub fn is_information(self) -> bool {
        matches!(self, Self::Mi | Self::MiFeedback)
    }
}

/// One quantity that a link counts in every frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measure {
    /// The detector pass after which it is counted, from 1.
    pub iteration: usize,
    /// What is counted.
    pub metric: Metric,
    /// How many bits or symbols of a frame can be wrong.
    pub trials_per_frame: u64,
}

impl Measure {
    /// The `metric` after pass `iteration`, over `trials_per_frame` bits or symbols.
    pub fn new(iteration: usize, metric: Metric, trials_per_frame: usize) -> Self {
        Self { iteration, metric, trials_per_frame: trials_per_frame as u64 }
    }
}

/// A transmitter, channel and receiver with their buffers. Each thread has its own.
pub trait Link: Send {
    /// What [`run`](Self::run) counts, by rising iteration. The first metric is the main one.
    fn measures(&self) -> Vec<Measure>;

    /// Names the metric that the stop rule watches, before anything else is asked of the link.
    /// A link may keep a costly or unusual metric out of its measures until then.
    fn watch(&mut self, metric: Metric) {
        let _ = metric;
    }

    /// Simulates one batch and adds its errors to `counts`, which has a zeroed entry a measure.
    ///
    /// The counts must depend on `batch` alone, not on the batches that ran before.
    fn run(&mut self, batch: &Batch, counts: &mut [FrameCounts]);

    /// Sends one batch without receiving it, and adds its signals to `arrays`.
    #[doc(hidden)]
    fn send(&mut self, batch: &Batch, arrays: &mut Arrays) -> Result<()> {
        let _ = (batch, arrays);
        Err(no_arrays())
    }
}

pub(crate) fn no_arrays() -> Error {
    Error::Conflict("this link does not give its signals as arrays".into())
}

impl Link for TurboLink {
    fn measures(&self) -> Vec<Measure> {
        let Outer { passes, data_bits, .. } = *self.outer();
        (1..=passes).map(|pass| Measure::new(pass, Metric::Ber, data_bits)).collect()
    }

    fn run(&mut self, batch: &Batch, counts: &mut [FrameCounts]) {
        self.count_errors(batch, counts);
    }

    fn send(&mut self, batch: &Batch, arrays: &mut Arrays) -> Result<()> {
        self.transmit(batch);
        self.export(batch, arrays);
        Ok(())
    }
}

/// For timing `link`: the data bits of a batch, and work that simulates a new batch at each call.
pub fn workload(mut link: Box<dyn Link>) -> Result<(u64, impl FnMut())> {
    let measures = link.measures();
    let bits = measures.iter().find(|measure| measure.metric == Metric::Ber);
    let bits = bits.ok_or_else(|| Error::Conflict("the link counts no data bits".into()))?;
    let (mut counts, mut index) = (vec![[0; LANES]; measures.len()], 0);
    Ok((LANES as u64 * bits.trials_per_frame, move || {
        counts.fill([0; LANES]);
        link.run(&Batch::new(1, 0, index), &mut counts);
        index += 1;
    }))
}
