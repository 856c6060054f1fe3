//! The primes in order, by a segmented sieve of Eratosthenes.

use std::ops::Range;
use std::sync::LazyLock;

/// The primes below this are kept in a table, which takes about 30 µs to make.
const TABLE_END: u64 = 1 << 14;

/// Numbers in a segment. Its odd half fits the second-level cache.
const SEGMENT: u64 = 1 << 18;

static TABLE: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let mut table = vec![2];
    table.extend(sift(3..TABLE_END, (3..).step_by(2)));
    table
});

/// The odd numbers of `range` that are no proper multiple of any of the increasing odd `divisors`.
pub(crate) fn sift(range: Range<u64>, divisors: impl Iterator<Item = u64>) -> Vec<u64> {
    let first = range.start | 1;
    let mut survives = vec![true; range.end.saturating_sub(first).div_ceil(2) as usize];
    for p in divisors.take_while(|p| p * p < range.end) {
        // The first odd multiple in the range, but none below p².
        let multiple = (first.div_ceil(p).max(p) | 1) * p;
        let offset = ((multiple - first) / 2) as usize;
        for flag in survives.iter_mut().skip(offset).step_by(p as usize) {
            *flag = false;
        }
    }
    // Storing every candidate and advancing only past survivors avoids an unpredictable branch.
    let mut found = vec![0; survives.iter().filter(|&&flag| flag).count() + 1];
    let mut count = 0;
    for (index, &flag) in survives.iter().enumerate() {
        found[count] = first + 2 * index as u64;
        count += usize::from(flag);
    }
    found.truncate(count);
    found
}

/// All primes, in increasing order.
pub(crate) fn primes() -> Primes {
    Primes {
        table: TABLE.iter(),
        segment: Vec::new().into_iter(),
        sifted: TABLE_END,
    }
}

/// Runs through the table, and then through one segment after another.
pub(crate) struct Primes {
    table: std::slice::Iter<'static, u64>,
    segment: std::vec::IntoIter<u64>,
    /// Where the next segment starts.
    sifted: u64,
}

impl Primes {
    #[cold]
    fn next_segment(&mut self) -> Option<u64> {
        let end = self.sifted + self.sifted.min(SEGMENT);
        self.segment = sift(self.sifted..end, primes().skip(1)).into_iter();
        self.sifted = end;
        self.next()
    }
}

impl Iterator for Primes {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        if let Some(&p) = self.table.next() {
            return Some(p);
        }
        self.segment.next().or_else(|| self.next_segment())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_are_664579_primes_below_ten_million() {
        assert_eq!(primes().take(6).collect::<Vec<_>>(), [2, 3, 5, 7, 11, 13]);
        assert_eq!(primes().take_while(|&p| p < 10_000_000).count(), 664_579);
    }
}
