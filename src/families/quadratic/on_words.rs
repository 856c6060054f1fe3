//! The invariants of an order from its own forms, on machine words.
//!
//! The stages are the unit, the class number, and the structure of the groups. Each needs the one before, and the work
//! stops as soon as all that was asked is known.

use super::census::Tally;
use super::class_number::{Prepared, Relative};
use super::classes::{Cycles, Definite};
use super::discriminant::Discriminant;
use super::form::{Form, Forms};
use super::genus::Genus;
use super::method::check_provable;
use super::regulator::Regulator;
use crate::algebra::groups::group::Group;
use crate::algebra::groups::structure::{AbelianGroup, basis, structure};
use crate::arith::decimal::Decimal;
use crate::class_group::{Request, Solution};
use crate::ring::Representative;
use crate::runtime::{Cancel, Result};

/// Fills in the invariants. The primes that divide D and the census's tally spare work, where they are given.
#[inline]
pub(super) fn solve_on_words(
    order: &Discriminant,
    primes: Option<&[u128]>,
    tally: Option<Tally>,
    request: &Request,
    solution: &mut Solution,
) -> Result<()> {
    let wanted = &request.wanted;
    if wanted.full_class_number() && tally.is_none() {
        check_provable(order.fundamental().unsigned_abs(), request.proof)?;
    }
    let needs_index = wanted.relative_class_number && !order.is_fundamental();
    let needs_unit = wanted.full_class_number()
        || needs_index
        || wanted.regulator
        || wanted.units
        || wanted.unit_norm;
    let regulator = if order.is_real() && needs_unit {
        Some(Regulator::new(order.value(), &request.cancel)?)
    } else {
        None
    };
    add_unit(order, regulator.as_ref(), request, solution)?;
    if !wanted.classes() {
        return Ok(());
    }

    let relative = if order.is_fundamental() {
        None
    } else {
        Some(Relative::new(order, &request.cancel)?)
    };
    let relative_class_number = relative
        .as_ref()
        .map_or(1, |relative| relative.class_number);
    solution.relative_class_number = Some(relative_class_number.into());
    if !wanted.full_class_number() {
        return Ok(());
    }

    let factored;
    let primes = match primes {
        Some(primes) => primes,
        // A count of forms gives the class number with no genus theory, so D need not be factored.
        None if matches!(tally, Some(Tally::Forms(_))) && !wanted.structure() => &[],
        None => {
            factored = order.primes();
            &factored
        }
    };
    let prepared = Prepared {
        order,
        primes,
        regulator: regulator.as_ref(),
    };
    let h = prepared.class_number(relative.as_ref(), tally, request, solution)?;
    let classes_split = solution.unit_norm == Some(1);
    solution.class_number = Some(h.into());
    solution.narrow_class_number = Some((h << u32::from(classes_split)).into());
    if wanted.structure() {
        add_groups(&prepared, h, request, solution)?;
    }
    Ok(())
}

/// Fills in what is wanted of the unit. An imaginary order has none, and its regulator is 1.
#[inline]
fn add_unit(
    order: &Discriminant,
    regulator: Option<&Regulator>,
    request: &Request,
    solution: &mut Solution,
) -> Result<()> {
    let wanted = &request.wanted;
    let Some(regulator) = regulator else {
        if wanted.regulator {
            solution.regulator = Some(Decimal::ONE);
        }
        if wanted.units {
            solution.units = Some(Vec::new());
        }
        return Ok(());
    };
    solution.unit_norm = Some(regulator.norm);
    solution.unit_method = Some(regulator.method());
    if wanted.regulator {
        solution.regulator = Some(regulator.decimal(1, request)?);
    }
    if wanted.units {
        let unit = regulator.unit_in_radical(order.radicand(), request)?;
        solution.units = Some(vec![unit]);
    }
    Ok(())
}

/// Fills in the groups of an order with h classes.
#[inline]
fn add_groups(
    prepared: &Prepared,
    h: u64,
    request: &Request,
    solution: &mut Solution,
) -> Result<()> {
    let wanted = &request.wanted;
    let forms = Forms::new(prepared.order.value());
    let search = GroupSearch {
        forms,
        genus: prepared.genus(),
        cancel: &request.cancel,
    };
    // Each class is two narrow classes if the unit has norm +1. Otherwise the two groups are the same.
    let classes_split = solution.unit_norm == Some(1);
    if wanted.class_group || wanted.generators || !classes_split {
        let generators = wanted.generators.then_some(&mut solution.generators);
        let group = match prepared.regulator {
            None => search.group(&Definite(forms), h, false, generators)?,
            Some(regulator) => {
                let cycles = Cycles::new(forms, regulator.value, false);
                search.group(&cycles, h, !classes_split, generators)?
            }
        };
        solution.class_group = Some(group);
    }
    if wanted.narrow_class_group {
        solution.narrow_class_group = match prepared.regulator {
            Some(regulator) if classes_split => {
                let cycles = Cycles::new(forms, regulator.value, true);
                Some(search.group(&cycles, 2 * h, true, None)?)
            }
            _ => solution.class_group.clone(),
        };
    }
    Ok(())
}

/// What the searches for the class group and for the narrow class group share.
struct GroupSearch<'a> {
    forms: Forms,
    genus: Genus<'a>,
    cancel: &'a Cancel,
}

impl GroupSearch<'_> {
    /// The structure of a group of classes of known order. Generators are found only if there is a place for them.
    #[inline]
    fn group<G: Group<Element = Form>>(
        &self,
        classes: &G,
        order: u64,
        narrow: bool,
        generators: Option<&mut Option<Vec<Representative>>>,
    ) -> Result<AbelianGroup> {
        let split_primes = || self.forms.split_primes();
        let Some(generators) = generators else {
            let two_part = self.genus.two_part(order, narrow);
            return structure(classes, order, two_part, split_primes, self.cancel);
        };
        let (group, basis) = basis(classes, order, split_primes, self.cancel)?;
        let mut representatives = Vec::new();
        for form in basis {
            let form = form.positive();
            let c = self.forms.c(form);
            representatives.push(Representative::Form([
                form.a.into(),
                form.b.into(),
                c.into(),
            ]));
        }
        *generators = Some(representatives);
        Ok(group)
    }
}
