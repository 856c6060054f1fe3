//! Factors numbers of up to 62 digits: trial division, a little of Pollard's rho method, and the quadratic sieve. A
//! larger number is factored if elliptic curves and perfect powers bring it down to that size.

use dashu_base::{BitTest, Gcd};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};

use super::binary::dependencies;
use super::ecm::find_divisor;
use super::factor::{FACTOR_LIMIT, factor_wide, is_prime};
use super::modular::big_kronecker;
use super::primes::primes;
use super::quadratic_sieve::{FactorBase, Relation, Sieve};
use crate::runtime::{Error, Result, Workers, verify};

/// The digits of the largest number that is sieved, which takes some seconds.
pub(crate) const MOST_DIGITS: usize = 62;

/// Numbers of 160 bits or more are divided by the primes below this, and smaller ones by those below 1024.
const TRIAL_BOUND: u64 = 1 << 16;

/// Up to here rho alone is faster than the sieve.
const RHO_BITS: usize = 72;

/// Pairwise coprime factors with their exponents, in increasing order.
///
/// One below [`FACTOR_LIMIT`] is proved prime. A larger one is a strong probable prime, and is proved squarefree.
pub(crate) type BigFactors = Vec<(UBig, u32)>;

/// Whether an odd n passes the test of Miller and Rabin to each of the bases.
fn passes(n: &UBig, mut bases: impl Iterator<Item = u64>) -> bool {
    let (ring, twos) = (
        ConstDivisor::new(n.clone()),
        (n - 1u8).trailing_zeros().unwrap_or(0),
    );
    let (one, minus_one, odd) = (ring.reduce(1u8), ring.reduce(n - 1u8), n >> twos);
    bases.all(|base| {
        let start = ring.reduce(base).pow(&odd);
        start == one
            || std::iter::successors(Some(start), |x| Some(x.sqr()))
                .take(twos)
                .any(|x| x == minus_one)
    })
}

/// The primes that, as bases which n passes, show that it is squarefree.
///
/// Each base would be a (p − 1)-th root of unity modulo p², and so would their products; but there are only p − 1 such
/// roots. With k bases up to y, at least C(k + u, u) products are below p² once p² > y^u (after Lenstra 1979).
fn witnesses_of_squarefreeness(n: &UBig) -> impl Iterator<Item = u64> {
    let bits = n.bit_len() as f64;
    let is_enough = |&(k, y): &(u32, u64)| {
        let (step, mut count) = (libm::log2(y as f64), 0.0);
        // The p with p² between y^u and y^(u + 1). Any p ≤ y is a base, which n would have failed.
        (1..).take_while(|&u| f64::from(u) * step < bits).all(|u| {
            count += libm::log2(f64::from(k + u) / f64::from(u));
            u == 1 || count > 0.5 * bits.min(f64::from(u + 1) * step) + 0.01
        })
    };
    let last = (1..)
        .zip(primes())
        .skip(20)
        .find(is_enough)
        .map_or(0, |(_, y)| y);
    primes().take_while(move |&p| p <= last)
}

/// Proves that a strong probable prime n is prime, by Pocklington's theorem on all the prime factors q of n − 1.
///
/// If a^(n−1) ≡ 1 and a^((n−1)/q) − 1 is prime to n, then every prime factor of n is 1 modulo the power of q in n − 1.
fn prove_prime(n: &UBig, workers: &Workers) -> Result<()> {
    let ring = ConstDivisor::new(n.clone());
    let one = ring.reduce(1u8);
    for (q, _) in factor_into_primes(n - 1u8, workers)? {
        let cofactor = (n - 1u8) / &q;
        let powers = (2u64..).map(|base| ring.reduce(base).pow(&cofactor));
        let witness = powers
            .into_iter()
            .find(|power| *power != one)
            .unwrap_or_else(|| one.clone());
        let is_shown = witness.pow(&q) == one && (witness - &one).residue().gcd(n).is_one();
        verify(is_shown, "a probable prime is composite")?;
    }
    Ok(())
}

/// Proves that factors from [`factor_big`] are prime. At 31 digits that takes about as long as factoring one such number.
pub(crate) fn prove_primes(factors: &BigFactors, workers: &Workers) -> Result<()> {
    let mut probable = factors
        .iter()
        .filter(|(p, _)| *p >= UBig::from(FACTOR_LIMIT));
    probable.try_for_each(|(p, _)| prove_prime(p, workers))
}

/// The factors of n ≥ 1, all proved prime.
pub(crate) fn factor_into_primes(n: UBig, workers: &Workers) -> Result<BigFactors> {
    let factors = factor_big(n, &[], false, workers)?;
    prove_primes(&factors, workers)?;
    Ok(factors)
}

/// The root and the prime exponent of a perfect power with no prime factor below 2^10.
///
/// Of a very long number only square and cube roots are quick, so no others are tried.
pub(crate) fn perfect_power_root(n: &UBig) -> Option<(UBig, u32)> {
    let largest = if n.bit_len() < 2500 {
        n.bit_len() / 10
    } else {
        3
    };
    primes()
        .map(|power| power as usize)
        .take_while(|&power| power <= largest)
        .find_map(|power| {
            let root = n.nth_root(power);
            (root.pow(power) == *n).then_some((root, power as u32))
        })
}

/// A proper divisor from some steps of the rho method, in about a tenth of the time that the sieve would take.
fn small_divisor(n: &UBig) -> Option<UBig> {
    let ring = ConstDivisor::new(n.clone());
    let (one, mut x, mut product) = (ring.reduce(1u8), ring.reduce(2u8), ring.reduce(1u8));
    for length in (5..6 + n.bit_len().min(210) / 17).map(|power| 1 << power) {
        let anchor = x.clone();
        for _ in 0..length / 32 {
            for _ in 0..32 {
                x = x.sqr() + &one;
                product *= &x - &anchor;
            }
        }
        let divisor = product.residue().gcd(n);
        if !divisor.is_one() {
            return Some(divisor).filter(|divisor| divisor != n);
        }
    }
    None
}

