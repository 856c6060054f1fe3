//! A basis of a group of any size, from a guess at its exponent and an upper bound on its order.
//!
//! The guess only guides the search. What is found is a subgroup that really exists, and one of more than half the bound is the
//! whole group.

use std::collections::BTreeMap;

use dashu_int::UBig;

use super::group::Group;
use super::sylow::Sylow;
use crate::arith::big_factor::factor_into_primes;
use crate::arith::factor::factor;
use crate::arith::power::power;
use crate::runtime::{Result, Workers};

/// The guess may lack a factor up to this.
const MOST_LACKING: u64 = 4096;

/// Logarithms are taken in a p-group only while its order and its exponent are below this.
const MOST_SYLOW: u64 = 1 << 28;

/// The orders of the cyclic factors, each dividing the next, with their generators.
pub(crate) type Basis<E> = Vec<(UBig, E)>;

/// What the subgroup has at one prime.
enum Part<G: Group> {
    Small(Sylow<G>),
    /// An element of order p, if one has been seen.
    Large(Option<G::Element>),
}

/// A subgroup, by its parts.
struct Subgroup<'a, G: Group> {
    group: &'a G,
    /// For each prime of the guess, its exponent there and the part.
    parts: BTreeMap<UBig, (u32, Part<G>)>,
    guess: UBig,
}

impl<G: Group> Subgroup<'_, G> {
    fn power(&self, x: &G::Element, exponent: &UBig) -> G::Element {
        power(x, exponent, |a, b| self.group.compose(a, b)).unwrap_or_else(|| self.group.identity())
    }

    fn multiply_guess(&mut self, p: UBig, exponent: u32) {
        self.guess *= p.pow(exponent as usize);
        let trivial = match u64::try_from(&p) {
            Ok(word) if word < MOST_SYLOW => Part::Small(Sylow::trivial(word)),
            _ => Part::Large(None),
        };
        self.parts.entry(p).or_insert((0, trivial)).0 += exponent;
    }

    fn order(&self) -> UBig {
        let of_part = |(p, (_, part)): (&UBig, &(u32, Part<G>))| match part {
            Part::Small(sylow) => sylow.order().into(),
            Part::Large(Some(_)) => p.clone(),
            Part::Large(None) => UBig::ONE,
        };
        self.parts.iter().map(of_part).product()
    }

    /// Makes the guess a multiple of the order of x, unless it lacks too much.
    fn mend_guess(&mut self, x: &G::Element) -> Option<()> {
        let rest = self.power(x, &self.guess);
        let mut multiple = rest.clone();
        let mut order = 1;
        while !self.group.is_identity(&multiple) {
            multiple = self.group.compose(&multiple, &rest);
            order += 1;
            if order > MOST_LACKING {
                return None;
            }
        }
        for (p, exponent) in factor(order) {
            self.multiply_guess(p.into(), exponent);
        }
        Some(())
    }

    /// Adds those parts of x for which there is room below `most`. It fails if one is too hard.
    fn add(&mut self, x: &G::Element, most: f64) -> Option<()> {
        self.mend_guess(x)?;
        let primes: Vec<UBig> = self.parts.keys().rev().cloned().collect();
        for p in primes {
            if (self.order() * &p).to_f64().value() > most {
                continue;
            }
            let exponent = self.parts[&p].0;
            let prime_power = p.pow(exponent as usize);
            let p_part = self.power(x, &(&self.guess / &prime_power));
            match &mut self.parts.get_mut(&p)?.1 {
                Part::Small(sylow)
                    if prime_power < MOST_SYLOW.into() && sylow.order() < MOST_SYLOW =>
                {
                    sylow.add(self.group, p_part, exponent);
                }
                Part::Large(known) if exponent == 1 => {
                    if !self.group.is_identity(&p_part) {
                        known.get_or_insert(p_part);
                    }
                }
                _ => return None,
            }
        }
        Some(())
    }

    /// Each invariant factor takes the largest cyclic factor that is left of every part.
    fn into_basis(self) -> Basis<G::Element> {
        let mut basis = Vec::new();
        for (p, (_, part)) in self.parts {
            let mut cyclic: Vec<(u32, G::Element)> = match part {
                Part::Small(sylow) => sylow
                    .basis
                    .into_iter()
                    .map(|b| (b.exponent, b.element))
                    .collect(),
                Part::Large(known) => known.into_iter().map(|element| (1, element)).collect(),
            };
            cyclic.sort_by_key(|&(exponent, _)| std::cmp::Reverse(exponent));
            basis.resize(
                basis.len().max(cyclic.len()),
                (UBig::ONE, self.group.identity()),
            );
            for ((order, generator), (exponent, element)) in basis.iter_mut().zip(cyclic) {
                *order *= p.pow(exponent as usize);
                *generator = self.group.compose(generator, &element);
            }
        }
        basis.reverse();
        basis
    }
}

/// A basis of a group whose order is at most `most`.
///
/// Nothing, if the guess is far off, if a Sylow subgroup is too large, or if the elements run out.
pub(crate) fn basis_from_exponent<G: Group>(
    group: &G,
    guess: UBig,
    most: f64,
    elements: impl Iterator<Item = G::Element>,
    workers: &Workers,
) -> Result<Option<Basis<G::Element>>> {
    let mut subgroup = Subgroup {
        group,
        parts: BTreeMap::new(),
        guess: UBig::ONE,
    };
    for (p, exponent) in factor_into_primes(guess, workers)? {
        subgroup.multiply_guess(p, exponent);
    }
    for x in elements {
        workers.cancel.check()?;
        if subgroup.add(&x, most).is_none() {
            break;
        }
        // The margin covers the rounding of the order.
        if 1.999 * subgroup.order().to_f64().value() > most {
            return Ok(Some(subgroup.into_basis()));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::groups::group::Product;

    fn orders(factors: &[u64], guess: u64) -> Option<Vec<UBig>> {
        let group = Product(factors.to_vec());
        let most = 1.9 * factors.iter().map(|&n| n as f64).product::<f64>();
        let elements = group.elements().take(40);
        let basis = basis_from_exponent(&group, guess.into(), most, elements, &Workers::default());
        let basis = basis.unwrap()?;
        for (order, generator) in &basis {
            let order = u64::try_from(order).unwrap();
            assert!(group.is_identity(&group.power(generator, order)));
            for (p, _) in factor(order) {
                assert!(!group.is_identity(&group.power(generator, order / p)));
            }
        }
        Some(basis.into_iter().map(|(order, _)| order).collect())
    }

    #[test]
    fn a_guess_that_is_a_little_off_gives_the_true_group() {
        let prime = 1_000_000_007;
        let expected = [2, 6, 36 * prime].map(UBig::from).to_vec();
        for guess in [36 * prime, prime, 35 * 8 * prime] {
            assert_eq!(
                orders(&[4, 2, 6, 9, prime], guess),
                Some(expected.clone()),
                "{guess}"
            );
        }
    }

    #[test]
    fn a_guess_that_is_far_off_gives_nothing() {
        let prime = 1_000_000_007;
        assert_eq!(orders(&[2, prime], 2 * 1_000_000_009), None);
        assert_eq!(orders(&[prime, prime], prime), None);
    }
}
