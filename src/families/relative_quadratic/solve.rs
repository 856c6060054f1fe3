//! From a field to its invariants.

use std::cell::RefCell;

use super::classes::{ClassGroup, Classes};
use super::field::RelativeQuadratic;
use super::number::Number;
use super::prime::Primes;
use super::ring::Element;
use super::unit::Unit;
use crate::algebra::groups::structure::{basis, structure};
use crate::class_group::{ProofMode, Request, Solution};
use crate::families::general;
use crate::ring::{Product, Representative};
use crate::runtime::{Result, verify};

/// From this norm of the relative discriminant on, the general method under GRH is faster than the cycles.
const RELATIONS_FROM_NORM: u64 = 10_000_000_000;

/// The invariants of a field. A table passes the same `primes` again and again.
/// If the class number is known, the search for classes ends when it has that many.
pub(crate) fn solve(
    field: &RelativeQuadratic,
    class_number: Option<u64>,
    primes: &mut Primes,
    request: &Request,
) -> Result<Solution> {
    let (wanted, cancel) = (&request.wanted, &request.cancel);
    let mut solution = Solution::default();
    if !(wanted.classes() || wanted.regulator || wanted.units) {
        return Ok(solution);
    }
    if !field.has_euclidean_base()
        || (request.proof == ProofMode::Grh && field.discriminant_norm() > RELATIONS_FROM_NORM)
    {
        return Ok(general::solve_member(field, request)?.0);
    }
    let extension = field.extension();
    let mut classes = Classes::new(extension);
    if wanted.regulator || wanted.units {
        let unit = Unit::new(&extension, classes.principal_cycle(), &classes.units);
        solution.unit_method =
            Some("Hurwitz's continued fraction, with a search between its convergents");
        solution.regulator = wanted
            .regulator
            .then(|| unit.regulator(request))
            .transpose()?;
        if wanted.units {
            let factors = if request.expands(unit.height())? {
                vec![unit.exact()]
            } else {
                unit.compact(cancel)?
            };
            solution.units = Some(vec![Product::compact(
                factors
                    .iter()
                    .map(|factor| field.in_radicals(factor))
                    .collect(),
            )]);
        }
    }
    if !wanted.classes() {
        return Ok(solution);
    }

    let (mut generating, mut bound) = (
        Vec::new(),
        if class_number.is_some() { 64 } else { u64::MAX },
    );
    loop {
        generating.extend(classes.complete(
            primes.up_to(&extension.ring, bound.min(extension.gauss_bound())),
            cancel,
        )?);
        if bound >= extension.gauss_bound()
            || class_number == Some(classes.representatives.len() as u64)
        {
            break;
        }
        bound *= 8;
    }
    let h = classes.representatives.len() as u64;
    verify(
        class_number.is_none_or(|known| known == h),
        "two methods disagree on a class number",
    )?;
    solution.class_method =
        Some("Lakein's cycles of reduced ideals, with a complete test of equivalence");
    (solution.class_number, solution.narrow_class_number) = (Some(h.into()), Some(h.into()));
    let (group, elements) = (ClassGroup(RefCell::new(classes)), || {
        generating.iter().copied()
    });
    if wanted.generators {
        let (structure, generators) = basis(&group, h, elements, cancel)?;
        let spelt = generators.iter().map(|&class| {
            let ideal = group.0.borrow().representatives[class as usize];
            let pair = [(ideal.a.times(2), Element::ZERO), (ideal.b, Element::ONE)];
            let number = |(u, v): (Element, Element)| {
                Number::new(
                    &u.into(),
                    &v.into(),
                    &Element::new(2, 0).into(),
                    &extension.ring,
                )
            };
            Representative::Ideal(pair.map(|parts| field.in_radicals(&number(parts))))
        });
        (solution.class_group, solution.generators) = (Some(structure), Some(spelt.collect()));
    } else if wanted.structure() {
        solution.class_group = Some(structure(&group, h, None, elements, cancel)?);
    }
    solution.narrow_class_group = solution.class_group.clone();
    Ok(solution)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::arith::factor::factor;
    use crate::arith::squarefree::SquareClass;
    use crate::class_group::Wanted;
    use crate::families::quadratic::Discriminant;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        /// Dirichlet: h is h(m)·h(−m) or half of it, and the regulator is that of Q(√m) or twice it, to match.
        #[test]
        fn dirichlets_theorem_holds(m in 3..20_000i128) {
            prop_assume!(factor(m as u64).iter().all(|&(_, exponent)| exponent == 1));
            let request = Request::new(Wanted::ALL);
            let values = |solution: Solution| (u64::try_from(solution.class_number.unwrap()).unwrap(), solution.regulator.unwrap().to_f64());
            let quadratic = |m| values(Discriminant::of_field(&SquareClass::of_squarefree(m).unwrap()).unwrap().solve(&request).unwrap());
            let field = RelativeQuadratic::of_radicands(&[-1, m, -m]).unwrap().unwrap();
            let (h, regulator) = values(solve(&field, None, &mut Primes::default(), &request).unwrap());
            let ratio = regulator / quadratic(m).1;
            prop_assert!((ratio - 1.0).abs() < 1e-13 || (ratio - 2.0).abs() < 1e-13);
            prop_assert_eq!(h * ratio.round() as u64, quadratic(m).0 * quadratic(-m).0);
        }
    }
}
