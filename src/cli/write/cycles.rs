//! `classnum FIELD --cycles`: Lakein's cycles of reduced ideals, as a page of text or as a row for each ideal.

use super::format::Format;
use crate::families::relative_quadratic::cycles::{ListedCycle, ListedIdeal, list_cycles};
use crate::field::Field;
use crate::notation::spelling;
use crate::runtime::{Cancel, Error, Result};

pub(crate) const CSV_HEADER: &str = "field,cycle,class,a,b\n";

/// Lines are kept to about 100 characters, of which the separators of the last ideal take five.
const LINE_WIDTH: usize = 94;

/// A cycle as it is printed. Cycles are sorted by class, and then by the text of their ideals.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SpeltCycle {
    class: Vec<u64>,
    ideals: Vec<[String; 2]>,
}

impl SpeltCycle {
    fn new(cycle: ListedCycle) -> Self {
        let ideals = cycle.ideals.iter().map(ListedIdeal::spell).collect();
        Self {
            class: cycle.class,
            ideals,
        }
    }
}

fn joined(exponents: &[u64]) -> String {
    let spelt: Vec<String> = exponents.iter().map(u64::to_string).collect();
    spelt.join(",")
}

/// The class as a product of powers of the generators C, or C1, C2, ….
fn class_name(exponents: &[u64]) -> String {
    let mut powers = Vec::new();
    for (index, &exponent) in exponents.iter().enumerate() {
        let generator = if exponents.len() == 1 {
            "C".to_owned()
        } else {
            format!("C{}", index + 1)
        };
        match exponent {
            0 => {}
            1 => powers.push(generator),
            _ => powers.push(format!("{generator}^{exponent}")),
        }
    }
    if powers.is_empty() {
        "1".to_owned()
    } else {
        powers.join("*")
    }
}

fn write_cycle(cycle: &SpeltCycle, label_width: usize, out: &mut String) {
    let mut line = format!("  {:label_width$}", class_name(&cycle.class) + ":");
    for (index, [a, b]) in cycle.ideals.iter().enumerate() {
        if index > 0 {
            if line.len() + a.len() + b.len() > LINE_WIDTH {
                out.extend([&line, "\n"]);
                line = " ".repeat(label_width + 2);
            }
            line += " ~";
        }
        line += &format!(" {a}, {b}");
    }
    out.extend([&line, "\n"]);
}

fn write_page(field: &Field, group: &[u64], omega: &str, cycles: &[SpeltCycle], out: &mut String) {
    let group = joined(group);
    let count = cycles.len();
    *out += &format!("{field}: class group [{group}], with {count} cycles of reduced ideals\n\n");
    *out += &format!("  \"a, b\" is the ideal [a, b + W], where W = {omega}.\n");
    *out += "  Each cycle is labelled by its class; a class may have several.\n\n";
    let mut label_width = 0;
    for cycle in cycles {
        label_width = label_width.max(class_name(&cycle.class).len() + 1);
    }
    for cycle in cycles {
        write_cycle(cycle, label_width, out);
    }
}

fn write_rows(field: &Field, cycles: &[SpeltCycle], format: Format, out: &mut String) {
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
}

/// Appends the cycles of one field: a page of text, or a row for each ideal.
pub(crate) fn write_cycles(
    field: &Field,
    format: Format,
    cancel: &Cancel,
    out: &mut String,
) -> Result<()> {
    let Some(relative) = field.over_euclidean_base().transpose()? else {
        return Err(Error::Unsupported(
            "--cycles needs a quadratic extension of Q(sqrt(m)) with m = -1, -2, -3, -7 or -11"
                .into(),
        ));
    };
    let (group, cycles) = list_cycles(&relative, cancel)?;
    let mut cycles: Vec<SpeltCycle> = cycles.into_iter().map(SpeltCycle::new).collect();
    cycles.sort();
    if format == Format::Text {
        let omega = spelling::number(&relative.omega());
        write_page(field, &group, &omega, &cycles, out);
    } else {
        write_rows(field, &cycles, format, out);
    }
    Ok(())
}
