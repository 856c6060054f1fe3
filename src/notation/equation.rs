//! Reads an equation of degree at most 2 in two unknowns.

use std::collections::BTreeMap;

use dashu_base::{BitTest, Sign};
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::expression::rational_polynomial;
use super::lexer::check_length;
use super::syntax::{Expression, Names, invalid, parse};
use super::typography::plain;
use crate::algebra::polynomials::rational::RationalPolynomial;
use crate::algebra::radicals::exact::Fuel;
use crate::families::arithmetic::equation::Conic;
use crate::runtime::Result;

/// Terms of up to this degree may cancel.
const MOST_DEGREE: u32 = 12;

/// The coefficients other than 0, by the exponents of the two unknowns.
type Polynomial = BTreeMap<[u32; 2], RBig>;

/// An equation, with the names of its unknowns in alphabetical order.
#[derive(Clone, Debug)]
pub(crate) struct Typed {
    pub(crate) conic: Conic,
    pub(crate) unknowns: [char; 2],
}

fn too_high<T>(degree: impl std::fmt::Display) -> Result<T> {
    invalid(format!(
        "the equation has degree {degree}, and only one of degree at most 2 can be solved"
    ))
}

fn degree(polynomial: &Polynomial) -> u32 {
    polynomial.keys().map(|[i, j]| i + j).max().unwrap_or(0)
}

fn constant(value: RBig) -> Polynomial {
    Polynomial::from_iter((!value.is_zero()).then_some(([0, 0], value)))
}

/// The letters of the names in an expression. A name such as `xy` is a product.
fn collect_letters(expression: &Expression, letters: &mut Vec<char>) -> Result<()> {
    match expression {
        Expression::Variable(name)
            if name.len() > 2 || !name.chars().all(|c| c.is_ascii_alphabetic()) =>
        {
            return invalid(format!(
                "an unknown must be one letter, such as x or y, and '{name:.30}' is not"
            ));
        }
        Expression::Variable(name) => letters.extend(name.chars()),
        _ => expression
            .parts()
            .try_for_each(|part| collect_letters(part, letters))?,
    }
    Ok(())
}

struct Evaluator {
    unknowns: [char; 2],
    fuel: Fuel,
}

impl Evaluator {
    fn add_term(&self, sum: &mut Polynomial, exponents: [u32; 2], coefficient: RBig) -> Result<()> {
        let total = self
            .fuel
            .checked(sum.remove(&exponents).unwrap_or_default() + coefficient)?;
        if !total.is_zero() {
            sum.insert(exponents, total);
        }
        Ok(())
    }

    fn mul(&self, f: &Polynomial, g: &Polynomial) -> Result<Polynomial> {
        if degree(f) + degree(g) > MOST_DEGREE {
            return too_high(format_args!("{} or more", degree(f) + degree(g)));
        }
        let mut product = Polynomial::new();
        for ([i, j], a) in f {
            for ([k, l], b) in g {
                self.add_term(&mut product, [i + k, j + l], a * b)?;
            }
        }
        Ok(product)
    }

    fn power(&self, base: &Expression, exponent: &Expression) -> Result<Polynomial> {
        let exponent = match exponent.variable() {
            None => rational_polynomial(exponent)?
                .pop()
                .filter(|n| n.is_int() && n.sign() == Sign::Positive),
            Some(_) => None,
        };
        let Some(exponent) = exponent.map(|n| n.trunc()) else {
            return invalid("the exponent of an unknown must be an integer, and not negative");
        };
        // In xy^2 only the last letter is raised, but the tree does not tell that from (xy)^2.
        if matches!(base, Expression::Variable(name) if name.len() > 1) {
            return invalid("put * between two unknowns that stand before an exponent");
        }
        self.raised(&self.evaluate(base)?, &exponent)
    }

    fn raised(&self, base: &Polynomial, exponent: &IBig) -> Result<Polynomial> {
        let mut result = constant(RBig::ONE);
        for bit in (0..exponent.bit_len()).rev() {
            result = self.mul(&result, &result)?;
            if exponent.bit(bit) {
                result = self.mul(&result, base)?;
            }
        }
        Ok(result)
    }

