//! Sends a field to the family, or the families, that can answer for it.
//!
//! Most families answer in full. The cyclic quartic and multiquadratic ones have a formula for the class number, and the
//! structure of the group is added afterwards: by Lakein's cycles, from the subfields, or by the general method.

use dashu_base::BitTest;

use super::{Description, Field, Invariants};
use crate::class_group::{Request, Screen, Solution, Wanted, is_rejected};
use crate::families::abelian::{AbelianField, Divisors, Solver};
use crate::families::multiquadratic::Multiquadratic;
use crate::families::quadratic::Subfields;
use crate::families::relative_quadratic::{Bases, RelativeQuadratic};
use crate::families::{cyclic_quartic, general, multiquadratic, relative_quadratic};
use crate::runtime::{Error, Result};

/// Lakein's cycles cost about the root of the relative discriminant's norm, so they give a biquadratic group only below this.
const CYCLES_FOR_GROUP_BELOW: u64 = 10_000_000;

/// From a discriminant of this many bits on, a biquadratic field's generators come faster from its subfields than from
/// the general method, whose ideals are smaller.
const GENERATORS_FROM_SUBFIELDS_BITS: usize = 64;

/// Work that successive fields may share. No answer depends on what it holds.
#[derive(Default)]
pub(crate) struct Workspace {
    subfields: Subfields,
    bases: Bases,
    divisors: Divisors,
}

/// An abelian field asks for its subfields, which may be of any family.
fn solve_abelian(
    field: &AbelianField,
    is_subfield: bool,
    screen: Option<&Screen>,
    request: &Request,
    workspace: &mut Workspace,
) -> Result<Solution> {
    let mut divisors = std::mem::take(&mut workspace.divisors);
    let subfield =
        &mut |characters, request: &Request| match Description::of_characters(characters)? {
            Description::Abelian(field) => solve_abelian(&field, true, None, request, workspace),
            description => Field::of(description).solution(request, workspace),
        };
    let solution = Solver {
        subfield,
        divisors: &mut divisors,
        screen,
    }
    .solve(field, is_subfield, request);
    workspace.divisors = divisors;
    solution
}

fn lacks_generators(solution: &Solution, wanted: &Wanted) -> bool {
    wanted.generators && solution.generators.is_none()
}

fn lacks_narrow_group(solution: &Solution, wanted: &Wanted) -> bool {
    wanted.narrow_class_group && solution.narrow_class_group.is_none()
}

/// Whether a group, or the generators, are wanted and not yet known.
fn lacks_structure(solution: &Solution, wanted: &Wanted) -> bool {
    let lacks_group = wanted.class_group && solution.class_group.is_none();
    lacks_group || lacks_generators(solution, wanted) || lacks_narrow_group(solution, wanted)
}

impl Field {
    /// A biquadratic field goes to the multiquadratic family, so that it has one description.
    pub(crate) fn of_relative(field: RelativeQuadratic) -> Result<Self> {
        let Some(radicands) = field.base_and_radicand() else {
            return Ok(Self::of(Description::RelativeQuadratic(field)));
        };
        let biquadratic = Multiquadratic::of_radicands(&radicands.map(i128::from))?;
        Ok(Self::of(Description::Multiquadratic(biquadratic)))
    }

    /// The field as a quadratic extension of a Euclidean imaginary quadratic field, if it is one; an error if it is too
    /// large for that family.
    pub(crate) fn over_euclidean_base(&self) -> Option<Result<RelativeQuadratic>> {
        match &self.0 {
            _ if self.1.is_some() => None,
            Description::RelativeQuadratic(field) => {
                field.has_euclidean_base().then_some(Ok(*field))
            }
            Description::Multiquadratic(field) if self.degree() == 4 => {
                let mut radicands = Vec::new();
                for m in field.radicands().iter() {
                    radicands.push(i128::try_from(m).ok()?);
                }
                RelativeQuadratic::of_radicands(&radicands)
            }
            _ => None,
        }
    }

