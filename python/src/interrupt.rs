//! Lets Ctrl-C stop work that runs without the GIL.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// Taking the GIL from a busy thread costs 5 ms, so it is not done more often than this.
const PERIOD: Duration = Duration::from_millis(100);

/// Runs Python's signal handlers now and then.
pub struct Signals(Instant);

impl Signals {
    pub fn new() -> Self {
        Self(Instant::now())
    }

    /// Fails with what a handler raised.
    pub fn check(&mut self) -> PyResult<()> {
        if self.0.elapsed() >= PERIOD {
            Python::attach(|py| py.check_signals())?;
            self.0 = Instant::now();
        }
        Ok(())
    }
}

/// Waits for `work` that has no place to stop at. If the wait is interrupted, the work runs on to
/// its end and is thrown away, so it must write no file.
pub fn abandonable<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = mpsc::channel();
    // As much stack as the command's main thread has.
    let worker = thread::Builder::new().stack_size(8 << 20);
    worker.spawn(move || drop(sender.send(work())))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(PERIOD) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("a bug in tripolar ended the work"));
                }
            }
        }
    })
}
