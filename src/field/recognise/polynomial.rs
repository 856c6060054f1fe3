//! Finds the family of the field of a polynomial over Q, or of some square roots of rational numbers.
//!
//! The degree decides first. A quartic field with a quadratic subfield is Q(√α) for a quadratic number α, whose norm
//! tells its Galois group. Coefficients come constant term first. `hints` are numbers that may share factors with
//! those that have to be factored.

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::refusal::{REDUCIBLE, rational_field, reducible, reducible_into, unsupported_degree};
use crate::algebra::polynomials::modular::PrimeField;
use crate::algebra::polynomials::quartic::{
    QuadraticNumber, Quartic, analyse_quartic, has_irreducible_resolvent, rational_roots,
    with_integer_roots,
};
use crate::algebra::polynomials::rational::RationalPolynomial;
use crate::algebra::polynomials::split::multiquadratic_radicands;
use crate::algebra::polynomials::zassenhaus::irreducible_factors;
use crate::arith::squarefree::{SquareClass, rational_sqrt};
use crate::families::cyclic_quartic::CyclicQuartic;
use crate::families::general::NumberField;
use crate::families::multiquadratic::Span;
use crate::families::quadratic::Quadratic;
use crate::families::relative_quadratic::{RelativeQuadratic, Ring};
use crate::families::{Description, Member};
use crate::ring::index::smaller_polynomial;
use crate::ring::integers::MOST_DEGREE;
use crate::runtime::{Error, Result};

/// The limit on the size of the roots of a polynomial, once they are scaled to integers. It bounds the work.
const MOST_ROOT_BITS: usize = 400;

/// A quartic with smaller roots has a discriminant below 2^90, which is soon factored.
const SMALL_ROOT_BITS: usize = 5;

/// The discriminant of ax² + bx + c. A square one is refused, as the polynomial is then reducible.
pub(super) fn quadratic_discriminant(a: &RBig, b: &RBig, c: &RBig) -> Result<RBig> {
    let discriminant = b.sqr() - a * c * RBig::from(4);
    if rational_sqrt(&discriminant).is_some() {
        return reducible();
    }
    Ok(discriminant)
}

/// Q(√x), for a non-square x.
pub(super) fn quadratic(x: &RBig, hints: &[UBig]) -> Result<Description> {
    let field = match SquareClass::of(x, hints) {
        Err(Error::Limit(_)) => Quadratic::of_hard_radicand(&(x.numerator() * x.denominator())),
        class => Quadratic::of_field(&class?),
    };
    field.map(Description::Quadratic)
}

/// The field of the square roots of some non-zero rational numbers.
pub(super) fn of_square_roots(radicands: &[RBig], hints: &[UBig]) -> Result<Description> {
    if let [only] = radicands
        && rational_sqrt(only).is_none()
    {
        return quadratic(only, hints);
    }
    let mut classes = Vec::new();
    for radicand in radicands {
        classes.push(SquareClass::of(radicand, hints)?);
    }
    match Span::of(&classes)? {
        Span::Rational => rational_field(),
        Span::Quadratic(class) => Quadratic::of_field(&class).map(Description::Quadratic),
        Span::Multiquadratic(field) => Ok(Description::Multiquadratic(field)),
    }
}

/// For a monic polynomial. A reducible one is refused with its factors, unless it is too large to factor.
pub(super) fn of_polynomial(polynomial: &[RBig], hints: &[UBig]) -> Result<Description> {
    let outcome = without_index(polynomial, hints);
    if matches!(&outcome, Err(Error::Invalid(cause)) if cause == REDUCIBLE)
        && let Err(with_factors @ Error::Invalid(_)) = check_irreducible(polynomial)
    {
        return Err(with_factors);
    }
    outcome
}

/// A quartic with a subfield first loses a huge index, which its family could not factor.
fn without_index(polynomial: &[RBig], hints: &[UBig]) -> Result<Description> {
    if polynomial.len() == 5
        && let Ok((integral, scale, root_bits)) = with_integer_roots(polynomial, MOST_ROOT_BITS)
        && root_bits > SMALL_ROOT_BITS
        && !has_irreducible_resolvent(polynomial)
        && let Some(smaller) = smaller_polynomial(&integral)
    {
        let polynomial: Vec<RBig> = smaller.polynomial.into_iter().map(RBig::from).collect();
        return by_degree(&polynomial, &[hints, &smaller.hints, &[scale]].concat());
    }
    by_degree(polynomial, hints)
}

