//! Deals a range out to shards, in stripes.
//!
//! The cost of a row varies along the range in ways that no formula follows for every family. So the range is cut into
//! many equal stripes, dealt forwards and backwards in turn, which cancels any steady growth.

use std::ops::Range;

/// A way to deal a range out. Stored shards depend on it, so it must never change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Deal {
    pub(crate) range: Range<u128>,
    pub(crate) shards: u32,
    /// The stripes that each shard gets.
    pub(crate) rounds: u32,
}

impl Deal {
    /// As many rounds, up to 64, as leave a stripe no narrower than the block that the table works best in.
    pub(crate) fn new(range: Range<u128>, shards: u32, block_width: u128) -> Self {
        let pairs = (range.end - range.start) / (2 * u128::from(shards) * block_width.max(1));
        Self {
            range,
            shards,
            rounds: if shards == 1 {
                1
            } else {
                2 * pairs.clamp(1, 32) as u32
            },
        }
    }

    /// The stripes that are not empty, in order, each with its shard.
    pub(crate) fn stripes(&self) -> impl Iterator<Item = (u32, Range<u128>)> {
        let (shards, length) = (u128::from(self.shards), self.range.end - self.range.start);
        let count = shards * u128::from(self.rounds);
        let boundary =
            move |k: u128| self.range.start + length / count * k + length % count * k / count;
        let shard = move |k: u128| {
            if (k / shards).is_multiple_of(2) {
                k % shards
            } else {
                shards - 1 - k % shards
            }
        };
        (0..count)
            .map(move |k| (shard(k) as u32, boundary(k)..boundary(k + 1)))
            .filter(|(_, stripe)| !stripe.is_empty())
    }

    pub(crate) fn stripes_of(&self, shard: u32) -> Vec<Range<u128>> {
        self.stripes()
            .filter(|(owner, _)| *owner == shard)
            .map(|(_, stripe)| stripe)
            .collect()
    }
}

/// The share of the stripes that lies before `position`.
pub(crate) fn share_before(stripes: &[Range<u128>], position: u128) -> f64 {
    let length = |end: u128| {
        stripes
            .iter()
            .map(|stripe| stripe.end.min(end).saturating_sub(stripe.start))
            .sum::<u128>()
    };
    length(position) as f64 / length(u128::MAX).max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stripes_tile_the_range_and_go_back_and_forth() {
        assert_eq!(
            Deal {
                range: 1..13,
                shards: 3,
                rounds: 2
            }
            .stripes_of(0),
            [1..3, 11..13]
        );
        for (range, shards) in [(1..2, 5), (7..1000, 16), (1..10u128.pow(24), 1000)] {
            let deal = Deal::new(range.clone(), shards, 3);
            let end = deal.stripes().try_fold(range.start, |end, (_, stripe)| {
                (stripe.start == end).then_some(stripe.end)
            });
            assert_eq!(end, Some(range.end));
        }
    }
}
