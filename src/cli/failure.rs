//! Why the command stops early.

use crate::runtime::Error;

/// Why the command stops early.
pub(crate) enum Failure {
    Library(Error),
    /// Reading or writing went wrong.
    System(String),
    /// The reader of the output has gone, which is no fault.
    ClosedPipe,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}
