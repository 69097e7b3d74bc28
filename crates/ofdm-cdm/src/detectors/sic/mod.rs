//! The soft interference cancellation of Section 3.4: the other symbols are subtracted, and what
//! is left of them counts as noise that is independent from chip to chip.
//!
//! It is not independent. On a flat channel it would cancel in the despreading, so this detector
//! doubts its own estimates too much until the priors are good. Too large a variance only scales
//! the LLRs of BPSK and QPSK, but from 16-QAM up it makes the demapper favour the inner points.

mod fast;
mod literal;

pub(super) use fast::Fast;
pub(super) use literal::literal;
