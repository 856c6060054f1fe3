//! Buchmann's relations: short elements of random ideals that factor over the factor base.

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::factor_base::FactorBase;
use super::short::{Explorer, Lattice};
use crate::algebra::groups::relations::{Logarithmic, Row};
use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::linear::Vector;
use crate::arith::factor::factor;
use crate::arith::logarithm::Logarithms;
use crate::arith::primes::primes;
use crate::arith::random::Random;
use crate::ring::integers::Integers;
use crate::ring::prime::{Decomposition, Element, Prime, widened};
use crate::runtime::{Result, Workers};

/// Ideals tried for one relation before the base is taken to be too small.
const IDEALS_FOR_A_RELATION: usize = 100;

/// The most primes drawn for one random ideal.
const MOST_DRAWS: usize = 12;

pub(crate) struct Relations<'a> {
    pub(super) decomposition: &'a Decomposition<'a>,
    pub(super) base: FactorBase,
    /// The element of each relation. The roots of unity come first.
    pub(super) elements: Vec<Element>,
    /// The ideal of each element, on the base.
    pub(super) rows: Vec<Row>,
    explorer: Explorer<'a>,
    whole: Lattice,
    seen: FxHashSet<Element>,
    random: Random,
    /// The reduced bases of the small primes that have been used.
    small_lattices: FxHashMap<usize, Lattice>,
}

impl<'a> Relations<'a> {
    /// A search that begins again on the same base counts its `restarts`, and so makes other random choices.
    pub(super) fn new(decomposition: &'a Decomposition<'a>, bound: u64, restarts: usize) -> Self {
        let mut random = Random::default();
        for _ in 0..restarts {
            random.below(2);
        }
        let explorer = Explorer::new(decomposition.integers);
        let mut relations = Self {
            decomposition,
            base: FactorBase::new(decomposition, bound),
            elements: Vec::new(),
            rows: Vec::new(),
            whole: explorer.whole(),
            explorer,
            seen: FxHashSet::default(),
            random,
            small_lattices: FxHashMap::default(),
        };
        relations.add_free_relations();
        relations
    }

