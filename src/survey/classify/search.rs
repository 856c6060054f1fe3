//! What the stages of a classification share: the threads, the token to cancel them, and the counts so far.

use crate::runtime::{Cancel, Result};
use crate::survey::driver::map_in_order;

pub(super) struct Search {
    pub(super) threads: usize,
    pub(super) cancel: Cancel,
    /// What was counted at each stage, and how many there were.
    pub(super) stages: Vec<(String, usize)>,
}

impl Search {
    pub(super) fn record(&mut self, what: impl Into<String>, count: usize) {
        self.stages.push((what.into(), count));
    }

    /// Does `work` on the items, `batch` at a time on all threads, and joins the results in order.
    pub(super) fn map<T: Sync, U: Send>(
        &self,
        label: &str,
        items: &[T],
        batch: usize,
        work: impl Fn(&[T], &Cancel) -> Result<Vec<U>> + Sync,
    ) -> Result<Vec<U>> {
        self.cancel.begin_pass(label);
        let mut results = Vec::new();
        let mut done = 0;
        let gather = |part: Vec<U>| {
            results.extend(part);
            done += batch;
            self.cancel
                .advance_pass(None, done as f64 / items.len() as f64);
        };
        map_in_order(
            items.chunks(batch),
            self.threads,
            &self.cancel,
            work,
            gather,
        )?;
        Ok(results)
    }
}
