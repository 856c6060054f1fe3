//! The report on one field, for people.

use super::cells::{Cell, Context};
use crate::algebra::groups::structure::AbelianGroup;
use crate::class_group::Proof;
use crate::cli::common::Format;
use crate::field::{Column, Invariants};

/// Values are broken to keep lines about this long, where they can be.
const LINE_WIDTH: usize = 100;

/// A system of units longer than this would bury the rest of the report.
const LONGEST_UNITS: usize = 5000;

const LABEL_WIDTH: usize = 23;

fn product(group: &AbelianGroup) -> String {
    let factors: Vec<String> = group.factors().map(|order| format!("C{order}")).collect();
    if factors.is_empty() {
        "trivial".to_owned()
    } else {
        factors.join(" x ")
    }
}

/// Breaks a product of powers into lines, between its factors.
fn wrapped(unit: &str) -> String {
    let mut lines = vec![String::new()];
    for (index, factor) in unit.split("*(").enumerate() {
        if index > 0
            && lines
                .last()
                .is_some_and(|line| LABEL_WIDTH + line.len() + factor.len() > LINE_WIDTH)
        {
            lines.push(String::new());
        }
        let last = lines.len() - 1;
        lines[last].extend([if index == 0 { "" } else { "*(" }, factor]);
    }
    lines.join("\n")
}

pub(crate) fn write_report(typed: &str, row: &Invariants, out: &mut String) {
    let (member, solution) = (row.field.member(), &row.solution);
    let value = |column| {
        let mut text = String::new();
        Cell::Of(column)
            .write(row, Context::default(), Format::Text, &mut text)
            .map(|()| text)
    };
    let (name, typed) = (
        row.field.to_string(),
        typed.split_whitespace().collect::<Vec<_>>().join(" "),
    );
    out.extend([&name, ": ", &row.field.named().kind(), "\n"]);

    let mut description = vec![
        ("typed as", Some(typed)),
        ("polynomial", value(Column::Polynomial)),
        ("discriminant", value(Column::Discriminant)),
        (
            "conductor",
            value(Column::Conductor).filter(|_| member.degree() > 2),
        ),
    ];
    // Above degree 2, the particulars are in the field's own root and radicals.
    let has_particulars = row.typed.is_none() || member.degree() == 2;
    if has_particulars {
        description.extend(
            row.field
                .named()
                .particulars(solution)
                .into_iter()
                .map(|(label, text)| (label, Some(text))),
        );
    }

    let generators = row
        .generators()
        .into_iter()
        .flatten()
        .zip(solution.class_group.iter().flat_map(AbelianGroup::factors));
    let generators: Vec<String> = generators
        .map(|(generator, order)| format!("{generator} of order {order}"))
        .collect();
    let has_real_place = solution
        .units
        .as_ref()
        .is_some_and(|units| 2 * (units.len() + 1) > member.degree() as usize);
    let is_relative = member
        .order_conductor()
        .is_none_or(|conductor| !conductor.is_one());
    let classes = vec![
        ("class number", value(Column::ClassNumber)),
        (
            "class group",
            solution
                .class_group
                .as_ref()
                .map(product)
                .or(solution.note.map(str::to_owned)),
        ),
        (
            if member.degree() == 2 {
                "generating forms"
            } else {
                "generating ideals"
            },
            Some(generators.join("\n")),
        ),
        (
            "narrow class number",
            value(Column::NarrowClassNumber).filter(|_| has_real_place),
        ),
        (
            "narrow class group",
            solution
                .narrow_class_group
                .as_ref()
                .map(product)
                .filter(|_| has_real_place),
        ),
        (
            "relative class number",
            value(Column::RelativeClassNumber).filter(|_| is_relative),
        ),
    ];

    let units: Vec<String> = row
        .units()
        .into_iter()
        .flatten()
        .map(|unit| wrapped(unit))
        .collect();
    let rank = units.len();
    let is_long = rank > 1 && units.iter().map(String::len).sum::<usize>() > LONGEST_UNITS;
    let units = if is_long {
        vec![format!(
            "{rank} units, too long to show here; ask for --columns units"
        )]
    } else {
        units
    };
    let units = vec![
        ("roots of unity", value(Column::TorsionOrder)),
        (
            if rank == 1 {
                "fundamental unit"
            } else {
                "fundamental units"
            },
            Some(units.join("\n")),
        ),
        (
            "norm of the unit",
            solution.unit_norm.map(|norm| format!("{norm:+}")),
        ),
        ("unit index", value(Column::UnitIndex)),
        ("regulator", value(Column::Regulator).filter(|_| rank > 0)),
    ];

    let proof = match solution.proof {
        Proof::Proved => "proved, with no hypothesis",
        Proof::Grh => "grh: correct if the generalised Riemann hypothesis holds",
    };
    let methods = vec![
        ("proof", Some(proof.to_owned())),
        (
            "method for classes",
            solution.class_method.map(str::to_owned),
        ),
        (
            "method for the group",
            solution.group_method.map(str::to_owned),
        ),
        ("method for units", solution.unit_method.map(str::to_owned)),
    ];

    let particulars = solution
        .particulars
        .iter()
        .filter(|_| has_particulars)
        .map(|(label, text)| (*label, Some(text.clone())))
        .collect();

    for section in [description, classes, units, particulars, methods]
        .into_iter()
        .filter(|section| !section.is_empty())
    {
        out.push('\n');
        for (label, text) in section {
            for (index, line) in text.unwrap_or_default().lines().enumerate() {
                *out += &format!(
                    "  {:LABEL_WIDTH$}{line}\n",
                    if index == 0 { label } else { "" }
                );
            }
        }
    }
}
