//! The `classnum` command: arguments, formats and progress. It is not part of the library's interface.

mod arguments;
mod binding;
mod cells;
mod classify;
mod commas;
mod common;
mod cycles;
mod document;
mod documentation;
mod grid;
mod header;
mod input;
mod list;
mod long_run;
mod merge;
mod orders;
mod output;
mod pell;
mod plot;
mod report;
mod reproduce;
mod rows;
mod screen;
mod script;
mod stats;
mod store;
mod stored_rows;
mod table;
mod theory;
mod verify;

use std::ffi::OsString;

use self::arguments::{Arguments, Command};
#[doc(hidden)]
pub use self::binding::{StoredColumns, StoredValue, read_stored, solve_many};
use self::output::Output;
use crate::error::Error;

/// Why the command stops early.
enum Failure {
    Library(Error),
    /// Reading or writing went wrong.
    System(String),
    /// The reader of the output has gone, which is no fault.
    ClosedPipe,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

/// Runs the command with these arguments, the first being its name, and gives the exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let mut output = Output::new();
    let outcome = Arguments::read(arguments).and_then(|arguments| dispatch(&arguments, &mut output));
    output.finish(outcome)
}

fn dispatch(arguments: &Arguments, output: &mut Output) -> Result<(), Failure> {
    match &arguments.command {
        Some(Command::Table(table)) => table::run(table, &arguments.common, output),
        Some(Command::Classify(classify)) => classify::run(classify, &arguments.common, output),
        Some(Command::Orders(orders)) => orders::run(orders, &arguments.common, output),
        Some(Command::Merge(merge)) => merge::run(merge, &arguments.common, output),
        Some(Command::Stats(stats)) => stats::run(stats, &arguments.common, output),
        Some(Command::Verify(verify)) => verify::run(verify, &arguments.common, output),
        Some(Command::Pell(pell)) => pell::run(pell, &arguments.common, output),
        Some(Command::Reproduce { paper, count }) => {
            reproduce::run(paper.as_deref(), *count, &arguments.common, output)
        }
        Some(Command::Completions { shell }) => output.write(&documentation::completions(*shell)),
        Some(Command::Manual) => {
            output.write(&documentation::manual_page().map_err(|error| Failure::System(error.to_string()))?)
        }
        None => list::run(arguments, output),
    }
}
