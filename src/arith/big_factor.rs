//! Factors numbers of up to 62 digits: trial division, a little of Pollard's rho method, and the quadratic sieve. A
//! larger number is factored if elliptic curves and perfect powers bring it down to that size.

use dashu_base::{BitTest, Gcd};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};

use super::big_prime::is_squarefree_probable_prime;
use super::binary::dependencies;
use super::ecm::find_divisor;
use super::factor::{FACTOR_LIMIT, factor, factor_wide, is_prime};
use super::modular::big_kronecker;
use super::primes::primes;
use super::quadratic_sieve::{FactorBase, Relation, Sieve};
use crate::runtime::{Cancel, Error, Result, Workers, verify};

/// The digits of the largest number that is sieved, which takes some seconds.
pub(crate) const MOST_DIGITS: usize = 62;

/// A prime may have so many bits, which is a little over 100 digits.
const MOST_PRIME_BITS: usize = 336;

/// The digits of the largest number that is sieved where that may not be waited for.
const QUICK_DIGITS: usize = 40;

/// Numbers of 160 bits or more are divided by the primes below this, and smaller ones by those below 1024.
const TRIAL_BOUND: u64 = 1 << 16;

/// Up to here rho alone is faster than the sieve.
const RHO_BITS: usize = 72;

/// So many congruences of squares part all the primes of a number but once in thousands of times.
const MOST_SETS: usize = 24;

/// Pairwise coprime factors with their exponents, in increasing order.
///
/// One below [`FACTOR_LIMIT`] is proved prime. A larger one is a strong probable prime, and is proved squarefree.
pub(crate) type BigFactors = Vec<(UBig, u32)>;

/// Proves that a strong probable prime n is prime, by Pocklington's theorem on all the prime factors q of n − 1.
///
/// If a^(n−1) ≡ 1 and a^((n−1)/q) − 1 is prime to n, then every prime factor of n is 1 modulo the power of q in n − 1.
fn prove_prime(n: &UBig, workers: &Workers) -> Result<()> {
    let ring = ConstDivisor::new(n.clone());
    let one = ring.reduce(1u8);
    for (q, _) in factor_into_primes(n - 1u8, workers)? {
        let cofactor = (n - 1u8) / &q;
        let mut witness = one.clone();
        let mut base = 2u64;
        while witness == one {
            witness = ring.reduce(base).pow(&cofactor);
            base += 1;
        }
        let is_shown = witness.pow(&q) == one && (witness - &one).residue().gcd(n).is_one();
        verify(is_shown, "a probable prime is composite")?;
    }
    Ok(())
}

/// Proves that factors from [`factor_big`] are prime. At 31 digits that takes about as long as factoring one such number.
pub(crate) fn prove_primes(factors: &BigFactors, workers: &Workers) -> Result<()> {
    for (p, _) in factors {
        if *p >= UBig::from(FACTOR_LIMIT) {
            prove_prime(p, workers)?;
        }
    }
    Ok(())
}

/// The factors of n ≥ 1, all proved prime.
pub(crate) fn factor_into_primes(n: UBig, workers: &Workers) -> Result<BigFactors> {
    let factors = factor_big(n, &[], false, workers)?;
    prove_primes(&factors, workers)?;
    Ok(factors)
}

/// The same, but it refuses at once where that would take more than a fraction of a second. `what` names the number.
pub(crate) fn factor_quickly(n: UBig, what: &str, workers: &Workers) -> Result<BigFactors> {
    if let Ok(word) = u64::try_from(&n) {
        let factors = factor(word);
        return Ok(factors
            .iter()
            .map(|&(p, exponent)| (p.into(), exponent))
            .collect());
    }
    let mut rest = n.clone();
    for p in primes().take_while(|&p| p < TRIAL_BOUND) {
        while &rest % p == 0 {
            rest /= p;
        }
    }
    let limit = UBig::from(10u8).pow(QUICK_DIGITS);
    while rest > limit {
        (rest, _) = perfect_power_root(&rest).ok_or_else(|| {
            Error::Limit(format!(
                "{what} is too hard to factor: without its primes below {TRIAL_BOUND} it may have {QUICK_DIGITS} digits, or be a power of such a number"
            ))
        })?;
    }
    let factors = factor_big(n, &[rest], false, workers)?;
    prove_primes(&factors, workers)?;
    Ok(factors)
}

