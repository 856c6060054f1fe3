//! Writes the numbers of a field as the field was typed: in a root x of the typed polynomial, or in the typed radicals.
//!
//! The typed numbers generate a field Q(θ). A root of the canonical polynomial is found in it, which carries each number
//! of the answer to a polynomial in θ. That is then written in products of powers of the typed numbers.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::algebra::polynomials::rational::RationalPolynomial;
use crate::algebra::radicals::exact::Arithmetic;
use crate::algebra::radicals::field::{Element, RadicalField};
use crate::class_group::Solution;
use crate::families::Member;
use crate::notation::expression::{evaluate, numbers, rational_polynomial};
use crate::notation::syntax::{Expression, Spelling};
use crate::ring::{
    Definition, InRoot, Monomial, Number, PowerBasis, Product, Radical, Representative,
};
use crate::runtime::{Error, Result};

/// The polynomial and the radicals in which the numbers of an answer are given.
#[derive(Clone, Debug)]
pub(crate) struct Presentation {
    /// With coprime integer coefficients, or those that were typed. It need not be monic.
    pub(crate) polynomial: Vec<IBig>,
    pub(crate) radicals: Vec<Definition>,
}

/// The numbers that were typed, in a field that holds them.
struct Generators {
    field: RadicalField,
    named: Vec<(Radical, Element)>,
    /// The polynomial, if the one generator is its root.
    polynomial: Option<Vec<RBig>>,
    /// The root of a relative polynomial, if it generates the field over Q.
    x: Option<Element>,
}

impl Generators {
    /// Nothing, if the spelling names no numbers of its own. A multiquadratic field above degree 4 keeps its square roots.
    fn of(spelling: &Spelling, degree: u32) -> Result<Option<Self>> {
        match spelling {
            Spelling::Bare(polynomial) | Spelling::EquationOrder(polynomial) => {
                Self::of_polynomial(polynomial)
            }
            Spelling::Polynomials(list) if list.len() == 1 => Self::of_polynomial(&list[0]),
            Spelling::Extension { base, polynomial } => {
                Self::of_extension(base, polynomial).map(Some)
            }
            Spelling::Cyclotomic { order, is_real } => {
                Self::of_numbers(&[order.clone().cyclotomic_generator(*is_real)]).map(Some)
            }
            Spelling::Order(generator) => {
                Self::of_numbers(std::slice::from_ref(generator)).map(Some)
            }
            Spelling::Radicand(radicand) => {
                Self::of_numbers(&[radicand.clone().square_root()]).map(Some)
            }
            Spelling::Generators(list) if degree <= 4 => Self::of_numbers(list).map(Some),
            Spelling::Generators(_)
            | Spelling::Polynomials(_)
            | Spelling::Discriminant(_)
            | Spelling::Label(_) => Ok(None),
        }
    }

    fn of_polynomial(polynomial: &Expression) -> Result<Option<Self>> {
        let coefficients = rational_polynomial(polynomial)?;
        if coefficients.len() == 1 {
            return Ok(None);
        }
        let (field, root) = RadicalField::of_polynomial(&coefficients)?;
        Ok(Some(Self {
            field,
            named: vec![(Radical::Root, root)],
            polynomial: Some(coefficients),
            x: None,
        }))
    }

    fn of_numbers(list: &[Expression]) -> Result<Self> {
        let mut field = RadicalField::patient();
        let values = numbers(&mut field, list)?;
        let names = list
            .iter()
            .map(|number| Radical::Typed(number.as_factor().into()));
        Ok(Self {
            named: names.zip(values).collect(),
            field,
            polynomial: None,
            x: None,
        })
    }

    fn of_extension(base: &[Expression], polynomial: &Expression) -> Result<Self> {
        let mut generators = Self::of_numbers(base)?;
        let coefficients = evaluate(&mut generators.field, polynomial)?;
        let root = generators.field.adjoin_formally(&coefficients)?;
        // The name x always stands for a root of the polynomial that is shown.
        let of_root = generators
            .field
            .primitive_element(std::slice::from_ref(&root))?;
        let generates = of_root.degree() == generators.field.degree();
        generators.named.push((
            Radical::Typed(if generates { "x" } else { "y" }.into()),
            root.clone(),
        ));
        generators.x = generates.then_some(root);
        Ok(generators)
    }

    /// A basis over Q of products of powers of the generators, with the least exponents.
    fn basis(&self) -> Result<(Vec<Monomial>, Vec<Element>)> {
        let mut monomials = vec![Monomial::ONE];
        let mut values = vec![RadicalField::rational(RBig::ONE)];
        for (name, generator) in &self.named {
            let below = values.len();
            let mut power = generator.clone();
            let mut exponent = 1;
            while self.field.coordinates(&power, &values)?.is_none() {
                for index in 0..below {
                    monomials.push(monomials[index].clone().times(name.clone(), exponent));
                    values.push(self.field.mul(&values[index], &power)?);
                }
                power = self.field.mul(&power, generator)?;
                exponent += 1;
            }
        }
        Ok((monomials, values))
    }
}