    /// Lakein's cycles give the group of a biquadratic field over one of his bases, if it is small.
    fn add_cycles(
        &self,
        solution: &mut Solution,
        request: &Request,
        workspace: &mut Workspace,
    ) -> Result<()> {
        let Some(Ok(field)) = self.over_euclidean_base() else {
            return Ok(());
        };
        if field.discriminant_norm() >= CYCLES_FOR_GROUP_BELOW {
            return Ok(());
        }
        let wanted = Wanted {
            class_group: true,
            generators: request.wanted.generators,
            ..Wanted::default()
        };
        let h = solution
            .class_number
            .as_ref()
            .and_then(|h| u64::try_from(h).ok());
        let for_group = Request {
            wanted,
            ..request.clone()
        };
        let found = relative_quadratic::solve_by_cycles(
            &field,
            h,
            &mut workspace.bases.primes,
            &for_group,
        )?;
        solution.class_group = found.class_group;
        solution.narrow_class_group = found.narrow_class_group;
        solution.generators = found.generators;
        solution.group_method = found.class_method;
        Ok(())
    }

    fn suits_general_method(&self, is_routine: bool) -> bool {
        general::suits_general_method(self.member(), is_routine)
    }

    /// Takes the generators of a large biquadratic field from its subfields, unless that passes a limit.
    fn add_generators_from_subfields(
        &self,
        solution: &mut Solution,
        request: &Request,
    ) -> Result<()> {
        let Description::Multiquadratic(field) = &self.0 else {
            return Ok(());
        };
        if self.degree() > 4
            || !self.suits_general_method(request.is_routine)
            || self.member().discriminant().bit_len() < GENERATORS_FROM_SUBFIELDS_BITS
        {
            return Ok(());
        }
        match multiquadratic::add_generators(field, request, solution) {
            Err(Error::Limit(_)) => Ok(()),
            outcome => outcome,
        }
    }

    /// A family's formula gives only the order of a class group. Other methods add as much of the rest as is wanted.
    fn add_structure(
        &self,
        solution: &mut Solution,
        request: &Request,
        workspace: &mut Workspace,
    ) -> Result<()> {
        let wanted = &request.wanted;
        if lacks_structure(solution, wanted) {
            self.add_cycles(solution, request, workspace)?;
        }
        // Where the two class numbers are equal, so are the groups.
        let lacks_signs = lacks_narrow_group(solution, wanted)
            && solution.narrow_class_number != solution.class_number;
        if lacks_generators(solution, wanted) && !lacks_signs {
            self.add_generators_from_subfields(solution, request)?;
        }
        if !lacks_structure(solution, wanted) {
            return Ok(());
        }
        let lacks_more_than_group = lacks_signs || lacks_generators(solution, wanted);
        let suits = self.suits_general_method(request.is_routine);
        match &self.0 {
            Description::Multiquadratic(field) if !(lacks_more_than_group && suits) => {
                multiquadratic::add_group(field, &mut workspace.subfields, request, solution)?;
            }
            Description::Multiquadratic(field) if self.degree() > 4 => {
                general::add_multiquadratic_structure(field, request, solution)?;
            }
            _ if suits => general::add_structure(self.member(), request, solution)?,
            _ if solution.class_group.is_some() => {}
            _ if self.suits_general_method(false) => {
                solution.note = Some(
                    "no class group: past a discriminant of 10^36 it is found only if its column is named",
                );
            }
            _ => {
                solution.note = Some("no class group: the limit for it is a discriminant of 10^46")
            }
        }
        if solution.class_group.is_some() && lacks_structure(solution, wanted) {
            solution.omission = Some(if self.suits_general_method(false) {
                "at this size, generators and an undecided narrow group are found only if their columns are named"
            } else {
                "generators and an undecided narrow group are missing, as the field is past the limits of the general method"
            });
        }
        Ok(())
    }

