//! Evaluates a syntax tree exactly, in any [`Arithmetic`].

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::read::read;
use super::syntax::{Expression, Spelling, invalid, unknown};
use crate::algebra::radicals::exact::Arithmetic;
use crate::algebra::radicals::field::RadicalField;
use crate::algebra::radicals::tower::Tower;
use crate::arith::factor::factor;
use crate::arith::modular::gcd_cofactor;
use crate::runtime::{Error, Result};

/// The highest degree on the way to a polynomial, which bounds the work on a short text such as `(x+1)^99999`.
const MOST_DEGREE: usize = 256;

/// A polynomial, constant term first. Only a constant may end in zero.
type Value<A> = Vec<<A as Arithmetic>::Number>;

fn is_zero<A: Arithmetic>(number: &A::Number) -> bool {
    A::as_rational(number).is_some_and(RBig::is_zero)
}

fn trimmed<A: Arithmetic>(mut value: Value<A>) -> Value<A> {
    while value.len() > 1 && value.last().is_some_and(is_zero::<A>) {
        value.pop();
    }
    value
}

fn constant<T>(mut value: Vec<T>, place: &str) -> Result<T> {
    match value.pop() {
        Some(number) if value.is_empty() => Ok(number),
        _ => invalid(format!("the variable cannot stand in {place}")),
    }
}

/// The value of an expression that stands in a `place` where only a number can.
fn number<A: Arithmetic>(field: &mut A, expression: &Expression, place: &str) -> Result<A::Number> {
    constant(evaluate(field, expression)?, place)
}

/// The values of the numbers adjoined to Q.
pub(crate) fn numbers<A: Arithmetic>(
    field: &mut A,
    expressions: &[Expression],
) -> Result<Vec<A::Number>> {
    expressions
        .iter()
        .map(|expression| number(field, expression, "Q(...)"))
        .collect()
}

fn word(n: &UBig, place: &str) -> Result<u64> {
    u64::try_from(n).map_err(|_| Error::Limit(format!("{place} is too large: the limit is 2^64")))
}

/// The value of an expression that stands in a `place` where only an integer from `least` on can.
pub(crate) fn count<A: Arithmetic>(
    field: &mut A,
    expression: &Expression,
    least: u8,
    place: &str,
) -> Result<u64> {
    match A::as_rational(&number(field, expression, place)?) {
        Some(n) if n.is_int() && *n >= RBig::from(least) => {
            word(&n.numerator().unsigned_abs(), place)
        }
        _ => invalid(format!("{place} must be an integer, and at least {least}")),
    }
}

/// The coefficients of an expression, constant term first.
pub(crate) fn evaluate<A: Arithmetic>(field: &mut A, expression: &Expression) -> Result<Value<A>> {
    let number = match expression {
        Expression::Variable(_) => {
            return Ok(vec![A::rational(RBig::ZERO), A::rational(RBig::ONE)]);
        }
        Expression::Negative(inner) => {
            return Ok(evaluate(field, inner)?.iter().map(A::negated).collect());
        }
        Expression::Sum(terms) => return sum(field, terms),
        Expression::Product(factors) => return product(field, factors),
        Expression::Power { base, exponent } => return power(field, base, exponent),
        Expression::Integer(n) => field.fuel().checked(n.clone().into()).map(A::rational),
        Expression::ImaginaryUnit => field.root_of_unity(2, 2),
        Expression::Reciprocal(inner) => {
            number(field, inner, "a denominator").and_then(|value| field.invert(&value))
        }
        Expression::Factorial(inner) => factorial(field, inner),
        Expression::Root { radicand, index } => radical(field, radicand, index),
        Expression::RootOfUnity(order) => root_of_unity(field, order),
    };
    Ok(vec![number?])
}

fn sum<A: Arithmetic>(field: &mut A, terms: &[Expression]) -> Result<Value<A>> {
    let mut sum = Vec::new();
    for term in terms {
        let term = evaluate(field, term)?;
        for (total, part) in sum.iter_mut().zip(&term) {
            *total = field.add(total, part)?;
        }
        sum.extend(term.into_iter().skip(sum.len()));
    }
    Ok(trimmed::<A>(sum))
}

fn product<A: Arithmetic>(field: &mut A, factors: &[Expression]) -> Result<Value<A>> {
    let mut product = vec![A::rational(RBig::ONE)];
    for factor in factors {
        let factor = evaluate(field, factor)?;
        product = multiply(field, &product, &factor)?;
    }
    Ok(product)
}

fn multiply<A: Arithmetic>(field: &A, f: &[A::Number], g: &[A::Number]) -> Result<Value<A>> {
    if f.len() + g.len() - 2 > MOST_DEGREE {
        return Err(Error::Limit(format!(
            "the degree is too large: the limit in an expression is {MOST_DEGREE}"
        )));
    }
    field.mul_polynomials(f, g).map(trimmed::<A>)
}

