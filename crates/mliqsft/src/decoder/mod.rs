//! One layer's decoder of Fig. 2, from the combiner on: deinterleaver, then a Viterbi search for
//! each rail. The uncoded schemes have a slicer in its place.

pub(crate) mod fast;
pub(crate) mod literal;
