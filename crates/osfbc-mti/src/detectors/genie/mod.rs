//! Our bound on every detector: each bit is detected with all the others known.

mod fast;
mod literal;

pub(crate) use fast::Fast;
pub(crate) use literal::literal;
