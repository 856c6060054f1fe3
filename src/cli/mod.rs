//! The `classnum` command: arguments, formats and progress. It is not part of the library's interface.

mod arguments;
mod binding;
pub(crate) mod commands;
mod common;
mod failure;
pub(crate) mod read;
mod store;
pub(crate) mod write;

use std::ffi::OsString;

use self::arguments::{Arguments, Command};
#[doc(hidden)]
pub use self::binding::{StoredColumns, StoredValue, read_stored, solve_many};
use self::commands::{
    classify, documentation, list, merge, orders, pell, reproduce, stats, table, verify,
};
pub(crate) use self::failure::Failure;
use self::write::output::Output;

/// Runs the command with these arguments, the first being its name, and gives the exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let mut output = Output::new();
    let outcome =
        Arguments::read(arguments).and_then(|arguments| dispatch(&arguments, &mut output));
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
        Some(Command::Manual) => output.write(
            &documentation::manual_page().map_err(|error| Failure::System(error.to_string()))?,
        ),
        None => list::run(arguments, output),
    }
}
