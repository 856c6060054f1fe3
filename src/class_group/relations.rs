//! Buchmann's relations: short elements of random ideals that factor over a base of small primes.

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::short::{Explorer, Lattice};
use crate::algebra::groups::relations::{Logarithmic, Row};
use crate::algebra::lattices::wide::combination;
use crate::arith::factor::{TrialDivisor, factor};
use crate::arith::logarithm::Logarithms;
use crate::arith::modular::big_residue;
use crate::arith::primes::primes;
use crate::arith::random::Random;
use crate::ring::prime::{Decomposition, Element, Prime, widened};
use crate::runtime::{Result, Workers};

pub(crate) struct Relations<'a> {
    pub(crate) decomposition: &'a Decomposition<'a>,
    explorer: Explorer<'a>,
    /// The prime ideals with a norm below `bound`, by their rational primes.
    pub(crate) base: Vec<Prime>,
    pub(crate) bound: u64,
    /// Its odd rational primes.
    divisors: Vec<TrialDivisor>,
    pub(crate) elements: Vec<Element>,
    pub(crate) rows: Vec<Row>,
    seen: FxHashSet<Element>,
    random: Random,
    /// The reduced bases of the small primes that have been used.
    small_lattices: FxHashMap<usize, Lattice>,
    /// How many short elements of an ideal are tried, and the largest quotient of norms that is worth factoring.
    tries: usize,
    most: f64,
}

impl<'a> Relations<'a> {
    /// Ideals tried for one relation before the base is taken to be too small.
    const PATIENCE: usize = 100;

    /// A search that begins again on the same base counts its `restarts`, and so makes other random choices.
    pub(crate) fn new(decomposition: &'a Decomposition<'a>, bound: u64, restarts: usize) -> Self {
        let base: Vec<Prime> = primes()
            .take_while(|&p| p < bound)
            .flat_map(|p| decomposition.ideals(p, bound))
            .collect();
        let log_disc = decomposition.integers.log_discriminant();
        let mut relations = Self {
            decomposition,
            explorer: Explorer::new(decomposition.integers),
            divisors: base
                .chunk_by(|x, y| x.p == y.p)
                .filter(|ideals| ideals[0].p > 2)
                .map(|ideals| TrialDivisor::new(ideals[0].p))
                .collect(),
            base,
            bound,
            elements: Vec::new(),
            rows: Vec::new(),
            seen: FxHashSet::default(),
            random: Random::default(),
            small_lattices: FxHashMap::default(),
            tries: if log_disc < 36.0 { 40 } else { 272 },
            most: (2.0 * libm::exp(0.5 * log_disc) + 1000.0).min(4e18),
        };
        (0..restarts).for_each(|_| _ = relations.random.below(2));
        // The roots of unity and the rational primes cost nothing.
        let torsion: Vec<Element> = relations
            .explorer
            .roots_of_unity()
            .chain([[-1, 0, 0, 0]])
            .collect();
        torsion
            .into_iter()
            .for_each(|element| relations.push(element, Row::new()));
        let is_whole = |ideals: &&[Prime]| {
            ideals.iter().map(|prime| prime.forms.len()).sum::<usize>()
                == decomposition.integers.degree()
                || big_residue(&decomposition.integers.discriminant, ideals[0].p) == 0
        };
        let whole: Vec<u64> = relations
            .base
            .chunk_by(|x, y| x.p == y.p)
            .filter(is_whole)
            .map(|ideals| ideals[0].p)
            .collect();
        for p in whole {
            let element = [p as i64, 0, 0, 0];
            if let Some(row) =
                relations.ideal_of(&element, &[(p, decomposition.integers.degree() as u32)])
            {
                relations.push(element, row);
            }
        }
        relations
    }

    fn push(&mut self, element: Element, row: Row) {
        self.seen.extend([element, element.map(|x| -x)]);
        self.elements.push(element);
        self.rows.push(row);
    }

