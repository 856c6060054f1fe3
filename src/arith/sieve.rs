//! Square factors and factorisations of all the numbers in a window.

use std::ops::Range;

use super::factor::{Factors, factor};
use super::primes::primes;

/// A window is sieved only while it is wider than √end divided by this; otherwise finding the first multiple of each
/// prime costs more than factoring the numbers one by one.
const SPARSEST: u64 = 1024;

/// Whether a sieve pays for `window`. It also keeps the sieving primes inside 32 bits.
pub(crate) fn is_worth_sieving(window: &Range<u64>) -> bool {
    window.end.isqrt() / SPARSEST < window.end - window.start && window.end < 1 << 50
}

fn sieving_primes(end: u64) -> impl Iterator<Item = u64> {
    primes().skip(1).take_while(move |p| p * p < end)
}

/// The entries of `window`, which starts at `start`, that stand for multiples of `step`.
fn multiples<T>(window: &mut [T], start: u64, step: u64) -> impl Iterator<Item = &mut T> {
    let offset = (start.next_multiple_of(step) - start).min(window.len() as u64) as usize;
    let step = usize::try_from(step).unwrap_or(usize::MAX);
    window[offset..].iter_mut().step_by(step)
}

/// For each number of `window`, whether the square of an odd prime divides it.
pub(crate) fn has_odd_square(window: Range<u64>) -> Vec<bool> {
    let mut flags = vec![false; (window.end - window.start) as usize];
    for p in sieving_primes(window.end) {
        for flag in multiples(&mut flags, window.start, p * p) {
            *flag = true;
        }
    }
    flags
}

/// Tells `visit` the place of each number with each odd prime that divides it. The numbers are positive and below 2^50,
/// never decrease, and lie in a window that is worth sieving. There are fewer than 2^16 of them.
#[inline]
pub(crate) fn for_each_prime_divisor(numbers: &[u64], mut visit: impl FnMut(usize, f64)) {
    const NONE: u16 = u16::MAX;
    assert!(numbers.len() < NONE.into());
    let (Some(&start), Some(&last)) = (numbers.first(), numbers.last()) else {
        return;
    };
    let mut places = vec![NONE; (last - start + 1) as usize];
    for (place, n) in numbers.iter().enumerate().rev() {
        places[(n - start) as usize] = place as u16;
    }
    // These are exact as doubles, which divide faster than words.
    let odd_part = |n: &u64| (n >> n.trailing_zeros()) as i64 as f64;
    let mut rests: Vec<f64> = numbers.iter().map(odd_part).collect();
    let mut hits = vec![0; numbers.len() + 1];
    for p in sieving_primes(last + 1) {
        // Storing every place and advancing only past the real ones avoids an unpredictable branch.
        let mut count = 0;
        for &mut place in multiples(&mut places, start, p) {
            hits[count] = place;
            count += usize::from(place != NONE);
        }
        let p = p as i64 as f64;
        for &first in &hits[..count] {
            let first = usize::from(first);
            let equal =
                (first..numbers.len()).take_while(|&place| numbers[place] == numbers[first]);
            for place in equal {
                visit(place, p);
                let mut quotient = rests[place] / p;
                while quotient as i64 as f64 == quotient {
                    rests[place] = quotient;
                    quotient /= p;
                }
            }
        }
    }
    for (place, rest) in rests.into_iter().enumerate() {
        if rest > 1.0 {
            visit(place, rest);
        }
    }
}

/// The odd primes below √end that divide one number. No number below 2^50 has more than 12.
#[derive(Clone, Copy, Default)]
struct SmallPrimes {
    count: u32,
    primes: [u32; 12],
}

/// Factors the numbers of a window in increasing order, a cache-sized segment at a time.
pub(crate) struct FactorSieve {
    end: u64,
    segment: Range<u64>,
    entries: Vec<SmallPrimes>,
}

