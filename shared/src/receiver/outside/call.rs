//! A detector that takes and gives arrays, as one in Python does.

use std::sync::{Arc, Mutex, PoisonError};

use super::arrays::{Array, Arrays};
use super::signs::Signs;
use crate::batch::{Bits, Lanes};
use crate::halt;

/// One pass over the frames of a batch.
#[derive(Debug)]
pub struct Call {
    /// What a receiver may know of the frames. Only the first call for a batch has it.
    pub known: Option<Arrays>,
    /// The pass's number, from 1.
    pub pass: usize,
    /// What the pass is told: LLRs, or symbols in a link that has no LLRs.
    pub priors: Array,
    /// What it must find, as zeros in the right shapes.
    pub outputs: Vec<Array>,
}

/// The detector. Its clones share what has been seen of its LLRs.
#[derive(Clone)]
pub struct Outside {
    detect: Arc<dyn Fn(Call) -> Option<Vec<Array>> + Send + Sync>,
    signs: Arc<Mutex<Signs>>,
}

impl Outside {
    /// `detect` answers a [`Call`] with its `outputs`, filled in. A link asks for one batch's
    /// passes in order. With `None` it fails, which ends the sweep and drops that batch.
    pub fn new(detect: impl Fn(Call) -> Option<Vec<Array>> + Send + Sync + 'static) -> Self {
        Self { detect: Arc::new(detect), signs: Arc::default() }
    }

    /// What is evidently wrong with the LLRs that it has given so far, if anything is.
    pub fn remark(&self) -> Option<&'static str> {
        self.signs.lock().unwrap_or_else(PoisonError::into_inner).remark()
    }

    pub(super) fn ask(&self, call: Call) -> Vec<Array> {
        (self.detect)(call).unwrap_or_else(|| halt::now())
    }

    /// Has it turn the `priors` of the first `frames` into `llrs`. It does not see what was `sent`.
    pub(crate) fn detect_bits(
        &self,
        known: Option<Arrays>,
        frames: usize,
        pass: usize,
        sent: &[Bits],
        priors: &[Lanes],
        llrs: &mut [Lanes],
    ) {
        let (shape, is_first) = ([priors.len()], known.is_some());
        let priors = Array::of_batch("priors", frames, &shape, priors);
        let outputs = vec![Array::zeros::<Lanes>("LLRs", frames, &shape)];
        self.ask(Call { known, pass, priors, outputs })[0].write_to(llrs);
        if is_first {
            self.signs.lock().unwrap_or_else(PoisonError::into_inner).add(sent, llrs);
        }
    }
}
