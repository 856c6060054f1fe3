//! Writes one value of a row, in any format.
//!
//! Every value is ASCII that this program made, with no quote or backslash, so nothing needs escaping.

use dashu_int::{IBig, UBig};

use super::format::Format;
use crate::algebra::groups::structure::AbelianGroup;
use crate::arith::integer::{push_big, push_word};
use crate::class_group::Proof;
use crate::field::{Column, Generator, Invariants};
use crate::notation::{Named, spelling};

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
        match self {
            Self::Of(column) => write_column(column, row, format, out),
            _ => self.write_context(context, format, out),
        }
    }

    /// In line, this would be prepared for every row of a table.
    #[inline(never)]
    fn write_context(self, context: Context, format: Format, out: &mut String) -> Option<()> {
        if self == Self::Line {
            push_word(out, context.line?);
        } else {
            push_text(out, format.quotes_text(), context.complete?.name());
        }
        Some(())
    }
}

/// CSV quotes a value that holds a comma. JSON quotes all but integers and lists, so that no digit is lost.
///
/// The default columns of a table are written in line. The longest tables are of quadratic orders on words, which are
/// also spared the dynamic calls.
#[inline(always)]
fn write_column(column: Column, row: &Invariants, format: Format, out: &mut String) -> Option<()> {
    let solution = &row.solution;
    match (column, row.field.on_words()) {
        (Column::Field, Some(order)) => push_name(out, format, order),
        (Column::Discriminant, Some(order)) if i64::try_from(order.value()).is_ok() => {
            push_word(out, order.value() as i64);
        }
        (Column::ClassNumber, _) => push_natural(out, &solution.class_number)?,
        (Column::ClassGroup, _) => push_group(out, format, solution.class_group.as_ref()?),
        // A text whose length is known here is copied without a call.
        (Column::Proof, _) if solution.proof == Proof::Proved => {
            push_text(out, format.quotes_text(), Proof::Proved.name());
        }
        (Column::Regulator, _) if format != Format::Json => solution.regulator.as_ref()?.write(out),
        _ => write_any_column(column, row, format, out)?,
    }
    Some(())
}

#[inline(never)]
fn write_any_column(
    column: Column,
    row: &Invariants,
    format: Format,
    out: &mut String,
) -> Option<()> {
    let member = row.field.member();
    let solution = &row.solution;
    let is_csv = format == Format::Csv;
    let is_json = format == Format::Json;
    match column {
        Column::Field => push_name(out, format, row.field.named()),
        Column::Polynomial => {
            let coefficients = Some(row.coefficients()).filter(|list| !list.is_empty())?;
            push_text(out, is_json, &spelling::polynomial(&coefficients));
        }
        Column::Degree => push_word(out, member.degree()),
        Column::Discriminant => push_big(out, &member.discriminant()),
        Column::Conductor => push_natural(out, &member.conductor())?,
        Column::OrderConductor => push_natural(out, &member.order_conductor())?,
        Column::Parameters => {
            let parameters = member.parameters()?;
            push_list(out, is_csv, &parameters, |out, &n| push_word(out, n));
        }
        Column::Character => push_text(out, format.quotes_text(), &member.character()?),
        Column::Radicands => push_integers(out, format, &member.radicands()?),
        Column::ClassNumber => push_natural(out, &solution.class_number)?,
        Column::ClassGroup => push_group(out, format, solution.class_group.as_ref()?),
        Column::Generators => push_generators(out, format, row.generators()?),
        Column::NarrowClassNumber => push_natural(out, &solution.narrow_class_number)?,
        Column::NarrowClassGroup => push_group(out, format, solution.narrow_class_group.as_ref()?),
        Column::RelativeClassNumber => push_natural(out, &solution.relative_class_number)?,
        Column::Regulator => {
            let regulator = solution.regulator.as_ref()?;
            enclose(out, is_json, |out| regulator.write(out));
        }
        Column::Units => {
            let units = row.units()?;
            let quoted = is_csv && units.len() > 1;
            push_list(out, quoted, units, |out, unit| {
                push_text(out, is_json, unit)
            });
        }
        Column::TorsionOrder => push_word(out, member.torsion_order()),
        Column::UnitNorm => push_word(out, solution.unit_norm?),
        Column::UnitIndex => push_natural(out, &solution.unit_index)?,
        Column::Note => push_text(out, format.quotes_text(), solution.note?),
        Column::Proof => push_text(out, format.quotes_text(), solution.proof.name()),
        Column::Signature => {
            let places: [u32; 2] = row.field.signature().into();
            push_list(out, is_csv, &places, |out, &count| push_word(out, count));
        }
        Column::GaloisGroup => push_text(out, format.quotes_text(), row.field.galois_label()?),
        Column::UnitSignatureRank => push_word(out, row.unit_signature_rank()?),
        Column::OrderIndex => push_big(out, &row.field.order_index().0),
        Column::ClassNumberBounds => push_integers(
            out,
            format,
            &row.class_number_bounds()?.map(|bound| bound.0),
        ),
        Column::ConductorIdeal => {
            let ideal = row.conductor_ideal()?;
            push_text(
                out,
                format.quotes_text() || (is_csv && ideal.contains(',')),
                &ideal,
            );
        }
        Column::IntegralBasis => {
            push_list(out, is_csv, &row.integral_basis()?, |out, element| {
                push_text(out, is_json, element)
            });
        }
    }
    Some(())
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
fn push_text(out: &mut String, quoted: bool, text: &str) {
    enclose(out, quoted, |out| out.push_str(text));
}

#[inline(always)]
fn push_name(out: &mut String, format: Format, field: &(impl Named + ?Sized)) {
    let quoted = format.quotes_text() || (format == Format::Csv && field.name_has_comma());
    enclose(out, quoted, |out| field.write_name(out));
}

#[inline(always)]
fn push_natural(out: &mut String, number: &Option<UBig>) -> Option<()> {
    push_big(out, number.as_ref()?.as_ibig());
    Some(())
}

#[inline(always)]
fn push_list<T>(out: &mut String, quoted: bool, items: &[T], write: impl Fn(&mut String, &T)) {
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

#[inline(always)]
fn push_group(out: &mut String, format: Format, group: &AbelianGroup) {
    if let Some(factors) = group.word_factors() {
        let quoted = format == Format::Csv && factors.len() > 1;
        push_list(out, quoted, factors, |out, &factor| push_word(out, factor));
    } else {
        let factors: Vec<IBig> = group.factors().map(IBig::from).collect();
        push_integers(out, format, &factors);
    }
}

fn push_integers(out: &mut String, format: Format, numbers: &[IBig]) {
    let quoted = format == Format::Csv && numbers.len() > 1;
    push_list(out, quoted, numbers, push_big);
}

/// In JSON an ideal is the list of its two generators, each a string.
fn push_generators(out: &mut String, format: Format, generators: &[Generator]) {
    let push_generator = |out: &mut String, generator: &Generator| match generator.ideal() {
        Some(numbers) if format == Format::Json => {
            push_list(out, false, numbers, |out, number| {
                push_text(out, true, number)
            });
        }
        _ => out.push_str(&generator.to_string()),
    };
    // Even a single form or ideal holds a comma.
    let quoted = format == Format::Csv && !generators.is_empty();
    push_list(out, quoted, generators, push_generator);
}
