//! Simulates for Python.
//!
//! The run has threads of its own, which never touch the interpreter. The calling thread
//! serves them: it runs the detector, prints the notes and looks out for Ctrl-C. So a detector
//! meets the state of the thread that asked for it, such as a debugger or `torch.no_grad`.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, ThreadId};
use std::time::Duration;

use ofdm_lab_front::binding::{self, Detector, Quantity, Results, Run};
use pyo3::exceptions::{PyBaseException, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use shared::outside::{Array, Call, Outside};

use crate::arrays::{add_to, fill, to_numpy};
use crate::values::keywords;
use crate::{exception, note};

/// Time between two looks for Ctrl-C.
const TICK: Duration = Duration::from_millis(50);

/// What the run asks of the calling thread.
enum Event {
    Note(String),
    Pass(Request),
    Ended,
}

/// A pass for the detector.
struct Request {
    call: Call,
    /// Each thread works on one batch at a time.
    thread: ThreadId,
    answer: Sender<Vec<Array>>,
}

/// Says that the run has ended, even if it panics.
struct Ending(Sender<Event>);

impl Drop for Ending {
    fn drop(&mut self) {
        _ = self.0.send(Event::Ended);
    }
}

/// The finished points as a table, as CSV and as JSON, and what has cut the run short, if anything.
type Outcome = (String, String, String, Option<Py<PyBaseException>>);

/// Measures the error rates of `link`, or with `is_exit` its EXIT curves. When it returns, nothing
/// computes any more.
#[pyfunction]
pub(crate) fn run<'py>(
    link: String,
    is_exit: bool,
    values: &Bound<'py, PyDict>,
    detector: Option<Bound<'py, PyAny>>,
) -> PyResult<Outcome> {
    let (py, (events, incoming)) = (values.py(), mpsc::channel());
    let plug = |detector: &Bound<PyAny>| -> PyResult<Detector> {
        Ok(Detector {
            name: detector.getattr("name")?.extract()?,
            is_named: detector.getattr("is_named")?.extract()?,
            fingerprint: detector.getattr("fingerprint")?.extract()?,
            outside: asking(events.clone()),
        })
    };
    let request = Run {
        link,
        quantity: if is_exit { Quantity::Information } else { Quantity::Errors },
        keywords: keywords(values)?,
        detector: detector.as_ref().map(plug).transpose()?,
    };
    let stop = Arc::new(AtomicBool::new(false));
    let (notes, is_stopped) = (events.clone(), stop.clone());
    let running = thread::Builder::new().spawn(move || {
        let _ending = Ending(events);
        let listener = move |line: &str| _ = notes.send(Event::Note(line.into()));
        binding::with_notes(listener, || request.simulate(is_stopped))
    })?;
    let served = serve(py, incoming, detector.as_ref());
    stop.store(true, SeqCst);
    let ended = py.detach(|| running.join());
    match (ended.map_err(|_| PyRuntimeError::new_err("the engine has panicked"))?, served.err()) {
        (Ok(Results { table, csv, json }), cause) => {
            Ok((table, csv, json, cause.map(|cause| cause.into_value(py))))
        }
        (Err(failure), cause) => Err(cause.unwrap_or_else(|| exception(failure))),
    }
}

/// The detector that passes each call on to `events`. It fails once nobody serves those.
fn asking(events: Sender<Event>) -> Outside {
    Outside::new(move |call| {
        let (answer, found) = mpsc::channel();
        events.send(Event::Pass(Request { call, thread: thread::current().id(), answer })).ok()?;
        found.recv().ok()
    })
}

/// Does what the run asks, until it ends or Python raises an exception.
fn serve<'py>(
    py: Python<'py>,
    mut incoming: Receiver<Event>,
    detector: Option<&Bound<'py, PyAny>>,
) -> PyResult<()> {
    let mut batches = HashMap::new();
    loop {
        let waiting = &mut incoming;
        let event = py.detach(move || waiting.recv_timeout(TICK));
        py.check_signals()?;
        match (event, detector) {
            (Ok(Event::Note(line)), _) => note(py, &line)?,
            (Ok(Event::Pass(Request { call, thread, answer })), Some(detector)) => {
                let frames = batches.entry(thread).or_insert_with(|| PyDict::new(py));
                _ = answer.send(detect(detector, frames, call)?);
            }
            (Err(RecvTimeoutError::Timeout), _) => {}
            _ => return Ok(()),
        }
    }
}

/// Runs one pass. `frames` is replaced when a new batch begins, and otherwise stays the same object.
fn detect<'py>(
    detector: &Bound<'py, PyAny>,
    frames: &mut Bound<'py, PyDict>,
    Call { known, pass, priors, mut outputs }: Call,
) -> PyResult<Vec<Array>> {
    let py = detector.py();
    if let Some(known) = known {
        *frames = PyDict::new(py);
        add_to(frames, known)?;
    }
    let wanted = Vec::from_iter(outputs.iter().map(|array| (array.name, array.shape.clone())));
    let found = detector.call1((&*frames, pass, to_numpy(py, priors)?, wanted))?;
    for (place, output) in outputs.iter_mut().enumerate() {
        fill(output, &found.get_item(place)?)?;
    }
    Ok(outputs)
}
