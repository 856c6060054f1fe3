//! Counts the real roots of a polynomial over Q, by Sturm's theorem.
//!
//! The Sturm sequence of f begins with f and f′, and each later term is the negated remainder of the two before it. The
//! number of real roots is the number of its sign changes at −∞ less the number at +∞.

use dashu_ratio::RBig;

use super::integer::derivative;
use super::rational::RationalPolynomial;

fn is_positive_far_right(polynomial: &RationalPolynomial) -> bool {
    polynomial.coefficients().last() > Some(&RBig::ZERO)
}

fn is_positive_far_left(polynomial: &RationalPolynomial) -> bool {
    let has_odd_degree = polynomial.coefficients().len().is_multiple_of(2);
    is_positive_far_right(polynomial) != has_odd_degree
}

/// The number of real roots of a squarefree polynomial.
pub(crate) fn count_real_roots(polynomial: &RationalPolynomial) -> u32 {
    let mut current = polynomial.clone();
    let mut next = RationalPolynomial::new(derivative(polynomial.coefficients()));
    let mut changes_far_left = 0;
    let mut changes_far_right = 0;
    while !next.coefficients().is_empty() {
        if is_positive_far_left(&current) != is_positive_far_left(&next) {
            changes_far_left += 1;
        }
        if is_positive_far_right(&current) != is_positive_far_right(&next) {
            changes_far_right += 1;
        }
        let (_, remainder) = current.div_rem(&next);
        current = next;
        next = remainder.scaled(&RBig::NEG_ONE);
    }
    changes_far_left - changes_far_right
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;

    use super::*;

    fn polynomial(coefficients: [i32; 3]) -> RationalPolynomial {
        RationalPolynomial::of_integers(&coefficients.map(IBig::from))
    }

    #[test]
    fn only_linear_factors_add_real_roots() {
        let mut product = polynomial([1, 0, 1]).mul(&polynomial([-2, 1, -1]));
        for roots in 0..5 {
            assert_eq!(count_real_roots(&product), roots);
            product = product.mul(&polynomial([3 - 2 * roots as i32, 1, 0]));
        }
    }
}
