//! Reads a file of fields as a stream of batches, which threads can take one at a time.

use std::fmt::Display;
use std::path::Path;

use super::document::Document;
use super::entry::{Entry, Line};
use crate::cli::Failure;
use crate::cli::read::lines::{LineLimit, Lines, RawLine};
use crate::cli::read::source::Source;
use crate::cli::write::output::quoted;
use crate::notation::LONGEST_INPUT;
use crate::runtime::{Error, Result};

/// Lines in a batch: enough to hide the cost of handing it to a thread, few enough to share slow fields out.
const BATCH: usize = 16;

/// A line that is too long to be a field is cut, and stays too long.
const LINE_LIMIT: LineLimit = LineLimit::Keep {
    bytes: LONGEST_INPUT + 1,
};

/// Entries, the share of the input that they complete if that is known, and any failure that then ended the reading.
pub(crate) type Batch = (Vec<Entry>, Option<f64>, Option<Failure>);

/// The batches of a file.
pub(crate) struct Batches {
    lines: Lines,
    document: Document,
    has_ended: bool,
}

fn cannot_open(path: &Path, cause: impl Display) -> Error {
    let name = quoted(&path.to_string_lossy());
    Error::Invalid(format!("cannot read {name}: {cause}"))
}

/// Gives a line to the document, if it is text and is not too long.
fn read_line(document: &mut Document, raw: &RawLine, entries: &mut Vec<Entry>) -> Result<()> {
    if raw.bytes.contains(&0) {
        let message =
            "the input is not text, or is UTF-16 with no byte-order mark; save it as UTF-8";
        return Err(Error::Invalid(message.into()));
    }
    let text = String::from_utf8_lossy(raw.bytes);
    let line = Line {
        number: raw.number,
        text: &text,
        has_break: raw.has_break,
    };
    if raw.bytes.len() > LONGEST_INPUT {
        let message = format!("the line is too long: the limit is {LONGEST_INPUT} bytes");
        entries.push(line.failed(Error::Limit(message)));
        return Ok(());
    }
    document
        .read(line, entries)
        .map_err(|error| error.about(format_args!("line {}", raw.number)))
}

impl Batches {
    /// Opens a file, or standard input for `-`. The `column` is from `--input-column`.
    pub(crate) fn open(path: &Path, column: Option<String>) -> Result<Self> {
        let source = Source::open(path).map_err(|error| cannot_open(path, error))?;
        if source.is_directory {
            return Err(cannot_open(path, "it is a directory"));
        }
        let lines = Lines::new(source, LINE_LIMIT)
            .map_err(|error| Error::Invalid(format!("cannot read the input: {error}")))?;
        Ok(Self {
            lines,
            document: Document::new(column),
            has_ended: false,
        })
    }

    fn fill(&mut self, entries: &mut Vec<Entry>) -> Result<(), Failure> {
        while !self.has_ended {
            // A batch does not wait for more input, so that a program at the other end of a pipe gets its answer.
            let would_wait = !entries.is_empty() && !self.lines.has_line_ready();
            if entries.len() >= BATCH || would_wait {
                return Ok(());
            }
            let line = self
                .lines
                .next()
                .map_err(|error| Failure::System(format!("cannot read the input: {error}")))?;
            match line {
                Some(line) => {
                    self.has_ended = !line.has_break;
                    read_line(&mut self.document, &line, entries)?;
                }
                None => self.has_ended = true,
            }
        }
        Ok(self.document.finish(entries)?)
    }
}

impl Iterator for Batches {
    type Item = Batch;

    fn next(&mut self) -> Option<Batch> {
        if self.has_ended {
            return None;
        }
        let mut entries = Vec::new();
        let failure = self.fill(&mut entries).err();
        self.has_ended |= failure.is_some();
        Some((entries, self.lines.share_handed_out(), failure))
    }
}
