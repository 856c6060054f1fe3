//! Exact numbers written as one would by hand.

use dashu_base::{Gcd, Sign};
use dashu_int::{IBig, UBig};

use crate::arith::integer::push_big;

/// The sum of coefficient·symbol over the terms, divided by `denominator`, in lowest terms. A constant term has an empty
/// symbol.
pub(crate) fn spell_fraction(terms: &[(IBig, &str)], denominator: &UBig) -> String {
    let common = terms
        .iter()
        .fold(denominator.clone(), |common, (coefficient, _)| {
            common.gcd(coefficient)
        });
    let (mut sum, mut count) = (String::new(), 0);
    for (coefficient, symbol) in terms
        .iter()
        .filter(|(coefficient, _)| !coefficient.is_zero())
    {
        let (sign, magnitude) = (coefficient / &common).into_parts();
        sum.push_str(if sign == Sign::Negative {
            "-"
        } else if count > 0 {
            "+"
        } else {
            ""
        });
        if symbol.is_empty() || !magnitude.is_one() {
            push_big(&mut sum, magnitude.as_ibig());
            sum.push_str(if symbol.is_empty() { "" } else { "*" });
        }
        sum.push_str(symbol);
        count += 1;
    }
    match denominator / common {
        _ if count == 0 => "0".to_owned(),
        rest if rest.is_one() => sum,
        rest if count == 1 => format!("{sum}/{rest}"),
        rest => format!("({sum})/{rest}"),
    }
}
