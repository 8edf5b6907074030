//! Runs the work on its own threads. The calling thread waits without the GIL, and wakes regularly
//! to show progress and to check for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use scenario::{Observer, Session};

const WAKE_EVERY: Duration = Duration::from_millis(100);

#[derive(Debug, Default)]
struct Watch {
    stage: Mutex<(&'static str, usize, usize)>,
    is_abandoned: AtomicBool,
}

impl immunize::Progress for Watch {
    fn report(&self, stage: &'static str, done: usize, total: usize) {
        self.checkpoint();
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = (stage, done, total);
    }

    fn checkpoint(&self) {
        if self.is_abandoned.load(Ordering::Relaxed) {
            // Unlike a panic, `resume_unwind` prints nothing.
            resume_unwind(Box::new(()));
        }
    }
}

impl Observer for Watch {
    fn begin(&self, _: &[String]) {
        immunize::Progress::checkpoint(self);
    }
}

/// Runs the work, and waits for its result. On Ctrl-C this returns at once, and the work ends at
/// its next checkpoint.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    progress: &Bound<'_, PyAny>,
    work: impl FnOnce(Session) -> T + Send + 'static,
) -> PyResult<T> {
    // Each call builds its own thread pool, so that calls still work in a process that has forked.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool =
        pool.map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))?;
    let (watch, (sender, mut receiver)) = (Arc::new(Watch::default()), mpsc::channel());
    let session = Session::observed(watch.clone());
    pool.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(session)))));
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(WAKE_EVERY)) {
            Ok(Ok(result)) => return Ok(result),
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            _ => {
                return Err(PyRuntimeError::new_err(
                    "netimmunize failed because of a bug; please report the message above",
                ));
            }
        }
        let stage = *watch.stage.lock().unwrap_or_else(PoisonError::into_inner);
        py.check_signals()
            .and_then(|()| progress.call1(stage))
            .inspect_err(|_| watch.is_abandoned.store(true, Ordering::Relaxed))?;
    }
}
