//! Cuts any file into lines, whatever its compression, its encoding and its line ends.
//!
//! A line is lent from the buffer, so that it costs no allocation. More is read only when the buffer has no whole line,
//! so that a program at the other end of a pipe gets its answer before it writes again.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use encoding_rs_io::DecodeReaderBytesBuilder;
use memchr::memchr2;

use super::source::Source;
use crate::cli::store::decoded;

/// Large enough that system calls cost little. The buffer doubles when one line fills it.
const FIRST_BUFFER: usize = 1 << 17;

const MEGABYTE: usize = 1 << 20;

/// What becomes of a long line, so that a file with no line ends does not fill the memory.
#[derive(Clone, Copy)]
pub(super) enum LineLimit {
    /// Only so many of its bytes are kept, and the reading goes on.
    Keep { bytes: usize },
    /// The reading fails at this length.
    Refuse { megabytes: usize },
}

/// A line without its line end. It need not be valid UTF-8.
pub(super) struct RawLine<'a> {
    /// The first line has the number 1.
    pub(super) number: u64,
    pub(super) bytes: &'a [u8],
    /// Whether a line break follows it. If not, it is the last.
    pub(super) has_break: bool,
}

pub(super) struct Lines {
    text: Box<dyn Read + Send>,
    limit: LineLimit,
    buffer: Vec<u8>,
    /// The part of the buffer that is read and not yet handed out.
    unread: Range<usize>,
    /// Whether the last line ended in a carriage return, so that a line feed now belongs to it.
    after_return: bool,
    /// The number of the last line.
    number: u64,
    is_cut: bool,
    /// The length of a regular file, and how much of it has been read, both as it is stored.
    stored_length: Option<u64>,
    stored_bytes_read: Arc<AtomicU64>,
    /// The bytes that have come into the buffer.
    text_bytes_read: u64,
}

impl Lines {
    pub(super) fn new(source: Source, limit: LineLimit) -> io::Result<Self> {
        let stored_length = source.length;
        let stored_bytes_read = Arc::clone(&source.bytes_read);
        let decompressed = decoded(source)?;
        // A byte-order mark selects UTF-16 or UTF-8, and is dropped.
        let text = DecodeReaderBytesBuilder::new()
            .strip_bom(true)
            .utf8_passthru(true)
            .build(decompressed);
        Ok(Self {
            text: Box::new(text),
            limit,
            buffer: vec![0; FIRST_BUFFER],
            unread: 0..0,
            after_return: false,
            number: 0,
            is_cut: false,
            stored_length,
            stored_bytes_read,
            text_bytes_read: 0,
        })
    }

