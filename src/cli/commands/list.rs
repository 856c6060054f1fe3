//! `classnum FIELD...` and `classnum --input FILE` answer for each field that the user gives.
//!
//! The entries come in batches. On the worker threads a [`Solver`] turns each batch into answers, and a [`Printer`]
//! takes those in the order of the input. A field that is refused gets a message, and the others go on.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use super::certificate;
use crate::class_group::Request;
use crate::cli::Failure;
use crate::cli::arguments::ChosenShard;
use crate::cli::command_line::Arguments;
use crate::cli::common::Mode;
use crate::cli::read::document::Entry;
use crate::cli::read::input::{Batch, Batches};
use crate::cli::write::cells::{Cell, Context};
use crate::cli::write::cycles::{CSV_HEADER, write_cycles};
use crate::cli::write::format::Format;
use crate::cli::write::output::{Output, quoted};
use crate::cli::write::report::write_report;
use crate::cli::write::rows::{Layout, Sizes};
use crate::field::{Column, Field, Options, Reader, Workspace};
use crate::notation::script::check_monic;
use crate::runtime::Error;
use crate::survey::Family;
use crate::survey::driver::{Outlet, Piece, run_in_order};

/// Rows are handed on when they have waited this long, so that a batch of slow fields is seen to move.
const LONGEST_WAIT: Duration = Duration::from_millis(200);

/// The widths in a text table. Nothing is known of the fields to come, so they suit those that people commonly type.
const NAME_WIDTH: usize = 32;
const DISCRIMINANT_WIDTH: usize = 14;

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
    let common = &arguments.common;
    let has_input = arguments.input.is_some();
    if arguments.cycles {
        common.refuse_table_options("the cycles")?;
    }
    let chosen = common.cells()?;
    let is_report =
        chosen.is_none() && common.format == Format::Text && (!has_input || arguments.cycles);
    let default_columns = if has_input {
        Family::RealQuadratic.default_columns()
    } else {
        Column::USUAL
    };
    if common.proof == Mode::Proved || !has_input || !arguments.relations.is_empty() {
        output.pass_on_forecasts();
    }
    let cells = chosen.unwrap_or_else(|| Cell::all(default_columns));
    let options = output.watching(common.options(&cells));
    let options = arguments.relations.iter().fold(options, Options::relations);
    if let Some(shard) = arguments.shard {
        return gather(&arguments.fields, shard, &options);
    }
    if let Some(path) = &arguments.certificate {
        certificate::write(&arguments.fields, path, &options, output)?;
    }
    let mut request = options.request(default_columns)?;
    request.wanted.particulars = is_report;

    let is_typed =
        arguments.input.as_deref() == Some(Path::new("-")) && std::io::stdin().is_terminal();
    if is_typed {
        output.await_typing(true);
    }
    let batches = batches(arguments)?;
    let mut threads = options.thread_count();
    if !has_input {
        threads = threads.min(arguments.fields.len());
    }
    // A single field may use all the threads itself.
    if arguments.fields.len() == 1 {
        request.threads = options.single_request()?.threads;
    }
    let sizes = Sizes {
        name: NAME_WIDTH,
        discriminant: DISCRIMINANT_WIDTH,
        regulator: common.regulator_width(),
    };
    let solver = Solver {
        arguments,
        request,
        reader: Reader::new(),
        layout: Layout::new(common.format, &cells, sizes),
        is_report,
        has_note_column: cells.contains(&Cell::Of(Column::Note)),
    };

    // A list always has its header, but fields typed as arguments get one only with their first row.
    let mut lead = solver.header();
    if has_input {
        output.write(&lead)?;
        lead.clear();
    }
    let mut printer = Printer {
        output,
        lead,
        is_report,
        is_typed,
        rows_done: 0,
        share_before: 0.0,
        share_after: None,
    };
    let work = |batch: Batch, outlet: Outlet<Answer>| solver.answer_batch(batch, outlet);
    run_in_order(batches, threads, &solver.request.cancel, work, |answer| {
        if let Err(failure) = printer.take(answer) {
            // A worker may be waiting for input that never comes, so the run cannot be wound down in order.
            let status = printer.output.finish(Err(failure));
            std::process::exit(status.into());
        }
        ControlFlow::Continue(())
    })?;
    Ok(())
}

/// Does a shard of the sieving for each field, and prints nothing.
fn gather(fields: &[String], shard: ChosenShard, options: &Options) -> Result<(), Failure> {
    for text in fields {
        let gather = |field: Field| field.gather_relations(shard.index, shard.count, options);
        text.parse()
            .and_then(gather)
            .map_err(|error| error.about(quoted(text)))?;
    }
    Ok(())
}