    fn evaluate(&self, expression: &Expression) -> Result<Polynomial> {
        if expression.variable().is_none() {
            return Ok(constant(rational_polynomial(expression)?.swap_remove(0)));
        }
        match expression {
            Expression::Variable(name) => {
                let exponents = self
                    .unknowns
                    .map(|unknown| name.matches(unknown).count() as u32);
                Ok(Polynomial::from([(exponents, RBig::ONE)]))
            }
            Expression::Negative(inner) => {
                self.mul(&constant(RBig::NEG_ONE), &self.evaluate(inner)?)
            }
            Expression::Sum(terms) => {
                let mut sum = Polynomial::new();
                for term in terms {
                    for (exponents, coefficient) in self.evaluate(term)? {
                        self.add_term(&mut sum, exponents, coefficient)?;
                    }
                }
                Ok(sum)
            }
            Expression::Product(factors) => {
                let mut factors = factors.iter();
                factors.try_fold(constant(RBig::ONE), |product, factor| {
                    self.mul(&product, &self.evaluate(factor)?)
                })
            }
            Expression::Power { base, exponent } => self.power(base, exponent),
            _ => invalid(
                "the equation must be polynomial, so an unknown cannot stand in a denominator, a root or a factorial",
            ),
        }
    }
}

/// x and y, or the letters that stand for them.
fn unknowns(expression: &Expression) -> Result<[char; 2]> {
    let mut letters = Vec::new();
    collect_letters(expression, &mut letters)?;
    letters.sort_unstable();
    letters.dedup();
    match letters[..] {
        [] | ['x' | 'y'] => Ok(['x', 'y']),
        [only] => Ok([only, 'y']),
        [first, second] => Ok([first, second]),
        _ => {
            let names: Vec<String> = letters.iter().map(char::to_string).collect();
            invalid(format!(
                "an equation may have two unknowns, but here are {}",
                names.join(", ")
            ))
        }
    }
}

/// An expression that stands alone is set to 0.
pub(crate) fn read_equation(text: &str) -> Result<Typed> {
    check_length(text)?;
    if text.contains(['<', '>', '≠', '≤', '≥']) {
        return invalid("this is an inequality, and only an equation can be solved");
    }
    if text.contains("!=") {
        return invalid(
            "this is not an equation; if a factorial ends the left side, put a space before the = sign",
        );
    }
    let text = plain(text)?.replace("==", "=");
    let is_signed_exponent =
        |bytes: &[u8]| matches!(bytes, [b'0'..=b'9', b'e' | b'E', b'+' | b'-', b'0'..=b'9']);
    if text.as_bytes().windows(4).any(is_signed_exponent) {
        return invalid("2e+3 could be 2000 or 2*e+3, so write either 2e3 or 2*e+3");
    }
    let mut sides = Vec::new();
    for side in text.split('=') {
        sides.push(parse(side, Names::Unknowns)?);
    }
    if sides.len() > 2 {
        return invalid("an equation has only one = sign");
    }
    let right = sides
        .split_off(1)
        .into_iter()
        .map(|side| Expression::Negative(side.into()));
    sides.extend(right);
    let difference = Expression::Sum(sides);

    let evaluator = Evaluator {
        unknowns: unknowns(&difference)?,
        fuel: Fuel::default(),
    };
    let polynomial = evaluator.evaluate(&difference)?;
    if degree(&polynomial) > 2 {
        return too_high(degree(&polynomial));
    }
    let coefficient = |exponents| polynomial.get(&exponents).cloned().unwrap_or_default();
    let rational = [[2, 0], [1, 1], [0, 2], [1, 0], [0, 1], [0, 0]].map(coefficient);
    let (integers, _) = RationalPolynomial::new(rational.into()).over_common_denominator(6);
    Ok(Typed {
        conic: Conic(std::array::from_fn(|k| integers[k].clone())),
        unknowns: evaluator.unknowns,
    })
}