    /// The ideal of an element whose norm has these factors, if the base has all of it.
    fn ideal_of(&self, element: &Element, factors: &[(u64, u32)]) -> Option<Row> {
        let mut row = Row::new();
        for &(p, exponent) in factors {
            let first = self.base.partition_point(|prime| prime.p < p);
            let over = (first..self.base.len()).take_while(|&index| self.base[index].p == p);
            let mut found: SmallVec<[(u32, i32); 4]> = over
                .filter(|&index| self.base[index].contains(element))
                .map(|index| (index as u32, 1))
                .collect();
            let accounted = |found: &[(u32, i32)]| {
                found
                    .iter()
                    .map(|&(index, valuation)| {
                        self.base[index as usize].forms.len() as u32 * valuation as u32
                    })
                    .sum::<u32>()
            };
            for place in 0..found.len() {
                if accounted(&found) < exponent {
                    // Another element is sooner found than a valuation at a prime that seldom needs one.
                    if p > 7 && element[1..] != [0; 3] {
                        return None;
                    }
                    found[place].1 = self.base[found[place].0 as usize].valuation(
                        &self.decomposition.integers.algebra,
                        element,
                        exponent,
                    )? as i32;
                }
            }
            if accounted(&found) != exponent {
                return None;
            }
            row.extend(found);
        }
        Some(row)
    }

    /// The factors of the lattice's norm times `rest`, if those of `rest` are under the base.
    #[inline]
    fn smooth_factors(
        &self,
        lattice: &Lattice,
        mut rest: u64,
    ) -> Option<SmallVec<[(u64, u32); 16]>> {
        let mut factors: SmallVec<[(u64, u32); 16]> = SmallVec::new();
        factors.extend(rest.is_multiple_of(2).then_some((2, rest.trailing_zeros())));
        rest >>= rest.trailing_zeros();
        let (small, large) = self.divisors.split_at(self.divisors.len().min(24));
        for (divisors, hopeless) in [(small, u64::MAX), (large, self.bound.saturating_pow(3) * 4)] {
            if rest > hopeless {
                return None;
            }
            for divisor in divisors {
                if let exponent @ 1.. = divisor.remove(&mut rest) {
                    factors.push((divisor.p, exponent));
                    // What is left is then a prime, or is not smooth.
                    if rest < divisor.p * divisor.p {
                        break;
                    }
                }
            }
        }
        if rest >= self.bound {
            return None;
        }
        for &(p, exponent) in lattice.factors.iter().chain(&factor(rest)) {
            match factors.iter_mut().find(|(q, _)| *q == p) {
                Some((_, total)) => *total += exponent,
                None => factors.push((p, exponent)),
            }
        }
        Some(factors)
    }

    /// A random product of primes of the base, and of the target: with `least` primes, or more if it is not yet round.
    fn random_multiple(&mut self, target: &Prime, least: usize) -> Option<Lattice> {
        let whole = self.explorer.whole();
        // Small primes are in many relations already, so they keep the matrix sparse.
        let small = self.base.len().min(8 + self.base.len() / 4);
        let first = self.random.below(small);
        let start = match &self.base[first] {
            prime if least > 1 && prime.p > 2 && prime.forms.len() == 1 => self
                .small_lattices
                .entry(first)
                .or_insert_with(|| self.explorer.times(&whole, prime).unwrap_or(whole)),
            _ => &whole,
        };
        let mut lattice = if target.p == 2 {
            start.clone()
        } else {
            self.explorer.times(start, target)?
        };
        for _ in 0..12 {
            if lattice.factors.len() >= least && self.explorer.is_round(&lattice) {
                break;
            }
            let reach = if lattice.factors.len() < 3 {
                small
            } else {
                self.base.len()
            };
            let prime = &self.base[self.random.below(reach)];
            if prime.p > 2 && prime.forms.len() == 1 {
                lattice = self.explorer.times(&lattice, prime).unwrap_or(lattice);
            }
        }
        Some(lattice)
    }

