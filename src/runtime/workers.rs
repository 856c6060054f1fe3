//! The threads that one long computation may use, and how it is watched.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Cancel, Error, Result};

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
        setting.min(1024)
    }
}

impl Workers {
    pub(crate) fn report(&self, stage: &'static str, share: f64) -> Result<()> {
        self.cancel.report(stage, share)
    }

    /// The results of `work` on each job, in order. Threads are started only if a job is `long` enough to repay one.
    pub(crate) fn map<J: Sync, T: Send>(
        &self,
        jobs: &[J],
        long: bool,
        work: impl Fn(&J) -> T + Sync,
    ) -> Result<Vec<T>> {
        let next = AtomicUsize::new(0);
        let run = || {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let indices =
                indices.take_while(|&index| index < jobs.len() && !self.cancel.is_cancelled());
            indices
                .map(|index| (index, work(&jobs[index])))
                .collect::<Vec<_>>()
        };
        let mut results = std::thread::scope(|scope| {
            let count = if long {
                thread_count(self.threads).min(jobs.len())
            } else {
                1
            };
            let others: Vec<_> = (1..count)
                .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, run).ok())
                .collect();
            let mut results = run();
            for other in others {
                results.extend(
                    other
                        .join()
                        .map_err(|_| Error::Internal("a worker thread failed".into()))?,
                );
            }
            self.cancel.check().map(|()| results)
        })?;
        results.sort_unstable_by_key(|&(index, _)| index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }
}
