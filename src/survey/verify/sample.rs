//! A seeded sample of the rows.

use std::collections::BTreeMap;

use crate::survey::stored::{Entry, Row};

/// The rows whose numbers have the least hashes: a uniform sample of a stream of unknown length.
pub(super) struct Sample {
    size: usize,
    seed: u64,
    /// No row with a greater hash can enter.
    threshold: u64,
    rows: BTreeMap<u64, (Row, Entry)>,
}

impl Sample {
    pub(super) fn new(size: usize, seed: u64) -> Self {
        Self {
            size,
            seed: scramble(seed),
            threshold: u64::MAX,
            rows: BTreeMap::new(),
        }
    }

    #[inline]
    pub(super) fn offer(&mut self, number: u64, row: &Row, entry: &Entry) {
        let hash = scramble(self.seed.wrapping_add(number));
        if hash <= self.threshold {
            // Units may have millions of digits, and are checked as they pass.
            self.rows.insert(
                hash,
                (
                    Row {
                        units: String::new(),
                        ..row.clone()
                    },
                    entry.clone(),
                ),
            );
            if self.rows.len() > self.size {
                self.threshold = self.rows.pop_last().map_or(0, |(hash, _)| hash);
            }
        }
    }

    /// In the order of the file, with its last row too unless the size is 0.
    pub(super) fn finish(&mut self, last: Option<(Row, Entry)>) -> Vec<(Row, Entry)> {
        let mut rows: Vec<_> = std::mem::take(&mut self.rows)
            .into_values()
            .chain(last.filter(|_| self.size > 0))
            .collect();
        rows.sort_by_key(|(row, _)| row.line);
        rows.dedup_by_key(|(row, _)| row.line);
        rows
    }
}

/// A bijection of the words that looks random: odd multiples, with the high half folded down.
#[inline]
fn scramble(x: u64) -> u64 {
    (0..3).fold(x, |x, _| {
        (x ^ x >> 32)
            .wrapping_add(1)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}
