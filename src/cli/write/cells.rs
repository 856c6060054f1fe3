//! Writes one value of a row, in any format.
//!
//! Every value is ASCII that this program made, with no quote or backslash, so nothing needs escaping.

use dashu_int::{IBig, UBig};

use crate::algebra::groups::structure::AbelianGroup;
use crate::arith::integer::{push_big, push_word};
use crate::class_group::Proof;
use crate::cli::common::Format;
use crate::field::{Column, Invariants};
use crate::notation::spelling::polynomial as spell;

/// A column of the output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cell {
    /// The line number in the input.
    Line,
    /// What the completeness of a classification rests on.
    Complete,
    Of(Column),
}

/// What is known of a row beyond its field.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context {
    pub(crate) line: Option<u64>,
    pub(crate) complete: Option<Proof>,
}

impl Cell {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Line => "line",
            Self::Complete => "complete",
            Self::Of(column) => column.name(),
        }
    }

    pub(crate) fn all(columns: &[Column]) -> Vec<Self> {
        columns.iter().copied().map(Self::Of).collect()
    }

    /// Appends the value, or gives `None` and appends nothing if there is none.
    #[inline(always)]
    pub(crate) fn write(
        self,
        row: &Invariants,
        context: Context,
        format: Format,
        out: &mut String,
    ) -> Option<()> {
        let column = match self {
            Self::Line => return context.line.map(|line| push_word(out, line)),
            Self::Complete => {
                return context.complete.map(|proof| {
                    enclose(out, format.quotes_text(), |out| out.push_str(proof.name()))
                });
            }
            Self::Of(column) => column,
        };
        let (member, solution) = (row.field.member(), &row.solution);
        let number =
            |out: &mut String, n: &Option<UBig>| n.as_ref().map(|n| push_big(out, n.as_ibig()));
        match column {
            Column::Field => enclose(
                out,
                format.quotes_text()
                    || (format == Format::Csv && row.field.named().name_has_comma()),
                |out| row.field.named().write_name(out),
            ),
            Column::Polynomial => enclose(out, format == Format::Json, |out| {
                out.push_str(&spell(&row.coefficients()))
            }),
            Column::Degree => push_word(out, member.degree()),
            Column::Discriminant => push_big(out, &member.discriminant()),
            Column::Conductor => number(out, &member.conductor())?,
            Column::OrderConductor => number(out, &member.order_conductor())?,
            Column::Parameters => list(
                out,
                format == Format::Csv,
                &member.parameters()?,
                |out, &n| push_word(out, n),
            ),
            Column::Character => {
                let label = member.character()?;
                enclose(out, format.quotes_text(), |out| out.push_str(&label));
            }
            Column::Radicands => big_list(out, format, &member.radicands()?),
            Column::ClassNumber => number(out, &solution.class_number)?,
            Column::ClassGroup => group(out, format, solution.class_group.as_ref()?),
            Column::Generators => {
                let generators = row.generators()?;
                list(
                    out,
                    format == Format::Csv && !generators.is_empty(),
                    generators,
                    |out, generator| match generator.ideal().filter(|_| format == Format::Json) {
                        Some(numbers) => list(out, false, numbers, |out, number| {
                            enclose(out, true, |out| out.push_str(number))
                        }),
                        None => out.push_str(&generator.to_string()),
                    },
                );
            }
            Column::NarrowClassNumber => number(out, &solution.narrow_class_number)?,
            Column::NarrowClassGroup => group(out, format, solution.narrow_class_group.as_ref()?),
            Column::RelativeClassNumber => number(out, &solution.relative_class_number)?,
            Column::Regulator => {
                let regulator = solution.regulator.as_ref()?;
                enclose(out, format == Format::Json, |out| regulator.write(out));
            }
            Column::Units => {
                let units = row.units()?;
                list(
                    out,
                    format == Format::Csv && units.len() > 1,
                    units,
                    |out, unit| enclose(out, format == Format::Json, |out| out.push_str(unit)),
                );
            }
            Column::TorsionOrder => push_word(out, member.torsion_order()),
            Column::UnitNorm => push_word(out, solution.unit_norm?),
            Column::UnitIndex => number(out, &solution.unit_index)?,
            Column::Note => {
                let note = solution.note?;
                enclose(out, format.quotes_text(), |out| out.push_str(note));
            }
            Column::Proof => enclose(out, format.quotes_text(), |out| {
                out.push_str(solution.proof.name())
            }),
        }
        Some(())
    }
}

#[inline(always)]
fn enclose(out: &mut String, quoted: bool, write: impl FnOnce(&mut String)) {
    if quoted {
        out.push('"');
    }
    write(out);
    if quoted {
        out.push('"');
    }
}

#[inline(always)]
fn list<T>(out: &mut String, quoted: bool, items: &[T], write: impl Fn(&mut String, &T)) {
    enclose(out, quoted, |out| {
        out.push('[');
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                out.push(',');
            }
            write(out, item);
        }
        out.push(']');
    });
}

#[inline]
fn group(out: &mut String, format: Format, group: &AbelianGroup) {
    match group.word_factors() {
        Some(factors) => list(
            out,
            format == Format::Csv && factors.len() > 1,
            factors,
            |out, &factor| push_word(out, factor),
        ),
        None => big_list(
            out,
            format,
            &group.factors().map(IBig::from).collect::<Vec<_>>(),
        ),
    }
}

fn big_list(out: &mut String, format: Format, numbers: &[IBig]) {
    list(
        out,
        format == Format::Csv && numbers.len() > 1,
        numbers,
        push_big,
    );
}
