//! Certain primality and factoring, for numbers below [`FACTOR_LIMIT`].
//!
//! Trial division removes the primes below 1024. What is left is tested by Miller-Rabin with fixed bases, and split by
//! Pollard's rho method.

use dashu_base::Gcd;
use num_modular::{Montgomery, Reducer};
use smallvec::SmallVec;

use super::modular::wrapping_inverse;

/// The least strong pseudoprime to the first 13 prime bases (Sorenson and Webster 2017). Below it the
/// Miller-Rabin test with those bases is a proof.
pub(crate) const FACTOR_LIMIT: u128 = 3_317_044_064_679_887_385_961_981;

const BASES: [u8; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];

/// The least strong pseudoprime to the first 4 prime bases (Pomerance, Selfridge and Wagstaff 1980).
const FOUR_BASES_LIMIT: u128 = 3_215_031_751;

/// Primes and their exponents, in increasing order.
pub(crate) type Factors<T = u64> = SmallVec<[(T, u32); 8]>;

/// An odd prime p with its inverse modulo 2^64: p divides n just when n·inverse ≤ `largest_quotient`.
#[derive(Clone, Copy)]
pub(crate) struct TrialDivisor {
    pub(crate) p: u64,
    inverse: u64,
    largest_quotient: u64,
}

impl TrialDivisor {
    pub(crate) const fn new(p: u64) -> Self {
        Self {
            p,
            inverse: wrapping_inverse(p),
            largest_quotient: u64::MAX / p,
        }
    }

    #[inline(always)]
    pub(crate) fn divides(&self, n: u64) -> bool {
        n.wrapping_mul(self.inverse) <= self.largest_quotient
    }

    /// Whether p, which is below 2^63, divides an n below 2^127. One step of Montgomery's reduction leaves a word.
    #[inline(always)]
    pub(crate) fn divides_wide(&self, n: u128) -> bool {
        let multiple = (n as u64).wrapping_mul(self.inverse);
        let (_, high) = multiple.carrying_mul(self.p, 0);
        self.divides((n >> 64) as u64 + self.p - high)
    }

    /// Divides p out of n ≥ 1, and gives its exponent.
    #[inline(always)]
    pub(crate) fn remove(&self, n: &mut u64) -> u32 {
        let mut exponent = 0;
        while self.divides(*n) {
            *n = n.wrapping_mul(self.inverse);
            exponent += 1;
        }
        exponent
    }
}

/// The odd primes below 1024.
static TRIAL_DIVISORS: [TrialDivisor; 171] = {
    let mut table = [TrialDivisor::new(1); 171];
    let mut count = 0;
    let mut p = 3u64;
    while count < table.len() {
        let mut index = 0;
        while index < count && !p.is_multiple_of(table[index].p) {
            index += 1;
        }
        if index == count {
            table[count] = TrialDivisor::new(p);
            count += 1;
        }
        p += 2;
    }
    table
};

/// A word that Montgomery arithmetic runs on.
trait Word: Copy + PartialEq + From<u8> + Into<u128> + std::ops::Shr<u32, Output = Self> {}
impl Word for u64 {}
impl Word for u128 {}

fn passes_miller_rabin<T: Word>(n: T, ring: &impl Reducer<T>) -> bool {
    let twos = (n.into() - 1).trailing_zeros();
    let one = ring.transform(1.into());
    let minus_one = ring.neg(one);
    let bases = if n.into() < FOUR_BASES_LIMIT {
        &BASES[..4]
    } else {
        &BASES
    };
    let odd_part = n >> twos;
    bases.iter().all(|&base| {
        let mut power = ring.pow(ring.transform(base.into()), &odd_part);
        if power == one {
            return true;
        }
        for _ in 0..twos {
            if power == minus_one {
                return true;
            }
            power = ring.sqr(power);
        }
        false
    })
}

/// Whether n < [`FACTOR_LIMIT`] is prime.
pub(crate) fn is_prime(n: u128) -> bool {
    assert!(
        n < FACTOR_LIMIT,
        "primality is certain only below FACTOR_LIMIT"
    );
    match u64::try_from(n) {
        Ok(..=41) => BASES.contains(&(n as u8)),
        _ if n.is_multiple_of(2) => false,
        Ok(n) if TRIAL_DIVISORS[..8].iter().any(|divisor| divisor.divides(n)) => false,
        Ok(n) => passes_miller_rabin(n, &Montgomery::<u64>::new(n)),
        Err(_) => passes_miller_rabin(n, &Montgomery::<u128>::new(n)),
    }
}

/// A proper divisor of an odd composite n, by Pollard's rho method with Brent's cycle finding.
fn rho<T: Word>(n: u128, ring: &impl Reducer<T>) -> u128 {
    let one = ring.transform(1.into());
    let mut shift = one;
    // Differences are multiplied up in batches to save gcds. A batch that catches every factor at once is
    // answered with smaller batches, and a new sequence.
    let mut batch = 64;
    loop {
        let mut x = one;
        let mut product = one;
        let mut length = batch;
        let divisor = 'sequence: loop {
            let anchor = x;
            for _ in 0..length / batch {
                for _ in 0..batch {
                    x = ring.add(&ring.sqr(x), &shift);
                    product = ring.mul(&product, &ring.sub(&x, &anchor));
                }
                let common = n.gcd(product.into());
                if common != 1 {
                    break 'sequence common;
                }
            }
            length *= 2;
        };
        if divisor != n {
            return divisor;
        }
        batch = 1.max(batch / 4u64);
        shift = ring.add(&shift, &one);
    }
}

