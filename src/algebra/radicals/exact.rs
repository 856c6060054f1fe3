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

/// The work that is still allowed.
pub(crate) struct Fuel(Cell<usize>);

impl Default for Fuel {
    fn default() -> Self {
        Self(Cell::new(FUEL))
    }
}

impl Fuel {
    /// For work on a field that has been accepted already, which may take some seconds.
    pub(crate) fn ample() -> Self {
        Self(Cell::new(30 * FUEL))
    }

    pub(crate) fn spend(&self, work: usize) -> Result<()> {
        let left = self.0.get().checked_sub(work);
        self.0.set(left.ok_or_else(|| {
            Error::Limit("the expression passes the limit on the work of evaluating it".into())
        })?);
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
        self.spend(1 + bits / 32 + (bits / 640).pow(2))?;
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

/// The real p-th root of x, not negative if p is 2, if it is rational.
pub(crate) fn rational_root(x: &RBig, p: u64) -> Option<RBig> {
    let exact_root = |n: &UBig| {
        if *n <= UBig::ONE {
            return Some(n.clone());
        }
        // Any other p-th power has more than p bits.
        let p = usize::try_from(p).ok().filter(|&p| p < n.bit_len())?;
        Some(n.nth_root(p)).filter(|root| root.pow(p) == *n)
    };
    if p == 2 && x.sign() == Sign::Negative {
        return None;
    }
    let numerator = IBig::from_parts(x.sign(), exact_root(&x.numerator().unsigned_abs())?);
    Some(RBig::from_parts(numerator, exact_root(x.denominator())?))
}
