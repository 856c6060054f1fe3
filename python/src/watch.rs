//! Passes the progress of a call that Python waits for to `classnum._progress`, which draws it.

use std::time::{Duration, Instant};

use classnum::Progress;
use pyo3::prelude::*;

/// A call shorter than this shows nothing.
const QUIET: Duration = Duration::from_secs(1);

pub(crate) struct Watch {
    pub(crate) progress: Progress,
    /// The caller's `progress` argument. Without one, it depends on where standard error leads.
    wanted: Option<bool>,
    began: Instant,
    /// What follows the status, once the call has said how long it expects to take.
    forecast: String,
    /// Made when there is first something to show.
    meter: Option<Py<PyAny>>,
}

impl Watch {
    pub(crate) fn new(progress: Progress, wanted: Option<bool>) -> Self {
        Self {
            progress,
            wanted,
            began: Instant::now(),
            meter: None,
            forecast: String::new(),
        }
    }

    /// Answers Ctrl-C, and brings the line up to date.
    pub(crate) fn tick(&mut self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        if self.wanted == Some(false) || self.began.elapsed() < QUIET {
            return Ok(());
        }
        let meter = match &self.meter {
            Some(meter) => meter,
            None => {
                let module = py.import("classnum._progress")?;
                let meter = module.call_method1("Meter", (self.wanted,))?;
                self.meter.insert(meter.unbind())
            }
        };
        let seconds = self.began.elapsed().as_secs();
        if let Some(forecast) = self.progress.take_forecast() {
            self.forecast = format!("; {forecast}");
        }
        let status = format!("{}{}", self.progress.status(), self.forecast);
        meter.call_method1(py, "show", (seconds, status))?;
        Ok(())
    }
}

/// Wipes the line, however the call ended.
impl Drop for Watch {
    fn drop(&mut self) {
        if let Some(meter) = self.meter.take() {
            Python::attach(|py| {
                // A table is dropped while an exception leaves its loop, and Python code must not run with one pending.
                let pending = PyErr::take(py);
                // A line that cannot be wiped must not cost the caller the result.
                drop(meter.call_method0(py, "clear"));
                if let Some(error) = pending {
                    error.restore(py);
                }
            });
        }
    }
}
