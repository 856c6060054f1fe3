//! Reads and writes the numbers of a ring as its field was typed: in a root x of the polynomial, or in the radicals.

use std::sync::{Mutex, PoisonError};

use dashu_base::UnsignedAbs;
use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::typed::TypedBasis;
use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::linear::Vector;
use crate::algebra::polynomials::rational::RationalPolynomial;
use crate::algebra::radicals::field::{Element, RadicalField};
use crate::families::Description;
use crate::families::arithmetic::Arithmetic;
use crate::notation::expression::numbers;
use crate::notation::syntax::{Expression, Spelling, invalid};
use crate::ring::element::{FieldElement, Powers, expand};
use crate::ring::table::Inverse;
use crate::ring::{Monomial, Number};
use crate::runtime::{Error, Result};

/// A typed number may have 10^this digits.
const LOG_DIGITS: u32 = 4;

/// The typed radicals, in which further ones are looked for.
struct Radicals {
    tower: RadicalField,
    /// The value of each monomial.
    values: Vec<Element>,
    known: FxHashMap<String, FieldElement>,
}

/// The root of a typed polynomial.
struct Variable {
    /// The name that is printed, and the one that was typed.
    names: [String; 2],
    /// Those below the degree.
    powers: Vec<FieldElement>,
}

pub(super) struct Lettering {
    /// A basis over Q of products of the typed numbers. There is none, if they are the powers of x.
    monomials: Option<Vec<Monomial>>,
    /// The basis of the integers on the monomials, times `denominator`.
    on_monomials: Vec<Vector>,
    denominator: IBig,
    inverse: Inverse,
    radicals: Mutex<Radicals>,
    variable: Option<Variable>,
    /// A primitive element, which is x if the field was typed by a polynomial, and its polynomial.
    pub(super) theta: FieldElement,
    pub(super) polynomial: Vec<IBig>,
}

/// Rational rows as integers over one denominator.
fn over_common_denominator(rows: &[Vec<RBig>], width: usize) -> (Vec<Vector>, IBig) {
    let padded = |row: &Vec<RBig>| {
        row.iter()
            .cloned()
            .chain(std::iter::repeat(RBig::ZERO))
            .take(width)
            .collect::<Vec<_>>()
    };
    let all = RationalPolynomial::new(rows.iter().flat_map(padded).collect());
    let (numerators, denominator) = all.over_common_denominator(rows.len() * width);
    (
        numerators.chunks(width).map(<[IBig]>::to_vec).collect(),
        denominator.into(),
    )
}

impl Lettering {
    pub(super) fn new(spelling: &Spelling, field: &Description, ring: &Arithmetic) -> Result<Self> {
        let n = ring.degree();
        let typed = TypedBasis::new(spelling, field)?;
        let (own_powers, of_powers) = over_common_denominator(&typed.own_powers, n);
        let on_monomials: Vec<Vector> = ring
            .x
            .basis
            .iter()
            .map(|row| combination(row, &own_powers))
            .collect();
        let mut lettering = Self {
            monomials: typed.monomials,
            inverse: Inverse::of(&on_monomials),
            on_monomials,
            denominator: of_powers * &ring.x.denominator,
            radicals: Mutex::new(Radicals {
                tower: typed.tower,
                values: typed.values,
                known: FxHashMap::default(),
            }),
            variable: None,
            theta: ring.rational(0),
            polynomial: typed.polynomial,
        };
        lettering.theta = lettering.of_coordinates(typed.theta);
        if let Some((letter, coordinates)) = typed.variable {
            let mut powers = vec![ring.rational(1), lettering.of_coordinates(coordinates)];
            for k in 2..n {
                powers.push(powers[k - 1].mul(&powers[1], ring.algebra()));
            }
            let names = [letter, spelling.variable().unwrap_or(letter)].map(str::to_owned);
            lettering.variable = Some(Variable { names, powers });
        }
        Ok(lettering)
    }

    fn of_coordinates(&self, coordinates: Vec<RBig>) -> FieldElement {
        let (numerators, denominator) =
            RationalPolynomial::new(coordinates).over_common_denominator(self.on_monomials.len());
        let numerator = combination(&numerators, &self.inverse.adjugate)
            .into_iter()
            .map(|x| x * &self.denominator);
        FieldElement::new(numerator.collect(), denominator * &self.inverse.determinant)
    }

    pub(super) fn write(&self, element: &FieldElement) -> Number {
        let numerators = combination(&element.numerator, &self.on_monomials);
        let numerators = numerators.into_iter().map(|x| x * self.denominator.sign());
        let denominator = (&self.denominator * &element.denominator).unsigned_abs();
        match &self.monomials {
            Some(monomials) => Number::new(numerators.zip(monomials.iter().cloned()), denominator),
            None => Number::in_root(numerators.collect(), denominator),
        }
    }

