//! Numbers and products of powers as text.
//!
//! A number is a sum of monomials in radicals, over a denominator. The functions that end in `_with` let the caller name
//! the radicals; the others use the names of ordinary output.

use dashu_int::IBig;

use super::fraction::spell_fraction;
use crate::ring::{Monomial, Number, Product, Radical};

/// Gives each radical its name. A script calls them `r1`, `r2` and so on.
pub(crate) type Names<'a> = &'a dyn Fn(&Radical) -> String;

/// The name of a radical in ordinary output, which is valid as input.
pub(crate) fn radical(radical: &Radical) -> String {
    match radical {
        Radical::Root => "x".to_owned(),
        Radical::Typed(text) => text.to_string(),
        Radical::I => "i".to_owned(),
        Radical::Square(m) => format!("sqrt({m})"),
        Radical::Nested(radicand) => format!("sqrt({})", number(radicand)),
        Radical::Cyclic { a, b, d } => format!("sqrt({a}*({d}+{b}*sqrt({d})))"),
    }
}

/// The monomial 1 is the empty text.
fn monomial(monomial: &Monomial, names: Names) -> String {
    let mut powers = Vec::new();
    for (radical, exponent) in monomial.powers() {
        let name = names(radical);
        if *exponent == 1 {
            powers.push(name);
        } else {
            powers.push(format!("{name}^{exponent}"));
        }
    }
    powers.join("*")
}

pub(crate) fn number(number: &Number) -> String {
    number_with(number, &radical)
}

pub(crate) fn number_with(number: &Number, names: Names) -> String {
    let mut symbols = Vec::with_capacity(number.terms().len());
    for (_, term) in number.terms() {
        symbols.push(monomial(term, names));
    }
    let mut terms = Vec::with_capacity(symbols.len());
    for ((coefficient, _), symbol) in number.terms().iter().zip(&symbols) {
        terms.push((coefficient.clone(), symbol.as_str()));
    }
    spell_fraction(&terms, number.denominator())
}

/// A polynomial in x, from its coefficients with the constant term first.
pub(crate) fn polynomial(coefficients: &[IBig]) -> String {
    number(&Number::in_root(coefficients.to_vec(), 1u8.into()))
}

/// An exponent, in brackets if it is negative.
pub(crate) fn exponent(exponent: &IBig) -> String {
    if *exponent < IBig::ZERO {
        format!("({exponent})")
    } else {
        exponent.to_string()
    }
}

pub(crate) fn product(product: &Product) -> String {
    product_with(product, &radical)
}

pub(crate) fn product_with(product: &Product, names: Names) -> String {
    let mut powers = Vec::new();
    for (base, power) in product.powers() {
        powers.push((number_with(base, names), power));
    }
    join_powers(powers)
}

/// The product of bases that are spelt already, each to its exponent.
pub(crate) fn join_powers(powers: Vec<(String, &IBig)>) -> String {
    if powers.is_empty() {
        return "1".to_owned();
    }
    let is_alone = powers.len() == 1;
    let mut factors = Vec::new();
    for (base, power) in powers {
        if !power.is_one() {
            factors.push(format!("({base})^{}", exponent(power)));
        } else if is_alone {
            factors.push(base);
        } else {
            factors.push(format!("({base})"));
        }
    }
    factors.join("*")
}
