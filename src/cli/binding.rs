//! What the Python package takes from the command: its driver for many fields, and its reader of stored tables.
//!
//! Like all of `cli`, it is not part of the library's interface.

use std::path::Path;

use dashu_int::UBig;

use super::Failure;
use super::read::stored_rows::{StoredRows, locate};
use super::write::output::{Output, quoted};
use crate::arith::integer::Integer;
use crate::class_group::{Proof, Request};
use crate::field::{Column, Field, Invariants, Options, Workspace};
use crate::runtime::{Cancel, Error, Progress, Result};
use crate::survey::driver::map_in_order;
use crate::survey::stored::{Count, Label, Row};

/// A batch of this many small fields hides the cost of handing it to a thread.
const LONGEST_BATCH: usize = 64;

/// Each thread gets at least this many batches, so that a few slow fields are shared out.
const BATCHES_PER_THREAD: usize = 32;

/// The answer for each spelling, in order, from all the threads that `options` allow.
///
/// Each spelling has a number, by which an error names it. If `strict`, the first error ends the call.
pub fn solve_many(
    spellings: &[(usize, String)],
    strict: bool,
    as_typed: bool,
    options: &Options,
) -> Result<Vec<Result<Invariants>>> {
    let request = if spellings.len() == 1 {
        options.single_request()?
    } else {
        options.request(Column::ALL)?
    };
    let threads = options.thread_count().min(spellings.len()).max(1);
    let batch_length = (spellings.len() / (threads * BATCHES_PER_THREAD)).clamp(1, LONGEST_BATCH);
    let work = |batch: &[(usize, String)], cancel: &Cancel| {
        let request = Request {
            cancel: cancel.clone(),
            ..request.clone()
        };
        let mut workspace = Workspace::default();
        let mut answers = Vec::with_capacity(batch.len());
        for (number, spelling) in batch {
            cancel.check()?;
            let answer = spelling
                .parse()
                .and_then(|field: Field| field.solve(&request, &mut workspace));
            let answer = answer.and_then(|row| {
                if as_typed {
                    row.in_own_spelling(spelling)
                } else {
                    Ok(row)
                }
            });
            match answer
                .map_err(|error| error.about(format_args!("item {number}, {}", quoted(spelling))))
            {
                Err(error) if strict || !error.is_input_error() => return Err(error),
                answer => answers.push(answer),
            }
        }
        Ok(answers)
    };
    let mut answers = Vec::with_capacity(spellings.len());
    map_in_order(
        spellings.chunks(batch_length),
        threads,
        &request.cancel,
        work,
        |batch| {
            answers.extend(batch);
            request.cancel.advance_pass(
                Some(answers.len() as u64),
                answers.len() as f64 / spellings.len() as f64,
            );
        },
    )?;
    Ok(answers)
}

/// One cell of a stored table.
pub enum StoredValue {
    /// An integer.
    Integer(Integer),
    /// The invariant factors of a group.
    Group(Vec<Integer>),
    /// A decimal, to at most 17 of its digits.
    Real(String),
    /// Text, as the file has it.
    Text(String),
}

/// A stored table, by columns.
pub struct StoredColumns {
    /// The name and cells of each column that has some value.
    pub columns: Vec<(&'static str, Vec<Option<StoredValue>>)>,
    /// The names of the columns that the reader passes over.
    pub unread: Vec<String>,
    /// What the command would have warned of.
    pub warnings: Vec<String>,
}

/// Shows `visit` the name and value of each column that a row can have, always in one order.
fn for_each_cell(row: &Row, mut visit: impl FnMut(&'static str, Option<StoredValue>)) {
    let group =
        |factors: &Vec<UBig>| StoredValue::Group(factors.iter().map(Integer::unsigned).collect());
    for (label, name) in Label::ALL {
        visit(
            name,
            row.label(label)
                .map(|text| StoredValue::Text(text.to_owned())),
        );
    }
    for (count, name) in Count::ALL {
        visit(
            name,
            row.count(count)
                .map(|number| StoredValue::Integer(Integer::unsigned(number))),
        );
    }
    visit(
        Column::Discriminant.name(),
        row.discriminant
            .clone()
            .map(|d| StoredValue::Integer(Integer(d))),
    );
    visit(
        Column::ClassGroup.name(),
        row.class_group.as_ref().map(group),
    );
    visit(
        Column::NarrowClassGroup.name(),
        row.narrow_class_group.as_ref().map(group),
    );
    visit(
        Column::Regulator.name(),
        row.regulator
            .map(|regulator| StoredValue::Real(regulator.to_string())),
    );
    visit(
        Column::UnitNorm.name(),
        row.unit_norm
            .map(|norm| StoredValue::Integer(Integer(norm.into()))),
    );
    for (column, text) in [
        (Column::Units, &row.units),
        (Column::Generators, &row.generators),
        (Column::Note, &row.note),
    ] {
        visit(
            column.name(),
            (!text.is_empty()).then(|| StoredValue::Text(text.clone())),
        );
    }
    let proof = row
        .is_proved
        .map(|is_proved| if is_proved { Proof::Proved } else { Proof::Grh });
    visit(
        Column::Proof.name(),
        proof.map(|proof| StoredValue::Text(proof.name().to_owned())),
    );
}

fn as_error(failure: Failure) -> Error {
    match failure {
        Failure::Library(error) => error,
        Failure::System(message) => Error::Invalid(message),
        Failure::ClosedPipe => Error::Cancelled,
    }
}

/// Reads a table as `stats` does, and keeps the `wanted` columns, or all.
pub fn read_stored(
    path: &Path,
    wanted: Option<&[String]>,
    progress: Progress,
    options: &Options,
) -> Result<StoredColumns> {
    let cancel = options.request(&[])?.cancel;
    let (path, record) = locate(path).map_err(as_error)?;
    if let Some(record) = &record {
        record.check_finished(&path).map_err(as_error)?;
    }
    let mut output = Output::unseen(progress);
    let mut rows = StoredRows::open(&path)?;
    let mut columns = Vec::new();
    for_each_cell(&Row::default(), |name, _| columns.push((name, Vec::new())));
    let mut count = 0;
    rows.for_each(&mut output, |row| {
        let mut place = 0;
        for_each_cell(row, |name, value| {
            // A column that the file lacks stays empty, and takes no memory.
            if value.is_some()
                && wanted.is_none_or(|wanted| wanted.iter().any(|other| other == name))
            {
                let cells = &mut columns[place].1;
                cells.resize_with(count, || None);
                cells.push(value);
            }
            place += 1;
        });
        count += 1;
        cancel.check().map(|()| true)
    })?;
    rows.warn_if_cut(&output);
    columns.retain(|(_, cells)| !cells.is_empty());
    for (_, cells) in &mut columns {
        cells.resize_with(count, || None);
    }
    Ok(StoredColumns {
        columns,
        unread: rows.unknown_columns(),
        warnings: output.into_notes(),
    })
}
