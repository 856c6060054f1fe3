//! The token that long loops hold: it stops them, and takes their reports of progress.
//!
//! Tokens form a tree. Cancelling one cancels its descendants, and leaves its parent running.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::error::{Error, Result};
use super::progress::Progress;

/// Stops a long call from another thread. Clones share one switch.
///
/// ```
/// use classnum::{Cancel, Error, Field, Options};
///
/// let cancel = Cancel::new();
/// let options = Options::new().cancel(cancel.clone());
/// cancel.cancel();
/// assert_eq!("-163".parse::<Field>()?.invariants(&options).err(), Some(Error::Cancelled));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Switch>);

#[derive(Debug, Default)]
struct Switch {
    thrown: AtomicBool,
    parent: Option<Cancel>,
    /// Every long loop holds a token, so this is how each reaches the watcher of its call, if there is one.
    progress: Option<Progress>,
}

impl Cancel {
    /// A token that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every call that holds this token end soon with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.0.thrown.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancel::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.thrown.load(Ordering::Relaxed)
            || self.0.parent.as_ref().is_some_and(Self::is_cancelled)
    }

    /// A token that follows this one, and can also be cancelled alone.
    pub(crate) fn child(&self) -> Self {
        self.child_reporting_to(self.0.progress.clone())
    }

    /// A child whose reports go to this watcher, and not to its parent's.
    pub(crate) fn child_reporting_to(&self, progress: Option<Progress>) -> Self {
        Self(Arc::new(Switch {
            thrown: AtomicBool::new(false),
            parent: Some(self.clone()),
            progress,
        }))
    }

    /// Starts a new labelled pass of the call.
    pub(crate) fn begin_pass(&self, label: &str) {
        if let Some(progress) = &self.0.progress {
            progress.begin(label);
        }
    }

    /// Tells how many rows of the pass are done, if it has rows, and what share of it.
    pub(crate) fn advance_pass(&self, rows: Option<u64>, share: f64) {
        if let Some(progress) = &self.0.progress {
            progress.advance(rows, Some(share));
        }
    }

    /// Tells what share of a long loop is done, and fails if the call is cancelled.
    pub(crate) fn report(&self, step: &'static str, share: f64) -> Result<()> {
        if let Some(progress) = &self.0.progress {
            progress.report(step, share);
        }
        self.check()
    }

    /// Tells how long some work that is about to begin should take.
    pub(crate) fn announce(&self, work: &'static str, seconds: f64) {
        if let Some(progress) = &self.0.progress {
            progress.announce(work, seconds);
        }
    }

    /// [`Self::report`] for a loop over `count` items. The short loops of a table's rows do not even read the clock.
    pub(crate) fn report_item(&self, step: &'static str, index: usize, count: usize) -> Result<()> {
        const LONG_LOOP: usize = 15;
        if count < LONG_LOOP {
            self.check()
        } else {
            self.report(step, index as f64 / count as f64)
        }
    }

    /// Fails if the call is cancelled.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }
}
