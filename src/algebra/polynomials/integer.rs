//! The plain operations on lists of integer coefficients, constant term first, that the other modules share.

use std::ops::Mul;

use dashu_base::RemEuclid;
use dashu_int::IBig;

/// The value at x, by Horner's rule.
pub(super) fn evaluate(polynomial: &[IBig], x: &IBig) -> IBig {
    let mut value = IBig::ZERO;
    for coefficient in polynomial.iter().rev() {
        value = value * x + coefficient;
    }
    value
}

/// The derivative. The coefficients may be rational too.
pub(crate) fn derivative<T>(polynomial: &[T]) -> Vec<T>
where
    T: Clone + From<usize> + Mul<Output = T>,
{
    let mut derivative = Vec::with_capacity(polynomial.len());
    for (degree, coefficient) in polynomial.iter().enumerate().skip(1) {
        derivative.push(coefficient.clone() * T::from(degree));
    }
    derivative
}

pub(super) fn product(f: &[IBig], g: &[IBig]) -> Vec<IBig> {
    let mut product = vec![IBig::ZERO; (f.len() + g.len()).saturating_sub(1)];
    for (i, a) in f.iter().enumerate() {
        for (j, b) in g.iter().enumerate() {
            product[i + j] += a * b;
        }
    }
    product
}

/// The residue of n that is least in absolute value.
pub(super) fn centred(n: &IBig, modulus: &IBig) -> IBig {
    let half: IBig = modulus >> 1;
    IBig::from((n + &half).rem_euclid(modulus)) - half
}
