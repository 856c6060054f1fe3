//! Sends a field to the family, or the families, that can answer for it.

use crate::ring::integers::check_discriminant;
use dashu_base::BitTest;

use super::{Description, Field, Invariants};
use crate::class_group::{Request, Solution, Wanted};
use crate::families::multiquadratic::Multiquadratic;
use crate::families::quadratic::Subfields;
use crate::families::relative_quadratic::{Primes, RelativeQuadratic};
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
    primes: Primes,
}

impl Field {
    /// A biquadratic field goes to the multiquadratic family, so that it has one description.
    pub(crate) fn of_relative(field: RelativeQuadratic) -> Result<Self> {
        Ok(Self(match field.base_and_radicand() {
            Some(radicands) => Description::Multiquadratic(Multiquadratic::of_radicands(
                &radicands.map(i128::from),
            )?),
            None => Description::RelativeQuadratic(field),
        }))
    }

    /// The field as a quadratic extension of a Euclidean imaginary quadratic field, if it is one; an error if it is too
    /// large for that family.
    pub(crate) fn over_euclidean_base(&self) -> Option<Result<RelativeQuadratic>> {
        match &self.0 {
            Description::RelativeQuadratic(field) => {
                field.has_euclidean_base().then_some(Ok(*field))
            }
            Description::Multiquadratic(field) if self.degree() == 4 => {
                RelativeQuadratic::of_radicands(
                    &field
                        .radicands()
                        .iter()
                        .map(|m| m.try_into().ok())
                        .collect::<Option<Vec<i128>>>()?,
                )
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
        if let Some(Ok(field)) = self.over_euclidean_base()
            && field.discriminant_norm() < CYCLES_FOR_GROUP_BELOW
        {
            let wanted = Wanted {
                class_group: true,
                generators: request.wanted.generators,
                ..Wanted::default()
            };
            let h = solution
                .class_number
                .as_ref()
                .and_then(|h| u64::try_from(h).ok());
            let found = relative_quadratic::solve(
                &field,
                h,
                &mut workspace.primes,
                &Request {
                    wanted,
                    ..request.clone()
                },
            )?;
            (solution.class_group, solution.narrow_class_group) =
                (found.class_group, found.narrow_class_group);
            (solution.generators, solution.group_method) = (found.generators, found.class_method);
        }
        Ok(())
    }

    /// A family's formula gives only the order of a class group. Other methods add as much of the rest as is wanted.
    fn add_structure(
        &self,
        solution: &mut Solution,
        request: &Request,
        workspace: &mut Workspace,
    ) -> Result<()> {
        let wanted = &request.wanted;
        let lacks = |solution: &Solution| {
            (wanted.generators && solution.generators.is_none())
                || (wanted.narrow_class_group && solution.narrow_class_group.is_none())
                || (wanted.class_group && solution.class_group.is_none())
        };
        if lacks(solution) {
            self.add_cycles(solution, request, workspace)?;
        }
        let is_general =
            || self.degree() == 4 && check_discriminant(&self.member().discriminant()).is_ok();
        // Where the two class numbers are equal, so are the groups.
        let lacks_signs = wanted.narrow_class_group
            && solution.narrow_class_group.is_none()
            && solution.narrow_class_number != solution.class_number;
        if let Description::Multiquadratic(field) = &self.0
            && wanted.generators
            && solution.generators.is_none()
            && !lacks_signs
            && is_general()
            && self.member().discriminant().bit_len() >= GENERATORS_FROM_SUBFIELDS_BITS
        {
            match multiquadratic::add_generators(field, request, solution) {
                Err(Error::Limit(_)) => {}
                outcome => outcome?,
            }
        }
        let lacks_more = |solution: &Solution| {
            lacks_signs || (wanted.generators && solution.generators.is_none())
        };
        match &self.0 {
            _ if !lacks(solution) => {}
            Description::Multiquadratic(field) if !(lacks_more(solution) && is_general()) => {
                multiquadratic::add_group(field, &mut workspace.subfields, request, solution)?;
            }
            _ if is_general() => general::add_structure(self.member(), request, solution)?,
            _ if solution.class_group.is_none() => {
                solution.note = Some("no class group: the limit for it is a discriminant of 10^36")
            }
            _ => {}
        }
        Ok(())
    }

    fn solution(&self, request: &Request, workspace: &mut Workspace) -> Result<Solution> {
        let mut solution = match &self.0 {
            Description::Quadratic(order) => return order.solve(request),
            Description::General(field) => return field.solve(request),
            Description::RelativeQuadratic(field) => {
                return relative_quadratic::solve(field, None, &mut workspace.primes, request);
            }
            Description::CyclicQuartic(field) => {
                cyclic_quartic::solve(field, &mut workspace.subfields, request)?
            }
            Description::Multiquadratic(field) => {
                multiquadratic::solve(field, &mut workspace.subfields, request)?
            }
        };
        self.add_structure(&mut solution, request, workspace)
            .map(|()| solution)
    }

    pub(crate) fn solve(self, request: &Request, workspace: &mut Workspace) -> Result<Invariants> {
        let solution = self.solution(request, workspace)?;
        Ok(Invariants::new(self, solution))
    }

    /// The same for a field that the user did not type, which an error must therefore name.
    pub(crate) fn solve_in_table(
        self,
        request: &Request,
        workspace: &mut Workspace,
    ) -> Result<Invariants> {
        let solution = self
            .solution(request, workspace)
            .map_err(|error| error.about(&self))?;
        Ok(Invariants::new(self, solution))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::class_group::{Proof, ProofMode};
    use crate::testing::seeded;

    /// Sets the general method, from nothing but the polynomial, against whatever the field's family does.
    fn agrees_with_the_general_method(spelling: &str, proof: ProofMode) {
        let Some(field) = spelling
            .parse::<Field>()
            .ok()
            .filter(|field| field.degree() == 4)
        else {
            return;
        };
        let general = general::solve_member(
            field.member(),
            &Request {
                proof,
                ..Request::new(Wanted::ALL)
            },
        )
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
            assert_eq!(
                (&own.class_group, &own.narrow_class_number, &own.regulator),
                (
                    &general.class_group,
                    &general.narrow_class_number,
                    &general.regulator
                ),
                "{field}"
            );
            assert!(
                own.proof == Proof::Proved
                    && (wanted == fewer || own.narrow_class_group == general.narrow_class_group),
                "{field}"
            );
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

    proptest! {
        #![proptest_config(seeded(120))]
        #[test]
        fn the_general_method_agrees_with_each_family(a in -150..150i32, b in 1..25i32, c in 1..25i32, base in prop::sample::select(&relative_quadratic::BASES[..]), proves: bool) {
            let (d, mode) = (b * b + c * c, if proves { ProofMode::Auto } else { ProofMode::Grh });
            agrees_with_the_general_method(&format!("Q(sqrt({a}*({d}+{b}*sqrt({d}))))"), mode);
            agrees_with_the_general_method(&format!("Q(sqrt({a}+{d}*sqrt({base})))"), mode);
            agrees_with_the_general_method(&format!("Q(sqrt({a}),sqrt({}))", b * c - 200), mode);
        }

        #[test]
        fn both_routes_give_hasses_unit_index(a in 40..400i32, b in 1..20i32, c in 1..20i32) {
            let d = b * b + c * c;
            let Ok(field) = format!("Q(sqrt({}*({d}+{b}*sqrt({d}))))", if a % 2 == 0 { a + 1 } else { 1009 }).parse::<Field>() else { return Ok(()) };
            let request = |proof| Request { proof, ..Request::new(Wanted { unit_index: true, ..Wanted::default() }) };
            let [proved, assumed] = [ProofMode::Auto, ProofMode::Grh].map(|proof| field.solution(&request(proof), &mut Workspace::default()).unwrap().unit_index);
            prop_assert_eq!(proved, assumed);
        }

        #[test]
        fn a_field_has_one_name_whatever_generates_it(lower in prop::collection::vec(-400..400i32, 3..5), shift in -99..99i32, scale in 1..99i32) {
            let polynomial = |x: &str| lower.iter().fold("1".to_owned(), |sum, c| format!("({sum})*{x}+{c}"));
            if let Ok(field) = polynomial("x").parse::<Field>() {
                prop_assert_eq!(polynomial(&format!("(x/{scale}+{shift})")).parse(), Ok(field.clone()));
                // The reciprocal of a root has the coefficients in the other order.
                let reversed = lower.iter().rev().chain(&[1]).fold("0".to_owned(), |sum, c| format!("({sum})*x+{c}"));
                prop_assert_eq!(reversed.parse(), Ok(field.clone()));
                prop_assert_eq!(field.to_string().parse(), Ok(field));
            }
        }
    }
}
