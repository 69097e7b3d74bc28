//! Two references that need a single filter: zero forcing, and the genie that is told all other
//! symbols. The linear MMSE equaliser is the first pass of the cascade.

mod fast;
mod literal;

pub(super) use fast::fast;
pub(super) use literal::literal;
