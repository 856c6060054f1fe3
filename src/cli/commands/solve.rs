//! `classnum solve EQUATION` gives all integer solutions of an equation of degree at most 2 in two unknowns.

use clap::Args;

use crate::arith::integer::Integer;
use crate::class_group::Proof;
use crate::cli::Failure;
use crate::cli::common::Common;
use crate::cli::numbers::read_integer;
use crate::cli::write::format::Format;
use crate::cli::write::output::{Output, quoted};
use crate::cli::write::values::{Value, ValueTable};
use crate::field::Equation;
use crate::runtime::Error;

#[derive(Args)]
pub(crate) struct SolveArguments {
    /// Any equation of degree at most 2 in two unknowns, such as "x^2-x*y-y^2=1"
    equation: String,

    /// List the solutions with |x|, |y| <= B
    #[arg(long, value_name = "B")]
    bound: Option<String>,
}

/// The rows that are spelt at a time.
const BATCH: usize = 4096;

pub(crate) fn run(
    arguments: &SolveArguments,
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    let mut table = ValueTable::new(common, &["x", "y"])?;
    let equation: Equation = arguments
        .equation
        .parse()
        .map_err(|error: Error| error.about(quoted(&arguments.equation)))?;
    let bound = arguments
        .bound
        .as_ref()
        .map(|bound| read_integer("the bound", bound))
        .transpose()?;
    let options = common.watched_options(output);
    let solutions = match &bound {
        Some(bound) => equation.solve_within(Integer(bound.clone()), &options)?,
        None => equation.solve(&options)?,
    };

    let [x, y] = equation.unknowns();
    let scope = bound.map_or(String::new(), |bound| {
        format!(" with |{x}|, |{y}| <= {bound}")
    });
    let mut verdict = match (solutions.description(), solutions.pairs().len()) {
        (Some(_), _) => "The equation has infinitely many solutions in integers.".to_owned(),
        (None, 0) => format!("The equation has no solution in integers{scope}."),
        (None, 1) => format!("The equation has one solution in integers{scope}."),
        (None, count) => format!("The equation has {count} solutions in integers{scope}."),
    };
    let mut is_remarkable = solutions.pairs().is_empty();
    if solutions.proof() == Proof::Grh {
        verdict += " That none is missing assumes GRH.";
        is_remarkable = true;
    }
    let is_text = common.format == Format::Text;
    match solutions.description() {
        Some(families) if is_text => return output.write(&format!("{verdict} {families}")),
        Some(_) => {
            verdict += " Each row is one of a family; --bound lists more, and --format text gives them all."
        }
        None => {}
    }
    if [x, y] != ['x', 'y'] && !solutions.pairs().is_empty() {
        verdict += &format!(" The columns x and y are the unknowns {x} and {y}.");
        is_remarkable = true;
    }
    if is_text {
        output.write(&format!("{verdict}\n"))?;
        if solutions.pairs().is_empty() {
            return Ok(());
        }
        output.write("\n")?;
    } else if is_remarkable || solutions.description().is_some() {
        output.note(&verdict);
    }

    let mut batches = solutions.pairs().chunks(BATCH);
    let first = batches.next().unwrap_or_default();
    for batch in std::iter::once(first).chain(batches) {
        let row = |(x, y): &(Integer, Integer)| {
            table
                .names
                .iter()
                .map(|&name| Value::plain(if name == "x" { x } else { y }))
                .collect()
        };
        let rows: Vec<Vec<Value>> = batch.iter().map(row).collect();
        output.write(&table.spell(&rows))?;
    }
    Ok(())
}