    fn solution(&self, request: &Request, workspace: &mut Workspace) -> Result<Solution> {
        self.screened_solution(None, request, workspace)
    }

    /// It may lack all but the class number, if the screen rejects that.
    fn screened_solution(
        &self,
        screen: Option<&Screen>,
        request: &Request,
        workspace: &mut Workspace,
    ) -> Result<Solution> {
        if let Some(refinement) = &self.1 {
            return refinement.solve(request);
        }
        let mut solution = match &self.0 {
            Description::Quadratic(order) => return order.solve(request),
            Description::General(field) => return field.solve(request),
            Description::Abelian(field) => {
                return solve_abelian(field, false, screen, request, workspace);
            }
            Description::RelativeQuadratic(field) => {
                return relative_quadratic::solve(field, &mut workspace.bases, request);
            }
            Description::CyclicQuartic(field) => {
                cyclic_quartic::solve(field, &mut workspace.subfields, screen, request)?
            }
            Description::Multiquadratic(field) => {
                multiquadratic::solve(field, &mut workspace.subfields, request)?
            }
        };
        if !is_rejected(screen, solution.class_number.as_ref()) {
            self.add_structure(&mut solution, request, workspace)?;
        }
        Ok(solution)
    }

    pub(crate) fn solve(self, request: &Request, workspace: &mut Workspace) -> Result<Invariants> {
        let solution = if self.has_nothing_to_solve(request) {
            Solution::default()
        } else {
            self.solution(request, workspace)?
        };
        let mut row = Invariants::new(self, solution);
        row.add_bounds(request)?;
        Ok(row)
    }