/// a^(m/n), with m/n in lowest terms, is the m-th power of the n-th root.
fn power<A: Arithmetic>(
    field: &mut A,
    base: &Expression,
    exponent: &Expression,
) -> Result<Value<A>> {
    let mut base = evaluate(field, base)?;
    let exponent = number(field, exponent, "an exponent")?;
    let Some(exponent) = A::as_rational(&exponent) else {
        return invalid("an exponent must be a rational number");
    };
    if !exponent.is_int() {
        let index = word(exponent.denominator(), "the index of a root")?;
        base = vec![root(field, constant(base, "a root")?, index)?];
    }
    if exponent.sign() == Sign::Negative {
        base = vec![field.invert(&constant(base, "a denominator")?)?];
    }
    whole_power(field, &base, &exponent.numerator().unsigned_abs())
}

/// From the top bit down. Any product may pass a limit, and then the work ends at once.
fn whole_power<A: Arithmetic>(field: &A, base: &[A::Number], exponent: &UBig) -> Result<Value<A>> {
    let mut result = vec![A::rational(RBig::ONE)];
    for bit in (0..exponent.bit_len()).rev() {
        result = multiply(field, &result, &result)?;
        if exponent.bit(bit) {
            result = multiply(field, &result, base)?;
        }
    }
    Ok(result)
}

fn factorial<A: Arithmetic>(field: &mut A, inner: &Expression) -> Result<A::Number> {
    let mut product = RBig::ONE;
    for k in 2..=count(field, inner, 0, "the number before '!'")? {
        product = field.fuel().checked(product * RBig::from(k))?;
    }
    Ok(A::rational(product))
}

fn radical<A: Arithmetic>(
    field: &mut A,
    radicand: &Expression,
    index: &Expression,
) -> Result<A::Number> {
    let index = count(field, index, 1, "the index of a root")?;
    let radicand = number(field, radicand, "a root")?;
    if is_zero::<A>(&radicand) {
        return invalid("a radicand is 0, which generates no field");
    }
    root(field, radicand, index)
}

/// Square roots are taken first. They lead a negative number off the real line, where the other roots are principal.
fn root<A: Arithmetic>(field: &mut A, mut number: A::Number, index: u64) -> Result<A::Number> {
    let mut primes = factor(index).to_vec();
    primes.sort_unstable();
    for (p, exponent) in primes {
        for _ in 0..exponent {
            number = field.prime_root(&number, p)?;
        }
    }
    Ok(number)
}

/// exp(2πi/n), from the partial fractions of 1/n.
fn root_of_unity<A: Arithmetic>(field: &mut A, order: &Expression) -> Result<A::Number> {
    let n = count(field, order, 1, "the order of a root of unity")?;
    let mut root = A::rational(RBig::ONE);
    for &(p, exponent) in factor(n).iter() {
        let primitive = field.root_of_unity(p, exponent)?;
        let q = p.pow(exponent);
        // The numerator over q is the inverse of n/q modulo q.
        let inverse = gcd_cofactor(n / q % q, q).1;
        let numerator = inverse.rem_euclid(q as i64).unsigned_abs();
        let power = whole_power(field, &[primitive], &numerator.into())?;
        root = field.mul(&root, &power[0])?;
    }
    Ok(root)
}

fn rational_coefficients<A: Arithmetic>(
    mut field: A,
    expression: &Expression,
) -> Result<Vec<RBig>> {
    let value = evaluate(&mut field, expression)?;
    match expression.variable() {
        Some(name) if name.len() > 1 && value.len() < 3 => return unknown(name),
        Some(_) if value.len() == 1 => {
            return invalid("the polynomial is constant, so it defines no field");
        }
        _ => {}
    }
    let rational = |number: &A::Number| A::as_rational(number).cloned();
    match value.iter().map(rational).collect() {
        Some(coefficients) => Ok(coefficients),
        None if value.len() == 1 => invalid(
            "this is not a rational number; for the field that it generates, put it in Q(...)",
        ),
        None => invalid("a polynomial must have rational coefficients"),
    }
}

/// A rational number or a polynomial over Q: constant term first, and the last not zero unless it is the only one.
pub(crate) fn rational_polynomial(expression: &Expression) -> Result<Vec<RBig>> {
    match rational_coefficients(Tower::new(), expression) {
        Err(Error::Unsupported(_)) => rational_coefficients(RadicalField::default(), expression),
        outcome => outcome,
    }
}

fn not_an_integer<T>(cause: Option<Error>) -> Result<T> {
    match cause {
        Some(error @ Error::Limit(_)) => Err(error),
        _ => invalid("expected an integer, such as 1000, 1e7 or 2^20"),
    }
}

pub(crate) fn integer(expression: &Expression) -> Result<IBig> {
    match rational_polynomial(expression) {
        Ok(value) if value.len() == 1 && value[0].is_int() => Ok(value[0].trunc()),
        other => not_an_integer(other.err()),
    }
}

/// An integer, written in any way that a field's numbers may be: `10^7`, `1e7`, `2^70+25`.
pub(crate) fn parse_integer(text: &str) -> Result<IBig> {
    match read(text) {
        Ok(Spelling::Bare(expression)) => integer(&expression),
        other => not_an_integer(other.err()),
    }
}