/// The root and the prime exponent of a perfect power with no prime factor below 2^10.
///
/// Of a very long number only square and cube roots are quick, so no others are tried.
pub(crate) fn perfect_power_root(n: &UBig) -> Option<(UBig, u32)> {
    let largest_exponent = if n.bit_len() < 2500 {
        n.bit_len() / 10
    } else {
        3
    };
    for exponent in primes().take_while(|&p| p as usize <= largest_exponent) {
        let root = n.nth_root(exponent as usize);
        if root.pow(exponent as usize) == *n {
            return Some((root, exponent as u32));
        }
    }
    None
}

/// A proper divisor from some steps of the rho method, in about a tenth of the time that the sieve would take.
fn small_divisor(n: &UBig) -> Option<UBig> {
    let ring = ConstDivisor::new(n.clone());
    let one = ring.reduce(1u8);
    let mut x = ring.reduce(2u8);
    let mut product = ring.reduce(1u8);
    // Brent's cycle finding doubles its length each round. There is one more round for every 17 bits.
    let last_round = 5 + n.bit_len().min(210) / 17;
    for round in 5..=last_round {
        let anchor = x.clone();
        for _ in 0..1u32 << round {
            x = x.sqr() + &one;
            product *= &x - &anchor;
        }
        let divisor = product.residue().gcd(n);
        if !divisor.is_one() {
            return Some(divisor).filter(|divisor| divisor != n);
        }
    }
    None
}

/// The function of Knuth and Schroeppel: the expected logarithm of the part of a value that the first 40 primes make
/// up, less what the multiplier k adds to the value.
fn multiplier_merit(n: &UBig, k: u8) -> f64 {
    let d = IBig::from(n * k);
    let mut gain = 0.0;
    for p in primes().take(40) {
        let expected_exponent = match big_kronecker(&d, p) {
            1 => 2.0 / (p - 1) as f64,
            0 => 1.0 / p as f64,
            _ => 0.0,
        };
        gain += libm::log(p as f64) * expected_exponent;
    }
    gain - 0.5 * libm::log(k.into())
}

/// A small squarefree k for which kn is a discriminant at which many small primes split.
fn best_multiplier(n: &UBig) -> u8 {
    let is_allowed = |&k: &u8| k % 9 != 0 && k % 25 != 0 && k != 49 && (n * k) % 4u8 == 1;
    let score = |&k: &u8| (1000.0 * multiplier_merit(n, k)) as i64;
    (1..60u8).filter(is_allowed).max_by_key(score).unwrap_or(1)
}

/// The columns in which a relation is odd. Column 0 is the sign, and the primes follow.
fn odd_columns(relation: &Relation) -> Vec<usize> {
    let of_primes = relation
        .odd_indices()
        .into_iter()
        .map(|index| index as usize + 1);
    of_primes.chain(relation.negative.then_some(0)).collect()
}

/// x − y modulo n, for the congruence x² ≡ y² that comes from a set of relations, as bits, whose norm is a square.
fn difference_of_roots(sieve: &Sieve, set: &[u64], ring: &ConstDivisor) -> UBig {
    let mut x = ring.reduce(1u8);
    let mut y = ring.reduce(1u8);
    let mut exponents = vec![0u32; sieve.base.primes.len()];
    for (number, relation) in sieve.relations.iter().enumerate() {
        if set[number / 64] >> (number % 64) & 1 == 0 {
            continue;
        }
        // B² is four times the norm, modulo n.
        for b in &relation.numbers {
            x *= ring.reduce(b.clone());
            y = y.dbl();
        }
        for &q in &relation.large {
            y *= ring.reduce(q);
        }
        for &(index, exponent) in &relation.factors {
            exponents[index as usize] += exponent.unsigned_abs();
        }
    }
    for (&p, exponent) in sieve.base.primes.iter().zip(exponents) {
        y *= ring.reduce(p).pow(&(exponent / 2).into());
    }
    (x - y).residue()
}

