//! The ideal classes of one field, numbered as they are met, with a complete test of equivalence.

use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::extension::{Extension, Ideal};
use super::least::{Cycle, Step, Vector};
use super::prime::Prime;
use super::ring::Element;
use crate::algebra::groups::group::Group;
use crate::runtime::{Cancel, Result};

/// The number of a class. The principal class is 0.
pub(super) type Class = u32;

/// Every reduced ideal seen so far, and its class.
///
/// An ideal is expanded until it meets one seen before. If that closes a new cycle, the least ideal of its class, which
/// does not depend on the cycle, says whether the class is new.
pub(super) struct Classes {
    pub(super) extension: Extension,
    reduced_bound: i64,
    steps: Vec<Step>,
    /// From a, up to units, and the next b, to the index of that step.
    seen: FxHashMap<u64, u32>,
    /// Where each expansion's steps begin, and their class.
    owners: Vec<(u32, Class)>,
    by_least_ideal: FxHashMap<[Element; 2], Class>,
    /// The least ideal of each class.
    pub(super) representatives: Vec<Ideal>,
    /// The steps of each cycle, and its class. The first is the one that the unit ideal leads to.
    cycles: Vec<(Range<usize>, Class)>,
    /// The vectors of norm 1 on that first cycle.
    pub(super) units: Vec<Vector>,
}

impl Classes {
    /// Walks the principal cycle.
    pub(super) fn new(extension: Extension) -> Self {
        // All cycles together have about |δ|/6 steps over Q(i), and twice that over Q(√−11).
        let expected = (extension.size * extension.ring.covering_norm() / 2.0) as usize;
        let mut classes = Self {
            extension,
            reduced_bound: extension.reduced_bound(),
            steps: Vec::with_capacity(expected),
            seen: FxHashMap::with_capacity_and_hasher(expected, Default::default()),
            owners: Vec::new(),
            by_least_ideal: FxHashMap::default(),
            representatives: Vec::new(),
            cycles: Vec::new(),
            units: Vec::new(),
        };
        classes.class_of(extension.unit_ideal());
        classes
    }

    pub(super) fn cycles(&self) -> impl Iterator<Item = (Cycle<'_>, Class)> {
        self.cycles
            .iter()
            .map(|(range, class)| (Cycle(&self.steps[range.clone()]), *class))
    }

    pub(super) fn principal_cycle(&self) -> Cycle<'_> {
        Cycle(&self.steps[self.cycles[0].0.clone()])
    }

    pub(super) fn class_of(&mut self, ideal: Ideal) -> Class {
        let extension = self.extension;
        let mut expansion = extension.expand(ideal);
        while extension.ring.norm(expansion.ideal.a) > self.reduced_bound {
            extension.step(&mut expansion);
        }
        let start = self.steps.len();
        let (met, last) = loop {
            let a = expansion.ideal.a;
            let q = extension.step(&mut expansion);
            let (normal, b) = (extension.ring.normalised(a), expansion.ideal.b);
            let key = [normal.x, normal.y, b.x, b.y]
                .iter()
                .fold(0, |key, &part| key << 16 | u64::from(part as u16));
            match self.seen.entry(key) {
                Entry::Occupied(entry) => break (*entry.get(), Step::new(a, b, q)),
                Entry::Vacant(entry) => entry.insert(self.steps.len() as u32),
            };
            self.steps.push(Step::new(a, b, q));
        };
        let class = if (met as usize) < start {
            self.owners[self.owners.partition_point(|&(first, _)| first <= met) - 1].1
        } else {
            self.steps.push(last);
            self.classify_cycle(met as usize..self.steps.len())
        };
        if self.steps.len() > start && self.owners.last().is_none_or(|&(_, owner)| owner != class) {
            self.owners.push((start as u32, class));
        }
        class
    }

    fn classify_cycle(&mut self, range: Range<usize>) -> Class {
        let (extension, cycle) = (&self.extension, Cycle(&self.steps[range.clone()]));
        let vectors = extension.least_vectors(cycle);
        let ideals = vectors.iter().map(|&w| extension.ideal_of(cycle, w));
        let least = ideals
            .min_by_key(|&ideal| extension.name(ideal))
            .unwrap_or(cycle.ideal(0));
        let class = *self
            .by_least_ideal
            .entry(extension.name(least))
            .or_insert_with(|| {
                self.representatives.push(Ideal {
                    a: extension.ring.normalised(least.a),
                    b: least.b,
                });
                self.representatives.len() as Class - 1
            });
        if self.cycles.is_empty() {
            self.units = vectors;
        }
        self.cycles.push((range, class));
        class
    }

    pub(super) fn product(&mut self, x: Class, y: Class) -> Class {
        match (x, y) {
            (0, other) | (other, 0) => other,
            _ => self.class_of(self.extension.multiply(
                self.representatives[x as usize],
                self.representatives[y as usize],
            )),
        }
    }

    /// Meets every class, given the primes up to the Gauss bound, and returns classes that generate the group.
    ///
    /// The classes met always form a group. So a prime that is the norm of an ideal already seen adds nothing.
    pub(super) fn complete(&mut self, primes: &[Prime], cancel: &Cancel) -> Result<Vec<Class>> {
        let ring = self.extension.ring;
        // A bit for each normalised element in a box that holds the primes.
        let reach = primes.last().map_or(0, |prime| {
            (prime.norm() as f64 * 4.0 / 3.0).sqrt() as u64 + 1
        });
        let cell = |a: Element| {
            let column = (a.x + reach as i64) as u64;
            ((column <= 2 * reach) & (a.y as u64 <= reach)) as usize
                * (1 + a.y as u64 * (2 * reach + 1)).wrapping_add(column) as usize
        };
        let mut is_norm = vec![false; 1 + ((2 * reach + 1) * (reach + 1)) as usize];
        let (mut marked, mut generators) = (0, Vec::new());
        for (index, prime) in primes.iter().enumerate() {
            if index % 1024 == 1023 {
                cancel.check()?;
            }
            self.steps[marked..]
                .iter()
                .for_each(|step| is_norm[cell(ring.normalised(step.a()))] = true);
            marked = self.steps.len();
            if is_norm[cell(prime.pi)] {
                continue;
            }
            let known = self.representatives.len() as Class;
            let Some(new) = self
                .extension
                .prime_ideal(prime)
                .map(|ideal| self.class_of(ideal))
                .filter(|&class| class >= known)
            else {
                continue;
            };
            generators.push(new);
            let mut class = 1;
            while class < self.representatives.len() {
                cancel.check()?;
                self.product(class as Class, new);
                class += 1;
            }
        }
        Ok(generators)
    }
}

/// The classes as a group. Looking a product up may store more ideals.
pub(super) struct ClassGroup(pub(super) RefCell<Classes>);

impl Group for ClassGroup {
    type Element = Class;
    type Key = Class;

    fn identity(&self) -> Class {
        0
    }

    fn compose(&self, x: &Class, y: &Class) -> Class {
        self.0.borrow_mut().product(*x, *y)
    }

    /// The base has class number 1, so the conjugate ideal is in the inverse class.
    fn inverse(&self, x: &Class) -> Class {
        let Ideal { a, b } = self.0.borrow().representatives[*x as usize];
        self.0.borrow_mut().class_of(Ideal { a, b: -b })
    }

    fn is_identity(&self, x: &Class) -> bool {
        *x == 0
    }

    fn store(&self, x: &Class, mut keep: impl FnMut(Class)) {
        keep(*x);
    }

    fn probe<T>(&self, x: &Class, mut look_up: impl FnMut(Class) -> Option<T>) -> Option<T> {
        look_up(*x)
    }
}
