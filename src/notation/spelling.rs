//! Numbers and products of powers as text.

use dashu_int::IBig;

use super::fraction::spell_fraction;
use crate::ring::Product;
use crate::ring::Radical;
use crate::ring::{Monomial, Number};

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
    let power = |(radical, exponent): &(Radical, usize)| match exponent {
        1 => names(radical),
        _ => format!("{}^{exponent}", names(radical)),
    };
    let powers: Vec<String> = monomial.powers().iter().map(power).collect();
    powers.join("*")
}

pub(crate) fn number(number: &Number) -> String {
    number_with(number, &radical)
}

pub(crate) fn number_with(number: &Number, names: Names) -> String {
    let symbols: Vec<String> = number
        .terms()
        .iter()
        .map(|(_, own)| monomial(own, names))
        .collect();
    let coefficients = number
        .terms()
        .iter()
        .map(|(coefficient, _)| coefficient.clone());
    let terms: Vec<(IBig, &str)> = coefficients
        .zip(symbols.iter().map(String::as_str))
        .collect();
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
    let powers = product
        .powers()
        .iter()
        .map(|(base, own)| (number_with(base, names), own));
    join_powers(powers.collect())
}

/// The product of bases that are spelt already, each to its exponent.
pub(crate) fn join_powers(powers: Vec<(String, &IBig)>) -> String {
    let is_alone = powers.len() == 1;
    let power = |(base, own): (String, &IBig)| match own.is_one() {
        true if is_alone => base,
        true => format!("({base})"),
        false => format!("({base})^{}", exponent(own)),
    };
    let factors: Vec<String> = powers.into_iter().map(power).collect();
    if factors.is_empty() {
        "1".to_owned()
    } else {
        factors.join("*")
    }
}
