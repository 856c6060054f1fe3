//! The general method for a multiquadratic field above degree 4: its generators and its narrow class group.

use dashu_int::IBig;

use super::member::add_structure_from;
use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::linear::{Vector, unit_vector};
use crate::class_group::{Request, Solution};
use crate::families::Member;
use crate::families::multiquadratic::{Multiquadratic, span};
use crate::ring::integers::Integers;
use crate::ring::table::Algebra;
use crate::ring::{Monomial, Number, Radical, Representative};
use crate::runtime::Result;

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
    // The root of the polynomial is the sum of those of the independent radicands.
    let x: Vector = (0..n).map(|place| place.is_power_of_two().into()).collect();
    let mut powers = vec![unit_vector(n, 0)];
    for k in 1..n {
        powers.push(algebra.mul(&x, &powers[k - 1]));
    }
    let integers = Integers::above(algebra, &x, Some(&field.discriminant()), &[])?;
    add_structure_from(field, &integers, request, solution)?;
    for generator in solution.generators.iter_mut().flatten() {
        if let Representative::Ideal([_, second]) = generator {
            *second = in_square_roots(field, second, &powers);
        }
    }
    Ok(())
}