/// A proper divisor of an odd composite n that is no perfect power.
fn sieved_divisor(n: &UBig, workers: &Workers) -> Result<UBig> {
    // The multiplier of Knuth and Schroeppel, which makes many small primes split.
    let merit = |k: u8| {
        let d = IBig::from(n * k);
        let gain = |p: u64| {
            libm::log(p as f64)
                * [0.0, 1.0 / p as f64, 2.0 / (p - 1) as f64][(big_kronecker(&d, p) + 1) as usize]
        };
        primes().take(40).map(gain).sum::<f64>() - 0.5 * libm::log(k.into())
    };
    let multipliers =
        (1..60u8).filter(|&k| k % 9 != 0 && k % 25 != 0 && k != 49 && (n * k) % 4u8 == 1);
    let k = multipliers
        .max_by_key(|&k| (1000.0 * merit(k)) as i64)
        .unwrap_or(1);
    let (d, ring) = (IBig::from(n * k), ConstDivisor::new(n.clone()));
    let size = FactorBase::best_size(&d);
    let mut sieve = Sieve::new(FactorBase::new(&d, primes(), |count, _| count == size));
    if let Some(&p) = sieve.base.primes.iter().find(|&&p| n % p == 0) {
        return Ok(p.into());
    }
    // Each dependency splits n at least half the time.
    let mut round = 0;
    loop {
        round += 1;
        sieve.gather(size + 8 * round, workers)?;
        let odd = |relation: &Relation| {
            let primes = relation
                .factors
                .iter()
                .filter(|(_, exponent)| exponent % 2 != 0)
                .map(|&(index, _)| index as usize + 1);
            primes.chain(relation.negative.then_some(0)).collect()
        };
        for set in dependencies(
            &sieve.relations.iter().map(odd).collect::<Vec<_>>(),
            size + 1,
        )
        .0
        {
            // B² is four times the norm, modulo n.
            let (mut x, mut y, mut exponents) =
                (ring.reduce(1u8), ring.reduce(1u8), vec![0u32; size]);
            for (_, relation) in sieve
                .relations
                .iter()
                .enumerate()
                .filter(|(number, _)| set[number / 64] >> (number % 64) & 1 == 1)
            {
                relation.numbers.iter().for_each(|&b| x *= ring.reduce(b));
                y *= ring.reduce(u64::from(relation.large) << relation.numbers.len());
                relation.factors.iter().for_each(|&(index, exponent)| {
                    exponents[index as usize] += exponent.unsigned_abs()
                });
            }
            sieve
                .base
                .primes
                .iter()
                .zip(exponents)
                .for_each(|(&p, exponent)| y *= ring.reduce(p).pow(&(exponent / 2).into()));
            let divisor = (x - y).residue().gcd(n);
            if !divisor.is_one() && divisor != *n {
                return Ok(divisor);
            }
        }
    }
}

struct Splitting<'a> {
    hints: &'a [UBig],
    odd_only: bool,
    workers: &'a Workers,
}

/// Appends the factors of n^exponent, where n is small or has none below 1024.
fn split(mut n: UBig, exponent: u32, how: &Splitting, found: &mut BigFactors) -> Result<()> {
    let Splitting {
        hints,
        odd_only,
        workers,
    } = *how;
    match u128::try_from(&n) {
        _ if odd_only && exponent.is_multiple_of(2) => return Ok(()),
        Ok(word) if n.bit_len() <= RHO_BITS || (word < FACTOR_LIMIT && is_prime(word)) => {
            found.extend(
                factor_wide(word)
                    .into_iter()
                    .map(|(p, power)| (p.into(), power * exponent)),
            );
            return Ok(());
        }
        _ => {}
    }
    let is_small = n < UBig::from(10u8).pow(MOST_DIGITS);
    if let Some((root, power)) = perfect_power_root(&n) {
        return split(root, exponent * power, how, found);
    }
    let divisor = match hints.iter().map(|hint| hint.gcd(&n)).find(|divisor| !divisor.is_one() && *divisor != n) {
        Some(divisor) => divisor,
        None if !is_small => find_divisor(&n).ok_or_else(|| {
            let digits = (n.bit_len() as f64 * std::f64::consts::LOG10_2).ceil();
            Error::Limit(format!(
                "a factor of about {digits} digits is too large to factor: the limit is {MOST_DIGITS} digits, after squares and small primes"
            ))
        })?,
        None if n >= UBig::from(FACTOR_LIMIT)
            && passes(&n, [2].into_iter())
            && passes(&n, witnesses_of_squarefreeness(&n)) =>
        {
            found.push((n, exponent));
            return Ok(());
        }
        None => small_divisor(&n).map_or_else(|| sieved_divisor(&n, workers), Ok)?,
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
            found.push((p.into(), n.remove(&p.into()).unwrap_or(0) as u32));
        }
    }
    split(
        n,
        1,
        &Splitting {
            hints,
            odd_only,
            workers,
        },
        &mut found,
    )?;
    found.sort();
    let merged: BigFactors = found
        .chunk_by(|x, y| x.0 == y.0)
        .map(|run| (run[0].0.clone(), run.iter().map(|factor| factor.1).sum()))
        .collect();
    let large = merged.iter().map(|(p, _)| p).filter(|p| p.bit_len() > 80);
    let are_coprime = large
        .into_iter()
        .all(|p| merged.iter().all(|(q, _)| p == q || p.gcd(q).is_one()));
    verify(are_coprime, "a probable prime is composite").map(|()| merged)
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
