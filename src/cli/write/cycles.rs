//! `classnum FIELD --cycles`.

use crate::cli::common::Format;
use crate::families::relative_quadratic::cycles::{ListedCycle, list_cycles};
use crate::field::Field;
use crate::runtime::{Cancel, Error, Result};

pub(crate) const CSV_HEADER: &str = "field,cycle,class,a,b\n";

fn joined(exponents: &[u64]) -> String {
    exponents
        .iter()
        .map(u64::to_string)
        .collect::<Vec<_>>()
        .join(",")
}

/// The class as a product of powers of the generators C, or C1, C2, ….
fn class_name(exponents: &[u64]) -> String {
    let power = |(index, &exponent): (usize, &u64)| {
        let generator = if exponents.len() == 1 {
            "C".to_owned()
        } else {
            format!("C{}", index + 1)
        };
        if exponent == 1 {
            generator
        } else {
            format!("{generator}^{exponent}")
        }
    };
    let powers: Vec<String> = exponents
        .iter()
        .enumerate()
        .filter(|(_, exponent)| **exponent > 0)
        .map(power)
        .collect();
    if powers.is_empty() {
        "1".to_owned()
    } else {
        powers.join("*")
    }
}

fn write_cycle(cycle: &ListedCycle, label_width: usize, out: &mut String) {
    let mut line = format!("  {:label_width$}", class_name(&cycle.class) + ":");
    for (index, [a, b]) in cycle.ideals.iter().enumerate() {
        if index > 0 && line.len() + a.len() + b.len() > 94 {
            out.extend([&line, "\n"]);
            line = " ".repeat(label_width + 2);
        }
        line += &format!("{} {a}, {b}", if index == 0 { "" } else { " ~" });
    }
    out.extend([&line, "\n"]);
}

/// Appends the cycles of one field: a page of text, or a row for each ideal.
pub(crate) fn write_cycles(
    field: &Field,
    format: Format,
    cancel: &Cancel,
    out: &mut String,
) -> Result<()> {
    let relative = field.over_euclidean_base().ok_or_else(|| {
        Error::Unsupported(
            "--cycles needs a quadratic extension of Q(sqrt(m)) with m = -1, -2, -3, -7 or -11"
                .into(),
        )
    })??;
    let (group, cycles) = list_cycles(&relative, cancel)?;
    if format == Format::Text {
        *out += &format!(
            "{field}: class group [{}], with {} cycles of reduced ideals\n\n",
            joined(&group),
            cycles.len()
        );
        *out += &format!(
            "  \"a, b\" is the ideal [a, b + W], where W = {}.\n",
            relative.spell_omega()
        );
        *out += "  Each cycle is labelled by its class; a class may have several.\n\n";
        let label_width = cycles
            .iter()
            .map(|cycle| class_name(&cycle.class).len() + 1)
            .max()
            .unwrap_or(0);
        cycles
            .iter()
            .for_each(|cycle| write_cycle(cycle, label_width, out));
        return Ok(());
    }
    for (cycle, number) in cycles.iter().zip(1..) {
        let class = joined(&cycle.class);
        for [a, b] in &cycle.ideals {
            *out += &match format {
                Format::Json => format!(
                    "{{\"field\":\"{field}\",\"cycle\":{number},\"class\":[{class}],\"a\":\"{a}\",\"b\":\"{b}\"}}\n"
                ),
                _ => format!("\"{field}\",{number},\"[{class}]\",{a},{b}\n"),
            };
        }
    }
    Ok(())
}
