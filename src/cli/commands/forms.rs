//! `classnum forms D` lists a reduced form of each class, with its class, its order and its genus.

use clap::Args;

use crate::class_group::Proof;
use crate::cli::Failure;
use crate::cli::common::{Common, read_ring};
use crate::cli::write::format::Format;
use crate::cli::write::output::{Output, quoted};
use crate::cli::write::values::{Value, ValueTable, spell_list};
use crate::families::arithmetic::forms::{FormClass, FormClasses};
use crate::families::quadratic::Quadratic;
use crate::notation::parse_integer;
use crate::runtime::Error;

#[derive(Args)]
pub(crate) struct FormsArguments {
    /// The discriminant, of either sign and not always fundamental; or a quadratic field or order
    d: String,
}

const COLUMNS: [&str; 4] = ["form", "class", "order", "genus"];

/// The rows that are spelt at a time.
const BATCH: usize = 4096;

fn value(class: &FormClass, name: &str) -> Value {
    match name {
        "form" => Value::list(&[&class.form.a, &class.form.b, &class.form.c]),
        "class" => Value::list(&class.class),
        "order" => Value::plain(&class.order),
        _ => Value::list(&class.genus),
    }
}

fn introduction(d: &impl std::fmt::Display, listed: &FormClasses) -> String {
    let count = listed.classes.len();
    let noun = if count == 1 { "class" } else { "classes" };
    let symbols: Vec<String> = listed
        .characters
        .iter()
        .map(|m| format!("({m}/n)"))
        .collect();
    format!(
        "The primitive forms of discriminant {d} fall into {count} {noun} under proper equivalence, with the group {}.\n\
        A genus gives {} for the numbers n that the form represents.\n\n",
        spell_list(&listed.orders),
        symbols.join(", ")
    )
}

pub(crate) fn run(
    arguments: &FormsArguments,
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    let mut table = ValueTable::new(common, &COLUMNS)?;
    let about = |error: Error| error.about(quoted(&arguments.d));
    // Elsewhere an integer that is no discriminant would be taken for a radicand.
    if let Ok(d) = parse_integer(&arguments.d) {
        Quadratic::new(&d)
            .and_then(|order| order.check_arithmetic())
            .map_err(about)?;
    }
    let ring = read_ring(&arguments.d)?;
    if ring.field().degree() != 2 {
        return Err(about(Error::Invalid(
            "only a quadratic field or order has binary quadratic forms".into(),
        ))
        .into());
    }
    let options = common.watched_options(output);
    let group = ring.class_group(&options)?;
    let listed = group.form_classes(&options)?;
    if common.format == Format::Text {
        output.write(&introduction(&ring.field().discriminant(), &listed))?;
    }
    for batch in listed.classes.chunks(BATCH) {
        let row = |class| table.names.iter().map(|name| value(class, name)).collect();
        let rows: Vec<Vec<Value>> = batch.iter().map(row).collect();
        output.write(&table.spell(&rows))?;
    }
    if group.proof() == Proof::Grh {
        output.note("That no class is missing or repeated assumes GRH.");
    }
    Ok(())
}
