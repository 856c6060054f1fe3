//! Decides what becomes of the files that a run finds under its name: refuse them, go on with them, or replace them.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::codec::Codec;
use super::decode::decoded;
use super::failures::{named, refusal, unreadable, unwritable};
use super::files::{PARTIAL, RECORD, principal, remove_if_present, sync_folder, with_suffix};
use super::partial::Partial;
use super::record::Record;
use crate::cli::Failure;

/// What to do about a file that is already there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Existing {
    Refuse,
    Resume,
    Replace,
}

/// A partial file that is ready for more rows, and the record of those that it has.
pub(super) struct Opened {
    pub(super) partial: Partial,
    pub(super) record: Record,
}

fn check_name(path: &Path) -> Result<(), Failure> {
    if principal(path) != path || path.file_name().is_none() {
        return Err(refusal(
            path,
            "cannot be the name of the output: it must not be empty, or end in .partial or .classnum",
        ));
    }
    // A link such as /dev/stdout would itself be replaced.
    for file in [path, &with_suffix(path, PARTIAL)] {
        if fs::symlink_metadata(file).is_ok_and(|metadata| !metadata.is_file()) {
            return Err(refusal(
                file,
                "is not a regular file; redirect standard output instead",
            ));
        }
    }
    Ok(())
}

/// Refuses to go on with a file that other arguments began.
fn check_same_run(wanted: &Record, found: &Record, path: &Path) -> Result<(), Failure> {
    let shard = |record: &Record| format!("--shard {}/{}", record.shard.index, record.shard.count);
    let difference = match wanted.run.difference(&found.run) {
        Some(difference) => difference,
        None if shard(wanted) == shard(found) => return Ok(()),
        None => format!("{}, not {}", shard(found), shard(wanted)),
    };
    Err(refusal(
        path,
        &format!("was begun with other arguments: {difference}"),
    ))
}

/// Whether a file starts as the table of `record` does. A record of no rows has no checksum that would show it.
fn starts_as_recorded(path: &Path, record: &Record) -> io::Result<bool> {
    // Only JSON has no header.
    let expected = if record.header.is_empty() {
        "{"
    } else {
        &record.header
    };
    let mut start = Vec::new();
    decoded(File::open(path)?)?
        .take(expected.len() as u64)
        .read_to_end(&mut start)?;
    Ok(expected.as_bytes().starts_with(&start))
}

/// Makes a table partial again, when a power cut has kept its name but lost its last record.
fn take_back(path: &Path, record: &Record) -> Result<(), Failure> {
    let partial = with_suffix(path, PARTIAL);
    let failed = |error: io::Error| unreadable(path, &error);
    if partial.exists() || !starts_as_recorded(path, record).map_err(failed)? {
        return Err(refusal(
            path,
            "is not from the unfinished run of that name; move it, or give --force",
        ));
    }
    record.check_rows(&mut File::open(path).map_err(failed)?, path)?;
    fs::rename(path, partial).map_err(|error| unwritable(path, &error))
}

/// Whether the table that a resumed run finds under its name is finished. If not, it is made partial.
fn is_finished(path: &Path, wanted: &Record) -> Result<bool, Failure> {
    let Some(found) = Record::beside(path)? else {
        return Err(refusal(
            path,
            "exists, but has no record to resume from; --force replaces it",
        ));
    };
    check_same_run(wanted, &found, path)?;
    if found.finished {
        found.check_finished(path)?;
    } else {
        take_back(path, &found)?;
    }
    Ok(found.finished)
}

/// The record from which a resumed run goes on, checked against the rows, or nothing if it has yet to begin.
fn record_to_resume(
    path: &Path,
    wanted: &Record,
    partial: &mut Partial,
) -> Result<Option<Record>, Failure> {
    let metadata = partial
        .file
        .metadata()
        .map_err(|error| unreadable(&partial.path, &error))?;
    let is_begun = metadata.len() > 0;
    match Record::beside(path)? {
        Some(found) if is_begun || found.bytes == 0 => {
            check_same_run(wanted, &found, path)?;
            if found.compression != wanted.compression || found.header != wanted.header {
                return Err(refusal(
                    path,
                    "was begun with another compression or header; has it been renamed?",
                ));
            }
            found.check_rows(&mut partial.file, &partial.path)?;
            Ok(Some(found))
        }
        None if is_begun => Err(refusal(
            &partial.path,
            "has no record to resume from; --force replaces it",
        )),
        _ => Ok(None),
    }
}

fn start_afresh(path: &Path, record: &Record, partial: &mut Partial) -> io::Result<()> {
    if remove_if_present(&with_suffix(path, RECORD))? {
        // Otherwise a power cut could leave the old table beside the new record.
        sync_folder(path);
    }
    partial.renew(0)?;
    record.save(path, partial)
}

/// Opens the partial file for this process alone, and removes a table that is to be replaced.
fn take_partial(path: &Path, existing: Existing) -> Result<Partial, Failure> {
    let busy = || {
        Failure::System(format!(
            "{} is being written by another process",
            named(path)
        ))
    };
    let partial = Partial::open(path)
        .map_err(|error| refusal(path, &format!("cannot be written: {error}")))?;
    let partial = partial.ok_or_else(busy)?;
    if existing == Existing::Replace {
        remove_if_present(path)
            .map_err(|error| refusal(path, &format!("cannot be replaced: {error}")))?;
    } else if path.exists() {
        // Another process has finished it since the look above.
        return Err(busy());
    }
    Ok(partial)
}

/// Opens the file for the run of a fresh `record`. It gives nothing if a resumed run has no more to write.
pub(super) fn open(
    path: &Path,
    mut record: Record,
    existing: Existing,
) -> Result<Option<Opened>, Failure> {
    check_name(path)?;
    record.compression = Codec::of_name(path);
    let unfinished = with_suffix(path, PARTIAL);
    match existing {
        Existing::Refuse if path.exists() => {
            return Err(refusal(path, "exists; give --force to replace it"));
        }
        Existing::Refuse if unfinished.exists() => {
            return Err(refusal(
                &unfinished,
                "is from an unfinished run; give --resume to go on with it, or --force to start again",
            ));
        }
        Existing::Resume if path.exists() && is_finished(path, &record)? => return Ok(None),
        _ => {}
    }

    let mut partial = take_partial(path, existing)?;
    let failed = |error: io::Error| unwritable(path, &error);
    let found = if existing == Existing::Resume {
        record_to_resume(path, &record, &mut partial)?
    } else {
        None
    };
    match found {
        // The run was cut off just before its last rename.
        Some(found) if found.finished => {
            partial.publish(path).map_err(failed)?;
            return Ok(None);
        }
        Some(found) => {
            partial.cut(found.bytes).map_err(failed)?;
            if !partial.is_locked {
                // The run that was taken over may since have recorded rows that the copy lacks.
                found.save(path, &partial).map_err(failed)?;
            }
            record = found;
        }
        None => start_afresh(path, &record, &mut partial).map_err(failed)?,
    }
    Ok(Some(Opened { partial, record }))
}

/// The `--format` of the run that `--resume` would go on with or check, if there is one.
pub(crate) fn format_begun(path: &Path) -> Option<String> {
    // A damaged record is reported when the file is opened.
    let mut record = Record::beside(path).ok()??;
    let is_alive = record.bytes == 0 || path.exists() || with_suffix(path, PARTIAL).exists();
    if !is_alive {
        return None;
    }
    record.run.options.remove("format")
}