    /// The same for a field that the user did not type, which an error must therefore name.
    pub(crate) fn solve_in_table(
        self,
        request: &Request,
        workspace: &mut Workspace,
    ) -> Result<Invariants> {
        let solution = self
            .screened_solution(request.screen.as_deref(), request, workspace)
            .map_err(|error| error.about(&self))?;
        let mut row = Invariants::new(self, solution);
        row.add_bounds(request)?;
        Ok(row)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::TestRunner;

    use super::*;
    use crate::class_group::{Proof, ProofMode};
    use crate::testing::seeded;

    /// Sets the general method, from nothing but the polynomial, against whatever the field's family does.
    fn agrees_with_the_general_method(spelling: &str, proof: ProofMode) {
        let Ok(field) = spelling.parse::<Field>() else {
            return;
        };
        if field.degree() != 4 {
            return;
        }
        let request = Request {
            proof,
            ..Request::new(Wanted::ALL)
        };
        let general = general::solve_member(field.member(), &request)
            .unwrap_or_else(|error| panic!("{field}: {error}"))
            .0;
        let fewer = Wanted {
            generators: false,
            narrow_class_group: false,
            ..Wanted::ALL
        };
        for wanted in [Wanted::ALL, fewer] {
            let own = field
                .solution(&Request::new(wanted), &mut Workspace::default())
                .unwrap();
            assert_eq!(own.class_group, general.class_group, "{field}");
            assert_eq!(
                own.narrow_class_number, general.narrow_class_number,
                "{field}"
            );
            assert_eq!(own.regulator, general.regulator, "{field}");
            assert_eq!(own.proof, Proof::Proved, "{field}");
            if wanted.narrow_class_group {
                assert_eq!(
                    own.narrow_class_group, general.narrow_class_group,
                    "{field}"
                );
            }
        }
    }

    #[test]
    fn the_smallest_fields_are_solved_by_the_general_method() {
        for spelling in [
            "Q(sqrt(-3),sqrt(5))",
            "Q(zeta5)",
            "Q(zeta8)",
            "Q(zeta12)",
            "x^4-x^3-x^2+x+1",
            "Q(i,sqrt(5))",
            "Q(sqrt(2),sqrt(5))",
        ] {
            agrees_with_the_general_method(spelling, ProofMode::Proved);
        }
    }

    fn compare_families_with_the_general_method(cases: u32) {
        let bases = prop::sample::select(&relative_quadratic::BASES[..]);
        let inputs = (-150..150i32, 1..25i32, 1..25i32, bases, any::<bool>());
        let outcome = TestRunner::new(seeded(cases)).run(&inputs, |(a, b, c, base, proves)| {
            let d = b * b + c * c;
            let mode = if proves {
                ProofMode::Auto
            } else {
                ProofMode::Grh
            };
            agrees_with_the_general_method(&format!("Q(sqrt({a}*({d}+{b}*sqrt({d}))))"), mode);
            agrees_with_the_general_method(&format!("Q(sqrt({a}+{d}*sqrt({base})))"), mode);
            agrees_with_the_general_method(&format!("Q(sqrt({a}),sqrt({}))", b * c - 200), mode);
            Ok(())
        });
        outcome.unwrap();
    }

    #[test]
    fn the_general_method_agrees_with_each_family() {
        compare_families_with_the_general_method(6);
    }

    #[test]
    #[ignore = "a long sweep"]
    fn the_general_method_agrees_with_each_family_in_a_long_sweep() {
        compare_families_with_the_general_method(120);
    }

    fn compare_routes_to_hasses_unit_index(cases: u32) {
        let wanted = Wanted {
            unit_index: true,
            ..Wanted::default()
        };
        let unit_index = |field: &Field, proof| {
            let request = Request {
                proof,
                ..Request::new(wanted)
            };
            let solution = field.solution(&request, &mut Workspace::default());
            solution.unwrap().unit_index
        };
        let inputs = (40..400i32, 1..20i32, 1..20i32);
        let outcome = TestRunner::new(seeded(cases)).run(&inputs, |(a, b, c)| {
            let odd = if a % 2 == 0 { a + 1 } else { 1009 };
            let d = b * b + c * c;
            let spelling = format!("Q(sqrt({odd}*({d}+{b}*sqrt({d}))))");
            if let Ok(field) = spelling.parse::<Field>() {
                let proved = unit_index(&field, ProofMode::Auto);
                let assumed = unit_index(&field, ProofMode::Grh);
                prop_assert_eq!(proved, assumed);
            }
            Ok(())
        });
        outcome.unwrap();
    }

    #[test]
    fn both_routes_give_hasses_unit_index() {
        compare_routes_to_hasses_unit_index(6);
    }

    #[test]
    #[ignore = "a long sweep"]
    fn both_routes_give_hasses_unit_index_in_a_long_sweep() {
        compare_routes_to_hasses_unit_index(120);
    }

    /// A polynomial in Horner's form at `x`, from its coefficients with the leading one first.
    fn horner(coefficients: &[i32], x: &str) -> String {
        let mut text = coefficients[0].to_string();
        for c in &coefficients[1..] {
            text = format!("({text})*{x}+{c}");
        }
        text
    }

    proptest! {
        #![proptest_config(seeded(120))]
        #[test]
        fn a_field_has_one_name_whatever_generates_it(
            lower in prop::collection::vec(-400..400i32, 3..5),
            shift in -99..99i32,
            scale in 1..99i32,
        ) {
            let mut coefficients = vec![1];
            coefficients.extend(lower);
            if let Ok(field) = horner(&coefficients, "x").parse::<Field>() {
                let moved = horner(&coefficients, &format!("(x/{scale}+{shift})"));
                prop_assert_eq!(moved.parse(), Ok(field.clone()));
                // The reciprocal of a root has the coefficients in the other order.
                coefficients.reverse();
                prop_assert_eq!(horner(&coefficients, "x").parse(), Ok(field.clone()));
                prop_assert_eq!(field.to_string().parse(), Ok(field));
            }
        }
    }
}
