//! How a message names a file, and says what is wrong with it.

use std::io;
use std::path::Path;

use crate::cli::Failure;
use crate::cli::write::output::quoted;
use crate::runtime::Error;

/// With three dots before them, so many characters of a path make 60.
const SHOWN_CHARACTERS: usize = 57;

/// The end of a long path says the most.
pub(crate) fn named(path: &Path) -> String {
    let text = path.to_string_lossy();
    match text.char_indices().rev().nth(SHOWN_CHARACTERS - 1) {
        Some((start, _)) => quoted(&format!("...{}", &text[start..])),
        None => quoted(&text),
    }
}

pub(super) fn refusal(path: &Path, complaint: &str) -> Failure {
    Error::Invalid(format!("{} {complaint}", named(path))).into()
}

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Failure {
    refusal(path, &format!("cannot be read: {error}"))
}

pub(super) fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::System(format!(
        "cannot write {}: {error}; what is done is kept for --resume",
        named(path)
    ))
}
