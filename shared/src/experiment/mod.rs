//! What turns a link into an experiment: flags, Monte-Carlo runs, statistics and reports.

pub mod baseline;
pub(crate) mod cells;
pub(crate) mod conditions;
pub mod exit;
pub mod frames;
pub(crate) mod information;
pub mod inspection;
pub(crate) mod link;
pub mod parameters;
pub mod report;
pub mod simulation;
pub mod spreading;
pub mod testing;
