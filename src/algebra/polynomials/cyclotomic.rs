//! The minimal polynomials of a root of unity ζ, and of ζ + 1/ζ.

use dashu_int::IBig;

use super::rational::RationalPolynomial;

/// Φ_n, as xⁿ − 1 over those of the proper divisors of n.
pub(crate) fn cyclotomic(n: usize) -> RationalPolynomial {
    let mut known: Vec<(usize, RationalPolynomial)> = Vec::new();
    for d in (1..=n).filter(|&d| n.is_multiple_of(d)) {
        let mut coefficients = vec![IBig::ZERO; d + 1];
        coefficients[0] = IBig::NEG_ONE;
        coefficients[d] = IBig::ONE;
        let mut polynomial = RationalPolynomial::of_integers(&coefficients);
        for (_, lower) in known.iter().filter(|(e, _)| d.is_multiple_of(*e)) {
            polynomial = polynomial.div_rem(lower).0;
        }
        known.push((d, polynomial));
    }
    known.pop().unwrap_or_default().1
}

/// For n > 2. Φ_n is symmetric, so over its middle power of x it is a sum of the x^k + x^−k, which are polynomials in
/// x + 1/x.
pub(crate) fn real_cyclotomic(n: usize) -> RationalPolynomial {
    let whole = cyclotomic(n);
    let upper = &whole.coefficients()[whole.coefficients().len() / 2..];
    let mut sum = RationalPolynomial::constant(upper[0].clone());
    let mut previous = RationalPolynomial::constant(2);
    let mut current = RationalPolynomial::x();
    for coefficient in &upper[1..] {
        sum = sum.plus_multiple(coefficient, &current);
        let next = current
            .mul(&RationalPolynomial::x())
            .plus_multiple(&(-1).into(), &previous);
        previous = std::mem::replace(&mut current, next);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ninth_roots_of_unity_have_their_known_polynomials() {
        let of = |coefficients: &[i32]| {
            RationalPolynomial::new(coefficients.iter().map(|&c| c.into()).collect())
        };
        assert_eq!(cyclotomic(9), of(&[1, 0, 0, 1, 0, 0, 1]));
        assert_eq!(real_cyclotomic(9), of(&[1, -3, 0, 1]));
    }
}
