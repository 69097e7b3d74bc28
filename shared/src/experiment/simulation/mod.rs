//! The Monte-Carlo engine: keyed randomness, ordered stop rules and per-frame statistics.
//!
//! A [`Model`] is a link's parameters. A [`Sweep`] runs it over one of them and returns [`Row`]s.
//! The work is spread over the current rayon pool, and the result does not depend on its size.
//!
//! ```
//! use shared::baseline::Params;
//! use shared::simulation::{StopRule, Sweep};
//!
//! let sweep = Sweep::over_snr(Params::default(), [1.0, 3.0]).until(StopRule::frames(32));
//! let rows = sweep.run(1)?;
//! assert!(rows[0].value > rows[1].value);
//! # Ok::<(), shared::Error>(())
//! ```

mod builds;
mod count;
mod engine;
mod frame_errors;
mod groups;
mod ignored;
mod key;
mod row;
mod setting;
mod stop;
mod sweep;
mod sweep_set;
mod tally;
mod theory;

pub use crate::kernels::counts::{FrameCounts, count_flags};
pub use crate::kernels::random::{Batch, Draws};
#[doc(hidden)]
pub use crate::link::workload;
pub use crate::link::{Link, Measure, Metric};
pub use crate::primitives::random::{Random, Stream};
#[doc(hidden)]
pub use builds::{Builds, short_hash};
pub use count::Progress;
pub(crate) use groups::GROUPS;
pub use row::{Kind, Row};
pub use setting::{Model, Setting};
pub use stop::{Limit, Shard, Stop, StopRule};
pub use sweep::{Monitor, Point, Sweep, steps};
#[doc(hidden)]
pub use sweep_set::SweepSet;
pub use tally::{Estimate, Tally};
pub use theory::{Nature, Theory};
