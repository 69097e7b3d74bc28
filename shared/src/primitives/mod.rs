//! The blocks of a link, for one frame and in double precision. Read these first.

pub(crate) mod channel;
pub(crate) mod coding;
pub(crate) mod equaliser;
pub mod halt;
pub(crate) mod matrix;
pub(crate) mod modulation;
pub(crate) mod random;
pub mod space_time;
pub(crate) mod text;
pub mod theory;
pub(crate) mod transforms;