fn outside() -> Error {
    Error::Internal("a number lies outside the field as it was typed".into())
}

/// Carries numbers from a field's own radicals to the typed ones.
pub(super) struct Translation {
    /// The field's own radicals, as polynomials in θ.
    in_theta: PowerBasis,
    monomials: Vec<Monomial>,
    /// The coordinates on the monomials of each power of θ. They are held as polynomials, for their arithmetic.
    powers: Vec<RationalPolynomial>,
    pub(super) presentation: Presentation,
}

impl Translation {
    /// For a spelling of this field. Nothing, if the numbers are to stay as they are.
    pub(super) fn new(spelling: &Spelling, member: &dyn Member) -> Result<Option<Self>> {
        let Some(generators) = Generators::of(spelling, member.degree())? else {
            return Ok(None);
        };
        let field = &generators.field;
        let named = generators.named.iter().map(|(_, value)| value);
        let values: Vec<Element> = generators.x.iter().chain(named).cloned().collect();
        let theta = field.primitive_element(&values)?;
        let mut powers_of_theta = vec![RadicalField::rational(RBig::ONE)];
        for k in 1..theta.degree() {
            powers_of_theta.push(field.mul(&powers_of_theta[k - 1], theta.number())?);
        }
        let coordinates = |number: &Element, basis: &[Element]| -> Result<RationalPolynomial> {
            Ok(RationalPolynomial::new(
                field.coordinates(number, basis)?.ok_or_else(outside)?,
            ))
        };

        let (monomials, basis) = generators.basis()?;
        let powers = powers_of_theta
            .iter()
            .map(|power| coordinates(power, &basis))
            .collect::<Result<_>>()?;
        let mut radicals = Vec::new();
        for (name, value) in generators
            .named
            .iter()
            .filter(|(name, _)| *name != Radical::Root)
        {
            let (numerator, denominator) =
                coordinates(value, &powers_of_theta)?.over_common_denominator(theta.degree());
            let value = InRoot::Quotient {
                numerator,
                denominator: vec![denominator.into()],
            };
            radicals.push(Definition {
                radical: name.clone(),
                value,
            });
        }
        let shown = RationalPolynomial::new(
            generators
                .polynomial
                .clone()
                .unwrap_or(theta.polynomial.clone()),
        );
        let (mut polynomial, _) = shown.over_common_denominator(theta.degree() + 1);
        if polynomial[theta.degree()] < IBig::ZERO {
            polynomial = polynomial
                .into_iter()
                .map(|coefficient| -coefficient)
                .collect();
        }

        let modulus = RationalPolynomial::new(theta.polynomial.clone());
        let root_of = |polynomial: &[IBig]| root_in(&modulus, polynomial);
        let in_theta =
            PowerBasis::embedded(&member.polynomial(), &member.radicals(), &modulus, root_of)?;
        Ok(Some(Self {
            in_theta,
            monomials,
            powers,
            presentation: Presentation {
                polynomial,
                radicals,
            },
        }))
    }

    fn number(&self, number: &Number) -> Result<Number> {
        let mut sum = RationalPolynomial::default();
        for (coefficient, power) in self
            .in_theta
            .of(number)?
            .coefficients()
            .iter()
            .zip(&self.powers)
        {
            sum = sum.plus_multiple(coefficient, power);
        }
        let (numerators, denominator): (_, UBig) =
            sum.over_common_denominator(self.monomials.len());
        Ok(if self.presentation.radicals.is_empty() {
            Number::in_root(numerators, denominator)
        } else {
            Number::new(
                numerators.into_iter().zip(self.monomials.iter().cloned()),
                denominator,
            )
        })
    }

    /// Rewrites the units and the ideals. A form does not depend on a root.
    pub(super) fn apply(&self, solution: &mut Solution) -> Result<()> {
        for unit in solution.units.iter_mut().flatten() {
            let mut powers = Vec::new();
            for (base, exponent) in unit.powers() {
                powers.push((self.number(base)?, exponent.clone()));
            }
            *unit = Product::new(powers);
        }
        for generator in solution.generators.iter_mut().flatten() {
            if let Representative::Ideal(numbers) = generator {
                for number in numbers {
                    *number = self.number(number)?;
                }
            }
        }
        Ok(())
    }
}

/// A root in Q[θ]/(modulus) of an irreducible polynomial. θ itself comes first, then the simplest with a positive top term.
fn root_in(modulus: &RationalPolynomial, polynomial: &[IBig]) -> Result<RationalPolynomial> {
    let polynomial = RationalPolynomial::of_integers(polynomial);
    if polynomial == *modulus {
        return Ok(RationalPolynomial::x());
    }
    let roots =
        RadicalField::roots_in_extension(modulus.coefficients(), polynomial.coefficients())?;
    let simplest = roots
        .into_iter()
        .min_by_key(|root| (root.len(), root.last() < Some(&RBig::ZERO), root.clone()));
    simplest.map(RationalPolynomial::new).ok_or_else(outside)
}
