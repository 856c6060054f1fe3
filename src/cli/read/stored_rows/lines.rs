//! Cuts a stream into lines, and a line into cells, without copying either.

use std::io::{self, Read};
use std::ops::Range;

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::cli::store::decoded;

/// Room for a row of expanded units.
const LONGEST_LINE: usize = 64 << 20;

pub(super) struct Lines {
    source: Box<dyn Read>,
    buffer: Vec<u8>,
    /// The part of the buffer that is read and not yet handed out.
    unread: Range<usize>,
    /// Whether the last line ended in a carriage return, so that a line feed now belongs to it.
    after_return: bool,
    /// Of the last line, from 1.
    pub(super) number: u64,
    /// Whether the stream ended in the middle of a line.
    pub(super) is_cut: bool,
}

impl Lines {
    pub(super) fn new(source: impl Read + Send + 'static) -> io::Result<Self> {
        // A byte-order mark selects UTF-16 or UTF-8, and is dropped.
        let text = DecodeReaderBytesBuilder::new()
            .strip_bom(true)
            .utf8_passthru(true)
            .build(decoded(source)?);
        Ok(Self {
            source: Box::new(text),
            buffer: vec![0; 1 << 17],
            unread: 0..0,
            after_return: false,
            number: 0,
            is_cut: false,
        })
    }

    /// Reads some more, and says whether there was any.
    #[cold]
    fn refill(&mut self) -> io::Result<bool> {
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        } else if self.unread.end >= LONGEST_LINE {
            return Err(io::Error::other(format!(
                "line {} is longer than the limit of 64 MB",
                self.number + 1
            )));
        } else if self.unread.end == self.buffer.len() {
            self.buffer.resize(2 * self.buffer.len(), 0);
        }
        loop {
            match self.source.read(&mut self.buffer[self.unread.end..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                length => {
                    return length
                        .inspect(|length| self.unread.end += length)
                        .map(|length| length > 0);
                }
            }
        }
    }

    /// The next line, whichever system ended it, and its number.
    #[inline]
    pub(super) fn next(&mut self) -> io::Result<Option<(u64, &[u8])>> {
        let mut searched = 0;
        loop {
            let start = self.unread.start;
            let end = match memchr::memchr2(
                b'\n',
                b'\r',
                &self.buffer[start + searched..self.unread.end],
            ) {
                Some(offset) => start + searched + offset,
                None => {
                    searched = self.unread.len();
                    if self.refill()? {
                        continue;
                    } else if self.unread.is_empty() {
                        return Ok(None);
                    }
                    (self.is_cut, self.number) = (true, self.number + 1);
                    return Ok(Some((
                        self.number,
                        &self.buffer[std::mem::take(&mut self.unread)],
                    )));
                }
            };
            self.unread.start = end + 1;
            let is_return = self.buffer[end] == b'\r';
            if !(std::mem::replace(&mut self.after_return, is_return) && end == start && !is_return)
            {
                self.number += 1;
                return Ok(Some((self.number, &self.buffer[start..end])));
            }
        }
    }
}

/// A cell without the spaces and quotation marks round it.
#[inline]
pub(super) fn bare(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        cell => cell,
    }
}

/// The cells of a line, between the separators outside quotation marks and square brackets. A space as separator means
/// any number of them.
pub(super) struct Cells<'a> {
    rest: Option<&'a [u8]>,
    separator: u8,
    /// Whether all marks and brackets so far were closed.
    pub(super) is_balanced: bool,
}

impl<'a> Cells<'a> {
    #[inline]
    pub(super) fn new(line: &'a [u8], separator: u8) -> Self {
        Self {
            rest: Some(if separator == b' ' {
                line.trim_ascii()
            } else {
                line
            }),
            separator,
            is_balanced: true,
        }
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let text = self.rest.take()?;
        // A note is the only cell of a text table with spaces in it, and two spaces end it.
        if self.separator == b' ' && text.starts_with(b"no class group:") {
            let end = memchr::memmem::find(text, b"  ");
            self.rest = end.map(|end| text[end..].trim_ascii_start());
            return Some(&text[..end.unwrap_or(text.len())]);
        }
        let (mut is_quoted, mut depth) = (false, 0usize);
        for (index, &byte) in text.iter().enumerate() {
            if byte == b'"' {
                is_quoted = !is_quoted;
            } else if is_quoted {
            } else if byte == self.separator && depth == 0 {
                let rest = &text[index + 1..];
                self.rest = Some(if byte == b' ' {
                    rest.trim_ascii_start()
                } else {
                    rest
                });
                return Some(&text[..index]);
            } else {
                depth =
                    (depth + usize::from(byte == b'[')).saturating_sub(usize::from(byte == b']'));
            }
        }
        self.is_balanced = !is_quoted && depth == 0;
        Some(text)
    }
}
