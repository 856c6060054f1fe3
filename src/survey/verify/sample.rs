//! A seeded sample of the rows.

use std::collections::BTreeMap;

use crate::survey::stored::{Entry, Row};

/// 2^64 over the golden ratio, made odd, which spreads neighbouring numbers far apart.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A product carries each bit only upwards, so it takes a few rounds for every bit to reach every other.
const ROUNDS: usize = 3;

/// A row, with its place in the table.
pub(super) struct Sampled {
    pub(super) row: Row,
    pub(super) entry: Entry,
}

/// The rows whose numbers have the least hashes: a uniform sample of a stream of unknown length.
pub(super) struct Sample {
    size: usize,
    seed: u64,
    /// No row with a greater hash can enter.
    threshold: u64,
    rows: BTreeMap<u64, Sampled>,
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
            let row = Row {
                units: String::new(),
                ..row.clone()
            };
            let entry = entry.clone();
            self.rows.insert(hash, Sampled { row, entry });
            if self.rows.len() > self.size {
                self.threshold = self.rows.pop_last().map_or(0, |(hash, _)| hash);
            }
        }
    }

    /// In the order of the file, with its last row too unless the size is 0.
    pub(super) fn finish(&mut self, last: Option<Sampled>) -> Vec<Sampled> {
        let mut rows: Vec<Sampled> = std::mem::take(&mut self.rows).into_values().collect();
        if let Some(last) = last
            && self.size > 0
        {
            rows.push(last);
        }
        rows.sort_by_key(|sampled| sampled.row.line);
        rows.dedup_by_key(|sampled| sampled.row.line);
        rows
    }
}

/// A bijection of the words that looks random: odd multiples, with the high half folded down.
#[inline]
fn scramble(mut x: u64) -> u64 {
    for _ in 0..ROUNDS {
        x ^= x >> 32;
        x = x.wrapping_add(1).wrapping_mul(MULTIPLIER);
    }
    x
}
