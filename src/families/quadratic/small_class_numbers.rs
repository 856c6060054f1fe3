//! Finds the imaginary quadratic fields with a small class number among large discriminants, by ruling the rest out.
//!
//! The class number is at least Σ ρ(a) over any a < √|D|/2. For most D it is enough to take the a made of the first
//! eight primes, those times one larger split prime, and the products of two split primes.

use std::ops::Range;

use multiversion::multiversion;

use super::class_number::Prepared;
use super::discriminant::Discriminant;
use super::pattern::{Batch, CHUNK, first_from};
use super::root_count::has_more_classes_than;
use crate::arith::modular::kronecker;
use crate::arith::primes::primes;
use crate::arith::sieve::has_odd_square;
use crate::class_group::ProofMode;
use crate::runtime::{Cancel, Result};

const SMALL_PRIMES: [u64; 8] = [2, 3, 5, 7, 11, 13, 17, 19];

/// The sets of small primes. Bit i of a set stands for `SMALL_PRIMES[i]`.
const SETS: usize = 1 << SMALL_PRIMES.len();

/// The split primes of a tier are counted in one byte.
const MOST_PRIMES_IN_A_TIER: usize = 255;

/// The primes of this many tiers are so small that any two of them make an a.
const PAIRED_TIERS: usize = 2;

/// For each set of small primes that split: Σ ρ(a) over the a ≤ `limit` made of them, and of one 2 if D is even.
fn smooth_counts(limit: u64, even: bool) -> [u32; SETS] {
    // Each a comes with the set of the split primes that divide it.
    let mut numbers: Vec<(u64, usize)> = Vec::new();
    if limit >= 1 {
        numbers.push((1, 0));
    }
    if even && limit >= 2 {
        numbers.push((2, 0));
    }
    for (bit, p) in SMALL_PRIMES.into_iter().enumerate() {
        let mut index = 0;
        while let Some(&(a, support)) = numbers.get(index) {
            if a * p <= limit {
                numbers.push((a * p, support | 1 << bit));
            }
            index += 1;
        }
    }
    let mut counts = [0; SETS];
    for (_, support) in numbers {
        counts[support] += 1 << support.count_ones();
    }
    // Each set takes in the counts of all its subsets.
    for bit in 0..SMALL_PRIMES.len() {
        for set in 0..SETS {
            if set >> bit & 1 == 1 {
                counts[set] += counts[set ^ 1 << bit];
            }
        }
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
    worth: [u32; SETS],
}

/// Lower bounds for the next class numbers. Any two primes of the first two tiers make an a too.
#[multiversion(targets("x86_64+avx2"))]
fn next_bounds(small: &mut Batch, alone: &[u32; SETS], tiers: &mut [Tier]) -> [u32; CHUNK] {
    let sets = small.next_chunk();
    let mut bounds = sets.map(|set| alone[usize::from(set)]);
    let mut paired = [0; CHUNK];
    for (index, tier) in tiers.iter_mut().enumerate() {
        let counts = tier.splitting.next_chunk();
        for slot in 0..CHUNK {
            bounds[slot] += u32::from(counts[slot]) * tier.worth[usize::from(sets[slot])];
            paired[slot] += if index < PAIRED_TIERS {
                u32::from(counts[slot])
            } else {
                0
            };
        }
    }
    std::array::from_fn(|slot| bounds[slot] + 2 * paired[slot] * paired[slot].saturating_sub(1))
}

/// The tiers along −first, −first − 4, …, for the a up to `limit` and class numbers up to `most`.
fn tiers(first: u64, limit: u64, most: u64) -> Vec<Tier> {
    let root = limit.isqrt();
    // No tier has more than 255 primes, and the later ones are needed only for a large bound.
    let last_small = SMALL_PRIMES[SMALL_PRIMES.len() - 1];
    let ends = [
        last_small,
        (root / 3).max(last_small),
        root,
        (3 * root).min(most.max(root)),
        (10 * root).min(3 * most).min(2400),
    ];
    let mut tiers = Vec::new();
    for (index, pair) in ends.windows(2).enumerate() {
        let start = pair[0];
        let end = pair[1];
        if index >= PAIRED_TIERS && start >= end {
            continue;
        }
        let within = primes()
            .skip_while(|&p| p <= start)
            .take_while(|&p| p <= end);
        let weighted = within.take(MOST_PRIMES_IN_A_TIER).map(|p| (p, 1));
        let cofactors = smooth_counts(limit / end, first.is_multiple_of(2));
        tiers.push(Tier {
            splitting: splitting(first, weighted),
            worth: cofactors.map(|count| 2 * count),
        });
    }
    tiers
}

/// The proved class number of the field of discriminant −`size`.
fn class_number(size: u64, cancel: &Cancel) -> Result<u64> {
    let field = Discriminant::trusted(-i128::from(size), 1);
    let prepared = Prepared {
        order: &field,
        primes: &field.primes(),
        regulator: None,
    };
    prepared.field_class_number(ProofMode::Proved, cancel)
}

/// The |d| and h of the fields with |d| in `window` and h ≤ `most`, in order, proved. The window is within 10^7..10^11.
pub(crate) fn with_class_number_at_most(
    most: u64,
    window: Range<u64>,
    cancel: &Cancel,
) -> Result<Vec<(u64, u64)>> {
    assert!(window.start >= 10_000_000 && window.end <= 100_000_000_000);
    let limit = ((window.start - 1) / 4).isqrt();
    let has_square = has_odd_square(window.clone());
    let mut found = Vec::new();
    for residue in [0, 3] {
        let first = first_from(window.start, residue);
        let even = residue == 0;
        let bits = (0..SMALL_PRIMES.len()).map(|bit| 1 << bit);
        let mut small = splitting(first, SMALL_PRIMES.into_iter().zip(bits));
        let alone = smooth_counts(limit, even);
        let mut tiers = tiers(first, limit, most);
        for start in (first..window.end).step_by(4 * CHUNK) {
            let bounds = next_bounds(&mut small, &alone, &mut tiers);
            for (slot, &bound) in bounds.iter().enumerate() {
                if u64::from(bound) > most {
                    continue;
                }
                let size = start + 4 * slot as u64;
                let is_field = size < window.end
                    && !has_square[(size - window.start) as usize]
                    && (!even || matches!(size % 16, 4 | 8));
                if !is_field || has_more_classes_than(most, size, cancel)? {
                    continue;
                }
                let h = class_number(size, cancel)?;
                if h <= most {
                    found.push((size, h));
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

    fn compare_with_a_census(start: u64, length: u64, most: u64) {
        let window = start..start + length;
        let cancel = Cancel::new();
        let census = Census::new(window.clone(), false, true, &cancel).unwrap();
        let mut expected = Vec::new();
        for size in window.clone() {
            if matches!(size % 4, 0 | 3)
                && let Tally::Forms(h) = census.get(size)
                && u64::from(h) <= most
                && plain::is_fundamental(-i128::from(size))
            {
                expected.push((size, u64::from(h)));
            }
        }
        assert!(!expected.is_empty());
        assert_eq!(
            with_class_number_at_most(most, window, &cancel),
            Ok(expected)
        );
    }

    #[test]
    fn nothing_is_ruled_out_wrongly() {
        compare_with_a_census(10_000_001, 10_000, 600);
    }

    #[test]
    #[ignore = "a long sweep"]
    fn nothing_is_ruled_out_wrongly_in_long_windows() {
        compare_with_a_census(10_000_000, 200_000, 300);
        compare_with_a_census(10_000_001, 200_000, 1100);
        compare_with_a_census(200_000_002, 200_000, 2000);
    }
}
