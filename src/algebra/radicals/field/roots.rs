//! Takes roots and roots of unity, on a new level if the tower does not hold them.
//!
//! A root's polynomial is put on top of the tower for a moment and factored, and intervals choose among the factors.

use std::f64::consts::TAU;

use dashu_ratio::RBig;

use super::element::Element;
use super::extension::ScaledFactors;
use super::levels::{Level, RadicalField, Root, Taken};
use crate::algebra::radicals::complex_ball::ComplexBall;
use crate::algebra::radicals::exact::{Arithmetic, rational_root};
use crate::arith::modular::gcd;
use crate::runtime::Result;

/// The factor that may vanish on the rectangle, if there is just one.
fn only_vanishing<'a>(factors: &'a [Vec<RBig>], ball: &ComplexBall) -> Option<&'a [RBig]> {
    let mut possible = factors
        .iter()
        .filter(|factor| ball.evaluate(factor).may_be_zero());
    let first = possible.next()?;
    if possible.next().is_some() {
        return None;
    }
    Some(first)
}

impl RadicalField {
    /// The factor of the last level's polynomial that its root satisfies.
    fn factor_of_last_root(&self) -> Result<Vec<Element>> {
        let level = &self.levels[self.levels.len() - 1];
        let generator = self.generator_of_tower()?;
        let ScaledFactors { scale, factors } = ScaledFactors::of(&generator.polynomial)?;
        if factors.len() == 1 {
            return Ok(level.polynomial.clone());
        }
        let scaled = self.mul(generator.number(), &Element::integer(scale))?;
        let factor = self.decide(&scaled, |ball| only_vanishing(&factors, ball))?;
        let vanishing = self.value_at(factor, &scaled)?;
        let vanishing = vanishing.coefficients(level.degree_below);
        self.gcd(level.polynomial.clone(), vanishing)
    }

    /// Takes a root of a monic squarefree polynomial, which is irreducible over Q if its coefficients are rational.
    fn adjoin(&mut self, root: Root, polynomial: Vec<Element>) -> Result<Element> {
        self.allow_for(polynomial.len() - 1);
        let degree_below = self.degree();
        let is_rational = polynomial
            .iter()
            .all(|coefficient| Self::as_rational(coefficient).is_some());
        let stays_irreducible =
            is_rational && gcd(degree_below as u64, polynomial.len() as u64 - 1) == 1;
        let mut level = Level {
            degree_below,
            polynomial,
        };
        if !stays_irreducible {
            self.levels.push(level);
            self.roots.push(root.clone());
            let factor = self.factor_of_last_root();
            self.levels.pop();
            self.roots.pop();
            level = Level {
                degree_below,
                polynomial: factor?,
            };
        }
        // A factor may give a field of high degree, where the whole polynomial would have been past the limit.
        self.allow_for(level.polynomial.len() - 1);
        let value = if let [constant, _] = &level.polynomial[..] {
            Self::negated(constant)
        } else {
            level.generator()
        };
        if level.polynomial.len() > 2 {
            self.levels.push(level);
            self.roots.push(root.clone());
        }
        self.taken.push(Taken {
            root,
            value: value.clone(),
        });
        Ok(value)
    }

    fn already_taken(&self, radicand: &Element, index: u64) -> Option<Element> {
        for Taken { root, value } in &self.taken {
            if root.index as u64 == index && root.radicand == *radicand {
                return Some(value.clone());
            }
        }
        None
    }

    /// See [`Arithmetic::prime_root`].
    pub(super) fn take_prime_root(&mut self, a: &Element, p: u64) -> Result<Element> {
        if let Some(root) = Self::as_rational(a).and_then(|x| rational_root(x, p)) {
            return Ok(Self::rational(root));
        }
        if let Some(root) = self.already_taken(a, p) {
            return Ok(root);
        }
        self.check_degree(p)?;
        let index = p as usize;
        let mut polynomial = vec![Element::integer(0); index + 1];
        polynomial[0] = Self::negated(a);
        polynomial[index] = Element::integer(1);
        let argument = self.argument_of_root(a, index)?;
        let root = Root {
            radicand: a.clone(),
            index,
            argument,
        };
        self.adjoin(root, polynomial)
    }

    /// See [`Arithmetic::root_of_unity`].
    pub(super) fn take_root_of_unity(&mut self, p: u64, exponent: u32) -> Result<Element> {
        let one = Element::integer(1);
        let order = p.pow(exponent);
        if order == 2 {
            return Ok(Element::integer(-1));
        }
        if let Some(root) = self.already_taken(&one, order) {
            return Ok(root);
        }
        // The cyclotomic polynomial is 1 + y + … + y^(p − 1), with y = x^(order/p).
        let step = order / p;
        self.check_degree(order - step)?;
        let polynomial = (0..=order - step)
            .map(|k| Element::integer(u8::from(k.is_multiple_of(step))))
            .collect();
        let root = Root {
            radicand: one,
            index: order as usize,
            argument: TAU / order as f64,
        };
        self.adjoin(root, polynomial)
    }
}
