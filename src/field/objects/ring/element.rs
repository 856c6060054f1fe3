//! A number of a field, and a product of powers of such numbers.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::shared::Shared;
use crate::arith::integer::Integer;
use crate::notation::spelling;
use crate::ring::Product;
use crate::ring::element::{FieldElement, Powers, expand};
use crate::runtime::Result;

/// A power or a product that is multiplied out may have 10^this digits.
const LOG_DIGITS: u32 = 7;

pub(super) fn as_fraction(x: RBig) -> (Integer, Integer) {
    let (numerator, denominator) = x.into_parts();
    (Integer(numerator), Integer(denominator.into()))
}

/// A number of the field of a [`Ring`](crate::Ring), which can read back what this prints.
///
/// The operators take references, and give an error for numbers of different rings or for a division by 0.
///
/// ```
/// let ring: classnum::Ring = "x^3-11".parse()?;
/// let number = ring.element("x^2+2*x+5")?;
/// assert_eq!(number.norm(), (4.into(), 1.into()));
/// assert_eq!((&number * &ring.element("x-2")?)?.to_string(), "x+1");
/// # Ok::<(), classnum::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Element {
    ring: Arc<Shared>,
    value: FieldElement,
}

impl Element {
    pub(in crate::field::objects) fn new(ring: &Arc<Shared>, value: FieldElement) -> Self {
        Self {
            ring: Arc::clone(ring),
            value,
        }
    }

    pub(super) fn value_in(&self, ring: &Shared) -> Result<&FieldElement> {
        ring.check_same(&self.ring).map(|()| &self.value)
    }

    fn with(&self, value: FieldElement) -> Self {
        Self::new(&self.ring, value)
    }

    /// Its norm, as a numerator and a positive denominator.
    pub fn norm(&self) -> (Integer, Integer) {
        as_fraction(self.value.norm(self.ring.arithmetic.algebra()))
    }

    /// Its trace, likewise.
    pub fn trace(&self) -> (Integer, Integer) {
        as_fraction(self.value.trace(self.ring.arithmetic.algebra()))
    }

    /// Whether it lies in the ring.
    pub fn is_integral(&self) -> bool {
        self.value.denominator.is_one()
    }

    /// It as a polynomial in [`Ring::generator`](crate::Ring::generator): the coefficients from the constant term on,
    /// and their common denominator.
    pub fn coefficients(&self) -> (Vec<Integer>, Integer) {
        let FieldElement {
            numerator,
            denominator,
        } = self.ring.in_theta(&self.value);
        (
            numerator.into_iter().map(Integer).collect(),
            Integer(denominator),
        )
    }

    /// Any power of up to 10^7 digits.
    pub fn pow(&self, exponent: impl Into<Integer>) -> Result<Self> {
        PowerProduct::new(&self.ring, vec![(self.value.clone(), exponent.into().0)]).expand()
    }
}

impl Neg for &Element {
    type Output = Element;

    fn neg(self) -> Element {
        self.with(self.value.clone().negated())
    }
}

impl Add for &Element {
    type Output = Result<Element>;

    fn add(self, other: Self) -> Result<Element> {
        Ok(self.with(self.value.clone().add(other.value_in(&self.ring)?)))
    }
}

impl Sub for &Element {
    type Output = Result<Element>;

    fn sub(self, other: Self) -> Result<Element> {
        self + &-other
    }
}

impl Mul for &Element {
    type Output = Result<Element>;

    fn mul(self, other: Self) -> Result<Element> {
        Ok(self.with(
            self.value
                .mul(other.value_in(&self.ring)?, self.ring.arithmetic.algebra()),
        ))
    }
}

impl Div for &Element {
    type Output = Result<Element>;

    fn div(self, other: Self) -> Result<Element> {
        Mul::mul(
            self,
            &other.with(other.value.inverse(other.ring.arithmetic.algebra())?),
        )
    }
}

impl Hash for Element {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.ring.spell(&self.value))
    }
}

impl fmt::Debug for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Element({self})")
    }
}

/// A number as a product of powers, since a unit or a generator may have more digits than any memory holds.
///
/// A short one is its only factor. [`Ring::product`](crate::Ring::product) reads back what this prints.
#[derive(Clone)]
pub struct PowerProduct {
    ring: Arc<Shared>,
    powers: Powers,
}

impl PowerProduct {
    pub(in crate::field::objects) fn new(ring: &Arc<Shared>, mut powers: Powers) -> Self {
        let one = ring.arithmetic.rational(1);
        powers.retain(|(base, exponent)| *base != one && !exponent.is_zero());
        Self {
            ring: Arc::clone(ring),
            powers,
        }
    }

    pub(in crate::field::objects) fn powers_in(&self, ring: &Shared) -> Result<&Powers> {
        ring.check_same(&self.ring).map(|()| &self.powers)
    }

    /// Its bases, each with its exponent.
    pub fn powers(&self) -> Vec<(Element, Integer)> {
        let public = |(base, exponent): &(FieldElement, IBig)| {
            (
                Element::new(&self.ring, base.clone()),
                Integer(exponent.clone()),
            )
        };
        self.powers.iter().map(public).collect()
    }

    /// Multiplies it out, up to 10^7 digits.
    pub fn expand(&self) -> Result<Element> {
        let value = expand(&self.powers, self.ring.arithmetic.algebra(), LOG_DIGITS)?;
        Ok(Element::new(&self.ring, value))
    }
}

impl From<Element> for PowerProduct {
    fn from(element: Element) -> Self {
        Self::new(&element.ring, vec![(element.value, IBig::ONE)])
    }
}

impl fmt::Display for PowerProduct {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = |(base, exponent): &(FieldElement, IBig)| {
            (self.ring.lettering.write(base), exponent.clone())
        };
        f.pad(&spelling::product(&Product::new(
            self.powers.iter().map(written).collect(),
        )))
    }
}

impl fmt::Debug for PowerProduct {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PowerProduct({self})")
    }
}
