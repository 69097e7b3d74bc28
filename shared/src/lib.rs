//! DSP and coding primitives, and the Monte-Carlo engine.
