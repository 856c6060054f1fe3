//! Class groups and units of large discriminants, in subexponential time and under GRH.
//! `docs/methods/relations.md` has the argument.
//!
//! `order` is the discriminant, `base` chooses its factor base, and `search` sieves until the `relations` are complete. This
//! file reads the invariants off them, or passes an order that is not maximal to its field. `form` composes big forms, for the
//! generators and the unit. `classes` writes any ideal on the factor base. `bounds` serves where the sieve cannot.

mod base;
mod bounds;
mod classes;
pub(super) mod form;
mod long_cycle;
mod order;
mod relations;
mod search;
#[cfg(test)]
mod tests;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

pub(crate) use self::bounds::class_number_bounds;
pub(crate) use self::classes::related;
use self::form::{BigForm, BigForms};
pub(crate) use self::order::{LargeOrder, has_at_most_digits};
use self::relations::Relations;
use self::search::{Complete, Search};
use super::discriminant::{Discriminant, LIMIT, within_limit};
use super::method::{check_provable, prefers_sieve};
use super::on_words::{Hints, solve_on_words};
use super::order::QuadraticOrder;
use super::regulator::Regulator;
use super::suborder::{SolvedField, Suborder, psi};
use super::unit::CompactUnit;
use crate::algebra::groups::relations::Presentation;
use crate::algebra::groups::structure::AbelianGroup;
use crate::arith::decimal::Decimal;
use crate::class_group::{Proof, ProofMode, Request, Solution, Wanted};
use crate::runtime::{Cancel, Error, Result, verify};

const METHOD: &str = "relations from the quadratic sieve, checked against the Euler product";

/// From so many bits of a negative D on, some powers of forms cost less than the determinant that they spare.
const BY_FORMS_FROM_BITS: usize = 150;

/// More digits than this come sooner from the unit than from the relations.
const MOST_DIGITS_FROM_RELATIONS: u32 = 60;

/// The digits of a regulator that is found on the way and not printed: about what a double holds.
pub(super) const WORKING_DIGITS: u32 = 15;

impl LargeOrder {
    /// The values of its field, with the unit if that is real.
    fn solve_field(&self, wanted: Wanted, request: &Request) -> Result<SolvedField> {
        let request = Request {
            wanted,
            digits: WORKING_DIGITS,
            ..request.clone()
        };
        let d = self.fundamental();
        if let Ok(word) = within_limit(&d)
            && !prefers_sieve(word, &request)
        {
            let field = Discriminant::trusted(word, 1);
            let mut solution = Solution::default();
            solve_on_words(&field, &Hints::default(), &request, &mut solution)?;
            let regulator = Regulator::if_real(word, &request.cancel)?;
            return Ok(SolvedField {
                solution,
                regulator,
            });
        }
        Self::trusted(d, Vec::new()).solve_with_unit(&request, self.is_real())
    }

    /// The invariants of an order that is not maximal, from those of its field. Nothing, if its group is out of reach.
    pub(super) fn solve_from_field(&self, request: &Request) -> Result<Option<Solution>> {
        let conductor = self.conductor_factors(request)?;
        let field = self.solve_field(Suborder::wanted_of_field(&request.wanted), request)?;
        Suborder::new(&self.fundamental(), self.index(), conductor).solve(&field, request)
    }

    /// h(order)/h(field), for an order that was sieved.
    fn relative_class_number(&self, h: &UBig, request: &Request) -> Result<UBig> {
        if self.is_maximal() {
            return Ok(UBig::ONE);
        }
        let wanted = Wanted {
            class_number: true,
            ..Wanted::default()
        };
        let field = self.solve_field(wanted, request)?;
        match field.solution.class_number {
            Some(of_field) if (h % &of_field).is_zero() => Ok(h / of_field),
            _ => Err(Error::Internal(
                "an order's class number is no multiple of its field's".into(),
            )),
        }
    }

    /// Refuses a unit that is too long to expand, before the seconds that it would take to find it.
    fn check_expansion(&self, request: &Request) -> Result<()> {
        let longest = Request::LONGEST_UNIT_DIGITS * std::f64::consts::LN_10;
        let is_expanded = request.expand && request.wanted.units && self.value > IBig::from(LIMIT);
        if is_expanded
            && long_cycle::is_longer_than(&BigForms::new(&self.value), longest, &request.cancel)?
        {
            return Err(Error::Limit(
                "the unit has too many digits to expand: the limit is 10^7".into(),
            ));
        }
        Ok(())
    }

