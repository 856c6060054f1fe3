//! The self-initialising quadratic sieve with one large prime, for factoring and for class groups (Jacobson 1999).
//!
//! It finds numbers (B + √D)/2 whose norms are smooth. With B = 2ax + b that norm is a·(ax² + bx + c), and a is chosen as
//! a product of primes of the base that makes the form's values least.

mod base;
mod family;

use dashu_base::{BitTest, UnsignedAbs};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub(crate) use self::base::FactorBase;
use self::family::{Choice, Family, Shape};
use super::modular::{big_residue, gcd};
use super::random::Random;
use crate::runtime::{Result, Workers};

/// A product of numbers (B + √D)/2, and its ideal.
#[derive(Clone, Debug)]
pub(crate) struct Relation {
    /// The B: one, or two that share a large factor.
    pub(crate) numbers: SmallVec<[i128; 2]>,
    /// Indices in the base, perhaps repeated, each with the exponent of its ideal; or, if negative, of the conjugate.
    pub(crate) factors: Vec<(u32, i32)>,
    /// A rational integer that makes up the rest of the ideal.
    pub(crate) large: u32,
    /// Whether the norm is negative.
    pub(crate) negative: bool,
}

impl Relation {
    /// The exponent of a prime ideal, where its conjugate counts as its inverse.
    fn exponent(&self, index: usize) -> i32 {
        self.factors
            .iter()
            .filter(|(other, _)| *other as usize == index)
            .map(|(_, exponent)| exponent)
            .sum()
    }
}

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

    /// For a base of at least 12 primes.
    pub(crate) fn new(base: FactorBase) -> Self {
        let (bits, primes) = (
            (&base.d).unsigned_abs().bit_len(),
            &base.primes[..base.smooth],
        );
        let largest = primes[primes.len() - 1];
        let half_width = 1 << (6 + bits / 12).min(if bits < 170 { 14 } else { 15 });
        let first_sieved = primes.partition_point(|&p| p < 3.max(bits as u32 / 3));
        let large_bound = largest * (bits as u32 / 2).saturating_sub(16).clamp(1, largest);
        let slack = libm::log2(large_bound.into()) + 2.0 + bits as f64 / 25.0;
        Self {
            shape: Shape {
                size: base.d.to_f64().value().abs(),
                half_width,
                first_sieved,
                large_bound,
                slack,
            },
            pool: (0..primes.len())
                .filter(|&index| primes[index] > 2 && !base.is_ramified(index))
                .collect(),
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
        let best = (self.shape.size * if self.base.d > 0.into() { 0.5 } else { 0.25 }).sqrt()
            / f64::from(self.shape.half_width);
        let preferred = (prime(self.pool[self.pool.len() - 1]) / 4.0).clamp(12.0, 2500.0);
        // The choice is loosened as attempts fail, and then begins again with other random primes.
        let mut attempt = 0;
        loop {
            let mut choice: Choice = forced
                .into_iter()
                .filter(|&index| self.base.primes[index] > 2)
                .collect();
            let mut rest = best / choice.iter().map(|&index| prime(index)).product::<f64>();
            let count = (libm::log(rest.max(1.0)) / libm::log(preferred) - 0.2).ceil() as usize
                + attempt / 16;
            for left in (1..=count.min(30)).rev() {
                let wanted = libm::pow(rest, 1.0 / left as f64);
                let middle = self.pool.partition_point(|&index| prime(index) < wanted);
                let reach = attempt
                    + if left > 1 {
                        4 + middle / 4
                    } else {
                        1 + middle / 16
                    };
                let near =
                    &self.pool[middle.saturating_sub(reach)..self.pool.len().min(middle + reach)];
                let index = near[self.random.below(near.len())];
                if !choice.contains(&index) {
                    choice.push(index);
                    rest /= prime(index);
                }
            }
            choice.sort_unstable();
            let is_fit =
                rest < 4.0 + attempt as f64 && self.shape.largest_value(best / rest) < 8e37;
            if is_fit && self.seen_choices.insert(choice.clone()) {
                return Ok(choice);
            }
            workers.cancel.check()?;
            attempt = (attempt + 1) % 2000;
        }
    }

    /// Keeps a new number, and pairs it with an earlier one that has its large factor.
    fn accept(&mut self, mut relation: Relation) {
        let (b, large) = (relation.numbers[0], relation.large);
        if gcd(big_residue(&self.base.d, large.into()), large.into()) != 1
            || !self.seen_numbers.insert(b.unsigned_abs())
        {
            return;
        }
        if large > 1 {
            let Some(other) = self.waiting.get(&large) else {
                return drop(self.waiting.insert(large, relation));
            };
            // The two ideals of that norm must be conjugate, or be made so.
            let Some(sign) = [1, -1].into_iter().find(|&sign| {
                (b + i128::from(sign) * other.numbers[0]) % (2 * i128::from(large)) == 0
            }) else {
                return;
            };
            relation.numbers.push(i128::from(sign) * other.numbers[0]);
            relation.factors.extend(
                other
                    .factors
                    .iter()
                    .map(|&(index, exponent)| (index, sign * exponent)),
            );
            relation.negative ^= other.negative;
        }
        self.relations.push(relation);
    }

    fn run(
        &mut self,
        forced: impl Iterator<Item = Option<usize>>,
        quota: usize,
        workers: &Workers,
    ) -> Result<()> {
        let choices: Vec<Choice> = forced
            .map(|forced| self.choose(forced, workers))
            .collect::<Result<_>>()?;
        let work = |choice: &Choice| Family::new(&self.base, &self.shape, choice).relations(quota);
        let found = workers.map(&choices, self.shape.size > Self::THREADS_FROM, work)?;
        found
            .into_iter()
            .flatten()
            .for_each(|relation| self.accept(relation));
        Ok(())
    }

    /// Goes on until there are `count` relations.
    pub(crate) fn gather(&mut self, count: usize, workers: &Workers) -> Result<()> {
        let (start, mut families) = (self.relations.len(), 0);
        while self.relations.len() < count {
            workers.report("sieving", self.relations.len() as f64 / count as f64)?;
            let (found, missing) = (self.relations.len() - start, count - self.relations.len());
            // Pairs come ever faster, so half of what the rate so far suggests is not much too little.
            let batch = (missing * families / (2 * found + 2)).clamp(1, 256.min(4 * families + 1));
            self.run(
                std::iter::repeat_n(None, batch),
                missing.min(self.base.smooth / 4 + 4),
                workers,
            )?;
            families += batch;
        }
        Ok(())
    }

    /// Finds for each of these primes a new relation in which its exponent is odd.
    pub(crate) fn cover(&mut self, mut indices: Vec<usize>, workers: &Workers) -> Result<()> {
        let total = indices.len();
        while !indices.is_empty() {
            workers.report(
                "seeking rare primes",
                1.0 - indices.len() as f64 / total as f64,
            )?;
            let start = self.relations.len();
            self.run(
                indices.iter().rev().take(64).map(|&index| Some(index)),
                1,
                workers,
            )?;
            for relation in &self.relations[start..] {
                // Each relation serves one prime, the rarest.
                let served = relation
                    .factors
                    .iter()
                    .map(|&(index, _)| index as usize)
                    .filter(|index| indices.contains(index) && relation.exponent(*index) % 2 != 0)
                    .max();
                indices.retain(|&index| Some(index) != served);
            }
        }
        Ok(())
    }

    /// The primes that have an odd exponent in no relation.
    pub(crate) fn uncovered(&self) -> Vec<usize> {
        let mut is_covered = vec![false; self.base.primes.len()];
        for relation in &self.relations {
            relation.factors.iter().for_each(|&(index, _)| {
                is_covered[index as usize] |= relation.exponent(index as usize) % 2 != 0
            });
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
        ]
        .map(IBig::from)
        {
            let mut sieve = Sieve::new(FactorBase::new(&d, primes(), |count, _| {
                count == FactorBase::best_size(&d)
            }));
            let rare = primes()
                .skip(20_000)
                .find_map(|p| sieve.base.include(p))
                .unwrap();
            sieve.gather(rare + 20, &Workers::default()).unwrap();
            sieve.cover(sieve.uncovered(), &Workers::default()).unwrap();
            assert!(sieve.uncovered().is_empty());
            for relation in &sieve.relations {
                let norm: IBig = relation
                    .numbers
                    .iter()
                    .map(|&b| (IBig::from(b).pow(2) - &d) / 4)
                    .product();
                let power = |&(index, exponent): &(u32, i32)| {
                    IBig::from(sieve.base.primes[index as usize])
                        .pow(exponent.unsigned_abs() as usize)
                };
                let product = relation.factors.iter().map(power).product::<IBig>()
                    * u64::from(relation.large).pow(2);
                assert_eq!(norm, if relation.negative { -product } else { product });
            }
        }
    }
}