fn by_degree(polynomial: &[RBig], hints: &[UBig]) -> Result<Description> {
    let degree = polynomial.len() - 1;
    match degree {
        1 => rational_field(),
        2 => {
            let discriminant = quadratic_discriminant(&RBig::ONE, &polynomial[1], &polynomial[0])?;
            quadratic(&discriminant, hints)
        }
        3 => {
            if !rational_roots(polynomial)?.is_empty() {
                return reducible();
            }
            general(polynomial, None, hints)
        }
        4 => match analyse_quartic(polynomial, hints)? {
            Quartic::Reducible => reducible(),
            Quartic::Primitive => general(polynomial, None, hints),
            Quartic::Tower(alpha) => of_tower(&alpha, hints),
        },
        5..=MOST_DEGREE => of_high_degree(polynomial, hints),
        _ => unsupported_degree(degree as u64),
    }
}

/// Refuses a monic polynomial that is reducible, with its distinct factors.
fn check_irreducible(polynomial: &[RBig]) -> Result<()> {
    let (mut integral, scale, _) = with_integer_roots(polynomial, MOST_ROOT_BITS)?;
    let degree = integral.len() - 1;
    let factors = irreducible_factors(&integral).or_else(|_| {
        // No prime leaves it squarefree, so it may have a repeated factor.
        integral = RationalPolynomial::of_integers(&integral)
            .squarefree_part()
            .over_common_denominator(degree + 1)
            .0;
        while integral.last().is_some_and(IBig::is_zero) {
            integral.pop();
        }
        irreducible_factors(&integral)
    })?;
    if factors[0].len() > degree {
        return Ok(());
    }
    let mut unscaled = Vec::new();
    for factor in factors {
        let divided =
            |(k, c): (usize, &IBig)| RBig::from_parts(c.clone(), scale.pow(factor.len() - 1 - k));
        let monic = RationalPolynomial::new(factor.iter().enumerate().map(divided).collect());
        unscaled.push(monic.over_common_denominator(factor.len()).0);
    }
    reducible_into(&unscaled)
}

/// Whether all factors have degree 1 or 2 modulo some primes, as those of a multiquadratic field's polynomial do.
pub(super) fn may_be_multiquadratic(polynomial: &[IBig]) -> bool {
    [101, 103, 107, 109].into_iter().all(|p| {
        let field = PrimeField::new(p);
        let parts = field.parts(&field.of(polynomial), polynomial.len());
        parts.iter().all(|part| part.degree <= 2)
    })
}

fn of_high_degree(polynomial: &[RBig], hints: &[UBig]) -> Result<Description> {
    let (integral, ..) = with_integer_roots(polynomial, MOST_ROOT_BITS)?;
    if matches!(polynomial.len() - 1, 8 | 16)
        && may_be_multiquadratic(&integral)
        && let Some(radicands) = multiquadratic_radicands(polynomial)?
    {
        return of_square_roots(&radicands, hints);
    }
    check_irreducible(polynomial)?;
    let description = general(polynomial, None, hints)?;
    if let Description::General(field) = &description
        && matches!(polynomial.len() - 1, 32 | 64)
        && may_be_multiquadratic(&integral)
        && let Some(multiquadratic) = from_subfields(field)
    {
        return Ok(multiquadratic);
    }
    Ok(description)
}

/// The field as a multiquadratic one, if the elements of its basis lie in multiquadratic subfields that generate it.
fn from_subfields(field: &NumberField) -> Option<Description> {
    let mut radicands = Vec::new();
    for polynomial in field
        .basis_polynomials()
        .filter(|polynomial| polynomial.coefficients().len() <= 17)
    {
        match of_polynomial(&monic(polynomial.coefficients()), &[]) {
            Ok(Description::Multiquadratic(subfield)) => radicands.extend(
                subfield
                    .basis
                    .iter()
                    .map(|&m| RBig::from(subfield.value(m))),
            ),
            Ok(Description::Quadratic(subfield)) => {
                radicands.push(subfield.member().discriminant().into())
            }
            _ => return None,
        }
        let compositum = of_square_roots(&radicands, &[]).ok()?;
        if compositum.member().degree() == field.degree() {
            return Some(compositum);
        }
    }
    None
}