    /// Sets Cohn's φ, the index of the units of an order that is not maximal. With H = h(order)/h(field), it is ψ/H, and
    /// it rests on whatever H does.
    pub(super) fn add_unit_index(&self, request: &Request, solution: &mut Solution) -> Result<()> {
        if self.is_maximal() {
            return Ok(());
        }
        if solution.relative_class_number.is_none() {
            let wanted = Wanted {
                relative_class_number: true,
                ..Wanted::default()
            };
            let of_relative = self.solve(&Request {
                wanted,
                ..request.clone()
            })?;
            solution.relative_class_number = of_relative.relative_class_number;
            solution.proof = solution.proof.and(of_relative.proof);
        }
        let psi = psi(&self.fundamental(), self.conductor_factors(request)?);
        solution.unit_index = solution
            .relative_class_number
            .as_ref()
            .map(|relative| psi / relative);
        Ok(())
    }

    pub(super) fn solve(&self, request: &Request) -> Result<Solution> {
        self.check_solvable()?;
        self.check_expansion(request)?;
        let wanted = &request.wanted;
        let needs_unit = self.is_real() && (wanted.regulator || wanted.units || wanted.unit_norm);
        if (wanted.full_class_number() || needs_unit) && !self.factor_easily(&request.workers())? {
            // Its field is past the limit too, unless a square that nobody can see divides it.
            check_provable(u128::MAX, request.proof)?;
        }
        let is_maximal = self.conductor_factors(request)?.is_empty();
        if is_maximal && !wanted.full_class_number() && wanted.relative_class_number {
            let mut rest = request.clone();
            rest.wanted.relative_class_number = false;
            let mut solution = self.solve(&rest)?;
            solution.relative_class_number = Some(UBig::ONE);
            return Ok(solution);
        }
        let has_work = wanted.classes() || wanted.regulator || wanted.units || wanted.unit_norm;
        if !is_maximal
            && has_work
            && let Some(solution) = self.solve_from_field(request)?
        {
            return Ok(solution);
        }
        if !is_maximal && has_work && request.proof == ProofMode::Proved {
            return Err(Error::Limit(
                "the group of this order cannot be proved, though its class number can: it passes the limit of 2^32 on the order of a logarithm, or of 3*10^6 on the length of cycles".into(),
            ));
        }
        Ok(self.solve_with_unit(request, false)?.solution)
    }

    /// The invariants by the sieve, and the unit of a real order if it is `needed` or was found on the way.
    pub(super) fn solve_with_unit(&self, request: &Request, needed: bool) -> Result<SolvedField> {
        let mut solution = Solution::default();
        if !self.is_real() {
            solution.regulator = Some(Decimal::ONE);
            solution.units = Some(Vec::new());
        }
        let wanted = &request.wanted;
        let needs_unit = needed || wanted.regulator || wanted.units || wanted.unit_norm;
        let mut regulator = None;
        if wanted.classes() || (self.is_real() && needs_unit) {
            check_provable(u128::MAX, request.proof)?;
            regulator = self.sieve(needed, request, &mut solution)?;
        }
        Ok(SolvedField {
            solution,
            regulator,
        })
    }

    /// Fills in all that the sieve gives, and gives the unit if it had to be built.
    fn sieve(
        &self,
        needs_unit: bool,
        request: &Request,
        solution: &mut Solution,
    ) -> Result<Option<Regulator>> {
        let workers = request.workers();
        let forms = BigForms::new(&self.value);
        let mut search = Search::new(self, false, request.journal.as_ref(), &workers)?;
        if !self.is_real()
            && self.value.bit_len() >= BY_FORMS_FROM_BITS
            && let Some(basis) = search.basis_by_forms(&forms, &workers)?
        {
            let h = basis.iter().map(|(order, _)| order).product();
            add_basis(basis, &forms, &request.wanted, solution);
            self.add_class_number(h, request, solution)?;
            return Ok(None);
        }
        let complete = search.complete(&workers)?;
        let presentation = &complete.presentation;
        if request.wanted.generators {
            let mut basis = Vec::new();
            for (order, exponents) in presentation.cyclic_factors(&request.cancel)? {
                let of_column =
                    |(column, exponent)| (complete.relations.prime_form(&forms, column), exponent);
                let powers: Vec<_> = exponents.into_iter().map(of_column).collect();
                basis.push((order, forms.product(&powers)));
            }
            add_basis(basis, &forms, &request.wanted, solution);
        } else if request.wanted.structure() {
            solution.class_group = Some(presentation.group(&workers)?);
        }
        self.add_class_number(presentation.order.clone(), request, solution)?;
        self.add_unit(complete, needs_unit, request, solution)
    }