    /// The next line, whichever system ended it.
    #[inline]
    pub(super) fn next(&mut self) -> io::Result<Option<RawLine<'_>>> {
        // So many of the unread bytes are known to have no line end.
        let mut searched = 0;
        loop {
            let start = self.unread.start;
            let unsearched = &self.buffer[start + searched..self.unread.end];
            let Some(offset) = memchr2(b'\n', b'\r', unsearched) else {
                self.make_room()?;
                searched = self.unread.len();
                if self.refill()? == 0 {
                    return Ok(self.unfinished_line());
                }
                continue;
            };
            let end = start + searched + offset;
            let is_return = self.buffer[end] == b'\r';
            let completes_break = self.after_return && end == start && !is_return;
            self.after_return = is_return;
            self.unread.start = end + 1;
            if !completes_break {
                return Ok(Some(self.hand_out(start..end, true)));
            }
        }
    }

    #[inline]
    fn hand_out(&mut self, mut place: Range<usize>, has_break: bool) -> RawLine<'_> {
        if let LineLimit::Keep { bytes } = self.limit {
            place.end = place.end.min(place.start + bytes);
        }
        self.number += 1;
        RawLine {
            number: self.number,
            bytes: &self.buffer[place],
            has_break,
        }
    }

    /// What follows the last line end, if anything does.
    fn unfinished_line(&mut self) -> Option<RawLine<'_>> {
        if self.unread.is_empty() {
            return None;
        }
        self.is_cut = true;
        let place = std::mem::take(&mut self.unread);
        Some(self.hand_out(place, false))
    }

    /// Holds the unread bytes, which are the start of one line, to the limit, and makes room after them.
    #[cold]
    fn make_room(&mut self) -> io::Result<()> {
        match self.limit {
            LineLimit::Keep { bytes } => {
                self.unread.end = self.unread.end.min(self.unread.start + bytes);
            }
            LineLimit::Refuse { megabytes } if self.unread.len() >= megabytes * MEGABYTE => {
                let number = self.number + 1;
                let message = format!("line {number} is longer than the limit of {megabytes} MB");
                return Err(io::Error::other(message));
            }
            LineLimit::Refuse { .. } => {}
        }
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        } else if self.unread.end == self.buffer.len() {
            self.buffer.resize(2 * self.buffer.len(), 0);
        }
        Ok(())
    }

    /// Reads some more, and gives the number of new bytes, which is 0 only at the end.
    #[cold]
    fn refill(&mut self) -> io::Result<usize> {
        loop {
            match self.text.read(&mut self.buffer[self.unread.end..]) {
                Ok(length) => {
                    self.unread.end += length;
                    self.text_bytes_read += length as u64;
                    return Ok(length);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// Whether the next line can be had without waiting for more input.
    pub(super) fn has_line_ready(&self) -> bool {
        let mut unread = &self.buffer[self.unread.clone()];
        if self.after_return {
            unread = unread.strip_prefix(b"\n").unwrap_or(unread);
        }
        memchr2(b'\n', b'\r', unread).is_some()
    }

    /// Whether the stream has ended in the middle of a line.
    pub(super) fn is_cut(&self) -> bool {
        self.is_cut
    }

    /// The share of the file that has been read, which suits a long file, compressed or not. It runs ahead of the
    /// lines, so it tells nothing once all is read.
    pub(super) fn share_read(&self) -> Option<f64> {
        let length = self.stored_length?;
        let bytes = self.stored_bytes_read.load(Ordering::Relaxed);
        (bytes < length).then(|| bytes as f64 / length as f64)
    }

    /// The lines that have been handed out, as a share of the file's length. This suits a short file of slow lines,
    /// but reaches 1 early if the file is compressed.
    pub(super) fn share_handed_out(&self) -> Option<f64> {
        let length = self.stored_length.filter(|&length| length > 0)?;
        let bytes = self.text_bytes_read - self.unread.len() as u64;
        Some((bytes as f64 / length as f64).min(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lines of a stream that arrives in two pieces.
    fn lines_of(first: &str, second: &str, limit: LineLimit) -> io::Result<Vec<String>> {
        let stream = io::Cursor::new(first.to_owned()).chain(io::Cursor::new(second.to_owned()));
        let mut lines = Lines::new(Source::of_stream(stream), limit)?;
        let mut found = Vec::new();
        while let Some(line) = lines.next()? {
            found.push(String::from_utf8_lossy(line.bytes).into_owned());
        }
        Ok(found)
    }

    #[test]
    fn lines_do_not_depend_on_where_a_read_ends() {
        let text = "a\r\nb\r\rtoo long\n\r\nlast one";
        for middle in 0..=text.len() {
            let (first, second) = text.split_at(middle);
            let lines = lines_of(first, second, LineLimit::Keep { bytes: 3 }).unwrap();
            assert_eq!(lines, ["a", "b", "", "too", "", "las"]);
        }
    }

    #[test]
    fn a_line_that_reaches_the_limit_is_cut_or_refused() {
        let long = "7".repeat(MEGABYTE);
        let kept = lines_of(&long, "\nb\n", LineLimit::Keep { bytes: 2 }).unwrap();
        assert_eq!(kept, ["77", "b"]);
        let limit = LineLimit::Refuse { megabytes: 1 };
        assert_eq!(lines_of(&long[1..], "\nb\n", limit).unwrap().len(), 2);
        let error = lines_of("a\n", &long, limit).unwrap_err();
        assert_eq!(error.to_string(), "line 2 is longer than the limit of 1 MB");
    }
}
