//! Simulating on another thread, so that this one can always report, save and stop.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};
use shared::simulation::{Monitor, Point, Progress, Row};

use crate::failure::{Failure, Result};

/// Time between two looks at the simulation.
const TICK: Duration = Duration::from_millis(20);
/// How long a process that has to stop waits for the frames under way.
const GRACE: Duration = Duration::from_secs(2);

/// A [`Monitor`] that is also called while nothing happens.
pub(super) trait PolledMonitor: Monitor {
    /// Called many times a second. `Break` ends the sweep.
    fn tick(&mut self) -> ControlFlow<()>;
}

/// What a run has in the place of the process's threads and signals, inside another program.
#[derive(Clone)]
pub(crate) struct Host {
    pool: Arc<ThreadPool>,
    stop: Arc<AtomicBool>,
}

impl Host {
    /// Starts so many `threads`, or one a core. They drop their frames once `stop` is set.
    pub(crate) fn start(threads: Option<usize>, stop: Arc<AtomicBool>) -> Result<Self> {
        let flag = stop.clone();
        let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
        let pool = pool.start_handler(move |_| shared::halt::on(flag.clone())).build();
        Ok(Self { pool: Arc::new(pool.map_err(Failure::threads)?), stop })
    }

    pub(super) fn asks_to_stop(&self) -> bool {
        self.stop.load(SeqCst)
    }
}

/// Runs `work` on a thread of its own, and passes its monitor's calls to `monitor`: of the
/// updates, the latest.
///
/// Under a `host` it always waits until `work` has ended. Without one it gives `None` if `work` was
/// told to stop but is stuck in slow frames, which then end with the process.
pub(super) fn run<T: Send + 'static>(
    monitor: &mut impl PolledMonitor,
    host: Option<Host>,
    work: impl FnOnce(&mut dyn Monitor) -> T + Send + 'static,
) -> Result<Option<T>> {
    let (shared, (calls, incoming)) = (Arc::new(SharedState::default()), mpsc::channel());
    let mut proxy = MonitorProxy { shared: shared.clone(), calls };
    let may_abandon = host.is_none();
    let worker = thread::Builder::new().spawn(move || match host {
        Some(host) => host.pool.install(|| work(&mut proxy)),
        None => work(&mut proxy),
    });
    let worker = worker.map_err(Failure::threads)?;
    let (mut point, mut told_to_stop) = (None, None);
    loop {
        let call = incoming.recv_timeout(TICK);
        let latest = shared.latest.lock().ok().and_then(|mut latest| latest.take());
        let flow = match point.as_ref().zip(latest) {
            Some((point, progress)) => monitor.update(point, &progress),
            None => monitor.tick(),
        };
        if flow.is_break() {
            shared.stop.store(true, SeqCst);
            told_to_stop = told_to_stop.or(may_abandon.then(Instant::now));
        }
        // An answer is lost only if the worker has panicked, which the next turn sees.
        match call {
            Ok(Call::Saved(next, answer)) => _ = answer.send(monitor.saved(point.insert(next))),
            Ok(Call::Finished(rows, answer)) => _ = answer.send(monitor.finished(&rows)),
            Err(RecvTimeoutError::Disconnected) => break,
            Err(_) if told_to_stop.is_some_and(|then| then.elapsed() > GRACE) => return Ok(None),
            Err(_) => {}
        }
    }
    Ok(Some(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
}

/// What the threads exchange after every batch, so that neither may wait for the other.
#[derive(Default)]
struct SharedState {
    latest: Mutex<Option<Progress>>,
    stop: AtomicBool,
}

/// A call that waits for its answer.
enum Call {
    Saved(Point, Sender<Option<Progress>>),
    Finished(Vec<Row>, Sender<ControlFlow<()>>),
}

/// The worker's monitor, which passes each call on to the other thread.
struct MonitorProxy {
    shared: Arc<SharedState>,
    calls: Sender<Call>,
}

impl MonitorProxy {
    fn ask<T>(&self, call: impl FnOnce(Sender<T>) -> Call) -> Option<T> {
        let (sender, answer) = mpsc::channel();
        self.calls.send(call(sender)).ok()?;
        answer.recv().ok()
    }
}

impl Monitor for MonitorProxy {
    fn saved(&mut self, point: &Point) -> Option<Progress> {
        self.ask(|answer| Call::Saved(point.clone(), answer)).flatten()
    }

    fn update(&mut self, _: &Point, progress: &Progress) -> ControlFlow<()> {
        if let Ok(mut latest) = self.shared.latest.lock() {
            *latest = Some(progress.clone());
        }
        if self.shared.stop.load(SeqCst) { Break(()) } else { Continue(()) }
    }

    fn finished(&mut self, rows: &[Row]) -> ControlFlow<()> {
        self.ask(|answer| Call::Finished(rows.to_vec(), answer)).unwrap_or(Break(()))
    }
}
