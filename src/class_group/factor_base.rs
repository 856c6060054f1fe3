//! The factor base: the prime ideals with a norm below a bound, and the factoring of elements over them.

use super::smooth::TrialDivision;
use crate::algebra::groups::relations::Row;
use crate::arith::factor::TrialDivisor;
use crate::arith::primes::primes;
use crate::ring::prime::{Decomposition, Prime};
use crate::ring::table::Algebra;

/// From so many primes on, a base is long.
const LONG: usize = 200;

/// Above this prime, another element is sooner found than a valuation is computed, as so few need one.
const LARGEST_PRIME_WITH_VALUATIONS: u64 = 7;

pub(super) struct FactorBase {
    /// In the order of their rational primes.
    pub(super) primes: Vec<Prime>,
    pub(super) bound: u64,
    /// For each rational prime below the bound, the column at which the ideals over it begin.
    first_over: Vec<u32>,
    /// By the rational primes under them.
    pub(super) division: TrialDivision,
}

impl FactorBase {
    pub(super) fn new(decomposition: &Decomposition, bound: u64) -> Self {
        let mut ideals = Vec::new();
        let mut divisors = Vec::new();
        let mut first_over = vec![0; bound as usize];
        for p in primes().take_while(|&p| p < bound) {
            let over = decomposition.ideals(p, bound);
            if p > 2 && !over.is_empty() {
                divisors.push(TrialDivisor::new(p));
            }
            first_over[p as usize] = ideals.len() as u32;
            ideals.extend(over);
        }
        Self {
            primes: ideals,
            first_over,
            bound,
            division: TrialDivision::new(divisors, bound),
        }
    }

    /// Whether its relations are so rare that large primes, measured limits and threads are worth their cost.
    pub(super) fn is_long(&self) -> bool {
        self.primes.len() >= LONG
    }

    /// The ideals over each rational prime.
    pub(super) fn by_rational_prime(&self) -> impl Iterator<Item = &[Prime]> {
        self.primes.chunk_by(|x, y| x.p == y.p)
    }

    /// The exponent of their rational prime in the norm of a product of ideals over it.
    fn norm_exponent(&self, powers: &[(u32, i32)]) -> u32 {
        let own = |&(column, valuation): &(u32, i32)| {
            self.primes[column as usize].degree() as u32 * valuation as u32
        };
        powers.iter().map(own).sum()
    }

    /// The ideal of an element whose norm has these factors, if the base has all of it.
    pub(super) fn ideal_of(
        &self,
        algebra: &Algebra,
        element: &[i64],
        factors: &[(u64, u32)],
    ) -> Option<Row> {
        // In a higher degree or on a long base a relation costs more, and a valuation less.
        let takes_all_valuations =
            element.len() > 4 || self.is_long() || element[1..].iter().all(|&x| x == 0);
        let mut row = Row::with_capacity(factors.len() + 4);
        for &(p, exponent) in factors {
            // Each ideal that holds the element has at least the valuation 1, which mostly accounts for the norm.
            let start = row.len();
            let first = *self.first_over.get(p as usize)? as usize;
            for (column, prime) in (first as u32..).zip(&self.primes[first..]) {
                if prime.p != p {
                    break;
                }
                if prime.contains(element) {
                    row.push((column, 1));
                }
            }
            let powers = &mut row[start..];
            // An ideal outside the base would add more to the norm, so one in it that is alone has all the rest.
            if let [(column, valuation)] = powers {
                let degree = self.primes[*column as usize].degree() as u32;
                if p.saturating_pow(exponent.saturating_sub(degree)) < self.bound {
                    *valuation = (exponent / degree) as i32;
                }
            }
            for place in 0..powers.len() {
                if self.norm_exponent(powers) >= exponent {
                    break;
                }
                if p > LARGEST_PRIME_WITH_VALUATIONS && !takes_all_valuations {
                    return None;
                }
                let prime = &self.primes[powers[place].0 as usize];
                powers[place].1 = prime.valuation(algebra, element, exponent)? as i32;
            }
            if self.norm_exponent(powers) != exponent {
                return None;
            }
        }
        Some(row)
    }
}
