//! Checks the stored generators of a class group: forms in degree 2, and ideals above.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::columns::differs;
use super::composition::{Classes, Ideal, LONGEST_CYCLE};
use super::numbers::{Notation, Number, Tower, items};
use crate::arith::factor::factor_wide;
use crate::survey::stored::Regulator;

/// The most classes that are listed to show that some of prime order are independent. Real groups need far fewer.
const LARGEST_SPAN: u128 = 1 << 20;

/// How much is known of generators in which no fault was found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shown {
    /// They have the stated orders and are independent.
    Basis,
    /// They belong to the field, but their classes are unknown.
    Membership,
}

type Verdict = Result<Shown, String>;

/// The parts of each generator.
fn read<const N: usize>(
    cell: &str,
    group: Option<&[UBig]>,
    kind: &str,
) -> Result<Vec<[String; N]>, String> {
    let generators = items(cell).ok_or("generators is not a list")?;
    if let Some(complaint) = differs(
        "the number of generators",
        Some(generators.len()),
        group.map(<[UBig]>::len),
    ) {
        return Err(complaint);
    }
    let parts = |(number, generator): (usize, &String)| {
        items(generator)
            .and_then(|parts| parts.try_into().ok())
            .ok_or(format!("generator {number} is not {kind}"))
    };
    (1..).zip(&generators).map(parts).collect()
}

/// Whether the classes of order p that the generators give are independent, unless there are too many to tell.
fn are_independent_at(
    p: u128,
    classes: &Classes,
    generators: &[Ideal],
    orders: &[u128],
) -> Option<bool> {
    let of_p = generators
        .iter()
        .zip(orders)
        .filter(|&(_, order)| order % p == 0);
    let mut socle: Vec<Ideal> = of_p
        .map(|(ideal, order)| classes.power(ideal, order / p))
        .collect();
    let mut span = vec![classes.one()];
    while let Some(ideal) = socle.pop() {
        if span
            .iter()
            .any(|other| classes.is_principal(&classes.product(other, &ideal)))
        {
            return Some(false);
        }
        if !socle.is_empty() {
            let size = p
                .checked_mul(span.len() as u128)
                .filter(|&size| size <= LARGEST_SPAN)?;
            for index in 0..size as usize - span.len() {
                span.push(classes.product(&span[index], &ideal));
            }
        }
    }
    Some(true)
}

fn of_classes(classes: &Classes, generators: &[Ideal], orders: &[u128]) -> Verdict {
    let mut primes = Vec::new();
    for (number, (ideal, &order)) in (1..).zip(generators.iter().zip(orders)) {
        let factors = factor_wide(order);
        let is_killed_by = |exponent| classes.is_principal(&classes.power(ideal, exponent));
        if !is_killed_by(order) || factors.iter().any(|&(p, _)| is_killed_by(order / p)) {
            return Err(format!("generator {number} does not have order {order}"));
        }
        primes.extend(factors.iter().map(|&(p, _)| p));
    }
    primes.sort_unstable();
    primes.dedup();
    for p in primes {
        match are_independent_at(p, classes, generators, orders) {
            Some(true) => {}
            Some(false) => return Err("the generators are not independent".to_owned()),
            None => return Ok(Shown::Membership),
        }
    }
    Ok(Shown::Basis)
}

/// For the quadratic order of discriminant d.
pub(super) fn of_forms(
    cell: &str,
    d: i128,
    group: Option<&[UBig]>,
    regulator: Option<Regulator>,
) -> Verdict {
    const KIND: &str = "a form [a,b,c]";
    let mut forms = Vec::new();
    for (number, parts) in (1..).zip(read::<3>(cell, group, KIND)?) {
        let [Ok(a), Ok(b), Ok(c)] = parts.map(|part| part.parse::<IBig>()) else {
            return Err(format!("generator {number} is not {KIND}"));
        };
        let discriminant: IBig = &b * &b - &a * &c * 4;
        if discriminant != d.into() {
            return Err(format!("generator {number} does not have discriminant {d}"));
        } else if !IBig::from((&a).gcd(&b)).gcd(&c).is_one() || (d < 0 && a < IBig::ZERO) {
            return Err(format!(
                "generator {number} is not primitive, or is negative definite"
            ));
        }
        forms.push([a, b]);
    }
    let Some(group) = group else {
        return Ok(Shown::Membership);
    };
    if forms.is_empty() {
        return Ok(Shown::Basis);
    }
    // No class number reaches |d|, and every number below that can be factored.
    let possible = |order: &UBig| {
        u128::try_from(order)
            .ok()
            .filter(|&order| order < d.unsigned_abs())
    };
    let orders: Vec<u128> = group
        .iter()
        .map(possible)
        .collect::<Option<_>>()
        .ok_or("the class group is too large")?;
    // A step of the cycle has a length of about 1.
    let is_too_long =
        regulator.is_some_and(|regulator| regulator.ln() > libm::log(LONGEST_CYCLE as f64));
    let Some(classes) = (!is_too_long).then(|| Classes::new(d)).flatten() else {
        return Ok(Shown::Membership);
    };
    let generators: Vec<Ideal> = forms
        .into_iter()
        .map(|[a, b]| classes.reduced(a, b))
        .collect();
    of_classes(&classes, &generators, &orders)
}

/// The norm of the ideal of two integers α and β is the content of the polynomial N(α + tβ), by Gauss's lemma. Newton's
/// divided differences at t = 0, 1, 2, … are its coefficients in another basis of Z[t].
fn ideal_norm(tower: &Tower, [alpha, beta]: &[Number; 2]) -> UBig {
    let mut differences = Vec::new();
    let mut number = alpha.clone();
    for _ in 0..=tower.degree {
        differences.push(tower.norm(&number).numerator().clone());
        number = number.plus(beta);
    }
    let mut content = UBig::ZERO;
    for step in 1..=differences.len() {
        if !differences[0].is_zero() {
            content = content.gcd((&differences[0]).unsigned_abs());
        }
        differences = differences
            .windows(2)
            .map(|pair| (&pair[1] - &pair[0]) / step)
            .collect();
    }
    content
}

/// For a field of higher degree.
pub(super) fn of_ideals(cell: &str, notation: &mut Notation, group: Option<&[UBig]>) -> Verdict {
    let mut ideals = Vec::new();
    for (number, parts) in (1..).zip(read::<2>(cell, group, "an ideal with two generators")?) {
        let [Some(alpha), Some(beta)] = parts.map(|part| notation.number(&part)) else {
            return Err(format!("generator {number} does not lie in this field"));
        };
        let tower = &notation.tower;
        let ideal = [alpha, beta];
        if !ideal.iter().all(|part| tower.is_integral(part)) {
            return Err(format!(
                "generator {number} is not an ideal of the ring of integers"
            ));
        }
        let norm = ideal_norm(tower, &ideal);
        if norm.is_one()
            || ideal
                .iter()
                .any(|part| tower.norm(part).numerator().unsigned_abs() == norm)
        {
            return Err(format!("generator {number} is a principal ideal"));
        } else if ideals.contains(&ideal) {
            return Err("the generators are not independent".to_owned());
        }
        ideals.push(ideal);
    }
    Ok(if ideals.is_empty() && group.is_some() {
        Shown::Basis
    } else {
        Shown::Membership
    })
}
