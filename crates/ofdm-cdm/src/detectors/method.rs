//! Which method detects in which pass.

use crate::{Params, Receiver};

/// What detects in one pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Map,
    SsbMmse,
    ScbMmse,
    ScbCommon,
    Sic,
}

impl Method {
    /// The receiver's method in this `pass`, counted from 1. For the hybrid, this is the switch of Fig. 4.
    pub(crate) fn of(params: &Params, pass: usize) -> Self {
        match params.receiver {
            Receiver::Map => Self::Map,
            Receiver::SsbMmse => Self::SsbMmse,
            Receiver::ScbMmse => Self::ScbMmse,
            Receiver::ScbCommon => Self::ScbCommon,
            Receiver::Hybrid if pass <= params.passes_before_sic() => Self::ScbMmse,
            Receiver::Hybrid | Receiver::Sic | Receiver::Genie => Self::Sic,
        }
    }
}
