//! Opens a path or standard input, and counts the bytes that are taken from it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The bytes of a file as they are stored, which may be compressed.
pub(super) struct Source {
    reader: Box<dyn Read + Send>,
    /// The length of a regular file, which can be read again.
    pub(super) length: Option<u64>,
    /// Some systems open a directory, and fail only when it is read.
    pub(super) is_directory: bool,
    /// The count is shared, because a decoder takes the source and does not give it back.
    pub(super) bytes_read: Arc<AtomicU64>,
}

impl Source {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        if is_standard_input(path) {
            return Ok(Self::of_stream(io::stdin()));
        }
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        Ok(Self {
            length: metadata.is_file().then_some(metadata.len()),
            is_directory: metadata.is_dir(),
            ..Self::of_stream(file)
        })
    }

    pub(super) fn of_stream(stream: impl Read + Send + 'static) -> Self {
        Self {
            reader: Box::new(stream),
            length: None,
            is_directory: false,
            bytes_read: Arc::default(),
        }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.bytes_read.fetch_add(length as u64, Ordering::Relaxed);
        Ok(length)
    }
}
