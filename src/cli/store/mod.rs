//! Tables in files that survive a crash. `docs/long-runs.md` describes what is stored.

mod codec;
mod decode;
mod opening;
mod partial;
mod record;
mod writer;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

pub(super) use self::decode::decoded;
pub(super) use self::opening::{Existing, format_begun};
pub(super) use self::record::{Record, Run, Shard};
pub(super) use self::writer::Writer;
use super::Failure;
use super::write::output::quoted;
use crate::runtime::Error;

/// Added to a file's name: for its rows until they are complete, and for its record.
const PARTIAL: &str = ".partial";
const RECORD: &str = ".classnum";

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The finished file that a record or a partial file belongs to; any other path as it is.
pub(super) fn principal(path: &Path) -> PathBuf {
    let is_companion = path.extension().is_some_and(|extension| {
        [PARTIAL, RECORD]
            .iter()
            .any(|suffix| *extension == suffix[1..])
    });
    if is_companion {
        principal(&path.with_extension(""))
    } else {
        path.to_owned()
    }
}

/// The extension that tells what a file holds, in lower case: `csv` for `t.csv` and for `t.CSV.gz`.
pub(super) fn content_extension(path: &Path) -> Option<String> {
    let name = if codec::Codec::of_name(path).is_some() {
        Path::new(path.file_stem()?)
    } else {
        path
    };
    Some(name.extension()?.to_str()?.to_ascii_lowercase())
}

/// Removes a file, and says whether there was one.
fn remove_if_present(path: &Path) -> io::Result<bool> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        outcome => outcome.map(|()| true),
    }
}

/// Waits until the names in a file's folder are on the disk.
fn sync_folder(path: &Path) {
    // Not every system can sync a folder. If one of the last renames is lost there, resuming makes it again.
    let _ = File::open(path.with_file_name(".")).and_then(|folder| folder.sync_all());
}

/// The end of a long path says the most.
pub(super) fn named(path: &Path) -> String {
    let text = path.to_string_lossy();
    match text.char_indices().rev().nth(56) {
        Some((start, _)) => quoted(&format!("...{}", &text[start..])),
        None => quoted(&text),
    }
}

fn refusal(path: &Path, complaint: &str) -> Failure {
    Error::Invalid(format!("{} {complaint}", named(path))).into()
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Failure {
    refusal(path, &format!("cannot be read: {error}"))
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::System(format!(
        "cannot write {}: {error}; what is done is kept for --resume",
        named(path)
    ))
}
