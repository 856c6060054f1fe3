//! Exact numbers written as one would by hand.

use dashu_base::{Gcd, Sign};
use dashu_int::{IBig, UBig};

use crate::arith::integer::push_big;

/// The sum of coefficient·symbol over the terms, divided by `denominator`, in lowest terms. A constant term has an empty
/// symbol.
pub(crate) fn spell_fraction(terms: &[(IBig, &str)], denominator: &UBig) -> String {
    let mut common = denominator.clone();
    for (coefficient, _) in terms {
        common = common.gcd(coefficient);
    }
    let mut sum = String::new();
    let mut term_count = 0;
    for (coefficient, symbol) in terms {
        if !coefficient.is_zero() {
            push_term(&mut sum, coefficient / &common, symbol);
            term_count += 1;
        }
    }
    let denominator = denominator / common;
    if term_count == 0 {
        "0".to_owned()
    } else if denominator.is_one() {
        sum
    } else if term_count == 1 {
        format!("{sum}/{denominator}")
    } else {
        format!("({sum})/{denominator}")
    }
}

/// Appends a term with its sign. A leading plus and a factor 1 are left out.
fn push_term(sum: &mut String, coefficient: IBig, symbol: &str) {
    let (sign, magnitude) = coefficient.into_parts();
    if sign == Sign::Negative {
        sum.push('-');
    } else if !sum.is_empty() {
        sum.push('+');
    }
    if symbol.is_empty() {
        push_big(sum, magnitude.as_ibig());
        return;
    }
    if !magnitude.is_one() {
        push_big(sum, magnitude.as_ibig());
        sum.push('*');
    }
    sum.push_str(symbol);
}
