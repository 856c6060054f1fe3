//! Polynomials over Q, and their residues modulo one of them.

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The least common multiple of the denominators.
pub(super) fn common_denominator(coefficients: &[RBig]) -> UBig {
    let mut common = UBig::ONE;
    for coefficient in coefficients {
        let shared = (&common).gcd(coefficient.denominator());
        common *= coefficient.denominator() / shared;
    }
    common
}

/// Its coefficients, with the constant term first and no zero at the end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct RationalPolynomial(Vec<RBig>);

impl RationalPolynomial {
    pub(crate) fn new(mut coefficients: Vec<RBig>) -> Self {
        while coefficients.last().is_some_and(RBig::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub(crate) fn of_integers(coefficients: &[IBig]) -> Self {
        Self::new(coefficients.iter().cloned().map(RBig::from).collect())
    }

    pub(crate) fn constant(value: impl Into<RBig>) -> Self {
        Self::new(vec![value.into()])
    }

    pub(crate) fn x() -> Self {
        Self(vec![RBig::ZERO, RBig::ONE])
    }

    pub(crate) fn coefficients(&self) -> &[RBig] {
        &self.0
    }

    /// The first `length` coefficients times their least common denominator, and that denominator.
    pub(crate) fn over_common_denominator(&self, length: usize) -> (Vec<IBig>, UBig) {
        let denominator = common_denominator(&self.0);
        let scaled = |coefficient: &RBig| {
            coefficient.numerator() * (&denominator / coefficient.denominator())
        };
        let mut numerators: Vec<IBig> = self.0.iter().map(scaled).collect();
        numerators.resize(length, IBig::ZERO);
        (numerators, denominator)
    }

    pub(crate) fn scaled(&self, factor: &RBig) -> Self {
        Self::new(self.0.iter().map(|c| c * factor).collect())
    }

    /// self + factor·x^shift·other.
    fn plus_shifted(self, factor: &RBig, shift: usize, other: &Self) -> Self {
        let mut sum = self.0;
        sum.resize(sum.len().max(shift + other.0.len()), RBig::ZERO);
        for (total, coefficient) in sum[shift..].iter_mut().zip(&other.0) {
            *total += factor * coefficient;
        }
        Self::new(sum)
    }

    /// self + factor·other.
    pub(crate) fn plus_multiple(self, factor: &RBig, other: &Self) -> Self {
        self.plus_shifted(factor, 0, other)
    }

    pub(crate) fn mul(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (degree, coefficient) in self.0.iter().enumerate() {
            product = product.plus_shifted(coefficient, degree, other);
        }
        product
    }

    /// The quotient and the remainder, for a divisor other than 0.
    pub(crate) fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let mut quotient = vec![RBig::ZERO; self.0.len()];
        let mut remainder = self.clone();
        while let Some(shift) = remainder.0.len().checked_sub(divisor.0.len()) {
            quotient[shift] = &remainder.0[remainder.0.len() - 1] / &divisor.0[divisor.0.len() - 1];
            remainder = remainder.plus_shifted(&-&quotient[shift], shift, divisor);
        }
        (Self::new(quotient), remainder)
    }

    pub(crate) fn mul_modulo(&self, other: &Self, modulus: &Self) -> Self {
        self.mul(other).div_rem(modulus).1
    }

    /// The monic product of its distinct irreducible factors, for a monic polynomial of positive degree.
    pub(crate) fn squarefree_part(&self) -> Self {
        let mut common = self.clone();
        let mut rest = Self::new(super::integer::derivative(&self.0));
        while let Some(leading) = rest.0.last() {
            let monic = rest.scaled(&(RBig::ONE / leading));
            rest = common.div_rem(&monic).1;
            common = monic;
        }
        self.div_rem(&common).0
    }

    /// By Euclid's algorithm. Nothing, if the two have a common factor.
    pub(crate) fn inverse_modulo(&self, modulus: &Self) -> Option<Self> {
        // Each remainder is its cofactor times self.
        let mut remainders = [modulus.clone(), self.div_rem(modulus).1];
        let mut cofactors = [Self::default(), Self::constant(1)];
        while remainders[1].0.len() > 1 {
            let (quotient, remainder) = remainders[0].div_rem(&remainders[1]);
            cofactors[0] = std::mem::take(&mut cofactors[0])
                .plus_multiple(&RBig::NEG_ONE, &quotient.mul(&cofactors[1]));
            remainders[0] = remainder;
            remainders.reverse();
            cofactors.reverse();
        }
        let constant = remainders[1].0.first()?;
        Some(cofactors[1].scaled(&(RBig::ONE / constant)))
    }

    /// Its value at a residue.
    pub(crate) fn evaluate_modulo(&self, point: &Self, modulus: &Self) -> Self {
        let mut value = Self::default();
        for coefficient in self.0.iter().rev() {
            value = value
                .mul_modulo(point, modulus)
                .plus_multiple(coefficient, &Self::constant(1));
        }
        value
    }
}
