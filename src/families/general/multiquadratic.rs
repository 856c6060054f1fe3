//! The general method for a multiquadratic field above degree 4: its generators and its narrow class group.

use std::sync::Arc;

use dashu_int::IBig;

use super::member::add_structure_from;
use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::linear::{Vector, unit_vector};
use crate::class_group::{Request, Solution};
use crate::families::Member;
use crate::families::multiquadratic::{Multiquadratic, span};
use crate::ring::integers::{Integers, MOST_DEGREE, check_size};
use crate::ring::table::Algebra;
use crate::ring::{Monomial, Number, Radical, Representative};
use crate::runtime::{Error, Result};

/// The order whose basis is the principal roots of all radicands, in the order of [`span`]. It is maximal but at 2.
///
/// The root of the field's polynomial has a huge index, so its order would be a far slower start.
fn order_of_roots(field: &Multiquadratic) -> Algebra {
    let radicands = span(&field.basis);
    let n = radicands.len();
    // A product of two principal roots is the principal one times their gcd, negated if both are imaginary.
    let product = |i: usize, j: usize| {
        let mut product = vec![IBig::ZERO; n];
        product[i ^ j] = field.value(radicands[i] & radicands[j]);
        product
    };
    Algebra(
        (0..n)
            .map(|i| (0..n).map(|j| product(i, j)).collect())
            .collect(),
    )
}

/// The root of the field's polynomial in that order. It is the sum of the roots of the independent radicands.
fn own_root(degree: usize) -> Vector {
    (0..degree)
        .map(|place| place.is_power_of_two().into())
        .collect()
}

/// The integers of a field within the limits of the general method.
pub(crate) fn multiquadratic_integers(field: &Multiquadratic) -> Result<Arc<Integers>> {
    let n = field.degree() as usize;
    if n > MOST_DEGREE {
        return Err(Error::Limit(format!(
            "the limit for ideals is degree {MOST_DEGREE}"
        )));
    }
    check_size(n, &field.discriminant())?;
    Integers::above(
        order_of_roots(field),
        &own_root(n),
        Some(&field.discriminant()),
        &[],
    )
    .map(Arc::new)
}

/// A polynomial in the root of the field's polynomial as a sum of square roots, given the powers of that root.
fn in_square_roots(field: &Multiquadratic, number: &Number, powers: &[Vector]) -> Number {
    let mut coefficients = vec![IBig::ZERO; powers.len()];
    for (coefficient, monomial) in number.terms() {
        let degree = monomial
            .powers()
            .first()
            .map_or(0, |&(_, exponent)| exponent);
        coefficients[degree] = coefficient.clone();
    }
    let root = |radicand| {
        Monomial::power(
            Radical::Square(field.value(radicand)),
            usize::from(radicand != 0),
        )
    };
    let roots = span(&field.basis).into_iter().map(root);
    let terms = combination(&coefficients, powers).into_iter().zip(roots);
    Number::new(terms, number.denominator().clone())
}

/// Adds the groups and generators to a solution that has the class number. They are as certain as that is.
pub(crate) fn add_multiquadratic_structure(
    field: &Multiquadratic,
    request: &Request,
    solution: &mut Solution,
) -> Result<()> {
    let algebra = order_of_roots(field);
    let n = field.degree() as usize;
    let x = own_root(n);
    let mut powers = vec![unit_vector(n, 0)];
    for k in 1..n {
        powers.push(algebra.mul(&x, &powers[k - 1]));
    }
    let integers = multiquadratic_integers(field)?;
    add_structure_from(field, &integers, request, solution)?;
    for generator in solution.generators.iter_mut().flatten() {
        if let Representative::Ideal([_, second]) = generator {
            *second = in_square_roots(field, second, &powers);
        }
    }
    Ok(())
}
