//! Finds the imaginary quadratic fields with a small class number among large discriminants, by ruling the rest out.
//!
//! The class number is at least Σ ρ(a) over any a < √|D|/2. For most D it is enough to take the a made of the first
//! eight primes, those times one larger split prime, and the products of two split primes.

use std::ops::Range;

use multiversion::multiversion;

use super::discriminant::Discriminant;
use super::pattern::{Batch, CHUNK};
use super::root_count::has_more_classes_than;
use super::solve::field_class_number;
use crate::arith::modular::kronecker;
use crate::arith::primes::primes;
use crate::arith::sieve::has_odd_square;
use crate::class_group::ProofMode;
use crate::runtime::{Cancel, Result};

const SMALL_PRIMES: [u64; 8] = [2, 3, 5, 7, 11, 13, 17, 19];

/// For each set of small primes that split: Σ ρ(a) over the a ≤ `limit` made of them, and of one 2 if D is even.
fn smooth_counts(limit: u64, even: bool) -> [u32; 256] {
    let mut numbers: Vec<(u64, usize)> = [1, 2]
        .into_iter()
        .take(1 + usize::from(even))
        .filter(|&a| a <= limit)
        .map(|a| (a, 0))
        .collect();
    for (bit, p) in SMALL_PRIMES.into_iter().enumerate() {
        let mut index = 0;
        while let Some(&(a, support)) = numbers.get(index) {
            numbers.extend((a * p <= limit).then_some((a * p, support | 1 << bit)));
            index += 1;
        }
    }
    let mut counts = [0; 256];
    numbers
        .iter()
        .for_each(|&(_, support)| counts[support] += 1 << support.count_ones());
    for (bit, set) in (0..8)
        .flat_map(|bit| (0..256).map(move |set| (bit, set)))
        .filter(|(bit, set)| set >> bit & 1 == 1)
    {
        counts[set] += counts[set ^ 1 << bit];
    }
    counts
}

/// Along −first, −first − 4, …: the sum of the weights of the primes that split.
fn splitting(first: u64, weighted: impl Iterator<Item = (u64, u8)>) -> Batch {
    let mut batch = Batch::default();
    for (p, weight) in weighted {
        let pattern: Vec<u8> = (0..p)
            .map(|slot| weight * u8::from(kronecker(-i128::from(first + 4 * slot), p) > 0))
            .collect();
        batch.push(&pattern, weight);
    }
    batch
}

/// A range of larger primes, and what each one that splits adds to the bound, for each set of small ones.
struct Tier {
    splitting: Batch,
    worth: [u32; 256],
}

/// Lower bounds for the next class numbers. Any two primes of the first two tiers make an a too.
#[multiversion(targets("x86_64+avx2"))]
fn next_bounds(small: &mut Batch, alone: &[u32; 256], tiers: &mut [Tier]) -> [u32; CHUNK] {
    let sets = small.next_chunk();
    let (mut bounds, mut paired) = (sets.map(|set| alone[usize::from(set)]), [0; CHUNK]);
    for (index, tier) in tiers.iter_mut().enumerate() {
        let counts = tier.splitting.next_chunk();
        for slot in 0..CHUNK {
            bounds[slot] += u32::from(counts[slot]) * tier.worth[usize::from(sets[slot])];
            paired[slot] += if index < 2 {
                u32::from(counts[slot])
            } else {
                0
            };
        }
    }
    std::array::from_fn(|slot| bounds[slot] + 2 * paired[slot] * paired[slot].saturating_sub(1))
}

/// The |d| and h of the fields with |d| in `window` and h ≤ `most`, in order, proved. The window is within 10^7..10^11.
pub(crate) fn with_class_number_at_most(
    most: u64,
    window: Range<u64>,
    cancel: &Cancel,
) -> Result<Vec<(u64, u64)>> {
    assert!(window.start >= 10_000_000 && window.end <= 100_000_000_000);
    let limit = ((window.start - 1) / 4).isqrt();
    let root = limit.isqrt();
    // No tier has more than 255 primes, and the later ones are needed only for a large bound.
    let ends = [
        19,
        (root / 3).max(19),
        root,
        (3 * root).min(most.max(root)),
        (10 * root).min(3 * most).min(2400),
    ];
    let has_square = has_odd_square(window.clone());
    let mut found = Vec::new();
    for first in [0, 3].map(|residue| window.start + (residue + 4 - window.start % 4) % 4) {
        let even = first % 2 == 0;
        let mut small = splitting(
            first,
            SMALL_PRIMES.into_iter().zip((0..8).map(|bit| 1 << bit)),
        );
        let alone = smooth_counts(limit, even);
        let tier = |ends: &[u64]| Tier {
            splitting: splitting(
                first,
                primes()
                    .skip_while(|&p| p <= ends[0])
                    .take_while(|&p| p <= ends[1])
                    .take(255)
                    .map(|p| (p, 1)),
            ),
            worth: smooth_counts(limit / ends[1], even).map(|count| 2 * count),
        };
        let mut tiers: Vec<Tier> = ends
            .windows(2)
            .enumerate()
            .filter(|(index, ends)| *index < 2 || ends[0] < ends[1])
            .map(|(_, ends)| tier(ends))
            .collect();
        for start in (first..window.end).step_by(4 * CHUNK) {
            let bounds = next_bounds(&mut small, &alone, &mut tiers);
            for size in (0..CHUNK)
                .filter(|&slot| u64::from(bounds[slot]) <= most)
                .map(|slot| start + 4 * slot as u64)
            {
                let fundamental = size < window.end
                    && !has_square[(size - window.start) as usize]
                    && (!even || matches!(size % 16, 4 | 8));
                if fundamental && !has_more_classes_than(most, size, cancel)? {
                    let field = Discriminant::trusted(-i128::from(size), 1);
                    let (h, _) = field_class_number(
                        &field,
                        &field.primes(),
                        None,
                        ProofMode::Proved,
                        cancel,
                    )?;
                    found.extend((h <= most).then_some((size, h)));
                }
            }
        }
    }
    found.sort_unstable();
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::families::quadratic::census::{Census, Tally};
    use crate::families::quadratic::plain;

    #[test]
    fn nothing_is_ruled_out_wrongly() {
        for (start, most) in [(10_000_000, 300), (10_000_001, 1100), (200_000_002, 2000)] {
            let (window, cancel) = (start..start + 200_000, Cancel::new());
            let census = Census::new(window.clone(), false, true, &cancel).unwrap();
            let sizes = window.clone().filter(|&size| matches!(size % 4, 0 | 3));
            let counted = sizes.filter_map(|size| {
                if let Tally::Forms(h) = census.get(size) {
                    Some((size, h.into()))
                } else {
                    None
                }
            });
            let expected: Vec<(u64, u64)> = counted
                .filter(|&(size, h)| h <= most && plain::is_fundamental(-i128::from(size)))
                .collect();
            assert!(!expected.is_empty());
            assert_eq!(
                with_class_number_at_most(most, window, &cancel),
                Ok(expected)
            );
        }
    }
}
