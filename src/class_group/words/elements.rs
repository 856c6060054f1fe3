//! The short elements of a prime ideal, and the factor base over which their norms are divided.

use std::sync::LazyLock;

use super::primes::{Prime, Primes, Splitting};
use crate::algebra::lattices::small::reduce;
use crate::arith::arrays::{Mapped, from_fn, sum};
use crate::arith::factor::TrialDivisor;
use crate::arith::modular::gcd;
use crate::ring::words::{Embedded, Matrix};

/// The most ideals in a base.
pub(super) const MOST_COLUMNS: usize = 48;

/// The coprime multiples of a basis of this size, up to sign and up to a bound, the shortest first.
pub(super) fn combinations(size: u32, most: i64) -> Vec<[i64; 4]> {
    let radix = 2 * most + 1;
    let digits = |number: i64| {
        from_fn(|k| {
            if k < size as usize {
                number / radix.pow(k as u32) % radix - most
            } else {
                0
            }
        })
    };
    let mut list: Vec<[i64; 4]> = (radix.pow(size) / 2 + 1..radix.pow(size))
        .map(digits)
        .collect();
    list.retain(|multiples| {
        multiples
            .iter()
            .fold(0, |common, x| gcd(common, x.unsigned_abs()))
            == 1
    });
    list.sort_by_key(|multiples| multiples.iter().map(|x| x * x).sum::<i64>());
    list
}

static CUBIC: LazyLock<Vec<[i64; 4]>> = LazyLock::new(|| combinations(3, 4));
static QUARTIC: LazyLock<Vec<[i64; 4]>> = LazyLock::new(|| combinations(4, 2));

/// Gives elements of an ideal, each with its norm over the ideal's.
pub(super) struct ShortElements<'a, const N: usize> {
    ring: &'a Embedded<N>,
    /// A reduced one, unless its entries were too large.
    basis: Matrix<N>,
    pub(super) norm: u64,
    remaining: std::slice::Iter<'static, [i64; 4]>,
}

impl<'a, const N: usize> ShortElements<'a, N> {
    /// For a basis with entries below 2^15.
    pub(super) fn new(ring: &'a Embedded<N>, mut basis: Matrix<N>, norm: u64) -> Self {
        let change = reduce(&mut basis.mapped(|element| ring.point(&element)));
        if change
            .as_flattened()
            .iter()
            .all(|entry| entry.unsigned_abs() < 1 << 30)
        {
            basis = change.mapped(|row| from_fn(|k| sum::<_, N>(|j| row[j] * basis[j][k])));
        }
        let remaining = if N == 3 { CUBIC.iter() } else { QUARTIC.iter() };
        Self {
            ring,
            basis,
            norm,
            remaining,
        }
    }
}

impl<const N: usize> Iterator for ShortElements<'_, N> {
    type Item = ([i64; N], u64);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.remaining.find_map(|multiples| {
            let element = from_fn(|k| sum::<_, N>(|j| multiples[j] * self.basis[j][k]));
            // The quotient is a whole number below 2^45, so doubles give it exactly.
            let cofactor = self.ring.norm(&element)? as i64 as f64 / self.norm as i64 as f64;
            Some((element, cofactor as i64 as u64))
        })
    }
}

/// A rational prime of the base.
struct Divisor {
    splitting: Splitting,
    /// That of its first ideal.
    column: usize,
    /// It is not used for 2.
    odd: TrialDivisor,
}

impl Divisor {
    /// Takes all its factors out of a positive number, and gives their count.
    #[inline]
    fn remove(&self, n: &mut u64) -> i32 {
        if self.splitting.p == 2 {
            let count = n.trailing_zeros();
            *n >>= count;
            return count as i32;
        }
        self.odd.remove(n) as i32
    }
}

/// The first ideals of degree 1. It has all of them over each of its rational primes.
pub(super) struct Base<'a, const N: usize> {
    pub(super) primes: &'a [Prime<N>],
    divisors: Vec<Divisor>,
}

pub(super) type Valuations = [i32; MOST_COLUMNS];

impl<'a, const N: usize> Base<'a, N> {
    /// With about so many ideals.
    pub(super) fn new(primes: &'a Primes<N>, size: usize) -> Self {
        let mut divisors = Vec::with_capacity(size);
        let mut column = 0;
        for &splitting in primes
            .splittings
            .iter()
            .filter(|splitting| splitting.linear > 0)
        {
            if column >= size.min(MOST_COLUMNS - N) {
                break;
            }
            let p = splitting.p;
            divisors.push(Divisor {
                splitting,
                column,
                odd: TrialDivisor::new(p | 1),
            });
            column += splitting.linear;
        }
        Self {
            primes: &primes.list[..column],
            divisors,
        }
    }

    /// What is left of a positive number without the primes of the base.
    #[inline]
    pub(super) fn rest(&self, mut n: u64) -> u64 {
        for divisor in &self.divisors {
            divisor.remove(&mut n);
        }
        n
    }

    /// The valuations of an element whose norm is made of the primes of the base. Nothing, unless the ideals that hold it
    /// account for the norm in just one way.
    pub(super) fn valuations(&self, element: &[i64; N], mut norm: u64) -> Option<Valuations> {
        let mut valuations = [0; MOST_COLUMNS];
        for divisor in &self.divisors {
            let exponent = divisor.remove(&mut norm);
            if exponent == 0 {
                continue;
            }
            let Splitting {
                linear,
                higher: (others, degree),
                ..
            } = divisor.splitting;
            let own = &mut valuations[divisor.column..][..linear];
            for (valuation, prime) in own.iter_mut().zip(&self.primes[divisor.column..]) {
                *valuation = (prime.residue(element) == 0).into();
            }
            match own.iter().sum::<i32>() {
                1 if others == 0 || exponent <= degree as i32 => {
                    own.iter_mut().for_each(|valuation| *valuation *= exponent)
                }
                count if count == exponent => {}
                _ => return None,
            }
        }
        Some(valuations)
    }
}
