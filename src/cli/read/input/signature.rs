//! Counts the real places of a field, to hold it to the signature that its row gives.

use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::field::Field;

pub(super) fn real_places(field: &Field) -> u32 {
    let degree = field.degree();
    if degree < 4 {
        // The discriminant has the sign (−1)^r₂, and r₂ is at most 1.
        return if field.discriminant().0 > IBig::ZERO {
            degree
        } else {
            degree - 2
        };
    }
    if let Some(radicands) = field.radicands() {
        let is_real = radicands.iter().all(|radicand| radicand.0 > IBig::ZERO);
        return if is_real { degree } else { 0 };
    }
    real_roots(
        field
            .polynomial()
            .into_iter()
            .map(|coefficient| coefficient.0.into())
            .collect(),
    )
}

/// The number of real roots of a squarefree polynomial, by Sturm's theorem. The constant term is first.
fn real_roots(polynomial: Vec<RBig>) -> u32 {
    let mut next: Vec<RBig> = (1..polynomial.len())
        .map(|k| &polynomial[k] * RBig::from(k))
        .collect();
    let mut current = polynomial;
    let mut changes_below = 0;
    let mut changes_above = 0;
    while let (Some(lead), Some(next_lead)) = (current.last(), next.last()) {
        // At +∞ a polynomial has the sign of its leading coefficient, and at −∞ the opposite if its degree is odd.
        let differ_above = (*lead > RBig::ZERO) != (*next_lead > RBig::ZERO);
        let degrees_differ_oddly = (current.len() - next.len()) % 2 == 1;
        changes_above += u32::from(differ_above);
        changes_below += u32::from(differ_above != degrees_differ_oddly);
        let following = negated_remainder(current, &next);
        current = std::mem::replace(&mut next, following);
    }
    changes_below - changes_above
}

fn negated_remainder(mut dividend: Vec<RBig>, divisor: &[RBig]) -> Vec<RBig> {
    while dividend.len() >= divisor.len() {
        let shift = dividend.len() - divisor.len();
        let quotient = &dividend[dividend.len() - 1] / &divisor[divisor.len() - 1];
        for (term, coefficient) in dividend[shift..].iter_mut().zip(divisor) {
            *term -= &quotient * coefficient;
        }
        while dividend.last().is_some_and(RBig::is_zero) {
            dividend.pop();
        }
    }
    dividend
        .into_iter()
        .map(|coefficient| -coefficient)
        .collect()
}