/// The batches of the input file, or else a batch for each field among the arguments.
fn batches(arguments: &Arguments) -> Result<Box<dyn Iterator<Item = Batch> + Send + '_>, Failure> {
    if let Some(path) = &arguments.input {
        let batches = Batches::open(path, arguments.input_column.clone())?;
        return Ok(Box::new(batches));
    }
    let fields = &arguments.fields;
    let batch = move |(index, text): (usize, &String)| {
        let share = (index + 1) as f64 / fields.len() as f64;
        (vec![Entry::typed(None, text)], Some(share), None)
    };
    Ok(Box::new(fields.iter().enumerate().map(batch)))
}

/// Computes and spells the answers, on the worker threads.
struct Solver<'a> {
    arguments: &'a Arguments,
    request: Request,
    reader: Reader,
    layout: Layout,
    /// Whether each field gets a report of several lines, in place of a row.
    is_report: bool,
    has_note_column: bool,
}

impl Solver<'_> {
    fn header(&self) -> String {
        if self.arguments.cycles && self.arguments.common.format == Format::Csv {
            CSV_HEADER.to_owned()
        } else if self.is_report {
            String::new()
        } else {
            self.layout.header()
        }
    }

    fn answer_batch(&self, batch: Batch, outlet: Outlet<Answer>) -> Result<(), Error> {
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
            match self.answer(entry, &mut workspace, &mut rows.text) {
                Ok(None) => {}
                Ok(Some(note)) => {
                    let remark = format!("classnum: {}: {note}", place(entry));
                    outlet(Answer::Remark(remark))?;
                }
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(error) => {
                    outlet(Answer::Rows(std::mem::take(&mut rows)))?;
                    outlet(Answer::Refused(error.about(place(entry))))?;
                    continue;
                }
            }
            rows.count += 1;
        }
        rows.share_of_batch = 1.0;
        outlet(Answer::Rows(rows))?;
        if let Some(failure) = failure {
            outlet(Answer::Unreadable(failure))?;
        }
        Ok(())
    }

    /// Appends the answer for one entry to `text`, and gives what must be said of missing values, if no column says it.
    fn answer(
        &self,
        entry: &Entry,
        workspace: &mut Workspace,
        text: &mut String,
    ) -> Result<Option<&'static str>, Error> {
        let format = self.arguments.common.format;
        let field = entry.field(&self.reader)?;
        if self.arguments.cycles {
            write_cycles(&field, format, &self.request.cancel, text)?;
            return Ok(None);
        }
        let mut row = field.solve(&self.request, workspace)?;
        if self.arguments.as_typed {
            let spelling = entry.spelling.as_ref().map_err(Error::clone)?;
            row = row.in_own_spelling(spelling.as_ref().unwrap_or(&entry.text))?;
            if format.language().is_some() {
                check_monic(&row.coefficients())?;
            }
        }
        if self.is_report {
            write_report(&entry.text, &row, text);
        } else {
            let context = Context {
                line: entry.line,
                complete: None,
            };
            self.layout.write_row(&row, context, text);
        }
        let note = row.solution.note.filter(|_| !self.has_note_column);
        Ok(note.or(row.solution.omission.filter(|_| !self.request.is_routine)))
    }
}

/// How a message names an entry.
fn place(entry: &Entry) -> String {
    let text = quoted(&entry.text);
    match entry.line {
        Some(line) => format!("line {line}: {text}"),
        None => text,
    }
}

/// Prints the answers in order, and shows the progress.
struct Printer<'a> {
    output: &'a mut Output,
    /// What comes before the next rows: at first the header, and then the blank line between reports.
    lead: String,
    is_report: bool,
    /// Whether the user is typing the input at a terminal.
    is_typed: bool,
    rows_done: u64,
    /// The shares of the input before and after the current batch.
    share_before: f64,
    share_after: Option<f64>,
}

impl Printer<'_> {
    fn take(&mut self, answer: Answer) -> Result<(), Failure> {
        match answer {
            Answer::Begun(share) => {
                self.share_before = self.share_after.unwrap_or(0.0);
                self.share_after = share;
                if self.is_typed {
                    self.output.await_typing(false);
                }
            }
            Answer::Rows(rows) => self.print(&rows)?,
            Answer::Refused(error) => self.output.report(&error),
            Answer::Remark(remark) => self.output.note(&remark),
            Answer::Unreadable(failure) => return Err(failure),
        }
        Ok(())
    }

    fn print(&mut self, rows: &Rows) -> Result<(), Failure> {
        self.rows_done += rows.count;
        let before = self.share_before;
        let share = self
            .share_after
            .map(|after| before + (after - before) * rows.share_of_batch);
        self.output.progress(self.rows_done, share);
        if self.is_typed && rows.share_of_batch == 1.0 {
            self.output.await_typing(true);
        }
        if rows.count == 0 {
            return Ok(());
        }
        let text = std::mem::take(&mut self.lead) + &rows.text;
        if self.is_report {
            self.lead.push('\n');
        }
        self.output.write(&text)
    }
}
