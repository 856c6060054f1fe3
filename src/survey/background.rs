//! Turns a computation that pushes batches of rows into an iterator.
//!
//! The computation runs on its own thread and sends its batches down a bounded channel, which [`Rows`] reads. An
//! [`Odometer`] reports its progress.

use std::ops::{ControlFlow, Range};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use super::shard::share_before;
use crate::runtime::{Cancel, Error, Result};

/// The thread that hands batches on competes for a core with the workers, and the reader lives on these meanwhile.
const BATCHES_AHEAD: usize = 16;

/// `next` waits again and again until a row comes, so the length of one wait changes nothing.
const ONE_WAIT: Duration = Duration::from_secs(60);

/// Reports how far the rows of a range have come.
pub(super) struct Odometer {
    range: Range<u128>,
    wanted: u64,
    rows: u64,
    cancel: Cancel,
}

impl Odometer {
    pub(super) fn new(range: Range<u128>, count: Option<u64>, cancel: &Cancel) -> Self {
        Self {
            range,
            wanted: count.unwrap_or(u64::MAX),
            rows: 0,
            cancel: cancel.clone(),
        }
    }

    /// Counts more rows, with which the range is complete before `position` if that is known.
    pub(super) fn advance(&mut self, rows: usize, position: Option<u128>) {
        self.rows = self.wanted.min(self.rows + rows as u64);
        if let Some(position) = position {
            let of_range = share_before(std::slice::from_ref(&self.range), position);
            let of_count = self.rows as f64 / self.wanted as f64;
            self.cancel
                .advance_pass(Some(self.rows), of_range.max(of_count));
        }
    }
}

/// The rows of a computation that runs on other threads, in order. Dropping it stops the computation.
#[derive(Debug)]
pub struct Rows<T = crate::field::Invariants> {
    /// An absent batch marks the true end.
    batches: Receiver<Result<Option<Vec<T>>>>,
    batch: std::vec::IntoIter<T>,
    /// How the computation ended, if that is known and not yet told.
    ending: Option<Result<()>>,
    remaining: u64,
    stop: Cancel,
}

impl<T: Send + 'static> Rows<T> {
    /// Starts `produce`, which should watch `stop`, and gives at most `count` of its rows.
    pub(super) fn start(
        count: Option<u64>,
        stop: Cancel,
        produce: impl FnOnce(&mut dyn FnMut(Vec<T>) -> ControlFlow<()>) -> Result<()> + Send + 'static,
    ) -> Result<Self> {
        let (sender, batches) = sync_channel(BATCHES_AHEAD);
        let run = move || {
            let outcome = produce(&mut |batch| {
                if sender.send(Ok(Some(batch))).is_ok() {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
            // If the iterator is gone, nobody is left to tell.
            let _ = sender.send(outcome.map(|()| None));
        };
        std::thread::Builder::new()
            .spawn(run)
            .map_err(|error| Error::Limit(format!("no thread could be started: {error}")))?;
        Ok(Self {
            batches,
            batch: Vec::new().into_iter(),
            ending: None,
            remaining: count.unwrap_or(u64::MAX),
            stop,
        })
    }
}

impl<T> Rows<T> {
    /// Waits at most `timeout` for the next row or the end, and says whether `next` can now answer at once.
    pub fn wait(&mut self, timeout: Duration) -> bool {
        if self.batch.len() == 0 && self.ending.is_none() && self.remaining > 0 {
            match self.batches.recv_timeout(timeout) {
                Ok(Ok(Some(batch))) => self.batch = batch.into_iter(),
                Ok(Ok(None)) => self.ending = Some(Ok(())),
                Ok(Err(error)) => self.ending = Some(Err(error)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    self.ending = Some(Err(Error::Internal("a worker thread failed".into())))
                }
            }
        }
        self.batch.len() > 0 || self.ending.is_some() || self.remaining == 0
    }
}

impl<T> Iterator for Rows<T> {
    type Item = Result<T>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        // A row is some hundreds of bytes, and this way it is moved once.
        if self.batch.len() > 0 && self.remaining > 1 {
            self.remaining -= 1;
            return self.batch.next().map(Ok);
        }
        while !self.wait(ONE_WAIT) {}
        self.remaining = self.remaining.checked_sub(1)?;
        let row = self.batch.next();
        if row.is_none() || self.remaining == 0 {
            self.remaining = 0;
            self.stop.cancel();
        }
        if let Some(row) = row {
            return Some(Ok(row));
        }
        match self.ending.take() {
            Some(Err(error)) => Some(Err(error)),
            _ => None,
        }
    }
}

impl<T> Drop for Rows<T> {
    fn drop(&mut self) {
        self.stop.cancel();
    }
}
