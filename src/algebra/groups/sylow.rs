//! A basis of a growing subgroup of an abelian p-group.

use smallvec::SmallVec;

use super::group::{Group, Index};

/// An element of order p^exponent > 1, and its power of order p.
#[derive(Clone)]
pub(crate) struct BasisElement<E> {
    pub(crate) element: E,
    pub(crate) exponent: u32,
    socle: E,
}

/// A p-group given as a direct sum of cyclic groups.
///
/// Elements generate a direct sum exactly when their powers of order p are independent over F_p. That is kept true,
/// so [`Sylow::order`] is the order of a subgroup that really exists, and no relation matrix is needed.
pub(crate) struct Sylow<G: Group> {
    pub(crate) p: u64,
    pub(crate) basis: SmallVec<[BasisElement<G::Element>; 2]>,
    /// Made when first needed, and dropped when the basis changes.
    socle: Option<Socle<G>>,
}

impl<G: Group> Sylow<G> {
    pub(crate) fn trivial(p: u64) -> Self {
        Self {
            p,
            basis: SmallVec::new(),
            socle: None,
        }
    }

    pub(crate) fn order(&self) -> u64 {
        self.p.pow(self.basis.iter().map(|b| b.exponent).sum())
    }

    /// Enlarges the subgroup by x, whose order divides p^bound.
    ///
    /// Each round either lowers the order of x by dividing by basis elements, or trades x for a basis element of
    /// lower order. Neither changes what the basis and x generate together.
    pub(crate) fn add(&mut self, group: &G, mut x: G::Element, mut bound: u32) {
        while let Some(new) = self.measure(group, x, bound) {
            let Some(coordinates) = self.coordinates(group, &new.socle) else {
                self.basis.push(new);
                self.socle = None;
                return;
            };
            let involved = || (0..self.basis.len()).filter(|&i| coordinates[i] != 0);
            match involved()
                .min_by_key(|&i| self.basis[i].exponent)
                .filter(|&i| self.basis[i].exponent < new.exponent)
            {
                Some(smaller) => {
                    let old = std::mem::replace(&mut self.basis[smaller], new);
                    self.socle = None;
                    (x, bound) = (old.element, old.exponent);
                }
                None => {
                    bound = new.exponent - 1;
                    x = involved().fold(new.element, |x, i| {
                        let b = &self.basis[i];
                        let exponent = coordinates[i] * self.p.pow(b.exponent - new.exponent);
                        group.compose(&x, &group.inverse(&group.power(&b.element, exponent)))
                    });
                }
            }
        }
    }

    /// Finds the order of x, which divides p^bound. Gives nothing for the identity.
    fn measure(&self, group: &G, x: G::Element, bound: u32) -> Option<BasisElement<G::Element>> {
        if bound == 0 || group.is_identity(&x) {
            return None;
        }
        let (mut socle, mut exponent) = (x.clone(), 1);
        while exponent < bound {
            let next = group.power(&socle, self.p);
            if group.is_identity(&next) {
                break;
            }
            (socle, exponent) = (next, exponent + 1);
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
        let mut number = socle.giants.iter().find_map(|(giant, high)| {
            Some(high + socle.babies.get(group, &group.compose(x, giant))?)
        })?;
        let digit = |_| {
            let digit = number % self.p;
            number /= self.p;
            digit
        };
        Some(self.basis.iter().map(digit).collect())
    }
}

/// Baby steps and giant steps for logarithms in (Z/p)^rank. A vector is numbered by its digits in base p, and is one
/// giant plus one baby with no carry between them.
struct Socle<G: Group> {
    babies: Index<G>,
    /// The inverse of each giant, and the giant's number.
    giants: Vec<(G::Element, u64)>,
}

impl<G: Group> Socle<G> {
    fn new(group: &G, p: u64, basis: &[BasisElement<G::Element>]) -> Self {
        let mut babies = vec![(group.identity(), 0)];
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
        // The first giant that matches has the least multiple of `cut`, so baby and giant sum to less than p there.
        let mut index = Index::with_capacity(babies.len());
        babies
            .iter()
            .for_each(|(baby, number)| index.insert(group, baby, *number));
        Self {
            babies: index,
            giants,
        }
    }
}

/// Multiplies a list of numbered elements by each of step^0, …, step^(count − 1).
fn extend<G: Group>(
    group: &G,
    list: &mut Vec<(G::Element, u64)>,
    step: &G::Element,
    weight: u64,
    count: u64,
) {
    for i in 0..list.len() * (count as usize - 1) {
        list.push((group.compose(&list[i].0, step), list[i].1 + weight));
    }
}
