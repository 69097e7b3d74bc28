//! Soft interference cancellation and MMSE combining, Section 3.2.

mod fast;
mod literal;

pub(crate) use fast::Fast;
pub(crate) use literal::literal;
