//! Holds the cells of a row to each other, and to the description of its field.

use std::fmt::Display;

use dashu_int::UBig;

use crate::arith::integer::Integer;
use crate::field::Field;
use crate::notation::spelling::polynomial as spell;
use crate::survey::stored::{Count, Label, Row, spelt_discriminant};

pub(super) fn list<T: Display>(items: &[T]) -> String {
    format!(
        "[{}]",
        items.iter().map(T::to_string).collect::<Vec<_>>().join(",")
    )
}

/// A complaint, if both values are there and they differ.
#[inline]
pub(super) fn differs<T: PartialEq + Display>(
    name: &str,
    stated: Option<T>,
    due: Option<T>,
) -> Option<String> {
    let (stated, due) = stated.zip(due).filter(|(stated, due)| stated != due)?;
    Some(format!("{name} is {stated}, but should be {due}"))
}

#[inline]
pub(super) fn count_differs<T: Into<UBig>>(
    row: &Row,
    column: Count,
    due: impl FnOnce() -> Option<T>,
) -> Option<String> {
    differs(
        column.name(),
        Some(row.count(column)?),
        due().map(T::into).as_ref(),
    )
}

pub(super) fn natural(n: Option<Integer>) -> Option<UBig> {
    n?.0.try_into().ok()
}

#[inline]
fn of_group(row: &Row, order: Count, group: Option<&[UBig]>) -> Option<String> {
    let group = group?;
    if group
        .windows(2)
        .any(|pair| !(&pair[1] % &pair[0]).is_zero())
    {
        return Some(format!(
            "in the group {} not every factor divides the next",
            list(group)
        ));
    }
    let stated = row
        .count(order)
        .filter(|&stated| *stated != group.iter().product::<UBig>())?;
    Some(format!(
        "{} is {stated}, but the group is {}",
        order.name(),
        list(group)
    ))
}

/// The relations that hold in every family. The narrow class number is at most 2^`signs` times the wide one.
#[inline]
pub(super) fn of_groups(row: &Row, signs: usize) -> Option<String> {
    let narrow = || {
        let (narrow, wide) = (row.count(Count::NarrowClassNumber)?, row.class_number()?);
        let allowed = row.unit_norm.map_or(0..=signs, |norm| {
            usize::from(norm == 1)..=usize::from(norm == 1)
        });
        (!allowed.into_iter().any(|twos| &wide << twos == *narrow)).then(|| {
            format!("the narrow class number cannot be {narrow} if the class number is {wide}")
        })
    };
    let same_group = || {
        let (narrow, wide) = (row.narrow_class_group.as_ref()?, row.class_group.as_ref()?);
        (signs == 0 && narrow != wide)
            .then(|| "the narrow class group should be the class group".to_owned())
    };
    let relative = || {
        let (relative, whole) = (row.count(Count::RelativeClassNumber)?, row.class_number()?);
        (!(&whole % relative).is_zero())
            .then(|| format!("relative_class_number {relative} does not divide {whole}"))
    };
    of_group(row, Count::ClassNumber, row.class_group.as_deref())
        .or_else(|| {
            of_group(
                row,
                Count::NarrowClassNumber,
                row.narrow_class_group.as_deref(),
            )
        })
        .or_else(narrow)
        .or_else(same_group)
        .or_else(relative)
}

/// The columns that describe the field.
pub(super) fn of_field(row: &Row, field: &Field) -> Option<String> {
    let due = |label| match label {
        Label::Field => Some(field.to_string()),
        Label::Polynomial => Some(spell(
            &field
                .polynomial()
                .into_iter()
                .map(|c| c.0)
                .collect::<Vec<_>>(),
        )),
        Label::Parameters => field.parameters().map(|parameters| list(&parameters)),
        Label::Character => field.character(),
        Label::Radicands => field.radicands().map(|radicands| list(&radicands)),
    };
    let of_label = |&(label, name): &(Label, &str)| {
        let stated = row.label(label)?;
        let complaint = differs(
            name,
            Some(stated),
            Some(due(label).as_deref().unwrap_or("empty")),
        )?;
        // Another release may choose another polynomial.
        let is_same = label == Label::Polynomial && stated.parse().as_ref() == Ok(field);
        (!is_same).then_some(complaint)
    };
    (Label::ALL.iter().find_map(of_label))
        .or_else(|| {
            differs(
                "discriminant",
                row.discriminant.as_ref(),
                Some(&field.discriminant().0),
            )
        })
        .or_else(|| count_differs(row, Count::Degree, || Some(field.degree())))
        .or_else(|| count_differs(row, Count::Conductor, || natural(field.conductor())))
        .or_else(|| {
            count_differs(row, Count::OrderConductor, || {
                natural(field.order_conductor())
            })
        })
        .or_else(|| count_differs(row, Count::TorsionOrder, || Some(field.torsion_order())))
}

/// The same for the quadratic order of discriminant d. The usual columns are checked without building it.
#[inline]
pub(super) fn of_quadratic(row: &Row, d: i128) -> Option<String> {
    if let Some(regulator) = row
        .regulator
        .filter(|regulator| d < 0 && !regulator.is_one())
    {
        return Some(format!("regulator is {regulator}, but should be 1"));
    }
    let described = [
        Count::Degree,
        Count::Conductor,
        Count::OrderConductor,
        Count::TorsionOrder,
    ];
    let is_settled = row
        .label(Label::Field)
        .is_none_or(|name| spelt_discriminant(name) == Some(d))
        && row.labels[1..].iter().all(String::is_empty)
        && described.iter().all(|&column| row.count(column).is_none());
    if is_settled {
        None
    } else {
        Field::from_discriminant(d).map_or_else(
            |error| Some(error.to_string()),
            |order| of_field(row, &order),
        )
    }
}
