//! The nulling MMSE cascade of Section III. Pass 1 is the linear equaliser (7), which is all of the
//! receiver mmse, and pass k + 1 is stage k.

mod fast;
mod literal;
mod reliability;
mod singular;
mod uneven;

pub(super) use fast::fast;
pub(crate) use literal::first_feedback_filter;
pub(super) use literal::literal;
