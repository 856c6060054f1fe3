//! Fractional ideals: their sums, products and inverses, and two generators.

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::element::{FieldElement, Powers, checked_product};
use super::ideal::{Aim, Ideal, Ideals, LEVEL, Reduced};
use crate::algebra::matrices::hermite::{dual, hermite_form};
use crate::algebra::matrices::linear::{Vector, determinant, transposed};
use crate::runtime::{Cancel, Error, Result};

/// About 10,000 digits, in the least integer of an ideal or in its denominator.
const MOST_BITS: usize = 33_300;

/// An integral ideal other than 0 over a positive integer, in lowest terms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Fractional {
    pub(crate) integral: Ideal,
    pub(crate) denominator: IBig,
}

impl From<Ideal> for Fractional {
    fn from(integral: Ideal) -> Self {
        Self {
            integral,
            denominator: IBig::ONE,
        }
    }
}

impl Fractional {
    fn new(integral: Ideal, denominator: IBig) -> Self {
        if denominator.is_one() {
            return integral.into();
        }
        let common = IBig::from(integral.content().gcd(&denominator));
        Self {
            integral: integral.divided(&common),
            denominator: denominator / common,
        }
    }

    pub(crate) fn norm(&self) -> RBig {
        let degree = self.integral.basis().len();
        RBig::from_parts_signed(self.integral.norm(), self.denominator.pow(degree))
    }

    pub(crate) fn contains(&self, element: &FieldElement) -> bool {
        let scaled: Vector = element
            .numerator
            .iter()
            .map(|x| x * &self.denominator)
            .collect();
        let scaled = FieldElement::new(scaled, element.denominator.clone());
        scaled.denominator.is_one() && self.integral.contains(&scaled.numerator)
    }

    /// A basis over Z.
    pub(crate) fn basis(&self) -> impl Iterator<Item = FieldElement> {
        let rows = self.integral.basis().iter();
        rows.map(|row| FieldElement::new(row.clone(), self.denominator.clone()))
    }
}

impl Ideals {
    pub(crate) fn generated_by(&self, elements: &[FieldElement]) -> Result<Fractional> {
        let algebra = &self.integers.algebra;
        let mut denominator = IBig::ONE;
        for element in elements {
            denominator *= &element.denominator / (&denominator).gcd(&element.denominator);
        }
        let mut integer = UBig::ZERO;
        let mut matrices = Vec::new();
        for element in elements.iter().filter(|element| !element.is_zero()) {
            let scale = &denominator / &element.denominator;
            let numerator: Vector = element.numerator.iter().map(|x| x * &scale).collect();
            if element.is_rational() {
                integer = integer.gcd(&numerator[0]);
            } else {
                matrices.push(algebra.matrix(&numerator));
            }
        }
        if integer.is_zero() {
            let first = matrices.first().ok_or_else(|| {
                Error::Invalid("this is the zero ideal, which has no class".into())
            })?;
            integer = determinant(first).unsigned_abs();
        }
        Ok(Fractional::new(
            self.span(matrices.into_iter().flatten(), &integer.into()),
            denominator,
        ))
    }

    pub(crate) fn sum(&self, first: &Fractional, second: &Fractional) -> Result<Fractional> {
        self.generated_by(&first.basis().chain(second.basis()).collect::<Vec<_>>())
    }

    pub(crate) fn times(&self, first: &Fractional, second: &Fractional) -> Result<Fractional> {
        let bits = |ideal: &Fractional| {
            ideal
                .integral
                .minimum()
                .bit_len()
                .max(ideal.denominator.bit_len())
        };
        if bits(first) + bits(second) > MOST_BITS {
            return Err(Error::Limit(
                "an ideal is too large: the limit is 10000 digits".into(),
            ));
        }
        let product = self.mul(&first.integral, &second.integral);
        Ok(Fractional::new(
            product,
            &first.denominator * &second.denominator,
        ))
    }

    /// The integers that multiply an ideal into the multiples of its least integer. They are a dual lattice.
    pub(crate) fn cofactor(&self, ideal: &Ideal) -> Ideal {
        let n = self.integers.degree();
        let minimum = ideal.minimum();
        let columns = |generator: Vector| transposed(&self.integers.algebra.matrix(&generator), n);
        let conditions = hermite_form(
            self.generators(ideal).into_iter().flat_map(columns),
            n,
            minimum,
        );
        self.span(dual(&conditions, minimum), minimum)
    }

