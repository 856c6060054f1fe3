//! Solves a field so that its class group is kept, for logarithms and generators.

use super::{Description, Field, Workspace};
use crate::class_group::classes::{Classes, Related};
use crate::class_group::{Request, Solution};
use crate::families::arithmetic::Arithmetic;
use crate::runtime::Result;

/// The request's own columns are not used. The general method hands over its relations, and any other gathers some.
pub(super) fn solve_and_keep(
    field: &Description,
    arithmetic: &Arithmetic,
    request: &Request,
) -> Result<(Solution, Classes)> {
    let request = Request {
        wanted: Arithmetic::wanted(),
        is_routine: false,
        expand: false,
        bounds: false,
        ..request.clone()
    };
    let (solution, related) = match field {
        Description::General(field) => {
            let outcome = field.problem().solve(&request)?;
            (outcome.solution, Some(Related::of(outcome.presented)))
        }
        Description::Abelian(field) => {
            let outcome = field.outcome(None, &request)?;
            (outcome.solution, Some(Related::of(outcome.presented)))
        }
        _ => {
            let invariants = Field::of(field.clone()).solve(&request, &mut Workspace::default())?;
            (invariants.solution, None)
        }
    };
    let classes = arithmetic.classes(&solution, related, &request.workers())?;
    Ok((solution, classes))
}