    fn integers(&self) -> &'a Integers {
        self.decomposition.integers
    }

    fn rational(&self, value: i64) -> Element {
        let mut element = Element::from_elem(0, self.integers().degree());
        element[0] = value;
        element
    }

    /// The roots of unity and the rational primes cost nothing.
    fn add_free_relations(&mut self) {
        let mut torsion = self.explorer.roots_of_unity();
        torsion.push(self.rational(-1));
        for element in torsion {
            self.push(element, Row::new());
        }

        let n = self.integers().degree();
        let mut found = Vec::new();
        for ideals in self.base.by_rational_prime() {
            let p = ideals[0].p;
            let degrees: usize = ideals.iter().map(Prime::degree).sum();
            if degrees < n && !self.decomposition.is_ramified(p) {
                continue;
            }
            let element = self.rational(p as i64);
            if let Some(row) =
                self.base
                    .ideal_of(&self.integers().algebra, &element, &[(p, n as u32)])
            {
                found.push((element, row));
            }
        }
        for (element, row) in found {
            self.push(element, row);
        }
    }

    fn push(&mut self, element: Element, row: Row) {
        self.seen.insert(element.iter().map(|x| -x).collect());
        self.seen.insert(element.clone());
        self.elements.push(element);
        self.rows.push(row);
    }

    /// A random product of primes of the base, and of the target: with `least` primes, or more if it is not yet round.
    fn random_multiple(&mut self, target: &Prime, least: usize) -> Option<Lattice> {
        let primes = &self.base.primes;
        let whole = &self.whole;
        // Small primes are in many relations already, so they keep the matrix sparse.
        let small = primes.len().min(8 + primes.len() / 4);
        let first = self.random.below(small);
        let start = if least > 1 && self.explorer.varies_by(&primes[first]) {
            let reduce = || {
                self.explorer
                    .times(whole, &primes[first])
                    .unwrap_or_else(|| whole.clone())
            };
            self.small_lattices.entry(first).or_insert_with(reduce)
        } else {
            whole
        };
        let mut lattice = if !self.explorer.takes(target) {
            start.clone()
        } else {
            self.explorer.times(start, target)?
        };
        for _ in 0..MOST_DRAWS {
            if lattice.factors().len() >= least && lattice.is_round() {
                break;
            }
            let reach = if lattice.factors().len() < 3 {
                small
            } else {
                primes.len()
            };
            let prime = &primes[self.random.below(reach)];
            if self.explorer.varies_by(prime) {
                lattice = self.explorer.times(&lattice, prime).unwrap_or(lattice);
            }
        }
        Some(lattice)
    }

    /// A new smooth element of a lattice, with its ideal. It must lie in the target, unless that is inert.
    fn relation_in(&self, lattice: &Lattice, target: &Prime) -> Option<(Element, Row)> {
        // The kernel makes no lattice over 2, so elements must fall into such an ideal; but none falls into 2 itself.
        let is_inert = target.degree() == self.integers().degree();
        self.explorer.find(lattice, |element, cofactor_norm| {
            let factors = self.base.smooth_factors(lattice.factors(), cofactor_norm)?;
            if !(is_inert || target.contains(element)) || self.seen.contains(element) {
                return None;
            }
            let row = self
                .base
                .ideal_of(&self.integers().algebra, element, &factors)?;
            Some((element.into(), row))
        })
    }

    /// Adds a relation that involves this prime, unless that is inert. It fails if the base seems too small.
    pub(super) fn seek(&mut self, column: usize, workers: &Workers) -> Result<bool> {
        let target = self.base.primes[column].clone();
        for attempt in 0..IDEALS_FOR_A_RELATION {
            workers.cancel.check()?;
            // Three ideals in four have a second prime, and they get up to two more as attempts fail.
            let has_second = self.random.below(4) > 0;
            let least = 1 + usize::from(has_second) + attempt.min(20) / 7;
            let Some(lattice) = self.random_multiple(&target, least) else {
                continue;
            };
            if let Some((element, row)) = self.relation_in(&lattice, &target) {
                self.push(element, row);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a prime ideal is shown to be equivalent to a product of smaller ones.
    ///
    /// That is so if a multiple of it by the base holds an element in whose cofactor's norm every prime power is smaller.
    fn descends(&mut self, prime: &Prime, tries: usize) -> bool {
        let norm = prime.norm();
        let is_smaller = |cofactor_norm: u64| {
            cofactor_norm < norm
                || factor(cofactor_norm)
                    .iter()
                    .all(|&(q, exponent)| q.pow(exponent) < norm)
        };
        for attempt in 0..tries {
            let Some(lattice) = self.random_multiple(prime, 1 + attempt.min(2)) else {
                continue;
            };
            if self
                .explorer
                .find(&lattice, |_, norm| is_smaller(norm).then_some(()))
                .is_some()
            {
                return true;
            }
        }
        false
    }

    /// Whether the base is shown to generate every prime ideal with a norm up to `end`, with so many ideals tried for each.
    pub(super) fn reach(&mut self, end: u64, tries: usize, workers: &Workers) -> Result<bool> {
        let bound = self.base.bound;
        for p in primes().take_while(|&p| p <= end) {
            workers.report("proving", p as f64 / end as f64)?;
            let has_new_ideals = p >= bound || p.saturating_pow(2) <= end;
            if !has_new_ideals {
                continue;
            }
            for prime in self.decomposition.ideals(p, end + 1) {
                if prime.norm() >= bound && !self.descends(&prime, tries) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The elements in Minkowski's space, so finely that every coordinate is right to `bits` bits.
    fn embedding(&self, bits: usize) -> Embedding<'_> {
        let integers = self.integers();
        let n = integers.degree();
        let mut largest = 2.0f64;
        for element in &self.elements {
            let term = |j: usize| {
                element[j].abs() as f64 * integers.points[j].iter().map(|x| x.abs()).sum::<f64>()
            };
            largest = largest.max((0..n).map(term).sum());
        }
        // The norm is at least 1, so no conjugate is below the largest to the power 1 − n.
        let bits = bits + n * (libm::log2(largest) as usize + 1) + 6;
        Embedding {
            elements: &self.elements,
            basis: integers.embedded(bits),
            bits,
        }
    }

    /// For each relation, the real places at which it is negative, as bits.
    pub(super) fn signs(&self) -> impl Fn(usize) -> u64 {
        let real_places = self.integers().real_places();
        let embedding = self.embedding(2);
        move |row: usize| {
            let mut bits = 0;
            for x in &embedding.point(row)[..real_places] {
                bits = bits << 1 | u64::from(*x < IBig::ZERO);
            }
            bits
        }
    }
}

/// The relations' elements, with the basis in Minkowski's space times 2^bits.
struct Embedding<'a> {
    elements: &'a [Element],
    basis: Vec<Vector>,
    bits: usize,
}

impl Embedding<'_> {
    fn point(&self, row: usize) -> Vector {
        combination(&widened(&self.elements[row]), &self.basis)
    }
}

impl Logarithmic for Relations<'_> {
    fn rank(&self) -> usize {
        self.integers().unit_rank()
    }

    /// In degree up to 64 a unit of infinite order has a conjugate above 2^(1/256) in size (Dimitrov 2019). If that is at
    /// the last place, one of the other 63 logarithms is still above 2^−16 in size.
    fn zero_bits(&self) -> usize {
        if self.integers().degree() <= 4 { 6 } else { 18 }
    }

    fn logarithms(&self, bits: usize) -> Result<impl Fn(usize) -> Vec<IBig>> {
        let embedding = self.embedding(bits);
        let table = Logarithms::new(bits);
        Ok(move |row: usize| {
            let point = embedding.point(row);
            let logarithms = self.integers().logarithms(&point, embedding.bits, &table);
            logarithms.take(self.rank()).collect()
        })
    }
}
