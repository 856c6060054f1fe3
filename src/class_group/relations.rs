//! Buchmann's relations: numbers whose ideals factor over the factor base, with their signs and logarithms.

use std::sync::Arc;

use dashu_int::IBig;
use rustc_hash::FxHashSet;

use super::embedding::Embedding;
use super::factor_base::FactorBase;
use super::multiples::Multiples;
use super::partials::Partials;
use crate::algebra::groups::relations::{Logarithmic, Row};
use crate::algebra::matrices::linear::Vector;
use crate::arith::logarithm::Logarithms;
use crate::arith::random::Random;
use crate::ring::integers::Integers;
use crate::ring::prime::{Decomposition, Element, Prime};
use crate::runtime::Result;

/// The number of a relation.
pub(super) struct Quotient {
    pub(super) numerator: Element,
    pub(super) denominator: Option<Element>,
}

impl Quotient {
    pub(super) fn whole(numerator: Element) -> Self {
        Self {
            numerator,
            denominator: None,
        }
    }

    fn elements(&self) -> impl Iterator<Item = &Element> {
        std::iter::once(&self.numerator).chain(&self.denominator)
    }
}

/// A hash that does not depend on the sign. A collision only loses a relation.
fn fingerprint_of_element(element: &[i64]) -> u64 {
    let step = |hash: i64, &x: &i64| hash.wrapping_add(x).wrapping_mul(0x2545_f491_4f6c_dd1d);
    element.iter().fold(0, step).unsigned_abs()
}

/// A hash that does not depend on the order of the entries.
fn fingerprint_of_row(row: &Row) -> u64 {
    let term = |&(column, exponent): &(u32, i32)| {
        Random::seeded(column.into())
            .word()
            .wrapping_mul(exponent as u64)
    };
    row.iter().map(term).fold(0, u64::wrapping_add)
}

pub(crate) struct Relations {
    pub(super) decomposition: Arc<Decomposition>,
    pub(super) base: FactorBase,
    /// The number of each relation.
    pub(super) numbers: Vec<Quotient>,
    /// How many of them, at the start, are the roots of unity. They generate them all.
    pub(super) roots_of_unity: usize,
    /// The ideal of each number, on the base.
    pub(super) rows: Vec<Row>,
    pub(super) multiples: Multiples,
    pub(super) partials: Partials,
    pub(super) random: Random,
    /// The fingerprints of the numerators.
    seen: FxHashSet<u64>,
    /// The fingerprints of the rows.
    seen_ideals: FxHashSet<u64>,
}

impl Relations {
    /// A search that begins again on the same base counts its `restarts`, and so makes other random choices.
    pub(super) fn new(decomposition: &Arc<Decomposition>, bound: u64, restarts: usize) -> Self {
        let base = FactorBase::new(decomposition, bound);
        let room = 2 * base.primes.len();
        let mut relations = Self {
            decomposition: Arc::clone(decomposition),
            multiples: Multiples::new(&decomposition.integers, base.primes.len()),
            base,
            numbers: Vec::with_capacity(room),
            roots_of_unity: 0,
            rows: Vec::with_capacity(room),
            partials: Partials::default(),
            random: Random::seeded(restarts as u64),
            seen: FxHashSet::with_capacity_and_hasher(room, Default::default()),
            seen_ideals: FxHashSet::default(),
        };
        relations.add_free_relations();
        relations
    }

    pub(super) fn integers(&self) -> &Integers {
        &self.decomposition.integers
    }

    fn rational(&self, value: i64) -> Element {
        let mut element = Element::from_elem(0, self.integers().degree());
        element[0] = value;
        element
    }

    /// The roots of unity and the rational primes cost nothing.
    fn add_free_relations(&mut self) {
        let mut torsion = self.multiples.explorer.roots_of_unity();
        torsion.push(self.rational(-1));
        self.roots_of_unity = torsion.len();
        for element in torsion {
            self.push(Quotient::whole(element), Row::new());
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
            self.push(Quotient::whole(element), row);
        }
    }

    pub(super) fn push(&mut self, number: Quotient, row: Row) {
        self.seen.insert(fingerprint_of_element(&number.numerator));
        if self.base.is_long() {
            self.seen_ideals.insert(fingerprint_of_row(&row));
        }
        self.numbers.push(number);
        self.rows.push(row);
    }

    pub(super) fn has_seen(&self, element: &[i64]) -> bool {
        self.seen.contains(&fingerprint_of_element(element))
    }

    /// Whether a long base seems to have a relation with this ideal. Short units would else give the same one many times.
    pub(super) fn has_ideal(&self, row: &Row) -> bool {
        self.base.is_long() && self.seen_ideals.contains(&fingerprint_of_row(row))
    }

    fn embedding(&self, bits: usize) -> Embedding {
        let elements = self.numbers.iter().flat_map(Quotient::elements);
        Embedding::new(self.integers(), elements.map(|element| &element[..]), bits)
    }

    /// For each relation, the real places at which it is negative, as bits.
    pub(super) fn signs(&self) -> impl Fn(usize) -> u64 {
        let real_places = self.integers().real_places();
        let embedding = self.embedding(2);
        move |row: usize| {
            let mut bits = 0;
            for element in self.numbers[row].elements() {
                for place in 0..real_places {
                    bits ^= u64::from(embedding.coordinate(element, place) < IBig::ZERO) << place;
                }
            }
            bits
        }
    }

    /// Gives, for a relation, its number's logarithms at so many places, times 2^bits and within 16.
    pub(super) fn logarithms_at(&self, places: usize, bits: usize) -> impl Fn(usize) -> Vector {
        let embedding = self.embedding(bits);
        let table = Logarithms::new(bits);
        let of_element = move |element: &Element| {
            let coordinate = |coordinate: usize| embedding.coordinate(element, coordinate);
            let at = |place: usize| {
                self.integers()
                    .logarithm(place, coordinate, embedding.bits, &table)
            };
            (0..places).map(at).collect::<Vector>()
        };
        move |row: usize| {
            let number = &self.numbers[row];
            let mut logarithms = of_element(&number.numerator);
            for (x, y) in logarithms
                .iter_mut()
                .zip(number.denominator.iter().flat_map(&of_element))
            {
                *x -= y;
            }
            logarithms
        }
    }
}

impl Logarithmic for Relations {
    fn rank(&self) -> usize {
        self.integers().unit_rank()
    }

    /// In degree up to 64 a unit of infinite order has a conjugate above 2^(1/256) in size (Dimitrov 2019). If that is at
    /// the last place, one of the other 63 logarithms is still above 2^−16 in size.
    fn zero_bits(&self) -> usize {
        if self.integers().degree() <= 4 { 6 } else { 18 }
    }

    fn logarithms(&self, bits: usize) -> Result<impl Fn(usize) -> Vec<IBig>> {
        Ok(self.logarithms_at(self.rank(), bits))
    }
}
