//! Seeks relations: short elements of random ideals that factor over the factor base.
//!
//! On a long base an element may have one *large prime* beyond it. Two elements with the same large prime ideal give a
//! relation, which is their quotient. Searches then run in batches, on any number of threads and with the same result.

use super::partials::Partial;
use super::relations::{Quotient, Relations};
use crate::algebra::groups::relations::Row;
use crate::arith::random::Random;
use crate::ring::prime::Prime;
use crate::runtime::{Result, Workers};

/// Ideals tried for one relation before a short base is taken to be too small.
const IDEALS_FOR_A_RELATION: usize = 100;

/// The same for a long base, whose size counts on many failures.
const IDEALS_ON_A_LONG_BASE: usize = 50_000;

/// The searches that see the same earlier results.
const BATCH: usize = 64;

/// A large prime is at most this many times the bound of the base. The time hardly changes from 30 to 150.
const LARGE_PRIME_RATIO: u64 = 50;

/// What the search for one relation has found.
#[derive(Default)]
struct Harvest {
    relation: Option<(Quotient, Row)>,
    partials: Vec<Partial>,
}

impl Relations {
    /// The norms that the search meets in some random ideals, in increasing order. There may be none.
    pub(super) fn sample_norms(&mut self, count: usize, workers: &Workers) -> Result<Vec<u128>> {
        let primes = &self.base.primes;
        let mut norms = Vec::new();
        for _ in 0..count {
            workers.cancel.check()?;
            if norms.len() >= count || primes.is_empty() {
                break;
            }
            let target = &primes[self.random.below(primes.len())];
            if let Some(lattice) = self.multiples.draw(primes, target, 2, &mut self.random) {
                self.multiples.explorer.find(&lattice, |_, norm| {
                    norms.push(norm);
                    None::<()>
                });
            }
        }
        norms.sort_unstable();
        Ok(norms)
    }

    /// The quotient of an element by an earlier one with the same large prime ideal.
    fn with_partner(&self, new: &Partial, target: &Prime) -> Option<(Quotient, Row)> {
        let old = self.partials.partner(new, target, &self.decomposition)?;
        let algebra = &self.integers().algebra;
        let mut row = self.base.ideal_of(algebra, &new.element, &new.factors)?;
        for (column, exponent) in self.base.ideal_of(algebra, &old.element, &old.factors)? {
            row.push((column, -exponent));
        }
        let quotient = Quotient {
            numerator: new.element.clone(),
            denominator: Some(old.element.clone()),
        };
        (!self.has_ideal(&row)).then_some((quotient, row))
    }

    /// Searches for a new relation that involves this prime, unless that is inert.
    fn harvest(&self, target: &Prime, random: &mut Random, workers: &Workers) -> Harvest {
        let (tries, most_rest) = if self.base.is_long() {
            (IDEALS_ON_A_LONG_BASE, self.base.bound * LARGE_PRIME_RATIO)
        } else {
            (IDEALS_FOR_A_RELATION, 1)
        };
        // The kernel makes no lattice over 2, so elements must fall into such an ideal; but none falls into 2 itself.
        let is_inert = target.degree() == self.integers().degree();
        let mut harvest = Harvest::default();
        for attempt in (0..tries).take_while(|_| !workers.cancel.is_cancelled()) {
            // Three ideals in four have a second prime, and they get up to two more as attempts fail.
            let has_second = random.below(4) > 0;
            let least = if self.base.is_long() {
                2 + usize::from(attempt > 40) + usize::from(attempt > 2000)
            } else {
                1 + usize::from(has_second) + attempt.min(20) / 7
            };
            let Some(lattice) = self
                .multiples
                .draw(&self.base.primes, target, least, random)
            else {
                continue;
            };
            harvest.relation = self
                .multiples
                .explorer
                .find(&lattice, |element, cofactor_norm| {
                    let mut divided = self.base.division.divide(cofactor_norm, most_rest.into())?;
                    if !(is_inert || target.contains(element)) || self.has_seen(element) {
                        return None;
                    }
                    let large = divided.rest as u64;
                    divided.multiply(lattice.factors());
                    let factors = &divided.factors;
                    if large == 1 {
                        let row = self
                            .base
                            .ideal_of(&self.integers().algebra, element, factors)?;
                        return (!self.has_ideal(&row))
                            .then(|| (Quotient::whole(element.into()), row));
                    }
                    let partial = Partial::new(element, factors, large);
                    let relation = self.with_partner(&partial, target);
                    if relation.is_none() {
                        harvest.partials.push(partial);
                    }
                    relation
                });
            if harvest.relation.is_some() {
                break;
            }
        }
        harvest
    }

    /// Keeps what a search has found, and says whether it had a relation.
    fn store(&mut self, harvest: Harvest) -> bool {
        for partial in harvest.partials {
            self.partials.insert(partial);
        }
        let Some((quotient, row)) = harvest.relation else {
            return false;
        };
        if !self.has_seen(&quotient.numerator) {
            self.push(quotient, row);
        }
        true
    }

    /// Adds a relation for each of these columns. It fails if the base seems too small.
    pub(super) fn seek(&mut self, columns: &[usize], workers: &Workers) -> Result<bool> {
        let batch_size = if self.base.is_long() { BATCH } else { 1 };
        for (number, batch) in columns.chunks(batch_size).enumerate() {
            workers
                .cancel
                .report_item("seeking relations", number * batch_size, columns.len())?;
            let seed = self.random.word();
            let search = |&column: &usize, place: usize| {
                let mut random = Random::seeded(seed ^ place as u64);
                self.harvest(&self.base.primes[column], &mut random, workers)
            };
            let is_found = if let [column] = batch {
                let harvest = search(column, 0);
                self.store(harvest)
            } else {
                let places: Vec<usize> = (0..batch.len()).collect();
                let harvests = workers.map(&places, true, |&place| search(&batch[place], place))?;
                harvests.into_iter().all(|harvest| self.store(harvest))
            };
            if !is_found {
                workers.cancel.check()?;
                return Ok(false);
            }
        }
        Ok(true)
    }
}
