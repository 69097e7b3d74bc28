//! The frames of a simulation, without their receiver.

use ofdm_lab_front::binding;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PySlice};
use shared::batch::LANES;
use shared::frames::Frames;
use shared::outside::Array;
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::arrays::{add_to, to_numpy};
use crate::values::keywords;
use crate::{exception, noting};

/// About so much is drawn between two looks for Ctrl-C.
const PART_BYTES: u64 = 1 << 23;

/// `count` frames of `link` with these `values`, from number `start` on.
#[pyfunction]
pub(crate) fn frames<'py>(
    link: &str,
    values: &Bound<'py, PyDict>,
    seed: u64,
    start: u64,
    count: u64,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, keywords) = (values.py(), keywords(values)?);
    let begin = || Ok(Frames::begin(&binding::sender(link, &keywords)?, seed, start, count)?);
    let mut frames = noting(py, begin)?;
    // A system may promise more memory than it has, and kill the process that then uses it.
    let (each, free) = (frames.bytes_per_frame(), free_bytes());
    if each.saturating_mul(count) > free {
        return Err(PyMemoryError::new_err(format!(
            "{count} frames need {:.1} GB, and {:.1} GB are free: fetch them in parts, with start",
            each as f64 * count as f64 / 1e9,
            free as f64 / 1e9
        )));
    }
    let (signals, batches) = (PyDict::new(py), PART_BYTES.div_ceil(each * LANES as u64));
    let mut first = store(&signals, frames.take(), 0, count as usize)?;
    while !frames.is_done() {
        py.detach(|| draw(&mut frames, batches)).map_err(exception)?;
        py.check_signals()?;
        first = store(&signals, frames.take(), first, count as usize)?;
    }
    add_to(&signals, frames.into_constants())?;
    Ok(signals)
}

/// Draws so many `batches`, or those that are left.
fn draw(frames: &mut Frames, batches: u64) -> shared::Result<()> {
    (0..batches).try_for_each(|_| if frames.is_done() { Ok(()) } else { frames.draw_batch() })
}

/// Copies `part` into the `signals` of `count` frames, from frame `first` on, and gives its end.
///
/// The signals are in NumPy's own memory, which goes back to the system as soon as they are dropped.
fn store(signals: &Bound<PyDict>, part: Vec<Array>, first: usize, count: usize) -> PyResult<usize> {
    let (py, end) = (signals.py(), first + part[0].shape[0]);
    for array in part {
        let (name, shape) = (array.name, [&[count], &array.shape[1..]].concat());
        let array = to_numpy(py, array)?;
        if first == 0 {
            let whole =
                py.import("numpy")?.call_method1("empty", (shape, array.getattr("dtype")?))?;
            signals.set_item(name, whole)?;
        }
        let place = PySlice::new(py, first as isize, end as isize, 1);
        signals.as_any().get_item(name)?.set_item(place, array)?;
    }
    Ok(end)
}

/// The memory that is available, within the limit of this job or container. No limit if the system
/// does not say.
fn free_bytes() -> u64 {
    let Ok(mut system) = System::new() else { return u64::MAX };
    system.refresh_memory();
    let own = sysinfo::get_current_pid().ok().and_then(|pid| {
        let (own, nothing) = (ProcessesToUpdate::Some(&[pid]), ProcessRefreshKind::nothing());
        system.refresh_processes_specifics(own, false, nothing);
        system.process(pid)?.cgroup_limits()
    });
    let limit = own
        .or_else(|| system.cgroup_limits())
        .map(|limits| limits.total_memory.saturating_sub(limits.rss));
    let available = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    limit.into_iter().chain(available).min().unwrap_or(u64::MAX)
}
