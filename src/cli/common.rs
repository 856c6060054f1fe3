//! The options that every subcommand takes, and what they mean for the library and for the record of a run.

use std::collections::BTreeMap;

use clap::{Args, ValueEnum};

use super::numbers::positive;
use super::write::cells::Cell;
use super::write::format::Format;
use super::write::output::{Output, quoted};
use crate::class_group::ProofMode;
use crate::field::{Column, Options, Ring};
use crate::runtime::{Error, Result};

/// The default of `--digits`. A record leaves it out, so stored runs depend on its value.
const DEFAULT_DIGITS: u32 = 15;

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
    pub(crate) proof: Mode,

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
pub(crate) enum Mode {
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

/// The options that change the rows of a run, as its record names them.
#[derive(Default)]
pub(super) struct RecordedOptions(pub(super) BTreeMap<String, String>);

impl RecordedOptions {
    pub(super) fn value(&mut self, name: &str, value: impl ToString) {
        self.0.insert(name.to_owned(), value.to_string());
    }

    /// A flag is recorded only if it is set, and its value is empty.
    pub(super) fn flag(&mut self, name: &str, is_set: bool) {
        if is_set {
            self.value(name, "");
        }
    }

    fn choice(&mut self, name: &str, choice: impl ValueEnum) {
        if let Some(value) = choice.to_possible_value() {
            self.value(name, value.get_name());
        }
    }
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
        let index_of = |name: &str| match names.iter().position(|known| *known == name) {
            Some(index) => Ok(index),
            None => Err(Error::Invalid(format!(
                "unknown column {name:?}; the columns here are {}",
                names.join(", ")
            ))),
        };
        let chosen = self.chosen(index_of)?;
        Ok(chosen.unwrap_or_else(|| (0..defaults).collect()))
    }

    /// For output that is neither a table of fields nor one of numbers.
    pub(crate) fn refuse_table_options(&self, what: &str) -> Result<()> {
        if self.format.language().is_some() {
            return Err(Error::Invalid(format!(
                "{what} can be given only as text, csv or json"
            )));
        }
        if self.columns.is_some() {
            return Err(Error::Invalid(format!(
                "--columns does not apply to {what}"
            )));
        }
        Ok(())
    }

    /// The format, and those other options that change the rows and do not have their defaults.
    pub(super) fn recorded(&self) -> RecordedOptions {
        let mut options = RecordedOptions::default();
        options.choice("format", self.format);
        if self.proof != Mode::Auto {
            options.choice("proof", self.proof);
        }
        if self.digits != DEFAULT_DIGITS {
            options.value("digits", self.digits);
        }
        options.flag("expand", self.expand);
        options
    }

    /// The width of a regulator in a text table: its digits, its point and a leading zero.
    pub(super) fn regulator_width(&self) -> usize {
        self.digits as usize + 2
    }

    /// The options for work on one ring, which shows its progress and the forecast of a proof.
    pub(crate) fn watched_options(&self, output: &mut Output) -> Options {
        if self.proof == Mode::Proved {
            output.pass_on_forecasts();
        }
        output.watching(self.options(&[]))
    }

    /// The library's options for computing these cells.
    pub(crate) fn options(&self, cells: &[Cell]) -> Options {
        let mode = match self.proof {
            Mode::Auto => ProofMode::Auto,
            Mode::Proved => ProofMode::Proved,
            Mode::Grh => ProofMode::Grh,
        };
        let mut columns = Vec::new();
        for cell in cells {
            if let Cell::Of(column) = cell {
                columns.push(*column);
            }
        }
        Options::new()
            .columns(columns)
            .routine(self.columns.is_none())
            .proof(mode)
            .digits(self.digits)
            .expand(self.expand)
            .threads(self.threads.unwrap_or(0))
    }
}

/// The ring of a field that is an argument.
pub(crate) fn read_ring(text: &str) -> Result<Ring> {
    text.parse()
        .map_err(|error: Error| error.about(quoted(text)))
}
