//! The error type, and the token that long loops hold: it stops them, and takes their reports of progress.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Progress;

/// Why a call gave no answer. Each message is one line that names the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The input is malformed, or describes no number field.
    Invalid(String),
    /// The input is a number field of a kind that is not supported.
    Unsupported(String),
    /// The input is past a documented limit, which the message names.
    Limit(String),
    /// The call was stopped through its [`Cancel`] token.
    Cancelled,
    /// A consistency check failed, so the answer was withheld. This is a bug.
    Internal(String),
}

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Whether the input is at fault, so that other input may succeed.
    pub fn is_input_error(&self) -> bool {
        matches!(
            self,
            Self::Invalid(_) | Self::Unsupported(_) | Self::Limit(_)
        )
    }

    /// The same error, with `subject` named in front of its message.
    pub(crate) fn about(mut self, subject: impl fmt::Display) -> Self {
        if let Self::Invalid(text)
        | Self::Unsupported(text)
        | Self::Limit(text)
        | Self::Internal(text) = &mut self
        {
            *text = format!("{subject}: {text}");
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(text) | Self::Unsupported(text) | Self::Limit(text) => f.write_str(text),
            Self::Cancelled => f.write_str("cancelled"),
            Self::Internal(text) => {
                write!(f, "{text} (this is a bug in classnum; please report it)")
            }
        }
    }
}

impl std::error::Error for Error {}

/// Withholds the answer unless a fact that the mathematics guarantees holds.
pub(crate) fn verify(holds: bool, failure: &str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::Internal(failure.to_owned()))
    }
}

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

    /// The same for a loop over `count` items. The short loops of a table's rows do not even read the clock.
    pub(crate) fn report_item(&self, step: &'static str, index: usize, count: usize) -> Result<()> {
        const LONG_LOOP: usize = 15;
        if count < LONG_LOOP {
            self.check()
        } else {
            self.report(step, index as f64 / count as f64)
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }
}
