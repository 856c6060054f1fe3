//! What the group algorithms need from a finite abelian group.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::arith::power::power;

/// A finite abelian group whose elements may have many representations.
///
/// Equality is decided through keys: two representations are of the same element exactly when [`Group::probe`] on one
/// meets a key that [`Group::store`] gives for the other. Where each element has one representation, both give just
/// that. A class of real forms is a cycle, so one walks baby steps along it and the other giant steps.
pub(crate) trait Group {
    type Element: Clone;
    type Key: Hash + Eq;

    fn identity(&self) -> Self::Element;
    fn compose(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    fn inverse(&self, x: &Self::Element) -> Self::Element;
    fn is_identity(&self, x: &Self::Element) -> bool;
    fn store(&self, x: &Self::Element, keep: impl FnMut(Self::Key));
    /// The first answer that `look_up` gives.
    fn probe<T>(&self, x: &Self::Element, look_up: impl FnMut(Self::Key) -> Option<T>)
    -> Option<T>;

    /// x^exponent, from the top bit down.
    #[inline]
    fn power(&self, x: &Self::Element, exponent: u64) -> Self::Element {
        power(x, &exponent, |a, b| self.compose(a, b)).unwrap_or_else(|| self.identity())
    }
}

/// A map from group elements to numbers: the baby steps of a search.
pub(crate) struct Index<G: Group>(FxHashMap<G::Key, u64>);

impl<G: Group> Index<G> {
    pub(crate) fn with_capacity(elements: usize) -> Self {
        Self(FxHashMap::with_capacity_and_hasher(
            elements,
            Default::default(),
        ))
    }

    pub(crate) fn insert(&mut self, group: &G, x: &G::Element, value: u64) {
        group.store(x, |key| {
            self.0.insert(key, value);
        });
    }

    pub(crate) fn get(&self, group: &G, x: &G::Element) -> Option<u64> {
        group.probe(x, |key| self.0.get(&key).copied())
    }
}

/// A product of cyclic groups, for testing the algorithms on known answers.
#[cfg(test)]
pub(crate) struct Product(pub(crate) Vec<u64>);

#[cfg(test)]
impl Product {
    /// Scattered elements without end.
    pub(crate) fn elements(&self) -> impl Iterator<Item = Vec<u64>> {
        // A linear congruential generator with Knuth's multiplier. Its low bits have short periods, and are dropped.
        const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
        let mut state = 1u64;
        std::iter::repeat_with(move || {
            let mut element = Vec::new();
            for n in &self.0 {
                state = state.wrapping_mul(MULTIPLIER).wrapping_add(1);
                element.push((state >> 33) % n);
            }
            element
        })
    }
}

#[cfg(test)]
impl Group for Product {
    type Element = Vec<u64>;
    type Key = Vec<u64>;

    fn identity(&self) -> Vec<u64> {
        vec![0; self.0.len()]
    }

    fn compose(&self, x: &Vec<u64>, y: &Vec<u64>) -> Vec<u64> {
        (0..self.0.len())
            .map(|k| (x[k] + y[k]) % self.0[k])
            .collect()
    }

    fn inverse(&self, x: &Vec<u64>) -> Vec<u64> {
        self.0.iter().zip(x).map(|(n, x)| (n - x) % n).collect()
    }

    fn is_identity(&self, x: &Vec<u64>) -> bool {
        *x == self.identity()
    }

    fn store(&self, x: &Vec<u64>, mut keep: impl FnMut(Vec<u64>)) {
        keep(x.clone());
    }

    fn probe<T>(&self, x: &Vec<u64>, mut look_up: impl FnMut(Vec<u64>) -> Option<T>) -> Option<T> {
        look_up(x.clone())
    }
}
