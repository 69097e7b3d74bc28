//! The sizes past which a run would not finish.

use shared::parameters::Form;
use shared::{Result, ensure};

use crate::Params;
use crate::detectors::{Method, cost};

/// The most bits that one MAP search runs over.
const MAX_MAP_BITS: usize = 16;
/// The most work in one batch, in the steps of [`cost::batch_steps`]: about a minute.
const MAX_BATCH_STEPS: f64 = 8e10;
/// The most terms of (6) in one frame: some seconds.
const MAX_PATH_TERMS: usize = 2_000_000_000;

impl Params {
    /// Refuses a detector that would not finish.
    pub(crate) fn check_detector_work(&self) -> Result<()> {
        let (bits, counted) = match self.form {
            Form::Literal => (self.block_bits(), "bits of a symbol (in the literal form)"),
            _ => (self.spreading * self.modulation.bits_per_axis(), "bits on one axis"),
        };
        ensure!(
            Method::of(self, 1) != Method::Map || bits <= MAX_MAP_BITS,
            "--receiver map would try 2^{bits} words a block: --spreading times the {counted} is \
             {bits}, and the limit is {MAX_MAP_BITS}"
        );
        let steps = cost::batch_steps(self);
        ensure!(
            steps <= MAX_BATCH_STEPS,
            "--receiver {} in --form {} is too slow at this size: 16 frames take about {steps:.1e} \
             steps, and the limit is {MAX_BATCH_STEPS:e}. Lower --coded-bits, --iterations or --spreading",
            self.receiver,
            self.form
        );
        Ok(())
    }

    /// The same for the channel.
    pub(crate) fn check_channel_work(&self) -> Result<()> {
        let (paths, chips) = (self.paths, self.chips());
        ensure!(
            paths * chips <= MAX_PATH_TERMS,
            "--paths {paths} times the {chips} chips of a frame is above the limit of \
             {MAX_PATH_TERMS}. Lower --paths or --coded-bits"
        );
        Ok(())
    }
}
