//! The detection methods of Section 3, each in a literal and a fast form.
//!
//! `literal` and `fast` hold what the methods have in common, and run the one whose turn it is.

pub(crate) mod cost;
mod fast;
mod literal;
mod map;
mod scb_mmse;
mod sic;
mod ssb_mmse;
#[cfg(test)]
mod tests;
mod trial;

pub(crate) use fast::Fast;
pub(crate) use literal::Literal;
pub(crate) use trial::Trial;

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
