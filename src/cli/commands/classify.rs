//! `classnum classify`.

use crate::cli::Failure;
use crate::cli::arguments::ClassifyArguments;
use crate::cli::common::{Common, Format};
use crate::cli::write::cells::{Cell, Context};
use crate::cli::write::output::Output;
use crate::cli::write::rows::{Layout, Sizes};
use crate::field::Column;
use crate::survey::{Classification, Family};

pub(crate) fn run(
    arguments: &ClassifyArguments,
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    let family: Family = arguments.family.parse()?;
    let mut classification = match (arguments.class_number, arguments.class_number_divides) {
        (Some(h), _) => Classification::with_class_number(family, h),
        (_, multiple) => Classification::with_class_number_dividing(family, multiple.unwrap_or(0)),
    };
    classification.degree = arguments.degree;
    let cells = common.cells()?.unwrap_or_else(|| {
        let mut cells = Cell::all(Family::ImaginaryQuadratic.default_columns());
        cells.splice(
            1..1,
            (family != Family::ImaginaryQuadratic).then_some(Cell::Of(Column::Degree)),
        );
        cells.push(Cell::Complete);
        cells
    });
    let list = classification.run(&output.watching(common.options(&cells)))?;
    if arguments.verbose {
        list.stages
            .iter()
            .for_each(|(stage, count)| output.note(&format!("{count:>10}  {stage}")));
    }

    // In text each degree is a table of its own, or the few large discriminants would set the widths.
    let is_one_table = common.format != Format::Text;
    let mut text = String::new();
    let tables = list
        .rows()
        .chunk_by(|x, y| is_one_table || x.field().degree() == y.field().degree());
    for rows in tables.chain(list.rows().is_empty().then_some(&[][..])) {
        let (name, discriminant) = rows.iter().fold((0, 0), |(name, discriminant), row| {
            (
                row.field().to_string().len().max(name),
                row.field()
                    .discriminant()
                    .to_string()
                    .len()
                    .max(discriminant),
            )
        });
        let layout = Layout::new(
            common.format,
            &cells,
            Sizes {
                name,
                discriminant,
                regulator: common.digits as usize + 2,
            },
        );
        text.extend([if text.is_empty() { "" } else { "\n" }, &layout.header()]);
        for row in rows {
            layout.write_row(
                row,
                Context {
                    complete: Some(list.complete()),
                    ..Context::default()
                },
                &mut text,
            );
        }
    }
    if common.format == Format::Text {
        let plural = if list.rows().len() == 1 { "" } else { "s" };
        text += &format!(
            "\n{} field{plural}.\n{}\n",
            list.rows().len(),
            list.reason.replace(". ", ".\n")
        );
    }
    output.write(&text)
}
