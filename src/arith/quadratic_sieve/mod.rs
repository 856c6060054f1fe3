//! The self-initialising quadratic sieve with one large prime, for factoring and for class groups (Jacobson 1999).
//!
//! It finds numbers (B + √D)/2 whose norms are smooth. With B = 2ax + b that norm is a·(ax² + bx + c), and a is chosen as
//! a product of primes of the base that makes the form's values least.
//!
//! `base` holds the factor base. `family` sieves the forms with one a, using the vector arithmetic of `residues`. This
//! file chooses each a, and pairs the relations that share a large prime.

mod base;
mod family;
pub(crate) mod journal;
mod relation;
mod residues;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::base::FactorBase;
use self::family::{Choice, Family, Shape};
pub(crate) use self::relation::Relation;
use super::modular::{big_residue, gcd};
use super::random::Random;
use crate::runtime::{Result, Workers};

/// Gathers relations for 10^12 ≤ |D| ≤ 10^64. They do not depend on the number of threads.
pub(crate) struct Sieve {
    pub(crate) base: FactorBase,
    pub(crate) relations: Vec<Relation>,
    shape: Shape,
    /// The indices of the odd primes that split, from which a is made.
    pool: Vec<usize>,
    /// The first number met with each large factor.
    waiting: FxHashMap<u32, Relation>,
    seen_numbers: FxHashSet<u128>,
    seen_choices: FxHashSet<Choice>,
    random: Random,
}

impl Sieve {
    /// Threads repay their start from this size of D on.
    const THREADS_FROM: f64 = 1e31;

    /// The values of a form must be below 2^126, which is just above this.
    const VALUE_LIMIT: f64 = 8e37;

    /// For a base of at least 12 primes.
    pub(crate) fn new(base: FactorBase) -> Self {
        let is_odd_and_split = |&index: &usize| base.primes[index] > 2 && !base.is_ramified(index);
        Self {
            shape: Shape::new(&base),
            pool: (0..base.smooth).filter(is_odd_and_split).collect(),
            base,
            relations: Vec::new(),
            waiting: FxHashMap::default(),
            seen_numbers: FxHashSet::default(),
            seen_choices: FxHashSet::default(),
            random: Random::default(),
        }
    }

    /// The primes of a new a, near the best size, with `forced` among them.
    fn choose(&mut self, forced: Option<usize>, workers: &Workers) -> Result<Choice> {
        let prime = |index: usize| f64::from(self.base.primes[index]);
        // This a makes the largest value over the interval least.
        let scale = if self.base.d > 0.into() { 0.5 } else { 0.25 };
        let best = (self.shape.size * scale).sqrt() / f64::from(self.shape.half_width);
        let preferred = (prime(self.pool[self.pool.len() - 1]) / 4.0).clamp(12.0, 2500.0);
        // The choice is loosened as attempts fail, and then begins again with other random primes.
        let mut attempt = 0;
        loop {
            let mut choice = Choice::new();
            // The factor by which the chosen primes fall short of the best a.
            let mut rest = best;
            if let Some(index) = forced
                && self.base.primes[index] > 2
            {
                choice.push(index);
                rest /= prime(index);
            }
            let preferred_count = libm::log(rest.max(1.0)) / libm::log(preferred);
            let count = (preferred_count - 0.2).ceil() as usize + attempt / 16;
            for left in (1..=count.min(30)).rev() {
                let wanted = libm::pow(rest, 1.0 / left as f64);
                let middle = self.pool.partition_point(|&index| prime(index) < wanted);
                // The last prime settles the size of a, so it has less freedom.
                let freedom = if left > 1 {
                    4 + middle / 4
                } else {
                    1 + middle / 16
                };
                let reach = attempt + freedom;
                let end = self.pool.len().min(middle + reach);
                let near = &self.pool[middle.saturating_sub(reach)..end];
                let index = near[self.random.below(near.len())];
                if !choice.contains(&index) {
                    choice.push(index);
                    rest /= prime(index);
                }
            }
            choice.sort_unstable();
            let is_large_enough = rest < 4.0 + attempt as f64;
            let fits_words = self.shape.largest_value(best / rest) < Self::VALUE_LIMIT;
            if is_large_enough && fits_words && self.seen_choices.insert(choice.clone()) {
                return Ok(choice);
            }
            workers.cancel.check()?;
            attempt = (attempt + 1) % 2000;
        }
    }

