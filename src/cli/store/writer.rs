//! Writes a table to a file, and now and then records how far it has come.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::codec::Codec;
use super::failures::{refusal, unwritable};
use super::opening::{self, Existing, Opened};
use super::partial::Partial;
use super::record::Record;
use crate::cli::Failure;
use crate::runtime::Cancel;
use crate::survey::driver::map_in_order;

/// Each thread that compresses holds a frame in memory, so their number is bounded.
const MOST_THREADS: usize = 32;

/// The record is saved whenever the run has grown by a fiftieth, so that a crash loses no more of the work than that.
const SAVES_IN_ELAPSED_TIME: u32 = 50;

/// A young run does not keep the disk busy, and an old one loses at most half a minute.
const SHORTEST_INTERVAL: Duration = Duration::from_millis(50);
const LONGEST_INTERVAL: Duration = Duration::from_secs(30);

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
        self.record.crc32 = sum.finalize();
        self.record.bytes += bytes.len() as u64;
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
        let chunks = text.as_bytes()[..length].chunks(Codec::FRAME);
        let threads = self.threads.min(length / Codec::FRAME);
        map_in_order(
            chunks,
            threads,
            &Cancel::new(),
            |chunk, _| Ok(vec![codec.frame(chunk)]),
            |frame| frames.extend(frame),
        )
        .map_err(io::Error::other)?;
        for frame in frames {
            self.store(&frame?)?;
        }
        text.drain(..length);
        self.record.pending = text;
        Ok(())
    }

    /// Appends text, which is ASCII.
    pub(crate) fn write(&mut self, text: &str) -> Result<(), Failure> {
        self.append(text).map_err(|error| self.failure(&error))
    }

    fn append(&mut self, text: &str) -> io::Result<()> {
        if self.record.compression.is_none() {
            // The header may still be pending.
            self.drain(true)?;
            return self.store(text.as_bytes());
        }
        self.record.pending.push_str(text);
        if self.record.pending.len() >= self.threads * Codec::FRAME {
            self.drain(false)?;
        }
        Ok(())
    }

    /// Ends a stripe on the boundary of a frame, so that it can be read alone.
    pub(crate) fn end_stripe(&mut self) -> Result<(), Failure> {
        self.drain(true).map_err(|error| self.failure(&error))?;
        self.record.stripe_ends.push(self.record.bytes);
        Ok(())
    }

    fn await_saving(&mut self) -> io::Result<()> {
        let Some(thread) = self.saving.take() else {
            return Ok(());
        };
        thread
            .join()
            .map_err(|_| io::Error::other("a thread failed"))?
    }

    /// Saves the record, which must now be true of what was written, if it is time to.
    pub(crate) fn checkpoint(&mut self) -> Result<(), Failure> {
        let interval = self.started.elapsed() / SAVES_IN_ELAPSED_TIME;
        let is_due = self.saved.elapsed() >= interval.clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL);
        if !is_due || self.is_saving() {
            return Ok(());
        }
        self.saved = Instant::now();
        self.start_saving().map_err(|error| self.failure(&error))
    }

    fn is_saving(&self) -> bool {
        self.saving
            .as_ref()
            .is_some_and(|thread| !thread.is_finished())
    }

    /// Has another thread wait until the rows are on the disk, and then save their record.
    fn start_saving(&mut self) -> io::Result<()> {
        self.await_saving()?;
        self.drain(false)?;
        let partial = self.partial.try_clone()?;
        let record = self.record.clone();
        let path = self.path.clone();
        let save = move || {
            partial.file.sync_data()?;
            record.save(&path, &partial)
        };
        self.saving = Some(std::thread::Builder::new().spawn(save)?);
        Ok(())
    }

    /// Puts all the rows on the disk.
    fn complete_rows(&mut self) -> io::Result<()> {
        self.await_saving()?;
        self.drain(true)?;
        // Even an empty table needs a frame to be a compressed file.
        if let Some(codec) = self.record.compression
            && self.record.bytes == 0
        {
            self.store(&codec.frame(b"")?)?;
        }
        self.partial.file.sync_data()
    }

    /// Gives the file its name.
    pub(crate) fn finish(mut self) -> Result<(), Failure> {
        self.record.finished = true;
        self.complete_rows().map_err(|error| self.failure(&error))?;
        if !self.partial.is_locked {
            // A process on a machine that does have locks would have written to this very file.
            self.record
                .check_rows(&mut self.partial.file, &self.partial.path)?;
        }
        self.record
            .save(&self.path, &self.partial)
            .map_err(|error| self.failure(&error))?;
        if self.path.exists() {
            let complaint = "has appeared meanwhile, so the rows stay in the .partial file";
            return Err(refusal(&self.path, complaint));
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
