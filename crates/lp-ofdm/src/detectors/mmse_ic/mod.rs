//! The MMSE interference canceller of Section IV-A. The receivers mmse, ic-exact, ic-approx and
//! genie are all this one detector, and differ in what their filter assumes.

mod fast;
mod literal;
mod options;
mod per_symbol;

pub(crate) use fast::Fast;
pub(crate) use literal::Literal;

use crate::{Params, Receiver};

/// Expectation propagation removes at most this share of a message, which keeps variances positive.
const MAX_EP_SHARE: f64 = 0.9;

/// The residual interference that a filter is designed for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Filter {
    /// What really remains: (7). With no priors this is the linear equaliser (11).
    Exact,
    /// None at all: (8).
    Approximate,
}

impl Filter {
    fn of(params: &Params, pass: usize) -> Self {
        match params.receiver {
            Receiver::Genie => Self::Approximate,
            Receiver::IcApprox if pass > 1 => Self::Approximate,
            _ => Self::Exact,
        }
    }
}

/// Whether there are priors to cancel with.
fn has_priors(params: &Params, pass: usize) -> bool {
    pass > 1 || params.receiver == Receiver::Genie
}
