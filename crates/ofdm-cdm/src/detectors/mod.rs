//! The detection methods of Section 3, each in a literal and a fast form.
//!
//! `literal` and `fast` hold what the methods have in common, and run the one whose turn it is.

pub(crate) mod cost;
mod fast;
mod literal;
mod map;
mod method;
mod scb_mmse;
mod sic;
mod ssb_mmse;
#[cfg(test)]
mod tests;
mod trial;

pub(crate) use fast::Fast;
pub(crate) use literal::Literal;
pub(crate) use method::Method;
pub(crate) use trial::Trial;
