//! The factor base: the prime ideals with a norm below a bound, and the factoring of elements over them.

use smallvec::SmallVec;

use crate::algebra::groups::relations::Row;
use crate::arith::factor::{TrialDivisor, factor};
use crate::arith::primes::primes;
use crate::ring::prime::{Decomposition, Prime};
use crate::ring::table::Algebra;

/// After this many trial divisors, a number that is still large is given up.
const EARLY_ABORT_AFTER: usize = 24;

/// Above this prime, another element is sooner found than a valuation is computed, as so few need one.
const LARGEST_PRIME_WITH_VALUATIONS: u64 = 7;

/// The primes of a norm, each with its exponent.
pub(super) type NormFactors = SmallVec<[(u64, u32); 16]>;

pub(super) struct FactorBase {
    /// In the order of their rational primes.
    pub(super) primes: Vec<Prime>,
    pub(super) bound: u64,
    /// The odd rational primes under them.
    divisors: Vec<TrialDivisor>,
}

/// Takes the divisors out of `rest`, and records them.
#[inline(always)]
fn divide_out(divisors: &[TrialDivisor], rest: &mut u64, factors: &mut NormFactors) {
    for divisor in divisors {
        let exponent = divisor.remove(rest);
        if exponent > 0 {
            factors.push((divisor.p, exponent));
            // What is left is then a prime, or is not smooth.
            if *rest < divisor.p * divisor.p {
                break;
            }
        }
    }
}

impl FactorBase {
    pub(super) fn new(decomposition: &Decomposition, bound: u64) -> Self {
        let mut base = Self {
            primes: Vec::new(),
            bound,
            divisors: Vec::new(),
        };
        for p in primes().take_while(|&p| p < bound) {
            let ideals = decomposition.ideals(p, bound);
            if p > 2 && !ideals.is_empty() {
                base.divisors.push(TrialDivisor::new(p));
            }
            base.primes.extend(ideals);
        }
        base
    }

    /// The ideals over each rational prime.
    pub(super) fn by_rational_prime(&self) -> impl Iterator<Item = &[Prime]> {
        self.primes.chunk_by(|x, y| x.p == y.p)
    }

    /// The factors of the norm `known`·`rest`, if those of `rest` are below the bound.
    #[inline]
    pub(super) fn smooth_factors(
        &self,
        known: &[(u64, u32)],
        mut rest: u64,
    ) -> Option<NormFactors> {
        let mut factors = NormFactors::new();
        if rest.is_multiple_of(2) {
            factors.push((2, rest.trailing_zeros()));
            rest >>= rest.trailing_zeros();
        }
        let (small, large) = self
            .divisors
            .split_at(self.divisors.len().min(EARLY_ABORT_AFTER));
        divide_out(small, &mut rest, &mut factors);
        // A number that needs four more large primes is seldom smooth.
        if rest > self.bound.saturating_pow(3).saturating_mul(4) {
            return None;
        }
        divide_out(large, &mut rest, &mut factors);
        if rest >= self.bound {
            return None;
        }
        for &(p, exponent) in known.iter().chain(&factor(rest)) {
            match factors.iter_mut().find(|(q, _)| *q == p) {
                Some((_, total)) => *total += exponent,
                None => factors.push((p, exponent)),
            }
        }
        Some(factors)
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
        // In a higher degree a relation costs more, and a valuation less.
        let takes_all_valuations = element.len() > 4 || element[1..].iter().all(|&x| x == 0);
        let mut row = Row::new();
        for &(p, exponent) in factors {
            // Each ideal that holds the element has at least the valuation 1, which mostly accounts for the norm.
            let start = row.len();
            let first = self.primes.partition_point(|prime| prime.p < p);
            for (column, prime) in (first as u32..).zip(&self.primes[first..]) {
                if prime.p != p {
                    break;
                }
                if prime.contains(element) {
                    row.push((column, 1));
                }
            }
            let powers = &mut row[start..];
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
