//! Exact square roots of big numbers, and their classes modulo squares.

use dashu_base::{Sign, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::big_factor::factor_big;
use super::factor::{FACTOR_LIMIT, factor_wide};
use crate::runtime::{Result, Workers};

/// The square root of n, if n is a square.
pub(crate) fn exact_sqrt(n: &IBig) -> Option<IBig> {
    let (root, remainder) = n.as_ubig()?.sqrt_rem();
    remainder.is_zero().then(|| root.into())
}

/// The non-negative square root of x, if x is the square of a rational number.
pub(crate) fn rational_sqrt(x: &RBig) -> Option<RBig> {
    let numerator = exact_sqrt(x.numerator())?;
    let denominator = exact_sqrt(x.denominator().as_ibig())?;
    Some(RBig::from_parts_signed(numerator, denominator))
}

/// A non-zero rational number modulo squares: a sign, and the primes with odd exponent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SquareClass {
    pub(crate) negative: bool,
    /// In increasing order. One past [`FACTOR_LIMIT`] is only proved squarefree.
    pub(crate) primes: Vec<UBig>,
}

impl SquareClass {
    /// The class of x ≠ 0. Gcds with the `hints` may split a number that is otherwise too large to factor.
    pub(crate) fn of(x: &RBig, hints: &[UBig]) -> Result<Self> {
        let mut class = Self {
            negative: x.sign() == Sign::Negative,
            primes: Vec::new(),
        };
        for part in [x.numerator().unsigned_abs(), x.denominator().clone()] {
            for (p, exponent) in factor_big(part, hints, true, &Workers::default())? {
                if exponent % 2 == 1 {
                    class.toggle(p);
                }
            }
        }
        Ok(class)
    }

    /// The class of a squarefree m ≠ 0.
    pub(crate) fn of_squarefree(m: i128) -> Result<Self> {
        if m.unsigned_abs() >= FACTOR_LIMIT {
            return Self::of(&m.into(), &[]);
        }
        let factors = factor_wide(m.unsigned_abs());
        let primes = factors.iter().map(|&(p, _)| p.into()).collect();
        Ok(Self {
            negative: m < 0,
            primes,
        })
    }

    /// The squarefree integer in this class.
    pub(crate) fn value(&self) -> IBig {
        let mut product = IBig::from(if self.negative { -1 } else { 1 });
        for p in &self.primes {
            product *= p;
        }
        product
    }

    /// Multiplies the class by the prime p.
    pub(crate) fn toggle(&mut self, p: UBig) {
        match self.primes.binary_search(&p) {
            Ok(index) => drop(self.primes.remove(index)),
            Err(index) => self.primes.insert(index, p),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Error;

    #[test]
    fn large_square_factors_are_removed() {
        let prime = UBig::from(10u8).pow(40) + 121u8;
        let x = RBig::from_parts(-IBig::from(prime.sqr() * 24u8), 125u8.into());
        assert_eq!(SquareClass::of(&x, &[]).unwrap().value(), IBig::from(-30));

        let other = UBig::from(10u8).pow(30) + 57u8;
        let hidden = RBig::from(prime.sqr() * &other);
        assert!(matches!(
            SquareClass::of(&hidden, &[]),
            Err(Error::Limit(_))
        ));
        assert_eq!(
            SquareClass::of(&hidden, &[&other * 2u8]).unwrap().primes,
            [other]
        );
        assert_eq!(
            SquareClass::of(&RBig::from(prime.sqr() * 1_000_003u32), &[])
                .unwrap()
                .primes,
            [1_000_003u32.into()]
        );
    }
}
