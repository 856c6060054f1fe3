//! Random multiples of a prime ideal by primes of the factor base, with reduced bases.

use std::sync::Arc;
use std::sync::OnceLock;

use super::short::{Explorer, Lattice};
use crate::arith::random::Random;
use crate::ring::integers::Integers;
use crate::ring::prime::Prime;

/// The most primes drawn for one random ideal.
const MOST_DRAWS: usize = 12;

/// The most primes that count as small.
const MOST_SMALL: usize = 128;

pub(super) struct Multiples {
    pub(super) explorer: Explorer,
    whole: Lattice,
    /// The reduced bases of the small primes, once they have been used. Those are in many relations already, so they
    /// keep the matrix sparse.
    of_small_primes: Vec<OnceLock<Box<Lattice>>>,
}

impl Multiples {
    /// For a base of so many primes.
    pub(super) fn new(integers: &Arc<Integers>, width: usize) -> Self {
        let explorer = Explorer::new(integers);
        let small = width.min(8 + width / 4).min(MOST_SMALL);
        Self {
            whole: explorer.whole(),
            explorer,
            of_small_primes: (0..small).map(|_| OnceLock::new()).collect(),
        }
    }

    /// A random product of primes of the base, and of the target: with `least` primes, or more if it is not yet round.
    pub(super) fn draw(
        &self,
        base: &[Prime],
        target: &Prime,
        least: usize,
        random: &mut Random,
    ) -> Option<Lattice> {
        let explorer = &self.explorer;
        let small = self.of_small_primes.len();
        let first = random.below(small);
        let start = if least > 1 && explorer.varies_by(&base[first]) {
            let reduce = || {
                explorer
                    .times(&self.whole, &base[first])
                    .unwrap_or_else(|| self.whole.clone())
                    .into()
            };
            self.of_small_primes[first].get_or_init(reduce)
        } else {
            &self.whole
        };
        let mut lattice = if explorer.takes(target) {
            explorer.times(start, target)?
        } else {
            start.clone()
        };
        for _ in 0..MOST_DRAWS {
            if lattice.factors().len() >= least && lattice.is_round() {
                break;
            }
            let reach = if lattice.factors().len() < 3 {
                small
            } else {
                base.len()
            };
            let prime = &base[random.below(reach)];
            if explorer.varies_by(prime) {
                lattice = explorer.times(&lattice, prime).unwrap_or(lattice);
            }
        }
        Some(lattice)
    }
}