    /// Keeps a new number, and pairs it with an earlier one that has its large factor.
    fn accept(&mut self, mut relation: Relation) {
        let b = relation.numbers[0];
        let large = relation.large;
        let is_prime_to_d = gcd(big_residue(&self.base.d, large.into()), large.into()) == 1;
        if !is_prime_to_d || !self.seen_numbers.insert(b.unsigned_abs()) {
            return;
        }
        if large > 1 {
            let Some(other) = self.waiting.get(&large) else {
                self.waiting.insert(large, relation);
                return;
            };
            // The two ideals of that norm must be conjugate, or be made so.
            let other_b = other.numbers[0];
            let modulus = 2 * i128::from(large);
            let sign: i32 = if (b + other_b) % modulus == 0 {
                1
            } else if (b - other_b) % modulus == 0 {
                -1
            } else {
                return;
            };
            relation.numbers.push(i128::from(sign) * other_b);
            relation.factors.reserve(other.factors.len());
            for &(index, exponent) in &other.factors {
                relation.factors.push((index, sign * exponent));
            }
            relation.negative ^= other.negative;
        }
        self.relations.push(relation);
    }

    /// Sieves one family for each item of `forced`, and accepts the relations in that order.
    fn run(
        &mut self,
        forced: impl Iterator<Item = Option<usize>>,
        quota: usize,
        workers: &Workers,
    ) -> Result<()> {
        let mut choices = Vec::new();
        for index in forced {
            choices.push(self.choose(index, workers)?);
        }
        let work = |choice: &Choice| Family::new(&self.base, &self.shape, choice).relations(quota);
        let found = workers.map(&choices, self.shape.size > Self::THREADS_FROM, work)?;
        for relation in found.into_iter().flatten() {
            self.accept(relation);
        }
        Ok(())
    }

    /// Goes on until there are `count` relations.
    pub(crate) fn gather(&mut self, count: usize, workers: &Workers) -> Result<()> {
        let start = self.relations.len();
        let mut families = 0;
        while self.relations.len() < count {
            workers.report("sieving", self.relations.len() as f64 / count as f64)?;
            let found = self.relations.len() - start;
            let missing = count - self.relations.len();
            // Pairs come ever faster, so half of what the rate so far suggests is not much too little.
            let batch = (missing * families / (2 * found + 2)).clamp(1, 256.min(4 * families + 1));
            let quota = missing.min(self.base.smooth / 4 + 4);
            self.run(std::iter::repeat_n(None, batch), quota, workers)?;
            families += batch;
        }
        Ok(())
    }

    /// Finds for each of these primes a new relation in which its exponent is odd.
    pub(crate) fn cover(&mut self, mut indices: Vec<usize>, workers: &Workers) -> Result<()> {
        let total = indices.len();
        while !indices.is_empty() {
            let share = 1.0 - indices.len() as f64 / total as f64;
            workers.report("seeking rare primes", share)?;
            let start = self.relations.len();
            let batch = indices.iter().rev().take(64);
            self.run(batch.map(|&index| Some(index)), 1, workers)?;
            for relation in &self.relations[start..] {
                // Each relation serves one prime, the rarest.
                let mut served = None;
                for &(index, _) in &relation.factors {
                    let index = index as usize;
                    if indices.contains(&index) && relation.exponent(index) % 2 != 0 {
                        served = served.max(Some(index));
                    }
                }
                indices.retain(|&index| Some(index) != served);
            }
        }
        Ok(())
    }

    /// The primes that have an odd exponent in no relation.
    pub(crate) fn uncovered(&self) -> Vec<usize> {
        let mut is_covered = vec![false; self.base.primes.len()];
        for relation in &self.relations {
            for &(index, _) in &relation.factors {
                let index = index as usize;
                is_covered[index] |= relation.exponent(index) % 2 != 0;
            }
        }
        (0..is_covered.len())
            .filter(|&index| !is_covered[index])
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;

    use super::*;
    use crate::arith::primes::primes;

    #[test]
    fn relations_multiply_out_to_their_norms() {
        for d in [
            -10i128.pow(13) - 3,
            10i128.pow(18) + 9,
            -4 * (10i128.pow(30) + 57),
        ] {
            let d = IBig::from(d);
            let size = FactorBase::best_size(&d);
            let mut sieve = Sieve::new(FactorBase::new(&d, primes(), |count, _| count == size));
            let rare = primes()
                .skip(20_000)
                .find_map(|p| sieve.base.include(p))
                .unwrap();
            sieve.gather(rare + 20, &Workers::default()).unwrap();
            sieve.cover(sieve.uncovered(), &Workers::default()).unwrap();
            assert!(sieve.uncovered().is_empty());
            for relation in &sieve.relations {
                let mut norm = IBig::ONE;
                for &b in &relation.numbers {
                    norm *= (IBig::from(b).pow(2) - &d) / 4;
                }
                let mut product = IBig::from(relation.large).pow(2);
                for &(index, exponent) in &relation.factors {
                    let p = IBig::from(sieve.base.primes[index as usize]);
                    product *= p.pow(exponent.unsigned_abs() as usize);
                }
                assert_eq!(norm, if relation.negative { -product } else { product });
            }
        }
    }
}
