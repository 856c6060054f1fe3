//! The options that every subcommand takes.

use std::path::Path;

use clap::{Args, ValueEnum};

use super::arguments::positive;
use super::store::content_extension;
use super::write::cells::Cell;
use crate::class_group::ProofMode;
use crate::field::{Column, Options};
use crate::runtime::{Error, Result};

#[derive(Args)]
pub(crate) struct Common {
    /// text is for people, csv has a header, json is one object a line, and the others load in that system
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub(crate) format: Format,

    /// Print these columns, and compute only what they need
    #[arg(long, global = true, value_name = "A,B,C", long_help = column_help())]
    columns: Option<String>,

    /// auto proves whatever is cheap to prove, proved insists, and grh allows the fastest route
    #[arg(long, global = true, value_enum, default_value_t = Mode::Auto)]
    proof: Mode,

    /// Threads to use; the output is the same for any N [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = positive::<usize>)]
    threads: Option<usize>,

    /// Significant digits of regulators, all correct
    #[arg(long, global = true, value_name = "N", default_value = "15", value_parser = positive::<u32>)]
    pub(crate) digits: u32,

    /// Multiply huge units out, instead of writing them as products of powers
    #[arg(long, global = true)]
    expand: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Csv,
    Json,
    Gp,
    Sage,
    Magma,
}

impl Format {
    /// The format that a file's name stands for, if any.
    pub(crate) fn of_name(path: &Path) -> Option<Self> {
        match content_extension(path)?.as_str() {
            "csv" => Some(Self::Csv),
            "json" | "jsonl" | "ndjson" => Some(Self::Json),
            "gp" => Some(Self::Gp),
            "sage" => Some(Self::Sage),
            "magma" | "m" => Some(Self::Magma),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn quotes_text(self) -> bool {
        !matches!(self, Self::Text | Self::Csv)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Mode {
    Auto,
    Proved,
    Grh,
}

fn column_help() -> String {
    let names: Vec<&str> = Column::ALL.iter().map(|column| column.name()).collect();
    format!(
        "Print these columns, and compute only what they need: line, {}, complete",
        names.join(", ")
    )
}

/// The options that have a value, as a record names them. A flag's value is empty.
pub(crate) fn present<const N: usize>(
    options: [(&str, Option<String>); N],
) -> impl Iterator<Item = (String, String)> {
    options
        .into_iter()
        .filter_map(|(name, value)| Some((name.to_owned(), value?)))
}

impl Common {
    /// The columns that were asked for, if any were, each as `read` makes it of its name.
    fn chosen<T: PartialEq>(&self, read: impl Fn(&str) -> Result<T>) -> Result<Option<Vec<T>>> {
        let Some(names) = &self.columns else {
            return Ok(None);
        };
        let mut columns = Vec::new();
        for name in names.split(',').map(str::trim) {
            let column = read(name)?;
            if columns.contains(&column) {
                return Err(Error::Invalid(format!(
                    "the column {name} is asked for twice"
                )));
            }
            columns.push(column);
        }
        Ok(Some(columns))
    }

    /// The columns of a table of fields that were asked for, if any were.
    pub(crate) fn cells(&self) -> Result<Option<Vec<Cell>>> {
        self.chosen(|name| match name {
            "line" => Ok(Cell::Line),
            "complete" => Ok(Cell::Complete),
            _ => name.parse().map(Cell::Of),
        })
    }

    /// The indices of the columns that were asked for among `names`; by default, the first `defaults`.
    pub(crate) fn columns_among(&self, names: &[&str], defaults: usize) -> Result<Vec<usize>> {
        let unknown = |name: &str| {
            Error::Invalid(format!(
                "unknown column {name:?}; the columns here are {}",
                names.join(", ")
            ))
        };
        let chosen = self.chosen(|name| {
            names
                .iter()
                .position(|known| *known == name)
                .ok_or_else(|| unknown(name))
        })?;
        Ok(chosen.unwrap_or_else(|| (0..defaults).collect()))
    }

    /// For output that is neither a table of fields nor one of numbers.
    pub(crate) fn refuse_table_options(&self, what: &str) -> Result<()> {
        if self.format.language().is_some() {
            return Err(Error::Invalid(format!(
                "{what} can be given only as text, csv or json"
            )));
        }
        self.columns.as_ref().map_or(Ok(()), |_| {
            Err(Error::Invalid(format!(
                "--columns does not apply to {what}"
            )))
        })
    }

    /// The format, and those other options that change the rows and do not have their defaults.
    pub(crate) fn recorded(&self) -> Vec<(String, String)> {
        fn name(value: impl ValueEnum) -> Option<String> {
            value
                .to_possible_value()
                .map(|value| value.get_name().to_owned())
        }
        let options = [
            ("format", name(self.format)),
            ("proof", name(self.proof).filter(|name| name != "auto")),
            (
                "digits",
                (self.digits != 15).then(|| self.digits.to_string()),
            ),
            ("expand", self.expand.then(String::new)),
        ];
        present(options).collect()
    }

    pub(crate) fn options(&self, cells: &[Cell]) -> Options {
        let mode = match self.proof {
            Mode::Auto => ProofMode::Auto,
            Mode::Proved => ProofMode::Proved,
            Mode::Grh => ProofMode::Grh,
        };
        let columns = cells.iter().filter_map(|cell| {
            if let Cell::Of(column) = cell {
                Some(*column)
            } else {
                None
            }
        });
        Options::new()
            .columns(columns)
            .proof(mode)
            .digits(self.digits)
            .expand(self.expand)
            .threads(self.threads.unwrap_or(0))
    }
}
