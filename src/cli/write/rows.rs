//! Lays values out in rows, one line a field.

use super::cells::{Cell, Context};
use super::script::Language;
use crate::cli::common::Format;
use crate::field::{Column, Invariants};

/// Named columns in one format, whatever fills them.
pub(crate) struct Frame {
    format: Format,
    language: Option<&'static Language>,
    /// Each with its width in a text table. Rows are streamed, so widths are foreseen and a long value overruns.
    columns: Vec<(&'static str, usize)>,
}

/// The columns of a table of fields.
pub(crate) struct Layout {
    frame: Frame,
    cells: Vec<Cell>,
}

/// What the widths of a text table are foreseen from.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub(crate) name: usize,
    pub(crate) discriminant: usize,
    pub(crate) regulator: usize,
}

impl Layout {
    pub(crate) fn new(format: Format, cells: &[Cell], sizes: Sizes) -> Self {
        let width = |cell: Cell| match cell {
            Cell::Of(Column::Field | Column::Polynomial) => sizes.name,
            Cell::Of(Column::Discriminant) => sizes.discriminant,
            Cell::Of(Column::ClassNumber) => (sizes.discriminant / 2 + 1).min(16),
            Cell::Of(Column::ClassGroup | Column::NarrowClassGroup) => {
                (sizes.discriminant + 8).min(24)
            }
            Cell::Of(Column::Regulator) => sizes.regulator,
            Cell::Of(Column::Generators | Column::Units) => 30,
            _ => 6,
        };
        Self {
            frame: Frame::new(format, cells.iter().map(|&cell| (cell.name(), width(cell)))),
            cells: cells.to_vec(),
        }
    }

    pub(crate) fn header(&self) -> String {
        self.frame.header()
    }

    #[inline]
    pub(crate) fn write_row(&self, row: &Invariants, context: Context, out: &mut String) {
        match self.frame.language {
            None => self.frame.write_line(out, |index, out| {
                self.cells[index].write(row, context, self.frame.format, out)
            }),
            Some(language) => self.write_statement(language, row, context, out),
        }
    }

    fn write_statement(
        &self,
        language: &'static Language,
        row: &Invariants,
        context: Context,
        out: &mut String,
    ) {
        let has = |column: Column| self.cells.contains(&Cell::Of(column));
        let objects =
            (has(Column::Units) || has(Column::Generators)).then(|| language.objects(row));
        let with_ideals = has(Column::Generators)
            && row
                .generators()
                .is_some_and(|list| list.iter().any(|generator| generator.ideal().is_some()));
        out.extend(
            objects
                .as_ref()
                .map(|objects| objects.definitions(with_ideals)),
        );
        self.frame
            .write_line(out, |index, out| match self.cells[index] {
                Cell::Of(Column::Polynomial) => {
                    Some(language.polynomial(row)).map(|text| out.push_str(&text))
                }
                Cell::Of(Column::Units) => {
                    objects.as_ref()?.units().map(|text| out.push_str(&text))
                }
                Cell::Of(Column::Generators) => objects
                    .as_ref()?
                    .generators()
                    .map(|text| out.push_str(&text)),
                cell => cell.write(row, context, self.frame.format, out),
            });
    }
}

impl Frame {
    pub(crate) fn new(
        format: Format,
        columns: impl Iterator<Item = (&'static str, usize)>,
    ) -> Self {
        Self {
            format,
            language: format.language(),
            columns: columns
                .map(|(name, width)| (name, width.max(name.len())))
                .collect(),
        }
    }

    pub(crate) fn header(&self) -> String {
        if let Some(language) = self.language {
            return language.preamble(
                &self
                    .columns
                    .iter()
                    .map(|&(name, _)| name)
                    .collect::<Vec<_>>(),
            );
        }
        let mut header = String::new();
        if self.format != Format::Json {
            self.write_line(&mut header, |index, out| {
                out.push_str(self.columns[index].0);
                Some(())
            });
        }
        header
    }

    /// `write` appends the value of the column with a given index, or gives `None` if there is none.
    #[inline]
    pub(crate) fn write_line(
        &self,
        out: &mut String,
        write: impl Fn(usize, &mut String) -> Option<()>,
    ) {
        if let Some(Language {
            row, entry, absent, ..
        }) = self.language
        {
            for (index, (name, _)) in self.columns.iter().enumerate() {
                out.extend([
                    if index == 0 { row[0] } else { entry[2] },
                    entry[0],
                    name,
                    entry[1],
                ]);
                if write(index, out).is_none() {
                    out.push_str(absent);
                }
            }
            return out.extend([row[1], "\n"]);
        }
        let start = out.len();
        let mut column_start = start;
        for (index, &(name, width)) in self.columns.iter().enumerate() {
            match self.format {
                Format::Csv if index > 0 => out.push(','),
                Format::Csv => {}
                Format::Json => out.extend([if index == 0 { "{\"" } else { ",\"" }, name, "\":"]),
                _ => {
                    let gap = if index == 0 {
                        0
                    } else {
                        column_start.saturating_sub(out.len()).max(2)
                    };
                    out.extend(std::iter::repeat_n(' ', gap));
                    column_start += width + 2;
                }
            }
            if write(index, out).is_none() {
                out.push_str(match self.format {
                    // A blank line would be no row at all to most readers of CSV.
                    Format::Csv if self.columns.len() == 1 => "\"\"",
                    Format::Csv => "",
                    Format::Json => "null",
                    _ => "-",
                });
            }
        }
        if self.format == Format::Json {
            out.push('}');
        }
        out.push('\n');
    }
}
