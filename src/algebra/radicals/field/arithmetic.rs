//! The field operations, and Euclid's algorithm on polynomials over the field.
//!
//! A product is that of two polynomials in the top level's root, modulo that level's polynomial.

use dashu_ratio::RBig;

use super::element::Element;
use super::levels::RadicalField;
use crate::algebra::radicals::exact::{Arithmetic, Fuel};
use crate::runtime::{Error, Result};

/// Passing over so many coordinates is charged as one rational operation.
const COORDINATES_PER_UNIT: usize = 8;

impl RadicalField {
    /// Adds factor·other to a vector.
    pub(super) fn add_multiple(
        &self,
        vector: &mut Vec<RBig>,
        factor: &RBig,
        other: &[RBig],
    ) -> Result<()> {
        self.fuel.spend(1 + other.len() / COORDINATES_PER_UNIT)?;
        vector.resize(vector.len().max(other.len()), RBig::ZERO);
        for (entry, term) in vector.iter_mut().zip(other) {
            if !term.is_zero() {
                *entry = self.fuel.checked(&*entry + factor * term)?;
            }
        }
        Ok(())
    }

    /// f modulo a monic g, with no zero at the end.
    fn remainder(&self, mut f: Vec<Element>, g: &[Element]) -> Result<Vec<Element>> {
        while let Some(top) = f.pop() {
            if top.is_zero() {
                continue;
            }
            let Some(shift) = (f.len() + 1).checked_sub(g.len()) else {
                f.push(top);
                break;
            };
            let factor = Self::negated(&top);
            for (entry, coefficient) in f[shift..].iter_mut().zip(g) {
                *entry = self.add(entry, &self.mul(&factor, coefficient)?)?;
            }
        }
        Ok(f)
    }

    pub(super) fn monic(&self, f: &[Element]) -> Result<Vec<Element>> {
        let inverse = self.invert(&f[f.len() - 1])?;
        f.iter()
            .map(|coefficient| self.mul(coefficient, &inverse))
            .collect()
    }

    /// The monic gcd, for a monic f and a g of lower degree.
    pub(super) fn gcd(&self, mut f: Vec<Element>, g: Vec<Element>) -> Result<Vec<Element>> {
        let mut g = self.remainder(g, &f)?;
        while !g.is_empty() {
            let monic = self.monic(&g)?;
            g = self.remainder(f, &monic)?;
            f = monic;
        }
        Ok(f)
    }
}

impl Arithmetic for RadicalField {
    type Number = Element;

    fn fuel(&self) -> &Fuel {
        &self.fuel
    }

    fn rational(x: RBig) -> Element {
        Element(vec![x])
    }

    fn as_rational(a: &Element) -> Option<&RBig> {
        if let [x] = &a.0[..] { Some(x) } else { None }
    }

    fn negated(a: &Element) -> Element {
        Element(a.0.iter().map(|c| -c).collect())
    }

    fn add(&self, a: &Element, b: &Element) -> Result<Element> {
        let mut sum = a.0.clone();
        self.add_multiple(&mut sum, &RBig::ONE, &b.0)?;
        Ok(Element::new(sum))
    }

    fn mul(&self, a: &Element, b: &Element) -> Result<Element> {
        let [short, long] = if a.0.len() <= b.0.len() {
            [a, b]
        } else {
            [b, a]
        };
        let level = match self.level_of(long.0.len()) {
            Some(level) if short.0.len() > 1 => &self.levels[level],
            _ => {
                // The shorter factor is rational.
                let mut product = Vec::new();
                self.add_multiple(&mut product, &short.0[0], &long.0)?;
                return Ok(Element::new(product));
            }
        };
        let f = short.coefficients(level.degree_below);
        let g = long.coefficients(level.degree_below);
        let product = self.remainder(self.mul_polynomials(&f, &g)?, &level.polynomial)?;
        Ok(Element::from_coefficients(product, level.degree_below))
    }

    fn invert(&self, a: &Element) -> Result<Element> {
        if a.is_zero() {
            return Err(Error::Invalid("division by zero".into()));
        }
        self.solve_for_inverse(a)
    }

    fn prime_root(&mut self, a: &Element, p: u64) -> Result<Element> {
        self.take_prime_root(a, p)
    }

    fn root_of_unity(&mut self, p: u64, exponent: u32) -> Result<Element> {
        self.take_root_of_unity(p, exponent)
    }
}
