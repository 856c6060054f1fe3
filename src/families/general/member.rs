//! The general method for a quartic field of a family, where the family's own method leaves something open.

use dashu_int::UBig;

use crate::arith::ball::Ball;
use crate::arith::big_factor::factor_big;
use crate::class_group::saturation::LARGEST_PRIME;
use crate::class_group::search::{from_nothing, with_class_number};
use crate::class_group::solve::{Problem, RealSubfields, out_of_reach};
use crate::class_group::{Proof, ProofMode, Request, Solution, Wanted};
use crate::families::Member;
use crate::ring::canonical::least_generator;
use crate::ring::integers::Integers;
use crate::ring::prime::Decomposition;
use crate::runtime::{Result, verify};

fn with_problem<T>(field: &dyn Member, work: impl FnOnce(&Problem) -> Result<T>) -> Result<T> {
    let integers = Integers::new(&field.polynomial(), Some(&field.discriminant()), &[])?;
    let generator = least_generator(&integers)?;
    let subfields = match field.parameters() {
        Some([.., d]) => RealSubfields::One(d as f64),
        None if field.conductor().is_some() => RealSubfields::Three,
        None => RealSubfields::None,
    };
    work(&Problem {
        integers: &integers,
        generator: &generator,
        x: &integers.given,
        torsion: field.torsion_order(),
        subfields,
    })
}

/// Solves a quartic field of a family whose own method does not reach it. A field that is not abelian must have no real
/// quadratic subfield. The logarithms are at the real places in increasing order of the polynomial's roots.
pub(crate) fn solve_member(
    field: &dyn Member,
    request: &Request,
) -> Result<(Solution, Vec<Vec<Ball>>)> {
    with_problem(field, |problem| problem.solve(request))
}

/// Adds the groups and generators to a solution that has the class number of a quartic field.
///
/// They are as certain as that class number. Only generators for a prime factor past 2^36 need GRH.
pub(crate) fn add_structure(
    field: &dyn Member,
    request: &Request,
    solution: &mut Solution,
) -> Result<()> {
    let (h, workers) = (
        solution.class_number.clone().unwrap_or(UBig::ONE),
        &request.workers(),
    );
    let narrow = solution
        .narrow_class_number
        .as_ref()
        .filter(|narrow| request.wanted.narrow_class_group && **narrow != h);
    let factors = factor_big(
        if narrow.is_some() {
            &h * 4u8
        } else {
            h.clone()
        },
        &[],
        false,
        workers,
    )?;
    let primes = factors
        .into_iter()
        .filter(|&(_, exponent)| exponent > 1 || request.wanted.generators);
    let primes: Option<Vec<u64>> = primes
        .map(|(p, _)| u64::try_from(p).ok().filter(|&p| p <= LARGEST_PRIME))
        .collect();
    with_problem(field, |problem| {
        let decomposition = Decomposition::new(problem.integers, problem.generator);
        let (relations, presentation) = match primes {
            Some(primes) => {
                with_class_number(&decomposition, (&h, problem.torsion), &primes, workers)
                    .map(|found| (found.0, found.1))?
            }
            None if request.proof == ProofMode::Proved => {
                return Err(out_of_reach(
                    "the class number",
                    h.to_f64().value(),
                    LARGEST_PRIME as f64,
                ));
            }
            None => {
                solution.proof = Proof::Grh;
                from_nothing(&decomposition, problem.torsion, workers)
                    .map(|found| (found.0, found.1))?
            }
        };
        verify(
            presentation.order == h,
            "two methods disagree on a class number",
        )?;
        // Where the two class numbers are equal, so are the groups, and the signs are not needed.
        let is_narrow = solution.narrow_class_number.as_ref() == Some(&h);
        let wanted = Wanted {
            narrow_class_group: request.wanted.narrow_class_group && !is_narrow,
            class_group: true,
            ..request.wanted
        };
        problem.describe_groups(
            &relations,
            &presentation,
            &Request {
                wanted,
                ..request.clone()
            },
            solution,
        )?;
        if is_narrow {
            solution.narrow_class_group = solution.class_group.clone();
        }
        solution.group_method = Some("Buchmann's relations, until they give that class number");
        Ok(())
    })
}