/// Two proper divisors of n > 2, the lesser first, whose product is n. Nothing, if n is even, is a square or passes for a prime.
pub(crate) fn split_in_two(n: u64) -> Option<[u64; 2]> {
    if n.is_multiple_of(2) {
        return None;
    }
    let ring = Montgomery::<u64>::new(n);
    if ring.pow(ring.transform(2), &(n - 1)) == ring.transform(1) || n.isqrt().pow(2) == n {
        return None;
    }
    let divisor = rho(n.into(), &ring) as u64;
    Some([divisor.min(n / divisor), divisor.max(n / divisor)])
}

/// Appends the prime factors of n > 1, which has none below 1024, with repetition and in any order.
fn split(n: u128, found: &mut Vec<u128>) {
    if is_prime(n) {
        found.push(n);
        return;
    }
    let root = n.isqrt();
    let divisor = if root * root == n {
        root
    } else if let Ok(word) = u64::try_from(n) {
        rho(n, &Montgomery::<u64>::new(word))
    } else {
        rho(n, &Montgomery::<u128>::new(n))
    };
    split(divisor, found);
    split(n / divisor, found);
}

/// The factorisation of n > 1, which has no prime factor below 1024.
#[cold]
fn large_factors(n: u128) -> Vec<(u128, u32)> {
    let mut found = Vec::new();
    split(n, &mut found);
    found.sort_unstable();
    found
        .chunk_by(|p, q| p == q)
        .map(|run| (run[0], run.len() as u32))
        .collect()
}

/// The factorisation of n ≥ 1.
#[inline(always)]
pub(crate) fn factor(mut n: u64) -> Factors {
    assert!(n != 0);
    let mut factors = Factors::new();
    if n.is_multiple_of(2) {
        factors.push((2, n.trailing_zeros()));
        n >>= n.trailing_zeros();
    }
    for divisor in &TRIAL_DIVISORS {
        if divisor.p * divisor.p > n {
            break;
        }
        let exponent = divisor.remove(&mut n);
        if exponent > 0 {
            factors.push((divisor.p, exponent));
        }
    }
    // With no prime factor below 2^10, a number below 2^20 is 1 or a prime.
    if n >= 1 << 20 {
        for (p, exponent) in large_factors(n.into()) {
            factors.push((p as u64, exponent));
        }
    } else if n > 1 {
        factors.push((n, 1));
    }
    factors
}

/// The numbers from 1 to n that are prime to n.
pub(crate) fn units_modulo(n: usize) -> impl Iterator<Item = usize> {
    let mut is_unit = vec![true; n + 1];
    for (p, _) in factor(n as u64) {
        is_unit
            .iter_mut()
            .step_by(p as usize)
            .for_each(|entry| *entry = false);
    }
    (1..=n).filter(move |&k| is_unit[k])
}

/// The factorisation of n with 1 ≤ n < [`FACTOR_LIMIT`].
pub(crate) fn factor_wide(mut n: u128) -> Factors<u128> {
    if let Ok(n) = u64::try_from(n) {
        return factor(n)
            .into_iter()
            .map(|(p, exponent)| (p.into(), exponent))
            .collect();
    }
    let mut factors = Factors::new();
    let odd_primes = TRIAL_DIVISORS.iter().map(|divisor| u128::from(divisor.p));
    for p in std::iter::once(2).chain(odd_primes) {
        let mut exponent = 0;
        while n.is_multiple_of(p) {
            n /= p;
            exponent += 1;
        }
        if exponent > 0 {
            factors.push((p, exponent));
        }
    }
    if n > 1 {
        factors.extend(large_factors(n));
    }
    factors
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::arith::primes::primes;
    use crate::testing::seeded;

    #[test]
    fn primality_agrees_with_the_sieve() {
        let tested = (0..100_000u64).filter(|&n| is_prime(n.into()));
        let sieved = primes().take_while(|&p| p < 100_000);
        assert!(tested.eq(sieved));
        assert_eq!(TRIAL_DIVISORS.last().map(|divisor| divisor.p), Some(1021));
    }

    #[test]
    fn strong_pseudoprimes_are_composite() {
        for n in [
            2047,
            FOUR_BASES_LIMIT,
            3_825_123_056_546_413_051,
            318_665_857_834_031_151_167_461,
        ] {
            assert!(!is_prime(n));
        }
    }

    #[test]
    fn prime_powers_and_close_primes_are_split() {
        assert_eq!(factor(1031u64.pow(5))[..], [(1031, 5)]);
        assert_eq!(factor(1031 * 1033)[..], [(1031, 1), (1033, 1)]);
        assert_eq!(
            factor_wide(1_000_003u128.pow(3) * 1031)[..],
            [(1031, 1), (1_000_003, 3)]
        );
    }

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn factors_are_prime_and_multiply_back(n in 1..FACTOR_LIMIT, shift in 0..70u32) {
            let n = (n >> shift).max(1);
            let factors = factor_wide(n);
            prop_assert!(factors.is_sorted_by(|x, y| x.0 < y.0));
            let mut product = 1;
            for (p, exponent) in factors {
                prop_assert!(is_prime(p));
                product *= p.pow(exponent);
            }
            prop_assert_eq!(product, n);
        }
    }
}
