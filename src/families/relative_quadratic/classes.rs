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

/// The steps from `first` on, up to those of the next owner, are of this class.
struct Owner {
    first: u32,
    class: Class,
}

/// The steps of one cycle, and its class.
struct StoredCycle {
    steps: Range<usize>,
    class: Class,
}

/// A step's a, normalised, and the next b, in 16 bits for each coordinate.
#[inline]
fn step_key(a: Element, b: Element) -> u64 {
    let mut key = 0;
    for part in [a.x, a.y, b.x, b.y] {
        key = key << 16 | u64::from(part as u16);
    }
    key
}

/// A set of normalised elements in a box. All those outside the box share cell 0.
struct Marks {
    reach: u64,
    cells: Vec<bool>,
}

impl Marks {
    /// An empty set, in a box that holds these primes. No coordinate is above √(4N/3), for the norm N.
    fn around(primes: &[Prime]) -> Self {
        let reach = match primes.last() {
            Some(largest) => (largest.norm() as f64 * 4.0 / 3.0).sqrt() as u64 + 1,
            None => 0,
        };
        let cells = vec![false; 1 + ((2 * reach + 1) * (reach + 1)) as usize];
        Self { reach, cells }
    }

    /// The cell of an element, found without a branch.
    #[inline]
    fn cell(&mut self, a: Element) -> &mut bool {
        let column = (a.x + self.reach as i64) as u64;
        let row = a.y as u64;
        let is_inside = (column <= 2 * self.reach) & (row <= self.reach);
        let index = (1 + row * (2 * self.reach + 1)).wrapping_add(column);
        &mut self.cells[usize::from(is_inside) * index as usize]
    }
}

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
    owners: Vec<Owner>,
    by_least_ideal: FxHashMap<[Element; 2], Class>,
    /// The least ideal of each class.
    pub(super) representatives: Vec<Ideal>,
    /// The first is the one that the unit ideal leads to.
    cycles: Vec<StoredCycle>,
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
            .map(|stored| (Cycle(&self.steps[stored.steps.clone()]), stored.class))
    }

    pub(super) fn principal_cycle(&self) -> Cycle<'_> {
        Cycle(&self.steps[self.cycles[0].steps.clone()])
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
            let b = expansion.ideal.b;
            let key = step_key(extension.ring.normalised(a), b);
            match self.seen.entry(key) {
                Entry::Occupied(entry) => break (*entry.get(), Step::new(a, b, q)),
                Entry::Vacant(entry) => entry.insert(self.steps.len() as u32),
            };
            self.steps.push(Step::new(a, b, q));
        };
        let class = if (met as usize) < start {
            let later = self.owners.partition_point(|owner| owner.first <= met);
            self.owners[later - 1].class
        } else {
            self.steps.push(last);
            self.classify_cycle(met as usize..self.steps.len())
        };
        if self.steps.len() > start && self.owners.last().is_none_or(|owner| owner.class != class) {
            self.owners.push(Owner {
                first: start as u32,
                class,
            });
        }
        class
    }

    /// Records a new cycle, and finds its class by the least ideal.
    fn classify_cycle(&mut self, steps: Range<usize>) -> Class {
        let extension = &self.extension;
        let cycle = Cycle(&self.steps[steps.clone()]);
        let vectors = extension.least_vectors(cycle);
        let ideals = vectors.iter().map(|&w| extension.ideal_of(cycle, w));
        let least = ideals
            .min_by_key(|&ideal| extension.name(ideal))
            .unwrap_or(cycle.ideal(0));
        let next_class = self.representatives.len() as Class;
        let name = extension.name(least);
        let class = *self.by_least_ideal.entry(name).or_insert(next_class);
        if class == next_class {
            let a = extension.ring.normalised(least.a);
            self.representatives.push(Ideal { a, b: least.b });
        }
        if self.cycles.is_empty() {
            self.units = vectors;
        }
        self.cycles.push(StoredCycle { steps, class });
        class
    }

    pub(super) fn product(&mut self, x: Class, y: Class) -> Class {
        if x == 0 {
            return y;
        }
        if y == 0 {
            return x;
        }
        let first = self.representatives[x as usize];
        let second = self.representatives[y as usize];
        self.class_of(self.extension.multiply(first, second))
    }

    /// Multiplies every class by a new one, those that arise on the way too, so that the classes form a group again.
    fn close_under(&mut self, new: Class, cancel: &Cancel) -> Result<()> {
        let mut class = 1;
        while class < self.representatives.len() {
            cancel.check()?;
            self.product(class as Class, new);
            class += 1;
        }
        Ok(())
    }

    /// Meets every class, given the primes up to the Gauss bound, and returns classes that generate the group.
    ///
    /// The classes met always form a group. So a prime that is the norm of an ideal already seen adds nothing.
    pub(super) fn complete(&mut self, primes: &[Prime], cancel: &Cancel) -> Result<Vec<Class>> {
        let ring = self.extension.ring;
        let mut norms = Marks::around(primes);
        let mut marked = 0;
        let mut generators = Vec::new();
        for (index, prime) in primes.iter().enumerate() {
            if index % 1024 == 1023 {
                cancel.check()?;
            }
            for step in &self.steps[marked..] {
                *norms.cell(ring.normalised(step.a())) = true;
            }
            marked = self.steps.len();
            if *norms.cell(prime.pi) {
                continue;
            }
            let Some(ideal) = self.extension.prime_ideal(prime) else {
                continue;
            };
            let known = self.representatives.len() as Class;
            let class = self.class_of(ideal);
            if class >= known {
                generators.push(class);
                self.close_under(class, cancel)?;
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
        let ideal = self.0.borrow().representatives[*x as usize];
        self.0.borrow_mut().class_of(ideal.conjugate())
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
