//! `classnum FIELD...` and `classnum --input FILE`.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::cli::Failure;
use crate::cli::arguments::Arguments;
use crate::cli::common::Format;
use crate::cli::read::document::Entry;
use crate::cli::read::input::{Batch, Batches};
use crate::cli::write::cells::{Cell, Context};
use crate::cli::write::cycles::{CSV_HEADER, write_cycles};
use crate::cli::write::output::{Output, quoted};
use crate::cli::write::report::write_report;
use crate::cli::write::rows::{Layout, Sizes};
use crate::field::{Column, Field, Workspace};
use crate::runtime::Error;
use crate::survey::Family;
use crate::survey::driver::{Outlet, Piece, run_in_order};

/// Rows are handed on when they have waited this long, so that a batch of slow fields is seen to move.
const LONGEST_WAIT: Duration = Duration::from_millis(200);

/// Some rows of a batch.
#[derive(Default)]
struct Rows {
    text: String,
    count: u64,
    /// The share of the batch that is done with them.
    share_of_batch: f64,
}

/// What a batch of entries came to, in order.
enum Answer {
    /// A batch begins, at whose end this share of the input is done.
    Begun(Option<f64>),
    Rows(Rows),
    Refused(Error),
    /// Why a class group is missing.
    Remark(String),
    Unreadable(Failure),
}

impl Piece for Answer {
    fn bytes(&self) -> usize {
        if let Self::Rows(rows) = self {
            rows.text.capacity()
        } else {
            0
        }
    }
}

pub(crate) fn run(arguments: &Arguments, output: &mut Output) -> Result<(), Failure> {
    let (common, fields) = (&arguments.common, &arguments.fields);
    if arguments.cycles {
        common.refuse_table_options("the cycles")?;
    }
    let chosen = common.cells()?;
    let reports = chosen.is_none()
        && common.format == Format::Text
        && (arguments.input.is_none() || arguments.cycles);
    let default = if arguments.input.is_some() {
        Family::RealQuadratic.default_columns()
    } else {
        Column::ALL
    };
    let cells = chosen.unwrap_or_else(|| Cell::all(default));
    let options = output.watching(common.options(&cells));
    let mut request = options.request(default)?;
    request.wanted.particulars = reports;
    let layout = Layout::new(
        common.format,
        &cells,
        Sizes {
            name: 32,
            discriminant: 14,
            regulator: common.digits as usize + 2,
        },
    );

    let is_typed =
        arguments.input.as_deref() == Some(Path::new("-")) && std::io::stdin().is_terminal();
    if is_typed {
        output.await_typing(true);
    }
    let (batches, threads): (Box<dyn Iterator<Item = Batch> + Send>, _) = match &arguments.input {
        Some(path) => (
            Box::new(Batches::open(path, arguments.input_column.clone())?),
            options.thread_count(),
        ),
        None => {
            let batch = |(index, text): (usize, &String)| {
                (
                    vec![Entry::typed(None, text)],
                    Some((index + 1) as f64 / fields.len() as f64),
                    None,
                )
            };
            (
                Box::new(fields.iter().enumerate().map(batch)),
                if fields.len() == 1 {
                    1
                } else {
                    options.thread_count().min(fields.len())
                },
            )
        }
    };
    if fields.len() == 1 {
        request.threads = options.single_request()?.threads;
    }
    let answer = |field: Field, entry: &Entry, workspace: &mut Workspace, text: &mut String| {
        if arguments.cycles {
            return write_cycles(&field, common.format, &request.cancel, text).map(|()| None);
        }
        let mut row = field.solve(&request, workspace)?;
        if arguments.as_typed {
            row = row.in_own_spelling(
                entry
                    .spelling
                    .as_ref()
                    .map_err(Error::clone)?
                    .as_ref()
                    .unwrap_or(&entry.text),
            )?;
            if let Some(language) = common.format.language() {
                language.check(&row)?;
            }
        }
        if reports {
            write_report(&entry.text, &row, text)
        } else {
            layout.write_row(
                &row,
                Context {
                    line: entry.line,
                    ..Context::default()
                },
                text,
            )
        }
        Ok(row
            .solution
            .note
            .filter(|_| !cells.contains(&Cell::Of(Column::Note))))
    };
    let work = |batch: Batch, outlet: Outlet<Answer>| {
        let (entries, share, failure) = batch;
        outlet(Answer::Begun(share))?;
        let mut rows = Rows::default();
        let mut workspace = Workspace::default();
        let mut waiting_since = Instant::now();
        for (index, entry) in entries.iter().enumerate() {
            if rows.count > 0 && waiting_since.elapsed() > LONGEST_WAIT {
                outlet(Answer::Rows(std::mem::take(&mut rows)))?;
                waiting_since = Instant::now();
            }
            rows.share_of_batch = (index + 1) as f64 / entries.len() as f64;
            let place = || {
                entry
                    .line
                    .map(|line| format!("line {line}: "))
                    .unwrap_or_default()
                    + &quoted(&entry.text)
            };
            match entry
                .field()
                .and_then(|field| answer(field, entry, &mut workspace, &mut rows.text))
            {
                Ok(None) => {}
                Ok(Some(note)) => outlet(Answer::Remark(format!("classnum: {}: {note}", place())))?,
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(error) => {
                    outlet(Answer::Rows(std::mem::take(&mut rows)))?;
                    outlet(Answer::Refused(error.about(place())))?;
                    continue;
                }
            }
            rows.count += 1;
        }
        outlet(Answer::Rows(Rows {
            share_of_batch: 1.0,
            ..rows
        }))?;
        failure.map_or(Ok(()), |failure| outlet(Answer::Unreadable(failure)))
    };

    // A list always has its header, but fields typed as arguments get one only with their first row.
    let mut lead = match common.format {
        Format::Csv if arguments.cycles => CSV_HEADER.to_owned(),
        _ if reports => String::new(),
        _ => layout.header(),
    };
    if arguments.input.is_some() {
        output.write(&std::mem::take(&mut lead))?;
    }
    let mut done = 0;
    // The shares of the input before and after the current batch.
    let mut before = 0.0;
    let mut after = None;
    Ok(run_in_order(
        batches,
        threads,
        &request.cancel,
        work,
        |answer| {
            let outcome = match answer {
                Answer::Begun(share) => {
                    before = std::mem::replace(&mut after, share).unwrap_or(0.0);
                    if is_typed {
                        output.await_typing(false);
                    }
                    Ok(())
                }
                Answer::Rows(rows) => {
                    done += rows.count;
                    output.progress(
                        done,
                        after.map(|after| before + (after - before) * rows.share_of_batch),
                    );
                    if is_typed && rows.share_of_batch == 1.0 {
                        output.await_typing(true);
                    }
                    if rows.count == 0 {
                        return ControlFlow::Continue(());
                    }
                    let lead = std::mem::replace(
                        &mut lead,
                        if reports { "\n".into() } else { String::new() },
                    );
                    output.write(&(lead + &rows.text))
                }
                Answer::Refused(error) => {
                    output.report(&error);
                    Ok(())
                }
                Answer::Remark(remark) => {
                    output.note(&remark);
                    Ok(())
                }
                Answer::Unreadable(failure) => Err(failure),
            };
            if outcome.is_err() {
                // A worker may be waiting for input that never comes, so the run cannot be wound down in order.
                std::process::exit(output.finish(outcome).into());
            }
            ControlFlow::Continue(())
        },
    )?)
}
