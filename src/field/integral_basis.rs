//! A basis over Z of the ring of integers, or of an order, as polynomials in a root x; and the conductor of an order.
//!
//! Each family gives integers that span the ring, in the root of its own polynomial. They are carried to the root of
//! the polynomial that is shown, and Hermite's form makes of them a basis that depends on that polynomial alone.

use dashu_base::{Abs, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::typed::Presentation;
use super::{Description, Field};
use crate::algebra::matrices::hermite::hermite_form;
use crate::algebra::polynomials::rational::RationalPolynomial;
use crate::arith::binary::WordSpan;
use crate::families::Member;
use crate::families::multiquadratic::{Multiquadratic, span};
use crate::ring::integers::{Integers, check_size};
use crate::ring::order::Primitive;
use crate::ring::{Number, PowerBasis, Radical};

/// A basis has n²/2 coefficients, whose digits also grow with the degree n. Past this it takes minutes.
const MOST_DEGREE: u32 = 32;

fn basis_in(root: &Primitive) -> Vec<RationalPolynomial> {
    let scale = RBig::ONE / &root.denominator;
    let element = |row: &Vec<IBig>| RationalPolynomial::of_integers(row).scaled(&scale);
    root.basis.iter().map(element).collect()
}

/// (1 + α)/2.
fn half_of_one_plus(alpha: &RationalPolynomial) -> RationalPolynomial {
    let half = RBig::from_parts(IBig::ONE, 2u8.into());
    RationalPolynomial::constant(half.clone()).plus_multiple(&half, alpha)
}

/// Integers that span all those of a multiquadratic field. Nothing is factored.
///
/// At an odd prime the roots of all radicands do, by the conductor-discriminant formula. At 2 the field is the
/// compositum of the Q(√m) with m ≡ 1 mod 4, which are unramified, and of one field of degree at most 4. So there the
/// products of their bases do.
fn of_multiquadratic(field: &Multiquadratic) -> Option<Vec<RationalPolynomial>> {
    let ring = PowerBasis::new(&field.polynomial(), &Member::radicals(field)).ok()?;
    let mut spanning = Vec::new();
    let mut independent = WordSpan::default();
    let mut unramified = Vec::new();
    let mut three_mod_four = None;
    let mut even = None;
    for radicand in span(&field.basis).split_off(1) {
        let m = field.value(radicand);
        let residue: u8 = &m & 3u8;
        let root = ring.value(&Radical::Square(m)).ok()?;
        match residue {
            1 if independent.insert(radicand) => unramified.push(half_of_one_plus(root)),
            2 => even = Some(root),
            3 => three_mod_four = Some(root),
            _ => {}
        }
        spanning.push(root.clone());
    }

    let mut products = vec![RationalPolynomial::constant(1)];
    products.extend(three_mod_four.cloned());
    products.extend(even.cloned());
    if let Some((odd, even)) = three_mod_four.zip(even) {
        products.push(ring.mul(even, &half_of_one_plus(odd)));
    }
    for factor in &unramified {
        for index in 0..products.len() {
            products.push(ring.mul(&products[index], factor));
        }
    }
    spanning.extend(products);
    Some(spanning)
}

/// By enlarging the order of the polynomial, within the limit of the general method.
fn of_quartic(field: &dyn Member) -> Option<Vec<RationalPolynomial>> {
    let discriminant = field.discriminant();
    check_size(4, &discriminant).ok()?;
    let integers = Integers::new(&field.polynomial(), Some(&discriminant), &[]).ok()?;
    Some(basis_in(&integers.given))
}

/// Numbers that span the ring, in the root of the field's own polynomial.
fn spanning_set(field: &Description) -> Option<Vec<RationalPolynomial>> {
    match field {
        Description::Quadratic(_) => Some(vec![
            RationalPolynomial::constant(1),
            RationalPolynomial::x(),
        ]),
        Description::CyclicQuartic(field) => of_quartic(field),
        Description::RelativeQuadratic(field) => of_quartic(field),
        Description::Multiquadratic(field) if field.degree() > MOST_DEGREE => None,
        Description::Multiquadratic(field) => of_multiquadratic(field),
        Description::Abelian(_) | Description::General(_) => {
            Some(basis_in(field.general()?.ok()?.generator()))
        }
    }
}

/// The same numbers in the root of the typed polynomial.
fn in_typed_root(numbers: &[RationalPolynomial], typed: &Presentation) -> Vec<RationalPolynomial> {
    let modulus = RationalPolynomial::of_integers(&typed.polynomial);
    let mut powers = vec![RationalPolynomial::constant(1)];
    for k in 1..typed.polynomial.len() - 1 {
        powers.push(powers[k - 1].mul_modulo(&typed.own_root, &modulus));
    }
    let mut carried = Vec::new();
    for number in numbers {
        let mut sum = RationalPolynomial::default();
        for (coefficient, power) in number.coefficients().iter().zip(&powers) {
            sum = sum.plus_multiple(coefficient, power);
        }
        carried.push(sum);
    }
    carried
}

/// The basis in Hermite's form of the ring that the numbers span. It has this index among all integers, and `leading` times x
/// is one of those.
fn hermite_basis(
    numbers: &[RationalPolynomial],
    degree: usize,
    leading: &IBig,
    index: &IBig,
) -> Vec<Number> {
    let mut fractions = Vec::new();
    let mut common = UBig::ONE;
    for number in numbers {
        let (numerators, denominator) = number.over_common_denominator(degree);
        common *= &denominator / (&common).gcd(&denominator);
        fractions.push((numerators, denominator));
    }
    let rows = fractions.into_iter().map(|(numerators, denominator)| {
        let scale = &common / denominator;
        numerators.into_iter().map(|c| c * &scale).collect()
    });
    // The ring holds each power of x below the degree, once that is multiplied by the index and this power of `leading`.
    let modulus = leading.abs().pow(degree - 1) * index * &common;
    let number = |row| Number::in_root(row, common.clone());
    hermite_form(rows, degree, &modulus)
        .into_iter()
        .map(number)
        .collect()
}

/// Numbers in the root of a field's own polynomial, as polynomials.
fn in_own_root(numbers: &[Number], field: &Field) -> Option<Vec<RationalPolynomial>> {
    let ring = PowerBasis::new(&field.member().polynomial(), &[]).ok()?;
    numbers.iter().map(|number| ring.of(number).ok()).collect()
}

/// The basis in the root of the typed polynomial, or else of the field's own. Nothing, past a limit.
pub(super) fn integral_basis(field: &Field, typed: Option<&Presentation>) -> Option<Vec<Number>> {
    let degree = field.degree() as usize;
    let numbers = match field
        .1
        .as_ref()
        .and_then(|refinement| refinement.order_basis())
    {
        Some(basis) => in_own_root(&basis, field)?,
        None => spanning_set(&field.0)?,
    };
    // Without its conductor, a quadratic order is known only in its own root, where the basis is 1, x.
    let index = field.order_index().0.max(IBig::ONE);
    Some(match typed {
        Some(typed) => {
            let carried = in_typed_root(&numbers, typed);
            hermite_basis(&carried, degree, &typed.polynomial[degree], &index)
        }
        None => hermite_basis(&numbers, degree, &IBig::ONE, &index),
    })
}

/// Generators of the conductor, in the same root. A field with a modulus has none.
pub(super) fn conductor_ideal(field: &Field, typed: Option<&Presentation>) -> Option<Vec<Number>> {
    let Some(refinement) = &field.1 else {
        return field
            .is_factored()
            .then(|| vec![Number::integer(field.order_index().0)]);
    };
    let generators = refinement.conductor_ideal()?;
    let Some(typed) = typed else {
        return Some(generators);
    };
    let number = |polynomial: RationalPolynomial| {
        let (numerators, denominator) = polynomial.over_common_denominator(field.degree() as usize);
        Number::in_root(numerators, denominator)
    };
    let carried = in_typed_root(&in_own_root(&generators, field)?, typed);
    Some(carried.into_iter().map(number).collect())
}
