//! The threads that one long computation may use, and how it is watched.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use super::cancel::Cancel;
use super::error::{Error, Result};

/// A larger setting is cut down to this, so that a mistyped one cannot exhaust the system's threads.
const MOST_THREADS: usize = 1024;

#[derive(Clone)]
pub(crate) struct Workers {
    /// 0 means one for each core.
    pub(crate) threads: usize,
    pub(crate) cancel: Cancel,
}

/// The calling thread alone.
impl Default for Workers {
    fn default() -> Self {
        Self {
            threads: 1,
            cancel: Cancel::new(),
        }
    }
}

/// The number of threads for a setting in which 0 means one for each core.
pub(crate) fn thread_count(setting: usize) -> usize {
    if setting == 0 {
        std::thread::available_parallelism().map_or(1, usize::from)
    } else {
        setting.min(MOST_THREADS)
    }
}

impl Workers {
    pub(crate) fn report(&self, stage: &'static str, share: f64) -> Result<()> {
        self.cancel.report(stage, share)
    }

    /// Whether every job passes a test. The first failure cancels the workers that the other tests are given.
    pub(crate) fn all<J: Sync>(
        &self,
        jobs: &[J],
        long: bool,
        test: impl Fn(&J, &Self) -> bool + Sync,
    ) -> Result<bool> {
        let shared = Self {
            threads: self.threads,
            cancel: self.cancel.child(),
        };
        let outcome = shared.map(jobs, long, |job| {
            if !test(job, &shared) {
                shared.cancel.cancel();
            }
        });
        self.cancel.check()?;
        match outcome {
            Err(Error::Cancelled) => Ok(false),
            outcome => outcome.map(|_| true),
        }
    }

    /// For a job that has one of these threads.
    pub(crate) fn serial(&self) -> Self {
        Self {
            threads: 1,
            cancel: self.cancel.clone(),
        }
    }

    /// The threads for some work, which are started only if it is `long` enough to repay them.
    pub(crate) fn count(&self, long: bool) -> usize {
        if long { thread_count(self.threads) } else { 1 }
    }

    /// Cuts some items into a part for each thread. `work` gets each part with the index of its first item.
    #[inline]
    pub(crate) fn map_parts<I: Send, T: Send>(
        &self,
        items: &mut [I],
        long: bool,
        work: impl Fn(usize, &mut [I]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let threads = self.count(long);
        if threads == 1 {
            return Ok(vec![work(0, items)]);
        }
        let length = items.len().div_ceil(threads).max(1);
        let parts: Vec<_> = items
            .chunks_mut(length)
            .map(Mutex::new)
            .enumerate()
            .collect();
        self.map(&parts, long, |(number, part)| {
            work(
                number * length,
                &mut part.lock().unwrap_or_else(PoisonError::into_inner),
            )
        })
    }

    /// The results of `work` on each job, in order. Threads are started only if a job is `long` enough to repay one.
    pub(crate) fn map<J: Sync, T: Send>(
        &self,
        jobs: &[J],
        long: bool,
        work: impl Fn(&J) -> T + Sync,
    ) -> Result<Vec<T>> {
        let threads = self.count(long).min(jobs.len());
        if threads == 1 {
            let results = jobs
                .iter()
                .take_while(|_| !self.cancel.is_cancelled())
                .map(work)
                .collect();
            return self.cancel.check().map(|()| results);
        }
        let next = AtomicUsize::new(0);
        // Each thread takes the next job that is free, and keeps its index beside the result.
        let run = || {
            let mut done = Vec::new();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                if index >= jobs.len() || self.cancel.is_cancelled() {
                    return done;
                }
                done.push((index, work(&jobs[index])));
            }
        };
        let mut results = std::thread::scope(|scope| -> Result<Vec<(usize, T)>> {
            let mut others = Vec::new();
            for _ in 1..threads {
                // If the system refuses a thread, the rest do its share.
                if let Ok(other) = std::thread::Builder::new().spawn_scoped(scope, run) {
                    others.push(other);
                }
            }
            let mut results = run();
            for other in others {
                let Ok(done) = other.join() else {
                    return Err(Error::Internal("a worker thread failed".into()));
                };
                results.extend(done);
            }
            Ok(results)
        })?;
        self.cancel.check()?;
        results.sort_unstable_by_key(|&(index, _)| index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }
}
