//! Shows that the factor base generates the prime ideals up to a bound, each by a relation with smaller ones.

use super::relations::Relations;
use crate::arith::factor::{factor, is_prime};
use crate::arith::primes::primes;
use crate::arith::random::Random;
use crate::ring::prime::Prime;
use crate::runtime::{Result, Workers};

/// The primes that the threads share out at a time.
const BATCH: usize = 4096;

/// Fewer primes than this do not repay a thread.
const LEAST_SHARED: usize = 128;

/// Whether a test holds for each prime up to `end`. The progress is shown under the name `step`.
pub(super) fn for_all_primes(
    end: u64,
    step: &'static str,
    workers: &Workers,
    test: impl Fn(u64, &Workers) -> bool + Sync,
) -> Result<bool> {
    let mut remaining = primes().take_while(|&p| p <= end).peekable();
    while remaining.peek().is_some() {
        let batch: Vec<u64> = remaining.by_ref().take(BATCH).collect();
        let holds = |&p: &u64, workers: &Workers| {
            workers.report(step, p as f64 / end as f64).is_ok() && test(p, workers)
        };
        if !workers.all(&batch, batch.len() >= LEAST_SHARED, holds)? {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Relations {
    /// Whether every prime power in a number is shown to be below `norm`.
    pub(super) fn is_made_of_smaller(&self, number: u128, norm: u64) -> bool {
        if number < norm.into() {
            return true;
        }
        let is_smaller = |&(q, exponent): &(u64, u32)| q.saturating_pow(exponent) < norm;
        // Two primes past the base are worth the rho method only where the norms leave room for them.
        let most_rest = if norm > 8 * self.base.bound {
            norm.saturating_mul(norm / 4)
        } else {
            norm
        };
        let Some(divided) = self.base.division.divide(number, most_rest.into()) else {
            return false;
        };
        // A prime may be in both parts only if it has no ideal in the base, and then it is all in the rest.
        let rest = divided.rest as u64;
        divided.factors.iter().all(is_smaller)
            && (rest < norm || (!is_prime(rest.into()) && factor(rest).iter().all(is_smaller)))
    }

    /// Whether a prime ideal is shown to be equivalent to a product of smaller ones.
    ///
    /// That is so if a multiple of it by the base holds an element in whose cofactor's norm every prime power is smaller.
    fn descends(&self, prime: &Prime, tries: usize, workers: &Workers) -> bool {
        let mut random = Random::seeded(prime.p);
        let test = |_: &[i64], cofactor_norm| {
            self.is_made_of_smaller(cofactor_norm, prime.norm())
                .then_some(())
        };
        let mut attempts = (0..tries).take_while(|_| !workers.cancel.is_cancelled());
        attempts.any(|attempt| {
            let lattice =
                self.multiples
                    .draw(&self.base.primes, prime, 1 + attempt.min(2), &mut random);
            lattice.is_some_and(|lattice| self.multiples.explorer.find(&lattice, test).is_some())
        })
    }

    /// Whether the base is shown to generate every prime ideal with a norm up to `end`, with so many ideals tried for each.
    pub(super) fn reach(
        &self,
        end: u64,
        tries: usize,
        step: &'static str,
        workers: &Workers,
    ) -> Result<bool> {
        let bound = self.base.bound;
        // The base is stable under automorphisms, so one ideal stands for its conjugates.
        let count = if self.decomposition.is_galois {
            1
        } else {
            usize::MAX
        };
        for_all_primes(end, step, workers, |p, workers| {
            let is_reached =
                |prime: &Prime| prime.norm() < bound || self.descends(prime, tries, workers);
            if p * p <= end || p == 2 || self.decomposition.divides_index(p) {
                return self
                    .decomposition
                    .ideals(p, end + 1)
                    .iter()
                    .take(count)
                    .all(is_reached);
            }
            p < bound
                || self
                    .decomposition
                    .of_degree_one(p)
                    .iter()
                    .take(count)
                    .all(is_reached)
        })
    }
}
