//! A rational combination of products of radicals.

use std::sync::Arc;

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};

/// An irrational number that has a name. Square roots are the principal ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Radical {
    /// The root x of the field's polynomial.
    Root,
    /// √−1, where it is called i.
    I,
    /// √m, for a squarefree integer m.
    Square(IBig),
    /// The square root of an irrational number.
    Nested(Arc<Number>),
    /// √(A(D + B√D)), which generates a cyclic quartic field.
    Cyclic { a: i64, b: u64, d: u64 },
    /// A number that the user typed, by its text.
    Typed(Arc<str>),
}

/// A product of powers of radicals. The empty product is 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Monomial(Vec<(Radical, usize)>);

impl Monomial {
    pub(crate) const ONE: Self = Self(Vec::new());

    pub(crate) fn power(radical: Radical, exponent: usize) -> Self {
        Self::ONE.times(radical, exponent)
    }

    /// The product with a power of a radical that is not yet among its factors.
    pub(crate) fn times(mut self, radical: Radical, exponent: usize) -> Self {
        if exponent > 0 {
            self.0.push((radical, exponent));
        }
        self
    }

    /// The radicals, each with its exponent.
    pub(crate) fn powers(&self) -> &[(Radical, usize)] {
        &self.0
    }
}

impl From<Radical> for Monomial {
    fn from(radical: Radical) -> Self {
        Self::power(radical, 1)
    }
}

/// A sum of integer multiples of monomials, over a positive denominator and in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Number {
    terms: Vec<(IBig, Monomial)>,
    denominator: UBig,
}

impl Number {
    /// The monomials must be linearly independent over Q. The terms keep their order.
    pub(crate) fn new(
        terms: impl IntoIterator<Item = (IBig, Monomial)>,
        denominator: UBig,
    ) -> Self {
        let mut terms: Vec<(IBig, Monomial)> = terms.into_iter().collect();
        terms.retain(|(coefficient, _)| !coefficient.is_zero());
        let mut content = denominator.clone();
        for (coefficient, _) in &terms {
            content = content.gcd(coefficient);
        }
        if !content.is_one() {
            for (coefficient, _) in &mut terms {
                *coefficient /= &content;
            }
        }
        Self {
            terms,
            denominator: denominator / content,
        }
    }

    pub(crate) fn integer(value: impl Into<IBig>) -> Self {
        Self::new([(value.into(), Monomial::ONE)], UBig::ONE)
    }

    /// (x + y·radical)/denominator.
    pub(crate) fn quadratic(x: IBig, y: IBig, radical: Radical, denominator: UBig) -> Self {
        Self::new([(x, Monomial::ONE), (y, radical.into())], denominator)
    }

    /// A number of Q(inner, outer), from its coordinates on 1, inner, outer and inner·outer.
    pub(crate) fn in_tower(
        coordinates: [IBig; 4],
        inner: Radical,
        outer: Radical,
        denominator: UBig,
    ) -> Self {
        let both = Monomial::from(inner.clone()).times(outer.clone(), 1);
        let basis = [Monomial::ONE, inner.into(), outer.into(), both];
        Self::new(coordinates.into_iter().zip(basis), denominator)
    }

    /// A polynomial in the root of the field's polynomial, from its coefficients with the constant term first.
    pub(crate) fn in_root(coefficients: Vec<IBig>, denominator: UBig) -> Self {
        let term = |(degree, coefficient)| (coefficient, Monomial::power(Radical::Root, degree));
        Self::new(
            coefficients.into_iter().enumerate().rev().map(term),
            denominator,
        )
    }

    /// The terms of the numerator. None has the coefficient 0.
    pub(crate) fn terms(&self) -> &[(IBig, Monomial)] {
        &self.terms
    }

    pub(crate) fn denominator(&self) -> &UBig {
        &self.denominator
    }

    pub(crate) fn is_one(&self) -> bool {
        match &self.terms[..] {
            [(coefficient, monomial)] => {
                coefficient.is_one() && self.denominator.is_one() && *monomial == Monomial::ONE
            }
            _ => false,
        }
    }

    /// Roughly the memory that it holds beyond its own size.
    pub(crate) fn heap_bytes(&self) -> usize {
        let mut bytes = size_of_val(&self.terms[..]);
        for (coefficient, monomial) in &self.terms {
            bytes += size_of_val(coefficient.as_sign_words().1)
                + monomial.0.capacity() * size_of::<(Radical, usize)>();
        }
        bytes
    }
}
