//! Errors, cancellation, progress and threads: what every long computation needs.

mod cancel;
mod error;
mod progress;
mod workers;

pub use self::cancel::Cancel;
pub(crate) use self::error::verify;
pub use self::error::{Error, Result};
pub use self::progress::{Progress, Status};
pub(crate) use self::workers::{Workers, thread_count};