pub(super) fn monic(coefficients: &[RBig]) -> Vec<RBig> {
    let leading = &coefficients[coefficients.len() - 1];
    coefficients.iter().map(|c| c / leading).collect()
}

/// The quartic field Q(√α), for α = x + y√m. It is biquadratic if the norm of α is a square.
pub(in crate::field) fn of_tower(alpha: &QuadraticNumber, hints: &[UBig]) -> Result<Description> {
    let norm = alpha.norm();
    if let Some(root) = rational_sqrt(&norm) {
        // (α + √norm)² = α·(2x + 2√norm), so the field holds the root of that rational number.
        let r = if alpha.y.is_zero() {
            alpha.x.clone()
        } else {
            (&alpha.x + root) * RBig::from(2)
        };
        return of_square_roots(&[alpha.m.clone().into(), r], hints);
    }
    match tower_in_family(alpha, &norm, hints) {
        // The general method may take a field that is too large for its family.
        Ok(None) | Err(Error::Limit(_)) => general_tower(alpha, hints),
        Ok(Some(description)) => Ok(description),
        Err(error) => Err(error),
    }
}

/// Q(√α) as a cyclic field, which it is if m times the norm is a square, or else over one of Lakein's bases.
fn tower_in_family(
    alpha: &QuadraticNumber,
    norm: &RBig,
    hints: &[UBig],
) -> Result<Option<Description>> {
    if rational_sqrt(&(norm * &alpha.m)).is_some() {
        let field = CyclicQuartic::from_radicand(alpha, hints)?;
        return Ok(Some(Description::CyclicQuartic(field)));
    }
    let Some(ring) = i64::try_from(&alpha.m).ok().and_then(Ring::new) else {
        return Ok(None);
    };
    let field = RelativeQuadratic::from_radicand(&ring, alpha, hints)?;
    Ok(Some(Description::RelativeQuadratic(field)))
}

/// Q(√α) for the general method.
fn general_tower(alpha: &QuadraticNumber, hints: &[UBig]) -> Result<Description> {
    // Without its square factors the radicand has a much smaller discriminant to factor.
    let (content, x, y) = alpha.primitive_part();
    let scale = SquareClass::of(&content, hints)?.value();
    let mut hints = hints.to_vec();
    for number in [&scale, &y, &alpha.m] {
        hints.push(number.unsigned_abs());
    }
    // The root of scale·(x + y√m) satisfies t⁴ − trace·t² + norm.
    let norm = scale.sqr() * (x.sqr() - y.sqr() * &alpha.m);
    let trace = IBig::from(2) * scale * x;
    let polynomial = [norm, IBig::ZERO, -trace, IBig::ZERO, IBig::ONE].map(RBig::from);
    general(&polynomial, Some(alpha.m.clone()), &hints)
}

/// The polynomial with integer roots and their scale, unless the roots are too large to reduce a basis from.
pub(super) fn within_general_limit(polynomial: &[RBig]) -> Result<(Vec<IBig>, UBig)> {
    /// Of the degree times the bits of a root.
    const MOST_PRODUCT: usize = 4096;

    let most_bits = MOST_ROOT_BITS.min(MOST_PRODUCT / (polynomial.len() - 1));
    with_integer_roots(polynomial, most_bits).map(|(integral, scale, _)| (integral, scale))
}

/// A field outside the families, from a monic irreducible polynomial.
fn general(polynomial: &[RBig], subfield: Option<IBig>, hints: &[UBig]) -> Result<Description> {
    let (integral, scale) = within_general_limit(polynomial)?;
    let hints = [hints, &[scale]].concat();
    NumberField::new(&integral, subfield, &hints).map(Description::General)
}
