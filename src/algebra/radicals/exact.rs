//! What the two kinds of exact arithmetic with radicals share: their operations, and the limits on their work.

use std::cell::Cell;

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::runtime::{Error, Result};

/// No numerator or denominator may have more than about 10,000 digits.
const MOST_BITS: usize = 33_300;

/// The work allowed in one field, in small rational operations: about a third of a second.
const FUEL: usize = 1_500_000;

/// Work on a field that has been accepted already may take some seconds.
const AMPLE_FUEL: usize = 30 * FUEL;

/// A rational operation is charged one more unit for each so many bits of its result.
const LINEAR_COST_BITS: usize = 32;

/// Its gcd takes quadratic time, which is charged as the square of the number of blocks of so many bits.
const QUADRATIC_COST_BITS: usize = 640;

/// The work that is still allowed.
#[derive(Clone)]
pub(crate) struct Fuel {
    left: Cell<usize>,
    is_raised: Cell<bool>,
}

impl Default for Fuel {
    fn default() -> Self {
        Self {
            left: Cell::new(FUEL),
            is_raised: Cell::new(false),
        }
    }
}

impl Fuel {
    /// For work on a field that has been accepted already.
    pub(crate) fn ample() -> Self {
        Self {
            left: Cell::new(AMPLE_FUEL),
            is_raised: Cell::new(true),
        }
    }

    /// Allows ten times the work, but only once.
    pub(crate) fn raise(&self) {
        if !self.is_raised.replace(true) {
            self.left.set(self.left.get() + 9 * FUEL);
        }
    }

    pub(crate) fn spend(&self, work: usize) -> Result<()> {
        let Some(left) = self.left.get().checked_sub(work) else {
            return Err(Error::Limit(
                "the expression passes the limit on the work of evaluating it".into(),
            ));
        };
        self.left.set(left);
        Ok(())
    }

    /// Pays for a rational operation that gave x.
    pub(crate) fn checked(&self, x: RBig) -> Result<RBig> {
        let bits = x.numerator().bit_len().max(x.denominator().bit_len());
        if bits > MOST_BITS {
            return Err(Error::Limit(
                "a number is too large: the limit is 10000 digits".into(),
            ));
        }
        self.spend(1 + bits / LINEAR_COST_BITS + (bits / QUADRATIC_COST_BITS).pow(2))?;
        Ok(x)
    }
}

/// A subfield of C that grows as roots are taken.
pub(crate) trait Arithmetic {
    type Number: Clone;

    fn fuel(&self) -> &Fuel;

    fn rational(x: RBig) -> Self::Number;

    fn as_rational(a: &Self::Number) -> Option<&RBig>;

    fn negated(a: &Self::Number) -> Self::Number;

    fn add(&self, a: &Self::Number, b: &Self::Number) -> Result<Self::Number>;

    fn mul(&self, a: &Self::Number, b: &Self::Number) -> Result<Self::Number>;

    fn invert(&self, a: &Self::Number) -> Result<Self::Number>;

    /// The root of prime index p: the real one of a real number if p is odd, and otherwise the principal one.
    fn prime_root(&mut self, a: &Self::Number, p: u64) -> Result<Self::Number>;

    /// exp(2πi/p^exponent), for a prime p and a positive exponent.
    fn root_of_unity(&mut self, p: u64, exponent: u32) -> Result<Self::Number>;

    /// The value at x of a polynomial over Q, by Horner's rule.
    fn value_at(&self, polynomial: &[RBig], x: &Self::Number) -> Result<Self::Number> {
        let mut value = Self::rational(RBig::ZERO);
        for coefficient in polynomial.iter().rev() {
            let product = self.mul(&value, x)?;
            value = self.add(&product, &Self::rational(coefficient.clone()))?;
        }
        Ok(value)
    }

    /// The product of two polynomials, each with at least one coefficient.
    fn mul_polynomials(&self, f: &[Self::Number], g: &[Self::Number]) -> Result<Vec<Self::Number>> {
        let mut product = vec![Self::rational(RBig::ZERO); f.len() + g.len() - 1];
        for (i, a) in f.iter().enumerate() {
            self.fuel().spend(1)?;
            if Self::as_rational(a).is_some_and(RBig::is_zero) {
                continue;
            }
            for (j, b) in g.iter().enumerate() {
                product[i + j] = self.add(&product[i + j], &self.mul(a, b)?)?;
            }
        }
        Ok(product)
    }
}

/// The numerator and the denominator of each radicand.
pub(super) fn factoring_hints<'a>(radicands: impl Iterator<Item = &'a RBig>) -> Vec<UBig> {
    let mut hints = Vec::new();
    for radicand in radicands {
        hints.push(radicand.numerator().unsigned_abs());
        hints.push(radicand.denominator().clone());
    }
    hints
}

/// The p-th root of n, if it is an integer.
fn integer_root(n: &UBig, p: u64) -> Option<UBig> {
    if *n <= UBig::ONE {
        return Some(n.clone());
    }
    // Any other p-th power has more than p bits.
    let p = usize::try_from(p).ok()?;
    if p >= n.bit_len() {
        return None;
    }
    let root = n.nth_root(p);
    (root.pow(p) == *n).then_some(root)
}

/// The real p-th root of x, not negative if p is 2, if it is rational.
pub(super) fn rational_root(x: &RBig, p: u64) -> Option<RBig> {
    if p == 2 && x.sign() == Sign::Negative {
        return None;
    }
    let size = integer_root(&x.numerator().unsigned_abs(), p)?;
    let denominator = integer_root(x.denominator(), p)?;
    Some(RBig::from_parts(
        IBig::from_parts(x.sign(), size),
        denominator,
    ))
}