    /// Fills in the class number, and what follows from it and the group.
    fn add_class_number(&self, h: UBig, request: &Request, solution: &mut Solution) -> Result<()> {
        solution.proof = Proof::Grh;
        solution.class_method = Some(METHOD);
        if request.wanted.relative_class_number {
            solution.relative_class_number = Some(self.relative_class_number(&h, request)?);
        }
        solution.class_number = Some(h);
        if !self.is_real() {
            solution.narrow_class_number = solution.class_number.clone();
            solution.narrow_class_group = solution.class_group.clone();
        }
        Ok(())
    }

    /// Fills in the narrow class group and what is wanted of the unit. Gives the unit if it had to be built.
    fn add_unit(
        &self,
        complete: Complete,
        needed: bool,
        request: &Request,
        solution: &mut Solution,
    ) -> Result<Option<Regulator>> {
        let Complete {
            relations,
            presentation,
            units,
        } = complete;
        let Some(mut units) = units else {
            return Ok(None);
        };
        let wanted = &request.wanted;
        solution.unit_method = Some(METHOD);
        if wanted.narrow_class_number || wanted.narrow_class_group || wanted.unit_norm {
            add_narrow_group(&presentation, &relations, &request.cancel, solution)?;
        }
        let builds_unit = needed || wanted.units || request.digits > MOST_DIGITS_FROM_RELATIONS;
        if !builds_unit {
            if wanted.regulator {
                let enclose = |bits| {
                    units.refine(&presentation, &relations, bits)?;
                    Ok(units.regulator())
                };
                solution.regulator = Some(Decimal::round(request.digits, enclose)?);
            }
            return Ok(None);
        }
        let forms = BigForms::new(&self.value);
        let unit = CompactUnit::at(&forms, &units.regulator(), &request.cancel)?;
        let regulator = Regulator::of_unit(unit);
        verify(
            solution.unit_norm.is_none_or(|norm| norm == regulator.norm),
            "a unit does not match the narrow class number",
        )?;
        if wanted.regulator {
            solution.regulator = Some(regulator.decimal(1, request)?);
        }
        if wanted.units {
            solution.units = Some(vec![regulator.unit_in_radical(self.radicand(), request)?]);
        }
        Ok(Some(regulator))
    }
}

/// Fills in the class group, from the order and the generator of each cyclic factor.
fn add_basis(
    basis: Vec<(UBig, BigForm)>,
    forms: &BigForms,
    wanted: &Wanted,
    solution: &mut Solution,
) {
    let (orders, generators): (Vec<_>, Vec<_>) = basis.into_iter().unzip();
    solution.class_group = Some(AbelianGroup::with_factors(orders));
    if wanted.generators {
        let represent = |form| forms.representative(form);
        solution.generators = Some(generators.into_iter().map(represent).collect());
    }
}

/// Fills in the narrow class group of a real order, and the norm of the unit, which follows from its order.
fn add_narrow_group(
    presentation: &Presentation,
    relations: &Relations,
    cancel: &Cancel,
    solution: &mut Solution,
) -> Result<()> {
    // Up to the sign of the number, that of its norm is all that its two signs say.
    let factors =
        presentation.narrow_factors(2, |row| relations.has_negative_norm(row).into(), cancel)?;
    let narrow: UBig = factors.iter().product();
    solution.unit_norm = Some(if narrow == presentation.order { -1 } else { 1 });
    solution.narrow_class_number = Some(narrow);
    solution.narrow_class_group = Some(AbelianGroup::with_factors(factors));
    Ok(())
}
