//! Recomputes one row on its own: by the route that a typed field takes, and by an independent method.

use super::analytic::{class_number_times_regulator, ln};
use super::columns::{count_differs, differs, natural};
use super::compare::DIGITS;
use super::forms::{PRECISION, count_forms};
use super::method::{Finding, Method};
use super::{compare, orders};
use crate::field::{Column, Field, Options};
use crate::runtime::{Error, Result};
use crate::survey::stored::{Claim, Count, Entry, Row, Subject};

fn by_forms(row: &Row, d: i128) -> Option<Finding> {
    let counted = count_forms(d)?;
    let narrow = counted.class_number << u32::from(counted.unit_norm == Some(1));
    let regulator = row
        .regulator
        .filter(|stated| !stated.is_near(counted.regulator, PRECISION));
    let complaint = differs(
        "the class number",
        row.class_number(),
        Some(counted.class_number.into()),
    )
    .or_else(|| count_differs(row, Count::NarrowClassNumber, || Some(narrow)))
    .or_else(|| differs("unit_norm", row.unit_norm, counted.unit_norm))
    .or_else(|| {
        regulator.map(|stated| {
            format!(
                "regulator is {stated}, but should be {:.9}",
                counted.regulator
            )
        })
    });
    Some((Method::Forms, complaint))
}

fn of_field(
    row: &Row,
    field: &Field,
    claim: &Claim,
    columns: &[Column],
    options: &Options,
) -> Result<Vec<Finding>> {
    let mut columns = columns.to_vec();
    columns.retain(|column| !matches!(column, Column::Units | Column::Generators));
    let wanted = columns
        .iter()
        .copied()
        .chain([Column::ClassNumber, Column::Regulator]);
    let again = field.invariants(
        &options
            .clone()
            .digits(DIGITS)
            .proof(compare::first_mode(row))
            .columns(wanted),
    )?;
    let (Some(h), Some(regulator)) = (natural(again.class_number()), compare::regulator_of(&again))
    else {
        return Err(Error::Internal(format!(
            "{field} was given no class number or no regulator"
        )));
    };
    let complaint = compare::with_field(row, &again, &columns);

    // The row's regulator may have few digits. It was compared with this one, which so stands for it.
    let analytic = || {
        let due = class_number_times_regulator(field, claim.is_real(), claim.base)?;
        let stated = ln(&row.class_number().unwrap_or(h)) + regulator.ln();
        let complaint = (!due.agrees_with(stated)).then(|| {
            format!(
                "hR is {:.7} times what the analytic formula gives",
                libm::exp(stated - due.ln)
            )
        });
        Some((
            if due.is_exact {
                Method::Formula
            } else {
                Method::EulerProduct
            },
            complaint,
        ))
    };
    let d = i128::try_from(&field.discriminant())
        .ok()
        .filter(|_| field.degree() == 2);
    let independent = d.and_then(|d| by_forms(row, d)).or_else(analytic);
    Ok(independent
        .into_iter()
        .chain([(Method::Again, complaint)])
        .collect())
}

/// `columns` are those that the table has.
pub(super) fn recompute(
    row: &Row,
    entry: &Entry,
    claim: &Claim,
    columns: &[Column],
    options: &Options,
) -> Result<Vec<Finding>> {
    match claim.subject {
        Subject::Orders(None) => Ok(Vec::new()),
        Subject::Orders(Some(d)) => orders::recompute(row, d, entry.position, options),
        Subject::Fields(_) => of_field(row, &entry.field_in(claim)?, claim, columns, options),
    }
}
