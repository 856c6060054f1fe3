//! Chooses the first coefficient a of each family of forms, as a product of primes of the base.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::base::FactorBase;
use super::shape::Shape;
use crate::arith::random::Random;
use crate::runtime::{Cancel, Result};

/// The indices of the odd primes whose product is a.
pub(super) type Choice = SmallVec<[usize; 16]>;

/// The bound on the values of a form assumes that b has at most so many terms.
const MOST_FACTORS: usize = 30;

/// An a may be far too large for a small D, since a prime may be forced on it. It then stays below this.
const MOST_FORCED: f64 = 1e24;

/// Gives a seeded sequence of choices, none of them twice.
pub(super) struct Chooser {
    /// The indices of the odd primes that split.
    pool: Vec<usize>,
    seen: FxHashSet<Choice>,
    random: Random,
}

impl Chooser {
    pub(super) fn new(base: &FactorBase, random: Random) -> Self {
        let is_odd_and_split = |&index: &usize| base.primes[index] > 2 && !base.is_ramified(index);
        Self {
            pool: (0..base.smooth).filter(is_odd_and_split).collect(),
            seen: FxHashSet::default(),
            random,
        }
    }

    /// The primes of a new a, near the best size, with `forced` among them.
    pub(super) fn choose(
        &mut self,
        base: &FactorBase,
        shape: &Shape,
        forced: Option<usize>,
        cancel: &Cancel,
    ) -> Result<Choice> {
        let prime = |index: usize| f64::from(base.primes[index]);
        // This a makes the largest value over the interval least.
        let scale = if base.d > 0.into() { 0.5 } else { 0.25 };
        let best = (shape.size * scale).sqrt() / f64::from(shape.half_width);
        // The choice is loosened as attempts fail, and then begins again with other random primes.
        let mut attempt = 0;
        loop {
            let mut choice = Choice::new();
            // The factor by which the chosen primes fall short of the best a.
            let mut rest = best;
            if let Some(index) = forced
                && base.primes[index] > 2
            {
                choice.push(index);
                rest /= prime(index);
            }
            let preferred_count = libm::log(rest.max(1.0)) / libm::log(shape.factor_of_a);
            let count = (preferred_count - 0.2).ceil() as usize + attempt / 16;
            for left in (1..=count.min(MOST_FACTORS - 1)).rev() {
                let wanted = libm::pow(rest, 1.0 / left as f64);
                let middle = self.pool.partition_point(|&index| prime(index) < wanted);
                // The last prime settles the size of a, so it has less freedom.
                let freedom = if left > 1 {
                    4 + middle / 2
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
            let is_large_enough = rest < 2.0 + attempt as f64;
            let is_small_enough = rest > 0.01 || best / rest < MOST_FORCED;
            if is_large_enough && is_small_enough && self.seen.insert(choice.clone()) {
                return Ok(choice);
            }
            cancel.check()?;
            attempt = (attempt + 1) % 2000;
        }
    }
}
