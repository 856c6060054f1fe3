//! A basis of a growing subgroup of an abelian p-group.
//!
//! A new element is tested against the basis in the socle, the subgroup of exponent p, where BSGS finds logarithms.

use smallvec::SmallVec;

use super::group::{Group, Index};

/// An element of order p^exponent > 1, and its power of order p.
#[derive(Clone)]
pub(super) struct BasisElement<E> {
    pub(super) element: E,
    pub(super) exponent: u32,
    socle: E,
}

/// A p-group given as a direct sum of cyclic groups.
///
/// Elements generate a direct sum exactly when their powers of order p are independent over F_p. That is kept true,
/// so [`Sylow::order`] is the order of a subgroup that really exists, and no relation matrix is needed.
pub(super) struct Sylow<G: Group> {
    pub(super) p: u64,
    pub(super) basis: SmallVec<[BasisElement<G::Element>; 2]>,
    /// Made when first needed, and dropped when the basis changes.
    socle: Option<Socle<G>>,
}

impl<G: Group> Sylow<G> {
    pub(super) fn trivial(p: u64) -> Self {
        Self {
            p,
            basis: SmallVec::new(),
            socle: None,
        }
    }

    pub(super) fn order(&self) -> u64 {
        self.p.pow(self.basis.iter().map(|b| b.exponent).sum())
    }

    /// Enlarges the subgroup by x, whose order divides p^bound.
    ///
    /// Each round either lowers the order of x by dividing by basis elements, or trades x for a basis element of
    /// lower order. Neither changes what the basis and x generate together.
    pub(super) fn add(&mut self, group: &G, mut x: G::Element, mut bound: u32) {
        while let Some(new) = self.measure(group, x, bound) {
            let Some(coordinates) = self.coordinates(group, &new.socle) else {
                self.basis.push(new);
                self.socle = None;
                return;
            };
            let involved = (0..self.basis.len()).filter(|&i| coordinates[i] != 0);
            let smallest = involved.min_by_key(|&i| self.basis[i].exponent);
            if let Some(i) = smallest
                && self.basis[i].exponent < new.exponent
            {
                let old = std::mem::replace(&mut self.basis[i], new);
                self.socle = None;
                x = old.element;
                bound = old.exponent;
            } else {
                bound = new.exponent - 1;
                x = self.lowered(group, new, &coordinates);
            }
        }
    }

    /// Divides an element by the product of basis elements that has the same power of order p. That lowers its order.
    fn lowered(&self, group: &G, x: BasisElement<G::Element>, coordinates: &[u64]) -> G::Element {
        let mut quotient = x.element;
        for (b, &coordinate) in self.basis.iter().zip(coordinates) {
            if coordinate != 0 {
                let exponent = coordinate * self.p.pow(b.exponent - x.exponent);
                let divisor = group.power(&b.element, exponent);
                quotient = group.compose(&quotient, &group.inverse(&divisor));
            }
        }
        quotient
    }

    /// Finds the order of x, which divides p^bound. Gives nothing for the identity.
    fn measure(&self, group: &G, x: G::Element, bound: u32) -> Option<BasisElement<G::Element>> {
        if bound == 0 || group.is_identity(&x) {
            return None;
        }
        let mut socle = x.clone();
        let mut exponent = 1;
        while exponent < bound {
            let next = group.power(&socle, self.p);
            if group.is_identity(&next) {
                break;
            }
            socle = next;
            exponent += 1;
        }
        Some(BasisElement {
            element: x,
            exponent,
            socle,
        })
    }

    /// The coordinates of an element of order p in the basis's own elements of order p, if it is in their span.
    fn coordinates(&mut self, group: &G, x: &G::Element) -> Option<SmallVec<[u64; 8]>> {
        if self.basis.is_empty() {
            return None;
        }
        let socle = self
            .socle
            .get_or_insert_with(|| Socle::new(group, self.p, &self.basis));
        let mut number = socle.logarithm(group, x)?;
        let mut digits = SmallVec::new();
        for _ in 0..self.basis.len() {
            digits.push(number % self.p);
            number /= self.p;
        }
        Some(digits)
    }
}

/// An element of the socle with the number of a vector.
#[derive(Clone)]
struct Numbered<E> {
    element: E,
    number: u64,
}

/// Baby steps and giant steps for logarithms in (Z/p)^rank. A vector is numbered by its digits in base p, and is one
/// giant plus one baby with no carry between them.
struct Socle<G: Group> {
    babies: Index<G>,
    /// The inverse of each giant, and the giant's number.
    giants: Vec<Numbered<G::Element>>,
}

impl<G: Group> Socle<G> {
    fn new(group: &G, p: u64, basis: &[BasisElement<G::Element>]) -> Self {
        let mut babies = vec![Numbered {
            element: group.identity(),
            number: 0,
        }];
        let mut giants = babies.clone();
        for (i, b) in basis.iter().enumerate() {
            // The babies take the multiples below `cut` of this direction, and the giants the multiples of `cut`.
            let cut = match (2 * i + 1).cmp(&basis.len()) {
                std::cmp::Ordering::Less => p,
                std::cmp::Ordering::Equal => p.isqrt() + 1,
                std::cmp::Ordering::Greater => 1,
            };
            let weight = p.pow(i as u32);
            extend(group, &mut babies, &b.socle, weight, cut);
            if cut < p {
                let step = group.inverse(&group.power(&b.socle, cut));
                extend(group, &mut giants, &step, weight * cut, p.div_ceil(cut));
            }
        }
        let mut index = Index::with_capacity(babies.len());
        for baby in &babies {
            index.insert(group, &baby.element, baby.number);
        }
        Self {
            babies: index,
            giants,
        }
    }

    /// The number of x, if it is in the span.
    fn logarithm(&self, group: &G, x: &G::Element) -> Option<u64> {
        // The first giant that matches has the least multiple of `cut`, so baby and giant sum to less than p there.
        for giant in &self.giants {
            let quotient = group.compose(x, &giant.element);
            if let Some(baby) = self.babies.get(group, &quotient) {
                return Some(giant.number + baby);
            }
        }
        None
    }
}

/// Multiplies a list of numbered elements by each of step^0, …, step^(count − 1).
fn extend<G: Group>(
    group: &G,
    list: &mut Vec<Numbered<G::Element>>,
    step: &G::Element,
    weight: u64,
    count: u64,
) {
    for i in 0..list.len() * (count as usize - 1) {
        let element = group.compose(&list[i].element, step);
        let number = list[i].number + weight;
        list.push(Numbered { element, number });
    }
}
