//! Holds the cells of a row to each other, and to the description of its field.

use std::fmt::Display;

use dashu_int::UBig;

use crate::arith::integer::Integer;
use crate::field::Field;
use crate::notation::spelling::polynomial as spell;
use crate::survey::stored::{Count, Label, Row, spelt_discriminant};

pub(super) fn list<T: Display>(items: &[T]) -> String {
    let items: Vec<String> = items.iter().map(T::to_string).collect();
    format!("[{}]", items.join(","))
}

/// A complaint, if both values are there and they differ.
#[inline]
pub(super) fn differs<T: PartialEq + Display>(
    name: &str,
    stated: Option<T>,
    due: Option<T>,
) -> Option<String> {
    let stated = stated?;
    let due = due?;
    (stated != due).then(|| format!("{name} is {stated}, but should be {due}"))
}

/// The same for a column of counts. What is due is computed only if the row has that column.
#[inline]
pub(super) fn count_differs<T: Into<UBig>>(
    row: &Row,
    column: Count,
    due: impl FnOnce() -> Option<T>,
) -> Option<String> {
    let stated = row.count(column)?;
    let due: UBig = due()?.into();
    differs(column.name(), Some(stated), Some(&due))
}

pub(super) fn natural(n: Option<Integer>) -> Option<UBig> {
    n?.0.try_into().ok()
}

/// Holds a group to the form of invariant factors, and to the column that has its order.
#[inline]
fn of_group(row: &Row, order: Count, group: Option<&[UBig]>) -> Option<String> {
    let group = group?;
    let is_chain = group.windows(2).all(|pair| (&pair[1] % &pair[0]).is_zero());
    if !is_chain {
        let group = list(group);
        return Some(format!(
            "in the group {group} not every factor divides the next"
        ));
    }
    let stated = row.count(order)?;
    if *stated == group.iter().product::<UBig>() {
        return None;
    }
    let name = order.name();
    Some(format!(
        "{name} is {stated}, but the group is {}",
        list(group)
    ))
}

/// The narrow class number is at most 2^`signs` times the wide one, and the norm of a quadratic unit decides the factor.
#[inline]
fn of_narrow_number(row: &Row, signs: usize) -> Option<String> {
    let narrow = row.count(Count::NarrowClassNumber)?;
    let wide = row.class_number()?;
    let mut allowed = match row.unit_norm {
        None => 0..=signs,
        Some(1) => 1..=1,
        Some(_) => 0..=0,
    };
    if allowed.any(|twos| &wide << twos == *narrow) {
        return None;
    }
    Some(format!(
        "the narrow class number cannot be {narrow} if the class number is {wide}"
    ))
}

#[inline]
fn of_narrow_group(row: &Row, signs: usize) -> Option<String> {
    let narrow = row.narrow_class_group.as_ref()?;
    let wide = row.class_group.as_ref()?;
    let is_wrong = signs == 0 && narrow != wide;
    is_wrong.then(|| "the narrow class group should be the class group".to_owned())
}

#[inline]
fn of_relative_number(row: &Row) -> Option<String> {
    let relative = row.count(Count::RelativeClassNumber)?;
    let whole = row.class_number()?;
    if (&whole % relative).is_zero() {
        return None;
    }
    Some(format!(
        "relative_class_number {relative} does not divide {whole}"
    ))
}

/// The relations that hold in every family. The narrow class number is at most 2^`signs` times the wide one.
#[inline]
pub(super) fn of_groups(row: &Row, signs: usize) -> Option<String> {
    let narrow_group = row.narrow_class_group.as_deref();
    of_group(row, Count::ClassNumber, row.class_group.as_deref())
        .or_else(|| of_group(row, Count::NarrowClassNumber, narrow_group))
        .or_else(|| of_narrow_number(row, signs))
        .or_else(|| of_narrow_group(row, signs))
        .or_else(|| of_relative_number(row))
}

fn due_label(field: &Field, label: Label) -> Option<String> {
    match label {
        Label::Field => Some(field.to_string()),
        Label::Polynomial => {
            let coefficients: Vec<_> = field.polynomial().into_iter().map(|c| c.0).collect();
            Some(spell(&coefficients))
        }
        Label::Parameters => field.parameters().map(|parameters| list(&parameters)),
        Label::Character => field.character(),
        Label::Radicands => field.radicands().map(|radicands| list(&radicands)),
    }
}

fn of_labels(row: &Row, field: &Field) -> Option<String> {
    for &(label, name) in Label::ALL.iter() {
        let Some(stated) = row.label(label) else {
            continue;
        };
        let due = due_label(field, label);
        let due = due.as_deref().unwrap_or("empty");
        let Some(complaint) = differs(name, Some(stated), Some(due)) else {
            continue;
        };
        // Another release may choose another polynomial.
        let is_same_field = label == Label::Polynomial && stated.parse().as_ref() == Ok(field);
        if !is_same_field {
            return Some(complaint);
        }
    }
    None
}

/// The columns that describe the field.
pub(super) fn of_field(row: &Row, field: &Field) -> Option<String> {
    let discriminant = field.discriminant().0;
    let order_conductor = || natural(field.order_conductor());
    of_labels(row, field)
        .or_else(|| {
            differs(
                "discriminant",
                row.discriminant.as_ref(),
                Some(&discriminant),
            )
        })
        .or_else(|| count_differs(row, Count::Degree, || Some(field.degree())))
        .or_else(|| count_differs(row, Count::Conductor, || natural(field.conductor())))
        .or_else(|| count_differs(row, Count::OrderConductor, order_conductor))
        .or_else(|| count_differs(row, Count::TorsionOrder, || Some(field.torsion_order())))
}

/// The same for the quadratic order of discriminant d. The usual columns are checked without building it.
#[inline]
pub(super) fn of_quadratic(row: &Row, d: i128) -> Option<String> {
    if let Some(regulator) = row.regulator
        && d < 0
        && !regulator.is_one()
    {
        return Some(format!("regulator is {regulator}, but should be 1"));
    }
    let described = [
        Count::Degree,
        Count::Conductor,
        Count::OrderConductor,
        Count::TorsionOrder,
    ];
    let name = row.label(Label::Field);
    let is_settled = name.is_none_or(|name| spelt_discriminant(name) == Some(d))
        && row.labels[1..].iter().all(String::is_empty)
        && described.iter().all(|&column| row.count(column).is_none());
    if is_settled {
        return None;
    }
    match Field::from_discriminant(d) {
        Ok(order) => of_field(row, &order),
        Err(error) => Some(error.to_string()),
    }
}