/// Divisors of n, which divides the sieve's discriminant, from the sets of relations whose norms are squares. Each parts two
/// odd primes of n with a chance of a half.
pub(crate) fn divisors_from_relations(
    sieve: &Sieve,
    n: &UBig,
    cancel: &Cancel,
) -> Result<Vec<UBig>> {
    let ring = ConstDivisor::new(n.clone());
    let rows: Vec<Vec<usize>> = sieve.relations.iter().map(odd_columns).collect();
    let (sets, _) = dependencies(&rows, sieve.base.primes.len() + 1, cancel)?;
    let mut divisors = Vec::new();
    for set in sets.iter().rev().take(MOST_SETS) {
        cancel.check()?;
        let divisor = difference_of_roots(sieve, set, &ring).gcd(n);
        if !divisor.is_one() && divisor != *n {
            divisors.push(divisor);
            // A small number is sieved again sooner than all its sets are multiplied out.
            if check_sievable(n).is_ok() {
                break;
            }
        }
    }
    Ok(divisors)
}

/// A proper divisor of an odd composite n that is no perfect power.
fn sieved_divisor(n: &UBig, workers: &Workers) -> Result<UBig> {
    let d = IBig::from(n * best_multiplier(n));
    let size = FactorBase::best_size(&d);
    let mut sieve = Sieve::new(FactorBase::new(&d, primes(), |count, _| count == size));
    if let Some(&p) = sieve.base.primes.iter().find(|&&p| n % p == 0) {
        return Ok(p.into());
    }
    loop {
        // A few more relations than primes nearly always do.
        sieve.gather(size.max(sieve.relations.len()) + 8, workers)?;
        if let Some(divisor) = divisors_from_relations(&sieve, n, &workers.cancel)?.pop() {
            return Ok(divisor);
        }
    }
}

fn too_large_to_factor(n: &UBig) -> Error {
    let digits = (n.bit_len() as f64 * std::f64::consts::LOG10_2).ceil();
    Error::Limit(format!(
        "a factor of about {digits} digits is too large to factor: the limit is {MOST_DIGITS} digits, after squares and small primes"
    ))
}

/// Refuses a number that is too large for the sieve.
pub(crate) fn check_sievable(n: &UBig) -> Result<()> {
    if *n < UBig::from(10u8).pow(MOST_DIGITS) {
        return Ok(());
    }
    Err(too_large_to_factor(n))
}

/// The arguments of [`factor_big`] that every level of the recursion needs.
struct Splitting<'a> {
    hints: &'a [UBig],
    odd_only: bool,
    workers: &'a Workers,
}

/// A proper divisor of an n that is no perfect power; or nothing, if n is a probable prime and proved squarefree.
fn proper_divisor(n: &UBig, how: &Splitting) -> Result<Option<UBig>> {
    for hint in how.hints {
        let divisor = hint.gcd(n);
        if !divisor.is_one() && divisor != *n {
            return Ok(Some(divisor));
        }
    }
    let is_testable = *n >= UBig::from(FACTOR_LIMIT) && n.bit_len() <= MOST_PRIME_BITS;
    if is_testable && is_squarefree_probable_prime(n) {
        return Ok(None);
    }
    if let Err(refusal) = check_sievable(n) {
        return find_divisor(n).map(Some).ok_or(refusal);
    }
    if let Some(divisor) = small_divisor(n) {
        return Ok(Some(divisor));
    }
    sieved_divisor(n, how.workers).map(Some)
}

