//! Tests of the real binary, each in an empty folder of its own.

mod bench;
mod clusters;
mod figures;
mod formats;
mod input;
mod intervals;
mod lab;
mod plots;
#[cfg(unix)]
mod resume;
mod sim;
