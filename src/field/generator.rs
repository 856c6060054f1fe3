//! A generator of a class group, as users see it.

use std::fmt;

use crate::arith::integer::Integer;
use crate::notation::spelling;
use crate::ring::Representative;

/// An ideal class that generates one cyclic factor of a class group. It prints as in the `generators` column.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Generator(Spelt);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Spelt {
    Form([Integer; 3]),
    Ideal([String; 2]),
}

impl Generator {
    pub(crate) fn new(representative: &Representative) -> Self {
        Self(match representative {
            Representative::Form(coefficients) => Spelt::Form(coefficients.clone().map(Integer)),
            Representative::Ideal(numbers) => {
                Spelt::Ideal(numbers.each_ref().map(spelling::number))
            }
        })
    }

    /// In degree 2, the coefficients of a reduced form ax² + bxy + cy² in the class, with a > 0.
    pub fn form(&self) -> Option<&[Integer; 3]> {
        match &self.0 {
            Spelt::Form(coefficients) => Some(coefficients),
            Spelt::Ideal(_) => None,
        }
    }

    /// Above degree 2, two numbers that generate an ideal in the class, as exact expressions in the field's radicals.
    pub fn ideal(&self) -> Option<&[String; 2]> {
        match &self.0 {
            Spelt::Form(_) => None,
            Spelt::Ideal(numbers) => Some(numbers),
        }
    }
}

impl fmt::Display for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Spelt::Form([a, b, c]) => write!(f, "[{a},{b},{c}]"),
            Spelt::Ideal([first, second]) => write!(f, "[{first},{second}]"),
        }
    }
}