/// Appends the factors of n^exponent, where n is small or has none below 1024.
fn split(mut n: UBig, exponent: u32, how: &Splitting, found: &mut BigFactors) -> Result<()> {
    if how.odd_only && exponent.is_multiple_of(2) {
        return Ok(());
    }
    if let Ok(word) = u128::try_from(&n)
        && (n.bit_len() <= RHO_BITS || (word < FACTOR_LIMIT && is_prime(word)))
    {
        for (p, power) in factor_wide(word) {
            found.push((p.into(), power * exponent));
        }
        return Ok(());
    }
    if let Some((root, power)) = perfect_power_root(&n) {
        return split(root, exponent * power, how, found);
    }
    let Some(divisor) = proper_divisor(&n, how)? else {
        found.push((n, exponent));
        return Ok(());
    };
    let power = n.remove(&divisor).unwrap_or(1) as u32;
    split(divisor, exponent * power, how, found)?;
    split(n, exponent, how, found)
}

/// The factors of n ≥ 1. Gcds with the `hints` may split a number that is otherwise too large.
///
/// With `odd_only`, a square may be left out unfactored, so only the factors with odd exponents are to be trusted.
pub(crate) fn factor_big(
    mut n: UBig,
    hints: &[UBig],
    odd_only: bool,
    workers: &Workers,
) -> Result<BigFactors> {
    let mut found = BigFactors::new();
    for p in primes().take_while(|&p| p < TRIAL_BOUND) {
        if n.bit_len() <= RHO_BITS || (p > 1024 && n.bit_len() < 160) {
            break;
        }
        if &n % p == 0 {
            let exponent = n.remove(&p.into()).unwrap_or(0) as u32;
            found.push((p.into(), exponent));
        }
    }
    let how = Splitting {
        hints,
        odd_only,
        workers,
    };
    split(n, 1, &how, &mut found)?;
    found.sort();
    let mut merged = BigFactors::new();
    for (p, exponent) in found {
        match merged.last_mut() {
            Some((last, total)) if *last == p => *total += exponent,
            _ => merged.push((p, exponent)),
        }
    }
    for (p, _) in &merged {
        // A factor of up to 80 bits is below `FACTOR_LIMIT`, and so is proved prime.
        if p.bit_len() > 80 {
            let is_coprime = merged.iter().all(|(q, _)| p == q || p.gcd(q).is_one());
            verify(is_coprime, "a probable prime is composite")?;
        }
    }
    Ok(merged)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_of_known_primes_are_recovered() {
        let prime = |digits: usize, gap: u32| UBig::from(10u8).pow(digits) + gap;
        for factors in [
            vec![(prime(11, 3), 1), (prime(12, 39), 1)],
            vec![(2u8.into(), 3), (prime(15, 37), 1), (prime(20, 39), 1)],
            vec![(prime(9, 7), 1), (prime(10, 19), 2), (prime(13, 37), 1)],
            vec![(prime(3, 31), 2), (prime(40, 121), 1)],
            vec![(prime(12, 39), 5)],
            vec![(65537u32.into(), 23)],
            vec![(3u8.into(), 1), (prime(60, 7), 6)],
        ] {
            let n = factors
                .iter()
                .map(|(p, exponent)| p.pow(*exponent as usize))
                .product();
            assert_eq!(factor_big(n, &[], false, &Workers::default()), Ok(factors));
        }
    }

    #[test]
    fn pocklingtons_test_passes_primes_and_no_pseudoprime() {
        let workers = Workers::default();
        assert_eq!(
            prove_prime(&(UBig::from(10u8).pow(30) + 57u8), &workers),
            Ok(())
        );
        for composite in [FACTOR_LIMIT, 561, 3_215_031_751] {
            assert!(
                prove_prime(&composite.into(), &workers).is_err(),
                "{composite}"
            );
        }
    }

    #[test]
    fn a_strong_pseudoprime_to_thirteen_bases_is_split() {
        let factors = factor_big(FACTOR_LIMIT.into(), &[], false, &Workers::default()).unwrap();
        assert_eq!(
            factors,
            [
                (1_287_836_182_261u64.into(), 1),
                (2_575_672_364_521u64.into(), 1)
            ]
        );
    }
}
