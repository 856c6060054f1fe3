//! The names of a table's files, and the care of the folder that holds them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::codec::Codec;

/// Added to a file's name: for its rows until they are complete, and for its record.
pub(crate) const PARTIAL: &str = ".partial";
pub(super) const RECORD: &str = ".classnum";

pub(crate) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The finished file that a record or a partial file belongs to; any other path as it is.
pub(crate) fn principal(path: &Path) -> PathBuf {
    for suffix in [PARTIAL, RECORD] {
        let extension = suffix.trim_start_matches('.');
        if path.extension() == Some(extension.as_ref()) {
            return principal(&path.with_extension(""));
        }
    }
    path.to_owned()
}

/// The extension that tells what a file holds, in lower case: `csv` for `t.csv` and for `t.CSV.gz`.
pub(crate) fn content_extension(path: &Path) -> Option<String> {
    let name = if Codec::of_name(path).is_some() {
        Path::new(path.file_stem()?)
    } else {
        path
    };
    Some(name.extension()?.to_str()?.to_ascii_lowercase())
}

/// Removes a file, and says whether there was one.
pub(super) fn remove_if_present(path: &Path) -> io::Result<bool> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        outcome => outcome.map(|()| true),
    }
}

/// Waits until the names in a file's folder are on the disk.
pub(super) fn sync_folder(path: &Path) {
    // Not every system can sync a folder. If one of the last renames is lost there, resuming makes it again.
    let _ = File::open(path.with_file_name(".")).and_then(|folder| folder.sync_all());
}