    /// Adds a relation that involves this prime, unless that is inert. It fails if the base seems too small.
    pub(crate) fn seek(&mut self, column: usize, workers: &Workers) -> Result<bool> {
        let target = self.base[column].clone();
        // No lattice is made over 2, so elements must fall into such an ideal; but none falls into 2 itself.
        let is_inert = target.forms.len() == self.decomposition.integers.degree();
        for attempt in 0..Self::PATIENCE {
            workers.cancel.check()?;
            let least = 1 + usize::from(self.random.below(4) > 0) + attempt.min(20) / 7;
            let Some(lattice) = self.random_multiple(&target, least) else {
                continue;
            };
            let relation = |(element, quotient): (Element, u64)| {
                let factors = self.smooth_factors(&lattice, quotient).filter(|_| {
                    (is_inert || target.contains(&element)) && !self.seen.contains(&element)
                })?;
                Some((element, self.ideal_of(&element, &factors)?))
            };
            let found = self
                .explorer
                .elements(&lattice, self.tries, self.most)
                .find_map(relation);
            if let Some((element, row)) = found {
                self.push(element, row);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Shows that each prime ideal with a norm from the base's bound up to `end` is equivalent to a product of smaller
    /// ones: some multiple of it by the base holds an element in whose cofactor's norm every prime power is smaller.
    /// Says whether it succeeded.
    pub(crate) fn reach(&mut self, end: u64, workers: &Workers) -> Result<bool> {
        for p in primes().take_while(|&p| p <= end) {
            workers.report("proving", p as f64 / end as f64)?;
            let has_new = p >= self.bound || p.saturating_pow(2) <= end;
            for prime in has_new
                .then(|| self.decomposition.ideals(p, end + 1))
                .into_iter()
                .flatten()
            {
                let shows = |attempt: usize, this: &mut Self| {
                    let Some(lattice) = this.random_multiple(&prime, 1 + attempt.min(2)) else {
                        return false;
                    };
                    let is_smaller = |quotient: u64| {
                        quotient < prime.norm()
                            || factor(quotient)
                                .iter()
                                .all(|&(q, exponent)| q.pow(exponent) < prime.norm())
                    };
                    this.explorer
                        .elements(&lattice, this.tries, this.most)
                        .any(|(_, quotient)| is_smaller(quotient))
                };
                if prime.norm() >= self.bound
                    && !(0..1000 * Self::PATIENCE).any(|attempt| shows(attempt, self))
                {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The basis in Minkowski's space, so finely that every coordinate of a relation is right to `bits` bits.
    fn embedded(&self, bits: usize) -> Result<(Vec<Vec<IBig>>, usize)> {
        // The norm is at least 1, so no conjugate is below the largest to the power 1 − n.
        let integers = self.decomposition.integers;
        let size = |element: &Element| {
            (0..integers.degree())
                .map(|j| {
                    element[j].abs() as f64
                        * integers.places[j].iter().map(|x| x.abs()).sum::<f64>()
                })
                .sum()
        };
        let bits = bits
            + integers.degree()
                * (libm::log2(self.elements.iter().map(size).fold(2.0, f64::max)) as usize + 1)
            + 6;
        Ok((integers.embedded(bits)?, bits))
    }

    /// For each relation, the real places at which it is negative, as bits.
    pub(crate) fn signs(&self) -> Result<impl Fn(usize) -> u8> {
        let (integers, (basis, _)) = (self.decomposition.integers, self.embedded(2)?);
        Ok(move |row: usize| {
            let point = combination(&widened(&self.elements[row], integers.degree()), &basis);
            point[..integers.real_places()]
                .iter()
                .fold(0, |bits, x| bits << 1 | u8::from(*x < IBig::ZERO))
        })
    }
}

impl Logarithmic for Relations<'_> {
    fn rank(&self) -> usize {
        self.decomposition.integers.unit_rank()
    }

    fn logarithms(&self, bits: usize) -> Result<impl Fn(usize) -> Vec<IBig>> {
        let (integers, (basis, scale), table) = (
            self.decomposition.integers,
            self.embedded(bits)?,
            Logarithms::new(bits),
        );
        Ok(move |row: usize| {
            let point = combination(&widened(&self.elements[row], integers.degree()), &basis);
            integers
                .logarithms(&point, scale, &table)
                .take(self.rank())
                .collect()
        })
    }
}
