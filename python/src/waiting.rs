//! Waits for a long call without the interpreter lock, and meanwhile answers Ctrl-C and shows progress.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use classnum::{Cancel, Error, Options, Progress};
use pyo3::prelude::*;

use crate::convert::exception;
use crate::watch::Watch;

/// How long Python waits before it looks for Ctrl-C.
pub(crate) const PATIENCE: Duration = Duration::from_millis(50);

/// Runs `work` on another thread. On Ctrl-C it is cancelled, and left to wind down.
pub(crate) fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    options: Options,
    watch: &mut Watch,
    work: impl FnOnce(&Options) -> classnum::Result<T> + Send + 'static,
) -> PyResult<T> {
    let cancel = Cancel::new();
    let (sender, mut receiver) = channel();
    let options = options
        .cancel(cancel.clone())
        .progress(watch.progress.clone());
    std::thread::Builder::new().spawn(move || sender.send(work(&options)))?;
    loop {
        // A receiver cannot be shared between threads, so it is moved into the wait and handed back.
        let outcome;
        (outcome, receiver) = py.detach(move || (receiver.recv_timeout(PATIENCE), receiver));
        match outcome {
            Ok(result) => return result.map_err(exception),
            Err(RecvTimeoutError::Timeout) => watch.tick(py).inspect_err(|_| cancel.cancel())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(exception(Error::Internal("a worker thread failed".into())));
            }
        }
    }
}

/// The same with a line of progress of its own.
pub(crate) fn waited_for<T: Send + 'static>(
    py: Python<'_>,
    options: Options,
    progress: Option<bool>,
    work: impl FnOnce(&Options) -> classnum::Result<T> + Send + 'static,
) -> PyResult<T> {
    interruptible(
        py,
        options,
        &mut Watch::new(Progress::new(), progress),
        work,
    )
}

/// Runs short work on this thread, without the interpreter lock.
pub(crate) fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> classnum::Result<T> + Send,
) -> PyResult<T> {
    py.detach(work).map_err(exception)
}
