//! The ideals of a quartic field of a family, for callers that know them by numbers in the family's radicals.

use dashu_int::{IBig, UBig};

use super::member::member_integers;
use crate::algebra::lattices::wide::combination;
use crate::families::Member;
use crate::ring::ideal::{Ideal, Ideals};
use crate::ring::table::Inverse;
use crate::ring::{Number, PowerBasis, Representative};
use crate::runtime::{Result, verify};

pub(crate) struct IdealArithmetic {
    ideals: Ideals,
    powers: PowerBasis,
    /// Takes a polynomial in the root to its coordinates in the integral basis, over that basis's denominator.
    to_basis: Inverse,
}

impl IdealArithmetic {
    pub(crate) fn new(field: &dyn Member) -> Result<Self> {
        let integers = member_integers(field)?;
        Ok(Self {
            to_basis: Inverse::of(&integers.given.basis),
            powers: PowerBasis::new(&field.polynomial(), &field.radicals())?,
            ideals: Ideals::new(&integers, 0),
        })
    }

    /// The ideal that a positive integer and some algebraic integers generate.
    pub(crate) fn generated_by(&self, integer: &IBig, numbers: &[Number]) -> Result<Ideal> {
        let integers = &self.ideals.integers;
        let mut rows = Vec::new();
        for number in numbers {
            let (numerators, denominator) = self
                .powers
                .of(number)?
                .over_common_denominator(integers.degree());
            let divisor = denominator * &self.to_basis.determinant;
            let mut coordinates = combination(&numerators, &self.to_basis.adjugate);
            for coordinate in &mut coordinates {
                *coordinate *= &integers.given.denominator;
                verify(
                    (&*coordinate % &divisor).is_zero(),
                    "a generator of an ideal is not an integer",
                )?;
                *coordinate /= &divisor;
            }
            rows.extend(integers.algebra.matrix(&coordinates));
        }
        Ok(self.ideals.span(rows, integer))
    }

    /// A small ideal in the class of a product of powers.
    pub(crate) fn product(&self, powers: &[(Ideal, UBig)]) -> Ideal {
        self.ideals.product(powers)
    }

    pub(crate) fn representative(&self, ideal: &Ideal) -> Representative {
        self.ideals
            .representative(ideal, &self.ideals.integers.given)
    }
}
