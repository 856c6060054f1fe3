//! The error type of every call, and the check that withholds an answer which contradicts the mathematics.

use std::fmt;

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
    /// The call was stopped through its [`Cancel`](crate::Cancel) token.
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
