//! Writes a table to a file, and now and then records how far it has come.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::codec::Codec;
use super::opening::{Existing, Opened};
use super::partial::Partial;
use super::record::Record;
use super::{named, opening, unwritable};
use crate::cli::Failure;
use crate::runtime::{Cancel, Error};
use crate::survey::driver::map_in_order;

/// Each thread that compresses holds a frame in memory, so their number is bounded.
const MOST_THREADS: usize = 32;

pub(crate) struct Writer {
    path: PathBuf,
    partial: Partial,
    /// The frames to compress at once, each on its own thread.
    threads: usize,
    pub(crate) record: Record,
    started: Instant,
    saved: Instant,
    saving: Option<JoinHandle<io::Result<()>>>,
}

impl Writer {
    /// Opens the file for the run of a fresh `record`. It gives nothing if a resumed run has already finished.
    pub(crate) fn open(
        path: &Path,
        record: Record,
        existing: Existing,
        threads: usize,
    ) -> Result<Option<Self>, Failure> {
        let Some(Opened { partial, record }) = opening::open(path, record, existing)? else {
            return Ok(None);
        };
        let now = Instant::now();
        let threads = threads.min(MOST_THREADS);
        Ok(Some(Self {
            path: path.to_owned(),
            partial,
            threads,
            record,
            started: now,
            saved: now,
            saving: None,
        }))
    }

    fn failure(&self, error: &io::Error) -> Failure {
        unwritable(&self.path, error)
    }

    fn store(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.partial.file.write_all(bytes)?;
        let mut sum = crc32fast::Hasher::new_with_initial(self.record.crc32);
        sum.update(bytes);
        (self.record.bytes, self.record.crc32) =
            (self.record.bytes + bytes.len() as u64, sum.finalize());
        Ok(())
    }

    /// Writes the pending text: all of it, or as much as fills frames.
    fn drain(&mut self, all: bool) -> io::Result<()> {
        let mut text = std::mem::take(&mut self.record.pending);
        let Some(codec) = self.record.compression else {
            return self.store(text.as_bytes());
        };
        let length = if all {
            text.len()
        } else {
            text.len() / Codec::FRAME * Codec::FRAME
        };
        let mut frames = Vec::new();
        let (chunks, threads) = (
            text.as_bytes()[..length].chunks(Codec::FRAME),
            self.threads.min(length / Codec::FRAME),
        );
        map_in_order(
            chunks,
            threads,
            &Cancel::new(),
            |chunk, _| Ok(vec![codec.frame(chunk)]),
            |frame| frames.extend(frame),
        )
        .map_err(io::Error::other)?;
        frames
            .into_iter()
            .try_for_each(|frame| self.store(&frame?))?;
        text.drain(..length);
        self.record.pending = text;
        Ok(())
    }

    /// Appends text, which is ASCII.
    pub(crate) fn write(&mut self, text: &str) -> Result<(), Failure> {
        if self.record.compression.is_none() {
            self.drain(true).and_then(|()| self.store(text.as_bytes()))
        } else {
            self.record.pending.push_str(text);
            if self.record.pending.len() >= self.threads * Codec::FRAME {
                self.drain(false)
            } else {
                Ok(())
            }
        }
        .map_err(|error| self.failure(&error))
    }

    /// Ends a stripe on the boundary of a frame, so that it can be read alone.
    pub(crate) fn end_stripe(&mut self) -> Result<(), Failure> {
        self.drain(true).map_err(|error| self.failure(&error))?;
        self.record.stripe_ends.push(self.record.bytes);
        Ok(())
    }

    fn await_saving(&mut self) -> io::Result<()> {
        self.saving.take().map_or(Ok(()), |thread| {
            thread
                .join()
                .unwrap_or_else(|_| Err(io::Error::other("a thread failed")))
        })
    }

    /// Saves the record, which must now be true of what was written, if it is time to.
    ///
    /// A crash then loses a fiftieth of the work, and at most half a minute. Another thread waits for the disk.
    pub(crate) fn checkpoint(&mut self) -> Result<(), Failure> {
        let interval =
            (self.started.elapsed() / 50).clamp(Duration::from_millis(50), Duration::from_secs(30));
        if self.saved.elapsed() < interval
            || self
                .saving
                .as_ref()
                .is_some_and(|thread| !thread.is_finished())
        {
            return Ok(());
        }
        self.saved = Instant::now();
        let mut start = || {
            self.await_saving()?;
            self.drain(false)?;
            let partial = self.partial.try_clone()?;
            let record = self.record.clone();
            let path = self.path.clone();
            let save = move || {
                partial
                    .file
                    .sync_data()
                    .and_then(|()| record.save(&path, &partial))
            };
            self.saving = Some(std::thread::Builder::new().spawn(save)?);
            Ok(())
        };
        start().map_err(|error| self.failure(&error))
    }

    /// Gives the file its name.
    pub(crate) fn finish(mut self) -> Result<(), Failure> {
        self.record.finished = true;
        let mut close = || {
            self.await_saving()?;
            self.drain(true)?;
            if let Some(codec) = self.record.compression.filter(|_| self.record.bytes == 0) {
                self.store(&codec.frame(b"")?)?;
            }
            self.partial.file.sync_data()
        };
        close().map_err(|error| self.failure(&error))?;
        if !self.partial.is_locked {
            // A process on a machine that does have locks would have written to this very file.
            self.record
                .check_rows(&mut self.partial.file, &self.partial.path)?;
        }
        self.record
            .save(&self.path, &self.partial)
            .map_err(|error| self.failure(&error))?;
        if self.path.exists() {
            return Err(Error::Invalid(format!(
                "{} has appeared meanwhile, so the rows stay in the .partial file",
                named(&self.path)
            ))
            .into());
        }
        self.partial
            .publish(&self.path)
            .map_err(|error| self.failure(&error))
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        // The run has already failed, and an older record is still true.
        let _ = self.await_saving();
    }
}
