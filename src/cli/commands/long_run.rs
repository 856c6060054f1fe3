//! Delivers the rows of `table` or `orders`: all or one shard, to standard output or to a file, afresh or resumed.

use std::ops::{ControlFlow, Range};

use crate::cli::Failure;
use crate::cli::arguments::LongRun;
use crate::cli::common::Common;
use crate::cli::store::{Record, Run, Shard, Writer, named};
use crate::cli::write::output::Output;
use crate::runtime::{Error, Result};
use crate::survey::driver::Piece;
use crate::survey::shard::{Deal, share_before};

/// Rows that a worker thread has turned into text.
#[derive(Default)]
pub(crate) struct Lines {
    pub(crate) text: String,
    pub(crate) rows: u64,
}

impl Piece for Lines {
    fn bytes(&self) -> usize {
        self.text.capacity()
    }
}

/// Takes rows, and the range value before which they complete the table.
pub(crate) type Consumer<'a> = &'a mut dyn FnMut(&Lines, Option<u128>) -> ControlFlow<()>;

/// A table that has been checked.
pub(crate) struct Job {
    pub(crate) run: Run,
    pub(crate) header: String,
    pub(crate) count: Option<u64>,
    pub(crate) block_width: u128,
}

struct Delivery<'a> {
    output: &'a mut Output,
    writer: Option<Writer>,
    stripes: Vec<Range<u128>>,
    rows: u64,
    wanted: u64,
}

impl Delivery<'_> {
    fn take(&mut self, lines: &Lines, position: Option<u128>) -> Result<(), Failure> {
        let room = self.wanted - self.rows;
        let length = if lines.rows > room {
            lines
                .text
                .split_inclusive('\n')
                .take(room as usize)
                .map(str::len)
                .sum()
        } else {
            lines.text.len()
        };
        self.rows += lines.rows.min(room);
        if let Some(position) = position {
            self.output.progress(
                self.rows,
                Some(
                    share_before(&self.stripes, position)
                        .max(self.rows as f64 / self.wanted as f64),
                ),
            );
        }
        let Some(writer) = &mut self.writer else {
            return self.output.write(&lines.text[..length]);
        };
        writer.write(&lines.text[..length])?;
        writer.record.rows = self.rows;
        let position = if self.rows == self.wanted {
            self.stripes.last().map(|stripe| stripe.end)
        } else {
            position
        };
        let Some(position) = position else {
            return Ok(());
        };
        if self.stripes.iter().any(|stripe| stripe.end == position) {
            writer.end_stripe()?;
        }
        writer.record.next = position;
        writer.checkpoint()
    }
}

/// Runs a job. `produce` computes the rows of some stripes of its range.
pub(crate) fn deliver(
    mut job: Job,
    (arguments, common): (&LongRun, &Common),
    output: &mut Output,
    produce: impl FnOnce(&[Range<u128>], Consumer) -> Result<()>,
) -> Result<(), Failure> {
    let (index, count) = arguments.shard.unwrap_or((0, 1));
    if count > 1 && job.count.is_some() {
        return Err(Error::Invalid(
            "--count cannot be combined with --shard, as no shard knows how many rows come before it".into(),
        )
        .into());
    }
    job.run.options.extend(
        common.recorded().into_iter().chain(
            job.count
                .map(|count| ("count".to_owned(), count.to_string())),
        ),
    );
    let rounds = Deal::new(
        job.run.range[0]..job.run.range[1] + 1,
        count,
        job.block_width,
    )
    .rounds;
    let fresh = Record::new(
        job.run,
        Shard {
            index,
            count,
            rounds,
        },
        job.header,
    );
    let writer = match &arguments.destination.output {
        Some(path) => {
            match Writer::open(
                path,
                fresh.clone(),
                arguments.destination.existing(),
                common.options(&[]).thread_count(),
            )? {
                Some(writer) => Some(writer),
                None => {
                    output.note(&format!("classnum: {} is already finished", named(path)));
                    return Ok(());
                }
            }
        }
        None => output.write(&fresh.header).map(|()| None)?,
    };

    // A resumed shard keeps the stripes that it was begun with.
    let record = writer.as_ref().map_or(&fresh, |writer| &writer.record);
    let (stripes, rows) = (record.deal().stripes_of(index), record.rows);
    let remaining = stripes
        .iter()
        .map(|stripe| stripe.start.max(record.next)..stripe.end)
        .filter(|rest| !rest.is_empty());
    let remaining: Vec<Range<u128>> = remaining.collect();
    let mut delivery = Delivery {
        output,
        writer,
        stripes,
        rows,
        wanted: job.count.unwrap_or(u64::MAX),
    };
    let mut outcome = Ok(());
    produce(&remaining, &mut |lines, position| {
        outcome = delivery.take(lines, position);
        if outcome.is_ok() && delivery.rows < delivery.wanted {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    })?;
    outcome?;
    delivery.writer.map_or(Ok(()), Writer::finish)
}