    /// The value of an expression with no variable, by exact arithmetic in C.
    fn in_radicals(&self, expression: &Expression) -> Result<FieldElement> {
        let text = expression.as_factor();
        let mut radicals = self.radicals.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = radicals.known.get(&text) {
            return Ok(known.clone());
        }
        // A root that is not in the tower makes this copy grow.
        let mut tower = radicals.tower.clone();
        let value = numbers(&mut tower, std::slice::from_ref(expression))?.swap_remove(0);
        let coordinates = if radicals.tower.holds(&value) {
            tower.coordinates(&value, &radicals.values)?
        } else {
            None
        };
        let Some(coordinates) = coordinates else {
            return match &self.variable {
                Some(Variable {
                    names: [name, _], ..
                }) => invalid(format!(
                    "{text:.60} is not among the numbers of the field as it was typed; they are written in the root {name} of its polynomial"
                )),
                None => invalid(format!("{text:.60} is not in the field")),
            };
        };
        let element = self.of_coordinates(coordinates);
        radicals.known.insert(text, element.clone());
        Ok(element)
    }

    fn variable(&self, name: &str) -> Result<&Variable> {
        match &self.variable {
            Some(variable) if variable.names.iter().any(|own| own == name) => Ok(variable),
            Some(Variable {
                names: [own, _], ..
            }) => invalid(format!(
                "unknown name '{name:.30}'; the root of the field's polynomial is {own}"
            )),
            None => invalid(format!(
                "unknown name '{name:.30}'; the field was not typed as a polynomial, so its numbers are written in its radicals"
            )),
        }
    }

    /// The exponent, if it is an integer.
    fn whole(&self, ring: &Arithmetic, exponent: &Expression) -> Result<Option<IBig>> {
        if let Expression::Integer(n) = exponent {
            return Ok(Some(n.clone().into()));
        }
        let mut value = self.read(ring, exponent)?;
        Ok((value.is_rational() && value.denominator.is_one())
            .then(|| value.numerator.swap_remove(0)))
    }

    fn power(&self, ring: &Arithmetic, base: &Expression, exponent: IBig) -> Result<FieldElement> {
        if let (Expression::Variable(name), Ok(k)) = (base, usize::try_from(&exponent))
            && let Some(power) = self.variable(name)?.powers.get(k)
        {
            return Ok(power.clone());
        }
        expand(
            &[(self.read(ring, base)?, exponent)],
            ring.algebra(),
            LOG_DIGITS,
        )
    }

    fn by_parts(&self, ring: &Arithmetic, expression: &Expression) -> Result<FieldElement> {
        let algebra = ring.algebra();
        match expression {
            Expression::Integer(n) => Ok(ring.rational(n.clone())),
            Expression::Variable(name) => Ok(self.variable(name)?.powers[1].clone()),
            Expression::Negative(inner) => Ok(self.read(ring, inner)?.negated()),
            Expression::Reciprocal(inner) => self.read(ring, inner)?.inverse(algebra),
            Expression::Sum(terms) => {
                let first = self.read(ring, &terms[0])?;
                terms[1..].iter().try_fold(first, |sum, term| {
                    sum.add(&self.read(ring, term)?).within(LOG_DIGITS)
                })
            }
            Expression::Product(factors) => {
                let first = self.read(ring, &factors[0])?;
                factors[1..].iter().try_fold(first, |product, factor| {
                    product
                        .mul(&self.read(ring, factor)?, algebra)
                        .within(LOG_DIGITS)
                })
            }
            Expression::Power { base, exponent }
                if let Some(exponent) = self.whole(ring, exponent)? =>
            {
                self.power(ring, base, exponent)
            }
            _ if expression.variable().is_some() => {
                invalid("the variable cannot stand in a root, an exponent or a factorial")
            }
            _ => self.in_radicals(expression),
        }
    }

    /// A number may be in the field though its parts are not, as √2·√3 is in Q(√6).
    pub(super) fn read(&self, ring: &Arithmetic, expression: &Expression) -> Result<FieldElement> {
        match self.by_parts(ring, expression) {
            Err(error @ Error::Invalid(_))
                if expression.variable().is_none() && expression.is_arithmetic() =>
            {
                self.in_radicals(expression).map_err(|_| error)
            }
            outcome => outcome,
        }
    }

    /// A product of powers, which is not multiplied out.
    pub(super) fn read_powers(&self, ring: &Arithmetic, expression: &Expression) -> Result<Powers> {
        let raised = |powers: Powers, exponent: IBig| {
            if exponent < IBig::ZERO && powers.iter().any(|(base, _)| base.is_zero()) {
                return invalid("division by zero");
            }
            Ok(powers
                .into_iter()
                .map(|(base, own)| (base, own * &exponent))
                .collect())
        };
        let by_factors = match expression {
            Expression::Product(factors) => {
                let each: Result<Vec<Powers>> = factors
                    .iter()
                    .map(|factor| self.read_powers(ring, factor))
                    .collect();
                each.map(|each| each.concat())
            }
            Expression::Negative(inner) => self
                .read_powers(ring, inner)
                .map(|powers| [vec![(ring.rational(-1), IBig::ONE)], powers].concat()),
            Expression::Reciprocal(inner) => self
                .read_powers(ring, inner)
                .and_then(|powers| raised(powers, IBig::NEG_ONE)),
            Expression::Power { base, exponent }
                if let Some(exponent) = self.whole(ring, exponent)? =>
            {
                self.read_powers(ring, base)
                    .and_then(|powers| raised(powers, exponent))
            }
            _ => invalid("it has no factors"),
        };
        match by_factors {
            Err(Error::Invalid(_)) => Ok(vec![(self.read(ring, expression)?, IBig::ONE)]),
            outcome => outcome,
        }
    }
}