impl FactorSieve {
    /// The fewest numbers in a segment, whose entries take 400 kB.
    const SEGMENT: u64 = 8192;

    /// Far out a segment is √end over this, since each prime costs a division. It then has at most 2^18 entries.
    const ROOTS_PER_ENTRY: u64 = 128;

    fn segment_length(end: u64) -> u64 {
        (end.isqrt() / Self::ROOTS_PER_ENTRY).clamp(Self::SEGMENT, 1 << 18)
    }

    /// The memory of a sieve for numbers below `end`.
    pub(crate) fn bytes(end: u64) -> usize {
        Self::segment_length(end) as usize * size_of::<SmallPrimes>()
    }

    /// A sieve for numbers below `end`.
    pub(crate) fn new(end: u64) -> Self {
        Self {
            end,
            segment: 0..0,
            entries: Vec::new(),
        }
    }

    #[cold]
    fn move_to(&mut self, start: u64) {
        let segment = start
            ..self
                .end
                .min(start.saturating_add(Self::segment_length(self.end)));
        if !is_worth_sieving(&segment) {
            return;
        }
        self.entries
            .resize((segment.end - start) as usize, SmallPrimes::default());
        for entry in &mut self.entries {
            entry.count = 0;
        }
        for p in sieving_primes(segment.end) {
            for entry in multiples(&mut self.entries, start, p) {
                entry.primes[entry.count as usize] = p as u32;
                entry.count += 1;
            }
        }
        self.segment = segment;
    }

    /// Puts the primes of n, which has no odd square factor, at the start of `primes`, and gives their number.
    #[inline(always)]
    pub(crate) fn primes_of_squarefree(&mut self, n: u64, primes: &mut [u128]) -> usize {
        if !self.segment.contains(&n) {
            let factors = self.factor(n);
            for (prime, &(p, _)) in primes.iter_mut().zip(&factors) {
                *prime = p.into();
            }
            return factors.len();
        }
        let entry = &self.entries[(n - self.segment.start) as usize];
        primes[0] = 2;
        let mut count = usize::from(n.is_multiple_of(2));
        let mut product = 1;
        for &p in &entry.primes[..entry.count as usize] {
            primes[count] = p.into();
            product *= u64::from(p);
            count += 1;
        }
        let rest = (n >> n.trailing_zeros()) / product;
        primes[count] = rest.into();
        count + usize::from(rest > 1)
    }

    /// The factorisation of n, where 1 ≤ n < end.
    #[inline(always)]
    pub(crate) fn factor(&mut self, n: u64) -> Factors {
        if !self.segment.contains(&n) {
            self.move_to(n);
            if !self.segment.contains(&n) {
                return factor(n);
            }
        }
        let entry = &self.entries[(n - self.segment.start) as usize];
        let mut factors = Factors::new();
        let mut rest = n >> n.trailing_zeros();
        if rest != n {
            factors.push((2, n.trailing_zeros()));
        }
        for &p in &entry.primes[..entry.count as usize] {
            let p = u64::from(p);
            let mut exponent = 1;
            rest /= p;
            while rest.is_multiple_of(p) {
                rest /= p;
                exponent += 1;
            }
            factors.push((p, exponent));
        }
        // What is left has no prime factor below √end, so it is 1 or a prime.
        if rest > 1 {
            factors.push((rest, 1));
        }
        factors
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sieves_agree_with_factoring() {
        for window in [
            1..20_000,
            999_999_990_000..1_000_000_000_100,
            1 << 60..(1 << 60) + 20,
        ] {
            let mut sieve = FactorSieve::new(window.end);
            assert!(window.clone().all(|n| sieve.factor(n) == factor(n)));
            if is_worth_sieving(&window) {
                let expected = window
                    .clone()
                    .map(|n| factor(n).iter().any(|&(p, exponent)| p > 2 && exponent > 1));
                assert!(expected.eq(has_odd_square(window)));
            }
        }
    }
}
