//! Reads a file of fields as a stream of batches, whatever its encoding and line ends.
//!
//! `document.rs` follows the parts of a file from line to line, and `header.rs` chooses a table's column. The modules
//! here serve those two, and none of them uses this file.

pub(crate) mod cells;
pub(crate) mod claims;
pub(crate) mod comments;
pub(crate) mod content;
pub(crate) mod download;
pub(crate) mod entry;
pub(crate) mod rows;
mod signature;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

use self::entry::{Entry, Line};
use super::document::Document;
use crate::cli::Failure;
use crate::cli::store::decoded;
use crate::cli::write::output::quoted;
use crate::notation::LONGEST_INPUT;
use crate::runtime::{Error, Result};

/// Lines in a batch: enough to hide the cost of handing it to a thread, few enough to share slow fields out.
const BATCH: usize = 16;

/// Entries, the share of the input that they complete if that is known, and any failure that then ended the reading.
pub(crate) type Batch = (Vec<Entry>, Option<f64>, Option<Failure>);

/// The batches of a file.
pub(crate) struct Batches {
    reader: BufReader<Box<dyn Read + Send>>,
    document: Document,
    line: u64,
    bytes: u64,
    length: Option<u64>,
    /// Whether the last line ended in a carriage return, so that a line feed now belongs to it.
    after_return: bool,
    ended: bool,
}

impl Batches {
    pub(crate) fn open(path: &Path, column: Option<String>) -> Result<Self> {
        let (source, length): (Box<dyn Read + Send>, _) = if path == Path::new("-") {
            (Box::new(io::stdin()), None)
        } else {
            let fail = |cause: &dyn std::fmt::Display| {
                Error::Invalid(format!(
                    "cannot read {}: {cause}",
                    quoted(&path.to_string_lossy())
                ))
            };
            let (metadata, file) = File::open(path)
                .and_then(|file| Ok((file.metadata()?, file)))
                .map_err(|error| fail(&error))?;
            if metadata.is_dir() {
                return Err(fail(&"it is a directory"));
            }
            (
                Box::new(file),
                Some(metadata.len()).filter(|&length| length > 0),
            )
        };
        let source = decoded(source)
            .map_err(|error| Error::Invalid(format!("cannot read the input: {error}")))?;
        // A byte-order mark selects UTF-16 or UTF-8, and is dropped.
        let decoded = DecodeReaderBytesBuilder::new()
            .strip_bom(true)
            .utf8_passthru(true)
            .build(source);
        Ok(Self {
            reader: BufReader::with_capacity(1 << 16, Box::new(decoded)),
            document: Document::new(column),
            line: 0,
            bytes: 0,
            length,
            after_return: false,
            ended: false,
        })
    }

    /// The next line, whichever system ended it. One that is too long to be a field is cut, and stays too long.
    fn read_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        loop {
            let buffer = match self.reader.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                buffer => buffer?,
            };
            if buffer.is_empty() {
                self.ended = true;
                return Ok(Some(line).filter(|line| !line.is_empty()));
            }
            let start = usize::from(std::mem::take(&mut self.after_return) && buffer[0] == b'\n');
            let end = buffer[start..]
                .iter()
                .position(|byte| matches!(byte, b'\n' | b'\r'))
                .map(|length| start + length);
            let content = &buffer[start..end.unwrap_or(buffer.len())];
            line.extend_from_slice(&content[..content.len().min(LONGEST_INPUT + 1 - line.len())]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            self.bytes += used as u64;
            if end.is_some() {
                return Ok(Some(line));
            }
        }
    }

    fn has_line_ready(&self) -> bool {
        self.reader
            .buffer()
            .iter()
            .skip(usize::from(self.after_return))
            .any(|byte| matches!(byte, b'\n' | b'\r'))
    }

    fn read_into(&mut self, entries: &mut Vec<Entry>) -> Result<(), Failure> {
        // A batch does not wait for more input, so that a program at the other end of a pipe gets its answer.
        while !self.ended && entries.len() < BATCH && (entries.is_empty() || self.has_line_ready())
        {
            let read = self
                .read_line()
                .map_err(|error| Failure::System(format!("cannot read the input: {error}")))?;
            let Some(bytes) = read else { break };
            self.line += 1;
            let text = String::from_utf8_lossy(&bytes);
            let line = Line {
                number: self.line,
                text: &text,
                has_break: !self.ended,
            };
            if bytes.contains(&0) {
                return Err(Error::Invalid(
                    "the input is not text, or is UTF-16 with no byte-order mark; save it as UTF-8"
                        .into(),
                )
                .into());
            } else if bytes.len() > LONGEST_INPUT {
                let too_long = Error::Limit(format!(
                    "the line is too long: the limit is {LONGEST_INPUT} bytes"
                ));
                entries.push(line.failed(too_long));
            } else {
                self.document
                    .read(line, entries)
                    .map_err(|error| error.about(format_args!("line {}", self.line)))?;
            }
        }
        Ok(if self.ended {
            self.document.finish(entries)
        } else {
            Ok(())
        }?)
    }
}

impl Iterator for Batches {
    type Item = Batch;

    fn next(&mut self) -> Option<Batch> {
        if self.ended {
            return None;
        }
        let mut entries = Vec::new();
        let failure = self.read_into(&mut entries).err();
        self.ended |= failure.is_some();
        Some((
            entries,
            self.length
                .map(|length| (self.bytes as f64 / length as f64).min(1.0)),
            failure,
        ))
    }
}