    fn is_invertible(&self, ideal: &Ideal) -> bool {
        let [first, second] = ideal.basis() else {
            let is_inverse =
                |cofactor| self.mul(ideal, &cofactor) == self.span([], ideal.minimum());
            return !self.integers.is_suborder || is_inverse(self.cofactor(ideal));
        };
        // In degree 2 it is invertible if its form is primitive.
        let a = &first[0] / &second[1];
        let beta = FieldElement::new(second.clone(), second[1].clone());
        let b = beta.trace(&self.integers.algebra).trunc();
        let c = beta.norm(&self.integers.algebra).trunc() / &a;
        a.gcd(b).gcd(c).is_one()
    }

    /// Refuses an ideal of an order that has no inverse.
    pub(crate) fn check_invertible(&self, ideal: &Ideal) -> Result<()> {
        if self.is_invertible(ideal) {
            return Ok(());
        }
        Err(Error::Invalid(
            "this ideal is not invertible in the order, so it has no class".into(),
        ))
    }

    pub(crate) fn inverse(&self, ideal: &Fractional) -> Result<Fractional> {
        self.check_invertible(&ideal.integral)?;
        let cofactor = self.cofactor(&ideal.integral).scaled(&ideal.denominator);
        Ok(Fractional::new(cofactor, ideal.integral.minimum().clone()))
    }

    pub(crate) fn product_of_powers(&self, powers: Vec<(Fractional, IBig)>) -> Result<Fractional> {
        if let [(ideal, exponent)] = &powers[..]
            && exponent.is_one()
        {
            return Ok(ideal.clone());
        }
        let mut positive = Vec::new();
        for (base, exponent) in powers {
            let base = if exponent < IBig::ZERO {
                self.inverse(&base)?
            } else {
                base
            };
            positive.push((base, exponent.unsigned_abs()));
        }
        checked_product(&positive, self.whole().into(), |x, y| self.times(x, y))
    }

    /// A product of powers, as a small ideal times a number that is not multiplied out.
    pub(crate) fn exact_product(
        &self,
        powers: &[(Ideal, UBig)],
        cancel: &Cancel,
    ) -> Result<(Ideal, Powers)> {
        let bits = powers.iter().map(|(_, exponent)| exponent.bit_len()).max();
        let mut product = self.whole();
        let mut number = Powers::new();
        for bit in (0..bits.unwrap_or(0)).rev() {
            cancel.check()?;
            let square_root = product.clone();
            let bases = powers.iter().filter(|(_, exponent)| exponent.bit(bit));
            for factor in std::iter::once(&square_root).chain(bases.map(|(base, _)| base)) {
                product = self.mul(&product, factor);
                if !self.is_small(&product) {
                    let Reduced { alpha, ideal } = self.reduce(&product, &LEVEL, Aim::Short);
                    // What is taken out now is squared once for each bit to come.
                    number.push((
                        FieldElement::new(alpha, ideal.minimum().clone()),
                        IBig::ONE << bit,
                    ));
                    product = ideal;
                }
            }
        }
        Ok((product, number))
    }

    /// The ideal of a product of powers of numbers. A compact representation is never multiplied out.
    pub(crate) fn principal(&self, powers: &[(FieldElement, IBig)]) -> Result<Fractional> {
        let mut ideals = Vec::new();
        for (base, exponent) in powers {
            ideals.push((
                self.generated_by(std::slice::from_ref(base))?,
                exponent.clone(),
            ));
        }
        self.product_of_powers(ideals)
    }

    /// Those of some integers that the ones before them do not give, together with a rational one.
    pub(crate) fn further_generators(
        &self,
        rational: &IBig,
        mut integers: Vec<Vector>,
    ) -> Vec<Vector> {
        let mut generated = self.span([], rational);
        integers.retain(|integer| {
            let is_new = !generated.contains(integer);
            if is_new {
                let multiples = self.integers.algebra.matrix(integer);
                generated = self.span([generated.basis(), &multiples].concat(), rational);
            }
            is_new
        });
        integers
    }

    /// Its least positive rational number, and one more generator if that is not enough. An ideal of an order that is not
    /// invertible may need more.
    pub(crate) fn two_generators(&self, ideal: &Fractional) -> Vec<FieldElement> {
        let integral = &ideal.integral;
        let mut generators = vec![integral.basis()[0].clone()];
        let is_rational = integral.is_rational();
        // The second row of the basis is the simplest, where it will do.
        if !is_rational
            && !self.is_second_generator(integral, &integral.basis()[1])
            && self.is_invertible(integral)
        {
            generators.push(self.second_generator(integral));
        } else {
            generators
                .extend(self.further_generators(integral.minimum(), integral.basis().to_vec()));
        }
        let over_denominator = |generator| FieldElement::new(generator, ideal.denominator.clone());
        generators.into_iter().map(over_denominator).collect()
    }
}
